//! One direction of a survey: strides that shrink near every zero of a determinant, and leaps
//! over those zeros that are change points.

use std::f64::consts::TAU;

use super::survey::{Crossing, End, Sample, Survey, line_through};
use crate::assembly::Probe;
use crate::numeric::{golden_minimum, wrap_angle};
use crate::plan::{Axis, Step, StepId, Symbol, UnknownId};

/// The longest and the shortest stride, in units of the input.
const STRIDES: [f64; 2] = [0.04, 1e-13];
/// A determinant below this is examined for a change point.
const SUSPECT: f64 = 1e-4;
/// Links that come flat to within this fraction of their length come exactly flat.
pub(super) const FLAT: f64 = 1e-11;
/// How far on each side of a change point poses are compared, in units of the input.
const LEAP: f64 = 2e-3;
/// The most poses in one direction.
const MAX_SAMPLES: usize = 20_000;

/// A survey in one direction.
pub(super) struct March<'s, 'a, 'g> {
    pub probe: &'s Probe<'a, 'g>,
    pub survey: &'s mut Survey,
    /// The steps that can fail.
    pub watched: &'s [StepId],
    pub sense: f64,
    /// Whether strides may grow with distance, as for a slider that goes on for ever.
    pub may_stretch: bool,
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
        let (mut stride, mut periods) = (LEAP * unit, 1.0);
        loop {
            let (before, last) = self.latest();
            let (at, distance) = (last.at, (last.at - origin).abs());
            let reach = if self.may_stretch {
                1e6
            } else {
                self.survey.base_period.map_or(100.0, |_| f64::INFINITY)
            };
            if self.samples.len() > MAX_SAMPLES || distance > reach * unit {
                return Err(End { at, lock: None });
            }
            let shortest = STRIDES[1] * (unit + at.abs());
            let longest = STRIDES[0] * if self.may_stretch { unit.max(distance) } else { unit };
            // Never step past the value at which a determinant, on its present course, vanishes.
            let nearest = (0..self.watched.len())
                .filter_map(|at| distance_to_zero(before, last, at))
                .fold(f64::INFINITY, f64::min);
            stride = stride.min(longest).min(0.7 * nearest).max(shortest);
            let checkpoint = base_period
                .map(|period| origin + periods * period)
                .filter(|&checkpoint| checkpoint <= at + 1.01 * stride);
            let next = checkpoint.unwrap_or(at + self.sense * stride);
            let found = self.sample(next, &line_through(before, last, next));
            match found.and_then(|sample| {
                self.jumper(last, &sample.values, 0.25).map_or(Ok(sample), |step| Err(Some(step)))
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

    /// A step one of whose unknowns differs between `sample` and `values` by more than `limit`.
    fn jumper(&self, sample: &Sample, values: &[f64], limit: f64) -> Option<StepId> {
        let probe = self.probe;
        let jumps = |&at: &UnknownId| {
            let unit =
                if probe.is_angle(at) { 1.0 } else { probe.unit(at) + sample.values[at].abs() };
            (values[at.index()] - sample.values[at]).abs() > limit * unit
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
            distance_to_zero(&before, &last, at).filter(|_| !self.examined.contains(&at))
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
            Some(last.at + self.sense * self.distance_to_root(leader).unwrap_or(distance))
        } else {
            self.flat_point(step, &last, distance)
        };
        if flat.and_then(|at| self.leap(at, [&before, &last])).is_none() {
            self.examined.push(suspect);
        }
    }

    /// How far ahead a determinant vanishes. Where several loops come flat together, it falls as a
    /// power of that distance, and the matching root of it is the one that falls most evenly.
    fn distance_to_root(&self, at: usize) -> Option<f64> {
        let [.., first, second, last] = &self.samples[..] else { return None };
        let estimates = (1..=4).map(|power| {
            let root = |sample: &Sample| sample.determinants[at].powf(1.0 / f64::from(power));
            let slope =
                |from: &Sample, to: &Sample| (root(from) - root(to)) / (to.at - from.at).abs();
            let latest = slope(second, last);
            ((slope(first, second) / latest - 1.0).abs(), root(last) / latest)
        });
        let best = estimates.min_by(|a, b| a.0.total_cmp(&b.0));
        best.filter(|best| best.0 < 0.1 && best.1 > 0.0).map(|best| best.1)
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
        (least.abs() < FLAT).then_some(at)
    }

    /// Records the crossing at `at` and a sample beyond it, if the motion goes on smoothly there.
    fn leap(&mut self, at: f64, [before, last]: [&Sample; 2]) -> Option<()> {
        // Where two pins nearly meet, links swing fast and the leap must be short.
        let rate = |unknown: UnknownId| {
            (last.values[unknown] - before.values[unknown]).abs()
                / ((last.at - before.at).abs() * self.probe.unit(unknown))
        };
        let fastest = UnknownId::all(last.values.len()).map(rate).fold(0.0, f64::max);
        let room = self
            .survey
            .crossings
            .iter()
            .map(|other| 0.25 * (other.at - at).abs())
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

/// How far past `last` the determinant at position `at` vanishes, if it is falling.
fn distance_to_zero(before: &Sample, last: &Sample, at: usize) -> Option<f64> {
    let (earlier, now) = (before.determinants.as_slice()[at], last.determinants.as_slice()[at]);
    (now < earlier).then(|| now / (earlier - now) * (last.at - before.at).abs())
}
