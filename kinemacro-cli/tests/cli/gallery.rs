//! The gallery's definitions compile, and do what their comments say.

use serde_json::Value;

use crate::run::{assert_near, assert_says, entries, kinemacro};

fn solve(name: &str, flags: &str) -> Value {
    kinemacro(&format!("solve examples/gallery/{name}.mech {flags} --json")).json()
}

fn assert_at(pose: &Value, point: &str, expected: [f64; 2], tolerance: f64) {
    for (axis, expected) in expected.into_iter().enumerate() {
        let actual = pose["points"][point]["position"][axis].as_f64().expect("a position");
        assert_near(actual, expected, tolerance);
    }
}

#[test]
fn every_definition_passes_its_check() {
    let files = entries("examples/gallery")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|it| it == "mech"));
    let names: Vec<_> =
        files.filter_map(|path| Some(path.file_name()?.to_str()?.to_owned())).collect();
    assert!(!names.is_empty());
    for name in names {
        assert_says(
            &kinemacro(&format!("check examples/gallery/{name}")).success(),
            &["no errors"],
        );
    }
}

#[test]
fn whitworth_reverses_a_third_of_a_turn_apart() {
    // The slotted link lies along the ram's line when sin θ = 50 / 100.
    assert_at(&solve("whitworth", "--at 30deg"), "S", [0.175, 0.0], 1e-12);
    assert_at(&solve("whitworth", "--at 150deg"), "S", [0.325, 0.0], 1e-12);
}

#[test]
fn klann_has_a_level_stride_of_one() {
    assert_at(&solve("klann", "--at 180deg"), "F", [0.0, 0.0], 1e-9);
    // The dimensions have three decimals.
    assert_at(&solve("klann", "--at 0deg"), "F", [1.0, 0.0], 5e-3);
}

#[test]
fn hoecken_has_three_points_exactly_in_line() {
    for (angle, x) in [(90, 0.08), (180, 0.04), (270, 0.0)] {
        assert_at(&solve("hoecken", &format!("--at {angle}deg")), "P", [x, 0.08], 1e-12);
    }
}

#[test]
fn watt_translates_in_its_middle_pose() {
    let velocity = &solve("watt", "--speed 1")["points"]["P"]["velocity"];
    assert_near(velocity[0].as_f64().expect("a number"), 0.0, 1e-12);
    assert_near(velocity[1].as_f64().expect("a number"), 0.4, 1e-12);
}

#[test]
fn the_wheel_rises_further_than_the_shock_shortens() {
    let pose = solve("bicycle_suspension", "");
    let leverage = pose["outputs"]["leverage"]["value"].as_f64().expect("a ratio");
    assert!((2.0..3.5).contains(&leverage), "{leverage}");
    assert_near(pose["jacobian"][0][0].as_f64().expect("a slope"), -leverage, 1e-12);
}
