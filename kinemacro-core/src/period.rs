//! How far the only input of a mechanism goes before the motion ends or repeats.

use std::f64::consts::TAU;

use crate::eval::Evaluator;
use crate::graph::Order;
use crate::kinematics::Motion;
use crate::model::Reading;
use crate::solution::Solution;

/// How many turns of the input, or periods of the loops, are tried.
const MOST_TURNS: u32 = 128;

impl Solution<'_> {
    /// The change in a driver that moves the mechanism about as much as a radian of a crank does.
    pub fn natural_step(&self, driver: usize) -> f64 {
        self.natural_unit(self.model.coordinates[self.drivers[driver]].reading)
    }

    /// The change in a reading when its measure changes by a radian, or by the mechanism's size.
    pub fn natural_unit(&self, reading: Reading) -> f64 {
        let scale = self.model.graph.expr(reading.scale).nominal().abs();
        if reading.measure.is_angle() { scale } else { scale * self.size }
    }

    /// The least and the greatest value of the only driver, where it has them.
    pub fn limits(&self) -> [Option<f64>; 2] {
        [0, 1].map(|end| Some(self.range.as_ref()?.limits[end].as_ref()?.0))
    }

    /// The change in the only driver after which every link is back in its pose, at the default
    /// parameters. Wheels outside the loops can make it longer than the period in [`Self::range`].
    pub fn period(&self) -> Option<f64> {
        let &[driver] = &self.drivers[..] else {
            return None;
        };
        let model = self.model;
        let turn = match &self.range {
            Some(range) => range.period?,
            None if model.coordinates[driver].reading.measure.is_angle() => {
                TAU * self.natural_step(0)
            }
            None => return None,
        };
        if !model.has_ratios() {
            return Some(turn);
        }
        self.repeats_after(turn, &mut Evaluator::new(self))
    }

    /// The least multiple of `turn` after which `evaluator` gives the assembled pose again.
    pub fn repeats_after(&self, turn: f64, evaluator: &mut Evaluator) -> Option<f64> {
        // The assembled value is often a special one, at which two different motions cross.
        let start = self.assembled.inputs[0] + 0.0618 * turn;
        let mut pose = |input| evaluator.solve(Order::Position, &[input], &[], &[]).ok();
        let first = pose(start)?;
        for turns in 1..=MOST_TURNS {
            let period = turn * f64::from(turns);
            if self.is_same_pose(&first, &pose(start + period)?) {
                return Some(period);
            }
        }
        None
    }

    fn is_same_pose(&self, one: &Motion<f64>, other: &Motion<f64>) -> bool {
        let gap = |a: [f64; 2], b: [f64; 2]| f64::hypot(a[0] - b[0], a[1] - b[1]);
        one.links.iter().zip(&other.links).all(|(a, b)| {
            gap(a.direction, b.direction) + gap(a.origin[0], b.origin[0]) / self.size < 1e-7
        })
    }
}
