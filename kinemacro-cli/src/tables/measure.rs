//! Numbers and vectors as the cells of a table.

use super::layout::{Cell, cell};
use crate::units::{Unit, denoised};

/// The unit of one kind of value, and how large such values are: far less than that shows as 0.
#[derive(Clone)]
pub struct Measure {
    pub unit: Unit,
    pub scale: f64,
}

impl Measure {
    /// For values as large as the largest of `values`.
    pub fn new(unit: Unit, values: impl IntoIterator<Item = f64>) -> Self {
        let scale = values.into_iter().map(f64::abs).fold(0.0, f64::max);
        Self { unit, scale }
    }

    /// Empty for NaN.
    pub fn cell(&self, heading: &str, value: f64) -> Cell {
        let text = (!value.is_nan()).then(|| self.unit.number(value, self.scale));
        cell(self.unit.heading(heading), text.unwrap_or_default())
    }

    /// For a column of mixed units.
    pub fn cell_with_unit(&self, heading: &str, value: f64) -> Cell {
        let text = (!value.is_nan()).then(|| self.unit.quantity(value, self.scale));
        cell(heading, text.unwrap_or_default())
    }

    /// A signed rotation, and its sense in words.
    pub fn turning(&self, heading: &str, value: f64) -> [Cell; 2] {
        let sense = match denoised(value, self.scale) {
            value if value > 0.0 => "ccw",
            value if value < 0.0 => "cw",
            _ => "",
        };
        [self.cell(heading, value), cell("sense", sense)]
    }

    /// The x and y of a vector.
    pub fn components(&self, vector: impl Into<[f64; 2]>) -> [Cell; 2] {
        let [x, y] = vector.into();
        [self.cell("x", x), self.cell("y", y)]
    }

    /// The magnitude of a vector, and its direction unless it is zero.
    pub fn polar(&self, heading: &str, vector: impl Into<[f64; 2]>) -> [Cell; 2] {
        let [x, y] = vector.into().map(|part| denoised(part, self.scale));
        let size = x.hypot(y);
        let direction = (size > 0.0).then(|| direction([x, y]));
        [self.cell(heading, size), cell("at [deg]", direction.unwrap_or_default())]
    }

    /// Both forms.
    pub fn vector(&self, vector: impl Into<[f64; 2]>) -> Vec<Cell> {
        let vector = vector.into();
        self.components(vector).into_iter().chain(self.polar("magnitude", vector)).collect()
    }
}

/// In degrees, counter-clockwise from the x-axis.
pub fn direction([x, y]: [f64; 2]) -> String {
    let degrees = (f64::atan2(y + 0.0, x).to_degrees() * 1e3).round() / 1e3;
    Unit::si("").number(degrees, 0.0)
}
