//! An inverse: the same mechanism in the same modes, with other drivers.

use crate::branch::assembly::{Failure, Modes, explain_inverse};
use crate::branch::{AssemblyMode, Drive, Forward};
use crate::expr::{Order, ids};
use crate::model::{Assembly, CoordinateId, Inverse, Model};
use crate::plan::Parallelogram;
use crate::solution::{Evaluator, Solution};
use crate::syntax::diagnostic::Diagnostic;

/// The pose of `near` is that of the unnamed assembly, and of any other in which the inverse is singular.
pub(crate) fn solve_inverse<'m>(
    inverse: &Inverse,
    (forward, solution): (&Forward<'_, 'm>, &Solution<'m>),
    assemblies: &[&Assembly],
    parallelograms: &[Parallelogram],
) -> Result<Solution<'m>, Diagnostic> {
    let model = solution.model;
    let (skeleton, mut modes) =
        (forward.drive.skeleton.driven_by(&inverse.drivers), forward.drive.modes.to_vec());
    let values = |home: &AssemblyMode| {
        let value = |&driver: &CoordinateId| {
            model.coordinates[driver].reading.value_at(&model.graph, home.measures[driver])
        };
        inverse.drivers.iter().map(value).collect::<Vec<_>>()
    };
    let reassemble = |modes: &[AssemblyMode]| {
        let poses: Vec<_> = modes.iter().map(|home| (&home.pose, values(home))).collect();
        Modes::reassemble(&skeleton, &poses, parallelograms.to_vec())
    };
    for (mode, assembly) in assemblies.iter().enumerate().filter(|_| !inverse.near.is_empty()) {
        let is_singular = || {
            let outcome = reassemble(&modes[mode..=mode]);
            matches!(outcome, Err((_, Failure::Flat(_) | Failure::Miss(..))))
        };
        if std::ptr::eq(*assembly, &model.assembly) || is_singular() {
            modes[mode] = mode_near(inverse, (forward, solution), mode)
                .map_err(|error| in_mode(model, assembly, error))?;
        }
    }
    let Modes { plan, poses, parallelograms } = reassemble(&modes).map_err(|(mode, failure)| {
        in_mode(model, assemblies[mode], explain_inverse(&skeleton, inverse, failure))
    })?;
    modes.iter_mut().zip(poses).for_each(|(home, pose)| home.pose = pose);
    let drive = Drive {
        skeleton: &skeleton,
        plan: &plan,
        modes: &modes,
        forward: Some(forward),
        needs_round_trip: !inverse.as_drivers,
        counts_links: forward.drive.counts_links,
    };
    Ok(Solution::new(&drive, &parallelograms, model.inputs(), |_, _| ()).0)
}

/// `error`, which says the mode that it is about if there are several.
pub(crate) fn in_mode(model: &Model, assembly: &Assembly, mut error: Diagnostic) -> Diagnostic {
    if !model.modes.is_empty() {
        error.message = format!("in the mode `{}`, {}", assembly.name, error.message);
    }
    error
}

/// The pose that the mechanism has at the inputs of `near`.
fn mode_near<'m>(
    inverse: &Inverse,
    (forward, solution): (&Forward<'_, 'm>, &Solution<'m>),
    mode: usize,
) -> Result<AssemblyMode, Diagnostic> {
    let (model, mut pose) = (solution.model, forward.drive.modes[mode].pose.clone());
    inverse.near.iter().for_each(|&(at, value)| pose.inputs[at] = value);
    let angles =
        forward.drive.plan.forms[..model.links.len()].iter().map(|form| forward.pose.value(form));
    let angles: Vec<_> = angles.map(|angle| angle.id()).collect();
    let extras = [angles.clone(), ids(forward.values)].concat();
    let mut evaluator =
        solution.with_instance(mode, |it| Evaluator::new(it, [&extras, &[], &[]]).with_gaps());
    let motion = evaluator.solve(Order::Acceleration, &pose.inputs, &[], &[]).map_err(|fault| {
        Diagnostic::new(
            inverse.name.span,
            format!("the mechanism cannot take the inputs of `near`, because of `{}`", fault.joint),
            "give values that it can move to, within its limits and clear of its dead centres",
        )
    })?;
    pose.points = motion.points.iter().map(|point| point[0]).collect();
    pose.travels = motion.slides.iter().map(|slide| slide.travel[0]).collect();
    pose.angles = angles.iter().map(|&angle| evaluator.get(angle)).collect();
    let values = model.all_coordinates().zip(forward.values);
    let measures = values.map(|(id, value)| {
        model.coordinate(id).reading.measure_at(&model.graph, evaluator.get(value.id()))
    });
    Ok(AssemblyMode { pose, measures: measures.collect() })
}
