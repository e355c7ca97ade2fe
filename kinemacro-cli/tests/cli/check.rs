//! The figures that `check` prints.

use crate::run::{LEG, SHAPER, SHORT_ROD, Scratch, assert_says, kinemacro};

fn check(arguments: &str) -> String {
    kinemacro(&format!("check {arguments}")).success()
}

#[test]
fn a_shaper_with_a_crank_of_half_the_frame_returns_twice_as_fast() {
    // The lever touches the crank's circle at asin(1/2) from the vertical.
    let lever = "angle(lever) 60 deg 330 120 deg 210 60 deg 2";
    assert_says(&check(SHAPER), &[lever, "330 600 mm 2", "repeats every 360 deg", "(RPR)"]);
}

#[test]
fn four_bars_have_their_class_swing_and_transmission_angle() {
    let swing = check("tests/cases/textbook/four_bar_swing.mech");
    assert_says(&swing, &["change-point", "185.732 deg", "change points at 180 deg"]);
    let rocker = check("tests/cases/dyads/crank_rocker.mech");
    assert_says(&rocker, &["Grashof crank-rocker", "26.384", "86.416"]);
}

#[test]
fn a_limited_input_has_its_limits() {
    let text = Scratch::with("a.mech", SHORT_ROD).kinemacro("check a.mech").success();
    assert_says(&text, &["runs from -30 deg (the limit of `B`) to 30 deg"]);
}

#[test]
fn redundancy_proofs_and_inverses_are_told() {
    let rod = check("tests/cases/hard/coupling_rod.mech");
    assert_says(&rod, &["2 × 6 − 0 = 0", "1 redundant constraint"]);
    assert_says(&check("tests/cases/control/engine_loaded.mech"), &["Proved", "360 deg"]);
    let leg = check(&format!("{LEG} --set thigh=14cm"));
    assert_says(&leg, &["2 degrees of freedom", "thigh 140 mm 150 mm", "`ik` is driven by"]);
}

#[test]
fn an_assembly_far_from_its_hint_draws_a_warning() {
    let with_hint = |hint: &str| {
        let text = format!(
            "ground {{ O }} link arm {{ O, T: 1 m }} input theta = angle(arm);
            assemble {{ theta: 90 deg, T: {hint} }}"
        );
        Scratch::with("a.mech", text).kinemacro("check a.mech").stderr
    };
    assert_says(&with_hint("(0, -1 m)"), &["warning", "`T` is 2000 mm from its hint"]);
    assert_eq!(with_hint("(0.3 m, 0.7 m)"), "");
}

#[test]
fn change_points_are_given_within_one_period_from_zero() {
    // The bar and the crank are in line across the guide after a quarter turn of the wheel.
    let cart = check("tests/mechanisms/change_points/carted_slider.mech");
    assert_says(&cart, &["at 157.08 mm, 471.239 mm, and again every 628.319 mm"]);
}
