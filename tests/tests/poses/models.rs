//! A `Model` answers as the definition would with its values as the defaults.

use crate::floats::{assert_place, assert_value, deg, mm, wide};
use crate::geometry::parallel;
use crate::mechanisms::{geared_lever, two_ranges, uneven_cranks};
use kinemacro::nalgebra::Point2;
use kinemacro::{Real, mechanism};

in_both_floats! {
    a_gear_has_the_same_turns,
    a_change_point_is_passed_alike,
    a_range_has_the_same_ends,
    a_start_on_a_change_point_goes_on_as_plain_calls_do,
    an_inverse_passes_the_change_point_of_an_adjustable_loop,
}

/// Over two turns either way, the model must put `$point` where the module does, singly and in a
/// batch, and refuse the same inputs.
macro_rules! assert_alike {
    ($model:expr, $module:ident, $point:ident) => {
        let model = $model.build().unwrap();
        let q: Vec<T> = (-103..=103).map(|step| deg(7.0 * f64::from(step) + 0.5)).collect();
        let mut places = vec![Point2::origin(); q.len()];
        let batch = model.batch().position(&q, &mut places, |state| state.$point.position());
        let mut given = 0;
        for (&theta, place) in q.iter().zip(places) {
            let single = model.position(theta);
            if let Ok(expected) = $module::position(wide(theta)) {
                assert_place(single.unwrap().$point.position(), expected.$point.position());
                assert_place(place, expected.$point.position());
                given += 1;
            } else {
                assert!(single.is_err() && wide(place.x).is_nan(), "{theta} is out of reach");
            }
        }
        assert!(given > 10);
        assert_eq!(batch.is_ok(), given == q.len());
    };
}

fn a_gear_has_the_same_turns<T: Real>() {
    mechanism! {
        mod fixed {
            ground { A: (0, 0), D: (90 mm, 0), M: (90 mm, -50 mm) }
            link crank  { A, B: 60 mm }
            link planet { B, P: 40 mm }
            link lever  { D }
            link wheel  { M, W: 20 mm }
            belt drive: ground(A, 20) with planet(B, 40);
            slide slot: P on lever along D at 0 deg;
            gear mesh: lever(D, 20) with wheel(M, 30);
            input theta = angle(crank);
            assemble { theta: 90 deg, lever: 135 deg }
        }
    }
    assert_alike!(geared_lever::Params::<T> { d: mm(90.0) }, fixed, W);
}

fn a_change_point_is_passed_alike<T: Real>() {
    mechanism! {
        mod fixed {
            ground { A: (0, 0), D: (100 mm, 0) }
            link crank   { A, B: 40 mm }
            link coupler { B, C: 100 mm }
            link rocker  { D, C: 40 mm }
            input theta = angle(crank);
            assemble { theta: 60 deg, C: (120 mm, 45 mm) }
        }
    }
    assert_alike!(uneven_cranks::Params::<T> { r: mm(40.0) }, fixed, C);
}

fn a_range_has_the_same_ends<T: Real>() {
    mechanism! {
        mod fixed {
            ground { A: (0, 0), D: (100 mm, 0) }
            link crank   { A, B: 60 mm }
            link coupler { B, C: 40 mm }
            link rocker  { D, C: 90 mm }
            input theta = angle(crank);
            assemble { theta: 70 deg, C: (60 mm, 80 mm) }
        }
    }
    assert_alike!(two_ranges::Params::<T> { b: mm(40.0) }, fixed, C);
}

mechanism! {
    // A parallelogram only for some values, so it is solved as any four-bar is.
    mod adjustable {
        param driving = 40 mm;
        param driven = 40 mm;
        ground { A: (0, 0), D: (100 mm, 0) }
        link crank  { A, B: driving }
        link rod    { B, C: 100 mm }
        link rocker { D, C: driven }
        input theta = angle(crank);
        output psi = angle(rocker);
        inverse ik(psi);
        assemble { theta: 60 deg, C: (120 mm, 35 mm) }
    }
}

fn a_start_on_a_change_point_goes_on_as_plain_calls_do<T: Real>() {
    for radius in [40.0, 55.0] {
        let params = adjustable::Params::<T> { driving: mm(radius), driven: mm(radius) };
        let model = params.build().unwrap();
        for (start, step) in
            [0.0, 180.0, -180.0, 360.0].into_iter().flat_map(|at| [(at, 30.0), (at, -30.0)])
        {
            let flat = model.position(deg(start)).unwrap();
            let state = model.position_near(deg(start + step), &flat).unwrap();
            assert_place(state.C.position(), parallel(radius / 1e3, f64::to_radians(start + step)));
        }
    }
}

fn an_inverse_passes_the_change_point_of_an_adjustable_loop<T: Real>() {
    for start in [160.0, 180.0] {
        let first = adjustable::ik::position::<T>(deg(start)).unwrap();
        let second = adjustable::ik::position_near(deg(200.0), &first).unwrap();
        assert_value(second.theta.value(), 200_f64.to_radians());
    }
}
