//! Branch and bound: halves a box of inputs until intervals show that conditions hold in each part.

use std::f64::consts::TAU;

use super::period::unchanged;
use super::sample::{Point, Sampler, scatter};
use crate::expr::{Basis, ExprId, Interval, IntervalTape};
use crate::solution::Solution;

/// The work allowed for one claim, in the units of [`Basis::cost`].
const WORK: usize = 100_000_000;
/// After this much work on one box, polynomials of a higher degree take over.
const LINEAR_WORK: usize = WORK / 1000;
/// A box is not halved below this fraction of an input's unit and value.
const RESOLUTION: f64 = 1e-13;
/// The numbers of turns of an input after which conditions are tested for repeating.
const TURNS: [f64; 8] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 20.0, 60.0];

/// Why conditions were not proved.
pub(super) enum Unproved {
    /// One fails here.
    Broken(Point),
    /// Around here, one is within rounding of failing.
    TooClose(Point),
    /// The work ran out here.
    TooLong(Point),
    /// A group is solved by iteration.
    Iterated,
    /// Only following the motion tells the whole turns of a link under a gear.
    Followed,
}

/// The attempt to prove one claim.
pub(super) struct Search<'s, 'm> {
    solution: &'s Solution<'m>,
    conditions: Vec<ExprId>,
    pub sampler: Sampler,
    /// By input.
    units: Vec<f64>,
    work: usize,
    /// The boxes in which the conditions have been shown to hold.
    pub boxes: usize,
}

impl<'s, 'm> Search<'s, 'm> {
    pub fn new(solution: &'s Solution<'m>, conditions: Vec<ExprId>) -> Self {
        Self {
            solution,
            sampler: Sampler::new(solution, &conditions),
            conditions,
            units: (0..solution.drivers.len()).map(|at| solution.natural_step(at)).collect(),
            work: 0,
            boxes: 0,
        }
    }

    /// Proves the conditions in `region`, which holds `start`.
    pub fn prove(&mut self, region: &[Interval], start: &[f64]) -> Result<(), Unproved> {
        self.sample(start, [start.to_vec()].into_iter())?;
        if self.solution.iterates() {
            self.sample(start, scatter(region, 200))?;
            return Err(Unproved::Iterated);
        }
        self.sample(start, scatter(region, 24))?;
        let mut parts = self.parts(region, start).into_iter();
        let outcome = parts.try_for_each(|(part, conditions)| self.bisect(part, &conditions));
        if let Err(Unproved::TooClose(at) | Unproved::TooLong(at)) = &outcome {
            // A counterexample says more than a doubt, and is likeliest near the doubt.
            for power in 0..20 {
                let near = |((side, at), unit): ((&Interval, &f64), &f64)| {
                    let reach = unit * 0.25f64.powi(power);
                    side.within(Interval::new(at - reach, at + reach))
                };
                let near: Vec<_> = region.iter().zip(at).zip(&self.units).map(near).collect();
                self.sample(at, scatter(&near, 16))?;
            }
            self.sample(start, scatter(region, 1000))?;
        }
        outcome
    }

    /// Where the conditions first fail on the way from `start` to `broken`.
    pub fn onset(&mut self, start: &[f64], broken: &[f64]) -> Point {
        let mut edge = self.sampler.edge(start, broken);
        // With one input the way is a box, so a narrow gap that bisection skipped can be found.
        while let (&[from], &[to]) = (start, &edge[..]) {
            let clearance = 1e-6 * self.units[0] + 1e-9 * to.abs();
            if (to - from).abs() <= clearance {
                break;
            }
            let end = to - clearance.copysign(to - from);
            match self.prove(&[Interval::new(from.min(end), from.max(end))], start) {
                Err(Unproved::Broken(earlier)) => edge = self.sampler.edge(start, &earlier),
                _ => break,
            }
        }
        edge
    }

    /// The change in an input after which the pose is likeliest to repeat.
    pub fn turn(&self, at: usize) -> Option<f64> {
        let solution = self.solution;
        let reading = solution.model.coordinates[solution.drivers[at]].reading;
        let period = solution.range.as_ref().and_then(|range| range.period);
        period.or(reading.measure.is_angle().then(|| TAU * self.units[at]))
    }

    /// Fails with the one of `points` nearest to `start` at which a condition fails.
    fn sample(
        &mut self,
        start: &[f64],
        points: impl Iterator<Item = Point>,
    ) -> Result<(), Unproved> {
        let distance = |point: &Point| -> f64 {
            let offsets = point.iter().zip(start).zip(&self.units);
            offsets.map(|((a, b), unit)| (a - b).abs() / unit).sum()
        };
        let mut points: Vec<_> = points.map(|point| (distance(&point), point)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut points = points.into_iter().map(|pair| pair.1);
        let broken = points.find(|point| self.sampler.failure(point).is_some());
        broken.map_or(Ok(()), |point| Err(Unproved::Broken(point)))
    }

    /// The conditions, grouped by the least part of `region` that shows all that they do: one
    /// value of an input that they ignore, and one period of an input with which they repeat.
    fn parts(&self, region: &[Interval], start: &[f64]) -> Vec<(Vec<Interval>, Vec<ExprId>)> {
        let graph = &self.solution.model.graph;
        let mut needed = vec![region.to_vec(); self.conditions.len()];
        for (at, side) in region.iter().enumerate() {
            let periods = (self.turn(at).into_iter())
                .flat_map(|period| TURNS.map(|turns| turns * period))
                .filter(|&period| 1.5 * period < side.width());
            for shift in [f64::NAN].into_iter().chain(periods) {
                let length = if shift.is_nan() { 0.0 } else { 1.001 * shift };
                let low = start[at].min(side.high - length);
                let steady = unchanged(graph, &self.conditions, at, shift);
                for (part, is_steady) in needed.iter_mut().zip(steady) {
                    if is_steady && part[at] == *side {
                        part[at] = Interval::new(low, low + length);
                    }
                }
            }
        }
        let mut parts: Vec<(Vec<Interval>, Vec<ExprId>)> = Vec::new();
        for (part, &condition) in needed.into_iter().zip(&self.conditions) {
            match parts.iter_mut().find(|known| known.0 == part) {
                Some(known) => known.1.push(condition),
                None => parts.push((part, vec![condition])),
            }
        }
        parts
    }

    fn bisect(&mut self, region: Vec<Interval>, conditions: &[ExprId]) -> Result<(), Unproved> {
        let mut tape = IntervalTape::new(&self.solution.model.graph, conditions);
        let variables = region.iter().filter(|side| side.width() > 0.0).count();
        let (linear, mut curved) = (Basis::linear(variables), None);
        let mut pending = vec![region];
        while let Some(mut part) = pending.pop() {
            let before = tape.work;
            let basis = match before {
                ..LINEAR_WORK => &linear,
                _ => &*curved.get_or_insert_with(|| Basis::curved(variables)),
            };
            let is_proved = tape.proves(basis, &part);
            self.work += tape.work - before;
            if is_proved {
                self.boxes += 1;
                continue;
            }
            let middle: Point = part.iter().map(|side| side.middle()).collect();
            self.work += self.sampler.cost();
            if self.sampler.failure(&middle).is_some() {
                return Err(Unproved::Broken(middle));
            }
            if self.work > WORK {
                return Err(Unproved::TooLong(middle));
            }
            let width = |at: usize| part[at].width() / self.units[at];
            let widest = (0..part.len())
                .filter(|&at| part[at].width() > RESOLUTION * (self.units[at] + middle[at].abs()))
                .max_by(|&a, &b| width(a).total_cmp(&width(b)));
            let Some(at) = widest else {
                return Err(Unproved::TooClose(middle));
            };
            let mut upper = part.clone();
            (part[at].high, upper[at].low) = (middle[at], middle[at]);
            pending.extend([upper, part]);
        }
        Ok(())
    }
}
