//! The values of a step's unknowns that the hints suggest.
//!
//! A hint may bear on an unknown through a gear or a rolling contact. Each angle or travel that
//! follows the unknown then proposes values for it, and the one that suits them all best is taken.

use std::f64::consts::TAU;

use super::hints::Estimate;
use super::{Hints, PoseSolver};
use crate::expr::Registers;
use crate::kinematics::is_geared;
use crate::plan::{Axis, StepId, Symbol, Trial, UnknownId, Vertex};

/// The whole turns on either side that are tried for an angle.
const TURNS: i32 = 8;
/// The cost of a whole turn away from an unknown's own hint, which is that of an angle 37° off.
/// Without it, a rough hint on a slow gear would wind up the link that drives it.
const TURN_COST: f64 = 0.1;

/// An axis that the hints give a value, and that is `rest + factor · unknown`.
struct HintedAxis {
    is_angle: bool,
    factor: f64,
    /// The hinted value, less the rest.
    target: f64,
}

/// Sets the starts of `step` in `registers`, which hold the earlier steps.
pub(super) fn set_starts(
    solver: &PoseSolver<'_, '_>,
    hints: &Hints,
    step: StepId,
    registers: &mut Registers,
) {
    let (skeleton, plan) = (solver.skeleton, solver.plan);
    let placed = |vertex: Vertex| {
        let (slots, placing) = solver.vertices[vertex];
        (placing? < step).then(|| slots.map(|slot| registers.get(slot)))
    };
    let solved = |axis: Axis| {
        (plan.step_of(&plan.forms[axis]) < Some(step)).then(|| registers.get(solver.axes[axis]))
    };
    let estimate = Estimate { hints, skeleton, placed: &placed, solved: &solved };
    let iterates = !solver.iterated(step).is_empty();
    let unknowns: Vec<_> =
        plan.unknowns_of(step).filter(|&id| iterates || solver.is_angle(id)).collect();
    let own_guess = |&id: &UnknownId| {
        let unknown = plan.unknowns[id];
        Some(estimate.guess(unknown.axis)? - estimate.guess(unknown.base)?)
    };
    let own: Vec<_> = unknowns.iter().map(own_guess).collect();
    let mut starts = own.clone();
    // The second pass serves an unknown whose hinted axes also depend on a later one.
    for at in (0..2).flat_map(|_| 0..unknowns.len()) {
        if !iterates && !is_geared(skeleton, plan, unknowns[at]) {
            continue;
        }
        let others = |symbol| match symbol {
            Symbol::Input(index) => hints.inputs[index],
            Symbol::Solved(id) if id == unknowns[at] => 0.0,
            Symbol::Solved(id) if plan.unknowns[id].step < step => {
                registers.get(solver.unknowns[id])
            }
            _ => {
                let found = unknowns.iter().position(|&id| symbol == Symbol::Solved(id));
                found.and_then(|other| starts[other]).unwrap_or(f64::NAN)
            }
        };
        let trial = Trial { symbol: &others, fixed: |value| value.nominal() };
        let hinted = |axis: Axis| {
            let factor = plan.forms[axis].factor(Symbol::Solved(unknowns[at]))?.nominal();
            let target = estimate.value(axis)? - trial.value(&plan.forms[axis]);
            let is_angle = skeleton.is_angle[axis];
            (target / factor).is_finite().then_some(HintedAxis { is_angle, factor, target })
        };
        let axes: Vec<HintedAxis> = plan.axes().filter_map(hinted).collect();
        starts[at] = best_fit(&axes, own[at], solver.is_angle(unknowns[at]), skeleton.size);
    }
    for (id, start) in unknowns.into_iter().zip(starts) {
        registers.set(solver.starts[id], start.unwrap_or(0.0));
    }
}

/// The value that suits `axes` best, among `own` and those that meet one of them exactly.
fn best_fit(axes: &[HintedAxis], own: Option<f64>, is_angle: bool, size: f64) -> Option<f64> {
    // A travel has no whole turns to be in doubt about, so it settles those of the angles.
    let by_travel =
        axes.iter().find(|hinted| !hinted.is_angle).map(|hinted| hinted.target / hinted.factor);
    let centre = by_travel.or(own).or(axes.first().map(|hinted| hinted.target / hinted.factor))?;
    let turn_cost = if by_travel.is_none() && is_angle { TURN_COST } else { 1e-9 };
    let misfit = |value: f64| {
        let miss = |hinted: &HintedAxis| {
            let error = hinted.factor * value - hinted.target;
            if hinted.is_angle { (0.5 * error).sin().powi(2) } else { (error / size).powi(2) }
        };
        axes.iter().map(miss).sum::<f64>() + turn_cost * ((value - centre).abs() / TAU).sqrt()
    };
    let proposals = axes.iter().filter(|hinted| hinted.is_angle).flat_map(|hinted| {
        let nearest = ((hinted.factor * centre - hinted.target) / TAU).round();
        (-TURNS..=TURNS)
            .map(move |turns| (hinted.target + TAU * (nearest + f64::from(turns))) / hinted.factor)
    });
    let scored = [centre].into_iter().chain(proposals).map(|value| (misfit(value), value));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
