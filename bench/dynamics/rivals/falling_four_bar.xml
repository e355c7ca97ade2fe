<!-- tests/cases/dynamics/falling_four_bar.mech, cut at C. -->
<mujoco>
  <include file="options.xml"/>
  <worldbody>
    <body name="crank">
      <joint/>
      <inertial pos="0.075 0 0" mass="0.5" diaginertia="0.001 0.001 0.001"/>
      <body name="coupler" pos="0.15 0 0">
        <joint/>
        <inertial pos="0.225 0.04 0" mass="1.5" diaginertia="0.025 0.025 0.025"/>
        <site name="C" pos="0.45 0 0"/>
      </body>
    </body>
    <body name="rocker" pos="0.4 0 0">
      <joint/>
      <inertial pos="0.15 0 0" mass="1" diaginertia="0.0075 0.0075 0.0075"/>
      <site name="other C" pos="0.3 0 0"/>
    </body>
  </worldbody>
  <equality>
    <connect site1="C" site2="other C"/>
  </equality>
</mujoco>
