//! An inverse: the same mechanism in the same modes, with other drivers.

use crate::assembly::{Assembled, Failure, Modes, explain_inverse};
use crate::compile::in_mode;
use crate::course::{Drive, Forward, Home};
use crate::diagnostic::Diagnostic;
use crate::eval::Evaluator;
use crate::graph::Order;
use crate::model::{Assembly, CoordinateId, Inverse};
use crate::plan::Parallelogram;
use crate::solution::Solution;

/// The pose of `near` is that of the unnamed assembly, and of any other in which the inverse is singular.
pub(crate) fn solve_inverse<'m>(
    inverse: &Inverse,
    (forward, solution): (&Forward<'_, 'm>, &Solution<'m>),
    assemblies: &[&Assembly],
    parallelograms: &[Parallelogram],
) -> Result<Solution<'m>, Diagnostic> {
    let model = solution.model;
    let (skeleton, mut homes) =
        (forward.drive.skeleton.driven_by(&inverse.drivers), forward.drive.homes.to_vec());
    let values = |home: &Home| {
        let value = |&driver: &CoordinateId| {
            let reading = model.coordinates[driver].reading;
            model.graph.expr(reading.scale).nominal() * home.measures[driver]
                + model.graph.expr(reading.offset).nominal()
        };
        inverse.drivers.iter().map(value).collect::<Vec<_>>()
    };
    let reassemble = |homes: &[Home]| {
        let poses: Vec<_> = homes.iter().map(|home| (&home.pose, values(home))).collect();
        Modes::reassemble(&skeleton, &poses, parallelograms.to_vec())
    };
    for (mode, assembly) in assemblies.iter().enumerate().filter(|_| !inverse.near.is_empty()) {
        let is_singular = || {
            matches!(
                reassemble(&homes[mode..=mode]),
                Err((_, Failure::Flat(_) | Failure::Miss(..)))
            )
        };
        if std::ptr::eq(*assembly, &model.assembly) || is_singular() {
            homes[mode] = home_near(inverse, (forward, solution), mode)
                .map_err(|error| in_mode(model, assembly, error))?;
        }
    }
    let Modes { plan, poses, parallelograms } = reassemble(&homes).map_err(|(mode, failure)| {
        in_mode(model, assemblies[mode], explain_inverse(&skeleton, inverse, failure))
    })?;
    homes.iter_mut().zip(poses).for_each(|(home, pose)| home.pose = pose);
    let drive = Drive {
        skeleton: &skeleton,
        plan: &plan,
        homes: &homes,
        forward: Some(forward),
        needs_round_trip: !inverse.as_drivers,
        counts_links: forward.drive.counts_links,
    };
    Ok(Solution::new(&drive, &parallelograms, model.inputs()))
}

/// The pose that the mechanism has at the inputs of `near`.
fn home_near<'m>(
    inverse: &Inverse,
    (forward, solution): (&Forward<'_, 'm>, &Solution<'m>),
    mode: usize,
) -> Result<Home, Diagnostic> {
    let (model, mut pose): (_, Assembled) =
        (solution.model, forward.drive.homes[mode].pose.clone());
    inverse.near.iter().for_each(|&(at, value)| pose.inputs[at] = value);
    let angles =
        forward.drive.plan.forms[..model.links.len()].iter().map(|form| forward.pose.value(form));
    let mut evaluator = Evaluator::with_extras(solution, &angles.collect::<Vec<_>>());
    evaluator.set_mode(mode);
    let motion = evaluator.solve(Order::Acceleration, &pose.inputs, &[], &[]).map_err(|fault| {
        Diagnostic::new(
            inverse.name.span,
            format!("the mechanism cannot take the inputs of `near`, because of `{}`", fault.joint),
            "give values that it can move to, within its limits and clear of its dead centres",
        )
    })?;
    pose.points = motion.points.iter().map(|point| point[0]).collect();
    pose.travels = motion.slides.iter().map(|slide| slide.travel[0]).collect();
    pose.angles = evaluator.extras();
    let measures = model
        .coordinates
        .iter()
        .zip(&motion.coordinates)
        .map(|(it, value)| it.reading.measure_at(&model.graph, value[0]));
    Ok(Home { pose, measures: measures.collect() })
}
