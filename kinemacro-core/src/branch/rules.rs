//! What a call takes from an earlier state, and which way it goes from there.

use std::f64::consts::TAU;

use super::drive::Drive;
use super::seed::{Key, SeedLayout};
use super::traced::Traces;
use crate::expr::Expr;
use crate::kinematics::{Check, Newton, PoseChoice};
use crate::model::CoordinateId;
use crate::plan::{Part, Step, StepId, Symbol, UnknownId};

/// How a call goes on from an earlier state.
pub(super) struct NearRules<'g> {
    /// The mode of that state, or else of the model.
    pub mode: Expr<'g>,
    /// Whether the folds and the groups come from that state. Otherwise a trace gives them.
    pub carries_folds: bool,
    /// If a trace gives the folds, the checks that the input is within the traced range.
    pub input_limits: Vec<Check<'g>>,
    /// The angles in closed form whose whole turns come from that state.
    pub carried: Vec<UnknownId>,
    /// By driver, whether a whole turn of it changes nothing, so that it goes the short way round.
    pub wraps: Vec<bool>,
    /// By driver, whether a whole turn of its measure changes nothing.
    pub repeats: Vec<bool>,
    /// By driver, how far a unit of it moves the monitored links, in radians or mechanism lengths.
    pub leverages: Vec<Expr<'g>>,
}

impl<'g> NearRules<'g> {
    pub fn new(drive: &Drive<'_, 'g>, mode: Expr<'g>, traces: Option<&Traces<'_, 'g>>) -> Self {
        let (skeleton, graph, geared) = (drive.skeleton, drive.graph(), drive.geared());
        let coordinate = |id| skeleton.model.coordinate(id);
        let comes_back = |at: usize, turn: Expr<'g>| {
            drive.has_same_equations(at, turn)
                && traces.map_or(geared.is_empty(), |traces| {
                    traces.repeat_after(turn.nominal(), &geared)
                })
        };
        let counts = |id: CoordinateId, at| {
            drive.counted_form(id).is_some_and(|form| form.factor(Symbol::Input(at)).is_some())
        };
        let wraps = |(at, &id): (usize, &CoordinateId)| {
            let is_limited = |id: CoordinateId| coordinate(id).limit.is_some();
            coordinate(id).reading.measure.is_angle()
                && comes_back(at, graph.constant(TAU))
                && !is_limited(id)
                && !drive.results().any(|result| is_limited(result) && counts(result, at))
        };
        let repeats = |(at, &id): (usize, &CoordinateId)| {
            comes_back(at, TAU * graph.expr(coordinate(id).reading.scale).abs())
        };

        let mut is_monitored = vec![false; drive.plan.forms.len()];
        for axis in skeleton.looped_parts().flat_map(Part::axes) {
            is_monitored[axis] = true;
        }
        let monitors_all = drive.results().any(|id| {
            let is_direction =
                coordinate(id).reading.measure.is_angle() && drive.counted_form(id).is_none();
            is_direction || coordinate(id).limit.is_some()
        });
        let leverage = |(at, &id): (usize, &CoordinateId)| {
            // A small step of a wrapped angle must be less than half a turn, and a limit must be found.
            let matters = monitors_all || coordinate(id).limit.is_some() || wraps((at, &id));
            let factors = drive.factors(at).filter(|it| matters || is_monitored[it.0]);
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
            input_limits: Vec::new(),
            carried: drive.shown(),
            wraps: drivers().map(wraps).collect(),
            repeats: drivers().map(repeats).collect(),
            leverages: drivers().map(leverage).collect(),
        }
    }

    /// Makes `choice` take from the earlier state all that is carried.
    pub fn carry(
        &self,
        drive: &Drive<'_, 'g>,
        layout: &mut SeedLayout<'g>,
        choice: &mut PoseChoice<'g>,
    ) {
        if self.carries_folds {
            choice.newton = Newton::Fine(1);
            for step in StepId::all(drive.plan.steps.len()) {
                let has_folds = match &drive.plan.steps[step] {
                    Step::Dyad(dyad) => dyad.kind.with_two_roots().is_some(),
                    other => other.is_group(),
                };
                choice.signs[step] = if has_folds {
                    layout.previous(Key::Sign(step))
                } else {
                    drive.graph().constant(1.0)
                };
            }
            for at in drive.unknowns() {
                choice.starts[at] = drive.assembled(|mode| mode.pose.unknowns[at]);
            }
        }
        let iterated = drive.plan.iterated().into_iter().filter(|_| self.carries_folds);
        iterated
            .chain(self.carried.iter().copied())
            .for_each(|at| choice.starts[at] = layout.previous(Key::unknown(at)));
    }
}
