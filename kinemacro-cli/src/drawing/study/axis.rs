//! The values that each input runs through.

use std::f64::consts::TAU;

use kinemacro::analysis::InputRange;
use kinemacro_core::model::{Coordinate, Measure};
use kurbo::Rect;

use super::Request;
use super::sample::{Pose, Sampler};
use crate::drawing::page::bounds_of;
use crate::drawing::units::{Unit, Units, round_step};

/// A longer cycle is not shown whole unless it is asked for.
const MOST_TURNS: f64 = 6.0;

/// The stops of one input's slider.
#[derive(Clone, Debug)]
pub struct Axis {
    /// The input.
    pub name: String,
    /// That of its values.
    pub unit: Unit,
    /// In rising order.
    pub values: Vec<f64>,
    /// The stop that is shown first.
    pub home: usize,
    /// Whether the pose at the last stop is that at the first.
    pub is_periodic: bool,
    /// How long it takes to play from end to end.
    pub seconds: f64,
}

impl Axis {
    /// The first value and the last.
    pub fn ends(&self) -> [f64; 2] {
        [self.values[0], self.values[self.values.len() - 1]]
    }

    /// The values with about `count` in all, so that curves through them look smooth.
    pub(super) fn refined(&self, count: usize) -> Vec<f64> {
        let parts = count.div_ceil(self.values.len()).max(1);
        let between = self.values.windows(2).flat_map(|pair| {
            (0..parts).map(|part| pair[0] + (pair[1] - pair[0]) * part as f64 / parts as f64)
        });
        between.chain([self.ends()[1]]).collect()
    }
}

/// Whether a pose is within `sizes` times the size of `home` from it. One that is not is on its
/// way to infinity, and would shrink the drawing to a dot.
pub(super) fn is_near(pose: &Pose, home: Rect, sizes: f64) -> bool {
    let reach = sizes * home.size().max_side();
    let room = home.inflate(reach, reach);
    pose.points.iter().all(|&point| room.contains(point))
}

/// Chooses the axes.
pub(super) struct Survey<'s, 'a, 'm> {
    pub sampler: &'s mut Sampler<'a, 'm>,
    pub request: &'s Request,
    pub units: Units,
    /// The values of the inputs that are shown first.
    pub home: &'s [f64],
    /// Around the mechanism there.
    pub bounds: Rect,
    /// Of the only input.
    pub range: Option<InputRange<f64>>,
}

impl<'m> Survey<'_, '_, 'm> {
    /// The axis of an input, in at most `most_steps` steps unless their number was asked for.
    pub fn axis(&mut self, input: usize, most_steps: usize) -> Axis {
        let solution = self.sampler.machine().solution();
        let coordinate = &solution.model.coordinates[solution.drivers[input]];
        let unit = self.units.of(coordinate.reading.dimension, 0);
        let (home, natural) = (self.home[input], solution.natural_step(input));
        let [low, high] = match self.request.over[input] {
            Some([one, other]) => [one.min(other), one.max(other)],
            None => self.default_ends(input, coordinate, natural),
        };
        let periods = self.range.and_then(|range| range.period);
        let periods = periods.map_or(0.0, |period| (high - low) / period);

        let mut values = vec![low];
        if let Some(steps) = self.request.steps {
            values.extend((1..steps).map(|at| low + (high - low) * at as f64 / steps as f64));
        } else {
            let is_long = self.range.is_some() && high - low > 1.5 * TAU * natural;
            let steps = if is_long { 2 * most_steps } else { most_steps };
            let step = round_step(unit.shown(high - low) / steps as f64, &unit);
            let first = (unit.shown(low) / step + 0.3).ceil();
            let round = (0..steps).map(|at| (first + at as f64) * step / unit.shown(1.0));
            values.extend(round.filter(|&value| unit.shown(high - value) > 0.3 * step));
        }
        values.push(high);
        values.retain(|value| (value - home).abs() > 1e-9 * (high - low));
        values.dedup();
        let at = values.partition_point(|&value| value < home);
        values.insert(at, home);
        Axis {
            name: coordinate.name.text.clone(),
            unit,
            values,
            home: at,
            seconds: ((high - low) / natural).clamp(3.0, 30.0),
            is_periodic: periods > 0.5 && (periods - periods.round()).abs() < 1e-9,
        }
    }

    fn default_ends(&mut self, input: usize, coordinate: &Coordinate, natural: f64) -> [f64; 2] {
        let (home, reading) = (self.home[input], coordinate.reading);
        let around = |span: f64| {
            let start = (home / span).floor() * span;
            [start, start + span]
        };
        let turn = TAU * natural;
        let reach = match reading.measure {
            _ if self.range.is_some() && reading.measure.is_angle() => turn,
            _ if self.range.is_some() => natural,
            Measure::Angle(..) | Measure::Direction(..) => turn / 6.0,
            Measure::Distance(one, other) => {
                let size = self.units.size;
                let length = self.sampler.pose(self.home).ok();
                let length = length.map_or(size, |it| it.points[one].distance(it.points[other]));
                0.2 * natural * length / size
            }
            _ => 0.4 * natural,
        };
        let [min, max] = self.range.map_or([None; 2], |it| [it.min, it.max]);
        let period = self.range.and_then(|range| range.period);
        let ends = match (coordinate.over, period) {
            (Some(claim), _) if (claim.low..=claim.high).contains(&home) => {
                let claimed = [claim.low, claim.high];
                return claimed.map(|end| self.farthest(input, end, f64::INFINITY));
            }
            (_, Some(period)) if period < 1.001 * MOST_TURNS * turn => return around(period),
            _ if reach == turn && min.is_none() && max.is_none() => return around(turn),
            _ => [min.unwrap_or(home - reach), max.unwrap_or(home + reach)],
        };
        let found = ends.map(|end| {
            // Where the motion runs off to infinity, little of the way is worth showing.
            let [far, near] = [30.0, 15.0].map(|sizes| self.farthest(input, end, sizes));
            if far == near { far } else { self.farthest(input, end, 0.8) }
        });
        for ((limit, end), found) in [min, max].into_iter().zip(ends).zip(found) {
            if limit.is_some() && (found - end).abs() < 1e-7 * natural {
                self.sampler.limits.push(found);
            }
        }
        found
    }

    /// How far one input gets on its way to `end`, while the mechanism stays within some `sizes`.
    fn farthest(&mut self, input: usize, end: f64, sizes: f64) -> f64 {
        const STEPS: u32 = 64;
        let (start, mut inputs) = (self.home[input], self.home.to_vec());
        let mut is_fine = |value| {
            inputs[input] = value;
            let pose = self.sampler.pose(&inputs);
            pose.is_ok_and(|pose| is_near(&pose, self.bounds, sizes))
        };
        let value = |step| end + (start - end) * f64::from(STEPS - step) / f64::from(STEPS);
        let Some(failed) = (1..=STEPS).find(|&step| !is_fine(value(step))) else {
            return end;
        };
        let [mut inside, mut outside] = [failed - 1, failed].map(value);
        // With several inputs the edge is a dead centre for this line alone, so stay short of it.
        if self.range.is_none() {
            return if failed == 1 { start } else { inside };
        }
        for _ in 0..48 {
            let middle = inside.midpoint(outside);
            *if is_fine(middle) { &mut inside } else { &mut outside } = middle;
        }
        inside
    }
}

/// Around the points of a pose, and no smaller than the longest link.
pub(super) fn extent(pose: &Pose, size: f64) -> Rect {
    let bounds = bounds_of(pose.points.iter().copied());
    bounds.union(Rect::from_center_size(bounds.center(), (size, size)))
}
