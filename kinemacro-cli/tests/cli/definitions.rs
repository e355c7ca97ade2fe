//! Sketches and formulas in the commands, and `kinemacro new`.

use std::f64::consts::TAU;

use crate::run::{Scratch, assert_near, assert_says, entries, kinemacro};
use crate::synth::recovery::{direction, meet, step};

const SKETCHED: &str = "
    param pivot = 100 mm; param height = 70 mm;
    sketch { A: (0, 0), B: (18 mm, 24 mm), C: (95 mm, height), D: (pivot, 0) }
    ground { A, D } link crank { A, B } link coupler { B, C } link rocker { D, C }
    input theta = angle(crank);
    output leverage = ratio(angle(rocker), theta);
    output moment = x(C) * sin(angle(rocker));";

/// Its two outputs, from the geometry of triangles.
fn sketched(pivot: f64, height: f64, theta: f64) -> [f64; 2] {
    let (coupler, rocker) = (0.077_f64.hypot(height - 0.024), (0.095 - pivot).hypot(height));
    let pin = |theta| meet(step([0.0; 2], 0.03, theta), coupler, [pivot, 0.0], rocker, 1.0);
    let angle = |theta| direction([pivot, 0.0], pin(theta));
    [(angle(theta + 1e-5) - angle(theta - 1e-5)) / 2e-5, pin(theta)[0] * angle(theta).sin()]
}

#[test]
fn a_sketched_pivot_can_be_moved() {
    let run = Scratch::with("it.mech", SKETCHED);
    let pose = run.kinemacro("solve it.mech --set pivot=110mm --at 2 --json").json();
    for (name, expected) in ["leverage", "moment"].into_iter().zip(sketched(0.11, 0.07, 2.0)) {
        assert_near(pose["outputs"][name]["value"].as_f64().expect("a value"), expected, 1e-9);
    }
    run.kinemacro("solve it.mech --set height=-70mm").fails(2, &["`C` must stay on its side"]);
}

#[test]
fn a_sketched_wheel_starts_as_it_is_drawn() {
    let scratch = Scratch::with(
        "it.mech",
        "sketch { G: (0, 0), C: (150 mm, 30 mm), P: (150 mm, 50 mm) }
        ground { G } link wheel { C, P }
        roll r: wheel(C, 30 mm) on ground along G at 0 deg;
        input theta = angle(wheel);
        output arm = ratio(x(C), theta);
        limit arm within -31 mm/rad..0;",
    );
    for (angle, x) in [(90, 0.15), (0, 0.17 + 0.03 * TAU / 4.0)] {
        let pose = scratch.kinemacro(&format!("solve it.mech --at {angle}deg --json")).json();
        assert_near(pose["points"]["P"]["position"][0].as_f64().expect("a place"), x, 1e-12);
    }
}

#[test]
fn a_sketch_is_fitted_to_a_leverage_curve() {
    let scratch = Scratch::with("it.mech", SKETCHED);
    let row = |at| {
        let theta = TAU * f64::from(at) / 12.0;
        format!("{theta},{}\n", sketched(0.104, 0.075, theta)[0])
    };
    scratch.write(
        "curve.csv",
        format!("theta [rad],leverage\n{}", String::from_iter((0..12).map(row))),
    );
    scratch.kinemacro("synth fit it.mech --target curve.csv -o fitted.mech").success();
    let pose = scratch.kinemacro("solve fitted.mech --at 0.7 --json").json();
    let moment = pose["outputs"]["moment"]["value"].as_f64().expect("a value");
    assert_near(moment, sketched(0.104, 0.075, 0.7)[1], 1e-7);
}

#[test]
fn formulas_have_sensitivities_to_a_sketch() {
    let run =
        Scratch::with("it.mech", SKETCHED).kinemacro("tolerance it.mech --at 2 --steps 1 --json");
    let (found, [low, high]) = (run.json(), [0.09999, 0.10001].map(|it| sketched(it, 0.07, 2.0)));
    for (at, name) in ["leverage", "moment"].into_iter().enumerate() {
        let slope = found["outputs"][name]["sensitivities"]["pivot"].as_f64().expect("a slope");
        assert_near(slope, (high[at] - low[at]) / 2e-5, 1e-5);
    }
}

#[test]
fn a_formula_can_be_required() {
    let samples = (0..3600).map(|at| sketched(0.1, 0.07, TAU * f64::from(at) / 3600.0)[0]);
    let most = samples.fold(0.0, f64::max);
    let check = |bound: f64| {
        let text = SKETCHED.replace("(crank);", "(crank) over 0 deg..360 deg;");
        let text = format!("{text} require 2 * leverage within -9..{};", 2.0 * bound);
        Scratch::with("it.mech", text).kinemacro("check it.mech")
    };
    check(most + 1e-3).success();
    check(most - 1e-3).fails(1, &["`2 * leverage` rises to"]);
}

#[test]
fn check_lists_strokes_and_gives_no_swing_across_a_pole() {
    let scratch = Scratch::with(
        "it.mech",
        "ground { O: (0, 0) } link crank { O, A: 50 mm }
        input theta = angle(crank);
        output wave = 10 mm * sin(2 * theta);
        output pole = 1 mm / (y(A) - 13 mm);
        assemble { theta: 40 deg }",
    );
    let phrases = ["wave 1 of 4 10 mm 45 -10 mm 135 -20 mm 25", "pole not found: it jumps"];
    assert_says(&scratch.kinemacro("check it.mech").success(), &phrases);
    scratch.kinemacro("solve it.mech --at 'asin(13 / 50)'").fails(1, &["`pole` has no value"]);
    let rows = scratch.kinemacro("sweep it.mech --over 'asin(13 / 50)..1' --steps 1 --only pole,A");
    assert_says(&rows.success(), &["no_value,,,,0.04828"]);
}

#[test]
fn new_writes_each_file_of_the_gallery_and_replaces_none() {
    let (scratch, list) = (Scratch::new(), kinemacro("new").success());
    for path in entries("examples/gallery")
        .iter()
        .filter(|it| it.extension().is_some_and(|it| it == "mech"))
    {
        let kind = path.file_stem().expect("a name").to_string_lossy().replace('_', "-");
        assert_says(&list, &[&kind]);
        scratch.kinemacro(&format!("new {kind}")).success();
        assert_eq!(
            scratch.read(&format!("{kind}.mech")).as_bytes(),
            std::fs::read(path).expect("a file")
        );
    }
    scratch.write("mine.mech", "// mine");
    scratch.kinemacro("new four-bar -o mine.mech").fails(2, &["exists already"]);
    assert_eq!(scratch.read("mine.mech"), "// mine");
    scratch.kinemacro("new for-bar").fails(2, &["did you mean `four-bar`?"]);
}
