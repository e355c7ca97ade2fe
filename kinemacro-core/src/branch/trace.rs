//! Branch tracing: moves one input away from the assembled pose in small steps at compile time, to
//! learn where the mechanism locks, where it passes change points, and when its motion repeats.

use std::f64::consts::TAU;

use super::monitor::LONGEST_STRIDE;
use super::tracer::{Outcome, Tracer};
use crate::branch::assembly::PoseSolver;
use crate::expr::Registers;
use crate::kinematics::{Assembled, Leverage};
use crate::plan::{Axis, StepId, Symbol, UnknownId};

/// A link turns fast if it turns this far within a stride. Three quarters of a turn look like a
/// slight turn backwards, and the traced period may begin in the middle of them, hence half that.
const FAST_TURN: f64 = 0.375 * TAU;

/// The widest swing whose middle is safely within half a turn of both its ends.
const WIDEST_SWING: f64 = 0.8 * TAU;
/// The most turns of the slowest link after which geared links are sought in their first pose.
const MOST_TURNS: i32 = 128;

/// The branch through the assembled pose, as one input moves and the others keep their values.
pub(super) struct Trace {
    /// The position of the input among the drivers.
    pub index: usize,
    pub assembled: Assembled,
    /// The change of input that turns a link by a radian or moves it by the mechanism's size.
    pub unit: f64,
    /// The axes of the loops that a period brings back: all but travels in fixed directions.
    pub axes: Vec<Axis>,
    /// The least change of input that turns all those axes which follow it by whole turns.
    pub base_period: Option<f64>,
    /// By unknown, its growth in a period.
    advances: Vec<f64>,
    pub extent: Extent,
    /// In ascending order.
    pub change_points: Vec<ChangePoint>,
    /// In ascending order.
    pub samples: Vec<Sample>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Extent {
    /// The motion repeats after this much.
    Periodic(f64),
    Between(End, End),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub at: f64,
    /// The step that locks here; none if the trace merely stopped.
    pub lock: Option<StepId>,
}

/// A change point.
#[derive(Clone, Debug)]
pub(super) struct ChangePoint {
    pub at: f64,
    /// The steps that are flat here, and whether each goes over to its other root.
    pub steps: Vec<(StepId, bool)>,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub at: f64,
    /// By unknown.
    pub values: Vec<f64>,
    /// By monitored step, the size of its determinant.
    pub determinants: Vec<f64>,
}

impl Trace {
    /// Traces the input at `index`, unless it cannot affect a loop.
    pub fn new(solver: &PoseSolver<'_, '_>, assembled: &Assembled, index: usize) -> Option<Self> {
        let (skeleton, plan) = (solver.skeleton, solver.plan);
        let monitored: Vec<StepId> =
            solver.steps().filter(|&step| solver.conditioning(step).is_some()).collect();
        let (mut axes, mut shifts) = (Vec::new(), Vec::new());
        for part in skeleton.looped_parts() {
            axes.push(part.frame);
            let travels =
                if plan.forms[part.frame].terms.is_empty() { &mut shifts } else { &mut axes };
            travels.extend(part.track.map(|track| track.travel));
        }
        let leverage = Leverage::of(skeleton, plan, index, axes.iter().chain(&shifts).copied());
        let factors = axes.iter().filter_map(|&axis| plan.forms[axis].factor(Symbol::Input(index)));
        let factors = factors.map(|factor| factor.nominal().abs());
        let stretches = Leverage::of(skeleton, plan, index, axes.iter().copied()).sliding > 0.0;
        let base_period = common_period(&factors.collect::<Vec<_>>()).filter(|_| !stretches);
        let origin = End { at: assembled.inputs[index], lock: None };
        let mut trace = Self {
            index,
            assembled: assembled.clone(),
            unit: leverage.unit().filter(|_| !plan.unknowns.is_empty())?,
            axes,
            base_period,
            advances: vec![0.0; plan.unknowns.len()],
            extent: Extent::Between(origin, origin),
            change_points: Vec::new(),
            samples: Vec::new(),
        };
        let tracer = |trace: &mut Self, sense| {
            let mut tracer = Tracer {
                solver,
                trace,
                monitored: &monitored,
                sense,
                may_stretch: leverage.turning == 0.0,
                samples: Vec::new(),
                examined: Vec::new(),
            };
            (tracer.run(), tracer.samples)
        };
        let (ahead, mut samples) = tracer(&mut trace, 1.0);
        trace.extent = match ahead {
            Outcome::Repeats(period) => Extent::Periodic(period),
            Outcome::Ends(high) => {
                let (behind, more) = tracer(&mut trace, -1.0);
                samples.extend(more.into_iter().skip(1));
                Extent::Between(if let Outcome::Ends(low) = behind { low } else { origin }, high)
            }
        };
        samples.sort_by(|a, b| a.at.total_cmp(&b.at));
        trace.change_points.sort_by(|a, b| a.at.total_cmp(&b.at));
        if let (Extent::Periodic(_), [first, .., last]) = (trace.extent, &samples[..]) {
            for unknown in UnknownId::all(plan.unknowns.len()) {
                let growth = last.values[unknown] - first.values[unknown];
                if solver.is_angle(unknown) {
                    trace.advances[unknown] = TAU * (growth / TAU).round();
                } else if growth.abs() > 1e-6 * skeleton.size {
                    trace.advances[unknown] = growth;
                }
            }
        }
        (samples.len() > 1).then_some(Self { samples, ..trace })
    }

    /// The assembled value of the input.
    pub fn origin(&self) -> f64 {
        self.assembled.inputs[self.index]
    }

    /// The change of input after which the motion repeats, if it does.
    pub fn period(&self) -> Option<f64> {
        if let Extent::Periodic(period) = self.extent { Some(period) } else { None }
    }

    /// By how much an unknown has grown after a period.
    pub fn advance(&self, unknown: UnknownId) -> f64 {
        self.advances[unknown]
    }

    /// Whether an unknown is linear in the input, as the angle of a roller is.
    pub fn is_uniform(&self, unknown: UnknownId) -> bool {
        let [first, .., last] = &self.samples[..] else { return true };
        let span = (last.values[unknown] - first.values[unknown]).abs();
        self.samples.iter().all(|sample| {
            let miss = sample.values[unknown] - line_through(first, last, sample.at)[unknown];
            miss.abs() <= 1e-9 * (1.0 + span)
        })
    }

    /// The middle of an angle's values, if they all lie well within half a turn of it.
    pub fn middle_of_swing(&self, angle: UnknownId) -> Option<f64> {
        let values = self.samples.iter().map(|sample| sample.values[angle]);
        let (low, high) = (values.clone().reduce(f64::min)?, values.reduce(f64::max)?);
        (self.advance(angle) == 0.0 && high - low < WIDEST_SWING).then_some(0.5 * (low + high))
    }

    /// Whether a link turns so far within the longest stride that its ends may not show which way.
    pub fn turns_fast(&self, solver: &PoseSolver<'_, '_>) -> bool {
        let angles = UnknownId::all(self.advances.len()).filter(|&at| solver.is_angle(at));
        let angles: Vec<_> = angles.collect();
        self.samples.iter().enumerate().any(|(at, first)| {
            let end = first.at + LONGEST_STRIDE * self.unit;
            let mut within = self.samples[at..].iter().take_while(|sample| sample.at <= end);
            within.any(|last| {
                angles.iter().any(|&at| (last.values[at] - first.values[at]).abs() > FAST_TURN)
            })
        })
    }

    /// By step, the sign at a value that the trace has covered.
    pub fn signs(&self, at: f64) -> Vec<f64> {
        let mut signs = self.assembled.signs.clone();
        let passed = self.change_points.iter().filter(|it| (it.at < at) != (it.at < self.origin()));
        for &(step, _) in passed.flat_map(|it| &it.steps).filter(|(_, flips)| *flips) {
            signs[step] *= -1.0;
        }
        signs
    }

    /// The pose at any reachable value: the unknowns, and all the solver's registers.
    pub fn pose(&self, solver: &PoseSolver<'_, '_>, at: f64) -> Option<(Vec<f64>, Registers)> {
        let offset = at - self.origin();
        let (at, periods) = self.period().map_or((at, 0.0), |period| {
            (self.origin() + offset.rem_euclid(period), offset.div_euclid(period))
        });
        let next =
            self.samples.partition_point(|sample| sample.at < at).clamp(1, self.samples.len() - 1);
        let (registers, _) = self.solve(
            solver,
            at,
            &line_through(&self.samples[next - 1], &self.samples[next], at),
        )?;
        let values = UnknownId::all(solver.unknowns.len())
            .map(|at| registers.get(solver.unknowns[at]) + periods * self.advance(at));
        Some((values.collect(), registers))
    }

    /// Solves the pose at `at` from `starts`. Also returns the first step whose links do not meet.
    pub fn solve(
        &self,
        solver: &PoseSolver<'_, '_>,
        at: f64,
        starts: &[f64],
    ) -> Option<(Registers, Option<StepId>)> {
        let mut inputs = self.assembled.inputs.clone();
        inputs[self.index] = at;
        solver.solve(&inputs, &self.signs(at), starts)
    }
}

/// The least change of input that turns each link, at its factor, by whole turns.
fn common_period(factors: &[f64]) -> Option<f64> {
    let slowest = factors.iter().copied().reduce(f64::min)?;
    let is_whole = |turns: f64| (turns - turns.round()).abs() < 1e-9;
    let turns = (1..=MOST_TURNS)
        .map(f64::from)
        .find(|turns| factors.iter().all(|factor| is_whole(turns * factor / slowest)))?;
    Some(TAU * turns / slowest)
}

/// The unknowns at `at`, along the straight line through two samples.
pub(super) fn line_through(first: &Sample, second: &Sample, at: f64) -> Vec<f64> {
    let fraction =
        if first.at == second.at { 0.0 } else { (at - first.at) / (second.at - first.at) };
    first.values.iter().zip(&second.values).map(|(a, b)| a + fraction * (b - a)).collect()
}
