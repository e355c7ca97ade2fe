//! Continuation: follows the motion along a straight way through the drivers' values, in a loop
//! of bounded length that generated code runs.
//!
//! Each pass tries one stride. It is kept if the pose exists and every determinant is where the
//! last stride pointed, to a fraction of its distance from zero. Strides shorten towards a zero.
//! If the links then come exactly flat, one leap to the other side, with the other fold, passes the
//! change point. Anything else that no stride can pass blocks the way.

mod pass;
mod state;
mod step_control;

use self::pass::{FIRST_CORRECTION, Iterate, Metric, Pass};
use self::state::{State, Variables, is_set};
use super::drive::Drive;
use super::monitor::Depth;
use super::results::Results;
use super::rules::NearRules;
use super::seed::{Key, SeedLayout};
use crate::expr::{Cond, Expr, ExprId, FastMap, LoopId};
use crate::kinematics::{Check, Fault, FaultKind};

/// The most passes. Each solves the pose once, with one Newton step for every group.
pub const MAX_PASSES: u32 = 4096;
/// A way counts as finished this close to its end, in radians or lengths of the mechanism.
const ARRIVAL: [f64; 2] = [1e-9, 2e-5];

/// A way to follow.
pub(super) struct Way<'g> {
    /// The seed of the pose at its start.
    pub from: Vec<Expr<'g>>,
    /// The drivers at its end.
    pub to: Vec<Expr<'g>>,
    /// 1 if the parameters move too, from their defaults; else 0.
    pub from_defaults: Expr<'g>,
    /// Only this many steps of the plan can block the way.
    pub depth: Depth,
    /// Whether dyads pass their change points. Groups always do.
    pub dyads_refold: bool,
    /// Whether it is cut off at a dead centre. That end is then approached in ever shorter strides,
    /// so that the last pose with rates is close to it.
    pub is_cut: Cond<'g>,
}

impl<'g> Way<'g> {
    /// A whole way at the present parameters, on which dyads pass their change points.
    pub fn new(from: Vec<Expr<'g>>, to: Vec<Expr<'g>>, depth: Depth) -> Self {
        let (from_defaults, is_cut) = (to[0].graph().constant(0.0), to[0].graph().truth(false));
        Self { from, to, from_defaults, depth, dyads_refold: true, is_cut }
    }
}

/// How far a way was followed.
pub(super) struct Followed<'g> {
    /// The fraction covered, and the seed of the pose there.
    pub reached: (Expr<'g>, Vec<Expr<'g>>),
    /// The same for the last pose that has rates.
    pub regular: (Expr<'g>, Vec<Expr<'g>>),
    pub has_arrived: Cond<'g>,
    /// If the way is neither finished nor blocked, the passes ran out.
    pub is_blocked: Cond<'g>,
    pub has_refolded: Cond<'g>,
    /// The position among the faults of the one that blocks it.
    pub culprit: Expr<'g>,
    /// The length of the whole way, in radians of a link or lengths of the mechanism.
    pub length: Expr<'g>,
}

/// The loop, which is stated once and can follow many ways.
pub(super) struct Continuation<'g> {
    body: LoopId,
    variables: Vec<Expr<'g>>,
    state: State<'g>,
    /// The position of each driver in the seed.
    inputs: Vec<usize>,
    metric: Metric<'g>,
    iterates: Vec<Iterate<'g>>,
    /// What can block a way.
    pub faults: Vec<(Depth, Fault)>,
}

impl<'g> Continuation<'g> {
    /// `results` is that of a pose which goes on from an earlier state. `params` may move on the way.
    pub fn new(
        drive: &Drive<'_, 'g>,
        rules: &NearRules<'g>,
        layout: &SeedLayout<'g>,
        results: &Results<'g>,
        params: &[Expr<'g>],
    ) -> Self {
        let (graph, count) = (drive.graph(), drive.skeleton.drivers.len());
        let mut variables = Variables::new(graph);
        let state = State::new(&mut variables, count, layout.keys.len());
        let iterate = |unknown| {
            Some(Iterate {
                at: layout.position(Key::unknown(unknown))?,
                is_angle: drive.is_angle(unknown),
                trend: variables.trend(),
            })
        };
        let carried = drive.plan.iterated().into_iter().filter(|_| rules.carries_folds);
        let iterates: Vec<_> = carried.filter_map(iterate).collect();
        // A default of zero gives no measure of a change, so a small length of the mechanism does.
        let change = |&param: &Expr<'g>| {
            (param - param.nominal()).abs() / param.nominal().abs().max(0.1 * drive.skeleton.size)
        };
        let metric = Metric {
            leverages: rules.leverages.clone(),
            params: params.to_vec(),
            departure: graph.total(params.iter().map(change)),
        };

        let monitors = &results.monitors;
        let pass =
            Pass::new((drive, layout, &metric), monitors, (&state, &iterates), &mut variables);
        let remembered = layout.of(results.remembered.iter().copied());
        let done = pass.finish(monitors, &remembered, &mut variables);
        let (body, variables) = variables.into_loop(done, MAX_PASSES);
        let inputs = (0..count).filter_map(|at| layout.position(Key::Input(at))).collect();
        let faults =
            monitors.iter().map(|monitor| (monitor.depth, monitor.fault.clone())).collect();
        Self { body, variables, state, inputs, metric, iterates, faults }
    }

    /// Follows `way` where `when` holds. Elsewhere the pose reached is its start.
    pub fn follow(&self, when: Cond<'g>, way: &Way<'g>) -> Followed<'g> {
        let (state, graph) = (&self.state, way.from_defaults.graph());
        let from: Vec<_> = self.inputs.iter().map(|&at| way.from[at]).collect();
        let spans =
            (0..from.len()).map(|at| (way.to[at] - from[at]).abs() * self.metric.leverages[at]);
        let length = (graph.total(spans) + way.from_defaults * self.metric.departure).max(1e-15);
        let lists = [
            (&state.from, &from),
            (&state.to, &way.to),
            (&state.seed, &way.from),
            (&state.regular_seed, &way.from),
        ];
        let given = (lists
            .into_iter()
            .flat_map(|(variables, values)| variables.iter().copied().zip(values.iter().copied())))
        .chain(self.iterates.iter().map(|it| (it.trend.value, way.from[it.at])))
        .chain([
            (state.from_defaults, way.from_defaults),
            (state.depth, graph.constant(way.depth as f64)),
            (state.dyads_refold, graph.constant(way.dyads_refold.into())),
            (state.is_cut, way.is_cut.select(1.0, 0.0)),
            (state.length, length),
            (state.allowance, graph.constant(FIRST_CORRECTION)),
        ]);
        let given: FastMap<ExprId, Expr<'g>> =
            given.map(|(variable, value)| (variable.id(), value)).collect();
        let start =
            |variable: &Expr<'g>| given.get(&variable.id()).copied().unwrap_or(graph.constant(0.0));
        let last =
            graph.repeat(self.body, when, &self.variables.iter().map(start).collect::<Vec<_>>());
        let last: FastMap<ExprId, Expr<'g>> =
            self.variables.iter().map(|it| it.id()).zip(last).collect();
        let end = |variable: Expr<'g>| last[&variable.id()];
        let ends = |variables: &[Expr<'g>]| variables.iter().map(|&it| end(it)).collect();
        // The links' own checks have the last word on an end that lies on a dead centre.
        let play = graph.tolerance(ARRIVAL) + 2.0 * self.metric.resolution(&from, &way.to);
        let has_arrived = ((1.0 - end(state.progress)) * length).at_most(play);
        Followed {
            reached: (end(state.progress).max(0.0), ends(&state.seed)),
            regular: (end(state.regular_progress), ends(&state.regular_seed)),
            has_arrived,
            is_blocked: is_set(end(state.is_blocked)) & !has_arrived,
            has_refolded: is_set(end(state.has_refolded)),
            culprit: end(state.culprit),
            length,
        }
    }

    /// A check for each fault within `depth`. Where `is_blocked`, that of the `culprit` fails first.
    pub fn blockages(
        &self,
        is_blocked: Cond<'g>,
        culprit: Expr<'g>,
        depth: Depth,
    ) -> Vec<Check<'g>> {
        let faults = self.faults.iter().zip(0..).filter(|((own, _), _)| *own <= depth);
        let mut checks: Vec<Check<'g>> = Vec::new();
        for ((_, fault), at) in faults {
            checks.pop_if(|last| last.fault == *fault);
            let holds = !is_blocked | culprit.above(f64::from(at) + 0.5);
            checks.push(Check::position(holds, fault.clone()));
        }
        checks.last_mut().into_iter().for_each(|last| last.holds = !is_blocked);
        checks
    }

    /// The check that the passes did not run out where a way `is_needed`. It names `joint`.
    pub fn within_passes(followed: &Followed<'g>, is_needed: Cond<'g>, joint: &Fault) -> Check<'g> {
        let holds = !is_needed | followed.has_arrived | followed.is_blocked;
        Check::position(holds, joint.with_kind(FaultKind::TooFar))
    }
}
