<!-- tests/cases/dynamics/sprung_leg.mech, cut at C, and without the load on its foot. -->
<mujoco>
  <include file="options.xml"/>
  <worldbody>
    <site name="O"/>
    <body name="rear_thigh" pos="-0.075 0 0">
      <joint damping="0.02"/>
      <inertial pos="0.075 0 0" mass="0.2" diaginertia="4e-4 4e-4 4e-4"/>
      <body name="rear_shin" pos="0.15 0 0">
        <joint/>
        <inertial pos="0.135 0 0" mass="0.3" diaginertia="2e-3 2e-3 2e-3"/>
        <site name="C" pos="0.27 0 0"/>
      </body>
    </body>
    <body name="front_thigh" pos="0.075 0 0">
      <joint/>
      <inertial pos="0.075 0 0" mass="0.2" diaginertia="4e-4 4e-4 4e-4"/>
      <body name="front_shin" pos="0.15 0 0">
        <joint/>
        <inertial pos="0.135 0 0" mass="0.3" diaginertia="2e-3 2e-3 2e-3"/>
        <site name="other C" pos="0.27 0 0"/>
      </body>
    </body>
  </worldbody>
  <tendon>
    <spatial stiffness="800" springlength="0.24" damping="6">
      <site site="O"/>
      <site site="C"/>
    </spatial>
  </tendon>
  <equality>
    <connect site1="C" site2="other C"/>
  </equality>
</mujoco>
