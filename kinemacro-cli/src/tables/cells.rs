//! Numbers and vectors as the cells of a table.

use kinemacro_engine::units::Unit;

use super::layout::{Cell, cell, row};

/// The cells that show a value, which is in SI, in a unit. Noise is 0, and NaN is an empty cell.
pub trait Cells {
    /// A number, with the unit in the heading.
    fn cell(&self, heading: &str, value: f64) -> Cell;
    /// For a column of mixed units.
    fn cell_with_unit(&self, heading: &str, value: f64) -> Cell;
    /// A signed rotation, and its sense in words.
    fn turning(&self, heading: &str, value: f64) -> Vec<Cell>;
    /// The x and y of a vector.
    fn components(&self, vector: impl Into<[f64; 2]>) -> Vec<Cell>;
    /// The magnitude of a vector, and its direction unless it is zero.
    fn polar(&self, heading: &str, vector: impl Into<[f64; 2]>) -> Vec<Cell>;

    /// Both forms of a vector.
    fn vector(&self, vector: impl Into<[f64; 2]> + Copy) -> Vec<Cell> {
        row([self.components(vector), self.polar("magnitude", vector)])
    }
}

impl Cells for Unit {
    fn cell(&self, heading: &str, value: f64) -> Cell {
        let text = (!value.is_nan()).then(|| self.number(value));
        cell(self.heading(heading), text.unwrap_or_default())
    }

    fn cell_with_unit(&self, heading: &str, value: f64) -> Cell {
        let text = (!value.is_nan()).then(|| self.quantity(value));
        cell(heading, text.unwrap_or_default())
    }

    fn turning(&self, heading: &str, value: f64) -> Vec<Cell> {
        let sense = match self.denoised(value) {
            value if value > 0.0 => "ccw",
            value if value < 0.0 => "cw",
            _ => "",
        };
        vec![self.cell(heading, value), cell("sense", sense)]
    }

    fn components(&self, vector: impl Into<[f64; 2]>) -> Vec<Cell> {
        let [x, y] = vector.into();
        vec![self.cell("x", x), self.cell("y", y)]
    }

    fn polar(&self, heading: &str, vector: impl Into<[f64; 2]>) -> Vec<Cell> {
        let [x, y] = vector.into().map(|part| self.denoised(part));
        let size = x.hypot(y);
        let direction = (size > 0.0).then(|| direction([x, y]));
        vec![self.cell(heading, size), cell("at [deg]", direction.unwrap_or_default())]
    }
}

/// In degrees, counter-clockwise from the x-axis.
pub fn direction([x, y]: [f64; 2]) -> String {
    let degrees = (f64::atan2(y + 0.0, x).to_degrees() * 1e3).round() / 1e3;
    Unit::si("").number(degrees)
}
