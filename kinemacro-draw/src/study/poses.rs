//! The mechanism solved at every pose that a diagram or a report needs.

use std::collections::HashMap;

use super::axis::IN_SIGHT;
use super::{MOST_INPUTS_FOR_A_GRID, Pose, Sample, Simulated, Study};

/// In the report of a simulation, a path goes back this many samples. Whole paths would make a tangle.
const TRAIL: usize = 300;

/// A pose that is shown.
#[derive(Debug)]
pub struct Frame<'m> {
    /// By input, the index of its value on its axis.
    pub stops: Vec<usize>,
    pub sample: Sample<'m>,
    /// By input, the index of the sweep that is shown with it.
    pub sweeps: Vec<usize>,
}

/// The motion as one input runs along its axis, in steps that are small enough for curves.
#[derive(Debug)]
pub struct Sweep<'m> {
    pub input: usize,
    /// The index of the first frame that it is shown with.
    pub frame: usize,
    /// Each has the centre that makes the centrodes, if there is one.
    pub samples: Vec<Sample<'m>>,
}

/// The frames, and the sweeps through them.
#[derive(Debug, Default)]
pub struct Poses<'m> {
    pub frames: Vec<Frame<'m>>,
    pub sweeps: Vec<Sweep<'m>>,
    home: usize,
}

impl<'m> Poses<'m> {
    /// With one frame: the home pose, or the last of a simulation.
    pub fn still(study: &Study<'m>) -> Self {
        match &study.simulated {
            Some(simulated) => Self::in_time(simulated, simulated.frames.len() - 1),
            None => Self::solve(study, vec![home_stops(study)]),
        }
    }

    /// With a frame for every setting of the sliders. The first input varies fastest.
    pub fn moving(study: &Study<'m>) -> Self {
        if let Some(simulated) = &study.simulated {
            return Self::in_time(simulated, 0);
        }
        let mut all = vec![home_stops(study)];
        for (input, axis) in study.axes.iter().enumerate() {
            let is_grid = study.axes.len() <= MOST_INPUTS_FOR_A_GRID;
            let bases = if is_grid { &all[..] } else { &all[..1] }.to_vec();
            for stop in (0..axis.values.len()).filter(|&stop| stop != axis.home) {
                all.extend(bases.iter().map(|stops| replaced(stops, input, stop)));
            }
        }
        all.sort_by(|one, other| one.iter().rev().cmp(other.iter().rev()));
        Self::solve(study, all)
    }

    /// With one frame, of `shown`, and with paths through `samples`.
    pub fn given(study: &Study<'m>, shown: Sample<'m>, samples: Vec<Sample<'m>>) -> Self {
        let frame = Frame { stops: home_stops(study), sample: shown, sweeps: vec![0] };
        Self { frames: vec![frame], sweeps: vec![Sweep { input: 0, frame: 0, samples }], home: 0 }
    }

    /// The frames of a simulation, from the `first` on.
    fn in_time(Simulated { samples, frames, .. }: &Simulated<'m>, first: usize) -> Self {
        let frames = frames.iter().enumerate().skip(first).map(|(stop, &at)| Frame {
            stops: vec![stop],
            sample: samples[at].clone(),
            sweeps: vec![0],
        });
        let sweep = Sweep { input: 0, frame: 0, samples: samples.clone() };
        Self { frames: frames.collect(), sweeps: vec![sweep], home: 0 }
    }

    fn solve(study: &Study<'m>, all_stops: Vec<Vec<usize>>) -> Self {
        let (axes, home) = (&study.axes, home_stops(study));
        let fineness = if axes.len() == 1 { (study.room / 2).min(720) } else { 36 };
        let values = |stops: &[usize]| -> Vec<f64> {
            axes.iter().zip(stops).map(|(axis, &stop)| axis.values[stop]).collect()
        };
        let (mut poses, mut known) = (Self::default(), HashMap::new());
        for (frame, stops) in all_stops.into_iter().enumerate() {
            // Where inputs move one at a time, every sweep passes through the home pose.
            let through = if axes.len() > MOST_INPUTS_FOR_A_GRID { &home } else { &stops };
            let sweep = |input: usize| {
                *known.entry((input, replaced(through, input, 0))).or_insert_with(|| {
                    let q = |value| replaced(&values(through), input, value);
                    let each = axes[input].refined(fineness).into_iter().map(q);
                    let samples = each.map(|q| study.sample(q, study.centrodes.as_slice()));
                    poses.sweeps.push(Sweep { input, frame, samples: samples.collect() });
                    poses.sweeps.len() - 1
                })
            };
            let sweeps = (0..axes.len()).map(sweep).collect();
            poses.home = if stops == home { frame } else { poses.home };
            let sample = study.sample(values(&stops), &study.pairs);
            poses.frames.push(Frame { stops, sample, sweeps });
        }
        poses
    }

    /// The frame that is shown first.
    pub fn home(&self) -> &Frame<'m> {
        &self.frames[self.home]
    }

    /// The samples of a sweep through which the paths in `frame` go.
    pub fn path(&self, study: &Study<'_>, frame: &Frame<'_>, sweep: usize) -> &[Sample<'m>] {
        let samples = &self.sweeps[sweep].samples[..];
        let Some(simulated) = study.simulated.as_ref().filter(|_| self.frames.len() > 1) else {
            return samples;
        };
        let now = simulated.frames[frame.stops[0]];
        &samples[now.saturating_sub(TRAIL)..=now]
    }

    /// The poses of the frames that are in sight, and those of the sweeps.
    pub fn in_sight(&self, study: &Study<'_>) -> [Vec<&Pose>; 2] {
        let shown = self.frames.iter().map(|frame| &frame.sample.pose);
        let swept = self.sweeps.iter().flat_map(|sweep| &sweep.samples).map(|it| &it.pose);
        let is_near = |pose: &&Pose| {
            study.simulated.is_some() || pose.is_within(study.surroundings(IN_SIGHT))
        };
        [shown.flatten().filter(is_near).collect(), swept.flatten().filter(is_near).collect()]
    }
}

fn home_stops(study: &Study<'_>) -> Vec<usize> {
    study.axes.iter().map(|axis| axis.home).collect()
}

/// A list by input, with another entry for one input.
pub fn replaced<T: Copy>(list: &[T], input: usize, entry: T) -> Vec<T> {
    let mut list = list.to_vec();
    list[input] = entry;
    list
}
