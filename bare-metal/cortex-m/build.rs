//! Turns the leg's case into a table, and gives the linker the board's memory map.

use serde_json::Value;
use std::{env, fs, path::Path};

const CASE: &str = "../../tests/cases/control/five_bar_leg.json";

fn numbers(value: &Value) -> Vec<f32> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        _ => vec![value.as_f64().expect("a number") as f32],
    }
}

fn row(sample: &Value) -> String {
    let expect = &sample["expect"];
    let inputs = |value: &Value| [numbers(&value["rear"]), numbers(&value["front"])].concat();
    let outputs = |key: &str| {
        let output = |name: &str| numbers(&expect["outputs"][name][key]);
        [output("leg_length"), output("leg_angle")].concat()
    };
    format!(
        "Sample {{ q: {:?}, outputs: {:?}, jacobian: {:?}, efforts: {:?} }},\n",
        ["at", "speed", "accel"].map(|key| inputs(&sample[key])),
        ["value", "velocity", "acceleration"].map(outputs),
        numbers(&expect["jacobian"]),
        inputs(&expect["efforts"]),
    )
}

fn main() {
    println!("cargo::rerun-if-changed={CASE}");
    println!("cargo::rerun-if-changed=memory.ld");
    let folder = env::var("CARGO_MANIFEST_DIR").unwrap();
    println!("cargo::rustc-link-arg-bins=-T{folder}/memory.ld");

    let samples: Vec<Value> = serde_json::from_str(&fs::read_to_string(CASE).unwrap()).unwrap();
    let rows: String = samples.iter().map(row).collect();
    let table = Path::new(&env::var("OUT_DIR").unwrap()).join("samples.rs");
    fs::write(table, format!("&[\n{rows}]")).unwrap();
}
