//! One direction of a survey: strides that shrink near every zero of a determinant, and leaps
//! over those zeros that are change points.
//!
//! A step's margin is the square of its determinant. At a distance x before a dead centre it goes
//! as x, before a change point or a narrow gap as x², and before two dead centres that nearly
//! cancel as x^(4/3). None of these is concave, so the line through two samples reaches zero no
//! later than the margin does. A stride stops short of that, and counts only if the line held.

use std::f64::consts::TAU;

use super::survey::{Crossing, End, Sample, Survey, line_through};
use crate::assembly::Probe;
use crate::numeric::{golden_minimum, wrap_angle};
use crate::plan::{Axis, Step, StepId, Symbol, UnknownId};

/// The longest and the shortest stride, in units of the input.
const STRIDES: [f64; 2] = [0.04, 1e-13];
/// The first stride, which has no line to go by. It is shorter than any gap deeper than [`FLAT`].
const FIRST_STRIDE: f64 = 1e-6;
/// The part of the way to the predicted zero of a margin that one stride may cover.
const APPROACH: f64 = 0.6;
/// The part of itself by which a margin may miss its prediction.
const MARGIN_ERROR: f64 = 0.3;
/// The most that an angle may change in a stride, or a travel relative to its size.
const MAX_CHANGE: f64 = 0.25;
/// Rounding blurs a determinant below this, and the unknowns there by as much.
const BLUR: f64 = 1e-6;
/// A determinant below this is examined for a change point.
const SUSPECT: f64 = 1e-4;
/// Links that come flat to within this fraction of their length come exactly flat.
pub(super) const FLAT: f64 = 1e-11;
/// How far on each side of a change point poses are compared, in units of the input.
const LEAP: f64 = 2e-3;
/// The most poses in one direction.
const MAX_SAMPLES: usize = 40_000;

/// A survey in one direction.
pub(super) struct March<'s, 'a, 'g> {
    pub probe: &'s Probe<'a, 'g>,
    pub survey: &'s mut Survey,
    /// The steps that can fail.
    pub watched: &'s [StepId],
    pub sense: f64,
    /// Whether strides may grow with distance, as for a slider that goes on for ever.
    pub may_stretch: bool,
    /// Whether gears or wheels can turn a link faster than any unknown.
    pub is_geared: bool,
    pub samples: Vec<Sample>,
    /// Watched steps whose present approach to zero has proved to be no change point.
    pub examined: Vec<usize>,
}

impl March<'_, '_, '_> {
    /// The period, or the end that was reached.
    pub fn run(&mut self) -> Result<f64, End> {
        let (origin, unit) = (self.survey.origin(), self.survey.unit);
        let first = self
            .sample(origin, &self.survey.assembled.unknowns)
            .map_err(|lock| End { at: origin, lock })?;
        self.samples.push(first);
        let base_period = self.survey.base_period.filter(|_| self.sense > 0.0);
        let (mut stride, mut periods) = (FIRST_STRIDE * unit, 1.0);
        // In units of the input: a slider's way, a little over 128 turns, or a wheel's way.
        let reach = match self.survey.base_period {
            _ if self.may_stretch => 1e6,
            Some(_) => 810.0,
            None => 100.0,
        };
        loop {
            let (before, last) = self.latest();
            let (at, distance) = (last.at, (last.at - origin).abs());
            if self.samples.len() > MAX_SAMPLES || distance > reach * unit {
                return Err(End { at, lock: None });
            }
            let shortest = (STRIDES[1] * (unit + distance)).max(spacing(at));
            let longest = STRIDES[0] * if self.may_stretch { unit.max(distance) } else { unit };
            let nearest = (0..self.watched.len())
                .filter_map(|at| distance_to_zero(before, last, at, 2))
                .fold(f64::INFINITY, f64::min);
            stride = stride.min(longest).min(APPROACH * nearest).max(shortest);
            let period_end = base_period.map(|period| origin + periods * period);
            // A stride stretches a little rather than leave a sliver of the period.
            let checkpoint = period_end.filter(|&end| end <= at + 1.01 * stride);
            let next = checkpoint.unwrap_or(at + self.sense * stride);
            let found = self.sample(next, &line_through(before, last, next));
            match found.and_then(|sample| {
                let stray = self.stray(&sample, stride <= shortest);
                stray.map_or(Ok(sample), |step| Err(Some(step)))
            }) {
                Ok(sample) => self.samples.push(sample),
                Err(lock) if stride <= shortest => {
                    return Err(End { at, lock: lock.or(self.watched.first().copied()) });
                }
                Err(_) => {
                    stride *= 0.3;
                    continue;
                }
            }
            stride *= 2.0;
            if checkpoint.is_some() && self.is_back_at_start(self.latest().1) {
                return Ok(periods * base_period.unwrap_or(0.0));
            }
            if let Some(again) = self.rolled_round() {
                let period = again.at - origin;
                self.samples.pop();
                self.samples.push(again);
                return Ok(period);
            }
            self.cross_if_flat();
            if period_end.is_some_and(|end| self.repeats_within_leap(end)) {
                return Ok(periods * base_period.unwrap_or(0.0));
            }
            periods = base_period.map_or(periods, |period| {
                periods.max(((self.latest().1.at - origin) / period + 1e-9).floor() + 1.0)
            });
        }
    }

    fn latest(&self) -> (&Sample, &Sample) {
        let last = self.samples.len() - 1;
        (&self.samples[last.saturating_sub(1)], &self.samples[last])
    }

    /// The pose at `at`, or the step that fails there.
    fn sample(&self, at: f64, starts: &[f64]) -> Result<Sample, Option<StepId>> {
        let (registers, failed) = self.survey.solve(self.probe, at, starts).ok_or(None)?;
        let gauges = self.watched.iter().filter_map(|&step| self.probe.gauges(step));
        let determinants =
            gauges.map(|gauges| registers.get(gauges.margin).max(0.0).sqrt()).collect();
        failed.map_or(
            Ok(Sample { at, values: self.probe.values(&registers), determinants }),
            |step| Err(Some(step)),
        )
    }

    /// A step for which `next` does not continue the last two samples. The shortest stride leaves
    /// no room for a gap, so its margins are not judged.
    fn stray(&self, next: &Sample, is_shortest: bool) -> Option<StepId> {
        let (before, last) = self.latest();
        let ahead =
            if before.at == last.at { 0.0 } else { (next.at - last.at) / (last.at - before.at) };
        let margin_strays = |at: usize| {
            let [old, now, new] = [before, last, next].map(|it| it.determinants[at].powi(2));
            (new - now - ahead * (now - old)).abs() > MARGIN_ERROR * now + BLUR * BLUR
        };
        // Newton's method may settle on another branch, which is about a determinant away. It has
        // then made most of the move itself.
        let changes_branch = |at: usize| {
            let (mut moved, mut corrected) = (0.0, 0.0);
            for &unknown in self.probe.iterated(self.watched[at]) {
                let [old, now, new] = [before, last, next].map(|it| it.values[unknown]);
                let scale = self.scale(unknown, last);
                moved += (new - now).abs() / scale;
                corrected += (new - now - ahead * (now - old)).abs() / scale;
            }
            corrected > 0.5 * moved + 0.02 * last.determinants[at].min(1.0) + BLUR
        };
        let strays = |&at: &usize| changes_branch(at) || !is_shortest && margin_strays(at);
        self.jumper(last, &next.values, MAX_CHANGE)
            .or_else(|| (0..self.watched.len()).find(strays).map(|at| self.watched[at]))
            .or_else(|| self.spinner(last, next))
    }

    /// A step that turns a link too far between two samples, by way of a gear or a wheel.
    fn spinner(&self, from: &Sample, to: &Sample) -> Option<StepId> {
        let Probe { skeleton, plan, .. } = self.probe;
        let spins = |&&axis: &&Axis| {
            skeleton.is_angle[axis]
                && (self.growth(axis, to) - self.growth(axis, from)).abs() > 2.0 * MAX_CHANGE
        };
        let mut axes = self.survey.axes.iter().filter(|_| self.is_geared).filter(spins);
        axes.find_map(|&axis| plan.step_of(&plan.forms[axis]))
    }

    /// What a change of `unknown` is measured in: a radian, or the mechanism's size plus the travel.
    fn scale(&self, unknown: UnknownId, sample: &Sample) -> f64 {
        let probe = self.probe;
        if probe.is_angle(unknown) {
            1.0
        } else {
            probe.unit(unknown) + sample.values[unknown].abs()
        }
    }

    /// A step one of whose unknowns differs between `sample` and `values` by more than `limit`.
    fn jumper(&self, sample: &Sample, values: &[f64], limit: f64) -> Option<StepId> {
        let probe = self.probe;
        let jumps = |&at: &UnknownId| {
            (values[at.index()] - sample.values[at]).abs() > limit * self.scale(at, sample)
        };
        UnknownId::all(values.len()).find(jumps).map(|unknown| probe.plan.unknowns[unknown].step)
    }

    /// By how much `axis` has grown since the assembled pose.
    fn growth(&self, axis: Axis, sample: &Sample) -> f64 {
        let (first, form) = (&self.samples[0], &self.probe.plan.forms[axis]);
        let change = |symbol| match symbol {
            Symbol::Solved(unknown) => sample.values[unknown] - first.values[unknown],
            _ if symbol == Symbol::Input(self.survey.index) => sample.at - first.at,
            _ => 0.0,
        };
        form.terms.iter().map(|&(symbol, factor)| factor.nominal() * change(symbol)).sum()
    }

    fn is_back_at_start(&self, sample: &Sample) -> bool {
        let skeleton = self.probe.skeleton;
        self.survey.axes.iter().all(|&axis| {
            let growth = self.growth(axis, sample);
            let miss =
                if skeleton.is_angle[axis] { wrap_angle(growth) } else { growth / skeleton.size };
            miss.abs() < 1e-7
        })
    }

    /// Ends the samples at `end`, if the last leap went over it and the pose there is the assembled one.
    fn repeats_within_leap(&mut self, end: f64) -> bool {
        let (before, last) = self.latest();
        let is_within = before.at < end && end < last.at;
        let found = is_within.then(|| self.sample(end, &line_through(before, last, end)).ok());
        let Some(again) = found.flatten().filter(|found| self.is_back_at_start(found)) else {
            return false;
        };
        self.survey.crossings.retain(|crossing| crossing.at < end);
        self.samples.pop();
        self.samples.push(again);
        true
    }

    /// A pose within the last stride that is the assembled one, further along fixed guides. Where
    /// the input only slides, it is sought at each whole turn of a link.
    fn rolled_round(&self) -> Option<Sample> {
        let (before, last) = self.latest();
        let axes = self.survey.axes.iter().filter(|_| self.may_stretch && self.sense > 0.0);
        let (axis, turns) =
            axes.filter(|&&axis| self.probe.skeleton.is_angle[axis]).find_map(|&axis| {
                let [from, to] = [before, last].map(|it| (self.growth(axis, it) / TAU).trunc());
                (to.abs() > from.abs()).then_some((axis, to))
            })?;
        let miss = |sample: &Sample| self.growth(axis, sample) - TAU * turns;
        let (mut older, mut newer) = (before.clone(), last.clone());
        for _ in 0..20 {
            if miss(&newer).abs() < 1e-15 * TAU * turns.abs() || miss(&newer) == miss(&older) {
                break;
            }
            let at =
                newer.at - miss(&newer) * (newer.at - older.at) / (miss(&newer) - miss(&older));
            (older, newer) = (newer, self.sample(at, &line_through(before, last, at)).ok()?);
        }
        Some(newer).filter(|found| before.at < found.at && self.is_back_at_start(found))
    }

    /// Leaps over a change point, if the last sample is right in front of one.
    fn cross_if_flat(&mut self) {
        let (before, last) = self.latest();
        let (before, last) = (before.clone(), last.clone());
        self.examined.retain(|&at| last.determinants[at] < 10.0 * SUSPECT);
        let ahead = |at: usize| {
            distance_to_zero(&before, &last, at, 1).filter(|_| !self.examined.contains(&at))
        };
        let suspects = (0..self.watched.len()).filter(|&at| last.determinants[at] < SUSPECT);
        let Some((suspect, distance)) = suspects.filter_map(|at| Some((at, ahead(at)?))).next()
        else {
            return;
        };
        // A step that others follow through the same point is measured without their rounding.
        let leader = (0..suspect)
            .find(|&at| ahead(at).is_some_and(|other| other < 1.5 * distance))
            .unwrap_or(suspect);
        let step = self.watched[leader];
        let flat = if matches!(self.probe.plan.steps[step], Step::Group(_)) {
            // A nearer sample may yet show that the zero is exact.
            let Some((distance, power)) = self.exact_zero(leader) else { return };
            Some((last.at + self.sense * distance, Some((leader, power))))
        } else {
            self.flat_point(step, &last, distance).map(|at| (at, None))
        };
        if flat.and_then(|(at, order)| self.leap(at, order, [&before, &last])).is_none() {
            self.examined.push(suspect);
        }
    }

    /// How far ahead a group's determinant vanishes, and as which power of that distance, if it does
    /// so at a change point. The power is the number of loops that come flat together, and the
    /// matching root of the determinant falls evenly.
    ///
    /// Links that miss coming flat by ε make a determinant √(x² + ε). That changes its slope by about
    /// ε / 4x² from one sample to the next, and in a dyad ε is about 10 times the slack.
    fn exact_zero(&self, at: usize) -> Option<(f64, f64)> {
        let [.., first, second, last] = &self.samples[..] else { return None };
        let estimates = [1.0, 2.0, 3.0, 4.0].map(|power: f64| {
            let root = |sample: &Sample| sample.determinants[at].powf(power.recip());
            let slope =
                |from: &Sample, to: &Sample| (root(from) - root(to)) / (to.at - from.at).abs();
            let latest = slope(second, last);
            ((slope(first, second) / latest - 1.0).abs(), root(last) / latest, power)
        });
        let (bend, distance, power) = estimates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let determinant = last.determinants[at];
        let is_exact = bend < 0.1 && 4.0 * bend * determinant.powi(2) < 10.0 * FLAT;
        (is_exact && distance > 0.0 && determinant > BLUR).then_some((distance, power))
    }

    /// The value, about `distance` past `last`, at which `step` is exactly flat.
    fn flat_point(&self, step: StepId, last: &Sample, distance: f64) -> Option<f64> {
        let gauge = self.probe.gauges(step)?.slack;
        let slack = |at| {
            self.survey
                .solve(self.probe, at, &last.values)
                .map_or(f64::NAN, |found| found.0.get(gauge))
        };
        let (at, least) = golden_minimum(last.at, last.at + 4.0 * self.sense * distance, slack);
        (least.abs() < FLAT + spacing(at) / self.survey.unit).then_some(at)
    }

    /// Records the crossing at `at` and a sample beyond it, if the motion goes on smoothly there.
    /// `order` names a determinant, and the power of the distance as which it must fall.
    fn leap(
        &mut self,
        at: f64,
        order: Option<(usize, f64)>,
        [before, last]: [&Sample; 2],
    ) -> Option<()> {
        // Where two pins nearly meet, links swing fast and the leap must be short.
        let rate = |unknown: UnknownId| {
            (last.values[unknown] - before.values[unknown]).abs()
                / ((last.at - before.at).abs() * self.probe.unit(unknown))
        };
        let fastest = UnknownId::all(last.values.len()).map(rate).fold(0.0, f64::max);
        // It must not reach another change point, nor the zero of a step that is not flat here.
        let zeros = (0..self.watched.len())
            .filter_map(|other| distance_to_zero(before, last, other, 1))
            .filter(|&distance| distance > 3.0 * (at - last.at).abs());
        let crossings = self.survey.crossings.iter().map(|other| (other.at - at).abs());
        let room = crossings
            .chain(zeros)
            .map(|distance| 0.25 * distance)
            .fold((LEAP * self.survey.unit).min(0.05 / fastest), f64::min);
        let leap = self.sense * room.max(2.0 * (at - last.at).abs());
        let starts = |at: f64| {
            let next = self
                .samples
                .partition_point(|sample| self.sense * sample.at < self.sense * at)
                .min(self.samples.len() - 1);
            line_through(&self.samples[next.saturating_sub(1)], &self.samples[next], at)
        };
        let [far, near] = [at - 2.0 * leap, at - leap].map(|at| self.sample(at, &starts(at)).ok());
        let (far, near) = (far?, near?);
        // A determinant that goes as an odd power of the distance changes its sign.
        let orders = far
            .determinants
            .iter()
            .zip(&near.determinants)
            .map(|(far, near)| (far / near).log2().round());
        if order.is_some_and(|(at, power)| orders.clone().nth(at) != Some(power)) {
            return None;
        }
        let steps = self
            .watched
            .iter()
            .zip(orders)
            .filter(|step| step.1 >= 1.0)
            .map(|(&step, order)| (step, order % 2.0 == 1.0));
        self.survey.crossings.push(Crossing { at, steps: steps.collect() });

        let expected = line_through(&far, &near, at + leap);
        // Circles that touch exactly part smoothly. Parallel guides and groups may not.
        let is_certain = self.survey.crossings.last().is_some_and(|it| {
            !it.steps.is_empty() && it.steps.iter().all(|step| self.probe.has_roots(step.0))
        });
        let tolerance = if is_certain { 1.0 } else { 0.02 };
        let beyond = self.sample(at + leap, &expected).ok();
        let beyond = beyond.filter(|beyond| self.jumper(beyond, &expected, tolerance).is_none());
        let Some(beyond) = beyond else {
            self.survey.crossings.pop();
            return None;
        };
        self.samples.push(beyond);
        Some(())
    }
}

/// How far past `last` the line through a `power` of the determinant at position `at` reaches zero,
/// if it is falling.
fn distance_to_zero(before: &Sample, last: &Sample, at: usize, power: i32) -> Option<f64> {
    let (earlier, now) = (before.determinants[at].powi(power), last.determinants[at].powi(power));
    (now < earlier).then(|| now / (earlier - now) * (last.at - before.at).abs())
}

/// A few times the spacing of floats around `at`.
fn spacing(at: f64) -> f64 {
    4.0 * f64::EPSILON * at.abs()
}
