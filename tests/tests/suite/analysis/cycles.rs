//! Ranges, limit positions, curves and classes.

use std::f64::consts::{PI, TAU};

use kinemacro::analysis::{Cycle, FourBarLink, GrashofClass, InputRange, grashof};
use kinemacro::{Error, Real};

use super::assert_near;
use crate::assert_close;
use crate::generated::*;

kinemacro::mechanism! {
    mod wide_output {
        ground { A: (0, 0), D: (400 mm, 0) }
        link crank   { A, B: 75 mm }
        link coupler { B, C: 350 mm }
        link rocker  { D, C: 125 mm }
        input theta = angle(crank);
        output psi = angle(rocker);
        assemble { theta: 15 deg, C: (405 mm, 125 mm) }
    }

    mod piston_driven {
        ground { O: (0, 0) }
        link crank  { O, A: 50 mm }
        link rod    { A, B: 200 mm }
        link piston { B }
        slide bore: piston on ground along O at 0 deg;
        input x = travel(bore);
        assemble { x: 200 mm, A: (0, 50 mm) }
    }
}

/// The angle of a triangle between the sides `a` and `b`.
fn opposite(c: f64, a: f64, b: f64) -> f64 {
    ((a * a + b * b - c * c) / (2.0 * a * b)).acos()
}

#[test]
fn a_rocker_swings_through_more_than_half_a_turn_in_720_degrees() {
    assert_near(four_bar_swing::input_range().period.unwrap(), 2.0 * TAU, 1e-12);
    let double = four_bar_swing::cycle().extremes(|q| Ok(four_bar_swing::velocity(q, 1.0)?.rocker));
    assert_near(f64::to_degrees(double.unwrap().swing()), 185.732, 5e-4);
    let single = four_bar_swing::cycle().extremes(|q| Ok(four_bar_swing::velocity(q, 1.0)?.rocker));
    assert_near(f32::to_degrees(single.unwrap().swing()).into(), 185.732, 5e-4);
    // Assembled at one limit, this output jumps by a turn before it reaches the other.
    let output = wide_output::cycle().extremes(|q| Ok(wide_output::velocity(q, 1.0)?.psi));
    assert_near(output.unwrap().swing(), 2.0 * opposite(425.0, 400.0, 125.0), 1e-12);
}

#[test]
fn the_shaper_returns_twice_as_fast_as_it_cuts() {
    let stroke = |q| Ok(shaper::velocity(q, 1.0)?.stroke);
    // The coarse steps land nowhere near the limits; the others start on one, or span two turns.
    for cycle in [
        shaper::cycle(),
        shaper::cycle().with_steps(7),
        Cycle::periodic(-PI / 6.0, TAU),
        Cycle::periodic(1.0, -2.0 * TAU),
    ] {
        let ram = cycle.extremes(stroke).unwrap();
        assert_near(ram.time_ratio.unwrap(), 2.0, 1e-12);
        assert_near(ram.stroke(), 0.6, 1e-14);
        assert_near(ram.min.input.rem_euclid(TAU), 210_f64.to_radians(), 1e-12);
        assert_near(ram.max.input.rem_euclid(TAU), 330_f64.to_radians(), 1e-12);
        assert_eq!(ram.advance, None);
    }
    let single = shaper::cycle::<f32>().extremes(|q| Ok(shaper::velocity(q, 1.0)?.cut));
    assert_near(single.unwrap().time_ratio.unwrap().into(), 2.0, 1e-5);
}

#[test]
fn the_transmission_angle_of_a_crank_rocker() {
    let angle = |q: f64| crank_rocker::velocity(q, 1.0).map(|s| s.C.transmission_angle(&s.B, &s.D));
    let mu = crank_rocker::cycle().extremes(angle).unwrap();
    assert_near(mu.min.value.to_degrees(), 26.384, 5e-4);
    assert_near(mu.max.value.to_degrees(), 86.417, 5e-4);
    assert_close(&[mu.min.input, mu.max.input], &[0.0, PI], 1e-14);
}

#[test]
fn every_local_extreme_is_found_in_order() {
    // The rod is level when the lever's tip is highest, and steepest at either end of its swing.
    let limits = shaper::cycle().limit_positions(|q: f64| Ok(shaper::velocity(q, 1.0)?.rod));
    let limits: Vec<_> = limits.map(Result::unwrap).collect();
    let inputs: Vec<_> = limits.iter().map(|limit| limit.input.to_degrees()).collect();
    assert_close(&inputs, &[90.0, 210.0, 270.0, 330.0], 1e-13);
    assert!(limits.iter().map(|limit| limit.is_maximum).eq([false, true, false, true]));
}

#[test]
fn a_link_that_turns_fully_advances_and_a_still_one_has_no_stroke() {
    let follower =
        parallelogram::cycle().extremes(|q| Ok(parallelogram::velocity(q, 1.0)?.follower)).unwrap();
    assert_close(&[follower.advance.unwrap(), follower.swing()], &[TAU, TAU], 1e-14);
    assert_eq!(follower.time_ratio, None);

    let ram = shaper::cycle().extremes(|q| Ok(shaper::velocity(q, 1.0)?.ram)).unwrap();
    assert_eq!((ram.swing(), ram.advance, ram.time_ratio), (0.0, None, None));
}

#[test]
fn gears_lengthen_the_period() {
    // The forearm turns 3/4 as fast as the arm.
    assert_near(belted_arm::input_range().period.unwrap(), 4.0 * TAU, 1e-12);
    assert_near(planetary::input_range().period.unwrap(), TAU, 1e-12);
    assert_eq!(cycloid::input_range::<f64>().cycle(), None);
}

#[test]
fn a_limited_range_is_followed_into_its_dead_centres() {
    let ends = [60.0, 120.0].map(|diagonal| opposite(diagonal, 80.0, 100.0));
    let searched = InputRange::search(1.0, TAU, double_rocker::position).unwrap();
    for range in [double_rocker::input_range(), searched] {
        assert_close(&[range.min.unwrap(), range.max.unwrap()], &ends, 1e-9);
    }
    // The follower turns back where the crank and the coupler are in line, and at each end.
    let expected =
        [opposite(80.0, 100.0, 60.0), opposite(110.0, 100.0, 90.0), opposite(80.0, 100.0, 120.0)];
    let follower = |q: f64| Ok(double_rocker::velocity(q, 1.0)?.follower);
    let limits: Vec<_> = double_rocker::cycle()
        .limit_positions(follower)
        .map(|limit| PI - limit.unwrap().value)
        .collect();
    assert_close(&limits, &expected, 1e-8);

    fn crank_swing<T: Real>() -> T {
        let crank = piston_driven::cycle()
            .extremes(|x| Ok(piston_driven::velocity(x, T::one())?.crank))
            .unwrap();
        assert_eq!(crank.time_ratio, None);
        crank.swing()
    }
    assert_near(crank_swing(), PI, 1e-8);
    assert_near(crank_swing::<f32>().into(), PI, 1e-3);
}

#[test]
fn a_cycle_that_cannot_be_run_is_an_error() {
    let follower = |q| Ok(double_rocker::velocity(q, 1.0)?.follower);
    let beyond = Cycle::between(1.0, 2.0);
    assert!(matches!(beyond.extremes(follower), Err(Error::Unreachable { .. })));
    assert_eq!(beyond.limit_positions(follower).filter(Result::is_err).count(), 1);
    // This slider runs off to infinity at either end.
    let stroke = tangent_drive::cycle().extremes(|q| Ok(tangent_drive::velocity(q, 1.0)?.stroke));
    assert!(stroke.is_err(), "{stroke:?}");
    let short_of_it =
        Cycle::between(1e-3, 1.0).extremes(|q| Ok(tangent_drive::velocity(q, 1.0)?.stroke));
    assert_close(&[short_of_it.unwrap().max.value], &[0.1 / 1e-3_f64.tan()], 1e-12);
}

#[test]
fn the_trammel_draws_an_ellipse_as_one_circle_rolls_in_another() {
    let cycle = trammel::cycle::<f64>().with_steps(48);
    let curve: Vec<_> = cycle.curve(|q| Ok(trammel::position(q)?.P)).collect();
    assert_eq!(curve.len(), 49);
    for point in curve.into_iter().map(Result::unwrap) {
        assert_near(f64::hypot(point.x / 0.04, point.y / 0.14), 1.0, 1e-14);
    }
    let centrodes = cycle.centrodes(|q| trammel::position(q)?.centres()?.between("ground", "bar"));
    for (point, input) in centrodes.map(Result::unwrap).zip(cycle.inputs()) {
        let (fixed, moving) = (point.fixed.position().unwrap(), point.moving.position().unwrap());
        assert_eq!(point.input, input);
        assert_near(fixed.coords.norm(), 0.1, 1e-15);
        assert_near(f64::hypot(moving.x - 0.05, moving.y), 0.05, 1e-15);
    }
}

#[test]
fn four_bars_are_classed_by_their_shortest_link() {
    use {FourBarLink::*, GrashofClass::*};
    for ([a, b, c, d], expected) in [
        ([100.0, 40.0, 120.0, 80.0], (CrankRocker, false, Driver)),
        ([100.0, 80.0, 120.0, 40.0], (RockerCrank, false, Follower)),
        ([40.0, 100.0, 120.0, 80.0], (DoubleCrank, false, Ground)),
        ([100.0, 80.0, 30.0, 90.0], (DoubleRocker, false, Coupler)),
        ([600.0, 300.0, 360.0, 360.0], (TripleRocker, false, Driver)),
        ([0.4, 0.075, 0.35, 0.125], (CrankRocker, true, Driver)),
        ([0.2, 0.06, 0.2, 0.06], (DoubleCrank, true, Driver)),
        ([0.1, 0.1, 0.3, 0.3], (DoubleCrank, true, Ground)),
    ] {
        for found in [grashof(a, b, c, d), grashof(a as f32, b as f32, c as f32, d as f32)] {
            let found = found.unwrap();
            assert_eq!((found.class, found.is_change_point, found.shortest), expected);
        }
    }
    for length in [0.0, -1.0, 3.0, 9.0, f64::NAN, f64::INFINITY] {
        assert_eq!(grashof(length, 1.0, 1.0, 1.0), None);
        assert_eq!(grashof(1.0, 1.0, 1.0, length), None);
    }
}

#[test]
fn limits_are_found_where_a_change_point_has_no_rates() {
    kinemacro::mechanism! {
        /// Scott Russell's linkage. Its tip is highest where the slider passes the pivot.
        mod straight {
            param arm = 60 mm;
            ground { O: (0, 0) }
            link crank { O, A: arm }
            link bar   { S, A: arm, P: 2 * arm }
            slide guide: S on ground along O at 0 deg;
            input theta = angle(crank);
            output height = y(P);
            output away = distance(O, S);
            assemble { theta: 30 deg, S: (100 mm, 0) }
        }
    }
    let height =
        straight::cycle().extremes(|q: f64| Ok(straight::velocity(q, 1.0)?.height)).unwrap();
    assert_close(&[height.min.value, height.max.value], &[-0.12, 0.12], 1e-9);
    assert_near(height.max.input, PI / 2.0, 1e-6);
    let away = straight::cycle().extremes(|q: f64| Ok(straight::velocity(q, 1.0)?.away)).unwrap();
    assert_close(&[away.min.value, away.max.value], &[0.0, 0.12], 1e-7);
    let single = straight::cycle().extremes(|q: f32| Ok(straight::velocity(q, 1.0)?.height));
    assert_near(single.unwrap().stroke().into(), 0.24, 2.4e-5);
}
