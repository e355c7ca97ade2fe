//! What proofs and their failures say.

use super::Failure;
use super::search::Unproved;
use crate::kinematics::{Fault, FaultKind};
use crate::model::{Coordinate, Dimension, Range, Requirement, Wording};
use crate::solution::Solution;
use crate::syntax::diagnostic::{Diagnostic, Span, listed};

pub(super) struct Explainer<'s, 'm> {
    solution: &'s Solution<'m>,
    wording: Wording<'m>,
    /// The first `over`.
    span: Span,
}

impl<'s, 'm> Explainer<'s, 'm> {
    /// None if no input has a range.
    pub fn new(solution: &'s Solution<'m>) -> Option<Self> {
        let mut coordinates = solution.model.coordinates.iter();
        Some(Self {
            solution,
            wording: Wording::new(solution.model, solution.size),
            span: coordinates.find_map(|coordinate| coordinate.over)?.span,
        })
    }

    pub fn free_motion(&self) -> String {
        let ranges = (0..self.solution.drivers.len()).filter_map(|at| {
            let input = self.input(at);
            let range = self.range(input.over?, input.reading.dimension);
            Some(format!("`{}` over {range}", input.name))
        });
        let ranges = ranges.collect::<Vec<_>>().join(" and ");
        format!("It assembles and never locks with {ranges}.")
    }

    pub fn bounded(&self, requirement: &Requirement, dimension: Dimension) -> String {
        let bounds = self.range(requirement.within, dimension);
        format!("`{}` stays within {bounds}.", requirement.text)
    }

    /// The message for a check that depends on `inputs`, and begins to fail `at` a point.
    pub fn lock(
        &self,
        fault: &Fault,
        at: &[f64],
        inputs: &[usize],
        is_on_the_way: bool,
    ) -> Diagnostic {
        let (joint, place) = (&fault.joint, self.place(at));
        let (mut message, mut help) = match (fault.kind, &fault.group[..]) {
            (FaultKind::NotFinite, _) => {
                (format!("`{joint}` is too large to compute with from {place}"), "narrow the range")
            }
            (FaultKind::Singular, "") => (
                format!("the two points of `{joint}` meet at {place}"),
                "keep the range clear of that pose, or measure between other points",
            ),
            (_, "") => (
                format!("the mechanism locks at {place}: `{joint}` can go no further"),
                "keep the range clear of that pose, or change the dimensions",
            ),
            (_, group) => (
                format!("the mechanism locks at {place}: `{joint}` is at a dead centre of {group}"),
                "keep the range clear of that pose, or change the dimensions",
            ),
        };
        if is_on_the_way {
            message = format!("the range cannot be reached from the assembled pose, as {message}");
            help = "give `assemble` a value within each input's range";
        }
        Diagnostic::new(self.span_of(inputs), message, help)
    }

    /// The message for a check that depends on inputs with a range and on `open` ones.
    pub fn missing_ranges(&self, fault: &Fault, ranged: &[usize], open: &[usize]) -> Diagnostic {
        let names = listed(open.iter().map(|&at| &self.input(at).name));
        let message =
            format!("whether `{}` locks in this range depends on {names} too", fault.joint);
        Diagnostic::new(self.span_of(ranged), message, format!("add an `over` to {names}"))
    }

    pub fn violation(
        &self,
        requirement: &Requirement,
        (value, dimension): (f64, Dimension),
        at: &[f64],
    ) -> Diagnostic {
        let Range { low, high, span } = requirement.within;
        let (verb, side, bound) =
            if value < low { ("falls", "below", low) } else { ("rises", "above", high) };
        let [value, bound] = [value, bound].map(|value| self.wording.quantity(dimension, value));
        let (text, place) = (&requirement.text, self.place(at));
        let bound = if value == bound {
            format!("just {side} the bound")
        } else {
            format!("{side} {bound}")
        };
        let message = format!("`{text}` {verb} to {value} at {place}, which is {bound}");
        let help = "widen the bounds, narrow the inputs' ranges, or change the dimensions";
        Diagnostic::new(span, message, help)
    }

    pub fn undefined(
        &self,
        requirement: &Requirement,
        kind: Option<FaultKind>,
        at: &[f64],
    ) -> Diagnostic {
        let (text, place) = (&requirement.text, self.place(at));
        let (cause, help) = match kind {
            Some(FaultKind::Singular) => (
                ", where two points meet",
                "keep the inputs' ranges clear of that pose, or measure between other points",
            ),
            _ => (
                "",
                "keep the inputs' ranges clear of that pose, or write the formula so that it has one there",
            ),
        };
        let message = format!("`{text}` has no value at {place}{cause}");
        Diagnostic::new(requirement.span, message, help)
    }

    /// Neither a proof nor a counterexample was found, for a requirement or else for `over`.
    pub fn doubt(&self, requirement: Option<&Requirement>, unproved: &Unproved) -> Failure {
        let (span, claim, ease) = match requirement {
            Some(requirement) => (
                requirement.within.span,
                format!("`{}` stays within its bounds", requirement.text),
                "widen the bounds a little, or narrow the inputs' ranges",
            ),
            None => {
                (self.span, "the mechanism never locks".to_owned(), "narrow the inputs' ranges")
            }
        };
        let instead = "drop the claim and check the motion by sampling, with `kinemacro sweep`";
        let (reason, help) = match unproved {
            Unproved::Iterated => (
                "some of its links have no closed form and are solved by iteration".to_owned(),
                format!("no counterexample was found; {instead}"),
            ),
            Unproved::Followed => (
                "a link under a gear goes more than half a turn from its assembled angle, and only following the motion counts its turns".to_owned(),
                format!("narrow the ranges, or assemble in their middle; or {instead}"),
            ),
            Unproved::TooLong(at) => (
                format!("the work limit was reached near {}", self.place(at)),
                format!("{ease}; or {instead}"),
            ),
            Unproved::TooClose(at) | Unproved::Broken(at) => (
                format!("rounding hides the answer near {}", self.place(at)),
                format!("{ease}; at a change point, make the dimensions `const`, not `param`"),
            ),
        };
        Failure::Doubted(Diagnostic::new(
            span,
            format!("cannot prove that {claim}: {reason}"),
            help,
        ))
    }

    fn input(&self, at: usize) -> &'m Coordinate {
        &self.solution.model.coordinates[self.solution.drivers[at]]
    }

    /// The range of the last of `inputs`, which is nearest to the joint in a chain.
    fn span_of(&self, inputs: &[usize]) -> Span {
        let over = inputs.iter().rev().find_map(|&at| self.input(at).over);
        over.map_or(self.span, |over| over.span)
    }

    fn place(&self, point: &[f64]) -> String {
        let values = point.iter().enumerate().map(|(at, &value)| {
            let value = self.wording.coordinate(self.solution.drivers[at], value);
            format!("{} = {value}", self.input(at).name)
        });
        values.collect::<Vec<_>>().join(", ")
    }

    fn range(&self, range: Range, dimension: Dimension) -> String {
        let ends = [range.low, range.high].map(|end| self.wording.quantity(dimension, end));
        ends.join("..")
    }
}
