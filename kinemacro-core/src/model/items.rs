//! What a model is made of.

use crate::diagnostic::Span;
use crate::graph::{ExprId, Graph, Vec2};
use crate::index::typed_index;

typed_index! {
    /// A [`Point`] of a [`Model`].
    pub PointId
}
typed_index! {
    /// A [`Link`] of a [`Model`].
    pub LinkId
}
typed_index! {
    /// A [`Slide`] of a [`Model`].
    pub SlideId
}
typed_index! {
    /// A [`Coordinate`] of a [`Model`].
    pub CoordinateId
}

impl LinkId {
    /// The fixed link.
    pub const GROUND: LinkId = LinkId::new(0);
}

/// A checked definition. Every link is joined to the ground, and lists are in order of declaration.
#[derive(Debug)]
pub struct Model {
    /// Holds every expression of this and the later stages.
    pub graph: Graph,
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
}

impl Model {
    /// The inputs, in order of declaration.
    pub fn inputs(&self) -> Vec<CoordinateId> {
        self.coordinates_in(Role::Input)
    }

    /// The outputs, in order of declaration.
    pub fn outputs(&self) -> Vec<CoordinateId> {
        self.coordinates_in(Role::Output)
    }

    /// Every assembly, the default first. Their positions here are the values of [`Var::Mode`](crate::graph::Var::Mode).
    pub fn assemblies(&self) -> impl Iterator<Item = &Assembly> {
        std::iter::once(&self.assembly).chain(&self.modes)
    }

    /// Whether a parameter or a mode can be chosen at run time.
    pub fn has_choices(&self) -> bool {
        !self.params.is_empty() || !self.modes.is_empty()
    }

    /// Whether a gear, a belt or a rolling wheel makes the whole turns of a link matter.
    pub fn has_ratios(&self) -> bool {
        let mut riders = self.slides.iter().map(|slide| slide.rider);
        !self.gears.is_empty() || riders.any(|rider| matches!(rider, Rider::Wheel { .. }))
    }

    /// Where `point` is in the frame of `link`, if the link holds it.
    pub fn place(&self, link: LinkId, point: PointId) -> Option<Vec2<'_>> {
        let place = self.links[link].places.iter().find(|place| place.point == point)?;
        Some(self.graph.vector(place.at))
    }

    /// The radii of pins and rolling wheels, and the sizes of gears.
    pub fn joint_sizes(&self) -> impl Iterator<Item = ExprId> {
        let pins = self.points.iter().filter_map(|point| point.radius);
        let wheels = self.slides.iter().filter_map(|slide| match slide.rider {
            Rider::Wheel { radius, .. } => Some(radius),
            _ => None,
        });
        let gears = self.gears.iter().flat_map(|gear| gear.wheels);
        pins.chain(wheels).chain(gears.map(|wheel| wheel.size))
    }

    fn coordinates_in(&self, role: Role) -> Vec<CoordinateId> {
        CoordinateId::all(self.coordinates.len())
            .filter(|&id| self.coordinates[id].role == role)
            .collect()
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

/// The powers of length, angle and mass in a quantity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are the powers")]
pub struct Dimension {
    pub length: i8,
    pub angle: i8,
    pub mass: i8,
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

/// A rigid body.
#[derive(Clone, Debug)]
pub struct Link {
    /// Its name.
    pub name: Name,
    /// Its points, as written.
    pub places: Vec<Place>,
}

/// A point in the frame of a link.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The point.
    pub point: PointId,
    /// Its coordinates.
    pub at: [ExprId; 2],
}

/// Something that moves along a line of a guide.
#[derive(Clone, Debug)]
pub struct Slide {
    /// Its name.
    pub name: Name,
    /// What moves.
    pub rider: Rider,
    /// The link that holds the line.
    pub guide: LinkId,
    /// The point of the guide from which travel is measured.
    pub start: PointId,
    /// The direction of the line in the guide's frame.
    pub angle: ExprId,
}

/// What moves along a guide.
#[derive(Clone, Copy, Debug)]
pub enum Rider {
    /// A link whose origin is on the line and whose x-axis points along it.
    Link(LinkId),
    /// A pin in a slot.
    Point(PointId),
    /// A wheel that rolls on the left side of the line, at −travel / radius from it.
    Wheel {
        /// The wheel.
        link: LinkId,
        /// Its centre.
        centre: PointId,
        /// Its radius.
        radius: ExprId,
    },
}

/// Two wheels whose angles from their carrier satisfy b = ±(size of a / size of b) · a + phase.
#[derive(Clone, Debug)]
pub struct Gear {
    /// Its name.
    pub name: Name,
    /// How the wheels are coupled.
    pub kind: GearKind,
    /// The wheels a and b.
    pub wheels: [Wheel; 2],
    /// The third link, which holds both centres.
    pub carrier: LinkId,
    /// The angle of b when that of a is zero.
    pub phase: ExprId,
}

/// How two wheels are coupled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GearKind {
    /// Teeth on the outside of both: they turn in opposite senses.
    External,
    /// The first inside the second: they turn in the same sense.
    Internal,
    /// An open belt: they turn in the same sense.
    Belt,
}

/// One side of a [`Gear`].
#[derive(Clone, Copy, Debug)]
pub struct Wheel {
    /// The link.
    pub link: LinkId,
    /// Its centre.
    pub centre: PointId,
    /// Its radius or number of teeth.
    pub size: ExprId,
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

/// The value `scale * measure + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The geometric quantity.
    pub measure: Measure,
    /// Never zero.
    pub scale: ExprId,
    /// The value where the measure is zero.
    pub offset: ExprId,
    /// The dimension of the value.
    pub dimension: Dimension,
}

impl Reading {
    /// The measure at which the reading is `value`, at the default parameters.
    pub fn measure_at(&self, graph: &Graph, value: f64) -> f64 {
        (value - graph.expr(self.offset).nominal()) / graph.expr(self.scale).nominal()
    }
}

/// A geometric quantity of a pose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The angle of the first link's x-axis from the second's, which may be the ground.
    Angle(LinkId, LinkId),
    /// The travel along a guide.
    Travel(SlideId),
    /// The distance between two points.
    Distance(PointId, PointId),
    /// The direction from the first point to the second.
    Direction(PointId, PointId),
    /// A point's world x.
    X(PointId),
    /// A point's world y.
    Y(PointId),
}

impl Measure {
    /// Whether this is an angle, not a length.
    pub fn is_angle(self) -> bool {
        matches!(self, Measure::Angle(..) | Measure::Direction(..))
    }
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

/// A force or torque whose value is given at run time.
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
}
