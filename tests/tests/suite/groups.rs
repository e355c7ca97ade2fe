//! Groups that iterate, started from the state before.

use crate::assert_close;
use crate::generated::{Subject, stephenson_triad, three_rpr};
use kinemacro::Error;
use kinemacro_tests::{Drive, Order, Quantity};
use std::f64::consts::TAU;

/// The cylinders' lengths that put the platform's first pin and its angle on a wide closed path.
fn cylinders(phase: f64) -> [f64; 3] {
    let (x, y) = (0.44 + 0.15 * phase.sin(), 0.14 + 0.1 * (1.0 - (2.0 * phase).cos()));
    let (sin, cos) = (0.7 + 0.3 * (3.0 * phase).sin()).sin_cos();
    let legs = [(0.0, 0.0, 0.0, 0.0), (1.0, 0.0, 0.3, 0.0), (0.5, 0.9, 0.15, 0.26)];
    legs.map(|(ax, ay, bx, by)| (x + cos * bx - sin * by - ax).hypot(y + sin * bx + cos * by - ay))
}

#[test]
fn a_platform_follows_a_path_from_states_of_any_order() {
    let subject = Subject::named("three_rpr");
    let mut newton = subject.newton();
    let (qd, qdd) = ([0.3, -0.2, 0.1], [1.0, 2.0, -3.0]);
    let mut position = three_rpr::position(cylinders(0.0)).unwrap();
    let mut single = three_rpr::position(cylinders(0.0).map(|length| length as f32)).unwrap();
    for step in 0..=300 {
        let q = cylinders(TAU * f64::from(step) / 300.0);
        let drive = Drive { at: q.into(), speed: qd.into(), accel: qdd.into() };
        let expected = newton.motion(&drive).unwrap();
        let tip = |order| expected.get("T", Quantity::Point(order));

        let velocity = three_rpr::velocity_near(q, qd, &position).unwrap();
        let acceleration = three_rpr::acceleration_near(q, qd, qdd, &position).unwrap();
        let from_velocity = three_rpr::position_near(q, &velocity).unwrap();
        position = three_rpr::position_near(q, &acceleration).unwrap();
        single = three_rpr::position_near(q.map(|length| length as f32), &single).unwrap();

        for state in [&position, &from_velocity] {
            assert_close(state.T.position().coords.as_slice(), &tip(Order::Position), 1e-10);
        }
        assert_close(velocity.T.velocity().as_slice(), &tip(Order::Velocity), 1e-10);
        assert_close(acceleration.T.acceleration().as_slice(), &tip(Order::Acceleration), 1e-10);
        assert_close(single.T.position().coords.cast().as_slice(), &tip(Order::Position), 1e-4);
    }
}

#[test]
fn a_platform_out_of_reach_is_an_error_from_any_start() {
    let previous = three_rpr::position([0.46, 0.48, 0.47]).unwrap();
    for q in [[0.1, 0.1, 0.1], [2.0, 0.48, 0.47], [-0.46, 0.48, 0.47], [0.0; 3]] {
        for error in [three_rpr::position(q).err(), three_rpr::position_near(q, &previous).err()] {
            let is_refused =
                matches!(error, Some(Error::Unreachable { .. } | Error::NoConvergence { .. }));
            assert!(is_refused, "{q:?}: {error:?}");
        }
    }
    let error = three_rpr::position_near([0.46, f64::NAN, 0.47], &previous).err();
    assert!(matches!(error, Some(Error::NotFinite { joint: "l2", .. })), "{error:?}");
}

#[test]
fn a_triad_with_one_input_takes_a_previous_state_too() {
    let subject = Subject::named("stephenson_triad");
    let mut newton = subject.newton();
    let mut state = stephenson_triad::acceleration(0.0, 2.0, 1.0).unwrap();
    for step in 1..200 {
        let theta = 0.05 * f64::from(step);
        state = stephenson_triad::acceleration_near(theta, 2.0, 1.0, &state).unwrap();
        let expected = newton.motion(&Drive::single(theta, 2.0, 1.0)).unwrap();
        let expected = expected.get("D", Quantity::Point(Order::Acceleration));
        assert_close(state.D.acceleration().as_slice(), &expected, 1e-10);
    }
}

#[test]
fn a_triad_is_as_exact_after_many_turns() {
    let subject = Subject::named("stephenson_triad");
    let mut newton = subject.newton();
    let mut angles: Vec<f32> = (0..400).map(|step| 0.7 * 1.05_f32.powi(step % 200)).collect();
    angles[200..].iter_mut().for_each(|angle| *angle = -*angle);
    let within_a_turn = |angle: f32| f64::from(angle).sin().atan2(f64::from(angle).cos());
    angles.sort_by(|&a, &b| within_a_turn(a).total_cmp(&within_a_turn(b)));
    for theta in angles {
        let expected = newton.motion(&Drive::single(within_a_turn(theta), 2.0, 1.0)).unwrap();
        let expected = expected.get("D", Quantity::Point(Order::Acceleration));
        let double = stephenson_triad::acceleration(f64::from(theta), 2.0, 1.0).unwrap();
        let single = stephenson_triad::acceleration(theta, 2.0, 1.0).unwrap();
        assert_close(double.D.acceleration().as_slice(), &expected, 1e-10);
        assert_close(single.D.acceleration().cast().as_slice(), &expected, 1e-4);
    }
}
