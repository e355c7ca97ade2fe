//! Linkages whose links can all fall in line. Rounding their lengths one by one would make them lock
//! there, or turn the other way.

use super::writing::Notation;
use crate::Mechanism;

/// Lengths that differ by less than this part of their sum are meant to be equal.
const SAME: f64 = 1e-10;

/// The lengths round a four-bar. If they nearly meet s + l = p + q, later ones are changed so that they
/// do, and so that links which are nearly equal are equal.
pub fn four_bar(lengths: [f64; 4]) -> [f64; 4] {
    let total: f64 = lengths.iter().sum();
    let is_same = |a: f64, b: f64| (a - b).abs() <= SAME * total;
    let [a, b, c, d] =
        lengths.map(|own| lengths.into_iter().find(|&it| is_same(it, own)).unwrap_or(own));
    let sums = [a + b - c, a + c - b, b + c - a];
    sums.into_iter().find(|&sum| is_same(sum, d)).map_or(lengths, |d| [a, b, c, d])
}

/// The rod of a slider-crank: that which gives a change point, if it is as good as that.
pub fn rod(crank: f64, rod: f64, offset: f64) -> f64 {
    let sums = [crank + offset, crank - offset].map(f64::abs);
    sums.into_iter().find(|sum| (sum - rod).abs() <= SAME * (sum + rod)).unwrap_or(rod)
}

/// A finding, if the only input passes any between `low` and `high`.
pub fn passed(mechanism: &Mechanism, [low, high]: [f64; 2]) -> Option<String> {
    let (range, model) = (mechanism.formulas().range.as_ref()?, mechanism.definition());
    let (input, step) = (mechanism.driver(0), mechanism.formulas().natural_step(0));
    // They are found numerically, and one may lie at an end.
    let [low, high] = [low - 1e-6 * step, high + 1e-6 * step];
    let mut places = range.change_points_from(low);
    places.retain(|at| (low..=high).contains(at));
    let notation = Notation::usual(input.reading.dimension, model.has_length_units, step);
    let places: Vec<_> = places.into_iter().map(|at| notation.brief(at)).collect();
    let what = match places.len() {
        0 => return None,
        1 => "a change point",
        _ => "change points",
    };
    Some(format!(
        "it passes {what} at {} = {}, where a built linkage may go either way unless it is guided",
        input.name,
        places.join(", ")
    ))
}
