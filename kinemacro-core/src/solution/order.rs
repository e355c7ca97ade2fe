//! The solving order, in words.

use crate::branch::{Branch, Drive, MAX_PASSES};
use crate::kinematics::{Crossing, Newton};
use crate::plan::{DyadKind, Parallelogram, Step, StepId};
use crate::syntax::diagnostic::listed;

/// A sentence for each step.
pub(super) fn describe(
    drive: &Drive<'_, '_>,
    parallelograms: &[Parallelogram],
    branch: &Branch<'_>,
    is_followed: bool,
) -> Vec<String> {
    let (skeleton, plan) = (drive.skeleton, drive.plan);
    let parallel = parallelograms
        .iter()
        .map(|open| format!("{} form a parallelogram.", open.members(skeleton.model)));
    let steps = StepId::all(plan.steps.len()).filter_map(|id| {
        let (label, method) = match &plan.steps[id] {
            Step::Place(_) | Step::Close(..) => return None,
            Step::Dyad(dyad) => {
                let kind = match dyad.kind {
                    DyadKind::TwoTurns(..) => "RRR",
                    DyadKind::TurnAndSlide(..) => "RRP",
                    DyadKind::TurningSlide(..) => "RPR",
                    DyadKind::TwoSlides(..) => "two slides",
                    DyadKind::Single(_) => "a redundant loop",
                };
                (&dyad.label, format!("in closed form ({kind})"))
            }
            Step::Group(group) => {
                let work = match branch.choice.newton {
                    Newton::Fine(count) if !is_followed => {
                        format!("{count} from a start fitted at compile time")
                    }
                    Newton::Fine(count) if skeleton.drivers.len() == 1 => format!(
                        "{count} from a start fitted at compile time, or at most {MAX_PASSES} \
                         along the way from a known pose"
                    ),
                    _ => format!("at most {MAX_PASSES} along the way from a known pose"),
                };
                let count = group.iterated.len();
                (&group.label, format!("by iteration on {count} unknowns (Newton steps: {work})"))
            }
        };
        let passing = match branch.choice.crossings[id] {
            Crossing::None => "",
            _ => ", passing through change points",
        };
        Some(format!("`{}`: {}, {method}{passing}.", label.joint, label.members))
    });
    let drivers = listed((0..skeleton.drivers.len()).map(|at| skeleton.driver_name(at)));
    let first = format!("What follows directly from {drivers}.");
    [first].into_iter().chain(parallel).chain(steps).collect()
}
