//! The shapes of a mechanism's parts, chosen once so that they suit its whole motion.

use kinemacro_core::model::{Anchor, Definition, LinkId, Measure, PointId, SlideId};
use kinemacro_engine::Mechanism;
use kurbo::{Point, Vec2};

use super::curves::Curve;
use super::mounts::Mount;
use super::slides::Track;
use super::wheels::{Disc, Mesh};
use crate::page::{View, bounds_of, unit};
use crate::study::{Pose, Study};

/// With more moving points than this, only the main ones leave paths.
const MOST_PATHS: usize = 10;

/// A distance that is an input, or a part of one.
pub struct Cylinder {
    /// The input that is its length alone.
    pub input: Option<usize>,
    pub ends: [PointId; 2],
    /// The least distance, within which the barrel must fit.
    pub shortest: f64,
}

/// What is drawn of the links, joints and inputs, in the frames of the links that carry them.
pub struct Layout {
    /// By link, its points in its own frame.
    pub places: Vec<Vec<Point>>,
    /// The median of the lengths of the moving links that have one.
    pub median_length: Option<f64>,
    /// The straight lines of slides.
    pub tracks: Vec<Track>,
    /// The curved ones.
    pub curves: Vec<Curve>,
    /// By gear pair or belt.
    pub meshes: Vec<Mesh>,
    /// The wheels that roll on guides.
    pub wheels: Vec<Disc>,
    pub cylinders: Vec<Cylinder>,
    /// The springs and dampers.
    pub mounts: Vec<Mount>,
    /// By point, whether a joint is there.
    pub is_pin: Vec<bool>,
    /// Each pin on the ground, and the way from it to its base on the page.
    pub supports: Vec<(PointId, Vec2)>,
    /// The points that leave paths, and whether theirs is a main one.
    pub traced: Vec<(PointId, bool)>,
}

impl Layout {
    /// The layout that suits all of `poses`.
    pub fn new(study: &Study<'_>, poses: &[&Pose]) -> Self {
        let Study { mechanism, definition, .. } = study;
        let places = LinkId::all(definition.links.len()).map(|link| {
            definition.links[link].points().map(|point| place(mechanism, link, point)).collect()
        });
        let places: Vec<Vec<Point>> = places.collect();
        let length = |it: &Vec<Point>| bounds_of(it.iter().copied()).size().to_vec2().hypot();
        let mut lengths: Vec<_> =
            places[1..].iter().filter(|it| it.len() > 1).map(length).collect();
        lengths.sort_by(f64::total_cmp);
        let (mut tracks, mut curves) = (Vec::new(), Vec::new());
        for id in SlideId::all(definition.slides.len()) {
            let (slide, travels) = (&definition.slides[id], span(poses, |it| it.travels[id]));
            match slide.radius.map(|radius| mechanism.value(radius)) {
                Some(radius) => curves.push(Curve::new(mechanism, slide, radius, travels)),
                None => tracks.push(Track::new(mechanism, id, travels)),
            }
        }
        let mut cylinders: Vec<Cylinder> = Vec::new();
        for input in 0..study.inputs() {
            let whole = mechanism.driver(input).reading.measure;
            for part in definition.parts(whole) {
                let Measure::Distance(one, other) = part else { continue };
                let (input, ends) = ((part == whole).then_some(input), [one, other]);
                match cylinders.iter_mut().find(|it| it.ends == ends || it.ends == [other, one]) {
                    Some(drawn) => drawn.input = drawn.input.or(input),
                    None => {
                        let length = |pose: &Pose| pose.points[one].distance(pose.points[other]);
                        cylinders.push(Cylinder { input, ends, shortest: span(poses, length)[0] });
                    }
                }
            }
        }

        let mut is_pin: Vec<_> = definition.points.iter().map(|it| it.is_pin()).collect();
        let mut wheels = Vec::new();
        for contact in definition.slides.iter().map(|slide| slide.contact) {
            let Anchor::Point(point) = contact.anchor else { continue };
            match contact.link.zip(contact.radius.map(|radius| mechanism.value(radius))) {
                Some((link, radius)) => wheels.push(Disc::plain(link, point, radius)),
                None => is_pin[point] = true,
            }
        }
        let mounts = Mount::all(study, poses);
        let struts =
            cylinders.iter().map(|it| it.ends).chain(mounts.iter().filter_map(Mount::ends));
        let struts: Vec<_> = struts.collect();
        for &end in struts.as_flattened() {
            is_pin[end] = true;
        }
        let pivots = definition.links[LinkId::GROUND].points();
        let support = |pivot| (pivot, free_side(definition, pivot, &struts, poses));
        let first = poses.first().copied().unwrap_or(&study.home);
        Self {
            places,
            median_length: lengths.get(lengths.len() / 2).copied(),
            tracks,
            curves,
            meshes: definition.gears.iter().map(|gear| Mesh::new(mechanism, gear, first)).collect(),
            supports: pivots.filter(|&pivot| is_pin[pivot]).map(support).collect(),
            traced: traced(study, &is_pin),
            wheels,
            cylinders,
            mounts,
            is_pin,
        }
    }

    /// Every wheel, those of gear pairs and belts first.
    pub fn discs(&self) -> impl Iterator<Item = &Disc> {
        self.meshes.iter().flat_map(|mesh| &mesh.wheels).chain(&self.wheels)
    }

    /// Points whose bounds hold the links of a pose, with their wheels, slots and seats.
    pub fn extremities(&self, pose: &Pose) -> Vec<Point> {
        let tracks = self.tracks.iter().map(|it| it.ends.map(|end| pose.frames[it.guide] * end));
        let wheels = self.discs().map(|disc| {
            [-1.0, 1.0]
                .map(|side| pose.points[disc.centre] + Vec2::splat(side * disc.outer_radius()))
        });
        let curves = self
            .curves
            .iter()
            .flat_map(|it| it.line(0.0, 0.0).into_iter().map(|at| pose.frames[it.guide] * at));
        let seats = self.mounts.iter().filter_map(|mount| mount.face(pose));
        tracks
            .chain(wheels)
            .chain(seats)
            .flatten()
            .chain(curves)
            .chain(pose.points.iter().copied())
            .collect()
    }
}

/// The least and the greatest of a number in `poses`.
pub fn span(poses: &[&Pose], read: impl Fn(&Pose) -> f64) -> [f64; 2] {
    let values = poses.iter().map(|pose| read(pose));
    [values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max)]
}

/// Where a point of a link is in the link's frame.
pub fn place(mechanism: &Mechanism, link: LinkId, point: PointId) -> Point {
    let at = mechanism.definition().links[link].place(point);
    at.map_or(Point::ZERO, |[x, y]| Point::new(mechanism.value(x), mechanism.value(y)))
}

/// Below the pivot, unless its links and `struts`, which are cylinders and springs, are mostly there.
fn free_side(
    definition: &Definition,
    pivot: PointId,
    struts: &[[PointId; 2]],
    poses: &[&Pose],
) -> Vec2 {
    let links = definition.points[pivot].links.iter().skip(1);
    let mut ends: Vec<_> = links.flat_map(|&link| definition.links[link].points()).collect();
    ends.extend(struts.iter().filter(|it| it.contains(&pivot)).flatten());
    let ways: Vec<_> = (poses.iter().step_by(poses.len() / 200 + 1))
        .flat_map(|pose| ends.iter().map(|&end| pose.points[end] - pose.points[pivot]))
        .filter_map(|way| unit(View::direction(way)))
        .collect();
    let sides = [(0.0, 1.0), (0.0, -1.0), (-1.0, 0.0), (1.0, 0.0)].map(Vec2::from);
    let crowding = |side: &Vec2| {
        let count = ways.iter().filter(|way| way.dot(*side) > 0.45).count();
        let penalty = 0.2 * side.x.abs() - 0.06 * side.y;
        count as f64 / ways.len().max(1) as f64 + penalty
    };
    let best = (sides.into_iter()).min_by(|one, other| crowding(one).total_cmp(&crowding(other)));
    best.unwrap_or(sides[0])
}

/// The main paths are those of the points that outputs measure, and of free points on couplers.
fn traced(study: &Study<'_>, is_pin: &[bool]) -> Vec<(PointId, bool)> {
    let definition = study.definition;
    if !study.traced.is_empty() {
        return study.traced.iter().map(|&id| (id, true)).collect();
    }
    let is_measured = |id| {
        let mut measures =
            definition.coordinates.iter().flat_map(|it| definition.parts(it.reading.measure));
        measures.any(|measure| match measure {
            Measure::X(point) | Measure::Y(point) | Measure::Direction(_, point) => point == id,
            _ => false,
        })
    };
    let is_guided = |link: LinkId| {
        let mut fixed = definition.slides.iter().filter(|slide| slide.guide == LinkId::GROUND);
        definition.is_pivoted(link) || fixed.any(|slide| slide.contact.as_block() == Some(link))
    };
    let is_mass = |id| definition.masses.iter().any(|mass| mass.centre == id);
    let is_free = |id: PointId| !definition.points[id].links.iter().any(|&link| is_guided(link));
    let mut all: Vec<_> = PointId::all(definition.points.len())
        .filter(|&id| {
            !definition.points[id].is_fixed()
                && (is_pin[id.index()] || is_measured(id) || !is_mass(id))
        })
        .map(|id| (id, is_measured(id) || is_free(id) && !is_pin[id.index()]))
        .collect();
    if all.iter().all(|&(_, is_main)| !is_main) {
        all.iter_mut().for_each(|it| it.1 = is_free(it.0));
    }
    if all.len() > MOST_PATHS || study.inputs() > 1 {
        let last = all.last().map(|&(id, _)| (id, true));
        all.retain(|&(_, is_main)| is_main);
        all.extend(last.filter(|_| all.is_empty()));
    }
    all.truncate(MOST_PATHS);
    all
}
