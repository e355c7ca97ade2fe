//! The kinematic part of a definition, as plain numbers. Links are named by their index.

mod read;
mod tokens;

use crate::Xy;
use std::sync::Arc;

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
    /// The line's first point, on the guide.
    pub start: Spot,
    /// The line's direction in the guide's frame.
    pub angle: f64,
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
#[derive(Clone, Copy, Debug)]
pub enum Measure {
    /// The angle of a link from a base link.
    Angle(usize, usize),
    /// The part of the vector from one spot to another along a unit vector fixed in the first's link.
    Along(Spot, Spot, Xy),
    /// The distance between two spots.
    Distance(Spot, Spot),
    /// The direction from one spot to another.
    Direction(Spot, Spot),
}

impl Measure {
    /// Whether it is an angle rather than a length.
    pub fn is_angle(&self) -> bool {
        matches!(self, Measure::Angle(..) | Measure::Direction(..))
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
        Measure::Along(self.start, self.rider, Xy::unit(self.angle))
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

    /// Whether it has gears, belts or rolling wheels, so that whole turns of a link count.
    pub fn has_wheels(&self) -> bool {
        let rolls = |slide: &Slide| matches!(slide.kind, SlideKind::Wheel(_));
        !self.gears.is_empty() || self.slides.iter().any(rolls)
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
