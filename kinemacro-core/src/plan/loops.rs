//! All loops of a mechanism at once, closed on numbers. This serves to explain why it has no plan
//! or no pose.

use super::contour::{Contour, Trial};
use super::form::Symbol;
use super::planner::Planner;
use super::search::{Chain, Walk};
use super::{Axis, PartId};
use crate::expr::numeric::{damped_least_squares, scatter};

/// Above this many free axes or loops, they are only counted.
const MAX_AXES: usize = 40;

pub(super) struct Loops<'p, 'a, 'g> {
    pub planner: &'p Planner<'a, 'g>,
    pub contours: Vec<Contour<'g>>,
    /// The axes that the planner has left free.
    pub axes: Vec<Axis>,
    symbols: Vec<Symbol>,
}

impl<'p, 'a, 'g> Loops<'p, 'a, 'g> {
    pub fn new(planner: &'p Planner<'a, 'g>) -> Self {
        let mut walk = Walk::new(planner);
        planner.unplaced_parts().into_iter().for_each(|root| walk.explore(root, |_| true));
        let close = |mut chain: Chain| {
            chain.parts.push(PartId::GROUND);
            chain.vertices.push(chain.vertices[0]);
            let mut contour = planner.elimination.contour(planner.skeleton, &chain, Axis::GROUND);
            contour.legs.retain(|leg| leg.from != leg.to);
            contour
        };
        let (contours, axes) =
            (walk.chains.into_iter().map(close).collect(), planner.elimination.free_axes());
        let symbols = axes.iter().map(|&axis| Symbol::Free(axis)).collect();
        Self { planner, contours, axes, symbols }
    }

    pub fn are_few(&self) -> bool {
        self.axes.len().max(self.contours.len()) <= MAX_AXES
    }

    /// Values of the axes to start from. The first attempts keep close to `guess`.
    pub fn start(&self, attempt: usize, guess: impl Fn(Axis) -> Option<f64>) -> Vec<f64> {
        let skeleton = self.planner.skeleton;
        let start = self.axes.iter().map(|&axis| {
            let noise = 2.0 * scatter(attempt * MAX_AXES + axis.index()) - 1.0;
            let spread = if skeleton.is_angle[axis] { 3.0 } else { 2.0 * skeleton.size };
            guess(axis)
                .filter(|_| attempt < 4)
                .map_or(spread * noise, |value| value + 0.02 * spread * noise)
        });
        start.collect()
    }

    /// The numbers for these values of the axes and of the inputs.
    pub fn trial(&self, values: &[f64], inputs: &[f64]) -> Trial<impl Fn(Symbol) -> f64> {
        let symbol = move |symbol| match symbol {
            Symbol::Input(at) => inputs[at],
            _ => self.symbols.binary_search(&symbol).map_or(0.0, |at| values[at]),
        };
        Trial { symbol, fixed: |value| value.nominal() }
    }

    /// The x and y by which each loop misses, and their derivatives by the axes, all without units.
    pub fn misses(&self, values: &[f64], inputs: &[f64]) -> (Vec<f64>, Vec<Vec<f64>>) {
        let (trial, size) = (self.trial(values, inputs), self.planner.skeleton.size);
        let sums = self.contours.iter().flat_map(|contour| trial.sum(&contour.legs));
        let slopes =
            self.contours.iter().flat_map(|contour| trial.slopes(&contour.legs, &self.symbols));
        let rows = slopes.map(|row| self.planner.without_units(row, &self.symbols));
        (sums.map(|miss| miss / size).collect(), rows.collect())
    }

    /// Takes `changes`, which have no units, off the `values` of the axes.
    pub fn correct(&self, values: &mut [f64], changes: &[f64]) {
        let skeleton = self.planner.skeleton;
        for ((value, change), &axis) in values.iter_mut().zip(changes).zip(&self.axes) {
            *value -= change * if skeleton.is_angle[axis] { 1.0 } else { skeleton.size };
        }
    }

    /// Closes the loops as far as they can be, and returns what they still miss by.
    pub fn close(&self, values: &mut [f64], inputs: &[f64]) -> f64 {
        let mut miss = f64::NAN;
        for _ in 0..60 {
            let (misses, rows) = self.misses(values, inputs);
            miss = length(&misses);
            if miss < CLOSED {
                break;
            }
            self.correct(values, &damped_least_squares(&rows, &misses, (0.1 * miss).max(1e-14)));
        }
        miss
    }
}

/// Loops that miss by less than this many lengths of the mechanism are closed.
pub(super) const CLOSED: f64 = 1e-13;

pub(super) fn length(vector: &[f64]) -> f64 {
    vector.iter().map(|part| part * part).sum::<f64>().sqrt()
}
