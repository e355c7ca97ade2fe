//! `report --time` and `draw --time`: the poses must be those of the free motion.

use std::fs;

use serde_json::Value;

use super::Packed;
use crate::run::{SHAPER, Scratch, assert_near, assert_says, kinemacro, repository};
use crate::svg::Drawing;

const CASES: &str = "tests/cases/dynamics";

/// With 2 kg on 200 N/m, x = 0.3 m + 0.1 m × cos(10 t).
const CART: &str = "\
ground { O: (0, 0) }
link cart { P }
slide rail: cart on ground along O at 0 deg;
mass cart: 2 kg at P;
spring coil: travel(rail), stiffness 200 N/m, free 300 mm;
input x = travel(rail);
assemble { x: 400 mm }
";

/// The numbers in the first row of the values that has this name.
fn row(values: &str, name: &str) -> Vec<f64> {
    let rest = values.split(&format!("data-name=\"{name}\"")).nth(1).expect("a row");
    let cells = rest.split("</tr>").next().unwrap_or_default().split("<td>").skip(1);
    cells.filter_map(|cell| cell.split(['<', ' ']).next()?.replace('−', "-").parse().ok()).collect()
}

#[test]
fn the_poses_are_those_of_the_reference_motions() {
    for case in ["falling_four_bar", "rocker_driven", "sprung_leg", "balancer"] {
        let text = fs::read_to_string(repository().join(format!("{CASES}/{case}.motion.json")));
        let motion: Value = serde_json::from_str(&text.expect("a motion")).expect("JSON");
        let expected = motion["expect"].as_array().expect("instants");
        let time = &expected[expected.len() - 1]["time"];
        let mut call =
            format!("report {CASES}/{case}.mech --time {time} --steps {}", 5 * expected.len());
        for flag in ["at", "speed", "effort", "load"] {
            for (name, value) in motion[flag].as_object().into_iter().flatten() {
                call += &format!(" --{flag} {name}={}", value.to_string().replace(['[', ']'], ""));
            }
        }
        let packed = Packed::of(&kinemacro(&call).success());
        packed.assert_legible();
        assert_eq!(packed.frames(), 5 * expected.len() + 1);
        for (values, instant) in packed.panel("values").iter().step_by(5).skip(1).zip(expected) {
            for (name, at) in instant["at"].as_object().expect("inputs") {
                let wanted = [at, &instant["speed"][name]].map(|it| it.as_f64().expect("a number"));
                for (shown, wanted) in
                    row(values, name).into_iter().zip([wanted[0].to_degrees(), wanted[1]])
                {
                    assert_near(shown, wanted, 1e-4 * wanted.abs());
                }
            }
        }
    }
}

#[test]
fn the_drawing_passes_the_dead_centres_of_its_input() {
    let page =
        kinemacro(&format!("report {CASES}/rocker_driven.mech --time 1 --steps 20")).success();
    assert_says(&page, &["It plays in real time."]);
    assert!(!page.contains("id=\"centres\"") && !page.contains("id=\"circle\""));
    let packed = Packed::of(&page);
    assert_eq!(packed.index["inputs"][0]["seconds"], 1.0);
    // A plain call keeps the crank pin on one side of the line from A to C.
    let sides = packed.panel("mechanism").iter().map(|text| {
        let drawing = Drawing::read(text);
        let [a, b, c] = ["A", "B", "C"].map(|name| drawing.find(&["pin"], name).expect("a pin"));
        (c - a).cross(b - a) > 0.0
    });
    let mut sides: Vec<_> = sides.collect();
    sides.dedup();
    assert!(sides.len() > 2);
    let totals: Vec<_> = packed.panel("values").iter().map(|it| row(it, "mechanism")[2]).collect();
    assert!(totals.iter().all(|&total| total == totals[0]));
}

#[test]
fn the_plots_of_an_oscillator_are_its_closed_form() {
    let scratch = Scratch::with("cart.mech", CART);
    let text = scratch.kinemacro("draw cart.mech plots --time 1").success();
    let drawing = Drawing::read(&text);
    type Law = fn(f64) -> f64;
    let laws: [(_, Law, _); 4] = [
        ("x", |phase| 300.0 + 100.0 * phase.cos(), 1.0),
        ("kinetic energy", |phase| phase.sin().powi(2), 0.01),
        ("potential energy", |phase| phase.cos().powi(2), 0.01),
        ("total energy", |_| 1.0, 0.01),
    ];
    for (name, law, tolerance) in laws {
        drawing.plotted(name).iter().for_each(|at| assert_near(at.y, law(10.0 * at.x), tolerance));
    }
    let text = scratch.kinemacro("draw cart.mech --time 1").success();
    let drawing = Drawing::read(&text);
    let (wall, cart) =
        (drawing.marks("spring", Some("coil"))[0][0], drawing.find(&["pin"], "P").expect("a mass"));
    assert_near((cart.x - wall.x) / drawing.scale(), 0.3 + 0.1 * 10f64.cos(), 1e-3);
}

#[test]
fn a_table_against_time_drives_it() {
    let scratch = Scratch::with("cart.mech", CART);
    // The effort grows by 20 N/s, so from the free length x = 0.3 m + 0.1 m × (t − sin(10 t) / 10).
    scratch.write("push.csv", "time,x.effort\n0,0\n1,20\n");
    let page = scratch
        .kinemacro("report cart.mech --at 300mm --time 0.5 --steps 1 --table push.csv")
        .success();
    assert_says(&page, &["push.csv", "1/2 of its real speed"]);
    let shown = row(&Packed::of(&page).panel("values")[1], "x");
    assert_near(shown[0], 350.0 - 10.0 * 5f64.sin(), 0.01);
    assert_near(shown[3], 10.0, 1e-3);
    scratch.kinemacro("report cart.mech --time 2 --table push.csv").fails(2, &["runs only from"]);
}

#[test]
fn a_stop_keeps_the_poses_and_is_told() {
    let scratch = Scratch::with("cart.mech", [CART, "limit x within 250 mm..500 mm;"].concat());
    let run = scratch.kinemacro("report cart.mech --time 1 --steps 10");
    // cos(10 t) = −1/2.
    assert_says(&run.stderr, &["warning", "stops after 0.20944 s", "`limit`"]);
    let page = run.success();
    assert_says(&page, &["The simulation stops after 0.20944 s: x reaches its limit."]);
    let packed = Packed::of(&page);
    packed.assert_legible();
    assert_eq!(
        packed.index["inputs"][0]["readings"],
        serde_json::json!(["0 s", "0.1 s", "0.2 s", "0.20944 s"])
    );

    scratch.write("stiff.mech", [CART, "damper tar: travel(rail), damping 1e12 Ns/m;"].concat());
    let run = scratch.kinemacro("report stiff.mech --time 1 -o stiff.html");
    run.fails(1, &["the simulation stops", "stiff"]);
    let page = scratch.read("stiff.html");
    assert_says(&page, &["the system is stiff"]);
    Packed::of(&page).assert_legible();
}

#[test]
fn flags_that_do_not_go_together_are_refused() {
    let scratch = Scratch::with("cart.mech", CART);
    for (call, words) in [
        ("report cart.mech --effort 1", "add `--time`"),
        ("report cart.mech --time 1 --accel 1", "in place of `--accel`"),
        ("report cart.mech --time 1 --over 0..1", "no `--over`"),
        ("report cart.mech --time 1 --centrodes cart", "no `--centrodes`"),
        ("report cart.mech --time 1 --steps 5000", "5001 poses"),
        ("report cart.mech --time 0", "above zero"),
        ("draw cart.mech plots --time 1 --against x", "no `--against`"),
        ("draw cart.mech centres --time 1", "no instant centres"),
    ] {
        scratch.kinemacro(call).fails(2, &[words]);
    }
    kinemacro(&format!("report {SHAPER} --time 1")).fails(1, &["mass"]);
}
