//! The classical analysis, on generated states and on the engine's mechanisms.

mod centres;
mod components;
mod cycles;
mod engine;

use kinemacro::Real;
use kinemacro::analysis::{Centre, Rubbing};
use kinemacro_tests::{Precision, Sample, close, numbers};

trait Float: Real + Into<f64> {}
impl Float for f32 {}
impl Float for f64 {}

fn pair<T: Float>(vector: impl Into<[T; 2]>) -> [f64; 2] {
    vector.into().map(Into::into)
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, within: f64) {
    assert!((actual - expected).abs() <= within, "{actual} is not {expected} within {within}");
}

/// Compares with the `centres` of a sample, if it has them.
fn check_centres<T: Float>(
    sample: &Sample,
    found: &[Centre<'_, T>],
    precision: Precision,
) -> Result<(), String> {
    let Some(expected) = sample.json["expect"]["centres"].as_array() else {
        return Ok(());
    };
    // A sample leaves out the pairs that are at relative rest.
    let mut in_order = found.iter();
    let (mut actual, mut wanted) = (Vec::new(), Vec::new());
    for expected in expected {
        let centre = in_order.find(|centre| expected["links"] == serde_json::json!(centre.links));
        let centre = centre.ok_or_else(|| format!("{expected} is missing or out of order"))?;
        match (centre.position(), centre.direction(), &numbers(&expected["direction"])[..]) {
            (Some(position), _, []) => {
                actual.extend(pair(position));
                wanted.extend(numbers(&expected["position"]));
            }
            (_, Some(direction), &[x, y]) => {
                let [u, v] = pair(direction);
                let sign = (u * x + v * y).signum();
                close(&[sign * u, sign * v], &[x, y], precision.tolerance())?;
            }
            _ => return Err(format!("{centre:?} is not {expected}")),
        }
    }
    close(&actual, &wanted, precision.tolerance())
}

/// Compares with the `rubbing` of a sample, which is absent if no pin has a radius.
fn check_rubbing<T: Float>(
    sample: &Sample,
    found: &[Rubbing<'_, T>],
    precision: Precision,
) -> Result<(), String> {
    let expected = &sample.json["expect"]["rubbing"];
    for (at, rubbing) in found.iter().enumerate() {
        assert_eq!(expected[at]["pin"], rubbing.pin);
        assert_eq!(expected[at]["links"], serde_json::json!(rubbing.links));
    }
    let actual: Vec<f64> = found.iter().map(|rubbing| rubbing.velocity.into()).collect();
    close(&actual, &numbers(expected), precision.tolerance())
}
