//! The rustdoc of generated items.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::counts::Counts;
use crate::expr::Order;
use crate::kinematics::FaultKind;
use crate::model::{CoordinateId, Inverse, Name};
use crate::plan::list_of;
use crate::solution::Solution;

/// Doc attributes for `text`.
pub(super) fn attributes(text: &str) -> TokenStream {
    let lines = text.lines().map(|line| format!(" {line}"));
    quote! { #(#[doc = #lines])* }
}

/// The user's own docs for `name`, or else `fallback`.
pub(super) fn of(name: &Name, fallback: impl FnOnce() -> String) -> TokenStream {
    let lines = &name.docs;
    if lines.is_empty() {
        attributes(&fallback())
    } else {
        quote! { #(#[doc = #lines])* }
    }
}

pub(super) fn inverse(inverse: &Inverse, solution: &Solution<'_>) -> TokenStream {
    let drivers = names(solution, &solution.drivers);
    of(&inverse.name, || format!("The same mechanism and assembly, driven by {drivers}."))
}

/// Some coordinates, as a phrase.
pub(super) fn names(solution: &Solution<'_>, coordinates: &[CoordinateId]) -> String {
    let names = list_of(coordinates.iter().map(|&id| &solution.model.coordinates[id].name));
    if names.is_empty() { "none".to_owned() } else { names }
}

/// The docs of `position`, `velocity` or `acceleration`.
pub(super) fn function(solution: &Solution<'_>, order: Order) -> TokenStream {
    let rates = [
        "",
        " `qd` is its rate of change.",
        " `qd` and `qdd` are its first and second rates of change.",
    ][order as usize];
    let steps = solution.order.iter().zip(1..);
    let steps: String = steps.map(|(step, number)| format!("{number}. {step}\n")).collect();
    let singular = if order == Order::Position {
        "the pose is not definite"
    } else {
        "it is at a dead centre"
    };
    let causes = [
        (FaultKind::NoConvergence, " `NoConvergence` if an iteration does not settle."),
        (FaultKind::BeyondLimit, " `BeyondLimit` if an input or output is beyond its `limit`."),
        (FaultKind::OtherAssembly, " `OtherAssembly` if the inputs found would give another pose."),
        (FaultKind::TooFar, " `TooFar` if the way to `q` is too long to follow."),
        (FaultKind::NoValue, " `NoValue` if a formula has no value in this pose."),
    ];
    let can_happen = |cause: &&(FaultKind, &str)| {
        solution.checks.iter().any(|check| check.fault.kind == cause.0)
    };
    let others: String = causes.iter().filter(can_happen).map(|cause| cause.1).collect();
    attributes(&format!(
        "The {} of every point, link, slide, input and output.\n\n`q` is {}.{rates}\n\n# Solving order\n\n{steps}\n\
         # Operations\n\n{}, if every result is read{}.\n\n# Errors\n\n`Unreachable` if the mechanism cannot move to `q`. \
         `Singular` if {singular}. `NotFinite` for an argument that is NaN, infinite or too large.{others}",
        order.name(),
        names(solution, &solution.drivers),
        Counts::of_state(solution, order),
        if solution.is_followed { ", with one pass of the loop" } else { "" },
    ))
}
