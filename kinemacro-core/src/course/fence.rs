//! The checks that keep the only input to the values that the mechanism can move to.
//!
//! Beyond a limit the links may close again, in a pose that could be had only by taking them apart.

use super::phase::Phase;
use super::survey::{End, Extent, Survey};
use crate::assembly::Probe;
use crate::graph::{Cond, Order, Rewriter, Var};
use crate::kinematics::{Check, Fault, FaultKind, Guide, Pose, turns_are_exact};

/// How many values beyond a limit are tried, and for how many units if the input is no angle.
const TRIALS: usize = 48;
const REACH: f64 = 4.0;

pub(super) struct Fencer<'s, 'a, 'g> {
    pub probe: &'s Probe<'a, 'g>,
    pub survey: &'s Survey,
    pub phase: &'s Phase<'g>,
}

impl<'g> Fencer<'_, '_, 'g> {
    /// The limits hold for all parameters if the loops are `fixed`. An end at which the survey
    /// merely stopped matters only if the phase `is_used`.
    pub fn fences(&self, guide: &Guide<'g>, is_fixed: bool, is_used: bool) -> Vec<Check<'g>> {
        let Self { probe, survey, phase } = *self;
        let (model, graph) = (probe.skeleton.model, phase.value.graph());
        let too_large =
            Fault::of(FaultKind::NotFinite, &model.coordinates[probe.skeleton.drivers[0]].name);
        let mut fences = Vec::new();
        if let Extent::Between(low, high) = survey.extent {
            // The links' own checks are the more exact, so the fence leaves them the last word.
            let play =
                graph.by_precision(1e-9, 1e-5) * (survey.unit + low.at.abs().max(high.at.abs()));
            let within = [phase.value.at_least(low.at - play), phase.value.at_most(high.at + play)];
            let (is_changed, before_gaps) = if is_fixed {
                (graph.truth(false), [graph.truth(true); 2])
            } else {
                (self.is_changed(), self.before_gaps(guide, [low, high]))
            };
            for (side, End { lock, .. }) in [low, high].into_iter().enumerate() {
                let check = |holds, fault| Check::new(holds, Order::Position, fault);
                fences.extend(match lock {
                    Some(step) => Some(check(
                        (within[side] | is_changed) & before_gaps[side],
                        Fault::at(FaultKind::Unreachable, &probe.label(step)),
                    )),
                    None => is_used.then(|| check(within[side], too_large.clone())),
                });
            }
        }
        if phase.period.is_some() && (is_used || !fences.is_empty()) {
            let is_exact = turns_are_exact(phase.periods);
            fences.insert(0, Check::new(is_exact, Order::Position, too_large));
        }
        fences
    }

    /// Whether any parameter differs from its default.
    fn is_changed(&self) -> Cond<'g> {
        let model = self.probe.skeleton.model;
        let values = model.params.iter().map(|param| model.graph.expr(param.value));
        values.fold(model.graph.truth(false), |any, value| {
            any | value.below(value.nominal()) | value.above(value.nominal())
        })
    }

    /// For each end, that the input is not past a gap in which the links fail to meet. Parameters
    /// move the limits, but what lies beyond a gap stays out of reach as long as the gap is there.
    fn before_gaps(&self, guide: &Guide<'g>, ends: [End; 2]) -> [Cond<'g>; 2] {
        let Self { probe, phase, .. } = *self;
        let graph = phase.value.graph();
        // A group that iterates is followed, which stops at its limits.
        if !probe.plan.iterated().is_empty() {
            return [graph.truth(true); 2];
        }
        let reach = phase
            .period
            .map_or(REACH * self.survey.unit, |period| 0.5 * (period - (ends[1].at - ends[0].at)));
        let gaps = [self.gap(ends[0], -reach), self.gap(ends[1], reach)];
        if !gaps.iter().flatten().any(|gap| gap.1) {
            return [graph.truth(true); 2];
        }
        let pose = Pose::new(probe.skeleton, probe.plan, guide);
        let checks = pose.outcomes.iter().flat_map(|outcome| &outcome.checks);
        let meets = Check::all(graph, checks, Order::Position);
        let [low, high] = gaps.map(|gap| gap.map(|gap| gap.0));
        let mut is_open = [low, high].map(|gap| {
            gap.map_or(graph.truth(true), |at| {
                let input = graph.var(Var::Input(Order::Position, 0));
                let there = [(input, phase.input_at(graph.constant(at)))];
                graph.cond(Rewriter::new(graph, there).rewrite(meets.id()))
            })
        });
        if phase.period.is_some() {
            // An angle can get to the far side of one gap by way of the other.
            is_open = [is_open[0] | is_open[1]; 2];
        }
        [
            is_open[0] | phase.value.at_least(low.unwrap_or(0.0)),
            is_open[1] | phase.value.at_most(high.unwrap_or(0.0)),
        ]
    }

    /// The middle of the values just beyond `end` at which the links do not meet, and whether they
    /// meet again within `reach`.
    fn gap(&self, end: End, reach: f64) -> Option<(f64, bool)> {
        let at = |trials: f64| end.at + reach * trials / TRIALS as f64;
        let fails = |trial: &usize| {
            let starts = &self.survey.assembled.unknowns;
            let found = self.survey.solve(self.probe, at(*trial as f64), starts);
            found.is_none_or(|(_, failed)| failed.is_some())
        };
        let count = (1..=TRIALS).take_while(fails).count();
        (end.lock.is_some() && count > 0).then(|| (at(0.5 * (count + 1) as f64), count < TRIALS))
    }
}
