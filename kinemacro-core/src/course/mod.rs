//! Which pose a call returns: the fold of each loop, and the whole turns of each link.
//!
//! They are proved at compile time where that can be done: by a survey of the whole motion if there
//! is one driver, and from the geometry of dyads. Otherwise the motion is followed at run time, from
//! the assembled pose or from an earlier state. One set of formulas serves both kinds of call, and
//! [`Var::IsNear`] tells them apart.

mod continuation;
mod drive;
mod fit;
mod march;
mod memory;
mod near;
mod passage;
mod phase;
mod plain;
mod range;
mod readout;
mod resurvey;
mod round_trip;
mod rules;
mod survey;
mod surveyed;
mod watch;

pub use continuation::MAX_PASSES;
pub(crate) use drive::{Drive, Home};
pub use near::Route;
pub use range::InputRange;
pub(crate) use range::UNBOUNDED;
pub(crate) use readout::Readout;
pub(crate) use round_trip::Forward;

use self::continuation::Continuation;
use self::drive::Adjustable;
use self::memory::{Key, Memory};
use self::plain::{Approach, FromHome};
use self::range::Range;
use self::readout::{Reader, assembled_turns, measure_bounds};
use self::rules::Rules;
use self::surveyed::Surveys;
use crate::graph::{Cond, Expr, Rewriter, Var};
use crate::kinematics::{Check, Guide, Pose, TurnLimit, Winding};
use crate::model::CoordinateId;
use crate::plan::UnknownId;

pub(crate) struct Course<'g> {
    pub guide: Guide<'g>,
    /// That the mechanism can move to the drivers.
    pub checks: Vec<Check<'g>>,
    /// Whether a parameter of the loops differs from its default.
    pub is_changed: Cond<'g>,
    /// The range of the only driver at the default parameters.
    pub input_range: Option<InputRange>,
    /// The same at the present ones.
    range: Option<Range<'g>>,
    /// By driver, its assembled value at the present parameters, and whether it can take that.
    pub home: (Vec<Expr<'g>>, Cond<'g>),
    /// Whether a plain call found the straight way from there blocked.
    pub is_cut_off: Cond<'g>,
    /// See [`Plain::needs_guard`](plain::Plain::needs_guard).
    pub needs_guard: Option<Cond<'g>>,
    /// The angles in closed form whose whole turns must be right.
    pub counted: Vec<UnknownId>,
    /// By step, its sign at the default parameters, if there is one driver.
    surveyed_signs: Option<Vec<Expr<'g>>>,
    approach: Option<Approach<'g>>,
    rules: Rules<'g>,
    memory: Memory<'g>,
    continuation: Continuation<'g>,
}

/// What a state has for the call after it.
#[derive(Clone, Debug)]
pub struct Near<'g> {
    /// The values of [`Var::Previous`] in that call.
    pub remembered: Vec<Expr<'g>>,
    /// Whether the state is right although the way to it from the earlier one was not followed.
    pub is_small_step: Cond<'g>,
    /// That way.
    pub route: Route<'g>,
}

impl<'g> Course<'g> {
    pub fn new(drive: &Drive<'_, 'g>) -> Self {
        let (graph, adjustable, counted) = (drive.graph(), drive.adjustable(), drive.counted());
        let (mut memory, surveys) = (Memory::new(graph), Surveys::new(drive));
        let mut mode = graph.var(Var::Mode);
        if drive.homes.len() > 1 {
            mode = graph.is_near().select(memory.previous(Key::Mode), mode);
        }
        let inputs = drive.home_inputs(adjustable.is_changed);
        let (winding, is_geometric) =
            geometric_count(drive, &counted, &inputs, surveys.as_ref(), &adjustable);
        let tabled = if winding.is_some() { &[][..] } else { &counted };
        let surveyed =
            surveys.as_ref().map(|surveys| surveys.guide(drive, &adjustable, tabled, mode));
        let whirls = surveys.as_ref().is_some_and(Surveys::whirl);
        let surveyed_signs = surveyed.as_ref().map(|it| it.guide.signs.clone());
        let proved = surveyed.as_ref().filter(|it| {
            it.has_starts == graph.truth(true) && adjustable.steps.is_empty() && !whirls
        });

        let turn_limits = turn_limits(drive, &counted);
        let mut rules = Rules::new(drive, mode, surveys.as_ref());
        if let Some(proved) = proved {
            (rules.carries_folds, rules.near_fences) = (false, proved.fences.clone());
            rules.carried.retain(|at| !counted.contains(at) || !turn_limits.is_empty());
        }
        let mut onward = surveyed.as_ref().map_or_else(
            || Guide { passages: surveyed::bands(drive), ..Guide::open(graph, drive.plan) },
            |it| it.guide.clone(),
        );
        rules.carry(drive, &mut memory, &mut onward);
        if surveyed.is_some() && !adjustable.steps.is_empty() {
            onward.has_other_change_points = memory.previous(Key::HasChangePoints).above(0.5);
        }
        let pose = Pose::new(drive.skeleton, drive.plan, &onward);
        let readout = Reader {
            drive,
            rules: &rules,
            memory: &mut memory,
            guide: &onward,
            pose: &pose,
            is_near: graph.truth(true),
        }
        .read();
        let moving = if drive.plan.iterated().is_empty() { &[][..] } else { &adjustable.params };
        let continuation = Continuation::new(drive, &rules, &memory, &readout, moving);

        let from_home = FromHome {
            drive,
            rules: &rules,
            adjustable: &adjustable,
            memory: &memory,
            continuation: &continuation,
            inputs: &inputs,
            counted: (&counted, is_geometric),
        };
        let plain = match surveys.as_ref().zip(surveyed) {
            Some((surveys, surveyed)) => from_home.with_one_driver(surveys, surveyed),
            None => from_home.with_several_drivers(),
        };
        let is_near = graph.is_near();
        let is_used = !is_near & is_geometric & plain.may_use_geometry;
        let is_carried = is_near & graph.truth(rules.carries_folds);
        Self {
            guide: Guide {
                signs: is_near.select_each(&onward.signs, &plain.guide.signs),
                starts: is_near.select_each(&onward.starts, &plain.guide.starts),
                winding: winding.map(|winding| Winding { is_used, ..winding }),
                passages: onward.passages,
                turn_limits,
                ..plain.guide
            },
            checks: plain.checks.iter().map(|check| check.unless(is_carried)).collect(),
            is_changed: adjustable.is_changed,
            input_range: surveys.map(|surveys| surveys.input_range()),
            range: plain.range,
            home: (inputs, plain.is_assembled),
            is_cut_off: plain.is_cut_off,
            needs_guard: plain.needs_guard,
            counted,
            surveyed_signs,
            approach: plain.approach,
            rules,
            memory,
            continuation,
        }
    }

    /// Where the only driver locks in the model's mode and at its parameters, or ∓[`UNBOUNDED`].
    pub fn ends(&self) -> Option<[Expr<'g>; 2]> {
        let range = self.range.as_ref()?;
        let graph = range.ends[0].graph();
        let mut plain = Rewriter::new(graph, []).assuming(graph.is_near(), false);
        Some(range.ends.map(|end| plain.apply(end)))
    }

    /// Reads `pose`, which `guide`, a copy of this one's, has picked. `arguments` are the checks on the drivers.
    pub fn read(
        &mut self,
        drive: &Drive<'_, 'g>,
        (guide, pose): (&Guide<'g>, &Pose<'_, 'g>),
        arguments: Vec<Check<'g>>,
    ) -> (Readout<'g>, Near<'g>) {
        let (graph, rules) = (drive.graph(), &self.rules);
        let readout = Reader {
            drive,
            rules,
            memory: &mut self.memory,
            guide,
            pose,
            is_near: graph.is_near(),
        }
        .read();
        let wraps = self.memory.keys.iter().any(|key| matches!(key, Key::Wraps(_)));
        let arguments = [arguments, readout.driver_checks.clone()];
        let mut remembered = self.memory.of(readout.remembered.iter().copied());
        if let Some(approach) = &self.approach {
            let has_rates = graph.all(readout.watches.iter().map(|watch| watch.has_rates));
            let before = self.memory.with(&remembered, approach.entries.iter().copied());
            remembered = (!graph.is_near() & !has_rates & approach.is_known)
                .select_each(&before, &remembered);
        }
        // Where no determinant is watched, only the range shows a gap between two poses.
        let bounded = self.range.as_ref().filter(|_| !rules.carries_folds);
        let is_same_range = bounded.map_or(graph.truth(true), |range| {
            range.holds_both(drive.inputs()[0], self.memory.previous(Key::Input(0)))
        });
        let near = Near {
            remembered,
            is_small_step: is_same_range
                & watch::is_small_step(graph, &readout.watches, readout.stride, wraps),
            route: Route::new(
                drive,
                rules,
                (&self.memory, &self.continuation),
                self.range.as_ref(),
                arguments,
            ),
        };
        (readout, near)
    }
}

/// How the geometry counts the turns of `counted`, and the condition on the parameters for that.
/// With one driver it serves only where parameters rule out a table, and the folds never change.
fn geometric_count<'g>(
    drive: &Drive<'_, 'g>,
    counted: &[UnknownId],
    inputs: &[Expr<'g>],
    surveys: Option<&Surveys<'_, 'g>>,
    adjustable: &Adjustable<'g>,
) -> (Option<Winding<'g>>, Cond<'g>) {
    let (graph, none) = (drive.graph(), (None, drive.graph().truth(false)));
    let suits = drive.plan.iterated().is_empty()
        && surveys.is_none_or(|it| it.turn_freely() && !adjustable.steps.is_empty());
    let Some(&last) = counted.last().filter(|_| suits) else { return none };
    // The count of one link rests on those of earlier links.
    let winding = Winding {
        counted: drive.unknowns().filter(|&at| at <= last && drive.is_angle(at)).collect(),
        is_used: graph.truth(true),
        inputs: inputs.to_vec(),
        poses: drive.homes.iter().map(|home| home.pose.clone()).collect(),
    };
    let guide = Guide { winding: Some(winding), ..Guide::open(graph, drive.plan) };
    let pose = Pose::new(drive.skeleton, drive.plan, &guide);
    let is_known = graph.all(counted.iter().map(|&at| pose.is_counted[at])).stored();
    if is_known.nominal() { (guide.winding, is_known) } else { none }
}

/// For each limited input that an inverse finds with its whole turns, the last angle that it rests on.
fn turn_limits<'g>(drive: &Drive<'_, 'g>, counted: &[UnknownId]) -> Vec<TurnLimit<'g>> {
    let (model, mode) = (drive.skeleton.model, drive.graph().var(Var::Mode));
    let inputs = model.inputs();
    let limit = |id: CoordinateId| {
        let (form, bounds) = (drive.counted_form(id)?, measure_bounds(drive, id)?);
        let unknown = form.unknowns().map(|it| it.0).max().filter(|at| counted.contains(at))?;
        Some(TurnLimit {
            unknown,
            form,
            bounds: bounds.map(|it| it - assembled_turns(drive, id, mode)),
        })
    };
    drive.results().filter(|id| inputs.contains(id)).filter_map(limit).collect()
}
