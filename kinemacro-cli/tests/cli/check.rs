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
