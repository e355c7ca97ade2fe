//! From the best dimensions to a file, which is compiled and measured as it is written.

use std::ops::Range;

use super::problem::{Problem, Trial};
use super::rewrite::{Document, Edit};
use super::target::{Quantity, Timing};
use crate::machine::Machine;
use crate::synth::review::{Defect, with_machine};
use crate::synth::writing::Notation;
use crate::synth::{change_point, hull};

/// Rounding the dimensions may make the error this much larger.
const ROUNDING_LOSS: f64 = 1.001;

/// A definition with new defaults.
pub struct Finished {
    pub statements: String,
    /// By row and channel, as the compiled text gives them.
    pub misses: Vec<f64>,
    /// The dimensions that are written.
    pub values: Vec<f64>,
    /// The finding on change points between the rows.
    pub change_points: Option<String>,
}

/// What is needed to write a result down.
pub struct Finisher<'f> {
    pub document: &'f Document<'f>,
    /// By unknown.
    pub defaults: Vec<(Range<usize>, Notation)>,
    pub size: f64,
}

impl Finisher<'_> {
    /// The file for `trial`, or why it is of no use.
    pub fn finish(&self, problem: &mut Problem<'_>, trial: &Trial) -> Result<Finished, Defect> {
        let (trial, digits) = self.rounded(problem, trial);
        let defaults = self.defaults.iter().zip(&trial.values);
        let defaults: Vec<Edit> = defaults
            .map(|((bytes, notation), &value)| (bytes.clone(), notation.write(value, digits)))
            .collect();
        problem.formulas.build(&trial.values);
        let pose = problem.formulas.whole_pose(&self.document.model.assembly.inputs);
        let pose = pose.ok_or("it cannot be put together at the inputs of `assemble`")?;
        let hints = |is_complete| self.document.hints(&pose, self.size, is_complete);

        let mut defect = String::new();
        for hints in [Vec::new(), hints(false), hints(true)] {
            let edits = [defaults.clone(), hints].concat();
            let plain = self.document.edited(edits.clone());
            let studied = with_machine(&plain, |machine| {
                let mut points =
                    machine.solution().assembled.points.iter().flatten().zip(pose.0.as_flattened());
                if points.any(|(a, b)| (a - b).abs() > 1e-6 * self.size) {
                    return Err("no hints select its assembly".to_owned());
                }
                let used = hull(trial.inputs.iter().map(|row| row[0]));
                let change_points = change_point::passed(machine.solution(), used);
                Ok((
                    misses(machine, problem, &trial)?,
                    ranges(machine, problem, &trial),
                    change_points,
                ))
            });
            match studied {
                Ok((misses, ranges, change_points)) => {
                    // Where a range cannot be proved, the analysis above has to do.
                    let claimed =
                        self.document.edited([edits, self.document.overs(&ranges)].concat());
                    let is_proved = claimed != plain && with_machine(&claimed, |_| Ok(())).is_ok();
                    let statements = if is_proved { claimed } else { plain };
                    return Ok(Finished {
                        statements,
                        misses,
                        values: trial.values,
                        change_points,
                    });
                }
                Err(found) => defect = found,
            }
        }
        Err(defect)
    }

    /// With the fewest digits, from six, that keep the error, the bounds and the limits.
    fn rounded(&self, problem: &mut Problem<'_>, best: &Trial) -> (Trial, i32) {
        let found = (6..17).find_map(|digits| {
            let values = self.defaults.iter().zip(&best.values);
            let values: Vec<f64> =
                values.map(|(it, &value)| it.1.as_written(value, digits)).collect();
            let mut bounded = problem.unknowns.iter().zip(&values);
            bounded
                .all(|(it, value)| {
                    (value - value.clamp(it.bounds[0], it.bounds[1])).abs() <= 1e-15 * value.abs()
                })
                .then_some(())?;
            let trial = problem.trial(&values)?;
            let is_as_good = trial.rms() <= ROUNDING_LOSS * best.rms() + 1e-12;
            (is_as_good && (trial.is_sound() || !best.is_sound())).then_some((trial, digits))
        });
        found.unwrap_or((best.clone(), 17))
    }
}

/// Solves each row anew, and makes sure that the mechanism can move there.
fn misses(
    machine: &mut Machine<'_>,
    problem: &Problem<'_>,
    trial: &Trial,
) -> Result<Vec<f64>, Defect> {
    let (solution, target, mut misses) = (machine.solution(), problem.target, Vec::new());
    for ((inputs, row), line) in trial.inputs.iter().zip(&target.rows).zip(&target.lines) {
        let [low, high] = solution.limits();
        if let Some(limit) =
            low.filter(|&low| inputs[0] < low).or(high.filter(|&high| inputs[0] > high))
        {
            let (model, input) = (solution.model, &solution.model.coordinates[solution.drivers[0]]);
            let limit = input.reading.dimension.written(limit, model.has_length_units);
            return Err(format!("it locks at {} = {limit}, before row {line}", input.name));
        }
        let state = machine
            .position(inputs)
            .map_err(|fault| format!("`{}` cannot reach row {line}", fault.joint))?;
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
fn ranges(machine: &Machine<'_>, problem: &Problem<'_>, trial: &Trial) -> Vec<[f64; 2]> {
    let solution = machine.solution();
    let used = |at: usize| hull(trial.inputs.iter().map(|row| row[at]));
    let is_timed = matches!(problem.target.timing, Timing::Prescribed(_));
    match solution.period() {
        Some(period) if !is_timed || used(0)[1] - used(0)[0] > 0.75 * period => vec![[0.0, period]],
        _ => (0..solution.drivers.len()).map(used).collect(),
    }
}
