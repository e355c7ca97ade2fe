//! The folds and turns of a plain call: those proved at compile time, or else those found by
//! following the motion from the assembled pose.

use std::f64::consts::TAU;

use super::continuation::{Continuation, Way};
use super::drive::{Adjustable, Drive};
use super::monitor::{Depth, depth_of};
use super::range::Range;
use super::rules::NearRules;
use super::seed::{Key, Quantity, SeedLayout};
use super::traced::{TracedBranch, Traces};
use crate::expr::{Cond, Expr, Order, Rewriter, Var};
use crate::kinematics::{Check, Fault, FaultKind, PoseChoice, turns_are_exact};
use crate::plan::{Step, StepId, UnknownId};

/// How many radians before a change point an [`Approach`] lies, so that its fold is clear.
const APPROACH: [f64; 2] = [1e-3, 2e-2];

/// The pose that a plain call picks, and what it finds out on the way.
pub(super) struct Plain<'g> {
    pub choice: PoseChoice<'g>,
    /// Checks that the mechanism can move to the drivers, and that this could be found out.
    pub checks: Vec<Check<'g>>,
    /// Whether the geometry counts the turns, where it can.
    pub may_use_geometry: Cond<'g>,
    pub range: Option<Range<'g>>,
    /// Whether the mechanism can take its assembled inputs.
    pub is_assembled: Cond<'g>,
    /// Whether the straight way was tried, and is blocked.
    pub is_cut_off: Cond<'g>,
    pub approach: Option<Approach<'g>>,
    /// 1 for parameters with which a call must check its input's limits or follow the motion, and
    /// else 0. It is `None` if all parameters but the defaults need that.
    pub needs_guard: Option<Expr<'g>>,
}

/// A pose shortly before the one that is returned, on the way from the assembled one. A state
/// without rates remembers it, since a change point does not show which fold leads on from it.
pub(super) struct Approach<'g> {
    pub is_known: Cond<'g>,
    /// Its input, folds and groups.
    pub entries: Vec<(Key, Expr<'g>)>,
}

/// Follows the motion from the assembled pose, as a plain call does.
pub(super) struct PlainCall<'p, 'a, 'g> {
    pub drive: &'p Drive<'a, 'g>,
    pub rules: &'p NearRules<'g>,
    pub adjustable: &'p Adjustable<'g>,
    pub layout: &'p SeedLayout<'g>,
    pub continuation: &'p Continuation<'g>,
    /// By driver, its assembled value at the present parameters.
    pub inputs: &'p [Expr<'g>],
    /// The angles whose turns must be right, and whether the geometry settles them.
    pub counted: (&'p [UnknownId], Cond<'g>),
}

/// Where the ways of a plain call start.
pub(super) struct Start<'g> {
    pub seed: Vec<Expr<'g>>,
    from_defaults: Expr<'g>,
    pub is_assembled: Cond<'g>,
}

impl<'g> PlainCall<'_, '_, 'g> {
    /// With several drivers, dyads keep their folds. Groups and turns follow the straight way.
    pub fn with_several_drivers(&self) -> Plain<'g> {
        let Self { drive, counted: (counted, is_geometric), .. } = *self;
        let graph = drive.graph();
        let (iterated, inputs) = (drive.plan.iterated(), drive.inputs());
        let mut plain = Plain {
            choice: self.assembled_choice(),
            checks: Vec::new(),
            may_use_geometry: graph.truth(true),
            range: None,
            is_assembled: graph.truth(true),
            is_cut_off: graph.truth(false),
            approach: None,
            needs_guard: None,
        };
        let [group_depth, depth] =
            [&iterated, &[counted, &iterated].concat()].map(|list| self.depth_of(list));
        if depth == 0 {
            return plain;
        }
        let start = self.start(group_depth);
        let is_needed = !graph.is_near() & (graph.truth(group_depth > 0) | !is_geometric);
        let way = self.way(&start, start.seed.clone(), depth, false);
        let straight = self.continuation.follow(is_needed, &way);
        plain.checks.push(Continuation::within_passes(&straight, is_needed, &self.fault_at(depth)));
        plain.is_cut_off = straight.is_blocked;
        // A way that is blocked leaves the turns nearest to the assembled ones.
        self.adopt(&mut plain.choice, straight.has_arrived, &straight.reached.1, depth);
        if group_depth == 0 {
            return plain;
        }

        // A group need not wait for the loops after it, and a wrapped angle may go the short way.
        let wrapped = (0..inputs.len()).filter(|&at| self.rules.wraps[at]).map(|at| {
            let from = self.layout.read(&start.seed, Key::Input(at)).unwrap_or(inputs[at]);
            (Key::Input(at), from, ((inputs[at] - from) / TAU).round() * TAU)
        });
        let wrapped: Vec<_> = wrapped.collect();
        let differs = graph.truth(depth > group_depth)
            | graph.any(wrapped.iter().map(|it| it.2.abs().above(1.0)));
        let shifted = wrapped.iter().map(|&(key, from, turns)| (key, from + turns));
        let from = self.layout.with(&start.seed, shifted);
        let retries = straight.is_blocked & differs;
        let second = self.continuation.follow(retries, &self.way(&start, from, group_depth, false));
        self.adopt(&mut plain.choice, retries, &second.reached.1, group_depth);
        let is_blocked = straight.is_blocked & !(retries & second.has_arrived);
        plain.checks.extend(self.continuation.blockages(is_blocked, straight.culprit, group_depth));
        plain
    }

    /// With one driver, the pose is the one reached from the assembled pose.
    pub fn with_one_driver(&self, traces: &Traces<'_, 'g>, traced: TracedBranch<'g>) -> Plain<'g> {
        let (drive, graph) = (self.drive, self.drive.graph());
        let (mut is_changed, mut needs_guard) = (self.adjustable.is_changed, None);
        let TracedBranch { mut choice, input_limits, has_starts, mut range } = traced;
        let (input, depth, iterates) =
            (drive.inputs()[0], drive.plan.steps.len(), drive.plan.iterates());
        let mut checks: Vec<_> =
            input_limits.iter().map(|limit| limit.unless(is_changed)).collect();
        let (start, mut is_needed, mut may_use_geometry) =
            (self.start(depth), !has_starts, graph.truth(true));
        if is_changed != graph.truth(false) {
            let found = self.retrace(traces, &start);
            let (counted, is_geometric) = self.counted;
            let is_plain = found.is_periodic & !found.has_refolded;
            may_use_geometry = (!is_changed | is_plain).stored();
            range = found.range.or(&range, is_changed);
            // A crank that still turns freely has the folds of the defaults, and needs nothing more.
            if traces.turn_freely() && counted.is_empty() && !iterates {
                let flag = (is_changed & !is_plain).select(1.0, 0.0);
                (is_changed, needs_guard) = (flag.above(0.5), Some(flag));
            }
            let has_turns = graph.truth(counted.is_empty()) | (is_geometric & is_plain);
            let is_unsettled = (graph.truth(iterates) | found.has_refolded | !has_turns).stored();
            let (is_unseen, input_limits) = self.limit_checks(&found, traces);
            // Without the assembled pose there is no way to follow, and dyads keep its folds.
            let can_follow = start.is_assembled | graph.truth(iterates);
            is_needed =
                is_changed.choose(can_follow.stored() & (is_unsettled | is_unseen), is_needed);
            checks.extend(input_limits.iter().map(|limit| limit.unless(!is_changed)));
            choice.has_other_change_points = is_changed & found.has_refolded.stored();
        }
        is_needed = is_needed & !graph.is_near();
        let is_inside = Check::all(graph, &checks, Order::Position);
        let mut way = self.way(&start, start.seed.clone(), depth, true);
        way.to = vec![range.phase(input)];
        let followed = self.continuation.follow(is_needed & is_inside, &way);
        // The way has left out whole periods.
        let [reached, regular] = [&followed.reached.1, &followed.regular.1].map(|seed| {
            let advances = drive.unknowns().map(|at| (Key::unknown(at), range.advances[at]));
            let advanced =
                advances.chain([(Key::Input(0), range.period)]).filter_map(|(key, advance)| {
                    let advance = is_needed.select(range.periods(input) * advance, 0.0);
                    Some((key, self.layout.read(seed, key)? + advance))
                });
            self.layout.with(seed, advanced)
        });
        let may_cross = traces.has_change_points() || is_changed != graph.truth(false);
        let approach = (self.rules.carries_folds && may_cross).then(|| Approach {
            is_known: is_needed | !is_changed,
            entries: self.approach(&choice, is_needed, &regular),
        });
        let traced_signs = choice.signs.clone();
        self.adopt(&mut choice, is_changed | !has_starts, &reached, depth);
        choice.signs = is_changed.select_each(&choice.signs, &traced_signs);

        let too_large = Fault::of(FaultKind::NotFinite, drive.skeleton.driver_name(0));
        checks.push(Check::position(!is_needed | turns_are_exact(range.periods(input)), too_large));
        checks.extend(self.continuation.blockages(followed.is_blocked, followed.culprit, depth));
        checks.push(Continuation::within_passes(&followed, is_needed, &self.fault_at(depth)));
        Plain {
            choice,
            checks,
            may_use_geometry,
            range: Some(range),
            is_assembled: start.is_assembled,
            is_cut_off: graph.truth(false),
            approach,
            needs_guard,
        }
    }

    /// The entries of an [`Approach`]: from the last `regular` pose where the motion `is_followed`,
    /// and elsewhere from the `traced` choice.
    fn approach(
        &self,
        traced: &PoseChoice<'g>,
        is_followed: Cond<'g>,
        regular: &[Expr<'g>],
    ) -> Vec<(Key, Expr<'g>)> {
        let (drive, graph, input) = (self.drive, self.drive.graph(), self.drive.inputs()[0]);
        let back = graph.tolerance(APPROACH) / self.rules.leverages[0];
        let earlier = input + input.below(self.inputs[0]).select(back, -back);
        let mut there = Rewriter::new(graph, [(input, earlier)]);
        let signs = StepId::all(traced.signs.len()).map(|at| (Key::Sign(at), traced.signs[at]));
        let starts =
            drive.plan.iterated().into_iter().map(|at| (Key::unknown(at), traced.starts[at]));
        let entry = |(key, value)| {
            Some((key, is_followed.select(self.layout.read(regular, key)?, there.apply(value))))
        };
        signs.chain(starts).chain([(Key::Input(0), input)]).filter_map(entry).collect()
    }

    fn assembled_choice(&self) -> PoseChoice<'g> {
        let drive = self.drive;
        let signs = StepId::all(drive.plan.steps.len())
            .map(|step| drive.assembled(|mode| mode.pose.signs[step]));
        let starts = drive.unknowns().map(|at| drive.assembled(|mode| mode.pose.unknowns[at]));
        PoseChoice::new(drive.graph(), signs.collect(), starts.collect())
    }

    fn depth_of(&self, unknowns: &[UnknownId]) -> Depth {
        unknowns.iter().map(|&at| depth_of(self.drive.plan.unknowns[at].step)).max().unwrap_or(0)
    }

    /// A fault of the last joint within `depth`.
    fn fault_at(&self, depth: Depth) -> Fault {
        let label = self.drive.plan.steps[..depth].iter().rev().find_map(Step::label);
        label.map_or(Fault::of(FaultKind::TooFar, ""), |label| Fault::at(FaultKind::TooFar, label))
    }

    pub fn way(
        &self,
        start: &Start<'g>,
        from: Vec<Expr<'g>>,
        depth: Depth,
        dyads_refold: bool,
    ) -> Way<'g> {
        let from_defaults = start.from_defaults;
        Way { from_defaults, dyads_refold, ..Way::new(from, self.drive.inputs(), depth) }
    }

    /// Where `when` holds, sets the signs and starts of the first `depth` steps from a seed.
    fn adopt(&self, choice: &mut PoseChoice<'g>, when: Cond<'g>, seed: &[Expr<'g>], depth: Depth) {
        let (plan, is_single) = (self.drive.plan, self.drive.skeleton.drivers.len() == 1);
        for (&key, &value) in self.layout.keys.iter().zip(seed) {
            let (step, own) = match key {
                Key::Sign(step) if is_single || plan.steps[step].is_group() => {
                    (step, &mut choice.signs[step])
                }
                Key::Value(Quantity::Unknown(at))
                    if self.counted.0.contains(&at) || !self.rules.carried.contains(&at) =>
                {
                    (plan.unknowns[at].step, &mut choice.starts[at])
                }
                _ => continue,
            };
            if depth_of(step) <= depth {
                *own = when.select(value, *own);
            }
        }
    }

    /// The first `depth` steps of the assembled pose at the present parameters. A group is followed
    /// there from the default parameters. If that fails, every way starts at the defaults.
    fn start(&self, depth: Depth) -> Start<'g> {
        let (drive, graph, choice) = (self.drive, self.drive.graph(), self.assembled_choice());
        let (is_changed, iterates) = (self.adjustable.is_changed, drive.plan.iterates());
        let input = |at: usize| {
            if iterates { drive.assembled(|mode| mode.pose.inputs[at]) } else { self.inputs[at] }
        };
        let entries = (0..self.inputs.len())
            .map(|at| (Key::Input(at), input(at)))
            .chain(
                StepId::all(choice.signs.len()).map(|step| (Key::Sign(step), choice.signs[step])),
            )
            .chain(drive.unknowns().map(|at| (Key::unknown(at), choice.starts[at])))
            .chain([(Key::Mode, graph.var(Var::Mode))]);
        let default = self.layout.of(entries);
        let way = Way {
            from_defaults: graph.constant(iterates.into()),
            dyads_refold: false,
            ..Way::new(default.clone(), self.inputs.to_vec(), depth)
        };
        let moved = self.continuation.follow(is_changed & graph.truth(depth > 0), &way);
        let is_assembled = (!is_changed | moved.has_arrived).stored();
        Start {
            seed: is_assembled.select_each(&moved.reached.1, &default),
            from_defaults: is_assembled.select(0.0, way.from_defaults),
            is_assembled,
        }
    }
}
