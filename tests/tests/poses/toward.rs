//! `position_toward` stops at the edge of what can be reached.

use crate::floats::{
    assert_place, assert_refused, assert_value, assert_within, by_float, deg, narrow, wide,
};
use crate::geometry::{corner, foot, ram, slider, tip};
use crate::mechanisms::{coaxial_leg, flap, plotter, press, scara, short_rod};
use kinemacro::{Error, Real, mechanism};
use kinemacro_reference::Newton;
use kinemacro_tests::Definition;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_6};

in_both_floats! {
    a_free_way_is_covered_whole,
    it_stops_before_a_dead_centre,
    it_stops_before_a_dead_centre_that_the_compiler_found,
    it_stops_before_the_dead_centre_of_a_model,
    it_stops_before_the_dead_centre_of_a_group,
    it_stops_at_the_limit_of_an_input,
    it_stops_at_the_limit_of_an_output,
    an_inverse_stops_at_the_limit_of_an_input,
    an_inverse_stops_at_the_edge_of_its_reach_and_of_its_assembly,
    an_inverse_stops_before_the_dead_centre_of_its_ram,
    pushing_on_stays_at_the_edge_and_the_way_back_is_free,
    a_target_that_is_not_finite_is_an_error,
}

/// On the way from the first value to the second, `stop` must be just short of `edge`, and
/// `fraction` must say where it is.
#[track_caller]
fn assert_stops<T: Real>([from, to]: [f64; 2], (stop, fraction): (T, T), edge: f64) {
    let (covered, free) = ((wide(stop) - from) / (to - from), (edge - from) / (to - from));
    let is_short = covered <= free + by_float::<T>(1e-12, 1e-6);
    let is_close = free - covered < by_float::<T>(1e-4, 1e-2);
    assert!(is_short && is_close, "from {from} to {to} it stops at {stop}, not at {edge}");
    assert_value(fraction, covered);
}

fn a_free_way_is_covered_whole<T: Real>() {
    let start = coaxial_leg::position::<T>([-2.0, -1.0].map(narrow)).unwrap();
    // The thighs cross on the way to the last.
    for q in [[-2.0, -1.0], [-2.01, -0.98], [0.5, 1.9], [-1.0, -2.2]] {
        let (state, fraction) = coaxial_leg::position_toward(q.map(narrow), &start).unwrap();
        assert_eq!(fraction, T::one());
        assert_place(state.C.position(), foot(q));
    }
}

fn it_stops_before_a_dead_centre<T: Real>() {
    // At 3 rad the loop closes again.
    for [from, to] in [[0.0, 0.6], [0.4, -1.5], [-0.1, 3.0]] {
        let start = short_rod::position::<T>(narrow(from)).unwrap();
        let (state, fraction) = short_rod::position_toward(narrow(to), &start).unwrap();
        let theta = state.theta.value();
        assert_stops([from, to], (theta, fraction), FRAC_PI_6.copysign(to));
        assert_value(state.B.position().x, slider(0.1, 0.05, wide(theta)));
        short_rod::acceleration_near(theta, T::one(), T::one(), &state).unwrap();
        short_rod::velocity(theta, T::one()).unwrap();
    }
}

/// Without parameters the range is a constant. The lever locks when coupler and rocker are in line.
fn it_stops_before_a_dead_centre_that_the_compiler_found<T: Real>() {
    mechanism!(mod lever = "poses/wrap_with_gear.mech");
    let edge = corner(0.06, 0.1, 0.05 + 0.06);
    for [from, to] in [[0.0, 1.5], [0.3, -2.0], [1.3, 1.6], [-1.0, 7.0]] {
        let mut state = lever::position::<T>(narrow(from)).unwrap();
        let fraction;
        (state, fraction) = lever::position_toward(narrow(to), &state).unwrap();
        assert_stops([from, to], (state.theta.value(), fraction), edge.copysign(to));
        for _ in 0..20 {
            lever::velocity(state.theta.value(), T::one()).unwrap();
            state = lever::position_toward(narrow(to), &state).unwrap().0;
            assert_within(state.theta.value(), edge.copysign(to), by_float::<T>(1e-4, 1e-2));
        }
        let beyond = lever::position_near(narrow(to), &state);
        assert_refused!(beyond, Error::Unreachable { joint: "C", .. });
    }
}

fn it_stops_before_the_dead_centre_of_a_model<T: Real>() {
    for length in [0.02, 0.08, 0.099] {
        let model = short_rod::Params::<T> { length: narrow(length) }.build().unwrap();
        let start = model.position(T::zero()).unwrap();
        let (state, fraction) = model.position_toward(narrow(2.5), &start).unwrap();
        assert_stops([0.0, 2.5], (state.theta.value(), fraction), (length / 0.1).asin());
        model.velocity_near(state.theta.value(), T::one(), &state).unwrap();
    }
}

fn it_stops_before_the_dead_centre_of_a_group<T: Real>() {
    mechanism!(mod six_bar = "mechanisms/groups/limited_stephenson.mech");
    let definition =
        Definition::read(include_str!("../../mechanisms/groups/limited_stephenson.mech"));
    for way in [3.0_f64, -3.0] {
        let mut newton = Newton::assemble(&definition).unwrap();
        let from = newton.inputs()[0];
        assert!(newton.move_to(&[from + way]).is_err());
        let start = six_bar::position::<T>(narrow(from)).unwrap();
        let (state, fraction) = six_bar::position_toward(narrow(from + way), &start).unwrap();
        let theta = state.theta.value();
        assert_within(theta, newton.inputs()[0], by_float::<T>(1e-3, 3e-2));
        assert_value(fraction, (wide(theta) - from) / way);
        six_bar::velocity_near(theta, T::one(), &state).unwrap();
    }
}

fn it_stops_at_the_limit_of_an_input<T: Real>() {
    let start = scara::position::<T>([0.0, 1.0].map(narrow)).unwrap();
    for to in [3.0, -2.7, 9.0] {
        let (state, fraction) = scara::position_toward([0.5, to].map(narrow), &start).unwrap();
        let q = [state.theta.value(), state.psi.value()];
        assert_stops([1.0, to], (q[1], fraction), 150_f64.to_radians().copysign(to));
        assert_value(q[0], 0.5 * wide(fraction));
        scara::velocity(q, [T::one(); 2]).unwrap();
    }
}

fn it_stops_at_the_limit_of_an_output<T: Real>() {
    let start = press::position::<T>(narrow(1.5)).unwrap();
    // At -1 rad the ram is back within its limit.
    for (to, bound) in [(0.0, 0.249), (3.0, 0.16), (-1.0, 0.249)] {
        let (state, fraction) = press::position_toward(narrow(to), &start).unwrap();
        assert_stops([1.5, to], (state.theta.value(), fraction), corner(0.05, bound, 0.2));
        assert!((narrow(0.16)..=narrow(0.249)).contains(&state.reach.value()));
        press::velocity(state.theta.value(), T::one()).unwrap();
    }
}

fn an_inverse_stops_at_the_limit_of_an_input<T: Real>() {
    let [x, y] = tip([0.15; 2], [0.0, 150_f64.to_radians()]);
    let start = scara::ik::position::<T>([0.2, 0.0].map(narrow)).unwrap();
    for to in [0.03, -0.2] {
        let (state, fraction) = scara::ik::position_toward([to, 0.0].map(narrow), &start).unwrap();
        assert_stops([0.2, to], (state.X.value(), fraction), x.hypot(y));
        assert!(state.psi.value() <= deg(150.0));
    }
}

/// Upwards the arms come straight. Downwards the forearms come into one line, 250 mm either side of the pen.
fn an_inverse_stops_at_the_edge_of_its_reach_and_of_its_assembly<T: Real>() {
    let side = |hypotenuse: f64, other: f64| (hypotenuse * hypotenuse - other * other).sqrt();
    let start = plotter::ik::position::<T>([0.0, 0.3].map(narrow)).unwrap();
    for (to, edge) in [(0.6, side(0.45, 0.095)), (0.06, side(0.2, 0.25 - 0.095))] {
        let (state, fraction) =
            plotter::ik::position_toward([0.0, to].map(narrow), &start).unwrap();
        let pen = [state.tx.value(), state.ty.value()];
        assert_stops([0.3, to], (pen[1], fraction), edge);
        plotter::ik::velocity_near(pen, [T::one(); 2], &state).unwrap();
        let driven = plotter::position([state.left.value(), state.right.value()]).unwrap();
        assert_within(driven.ty.value(), wide(pen[1]), by_float::<T>(1e-6, 1e-3));
    }
}

fn an_inverse_stops_before_the_dead_centre_of_its_ram<T: Real>() {
    let start = flap::ik::position(T::zero()).unwrap();
    for to in [2.5, -2.5] {
        let (state, fraction) = flap::ik::position_toward(narrow(to), &start).unwrap();
        assert_stops([0.0, to], (state.tilt.value(), fraction), FRAC_PI_2.copysign(to));
        assert_value(state.ram.value(), ram(wide(state.tilt.value())));
    }
}

fn pushing_on_stays_at_the_edge_and_the_way_back_is_free<T: Real>() {
    let mut locked = short_rod::position(T::zero()).unwrap();
    let mut stopped = press::position::<T>(narrow(1.5)).unwrap();
    let mut stretched = scara::ik::position::<T>([0.2, 0.0].map(narrow)).unwrap();
    let tolerance = by_float::<T>(1e-4, 1e-2);
    for push in (0..200).map(|step| 0.001 * f64::from(step)) {
        locked = short_rod::position_toward(narrow(0.6 + push), &locked).unwrap().0;
        assert_within(locked.theta.value(), FRAC_PI_6, tolerance);
        short_rod::velocity_near(locked.theta.value(), T::one(), &locked).unwrap();
        stopped = press::position_toward(narrow(2.8 + push), &stopped).unwrap().0;
        assert_within(stopped.theta.value(), corner(0.05, 0.16, 0.2), tolerance);
        stretched = scara::ik::position_toward([0.4, push].map(narrow), &stretched).unwrap().0;
        assert_within(stretched.T.position().coords.norm(), 0.3, 0.1 * tolerance);
    }
    let (back, fraction) = short_rod::position_toward(narrow(0.1), &locked).unwrap();
    assert_eq!(fraction, T::one());
    assert_value(back.B.position().x, slider(0.1, 0.05, 0.1));
    let (back, fraction) = press::position_toward(narrow(1.0), &stopped).unwrap();
    assert_eq!(fraction, T::one());
    assert_value(back.reach.value(), slider(0.05, 0.2, 1.0));
    let (back, fraction) = scara::ik::position_toward([0.15; 2].map(narrow), &stretched).unwrap();
    assert_eq!(fraction, T::one());
    assert_value(back.psi.value(), FRAC_PI_2);
}

fn a_target_that_is_not_finite_is_an_error<T: Real>() {
    let slider = short_rod::position(T::zero()).unwrap();
    let arm = scara::position::<T>([0.0, 1.0].map(narrow)).unwrap();
    for bad in [f64::NAN, f64::INFINITY].map(narrow::<T>) {
        let outcome = short_rod::position_toward(bad, &slider);
        assert_refused!(outcome, Error::NotFinite { joint: "theta", .. });
        let outcome = scara::position_toward([T::zero(), bad], &arm);
        assert_refused!(outcome, Error::NotFinite { joint: "psi", .. });
    }
}
