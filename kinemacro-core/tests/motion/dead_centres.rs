//! Families in which a gap shrinks to a change point, and then opens into a tight bend.

use std::f64::consts::{PI, TAU};

use crate::{assert_locks, assert_repeats, range};

/// As fractions of a link's length.
const GAPS: [f64; 8] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9];
/// Assembled angles, so that strides fall differently about the gap.
const STARTS: [f64; 3] = [0.9, 1.37, 2.21];

/// Stretched flat at θ = π if `gap` is zero.
fn four_bar(gap: f64, start: f64) -> String {
    format!(
        "ground {{ A: (0, 0), D: (1, 0) }}
        link crank {{ A, B: 0.4 }} link coupler {{ B, C: 0.9 - {gap:e} }} link rocker {{ D, C: 0.5 }}
        input theta = angle(crank);
        assemble {{ theta: {start} rad, C: (0.8, 0.5) }}"
    )
}

#[test]
fn a_dyad_stops_at_a_gap_and_follows_a_bend() {
    for start in STARTS {
        for gap in GAPS {
            let limit = ((1.16 - (1.4 - gap).powi(2)) / 0.8).acos();
            assert_locks(&four_bar(gap, start), [-limit, limit], 1e-9);
            assert_repeats(&four_bar(-gap, start), TAU, 0);
        }
        assert_repeats(&four_bar(0.0, start), 2.0 * TAU, 2);
    }
}

#[test]
fn a_period_is_found_from_right_beside_a_change_point() {
    for offset in [-1e-3, -1e-4, 1e-4, 1e-3] {
        assert_repeats(&four_bar(0.0, PI + offset), 2.0 * TAU, 2);
    }
}

#[test]
fn a_second_loop_stops_at_a_gap_and_follows_a_bend() {
    // The piston is furthest from G, at 1.8, when θ = 0.
    let engine = |gap: f64, start: f64| {
        format!(
            "ground {{ O: (0, 0), G: (-0.5, 0) }}
            link crank {{ O, A: 0.3 }} link rod {{ A, B: 1 }} link piston {{ B }}
            link upper {{ B, E: 1 - {gap:e} }} link lower {{ G, E: 0.8 }}
            slide stroke: piston on ground along O at 0 deg;
            input theta = angle(crank);
            assemble {{ theta: {start} rad, B: (1, 0), E: (0.2, 0.5) }}"
        )
    };
    for start in STARTS {
        for gap in GAPS {
            let x = 1.3 - gap;
            let limit = ((x * x + 0.09 - 1.0) / (0.6 * x)).acos();
            assert_locks(&engine(gap, start), [limit, TAU - limit], 1e-9);
            assert_repeats(&engine(-gap, start), TAU, 0);
        }
        assert_repeats(&engine(0.0, start), 2.0 * TAU, 2);
    }
}

/// A point at ρ on a rolling wheel of radius 1 has x = φ − ρ sin φ. If ρ > 1, it turns back twice
/// within a short way, where cos φ = 1 / ρ.
#[test]
fn a_group_stops_at_two_dead_centres_that_nearly_cancel() {
    let trochoid = |rho: f64, phi: f64| {
        format!(
            "ground {{ O }} link wheel {{ C, P: (0, -{rho}) }}
            roll r: wheel(C, 1) on ground along O at 0 deg;
            input q = x(P);
            assemble {{ q: {}, C: ({phi}, 1), wheel: -{phi} rad }}",
            phi - rho * phi.sin()
        )
    };
    for start in STARTS {
        for gap in &GAPS[..5] {
            let (rho, phi) = (1.0 + gap, (1.0 + gap).recip().acos());
            let limit = phi - rho * phi.sin();
            assert_locks(&trochoid(rho, start), [limit, TAU - limit], 1e-8);
            assert_repeats(&trochoid(1.0 - gap, start), TAU, 0);
        }
    }
}

/// A rod of length L from a pin 3 below a wheel's centre to its rim, with the wheel on a cart:
/// q = ±√(L² − (3 + cos φ)²) − φ / 2 − sin φ. The two branches cross if L = 4.
#[test]
fn a_group_stops_at_a_gap_and_follows_a_bend() {
    let travel = |length: f64, phi: f64| {
        (length * length - (3.0 + phi.cos()).powi(2)).sqrt() - 0.5 * phi - phi.sin()
    };
    let cart = |length: f64, phi: f64| {
        let q = travel(length, phi);
        format!(
            "ground {{ O: (0, 0), D: (0, -2.5) }}
            link cart {{ G }} link wheel {{ C, P: (0, 1) }} link rod {{ D, P: {length} }}
            slide s: cart on ground along O at 0 deg;
            roll r: wheel(C, 0.5) on cart along G at 0 deg;
            input q = travel(s);
            assemble {{ q: {q}, wheel: -{phi} rad, C: ({}, 0.5) }}",
            q + 0.5 * phi
        )
    };
    for start in [0.3, 0.47, 0.71] {
        for gap in GAPS {
            let [mut low, mut high] = [0.0, start];
            for _ in 0..200 {
                let third = (high - low) / 3.0;
                if travel(4.0 + gap, low + third) < travel(4.0 + gap, high - third) {
                    high -= third;
                } else {
                    low += third;
                }
            }
            let (stopped, limit) = (range(&cart(4.0 + gap, start)), travel(4.0 + gap, low));
            let is_right = stopped.limits[0].as_ref().is_some_and(|it| (it.0 - limit).abs() < 1e-8);
            assert!(is_right, "{gap}, {start}: {stopped:?}, not {limit}");

            let bent = range(&cart(4.0 - gap, start));
            let passes = bent.limits[0].as_ref().is_none_or(|it| it.0 < -1.0);
            assert!(passes && bent.change_points.is_empty(), "{gap}, {start}: {bent:?}");
        }
        let crossed = range(&cart(4.0, start));
        assert!(crossed.change_points.iter().any(|at| at.abs() < 1e-7), "{start}: {crossed:?}");
    }
}

#[test]
fn a_slider_that_runs_off_to_infinity_ends_where_its_guides_are_parallel() {
    let tangent = "ground { O: (0, 0), G: (0, 1) } link arm { O } link block { P }
        slide rail: block on ground along G at 0 deg;
        slide slot: P on arm along O at 0 deg;
        input theta = angle(arm);
        assemble { theta: 1 rad }";
    // Guides count as parallel within 1e-5 rad.
    assert_locks(tangent, [1e-5, PI - 1e-5], 1e-9);
}
