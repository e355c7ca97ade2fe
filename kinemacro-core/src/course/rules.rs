//! What a call takes from an earlier state, and which way it goes from there.

use std::f64::consts::TAU;

use super::drive::Drive;
use super::memory::{Key, Memory};
use super::surveyed::Surveys;
use crate::graph::Expr;
use crate::kinematics::{Check, Guide, Newton};
use crate::model::CoordinateId;
use crate::plan::{Step, StepId, Symbol, UnknownId};

/// How a call goes on from an earlier state.
pub(super) struct Rules<'g> {
    /// The mode of that state, or else of the model.
    pub mode: Expr<'g>,
    /// Whether the folds and the groups come from that state. Otherwise a survey gives them.
    pub carries_folds: bool,
    /// The checks that come with such a survey.
    pub near_fences: Vec<Check<'g>>,
    /// The angles in closed form whose whole turns come from that state.
    pub carried: Vec<UnknownId>,
    /// By driver, whether a whole turn of it changes nothing, so that it goes the short way round.
    pub wraps: Vec<bool>,
    /// The same for a whole turn of its measure.
    pub repeats: Vec<bool>,
    /// By driver, how far a unit of it moves what is watched, in radians or lengths of the mechanism.
    pub leverages: Vec<Expr<'g>>,
}

impl<'g> Rules<'g> {
    pub fn new(drive: &Drive<'_, 'g>, mode: Expr<'g>, surveys: Option<&Surveys<'_, 'g>>) -> Self {
        let (skeleton, graph, wound) = (drive.skeleton, drive.graph(), drive.wound());
        let coordinates = &skeleton.model.coordinates;
        let comes_back = |at: usize, turn: Expr<'g>| {
            drive.has_same_equations(at, turn)
                && surveys.map_or(wound.is_empty(), |surveys| {
                    surveys.repeat_after(turn.nominal(), &wound)
                })
        };
        let counts = |id: CoordinateId, at| {
            drive.counted_form(id).is_some_and(|form| form.factor(Symbol::Input(at)).is_some())
        };
        let wraps = |(at, &id): (usize, &CoordinateId)| {
            let is_limited = |id: CoordinateId| coordinates[id].limit.is_some();
            coordinates[id].reading.measure.is_angle()
                && comes_back(at, graph.constant(TAU))
                && !is_limited(id)
                && !drive.results().any(|result| is_limited(result) && counts(result, at))
        };
        let repeats = |(at, &id): (usize, &CoordinateId)| {
            comes_back(at, TAU * graph.expr(coordinates[id].reading.scale).abs())
        };

        let mut is_watched = vec![false; drive.plan.forms.len()];
        for (part, _) in skeleton.parts.iter().zip(skeleton.looped_parts()).filter(|part| part.1) {
            part.track
                .iter()
                .map(|track| track.travel)
                .chain([part.frame])
                .for_each(|axis| is_watched[axis] = true);
        }
        let watches_all = drive.results().any(|id| {
            let is_direction =
                coordinates[id].reading.measure.is_angle() && drive.counted_form(id).is_none();
            is_direction || coordinates[id].limit.is_some()
        });
        let leverage = |(at, &id): (usize, &CoordinateId)| {
            // A small step of a wrapped angle must be less than half a turn, and a limit must be found.
            let matters = watches_all || coordinates[id].limit.is_some() || wraps((at, &id));
            let factors = drive.factors(at).filter(|it| matters || is_watched[it.0]);
            let each = factors.map(|(axis, factor)| {
                factor.abs() / if skeleton.is_angle[axis] { 1.0 } else { skeleton.size }
            });
            each.reduce(|most, it| if it == most { most } else { it.max(most) })
                .unwrap_or(graph.constant(0.0))
        };
        let drivers = || skeleton.drivers.iter().enumerate();
        Self {
            mode,
            carries_folds: true,
            near_fences: Vec::new(),
            carried: drive.shown(),
            wraps: drivers().map(wraps).collect(),
            repeats: drivers().map(repeats).collect(),
            leverages: drivers().map(leverage).collect(),
        }
    }

    /// Makes `guide` take from the earlier state all that is carried.
    pub fn carry(&self, drive: &Drive<'_, 'g>, memory: &mut Memory<'g>, guide: &mut Guide<'g>) {
        if self.carries_folds {
            guide.newton = Newton::Fine(1);
            for step in StepId::all(drive.plan.steps.len()) {
                let has_folds = match &drive.plan.steps[step] {
                    Step::Dyad(dyad) => dyad.kind.with_two_roots().is_some(),
                    other => matches!(other, Step::Group(_)),
                };
                guide.signs[step] = if has_folds {
                    memory.previous(Key::Sign(step))
                } else {
                    drive.graph().constant(1.0)
                };
            }
            drive
                .unknowns()
                .for_each(|at| guide.starts[at] = drive.assembled(|home| home.pose.unknowns[at]));
        }
        let iterated = drive.plan.iterated().into_iter().filter(|_| self.carries_folds);
        iterated
            .chain(self.carried.iter().copied())
            .for_each(|at| guide.starts[at] = memory.previous(Key::unknown(at)));
    }
}
