//! Beyond a `limit`, every call gives an error that names it.

use crate::floats::{assert_refused, assert_value, deg, narrow, wide};
use crate::geometry::{corner, slider, tip};
use crate::mechanisms::{press, scara, short_rod};
use kinemacro::{BatchError, Error, Real, mechanism};

in_both_floats! {
    an_input_may_reach_its_limit_but_not_pass_it,
    an_output_is_kept_within_its_limit,
    a_limit_passed_on_the_way_blocks_it,
    a_limit_moves_with_its_parameter,
    a_batch_fails_just_the_samples_beyond,
    an_inverse_takes_the_turn_within_the_limit,
}

#[test]
fn the_ranges_are_constants() {
    for (range, ends) in [
        (short_rod::OVER.theta, [-20.0, 25.0].map(f64::to_radians)),
        (scara::LIMITS.psi, [-150.0, 150.0].map(f64::to_radians)),
        (press::LIMITS.reach, [0.16, 0.249]),
    ] {
        kinemacro_tests::close(&[*range.start(), *range.end()], &ends, 1e-15).unwrap();
    }
}

fn an_input_may_reach_its_limit_but_not_pass_it<T: Real>() {
    let (start, still) = (scara::position([T::zero(); 2]).unwrap(), [T::zero(); 2]);
    for end in [*scara::LIMITS.psi.start(), *scara::LIMITS.psi.end()] {
        let q = [0.0, end].map(narrow::<T>);
        assert_value(scara::position(q).unwrap().Y.value(), 0.15 * end.sin());
        assert_value(scara::position_near(q, &start).unwrap().Y.value(), 0.15 * end.sin());
    }
    // A whole turn further the pose is the same, but the stop is in the way.
    for q in [150.01, -150.01, 360.0].map(|psi| [0.0, psi].map(deg::<T>)) {
        for error in [
            scara::position(q).unwrap_err(),
            scara::acceleration(q, still, still).unwrap_err(),
            scara::position_near(q, &start).unwrap_err(),
            scara::velocity_near(q, still, &start).unwrap_err(),
        ] {
            assert!(matches!(error, Error::BeyondLimit { joint: "psi", .. }), "{error}");
            assert!(error.to_string().contains("`psi` would be beyond its `limit`"));
        }
    }
}

fn an_output_is_kept_within_its_limit<T: Real>() {
    for (bound, inwards) in [(0.249, 1e-3), (0.16, -1e-3)] {
        let edge = corner(0.05, bound, 0.2);
        let inside = press::position::<T>(narrow(edge + inwards)).unwrap();
        assert_value(inside.reach.value(), slider(0.05, 0.2, edge + inwards));
        let beyond = narrow::<T>(edge - inwards);
        assert_refused!(press::position(beyond), Error::BeyondLimit { joint: "reach", .. });
        let outcome = press::position_near(beyond, &inside);
        assert_refused!(outcome, Error::BeyondLimit { joint: "reach", .. });
    }
}

fn a_limit_passed_on_the_way_blocks_it<T: Real>() {
    for theta in [0.2, 0.5, 1.4] {
        let start = press::position::<T>(narrow(theta)).unwrap();
        let outcome = press::position_near(narrow(-theta), &start);
        assert_refused!(outcome, Error::BeyondLimit { joint: "reach", .. });
    }
    // Within 77.6 mm of the shoulder, the elbow is past its stop.
    for half in [0.02, 0.2] {
        let start = scara::ik::position::<T>([0.077, -half].map(narrow)).unwrap();
        let outcome = scara::ik::position_near([0.077, half].map(narrow), &start);
        assert_refused!(outcome, Error::BeyondLimit { joint: "psi", .. });
    }
}

fn a_limit_moves_with_its_parameter<T: Real>() {
    let with_stop =
        |degrees| scara::Params::<T> { stop: deg(degrees), ..Default::default() }.build();
    for stop in [45.0, 100.0, 170.0] {
        let model = with_stop(stop).unwrap();
        let [inside, beyond] = [stop - 1.0, stop + 1.0].map(|psi| [0.0, psi].map(f64::to_radians));
        let reach = |q| model.ik().position(tip([0.15; 2], q).map(narrow));
        assert_value(reach(inside).unwrap().psi.value(), inside[1]);
        assert_refused!(reach(beyond), Error::BeyondLimit { joint: "psi", .. });
        assert_value(model.position(inside.map(narrow)).unwrap().psi.value(), inside[1]);
        assert_refused!(model.position(beyond.map(narrow)), Error::BeyondLimit { .. });
    }
    let error = with_stop(-10.0).unwrap_err();
    assert!(matches!(error, Error::InvalidParam { param: "stop", .. }), "{error}");
    assert!(error.to_string().contains("the limit of `psi` must run from low to high"));
}

fn a_batch_fails_just_the_samples_beyond<T: Real>() {
    let model = scara::Params::<T> { stop: narrow(2.05), ..Default::default() }.build().unwrap();
    let elbows: Vec<_> = (1..=30).map(|step| 0.1 * f64::from(step)).collect();
    let targets: Vec<_> =
        elbows.iter().map(|&psi| tip([0.15; 2], [0.3, psi]).map(narrow)).collect();
    let mut found = vec![T::zero(); elbows.len()];
    assert_refused!(
        model.ik().batch().position(&targets, &mut found, |state| state.Y.value()),
        BatchError::Failed {
            count: 10,
            first: 20,
            error: Error::BeyondLimit { joint: "psi", .. },
            ..
        }
    );
    found.iter().zip(&targets).take(20).for_each(|(&y, target)| assert_value(y, wide(target[1])));
    assert!(found[20..].iter().all(|&y| wide(y).is_nan()));
}

/// Both shoulders run from -10 to 320 deg, which is more than half a turn from where they are assembled.
fn an_inverse_takes_the_turn_within_the_limit<T: Real>() {
    mechanism! {
        mod direct {
            ground { O: (0, 0) }
            link upper { O, E: 135 mm }
            link fore  { E, T: 125 mm }
            input shoulder = angle(upper);
            input elbow = angle(fore, upper);
            output X = x(T);
            output Y = y(T);
            inverse ik(X, Y);
            limit shoulder within -10 deg..320 deg;
            assemble { shoulder: 0 deg, elbow: 90 deg }
        }
        mod geared {
            ground { O: (0, 0), M: (-60 mm, 0) }
            link upper  { O, E: 135 mm }
            link fore   { E, T: 125 mm }
            link pulley { M }
            belt b: pulley(M, 20) with upper(O, 76);
            input motor = angle(pulley);
            input elbow = angle(fore, upper);
            output X = x(T);
            output Y = y(T);
            inverse ik(X, Y);
            limit motor within -38 deg..1216 deg;
            assemble { motor: 0 deg, elbow: 90 deg }
        }
    }
    let target = |shoulder| tip([0.135, 0.125], [shoulder, 1.0]).map(narrow::<T>);
    for shoulder in [-9.0, 90.0, 179.0, 181.0, 250.0, 319.0].map(f64::to_radians) {
        assert_value(direct::ik::position(target(shoulder)).unwrap().shoulder.value(), shoulder);
        let state = geared::ik::position(target(shoulder)).unwrap();
        assert_value(state.motor.value(), 3.8 * shoulder);
        assert_value(state.elbow.value(), 1.0);
        let driven = geared::position([state.motor.value(), state.elbow.value()]).unwrap();
        assert_value(driven.X.value(), wide(target(shoulder)[0]));
    }
    for beyond in [321.0, 349.0].map(f64::to_radians).map(target) {
        assert_refused!(direct::ik::position(beyond), Error::BeyondLimit { joint: "shoulder", .. });
        assert_refused!(geared::ik::position(beyond), Error::BeyondLimit { joint: "motor", .. });
    }
    // A motion cannot take that turn: it would have to jump.
    let start = direct::ik::position(target(0.0)).unwrap();
    assert_refused!(direct::ik::position_near(target(-1.0), &start), Error::BeyondLimit { .. });
}
