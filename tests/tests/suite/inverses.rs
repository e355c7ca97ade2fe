//! Inverses, the bias term, and the functions that start from a previous state.

use crate::assert_close;
use kinemacro::Error;
use kinemacro_reference::wrap;
use kinemacro_tests::{Case, Drive, Precision};

fn arrays<const N: usize>(drive: &Drive) -> [[f64; N]; 3] {
    [&drive.at, &drive.speed, &drive.accel].map(|values| values[..].try_into().unwrap())
}

/// Values that are the same but for whole turns. No length here is as much as half a turn off.
#[track_caller]
fn assert_same_pose(actual: &[f64], expected: &[f64], tolerance: f64) {
    let unwound = actual.iter().zip(expected).map(|(a, b)| b + wrap(a - b));
    assert_close(&unwound.collect::<Vec<_>>(), expected, tolerance);
}

macro_rules! there_and_back {
    ($case:ident, $float:ty, $precision:expr, [$($input:ident)*], [$($output:ident)*]) => {
        for sample in Case::named(stringify!($case)).samples {
            let (given, tolerance) = (arrays(&sample.drive), $precision.tolerance());
            let [q, qd, qdd] = given.map(|order| order.map(|value| value as $float));
            let there = $case::acceleration(q, qd, qdd).unwrap();
            let x = [$(there.$output.value()),*];
            let xd = [$(there.$output.velocity()),*];
            let xdd = [$(there.$output.acceleration()),*];

            let back = $case::ik::position(x).unwrap();
            assert_same_pose(&[$(back.$input.value().into()),*], &given[0], tolerance);
            let back = $case::ik::velocity(x, xd).unwrap();
            assert_same_pose(&[$(back.$input.value().into()),*], &given[0], tolerance);
            assert_close(&[$(back.$input.velocity().into()),*], &given[1], tolerance);
            let back = $case::ik::acceleration(x, xd, xdd).unwrap();
            assert_same_pose(&[$(back.$input.value().into()),*], &given[0], tolerance);
            assert_close(&[$(back.$input.velocity().into()),*], &given[1], tolerance);
            // Where no input accelerates, the error is measured against the squares of the speeds.
            let scale = given[1].iter().map(|speed| speed * speed).sum::<f64>();
            let expected = [&given[2][..], &[scale]].concat();
            assert_close(&[$(back.$input.acceleration().into(),)* scale], &expected, tolerance);

            let product = back.jacobian().unwrap() * there.jacobian().unwrap();
            assert!(product.is_identity(tolerance as $float), "{product}");
        }
    };
}

macro_rules! tests_of {
    ($case:ident, $inputs:tt, $outputs:tt $(, beyond $beyond:expr)?) => {
        mod $case {
            use super::*;
            use crate::generated::$case;

            #[test]
            fn the_inverse_returns_the_inputs() {
                there_and_back!($case, f64, Precision::F64, $inputs, $outputs);
                there_and_back!($case, f32, Precision::F32, $inputs, $outputs);
            }

            #[test]
            fn the_bias_is_the_rate_of_the_jacobian_times_the_speeds() {
                for sample in Case::named(stringify!($case)).samples {
                    let [q, qd, qdd] = arrays(&sample.drive);
                    let rates = |time: f64| {
                        let moved = std::array::from_fn(|at| q[at] + time * qd[at]);
                        let jacobian = $case::position(moved).unwrap().jacobian().unwrap();
                        jacobian * kinemacro::nalgebra::SVector::from(qd)
                    };
                    let expected = (rates(1e-6) - rates(-1e-6)) / 2e-6;
                    let bias = $case::velocity(q, qd).unwrap().bias();
                    assert_close(bias.as_slice(), expected.as_slice(), 1e-6);
                    assert_eq!($case::acceleration(q, qd, qdd).unwrap().bias(), bias);
                }
            }

            $(#[test]
            fn a_target_out_of_reach_is_refused() {
                for target in $beyond {
                    let error = $case::ik::position::<f64>(target).unwrap_err();
                    assert!(matches!(error, Error::Unreachable { .. }), "{target:?}: {error}");
                }
            })?
        }
    };
}

tests_of!(five_bar_leg, [rear front], [leg_length leg_angle], beyond [[0.42, -1.57], [0.05, -1.57], [-0.25, 1.57]]);
tests_of!(coaxial_leg, [rear front], [leg_length leg_angle], beyond [[0.479, 0.0], [0.041, 2.0], [0.0, 0.0]]);
tests_of!(excavator, [boom_ram stick_ram bucket_ram], [tip_x tip_y pitch], beyond [[10.1, 0.0, 0.0], [1.0, -1.0, -1.7]]);
tests_of!(three_rpr, [l1 l2 l3], [px py phi]);

#[test]
fn a_platform_is_followed_from_state_to_state() {
    use crate::generated::three_rpr;
    let mut last = three_rpr::position([0.46, 0.48, 0.47]).unwrap();
    let start = [last.px.value(), last.py.value(), last.phi.value()];
    for step in 0..200 {
        let (sin, cos) = (f64::from(step) * 0.05).sin_cos();
        let target = [start[0] + 0.05 * sin, start[1] + 0.04 * (1.0 - cos), start[2] + 0.1 * sin];
        let legs = three_rpr::ik::position(target).unwrap();
        last = three_rpr::position_near([legs.l1, legs.l2, legs.l3].map(|leg| leg.value()), &last)
            .unwrap();
        assert_close(&[last.px.value(), last.py.value(), last.phi.value()], &target, 1e-10);
    }
}
