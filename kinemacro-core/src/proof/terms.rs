//! The expressions that proofs need beyond those of generated code.

use crate::branch::Forward;
use crate::expr::{Cond, Expr, ExprId, Order, Rewriter};
use crate::kinematics::{Check, Crossing, Fault, FaultKind, Leverage, is_solved};
use crate::model::{CoordinateId, Measure, Operand, Requirement, Subject};
use crate::plan::{Step, Vertex};
use crate::solution::Solution;

/// How far from its assembled value an angle may go, and still be on the nearest turn to it.
const WITHIN_HALF_A_TURN: f64 = 3.1;
/// How far from a change point, in units of the input, rates may be refused without a lock.
const CROSSING: f64 = 0.02;
/// By this fraction of their length, links may miss each other at a change point.
const FLATNESS: f64 = 2e-13;
/// The same where an earlier step is at a change point too, and passes on its error.
const SHARED_FLATNESS: f64 = 1e-5;

/// What the claims of a definition are about.
#[derive(Debug, Default)]
pub(crate) struct Terms<'m> {
    /// By requirement, its subject at any parameters, and the natural unit of that.
    pub(crate) subjects: Vec<(ExprId, f64)>,
    /// The checks on the pose. This field and the later ones are of a plain call at the defaults.
    pub(super) checks: Vec<Check<'m>>,
    /// By requirement: its subject, and what must hold for that to have a value.
    pub(super) bounded: Vec<(Expr<'m>, Vec<Check<'m>>)>,
    /// The condition that the input is next to a change point, if there are any.
    pub(super) is_at_change_point: Option<Cond<'m>>,
    /// The checks of the steps that pass change points, which need not hold next to one.
    pub(super) excused: Vec<Cond<'m>>,
    /// Checks that the links of those steps still meet, whatever stands in for their equations.
    pub(super) meetings: Vec<Check<'m>>,
}

impl<'m> Terms<'m> {
    pub fn new(forward: &Forward<'_, 'm>, solution: &Solution<'m>) -> Self {
        let Forward { drive, branch, pose, .. } = *forward;
        let (model, graph, mut terms) = (solution.model, &solution.model.graph, Self::default());
        let (skeleton, plan) = (drive.skeleton, drive.plan);
        let has_range = |&id: &CoordinateId| model.coordinates[id].over.is_some();
        if !solution.drivers.iter().any(has_range) {
            return terms;
        }
        let near = |measure, reference| {
            let keeps_turns = matches!(measure, Measure::Angle(link, base) if !is_solved(skeleton, plan, &plan.angle_between(link, base)));
            pose.measure(measure, keeps_turns).near(reference)
        };
        let operand = |&Operand { reading, coordinate, .. }: &Operand| {
            let assembled = || graph.constant(solution.assembled.measure(model, reading.measure));
            Some(coordinate.map_or_else(
                || near(reading.measure, assembled()),
                |id| forward.values[id.index()],
            ))
        };
        let subject = |requirement: &Requirement| match requirement.subject {
            Subject::Coordinate(id) => {
                let fault = Fault::of(FaultKind::NoValue, &model.coordinates[id].name);
                let own = solution
                    .checks
                    .iter()
                    .filter(|it| it.fault == fault && it.order == Order::Position);
                (solution.motion.coordinates[id][0], own.cloned().collect())
            }
            Subject::Transmission { pin, ends } => {
                let [a, b] = ends.map(|end| pose.between(Vertex::of(pin), Vertex::of(end)));
                (a.cross(b).abs().atan2(a.dot(b)), Vec::new())
            }
            Subject::Reading(reading) => {
                let [scale, offset] =
                    [reading.scale, reading.offset].map(|id| model.graph.expr(id));
                // An angle that is only a direction takes the turn in which its bounds lie.
                let middle = 0.5 * (requirement.within.low + requirement.within.high);
                let reference = graph.constant((middle - offset.nominal()) / scale.nominal());
                let (value, mut checks) = match model.formula(reading.measure) {
                    Some(formula) => pose.formula(formula, &operand, &requirement.text),
                    None => (near(reading.measure, reference), Vec::new()),
                };
                checks.extend(pose.are_apart(reading.measure, &requirement.text));
                checks.retain(|check| check.order == Order::Position);
                (value * scale + offset, checks)
            }
        };
        let subjects: Vec<_> = model.requirements.iter().map(subject).collect();
        let units = model.requirements.iter().map(|it| super::scale_of(solution, it).1);
        terms.subjects = subjects.iter().map(|subject| subject.0.id()).zip(units).collect();
        terms.cross_change_points(forward);

        // Intervals cannot follow a motion. But an angle that stays within half a turn of its
        // assembled value needs no following, and that can be proved.
        let mut usual = solution.at_defaults();
        let followed =
            branch.counted.iter().filter(|_| solution.is_followed && !solution.iterates());
        let (starts, assembled) = (&branch.choice.starts, &solution.assembled.unknowns);
        let followed: Vec<_> = followed
            .map(|&at| (at, usual.apply(starts[at]), graph.constant(assembled[at])))
            .collect();
        let mut unfollowed = Rewriter::new(graph, followed.iter().map(|it| (it.1, it.2)));
        let mut plain = |id| {
            let id = usual.rewrite(id);
            (unfollowed.rewrite(id), unfollowed.rewrite(id) != id)
        };
        let stays = followed.iter().filter_map(|&(at, _, assembled)| {
            let holds = (pose.unknown(at) - assembled).abs().below(WITHIN_HALF_A_TURN);
            let fault = Fault::at(FaultKind::TooFar, plan.steps[plan.unknowns[at].step].label()?);
            Some(Check::new(graph.cond(plain(holds.id()).0), Order::Position, fault))
        });
        let stays: Vec<_> = stays.collect();
        let mut specialise = |checks: &[Check<'m>], subject: Expr<'m>| {
            let (subject, mut is_counted) = plain(subject.id());
            let mut checks = checks.to_vec();
            for check in &mut checks {
                let (holds, counts) = plain(check.holds.id());
                (check.holds, is_counted) = (graph.cond(holds), is_counted || counts);
            }
            checks.retain(|check| !check.holds.is_always());
            checks.extend(stays.iter().filter(|_| is_counted).cloned());
            (graph.expr(subject), checks)
        };
        // A limit or a formula is no claim, and a way that is free can be followed in steps.
        let mut checks = solution.checks.clone();
        checks.retain(|check| {
            !matches!(
                check.fault.kind,
                FaultKind::BeyondLimit | FaultKind::NoValue | FaultKind::TooFar
            )
        });
        // In closed form the links' own checks show what following finds in the way.
        let is_followed = |check: &Check<'m>| {
            let holds = solution.at_defaults().rewrite(check.holds.id());
            !solution.iterates()
                && !graph.loops_among(&graph.schedule([holds], |_| false)).is_empty()
        };
        for way in branch.checks.iter().filter(|way| is_followed(way)) {
            checks.retain(|check| check.holds != way.holds);
        }
        terms.checks = specialise(&checks, graph.constant(0.0)).1;
        terms.meetings = specialise(&terms.meetings, graph.constant(0.0)).1;
        terms.bounded = subjects.iter().map(|(value, checks)| specialise(checks, *value)).collect();
        terms.excused.iter_mut().for_each(|holds| *holds = graph.cond(plain(holds.id()).0));
        terms
    }

    /// Excuses the checks of the steps that pass change points, close to those points.
    fn cross_change_points(&mut self, &Forward { drive, branch, pose, .. }: &Forward<'_, 'm>) {
        let (skeleton, plan) = (drive.skeleton, drive.plan);
        let (graph, Some(range)) = (&skeleton.model.graph, &branch.input_range) else { return };
        let leverage = Leverage::of(skeleton, plan, 0, plan.axes());
        let is_at = |&point: &f64| {
            let offset = graph.input(Order::Position, 0) - point;
            let periods = range.period.map(|period| (offset / period).round() * period);
            (periods.map_or(offset, |periods| offset - periods).abs())
                .below(CROSSING * leverage.unit().unwrap_or(0.0))
        };
        self.is_at_change_point = range.change_points.iter().map(is_at).reduce(|a, b| a | b);
        let Some(is_at_change_point) = self.is_at_change_point else { return };
        let mut is_shared = graph.truth(false);
        let steps = plan.steps.iter().zip(&pose.outcomes);
        for ((step, outcome), crossing) in steps.zip(&branch.choice.crossings) {
            let is_inexact = match crossing {
                Crossing::None => continue,
                Crossing::Series { is_close, .. } => *is_close | is_at_change_point,
                Crossing::Band(_) => is_at_change_point,
            };
            self.excused.extend(outcome.checks.iter().map(|check| check.holds));
            if let (Step::Dyad(dyad), Some(conditioning)) = (step, outcome.conditioning) {
                let least = is_shared.select(-SHARED_FLATNESS, -FLATNESS);
                let fault = Fault::at(FaultKind::Unreachable, &dyad.label);
                // A NaN shows no gap, and is left to the checks that it fails.
                self.meetings.push(Check::position(!conditioning.slack.below(least), fault));
            }
            is_shared = is_shared | is_inexact;
        }
    }
}
