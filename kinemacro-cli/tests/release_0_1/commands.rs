//! Runs the scripts in `commands/`, each in one folder and in order.
//!
//! A line that starts with `$ kinemacro` is a command. The lines under it describe its result,
//! which is the file of `-o` if there is one and otherwise the standard output.
//!
//! | Line | Demands |
//! |---|---|
//! | `exit N` | This exit status, instead of 0 |
//! | `has TEXT` | This text in the result |
//! | `key PATH TYPE` | A JSON value of this type. `/a\|b/c` stands for `/a/c` and `/b/c`. |
//! | `value PATH VALUE` | This JSON value |
//! | `heading TEXT` | Exactly this first line |
//! | `rows N` | This many rows under the heading |
//! | `row N CELLS` | These first cells in a row, counted from 1. `*` is any cell. |
//!
//! A number with decimals must be right to one unit in its last place, and any other to 1e-9.

use std::fs;

use serde_json::Value;

use crate::Scratch;

fn agrees(actual: &str, wanted: &str) -> bool {
    let decimals = wanted.split_once('.').map_or(9, |(_, decimals)| decimals.len());
    match (actual.parse::<f64>(), wanted.parse::<f64>()) {
        (Ok(actual), Ok(wanted)) => (actual - wanted).abs() <= 0.1_f64.powi(decimals as i32),
        _ => actual == wanted || wanted == "*",
    }
}

fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "bool",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

/// Whether each value that `path` leads to is there and passes `test`. A number is an index.
fn all_at(value: &Value, path: &[&str], test: &dyn Fn(&Value) -> bool) -> bool {
    let Some((keys, rest)) = path.split_first() else { return test(value) };
    keys.split('|').all(|key| {
        let child = key.parse::<usize>().map_or(value.get(key), |index| value.get(index));
        child.is_some_and(|child| all_at(child, rest, test))
    })
}

fn holds(demand: &str, result: &str, json: &Value) -> bool {
    let (verb, rest) = demand.split_once(' ').unwrap();
    let (place, wanted) = rest.rsplit_once(' ').unwrap_or_default();
    let path: Vec<&str> = place.split('/').skip(1).collect();
    match verb {
        "has" => result.contains(rest),
        "key" => all_at(json, &path, &|it| type_of(it) == wanted),
        "value" => all_at(json, &path, &|it| agrees(it.to_string().trim_matches('"'), wanted)),
        "heading" => result.lines().next() == Some(rest),
        "rows" => result.lines().count() == rest.parse::<usize>().unwrap() + 1,
        "row" => result.lines().nth(place.parse().unwrap()).is_some_and(|row| {
            let mut cells = row.split(',');
            wanted.split(',').all(|wanted| cells.next().is_some_and(|it| agrees(it, wanted)))
        }),
        _ => panic!("`{demand}` is not a demand"),
    }
}

fn run(name: &str, script: &str) {
    let (scratch, mut faults) = (Scratch::new(name), Vec::new());
    for entry in script.split("\n$ kinemacro ").skip(1) {
        let mut lines = entry.lines().filter(|it| !it.is_empty() && !it.starts_with('#'));
        let arguments = lines.next().unwrap();
        let (exits, demands): (Vec<_>, Vec<_>) = lines.partition(|it| it.starts_with("exit "));
        let status = exits.first().map_or(0, |line| line["exit ".len()..].parse().unwrap());
        let output = scratch.kinemacro(arguments);
        let errors = String::from_utf8_lossy(&output.stderr);
        let file = arguments.split(' ').skip_while(|&word| word != "-o").nth(1);
        let result = match file {
            Some(file) => fs::read_to_string(scratch.0.join(file)).unwrap_or_default(),
            None => String::from_utf8_lossy(&output.stdout).into_owned(),
        };
        let said = if status == 0 { result.as_str() } else { &errors };
        if output.status.code() != Some(status) || said.is_empty() {
            faults.push(format!("kinemacro {arguments}\n  {}: {errors}", output.status));
            continue;
        }
        let json = serde_json::from_str(&result).unwrap_or_default();
        let unmet = demands.iter().filter(|demand| !holds(demand, &result, &json));
        faults.extend(unmet.map(|demand| format!("kinemacro {arguments}\n  fails: {demand}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! scripts {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            run(stringify!($name), include_str!(concat!("commands/", stringify!($name), ".txt")));
        }
    )*};
}

scripts!(cli language report synthesis tutorial);
