//! What `solve` does beyond the cases.

use std::f64::consts::PI;
use std::path::Path;

use crate::cases::samples;
use crate::json::{close, numbers};
use crate::run::{LEG, SHAPER, SHORT_ROD, Scratch, assert_near, assert_says, kinemacro};

#[test]
fn a_speed_may_be_written_in_many_ways() {
    for speed in ["theta=-120rpm", "'theta = -720 deg/s'", "theta=-720deg", "-4*pi", "-120rpm"] {
        let pose = kinemacro(&format!("solve {SHAPER} --json --speed {speed}")).json();
        close(&numbers(&pose["inputs"]), &[0.0, PI / 6.0, -4.0 * PI], 1e-15).unwrap();
    }
}

#[test]
fn the_tables_have_senses_and_components() {
    let text = kinemacro(&format!("solve {SHAPER} --at 90deg --speed -10")).success();
    // With the crank upright the pin runs at 1.5 m/s, 450 mm up the lever.
    let (lever, crank) = ("lever 90 -3.33333 cw", "crank P from O 1.5 0 15 -90 0");
    assert_says(
        &text,
        &[lever, crank, "slot lever block 1.5 0 5 -90", "at infinity, along 90 deg"],
    );
    let text = kinemacro(&format!("solve {SHAPER} --at 0deg --speed 10")).success();
    // The lever lies along (1, 2): it turns at 2 rad/s, and the block slides at 3/√5 m/s.
    assert_says(&text, &["slot 63.435 335.41 1.34164", "5.36656 153.435"]);
}

#[test]
fn reactions_agree_with_a_published_solution() {
    let file = "tests/cases/control/watt_loaded.mech";
    let sample = &samples(Path::new(file))[0];
    let text = std::fs::read_to_string(crate::run::repository().join(file)).unwrap();
    let weightless: Vec<_> = text.lines().filter(|line| !line.starts_with("gravity")).collect();
    let [at, speed] = ["at", "speed"].map(|key| numbers(&sample[key])[0]);
    let call = format!("solve a.mech --json --at {at} --speed {speed} --load work=0.05kN,25N");
    let pose = Scratch::with("a.mech", weightless.join("\n")).kinemacro(&call).json();
    // From the verification data of PMKS+.
    close(&numbers(&pose["efforts"]), &[1474.55499], 1e-8).unwrap();
    let force = numbers(&pose["reactions"]["pins"]["A"]["ab"]);
    close(&force, &[-556.917192, -367.068712], 1e-8).unwrap();
}

#[test]
fn an_inverse_finds_the_inputs_of_each_sample() {
    for sample in samples(Path::new(LEG)) {
        let mut call = format!("solve {LEG} --json --inverse ik");
        for (name, output) in sample["expect"]["outputs"].as_object().unwrap() {
            call +=
                &format!(" --at {name}={} --speed {name}={}", output["value"], output["velocity"]);
        }
        let inputs = &kinemacro(&call).json()["inputs"];
        for name in ["rear", "front"] {
            let found = [&inputs[name]["value"], &inputs[name]["velocity"]].map(numbers);
            let given = [&sample["at"][name], &sample["speed"][name]].map(numbers);
            close(&found.concat(), &given.concat(), 1e-10).unwrap();
        }
    }
}

#[test]
fn a_parameter_can_be_replaced() {
    let call = format!(
        "solve {LEG} --json --set thigh=100mm --set shin=195mm --at rear=-90deg --at front=-90deg"
    );
    // Upright thighs 150 mm apart leave each shin a 5-12-13 triangle.
    let foot = numbers(&kinemacro(&call).json()["points"]["C"]["position"]);
    close(&foot, &[0.0, -0.28], 1e-14).unwrap();
}

#[test]
fn a_dead_centre_has_a_position_but_no_rates() {
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    let run = scratch.kinemacro("solve a.mech --json --at 30deg");
    assert_says(&run.stderr, &["warning", "dead centre"]);
    let stroke = &run.json()["slides"]["stroke"];
    assert_near(stroke["travel"].as_f64().unwrap(), 0.05 * 3f64.sqrt(), 1e-8);
    assert!(stroke["velocity"].is_null());
    assert!(!scratch.kinemacro("solve a.mech --at 30deg").success().contains("NaN"));
    scratch.kinemacro("solve a.mech --at 30deg --speed 1").fails(1, &["dead centre"]);
}
