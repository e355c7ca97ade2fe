//! Proves the claims of a definition: the `over` of its inputs, and each `require`.

mod explain;
mod period;
mod sample;
mod search;
mod terms;

pub(crate) use terms::Terms;

use self::explain::Explainer;
use self::period::unchanged;
use self::sample::{Point, Sampler, maximise};
use self::search::{Search, Unproved};
use crate::expr::{Expr, ExprId, Interval, Needs, Order};
use crate::kinematics::{Check, FaultKind};
use crate::model::{CoordinateId, Dimension, Requirement, Subject};
use crate::solution::Solution;
use crate::syntax::diagnostic::Diagnostic;

/// By this fraction of a radian, or of the mechanism's size, a subject may pass its bounds.
/// No interval could show that a bound which is touched is not crossed.
const TOLERANCE: f64 = 1e-9;

/// A claim that has been proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The claim, as a sentence.
    pub claim: String,
    /// The number of boxes that the inputs' ranges were cut into.
    pub boxes: usize,
}

/// Proves the claims about `solution`, which the inputs drive: first `over`, then each `require`.
pub(crate) fn prove<'m>(
    solution: &Solution<'m>,
    terms: &Terms<'m>,
) -> Result<Vec<Proof>, Vec<Diagnostic>> {
    let Some(explainer) = Explainer::new(solution) else {
        return Ok(Vec::new());
    };
    let (model, assembled) = (solution.model, &solution.assembled.inputs);
    let side = |(&id, &value): (&CoordinateId, &f64)| {
        let over = model.coordinates[id].over;
        over.map_or(Interval::point(value), |over| Interval::new(over.low, over.high))
    };
    let region: Vec<Interval> = solution.drivers.iter().zip(assembled).map(side).collect();
    let start = region.iter().zip(assembled);
    let prover = Prover {
        solution,
        terms,
        start: start.map(|(side, &value)| side.nearest(value)).collect(),
        region,
        explainer,
    };
    // An iteration puts every claim out of reach, but a counterexample to any of them comes first.
    let (mut proofs, mut errors, mut doubt) = (Vec::new(), Vec::new(), None);
    let requirements = model.requirements.iter().zip(&terms.bounded);
    match prover.moves_freely() {
        Ok(proof) => proofs.push(proof),
        Err(Failure::Doubted(error)) if solution.iterates() => doubt = Some(error),
        Err(Failure::Doubted(error) | Failure::Refuted(error)) => return Err(vec![error]),
    }
    for (requirement, (value, checks)) in requirements {
        match prover.stays_within(requirement, *value, checks) {
            Ok(proof) => proofs.push(proof),
            Err(Failure::Refuted(error)) => errors.push(error),
            Err(Failure::Doubted(_)) if solution.iterates() => {}
            Err(Failure::Doubted(error)) => {
                // Each further doubt could cost as much work again.
                errors.push(error);
                break;
            }
        }
    }
    errors.extend(doubt.filter(|_| errors.is_empty()));
    if errors.is_empty() { Ok(proofs) } else { Err(errors) }
}

enum Failure {
    /// The claim is false.
    Refuted(Diagnostic),
    /// It may be true.
    Doubted(Diagnostic),
}

struct Prover<'s, 'm> {
    solution: &'s Solution<'m>,
    terms: &'s Terms<'m>,
    /// By input: its range, or else its assembled value.
    region: Vec<Interval>,
    /// The point of the region that is nearest to the assembled pose.
    start: Point,
    explainer: Explainer<'s, 'm>,
}

impl<'m> Prover<'_, 'm> {
    /// Proves that the mechanism moves from its assembled pose to the region, and all through it.
    fn moves_freely(&self) -> Result<Proof, Failure> {
        let checks = self.pose_checks().map_err(Failure::Refuted)?;
        let mut search = Search::new(self.solution, Check::roots(&[], &checks));
        let assembled = &self.solution.assembled.inputs;
        let approach: Vec<_> = (assembled.iter().zip(&self.start))
            .map(|(&from, &to)| Interval::point(from).hull(Interval::point(to)))
            .collect();
        let legs = [(&approach, assembled), (&self.region, &self.start)];
        for (region, start) in &legs[usize::from(*assembled == self.start)..] {
            let broken = match search.prove(region, start) {
                Ok(()) => continue,
                Err(Unproved::Broken(broken)) => broken,
                Err(unproved) => return Err(self.explainer.doubt(None, &unproved)),
            };
            let onset = search.onset(start, &broken);
            let failed = search.sampler.failure(&onset).unwrap_or(0);
            let (check, is_on_the_way) = (&checks[failed], **start != self.start);
            let unproved = match check.fault.kind {
                FaultKind::NoConvergence => Unproved::Iterated,
                FaultKind::TooFar => Unproved::Followed,
                _ if self.may_be_rounding(check, &onset) => Unproved::TooClose(onset),
                _ => {
                    let inputs = self.inputs_of(&[check.holds.id()]).concat();
                    let error = self.explainer.lock(&check.fault, &onset, &inputs, is_on_the_way);
                    return Err(Failure::Refuted(error));
                }
            };
            return Err(self.explainer.doubt(None, &unproved));
        }
        Ok(Proof { claim: self.explainer.free_motion(), boxes: search.boxes })
    }

    /// Whether `check` may fail at `point` only because digits are lost at a change point.
    fn may_be_rounding(&self, check: &Check<'m>, point: &[f64]) -> bool {
        let (solution, terms) = (self.solution, self.terms);
        let Some((is_at_change_point, range)) =
            terms.is_at_change_point.zip(solution.range.as_ref())
        else {
            return false;
        };
        let unit = solution.natural_step(0);
        let mut limits = range.limits.iter().flatten();
        !check.fault.group.is_empty()
            && !terms.meetings.iter().any(|meeting| meeting.holds == check.holds)
            && !limits.any(|limit| (limit.0 - point[0]).abs() < 1e-4 * unit)
            && Sampler::new(solution, &[is_at_change_point.id()]).failure(point).is_none()
    }

    /// The checks on the pose that the ranges bear on, in the order in which failures are reported.
    fn pose_checks(&self) -> Result<Vec<Check<'m>>, Diagnostic> {
        let (model, terms) = (self.solution.model, self.terms);
        let rates = Needs::VELOCITY | Needs::ACCELERATION | Needs::LOADS;
        let mut checks = terms.checks.clone();
        checks.retain(|check| !model.graph.needs(check.holds.id()).any(rates));
        for check in &mut checks {
            let excuse = terms.is_at_change_point.filter(|_| terms.excused.contains(&check.holds));
            check.holds = excuse.map_or(check.holds, |excuse| excuse | check.holds);
        }
        checks.extend(terms.meetings.iter().cloned());

        let has_range = |&at: &usize| model.coordinates[self.solution.drivers[at]].over.is_some();
        if (0..self.region.len()).all(|at| has_range(&at)) {
            return Ok(checks);
        }
        let mut relevant = Vec::new();
        for (inputs, check) in self.inputs_of(&Check::roots(&[], &checks)).into_iter().zip(checks) {
            let (ranged, open): (Vec<_>, Vec<_>) = inputs.into_iter().partition(has_range);
            match (&ranged[..], &open[..]) {
                ([], _) => {}
                (_, []) => relevant.push(check),
                _ => return Err(self.explainer.missing_ranges(&check.fault, &ranged, &open)),
            }
        }
        Ok(relevant)
    }

    fn stays_within(
        &self,
        requirement: &Requirement,
        value: Expr<'m>,
        checks: &[Check<'m>],
    ) -> Result<Proof, Failure> {
        let (solution, bounds) = (self.solution, requirement.within);
        let (dimension, unit) = scale_of(solution, requirement);
        let play = TOLERANCE * unit;
        let mut holds = value.at_least(bounds.low - play) & value.at_most(bounds.high + play);
        if solution.iterates() {
            // A pose that the iteration did not find is no counterexample.
            let is_found = Check::all(value.graph(), &self.terms.checks, Order::Position);
            holds = holds | !is_found;
        }
        let mut search =
            Search::new(solution, [Check::roots(&[], checks), vec![holds.id()]].concat());
        let broken = match search.prove(&self.region, &self.start) {
            Ok(()) => {
                let claim = self.explainer.bounded(requirement, dimension);
                return Ok(Proof { claim, boxes: search.boxes });
            }
            Err(Unproved::Broken(broken)) => broken,
            Err(unproved) => return Err(self.explainer.doubt(Some(requirement), &unproved)),
        };
        let mut sampler = Sampler::new(solution, &[value.id(), holds.id()]);
        let mut read = |point: &[f64]| {
            let values: Vec<f64> = sampler.values(point).collect();
            (values[0], values[1] == 1.0)
        };
        let failed = search.sampler.failure(&broken).and_then(|at| checks.get(at));
        if failed.is_some_and(|check| check.fault.kind == FaultKind::TooFar) {
            return Err(self.explainer.doubt(Some(requirement), &Unproved::Followed));
        }
        if search.sampler.failure(&broken) < Some(checks.len()) || read(&broken).0.is_nan() {
            return Err(Failure::Refuted(self.explainer.undefined(
                requirement,
                failed.map(|it| it.fault.kind),
                &broken,
            )));
        }
        let mut excess = |point: &[f64]| match read(point) {
            (value, false) => f64::max(bounds.low - value, value - bounds.high),
            (_, true) => 0.0,
        };
        let mut worst = maximise(&self.region, broken, &mut excess);
        // Of the turns in which it happens, name the one nearest to the assembled pose.
        for (at, side) in self.region.iter().enumerate() {
            let (Some(turn), mut nearer) = (search.turn(at), worst.clone()) else { continue };
            nearer[at] =
                side.nearest(worst[at] - turn * ((worst[at] - self.start[at]) / turn).round());
            if excess(&nearer) >= excess(&worst) * (1.0 - TOLERANCE) {
                worst = nearer;
            }
        }
        let found = (read(&worst).0, dimension);
        Err(Failure::Refuted(self.explainer.violation(requirement, found, &worst)))
    }

    /// By condition, the inputs that it depends on.
    fn inputs_of(&self, conditions: &[ExprId]) -> Vec<Vec<usize>> {
        let mut inputs = vec![Vec::new(); conditions.len()];
        for at in 0..self.region.len() {
            let steady = unchanged(&self.solution.model.graph, conditions, at, f64::NAN);
            for (inputs, is_steady) in inputs.iter_mut().zip(steady) {
                inputs.extend((!is_steady).then_some(at));
            }
        }
        inputs
    }
}

/// The dimension of what `requirement` bounds, and its change for a radian or the mechanism's size.
fn scale_of(solution: &Solution<'_>, requirement: &Requirement) -> (Dimension, f64) {
    let reading = match requirement.subject {
        Subject::Coordinate(id) => solution.model.coordinates[id].reading,
        Subject::Reading(reading) => reading,
        Subject::Transmission { .. } => return (Dimension::ANGLE, 1.0),
    };
    (reading.dimension, reading.unit(&solution.model.graph, solution.size))
}
