//! How the loops of an assembled pose are folded, in words.

use crate::kinematics::Assembled;
use crate::model::Wording;
use crate::plan::{Axis, DyadKind, PartId, Plan, Skeleton, Step, StepId, UnknownId, Vertex};

/// A phrase for each loop that can close in more than one way.
pub(crate) fn describe_folds(
    skeleton: &Skeleton<'_>,
    plan: &Plan<'_>,
    pose: &Assembled,
) -> Vec<String> {
    let fold = |step: StepId| {
        let (is_positive, label) = (pose.signs[step] > 0.0, plan.steps[step].label()?);
        let joint = label.joint;
        match &plan.steps[step] {
            Step::Dyad(dyad) => {
                let [first, second] = dyad.kind.with_two_roots()?;
                // Where the legs that turn with an unknown start and end.
                let ends = |turn: UnknownId| {
                    let legs = || dyad.contour.legs.iter().filter(|leg| leg.angle.holds(turn));
                    Some([legs().next()?.from, legs().next_back()?.to])
                };
                let name = |vertex: Vertex| skeleton.vertex_name(vertex);
                let [from, to] = ends(first)?;
                Some(match dyad.kind {
                    DyadKind::TwoTurns(..) => {
                        let [other_from, other_to] = ends(second)?;
                        let turn = if is_positive { "right" } else { "left" };
                        if to == other_from || other_to == from {
                            let (corners, side) = if to == other_from {
                                ([to, from, other_to], if is_positive { "left" } else { "right" })
                            } else {
                                ([from, other_from, to], turn)
                            };
                            let [apex, start, end] = corners.map(name);
                            format!("`{apex}` is to the {side} of `{start}` -> `{end}`")
                        } else {
                            let [a, b, c, d] = [from, to, other_from, other_to].map(name);
                            format!("`{c}` -> `{d}` points to the {turn} of `{a}` -> `{b}`")
                        }
                    }
                    _ => {
                        let slide = dyad.contour.legs.iter().find(|leg| leg.slides_by(second))?;
                        let part = &skeleton.parts[slide.part];
                        let is_forwards = slide.from == part.members[0].0;
                        let side = if is_positive == is_forwards { "ahead of" } else { "behind" };
                        let line = line_of(skeleton, slide.part);
                        format!("`{}` is {side} `{}` along {line}", name(to), name(from))
                    }
                })
            }
            Step::Group(_) => {
                let mut axes = plan.unknowns_of(step).map(|at| plan.unknowns[at].axis.index());
                let link = axes.find(|&axis| axis < pose.angles.len())?;
                let angle = Wording::new(skeleton.model, skeleton.size).angle(pose.angles[link]);
                let link = &skeleton.model.links[link].name;
                Some(format!("the group of `{joint}` has `{link}` at {angle}"))
            }
            _ => None,
        }
    };
    StepId::all(plan.steps.len()).filter_map(fold).collect()
}

/// The line of a track. Both tracks of an `x` or `y` bear that driver's name, which says nothing of
/// the one that is left free.
fn line_of(skeleton: &Skeleton<'_>, id: PartId) -> String {
    let part = &skeleton.parts[id];
    let is_axis = part.frame == Axis::GROUND && !skeleton.slides.contains(&id);
    match part.track.filter(|_| is_axis).map(|track| track.direction.nominal()) {
        Some([x, y]) => format!("the {}-axis", if x > y { "x" } else { "y" }),
        None => format!("`{}`", part.name),
    }
}
