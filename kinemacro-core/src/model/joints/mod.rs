//! The kinds of joint. For each, one place states its constraint, its reaction and its instant
//! centre, as data that the later stages read without asking what kind it is.
//!
//! A pin needs no more than a [`Point`](super::Point) that several links hold: they share its
//! position, it pushes each of them in any direction, and it is their centre.

mod gear;
mod pitch;
mod slide;

pub use gear::{Gear, GearKind, Wheel};
pub use slide::{Anchor, Contact, Grip, Shape, Slide};

use super::{Definition, LinkId, Name, PointId, RubbingJoint, SlideId};
use crate::expr::ExprId;

/// Where a joint puts the instant centre of the links that it joins.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Centre {
    /// At a point.
    At(PointId),
    /// At infinity, square to the line of a slide.
    Across(SlideId),
    /// Where a wheel of this `centre` and `radius` touches the line of `slide`.
    Touch { slide: SlideId, centre: PointId, radius: ExprId },
    /// At the pitch point of two wheels with these `centres` and `sizes`.
    Pitch { centres: [PointId; 2], sizes: [ExprId; 2], is_external: bool },
}

/// A joint that shows the instant centre of any two of its links.
#[derive(Clone, Debug)]
pub struct Joint<'d> {
    /// Its name.
    pub name: &'d Name,
    /// The links that it joins.
    pub links: Vec<LinkId>,
    /// Their centre.
    pub centre: Centre,
}

impl Definition {
    /// The joints that show an instant centre: pins, then slides, then gears.
    pub fn joints(&self) -> Vec<Joint<'_>> {
        let pins = self.points.iter().zip(PointId::all(self.points.len()));
        let pins = pins.filter(|it| it.0.is_pin()).map(|(pin, id)| Joint {
            name: &pin.name,
            links: pin.links.clone(),
            centre: Centre::At(id),
        });
        let slides = self.slides.iter().filter_map(|Slide { name, contact, guide, .. }| {
            Some(Joint { name, links: vec![*guide, contact.link?], centre: contact.centre? })
        });
        let gears = self.gears.iter().map(|gear| Joint {
            name: &gear.name,
            links: gear.wheels.map(|wheel| wheel.link).into(),
            centre: gear.centre(),
        });
        pins.chain(slides).chain(gears).collect()
    }

    /// Each two links that rub at a pin with a radius: that pin's name, the radius and the links.
    pub fn rubbing_pairs(&self) -> Vec<(&Name, ExprId, [LinkId; 2])> {
        let mut pairs = Vec::new();
        for pin in self.sized_pins.iter().map(|&id| &self.points[id]) {
            for (at, &first) in pin.links.iter().enumerate() {
                let pair = |&second| Some((&pin.name, pin.radius?, [first, second]));
                pairs.extend(pin.links[at + 1..].iter().filter_map(pair));
            }
        }
        pairs
    }

    /// Gruebler's count 3 (n − 1) − 2 j₁ − j₂, less one for each particle, and the joints j₁ and j₂
    /// with one and two freedoms.
    pub fn gruebler_count(&self) -> (isize, [usize; 2]) {
        let slots = self.slides.iter().filter(|slide| slide.contact.link.is_none()).count();
        let pins: usize = self.points.iter().map(|point| point.links.len() - 1).sum();
        let (full, half) = (pins + self.slides.len() - slots, slots + self.gears.len());
        (
            3 * (self.links.len() as isize - 1)
                - (2 * full + half + self.particles().count()) as isize,
            [full, half],
        )
    }

    /// Whether a gear, a belt, a wheel, a curved slot or a sum makes the whole turns of a link matter.
    pub fn has_ratios(&self) -> bool {
        let is_round = |slide: &Slide| slide.contact.radius.or(slide.radius).is_some();
        !self.gears.is_empty()
            || self.slides.iter().any(is_round)
            || self.sums.iter().flatten().any(|term| term.measure.is_angle())
    }

    /// Whether the line of some slide is a circle.
    pub fn has_curves(&self) -> bool {
        self.slides.iter().any(|slide| slide.radius.is_some())
    }

    /// Whether a guide also pushes along its line: on a wheel, on a block that it turns, or by friction.
    pub fn has_traction(&self, id: SlideId) -> bool {
        let Slide { contact: Contact { grip, .. }, radius, .. } = self.slides[id];
        grip == Some(Grip::Traction)
            || grip.and(radius).is_some()
            || self.frictions.iter().any(|it| it.joint == RubbingJoint::Slide(id))
    }

    /// Whether `link` slides along a guide without turning on it.
    pub fn is_block(&self, link: LinkId) -> bool {
        self.slides.iter().any(|slide| slide.contact.as_block() == Some(link))
    }

    /// The radii of pins and rolling wheels, and the sizes of gears.
    pub fn joint_sizes(&self) -> impl Iterator<Item = ExprId> {
        let pins = self.points.iter().filter_map(|point| point.radius);
        let wheels = self.slides.iter().filter_map(|slide| slide.contact.radius);
        let gears = self.gears.iter().flat_map(|gear| gear.wheels);
        pins.chain(wheels).chain(gears.map(|wheel| wheel.size))
    }
}
