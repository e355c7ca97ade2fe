//! The shapes of a mechanism's parts, chosen once so that they suit its whole motion.

use kinemacro_core::model::{LinkId, Measure, Model, PointId, Rider, SlideId};
use kurbo::{Point, Rect, Vec2};

use super::wheels::Mesh;
use crate::drawing::page::{View, bounds_of, unit};
use crate::drawing::study::{Pose, Study};

/// With more moving points than this, only the chief ones leave paths.
const MOST_PATHS: usize = 10;

/// The part of a guide's line that its rider uses, in the guide's frame.
pub(super) struct Track {
    /// Where travel is measured from.
    pub start: Point,
    pub along: Vec2,
    /// The least and the greatest travel.
    pub travels: [f64; 2],
}

impl Track {
    pub fn ends(&self) -> [Point; 2] {
        self.travels.map(|travel| self.start + self.along * travel)
    }
}

/// An input that is a distance.
pub(super) struct Cylinder {
    pub input: usize,
    pub ends: [PointId; 2],
    pub shortest: f64,
}

pub(super) struct Anatomy {
    /// By link, its points in its own frame.
    pub places: Vec<Vec<Point>>,
    /// By slide.
    pub tracks: Vec<Track>,
    /// By gear pair or belt.
    pub meshes: Vec<Mesh>,
    /// Rolling wheels: the link, the centre and the radius.
    pub wheels: Vec<(LinkId, PointId, f64)>,
    pub cylinders: Vec<Cylinder>,
    /// By point, whether a joint is there.
    pub is_pin: Vec<bool>,
    /// Each pin on the ground, and the way from it to its base on the page.
    pub supports: Vec<(PointId, Vec2)>,
    /// The points that leave paths, and whether theirs is a chief one.
    pub traced: Vec<(PointId, bool)>,
}

impl Anatomy {
    pub fn new(study: &Study<'_>) -> Self {
        let (model, machine) = (study.model(), &study.machine);
        let poses: Vec<_> = study.shown_poses().chain(study.swept_poses()).collect();
        let span = |read: &dyn Fn(&Pose) -> f64| {
            let values = poses.iter().map(|pose| read(pose));
            values
                .fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
        };
        let place = |link, point| {
            let [x, y] = machine.place(link, point).unwrap_or_default();
            Point::new(x, y)
        };
        let places = LinkId::all(model.links.len()).map(|link| {
            let places = model.links[link].places.iter();
            places.map(|it| place(link, it.point)).collect()
        });
        let tracks = SlideId::all(model.slides.len()).map(|id| Track {
            start: place(model.slides[id].guide, model.slides[id].start),
            along: Vec2::from_angle(machine.value(model.slides[id].angle)),
            travels: span(&|pose| pose.travels[id]),
        });
        let cylinders: Vec<_> = (0..study.axes.len())
            .filter_map(|input| match study.input(input).reading.measure {
                Measure::Distance(one, other) => Some(Cylinder {
                    input,
                    ends: [one, other],
                    shortest: span(&|pose| pose.points[one].distance(pose.points[other]))[0],
                }),
                _ => None,
            })
            .collect();

        let mut is_pin: Vec<_> = model.points.iter().map(|it| it.links.len() > 1).collect();
        let mut wheels = Vec::new();
        for slide in &model.slides {
            match slide.rider {
                Rider::Point(pin) => is_pin[pin] = true,
                Rider::Wheel { link, centre, radius } => {
                    wheels.push((link, centre, machine.value(radius)))
                }
                Rider::Link(_) => {}
            }
        }
        for end in cylinders.iter().flat_map(|cylinder| cylinder.ends) {
            is_pin[end] = true;
        }
        let pivots = model.links[LinkId::GROUND].places.iter().map(|it| it.point);
        let supports = pivots.filter(|&pivot| is_pin[pivot]);
        Self {
            places: places.collect(),
            tracks: tracks.collect(),
            meshes: (model.gears.iter()).map(|gear| Mesh::new(machine, gear, poses[0])).collect(),
            supports: supports
                .map(|pivot| (pivot, free_side(model, pivot, &cylinders, &poses)))
                .collect(),
            traced: traced(study, &is_pin),
            wheels,
            cylinders,
            is_pin,
        }
    }

    /// Around the links of a pose, with their wheels and their slots.
    pub fn bounds(&self, model: &Model, pose: &Pose) -> Rect {
        let mut points = pose.points.clone();
        for (slide, track) in model.slides.iter().zip(&self.tracks) {
            points.extend(track.ends().map(|end| pose.frames[slide.guide] * end));
        }
        let rolling = self.wheels.iter().map(|wheel| (wheel.1, wheel.2));
        let geared = self.meshes.iter().flat_map(Mesh::outer_circles);
        for (centre, radius) in rolling.chain(geared) {
            points.extend([-radius, radius].map(|reach| pose.points[centre] + Vec2::splat(reach)));
        }
        bounds_of(points)
    }

    /// Around the links in every frame that is shown.
    pub fn shown_bounds(&self, study: &Study<'_>) -> Rect {
        let each = study.shown_poses();
        let each = each.map(|pose| self.bounds(study.model(), pose));
        each.reduce(|all, one| all.union(one)).unwrap_or_default()
    }
}

/// Below the pivot, unless its links and cylinders are mostly there.
fn free_side(model: &Model, pivot: PointId, cylinders: &[Cylinder], poses: &[&Pose]) -> Vec2 {
    let links = model.points[pivot].links.iter().skip(1);
    let mut ends: Vec<_> =
        (links.flat_map(|&link| &model.links[link].places)).map(|place| place.point).collect();
    let attached = cylinders.iter().filter(|it| it.ends.contains(&pivot));
    ends.extend(attached.flat_map(|cylinder| cylinder.ends));
    let ways: Vec<_> = (poses.iter().step_by(poses.len() / 200 + 1))
        .flat_map(|pose| ends.iter().map(|&end| pose.points[end] - pose.points[pivot]))
        .filter_map(|way| unit(View::direction(way)))
        .collect();
    let sides = [(0.0, 1.0), (0.0, -1.0), (-1.0, 0.0), (1.0, 0.0)].map(Vec2::from);
    let crowding = |side: &Vec2| {
        let count = ways.iter().filter(|way| way.dot(*side) > 0.45).count();
        let reluctance = 0.2 * side.x.abs() - 0.06 * side.y;
        count as f64 / ways.len().max(1) as f64 + reluctance
    };
    let best = (sides.into_iter()).min_by(|one, other| crowding(one).total_cmp(&crowding(other)));
    best.unwrap_or(sides[0])
}

/// The chief paths are those of the points that outputs measure, and of free points on couplers.
fn traced(study: &Study<'_>, is_pin: &[bool]) -> Vec<(PointId, bool)> {
    let model = study.model();
    if !study.request.traced.is_empty() {
        return study.request.traced.iter().map(|&id| (id, true)).collect();
    }
    let is_fixed = |id: PointId| model.points[id].links.contains(&LinkId::GROUND);
    let is_measured = |id| {
        let mut measures = model.coordinates.iter().map(|it| it.reading.measure);
        measures.any(|measure| match measure {
            Measure::X(point) | Measure::Y(point) | Measure::Direction(_, point) => point == id,
            _ => false,
        })
    };
    let is_guided = |link: LinkId| {
        let slides_on_ground = model.slides.iter().any(|slide| {
            matches!(slide.rider, Rider::Link(it) if it == link && slide.guide == LinkId::GROUND)
        });
        slides_on_ground || model.links[link].places.iter().any(|it| is_fixed(it.point))
    };
    let is_mass = |id| model.masses.iter().any(|mass| mass.centre == id);
    let is_free = |id: PointId| !model.points[id].links.iter().any(|&link| is_guided(link));
    let mut all: Vec<_> = PointId::all(model.points.len())
        .filter(|&id| !is_fixed(id) && (is_pin[id.index()] || is_measured(id) || !is_mass(id)))
        .map(|id| (id, is_measured(id) || is_free(id) && !is_pin[id.index()]))
        .collect();
    if all.iter().all(|&(_, is_chief)| !is_chief) {
        all.iter_mut().for_each(|it| it.1 = is_free(it.0));
    }
    if all.len() > MOST_PATHS || study.axes.len() > 1 {
        let last = all.last().map(|&(id, _)| (id, true));
        all.retain(|&(_, is_chief)| is_chief);
        all.extend(last.filter(|_| all.is_empty()));
    }
    all.truncate(MOST_PATHS);
    all
}
