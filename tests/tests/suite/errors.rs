//! What generated functions say when they cannot answer.

use crate::assert_close;
use crate::generated::{
    Subject, coaxial_leg, crank_rocker, double_rocker, five_bar_leg, four_bar_offsets,
    tangent_drive,
};
use kinemacro::{BatchError, Error, mechanism};
use kinemacro_tests::{Drive, Order, Precision};
use std::f64::consts::{FRAC_PI_2, TAU};

mechanism! {
    /// At a quarter turn the coupler and the rocker lie exactly along a 3-4-5 triangle's long side.
    mod toggle {
        ground { A: (0, 0), D: (4, 0) }
        link crank   { A, B: 3 }
        link coupler { B, C: 2.5 }
        link rocker  { D, C: 2.5 }
        input theta = angle(crank);
        output height = y(C);
        assemble { theta: 60 deg, C: (3.8, 2.5) }
    }
}

mechanism! {
    /// Driven from the piston, it has a dead centre at each end of the stroke.
    mod engine {
        ground { O: (0, 0) }
        link crank  { O, A: 1 }
        link rod    { A, B: 3 }
        link piston { B }
        slide stroke: piston on ground along O at 0 deg;
        input push = travel(stroke);
        assemble { push: 3, crank: 80 deg }
    }
}

mechanism! {
    /// The first loop goes right round; the second does not.
    mod two_loops {
        ground { A: (0, 0), D: (100, 0), G: (200, 0) }
        link crank   { A, B: 40 }
        link coupler { B, C: 120 }
        link rocker  { D, C: 80 }
        link tie     { C, F: 70 }
        link lever   { G, F: 60 }
        input theta = angle(crank);
        assemble { theta: 40 deg, C: (140, 70), F: (205, 60) }
    }
}

macro_rules! assert_error {
    ($result:expr, $pattern:pat) => {
        let error = $result.err();
        assert!(matches!(error, Some($pattern)), "{error:?}");
    };
}

#[test]
fn a_dead_centre_has_a_position_and_no_rates() {
    let state = toggle::position(FRAC_PI_2).unwrap();
    assert_close(state.C.position().coords.as_slice(), &[2.0, 1.5], 1e-7);
    assert_error!(state.jacobian(), Error::Singular { joint: "C", .. });
    assert_error!(toggle::velocity(FRAC_PI_2, 1.0), Error::Singular { joint: "C", .. });
    assert_error!(toggle::acceleration(FRAC_PI_2, 1.0, 0.0), Error::Singular { joint: "C", .. });

    let quarter = std::f32::consts::FRAC_PI_2;
    assert_close(
        toggle::position(quarter).unwrap().C.position().coords.cast().as_slice(),
        &[2.0, 1.5],
        1e-3,
    );
    assert_error!(toggle::velocity(quarter, 1.0), Error::Singular { joint: "C", .. });

    for (push, crank_pin) in [(4.0, 1.0), (2.0, -1.0)] {
        let state = engine::position(push).unwrap();
        assert_close(state.A.position().coords.as_slice(), &[crank_pin, 0.0], 1e-7);
        assert_error!(engine::velocity(push, 1.0), Error::Singular { joint: "A", .. });
    }
}

#[test]
fn a_pose_that_the_inputs_do_not_fix_is_singular() {
    // With the thighs together the shins could swing freely.
    assert_error!(coaxial_leg::position([1.0, 1.0]), Error::Singular { joint: "C", .. });
    // Parallel guides never meet.
    assert_error!(tangent_drive::position(0.0), Error::Singular { .. } | Error::Unreachable { .. });
}

#[test]
fn an_unreachable_pose_names_the_joint_that_fails() {
    assert_error!(two_loops::position(3.5), Error::Unreachable { joint: "F", .. });
    for push in [4.000001, 1.999999, 0.0, -3.0] {
        assert_error!(engine::position(push), Error::Unreachable { joint: "A", .. });
    }
    let error: Box<dyn std::error::Error> = two_loops::position(3.5).unwrap_err().into();
    assert!(error.to_string().contains('F'), "{error}");
}

#[test]
fn a_mirror_range_is_unreachable_and_a_whole_turn_away_is_not() {
    assert_error!(double_rocker::position(-1.0), Error::Unreachable { .. });
    let pin = |theta: f64| double_rocker::position(theta).unwrap().C.position();
    for turns in [-2.0, 1.0, 50.0] {
        assert_close(pin(1.0 + turns * TAU).coords.as_slice(), pin(1.0).coords.as_slice(), 1e-10);
    }
}

#[test]
fn an_argument_that_is_not_finite_names_its_input() {
    let (q, fine) = ([-2.6, -0.5], [1.0, 1.0]);
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_error!(crank_rocker::position(bad), Error::NotFinite { joint: "theta", .. });
        assert_error!(
            crank_rocker::velocity(1.0, bad as f32),
            Error::NotFinite { joint: "theta", .. }
        );
        assert_error!(engine::position(bad), Error::NotFinite { joint: "push", .. });
        assert_error!(five_bar_leg::position([q[0], bad]), Error::NotFinite { joint: "front", .. });
        assert_error!(
            five_bar_leg::velocity(q, [bad, 1.0]),
            Error::NotFinite { joint: "rear", .. }
        );
        assert_error!(
            five_bar_leg::acceleration(q, fine, [1.0, bad]),
            Error::NotFinite { joint: "front", .. }
        );
    }
}

#[test]
fn a_batch_of_any_length_is_filled() {
    for length in (0..=33).chain([255, 256, 257, 1025]) {
        let q: Vec<_> = (0..length).map(|step| 0.37 * f64::from(step)).collect();
        let mut out = vec![f64::NAN; q.len()];
        crank_rocker::batch::position(&q, &mut out, |state| state.B.position().y).unwrap();
        let expected: Vec<_> = q.iter().map(|theta| 0.04 * theta.sin()).collect();
        assert_close(&out, &expected, 1e-14);
    }
}

#[test]
fn slices_of_unequal_length_are_refused_and_left_alone() {
    let values = [1.0; 4];
    for (lengths, wrong) in
        [([3, 2, 3, 3], "qd"), ([3, 3, 4, 3], "qdd"), ([3, 3, 3, 2], "out"), ([0, 0, 0, 1], "out")]
    {
        let mut out = [7.0; 4];
        let [q, qd, qdd] = [0, 1, 2].map(|argument| &values[..lengths[argument]]);
        let outcome =
            crank_rocker::batch::acceleration(q, qd, qdd, &mut out[..lengths[3]], |state| {
                state.crank.angle()
            });
        assert!(
            matches!(outcome, Err(BatchError::LengthMismatch { slice, .. }) if slice == wrong),
            "{outcome:?}"
        );
        assert_eq!(out, [7.0; 4]);
    }
}

#[test]
fn a_batch_counts_its_failures_and_fills_them_with_nan() {
    let mut drives = vec![Drive::single(1.0, 2.0, 3.0); 700];
    drives[300].at[0] = 3.0;
    drives[301].at[0] = f64::NAN;
    drives[699].at[0] = -2.0;
    let subject = Subject::named("four_bar_offsets");
    for precision in Precision::ALL {
        for order in Order::ALL {
            let (motions, outcome) = subject.batch(precision, order, &drives);
            assert_error!(
                outcome,
                BatchError::Failed {
                    count: 3,
                    first: 300,
                    error: Error::Unreachable { joint: "C", .. },
                    ..
                }
            );
            for (index, motion) in motions.iter().enumerate() {
                let has_failed = [300, 301, 699].contains(&index);
                let wrong =
                    motion.readings.iter().find(|reading| reading.value[0].is_nan() != has_failed);
                assert_eq!(wrong, None, "sample {index}");
            }
        }
    }
    let outcome =
        four_bar_offsets::batch::velocity(&[1.0], &[f32::INFINITY], &mut [0.0], |state| {
            state.crank.angle()
        });
    assert_error!(
        outcome,
        BatchError::Failed { count: 1, first: 0, error: Error::NotFinite { .. }, .. }
    );
}
