//! The folds and turns of a plain call: those proved at compile time, or else those found by
//! following the motion from the assembled pose.

use std::f64::consts::TAU;

use super::continuation::{Continuation, Way};
use super::drive::{Adjustable, Drive};
use super::memory::{Key, Memory, Quantity};
use super::range::Range;
use super::rules::Rules;
use super::surveyed::{Surveyed, Surveys};
use super::watch::{Depth, depth_of};
use crate::graph::{Cond, Expr, Order, Rewriter, Var};
use crate::kinematics::{Check, Fault, FaultKind, Guide, turns_are_exact};
use crate::plan::{Step, StepId, UnknownId};

pub(super) struct Plain<'g> {
    pub guide: Guide<'g>,
    /// That the mechanism can move to the drivers, and that this could be found out.
    pub checks: Vec<Check<'g>>,
    /// Whether the geometry counts the turns, where it can.
    pub may_use_geometry: Cond<'g>,
    pub range: Option<Range<'g>>,
    /// Whether the mechanism can take its assembled inputs.
    pub is_assembled: Cond<'g>,
    /// Whether the straight way was tried, and is blocked.
    pub is_cut_off: Cond<'g>,
    pub approach: Option<Approach<'g>>,
    /// Whether the parameters make a call check its input's range or follow the motion, if some do not.
    pub needs_guard: Option<Cond<'g>>,
}

/// A pose shortly before the one that is returned, on the way from the assembled one. A state
/// without rates remembers it, since a change point does not show which fold leads on from it.
pub(super) struct Approach<'g> {
    pub is_known: Cond<'g>,
    /// Its input, folds and groups.
    pub entries: Vec<(Key, Expr<'g>)>,
}

pub(super) struct FromHome<'p, 'a, 'g> {
    pub drive: &'p Drive<'a, 'g>,
    pub rules: &'p Rules<'g>,
    pub adjustable: &'p Adjustable<'g>,
    pub memory: &'p Memory<'g>,
    pub continuation: &'p Continuation<'g>,
    /// By driver, its assembled value at the present parameters.
    pub inputs: &'p [Expr<'g>],
    /// The angles whose turns must be right, and whether the geometry settles them.
    pub counted: (&'p [UnknownId], Cond<'g>),
}

/// Where the ways of a plain call start.
pub(super) struct Start<'g> {
    pub memory: Vec<Expr<'g>>,
    from_defaults: Expr<'g>,
    pub is_assembled: Cond<'g>,
}

impl<'g> FromHome<'_, '_, 'g> {
    /// With several drivers: the assembled folds, and groups and turns as on the straight way.
    pub fn with_several_drivers(&self) -> Plain<'g> {
        let (drive, graph, (counted, is_geometric)) =
            (self.drive, self.drive.graph(), self.counted);
        let (iterated, inputs) = (drive.plan.iterated(), drive.inputs());
        let mut plain = Plain {
            guide: self.assembled_guide(),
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
        let straight = self
            .continuation
            .follow(is_needed, &self.way(&start, start.memory.clone(), depth, false));
        plain.checks.push(Continuation::within_passes(&straight, is_needed, &self.fault_at(depth)));
        plain.is_cut_off = straight.is_blocked;
        // A way that is blocked leaves the turns nearest to the assembled ones.
        self.adopt(&mut plain.guide, straight.has_arrived, &straight.reached.1, depth);
        if group_depth == 0 {
            return plain;
        }

        // A group need not wait for the loops after it, and a wrapped angle may go the short way.
        let wrapped = (0..inputs.len()).filter(|&at| self.rules.wraps[at]).map(|at| {
            let home = self.memory.read(&start.memory, Key::Input(at)).unwrap_or(inputs[at]);
            (Key::Input(at), home, ((inputs[at] - home) / TAU).round() * TAU)
        });
        let wrapped: Vec<_> = wrapped.collect();
        let differs = graph.truth(depth > group_depth)
            | graph.any(wrapped.iter().map(|it| it.2.abs().above(1.0)));
        let from = self
            .memory
            .with(&start.memory, wrapped.iter().map(|&(key, home, turns)| (key, home + turns)));
        let retries = straight.is_blocked & differs;
        let second = self.continuation.follow(retries, &self.way(&start, from, group_depth, false));
        self.adopt(&mut plain.guide, retries, &second.reached.1, group_depth);
        let is_blocked = straight.is_blocked & !(retries & second.has_arrived);
        plain.checks.extend(self.continuation.blockages(is_blocked, straight.culprit, group_depth));
        plain
    }

    /// With one driver: the pose reached from the assembled one.
    pub fn with_one_driver(&self, surveys: &Surveys<'_, 'g>, surveyed: Surveyed<'g>) -> Plain<'g> {
        let (drive, graph, mut is_changed) =
            (self.drive, self.drive.graph(), self.adjustable.is_changed);
        let mut needs_guard = None;
        let Surveyed { mut guide, fences, has_starts, mut range } = surveyed;
        let (input, depth, iterates) =
            (drive.inputs()[0], drive.plan.steps.len(), !drive.plan.iterated().is_empty());
        let mut checks: Vec<_> = fences.iter().map(|fence| fence.unless(is_changed)).collect();
        let (start, mut is_needed, mut may_use_geometry) =
            (self.start(depth), !has_starts, graph.truth(true));
        if is_changed != graph.truth(false) {
            let found = self.resurvey(surveys, &start);
            let (counted, is_geometric) = self.counted;
            let is_plain = found.is_periodic & !found.has_refolded;
            may_use_geometry = (!is_changed | is_plain).stored();
            range = found.range.or(&range, is_changed);
            // A crank that still turns freely has the folds of the defaults, and needs nothing more.
            if surveys.turn_freely() && counted.is_empty() && !iterates {
                is_changed = (is_changed & !is_plain).stored();
                needs_guard = Some(is_changed);
            }
            let has_turns = graph.truth(counted.is_empty()) | (is_geometric & is_plain);
            let is_unsettled = (graph.truth(iterates) | found.has_refolded | !has_turns).stored();
            let (is_unseen, fences) = self.fence(&found, surveys);
            // Without the assembled pose there is no way to follow, and dyads keep its folds.
            let can_follow = start.is_assembled | graph.truth(iterates);
            is_needed =
                is_changed.choose(can_follow.stored() & (is_unsettled | is_unseen), is_needed);
            checks.extend(fences.iter().map(|fence| fence.unless(!is_changed)));
            guide.has_other_change_points = is_changed & found.has_refolded.stored();
        }
        is_needed = is_needed & !graph.is_near();
        let is_inside = Check::all(graph, &checks, Order::Position);
        let way = Way {
            to: vec![range.phase(input)],
            ..self.way(&start, start.memory.clone(), depth, true)
        };
        let followed = self.continuation.follow(is_needed & is_inside, &way);
        // The way has left out whole periods.
        let [reached, regular] = [&followed.reached.1, &followed.regular.1].map(|memory| {
            let advances = drive.unknowns().map(|at| (Key::unknown(at), range.advances[at]));
            let advanced =
                advances.chain([(Key::Input(0), range.period)]).filter_map(|(key, advance)| {
                    let advance = is_needed.select(range.periods(input) * advance, 0.0);
                    Some((key, self.memory.read(memory, key)? + advance))
                });
            self.memory.with(memory, advanced)
        });
        let may_cross = surveys.cross() || is_changed != graph.truth(false);
        let approach = (self.rules.carries_folds && may_cross).then(|| Approach {
            is_known: is_needed | !is_changed,
            entries: self.approach(&guide, is_needed, &regular),
        });
        let surveyed_signs = guide.signs.clone();
        self.adopt(&mut guide, is_changed | !has_starts, &reached, depth);
        guide.signs = is_changed.select_each(&guide.signs, &surveyed_signs);

        let too_large = Fault::of(
            FaultKind::NotFinite,
            &drive.skeleton.model.coordinates[drive.skeleton.drivers[0]].name,
        );
        checks.push(Check::new(
            !is_needed | turns_are_exact(range.periods(input)),
            Order::Position,
            too_large,
        ));
        checks.extend(self.continuation.blockages(followed.is_blocked, followed.culprit, depth));
        checks.push(Continuation::within_passes(&followed, is_needed, &self.fault_at(depth)));
        Plain {
            guide,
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
    /// and elsewhere from the `surveyed` guide.
    fn approach(
        &self,
        surveyed: &Guide<'g>,
        is_followed: Cond<'g>,
        regular: &[Expr<'g>],
    ) -> Vec<(Key, Expr<'g>)> {
        let (drive, graph, input) = (self.drive, self.drive.graph(), self.drive.inputs()[0]);
        let back = graph.by_precision(1e-3, 2e-2) / self.rules.leverages[0];
        let earlier = input + input.below(self.inputs[0]).select(back, -back);
        let mut there = Rewriter::new(graph, [(input, earlier)]);
        let signs = StepId::all(surveyed.signs.len()).map(|at| (Key::Sign(at), surveyed.signs[at]));
        let starts =
            drive.plan.iterated().into_iter().map(|at| (Key::unknown(at), surveyed.starts[at]));
        let entry = |(key, value)| {
            Some((key, is_followed.select(self.memory.read(regular, key)?, there.apply(value))))
        };
        signs.chain(starts).chain([(Key::Input(0), input)]).filter_map(entry).collect()
    }

    fn assembled_guide(&self) -> Guide<'g> {
        let drive = self.drive;
        let signs = StepId::all(drive.plan.steps.len())
            .map(|step| drive.assembled(|home| home.pose.signs[step]));
        let starts = drive.unknowns().map(|at| drive.assembled(|home| home.pose.unknowns[at]));
        Guide::new(drive.graph(), signs.collect(), starts.collect())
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
        Way {
            from,
            to: self.drive.inputs(),
            from_defaults: start.from_defaults,
            depth,
            dyads_refold,
            is_cut: self.drive.graph().truth(false),
        }
    }

    /// Where `when` holds, takes what is within `depth` from the memory of a pose that was followed to.
    fn adopt(&self, guide: &mut Guide<'g>, when: Cond<'g>, memory: &[Expr<'g>], depth: Depth) {
        let plan = self.drive.plan;
        for (&key, &value) in self.memory.keys.iter().zip(memory) {
            let (step, own) = match key {
                Key::Sign(step)
                    if self.drive.skeleton.drivers.len() == 1
                        || matches!(plan.steps[step], Step::Group(_)) =>
                {
                    (step, &mut guide.signs[step])
                }
                Key::Value(Quantity::Unknown(at))
                    if self.counted.0.contains(&at) || !self.rules.carried.contains(&at) =>
                {
                    (plan.unknowns[at].step, &mut guide.starts[at])
                }
                _ => continue,
            };
            if depth_of(step) <= depth {
                *own = when.select(value, *own);
            }
        }
    }

    /// The assembled pose at the present parameters, as far as `depth`. Groups get there from the
    /// defaults; if they cannot, every way starts at the defaults.
    fn start(&self, depth: Depth) -> Start<'g> {
        let (drive, graph, guide) = (self.drive, self.drive.graph(), self.assembled_guide());
        let (is_changed, iterates) =
            (self.adjustable.is_changed, !drive.plan.iterated().is_empty());
        let input = |at: usize| {
            if iterates { drive.assembled(|home| home.pose.inputs[at]) } else { self.inputs[at] }
        };
        let entries = (0..self.inputs.len())
            .map(|at| (Key::Input(at), input(at)))
            .chain(StepId::all(guide.signs.len()).map(|step| (Key::Sign(step), guide.signs[step])))
            .chain(drive.unknowns().map(|at| (Key::unknown(at), guide.starts[at])))
            .chain([(Key::Mode, graph.var(Var::Mode))]);
        let default = self.memory.of(entries);
        let way = Way {
            from: default.clone(),
            to: self.inputs.to_vec(),
            from_defaults: graph.constant(iterates.into()),
            depth,
            dyads_refold: false,
            is_cut: graph.truth(false),
        };
        let moved = self.continuation.follow(is_changed & graph.truth(depth > 0), &way);
        let is_assembled = (!is_changed | moved.has_arrived).stored();
        Start {
            memory: is_assembled.select_each(&moved.reached.1, &default),
            from_defaults: is_assembled.select(0.0, way.from_defaults),
            is_assembled,
        }
    }
}
