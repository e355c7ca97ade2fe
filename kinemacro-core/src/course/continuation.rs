//! Follows the motion along a straight way through the drivers, in a loop of bounded length.
//!
//! Each pass tries one stride. It is kept if the pose exists and every determinant is where the
//! last stride pointed, to a fraction of its distance from zero. Strides shorten towards a zero.
//! If the links then come exactly flat, one leap to the other side, with the other fold, passes the
//! change point. Anything else that no stride can pass blocks the way.

use super::Rules;
use super::drive::Drive;
use super::memory::{Key, Memory};
use super::readout::Readout;
use super::watch::{Change, Depth, Gauge, GaugeKind, LONGEST_STRIDE, Watch};
use crate::graph::{Cond, Expr, ExprId, FastMap, Graph, LoopId, Order, Rewriter};
use crate::kinematics::{Check, Fault, FaultKind};

/// The most passes. Each solves the pose once, with one Newton step for every group.
pub const MAX_PASSES: u32 = 4096;
/// A stride covers at most this part of the way to a determinant's zero.
const APPROACH: f64 = 0.6;
/// By this part of its size a determinant may miss its prediction; twice as much in a leap.
const DOUBT: f64 = 0.25;
/// The largest first Newton step of a stride, in radians or lengths of the mechanism.
const FIRST_CORRECTION: f64 = 0.2;
/// Each further Newton step must be smaller by this factor. At a dead centre it is 0.5.
const CONTRACTION: f64 = 0.6;

/// A way to follow.
pub(super) struct Way<'g> {
    /// The memory of the pose at its start.
    pub from: Vec<Expr<'g>>,
    /// The drivers at its end.
    pub to: Vec<Expr<'g>>,
    /// 1 if the parameters move too, from their defaults; else 0.
    pub from_defaults: Expr<'g>,
    /// What lies further down the solving order cannot block it.
    pub depth: Depth,
    /// Whether dyads pass their change points. Groups always do.
    pub dyads_refold: bool,
}

/// How far a way was followed.
pub(super) struct Followed<'g> {
    /// The fraction covered, and the memory of the pose there.
    pub reached: (Expr<'g>, Vec<Expr<'g>>),
    /// The same for the last pose that has rates.
    pub regular: (Expr<'g>, Vec<Expr<'g>>),
    pub has_arrived: Cond<'g>,
    /// If neither this holds nor that, the passes ran out.
    pub is_blocked: Cond<'g>,
    pub has_refolded: Cond<'g>,
    /// The position among the faults of the one that blocks it.
    pub culprit: Expr<'g>,
    /// The length of the whole way, in radians of a link or lengths of the mechanism.
    pub length: Expr<'g>,
}

/// The variables of the loop. Those that are conditions are 1 or 0.
struct State<'g> {
    from: Vec<Expr<'g>>,
    to: Vec<Expr<'g>>,
    from_defaults: Expr<'g>,
    depth: Expr<'g>,
    dyads_refold: Expr<'g>,
    length: Expr<'g>,
    progress: Expr<'g>,
    memory: Vec<Expr<'g>>,
    regular_progress: Expr<'g>,
    regular_memory: Vec<Expr<'g>>,
    /// As a fraction of the way. The first pass has none, and so measures the start.
    stride: Expr<'g>,
    /// The last stride that was kept.
    kept_stride: Expr<'g>,
    is_leap: Expr<'g>,
    /// Whether a determinant is lost in rounding at the pose reached, and whether the way led there.
    is_lost: Expr<'g>,
    is_trapped: Expr<'g>,
    /// The largest Newton step that is allowed next.
    allowance: Expr<'g>,
    has_refolded: Expr<'g>,
    is_blocked: Expr<'g>,
    culprit: Expr<'g>,
}

/// A value at the pose reached, or an iterate, with its rate along the way.
#[derive(Clone, Copy)]
struct Trend<'g> {
    value: Expr<'g>,
    slope: Expr<'g>,
}

pub(super) struct Continuation<'g> {
    body: LoopId,
    variables: Vec<Expr<'g>>,
    state: State<'g>,
    inputs: Vec<usize>,
    leverages: Vec<Expr<'g>>,
    /// How far the parameters are from their defaults, in the same measure as a way.
    departure: Expr<'g>,
    /// Each start of an iterate, and its position in the memory.
    iterates: Vec<(Expr<'g>, usize)>,
    /// What can block a way.
    pub faults: Vec<(Depth, Fault)>,
}

/// Collects the variables of a loop, and what each becomes in a pass.
struct Variables<'g> {
    graph: &'g Graph,
    all: Vec<Expr<'g>>,
    next: FastMap<ExprId, Expr<'g>>,
}

impl<'g> Variables<'g> {
    fn one(&mut self, name: &str) -> Expr<'g> {
        self.all.push(self.graph.scratch().named(|| name.to_owned()));
        self.all[self.all.len() - 1]
    }

    fn many(&mut self, count: usize) -> Vec<Expr<'g>> {
        self.all.extend((0..count).map(|_| self.graph.scratch()));
        self.all[self.all.len() - count..].to_vec()
    }

    fn trend(&mut self) -> Trend<'g> {
        let pair = self.many(2);
        Trend { value: pair[0], slope: pair[1] }
    }

    /// Where `when` holds, `variable` becomes `value`. Returns what it is after the pass.
    fn set(&mut self, when: Cond<'g>, variable: Expr<'g>, value: Expr<'g>) -> Expr<'g> {
        let next = self.next.entry(variable.id()).or_insert(variable);
        *next = when.select(value, *next);
        *next
    }

    fn set_flag(&mut self, when: Cond<'g>, variable: Expr<'g>, value: Cond<'g>) {
        self.set(when, variable, value.select(1.0, 0.0));
    }
}

fn is_set(flag: Expr<'_>) -> Cond<'_> {
    flag.above(0.5)
}

/// A gauge in the pose that a pass tries.
struct Trial<'g> {
    kind: GaugeKind,
    last: Trend<'g>,
    is_watched: Cond<'g>,
    refolds: Cond<'g>,
    size: Expr<'g>,
    /// Whether the links are flat, but for the rounding of their dimensions.
    is_flat: Cond<'g>,
    /// Whether rounding has taken all its digits.
    is_lost: Cond<'g>,
}

/// The formulas of one pass.
struct Pass<'p, 'g> {
    graph: &'g Graph,
    state: &'p State<'g>,
    is_first: Cond<'g>,
    /// The stride that is tried, which ends at the end of the way at the latest.
    step: Expr<'g>,
    /// The least distance that the drivers can tell there, in the measure of a way.
    resolution: Expr<'g>,
    /// Takes an expression in the drivers and the earlier state to the pose that is tried.
    there: Rewriter<'g>,
}

impl<'g> Continuation<'g> {
    /// `readout` is that of a pose which goes on from an earlier state. `params` may move on the way.
    pub fn new(
        drive: &Drive<'_, 'g>,
        rules: &Rules<'g>,
        memory: &Memory<'g>,
        readout: &Readout<'g>,
        params: &[Expr<'g>],
    ) -> Self {
        let (graph, count) = (drive.graph(), drive.skeleton.drivers.len());
        let mut variables = Variables { graph, all: Vec::new(), next: FastMap::default() };
        let state = State::new(&mut variables, count, memory.keys.len());
        let iterated = drive.plan.iterated().into_iter();
        let iterates: Vec<_> = iterated
            .filter_map(|at| Some((at, memory.position(Key::unknown(at))?, variables.trend())))
            .collect();

        let is_last = state.stride.at_least(1.0 - state.progress);
        let goal = is_last.select(1.0, state.progress + state.stride);
        let step = goal - state.progress;
        let inputs: Vec<_> = (0..count)
            .map(|at| {
                is_last
                    .select(state.to[at], state.from[at] + goal * (state.to[at] - state.from[at]))
            })
            .collect();
        let mut earlier = state.memory.clone();
        iterates.iter().for_each(|&(_, at, iterate)| earlier[at] = iterate.value);
        let mut gauges = Vec::new();
        for watch in &readout.watches {
            let Change::Gauge(gauge) = &watch.change else { continue };
            let last = variables.trend();
            // Every fold whose determinant the leap takes through zero changes with it.
            let refolds = is_set(state.is_leap)
                & (last.value + last.slope * step).below(0.0)
                & last.value.below(graph.by_precision(1e-3, 0.3))
                & (graph.truth(gauge.kind == GaugeKind::Group) | is_set(state.dyads_refold));
            if let Some(at) = gauge.sign.and_then(|key| memory.position(key)) {
                earlier[at] = refolds.select(-earlier[at], earlier[at]);
            }
            gauges.push((last, refolds));
        }
        let moved = params.iter().map(|&param| {
            (param, param - (1.0 - goal) * (state.from_defaults * (param - param.nominal())))
        });
        let pairs = drive.inputs().into_iter().zip(inputs.iter().copied());
        let pairs = pairs.chain(memory.all_previous().into_iter().zip(earlier)).chain(moved);
        let sizes =
            (0..count).map(|at| (state.from[at].abs() + inputs[at].abs()) * rules.leverages[at]);
        let mut pass = Pass {
            graph,
            state: &state,
            is_first: state.stride.at_most(0.0),
            step,
            resolution: graph.by_precision(f64::EPSILON, f32::EPSILON.into())
                * (2.0 + graph.total(sizes) + state.from_defaults),
            there: Rewriter::new(graph, pairs).assuming(graph.is_near(), true),
        };
        let found: Vec<_> = memory
            .of(readout.remembered.iter().copied())
            .into_iter()
            .map(|it| pass.there.apply(it))
            .collect();

        // Far along a guide a long step changes little, unless it turns a wheel.
        let growth = f64::from(!drive.skeleton.model.has_ratios());
        let correction = graph.total(iterates.iter().map(|&(unknown, at, iterate)| {
            let unit = if drive.is_angle(unknown) {
                graph.constant(1.0)
            } else {
                (growth * iterate.value.abs()).max(drive.skeleton.size)
            };
            (found[at] - iterate.value).abs() / unit
        }));
        let contracts = graph.truth(iterates.is_empty()) | correction.below(state.allowance);
        let Verdict { passes, trials, has_settled, has_rates } =
            pass.judge(&readout.watches, &gauges, contracts);
        let is_lost = graph.any(trials.iter().map(|trial| trial.is_watched & trial.is_lost));
        // Which fold leads on from a pose that is lost in rounding cannot be told.
        let is_kept = graph.all(passes.iter().copied()) & (is_lost | !is_set(state.is_trapped));
        let goes_on = contracts & !has_settled;
        let is_refused = !is_kept & !goes_on;

        let progress = variables.set(is_kept, state.progress, goal);
        let is_regular = is_kept & (has_rates | pass.is_first);
        variables.set(is_regular, state.regular_progress, goal);
        for (at, &value) in found.iter().enumerate() {
            variables.set(is_kept, state.memory[at], value);
            variables.set(is_regular, state.regular_memory[at], value);
        }
        variables.set(is_kept, state.kept_stride, step);
        variables.set_flag(is_kept, state.is_lost, is_lost);
        variables.set_flag(
            is_kept & is_lost & !pass.is_first & !is_set(state.is_lost),
            state.is_trapped,
            is_lost,
        );
        variables.set_flag(
            is_kept & graph.any(trials.iter().map(|it| it.refolds)),
            state.has_refolded,
            graph.truth(true),
        );
        for (at, &passed) in passes.iter().enumerate().rev() {
            variables.set(is_refused & !passed, state.culprit, graph.constant(at as f64));
        }

        let reach = |at: usize| {
            let distance =
                (inputs[at] - drive.homes[0].pose.inputs[at]).abs() * rules.leverages[at];
            let slides = drive.factors(at).all(|it| !drive.skeleton.is_angle[it.0]);
            (distance * if slides { growth } else { 0.0 }).max(1.0)
        };
        let departure = graph.total(params.iter().map(|&it| {
            (it - it.nominal()).abs() / it.nominal().abs().max(0.1 * drive.skeleton.size)
        }));
        let spans = (0..count)
            .map(|at| (state.to[at] - state.from[at]).abs() * rules.leverages[at] / reach(at));
        let longest = (LONGEST_STRIDE
            / (graph.total(spans) + state.from_defaults * departure).max(1e-20))
        .min(1.0);
        let (next, is_leap) = pass.next_stride(&trials, longest, is_kept, &mut variables);
        variables.set(is_kept, state.stride, next);
        let stride = variables.set(is_refused, state.stride, 0.25 * step);
        variables.set_flag(!goes_on, state.is_leap, is_kept & is_leap);

        let groups = trials.iter().filter(|trial| trial.kind == GaugeKind::Group);
        let clearances = groups.map(|trial| {
            is_kept.select(trial.size, trial.last.value) + graph.by_precision(1e-6, 3e-3)
        });
        let first_correction =
            clearances.fold(graph.constant(FIRST_CORRECTION), |least, it| it.min(least));
        variables.set(
            graph.truth(!iterates.is_empty()),
            state.allowance,
            goes_on.select(CONTRACTION * correction, first_correction),
        );
        for &(_, at, iterate) in &iterates {
            let slope = variables.set(
                is_kept & !pass.is_first,
                iterate.slope,
                (found[at] - state.memory[at]) / step,
            );
            let predicted =
                is_kept.select(found[at], state.memory[at]) + slope * stride.min(1.0 - progress);
            variables.set(graph.truth(true), iterate.value, goes_on.select(found[at], predicted));
        }
        let has_stalled = !goes_on & !(stride * state.length).above(pass.resolution);
        variables.set_flag(graph.truth(true), state.is_blocked, has_stalled);
        // A start that does not close has covered less than none of the way.
        variables.set(is_refused & pass.is_first, state.progress, graph.constant(-1e20));

        let Variables { all, next, .. } = variables;
        let next: Vec<_> =
            all.iter().map(|it| next.get(&it.id()).copied().unwrap_or(*it)).collect();
        Self {
            body: graph.add_loop(&all, &next, (is_kept & is_last) | has_stalled, MAX_PASSES),
            variables: all,
            inputs: (0..count).filter_map(|at| memory.position(Key::Input(at))).collect(),
            leverages: rules.leverages.clone(),
            departure,
            iterates: iterates.iter().map(|&(_, at, iterate)| (iterate.value, at)).collect(),
            faults: readout
                .watches
                .iter()
                .map(|watch| (watch.depth, watch.fault.clone()))
                .collect(),
            state,
        }
    }

    /// Follows `way` where `when` holds. Elsewhere the pose reached is its start.
    pub fn follow(&self, when: Cond<'g>, way: &Way<'g>) -> Followed<'g> {
        let (state, graph) = (&self.state, way.from_defaults.graph());
        let from: Vec<_> = self.inputs.iter().map(|&at| way.from[at]).collect();
        let spans = (0..from.len()).map(|at| (way.to[at] - from[at]).abs() * self.leverages[at]);
        let length = (graph.total(spans) + way.from_defaults * self.departure).max(1e-20);
        let lists = [
            (&state.from, &from),
            (&state.to, &way.to),
            (&state.memory, &way.from),
            (&state.regular_memory, &way.from),
        ];
        let given = (lists
            .into_iter()
            .flat_map(|(variables, values)| variables.iter().copied().zip(values.iter().copied())))
        .chain(self.iterates.iter().map(|&(iterate, at)| (iterate, way.from[at])))
        .chain([
            (state.from_defaults, way.from_defaults),
            (state.depth, graph.constant(way.depth as f64)),
            (state.dyads_refold, graph.constant(way.dyads_refold.into())),
            (state.length, length),
            (state.allowance, graph.constant(FIRST_CORRECTION)),
        ]);
        let given: FastMap<ExprId, Expr<'g>> =
            given.map(|(variable, value)| (variable.id(), value)).collect();
        let start =
            |variable: &Expr<'g>| given.get(&variable.id()).copied().unwrap_or(graph.constant(0.0));
        let results =
            graph.repeat(self.body, when, &self.variables.iter().map(start).collect::<Vec<_>>());
        let results: FastMap<ExprId, Expr<'g>> =
            self.variables.iter().map(|it| it.id()).zip(results).collect();
        let end = |variable: Expr<'g>| results[&variable.id()];
        let ends = |variables: &[Expr<'g>]| variables.iter().map(|&it| end(it)).collect();
        // The links' own checks have the last word on an end that lies on a dead centre.
        let has_arrived =
            ((1.0 - end(state.progress)) * length).at_most(graph.by_precision(1e-9, 2e-5));
        Followed {
            reached: (end(state.progress).max(0.0), ends(&state.memory)),
            regular: (end(state.regular_progress), ends(&state.regular_memory)),
            has_arrived,
            is_blocked: is_set(end(state.is_blocked)) & !has_arrived,
            has_refolded: is_set(end(state.has_refolded)),
            culprit: end(state.culprit),
            length,
        }
    }

    /// Checks of which one fails where `is_blocked`: that of the `culprit`, which is within `depth`.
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
            checks.push(Check::new(
                !is_blocked | culprit.above(f64::from(at) + 0.5),
                Order::Position,
                fault.clone(),
            ));
        }
        checks.last_mut().into_iter().for_each(|last| last.holds = !is_blocked);
        checks
    }

    /// The check that the passes did not run out where a way `is_needed`. It names `joint`.
    pub fn within_passes(followed: &Followed<'g>, is_needed: Cond<'g>, joint: &Fault) -> Check<'g> {
        Check::new(
            !is_needed | followed.has_arrived | followed.is_blocked,
            Order::Position,
            joint.with_kind(FaultKind::TooFar),
        )
    }
}

impl<'g> State<'g> {
    fn new(variables: &mut Variables<'g>, drivers: usize, remembered: usize) -> Self {
        Self {
            from: variables.many(drivers),
            to: variables.many(drivers),
            from_defaults: variables.one("from_defaults"),
            depth: variables.one("depth"),
            dyads_refold: variables.one("dyads_refold"),
            length: variables.one("length"),
            progress: variables.one("progress"),
            memory: variables.many(remembered),
            regular_progress: variables.one("regular_progress"),
            regular_memory: variables.many(remembered),
            stride: variables.one("stride"),
            kept_stride: variables.one("kept_stride"),
            is_leap: variables.one("is_leap"),
            is_lost: variables.one("is_lost"),
            is_trapped: variables.one("is_trapped"),
            allowance: variables.one("allowance"),
            has_refolded: variables.one("has_refolded"),
            is_blocked: variables.one("is_blocked"),
            culprit: variables.one("culprit"),
        }
    }
}

/// What the watches say of the pose that a pass tries.
struct Verdict<'g> {
    /// By watch.
    passes: Vec<Cond<'g>>,
    /// By gauge.
    trials: Vec<Trial<'g>>,
    /// Whether every group closes.
    has_settled: Cond<'g>,
    has_rates: Cond<'g>,
}

impl<'g> Pass<'_, 'g> {
    /// `gauges` has, for each, its last trend and whether its fold is changed in this pass.
    fn judge(
        &mut self,
        watches: &[Watch<'g>],
        gauges: &[(Trend<'g>, Cond<'g>)],
        contracts: Cond<'g>,
    ) -> Verdict<'g> {
        let (graph, state, always) = (self.graph, self.state, self.graph.truth(true));
        let mut verdict = Verdict {
            passes: Vec::new(),
            trials: Vec::new(),
            has_settled: always,
            has_rates: always,
        };
        let is_tiny = (self.step * state.length).below(32.0 * self.resolution);
        for watch in watches {
            let is_watched = state.depth.at_least(watch.depth as f64);
            let mut holds = self.there.apply_to(watch.holds);
            let is_smooth = match &watch.change {
                Change::Any => always,
                Change::Turning { is_slight, may_jump } => {
                    self.there.apply_to(*is_slight) | (graph.truth(*may_jump) & is_tiny)
                }
                Change::Gauge(gauge) => {
                    let (last, refolds) = gauges[verdict.trials.len()];
                    let trial = self.trial(gauge, last, refolds & is_watched, is_watched);
                    if gauge.kind == GaugeKind::Group {
                        verdict.has_settled = verdict.has_settled & holds;
                        holds = holds & contracts;
                    }
                    // Without a trend, only the two poses can show that a stride is safe.
                    let has_trend = state.kept_stride.above(0.0) | is_set(state.is_lost) | is_tiny;
                    let is_expected = has_trend.choose(
                        self.is_as_predicted(&trial),
                        self.there.apply(gauge.spare).above(0.0),
                    );
                    verdict.trials.push(trial);
                    is_expected & self.there.apply_to(gauge.is_continuous)
                }
            };
            // The start may lie beyond a limit by rounding, and the way lead back inside.
            let is_excused = self.is_first & graph.truth(watch.depth == super::watch::RESULTS);
            verdict.passes.push(!is_watched | is_excused | (holds & (self.is_first | is_smooth)));
            verdict.has_rates = verdict.has_rates & self.there.apply_to(watch.has_rates);
        }
        verdict
    }

    fn trial(
        &mut self,
        gauge: &Gauge<'g>,
        last: Trend<'g>,
        refolds: Cond<'g>,
        is_watched: Cond<'g>,
    ) -> Trial<'g> {
        let (size, slack) = (self.there.apply(gauge.size), self.there.apply(gauge.slack));
        let can_vanish = self.graph.truth(gauge.kind != GaugeKind::Limit);
        let is_below = |least: Expr<'g>, roundings: f64| {
            can_vanish & (slack.below(least) | size.below(roundings * self.resolution))
        };
        Trial {
            is_flat: is_below(self.graph.by_precision(1e-11, 1e-5), 16.0),
            is_lost: is_below(self.graph.by_precision(2e-15, 5e-7), 2.0),
            kind: gauge.kind,
            last,
            is_watched,
            refolds,
            size,
        }
    }

    /// How large a determinant can be, and yet be lost in rounding.
    fn noise(&self) -> Expr<'g> {
        self.graph.by_precision(1e-6, 5e-3)
    }

    fn is_as_predicted(&self, trial: &Trial<'g>) -> Cond<'g> {
        let Trial { last, size, refolds, is_lost, .. } = *trial;
        let miss = (refolds.select(-size, size) - (last.value + last.slope * self.step)).abs();
        let relative = refolds.select(2.0 * DOUBT * last.value, DOUBT * size.min(last.value));
        let noise =
            (is_lost | is_set(self.state.is_lost)).select(self.noise(), 2.0 * self.resolution);
        miss.below(relative + noise)
    }

    /// After a stride that `is_kept`: the next, and whether it is a leap. Also moves the trends on.
    fn next_stride(
        &self,
        trials: &[Trial<'g>],
        longest: Expr<'g>,
        is_kept: Cond<'g>,
        variables: &mut Variables<'g>,
    ) -> (Expr<'g>, Cond<'g>) {
        let (graph, step) = (self.graph, self.step);
        let mut stride = self.is_first.select(longest, (2.0 * step).min(longest));
        let (mut leap, mut is_leap) = (stride, graph.truth(false));
        for trial in trials {
            let Trial { last, size, refolds, is_watched, is_flat, is_lost, .. } = *trial;
            let slope =
                self.is_first.select(0.0, (size - refolds.select(-last.value, last.value)) / step);
            variables.set(is_kept, last.value, size);
            variables.set(is_kept, last.slope, slope);
            let (falls, to_zero) = (is_watched & slope.below(0.0), -size / slope);
            stride = (falls & !is_lost).select((APPROACH * to_zero).min(stride), stride);
            // The last stride must have shown the fall, or a level determinant would match a leap too.
            let leads = falls & is_flat & !is_lost & to_zero.below(2.0 * step);
            (leap, is_leap) = ((leads & !is_leap).select(2.0 * to_zero, leap), is_leap | leads);
        }
        (is_leap.select(leap, stride), is_leap)
    }
}
