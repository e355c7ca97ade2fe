//! The motion that a fit should give.

mod columns;
mod following;
mod reading;

use std::f64::consts::TAU;

use kinemacro_core::model::{CoordinateId, Dimension, Measure, PointId};
use kinemacro_core::syntax::Unit;

use self::columns::{owner, title};
use self::reading::measure;
use crate::Mechanism;
use crate::synth::writing::Notation;
use crate::synth::{Misfit, hull, span, wrapped};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Coordinate(CoordinateId),
    /// The x (0) or y (1) of a point.
    Axis(PointId, usize),
}

/// A column that the mechanism should follow.
#[derive(Clone, Debug)]
pub struct Channel {
    pub quantity: Quantity,
    /// What counts as 1 in the sum of squares: a radian, or the mechanism's size.
    pub unit: f64,
    /// Whether values a whole turn apart mean the same.
    pub wraps: bool,
}

/// A point or an output, for which one error is given.
#[derive(Clone, Debug)]
pub struct Followed {
    pub name: String,
    /// The name, or `P.x` if only that coordinate is followed.
    pub title: String,
    pub channels: Vec<usize>,
    pub dimension: Dimension,
    /// That of its channels.
    pub unit: f64,
    pub notation: Notation,
}

/// How the inputs at each row are known.
#[derive(Clone, Debug)]
pub enum Timing {
    /// By row and input.
    Prescribed(Vec<Vec<f64>>),
    /// The only input is free, but meets the rows in their order.
    Ordered,
    Unordered,
}

/// The wanted motion.
#[derive(Clone, Debug)]
pub struct Target {
    pub channels: Vec<Channel>,
    pub followed: Vec<Followed>,
    /// By row and channel, in the channel's unit.
    pub rows: Vec<Vec<f64>>,
    /// By row, its line in the file.
    pub lines: Vec<usize>,
    pub timing: Timing,
}

impl Channel {
    /// How far `value` is beyond `wanted`, both in the channel's unit.
    pub fn miss(&self, value: f64, wanted: f64) -> f64 {
        if self.wraps { wrapped(value - wanted, TAU) } else { value - wanted }
    }
}

impl Target {
    fn add(
        &mut self,
        mechanism: &Mechanism,
        quantity: Quantity,
        (values, written): (Vec<f64>, Option<Unit>),
    ) {
        let (model, (dimension, unit)) = (mechanism.definition(), measure(mechanism, quantity));
        let wraps = match quantity {
            Quantity::Axis(..) => false,
            Quantity::Coordinate(id) => match model.coordinates[id].reading.measure {
                Measure::Angle(..) => !model.has_ratios(),
                measure => matches!(measure, Measure::Direction(..)),
            },
        };
        for (row, value) in self.rows.iter_mut().zip(values) {
            row.push(value / unit);
        }
        let (name, channel) = (owner(model, quantity).to_owned(), self.channels.len());
        self.channels.push(Channel { quantity, unit, wraps });
        if let Some(point) = self.followed.iter_mut().find(|it| it.name == name) {
            point.title = name;
            return point.channels.push(channel);
        }
        let notation = match written {
            None => Notation::usual(dimension, model.has_length_units, unit),
            Some(_) if dimension == Dimension::ANGLE => Notation::degrees(),
            Some(written) if written.symbol == "m" => Notation::usual(dimension, true, unit),
            written => Notation::new(written, unit),
        };
        let (title, channels) = (title(model, quantity), vec![channel]);
        self.followed.push(Followed { name, title, channels, dimension, unit, notation });
    }

    /// The diagonal of the box around the rows, in the channels' units. A single point has that of
    /// a small path.
    pub fn size(&self) -> f64 {
        let side = |(at, channel): (usize, &Channel)| {
            span(self.rows.iter().map(|row| channel.miss(row[at], self.rows[0][at])))
        };
        self.channels.iter().enumerate().map(side).fold(0.0, f64::hypot).max(0.02)
    }

    /// Whether the rows go round a loop: the last is about as near to the first as neighbours are.
    pub fn is_closed(&self) -> bool {
        let gap = |a: &[f64], b: &[f64]| {
            let parts = self.channels.iter().enumerate().map(|(at, it)| it.miss(a[at], b[at]));
            parts.fold(0.0, f64::hypot)
        };
        let [_, widest] = hull(self.rows.windows(2).map(|two| gap(&two[0], &two[1])));
        self.rows.len() > 4 && gap(&self.rows[0], &self.rows[self.rows.len() - 1]) <= 1.5 * widest
    }

    /// The errors of one followed thing in SI, given the misses by row and channel.
    pub fn misfit(&self, followed: &Followed, misses: &[f64]) -> Misfit {
        let error = |row: &[f64]| {
            followed.channels.iter().map(|&at| row[at] * followed.unit).fold(0.0, f64::hypot)
        };
        Misfit::of(&Vec::from_iter(misses.chunks(self.channels.len()).map(error)))
    }
}
