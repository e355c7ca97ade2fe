//! What is plotted, and its values along a sweep.

use std::f64::consts::TAU;

use kinemacro_core::model::{CoordinateId, LinkId, Measure, PointId, Rider, SlideId};

use crate::drawing::study::{Sample, Study};
use crate::drawing::units::Unit;

/// No more are plotted unless they are asked for.
const MOST_USUAL: usize = 6;

/// A number that changes as the mechanism moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plotted {
    /// The angle of a link.
    Angle(LinkId),
    /// The travel of a slide.
    Travel(SlideId),
    /// An input or an output.
    Coordinate(CoordinateId),
    /// The x of a point for 0, and its y for 1.
    Point(PointId, usize),
}

/// One plot. A value that does not exist is NaN.
pub(super) struct Series {
    pub title: String,
    pub unit: Unit,
    pub values: Vec<f64>,
}

/// The outputs, then the slides and the links that no coordinate measures.
pub(super) fn plotted(study: &Study<'_>) -> Vec<Plotted> {
    if !study.request.plotted.is_empty() {
        return study.request.plotted.clone();
    }
    let (model, drivers) = (study.model(), &study.machine.solution().drivers);
    let is_new = |measure| (model.coordinates.iter()).all(|it| it.reading.measure != measure);
    let is_block = |link| {
        let mut riders = model.slides.iter().map(|slide| slide.rider);
        riders.any(|rider| matches!(rider, Rider::Link(block) if block == link))
    };
    let outputs = CoordinateId::all(model.coordinates.len()).filter(|id| !drivers.contains(id));
    let slides = SlideId::all(model.slides.len()).filter(|&id| is_new(Measure::Travel(id)));
    let mut links: Vec<_> = (LinkId::all(model.links.len()).skip(1))
        .filter(|&id| !is_block(id) && is_new(Measure::Angle(id, LinkId::GROUND)))
        .collect();
    links.sort_by_key(|&link| {
        let mut points = model.links[link].places.iter().map(|it| it.point);
        !points.any(|point| model.points[point].links.contains(&LinkId::GROUND))
    });
    let usual: Vec<_> = (outputs.map(Plotted::Coordinate))
        .chain(slides.map(Plotted::Travel))
        .chain(links.into_iter().map(Plotted::Angle))
        .take(MOST_USUAL)
        .collect();
    match PointId::all(model.points.len()).next_back() {
        Some(last) if usual.is_empty() => vec![Plotted::Point(last, 0), Plotted::Point(last, 1)],
        _ => usual,
    }
}

impl Plotted {
    fn read(self, sample: &Sample<'_>, order: usize) -> Option<f64> {
        if order == 0 {
            let pose = sample.pose.as_ref().ok()?;
            return Some(match self {
                Self::Angle(id) => pose.angles[id],
                Self::Travel(id) => pose.travels[id],
                Self::Coordinate(id) => pose.coordinates[id],
                Self::Point(id, axis) => [pose.points[id].x, pose.points[id].y][axis],
            });
        }
        let state = sample.motion.as_ref().ok()?;
        let rates = match self {
            Self::Angle(id) => {
                let link = &state.links[id];
                [link.angular_velocity(), link.angular_acceleration()]
            }
            Self::Travel(id) => [state.slides[id].velocity(), state.slides[id].acceleration()],
            Self::Coordinate(id) => {
                let coordinate = &state.coordinates[id];
                [coordinate.velocity(), coordinate.acceleration()]
            }
            Self::Point(id, axis) => {
                let point = &state.points[id];
                [point.velocity()[axis], point.acceleration()[axis]]
            }
        };
        Some(rates[order - 1])
    }

    /// Its value for an `order` of 0, or a rate. An angle runs on past ±180°.
    pub(super) fn series(self, study: &Study<'_>, samples: &[Sample<'_>], order: usize) -> Series {
        let (model, units) = (study.model(), &study.units);
        let rate = ["", " velocity", " acceleration"][order];
        let (title, unit, turn) = match self {
            Self::Angle(id) => {
                let what = if order == 0 { "angle" } else { "angular" };
                let title = format!("{} {what}{rate}", model.links[id].name);
                (title, units.angle(order), Some(TAU))
            }
            Self::Travel(id) => {
                let what = if order == 0 { " travel" } else { rate };
                let title = format!("{}{what}", model.slides[id].name);
                (title, units.length(order), None)
            }
            Self::Coordinate(id) => {
                let (name, reading) = (&model.coordinates[id].name, model.coordinates[id].reading);
                let turn = TAU * study.machine.value(reading.scale);
                let turn = reading.measure.is_angle().then_some(turn);
                let unit = units.of(reading.dimension, order);
                (format!("{name}{rate}"), unit, turn)
            }
            Self::Point(id, axis) => {
                let title = format!("{} {}{rate}", model.points[id].name, ["x", "y"][axis]);
                (title, units.length(order), None)
            }
        };
        let read = |sample| self.read(sample, order).unwrap_or(f64::NAN);
        let mut values: Vec<_> = samples.iter().map(read).collect();
        if let Some(turn) = turn.filter(|_| order == 0) {
            let mut last = None;
            for value in values.iter_mut().filter(|value| value.is_finite()) {
                *value -= turn * ((*value - last.unwrap_or(*value)) / turn).round();
                last = Some(*value);
            }
        }
        Series { title, unit, values }
    }
}

/// What each input must supply, if there is a mass or a load.
pub(super) fn efforts(study: &Study<'_>, samples: &[Sample<'_>]) -> Vec<Series> {
    let inputs = (0..study.axes.len()).filter(|_| study.model().has_forces());
    let series = |input: usize| Series {
        title: format!("{} effort", study.axes[input].name),
        unit: study.units.effort(study.input(input).reading.dimension),
        values: (samples.iter())
            .map(|sample| sample.efforts.get(input).copied().unwrap_or(f64::NAN))
            .collect(),
    };
    inputs.map(series).collect()
}
