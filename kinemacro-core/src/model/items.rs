//! What a model is made of.

use super::{Element, Formula, Friction, Gear, Reading, Slide, Term};
use crate::expr::{Expr, ExprId, Graph, Var, Vec2, typed_index};
use crate::syntax::diagnostic::Span;

typed_index! {
    /// A [`Point`] of a [`Model`].
    pub PointId,
    /// A [`Link`] of a [`Model`].
    pub LinkId,
    /// A [`Slide`] of a [`Model`].
    pub SlideId,
    /// A [`Coordinate`] of a [`Model`].
    pub CoordinateId
}

impl LinkId {
    /// The fixed link.
    pub const GROUND: LinkId = LinkId::new(0);
}

/// A definition, with the graph that its values are nodes of.
#[derive(Debug)]
pub struct Model {
    /// Holds every expression of this and the later stages.
    pub graph: Graph,
    /// Its links, joints and coordinates.
    pub definition: Definition,
}

impl std::ops::Deref for Model {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}

impl Model {
    /// Where `point` is in the frame of `link`, if the link holds it.
    pub fn place(&self, link: LinkId, point: PointId) -> Option<Vec2<'_>> {
        Some(self.graph.vector(self.links[link].place(point)?))
    }

    /// The variables of the load at `index`: x and y of a force, or one torque.
    pub fn load_components(&self, index: usize) -> Vec<Expr<'_>> {
        let component = |at| self.graph.var(Var::Load(index as u32, at as u32));
        (0..self.loads[index].target.components()).map(component).collect()
    }
}

/// A checked definition. Every link is joined to the ground, and lists are in order of declaration.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The lines of the definition's own `//!` comments.
    pub docs: Vec<String>,
    /// Whether lengths were written with units, and so are in metres.
    pub has_length_units: bool,
    /// Values that can be replaced at run time.
    pub params: Vec<Param>,
    /// What the parameters must satisfy. All hold at the defaults.
    pub param_rules: Vec<ParamRule>,
    /// The points, pins included; those of the ground come first.
    pub points: Vec<Point>,
    /// The points that have a radius, in the order of their `pin` statements.
    pub sized_pins: Vec<PointId>,
    /// The links; the ground comes first.
    pub links: Vec<Link>,
    /// Slides and rolling contacts.
    pub slides: Vec<Slide>,
    /// Gear pairs and belts.
    pub gears: Vec<Gear>,
    /// Inputs and outputs.
    pub coordinates: Vec<Coordinate>,
    /// The angles that formulas read, and the measures of springs, dampers and loads. They are solved
    /// as outputs are, so that their turns count, and their numbers follow those of `coordinates`.
    pub hidden: Vec<Coordinate>,
    /// The terms of each [`Measure::Sum`](super::Measure::Sum).
    pub sums: Vec<Vec<Term>>,
    /// Each [`Measure::Formula`](super::Measure::Formula).
    pub formulas: Vec<Formula>,
    /// By point, where the sketch has it.
    pub sketch: Vec<Option<[ExprId; 2]>>,
    /// Other choices of driving coordinates.
    pub inverses: Vec<Inverse>,
    /// The pose that picks the assembly.
    pub assembly: Assembly,
    /// Further assemblies, which can be chosen at run time.
    pub modes: Vec<Assembly>,
    /// Claims to prove over the inputs' ranges.
    pub requirements: Vec<Requirement>,
    /// Masses; a link may have several.
    pub masses: Vec<Mass>,
    /// The acceleration of free fall, zero if not given.
    pub gravity: [ExprId; 2],
    /// Forces and torques given at run time.
    pub loads: Vec<Load>,
    /// Springs and dampers.
    pub elements: Vec<Element>,
    /// The joints that rub.
    pub frictions: Vec<Friction>,
}

impl Definition {
    /// The inputs, in order of declaration.
    pub fn inputs(&self) -> Vec<CoordinateId> {
        self.coordinates_in(Role::Input)
    }

    /// The outputs, in order of declaration.
    pub fn outputs(&self) -> Vec<CoordinateId> {
        self.coordinates_in(Role::Output)
    }

    /// An input, an output or a hidden coordinate.
    pub fn coordinate(&self, id: CoordinateId) -> &Coordinate {
        let hidden = || &self.hidden[id.index() - self.coordinates.len()];
        self.coordinates.get(id.index()).unwrap_or_else(hidden)
    }

    /// The inputs and outputs, and then the hidden coordinates.
    pub(crate) fn all_coordinates(&self) -> impl Iterator<Item = CoordinateId> + use<> {
        CoordinateId::all(self.coordinates.len() + self.hidden.len())
    }

    /// The links that are particles.
    pub fn particles(&self) -> impl Iterator<Item = LinkId> {
        self.moving_links().filter(|&link| self.links[link].is_particle)
    }

    /// Every assembly, the default first. Their positions here are the values of [`Var::Mode`](crate::expr::Var::Mode).
    pub fn assemblies(&self) -> impl Iterator<Item = &Assembly> {
        std::iter::once(&self.assembly).chain(&self.modes)
    }

    /// Every link but the ground.
    pub fn moving_links(&self) -> impl Iterator<Item = LinkId> + use<> {
        LinkId::all(self.links.len()).skip(1)
    }

    /// Whether `link` is pinned to the ground.
    pub fn is_pivoted(&self, link: LinkId) -> bool {
        self.links[link].points().any(|point| self.points[point].is_fixed())
    }

    /// Whether a parameter or a mode can be chosen at run time.
    pub fn has_choices(&self) -> bool {
        !self.params.is_empty() || !self.modes.is_empty()
    }

    /// Whether there is any mass, load, spring, damper or friction. Without one, every force is zero.
    pub fn has_forces(&self) -> bool {
        self.masses.len() + self.loads.len() + self.elements.len() + self.frictions.len() > 0
    }

    /// Whether a moving link has a mass.
    pub fn has_inertia(&self) -> bool {
        self.masses.iter().any(|mass| mass.link != LinkId::GROUND)
    }

    /// The names that become members of generated types: all but those of inverses and modes.
    pub(crate) fn member_names(&self) -> Vec<&Name> {
        let mut names: Vec<&Name> = self.points.iter().map(|item| &item.name).collect();
        names.extend(self.links.iter().map(|item| &item.name));
        names.extend(self.slides.iter().map(|item| &item.name));
        names.extend(self.gears.iter().map(|item| &item.name));
        names.extend(self.coordinates.iter().map(|item| &item.name));
        names.extend(self.params.iter().map(|item| &item.name));
        names.extend(self.loads.iter().map(|item| &item.name));
        names
    }

    fn coordinates_in(&self, role: Role) -> Vec<CoordinateId> {
        let all = CoordinateId::all(self.coordinates.len());
        all.filter(|&id| self.coordinates[id].role == role).collect()
    }
}

/// A declared name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Name {
    /// As written, without any `r#`.
    pub text: String,
    /// Where it is first declared.
    pub span: Span,
    /// The lines of its doc comments.
    pub docs: Vec<String>,
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// The powers of length, angle, mass and time in a quantity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are the powers")]
pub struct Dimension {
    pub length: i8,
    pub angle: i8,
    pub mass: i8,
    pub time: i8,
}

/// A value that can be replaced at run time.
#[derive(Clone, Debug)]
pub struct Param {
    /// Its name.
    pub name: Name,
    /// Its dimension.
    pub dimension: Dimension,
    /// Its variable, whose nominal value is the default.
    pub value: ExprId,
}

/// A condition on the parameters, without which the mechanism cannot be made.
#[derive(Clone, Debug)]
pub struct ParamRule {
    /// The condition.
    pub holds: ExprId,
    /// What it asks, such as "the length of `B` on `crank` must be positive".
    pub demand: String,
}

/// A named point. On two or more links it is a pin.
#[derive(Clone, Debug)]
pub struct Point {
    /// Its name.
    pub name: Name,
    /// The links that hold it, in ascending order.
    pub links: Vec<LinkId>,
    /// The radius of the pin.
    pub radius: Option<ExprId>,
}

impl Point {
    /// Whether it joins two or more links.
    pub fn is_pin(&self) -> bool {
        self.links.len() > 1
    }

    /// Whether it belongs to the ground.
    pub fn is_fixed(&self) -> bool {
        self.links.contains(&LinkId::GROUND)
    }
}

/// A rigid body.
#[derive(Clone, Debug)]
pub struct Link {
    /// Its name.
    pub name: Name,
    /// Its points, as written.
    pub places: Vec<Place>,
    /// Whether it takes its shape from the sketch.
    pub is_sketched: bool,
    /// Whether it is one point that nothing turns, so that its angle stays 0.
    pub is_particle: bool,
}

impl Link {
    /// Its points, as written.
    pub fn points(&self) -> impl Iterator<Item = PointId> + Clone {
        self.places.iter().map(|place| place.point)
    }

    /// The coordinates of `point` in its frame, if it holds that point.
    pub fn place(&self, point: PointId) -> Option<[ExprId; 2]> {
        Some(self.places.iter().find(|place| place.point == point)?.at)
    }
}

/// A point in the frame of a link.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The point.
    pub point: PointId,
    /// Its coordinates.
    pub at: [ExprId; 2],
}

/// An input or an output.
#[derive(Clone, Debug)]
pub struct Coordinate {
    /// Its name.
    pub name: Name,
    /// Which of the two it is.
    pub role: Role,
    /// What it measures.
    pub reading: Reading,
    /// Of an input, the range over which it is claimed never to lock.
    pub over: Option<Range>,
    /// The least and the greatest value that a call may give it.
    pub limit: Option<[ExprId; 2]>,
}

/// Whether a coordinate drives the mechanism or reports on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the statements")]
pub enum Role {
    Input,
    Output,
}

/// A closed interval, at the default parameters.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    /// The least value.
    pub low: f64,
    /// The greatest value.
    pub high: f64,
    /// Where it is written.
    pub span: Span,
}

/// The same mechanism with other drivers.
#[derive(Clone, Debug)]
pub struct Inverse {
    /// Its name.
    pub name: Name,
    /// Distinct coordinates, as many as there are inputs.
    pub drivers: Vec<CoordinateId>,
    /// Whether they really drive the mechanism, so that the inputs need not give the pose back.
    pub as_drivers: bool,
    /// Inputs, by their position, and the values at which they show the working mode.
    pub near: Vec<(usize, f64)>,
}

/// An `assemble` statement, at the default parameters.
#[derive(Clone, Debug, Default)]
pub struct Assembly {
    /// Its name, which is [`Assembly::UNNAMED`] if it is given none.
    pub name: Name,
    /// The keyword.
    pub span: Span,
    /// The exact value of each input, in their order of declaration.
    pub inputs: Vec<f64>,
    /// Rough world positions.
    pub points: Vec<(PointId, [f64; 2])>,
    /// Rough link angles.
    pub angles: Vec<(LinkId, f64)>,
    /// Where each of `points` is written.
    pub point_spans: Vec<Span>,
    /// Where each of `angles` is written.
    pub angle_spans: Vec<Span>,
    /// Whether the hints are a sketch that all links take their shapes from, and so are exact.
    pub is_exact: bool,
    /// If it has no hints of its own, the sketched pose from which it is reached.
    pub origin: Option<Box<Assembly>>,
}

impl Assembly {
    /// The name of the mode that a bare `assemble` gives.
    pub const UNNAMED: &str = "assembled";
}

/// A `require` statement.
#[derive(Clone, Debug)]
pub struct Requirement {
    /// What is bounded.
    pub subject: Subject,
    /// The subject in the language's words, for messages.
    pub text: String,
    /// Where the subject is written.
    pub span: Span,
    /// The bounds.
    pub within: Range,
}

/// What a [`Requirement`] bounds.
#[derive(Clone, Copy, Debug)]
pub enum Subject {
    /// An input or output.
    Coordinate(CoordinateId),
    /// A measure written in place.
    Reading(Reading),
    /// The angle at a pin, from 0 to π, between the lines to two other points.
    Transmission {
        /// The pin.
        pin: PointId,
        /// The other pin of each of its two links.
        ends: [PointId; 2],
    },
}

/// A mass fixed to a link.
#[derive(Clone, Copy, Debug)]
pub struct Mass {
    /// The link.
    pub link: LinkId,
    /// In kg.
    pub mass: ExprId,
    /// The centre of mass, a point of the link.
    pub centre: PointId,
    /// The moment of inertia about the centre.
    pub inertia: ExprId,
}

/// A force, torque or effort whose value is given at run time.
#[derive(Clone, Debug)]
pub struct Load {
    /// Its name.
    pub name: Name,
    /// What it acts on.
    pub target: Target,
}

/// What a [`Load`] acts on.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// A force on a point.
    Force(PointId),
    /// A torque on a link.
    Torque(LinkId),
    /// An effort that pushes a coordinate, which may be hidden, to grow.
    Effort(CoordinateId),
}

impl Target {
    /// How many numbers give the load.
    pub fn components(self) -> usize {
        1 + usize::from(matches!(self, Target::Force(_)))
    }
}
