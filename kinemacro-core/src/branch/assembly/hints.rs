//! What is roughly known of the assembled pose.

use super::Assembled;
use crate::expr::numeric::{turned, wrap_angle};
use crate::model::{Assembly, Model, SlideId};
use crate::plan::{Axis, Part, PartId, Skeleton, Vertex};

#[derive(Debug)]
pub(crate) struct Hints {
    /// By driver; these are exact.
    pub inputs: Vec<f64>,
    /// By point.
    pub points: Vec<Option<[f64; 2]>>,
    /// By link.
    pub angles: Vec<Option<f64>>,
    /// By slide.
    travels: Vec<Option<f64>>,
}

impl Hints {
    /// The hints of an `assemble` statement.
    pub fn given(model: &Model, assembly: &Assembly) -> Self {
        let (mut points, mut angles) =
            (vec![None; model.points.len()], vec![None; model.links.len()]);
        assembly.points.iter().for_each(|&(point, at)| points[point] = Some(at));
        assembly.angles.iter().for_each(|&(link, angle)| angles[link] = Some(angle));
        Self {
            inputs: assembly.inputs.clone(),
            points,
            angles,
            travels: vec![None; model.slides.len()],
        }
    }

    /// Hints that state all of `pose`.
    pub fn exact(pose: &Assembled, inputs: Vec<f64>) -> Self {
        Self {
            inputs,
            points: pose.points.iter().copied().map(Some).collect(),
            angles: pose.angles.iter().copied().map(Some).collect(),
            travels: pose.travels.iter().copied().map(Some).collect(),
        }
    }

    /// A rough value of `axis`, from the hints alone.
    pub fn guess(&self, skeleton: &Skeleton<'_>, axis: Axis) -> Option<f64> {
        Estimate { hints: self, skeleton, placed: &|_| None, solved: &|_| None }.guess(axis)
    }
}

/// The hints, together with what earlier steps have found.
pub(super) struct Estimate<'a, 'g> {
    pub hints: &'a Hints,
    pub skeleton: &'a Skeleton<'g>,
    pub placed: &'a dyn Fn(Vertex) -> Option<[f64; 2]>,
    pub solved: &'a dyn Fn(Axis) -> Option<f64>,
}

impl<'g> Estimate<'_, 'g> {
    /// A rough value of `axis`. A travel along a guide of unknown direction is taken as positive.
    pub fn guess(&self, axis: Axis) -> Option<f64> {
        self.value(axis).or_else(|| self.span(self.track(axis)?).map(|[x, y]| x.hypot(y)))
    }

    /// A rough value of `axis`, if the hints settle it. An angle may lack whole turns.
    pub fn value(&self, axis: Axis) -> Option<f64> {
        if self.skeleton.is_angle[axis] { self.angle(axis) } else { self.travel(axis) }
    }

    fn angle(&self, axis: Axis) -> Option<f64> {
        if axis == Axis::GROUND {
            return Some(0.0);
        }
        let hinted = || self.hints.angles.get(axis.index()).copied().flatten();
        (self.solved)(axis).or_else(hinted).or_else(|| {
            let part = self.skeleton.parts.iter().find(|part| part.frame == axis)?;
            let mut known = (part.members.iter())
                .filter_map(|member| Some((member.1.nominal(), self.position(member.0)?)));
            let (first, last) = (known.next()?, known.next_back()?);
            let direction = |from: [f64; 2], to: [f64; 2]| (to[1] - from[1]).atan2(to[0] - from[0]);
            Some(wrap_angle(direction(first.1, last.1) - direction(first.0, last.0)))
        })
    }

    /// The span of a track along its direction. A wheel's radius lies across that.
    fn travel(&self, axis: Axis) -> Option<f64> {
        let skeleton = self.skeleton;
        let slide = SlideId::all(skeleton.slides.len()).find(|&it| skeleton.travel(it) == axis);
        slide.and_then(|slide| self.hints.travels[slide]).or_else(|| {
            let part = self.track(axis)?;
            let (track, [x, y]) = (part.track?, self.span(part)?);
            if track.is_ray {
                return Some(x.hypot(y));
            }
            let along = turned(track.direction.nominal(), self.angle(part.frame)?);
            Some(x * along[0] + y * along[1])
        })
    }

    fn track(&self, travel: Axis) -> Option<&Part<'g>> {
        self.skeleton.parts.iter().find(|part| part.track.is_some_and(|it| it.travel == travel))
    }

    /// The vector from the start of a track to its end.
    fn span(&self, track: &Part<'g>) -> Option<[f64; 2]> {
        let [from, to] = [0, 1].map(|end| self.located(track.members[end].0));
        let (from, to) = from.zip(to)?;
        Some([to[0] - from[0], to[1] - from[1]])
    }

    /// The position of a vertex, if need be from another point of a link that holds it.
    fn located(&self, vertex: Vertex) -> Option<[f64; 2]> {
        let parts = self.skeleton.meeting[vertex].iter().map(|&part| &self.skeleton.parts[part]);
        let on_link = |link: &Part<'g>| {
            let own = link.members.iter().find(|member| member.0 == vertex)?.1.nominal();
            let (other, at) = (link.members.iter())
                .find_map(|member| Some((member.1.nominal(), self.position(member.0)?)))?;
            let arm = turned([own[0] - other[0], own[1] - other[1]], self.angle(link.frame)?);
            Some([at[0] + arm[0], at[1] + arm[1]])
        };
        // The tracks of `x` and `y` meet level with the datum, at the x of their point.
        let at_corner = || {
            let &[across, up] = &self.skeleton.meeting[vertex][..] else { return None };
            let [across, up] = [across, up].map(|part| &self.skeleton.parts[part]);
            across.track.and(up.track)?;
            Some([self.position(up.members[1].0)?[0], self.position(across.members[0].0)?[1]])
        };
        self.position(vertex)
            .or_else(|| parts.filter(|part| part.track.is_none()).find_map(on_link))
            .or_else(at_corner)
    }

    fn position(&self, vertex: Vertex) -> Option<[f64; 2]> {
        let ground = &self.skeleton.parts[PartId::GROUND].members;
        let fixed = || Some(ground.iter().find(|member| member.0 == vertex)?.1.nominal());
        (self.placed)(vertex)
            .or_else(fixed)
            .or_else(|| self.hints.points[self.skeleton.point(vertex)?])
    }
}
