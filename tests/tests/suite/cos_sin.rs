//! The functions that take each input as a cosine and a sine.

use kinemacro::Error;
use kinemacro::nalgebra::{Point2, Vector2};

kinemacro::mechanism! {
    /// A slider-crank: the piston is at r cos θ + √(l² − r² sin² θ).
    mod engine {
        param rod_length = 5;
        ground { A: (0, 0) }
        link crank  { A, B: 3 }
        link rod    { B, C: rod_length }
        link piston { C }
        slide stroke: piston on ground along A at 0 deg;
        input theta = angle(crank);
        assemble { theta: 0 deg, C: (8, 0) }
    }

    mod arm {
        ground { O: (0, 0) }
        link upper { O, E: 2 }
        link lower { E, H: 1 }
        input shoulder = angle(upper);
        input elbow = angle(lower, upper);
        output heading = angle(lower);
        assemble { shoulder: 0 deg, elbow: 90 deg }
    }
}

#[test]
fn any_length_of_pair_gives_the_motion_of_its_direction() {
    for length in [1.0, 1.0 + 1e-13, 0.97, 2047.0, 1e-300, 1e300] {
        // At θ = 90°: x = 4, ẋ = −rω, and ẍ = r²ω²/4 − rα.
        let state = engine::acceleration_from_cos_sin((0.0, length), 2.0, 1.0).unwrap();
        let stroke = state.stroke;
        let found: [f64; 3] = [stroke.travel(), stroke.velocity(), stroke.acceleration()];
        for (found, expected) in found.into_iter().zip([4.0, -6.0, 6.0]) {
            assert!((found - expected).abs() < 1e-14, "{length}: {found}");
        }

        let state = engine::position_from_cos_sin((-0.8 * length, -0.6 * length)).unwrap();
        assert!((state.B.position() - Point2::new(-2.4, -1.8)).norm() < 1e-14);
        assert!((state.theta.value() - f64::atan2(-0.6, -0.8)).abs() < 1e-14);
    }
}

#[test]
fn several_inputs_take_a_pair_each() {
    let state = arm::velocity_from_cos_sin([(0.0_f32, 7.0), (-0.5, 0.0)], [1.0, 2.0]).unwrap();
    assert!((state.H.position() - Point2::new(0.0, 1.0)).norm() < 1e-6);
    assert!((state.H.velocity() - Vector2::new(1.0, 0.0)).norm() < 1e-6);
    assert!((state.heading.value() - 270_f32.to_radians()).abs() < 1e-6);
}

#[test]
fn a_pair_without_direction_is_refused() {
    let (nan, infinity) = (f64::NAN, f64::INFINITY);
    for pair in [(0.0, 0.0), (nan, 1.0), (1.0, nan), (infinity, 0.0), (0.0, -infinity)] {
        let error = arm::position_from_cos_sin([(1.0, 0.0), pair]).unwrap_err();
        assert!(matches!(error, Error::NotFinite { .. }), "{pair:?}");
        assert!(error.to_string().contains("elbow"), "{error}");
    }
    let error = engine::velocity_from_cos_sin((1.0, 0.0), nan).unwrap_err();
    assert!(matches!(error, Error::NotFinite { .. }));
}

#[test]
fn a_model_keeps_its_checks() {
    let model = engine::Params { rod_length: 2.4_f64 }.build().unwrap();
    let error = model.position_from_cos_sin((0.0, 1.0)).unwrap_err();
    assert!(matches!(error, Error::Unreachable { .. }));

    // Here the rod stands upright.
    let travel = model.position_from_cos_sin((0.6, 0.8)).unwrap().stroke.travel();
    assert!((travel - 1.8).abs() < 1e-7);
    let error = model.velocity_from_cos_sin((0.6, 0.8), 1.0).unwrap_err();
    assert!(matches!(error, Error::Singular { .. }));
}
