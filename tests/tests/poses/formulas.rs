//! Outputs that are formulas: their rates, and the poses in which they have no value.

use crate::floats::{assert_refused, assert_value, narrow, wide};
use kinemacro::{BatchError, Error, Real, mechanism};

mechanism!(mod gauges = "tests/poses/mechanisms/gauges.mech");

in_both_floats! {
    a_ratio_has_exact_rates,
    a_formula_without_a_value_is_named,
    a_limit_bounds_a_formula,
    a_batch_fails_just_the_samples_without_a_value,
}

/// The first three derivatives of r cos θ + w, where w² = l² − r² sin² θ.
fn slopes(r: f64, l: f64, theta: f64) -> [f64; 3] {
    let ((sin, cos), (sin2, cos2)) = (theta.sin_cos(), (2.0 * theta).sin_cos());
    let w = (l * l - (r * sin).powi(2)).sqrt();
    let w1 = -0.5 * r * r * sin2 / w;
    let w2 = (-r * r * cos2 - w1 * w1) / w;
    let w3 = (2.0 * r * r * sin2 - 3.0 * w1 * w2) / w;
    [w1 - r * sin, w2 - r * cos, w3 + r * sin]
}

fn a_ratio_has_exact_rates<T: Real>() {
    let (speed, acceleration) = (3.0, -7.0);
    for (throw, theta) in [(0.05, 0.3), (0.05, 2.0), (0.06, 1.1)] {
        let model = gauges::Params::<T> { throw: narrow(throw) }.build().unwrap();
        let state = model.acceleration(narrow(theta), narrow(speed), narrow(acceleration)).unwrap();
        let [first, second, third] = slopes(throw, 0.2, theta);
        assert_value(state.leverage.value(), first);
        assert_value(state.leverage.velocity(), second * speed);
        assert_value(state.leverage.acceleration(), second * acceleration + third * speed * speed);
        let (jacobian, root) = (state.jacobian().unwrap(), (throw * theta.sin()).sqrt());
        assert_value(jacobian[0], second);
        assert_value(jacobian[1], 0.5 * throw * theta.cos() / root);
    }
}

fn a_formula_without_a_value_is_named<T: Real>() {
    let start = gauges::position::<T>(narrow(0.5)).unwrap();
    for error in [
        gauges::position::<T>(narrow(-0.5)).unwrap_err(),
        gauges::position_near(narrow(-0.5), &start).unwrap_err(),
        gauges::velocity(T::zero(), T::one()).unwrap_err(),
    ] {
        assert!(matches!(error, Error::NoValue { joint: "root", .. }), "{error}");
        assert!(error.to_string().contains("`root`"));
    }
    // The root of zero has a value, though no rate.
    assert_value(gauges::position(T::zero()).unwrap().root.value(), 0.0);
}

fn a_limit_bounds_a_formula<T: Real>() {
    let model = gauges::Params::<T> { throw: narrow(0.08) }.build().unwrap();
    let edge = (0.25_f64 * 0.25 / 0.08).asin();
    assert!(model.position(narrow(edge - 0.01)).is_ok());
    assert_refused!(model.position(narrow(edge + 0.01)), Error::BeyondLimit { joint: "root", .. });
}

fn a_batch_fails_just_the_samples_without_a_value<T: Real>() {
    let angles: Vec<T> = (1..=40).map(|step| narrow(0.1 * f64::from(step))).collect();
    let mut found = vec![T::zero(); angles.len()];
    assert_refused!(
        gauges::batch::position(&angles, &mut found, |state| state.root.value()),
        BatchError::Failed { count: 9, first: 31, error: Error::NoValue { .. }, .. }
    );
    for (&root, &theta) in found.iter().zip(&angles).take(31) {
        assert_value(root, (0.05 * wide(theta).sin()).sqrt());
    }
    assert!(found[31..].iter().all(|&root| wide(root).is_nan()));
}
