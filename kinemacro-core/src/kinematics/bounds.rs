//! Bounds on the arguments, within which no result overflows or loses its meaning.
//!
//! Testing the results instead would keep alive those that the caller never reads.

use super::check::{Check, Fault, FaultKind};
use super::pose::MAX_POWER;
use crate::expr::{Cond, Expr, Order};
use crate::plan::{Axis, Form, Plan, Skeleton, Symbol, UnknownId, whole};

/// The greatest bound on an argument in `f64` and in `f32`, well below where each overflows.
const LARGEST: [f64; 2] = [1e290, 1e28];
/// The greatest geared angle in `f64` and in `f32`. It is a rounded product, so it is exact for an
/// argument two roundings away: at these bounds, 2e-4 rad of the link and 0.1 rad.
const GEARED: [f64; 2] = [1e12, 1e6];
/// The greatest travel in each, in lengths of the mechanism, whose powers must not overflow.
const SLID: [f64; 2] = [1e30, 1e6];

/// How strongly an input moves the axes that follow it directly, at the default parameters.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leverage {
    /// The most radians for a unit of input.
    pub turning: f64,
    /// The same among angles that are not small whole multiples of the input.
    pub gearing: f64,
    /// The most lengths of the mechanism for a unit of input.
    pub sliding: f64,
}

impl Leverage {
    /// The leverage of the input at `index` on `axes`.
    pub fn of(
        skeleton: &Skeleton<'_>,
        plan: &Plan<'_>,
        index: usize,
        axes: impl Iterator<Item = Axis>,
    ) -> Self {
        let mut found = Self::default();
        for axis in axes {
            let Some(factor) = plan.forms[axis].factor(Symbol::Input(index)) else { continue };
            let size = factor.nominal().abs();
            if !skeleton.is_angle[axis] {
                found.sliding = found.sliding.max(size / skeleton.size);
                continue;
            }
            found.turning = found.turning.max(size);
            if whole(factor).is_none_or(|power| power.abs() > MAX_POWER) {
                found.gearing = found.gearing.max(size);
            }
        }
        found
    }

    /// The change of input that turns something by a radian or moves it by the mechanism's size.
    pub fn unit(self) -> Option<f64> {
        Some(self.turning.max(self.sliding).recip()).filter(|unit| unit.is_finite())
    }
}

/// Whether the whole turns of an unknown angle matter, because a gear or a wheel follows it.
pub(crate) fn is_geared(skeleton: &Skeleton<'_>, plan: &Plan<'_>, unknown: UnknownId) -> bool {
    skeleton.model.has_ratios()
        && plan.axes().any(|axis| {
            let is_plain = |factor| {
                skeleton.is_angle[axis] == plan.unknowns[unknown].is_angle && is_unit(factor)
            };
            plan.forms[axis].factor(Symbol::Solved(unknown)).is_some_and(|factor| !is_plain(factor))
        })
}

/// Whether an angle is known only as a direction: a loop gives it, and no gear counts its turns.
pub(crate) fn is_solved<'g>(skeleton: &Skeleton<'g>, plan: &Plan<'g>, angle: &Form<'g>) -> bool {
    angle.unknowns().all(|(unknown, factor)| plan.unknowns[unknown].is_angle && is_unit(factor))
        && !angle.unknowns().all(|(unknown, _)| is_geared(skeleton, plan, unknown))
}

fn is_unit(factor: Expr<'_>) -> bool {
    matches!(whole(factor), Some(1 | -1))
}

/// The checks on the arguments: those to report before any step's, and those to report after.
pub(crate) fn argument_checks<'g>(skeleton: &Skeleton<'g>, plan: &Plan<'g>) -> [Vec<Check<'g>>; 2] {
    let (model, graph) = (skeleton.model, &skeleton.model.graph);
    let [mut before, mut after] = [Vec::new(), Vec::new()];
    for (index, &driver) in skeleton.drivers.iter().enumerate() {
        let leverage = Leverage::of(skeleton, plan, index, plan.axes());
        let fault = Fault::of(FaultKind::NotFinite, &model.coordinates[driver].name);
        let argument = |order| graph.input(order, index);
        let within = |order, [double, single]: [f64; 2]| {
            let bound = graph.by_precision(double.min(LARGEST[0]), single.min(LARGEST[1]));
            Check::new(argument(order).abs().at_most(bound), order, fault.clone())
        };
        let is_finite = argument(Order::Position).is_finite();
        let is_finite = Check::position(is_finite, fault.clone());
        before.push(Check { implied_from: Some(Order::Position), ..is_finite });
        let bound = |at: usize| (GEARED[at] / leverage.gearing).min(SLID[at] / leverage.sliding);
        after.push(within(Order::Position, [0, 1].map(bound)));
        let (unit, speed) =
            (leverage.unit().unwrap_or(1.0), [1e50, (1e12 / skeleton.size).min(1e9)]);
        before.push(within(Order::Velocity, speed.map(|speed| speed * unit)));
        before.push(within(Order::Acceleration, speed.map(|speed| speed * speed * unit)));
    }
    [before, after]
}

/// Whether this many whole periods can be taken off an angle without losing its digits.
pub(crate) fn turns_are_exact(periods: Expr<'_>) -> Cond<'_> {
    periods.abs().at_most(periods.graph().by_precision(1e6, 4e3))
}
