//! One pass of the loop: the pose that it tries, and what becomes of the state.

use super::state::{State, Trend, Variables, is_set};
use super::step_control::Assessment;
use crate::branch::drive::Drive;
use crate::branch::monitor::{Change, LONGEST_STRIDE, Monitor, TestKind};
use crate::branch::seed::SeedLayout;
use crate::expr::{Cond, Expr, Graph, Rewriter};

/// The largest first Newton step of a stride, in radians or lengths of the mechanism.
pub(super) const FIRST_CORRECTION: f64 = 0.2;
/// Each further Newton step must be smaller by this factor. At a dead centre it is 0.5.
const CONTRACTION: f64 = 0.6;
/// A stride that is refused is tried again at this part of its length.
const RETREAT: f64 = 0.25;
/// The progress recorded if the start itself does not close. No tolerance mistakes it for arrival.
const NOWHERE: f64 = -1e20;
/// A leap can change the fold of a step only if its determinant is below this.
const REFOLDING: [f64; 2] = [1e-3, 0.3];

/// An unknown that Newton's method finds.
#[derive(Clone, Copy)]
pub(super) struct Iterate<'g> {
    /// Its position in the seed.
    pub at: usize,
    pub is_angle: bool,
    pub trend: Trend<'g>,
}

/// How long a way is, in radians of a link or lengths of the mechanism.
pub(super) struct Metric<'g> {
    /// By driver, the length of a unit of it.
    pub leverages: Vec<Expr<'g>>,
    /// The parameters that may move on the way, and how far they are from their defaults.
    pub params: Vec<Expr<'g>>,
    pub departure: Expr<'g>,
}

impl<'g> Metric<'g> {
    /// The least distance that the drivers can tell between these values.
    pub fn resolution(&self, from: &[Expr<'g>], to: &[Expr<'g>]) -> Expr<'g> {
        let graph = self.departure.graph();
        let sizes = (0..from.len()).map(|at| (from[at].abs() + to[at].abs()) * self.leverages[at]);
        graph.by_precision(f64::EPSILON, f32::EPSILON.into()) * (2.0 + graph.total(sizes))
    }
}

/// One predictor–corrector step: the pose that is tried, as expressions in the loop's state.
pub(super) struct Pass<'p, 'g> {
    pub graph: &'g Graph,
    pub state: &'p State<'g>,
    pub is_first: Cond<'g>,
    is_last: Cond<'g>,
    /// The fraction of the way that is tried, and its excess over the progress.
    goal: Expr<'g>,
    pub step: Expr<'g>,
    /// The longest stride that is allowed from there.
    pub longest: Expr<'g>,
    pub resolution: Expr<'g>,
    /// Takes an expression in the drivers and the earlier state to the pose that is tried.
    pub there: Rewriter<'g>,
    /// By test function, its last trend and whether its fold changes in this pass.
    pub tests: Vec<(Trend<'g>, Cond<'g>)>,
    iterates: &'p [Iterate<'g>],
    /// A change of travel counts as a fraction of max(size, growth · travel).
    size: f64,
    growth: f64,
}

impl<'p, 'g> Pass<'p, 'g> {
    pub fn new(
        (drive, layout, metric): (&Drive<'_, 'g>, &SeedLayout<'g>, &Metric<'g>),
        monitors: &[Monitor<'g>],
        (state, iterates): (&'p State<'g>, &'p [Iterate<'g>]),
        variables: &mut Variables<'g>,
    ) -> Self {
        let (graph, drivers) = (drive.graph(), 0..state.to.len());
        let is_last = state.stride.at_least(1.0 - state.progress);
        let goal = is_last.select(1.0, state.progress + state.stride);
        let (step, change) = (goal - state.progress, |at: usize| state.to[at] - state.from[at]);
        let input = |at: usize| is_last.select(state.to[at], state.from[at] + goal * change(at));
        let inputs: Vec<_> = drivers.clone().map(input).collect();

        let (mut earlier, mut tests) = (state.seed.clone(), Vec::new());
        iterates.iter().for_each(|iterate| earlier[iterate.at] = iterate.trend.value);
        for monitor in monitors {
            let Change::TestFunction(test) = &monitor.change else { continue };
            let last = variables.trend();
            // A leap changes the fold of each small determinant that it takes through zero.
            let refolds = is_set(state.is_leap)
                & (last.value + last.slope * step).below(0.0)
                & last.value.below(graph.tolerance(REFOLDING))
                & (graph.truth(test.kind == TestKind::Group) | is_set(state.dyads_refold));
            if let Some(at) = test.sign.and_then(|key| layout.position(key)) {
                earlier[at] = refolds.select(-earlier[at], earlier[at]);
            }
            tests.push((last, refolds));
        }
        let moved = |&param: &Expr<'g>| {
            (param, param - (1.0 - goal) * (state.from_defaults * (param - param.nominal())))
        };
        let pairs = drive.inputs().into_iter().zip(inputs.iter().copied());
        let pairs = pairs
            .chain(layout.all_previous().into_iter().zip(earlier))
            .chain(metric.params.iter().map(moved));

        // Far along a guide a long step changes little, unless it turns a wheel.
        let growth = f64::from(!drive.skeleton.model.has_ratios());
        let spans = drivers.map(|at| {
            let slides = drive.only_slides(at);
            let distance =
                (inputs[at] - drive.modes[0].pose.inputs[at]).abs() * metric.leverages[at];
            change(at).abs() * metric.leverages[at]
                / (distance * (growth * f64::from(slides))).max(1.0)
        });
        let length = graph.total(spans) + state.from_defaults * metric.departure;
        Self {
            is_first: state.stride.at_most(0.0),
            longest: LONGEST_STRIDE / length.max(LONGEST_STRIDE),
            resolution: metric.resolution(&state.from, &inputs),
            there: Rewriter::new(graph, pairs).assuming(graph.is_near(), true),
            size: drive.skeleton.size,
            growth,
            graph,
            state,
            is_last,
            goal,
            step,
            tests,
            iterates,
        }
    }

    /// Sets what each variable becomes, and returns whether this pass is the last. A state of the
    /// pose that is tried would have the seed `remembered`.
    pub fn finish(
        mut self,
        monitors: &[Monitor<'g>],
        remembered: &[Expr<'g>],
        variables: &mut Variables<'g>,
    ) -> Cond<'g> {
        let (graph, state) = (self.graph, self.state);
        let found: Vec<_> = remembered.iter().map(|&it| self.there.apply(it)).collect();
        let correction = self.correction(&found);
        let contracts = graph.truth(self.iterates.is_empty()) | correction.below(state.allowance);
        let assessment = self.assess(monitors, contracts);
        let is_lost =
            graph.any(assessment.trials.iter().map(|trial| trial.is_monitored & trial.is_lost));
        let is_on_cut = self.is_last & is_set(state.is_cut) & !assessment.has_rates;
        // Which fold leads on from a pose that is lost in rounding cannot be told.
        let is_kept = graph.all(assessment.passes.iter().copied())
            & (is_lost | !is_set(state.is_trapped))
            & !is_on_cut;
        let iterates_on = contracts & !assessment.has_settled;
        let is_refused = !is_kept & !iterates_on;

        let progress = variables.set(is_kept, state.progress, self.goal);
        self.keep(is_kept, is_lost, &assessment, &found, variables);
        for (at, &passed) in assessment.passes.iter().enumerate().rev() {
            variables.set(is_refused & !passed, state.culprit, graph.constant(at as f64));
        }
        let (next, is_leap) = self.next_stride(&assessment.trials, is_kept, variables);
        variables.set(is_kept, state.stride, next);
        let stride = variables.set(is_refused, state.stride, RETREAT * self.step);
        variables.set_flag(!iterates_on, state.is_leap, is_kept & is_leap);

        // Another assembly of a group is about as far away as its determinant is large.
        let groups = assessment.trials.iter().filter(|trial| trial.kind == TestKind::Group);
        let clearances = groups
            .map(|it| is_kept.select(it.size, it.last.value) + graph.by_precision(1e-6, 3e-3));
        let first_correction =
            clearances.fold(graph.constant(FIRST_CORRECTION), |least, it| it.min(least));
        let allowance = iterates_on.select(CONTRACTION * correction, first_correction);
        variables.set(graph.truth(!self.iterates.is_empty()), state.allowance, allowance);
        for &Iterate { at, trend, .. } in self.iterates {
            let has_moved = is_kept & !self.is_first;
            let secant = (found[at] - state.seed[at]) / self.step;
            let slope = variables.set(has_moved, trend.slope, secant);
            let predicted =
                is_kept.select(found[at], state.seed[at]) + slope * stride.min(1.0 - progress);
            variables.set(graph.truth(true), trend.value, iterates_on.select(found[at], predicted));
        }

        let has_stalled = !iterates_on & !(stride * state.length).above(self.resolution);
        variables.set_flag(graph.truth(true), state.is_blocked, has_stalled);
        variables.set(is_refused & self.is_first, state.progress, graph.constant(NOWHERE));
        (is_kept & self.is_last) | has_stalled
    }

    /// The size of the Newton step that has led to the seed `found`.
    fn correction(&self, found: &[Expr<'g>]) -> Expr<'g> {
        let Self { size, growth, .. } = *self;
        self.graph.total(self.iterates.iter().map(|&Iterate { at, is_angle, trend }| {
            let change = (found[at] - trend.value).abs();
            if is_angle { change } else { change / (growth * trend.value.abs()).max(size) }
        }))
    }

    /// Makes the pose that was tried the one reached, where it `is_kept`.
    fn keep(
        &self,
        is_kept: Cond<'g>,
        is_lost: Cond<'g>,
        assessment: &Assessment<'g>,
        found: &[Expr<'g>],
        variables: &mut Variables<'g>,
    ) {
        let (graph, state, always) = (self.graph, self.state, self.graph.truth(true));
        let is_regular = is_kept & (assessment.has_rates | self.is_first);
        variables.set(is_regular, state.regular_progress, self.goal);
        for (at, &value) in found.iter().enumerate() {
            variables.set(is_kept, state.seed[at], value);
            variables.set(is_regular, state.regular_seed[at], value);
        }
        variables.set(is_kept, state.kept_stride, self.step);
        variables.set_flag(is_kept, state.is_lost, is_lost);
        let becomes_lost = is_kept & is_lost & !self.is_first & !is_set(state.is_lost);
        variables.set_flag(becomes_lost, state.is_trapped, always);
        let refolds = graph.any(assessment.trials.iter().map(|it| it.refolds));
        variables.set_flag(is_kept & refolds, state.has_refolded, always);
    }
}
