//! The Newton solver and the comparison must be right before they can judge anything else.

use kinemacro_reference::Newton;
use kinemacro_tests::{Case, Order, Precision};

#[test]
fn the_newton_solver_reproduces_every_case() {
    for case in Case::all() {
        let newton = Newton::assemble(&case.definition).expect(&case.name);
        for sample in &case.samples {
            let mut newton = newton.clone().passing_change_points();
            let motion = newton.motion(&sample.drive).expect(&case.name);
            case.check(sample, &motion, Order::Acceleration, Precision::F64).unwrap();
            case.definition.check_closure(&motion, 1e-12).unwrap();
        }
    }
}

#[test]
fn a_small_error_in_any_reading_is_noticed() {
    let case = Case::named("shaper");
    let sample = &case.samples[0];
    for index in 0..sample.motion.readings.len() {
        for error in [1e-6, f64::NAN] {
            let mut wrong = sample.motion.clone();
            wrong.readings[index].value[0] += error;
            let verdict = case.check(sample, &wrong, Order::Acceleration, Precision::F64);
            assert!(verdict.is_err(), "{:?}", wrong.readings[index]);
        }
    }
}
