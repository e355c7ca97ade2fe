//! What a survey proves of a mechanism with one input, at the default parameters: its folds,
//! starts and range, as functions of that input.

use std::f64::consts::TAU;

use super::drive::{Adjustable, Drive};
use super::fit::{NEWTON_REACH, Starts};
use super::passage::pass_change_points;
use super::phase::Phase;
use super::range::{InputRange, Range, UNBOUNDED};
use super::survey::{End, Extent, Survey};
use crate::assembly::Probe;
use crate::eval::Tape;
use crate::graph::{Cond, Expr, Order};
use crate::kinematics::{Check, Fault, FaultKind, Guide, Newton, Passage, Pose, turns_are_exact};
use crate::plan::{StepId, UnknownId};

/// The error of a table that still tells an angle's whole turns.
const TURN_REACH: f64 = 0.3;
/// With several drivers, the most drivers times unknowns for which each driver is surveyed.
const MOST_SURVEYED: usize = 200;
/// Nearer than this to a singular pose, by its determinant, a table is not held to the survey.
const LEAST_DETERMINANT: f64 = 1e-3;

pub(super) struct Surveyed<'g> {
    pub guide: Guide<'g>,
    /// That the input is one that the mechanism can move to. Beyond a dead centre the links may
    /// close again, in a pose that could be had only by taking them apart.
    pub fences: Vec<Check<'g>>,
    /// Where the guide's starts are right. Elsewhere the motion must be followed.
    pub has_starts: Cond<'g>,
    pub range: Range<'g>,
}

/// The survey of each mode, if the only input moves a loop.
pub(super) struct Surveys<'a, 'g> {
    probe: Probe<'a, 'g>,
    by_mode: Vec<Survey>,
    /// The change of input that turns the loops' links by whole turns, for all parameters.
    pub loop_turn: Option<Expr<'g>>,
    /// The same, if it leaves the equations of all other links as they are too.
    pub turn: Option<Expr<'g>>,
    /// In a range shorter than this, values a `turn` apart mean the same. No encoder wraps after
    /// several turns, so it is one at most.
    pub short_range: Expr<'g>,
}

impl<'a, 'g> Surveys<'a, 'g> {
    pub fn new(drive: &Drive<'a, 'g>) -> Option<Self> {
        if drive.skeleton.drivers.len() != 1 {
            return None;
        }
        let probe = Probe::new(drive.skeleton, drive.plan, false);
        let surveys = drive.homes.iter().map(|home| Survey::new(&probe, &home.pose, 0));
        let by_mode: Vec<Survey> = surveys.collect::<Option<_>>()?;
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
        Some(Self { probe, by_mode, loop_turn, turn, short_range })
    }

    /// The change of input that turns a link by a radian or moves it by the mechanism's size.
    pub fn unit(&self) -> f64 {
        self.by_mode[0].unit
    }

    pub fn input_range(&self) -> InputRange {
        InputRange::new(&self.probe, &self.by_mode[0])
    }

    /// Whether every mode goes on for ever, with the folds that it is assembled with.
    pub fn turn_freely(&self) -> bool {
        self.by_mode
            .iter()
            .all(|it| matches!(it.extent, Extent::Periodic(_)) && it.crossings.is_empty())
    }

    /// Whether a link whirls round in some mode, so that strides must shorten there.
    pub fn whirl(&self) -> bool {
        self.by_mode.iter().any(|survey| survey.whirls(&self.probe))
    }

    /// Whether some mode passes a change point.
    pub fn cross(&self) -> bool {
        self.by_mode.iter().any(|survey| !survey.crossings.is_empty())
    }

    /// The change of input that means the same pose, if the range of `survey` is short.
    fn turn_in(&self, survey: &Survey) -> Option<f64> {
        let Extent::Between(low, high) = survey.extent else { return None };
        self.turn.map(Expr::nominal).filter(|_| high.at - low.at < self.short_range.nominal())
    }

    /// Whether a change of input by `turn` brings back the folds, and the whole turns of `wound`.
    pub fn repeat_after(&self, turn: f64, wound: &[UnknownId]) -> bool {
        self.by_mode.iter().all(|survey| {
            let period = match survey.extent {
                Extent::Periodic(period) => Some(period),
                Extent::Between(..) => self.turn_in(survey),
            };
            period.is_some_and(|period| (turn / period - (turn / period).round()).abs() < 1e-9)
                && wound.iter().all(|&unknown| survey.advance(unknown) == 0.0)
        })
    }

    /// The guide of the mode whose number is `mode`. Tables give the whole turns of `counted`.
    pub fn guide(
        &self,
        drive: &Drive<'_, 'g>,
        adjustable: &Adjustable<'g>,
        counted: &[UnknownId],
        mode: Expr<'g>,
    ) -> Surveyed<'g> {
        let each =
            self.by_mode.iter().map(|survey| self.of_mode(drive, survey, adjustable, counted));
        let merged = each.zip(0..).reduce(|(earlier, _), (next, at)| {
            (next.or(earlier, mode.above(f64::from(at) - 0.5)), at)
        });
        merged.expect("a mechanism has an assembly").0
    }

    fn of_mode(
        &self,
        drive: &Drive<'_, 'g>,
        survey: &Survey,
        adjustable: &Adjustable<'g>,
        counted: &[UnknownId],
    ) -> Surveyed<'g> {
        let (probe, graph) = (&self.probe, drive.graph());
        let constants =
            |values: &[f64]| values.iter().map(|&value| graph.constant(value)).collect();
        let phase = Phase::new(graph, survey, self.turn_in(survey));
        let mut guide = Guide::new(
            graph,
            constants(&survey.assembled.signs),
            constants(&survey.assembled.unknowns),
        );
        pass_change_points(&mut guide, probe, survey, &phase, &adjustable.steps);

        let mut tabled = [counted, &drive.plan.iterated()].concat();
        tabled.sort_unstable();
        let has_starts = if tabled.is_empty() {
            graph.truth(true)
        } else {
            self.add_table(drive, survey, &phase, &tabled, &mut guide)
        };
        // Other parameters may move the ends of the range, and with them the phase.
        let has_series =
            graph.truth(matches!(survey.extent, Extent::Periodic(_))) | !adjustable.is_changed;
        for passage in &mut guide.passages {
            match passage {
                Passage::None => {}
                Passage::Series { is_near, .. } => *is_near = *is_near & has_series,
                Passage::Band(is_on) => *is_on = !adjustable.is_changed,
            }
        }
        let needs_phase = !tabled.is_empty() || !survey.crossings.is_empty();
        let limits = InputRange::new(probe, survey).limits;
        let end = |side: usize, beyond| limits[side].as_ref().map_or(beyond, |limit| limit.0);
        let range = Range {
            ends: [end(0, -UNBOUNDED), end(1, UNBOUNDED)].map(|end| graph.constant(end)),
            period: graph.constant(phase.period.unwrap_or(0.0)),
            middle: graph.constant(phase.middle()),
            advances: drive.unknowns().map(|at| graph.constant(survey.advance(at))).collect(),
        };
        Surveyed { fences: self.fences(survey, &phase, needs_phase), guide, has_starts, range }
    }

    /// Starts `tabled` from a table, which links that merely swing do without. Returns where the
    /// solver that is generated then finds the surveyed poses.
    fn add_table(
        &self,
        drive: &Drive<'_, 'g>,
        survey: &Survey,
        phase: &Phase<'g>,
        tabled: &[UnknownId],
        guide: &mut Guide<'g>,
    ) -> Cond<'g> {
        let iterates = !drive.plan.iterated().is_empty();
        let middles: Option<Vec<f64>> =
            tabled.iter().map(|&at| survey.middle_of_swing(at)).collect();
        if let Some(middles) = middles.filter(|_| !iterates) {
            tabled
                .iter()
                .zip(middles)
                .for_each(|(&at, it)| guide.starts[at] = drive.graph().constant(it));
            return drive.graph().truth(true);
        }
        let [tolerance, .., reach] = if iterates { NEWTON_REACH } else { [TURN_REACH; 3] };
        let table = Starts::new(&self.probe, survey, phase, tabled.to_vec(), tolerance);
        table.evaluate(survey, phase).into_iter().for_each(|(at, start)| guide.starts[at] = start);
        let most = if iterates { NEWTON_REACH.len() } else { 1 };
        let mut missed = Vec::new();
        for steps in table.newton_steps().unwrap_or(most).min(most)..=most {
            guide.newton = Newton::Fine(steps);
            missed = self.missed_pieces(drive, survey, guide, tabled, table.place(phase).0);
            if missed.is_empty() {
                break;
            }
        }
        table.serves(phase, reach, &missed)
    }

    /// The values of `piece` at the surveyed poses that `guide` does not lead to.
    fn missed_pieces(
        &self,
        drive: &Drive<'_, 'g>,
        survey: &Survey,
        guide: &Guide<'g>,
        tabled: &[UnknownId],
        piece: Expr<'g>,
    ) -> Vec<usize> {
        let (graph, mut tape) = (drive.graph(), Tape::default());
        let pose = Pose::new(drive.skeleton, drive.plan, guide);
        let checks = pose.outcomes.iter().flat_map(|outcome| &outcome.checks);
        let iterations = checks.filter(|check| check.fault.kind == FaultKind::NoConvergence);
        let settles = tape.add(graph, Check::all(graph, iterations, Order::Position).id());
        let [input, piece] = [drive.inputs()[0], piece].map(|it| tape.add(graph, it.id()));
        let values: Vec<_> =
            tabled.iter().map(|&at| tape.add(graph, pose.unknown(at).id())).collect();
        let mut registers = tape.registers();
        let is_clear = |determinants: &[f64]| determinants.iter().all(|&it| it > LEAST_DETERMINANT);
        let samples = survey.samples.iter().filter(|sample| is_clear(&sample.determinants));
        let missed = samples.filter_map(|sample| {
            registers.set(input, sample.at);
            tape.run(&mut registers);
            let is_found = registers.holds(settles)
                && tabled.iter().zip(&values).all(|(&at, &slot)| {
                    (registers.get(slot) - sample.values[at]).abs() < 1e-4 * self.probe.unit(at)
                });
            (!is_found).then(|| registers.get(piece) as usize)
        });
        missed.collect()
    }

    /// An end at which the survey merely stopped matters only if the guide `needs_phase`.
    fn fences(&self, survey: &Survey, phase: &Phase<'g>, needs_phase: bool) -> Vec<Check<'g>> {
        let (skeleton, graph) = (self.probe.skeleton, phase.value.graph());
        let too_large =
            Fault::of(FaultKind::NotFinite, &skeleton.model.coordinates[skeleton.drivers[0]].name);
        let mut fences = Vec::new();
        if let Extent::Between(low, high) = survey.extent {
            for (End { at, lock }, outwards) in [(low, -1.0), (high, 1.0)] {
                // The links' own checks are the more exact, so the fence leaves them the last word.
                let end = at
                    + graph.by_precision(1e-9, 1e-5)
                        * (outwards * (survey.unit + (at - survey.origin()).abs()))
                    + graph.by_precision(1e-15, 2e-7) * (outwards * at.abs());
                let holds = if outwards < 0.0 {
                    phase.value.at_least(end)
                } else {
                    phase.value.at_most(end)
                };
                let fault = lock
                    .map(|step| self.lock(step))
                    .or_else(|| needs_phase.then(|| too_large.clone()));
                fences.extend(fault.map(|fault| Check::new(holds, Order::Position, fault)));
            }
        }
        if phase.period.is_some() && (needs_phase || !fences.is_empty()) {
            fences
                .insert(0, Check::new(turns_are_exact(phase.periods), Order::Position, too_large));
        }
        fences
    }

    fn lock(&self, step: StepId) -> Fault {
        Fault::at(FaultKind::Unreachable, &self.probe.label(step))
    }
}

impl<'g> Surveyed<'g> {
    /// This one where it `is_chosen`, and `other` elsewhere.
    fn or(self, other: Self, is_chosen: Cond<'g>) -> Self {
        let steps =
            |guide: &Guide<'g>| if let Newton::Fine(steps) = guide.newton { steps } else { 1 };
        let newton = Newton::Fine(steps(&self.guide).max(steps(&other.guide)));
        let passages = self.guide.passages.iter().zip(&other.guide.passages);
        let fences = self.fences.iter().map(|fence| fence.unless(!is_chosen));
        Self {
            guide: Guide {
                signs: is_chosen.select_each(&self.guide.signs, &other.guide.signs),
                starts: is_chosen.select_each(&self.guide.starts, &other.guide.starts),
                passages: passages
                    .map(|(own, other)| either_passage(is_chosen, own, other))
                    .collect(),
                newton,
                ..other.guide.clone()
            },
            fences: fences
                .chain(other.fences.iter().map(|fence| fence.unless(is_chosen)))
                .collect(),
            has_starts: is_chosen.choose(self.has_starts, other.has_starts),
            range: self.range.or(&other.range, is_chosen),
        }
    }
}

/// A step has series in every mode that passes its change points, or bands in every one.
fn either_passage<'g>(
    is_first: Cond<'g>,
    first: &Passage<'g>,
    second: &Passage<'g>,
) -> Passage<'g> {
    match (first.clone(), second.clone()) {
        (Passage::None, Passage::None) => Passage::None,
        (Passage::None, _) => either_passage(!is_first, second, first),
        (Passage::Band(is_on), Passage::Band(other)) => {
            Passage::Band(is_first.choose(is_on, other))
        }
        (Passage::Band(is_on), _) => Passage::Band(is_first & is_on),
        (
            Passage::Series { is_near, mut unknowns },
            Passage::Series { is_near: other, unknowns: others },
        ) => {
            for ((_, own), (_, other)) in unknowns.iter_mut().zip(others) {
                *own = [0, 1, 2].map(|order| is_first.select(own[order], other[order]));
            }
            Passage::Series { is_near: is_first.choose(is_near, other), unknowns }
        }
        (Passage::Series { is_near, unknowns }, _) => {
            Passage::Series { is_near: is_first & is_near, unknowns }
        }
    }
}

/// By step of a mechanism with several drivers, a band if one of them alone takes it through a
/// change point. Its rates lose far more digits there than at a dead centre.
pub(super) fn bands<'g>(drive: &Drive<'_, 'g>) -> Vec<Passage<'g>> {
    let (plan, drivers) = (drive.plan, drive.skeleton.drivers.len());
    let mut passages = vec![Passage::None; plan.steps.len()];
    if drivers < 2
        || plan.unknowns.is_empty()
        || !plan.iterated().is_empty()
        || drivers * plan.unknowns.len() > MOST_SURVEYED
    {
        return passages;
    }
    let probe = Probe::new(drive.skeleton, plan, false);
    let lines = drive.homes.iter().flat_map(|home| (0..drivers).map(move |driver| (home, driver)));
    for survey in lines.filter_map(|(home, driver)| Survey::new(&probe, &home.pose, driver)) {
        for &(step, _) in survey.crossings.iter().flat_map(|crossing| &crossing.steps) {
            passages[step] = Passage::Band(drive.graph().truth(true));
        }
    }
    passages
}
