//! How far the only input of a mechanism goes before the motion ends or repeats.

use std::f64::consts::TAU;

use crate::course::UNBOUNDED;
use crate::eval::Evaluator;
use crate::graph::Order;
use crate::kinematics::{FaultKind, Motion};
use crate::model::Reading;
use crate::solution::Solution;

/// How many turns of the input, or periods of the loops, are tried.
const MOST_TURNS: u32 = 128;
/// How many natural steps are searched for a `limit`, where the motion neither ends nor repeats.
const FARTHEST_LIMIT: f64 = 800.0;

impl Solution<'_> {
    /// The change in a driver that moves the mechanism about as much as a radian of a crank does.
    pub fn natural_step(&self, driver: usize) -> f64 {
        self.natural_unit(self.model.coordinates[self.drivers[driver]].reading)
    }

    /// The change in a reading when its measure changes by a radian, or by the mechanism's size.
    pub fn natural_unit(&self, reading: Reading) -> f64 {
        let scale = self.model.graph.expr(reading.scale).nominal().abs();
        if reading.measure.is_angle() { scale } else { scale * self.size }
    }

    /// The least and the greatest value of the only driver at the default parameters, where it has them.
    pub fn limits(&self) -> [Option<f64>; 2] {
        if self.has_stops() {
            return self.limits_for(&mut Evaluator::new(self)).map_or([None; 2], |it| it.1);
        }
        [0, 1].map(|end| Some(self.range.as_ref()?.limits[end].as_ref()?.0))
    }

    /// Whether something other than a dead centre can end the motion.
    fn has_stops(&self) -> bool {
        let mut kinds = self.checks.iter().map(|check| check.fault.kind);
        self.drivers.len() == 1
            && kinds.any(|kind| matches!(kind, FaultKind::BeyondLimit | FaultKind::OtherAssembly))
    }

    /// At the parameters of `evaluator`: a value of the only driver that gives a pose, as near as
    /// can be to the assembled one, and the ends of the motion from there. `None` if there is no such pose.
    pub fn limits_for(&self, evaluator: &mut Evaluator) -> Option<(f64, [Option<f64>; 2])> {
        let graph = &self.model.graph;
        let (&[driver], mut home) = (&self.drivers[..], evaluator.fixed(self.home.0[0])) else {
            return None;
        };
        let mut ends =
            self.ends.map_or([-UNBOUNDED, UNBOUNDED], |ends| ends.map(|end| evaluator.fixed(end)));
        if let Some([low, high]) = self.model.coordinates[driver].limit {
            let [low, high] = [low, high].map(|bound| evaluator.fixed(graph.expr(bound)));
            (home, ends) = (home.max(low).min(high), [ends[0].max(low), ends[1].min(high)]);
        }
        if evaluator.fixed(graph.expr(self.home.1.id())) == 0.0
            || evaluator.solve(Order::Position, &[home], &[], &[]).is_err()
        {
            return None;
        }
        let (seed, farthest) = (evaluator.seed(), self.farthest_stop(home, evaluator));
        for end in ends.iter_mut().filter(|_| self.has_stops()) {
            let (mut at, mut step) = (home, self.natural_step(0).copysign(*end - home));
            evaluator.start_from(Some(seed.clone()));
            while (at - home).abs() < farthest && (*end - at) / step > 0.0 {
                let goal = if (*end - at) / step > 1.0 { at + step } else { *end };
                let Ok((motion, fraction)) = evaluator.toward(&[goal]) else { break };
                at = motion.coordinates[driver][0];
                if fraction < 1.0 {
                    *end = if (*end - at) / step < 1e-9 { *end } else { at };
                    break;
                }
                evaluator.start_from(Some(evaluator.seed()));
                // An angle must move by less than half a turn, or it would go the short way round.
                step *= if self.model.coordinates[driver].reading.measure.is_angle() {
                    1.0
                } else {
                    1.5
                };
            }
        }
        evaluator.start_from(None);
        Some((home, ends.map(|end| Some(end).filter(|end| end.abs() < UNBOUNDED))))
    }

    /// How far from `home` a stop can lie: within one period, if every limited value repeats with it.
    fn farthest_stop(&self, home: f64, evaluator: &mut Evaluator) -> f64 {
        let mut limited = |input: f64| {
            let motion = evaluator.solve(Order::Position, &[input], &[], &[]).ok()?;
            let values = self
                .model
                .coordinates
                .iter()
                .zip(motion.coordinates)
                .filter(|it| it.0.limit.is_some());
            Some(
                values
                    .map(|(it, value)| value[0] / self.natural_unit(it.reading))
                    .collect::<Vec<_>>(),
            )
        };
        let period = self.range.as_ref().and_then(|range| range.period).filter(|period| {
            let both = limited(home).zip(limited(home + period));
            both.is_some_and(|(first, next)| {
                first.iter().zip(next).all(|(a, b)| (a - b).abs() < 1e-6)
            })
        });
        period.unwrap_or(FARTHEST_LIMIT * self.natural_step(0))
    }

    /// The change in the only driver after which every link is back in its pose, at the default
    /// parameters. Wheels outside the loops can make it longer than the period in [`Self::range`].
    pub fn period(&self) -> Option<f64> {
        let &[driver] = &self.drivers[..] else {
            return None;
        };
        let model = self.model;
        let turn = match &self.range {
            Some(range) => range.period?,
            None if model.coordinates[driver].reading.measure.is_angle() => {
                TAU * self.natural_step(0)
            }
            None => return None,
        };
        if self.has_stops() && self.limits() != [None; 2] {
            return None;
        }
        if !model.has_ratios() {
            return Some(turn);
        }
        self.repeats_after(turn, &mut Evaluator::new(self))
    }

    /// The least multiple of `turn` after which `evaluator` gives the assembled pose again.
    pub fn repeats_after(&self, turn: f64, evaluator: &mut Evaluator) -> Option<f64> {
        // The assembled value is often a special one, at which two different motions cross.
        let start = self.assembled.inputs[0] + 0.0618 * turn;
        let mut pose = |input| evaluator.solve(Order::Position, &[input], &[], &[]).ok();
        let first = pose(start)?;
        for turns in 1..=MOST_TURNS {
            let period = turn * f64::from(turns);
            if self.is_same_pose(&first, &pose(start + period)?) {
                return Some(period);
            }
        }
        None
    }

    fn is_same_pose(&self, one: &Motion<f64>, other: &Motion<f64>) -> bool {
        let gap = |a: [f64; 2], b: [f64; 2]| f64::hypot(a[0] - b[0], a[1] - b[1]);
        one.links.iter().zip(&other.links).all(|(a, b)| {
            gap(a.direction, b.direction) + gap(a.origin[0], b.origin[0]) / self.size < 1e-7
        })
    }
}
