//! Common mistakes that lie behind a failure to assemble. Each is confirmed before it is named.

use super::{Assembled, Failure, Hints, assemble, far_hints};
use crate::expr::numeric::wrap_angle;
use crate::model::{Assembly, LinkId, SlideId, Wording};
use crate::plan::{
    Label, Obstacle, Skeleton, closing_place, list_of, near_change_points, parallel_slides,
    shaky_links,
};
use crate::syntax::diagnostic::Diagnostic;

/// How far the inputs are moved to see whether a dead centre stays, in their natural units.
const NUDGES: [f64; 4] = [0.013, -0.017, 0.11, -0.07];
/// Each wheel that is tried costs an assembly.
const MOST_WHEELS: usize = 16;

/// The message for `failure`, if it has one of these causes.
pub(super) fn known_cause(
    skeleton: &Skeleton<'_>,
    assembly: &Assembly,
    failure: &Failure<'_>,
) -> Option<Diagnostic> {
    let hints = Hints::given(skeleton.model, assembly);
    match failure {
        Failure::Flat(label) => shaky(skeleton, assembly, label),
        Failure::Miss(label, _) | Failure::Rigid(label, _) => {
            (wheel_across(skeleton, assembly, &hints))
                .or_else(|| rounding(skeleton, &hints, label))
                .or_else(|| shaky(skeleton, assembly, label))
        }
        Failure::Unplanned(Obstacle::Underdriven(_)) => slipping(skeleton),
        _ => None,
    }
}

/// A link that can slip between two parallel slides.
fn slipping(skeleton: &Skeleton<'_>) -> Option<Diagnostic> {
    let (model, (slides, link)) = (skeleton.model, parallel_slides(skeleton)?);
    let ([first, second], name) = (slides.map(|id| &model.slides[id]), &model.links[link].name);
    let message = format!(
        "the slides `{}` and `{}` are parallel, so nothing holds `{name}` along them",
        first.name, second.name
    );
    let own = &model.points[model.links[link].places[0].point].name;
    let guided = if second.guide == link { second } else { first };
    let help = match guided.guide == link {
        true => format!("set the line of `{}` across the other, as with `at 90 deg`", guided.name),
        false => format!(
            "the x-axis of a block lies along its line, so make `{name}` the guide of one: \
             `slide {}: {} on {name} along {own} at 90 deg;`",
            second.name, model.links[second.guide].name
        ),
    };
    Some(Diagnostic::new(second.name.span, message, help))
}

/// The warnings of hints that are far from `pose`, or else their cause.
pub(crate) fn doubts(
    skeleton: &Skeleton<'_>,
    assembly: &Assembly,
    pose: &Assembled,
) -> Vec<Diagnostic> {
    let far = far_hints(skeleton, assembly, pose);
    let hints = far.first().map(|_| Hints::given(skeleton.model, assembly));
    hints
        .and_then(|hints| wheel_across(skeleton, assembly, &hints))
        .map_or(far, |cause| vec![cause])
}

/// Links that are at a dead centre whatever the inputs are.
fn shaky(skeleton: &Skeleton<'_>, assembly: &Assembly, label: &Label<'_>) -> Option<Diagnostic> {
    let model = skeleton.model;
    let is_flat = |nudge: f64| {
        let mut hints = Hints::given(model, assembly);
        for (at, (input, &id)) in hints.inputs.iter_mut().zip(&skeleton.drivers).enumerate() {
            *input += nudge * model.coordinates[id].reading.unit(&model.graph, skeleton.size)
                / (1.0 + 0.37 * at as f64);
        }
        match assemble(skeleton, &hints) {
            Err(Failure::Flat(other)) => Some(other.joint == label.joint),
            Err(Failure::Miss(..)) => None,
            _ => Some(false),
        }
    };
    let verdicts: Vec<_> = NUDGES.into_iter().filter_map(is_flat).collect();
    if verdicts.len() < 2 || verdicts.contains(&false) {
        return None;
    }
    let hints = Hints::given(model, assembly);
    let links = shaky_links(skeleton, &hints.inputs, |axis| hints.guess(skeleton, axis))
        .unwrap_or_default();
    let pins = |&&link: &&LinkId| {
        model.links[link].points().filter(|&it| model.points[it].is_pin()).count()
    };
    let link =
        links.iter().rev().max_by_key(pins).map_or(label.joint, |&link| &model.links[link].name);
    let members = if links.is_empty() {
        label.members.clone()
    } else {
        list_of(links.iter().map(|&it| &model.links[it].name))
    };
    let message = format!(
        "the mechanism is shaky in every pose: with the inputs held, {members} can still move a little"
    );
    let help = format!(
        "give `{link}` a guide, such as a `slide` of the whole link, or change the dimensions that line its joints up"
    );
    Some(Diagnostic::new(link.span, message, help))
}

/// A wheel with which the mechanism assembles if it rolls on the other side of its line.
fn wheel_across(skeleton: &Skeleton<'_>, assembly: &Assembly, hints: &Hints) -> Option<Diagnostic> {
    let model = skeleton.model;
    let wheels =
        SlideId::all(model.slides.len()).filter(|&id| model.slides[id].contact.radius.is_some());
    let fits = |&id: &SlideId| {
        let across = skeleton.with_wheel_across(id);
        match assemble(&across, hints) {
            Ok(found) => far_hints(&across, assembly, &found.pose).is_empty(),
            Err(failure) => matches!(failure, Failure::Open(_)),
        }
    };
    let slide = &model.slides[wheels.take(MOST_WHEELS).find(fits)?];
    let (wheel, start) = (&model.links[slide.contact.link?].name, &model.points[slide.start].name);
    let reversed = wrap_angle(model.graph.expr(slide.angle).nominal() + std::f64::consts::PI);
    let line = match slide.end {
        Some(end) => format!("{} -> {start}", model.points[end].name),
        None => format!("{start} at {}", Wording::new(model, skeleton.size).angle(reversed)),
    };
    let message = format!(
        "`{wheel}` is on the wrong side of the line of `{}`: a wheel rolls on the left of its line",
        slide.name
    );
    Some(Diagnostic::new(slide.name.span, message, format!("reverse the line: `along {line}`")))
}

/// A redundant joint that misses only because dimensions are rounded.
fn rounding(skeleton: &Skeleton<'_>, hints: &Hints, label: &Label<'_>) -> Option<Diagnostic> {
    let is_redundant = skeleton.model.gruebler_count().0 < skeleton.drivers.len() as isize;
    let one_place = || {
        Some(format!(
            "if it is meant to be exact:\n    {}",
            closing_place(skeleton, &hints.inputs, |axis| hints.guess(skeleton, axis))?
        ))
    };
    let help = is_redundant.then(|| {
        one_place().or_else(|| Some(near_change_points(skeleton).into_iter().next()?.help))
    })??;
    let message = format!(
        "the joint `{}` is redundant, and misses by a rounding error, which makes this a structure",
        label.joint
    );
    Some(Diagnostic::new(label.joint.span, message, help))
}
