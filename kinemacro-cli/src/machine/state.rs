//! The evaluator's numbers as the parts that generated states are made of.

use kinemacro::__private as rt;
use kinemacro::order::{Acceleration, Order, Position, Velocity};
use kinemacro::{Coordinate, Link, Point, Slide};
use kinemacro_core::{LinkMotion, Motion, SlideMotion, graph};

/// A solved mechanism. The lists are those of its model, and take the model's indices.
pub struct State<O: Order> {
    /// By point.
    pub points: Vec<Point<f64, O>>,
    /// By link, the ground first.
    pub links: Vec<Link<f64, O>>,
    /// By slide or roll.
    pub slides: Vec<Slide<f64, O>>,
    /// By input or output.
    pub coordinates: Vec<Coordinate<f64, O>>,
}

impl<O: Solved> State<O> {
    /// The parts of a motion that holds this order.
    pub fn new(motion: &Motion<f64>) -> Self {
        Self {
            points: motion.points.iter().copied().map(O::point).collect(),
            links: motion.links.iter().map(O::link).collect(),
            slides: motion.slides.iter().map(O::slide).collect(),
            coordinates: motion.coordinates.iter().copied().map(O::coordinate).collect(),
        }
    }
}

/// An order, with the constructors of its parts.
#[allow(missing_docs, reason = "the names are the parts")]
pub trait Solved: Order {
    const ORDER: graph::Order;

    fn point(motion: [[f64; 2]; 3]) -> Point<f64, Self>;
    fn link(motion: &LinkMotion<f64>) -> Link<f64, Self>;
    fn slide(motion: &SlideMotion<f64>) -> Slide<f64, Self>;
    fn coordinate(motion: [f64; 3]) -> Coordinate<f64, Self>;
}

impl Solved for Position {
    const ORDER: graph::Order = graph::Order::Position;

    fn point([position, ..]: [[f64; 2]; 3]) -> Point<f64, Self> {
        rt::point0(position)
    }

    fn link(link: &LinkMotion<f64>) -> Link<f64, Self> {
        rt::link0(Self::point(link.origin), link.direction)
    }

    fn slide(slide: &SlideMotion<f64>) -> Slide<f64, Self> {
        rt::slide0(slide.axis, slide.travel[0])
    }

    fn coordinate([value, ..]: [f64; 3]) -> Coordinate<f64, Self> {
        rt::coordinate0(value)
    }
}

impl Solved for Velocity {
    const ORDER: graph::Order = graph::Order::Velocity;

    fn point([position, velocity, _]: [[f64; 2]; 3]) -> Point<f64, Self> {
        rt::point1(position, velocity)
    }

    fn link(link: &LinkMotion<f64>) -> Link<f64, Self> {
        rt::link1(Self::point(link.origin), link.direction, link.omega)
    }

    fn slide(slide: &SlideMotion<f64>) -> Slide<f64, Self> {
        rt::slide1(slide.axis, slide.travel[0], slide.travel[1], slide.coriolis)
    }

    fn coordinate([value, velocity, _]: [f64; 3]) -> Coordinate<f64, Self> {
        rt::coordinate1(value, velocity)
    }
}

impl Solved for Acceleration {
    const ORDER: graph::Order = graph::Order::Acceleration;

    fn point([position, velocity, acceleration]: [[f64; 2]; 3]) -> Point<f64, Self> {
        rt::point2(position, velocity, acceleration)
    }

    fn link(link: &LinkMotion<f64>) -> Link<f64, Self> {
        rt::link2(Self::point(link.origin), link.direction, link.omega, link.alpha)
    }

    fn slide(slide: &SlideMotion<f64>) -> Slide<f64, Self> {
        let [travel, velocity, acceleration] = slide.travel;
        rt::slide2(slide.axis, travel, velocity, acceleration, slide.coriolis)
    }

    fn coordinate([value, velocity, acceleration]: [f64; 3]) -> Coordinate<f64, Self> {
        rt::coordinate2(value, velocity, acceleration)
    }
}
