//! Traces a branch in one direction. Strides shrink near every zero of a determinant, and a leap
//! (one stride with the other fold at its end) crosses each zero that is a change point.
//!
//! A step's margin is the square of its determinant. At a distance x before a dead centre it goes
//! as x, before a change point or a narrow gap as x², and before two dead centres that nearly
//! cancel as x^(4/3). None of these is concave, so the line through two samples reaches zero no
//! later than the margin does. A stride stops short of that, and counts only if the line held.

use std::f64::consts::TAU;

use super::trace::{ChangePoint, End, Sample, Trace, line_through};
use crate::branch::assembly::PoseSolver;
use crate::expr::numeric::{golden_minimum, wrap_angle};
use crate::plan::{Axis, StepId, Symbol, UnknownId};

/// The longest and the shortest stride, in units of the input.
const LONGEST: f64 = 0.04;
const SHORTEST: f64 = 1e-13;
/// A stride that is refused is tried again at this part of its length.
const RETREAT: f64 = 0.3;
/// A stride may grow by this factor to reach the end of a period, rather than leave a sliver.
const STRETCH: f64 = 1.01;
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

/// How far an input is traced, in its units: one that only slides, one that turns links by whole
/// turns (a little over 128 of them), and any other, such as that of a rolling wheel.
const SLIDING_REACH: f64 = 1e6;
const TURNING_REACH: f64 = 810.0;
const OTHER_REACH: f64 = 100.0;
/// A pose is the assembled one if it agrees to this, in radians or lengths of the mechanism.
const SAME_POSE: f64 = 1e-7;
/// The most that a link may turn on each side of a change point in a leap, in radians.
const LEAP_TURN: f64 = 0.05;
/// How far the pose after a doubtful leap may be from the line through the poses before it.
const LEAP_ERROR: f64 = 0.02;

/// How tracing in one direction ends.
pub(super) enum Outcome {
    /// The assembled pose comes again after this change of input.
    Repeats(f64),
    Ends(End),
}

/// The state of tracing in one direction.
pub(super) struct Tracer<'s, 'a, 'g> {
    pub solver: &'s PoseSolver<'a, 'g>,
    pub trace: &'s mut Trace,
    /// The steps that can fail.
    pub monitored: &'s [StepId],
    /// 1 to raise the input, and −1 to lower it.
    pub sense: f64,
    /// Whether strides may grow with distance, as for a slider that goes on for ever.
    pub may_stretch: bool,
    pub samples: Vec<Sample>,
    /// The positions of those whose present approach to zero has proved to be no change point.
    pub examined: Vec<usize>,
}

impl Tracer<'_, '_, '_> {
    /// Adds samples until the motion repeats or ends.
    pub fn run(&mut self) -> Outcome {
        let (origin, unit) = (self.trace.origin(), self.trace.unit);
        match self.sample(origin, &self.trace.assembled.unknowns) {
            Ok(first) => self.samples.push(first),
            Err(lock) => return Outcome::Ends(End { at: origin, lock }),
        }
        let base_period = self.trace.base_period.filter(|_| self.sense > 0.0);
        let (mut stride, mut periods) = (FIRST_STRIDE * unit, 1.0);
        let reach = match self.trace.base_period {
            _ if self.may_stretch => SLIDING_REACH,
            Some(_) => TURNING_REACH,
            None => OTHER_REACH,
        };
        loop {
            let (before, last) = self.latest();
            let (at, distance) = (last.at, (last.at - origin).abs());
            if self.samples.len() > MAX_SAMPLES || distance > reach * unit {
                return Outcome::Ends(End { at, lock: None });
            }
            let shortest = (SHORTEST * (unit + distance)).max(spacing(at));
            let longest = LONGEST * if self.may_stretch { unit.max(distance) } else { unit };
            let nearest = (0..self.monitored.len())
                .filter_map(|at| distance_to_zero(before, last, at, 2))
                .fold(f64::INFINITY, f64::min);
            stride = stride.min(longest).min(APPROACH * nearest).max(shortest);
            let period_end = base_period.map(|period| origin + periods * period);
            let checkpoint = period_end.filter(|&end| end <= at + STRETCH * stride);
            let next = checkpoint.unwrap_or(at + self.sense * stride);
            let found = self.sample(next, &line_through(before, last, next));
            match found.and_then(|sample| {
                let step_that_strays = self.step_that_strays(&sample, stride <= shortest);
                step_that_strays.map_or(Ok(sample), |step| Err(Some(step)))
            }) {
                Ok(sample) => self.samples.push(sample),
                Err(lock) if stride <= shortest => {
                    return Outcome::Ends(End {
                        at,
                        lock: lock.or(self.monitored.first().copied()),
                    });
                }
                Err(_) => {
                    stride *= RETREAT;
                    continue;
                }
            }
            stride *= 2.0;
            if checkpoint.is_some() && self.is_back_at_start(self.latest().1) {
                return Outcome::Repeats(periods * base_period.unwrap_or(0.0));
            }
            if let Some(again) = self.rolled_round() {
                let period = again.at - origin;
                self.samples.pop();
                self.samples.push(again);
                return Outcome::Repeats(period);
            }
            self.cross_if_flat();
            if period_end.is_some_and(|end| self.repeats_within_leap(end)) {
                return Outcome::Repeats(periods * base_period.unwrap_or(0.0));
            }
            periods = base_period.map_or(periods, |period| {
                periods.max(((self.latest().1.at - origin) / period + 1e-9).floor() + 1.0)
            });
        }
    }

    /// The last two samples.
    fn latest(&self) -> (&Sample, &Sample) {
        let last = self.samples.len() - 1;
        (&self.samples[last.saturating_sub(1)], &self.samples[last])
    }

    /// The pose at `at`, or the step that fails there.
    fn sample(&self, at: f64, starts: &[f64]) -> Result<Sample, Option<StepId>> {
        let (registers, failed) = self.trace.solve(self.solver, at, starts).ok_or(None)?;
        let conditioning = self.monitored.iter().filter_map(|&step| self.solver.conditioning(step));
        let determinants = conditioning
            .map(|conditioning| registers.get(conditioning.margin).max(0.0).sqrt())
            .collect();
        let sample = Sample { at, values: self.solver.values(&registers), determinants };
        if failed.is_some() { Err(failed) } else { Ok(sample) }
    }

    /// A step for which `next` is off the line through the last two samples. The shortest stride
    /// leaves no room for a gap, so its margins are not tested.
    fn step_that_strays(&self, next: &Sample, is_shortest: bool) -> Option<StepId> {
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
            for &unknown in self.solver.iterated(self.monitored[at]) {
                let [old, now, new] = [before, last, next].map(|it| it.values[unknown]);
                let scale = self.scale(unknown, last);
                moved += (new - now).abs() / scale;
                corrected += (new - now - ahead * (now - old)).abs() / scale;
            }
            corrected > 0.5 * moved + 0.02 * last.determinants[at].min(1.0) + BLUR
        };
        let strays = |&at: &usize| changes_branch(at) || !is_shortest && margin_strays(at);
        self.step_that_jumps(last, &next.values, MAX_CHANGE)
            .or_else(|| (0..self.monitored.len()).find(strays).map(|at| self.monitored[at]))
            .or_else(|| self.step_that_spins(last, next))
    }

    /// A step that turns a link too far between two samples, by way of a gear or a wheel.
    fn step_that_spins(&self, from: &Sample, to: &Sample) -> Option<StepId> {
        let PoseSolver { skeleton, plan, .. } = self.solver;
        let spins = |&&axis: &&Axis| {
            skeleton.is_angle[axis]
                && (self.growth(axis, to) - self.growth(axis, from)).abs() > 2.0 * MAX_CHANGE
        };
        let mut axes = self.trace.axes.iter().filter(|_| skeleton.model.has_ratios()).filter(spins);
        axes.find_map(|&axis| plan.step_of(&plan.forms[axis]))
    }

    /// What a change of `unknown` is measured in: a radian, or the mechanism's size plus the travel.
    fn scale(&self, unknown: UnknownId, sample: &Sample) -> f64 {
        let travel = if self.solver.is_angle(unknown) { 0.0 } else { sample.values[unknown].abs() };
        self.solver.unit(unknown) + travel
    }

    /// A step one of whose unknowns differs between `sample` and `values` by more than `limit`.
    fn step_that_jumps(&self, sample: &Sample, values: &[f64], limit: f64) -> Option<StepId> {
        let solver = self.solver;
        let jumps = |&at: &UnknownId| {
            (values[at.index()] - sample.values[at]).abs() > limit * self.scale(at, sample)
        };
        UnknownId::all(values.len()).find(jumps).map(|unknown| solver.plan.unknowns[unknown].step)
    }

    /// By how much `axis` has grown since the assembled pose.
    fn growth(&self, axis: Axis, sample: &Sample) -> f64 {
        let (first, form) = (&self.samples[0], &self.solver.plan.forms[axis]);
        let change = |symbol| match symbol {
            Symbol::Solved(unknown) => sample.values[unknown] - first.values[unknown],
            _ if symbol == Symbol::Input(self.trace.index) => sample.at - first.at,
            _ => 0.0,
        };
        form.terms.iter().map(|&(symbol, factor)| factor.nominal() * change(symbol)).sum()
    }

    fn is_back_at_start(&self, sample: &Sample) -> bool {
        let skeleton = self.solver.skeleton;
        self.trace.axes.iter().all(|&axis| {
            let growth = self.growth(axis, sample);
            let miss =
                if skeleton.is_angle[axis] { wrap_angle(growth) } else { growth / skeleton.size };
            miss.abs() < SAME_POSE
        })
    }

    /// Ends the samples at `end`, if the last leap passed it and the assembled pose recurs there.
    fn repeats_within_leap(&mut self, end: f64) -> bool {
        let (before, last) = self.latest();
        let is_within = before.at < end && end < last.at;
        let found = is_within.then(|| self.sample(end, &line_through(before, last, end)).ok());
        let Some(again) = found.flatten().filter(|found| self.is_back_at_start(found)) else {
            return false;
        };
        self.trace.change_points.retain(|point| point.at < end);
        self.samples.pop();
        self.samples.push(again);
        true
    }

    /// A pose within the last stride that is the assembled one, further along fixed guides. Where
    /// the input only slides, it is sought at each whole turn of a link.
    fn rolled_round(&self) -> Option<Sample> {
        let (before, last) = self.latest();
        let axes = self.trace.axes.iter().filter(|_| self.may_stretch && self.sense > 0.0);
        let (axis, turns) =
            axes.filter(|&&axis| self.solver.skeleton.is_angle[axis]).find_map(|&axis| {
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
        let suspects = (0..self.monitored.len()).filter(|&at| last.determinants[at] < SUSPECT);
        let Some((suspect, distance)) = suspects.filter_map(|at| Some((at, ahead(at)?))).next()
        else {
            return;
        };
        // A step that others follow through the same point is measured without their rounding.
        let leader = (0..suspect)
            .find(|&at| ahead(at).is_some_and(|other| other < 1.5 * distance))
            .unwrap_or(suspect);
        let step = self.monitored[leader];
        let flat = if self.solver.plan.steps[step].is_group() {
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
        let slot = self.solver.conditioning(step)?.slack;
        let solve = |at| self.trace.solve(self.solver, at, &last.values);
        let slack = |at| solve(at).map_or(f64::NAN, |(registers, _)| registers.get(slot));
        let (at, least) = golden_minimum(last.at, last.at + 4.0 * self.sense * distance, slack);
        (least.abs() < FLAT + spacing(at) / self.trace.unit).then_some(at)
    }

    /// Records the crossing at `at` and a sample beyond it, if the motion goes on smoothly there.
    /// If `order` is (i, n), the determinant at position i must go as the distance to the power n.
    fn leap(
        &mut self,
        at: f64,
        order: Option<(usize, f64)>,
        [before, last]: [&Sample; 2],
    ) -> Option<()> {
        // Where two pins nearly meet, links swing fast and the leap must be short.
        let rate = |unknown: UnknownId| {
            (last.values[unknown] - before.values[unknown]).abs()
                / ((last.at - before.at).abs() * self.solver.unit(unknown))
        };
        let fastest = UnknownId::all(last.values.len()).map(rate).fold(0.0, f64::max);
        // It must not reach another change point, nor the zero of a step that is not flat here.
        let zeros = (0..self.monitored.len())
            .filter_map(|other| distance_to_zero(before, last, other, 1))
            .filter(|&distance| distance > 3.0 * (at - last.at).abs());
        let change_points = self.trace.change_points.iter().map(|other| (other.at - at).abs());
        let room = change_points
            .chain(zeros)
            .map(|distance| 0.25 * distance)
            .fold((LEAP * self.trace.unit).min(LEAP_TURN / fastest), f64::min);
        let leap = self.sense * room.max(2.0 * (at - last.at).abs());
        let starts = |at: f64| {
            let next = self.samples.partition_point(|it| self.sense * it.at < self.sense * at);
            let next = next.min(self.samples.len() - 1);
            line_through(&self.samples[next.saturating_sub(1)], &self.samples[next], at)
        };
        let [far, near] = [at - 2.0 * leap, at - leap].map(|at| self.sample(at, &starts(at)).ok());
        let (far, near) = (far?, near?);
        // A determinant that goes as an odd power of the distance changes its sign.
        let pairs = far.determinants.iter().zip(&near.determinants);
        let orders = pairs.map(|(far, near)| (far / near).log2().round());
        if order.is_some_and(|(at, power)| orders.clone().nth(at) != Some(power)) {
            return None;
        }
        let flat = self.monitored.iter().zip(orders).filter(|step| step.1 >= 1.0);
        let steps: Vec<_> = flat.map(|(&step, order)| (step, order % 2.0 == 1.0)).collect();
        // Circles that touch exactly part smoothly. Parallel guides and groups may not.
        let is_certain = !steps.is_empty() && steps.iter().all(|it| self.solver.has_roots(it.0));
        self.trace.change_points.push(ChangePoint { at, steps });

        let expected = line_through(&far, &near, at + leap);
        let tolerance = if is_certain { 1.0 } else { LEAP_ERROR };
        let beyond = self.sample(at + leap, &expected).ok();
        let beyond =
            beyond.filter(|beyond| self.step_that_jumps(beyond, &expected, tolerance).is_none());
        let Some(beyond) = beyond else {
            self.trace.change_points.pop();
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
