//! How far the only driver of a mechanism goes before the motion ends or repeats.

use std::f64::consts::TAU;

use super::{Evaluator, Instance};
use crate::branch::UNBOUNDED;
use crate::expr::Order;
use crate::expr::numeric::distance;
use crate::kinematics::{FaultKind, Motion};
use crate::model::Coordinate;

/// How many turns of the driver, or periods of the loops, are tried.
const MOST_TURNS: u32 = 128;
/// How many natural steps are searched for a `limit`, where the motion neither ends nor repeats.
const FARTHEST_LIMIT: f64 = 800.0;

/// The values that the only driver can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DriverRange {
    /// Its value in the assembled pose.
    pub assembled: f64,
    /// The least and the greatest value, where it has them.
    pub limits: [Option<f64>; 2],
    /// The change after which every link is back in its pose. Wheels outside the loops can make it
    /// longer than the period of the loops.
    pub period: Option<f64>,
}

impl Instance<'_> {
    /// `None` if there are several drivers, or other parameters have put the assembled value out of reach.
    pub fn driver_range(&self) -> Option<DriverRange> {
        let (formulas, is_default) = (self.formulas, self.has_defaults());
        let &[mut assembled] = &formulas.assembled.inputs[..] else { return None };
        let traced = formulas.range.as_ref();
        let mut limits = [0, 1].map(|end| Some(traced?.limits[end].as_ref()?.0));
        if !is_default {
            (assembled, limits) = self.search_limits()?;
        } else if self.has_stops() {
            limits = self.search_limits().map_or([None; 2], |found| found.1);
        }
        let reading = self.driver().reading;
        let turn = match traced.filter(|_| is_default) {
            Some(range) => range.period,
            None => reading.measure.is_angle().then(|| TAU * self.value(reading.scale).abs()),
        };
        let is_sure = is_default && !self.definition.has_ratios();
        let period = (turn.filter(|_| limits == [None; 2]))
            .and_then(|turn| if is_sure { Some(turn) } else { self.repeats_after(turn) });
        Some(DriverRange { assembled, limits, period })
    }

    fn driver(&self) -> &Coordinate {
        &self.definition.coordinates[self.formulas.drivers[0]]
    }

    /// Whether something other than a dead centre can end the motion.
    fn has_stops(&self) -> bool {
        let mut kinds = self.formulas.checks.iter().map(|check| check.fault.kind);
        kinds.any(|kind| matches!(kind, FaultKind::BeyondLimit | FaultKind::OtherAssembly))
    }

    /// A value of the driver that gives a pose, as near as can be to the assembled one, and the
    /// ends of the motion from there.
    fn search_limits(&self) -> Option<(f64, [Option<f64>; 2])> {
        let (formulas, mut evaluator) =
            (self.formulas, Evaluator::new(*self, [&[]; 3]).with_gaps());
        let mut start = self.value(formulas.assembled_input.0);
        let mut ends =
            formulas.ends.map_or([-UNBOUNDED, UNBOUNDED], |ends| ends.map(|end| self.value(end)));
        if let Some([low, high]) = self.driver().limit.map(|it| it.map(|bound| self.value(bound))) {
            (start, ends) = (start.max(low).min(high), [ends[0].max(low), ends[1].min(high)]);
        }
        if self.value(formulas.assembled_input.1) == 0.0 {
            return None;
        }
        pose(&mut evaluator, start)?;
        let (seed, farthest) = (evaluator.seed(), self.farthest_stop(start, &mut evaluator));
        // An angle must move by less than half a turn, or it would go the short way round.
        let growth = if self.driver().reading.measure.is_angle() { 1.0 } else { 1.5 };
        for end in ends.iter_mut().filter(|_| self.has_stops()) {
            let (mut at, mut step) = (start, formulas.natural_step(0).copysign(*end - start));
            evaluator.start_from(Some(seed.clone()));
            while (at - start).abs() < farthest && (*end - at) / step > 0.0 {
                let goal = if (*end - at) / step > 1.0 { at + step } else { *end };
                let Ok((motion, fraction)) = evaluator.toward(&[goal]) else { break };
                at = motion.coordinates[formulas.drivers[0]][0];
                if fraction < 1.0 {
                    *end = if (*end - at) / step < 1e-9 { *end } else { at };
                    break;
                }
                evaluator.start_from(Some(evaluator.seed()));
                step *= growth;
            }
        }
        Some((start, ends.map(|end| Some(end).filter(|end| end.abs() < UNBOUNDED))))
    }

    /// How far from `start` a stop can lie: within one period, if every limited value repeats with it.
    fn farthest_stop(&self, start: f64, evaluator: &mut Evaluator) -> f64 {
        let (formulas, coordinates) = (self.formulas, &self.definition.coordinates);
        let period = formulas.range.as_ref().and_then(|range| range.period).filter(|period| {
            let both = pose(evaluator, start).zip(pose(evaluator, start + period));
            both.is_some_and(|(first, next)| {
                (0..coordinates.len()).filter(|&at| coordinates[at].limit.is_some()).all(|at| {
                    let change = next.coordinates[at][0] - first.coordinates[at][0];
                    change.abs() < 1e-6 * formulas.units[at]
                })
            })
        });
        period.unwrap_or(FARTHEST_LIMIT * formulas.natural_step(0))
    }

    /// The least multiple of `turn` after which the assembled pose comes again.
    fn repeats_after(&self, turn: f64) -> Option<f64> {
        // The assembled value is often a special one, at which two different motions cross.
        let start = self.formulas.assembled.inputs[0] + 0.0618 * turn;
        let mut evaluator = Evaluator::new(*self, [&[]; 3]).with_gaps();
        let first = pose(&mut evaluator, start)?;
        for period in (1..=MOST_TURNS).map(|turns| turn * f64::from(turns)) {
            let links = pose(&mut evaluator, start + period)?.links;
            if first.links.iter().zip(&links).all(|(a, b)| {
                let shift = distance(a.origin[0], b.origin[0]) / self.formulas.size;
                distance(a.direction, b.direction) + shift < 1e-7
            }) {
                return Some(period);
            }
        }
        None
    }
}

fn pose(evaluator: &mut Evaluator, input: f64) -> Option<Motion<f64>> {
    evaluator.solve(Order::Position, &[input], &[], &[]).ok()
}
