//! The numbers of a column, in the terms of a mechanism.

use std::f64::consts::TAU;

use kinemacro_core::expr::Node;
use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::Unit;

use super::Quantity;
use crate::synth::route::{near, unwrapped};
use crate::table::{Column, Table};
use crate::{Mechanism, Result};

/// The dimension of a quantity, and its natural unit.
pub fn measure(mechanism: &Mechanism, quantity: Quantity) -> (Dimension, f64) {
    let (coordinates, formulas) = (&mechanism.definition().coordinates, mechanism.formulas());
    match quantity {
        Quantity::Coordinate(id) => (coordinates[id].reading.dimension, formulas.units[id]),
        Quantity::Axis(..) => (Dimension::LENGTH, formulas.size),
    }
}

/// The values of a column in SI, and the unit in which they are written.
pub fn read(
    table: &Table,
    column: &Column,
    mechanism: &Mechanism,
    quantity: Quantity,
) -> Result<(Vec<f64>, Option<Unit>)> {
    let (dimension, unit) = measure(mechanism, quantity);
    table.values_of(column, mechanism, dimension, unit)
}

/// An encoder reads 350° for −10°. Its jumps are taken out, and the rows are moved together to the
/// turn of the assembled pose, so that the mechanism is not asked to go the long way round.
pub fn unwrap_input(mechanism: &Mechanism, input: usize, values: &mut [f64]) {
    let (coordinate, start) = (mechanism.driver(input), mechanism.assembled()[input]);
    let turn = TAU * mechanism.formulas().natural_step(input);
    let takes_longer = mechanism.definition().has_ratios()
        || mechanism.input_range().and_then(|it| it.period).is_some_and(|it| it > 1.5 * turn);
    let is_claimed =
        |value: &f64| coordinate.over.is_some_and(|it| (it.low..=it.high).contains(value));
    let is_plain = coordinate.reading.measure.is_angle()
        && matches!(mechanism.program().graph.node(coordinate.reading.scale), Node::Const(_));
    if !is_plain || takes_longer || values.iter().all(is_claimed) {
        return;
    }
    values.copy_from_slice(&near(unwrapped(values, turn), start, turn));
}
