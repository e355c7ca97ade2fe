//! Named assemblies, chosen at run time.

use crate::floats::{assert_place, assert_value, deg, narrow};
use crate::geometry::{apex, crossed, parallel, polar, tip, wrapped};
use crate::mechanisms::{scara, twin_cranks};
use kinemacro::nalgebra::Point2;
use kinemacro::{Real, mechanism};
use twin_cranks::Mode;

in_both_floats! {
    each_mode_lasts_through_the_change_points,
    a_mode_lasts_with_other_parameters,
    near_keeps_the_mode_of_the_last_state,
    a_five_bar_folds_either_way,
    an_inverse_has_the_hand_of_its_mode,
}

type ClosedForm = fn(f64, f64) -> Point2<f64>;
const FORMS: [(Mode, ClosedForm); 2] = [(Mode::parallel, parallel), (Mode::crossed, crossed)];

/// Two turns either way, with the change points among them.
fn cranks() -> impl Iterator<Item = f64> {
    (-48..=48).map(|step| f64::from(15 * step).to_radians())
}

#[test]
fn the_default_is_the_mode_without_a_name_or_else_the_first() {
    assert_eq!(scara::Mode::default(), scara::Mode::assembled);
    assert_eq!(Mode::default(), Mode::parallel);
    assert_place(twin_cranks::position(-1.0_f64).unwrap().C.position(), parallel(0.04, -1.0));
}

fn each_mode_lasts_through_the_change_points<T: Real>() {
    let q: Vec<T> = cranks().map(narrow).collect();
    for (mode, form) in FORMS {
        let model = twin_cranks::Model::<T>::in_mode(mode);
        let mut places = vec![Point2::origin(); q.len()];
        model.batch().position(&q, &mut places, |state| state.C.position()).unwrap();
        for (theta, place) in cranks().zip(places) {
            assert_place(model.position(narrow(theta)).unwrap().C.position(), form(0.04, theta));
            assert_place(place, form(0.04, theta));
        }
    }
}

fn a_mode_lasts_with_other_parameters<T: Real>() {
    for (mode, form) in FORMS {
        for radius in [0.015, 0.07] {
            let model =
                twin_cranks::Params::<T> { radius: narrow(radius) }.build_in_mode(mode).unwrap();
            for theta in cranks() {
                let state = model.position(narrow(theta)).unwrap();
                assert_place(state.C.position(), form(radius, theta));
            }
        }
    }
}

/// The module's own functions, which are of the default mode, go on from a state of any.
fn near_keeps_the_mode_of_the_last_state<T: Real>() {
    for (mode, form) in FORMS {
        let mut state = twin_cranks::Model::<T>::in_mode(mode).position(deg(15.0)).unwrap();
        for theta in cranks().skip(1) {
            state = twin_cranks::position_near(narrow(wrapped(theta)), &state).unwrap();
            assert_place(state.C.position(), form(0.04, theta));
        }
    }
    let left_handed = scara::Model::<T>::in_mode(scara::Mode::left_handed).ik();
    let target = |theta| tip([0.15; 2], [theta, -1.0]).map(narrow);
    let mut state = left_handed.position(target(0.0)).unwrap();
    for theta in [0.01, 1.0, 2.5, 4.0, 5.5, 7.0] {
        state = scara::ik::position_near(target(theta), &state).unwrap();
        assert_value(state.theta.value(), theta);
        assert_value(state.psi.value(), -1.0);
    }
}

fn a_five_bar_folds_either_way<T: Real>() {
    mechanism! {
        mod five_bar {
            ground { L: (-50 mm, 0), R: (50 mm, 0) }
            link left_arm   { L, A: 100 mm }
            link right_arm  { R, B: 100 mm }
            link left_fore  { A, T: 200 mm }
            link right_fore { B, T: 200 mm }
            input left  = angle(left_arm);
            input right = angle(right_arm);
            assemble down { left: 120 deg, right: 60 deg, T: (0, -90 mm) }
            assemble { left: 120 deg, right: 60 deg, T: (0, 260 mm) }
        }
    }
    let down = five_bar::Model::<T>::in_mode(five_bar::Mode::down);
    let mut followed = down.position([2.0, 1.0].map(narrow)).unwrap();
    for q in [[2.1, 1.0], [1.6, 0.2], [3.0, 1.5], [3.8, -0.7]] {
        let left = Point2::new(-0.05, 0.0) + polar(0.1, q[0]);
        let right = Point2::new(0.05, 0.0) + polar(0.1, q[1]);
        let (above, below) = (apex(left, right, [0.2; 2]), apex(right, left, [0.2; 2]));
        assert_place(five_bar::position::<T>(q.map(narrow)).unwrap().T.position(), above);
        assert_place(down.position(q.map(narrow)).unwrap().T.position(), below);
        followed = down.position_near(q.map(narrow), &followed).unwrap();
        assert_place(followed.T.position(), below);
    }
}

fn an_inverse_has_the_hand_of_its_mode<T: Real>() {
    let params = scara::Params::<T> { forearm: narrow(0.11), ..Default::default() };
    for (mode, hand) in [(scara::Mode::assembled, 1.0), (scara::Mode::left_handed, -1.0)] {
        let inverse = params.build_in_mode(mode).unwrap().ik();
        for [theta, psi] in [[0.2, 0.6 * hand], [-1.5, 1.4 * hand], [2.0, 2.5 * hand]] {
            let state = inverse.position(tip([0.15, 0.11], [theta, psi]).map(narrow)).unwrap();
            assert_value(state.theta.value(), theta);
            assert_value(state.psi.value(), psi);
        }
    }
}
