<mujoco>
  <!-- With equalities alone the cost is quadratic, so one Newton step finds its minimum. -->
  <option timestep="0.001" gravity="0 -9.81 0" integrator="RK4" jacobian="dense"
          solver="Newton" iterations="1" ls_iterations="1">
    <flag contact="disable" limit="disable" frictionloss="disable" actuation="disable" sensor="disable"
          island="disable" warmstart="disable" autoreset="disable" midphase="disable"/>
  </option>
  <default>
    <!-- The hardest that MuJoCo allows at this step. -->
    <equality solref="0.002 1" solimp="0.9999 0.9999"/>
  </default>
</mujoco>
