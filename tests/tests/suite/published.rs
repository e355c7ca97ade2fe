//! Answers that books and other programs give for the first sample of some cases.

use crate::generated::{self, Subject};
use kinemacro_tests::{Case, Motion, Order, Precision, Quantity};

const V: Quantity = Quantity::Point(Order::Velocity);
const A: Quantity = Quantity::Point(Order::Acceleration);
const OMEGA: Quantity = Quantity::Angle(Order::Velocity);
const ALPHA: Quantity = Quantity::Angle(Order::Acceleration);

/// What measuring a velocity or acceleration diagram is good for.
const DRAWN: f64 = 0.03;

/// Case, name, quantity, printed magnitude, and the error allowed as a part of it.
#[allow(clippy::approx_constant, reason = "6.28 is as printed")]
const TEXTBOOK: &[(&str, &str, Quantity, f64, f64)] = &[
    ("four_bar_offsets", "C", V, 0.4, DRAWN),
    ("four_bar_offsets", "E", V, 0.41, DRAWN),
    ("four_bar_offsets", "rocker", OMEGA, 7.14, DRAWN),
    ("slider_crank_extended", "B", V, 9.7, DRAWN),
    ("four_bar_centres", "coupler", OMEGA, 6.28, DRAWN),
    ("slider_crank_centres", "A", V, 0.82, DRAWN),
    ("four_bar_coupler_point", "coupler", OMEGA, 0.643, DRAWN),
    ("four_bar_coupler_point", "C", V, 1.003, DRAWN),
    ("four_bar_coupler_point", "E", V, 1.32, DRAWN),
    ("engine_midpoint", "C", V, 4.0, DRAWN),
    ("engine_midpoint", "D", V, 4.1, DRAWN),
    ("engine_midpoint", "D", A, 117.0, DRAWN),
    ("engine_midpoint", "rod", ALPHA, 171.67, DRAWN),
    ("engine_accelerating", "G", V, 6.8, DRAWN),
    ("engine_accelerating", "G", A, 415.0, DRAWN),
    ("engine_accelerating", "rod", OMEGA, 13.3, DRAWN),
    ("engine_accelerating", "rod", ALPHA, 1833.0, DRAWN),
    ("four_bar_swing", "rocker", OMEGA, 8.06, DRAWN),
    ("drag_link", "C", V, 1.24, DRAWN),
    ("steam_engine", "C", V, 2.425, DRAWN),
    ("steam_engine", "D", V, 2.35, DRAWN),
    // These were drawn less well: they are known to be 6%, 3.1% and 4% low.
    ("four_bar_swing", "coupler", OMEGA, 1.05, 0.07),
    ("drag_link", "E", A, 10.75, 0.035),
    ("steam_engine", "C", A, 19.0, 0.045),
];

/// Case, name, quantity, value, and the place of its last digit.
const COMPUTED: &[(&str, &str, Quantity, [f64; 2], f64)] = &[
    // Marghitu and Dupac, Advanced Dynamics, the program for example 5.5.
    ("slotted_six_bar", "lever", OMEGA, [-51.934, 0.0], 1e-3),
    ("slotted_six_bar", "lever", ALPHA, [7157.347, 0.0], 1e-3),
    ("slotted_six_bar", "rod", OMEGA, [25.176, 0.0], 1e-3),
    ("slotted_six_bar", "rod", ALPHA, [882.339, 0.0], 1e-3),
    ("slotted_six_bar", "slot", Quantity::Coriolis, [-215.270, -667.364], 1e-3),
    // The verification data of PMKS+, Watt I.
    ("watt_loaded", "bcd", OMEGA, [-1.70332364, 0.0], 1e-8),
    ("watt_loaded", "bcd", ALPHA, [-8.93459305, 0.0], 1e-8),
];

fn first_sample(case: &str) -> Motion {
    let drive = &Case::named(case).samples[0].drive;
    Subject::named(case).solve(Precision::F64, Order::Acceleration, drive).unwrap()
}

fn magnitude(motion: &Motion, name: &str, quantity: Quantity) -> f64 {
    let [x, y] = motion.get(name, quantity);
    x.hypot(y)
}

#[test]
fn textbook_answers() {
    crate::check_each(TEXTBOOK, |&(case, name, quantity, printed, error)| {
        let actual = magnitude(&first_sample(case), name, quantity);
        kinemacro_tests::close(&[actual], &[printed], error)
            .map_err(|what| format!("{name} of {case}: {what}"))
    });
}

#[test]
fn computed_answers() {
    for &(case, name, quantity, published, last_digit) in COMPUTED {
        let actual = first_sample(case).get(name, quantity);
        let agrees = |axis: usize| (actual[axis] - published[axis]).abs() <= last_digit / 2.0;
        assert!(agrees(0) && agrees(1), "{name} of {case}: {actual:?} is not {published:?}");
    }
}

#[test]
fn exact_values_of_the_poorly_drawn_answers() {
    let exact = [
        ("four_bar_swing", "coupler", OMEGA, 1.1185, 1e-4),
        ("drag_link", "coupler", ALPHA, 11.58, 1e-2),
        ("drag_link", "follower", ALPHA, 15.28, 1e-2),
    ];
    for (case, name, quantity, exact, last_digit) in exact {
        let actual = magnitude(&first_sample(case), name, quantity);
        assert!((actual - exact).abs() <= last_digit / 2.0, "{name} of {case}: {actual}");
    }
}

#[test]
fn distances_from_the_couplers_instant_centre() {
    let printed = [
        ("four_bar_centres", "B", 0.5),
        ("four_bar_coupler_point", "B", 2.44),
        ("four_bar_coupler_point", "C", 1.56),
        ("four_bar_coupler_point", "E", 2.06),
    ];
    for (case, point, distance) in printed {
        let motion = first_sample(case);
        let radius = magnitude(&motion, point, V) / magnitude(&motion, "coupler", OMEGA);
        crate::assert_close(&[radius], &[distance], DRAWN);
    }
}

#[test]
fn the_rocker_swings_through_186_degrees_in_two_turns() {
    // The swing is symmetrical about 180°, where the angle wraps.
    let angles = (0..7200).map(|step| {
        let state = generated::four_bar_swing::position((f64::from(step) / 10.0).to_radians());
        state.unwrap().rocker.angle().to_degrees().rem_euclid(360.0)
    });
    let swing = angles.clone().fold(0.0, f64::max) - angles.fold(360.0, f64::min);
    assert!((swing - 185.732).abs() <= 5e-4, "{swing}");
}
