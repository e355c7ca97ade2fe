//! Turns the traces of a mechanism with one input into formulas in that input: the fold of each
//! loop, the starts of iterations, and the input limits. They hold at the default parameters.

use std::f64::consts::TAU;

use super::crossing::pass_change_points;
use super::drive::{Adjustable, Drive};
use super::fit::{NEWTON_REACH, StartTable};
use super::phase::Phase;
use super::range::{InputRange, Range, UNBOUNDED};
use super::trace::{End, Extent, Trace};
use crate::branch::assembly::PoseSolver;
use crate::expr::{Cond, Expr, Order, Tape};
use crate::kinematics::{
    Answer, Check, Crossing, Fault, FaultKind, Newton, Pose, PoseChoice, turns_are_exact,
};
use crate::plan::UnknownId;

/// The error of a table that still tells an angle's whole turns.
const TURN_REACH: f64 = 0.3;
/// With several drivers, the most drivers times unknowns for which each driver is traced.
const MOST_TRACED: usize = 200;
/// Where a determinant is below this, the pose is too near a singular one to test a table at.
const LEAST_DETERMINANT: f64 = 1e-3;
/// Two poses are the same if their unknowns agree to this, in radians or lengths of the mechanism.
const SAME_POSE: f64 = 1e-4;

/// What tracing has proved, as functions of the input.
pub(super) struct TracedBranch<'g> {
    pub choice: PoseChoice<'g>,
    /// Checks that the input is between its dead centres. Beyond one of them the links may
    /// close again, in a pose that could be had only by taking them apart.
    pub input_limits: Vec<Check<'g>>,
    /// Where the starts of `choice` are right. Elsewhere the motion must be followed.
    pub has_starts: Cond<'g>,
    pub range: Range<'g>,
}

/// The trace of each mode, if the only input moves a loop.
pub(super) struct Traces<'a, 'g> {
    drive: Drive<'a, 'g>,
    solver: PoseSolver<'a, 'g>,
    by_mode: Vec<Trace>,
    /// The change of input that turns the loops' links by whole turns, for all parameters.
    pub loop_turn: Option<Expr<'g>>,
    /// The same, if it leaves the equations of all other links as they are too.
    pub turn: Option<Expr<'g>>,
    /// In a range shorter than this, values a `turn` apart mean the same. No encoder wraps after
    /// several turns, so it is one at most.
    pub short_range: Expr<'g>,
}

impl<'a, 'g> Traces<'a, 'g> {
    pub fn new(drive: &Drive<'a, 'g>) -> Option<Self> {
        if drive.skeleton.drivers.len() != 1 {
            return None;
        }
        let solver = PoseSolver::new(drive.skeleton, drive.plan, false);
        let traces = drive.modes.iter().map(|mode| Trace::new(&solver, &mode.pose, 0));
        let by_mode: Vec<Trace> = traces.collect::<Option<_>>()?;
        let first = &by_mode[0];
        let looped = drive.factors(0).filter(|it| first.axes.contains(&it.0));
        let gains: Vec<_> = looped.map(|(_, factor)| (factor.nominal() / factor).abs()).collect();
        let is_common =
            |gain: &Expr<'g>| gains.iter().all(|it| (it.generic() - gain.generic()).abs() < 1e-12);
        let loop_turn = first.base_period.zip(gains.first().copied().filter(is_common));
        let loop_turn = loop_turn.map(|(period, gain)| period * gain);
        let turn = loop_turn.filter(|&turn| drive.has_same_equations(0, turn));
        let (graph, skeleton) = (drive.graph(), drive.skeleton);
        let reading = skeleton.model.coordinates[skeleton.drivers[0]].reading;
        let short_range = (turn.filter(|_| reading.measure.is_angle()))
            .map_or(graph.constant(0.0), |turn| turn.min(TAU * graph.expr(reading.scale).abs()));
        Some(Self { drive: *drive, solver, by_mode, loop_turn, turn, short_range })
    }

    /// The change of input that turns a link by a radian or moves it by the mechanism's size.
    pub fn unit(&self) -> f64 {
        self.by_mode[0].unit
    }

    pub fn input_range(&self) -> InputRange {
        InputRange::new(&self.solver, &self.by_mode[0])
    }

    /// Whether every mode goes on for ever, with the folds that it is assembled with.
    pub fn turn_freely(&self) -> bool {
        !self.has_change_points() && self.by_mode.iter().all(|it| it.period().is_some())
    }

    /// Whether a link turns very fast somewhere in some mode, so that strides must shorten there.
    pub fn turn_fast(&self) -> bool {
        self.by_mode.iter().any(|trace| trace.turns_fast(&self.solver))
    }

    /// Whether some mode passes a change point.
    pub fn has_change_points(&self) -> bool {
        self.by_mode.iter().any(|trace| !trace.change_points.is_empty())
    }

    /// The exact answers for all groups, if one table can give them.
    pub fn answers(&self) -> Option<Vec<(UnknownId, Answer<'g>)>> {
        let ([trace], true) = (&self.by_mode[..], self.drive.plan.iterates()) else { return None };
        super::exact::answers(&self.solver, trace, &self.drive.plan.iterated())
    }

    /// The change of input that means the same pose, if the range of `trace` is short.
    fn turn_in(&self, trace: &Trace) -> Option<f64> {
        let Extent::Between(low, high) = trace.extent else { return None };
        self.turn.map(Expr::nominal).filter(|_| high.at - low.at < self.short_range.nominal())
    }

    /// Whether a change of input by `turn` brings back the folds, and the whole turns of `geared`.
    pub fn repeat_after(&self, turn: f64, geared: &[UnknownId]) -> bool {
        self.by_mode.iter().all(|trace| {
            let period = trace.period().or_else(|| self.turn_in(trace));
            period.is_some_and(|period| (turn / period - (turn / period).round()).abs() < 1e-9)
                && geared.iter().all(|&unknown| trace.advance(unknown) == 0.0)
        })
    }

    /// The formulas of the mode whose number is `mode`. Tables give the whole turns of `counted`.
    pub fn formulas(
        &self,
        adjustable: &Adjustable<'g>,
        counted: &[UnknownId],
        mode: Expr<'g>,
    ) -> TracedBranch<'g> {
        let each = self.by_mode.iter().map(|trace| self.of_mode(trace, adjustable, counted));
        let merged = each.zip(0..).reduce(|(earlier, _), (next, at)| {
            (next.or(earlier, mode.above(f64::from(at) - 0.5)), at)
        });
        merged.expect("a mechanism has an assembly").0
    }

    fn of_mode(
        &self,
        trace: &Trace,
        adjustable: &Adjustable<'g>,
        counted: &[UnknownId],
    ) -> TracedBranch<'g> {
        let (solver, graph) = (&self.solver, self.drive.graph());
        let phase = Phase::new(graph, trace, self.turn_in(trace));
        let [signs, starts] = [&trace.assembled.signs, &trace.assembled.unknowns]
            .map(|values| values.iter().map(|&value| graph.constant(value)).collect());
        let mut choice = PoseChoice::new(graph, signs, starts);
        pass_change_points(&mut choice, solver, trace, &phase, &adjustable.steps);

        let mut tabled = [counted, &self.drive.plan.iterated()].concat();
        tabled.sort_unstable();
        // Links that merely swing need no table: the middle of the swing tells their whole turns.
        let middles: Option<Vec<f64>> =
            tabled.iter().map(|&at| trace.middle_of_swing(at)).collect();
        let has_starts = match middles.filter(|_| !self.drive.plan.iterates()) {
            Some(middles) => {
                for (&at, middle) in tabled.iter().zip(middles) {
                    choice.starts[at] = graph.constant(middle);
                }
                graph.truth(true)
            }
            None => self.add_table(trace, &phase, &tabled, &mut choice),
        };
        // Other parameters may move the ends of the range, and with them the phase.
        let has_series = graph.truth(trace.period().is_some()) | !adjustable.is_changed;
        for crossing in &mut choice.crossings {
            match crossing {
                Crossing::None => {}
                Crossing::Series { is_close, .. } => *is_close = *is_close & has_series,
                Crossing::Band(is_on) => *is_on = !adjustable.is_changed,
            }
        }
        let needs_phase = !tabled.is_empty() || !trace.change_points.is_empty();
        let limits = InputRange::new(solver, trace).limits;
        let end = |side: usize, beyond| limits[side].as_ref().map_or(beyond, |limit| limit.0);
        let range = Range {
            ends: [end(0, -UNBOUNDED), end(1, UNBOUNDED)].map(|end| graph.constant(end)),
            period: graph.constant(phase.period.unwrap_or(0.0)),
            middle: graph.constant(phase.middle()),
            advances: self.drive.unknowns().map(|at| graph.constant(trace.advance(at))).collect(),
        };
        TracedBranch {
            input_limits: self.input_limits(trace, &phase, needs_phase),
            choice,
            has_starts,
            range,
        }
    }

    /// Starts `tabled` from a fitted table, with as few Newton steps as will do. Returns the
    /// condition under which the generated solver then finds the traced poses.
    fn add_table(
        &self,
        trace: &Trace,
        phase: &Phase<'g>,
        tabled: &[UnknownId],
        choice: &mut PoseChoice<'g>,
    ) -> Cond<'g> {
        let iterates = self.drive.plan.iterates();
        let [tolerance, .., reach] = if iterates { NEWTON_REACH } else { [TURN_REACH; 3] };
        let table = StartTable::new(&self.solver, trace, phase, tabled.to_vec(), tolerance);
        table.evaluate(trace, phase).into_iter().for_each(|(at, start)| choice.starts[at] = start);
        let most = if iterates { NEWTON_REACH.len() } else { 1 };
        let mut missed = Vec::new();
        for steps in table.newton_steps().unwrap_or(most).min(most)..=most {
            choice.newton = Newton::Fine(steps);
            missed = self.missed_pieces(trace, choice, tabled, table.place(phase).0);
            if missed.is_empty() {
                break;
            }
        }
        table.serves(phase, reach, &missed)
    }

    /// The values of `piece` at the traced poses that `choice` does not lead to.
    fn missed_pieces(
        &self,
        trace: &Trace,
        choice: &PoseChoice<'g>,
        tabled: &[UnknownId],
        piece: Expr<'g>,
    ) -> Vec<usize> {
        let (graph, mut tape) = (self.drive.graph(), Tape::default());
        let pose = Pose::new(self.drive.skeleton, self.drive.plan, choice);
        let checks = pose.outcomes.iter().flat_map(|outcome| &outcome.checks);
        let iterations = checks.filter(|check| check.fault.kind == FaultKind::NoConvergence);
        let settles = tape.add(graph, Check::all(graph, iterations, Order::Position).id());
        let [input, piece] = [self.drive.inputs()[0], piece].map(|it| tape.add(graph, it.id()));
        let values: Vec<_> =
            tabled.iter().map(|&at| tape.add(graph, pose.unknown(at).id())).collect();
        let mut registers = tape.registers();
        let is_clear = |determinants: &[f64]| determinants.iter().all(|&it| it > LEAST_DETERMINANT);
        let samples = trace.samples.iter().filter(|sample| is_clear(&sample.determinants));
        let missed = samples.filter_map(|sample| {
            registers.set(input, sample.at);
            tape.run(&mut registers);
            let is_found = registers.holds(settles)
                && tabled.iter().zip(&values).all(|(&at, &slot)| {
                    (registers.get(slot) - sample.values[at]).abs()
                        < SAME_POSE * self.solver.unit(at)
                });
            (!is_found).then(|| registers.get(piece) as usize)
        });
        missed.collect()
    }

    /// The checks that the input is within the traced range. An end at which tracing merely
    /// stopped is checked only if the formulas read the phase, as `needs_phase` says.
    fn input_limits(&self, trace: &Trace, phase: &Phase<'g>, needs_phase: bool) -> Vec<Check<'g>> {
        let graph = phase.value.graph();
        let too_large = Fault::of(FaultKind::NotFinite, self.solver.skeleton.driver_name(0));
        let mut input_limits = Vec::new();
        if let Extent::Between(low, high) = trace.extent {
            for (End { at, lock }, outwards) in [(low, -1.0), (high, 1.0)] {
                // The links' own checks are more exact, so this limit lies a little outside theirs.
                let end = at
                    + graph.by_precision(1e-9, 1e-5)
                        * (outwards * (trace.unit + (at - trace.origin()).abs()))
                    + graph.by_precision(1e-15, 2e-7) * (outwards * at.abs());
                let holds = if outwards < 0.0 {
                    phase.value.at_least(end)
                } else {
                    phase.value.at_most(end)
                };
                let lock = lock.map(|it| Fault::at(FaultKind::Unreachable, &self.solver.label(it)));
                let fault = lock.or_else(|| needs_phase.then(|| too_large.clone()));
                input_limits.extend(fault.map(|fault| Check::position(holds, fault)));
            }
        }
        if phase.period.is_some() && (needs_phase || !input_limits.is_empty()) {
            input_limits.insert(0, Check::position(turns_are_exact(phase.periods), too_large));
        }
        input_limits
    }
}

impl<'g> TracedBranch<'g> {
    /// These formulas where `is_chosen` holds, and `other` elsewhere.
    fn or(self, other: Self, is_chosen: Cond<'g>) -> Self {
        let steps = |choice: &PoseChoice<'g>| {
            if let Newton::Fine(steps) = choice.newton { steps } else { 1 }
        };
        let newton = Newton::Fine(steps(&self.choice).max(steps(&other.choice)));
        let crossings = self.choice.crossings.iter().zip(&other.choice.crossings);
        let crossings = crossings.map(|(own, other)| either_crossing(is_chosen, own, other));
        let own = self.input_limits.iter().map(|limit| limit.unless(!is_chosen));
        let input_limits =
            own.chain(other.input_limits.iter().map(|limit| limit.unless(is_chosen)));
        Self {
            choice: PoseChoice {
                signs: is_chosen.select_each(&self.choice.signs, &other.choice.signs),
                starts: is_chosen.select_each(&self.choice.starts, &other.choice.starts),
                crossings: crossings.collect(),
                newton,
                ..other.choice.clone()
            },
            input_limits: input_limits.collect(),
            has_starts: is_chosen.choose(self.has_starts, other.has_starts),
            range: self.range.or(&other.range, is_chosen),
        }
    }
}

/// `first` where `is_first` holds, and `second` elsewhere. A step has series in every mode that
/// passes its change points, or bands in every one, so the two kinds never mix.
fn either_crossing<'g>(
    is_first: Cond<'g>,
    first: &Crossing<'g>,
    second: &Crossing<'g>,
) -> Crossing<'g> {
    use Crossing::{Band, Series};
    match (first.clone(), second.clone()) {
        (Crossing::None, Crossing::None) => Crossing::None,
        (Crossing::None, _) => either_crossing(!is_first, second, first),
        (Band(is_on), Band(other)) => Band(is_first.choose(is_on, other)),
        (Band(is_on), _) => Band(is_first & is_on),
        (Series { is_close, mut unknowns }, Series { is_close: other, unknowns: others }) => {
            for ((_, own), (_, other)) in unknowns.iter_mut().zip(others) {
                *own = [0, 1, 2].map(|order| is_first.select(own[order], other[order]));
            }
            Series { is_close: is_first.choose(is_close, other), unknowns }
        }
        (Series { is_close, unknowns }, _) => Series { is_close: is_first & is_close, unknowns },
    }
}

/// By step of a mechanism with several drivers, a band if one of them alone takes it through a
/// change point. Its rates lose far more digits there than at a dead centre.
pub(super) fn bands<'g>(drive: &Drive<'_, 'g>) -> Vec<Crossing<'g>> {
    let (plan, drivers) = (drive.plan, drive.skeleton.drivers.len());
    let mut crossings = vec![Crossing::None; plan.steps.len()];
    if drivers < 2
        || plan.iterates()
        || !(1..=MOST_TRACED).contains(&(drivers * plan.unknowns.len()))
    {
        return crossings;
    }
    let solver = PoseSolver::new(drive.skeleton, plan, false);
    let lines = drive.modes.iter().flat_map(|mode| (0..drivers).map(move |driver| (mode, driver)));
    for trace in lines.filter_map(|(mode, driver)| Trace::new(&solver, &mode.pose, driver)) {
        for &(step, _) in trace.change_points.iter().flat_map(|point| &point.steps) {
            crossings[step] = Crossing::Band(drive.graph().truth(true));
        }
    }
    crossings
}
