//! Warnings of hints that the assembled pose does not fit.
//!
//! The nearest assembly is taken however far it is, so a pose just out of reach gives another one.

use std::f64::consts::FRAC_PI_4;

use super::Assembled;
use crate::expr::numeric::{distance, wrap_angle};
use crate::model::{Assembly, LinkId, Model, Name, PointId, Wording};
use crate::plan::Skeleton;
use crate::syntax::diagnostic::Diagnostic;

/// A link is far from its hint beyond this angle.
const FAR_ANGLE: f64 = FRAC_PI_4;
/// A point is far from its hint beyond this part of its [`reach`].
const FAR_POINT: f64 = 0.5;
/// And from a sketch that has given all links their shapes, beyond this part.
const FAR_FROM_SKETCH: f64 = 0.005;

/// A warning for each hint of `assembly` that is far from `pose`.
pub(crate) fn far_hints(
    skeleton: &Skeleton<'_>,
    assembly: &Assembly,
    pose: &Assembled,
) -> Vec<Diagnostic> {
    let (model, size) = (skeleton.model, skeleton.size);
    let words = Wording::new(model, size);
    let warning = |span, name: &Name, miss: String, found: String| {
        let message = format!("`{name}` is {miss} from its hint, even in the nearest assembly");
        let help = format!(
            "if that pose is the one you mean, write `{name}: {found}`\n\
             if not, check the dimensions, and that the inputs are not just beyond a limit"
        );
        Diagnostic::new(span, message, help)
    };
    let mut warnings = Vec::new();
    for (&(point, hint), &span) in assembly.points.iter().zip(&assembly.point_spans) {
        let (name, at) = (&model.points[point].name, pose.points[point]);
        let miss = distance(at, hint);
        if assembly.is_exact && miss > FAR_FROM_SKETCH * reach(model, pose, point, size) {
            let message = format!(
                "the joints put `{name}` {} from its place in the sketch",
                words.length(miss)
            );
            let help = format!(
                "they put it at `{}`; check that each slide, wheel and gear suits the sketched pose",
                words.position(at)
            );
            warnings.push(Diagnostic::new(span, message, help));
        } else if miss > FAR_POINT * reach(model, pose, point, size) {
            warnings.push(warning(span, name, words.length(miss), words.position(at)));
        }
    }
    for (&(link, hint), &span) in assembly.angles.iter().zip(&assembly.angle_spans) {
        let (name, miss) = (&model.links[link].name, wrap_angle(pose.angles[link] - hint));
        if miss.abs() > FAR_ANGLE {
            warnings.push(warning(span, name, words.angle(miss.abs()), words.angle(hint + miss)));
        }
    }
    warnings.sort_by_key(|warning| warning.span.start);
    warnings
}

/// The distance from `point` to the furthest point of a moving link that holds it, so that a small
/// loop of a large machine is judged by its own size. Where there is none, the mechanism's `size`.
fn reach(model: &Model, pose: &Assembled, point: PointId, size: f64) -> f64 {
    let links = model.points[point].links.iter().filter(|&&link| link != LinkId::GROUND);
    let others = links.flat_map(|&link| &model.links[link].places).map(|it| pose.points[it.point]);
    let furthest = others.map(|at| distance(at, pose.points[point])).fold(0.0, f64::max);
    if furthest > 0.0 { furthest } else { size }
}
