//! The numbers of a column, in the terms of a mechanism.

use std::f64::consts::TAU;

use kinemacro_core::Solution;
use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::Unit;

use super::Quantity;
use crate::failure::Failure;
use crate::sheet::{Column, Sheet};
use crate::synth::IMPLAUSIBLE;
use crate::synth::route::{near, unwrapped};

/// The dimension of a quantity, and its natural unit.
pub fn measure(solution: &Solution<'_>, quantity: Quantity) -> (Dimension, f64) {
    let Quantity::Coordinate(id) = quantity else {
        return (Dimension::LENGTH, solution.size);
    };
    let reading = solution.model.coordinates[id].reading;
    (reading.dimension, solution.natural_unit(reading))
}

pub fn read(
    sheet: &Sheet,
    column: &Column,
    solution: &Solution<'_>,
    quantity: Quantity,
) -> Result<(Vec<f64>, Option<Unit>), Failure> {
    let (model, (dimension, unit)) = (solution.model, measure(solution, quantity));
    let reach =
        solution.assembled.points.iter().flatten().fold(0.0, |far: f64, it| far.max(it.abs()));
    let plausible = match dimension {
        Dimension::ANGLE => 2.01 * TAU * unit.max(1.0),
        Dimension::LENGTH if model.has_length_units => IMPLAUSIBLE * unit.max(reach),
        _ => f64::INFINITY,
    };
    let found = sheet.quantities(column, dimension, plausible)?;
    if dimension == Dimension::LENGTH && !model.has_length_units && found.unit.is_some() {
        let cause = "this has a unit, but the lengths of the definition have none";
        return Err(sheet.refusal(column, cause, "give both a unit, or neither"));
    }
    Ok((found.values, found.unit))
}

/// An encoder reads 350° for −10°. Its jumps are taken out, and the rows are moved together to the
/// turn of the assembled pose, so that the mechanism is not asked to go the long way round.
pub fn gather(solution: &Solution<'_>, input: usize, values: &mut [f64]) {
    let (model, start) = (solution.model, solution.assembled.inputs[input]);
    let (coordinate, turn) =
        (&model.coordinates[solution.drivers[input]], TAU * solution.natural_step(input));
    let takes_longer = model.has_ratios() || solution.period().is_some_and(|it| it > 1.5 * turn);
    let is_claimed =
        |value: &f64| coordinate.over.is_some_and(|it| (it.low..=it.high).contains(value));
    let is_plain = coordinate.reading.measure.is_angle()
        && model.graph.expr(coordinate.reading.scale).as_constant().is_some();
    if !is_plain || takes_longer || values.iter().all(is_claimed) {
        return;
    }
    values.copy_from_slice(&near(unwrapped(values, turn), start, turn));
}
