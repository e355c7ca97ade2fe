//! Turns the cases into tables, and gives the linker the board's memory map.

use serde_json::Value;
use std::{env, fs, path::Path};

const CASES: &str = "../../tests/cases";
/// Seconds in a step, as in the calls.
const DT: f64 = 1e-3;

fn numbers(value: &Value) -> Vec<f32> {
    match value {
        Value::Null => Vec::new(),
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        _ => vec![value.as_f64().expect("a number") as f32],
    }
}

/// The first `N` numbers, with zeros for any that a case lacks.
fn padded<const N: usize>(numbers: Vec<f32>) -> [f32; N] {
    std::array::from_fn(|at| numbers.get(at).copied().unwrap_or_default())
}

/// A sample is either an instant, or a motion up to its first expected state.
fn row(sample: &Value, names: &[&str]) -> String {
    let (expect, end) = (&sample["expect"], &sample["expect"][0]);
    let inputs =
        |value: &Value| padded::<2>(names.iter().flat_map(|name| numbers(&value[name])).collect());
    let outputs = |key: &str| {
        let output = |name: &str| numbers(&expect["outputs"][name][key]);
        padded::<2>([output("leg_length"), output("leg_angle")].concat())
    };
    format!(
        "Sample {{ q: {:?}, outputs: {:?}, jacobian: {:?}, efforts: {:?}, foot: {:?}, end: {:?}, a: {:?}, b: {:?}, steps: {} }},\n",
        ["at", "speed", "accel"].map(|key| inputs(&sample[key])),
        ["value", "velocity", "acceleration"].map(outputs),
        padded::<4>(numbers(&expect["jacobian"])),
        inputs(sample.get("effort").unwrap_or(&expect["efforts"])),
        padded::<2>(numbers(&sample["load"]["foot"])),
        ["at", "speed"].map(|key| inputs(&end[key])),
        padded::<16>(numbers(&expect["A"])),
        padded::<8>(numbers(&expect["B"])),
        end["time"].as_f64().map_or(0.0, |time| (time / DT).round()),
    )
}

fn table(name: &str, case: &str, inputs: &[&str]) -> String {
    let path = format!("{CASES}/{case}.json");
    println!("cargo::rerun-if-changed={path}");
    let rows: String = match serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap() {
        Value::Array(samples) => samples.iter().map(|sample| row(sample, inputs)).collect(),
        motion => row(&motion, inputs),
    };
    format!("pub const {name}: &[Sample] = &[\n{rows}];\n")
}

fn main() {
    println!("cargo::rerun-if-changed=memory.ld");
    let folder = env::var("CARGO_MANIFEST_DIR").unwrap();
    println!("cargo::rustc-link-arg-bins=-T{folder}/memory.ld");

    let (crank, thighs) = (&["theta"], &["rear", "front"]);
    let tables = [
        table("LEG", "control/five_bar_leg", thighs),
        table("FOUR_BAR", "dynamics/falling_four_bar", crank),
        table("FOUR_BAR_MOTION", "dynamics/falling_four_bar.motion", crank),
        table("SPRUNG_LEG", "dynamics/sprung_leg", thighs),
        table("SPRUNG_LEG_MOTION", "dynamics/sprung_leg.motion", thighs),
    ];
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("samples.rs"), tables.concat())
        .unwrap();
}
