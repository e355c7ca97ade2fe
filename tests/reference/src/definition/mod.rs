//! The kinematic part of a definition, as plain numbers. Links are named by their index.

mod plant;
mod read;
mod term;
mod tokens;

use crate::Xy;
use std::f64::consts::TAU;
use std::sync::Arc;
pub use {plant::Plant, term::Term};

/// A name that is cheap to copy into every reading.
pub type Name = Arc<str>;

/// The index of the fixed link.
pub const GROUND: usize = 0;

/// A mechanism at its default parameters, in SI and radians.
#[derive(Clone, Debug, Default)]
pub struct Definition {
    /// The ground, then the others as declared.
    pub links: Vec<Link>,
    /// Slides and rolling contacts.
    pub slides: Vec<Slide>,
    /// Gear pairs and belts.
    pub gears: Vec<Gear>,
    /// The inputs, as declared.
    pub inputs: Vec<Coordinate>,
    /// The outputs, as declared.
    pub outputs: Vec<Coordinate>,
    /// The inverses, as declared.
    pub inverses: Vec<Inverse>,
    /// The parameters, as declared, with their values.
    pub params: Vec<(Name, f64)>,
    /// The value of each input in the assembled pose.
    pub assembled: Vec<f64>,
    /// Rough world positions in that pose.
    pub point_hints: Vec<(Name, Xy)>,
    /// Rough link angles in that pose.
    pub angle_hints: Vec<(usize, f64)>,
}

/// A rigid body.
#[derive(Clone, Debug)]
pub struct Link {
    /// Its name.
    pub name: Name,
    /// Its points, in its own frame.
    pub points: Vec<(Name, Xy)>,
}

/// A spot on a link.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// The link.
    pub link: usize,
    /// Where it is in the link's frame.
    pub local: Xy,
}

/// A spot that stays on a line.
#[derive(Clone, Debug)]
pub struct Slide {
    /// Its name.
    pub name: Name,
    /// What else is asked of the rider.
    pub kind: SlideKind,
    /// A link's origin, a pin or a wheel's centre.
    pub rider: Spot,
    /// The line's first point, or the centre of a circle, on the guide.
    pub start: Spot,
    /// The line's direction in the guide's frame.
    pub angle: f64,
    /// The radius of a line that is a circle.
    pub radius: Option<f64>,
}

/// How the rider of a [`Slide`] turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SlideKind {
    /// With the guide.
    Block,
    /// Freely.
    Pin,
    /// Without slip, with this radius.
    Wheel(f64),
}

/// Seen from the carrier, the second wheel's angle is `ratio` times the first's, plus `phase`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are those of the equation")]
pub struct Gear {
    pub wheels: [usize; 2],
    pub carrier: usize,
    pub ratio: f64,
    pub phase: f64,
}

/// An input or output, whose value is `scale * measure + offset`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are those of the equation")]
pub struct Coordinate {
    pub name: Name,
    pub measure: Measure,
    pub scale: f64,
    pub offset: f64,
    /// The least and the greatest value that its `limit` allows.
    pub limit: Option<[f64; 2]>,
}

/// The same mechanism with other drivers.
#[derive(Clone, Debug)]
pub struct Inverse {
    /// Its name.
    pub name: Name,
    /// The inputs and outputs that drive it.
    pub drivers: Vec<Name>,
    /// Whether it may give poses to which the inputs do not drive the mechanism.
    pub as_drivers: bool,
    /// The value of each input in the pose from which it starts.
    pub start: Vec<f64>,
}

/// A number that a pose determines.
#[derive(Clone, Debug)]
pub enum Measure {
    /// The angle of a link from a base link.
    Angle(usize, usize),
    /// The part of the vector from one spot to another along a unit vector fixed in the first's link.
    Along(Spot, Spot, Xy),
    /// The distance between two spots.
    Distance(Spot, Spot),
    /// The direction from one spot to another.
    Direction(Spot, Spot),
    /// The arc of this radius around one spot, from the x-axis of its link to the other spot.
    Arc(Spot, Spot, f64),
    /// A weighted sum of the above.
    Sum(Vec<(f64, Measure)>),
    /// Any other function of them.
    Formula(Box<Term>),
}

impl Measure {
    /// Whether it is an angle rather than a length.
    pub fn is_angle(&self) -> bool {
        match self {
            Measure::Sum(terms) => terms.iter().all(|term| term.1.is_angle()),
            _ => matches!(self, Measure::Angle(..) | Measure::Direction(..)),
        }
    }

    /// The one of its values in a pose that is nearest to `before`, given any of them.
    pub fn nearest(&self, value: f64, before: f64) -> f64 {
        let period = match *self {
            Measure::Direction(..) => TAU,
            Measure::Arc(.., radius) => TAU * radius,
            _ => return value,
        };
        value + period * ((before - value) / period).round()
    }

    /// Whether it reads the angle of `link`.
    fn turns(&self, link: usize) -> bool {
        match self {
            Measure::Angle(a, b) => [*a, *b].contains(&link),
            Measure::Sum(terms) => terms.iter().any(|term| term.1.turns(link)),
            _ => false,
        }
    }
}

impl Coordinate {
    /// Its value when its measure is `measure`.
    pub fn value(&self, measure: f64) -> f64 {
        self.scale * measure + self.offset
    }
}

impl Slide {
    /// The rider's distance along the line.
    pub fn travel(&self) -> Measure {
        match self.radius {
            Some(radius) => Measure::Arc(self.start, self.rider, radius),
            None => Measure::Along(self.start, self.rider, Xy::unit(self.angle)),
        }
    }

    /// Where the line is at `travel` from its start, and its direction there, in the guide's frame.
    pub fn at(&self, travel: f64) -> [Xy; 2] {
        match self.radius {
            Some(radius) => [Xy::unit(travel / radius) * radius, Xy::unit(travel / radius).perp()],
            None => [Xy::unit(self.angle) * travel, Xy::unit(self.angle)],
        }
    }
}

impl Link {
    /// Where the link holds `point`, if it does.
    pub fn place(&self, point: &str) -> Option<Xy> {
        let found = self.points.iter().find(|(name, _)| &**name == point);
        found.map(|&(_, local)| local)
    }
}

impl Definition {
    /// Each point once, in order of first appearance.
    pub fn points(&self) -> Vec<Name> {
        let mut names = Vec::new();
        for (name, _) in self.links.iter().flat_map(|link| &link.points) {
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        names
    }

    /// `point` on each link that holds it.
    pub fn spots(&self, point: &str) -> impl Iterator<Item = Spot> {
        self.links.iter().enumerate().filter_map(move |(link, on)| {
            let local = on.place(point)?;
            Some(Spot { link, local })
        })
    }

    /// `point` on the first link that holds it.
    pub fn spot(&self, point: &str) -> Spot {
        let first = self.spots(point).next();
        first.unwrap_or_else(|| panic!("there is no point {point}"))
    }

    /// Whether it has gears, belts, wheels, curved slots or sums, so that whole turns of a link count.
    pub fn has_wheels(&self) -> bool {
        let is_round =
            |slide: &Slide| matches!(slide.kind, SlideKind::Wheel(_)) || slide.radius.is_some();
        let is_sum = |it: &Coordinate| matches!(it.measure, Measure::Sum(_));
        !self.gears.is_empty() || self.slides.iter().any(is_round) || self.coordinates().any(is_sum)
    }

    /// The links of one moving point that no joint or coordinate turns.
    pub fn particles(&self) -> impl Iterator<Item = usize> {
        (1..self.links.len()).filter(|&link| {
            let holds = |it: &Slide| {
                it.start.link == link || it.kind != SlideKind::Pin && it.rider.link == link
            };
            matches!(&self.links[link].points[..], [only] if self.spot(&only.0).link != GROUND)
                && !self.slides.iter().any(holds)
                && !self.gears.iter().any(|gear| gear.wheels.contains(&link))
                && !self.coordinates().any(|it| it.measure.turns(link))
        })
    }

    /// A typical length: the greatest extent of a link.
    pub fn size(&self) -> f64 {
        let extents = self.links.iter().flat_map(|link| {
            let from_first = |&(_, local): &(Name, Xy)| (local - link.points[0].1).length();
            link.points.iter().map(from_first)
        });
        extents.fold(0.0, f64::max)
    }

    /// The change in a coordinate that stands for one radian, or one [`size`](Self::size).
    pub fn unit(&self, coordinate: &Coordinate) -> f64 {
        coordinate.scale.abs() * if coordinate.measure.is_angle() { 1.0 } else { self.size() }
    }

    /// The [`unit`](Self::unit) of each input.
    pub fn input_units(&self) -> Vec<f64> {
        self.inputs.iter().map(|input| self.unit(input)).collect()
    }

    /// The inputs, then the outputs.
    pub fn coordinates(&self) -> impl Iterator<Item = &Coordinate> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// How far `value` is inside the limit of `coordinate`, in its [`unit`](Self::unit). It is
    /// negative beyond the limit, and infinite if there is none.
    pub fn room(&self, coordinate: &Coordinate, value: f64) -> f64 {
        let room = |[low, high]: [f64; 2]| (value - low).min(high - value) / self.unit(coordinate);
        coordinate.limit.map_or(f64::INFINITY, room)
    }

    /// The mechanism whose inputs are the drivers of `inverse`, and whose outputs are all the other
    /// coordinates. It has no assembled values of its own.
    pub fn inverted(&self, inverse: &Inverse) -> Definition {
        let named = |name| self.coordinates().find(|it| it.name == name).expect("a coordinate");
        let others = self.coordinates().filter(|it| !inverse.drivers.contains(&it.name));
        Definition {
            inputs: inverse.drivers.iter().cloned().map(named).cloned().collect(),
            outputs: others.cloned().collect(),
            inverses: Vec::new(),
            assembled: Vec::new(),
            ..self.clone()
        }
    }
}
