//! What is roughly known of the assembled pose.

use super::Assembled;
use crate::model::{Assembly, Model, SlideId};
use crate::numeric::wrap_angle;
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
    /// An `assemble` statement.
    pub fn given(model: &Model, assembly: &Assembly) -> Self {
        let mut hints = Self {
            inputs: assembly.inputs.clone(),
            points: vec![None; model.points.len()],
            angles: vec![None; model.links.len()],
            travels: vec![None; model.slides.len()],
        };
        assembly.points.iter().for_each(|&(point, at)| hints.points[point] = Some(at));
        assembly.angles.iter().for_each(|&(link, angle)| hints.angles[link] = Some(angle));
        hints
    }

    /// All of `pose`.
    pub fn exact(pose: &Assembled, inputs: Vec<f64>) -> Self {
        Self {
            inputs,
            points: pose.points.iter().copied().map(Some).collect(),
            angles: pose.angles.iter().copied().map(Some).collect(),
            travels: pose.travels.iter().copied().map(Some).collect(),
        }
    }

    /// A rough value of `axis`. `placed` gives the vertices whose positions are already known.
    pub fn guess(
        &self,
        skeleton: &Skeleton<'_>,
        axis: Axis,
        placed: &dyn Fn(Vertex) -> Option<[f64; 2]>,
    ) -> Option<f64> {
        if axis == Axis::GROUND {
            return Some(0.0);
        }
        let position = |vertex: Vertex| {
            let mut ground =
                skeleton.parts[PartId::GROUND].members.iter().filter(|member| member.0 == vertex);
            let hinted = || self.points[skeleton.point(vertex)?];
            placed(vertex).or_else(hinted).or_else(|| Some(ground.next()?.1.nominal()))
        };
        // A vector between two members: in the part's frame, and in the world.
        let chord = |part: &Part<'_>| {
            let mut known = part
                .members
                .iter()
                .filter_map(|member| Some((member.1.nominal(), position(member.0)?)));
            let (first, last) = (known.next()?, known.next_back()?);
            Some(
                [(first.0, last.0), (first.1, last.1)]
                    .map(|(from, to)| [to[0] - from[0], to[1] - from[1]]),
            )
        };
        if !skeleton.is_angle[axis] {
            let slide =
                SlideId::all(skeleton.slides.len()).find(|&slide| skeleton.travel(slide) == axis);
            let track = || {
                skeleton
                    .parts
                    .iter()
                    .find(|part| part.track.is_some_and(|track| track.travel == axis))
            };
            return slide
                .and_then(|slide| self.travels[slide])
                .or_else(|| chord(track()?).map(|[_, [x, y]]| x.hypot(y)));
        }
        self.angles.get(axis.index()).copied().flatten().or_else(|| {
            let [local, world] = chord(skeleton.parts.iter().find(|part| part.frame == axis)?)?;
            Some(wrap_angle(world[1].atan2(world[0]) - local[1].atan2(local[0])))
        })
    }
}
