//! Where springs and dampers are fixed, chosen once so that it suits the whole motion.

use kinemacro_core::model::{Anchor, Definition, Element, LinkId, Measure, PointId};
use kurbo::{Point, Vec2};

use super::layout::{place, span};
use crate::page::bounds_of;
use crate::study::{Pose, Study};

/// The least length of a spring on a seat of its own, as parts of its stroke and of the whole drawing.
const ROOM: [f64; 2] = [0.5, 0.3];

/// The springs and dampers that act along one measure.
pub struct Mount {
    pub kind: MountKind,
    pub elements: Vec<Element>,
}

/// What a [`Mount`] joins.
pub enum MountKind {
    /// Two points, with the least distance between them and the greatest.
    Strut { ends: [PointId; 2], lengths: [f64; 2] },
    /// A point and a seat, along a straight guide or an axis of the world.
    Seat(Seat),
    /// A link and the `base` that it turns against, at a point of the link.
    Pivot { centre: PointId, link: LinkId, base: LinkId },
}

/// A face across a line, which a spring stands on. Places are in the frame of the `guide`.
pub struct Seat {
    pub guide: LinkId,
    pub rider: Anchor,
    /// The unit vector from the face towards the rider.
    pub normal: Vec2,
    /// The ends of the part of the face that the spring stands on in some pose.
    pub face: [Point; 2],
    /// The length of a rod on the rider, which keeps springs side by side clear of the guide; or 0.
    pub rod: f64,
    /// The least distance of the rider from the face, and the greatest.
    pub lengths: [f64; 2],
}

/// Where a rider is in the world.
pub fn position(rider: Anchor, pose: &Pose) -> Point {
    match rider {
        Anchor::Point(point) => pose.points[point],
        Anchor::Origin(link) => pose.frames[link] * Point::ZERO,
    }
}

impl Mount {
    /// Those that suit all of `poses`. A sum, a direction and a curved slot have no place for one.
    pub fn all(study: &Study<'_>, poses: &[&Pose]) -> Vec<Self> {
        let mut groups: Vec<(Measure, Vec<Element>)> = Vec::new();
        for element in &study.definition.elements {
            let measure = match study.definition.coordinate(element.gauge).reading.measure {
                Measure::Distance(one, other) if one.index() > other.index() => {
                    Measure::Distance(other, one)
                }
                Measure::Angle(one, other) if one.index() < other.index() => {
                    Measure::Angle(other, one)
                }
                measure => measure,
            };
            match groups.iter_mut().find(|it| it.0 == measure) {
                Some(group) => group.1.push(element.clone()),
                None => groups.push((measure, vec![element.clone()])),
            }
        }
        let mount = |(measure, elements): (_, Vec<_>)| {
            Some(Self { kind: kind(study, poses, measure, elements.len())?, elements })
        };
        groups.into_iter().filter_map(mount).collect()
    }

    /// The two points, if it joins two.
    pub fn ends(&self) -> Option<[PointId; 2]> {
        match self.kind {
            MountKind::Strut { ends, .. } => Some(ends),
            _ => None,
        }
    }

    /// The ends of its seat in the world, if it has one.
    pub fn face(&self, pose: &Pose) -> Option<[Point; 2]> {
        let MountKind::Seat(seat) = &self.kind else { return None };
        Some(seat.face.map(|end| pose.frames[seat.guide] * end))
    }
}

/// Of a mount for `count` springs and dampers.
fn kind(study: &Study<'_>, poses: &[&Pose], measure: Measure, count: usize) -> Option<MountKind> {
    let Study { mechanism, definition, .. } = study;
    let has_rod = count > 1 && matches!(measure, Measure::Travel(_));
    let seat = |guide, rider, along, start| {
        MountKind::Seat(Seat::new(study, poses, (guide, rider), along, start, has_rod))
    };
    Some(match measure {
        Measure::Distance(one, other) => MountKind::Strut {
            ends: [one, other],
            lengths: span(poses, |pose| pose.points[one].distance(pose.points[other])),
        },
        Measure::Travel(id) if definition.slides[id].radius.is_none() => {
            let slide = &definition.slides[id];
            let along = Vec2::from_angle(mechanism.value(slide.angle));
            let start = (!definition.points[slide.start].is_pin())
                .then(|| place(mechanism, slide.guide, slide.start));
            seat(slide.guide, slide.contact.anchor, along, start)
        }
        Measure::X(point) => seat(LinkId::GROUND, Anchor::Point(point), Vec2::new(1.0, 0.0), None),
        Measure::Y(point) => seat(LinkId::GROUND, Anchor::Point(point), Vec2::new(0.0, 1.0), None),
        Measure::Angle(link, base) => {
            MountKind::Pivot { centre: pivot(definition, link, base)?, link, base }
        }
        _ => return None,
    })
}

/// The pin of two links. A link that has none with the ground turns against it at its first point.
fn pivot(definition: &Definition, link: LinkId, base: LinkId) -> Option<PointId> {
    let points = || definition.links[link].points();
    let pin = points().find(|&pin| definition.points[pin].links.contains(&base));
    pin.or(points().next().filter(|_| base == LinkId::GROUND))
}

impl Seat {
    /// On the side of the rider that has fewer joints, and at the line's `start` if that is there.
    fn new(
        study: &Study<'_>,
        poses: &[&Pose],
        (guide, rider): (LinkId, Anchor),
        along: Vec2,
        start: Option<Point>,
        has_rod: bool,
    ) -> Self {
        let local = |pose: &Pose, at: Point| (pose.frames[guide].inverse() * at).to_vec2();
        let riding = |pose: &Pose| local(pose, position(rider, pose));
        let points = study.definition.points.iter().zip(&study.home.points);
        let joints = points.filter(|it| it.0.is_pin());
        let ahead =
            joints.map(|(_, &at)| (local(&study.home, at) - riding(&study.home)).dot(along));
        let behind = start.map_or(1.0, |at| (riding(&study.home) - at.to_vec2()).dot(along));
        let size = study.mechanism.formulas().size;
        let side = Some(ahead.sum::<f64>()).filter(|sum| sum.abs() > 1e-6 * size).unwrap_or(behind);
        let normal = along * side.signum();

        let [near, far] = span(poses, |pose| riding(pose).dot(normal));
        let all = bounds_of(poses.iter().flat_map(|pose| pose.points.iter().copied()));
        let extent = Some(all.size().max_side()).filter(|&it| it > 1e-6 * size).unwrap_or(size);
        let room = (ROOM[0] * (far - near)).max(ROOM[1] * extent);
        let rod = if has_rod { far - near } else { 0.0 };
        let start =
            start.map(|at| at.to_vec2().dot(normal)).filter(|at| near - rod - at > 0.5 * room);
        let level = start.unwrap_or(near - rod - room);
        let across = span(poses, |pose| riding(pose).dot(normal.turn_90()));
        let face = across.map(|aside| (normal * level + normal.turn_90() * aside).to_point());
        Self { guide, rider, normal, face, rod, lengths: [near - level, far - level] }
    }
}
