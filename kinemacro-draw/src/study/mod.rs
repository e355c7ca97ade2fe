//! The numbers behind the drawings.
//!
//! A [`Study`] settles what is shown: the home pose, which comes first, the inputs' rates and
//! ranges, and the parts that are traced and plotted. [`Poses`] then solves the mechanism there.
//! In a simulation, time takes the place of the inputs, and the poses are those that it passes.

mod axis;
mod forces;
mod poses;
mod quantity;
mod sample;
mod simulation;

use std::sync::OnceLock;

pub use axis::Axis;
use kinemacro::analysis::CentreKind;
use kinemacro_core::model::{Definition, LinkId, PointId};
use kinemacro_engine::dynamics::TurningMoment;
use kinemacro_engine::{Mechanism, find};
use kurbo::Rect;
pub use poses::{Frame, Poses};
pub use quantity::{Quantity, Series};
pub use sample::{Pose, Sample, point, vector};
pub use simulation::Simulated;

use crate::page::bounds_of;
use crate::units::{Units, brief, round_down};
use crate::{Error, Request};

/// With more links than this, only the centres with the ground are shown.
pub const MOST_LINKS_FOR_ALL_CENTRES: usize = 10;
/// With more inputs than this, a report moves one at a time.
pub const MOST_INPUTS_FOR_A_GRID: usize = 4;
/// The poses that a report may hold.
const MOST_POSES: usize = 5000;
/// The same, times the links and points of the mechanism.
const MOST_PARTS: usize = 200_000;

/// A request, with its names looked up and its defaults chosen.
#[derive(Debug)]
pub struct Study<'m> {
    pub mechanism: &'m Mechanism,
    pub definition: &'m Definition,
    pub request: Request,
    /// By input. In a simulation, those at its start.
    pub speeds: Vec<f64>,
    pub units: Units,
    /// The motion, if the request has a run.
    pub simulated: Option<Simulated<'m>>,
    /// By input, or else that of time alone.
    pub axes: Vec<Axis>,
    /// The pose that is shown first.
    pub home: Pose,
    /// The points whose paths were asked for.
    pub traced: Vec<PointId>,
    pub plotted: Vec<Quantity>,
    /// The input along the bottom of the plots.
    pub against: usize,
    /// The two links of each instant centre that is shown.
    pub pairs: Vec<[LinkId; 2]>,
    /// The links of the centrodes. There are none with several inputs, or if no centre moves.
    pub centrodes: Option<[LinkId; 2]>,
    /// Around the points of the home pose, and no smaller than the longest link.
    bounds: Rect,
    /// How many poses a report of this mechanism may hold.
    room: usize,
    /// It takes a fine sweep of its own, so it is found only for a plot.
    turning_moment: OnceLock<Result<TurningMoment, kinemacro_engine::Error>>,
}

impl<'m> Study<'m> {
    /// A `home` pose is taken as it is, at the values of the request.
    pub fn new(
        mechanism: &'m Mechanism,
        request: &Request,
        home: Option<Pose>,
    ) -> Result<Self, Error> {
        // A formula without a value is a gap in its plot, and the links are drawn all the same.
        let mechanism = mechanism.with_gaps();
        let (definition, inputs) = (mechanism.definition(), mechanism.drivers());
        let request = request.checked(mechanism)?;
        let against = request.against.as_ref().map(|name| find("input", name, inputs.clone()));
        let against = against.transpose()?.unwrap_or(0);
        let points = definition.points.iter().map(|it| it.name.text.as_str());
        let traced = request.traced.iter().map(|name| find("point", name, points.clone()));
        let traced = traced.map(|found| found.map(PointId::new)).collect::<Result<_, _>>()?;
        let plotted = Quantity::named_or_usual(mechanism, &request.plotted, request.run.is_some())?;
        let centrodes = named_centrodes(mechanism, &request)?;

        let room = MOST_POSES.min(MOST_PARTS / (definition.links.len() + definition.points.len()));
        let poses = request.steps.map(|steps| match inputs.len() {
            count @ ..=MOST_INPUTS_FOR_A_GRID => (f64::from(steps) + 1.0).powi(count as i32),
            count => (f64::from(steps) + 1.0) * count as f64,
        });
        let poses = poses.or(request.run.as_ref().map(|run| f64::from(run.steps) + 1.0));
        if let Some(poses) = poses.filter(|&poses| poses > room as f64) {
            return Err(Error::TooManyPoses { poses, room });
        }

        let simulated = request.run.as_ref().map(|run| Simulated::new(mechanism, run, room));
        let simulated = simulated.transpose()?;
        let speeds = match (&request.run, request.speeds.is_empty()) {
            (Some(run), _) => (0..inputs.len()).map(|at| *run.qd.get(at).unwrap_or(&0.0)).collect(),
            (None, true) => (0..inputs.len()).map(|input| usual_speed(mechanism, input)).collect(),
            (None, false) => request.speeds.clone(),
        };
        let (q, home) = match (simulated.as_ref().map(|it| &it.samples[0].pose), home) {
            (Some(Ok(pose)), _) => (Vec::new(), pose.clone()),
            (_, Some(pose)) => (request.at.iter().flatten().copied().collect(), pose),
            _ => home_pose(mechanism, &request)?,
        };
        let units = match &simulated {
            Some(it) => Units::new(mechanism, &it.peaks(mechanism, 1), &it.peaks(mechanism, 2)),
            None => Units::new(mechanism, &speeds, &request.accelerations),
        };
        let (bounds, size) = (bounds_of(home.points.iter().copied()), mechanism.formulas().size);
        let mut study = Self {
            turning_moment: OnceLock::new(),
            axes: Vec::new(),
            pairs: mechanism.link_pairs().collect(),
            bounds: bounds.union(Rect::from_center_size(bounds.center(), (size, size))),
            mechanism,
            definition,
            request,
            speeds,
            units,
            simulated,
            home,
            traced,
            plotted,
            against,
            centrodes,
            room,
        };
        if let Some(simulated) = &study.simulated {
            // The engine finds centres by a plain call, which may not have the simulation's pose.
            (study.axes, study.pairs) = (vec![Axis::of_time(simulated)], Vec::new());
            return Ok(study);
        }
        if !study.has_all_centres() {
            study.pairs.truncate(definition.links.len() - 1);
        }
        study.axes = (0..q.len()).map(|input| Axis::new(&study, &q, input)).collect();
        study.centrodes = centrodes.or_else(|| study.usual_centrodes());
        Ok(study)
    }

    /// How many inputs there are.
    pub fn inputs(&self) -> usize {
        self.speeds.len()
    }

    /// By input, its speed in a sample.
    pub fn speeds_in(&self, sample: &Sample<'_>) -> Vec<f64> {
        let drivers = self.mechanism.formulas().drivers.iter();
        match self.simulated {
            Some(_) => drivers.map(|&id| Quantity::Coordinate(id).read(sample)[1]).collect(),
            None => self.speeds.clone(),
        }
    }

    /// Why a simulation ends before its time, as a sentence.
    pub fn stop(&self) -> Option<String> {
        let stop = self.simulated.as_ref()?.stop.as_ref()?;
        let time = brief(&self.axes[0].unit, stop.time);
        Some(format!("The simulation stops after {time}: {}.", stop.cause.text().replace('`', "")))
    }

    /// Whether every centre is shown, and not only those with the ground.
    pub fn has_all_centres(&self) -> bool {
        self.definition.links.len() <= MOST_LINKS_FOR_ALL_CENTRES
    }

    /// A frame in words, as "theta = 30°".
    pub fn describe(&self, frame: &Frame<'_>) -> String {
        let each = self.axes.iter().zip(&frame.sample.at);
        let each = each.map(|(axis, &at)| format!("{} = {}", axis.name, brief(&axis.unit, at)));
        each.collect::<Vec<_>>().join(", ")
    }

    /// The inputs' rates up to `order` in words, as "theta at 2 rad/s". A simulation has none.
    pub fn rates(&self, order: usize) -> String {
        if self.simulated.is_some() {
            return String::new();
        }
        let each = self.axes.iter().map(|&Axis { input, ref name, .. }| {
            let dimension = self.mechanism.driver(input).reading.dimension;
            let written = |order, rate| brief(&self.units.of(dimension, order), rate);
            let speed = format!("{name} at {}", written(1, self.speeds[input]));
            match self.request.accelerations[input] {
                rate if order == 2 && rate != 0.0 => format!("{speed} and {}", written(2, rate)),
                _ => speed,
            }
        });
        each.collect::<Vec<_>>().join(", ")
    }

    /// The region within `sizes` times the size of the home pose from it.
    fn surroundings(&self, sizes: f64) -> Rect {
        let reach = sizes * self.bounds.size().max_side();
        self.bounds.inflate(reach, reach)
    }

    /// The ground, and the link whose centre with it moves and is most often near the mechanism.
    fn usual_centrodes(&self) -> Option<[LinkId; 2]> {
        let [axis] = &self.axes[..] else { return None };
        let pairs: Vec<_> =
            self.definition.moving_links().map(|link| [LinkId::GROUND, link]).collect();
        let ([low, high], mut scores) = (axis.ends(), vec![0; pairs.len()]);
        for step in 0..24 {
            // The odd offset avoids the round angles at which links tend to be in line.
            let input = low + (high - low) * (f64::from(step) + 0.382) / 24.0;
            for (score, centre) in scores.iter_mut().zip(self.sample(vec![input], &pairs).centres) {
                if let (CentreKind::Neither, Some(at)) = (centre.kind, centre.position()) {
                    *score += 1 + u32::from(self.surroundings(1.0).contains(point(at)));
                }
            }
        }
        let best = pairs.into_iter().zip(scores).rev().max_by_key(|it| it.1);
        best.filter(|it| it.1 > 0).map(|it| it.0)
    }
}

/// A radian a second, or a round speed of about a fifth of the mechanism's size a second.
fn usual_speed(mechanism: &Mechanism, input: usize) -> f64 {
    let step = mechanism.formulas().natural_step(input);
    if mechanism.driver(input).reading.measure.is_angle() { step } else { round_down(0.2 * step) }
}

fn named_centrodes(mechanism: &Mechanism, request: &Request) -> Result<Option<[LinkId; 2]>, Error> {
    let Some([fixed, moving]) = &request.centrodes else { return Ok(None) };
    if let inputs @ 2.. = mechanism.drivers().len() {
        return Err(Error::NoCentrodes { inputs });
    }
    let names = mechanism.definition().links.iter().map(|it| it.name.text.as_str());
    match [find("link", fixed, names.clone())?, find("link", moving, names)?] {
        [one, other] if one == other => Err(Error::SameLink { link: moving.clone() }),
        links => Ok(Some(links.map(LinkId::new))),
    }
}

/// An input without a value starts as assembled, or where its range first has a pose.
fn home_pose(mechanism: &Mechanism, request: &Request) -> Result<(Vec<f64>, Pose), Error> {
    let attempt = |step: u32| -> Vec<f64> {
        let each = request.at.iter().zip(&request.over).zip(mechanism.assembled());
        each.map(|((at, over), &assembled)| match (*at, *over) {
            (Some(at), _) => at,
            (_, Some([from, to])) if (assembled - from) * (assembled - to) > 0.0 => {
                from + (to - from) * f64::from(step) / 360.0
            }
            _ => assembled,
        })
        .collect()
    };
    let q = (0..=360).map(attempt).find(|q| mechanism.position(q).is_ok());
    let q = q.unwrap_or_else(|| attempt(0));
    match Pose::at(mechanism, &q) {
        Ok(pose) => Ok((q, pose)),
        Err(fault) => Err(Error::Pose { pose: mechanism.describe(&q), fault }),
    }
}
