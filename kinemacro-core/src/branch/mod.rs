//! Which pose a call returns: the fold of each loop, and the whole turns of each link.
//!
//! They are proved at compile time where that can be done: by tracing the whole branch if there is
//! one driver, and from the geometry of dyads. Otherwise continuation follows the motion at run
//! time, from the assembled pose or from an earlier state. One set of formulas serves both kinds
//! of call, and [`Var::IsNear`] tells them apart.
//!
//! A *fold* is one of a loop's two assemblies, and a *group* is an Assur group that is iterated.
//! A *way* is a straight line through the drivers' values, and a *stride* one step along it. A
//! *seed* is the numbers that a state passes on to the next call. A tolerance that is a pair has
//! the value for `f64` first, and then that for `f32`.

pub(crate) mod assembly;
mod continuation;
mod crossing;
mod drive;
mod exact;
mod fit;
mod monitor;
mod near;
mod phase;
mod plain;
mod range;
mod results;
mod retrace;
mod round_trip;
mod rules;
mod seed;
mod trace;
mod traced;
mod tracer;

pub use continuation::MAX_PASSES;
pub(crate) use drive::{AssemblyMode, Drive};
pub use near::NearWay;
pub use range::InputRange;
pub(crate) use range::UNBOUNDED;
pub(crate) use results::Results;
pub(crate) use round_trip::Forward;

use self::continuation::Continuation;
use self::drive::Adjustable;
use self::plain::{Approach, PlainCall};
use self::range::Range;
use self::results::{Reader, assembled_turns, measure_bounds};
use self::rules::NearRules;
use self::seed::{Key, SeedLayout};
use self::traced::Traces;
use crate::expr::{Cond, Expr, ExprId, Rewriter, Var, ids};
use crate::kinematics::{Check, Pose, PoseChoice, TurnLimit, Winding};
use crate::model::CoordinateId;
use crate::plan::UnknownId;

/// The branch that a mechanism moves on, for one choice of drivers.
pub(crate) struct Branch<'g> {
    pub choice: PoseChoice<'g>,
    /// Checks that the mechanism can move to the drivers.
    pub checks: Vec<Check<'g>>,
    /// Whether a parameter of the loops differs from its default.
    pub is_changed: Cond<'g>,
    /// The range of the only driver at the default parameters.
    pub input_range: Option<InputRange>,
    /// Its range at the present parameters.
    range: Option<Range<'g>>,
    /// By driver, its assembled value at the present parameters.
    pub assembled_inputs: Vec<Expr<'g>>,
    /// Whether the mechanism can take those values.
    pub is_assembled: Cond<'g>,
    /// Whether a plain call found the straight way from there blocked.
    pub is_cut_off: Cond<'g>,
    /// See [`Plain::needs_guard`](plain::Plain::needs_guard).
    pub needs_guard: Option<Expr<'g>>,
    /// The angles in closed form whose whole turns must be right.
    pub counted: Vec<UnknownId>,
    /// By step, the sign that tracing gives it at the default parameters, if there is one driver.
    traced_signs: Option<Vec<Expr<'g>>>,
    approach: Option<Approach<'g>>,
    rules: NearRules<'g>,
    layout: SeedLayout<'g>,
    continuation: Continuation<'g>,
}

/// What a `_near` call needs, to go on from an earlier state.
#[derive(Clone, Debug)]
pub struct Near {
    /// The seed of the new state: the values of [`Var::Previous`] in the next call.
    pub remembered: Vec<ExprId>,
    /// Whether the state is right although the way to it from the earlier one was not followed.
    pub is_small_step: ExprId,
    /// That way, which is followed if the step is not small.
    pub way: NearWay,
}

impl<'g> Branch<'g> {
    pub fn new(drive: &Drive<'_, 'g>) -> Self {
        let (graph, adjustable, counted) = (drive.graph(), drive.adjustable(), drive.counted());
        let (mut layout, traces) = (SeedLayout::new(graph), Traces::new(drive));
        let mut mode = graph.var(Var::Mode);
        if drive.modes.len() > 1 {
            mode = graph.is_near().select(layout.previous(Key::Mode), mode);
        }
        let inputs = drive.assembled_inputs(adjustable.is_changed);
        let (winding, is_geometric) =
            geometric_count(drive, &counted, &inputs, traces.as_ref(), &adjustable);
        let tabled = if winding.is_some() { &[][..] } else { &counted };
        let traced = traces.as_ref().map(|traces| traces.formulas(&adjustable, tabled, mode));
        let traced_signs = traced.as_ref().map(|it| it.choice.signs.clone());
        let proved = traced.as_ref().filter(|it| {
            it.has_starts.is_always()
                && adjustable.steps.is_empty()
                && !traces.as_ref().is_some_and(Traces::turn_fast)
        });

        let answers = proved.and(traces.as_ref()).and_then(Traces::answers).unwrap_or_default();

        let turn_limits = turn_limits(drive, &counted);
        let mut rules = NearRules::new(drive, mode, traces.as_ref());
        if let Some(proved) = proved {
            (rules.carries_folds, rules.input_limits) = (false, proved.input_limits.clone());
            rules.carried.retain(|at| !counted.contains(at) || !turn_limits.is_empty());
        }
        let mut onward = traced.as_ref().map_or_else(
            || PoseChoice {
                crossings: traced::bands(drive),
                ..PoseChoice::open(graph, drive.plan)
            },
            |it| it.choice.clone(),
        );
        rules.carry(drive, &mut layout, &mut onward);
        if traced.is_some() && !adjustable.steps.is_empty() {
            onward.has_other_change_points = layout.previous(Key::HasChangePoints).above(0.5);
        }
        let pose = Pose::new(drive.skeleton, drive.plan, &onward);
        let results = Reader::read(drive, &rules, &mut layout, &pose, graph.truth(true));
        let moving = if drive.plan.iterates() { &adjustable.params[..] } else { &[] };
        let continuation = Continuation::new(drive, &rules, &layout, &results, moving);

        let call = PlainCall {
            drive,
            rules: &rules,
            adjustable: &adjustable,
            layout: &layout,
            continuation: &continuation,
            inputs: &inputs,
            counted: (&counted, is_geometric),
        };
        let plain = match traces.as_ref().zip(traced) {
            Some((traces, traced)) => call.with_one_driver(traces, traced),
            None => call.with_several_drivers(),
        };
        let is_near = graph.is_near();
        let is_used = !is_near & is_geometric & plain.may_use_geometry;
        let is_carried = is_near & graph.truth(rules.carries_folds);
        Self {
            choice: PoseChoice {
                signs: is_near.select_each(&onward.signs, &plain.choice.signs),
                starts: is_near.select_each(&onward.starts, &plain.choice.starts),
                winding: winding.map(|winding| Winding { is_used, ..winding }),
                crossings: onward.crossings,
                turn_limits,
                answers,
                ..plain.choice
            },
            checks: plain.checks.iter().map(|check| check.unless(is_carried)).collect(),
            is_changed: adjustable.is_changed,
            input_range: traces.map(|traces| traces.input_range()),
            range: plain.range,
            assembled_inputs: inputs,
            is_assembled: plain.is_assembled,
            is_cut_off: plain.is_cut_off,
            needs_guard: plain.needs_guard,
            counted,
            traced_signs,
            approach: plain.approach,
            rules,
            layout,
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

    /// Reads the results of a pose on this branch. `arguments` are the checks on the drivers.
    pub fn read(
        &mut self,
        drive: &Drive<'_, 'g>,
        pose: &Pose<'_, 'g>,
        arguments: Vec<Check<'g>>,
    ) -> (Results<'g>, Near) {
        let (graph, rules) = (drive.graph(), &self.rules);
        let results = Reader::read(drive, rules, &mut self.layout, pose, graph.is_near());
        let wraps = self.layout.keys.iter().any(|key| matches!(key, Key::Wraps(_)));
        let arguments = [arguments, results.driver_checks.clone()];
        let mut remembered = self.layout.of(results.remembered.iter().copied());
        if let Some(approach) = &self.approach {
            let has_rates = graph.all(results.monitors.iter().map(|monitor| monitor.has_rates));
            let before = self.layout.with(&remembered, approach.entries.iter().copied());
            remembered = (!graph.is_near() & !has_rates & approach.is_known)
                .select_each(&before, &remembered);
        }
        // Where no determinant is monitored, only the range shows a gap between two poses.
        let bounded = self.range.as_ref().filter(|_| !rules.carries_folds);
        let is_same_range = bounded.map_or(graph.truth(true), |range| {
            range.holds_both(drive.inputs()[0], self.layout.previous(Key::Input(0)))
        });
        let is_small_step =
            is_same_range & monitor::is_small_step(graph, &results.monitors, results.stride, wraps);
        let follower = (&self.layout, &self.continuation);
        let way = NearWay::new(drive, rules, follower, self.range.as_ref(), arguments);
        (results, Near { remembered: ids(&remembered), is_small_step: is_small_step.id(), way })
    }
}

/// How the geometry counts the turns of `counted`, and the parameters for which that is right.
/// With one driver it serves only where parameters rule out a table, and the folds never change.
fn geometric_count<'g>(
    drive: &Drive<'_, 'g>,
    counted: &[UnknownId],
    inputs: &[Expr<'g>],
    traces: Option<&Traces<'_, 'g>>,
    adjustable: &Adjustable<'g>,
) -> (Option<Winding<'g>>, Cond<'g>) {
    let (graph, none) = (drive.graph(), (None, drive.graph().truth(false)));
    let suits = !drive.plan.iterates()
        && traces.is_none_or(|it| it.turn_freely() && !adjustable.steps.is_empty());
    let Some(&last) = counted.last().filter(|_| suits) else { return none };
    // The count of one link rests on those of earlier links.
    let winding = Winding {
        counted: drive.unknowns().filter(|&at| at <= last && drive.is_angle(at)).collect(),
        is_used: graph.truth(true),
        inputs: inputs.to_vec(),
        poses: drive.modes.iter().map(|mode| mode.pose.clone()).collect(),
    };
    let choice = PoseChoice { winding: Some(winding), ..PoseChoice::open(graph, drive.plan) };
    let pose = Pose::new(drive.skeleton, drive.plan, &choice);
    let is_known = graph.all(counted.iter().map(|&at| pose.is_counted[at])).stored();
    if is_known.nominal() { (choice.winding, is_known) } else { none }
}

/// The bounds on each limited input that an inverse finds with its whole turns. They are met by
/// turning the last angle that the input depends on.
fn turn_limits<'g>(drive: &Drive<'_, 'g>, counted: &[UnknownId]) -> Vec<TurnLimit<'g>> {
    let (model, mode) = (drive.skeleton.model, drive.graph().var(Var::Mode));
    let inputs = model.inputs();
    let limit = |id: CoordinateId| {
        let (form, bounds) = (drive.counted_form(id)?, measure_bounds(drive, id)?);
        let unknown = form.unknowns().map(|it| it.0).max().filter(|at| counted.contains(at))?;
        let bounds = bounds.map(|it| it - assembled_turns(drive, id, mode));
        Some(TurnLimit { unknown, form, bounds })
    };
    drive.results().filter(|id| inputs.contains(id)).filter_map(limit).collect()
}
