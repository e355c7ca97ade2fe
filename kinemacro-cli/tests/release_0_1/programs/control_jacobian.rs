use kinemacro::{Error, nalgebra::Vector2};

kinemacro::mechanism! {
    mod leg {
        ground { A: (-75 mm, 0), E: (75 mm, 0), O: (0, 0) }
        link rear_thigh  { A, B: 150 mm }
        link rear_shin   { B, C: 270 mm }
        link front_shin  { D, C: 270 mm }
        link front_thigh { E, D: 150 mm }
        input rear  = angle(rear_thigh);
        input front = angle(front_thigh);
        output length = distance(O, C);
        output swing  = direction(O, C);
        inverse ik(length, swing);
        assemble { rear: -150 deg, front: -30 deg, C: (0, -250 mm) }
    }
}

fn main() -> Result<(), Error> {
    let (q, qd, qdd) = ([-2.5_f64, -0.6], [1.0, 2.0], [0.5, -3.0]);
    let state = leg::acceleration(q, qd, qdd)?;

    // The motor torques that push 40 N along the leg.
    let torques = state.jacobian()?.transpose() * Vector2::new(40.0, 0.0);
    assert!(torques[0] > 0.0 && torques[1] < 0.0);

    // The outputs accelerate at J q̈ + J̇ q̇.
    let outputs = state.jacobian()? * Vector2::from(qdd) + state.bias();
    assert!((outputs[0] - state.length.acceleration()).abs() < 1e-12);

    let back = leg::ik::position([state.length.value(), state.swing.value()])?;
    assert!((back.rear.value() - q[0]).abs() < 1e-12);
    assert!(matches!(leg::ik::position([0.5, -1.6]), Err(Error::Unreachable { .. })));
    Ok(())
}
