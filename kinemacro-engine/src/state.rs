//! One solved pose, made of the same parts as a state of generated code.

use std::fmt;
use std::sync::Arc;

use kinemacro::order::Order;
use kinemacro::{Coordinate, Link, Point, Slide};
use kinemacro_core::model::{Anchor, Definition, SlideId};
use kinemacro_core::solution::{Evaluator, Seed};
use kinemacro_core::{LinkMotion, Motion, SlideMotion};

use crate::{Mechanism, Result, find};

/// A pose with the rates of its order. Its [`Parts`] can be read as its own fields.
#[derive(Clone)]
pub struct State<O: Order> {
    parts: Arc<Parts<O>>,
    pub(crate) origin: Origin,
}

/// Where a state comes from, whatever its order.
#[derive(Clone)]
pub(crate) struct Origin {
    pub mechanism: Mechanism,
    pub seed: Seed,
    /// A seed from which it is a small step, unless its call was plain.
    pub arrival: Option<Seed>,
    /// What the drivers supply, if its accelerations follow from that.
    pub efforts: Option<Vec<f64>>,
}

/// The motion of everything that has a name, in order of declaration.
#[non_exhaustive]
pub struct Parts<O: Order> {
    /// By point, those of the ground first.
    pub points: Vec<Point<f64, O>>,
    /// By link, the ground first.
    pub links: Vec<Link<f64, O>>,
    /// By slide or roll.
    pub slides: Vec<Slide<f64, O>>,
    /// By input or output.
    pub coordinates: Vec<Coordinate<f64, O>>,
}

impl<O: Order> std::ops::Deref for State<O> {
    type Target = Parts<O>;

    fn deref(&self) -> &Parts<O> {
        &self.parts
    }
}

impl<O: Order> State<O> {
    /// `motion` is what `evaluator` has just found.
    pub(crate) fn new(mechanism: &Mechanism, motion: &Motion<f64>, evaluator: &Evaluator) -> Self {
        Self::seeded(mechanism, motion, evaluator.seed(), evaluator.arrival())
    }

    pub(crate) fn seeded(
        mechanism: &Mechanism,
        motion: &Motion<f64>,
        seed: Seed,
        arrival: Option<Seed>,
    ) -> Self {
        let link = |it: &LinkMotion<f64>| {
            Link::new(Point::new(it.origin), it.direction, [it.omega, it.alpha])
        };
        let slide = |it: &SlideMotion<f64>| {
            Slide::new(it.axis, it.travel, it.coriolis).with_curvature(it.curvature)
        };
        let parts = Arc::new(Parts {
            points: motion.points.iter().copied().map(Point::new).collect(),
            links: motion.links.iter().map(link).collect(),
            slides: motion.slides.iter().map(slide).collect(),
            coordinates: motion.coordinates.iter().copied().map(Coordinate::new).collect(),
        });
        Self {
            parts,
            origin: Origin { mechanism: mechanism.clone(), seed, arrival, efforts: None },
        }
    }

    /// The point that has this name.
    pub fn point(&self, name: &str) -> Result<&Point<f64, O>> {
        let names = self.definition().points.iter().map(|it| it.name.text.as_str());
        Ok(&self.points[find("point", name, names)?])
    }

    /// The link that has this name.
    pub fn link(&self, name: &str) -> Result<&Link<f64, O>> {
        let names = self.definition().links.iter().map(|it| it.name.text.as_str());
        Ok(&self.links[find("link", name, names)?])
    }

    /// The slide or roll that has this name.
    pub fn slide(&self, name: &str) -> Result<&Slide<f64, O>> {
        let names = self.definition().slides.iter().map(|it| it.name.text.as_str());
        Ok(&self.slides[find("slide", name, names)?])
    }

    /// The input or output that has this name.
    pub fn coordinate(&self, name: &str) -> Result<&Coordinate<f64, O>> {
        let names = self.definition().coordinates.iter().map(|it| it.name.text.as_str());
        Ok(&self.coordinates[find("input or output", name, names)?])
    }

    /// For front ends: the point that follows the line of one of this mechanism's slides, and the
    /// point of the guide that is there for the instant. See [`Link::coincident_point`].
    pub fn coincident_points(&self, slide: SlideId) -> (&Point<f64, O>, Point<f64, O>) {
        let slide = &self.definition().slides[slide];
        let rider = match slide.contact.anchor {
            Anchor::Origin(link) => self.links[link].origin(),
            Anchor::Point(point) => &self.points[point],
        };
        (rider, self.links[slide.guide].coincident_point(rider))
    }

    pub(crate) fn definition(&self) -> &Definition {
        self.origin.mechanism.definition()
    }
}

impl<O: Order> fmt::Debug for State<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.points.iter().map(Point::position)).finish()
    }
}
