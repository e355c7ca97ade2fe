//! The values of a step's unknowns that the hints suggest.
//!
//! A hint may bear on an unknown through a gear or a rolling contact. Each angle or travel that
//! follows the unknown then proposes values for it, and the one that suits them all best is taken.

use std::f64::consts::TAU;

use super::hints::Sketch;
use super::{Hints, Probe};
use crate::eval::Registers;
use crate::kinematics::is_wound;
use crate::plan::{Axis, StepId, Symbol, Trial, UnknownId, Vertex};

/// The whole turns on either side that are tried for an angle.
const TURNS: i32 = 8;
/// The misfit that a whole turn away from an unknown's own hint must save: that of an angle 37° off.
/// Without it, a rough hint on a slow gear would wind up the link that drives it.
const TURN_COST: f64 = 0.1;

/// An axis that the hints give a value, and that is `rest + factor · unknown`.
struct Clue {
    is_angle: bool,
    factor: f64,
    /// The hinted value, less the rest.
    target: f64,
}

/// Sets the starts of `step` in `registers`, which hold the earlier steps.
pub(super) fn set_starts(
    probe: &Probe<'_, '_>,
    hints: &Hints,
    step: StepId,
    registers: &mut Registers,
) {
    let (skeleton, plan) = (probe.skeleton, probe.plan);
    let placed = |vertex: Vertex| {
        let (slots, placing) = probe.vertices[vertex];
        (placing? < step).then(|| slots.map(|slot| registers.get(slot)))
    };
    let solved = |axis: Axis| {
        (plan.step_of(&plan.forms[axis]) < Some(step)).then(|| registers.get(probe.axes[axis]))
    };
    let sketch = Sketch { hints, skeleton, placed: &placed, solved: &solved };
    let iterates = !probe.iterated(step).is_empty();
    let unknowns: Vec<_> =
        plan.unknowns_of(step).filter(|&id| iterates || probe.is_angle(id)).collect();
    let own_guess = |&id: &UnknownId| {
        let unknown = plan.unknowns[id];
        Some(sketch.guess(unknown.axis)? - sketch.guess(unknown.base)?)
    };
    let own: Vec<_> = unknowns.iter().map(own_guess).collect();
    let mut starts = own.clone();
    // The second pass serves an unknown whose clues also hold a later one.
    for at in (0..2).flat_map(|_| 0..unknowns.len()) {
        if !iterates && !is_wound(skeleton, plan, unknowns[at]) {
            continue;
        }
        let others = |symbol| match symbol {
            Symbol::Input(index) => hints.inputs[index],
            Symbol::Solved(id) if id == unknowns[at] => 0.0,
            Symbol::Solved(id) if plan.unknowns[id].step < step => {
                registers.get(probe.unknowns[id])
            }
            _ => {
                let found = unknowns.iter().position(|&id| symbol == Symbol::Solved(id));
                found.and_then(|other| starts[other]).unwrap_or(f64::NAN)
            }
        };
        let trial = Trial { symbol: &others, fixed: |value| value.nominal() };
        let clue = |axis: Axis| {
            let factor = plan.forms[axis].factor(Symbol::Solved(unknowns[at]))?.nominal();
            let target = sketch.value(axis)? - trial.value(&plan.forms[axis]);
            (target / factor).is_finite().then_some(Clue {
                is_angle: skeleton.is_angle[axis],
                factor,
                target,
            })
        };
        let clues: Vec<Clue> = Axis::all(plan.forms.len()).filter_map(clue).collect();
        starts[at] = best_fit(&clues, own[at], probe.is_angle(unknowns[at]), skeleton.size);
    }
    for (id, start) in unknowns.into_iter().zip(starts) {
        registers.set(probe.starts[id], start.unwrap_or(0.0));
    }
}

/// The value that suits `clues` best, among `own` and those that meet one of them exactly.
fn best_fit(clues: &[Clue], own: Option<f64>, is_angle: bool, size: f64) -> Option<f64> {
    // A travel has no whole turns to be in doubt about, so it settles those of the angles.
    let by_travel = clues.iter().find(|clue| !clue.is_angle).map(|clue| clue.target / clue.factor);
    let centre = by_travel.or(own).or(clues.first().map(|clue| clue.target / clue.factor))?;
    let turn_cost = if by_travel.is_none() && is_angle { TURN_COST } else { 1e-9 };
    let misfit = |value: f64| {
        let miss = |clue: &Clue| {
            let error = clue.factor * value - clue.target;
            if clue.is_angle { (0.5 * error).sin().powi(2) } else { (error / size).powi(2) }
        };
        clues.iter().map(miss).sum::<f64>() + turn_cost * ((value - centre).abs() / TAU).sqrt()
    };
    let proposals = clues.iter().filter(|clue| clue.is_angle).flat_map(|clue| {
        let nearest = ((clue.factor * centre - clue.target) / TAU).round();
        (-TURNS..=TURNS)
            .map(move |turns| (clue.target + TAU * (nearest + f64::from(turns))) / clue.factor)
    });
    let scored = [centre].into_iter().chain(proposals).map(|value| (misfit(value), value));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
