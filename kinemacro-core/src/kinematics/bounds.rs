//! Bounds on the arguments, within which no result overflows or loses its meaning.
//!
//! Testing the results instead would keep alive those that the caller never reads.

use super::check::{Check, Fault, FaultKind};
use super::pose::MAX_POWER;
use crate::graph::{Cond, Expr, Order, Var};
use crate::plan::{Axis, Form, Plan, Skeleton, Symbol, UnknownId, whole};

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
            let Some(factor) = plan.forms[axis].factor(Symbol::Input(index)) else {
                continue;
            };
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
pub(crate) fn is_wound(skeleton: &Skeleton<'_>, plan: &Plan<'_>, unknown: UnknownId) -> bool {
    skeleton.model.has_ratios()
        && Axis::all(plan.forms.len()).any(|axis| {
            let is_plain = |factor| {
                skeleton.is_angle[axis] == skeleton.is_angle[plan.unknowns[unknown].axis]
                    && whole(factor).is_some_and(|power| power.abs() == 1)
            };
            plan.forms[axis].factor(Symbol::Solved(unknown)).is_some_and(|factor| !is_plain(factor))
        })
}

/// Whether an angle is known only as a direction: a loop gives it, and no gear counts its turns.
pub(crate) fn is_solved<'g>(skeleton: &Skeleton<'g>, plan: &Plan<'g>, angle: &Form<'g>) -> bool {
    let is_plain = |(unknown, factor): (UnknownId, Expr<'g>)| {
        skeleton.is_angle[plan.unknowns[unknown].axis]
            && whole(factor).is_some_and(|power| power.abs() == 1)
    };
    angle.unknowns().all(is_plain)
        && !angle.unknowns().all(|(unknown, _)| is_wound(skeleton, plan, unknown))
}

/// The checks on the arguments: those to report before any step's, and those to report after.
pub(crate) fn argument_checks<'g>(skeleton: &Skeleton<'g>, plan: &Plan<'g>) -> [Vec<Check<'g>>; 2] {
    let (model, graph) = (skeleton.model, &skeleton.model.graph);
    let [mut before, mut after] = [Vec::new(), Vec::new()];
    for (index, &driver) in skeleton.drivers.iter().enumerate() {
        let leverage = Leverage::of(skeleton, plan, index, Axis::all(plan.forms.len()));
        let fault = Fault::of(FaultKind::NotFinite, &model.coordinates[driver].name);
        let argument = |order| graph.var(Var::Input(order, index as u32));
        let within = |order, [double, single]: [f64; 2]| {
            let bound = graph.by_precision(double.min(1e290), single.min(1e28));
            Check::new(argument(order).abs().at_most(bound), order, fault.clone())
        };
        let is_finite = argument(Order::Position).is_finite();
        before.push(Check {
            implied_from: Some(Order::Position),
            ..Check::new(is_finite, Order::Position, fault.clone())
        });
        // A geared angle is a rounded product, so it is exact for an argument two roundings away.
        // At the bounds, that is 2e-4 rad of the link in `f64` and 0.1 rad in `f32`.
        let value =
            |geared: f64, slid: f64| (geared / leverage.gearing).min(slid / leverage.sliding);
        after.push(within(Order::Position, [value(1e12, 1e30), value(1e6, 1e6)]));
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
