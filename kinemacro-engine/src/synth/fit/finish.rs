//! From the best dimensions to a file, which is compiled and measured as it is written.

use super::problem::{Problem, Trial};
use super::rewrite::{Document, Edit};
use super::target::{Quantity, Target, Timing};
use super::unknowns::Unknown;
use crate::Mechanism;
use crate::synth::review::{Defect, compiled, limits};
use crate::synth::{Vector, change_point, hull};

/// Rounding the dimensions may make the error this much larger.
const ROUNDING_LOSS: f64 = 1.001;

/// A definition with new defaults.
pub struct Finished {
    pub statements: String,
    /// The dimensions that are written, with the misses that the compiled text gives.
    pub trial: Trial,
    /// The finding on change points between the rows.
    pub change_points: Option<String>,
}

/// The file for `trial`, or why it is of no use.
pub fn finish(
    document: &Document,
    problem: &mut Problem,
    trial: &Trial,
) -> Result<Finished, Defect> {
    let (mut trial, defaults) = rounded(document, problem, trial);
    let names = problem.unknowns.iter().map(|it| it.name.as_str());
    let built = problem.start.with_params(&Vec::from_iter(names.zip(trial.values.clone())));
    let pose = built.ok().and_then(|it| it.position(&document.model.assembly.inputs).ok());
    let pose = pose.ok_or("it cannot be put together at the inputs of `assemble`")?;

    // The user's own hints are tried first, then those moved to the pose, then one for each point.
    let size = problem.start.formulas().size;
    let hints = |is_complete| document.hints(&pose, size, is_complete);
    let with_hints = |hints: Vec<Edit>| {
        let edits = [defaults.clone(), hints].concat();
        let mechanism = compiled(&document.edited(edits.clone()))?;
        let mut points = mechanism.formulas().assembled.points.iter().zip(&pose.points);
        if points.any(|(&a, b)| (Vector::from(a) - b.position().coords).amax() > 1e-6 * size) {
            return Err("no hints select its assembly".to_owned());
        }
        Ok((misses(&mechanism, &problem.target, &trial)?, mechanism, edits))
    };
    let found = with_hints(Vec::new()).or_else(|_| with_hints(hints(false)));
    let (misses, mechanism, edits) = found.or_else(|_| with_hints(hints(true)))?;
    trial.misses = misses;

    let overs = document.overs(&ranges(&mechanism, &problem.target, &trial));
    let [plain, claimed] = [edits.clone(), [edits, overs].concat()].map(|it| document.edited(it));
    // Where a range cannot be proved, it is left out: `misses` has checked the rows.
    let statements = if claimed != plain && compiled(&claimed).is_ok() { claimed } else { plain };
    let change_points = change_point::passed(&mechanism, used(&trial, 0));
    Ok(Finished { statements, trial, change_points })
}

/// The trial and its defaults with the fewest digits, from six, that keep the error, the bounds and
/// the limits.
fn rounded(document: &Document, problem: &mut Problem, best: &Trial) -> (Trial, Vec<Edit>) {
    let defaults: Vec<_> = problem.unknowns.iter().map(|it| document.default(it)).collect();
    let found = (6..17).find_map(|digits| {
        let values = defaults.iter().zip(&best.values);
        let values: Vec<f64> = values.map(|(it, &value)| it.1.as_written(value, digits)).collect();
        let is_within =
            |(it, &value): (&Unknown, &f64)| (value - it.clamp(value)).abs() <= 1e-15 * value.abs();
        problem.unknowns.iter().zip(&values).all(is_within).then_some(())?;
        let trial = problem.trial(&values)?;
        let is_as_good = trial.rms() <= ROUNDING_LOSS * best.rms() + 1e-12;
        (is_as_good && (trial.is_sound() || !best.is_sound())).then_some((trial, digits))
    });
    let (trial, digits) = found.unwrap_or((best.clone(), 17));
    let edits = defaults.into_iter().zip(&trial.values);
    let edits = edits.map(|((bytes, it), &value)| (bytes, it.write(value, digits))).collect();
    (trial, edits)
}

/// Solves each row anew, and makes sure that the mechanism can move there.
fn misses(mechanism: &Mechanism, target: &Target, trial: &Trial) -> Result<Vec<f64>, Defect> {
    let ([low, high], mut misses) = (limits(mechanism), Vec::new());
    for ((inputs, row), line) in trial.inputs.iter().zip(&target.rows).zip(&target.lines) {
        let passed = low.filter(|&low| inputs[0] < low).or(high.filter(|&high| inputs[0] > high));
        if let Some(limit) = passed {
            return Err(format!("it locks at {}, before row {line}", mechanism.describe(&[limit])));
        }
        let state = mechanism.position(inputs);
        let state = state.map_err(|fault| format!("`{}` cannot reach row {line}", fault.joint))?;
        for (channel, &wanted) in target.channels.iter().zip(row) {
            let value = match channel.quantity {
                Quantity::Coordinate(id) => state.coordinates[id].value(),
                Quantity::Axis(point, axis) => state.points[point].position()[axis],
            };
            misses.push(channel.miss(value / channel.unit, wanted));
        }
    }
    Ok(misses)
}

/// By input, the range that a missing `over` should claim.
fn ranges(mechanism: &Mechanism, target: &Target, trial: &Trial) -> Vec<[f64; 2]> {
    let (is_timed, [low, high]) = (matches!(target.timing, Timing::Prescribed(_)), used(trial, 0));
    match mechanism.input_range().and_then(|range| range.period) {
        Some(period) if !is_timed || high - low > 0.75 * period => vec![[0.0, period]],
        _ => (0..mechanism.drivers().len()).map(|input| used(trial, input)).collect(),
    }
}

/// The least and the greatest value of an input in the rows.
fn used(trial: &Trial, input: usize) -> [f64; 2] {
    hull(trial.inputs.iter().map(|row| row[input]))
}
