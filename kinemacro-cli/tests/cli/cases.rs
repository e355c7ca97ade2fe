//! `solve --json` against every case.

use std::fs;
use std::path::Path;
use std::process::Command;

use kinemacro_reference::{Definition, Order};
use serde_json::Value;

use crate::json::{close, motion_from_json, numbers};
use crate::run::{Run, command, entries, repository};

const TOLERANCE: f64 = 1e-10;

pub fn samples(definition: &Path) -> Vec<Value> {
    let text = fs::read_to_string(repository().join(definition).with_extension("json"));
    serde_json::from_str(&text.expect("samples")).expect("a list")
}

/// Adds the flags for the state and loads of `sample`, and for its `cause`: `accel` or `effort`.
pub fn with_values<'a>(command: &'a mut Command, sample: &Value, cause: &str) -> &'a mut Command {
    for flag in ["at", "speed", cause, "load"] {
        for (name, value) in sample[flag].as_object().into_iter().flatten() {
            let parts: Vec<_> = numbers(value).iter().map(|it| format!("{it:?}")).collect();
            command.args([format!("--{flag}"), format!("{name}={}", parts.join(","))]);
        }
    }
    command
}

fn solve(definition: &Path, sample: &Value) -> Value {
    let mut command = command(repository(), "solve --json");
    command.args(sample["expect"].get("A").map(|_| "--linearize"));
    Run::of(with_values(&mut command, sample, "accel").arg(definition)).json()
}

/// Every key, list length and text of `expected` must be in `actual`, which may have more keys.
fn same_shape(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Object(_), Value::Object(fields)) => {
            fields.iter().all(|(key, value)| same_shape(&actual[key], value))
        }
        (Value::Array(found), Value::Array(items)) => {
            found.len() == items.len() && found.iter().zip(items).all(|(a, b)| same_shape(a, b))
        }
        _ => actual.is_number() && expected.is_number() || actual == expected,
    }
}

/// The command gives a centre for every pair. A sample leaves out those of links at relative rest.
fn keep_expected_centres(actual: &mut Value, expected: &Value) {
    let moving = actual["links"].as_object().expect("links").len();
    let centres = actual["centres"].as_array_mut().expect("centres");
    assert_eq!(centres.len(), moving * (moving + 1) / 2);
    let wanted = expected["centres"].as_array().into_iter().flatten();
    centres.retain(|centre| wanted.clone().any(|it| it["links"] == centre["links"]));
}

fn compare(definition: &Definition, actual: &Value, expected: &Value) -> Result<(), String> {
    if !same_shape(actual, expected) {
        return Err(format!("{actual} lacks something of {expected}"));
    }
    let [found, wanted] = [actual, expected].map(motion_from_json);
    definition.compare(&found, &wanted, Order::Acceleration, TOLERANCE)?;
    for key in ["jacobian", "efforts", "rubbing", "A", "B"] {
        if let Some(wanted) = expected.get(key) {
            close(&numbers(&actual[key]), &numbers(wanted), TOLERANCE)?;
        }
    }
    let Some(centres) = expected["centres"].as_array() else {
        return Ok(());
    };
    let found = actual["centres"].as_array().expect("a list");
    let positions =
        |all: &[Value]| Vec::from_iter(all.iter().flat_map(|it| numbers(&it["position"])));
    close(&positions(found), &positions(centres), TOLERANCE)?;
    for (found, wanted) in found.iter().zip(centres) {
        let [found, wanted] = [found, wanted].map(|centre| numbers(&centre["direction"]));
        let reversed: Vec<_> = found.iter().map(|part| -part).collect();
        close(&found, &wanted, TOLERANCE).or_else(|_| close(&reversed, &wanted, TOLERANCE))?;
    }
    Ok(())
}

#[test]
fn json_matches_every_sample() {
    let folders = entries("tests/cases").into_iter().filter(|path| path.is_dir());
    let mut paths: Vec<_> = folders.flat_map(entries).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "mech"));
    assert!(paths.len() >= 34);
    let mut faults = Vec::new();
    for path in paths {
        let definition = Definition::read(&fs::read_to_string(&path).expect("a definition"));
        for sample in samples(&path) {
            let mut actual = solve(&path, &sample);
            keep_expected_centres(&mut actual, &sample["expect"]);
            let verdict = compare(&definition, &actual, &sample["expect"]);
            faults.extend(
                verdict.err().map(|fault| format!("{path:?} at {}: {fault}", sample["at"])),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
