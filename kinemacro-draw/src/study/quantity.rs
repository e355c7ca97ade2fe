//! The numbers that are plotted and tabulated, and their values along a sweep.

use std::f64::consts::TAU;

use kinemacro_core::model::{
    Coordinate, CoordinateId, Definition, LinkId, Measure, PointId, SlideId,
};
use kinemacro_engine::units::Unit;
use kinemacro_engine::{Error, Mechanism, Parts, find};

use super::{Sample, Study};

/// No more are plotted unless they are asked for.
const MOST_USUAL: usize = 6;

/// A number that changes as the mechanism moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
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
pub struct Series {
    pub title: String,
    pub unit: Unit,
    pub values: Vec<f64>,
    /// The least range of values that its plot shows.
    pub least_span: f64,
    /// Whether it has no value where friction locks the mechanism.
    pub is_force: bool,
}

impl Series {
    pub(super) fn new(title: String, unit: Unit, values: Vec<f64>) -> Self {
        Self { title, unit, values, least_span: 0.0, is_force: false }
    }
}

impl Quantity {
    /// Those of the parts that have these `names`, each once, or without names the usual ones.
    pub(super) fn named_or_usual(
        mechanism: &Mechanism,
        names: &[String],
        is_simulated: bool,
    ) -> Result<Vec<Self>, Error> {
        if names.is_empty() {
            return Ok(Self::usual(mechanism, is_simulated));
        }
        let Definition { coordinates, links, slides, points, .. } = mechanism.definition();
        let all: Vec<_> = CoordinateId::all(coordinates.len())
            .map(|id| (&coordinates[id].name, vec![Self::Coordinate(id)]))
            .chain(LinkId::all(links.len()).map(|id| (&links[id].name, vec![Self::Angle(id)])))
            .chain(SlideId::all(slides.len()).map(|id| (&slides[id].name, vec![Self::Travel(id)])))
            .chain(PointId::all(points.len()).map(|id| (&points[id].name, Self::of_point(id))))
            .collect();
        let mut found = Vec::new();
        for name in names {
            for &quantity in &all[find("part", name, all.iter().map(|it| &it.0.text[..]))?].1 {
                found.extend((!found.contains(&quantity)).then_some(quantity));
            }
        }
        Ok(found)
    }

    fn of_point(point: PointId) -> Vec<Self> {
        vec![Self::Point(point, 0), Self::Point(point, 1)]
    }

    /// The inputs of a simulation, the outputs, then the slides and links that no coordinate measures.
    fn usual(mechanism: &Mechanism, is_simulated: bool) -> Vec<Self> {
        let (definition, drivers) = (mechanism.definition(), &mechanism.formulas().drivers);
        let Definition { coordinates, slides, points, .. } = definition;
        let is_new = |measure| coordinates.iter().all(|it| it.reading.measure != measure);
        let inputs = drivers.iter().copied().filter(|_| is_simulated);
        let outputs = CoordinateId::all(coordinates.len()).filter(|id| !drivers.contains(id));
        let slides = SlideId::all(slides.len()).filter(|&id| is_new(Measure::Travel(id)));
        let mut links: Vec<_> = (definition.moving_links())
            .filter(|&id| !definition.is_block(id) && is_new(Measure::Angle(id, LinkId::GROUND)))
            .collect();
        links.sort_by_key(|&link| !definition.is_pivoted(link));
        let usual: Vec<_> = (inputs.chain(outputs).map(Self::Coordinate))
            .chain(slides.map(Self::Travel))
            .chain(links.into_iter().map(Self::Angle))
            .take(MOST_USUAL)
            .collect();
        let last = PointId::all(points.len()).next_back();
        last.filter(|_| usual.is_empty()).map_or(usual, Self::of_point)
    }

    /// Its value, velocity and acceleration. What the sample lacks is NaN.
    pub fn read(self, sample: &Sample<'_>) -> [f64; 3] {
        let value = sample.pose.as_ref().map_or(f64::NAN, |pose| match self {
            Self::Angle(id) => pose.angles[id],
            Self::Travel(id) => pose.travels[id],
            Self::Coordinate(id) => pose.coordinates[id],
            Self::Point(id, axis) => [pose.points[id].x, pose.points[id].y][axis],
        });
        let Ok(Parts { links, slides, coordinates, points, .. }) = sample.motion.as_deref() else {
            return [value, f64::NAN, f64::NAN];
        };
        let [velocity, acceleration] = match self {
            Self::Angle(id) => [links[id].angular_velocity(), links[id].angular_acceleration()],
            Self::Travel(id) => [slides[id].velocity(), slides[id].acceleration()],
            Self::Coordinate(id) => [coordinates[id].velocity(), coordinates[id].acceleration()],
            Self::Point(id, axis) => [points[id].velocity()[axis], points[id].acceleration()[axis]],
        };
        [value, velocity, acceleration]
    }

    /// Its value for an `order` of 0, or a rate. An angle runs on past ±180°.
    fn series(self, study: &Study<'_>, samples: &[Sample<'_>], order: usize) -> Series {
        let Study { mechanism, definition, units, .. } = study;
        let rate = ["", " velocity", " acceleration"][order];
        let (title, unit, turn) = match self {
            Self::Angle(id) => {
                let what = if order == 0 { "angle" } else { "angular" };
                let title = format!("{} {what}{rate}", definition.links[id].name);
                (title, units.angle(order), Some(TAU))
            }
            Self::Travel(id) => {
                let what = if order == 0 { " travel" } else { rate };
                (format!("{}{what}", definition.slides[id].name), units.length(order), None)
            }
            Self::Coordinate(id) => {
                let Coordinate { name, reading, .. } = &definition.coordinates[id];
                let is_plain =
                    matches!(reading.measure, Measure::Angle(..) | Measure::Direction(..));
                let turn = is_plain.then(|| TAU * mechanism.value(reading.scale));
                (format!("{name}{rate}"), units.of(reading.dimension, order), turn)
            }
            Self::Point(id, axis) => {
                let title = format!("{} {}{rate}", definition.points[id].name, ["x", "y"][axis]);
                (title, units.length(order), None)
            }
        };
        let mut values: Vec<_> = samples.iter().map(|sample| self.read(sample)[order]).collect();
        // A simulation counts the turns of its links and inputs, however far apart its samples are.
        let is_counted = study.simulated.is_some()
            && match self {
                Self::Coordinate(id) => mechanism.formulas().drivers.contains(&id),
                _ => true,
            };
        if let Some(turn) = turn.filter(|_| order == 0 && !is_counted) {
            let mut last = None;
            for value in values.iter_mut().filter(|value| value.is_finite()) {
                *value -= turn * ((*value - last.unwrap_or(*value)) / turn).round();
                last = Some(*value);
            }
        }
        Series::new(title, unit, values)
    }
}

impl Study<'_> {
    /// Each plotted quantity with its rates, and then what the forces give.
    pub fn series(&self, samples: &[Sample<'_>]) -> Vec<Series> {
        let rows = self.plotted.iter().map(|it| [0, 1, 2].map(|at| it.series(self, samples, at)));
        rows.flatten().chain(self.force_series(samples)).collect()
    }
}
