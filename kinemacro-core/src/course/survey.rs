//! Moves one input away from the assembled pose in small steps, to learn where the mechanism
//! locks, where it passes change points, and after how much its motion repeats.

use std::f64::consts::TAU;

use super::march::March;
use super::watch::LONGEST_STRIDE;
use crate::assembly::{Assembled, Probe};
use crate::eval::Registers;
use crate::kinematics::Leverage;
use crate::plan::{Axis, StepId, Symbol, UnknownId};

/// Half of the three quarters of a turn that look like a slight turn the other way. The survey's
/// period may begin in the middle of them.
const WHIRL: f64 = 0.375 * TAU;

pub(super) struct Survey {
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
    pub crossings: Vec<Crossing>,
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
    /// The step that locks here; none if the survey merely stopped.
    pub lock: Option<StepId>,
}

/// A change point.
#[derive(Clone, Debug)]
pub(super) struct Crossing {
    pub at: f64,
    /// The steps that are flat here, and whether each goes over to its other root.
    pub steps: Vec<(StepId, bool)>,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub at: f64,
    /// By unknown.
    pub values: Vec<f64>,
    /// By watched step, the size of its determinant.
    pub determinants: Vec<f64>,
}

impl Survey {
    /// Surveys the input at `index`, unless it cannot affect a loop.
    pub fn new(probe: &Probe<'_, '_>, assembled: &Assembled, index: usize) -> Option<Self> {
        let (skeleton, plan) = (probe.skeleton, probe.plan);
        let watched: Vec<StepId> =
            probe.steps().filter(|&step| probe.gauges(step).is_some()).collect();
        let (mut axes, mut shifts) = (Vec::new(), Vec::new());
        for (part, _) in skeleton.parts.iter().zip(skeleton.looped_parts()).filter(|part| part.1) {
            axes.push(part.frame);
            let travels =
                if plan.forms[part.frame].terms.is_empty() { &mut shifts } else { &mut axes };
            travels.extend(part.track.map(|track| track.travel));
        }
        let leverage = Leverage::of(skeleton, plan, index, axes.iter().chain(&shifts).copied());
        let factors = axes.iter().filter_map(|&axis| {
            Some(plan.forms[axis].factor(Symbol::Input(index))?.nominal().abs())
        });
        let stretches = Leverage::of(skeleton, plan, index, axes.iter().copied()).sliding > 0.0;
        let base_period = common_period(&factors.collect::<Vec<_>>()).filter(|_| !stretches);
        let origin = End { at: assembled.inputs[index], lock: None };
        let mut survey = Self {
            index,
            assembled: assembled.clone(),
            unit: leverage.unit().filter(|_| !plan.unknowns.is_empty())?,
            axes,
            base_period,
            advances: vec![0.0; plan.unknowns.len()],
            extent: Extent::Between(origin, origin),
            crossings: Vec::new(),
            samples: Vec::new(),
        };
        let march = |survey: &mut Self, sense| {
            let may_stretch = leverage.turning == 0.0;
            let mut march = March {
                probe,
                survey,
                watched: &watched,
                sense,
                may_stretch,
                is_geared: skeleton.model.has_ratios(),
                samples: Vec::new(),
                examined: Vec::new(),
            };
            (march.run(), march.samples)
        };
        let (ahead, mut samples) = march(&mut survey, 1.0);
        survey.extent = match ahead {
            Ok(period) => Extent::Periodic(period),
            Err(high) => {
                let (behind, more) = march(&mut survey, -1.0);
                samples.extend(more.into_iter().skip(1));
                Extent::Between(behind.err().unwrap_or(origin), high)
            }
        };
        samples.sort_by(|a, b| a.at.total_cmp(&b.at));
        survey.crossings.sort_by(|a, b| a.at.total_cmp(&b.at));
        if let (Extent::Periodic(_), [first, .., last]) = (survey.extent, &samples[..]) {
            for unknown in UnknownId::all(plan.unknowns.len()) {
                let growth = last.values[unknown] - first.values[unknown];
                if probe.is_angle(unknown) {
                    survey.advances[unknown] = TAU * (growth / TAU).round();
                } else if growth.abs() > 1e-6 * skeleton.size {
                    survey.advances[unknown] = growth;
                }
            }
        }
        (samples.len() > 1).then_some(Self { samples, ..survey })
    }

    /// The assembled value of the input.
    pub fn origin(&self) -> f64 {
        self.assembled.inputs[self.index]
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
        (self.advance(angle) == 0.0 && high - low < 0.8 * TAU).then_some(0.5 * (low + high))
    }

    /// Whether a link turns so far within the longest stride that its ends may not show which way.
    pub fn whirls(&self, probe: &Probe<'_, '_>) -> bool {
        let angles = UnknownId::all(self.advances.len()).filter(|&at| probe.is_angle(at));
        let angles: Vec<_> = angles.collect();
        self.samples.iter().enumerate().any(|(at, first)| {
            let end = first.at + LONGEST_STRIDE * self.unit;
            let mut within = self.samples[at..].iter().take_while(|sample| sample.at <= end);
            within.any(|last| {
                angles.iter().any(|&at| (last.values[at] - first.values[at]).abs() > WHIRL)
            })
        })
    }

    /// By step, the sign at a value that the survey has covered.
    pub fn signs(&self, at: f64) -> Vec<f64> {
        let mut signs = self.assembled.signs.clone();
        let passed = self
            .crossings
            .iter()
            .filter(|crossing| (crossing.at < at) != (crossing.at < self.origin()));
        passed
            .flat_map(|crossing| &crossing.steps)
            .filter(|step| step.1)
            .for_each(|step| signs[step.0] *= -1.0);
        signs
    }

    /// The pose at any reachable value: the unknowns, and all the probe's registers.
    pub fn pose(&self, probe: &Probe<'_, '_>, at: f64) -> Option<(Vec<f64>, Registers)> {
        let (at, periods) = match self.extent {
            Extent::Periodic(period) => (
                self.origin() + (at - self.origin()).rem_euclid(period),
                (at - self.origin()).div_euclid(period),
            ),
            Extent::Between(..) => (at, 0.0),
        };
        let next =
            self.samples.partition_point(|sample| sample.at < at).clamp(1, self.samples.len() - 1);
        let (registers, _) =
            self.solve(probe, at, &line_through(&self.samples[next - 1], &self.samples[next], at))?;
        let values = UnknownId::all(probe.unknowns.len())
            .map(|at| registers.get(probe.unknowns[at]) + periods * self.advance(at));
        Some((values.collect(), registers))
    }

    pub fn solve(
        &self,
        probe: &Probe<'_, '_>,
        at: f64,
        starts: &[f64],
    ) -> Option<(Registers, Option<StepId>)> {
        let mut inputs = self.assembled.inputs.clone();
        inputs[self.index] = at;
        probe.solve(&inputs, &self.signs(at), starts)
    }
}

/// The least change of input that turns each link, at its factor, by whole turns.
fn common_period(factors: &[f64]) -> Option<f64> {
    let slowest = factors.iter().copied().reduce(f64::min)?;
    let is_whole = |turns: f64| (turns - turns.round()).abs() < 1e-9;
    let turns = (1..=128)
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
