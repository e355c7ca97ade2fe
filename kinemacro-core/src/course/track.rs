//! Follows iterated groups from a known pose to the wanted one, in a loop of bounded length.
//!
//! Inputs and parameters move along a straight line. A stride is kept if Newton's method contracts
//! from the last pose and no determinant changes sign, and is shortened if not.

use std::f64::consts::TAU;

use super::Course;
use super::phase::reduce;
use crate::assembly::Assembled;
use crate::graph::{Cond, Expr, Loop, Order, Rewriter, Var};
use crate::kinematics::{Check, Fault, FaultKind, Guide, Leverage, Newton, Pose, turns_are_exact};
use crate::plan::{Axis, Plan, Skeleton, Step, StepId, UnknownId};

/// The most passes; each is one Newton step.
pub const MAX_PASSES: u32 = 512;
/// The largest first Newton step of a stride, in radians or lengths of the mechanism.
const FIRST_STEP: f64 = 0.3;
/// The longest stride of an input that turns a link, in radians.
const LONGEST_STRIDE: f64 = 0.5;

/// What a state passes on to the next call, as the variables [`Var::Previous`].
#[derive(Clone, Debug)]
pub struct Memory<'g> {
    /// The values for a call that has no previous state: they stand for the assembled pose.
    pub assembled: Vec<f64>,
    /// The values that a state holds.
    pub remembered: Vec<Expr<'g>>,
}

/// A pose at which the groups are solved.
struct Seed<'g> {
    /// 1 if it is for the default parameters, and 0 if for the present ones.
    is_default: Expr<'g>,
    inputs: Vec<Expr<'g>>,
    values: Vec<Expr<'g>>,
}

/// The ways from the seed's inputs to the wanted ones.
struct Ways<'g> {
    /// By input, its change on the first attempt and on the second.
    changes: Vec<[Expr<'g>; 2]>,
    /// The longest stride, as a fraction of the way.
    longest: Expr<'g>,
    is_exact: Vec<Check<'g>>,
}

impl<'g> Course<'g> {
    /// Makes the groups start from the end of the loop. `fitted` is a default input for which
    /// their present starts are right; without one, the loop starts from a remembered pose.
    pub(super) fn track(
        &mut self,
        skeleton: &Skeleton<'g>,
        plan: &Plan<'g>,
        assembled: &Assembled,
        fitted: Option<Expr<'g>>,
    ) {
        let (graph, iterated) = (&skeleton.model.graph, plan.iterated());
        let previous = |at: usize| graph.var(Var::Previous(at as u32));
        let count = assembled.inputs.len();
        let seed = match fitted {
            Some(input) => Seed {
                is_default: graph.constant(1.0),
                inputs: vec![input],
                values: iterated.iter().map(|&at| self.guide.starts[at]).collect(),
            },
            None => Seed {
                is_default: previous(0),
                inputs: (1..=count).map(previous).collect(),
                values: (0..iterated.len()).map(|at| previous(1 + count + at)).collect(),
            },
        };
        let ways = Ways::new(skeleton, plan, &seed, fitted.is_none());
        let results = self.repeat(skeleton, plan, &seed, &ways);
        let (progress, stride) = (results[0], results[1]);
        iterated
            .iter()
            .zip(&results[4..])
            .for_each(|(&unknown, &value)| self.guide.starts[unknown] = value);

        let first = plan
            .steps
            .iter()
            .find_map(|step| if let Step::Group(group) = step { Some(&group.label) } else { None });
        let has_arrived = progress.at_least(1.0);
        self.arrivals = ways.is_exact;
        for (holds, kind) in [
            (has_arrived | !has_stalled(stride), FaultKind::Unreachable),
            (has_arrived, FaultKind::NoConvergence),
        ] {
            self.arrivals.extend(
                first.map(|label| Check::new(holds, Order::Position, Fault::at(kind, label))),
            );
        }
        self.memory = fitted.is_none().then(|| Memory {
            assembled: [1.0]
                .into_iter()
                .chain(assembled.inputs.clone())
                .chain(iterated.iter().map(|&at| assembled.unknowns[at]))
                .collect(),
            remembered: [graph.constant(0.0)]
                .into_iter()
                .chain((0..count).map(|at| input(skeleton, at)))
                .chain(results[4..4 + iterated.len()].iter().copied())
                .collect(),
        });
    }

    /// The loop's final state: the fraction of the way done, the stride, the largest step allowed,
    /// the attempt, the unknowns at the last pose reached, and their present iterates.
    fn repeat(
        &self,
        skeleton: &Skeleton<'g>,
        plan: &Plan<'g>,
        seed: &Seed<'g>,
        ways: &Ways<'g>,
    ) -> Vec<Expr<'g>> {
        let (graph, count) = (&skeleton.model.graph, seed.values.len());
        let state: Vec<Expr<'g>> = (0..4 + 2 * count).map(|_| graph.scratch()).collect();
        let [progress, stride, allowance, attempt] = [0, 1, 2, 3].map(|at| state[at]);
        for (variable, name) in state.iter().zip(["progress", "stride", "allowance", "attempt"]) {
            variable.named(|| name.to_owned());
        }
        let (reached, iterates) = state[4..].split_at(count);

        let (target, is_retry) = ((progress + stride).min(1.0), attempt.above(0.0));
        let inputs = ways.changes.iter().enumerate().map(|(at, change)| {
            (
                input(skeleton, at),
                input(skeleton, at) - (1.0 - target) * is_retry.select(change[1], change[0]),
            )
        });
        let params = skeleton.model.params.iter().map(|param| graph.expr(param.value));
        let params = params.map(|value| {
            (value, value - (1.0 - target) * (seed.is_default * (value - value.nominal())))
        });
        let (improved, size, is_valid) =
            self.newton_step(skeleton, plan, iterates, Rewriter::new(graph, inputs.chain(params)));

        let contracts = is_valid & size.below(allowance);
        let settles =
            contracts & size.below(target.below(1.0).select(1e-3, graph.by_precision(1e-6, 1e-3)));
        let next_stride = settles.select(
            (2.0 * stride).min(ways.longest),
            contracts.select(stride, 0.25 * (target - progress)),
        );
        let has_detour = ways
            .changes
            .iter()
            .fold(graph.truth(false), |any, change| any | (change[0] - change[1]).abs().above(1.0));
        let restarts = has_stalled(next_stride) & !is_retry & has_detour;
        let next_progress = restarts.select(0.0, settles.select(target, progress));

        let mut next = vec![
            next_progress,
            restarts.select(ways.longest, next_stride),
            (contracts & !settles).select(0.6 * size, FIRST_STEP),
            restarts.select(1.0, attempt),
        ];
        for keeps in [settles, contracts] {
            next.extend((0..count).map(|at| {
                restarts.select(seed.values[at], keeps.select(improved[at], reached[at]))
            }));
        }
        let start =
            [graph.constant(0.0), ways.longest, graph.constant(FIRST_STEP), graph.constant(0.0)];
        let ids = |values: &[Expr<'g>]| values.iter().map(|value| value.id()).collect();
        graph.repeat(Loop {
            state: ids(&state),
            start: ids(&[&start[..], &seed.values, &seed.values].concat()),
            next: ids(&next),
            done: (next_progress.at_least(1.0) | (has_stalled(next_stride) & !restarts)).id(),
            limit: MAX_PASSES,
        })
    }

    /// One Newton step of every group from `iterates`, with inputs and parameters as `on_the_way`
    /// has them: the results, the size of the step, and whether the pose is on the assembly.
    fn newton_step(
        &self,
        skeleton: &Skeleton<'g>,
        plan: &Plan<'g>,
        iterates: &[Expr<'g>],
        mut on_the_way: Rewriter<'g>,
    ) -> (Vec<Expr<'g>>, Expr<'g>, Cond<'g>) {
        let (graph, iterated) = (&skeleton.model.graph, plan.iterated());
        let mut guide = Guide { newton: Newton::Coarse, ..self.guide.clone() };
        iterated
            .iter()
            .zip(iterates)
            .for_each(|(&unknown, &iterate)| guide.starts[unknown] = iterate);
        let pose = Pose::new(skeleton, plan, &guide);
        let last =
            iterated.iter().map(|&unknown| plan.unknowns[unknown].step.index()).max().unwrap_or(0);
        let is_valid = StepId::all(last + 1).fold(
            Check::all(graph, &pose.premises, Order::Position),
            |all, step| {
                let outcome = &pose.outcomes[step];
                match (&plan.steps[step], outcome.health.and_then(|health| health.orientation)) {
                    (_, Some(orientation)) => all & (orientation * guide.signs[step]).above(0.0),
                    (step, _) if step.is_redundant() => all,
                    _ => all & Check::all(graph, &outcome.checks, Order::Position),
                }
            },
        );
        let improved: Vec<_> =
            iterated.iter().map(|&unknown| on_the_way.apply(pose.unknown(unknown))).collect();
        // Far along a guide, a long step changes little, unless it turns a wheel.
        let growth = if skeleton.model.has_ratios() { 0.0 } else { 1.0 };
        let size = (0..iterated.len()).fold(graph.constant(0.0), |sum, at| {
            let change = (improved[at] - iterates[at]).abs();
            if skeleton.is_angle[plan.unknowns[iterated[at]].axis] {
                sum + change
            } else {
                sum + change / (growth * iterates[at].abs()).max(skeleton.size)
            }
        });
        (improved, size, graph.cond(on_the_way.rewrite(is_valid.id())))
    }
}

impl<'g> Ways<'g> {
    /// An angle first turns as it is written, less whole turns; failing that, the short way. From
    /// a previous state it turns the short way at once.
    fn new(skeleton: &Skeleton<'g>, plan: &Plan<'g>, seed: &Seed<'g>, may_wrap: bool) -> Self {
        let (model, graph) = (skeleton.model, &skeleton.model.graph);
        let mut ways =
            Self { changes: Vec::new(), longest: graph.constant(1.0), is_exact: Vec::new() };
        let is_wound = UnknownId::all(plan.unknowns.len())
            .any(|unknown| crate::kinematics::is_wound(skeleton, plan, unknown));
        for (at, &driver) in skeleton.drivers.iter().enumerate() {
            let leverage = Leverage::of(skeleton, plan, at, Axis::all(plan.forms.len()));
            let change = input(skeleton, at) - seed.inputs[at];
            let mut changes = [change; 2];
            if may_wrap
                && !is_wound
                && leverage.turning > 0.0
                && leverage.gearing == 0.0
                && leverage.sliding == 0.0
            {
                let (short, turns) = reduce(change, 0.0, TAU);
                let is_reversed = (short * change * seed.is_default).below(0.0);
                changes =
                    [is_reversed.select(short + change.above(0.0).select(TAU, -TAU), short), short];
                let fault = Fault::of(FaultKind::NotFinite, &model.coordinates[driver].name);
                ways.is_exact.push(Check::new(turns_are_exact(turns), Order::Position, fault));
            }
            if leverage.turning > 0.0 {
                ways.longest = (LONGEST_STRIDE / leverage.turning / changes[0].abs().max(1e-20))
                    .min(ways.longest);
            }
            ways.changes.push(changes);
        }
        ways
    }
}

fn input<'g>(skeleton: &Skeleton<'g>, index: usize) -> Expr<'g> {
    skeleton.model.graph.var(Var::Input(Order::Position, index as u32))
}

fn has_stalled(stride: Expr<'_>) -> Cond<'_> {
    stride.below(stride.graph().by_precision(1e-7, 1e-5))
}
