//! A `_near` call gives the pose that is reached by moving from the last state.

use crate::floats::{
    assert_place, assert_refused, assert_value, assert_within, by_float, deg, narrow, wide,
};
use crate::geometry::{apex, corner, foot, parallel, polar, tip, wrapped};
use crate::mechanisms::{
    belted_leg, belted_scara, coaxial_leg, short_rod, tilting_group, uneven_cranks,
};
use kinemacro::nalgebra::Point2;
use kinemacro::{Error, Real, mechanism};
use kinemacro_reference::Newton;
use kinemacro_tests::{Definition, Drive, Order, Quantity};
use std::f64::consts::{FRAC_PI_2, TAU};

in_both_floats! {
    a_leg_swings_round_on_wrapped_encoders,
    thighs_cross_again_and_again,
    a_step_may_land_on_or_next_to_the_crossing,
    rates_are_those_of_the_crossed_pose,
    thighs_that_miss_each_other_keep_their_fold,
    a_model_passes_its_change_points,
    a_model_that_misses_a_change_point_keeps_its_fold,
    a_narrow_gap_in_the_range_is_not_leapt,
    the_motors_of_an_inverse_never_jump,
    a_geared_motor_of_an_inverse_counts_on,
    a_range_of_over_half_a_turn_is_crossed_the_long_way,
    a_scaled_input_does_not_leap_a_gap,
    a_link_that_whirls_within_a_step_keeps_its_turn,
    a_seed_serves_for_its_state,
    a_group_takes_long_steps,
    a_way_too_long_for_one_call_can_be_taken_in_steps,
    an_argument_that_is_not_finite_is_named,
}

/// The thighs' angles, from their bisector and half the angle between them.
fn thighs(bisector: f64, spread: f64) -> [f64; 2] {
    [bisector - spread, bisector + spread]
}

fn a_leg_swings_round_on_wrapped_encoders<T: Real>() {
    for stride in [0.03, -0.4, 2.5] {
        let mut state = coaxial_leg::position::<T>(thighs(-FRAC_PI_2, 0.8).map(narrow)).unwrap();
        for swing in (1..).map(|step| stride * f64::from(step)).take_while(|it| it.abs() < 20.0) {
            let q = thighs(swing - FRAC_PI_2, 0.8 + 0.3 * swing.sin());
            let read = q.map(wrapped).map(narrow);
            state = coaxial_leg::position_near(read, &state).unwrap();
            assert_place(state.C.position(), foot(q));
            assert_value(state.leg_angle.value(), swing);
            assert_eq!([state.rear.value(), state.front.value()], read);
        }
    }
}

/// The knees meet whenever the spread is a multiple of half a turn.
fn thighs_cross_again_and_again<T: Real>() {
    for stride in [-0.037, 0.41, -1.3] {
        let mut state = coaxial_leg::position::<T>(thighs(-1.5, 0.8).map(narrow)).unwrap();
        for moved in (1..).map(|step| stride * f64::from(step)).take_while(|it| it.abs() < 10.0) {
            let q = thighs(0.7 * moved - 1.5, 0.8 + moved);
            state = coaxial_leg::position_near(q.map(wrapped).map(narrow), &state).unwrap();
            assert_place(state.C.position(), foot(q));
        }
    }
}

/// Where the knees coincide the foot is not definite, and the call may fail. No call may fold the leg.
fn a_step_may_land_on_or_next_to_the_crossing<T: Real>() {
    let q = |spread| thighs(-1.2, spread);
    let start = coaxial_leg::position::<T>(q(0.1).map(narrow)).unwrap();
    let offsets = (2..=14).flat_map(|digits| [1.0, -1.0].map(|sign| sign * 0.1_f64.powi(digits)));
    for spread in offsets.chain([0.0]) {
        let landed = match coaxial_leg::position_near(q(spread).map(narrow), &start) {
            Ok(landed) => landed,
            Err(error) => {
                let is_close = spread.abs() < by_float::<T>(2e-5, 9e-3);
                assert!(is_close && matches!(error, Error::Singular { .. }), "{spread}: {error}");
                continue;
            }
        };
        let miss = (landed.C.position().map(wide) - foot(q(spread))).norm();
        assert!(miss < by_float::<T>(1e-6, 1e-3), "at {spread:e} the foot is {miss} m off");
        for onward in [-0.1, 0.1] {
            let state = coaxial_leg::position_near(q(onward).map(narrow), &landed).unwrap();
            assert_place(state.C.position(), foot(q(onward)));
        }
    }
}

fn rates_are_those_of_the_crossed_pose<T: Real>() {
    let (q, qd) = (thighs(-1.2, -0.5), [2.0, -1.0]);
    let at = |time: f64| foot([q[0] + qd[0] * time, q[1] + qd[1] * time]).coords;
    let (tick, still) = (1e-4, [T::zero(); 2]);
    let start = coaxial_leg::position::<T>(thighs(-1.2, 0.4).map(narrow)).unwrap();
    let moving = coaxial_leg::velocity_near(q.map(narrow), qd.map(narrow), &start).unwrap();
    let velocity = (at(tick) - at(-tick)) / (2.0 * tick);
    assert!((moving.C.velocity().map(wide) - velocity).norm() < 1e-5);
    let acceleration = (at(tick) - 2.0 * at(0.0) + at(-tick)) / (tick * tick);
    for state in [
        coaxial_leg::acceleration_near(q.map(narrow), qd.map(narrow), still, &start),
        coaxial_leg::acceleration_near(q.map(narrow), qd.map(narrow), still, &moving),
    ] {
        assert!((state.unwrap().C.acceleration().map(wide) - acceleration).norm() < 1e-4);
    }
}

/// The knees pass 0.5 mm apart, so that the shins whip round them. `f32` may refuse to follow that.
fn thighs_that_miss_each_other_keep_their_fold<T: Real>() {
    mechanism! {
        mod leg {
            ground { O: (0, 0) }
            link rear_thigh  { O, B: 100 mm }
            link front_thigh { O, D: 100.5 mm }
            link rear_shin   { B, C: 200 mm }
            link front_shin  { D, C: 200 mm }
            input rear = angle(rear_thigh);
            input front = angle(front_thigh);
            assemble { rear: -135 deg, front: -45 deg, C: (0, -260 mm) }
        }
    }
    for spread in [0.02, 0.1, 0.7] {
        let start = leg::position::<T>(thighs(-1.5, spread).map(narrow)).unwrap();
        let q = thighs(-1.5, -0.9 * spread);
        let expected = apex(polar(0.1005, q[1]).into(), polar(0.1, q[0]).into(), [0.2; 2]);
        match leg::position_near(q.map(narrow), &start) {
            Err(Error::Singular { .. }) if size_of::<T>() == 4 => {}
            outcome => assert_place(outcome.unwrap().C.position(), expected),
        }
    }
}

fn a_model_passes_its_change_points<T: Real>() {
    let model = uneven_cranks::Params::<T> { r: narrow(0.04) }.build().unwrap();
    // Strides of 20 and 60 deg land on the change points.
    for stride in [7, -20, 60, -170] {
        let mut state = model.position(deg(60.0)).unwrap();
        for step in 1..=800 / i32::abs(stride) {
            let theta = f64::from(60 + step * stride).to_radians();
            state = model.position_near(narrow(wrapped(theta)), &state).unwrap();
            assert_place(state.C.position(), parallel(0.04, theta));
        }
    }
}

fn a_model_that_misses_a_change_point_keeps_its_fold<T: Real>() {
    let rocker = by_float::<T>(0.040_001, 0.0401);
    let model = uneven_cranks::Params::<T> { r: narrow(rocker) }.build().unwrap();
    for stride in [-0.13, 0.9, -2.9] {
        let mut state = model.position(narrow(1.0)).unwrap();
        for theta in (1..50).map(|step| wrapped(1.0 + stride * f64::from(step))) {
            state = model.position_near(narrow(theta), &state).unwrap();
            let expected = apex(polar(0.04, theta).into(), Point2::new(0.1, 0.0), [0.1, rocker]);
            assert_place(state.C.position(), expected);
        }
    }
}

/// A rocker that is 0.01 mm short locks the crank 1 deg from the frame.
fn a_narrow_gap_in_the_range_is_not_leapt<T: Real>() {
    let model = uneven_cranks::Params::<T> { r: narrow(0.039_99) }.build().unwrap();
    for degrees in [3.0, 20.0, 80.0] {
        let start = model.position(deg(degrees)).unwrap();
        let beyond = model.position_near(deg(-0.9 * degrees), &start);
        assert_refused!(beyond, Error::Unreachable { joint: "C", .. });
    }
}

fn the_motors_of_an_inverse_never_jump<T: Real>() {
    for stride in [0.05, -0.7, 2.9] {
        let mut state = coaxial_leg::ik::position::<T>([0.3, 0.0].map(narrow)).unwrap();
        for swing in (1..).map(|step| stride * f64::from(step)).take_while(|it| it.abs() < 20.0) {
            let length = 0.3 + 0.1 * swing.sin();
            let q = [length, wrapped(swing)].map(narrow);
            state = coaxial_leg::ik::position_near(q, &state).unwrap();
            let [rear, front] = thighs(swing - FRAC_PI_2, corner(0.218, length, 0.26));
            assert_value(state.rear.value(), rear);
            assert_value(state.front.value(), front);
        }
    }
}

fn a_geared_motor_of_an_inverse_counts_on<T: Real>() {
    let target = |shoulder| tip([0.135, 0.125], [shoulder, 1.5]).map(narrow::<T>);
    for stride in [0.06, -1.9] {
        let mut state = belted_scara::ik::position(target(0.0)).unwrap();
        for shoulder in (1..=200).map(|step| stride * f64::from(step)) {
            state = belted_scara::ik::position_near(target(shoulder), &state).unwrap();
            assert_value(state.motor.value(), 3.8 * shoulder);
            assert_value(state.elbow.value(), 1.5);
        }
    }
}

/// This crank runs from -137.9 to 137.9 deg, so the short way from 120 to -120 deg is blocked.
fn a_range_of_over_half_a_turn_is_crossed_the_long_way<T: Real>() {
    mechanism! {
        mod rocking {
            ground { A: (0, 0), D: (100 mm, 0) }
            link crank   { A, B: 60 mm }
            link coupler { B, C: 80 mm }
            link rocker  { D, C: 70 mm }
            input theta = angle(crank);
            assemble { theta: 60 deg, C: (100 mm, 70 mm) }
        }
    }
    let start = rocking::position::<T>(deg(120.0)).unwrap();
    let knee = polar(0.06, -TAU / 3.0).into();
    for degrees in [-120.0, 240.0] {
        let state = rocking::position_near(deg(degrees), &start).unwrap();
        assert_place(state.C.position(), apex(knee, Point2::new(0.1, 0.0), [0.08, 0.07]));
    }
}

fn a_group_takes_long_steps<T: Real>() {
    let definition = Definition::read(include_str!("../../poses/group_drops_turn.mech"));
    let mut newton = Newton::assemble(&definition).unwrap();
    let mut state = tilting_group::position::<T>([0.0, 180.0].map(deg)).unwrap();
    for q in [[10.0, 170.0], [150.0, 20.0], [300.0, -110.0], [420.0, -190.0], [280.0, -30.0]] {
        state = tilting_group::position_near(q.map(deg), &state).unwrap();
        let drive = Drive { at: q.map(deg).into(), speed: vec![0.0; 2], accel: vec![0.0; 2] };
        let expected = newton.motion(&drive).unwrap().get("E", Quantity::Point(Order::Position));
        assert_place(state.E.position(), expected.into());
    }
}

/// While the rear thigh alone goes round, its shin only rocks, and the wheel makes a third of a turn.
fn a_way_too_long_for_one_call_can_be_taken_in_steps<T: Real>() {
    let q = |turns: f64| [360.0 * turns - 150.0, -30.0].map(deg::<T>);
    let home = belted_leg::position(q(0.0)).unwrap();
    assert_refused!(belted_leg::position(q(3000.0)), Error::TooFar { .. });
    let error = belted_leg::position_near(q(3000.0), &home).unwrap_err();
    assert!(matches!(error, Error::TooFar { .. }) && error.to_string().contains("`_near`"));

    let mut state = home;
    for turns in (1..=20).map(|step| 5.0 * f64::from(step)) {
        state = belted_leg::position_near(q(turns), &state).unwrap();
        let turned = wide(state.wheel.angle()) - wide(home.wheel.angle());
        assert_within(wrapped(turned - TAU * turns / 3.0), 0.0, by_float::<T>(1e-9, 1e-3));
    }
}

fn an_argument_that_is_not_finite_is_named<T: Real>() {
    let leg = coaxial_leg::position::<T>(thighs(-1.5, 0.8).map(narrow)).unwrap();
    let slider = short_rod::position(T::zero()).unwrap();
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY].map(narrow::<T>) {
        let outcome = coaxial_leg::position_near([narrow(-2.0), bad], &leg);
        assert_refused!(outcome, Error::NotFinite { joint: "front", .. });
        let outcome = short_rod::velocity_near(T::zero(), bad, &slider);
        assert_refused!(outcome, Error::NotFinite { joint: "theta", .. });
    }
}

fn a_scaled_input_does_not_leap_a_gap<T: Real>() {
    mechanism! {
        mod scaled {
            ground { A: (0, 0), D: (100 mm, 0) }
            link crank    { A, B: 70 mm }
            link coupler  { B, C: 60 mm }
            link follower { D, C: 80 mm }
            input motor = 3 * angle(crank);
            assemble { motor: 180 deg, C: (90 mm, 80 mm) }
        }
    }
    // The crank locks at ±1.913 rad, and 4.6 rad is a turn from -1.683.
    let last = scaled::position::<T>(narrow(3.0 * 1.8)).unwrap();
    assert!(scaled::position::<T>(narrow(3.0 * 4.6)).is_ok());
    assert_refused!(scaled::position_near(narrow(3.0 * 4.6), &last), Error::Unreachable { .. });
}

/// `B` passes 2 mm outside `D`, and the follower goes almost all the way round meanwhile.
fn a_link_that_whirls_within_a_step_keeps_its_turn<T: Real>() {
    mechanism! {
        mod near_kite {
            ground { A: (0, 0), D: (100 mm, 0) }
            link crank    { A, B: 102 mm }
            link coupler  { B, C: 301.9 mm }
            link follower { D, C: 300 mm }
            input theta = angle(crank);
            output psi = angle(follower);
            assemble { theta: 90 deg, C: (250 mm, 250 mm) }
        }
    }
    let pivot = Point2::new(0.1, 0.0);
    let follower = |theta: f64| {
        let along = apex(polar(0.102, theta).into(), pivot, [0.3019, 0.3]) - pivot;
        along.y.atan2(along.x)
    };
    let at = |step: i32| follower(1e-4 * f64::from(step));
    let turned: f64 = (-1200..1200).map(|step| wrapped(at(step + 1) - at(step))).sum();
    assert!(turned.abs() > FRAC_PI_2);

    let first = near_kite::position::<T>(narrow(-0.12)).unwrap();
    let second = near_kite::position_near(narrow(0.12), &first).unwrap();
    assert_within(second.psi.value() - first.psi.value(), turned, by_float::<T>(1e-9, 1e-3));
}

fn a_seed_serves_for_its_state<T: Real>() {
    let start = coaxial_leg::position::<T>(thighs(-1.2, 0.3).map(narrow)).unwrap();
    let (seed, crossed): (coaxial_leg::Seed<T>, _) = (*start.as_ref(), thighs(-1.2, -0.3));
    let state = coaxial_leg::position_near(crossed.map(narrow), &seed).unwrap();
    assert_place(state.C.position(), foot(crossed));
}
