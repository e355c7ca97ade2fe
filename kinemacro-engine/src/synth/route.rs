//! The way that an angle takes through a list of its values.

use super::{hull, span, wrapped};

/// The position of the first value at which `values` change their direction.
pub fn turning_point(values: &[f64]) -> Option<usize> {
    let steps = || values.windows(2).map(|two| two[1] - two[0]);
    let first = steps().find(|&step| step != 0.0)?;
    steps().position(|step| step * first < 0.0)
}

/// `angles` without the jumps of a scale that starts anew at each `turn`, as in 350°, 10°, 40°. The
/// middle one keeps its value. Angles that rise or fall throughout have no such jump, however far
/// apart they are.
pub fn unwrapped(angles: &[f64], turn: f64) -> Vec<f64> {
    if turning_point(angles).is_none() {
        return angles.to_vec();
    }
    let mut turns = vec![0.0];
    for (at, two) in angles.windows(2).enumerate() {
        let step = two[1] - two[0];
        // Half a turn is taken as it is written, whichever way it was rounded.
        turns.push(turns[at] - (step / turn * (1.0 - 1e-9)).round());
    }
    let middle = turns[angles.len() / 2];
    let short: Vec<f64> =
        angles.iter().zip(turns).map(|(at, n)| at + (n - middle) * turn).collect();
    // Rows that are merely unsorted would wander.
    let is_better = turning_point(&short).is_none() || span(short.clone()) < span(angles.to_vec());
    if is_better { short } else { angles.to_vec() }
}

/// `angles`, all moved by the same number of turns if that brings them much nearer to `start`.
pub fn near(angles: Vec<f64>, start: f64, turn: f64) -> Vec<f64> {
    let [low, high] = hull(angles.iter().copied());
    let away = 0.5 * (low + high) - start;
    let shift = wrapped(away, turn) - away;
    if span([low + shift, high + shift, start]) < 0.75 * span([low, high, start]) {
        return angles.into_iter().map(|angle| angle + shift).collect();
    }
    angles
}
