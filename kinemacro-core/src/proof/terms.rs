//! The expressions that proofs need beyond those of generated code.

use crate::course::Course;
use crate::graph::{Cond, Expr, Order, Var};
use crate::kinematics::{Check, Fault, FaultKind, Leverage, Passage, Pose, Rates, is_solved};
use crate::model::{CoordinateId, Measure, Name, Requirement, Subject};
use crate::plan::{Axis, Plan, Skeleton, Step, Vertex};
use crate::solution::Solution;

/// How far from a change point, in units of the input, rates may be refused without a lock.
const CROSSING: f64 = 0.02;
/// By this fraction of their length, links may miss each other at a change point.
const FLATNESS: f64 = 2e-13;
/// The same where an earlier step is at a change point too, and passes on its error.
const SHARED_FLATNESS: f64 = 1e-5;

/// What the claims of a definition are about.
#[derive(Debug, Default)]
pub(crate) struct Terms<'m> {
    /// By requirement: its subject, and what must hold for that to have a value.
    pub(crate) subjects: Vec<(Expr<'m>, Vec<Check<'m>>)>,
    /// That the input is next to a change point, if there are any.
    pub(super) is_crossing: Option<Cond<'m>>,
    /// The checks of the steps that pass change points, which need not hold next to one.
    pub(super) excused: Vec<Cond<'m>>,
    /// That the links of those steps meet all the same, whatever stands in for their equations.
    pub(super) meetings: Vec<Check<'m>>,
}

impl<'m> Terms<'m> {
    pub fn new(
        solution: &Solution<'m>,
        (skeleton, plan): (&Skeleton<'m>, &Plan<'m>),
        course: &Course<'m>,
        pose: &Pose<'_, 'm>,
        rates: &Rates<'_, '_, 'm>,
    ) -> Self {
        let (model, mut terms) = (solution.model, Self::default());
        let has_range = |&id: &CoordinateId| model.coordinates[id].over.is_some();
        if solution.drivers != model.inputs() || !solution.drivers.iter().any(has_range) {
            return terms;
        }
        let angles = &solution.assembled.angles;
        let subject = |requirement: &Requirement| match requirement.subject {
            Subject::Coordinate(id) => (solution.motion.coordinates[id][0], Vec::new()),
            Subject::Transmission { pin, ends } => {
                let [a, b] = ends.map(|end| pose.between(Vertex::of(pin), Vertex::of(end)));
                (a.cross(b).abs().atan2(a.dot(b)), Vec::new())
            }
            Subject::Reading(reading) => {
                let [scale, offset] =
                    [reading.scale, reading.offset].map(|id| model.graph.expr(id));
                // An angle that is only a direction takes the turn in which its bounds lie.
                let middle = 0.5 * (requirement.within.low + requirement.within.high);
                let reference = match reading.measure {
                    Measure::Angle(link, base)
                        if !is_solved(skeleton, plan, &plan.angle_between(link, base)) =>
                    {
                        angles[link] - angles[base]
                    }
                    _ => (middle - offset.nominal()) / scale.nominal(),
                };
                let name = Name { text: requirement.text.clone(), ..Name::default() };
                let mut checks = Vec::new();
                let [value, ..] =
                    rates.measure(reading.measure, &name, reference, angles, &mut checks);
                checks.retain(|check| check.order == Order::Position);
                (value * scale + offset, checks)
            }
        };
        terms.subjects = model.requirements.iter().map(subject).collect();
        terms.cross_change_points(skeleton, plan, course, pose);
        terms
    }

    fn cross_change_points(
        &mut self,
        skeleton: &Skeleton<'m>,
        plan: &Plan<'m>,
        course: &Course<'m>,
        pose: &Pose<'_, 'm>,
    ) {
        let (graph, Some(range)) = (&skeleton.model.graph, &course.range) else {
            return;
        };
        let leverage = Leverage::of(skeleton, plan, 0, Axis::all(plan.forms.len()));
        let is_at = |&point: &f64| {
            let offset = graph.var(Var::Input(Order::Position, 0)) - point;
            let periods = range.period.map(|period| (offset / period).round() * period);
            (periods.map_or(offset, |periods| offset - periods).abs())
                .below(CROSSING * leverage.unit().unwrap_or(0.0))
        };
        self.is_crossing = range.change_points.iter().map(is_at).reduce(|a, b| a | b);
        let Some(is_crossing) = self.is_crossing else {
            return;
        };
        let mut is_shared = graph.truth(false);
        let steps = plan.steps.iter().zip(&pose.outcomes);
        for ((step, outcome), passage) in steps.zip(&course.guide.passages) {
            let is_inexact = match passage {
                Passage::None => continue,
                Passage::Series { is_near, .. } => *is_near | is_crossing,
                Passage::Band(_) => is_crossing,
            };
            self.excused.extend(outcome.checks.iter().map(|check| check.holds));
            if let (Step::Dyad(dyad), Some(health)) = (step, outcome.health) {
                let least = is_shared.select(-SHARED_FLATNESS, -FLATNESS);
                self.meetings.push(Check::new(
                    // A NaN shows no gap, and is left to the checks that it fails.
                    !health.slack.below(least),
                    Order::Position,
                    Fault::at(FaultKind::Unreachable, &dyad.label),
                ));
            }
            is_shared = is_shared | is_inexact;
        }
    }
}
