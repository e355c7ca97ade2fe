//! Numbers out of JSON, and their comparison.

use crate::{Motion, Order, Quantity};
use kinemacro_reference::Reading;
use serde_json::Value;
use std::collections::BTreeMap;

/// The group and key of each quantity in `expect`.
const KEYS: [(&str, &str, Quantity); 13] = {
    use {Order::*, Quantity::*};
    [
        ("points", "position", Point(Position)),
        ("points", "velocity", Point(Velocity)),
        ("points", "acceleration", Point(Acceleration)),
        ("links", "angle", Angle(Position)),
        ("links", "angular_velocity", Angle(Velocity)),
        ("links", "angular_acceleration", Angle(Acceleration)),
        ("slides", "travel", Travel(Position)),
        ("slides", "velocity", Travel(Velocity)),
        ("slides", "acceleration", Travel(Acceleration)),
        ("slides", "coriolis", Coriolis),
        ("outputs", "value", Coordinate(Position)),
        ("outputs", "velocity", Coordinate(Velocity)),
        ("outputs", "acceleration", Coordinate(Acceleration)),
    ]
};

/// The points, links, slides and outputs of an object shaped like a sample's `expect`.
pub fn motion_from_json(expect: &Value) -> Motion {
    let mut readings = Vec::new();
    for (group, key, quantity) in KEYS {
        for (name, fields) in expect[group].as_object().into_iter().flatten() {
            let value = match numbers(&fields[key])[..] {
                [scalar] => [scalar, 0.0],
                [x, y] => [x, y],
                _ => continue,
            };
            readings.push(Reading { name: name.as_str().into(), quantity, value });
        }
    }
    Motion { readings }
}

/// Every number in a value, depth first: a matrix by rows, an object by its sorted keys.
pub fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::Object(fields) => {
            BTreeMap::from_iter(fields).into_values().flat_map(numbers).collect()
        }
        _ => value.as_f64().into_iter().collect(),
    }
}

/// Checks that two lists agree within `tolerance` of the largest expected value.
///
/// # Errors
/// Shows both lists.
pub fn close(actual: &[f64], expected: &[f64], tolerance: f64) -> Result<(), String> {
    let allowed = tolerance * expected.iter().fold(0.0, |most, value| value.abs().max(most));
    let mut pairs = actual.iter().zip(expected);
    if actual.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() <= allowed) {
        return Ok(());
    }
    Err(format!("{actual:?} is not {expected:?} within {tolerance:.1e}"))
}
