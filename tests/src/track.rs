//! What the Newton solver expects of a mechanism, wherever it can move from its assembled pose.

use crate::{Definition, Drive, Motion, Order, Precision};
use kinemacro_reference::random::Random;
use kinemacro_reference::{Newton, Stuck};

/// Poses with a worse condition number are passed over: the reference itself is poor there.
const WORST_CONDITION: f64 = 3000.0;

/// Within this many radians of a change point, the reference is good to only 1e-7.
const NEAR_CHANGE_POINT: f64 = 0.15;

/// Samples of the whole motion of a mechanism.
#[derive(Debug, Default)]
pub struct Track {
    /// Their drives are exact in `f32`.
    pub samples: Vec<Expected>,
    /// With one input, the least and greatest value that it reaches, where it meets a limit.
    pub limits: [Option<f64>; 2],
    /// With one input, roughly where it passes a change point.
    pub change_points: Vec<f64>,
    /// Whether a limit is a slider leaving for infinity, which the solver cannot follow to the end.
    runs_away: bool,
}

/// One sample of a [`Track`].
#[derive(Clone, Debug)]
pub struct Expected {
    /// The inputs and their rates.
    pub drive: Drive,
    /// Everything that they give.
    pub motion: Motion,
    /// The outputs, with all the whole turns that they have made on the way here.
    pub counted_outputs: Vec<f64>,
    closeness: Closeness,
}

#[derive(Clone, Copy, Debug)]
enum Closeness {
    ToDeadCentre { condition: f64 },
    ToChangePoint,
}

impl Expected {
    /// Checks that `actual` is this motion up to `order`, and that its loops close.
    ///
    /// # Errors
    /// Says which value is wrong.
    pub fn check(
        &self,
        definition: &Definition,
        actual: &Motion,
        order: Order,
        precision: Precision,
    ) -> Result<(), String> {
        definition
            .compare(actual, &self.motion, order, self.tolerance(precision))
            .and_then(|()| definition.check_closure(actual, precision.tolerance()))
            .map_err(|what| {
                format!("{:?}, {:?}, {precision:?}: {what}", self.drive, self.closeness)
            })
    }

    /// Whether the pose is so near a dead centre that an error is as good as an answer.
    pub fn may_be_refused(&self, precision: Precision) -> bool {
        self.tolerance(precision) > 0.01
    }

    /// That of the cases, until rounding the dimensions alone would exceed it: near a dead centre
    /// that error grows as the square of the condition number.
    pub fn tolerance(&self, precision: Precision) -> f64 {
        let (easy_condition, at_change_point) = match precision {
            Precision::F64 => (200.0, 1e3),
            // Where the square times `f32::EPSILON` reaches the tolerance.
            Precision::F32 => (29.0, 1.0),
        };
        let growth: f64 = match self.closeness {
            Closeness::ToDeadCentre { condition } => (condition / easy_condition).powi(2),
            Closeness::ToChangePoint => at_change_point,
        };
        precision.tolerance() * growth.max(1.0)
    }
}

impl Track {
    /// Moves `newton` away from its pose in steps of `step`, for as far as `reach`, both in
    /// radians or sizes of the mechanism. One input goes both ways; several go along eight lines.
    pub fn explore(newton: &Newton, reach: f64, step: f64) -> Track {
        let mut track = Track::default();
        let units = newton.definition().input_units();
        let mut random = Random::new(1);
        if let [unit] = units[..] {
            track.change_points = newton.change_points(reach + NEAR_CHANGE_POINT);
            track.limits = [-unit, unit]
                .map(|heading| track.follow(newton, &[heading], reach, step, &mut random));
            for change_point in track.change_points.clone() {
                for offset in [-1e-2, -1e-3, -1e-5, 0.0, 1e-7, 1e-4, 3e-3] {
                    let drive =
                        random_drive(vec![change_point + offset * unit], &units, &mut random);
                    // A dead centre close by leaves no room to interpolate.
                    let mut newton = newton.clone();
                    let Ok(motion) = newton.bridge(change_point, &drive) else {
                        continue;
                    };
                    track.samples.push(Expected {
                        drive,
                        motion,
                        counted_outputs: newton.outputs(),
                        closeness: Closeness::ToChangePoint,
                    });
                }
            }
        } else {
            for _ in 0..8 {
                let heading: Vec<_> =
                    units.iter().map(|unit| unit * random.between(-1.0, 1.0)).collect();
                track.follow(newton, &heading, reach / 2.0, step * 2.0, &mut random);
            }
        }
        track
    }

    /// The same for several inputs, along each of `headings`.
    pub fn along(newton: &Newton, headings: &[Vec<f64>], reach: f64, step: f64) -> Track {
        let (mut track, mut random) = (Track::default(), Random::new(1));
        for heading in headings {
            track.follow(newton, heading, reach, step, &mut random);
        }
        track
    }

    /// Moves `newton` to the inputs of `drive`, and gives the sample there, unless the reference is
    /// poor in that pose. At a change point it does not move.
    ///
    /// # Errors
    /// If the mechanism sticks on the way.
    pub fn sample(&self, newton: &mut Newton, drive: Drive) -> Result<Option<Expected>, Stuck> {
        let unit = newton.definition().input_units()[0];
        let distances = self.change_points.iter().map(|point| (point - drive.at[0]).abs() / unit);
        let to_change_point = distances.fold(f64::INFINITY, f64::min);
        if to_change_point < Newton::BRIDGE_STEP {
            return Ok(None);
        }
        let motion = newton.motion(&drive)?;
        let closeness = match newton.condition() {
            _ if to_change_point < NEAR_CHANGE_POINT => Closeness::ToChangePoint,
            condition if condition < WORST_CONDITION => Closeness::ToDeadCentre { condition },
            _ => return Ok(None),
        };
        Ok(Some(Expected { drive, motion, counted_outputs: newton.outputs(), closeness }))
    }

    /// Samples one line. Gives the first input's value where the mechanism sticks, if it does.
    fn follow(
        &mut self,
        start: &Newton,
        heading: &[f64],
        reach: f64,
        step: f64,
        random: &mut Random,
    ) -> Option<f64> {
        let mut newton = start.clone();
        let units = start.definition().input_units();
        for count in 0..=(reach / step) as u32 {
            let along = start.inputs().iter().zip(heading);
            let at = along.map(|(from, heading)| from + heading * step * f64::from(count));
            let drive = random_drive(at.collect(), &units, random);
            let Ok(sample) = self.sample(&mut newton, drive) else {
                self.runs_away |= newton.spread() > 100.0;
                return Some(newton.inputs()[0]);
            };
            self.samples.extend(sample);
        }
        None
    }

    /// Values of a single input that the mechanism cannot come to. An angle is left out if it is
    /// within whole turns of one that it can, or if wheels or change points lengthen the period.
    pub fn out_of_reach(&self, definition: &Definition) -> Vec<f64> {
        let [Some(low), Some(high)] = self.limits else {
            return Vec::new();
        };
        let unit = definition.input_units()[0];
        let is_angle = definition.inputs[0].measure.is_angle();
        let room = match is_angle {
            true if definition.has_wheels() || !self.change_points.is_empty() => return Vec::new(),
            true => std::f64::consts::TAU * unit - (high - low),
            false => 3.0 * unit,
        };
        let margin = unit * if self.runs_away { 0.05 } else { 1e-3 };
        let beyond = [margin, 0.1 * room, 0.23 * room, 0.35 * room, 0.48 * room];
        beyond
            .iter()
            .filter(|&&beyond| margin <= beyond && beyond <= room / 2.0)
            .flat_map(|beyond| [low - beyond, high + beyond])
            .collect()
    }
}

/// These inputs with random rates, none of them near zero. All are exact in `f32`.
pub fn random_drive(at: Vec<f64>, units: &[f64], random: &mut Random) -> Drive {
    let mut rates = |most: f64| {
        let rate = |unit| unit * random.between(0.3 * most, most) * random.pick(&[-1.0, 1.0]);
        units.iter().map(rate).collect()
    };
    Drive { at, speed: rates(3.0), accel: rates(5.0) }.rounded_to_f32()
}
