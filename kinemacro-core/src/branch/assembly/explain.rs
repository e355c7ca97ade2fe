//! Says why a mechanism does not assemble. A wrong number of inputs comes before its symptoms.

use super::causes::known_cause;
use super::{Failure, Hints};
use crate::model::{Assembly, CoordinateId, Inverse, Name, Wording};
use crate::plan::{Label, MAX_ITERATED, Obstacle, Skeleton, list_of, mobility, plan};
use crate::syntax::diagnostic::Diagnostic;

/// The message for a failure, or for a mechanism without inputs if there is no `failure`.
pub(crate) fn explain(
    skeleton: &Skeleton<'_>,
    assembly: &Assembly,
    failure: Option<Failure<'_>>,
) -> Diagnostic {
    let hints = Hints::given(skeleton.model, assembly);
    if let Some(cause) = failure.as_ref().and_then(|it| known_cause(skeleton, assembly, it)) {
        return cause;
    }
    let failure = match failure {
        Some(open @ Failure::Open(_)) => return symptom(skeleton, assembly, open),
        Some(failure) => Some(failure),
        None => plan(skeleton, &[]).err().map(Failure::Unplanned),
    };
    let freedom = mobility(skeleton, |axis| hints.guess(skeleton, axis));
    let freedom = freedom.found.unwrap_or(freedom.counted.max(0) as usize);
    match failure {
        failure if freedom == 0 => structure(skeleton, failure),
        Some(failure @ Failure::Unplanned(Obstacle::AngleConflict(..))) => {
            symptom(skeleton, assembly, failure)
        }
        Some(failure) if freedom == skeleton.drivers.len() => symptom(skeleton, assembly, failure),
        failure => miscount(skeleton, freedom, failure),
    }
}

/// The message for an inverse that cannot drive a mechanism that does assemble.
pub(crate) fn explain_inverse(
    skeleton: &Skeleton<'_>,
    inverse: &Inverse,
    failure: Failure<'_>,
) -> Diagnostic {
    let name = &inverse.name;
    let independent = "choose coordinates that are independent and together fix every link";
    let (cause, help) = match failure {
        Failure::Unplanned(Obstacle::DependentInput(input)) => {
            (format!("its other coordinates already fix `{input}`"), independent)
        }
        Failure::Unplanned(Obstacle::Underdriven(free)) => {
            (format!("it leaves {} free to move", list_of(free.iter().copied())), independent)
        }
        Failure::Unplanned(Obstacle::TooLarge(label)) => {
            (too_large(&label), "choose other coordinates")
        }
        Failure::Flat(Label { joint, .. }) | Failure::Miss(Label { joint, .. }, _) => {
            let (pose, help) = if inverse.near.is_empty() {
                (
                    "the assembled pose",
                    "end it with `near { … }` and values of the inputs that show the mode, or choose other coordinates",
                )
            } else {
                (
                    "the pose of `near`",
                    "give `near` values of the inputs that are clear of it, or choose other coordinates",
                )
            };
            let cause = format!("{pose} is a dead centre for it at `{joint}`");
            (cause + ", so its working mode is open", help)
        }
        _ => ("its coordinates are not independent".to_owned(), independent),
    };
    let drivers = list_of((0..skeleton.drivers.len()).map(|at| skeleton.driver_name(at)));
    let message = format!("the inverse `{name}` cannot drive the mechanism by {drivers}: {cause}");
    Diagnostic::new(name.span, message, help)
}

fn miscount(skeleton: &Skeleton<'_>, freedom: usize, failure: Option<Failure<'_>>) -> Diagnostic {
    let (model, count) = (skeleton.model, skeleton.drivers.len());
    let inputs = |count: usize| format!("{count} input{}", if count == 1 { "" } else { "s" });
    let facts = format!("the mechanism has mobility {freedom} and {}", inputs(count));
    if count > freedom {
        let extra = match failure {
            Some(Failure::Unplanned(Obstacle::DependentInput(input))) => input,
            _ => skeleton.driver_name(count - 1),
        };
        let kept = inputs(freedom);
        let help =
            format!("keep {kept}; to read `{extra}` instead of driving it, make it an `output`");
        return Diagnostic::new(extra.span, format!("too many inputs: {facts}"), help);
    }
    let free = match failure {
        Some(Failure::Unplanned(Obstacle::Underdriven(free))) => free,
        _ => Vec::new(),
    };
    let link = free.iter().copied().find(|&name| model.links.iter().any(|link| &link.name == name));
    let example = link.unwrap_or(&model.links[model.links.len().min(2) - 1].name);
    let loose = if free.is_empty() {
        String::new()
    } else {
        format!(", which leaves {} free to move", list_of(free.iter().copied()))
    };
    let more = inputs(freedom - count);
    let help =
        format!("add {more}, such as `input phi = angle({example});`, or a joint that is missing");
    let span = free.first().map_or(model.assembly.span, |name| name.span);
    Diagnostic::new(span, format!("too few inputs: {facts}{loose}"), help)
}

fn structure(skeleton: &Skeleton<'_>, failure: Option<Failure<'_>>) -> Diagnostic {
    let words = Wording::new(skeleton.model, skeleton.size);
    let (joint, conflict) = match failure {
        Some(Failure::Miss(label, miss)) if miss > 0.0 => {
            (Some(label.joint), format!("misses by {}", words.length(miss)))
        }
        Some(Failure::Unplanned(Obstacle::AngleConflict(joint, miss))) => {
            (Some(joint), format!("misses by {}", words.angle(miss)))
        }
        Some(Failure::Rigid(label, input)) => {
            (Some(label.joint), format!("comes apart as soon as `{input}` moves"))
        }
        Some(Failure::Flat(label) | Failure::Miss(label, _)) => {
            (Some(label.joint), "locks it".to_owned())
        }
        _ => (last_joint(skeleton), "locks it".to_owned()),
    };
    let message = "this is a structure, not a mechanism: it has mobility 0";
    let mut help = "remove a joint or a link; if the joint is meant to be redundant, make the \
                    dimensions agree exactly"
        .to_owned();
    if skeleton.model.has_ratios() {
        help += ", and the wheels' angles too: a gear's is set by its `phase`, and a rolling \
                 wheel's is zero at the first point of its line";
    }
    let Some(joint) = joint else {
        let help = "add a link that can move, and an input that drives it";
        return Diagnostic::new(skeleton.model.assembly.span, message, help);
    };
    Diagnostic::new(joint.span, format!("{message}, and the joint `{joint}` {conflict}"), help)
}

fn symptom(skeleton: &Skeleton<'_>, assembly: &Assembly, failure: Failure<'_>) -> Diagnostic {
    let (model, words) = (skeleton.model, Wording::new(skeleton.model, skeleton.size));
    let value = |(&driver, &value): (&CoordinateId, &f64)| {
        format!("{} = {}", model.coordinates[driver].name, words.coordinate(driver, value))
    };
    let at =
        skeleton.drivers.iter().zip(&assembly.inputs).map(value).collect::<Vec<_>>().join(", ");
    let cannot = format!("the mechanism cannot assemble at {at}");
    let (span, message, help) = match failure {
        Failure::Open(choices) => {
            let help =
                format!("add one of these lines to `assemble`:\n    {},", choices.join(",\n    "));
            return Diagnostic::new(assembly.span, "the hints leave the assembly open", help);
        }
        Failure::Miss(Label { joint, members }, miss) if miss > 0.0 && miss.is_finite() => (
            joint.span,
            format!("{cannot}: {members} miss the joint `{joint}` by {}", words.length(miss)),
            "check their dimensions, or assemble at a value that the mechanism can reach",
        ),
        Failure::Miss(Label { joint, members }, _)
        | Failure::Rigid(Label { joint, members }, _) => (
            joint.span,
            format!(
                "{cannot}: {members} give the joint `{joint}` no definite place from which it can move"
            ),
            "check their dimensions and that the inputs are independent, or assemble at another value",
        ),
        Failure::Backwards(input) => (
            assembly.span,
            format!("{cannot}: the distance that `{input}` sets is not positive"),
            "give it a value that puts its two points apart",
        ),
        Failure::Flat(Label { joint, members }) => (
            assembly.span,
            format!(
                "at {at}, {members} are at a dead centre at `{joint}`, where the assemblies cannot be told apart"
            ),
            "assemble at a value a little away from this one",
        ),
        Failure::Unplanned(Obstacle::AngleConflict(joint, miss)) => (
            joint.span,
            format!(
                "`{joint}` conflicts with the other joints: the angle that it asks for is {} from theirs",
                words.angle(miss)
            ),
            "make the directions or phases agree, or remove this joint",
        ),
        Failure::Unplanned(Obstacle::DependentInput(input)) => (
            input.span,
            format!(
                "the input `{input}` drives nothing: the joints and the other inputs already fix what it measures"
            ),
            "let it measure something that is free to move",
        ),
        Failure::Unplanned(Obstacle::Underdriven(free)) => (
            free.first().map_or(assembly.span, |name| name.span),
            format!("the inputs leave {} free to move", list_of(free.iter().copied())),
            match skeleton.drivers.len() {
                1 => "let the input measure one of these, or add the joint that should move them",
                _ => {
                    "change an input so that it measures one of these; as it is, two inputs drive the same freedom or one drives none"
                }
            },
        ),
        Failure::Unplanned(Obstacle::TooLarge(label)) => (
            label.joint.span,
            too_large(&label),
            "drive the mechanism by other inputs, so that it falls into smaller groups",
        ),
    };
    Diagnostic::new(span, message, help)
}

fn too_large(label: &Label<'_>) -> String {
    let joint = label.joint;
    format!(
        "the links around `{joint}` must be solved all at once, with more than {MAX_ITERATED} unknowns"
    )
}

/// The joint that is declared last.
fn last_joint<'g>(skeleton: &Skeleton<'g>) -> Option<&'g Name> {
    let model = skeleton.model;
    let pins = model.points.iter().filter(|point| point.is_pin()).map(|point| &point.name);
    let slides = model.slides.iter().map(|slide| &slide.name);
    let others = slides.chain(model.gears.iter().map(|gear| &gear.name));
    pins.chain(others).max_by_key(|name| name.span.start)
}
