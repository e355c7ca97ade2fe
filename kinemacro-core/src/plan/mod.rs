//! An order in which a mechanism can be solved, found from its constraint graph.
//!
//! A loop of the graph gives two equations. While some loop has at most two unknowns, it is solved
//! in closed form. When none has, the smallest set of loops that fixes its unknowns is iterated.
//! Both are Assur groups. Here the first kind is called a dyad, and the second a group.

mod contour;
mod dyad;
mod dyad_pins;
mod elimination;
mod form;
mod group;
mod loops;
mod misfit;
mod mobility;
mod near_change_points;
mod parallelogram;
mod planner;
mod search;
mod skeleton;

pub(crate) use contour::{Contour, Leg, Trial};
pub(crate) use dyad_pins::dyad_pins;
pub use dyad_pins::{DyadPartner, DyadPin};
pub(crate) use form::{Form, Symbol, whole};
pub(crate) use misfit::closing_place;
pub(crate) use mobility::{mobility, parallel_slides, shaky_links};
pub(crate) use near_change_points::near_change_points;
pub(crate) use parallelogram::{Parallelogram, parallelograms};
pub(crate) use planner::plan;
pub(crate) use skeleton::{Axis, Part, PartId, Relation, Skeleton, Vertex};

use crate::expr::{Expr, typed_index};
use crate::model::{LinkId, Measure, Name};

typed_index! {
    /// An angle or a travel that a step finds.
    pub(crate) UnknownId,
    /// A [`Step`] of a [`Plan`].
    pub(crate) StepId
}

/// The most unknowns that are iterated at once. The work grows as 2ⁿ.
pub const MAX_ITERATED: usize = 8;

#[derive(Debug)]
pub(crate) struct Plan<'g> {
    pub steps: Vec<Step<'g>>,
    pub unknowns: Vec<Unknown>,
    /// By axis.
    pub forms: Vec<Form<'g>>,
    /// Angles by which redundant joints miss. They are zero at the default parameters.
    pub misfits: Vec<(&'g Name, Expr<'g>)>,
}

impl<'g> Plan<'g> {
    /// The step after which `form` is known, if it needs any.
    pub fn step_of(&self, form: &Form<'g>) -> Option<StepId> {
        form.unknowns().map(|(unknown, _)| self.unknowns[unknown].step).max()
    }

    /// The angle of `link` from `base`.
    pub fn angle_between(&self, link: LinkId, base: LinkId) -> Form<'g> {
        self.forms[Axis::of(link)].minus(&self.forms[Axis::of(base)])
    }

    /// The form of an angle, a travel, or a sum of those.
    pub fn form_of(&self, skeleton: &Skeleton<'g>, measure: Measure) -> Option<Form<'g>> {
        let graph = &skeleton.model.graph;
        match measure {
            Measure::Angle(link, base) => Some(self.angle_between(link, base)),
            Measure::Travel(slide) => Some(self.forms[skeleton.travel(slide)].clone()),
            Measure::Sum { id, .. } => skeleton.model.sums[id].iter().try_fold(
                Form::constant(graph.constant(0.0)),
                |sum, term| {
                    Some(sum.plus(graph.expr(term.factor), &self.form_of(skeleton, term.measure)?))
                },
            ),
            _ => None,
        }
    }

    /// The unknowns that `step` finds.
    pub fn unknowns_of(&self, step: StepId) -> impl Iterator<Item = UnknownId> + Clone + use<> {
        let first = self.unknowns.partition_point(|unknown| unknown.step < step);
        (first..self.unknowns.partition_point(|unknown| unknown.step <= step)).map(UnknownId::new)
    }

    /// The unknowns that are found by iteration.
    pub fn iterated(&self) -> Vec<UnknownId> {
        self.steps.iter().filter_map(Step::as_group).flat_map(|it| it.iterated.clone()).collect()
    }

    /// Whether any unknown is.
    pub fn iterates(&self) -> bool {
        self.steps.iter().any(Step::is_group)
    }

    /// Every angle and travel.
    pub fn axes(&self) -> impl Iterator<Item = Axis> + use<> {
        Axis::all(self.forms.len())
    }
}

/// The value of `axis`; for an angle, measured from the frame `base`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unknown {
    pub axis: Axis,
    pub base: Axis,
    pub step: StepId,
    pub is_angle: bool,
}

#[derive(Debug)]
pub(crate) enum Step<'g> {
    /// The leg's end follows from its start.
    Place(Leg<'g>),
    /// A redundant leg, which must reach a vertex that is already placed.
    Close(Leg<'g>, Label<'g>),
    Dyad(Dyad<'g>),
    Group(Group<'g>),
}

impl<'g> Step<'g> {
    pub fn as_group(&self) -> Option<&Group<'g>> {
        if let Step::Group(group) = self { Some(group) } else { None }
    }

    pub fn is_group(&self) -> bool {
        self.as_group().is_some()
    }

    /// Whether it has more equations than unknowns.
    pub fn is_redundant(&self) -> bool {
        match self {
            Step::Place(_) => false,
            Step::Close(..) => true,
            Step::Dyad(dyad) => matches!(dyad.kind, DyadKind::Single(_)),
            Step::Group(group) => !group.is_square(),
        }
    }

    pub fn label(&self) -> Option<&Label<'g>> {
        match self {
            Step::Place(_) => None,
            Step::Close(_, label)
            | Step::Dyad(Dyad { label, .. })
            | Step::Group(Group { label, .. }) => Some(label),
        }
    }
}

/// What messages call a step.
#[derive(Clone, Debug)]
pub(crate) struct Label<'g> {
    pub joint: &'g Name,
    /// The links and slides that it moves, as a phrase.
    pub members: String,
}

/// One loop, solved in closed form.
#[derive(Debug)]
pub(crate) struct Dyad<'g> {
    pub contour: Contour<'g>,
    pub kind: DyadKind,
    pub label: Label<'g>,
}

/// The unknowns of a loop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum DyadKind {
    /// Two angles: RRR.
    TwoTurns(UnknownId, UnknownId),
    /// An angle, and a travel in a known direction: RRP.
    TurnAndSlide(UnknownId, UnknownId),
    /// An angle, and a travel along a guide that turns by it: RPR.
    TurningSlide(UnknownId, UnknownId),
    /// Two travels: PRP and RPP.
    TwoSlides(UnknownId, UnknownId),
    /// One unknown; the loop's other equation is redundant.
    Single(Single),
}

impl DyadKind {
    /// Its unknowns, if it can fold in two ways.
    pub fn with_two_roots(self) -> Option<[UnknownId; 2]> {
        match self {
            Self::TwoTurns(a, b) | Self::TurnAndSlide(a, b) | Self::TurningSlide(a, b) => {
                Some([a, b])
            }
            Self::TwoSlides(..) | Self::Single(_) => None,
        }
    }
}

/// An unknown that one loop fixes when all its others are known.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Single {
    Turn(UnknownId),
    Slide(UnknownId),
}

impl Single {
    pub fn unknown(self) -> UnknownId {
        match self {
            Single::Turn(unknown) | Single::Slide(unknown) => unknown,
        }
    }
}

/// An Assur group with no closed form: loops that are solved together, by Newton's method.
#[derive(Debug)]
pub(crate) struct Group<'g> {
    pub iterated: Vec<UnknownId>,
    /// Each loop, with an unknown that it alone holds and that is therefore not iterated.
    pub loops: Vec<(Contour<'g>, Option<Single>)>,
    pub label: Label<'g>,
}

impl<'g> Group<'g> {
    pub fn legs(&self) -> impl Iterator<Item = &Leg<'g>> {
        self.loops.iter().flat_map(|(contour, _)| &contour.legs)
    }

    /// Whether it has as many equations as unknowns.
    pub fn is_square(&self) -> bool {
        2 * self.loops.len()
            == self.iterated.len() + self.loops.iter().filter(|each| each.1.is_some()).count()
    }
}

/// Why there is no plan.
#[derive(Debug)]
pub(crate) enum Obstacle<'g> {
    /// This joint asks for another angle than the others give, by this much.
    AngleConflict(&'g Name, f64),
    /// The joints and the earlier inputs already fix this input.
    DependentInput(&'g Name),
    /// The inputs leave these links and slides free.
    Underdriven(Vec<&'g Name>),
    /// This group has more than [`MAX_ITERATED`] unknowns.
    TooLarge(Label<'g>),
}

/// The distinct names among `names`, as a phrase.
pub(crate) fn list_of<'a>(names: impl IntoIterator<Item = &'a Name>) -> String {
    let mut seen = std::collections::HashSet::new();
    crate::syntax::diagnostic::listed(names.into_iter().filter(|name| seen.insert(&name.text)))
}
