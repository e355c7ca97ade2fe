//! The values through which the only input can move.

use super::trace::{End, Extent, Trace};
use crate::branch::assembly::PoseSolver;
use crate::expr::{Cond, Expr};

/// Stands for the end of a range that has none. It is finite in `f32`, so sums of ends are not NaN.
pub(crate) const UNBOUNDED: f64 = 1e30;
/// How far inside its dead centre an Assur group's limit lies, in units of the input.
const GROUP_CLEARANCE: f64 = 1e-9;

/// The range of the only input at the default parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct InputRange {
    /// The change after which the loops are back in the same pose, or in that pose further along
    /// fixed guides, if the input can go on for ever.
    pub period: Option<f64>,
    /// The least and the greatest value, where the mechanism locks, with the joint that does.
    pub limits: [Option<(f64, String)>; 2],
    /// The change points that are passed. If they recur, those within a period of the assembly.
    pub change_points: Vec<f64>,
}

/// The range of the only input at the present parameters, in the present mode.
#[derive(Clone, Debug)]
pub(crate) struct Range<'g> {
    /// Where the mechanism locks, or ∓[`UNBOUNDED`].
    pub ends: [Expr<'g>; 2],
    /// Values this far apart give the same pose. It is 0 if none do.
    pub(super) period: Expr<'g>,
    /// The middle of the period into which every value of the input is reduced.
    pub(super) middle: Expr<'g>,
    /// By unknown, its growth in a period.
    pub(super) advances: Vec<Expr<'g>>,
}

impl<'g> Range<'g> {
    /// The whole periods between `input` and the middle.
    pub(super) fn periods(&self, input: Expr<'g>) -> Expr<'g> {
        self.period.above(0.0).select(((input - self.middle) / self.period).round(), 0.0)
    }

    /// The condition that no dead centre lies between two inputs that each give a pose.
    pub(super) fn holds_both(&self, first: Expr<'g>, second: Expr<'g>) -> Cond<'g> {
        self.ends[1].at_least(UNBOUNDED)
            | (self.periods(first) - self.periods(second)).abs().below(0.5)
    }

    /// `input` without its whole periods.
    pub(super) fn phase(&self, input: Expr<'g>) -> Expr<'g> {
        input - self.periods(input) * self.period
    }

    /// This range where `is_chosen` holds, and `other` elsewhere.
    pub(super) fn or(&self, other: &Self, is_chosen: Cond<'g>) -> Self {
        Self {
            ends: [0, 1].map(|end| is_chosen.select(self.ends[end], other.ends[end])),
            period: is_chosen.select(self.period, other.period),
            middle: is_chosen.select(self.middle, other.middle),
            advances: is_chosen.select_each(&self.advances, &other.advances),
        }
    }
}

impl InputRange {
    /// The change points in ascending order. If they recur, those of the period that starts at `low`.
    pub fn change_points_from(&self, low: f64) -> Vec<f64> {
        let first =
            |&at: &f64| self.period.map_or(at, |period| low + (at - low).rem_euclid(period));
        let mut points: Vec<f64> = self.change_points.iter().map(first).collect();
        points.sort_by(f64::total_cmp);
        points
    }

    pub(super) fn new(solver: &PoseSolver<'_, '_>, trace: &Trace) -> Self {
        let limit = |end: End, inwards: f64| {
            let step = end.lock?;
            // Newton's method cannot settle on the very dead centre.
            let clearance =
                if solver.iterated(step).is_empty() { 0.0 } else { GROUP_CLEARANCE * trace.unit };
            Some((end.at + inwards * clearance, solver.label(step).joint.text.clone()))
        };
        let (period, limits) = match trace.extent {
            Extent::Periodic(period) => (Some(period), [None, None]),
            Extent::Between(low, high) => (None, [limit(low, 1.0), limit(high, -1.0)]),
        };
        let change_points = trace.change_points.iter().map(|point| point.at).collect();
        Self { period, limits, change_points }
    }
}
