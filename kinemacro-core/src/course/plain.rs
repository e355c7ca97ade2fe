//! The folds and turns of a plain call: those proved at compile time, or else those found by
//! following the motion from the assembled pose.

use std::f64::consts::TAU;

use super::Rules;
use super::continuation::{Continuation, Followed, Way};
use super::drive::{Adjustable, Drive};
use super::memory::{Key, Memory, Quantity};
use super::range::{Range, UNBOUNDED};
use super::surveyed::{Surveyed, Surveys};
use super::watch::{Depth, depth_of};
use crate::graph::{Cond, Expr, Order, Var, Vec2};
use crate::kinematics::{Check, Fault, FaultKind, Guide, turns_are_exact};
use crate::plan::{Step, StepId, UnknownId};

/// How far a model surveys an input that does not repeat, in lengths of the mechanism or radians:
/// where strides can grow with the distance, and where they cannot.
const REACHES: [f64; 2] = [1e3, 50.0];

pub(super) struct Plain<'g> {
    pub guide: Guide<'g>,
    /// That the mechanism can move to the drivers, and that this could be found out.
    pub checks: Vec<Check<'g>>,
    /// Whether the geometry counts the turns, where it can.
    pub may_use_geometry: Cond<'g>,
    pub range: Option<Range<'g>>,
    /// Whether the mechanism can take its assembled inputs.
    pub is_assembled: Cond<'g>,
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
struct Start<'g> {
    memory: Vec<Expr<'g>>,
    from_defaults: Expr<'g>,
    is_assembled: Cond<'g>,
}

/// What a model with other parameters learns of its only input, once, when it is built.
struct Resurvey<'g> {
    range: Range<'g>,
    /// How far it got each way, and the fault there if it locks.
    ends: [(Expr<'g>, Cond<'g>, Expr<'g>); 2],
    is_periodic: Cond<'g>,
    has_refolded: Cond<'g>,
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
        let (drive, graph, is_changed) =
            (self.drive, self.drive.graph(), self.adjustable.is_changed);
        let Surveyed { mut guide, fences, has_starts, mut range } = surveyed;
        let (input, depth, iterates) =
            (drive.inputs()[0], drive.plan.steps.len(), !drive.plan.iterated().is_empty());
        let mut checks: Vec<_> = fences.iter().map(|fence| fence.unless(is_changed)).collect();
        let (start, mut is_needed, mut may_use_geometry) =
            (self.start(depth), graph.truth(!has_starts), graph.truth(true));
        if is_changed != graph.truth(false) {
            let found = self.resurvey(surveys, &start);
            let (counted, is_geometric) = self.counted;
            let is_plain = found.is_periodic & !found.has_refolded;
            may_use_geometry = (!is_changed | is_plain).stored();
            let has_turns = graph.truth(counted.is_empty()) | (is_geometric & is_plain);
            let is_unsettled = (graph.truth(iterates) | found.has_refolded | !has_turns).stored();
            let (is_unseen, fences) = self.fence(&found, surveys);
            // Without the assembled pose there is no way to follow, and dyads keep its folds.
            let can_follow = start.is_assembled | graph.truth(iterates);
            is_needed =
                is_changed.choose(can_follow.stored() & (is_unsettled | is_unseen), is_needed);
            checks.extend(fences.iter().map(|fence| fence.unless(!is_changed)));
            guide.has_other_change_points = is_changed & found.has_refolded.stored();
            range = found.range.or(&range, is_changed);
        }
        is_needed = is_needed & !graph.is_near();
        let is_inside = Check::all(graph, &checks, Order::Position);
        let way = Way {
            to: vec![range.phase(input)],
            ..self.way(&start, start.memory.clone(), depth, true)
        };
        let followed = self.continuation.follow(is_needed & is_inside, &way);
        let advanced = drive.unknowns().filter_map(|at| {
            let value = self.memory.read(&followed.reached.1, Key::unknown(at))?;
            let advance = is_needed.select(range.periods(input) * range.advances[at], 0.0);
            Some((Key::unknown(at), value + advance))
        });
        let reached = self.memory.with(&followed.reached.1, advanced.collect::<Vec<_>>());
        self.adopt(&mut guide, is_changed | graph.truth(!has_starts), &reached, depth);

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
        }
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

    fn way(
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
        };
        let moved = self.continuation.follow(is_changed & graph.truth(depth > 0), &way);
        let is_assembled = (!is_changed | moved.has_arrived).stored();
        Start {
            memory: is_assembled.select_each(&moved.reached.1, &default),
            from_defaults: is_assembled.select(0.0, way.from_defaults),
            is_assembled,
        }
    }

    /// Follows two turns of the loops each way, since a change point can double their period.
    fn resurvey(&self, surveys: &Surveys<'_, 'g>, start: &Start<'g>) -> Resurvey<'g> {
        let (drive, graph, home) = (self.drive, self.drive.graph(), self.inputs[0]);
        let stretches = !drive.skeleton.model.has_ratios()
            && drive.factors(0).all(|it| !drive.skeleton.is_angle[it.0]);
        let reach = surveys
            .loop_turn
            .map_or(graph.constant(REACHES[usize::from(!stretches)] * surveys.unit()), |turn| {
                2.0 * turn
            });
        let follow = |when, sense: f64| {
            let way = self.way(start, start.memory.clone(), drive.plan.steps.len(), true);
            self.continuation.follow(when, &Way { to: vec![home + sense * reach], ..way })
        };
        let is_surveyed = self.adjustable.is_changed & start.is_assembled;
        let ahead = follow(is_surveyed, 1.0);
        let (advances, is_back) = self.compare(&start.memory, &ahead.reached.1);
        let is_periodic =
            is_surveyed & graph.truth(surveys.loop_turn.is_some()) & ahead.has_arrived & is_back;
        let behind = follow(is_surveyed & !is_periodic, -1.0);
        let end = |followed: &Followed<'g>, sense: f64| {
            (home + sense * reach * followed.reached.0, followed.is_blocked, followed.culprit)
        };
        let ends = [end(&behind, -1.0), end(&ahead, 1.0)];
        let turn = surveys.turn.unwrap_or(graph.constant(0.0));
        let is_narrow = ends[0].1 & ends[1].1 & (ends[1].0 - ends[0].0).below(turn);
        Resurvey {
            range: Range {
                ends: [
                    ends[0].1.select(ends[0].0, -UNBOUNDED),
                    ends[1].1.select(ends[1].0, UNBOUNDED),
                ],
                period: is_periodic.select(reach, is_narrow.select(turn, 0.0)),
                middle: is_periodic.select(home, 0.5 * (ends[0].0 + ends[1].0)),
                advances: advances
                    .into_iter()
                    .map(|advance| is_periodic.select(advance, 0.0))
                    .collect(),
            },
            ends,
            is_periodic,
            has_refolded: ahead.has_refolded | behind.has_refolded,
        }
    }

    /// By unknown, the whole turns between two memories; and whether they are of the same pose.
    fn compare(&self, first: &[Expr<'g>], second: &[Expr<'g>]) -> (Vec<Expr<'g>>, Cond<'g>) {
        let (drive, graph) = (self.drive, self.drive.graph());
        let (mut advances, mut is_same) =
            (vec![graph.constant(0.0); drive.plan.unknowns.len()], graph.truth(true));
        for (at, &key) in self.memory.keys.iter().enumerate() {
            let change = second[at] - first[at];
            let miss = match key {
                Key::Value(Quantity::Unknown(unknown)) if drive.is_angle(unknown) => {
                    advances[unknown] = (change / TAU).round() * TAU;
                    (change - advances[unknown]) * f64::from(!self.rules.carried.contains(&unknown))
                }
                Key::Length(step, _) if matches!(drive.plan.steps[step], Step::Group(_)) => {
                    continue;
                }
                Key::Value(Quantity::Unknown(_)) | Key::Length(..) => change / drive.skeleton.size,
                Key::Sign(_) => change,
                _ => continue,
            };
            is_same = is_same & miss.abs().below(graph.by_precision(1e-6, 1e-3));
        }
        (advances, is_same)
    }

    /// Whether the input lies where a resurvey has not been, and the checks that it is before the locks.
    fn fence(&self, found: &Resurvey<'g>, surveys: &Surveys<'_, 'g>) -> (Cond<'g>, Vec<Check<'g>>) {
        let (graph, input, Range { ends: [low, high], period, middle, .. }) =
            (self.drive.graph(), self.drive.inputs()[0], found.range.clone());
        let (depth, play) =
            (self.drive.plan.steps.len(), graph.by_precision(1e-9, 1e-4) * surveys.unit());
        let [(first, locks_behind, culprit_behind), (last, locks_ahead, culprit_ahead)] =
            found.ends;
        let Some(turn) = surveys.turn else {
            let [first, last] = [(first, -UNBOUNDED), (last, UNBOUNDED)]
                .map(|(end, far)| found.is_periodic.select(far, end));
            let is_behind = input.below(low - play);
            let culprit = is_behind.select(culprit_behind, culprit_ahead);
            let checks =
                self.continuation.blockages(is_behind | input.above(high + play), culprit, depth);
            let is_unseen = input.below(locks_behind.select(-UNBOUNDED, first))
                | input.above(locks_ahead.select(UNBOUNDED, last));
            return (is_unseen, checks);
        };
        // The range is an arc. Its test needs only the cosine and sine that the loops take anyway.
        let rate = TAU / turn;
        let factors = self.drive.factors(0).map(|it| it.1);
        let is_alike =
            |factor: &Expr<'g>| (factor.generic().abs() / rate.generic() - 1.0).abs() < 1e-12;
        let rate = factors.into_iter().find(is_alike).unwrap_or(rate);
        let [angle, centre] = [input, middle].map(|value| Vec2::unit(value * rate));
        let is_arc = !found.is_periodic & period.above(0.0);
        let least = is_arc.select(
            ((0.5 * (high - low) + play) * rate).cos() - graph.by_precision(1e-14, 1e-6),
            -2.0,
        );
        let is_ahead = (centre.cross(angle) * rate).above(0.0);
        let checks = self.continuation.blockages(
            angle.dot(centre).below(least),
            is_ahead.select(culprit_ahead, culprit_behind),
            depth,
        );
        ((!found.is_periodic & !is_arc).stored(), checks)
    }
}
