//! The turning-moment diagram of one cycle at a steady speed, and the flywheel that it calls for.

use std::f64::consts::TAU;

use crate::error::require;
use crate::{Error, Mechanism, Result};

const STEPS_PER_TURN: f64 = 7200.0;
const MOST_STEPS: f64 = 200_000.0;

/// What a mechanism gives its crank over a cycle: the opposite of the crank's effort.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TurningMoment {
    /// The change of the input after which the motion and the loads repeat.
    pub period: f64,
    /// That of the input.
    pub speed: f64,
    /// The mean turning moment.
    pub mean: f64,
    /// The least and the greatest.
    pub extremes: [f64; 2],
    /// The greatest fluctuation of energy: the range of the work done beyond that of the mean.
    pub fluctuation: f64,
    /// The values of the input at which that work, and so a flywheel's speed, is least and greatest.
    pub slowest_and_fastest: [f64; 2],
}

impl TurningMoment {
    /// The mean power that the crank delivers. It is negative for a machine that must be driven.
    pub fn power(&self) -> f64 {
        self.mean * self.speed
    }

    /// The inertia at the input, the crank's own included, with which the greatest speed less the least
    /// is this `coefficient` times the mean.
    pub fn flywheel(&self, coefficient: f64) -> f64 {
        self.fluctuation / (coefficient * self.speed.powi(2))
    }
}

impl Mechanism {
    /// Follows the only driver, which must turn fully, through a cycle at this `speed`.
    pub fn turning_moment(&self, speed: f64) -> Result<TurningMoment> {
        require("speed", speed.is_finite() && speed != 0.0, "the steady speed of the crank")?;
        let range = self.input_range().filter(|it| it.min.or(it.max).is_none());
        let Some(mut period) =
            range.and_then(|it| it.period).filter(|_| self.driver(0).reading.measure.is_angle())
        else {
            let cause = "a turning moment needs one input, an angle whose motion repeats";
            return Err(Error::request(cause, "drive the mechanism by a crank that turns fully"));
        };
        if !self.definition().has_forces() {
            return Err(Error::request(
                "the definition has no mass and no load",
                "add a `mass` or a `load`",
            ));
        }
        self.check_table(&[0.0])?;
        if let Some(schedule) = &self.schedule {
            let is_common = |length: &f64| {
                schedule.period.is_some_and(|it| (length / it - (length / it).round()).abs() < 1e-9)
            };
            period = (1..=100)
                .map(|count| f64::from(count) * period)
                .find(is_common)
                .ok_or_else(|| schedule.refusal(self))?;
        }
        let steps = (STEPS_PER_TURN * period / (TAU * self.formulas().natural_step(0)))
            .round()
            .clamp(STEPS_PER_TURN, MOST_STEPS);
        // The middle of each step stands for it, so a step must end at each row of a table.
        let mut ends =
            self.schedule.as_ref().map_or_else(Vec::new, |it| it.rows_within([0.0, period]));
        ends.extend((0..=steps as u32).map(|at| period * f64::from(at) / steps));
        ends.sort_by(f64::total_cmp);
        ends.dedup_by(|later, earlier| *later - *earlier < 1e-12 * period);
        let mut query = self.query(&[&format!("{}.effort", self.drivers()[0])])?;
        let moments = ends.windows(2).map(|two| {
            let mut effort = [0.0];
            query
                .solve(&[0.5 * (two[0] + two[1])], &[speed], &[0.0], &mut effort)
                .map(|()| -effort[0])
        });
        let moments = moments.collect::<Result<Vec<_>, _>>()?;
        let steps = || moments.iter().zip(ends.windows(2));
        let mean = steps().map(|(moment, two)| moment * (two[1] - two[0])).sum::<f64>() / period;
        let (mut work, mut least, mut most) = (0.0, (0.0, 0.0), (0.0, 0.0));
        for (moment, two) in steps() {
            work += (moment - mean) * (two[1] - two[0]);
            let here = (work, two[1]);
            (least, most) = (
                if here.0 < least.0 { here } else { least },
                if here.0 > most.0 { here } else { most },
            );
        }
        let extremes = [f64::min, f64::max].map(|pick| moments.iter().copied().fold(mean, pick));
        Ok(TurningMoment {
            period,
            speed,
            mean,
            extremes,
            fluctuation: most.0 - least.0,
            slowest_and_fastest: [least.1, most.1],
        })
    }
}
