//! A simulation, as the samples that are shown of it.

use kinemacro_engine::dynamics::{Cause, Run, Stop};
use kinemacro_engine::{Error as EngineError, Mechanism};

use super::{Pose, Sample};
use crate::Error;
use crate::units::round_down;

/// Plots and paths have about this many samples, or one for each frame if that is more.
const FINENESS: usize = 2000;
/// The eye follows a link that turns this fast, in radians a second.
const FASTEST: f64 = 20.0;
/// In seconds, the shortest and the longest time that is played as it is.
const SHORTEST: f64 = 1.0;
const LONGEST: f64 = 60.0;

/// The motion of a [`Run`].
#[derive(Debug)]
pub struct Simulated<'m> {
    /// In order of time. There is at least one.
    pub samples: Vec<Sample<'m>>,
    /// The indices of those that are frames: one for each step of the run, and the last.
    pub frames: Vec<usize>,
    /// Why it ends before its time.
    pub stop: Option<Stop>,
}

impl Simulated<'_> {
    /// Runs it, with no more samples than there is `room` for.
    pub(super) fn new(mechanism: &Mechanism, run: &Run, room: usize) -> Result<Self, Error> {
        let (definition, mut fine) = (mechanism.definition(), run.clone());
        let parts = (FINENESS.min(room) / run.steps.max(1) as usize).max(1);
        fine.steps *= parts as u32;
        // The rows count the whole turns of links and of curved slides, which a state does not.
        let angles = definition.links[1..].iter().map(|it| format!("{}.angle", it.name));
        let travels = definition.slides.iter().map(|it| format!("{}.travel", it.name));
        let names: Vec<_> = angles.chain(travels).collect();
        let at_start = |error| match error {
            EngineError::Pose(fault) => Error::Pose { pose: mechanism.describe(&run.q), fault },
            other => other.into(),
        };
        let simulation =
            mechanism.simulate(&fine, &Vec::from_iter(names.iter().map(String::as_str)));
        let (mut simulation, mut samples) = (simulation.map_err(at_start)?, Vec::new());
        while let Some(row) = simulation.next() {
            // A plain call at the row's inputs might give another assembly.
            let Some((state, forces)) = simulation.last_state() else { continue };
            let (mut pose, (angles, travels)) =
                (Pose::of(&state), row.values.split_at(definition.links.len() - 1));
            pose.angles[1..].copy_from_slice(angles);
            pose.travels = travels.into();
            samples.push(Sample {
                at: vec![row.time],
                pose: Ok(pose),
                motion: Ok(state),
                forces: Some(forces),
                is_locked: false,
                centres: Vec::new(),
            });
        }
        let stop = simulation.stop().cloned();
        let Some(last) = samples.len().checked_sub(1) else {
            return Err(at_start(match stop.map(|it| it.cause) {
                Some(Cause::Fault(fault)) => fault.into(),
                Some(cause) => EngineError::request(cause.text(), &cause.help()),
                None => {
                    EngineError::request("the forces have no values", "start from another pose")
                }
            }));
        };
        Ok(Self { frames: (0..last).step_by(parts).chain([last]).collect(), samples, stop })
    }

    /// The time of the last sample.
    pub fn duration(&self) -> f64 {
        self.samples[self.samples.len() - 1].at[0]
    }

    /// By input, the greatest size of its velocity for an `order` of 1, or of its acceleration for 2.
    pub(super) fn peaks(&self, mechanism: &Mechanism, order: usize) -> Vec<f64> {
        let peak = |&id| {
            let rates =
                self.samples.iter().map(|it| super::Quantity::Coordinate(id).read(it)[order]);
            rates.map(f64::abs).fold(0.0, f64::max)
        };
        mechanism.formulas().drivers.iter().map(peak).collect()
    }

    /// The mean speed of whichever link turns fastest.
    fn pace(&self) -> f64 {
        let states = self.samples.iter().flat_map(|sample| &sample.motion);
        let fastest = states.map(|it| {
            it.links.iter().map(|link| link.angular_velocity().abs()).fold(0.0, f64::max)
        });
        fastest.sum::<f64>() / self.samples.len() as f64
    }

    /// The seconds of the motion that are played in one: 1, or a round number if that would be too
    /// quick or too long to watch.
    pub fn playing_speed(&self) -> f64 {
        let duration = self.duration();
        let watchable = (FASTEST / self.pace()).min(duration / SHORTEST).min(1.0);
        let speed = watchable.max(duration / LONGEST);
        if speed > 0.0 { round_down(speed * (1.0 + 1e-9)) } else { 1.0 }
    }

    /// Whether a link turns so far from frame to frame that its motion cannot be followed.
    pub fn is_coarse(&self) -> bool {
        self.pace() * self.duration() > self.frames.len() as f64
    }
}
