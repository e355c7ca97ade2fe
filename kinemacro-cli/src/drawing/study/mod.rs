//! The mechanism evaluated at every pose that a drawing or a report needs.

mod axis;
mod sample;

use std::collections::HashMap;

pub use axis::Axis;
use axis::{Survey, extent, is_near};
use kinemacro::analysis::CentreKind;
use kinemacro_core::Fault;
use kinemacro_core::model::{Coordinate, CoordinateId, LinkId, Model, PointId};
use kurbo::Rect;
use sample::Sampler;
pub use sample::{Pose, Sample};
pub(super) use sample::{point, vector};

use super::Plotted;
use super::units::{Units, round_down};
use crate::machine::Machine;

/// With more links than this, only the centres with the ground are shown.
pub const MOST_LINKS_FOR_ALL_CENTRES: usize = 10;
/// With more inputs than this, a report moves one at a time.
pub const MOST_INPUTS_FOR_A_GRID: usize = 4;
/// The poses that a report may hold.
pub const MOST_POSES: usize = 5000;
/// The same, times the links and points of the mechanism.
const MOST_PARTS: usize = 200_000;

/// What to show. A list by input has an entry for each.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// By input, the value to show first.
    pub at: Vec<Option<f64>>,
    /// By input. Without any, links turn at a radian a second, and lengths change at a like pace.
    pub speeds: Option<Vec<f64>>,
    /// By input.
    pub accelerations: Vec<f64>,
    /// By load, its components.
    pub loads: Vec<Vec<f64>>,
    /// By input, the stretch to run through.
    pub over: Vec<Option<[f64; 2]>>,
    /// How many equal steps each input takes.
    pub steps: Option<usize>,
    /// The points whose paths are drawn, if not the usual ones.
    pub traced: Vec<PointId>,
    /// The quantities to plot, if not the usual ones.
    pub plotted: Vec<Plotted>,
    /// The links that hold the fixed centrode and the moving one, if not the usual ones.
    pub centrodes: Option<[LinkId; 2]>,
}

/// Why there is no study.
#[derive(Debug)]
pub enum Refusal {
    /// The first pose does not exist at these inputs.
    NoPose(Vec<f64>, Fault),
    /// The steps make this many poses, and there is room for that many.
    TooManyPoses(f64, usize),
}

/// Which poses a study holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// The first pose alone.
    Still,
    /// Every stop of the sliders.
    Moving,
}

/// A pose that is shown.
pub struct Frame<'m> {
    /// By input, its stop.
    pub stops: Vec<usize>,
    /// The mechanism there.
    pub sample: Sample<'m>,
    /// By input, the sweep that is shown with it.
    pub sweeps: Vec<usize>,
}

/// The motion as one input runs through its axis, in small steps.
pub struct Sweep<'m> {
    /// The input.
    pub input: usize,
    /// Each has the centre that makes the centrodes, if there is one.
    pub samples: Vec<Sample<'m>>,
}

/// A mechanism in many poses.
pub struct Study<'m> {
    /// The mechanism, with its parameters.
    pub machine: Machine<'m>,
    /// What was asked for.
    pub request: Request,
    /// By input.
    pub speeds: Vec<f64>,
    /// How its numbers are shown.
    pub units: Units,
    /// By input.
    pub axes: Vec<Axis>,
    /// The poses to show.
    pub frames: Vec<Frame<'m>>,
    /// The frame that is shown first.
    pub home: usize,
    /// The curves through the frames.
    pub sweeps: Vec<Sweep<'m>>,
    /// The links of each centre of a frame.
    pub pairs: Vec<[LinkId; 2]>,
    /// The links of the centrodes. There are none with several inputs, or if no centre moves.
    pub centrodes: Option<[LinkId; 2]>,
    /// Around the first pose.
    bounds: Rect,
}

impl<'m> Study<'m> {
    /// Evaluates all that `request` needs.
    pub fn new(
        mut machine: Machine<'m>,
        request: Request,
        coverage: Coverage,
    ) -> Result<Self, Refusal> {
        let (model, solution) = (machine.model(), machine.solution());
        let inputs = solution.drivers.len();
        let natural: Vec<_> = (0..inputs).map(|at| solution.natural_step(at)).collect();
        let usual = |(&id, &step): (&CoordinateId, &f64)| match model.coordinates[id]
            .reading
            .measure
            .is_angle()
        {
            true => step,
            false => round_down(0.2 * step),
        };
        let usual = solution.drivers.iter().zip(&natural).map(usual);
        let speeds = request.speeds.clone().unwrap_or_else(|| usual.collect());
        let pace = |rates: &[f64]| {
            let paces = rates.iter().zip(&natural).map(|(rate, step)| rate / step);
            paces.fold(0.0, |most: f64, pace| most.max(pace.abs()))
        };
        let spin = pace(&speeds);
        let units = Units {
            readable: crate::units::Units::readable(solution),
            size: solution.size,
            paces: [1.0, spin, spin * spin + pace(&request.accelerations)],
        };
        let room = MOST_POSES.min(MOST_PARTS / (model.links.len() + model.points.len()));
        if let Some(steps) = request.steps {
            let poses = match inputs {
                ..=MOST_INPUTS_FOR_A_GRID => (steps as f64 + 1.0).powi(inputs as i32),
                _ => (steps as f64 + 1.0) * inputs as f64,
            };
            if poses > room as f64 {
                return Err(Refusal::TooManyPoses(poses, room));
            }
        }

        let range = machine.input_range();
        let mut pairs: Vec<_> = machine.link_pairs().collect();
        if model.links.len() > MOST_LINKS_FOR_ALL_CENTRES {
            pairs.truncate(model.links.len() - 1);
        }
        let mut sampler = Sampler::new(&mut machine, &speeds, &request);
        let (first, pose) = first_pose(&mut sampler, &request)?;
        let bounds = extent(&pose, solution.size);
        let mut survey =
            Survey { sampler: &mut sampler, request: &request, units, home: &first, bounds, range };
        let steps = default_steps(inputs, room / 4);
        let axes: Vec<_> = (0..inputs).map(|at| survey.axis(at, steps)).collect();
        let centrodes = match &axes[..] {
            [axis] => (request.centrodes).or_else(|| usual_centrodes(&mut sampler, axis, bounds)),
            _ => None,
        };

        let start: Vec<_> = axes.iter().map(|axis| axis.home).collect();
        let values = |stops: &[usize]| -> Vec<f64> {
            let each = axes.iter().zip(stops);
            each.map(|(axis, &stop)| axis.values[stop]).collect()
        };
        let (mut frames, mut sweeps, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        for stops in all_stops(&axes, coverage) {
            let mut sweep = |input: usize| {
                // Where inputs move one at a time, every sweep passes through the first pose.
                let is_off_grid = inputs > MOST_INPUTS_FOR_A_GRID;
                let mut line = if is_off_grid { &start } else { &stops }.clone();
                line[input] = 0;
                *known.entry((input, line)).or_insert_with_key(|(_, line)| {
                    let fineness = match inputs {
                        1 => (room / 2).min(720),
                        _ => 36,
                    };
                    let samples = axes[input].refined(fineness).into_iter().map(|value| {
                        let mut inputs = values(line);
                        inputs[input] = value;
                        sampler.sample(inputs, centrodes.as_slice())
                    });
                    let samples = samples.collect();
                    sweeps.push(Sweep { input, samples });
                    sweeps.len() - 1
                })
            };
            frames.push(Frame {
                sweeps: (0..inputs).map(&mut sweep).collect(),
                sample: sampler.sample(values(&stops), &pairs),
                stops,
            });
        }
        Ok(Self {
            home: frames.iter().position(|it| it.stops == start).unwrap_or(0),
            machine,
            request,
            speeds,
            units,
            axes,
            frames,
            sweeps,
            pairs,
            centrodes,
            bounds,
        })
    }

    /// The definition.
    pub fn model(&self) -> &'m Model {
        self.machine.model()
    }

    /// An input, by its position.
    pub fn input(&self, input: usize) -> &'m Coordinate {
        &self.model().coordinates[self.machine.solution().drivers[input]]
    }

    /// Whether the frames hold every centre, and not only those with the ground.
    pub fn has_all_centres(&self) -> bool {
        self.model().links.len() <= MOST_LINKS_FOR_ALL_CENTRES
    }

    /// A frame in words, as "theta = 30°".
    pub fn described(&self, frame: &Frame<'_>) -> String {
        let each = self.axes.iter().zip(&frame.sample.inputs);
        let each = each.map(|(axis, &value)| format!("{} = {}", axis.name, axis.unit.brief(value)));
        each.collect::<Vec<_>>().join(", ")
    }

    /// The inputs' rates up to `order` in words, as "theta at 2 rad/s".
    pub fn rates(&self, order: usize) -> String {
        let each = self.axes.iter().enumerate().map(|(input, axis)| {
            let unit = |order| self.units.of(self.input(input).reading.dimension, order);
            let speed = format!("{} at {}", axis.name, unit(1).brief(self.speeds[input]));
            match self.request.accelerations[input] {
                rate if order == 2 && rate != 0.0 => format!("{speed} and {}", unit(2).brief(rate)),
                _ => speed,
            }
        });
        each.collect::<Vec<_>>().join(", ")
    }

    /// Whether a pose is near enough for the drawing to make room for it.
    pub(super) fn is_in_sight(&self, pose: &Pose) -> bool {
        is_near(pose, self.bounds, 30.0)
    }

    /// The poses of the frames that are in sight.
    pub(super) fn shown_poses(&self) -> impl Iterator<Item = &Pose> {
        self.in_sight(self.frames.iter().map(|frame| &frame.sample))
    }

    /// The poses of the sweeps that are in sight.
    pub(super) fn swept_poses(&self) -> impl Iterator<Item = &Pose> {
        self.in_sight(self.sweeps.iter().flat_map(|sweep| &sweep.samples))
    }

    fn in_sight<'s>(
        &'s self,
        samples: impl Iterator<Item = &'s Sample<'m>>,
    ) -> impl Iterator<Item = &'s Pose> {
        let poses = samples.filter_map(|sample| sample.pose.as_ref().ok());
        poses.filter(|pose| self.is_in_sight(pose))
    }
}

/// An input without a value starts as assembled, or where its range first has a pose.
fn first_pose(
    sampler: &mut Sampler<'_, '_>,
    request: &Request,
) -> Result<(Vec<f64>, Pose), Refusal> {
    let assembled = &sampler.machine().solution().assembled.inputs;
    let attempt = |step: u32| -> Vec<f64> {
        let each = request.at.iter().zip(&request.over).zip(assembled);
        each.map(|((at, over), &assembled)| match (*at, *over) {
            (Some(at), _) => at,
            (_, Some([from, to])) if (assembled - from) * (assembled - to) > 0.0 => {
                from + (to - from) * f64::from(step) / 360.0
            }
            _ => assembled,
        })
        .collect()
    };
    let mut attempts = (0..=360).map(attempt);
    let inputs = attempts.find(|inputs| sampler.pose(inputs).is_ok());
    let inputs = inputs.unwrap_or_else(|| attempt(0));
    match sampler.pose(&inputs) {
        Ok(pose) => Ok((inputs, pose)),
        Err(fault) => Err(Refusal::NoPose(inputs, fault)),
    }
}

/// The steps of each input that make about as many poses as `room`, or as are of use.
fn default_steps(inputs: usize, room: usize) -> usize {
    let (of_use, stops) = match inputs {
        1 => (180, room),
        ..=MOST_INPUTS_FOR_A_GRID => (24, (room as f64).powf(1.0 / inputs as f64) as usize),
        _ => (24, room / inputs),
    };
    stops.saturating_sub(1).clamp(2, of_use)
}

/// The stops of each frame. The first input varies fastest.
fn all_stops(axes: &[Axis], coverage: Coverage) -> Vec<Vec<usize>> {
    let mut all = vec![axes.iter().map(|axis| axis.home).collect::<Vec<_>>()];
    if coverage == Coverage::Still {
        return all;
    }
    for (input, axis) in axes.iter().enumerate() {
        let is_grid = axes.len() <= MOST_INPUTS_FOR_A_GRID;
        let bases = if is_grid { &all[..] } else { &all[..1] }.to_vec();
        for stop in (0..axis.values.len()).filter(|&stop| stop != axis.home) {
            all.extend(bases.iter().cloned().map(|mut stops| {
                stops[input] = stop;
                stops
            }));
        }
    }
    all.sort_by(|one, other| one.iter().rev().cmp(other.iter().rev()));
    all
}

/// The ground, and the link whose centre with it moves and is most often near the mechanism.
fn usual_centrodes(
    sampler: &mut Sampler<'_, '_>,
    axis: &Axis,
    bounds: Rect,
) -> Option<[LinkId; 2]> {
    let model = sampler.machine().model();
    let links = LinkId::all(model.links.len()).skip(1);
    let pairs: Vec<_> = links.map(|link| [LinkId::GROUND, link]).collect();
    let ([low, high], reach) = (axis.ends(), bounds.size().max_side());
    let mut merits = vec![0; pairs.len()];
    for step in 0..24 {
        let input = low + (high - low) * (f64::from(step) + 0.382) / 24.0;
        let centres = sampler.sample(vec![input], &pairs).centres;
        for (merit, centre) in merits.iter_mut().zip(centres) {
            if let (CentreKind::Neither, Some(at)) = (centre.kind, centre.position()) {
                *merit += 1 + u32::from(bounds.inflate(reach, reach).contains(point(at)));
            }
        }
    }
    let best = pairs.into_iter().zip(merits).rev().max_by_key(|it| it.1);
    best.filter(|it| it.1 > 0).map(|it| it.0)
}
