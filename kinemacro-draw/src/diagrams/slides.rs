//! The symbols of the joints along a guide: a block, a pin in a slot, and a rolling wheel.
//!
//! What moves along the guide is its rider. Curved guides are in `curves.rs`.

use kinemacro_core::model::{LinkId, Shape, SlideId};
use kinemacro_engine::Mechanism;
use kurbo::{Point, Vec2};

use super::layout::place;
use super::sketch::Sketch;
use super::symbols::{BAR, PIN, padded};
use crate::page::{View, hull, ink, rectangle};

/// The length and the width of a block.
pub const BLOCK: [f64; 2] = [32.0, 19.0];

/// The part of a guide's line that its rider uses.
#[derive(Clone, Copy)]
pub struct Track {
    slide: SlideId,
    pub guide: LinkId,
    shape: Shape,
    /// Where travel is measured from.
    start: Point,
    pub ends: [Point; 2],
    along: Vec2,
}

impl Track {
    /// In the guide's frame, from the least of `travels` to the greatest.
    pub fn new(mechanism: &Mechanism, id: SlideId, travels: [f64; 2]) -> Self {
        let slide = &mechanism.definition().slides[id];
        let start = place(mechanism, slide.guide, slide.start);
        let along = Vec2::from_angle(mechanism.value(slide.angle));
        let ends = travels.map(|travel| start + along * travel);
        Self { slide: id, guide: slide.guide, shape: slide.contact.shape, start, ends, along }
    }
}

impl Sketch<'_> {
    /// Every track, on the page.
    fn tracks(&self) -> Vec<Track> {
        let each = self.layout.tracks.iter().map(|&track| {
            let on_page = |at| self.on_link(track.guide, at);
            let along = View::direction(self.pose.axes[track.slide]);
            Track { start: on_page(track.start), ends: track.ends.map(on_page), along, ..track }
        });
        each.collect()
    }

    fn tracks_of(&self, guide: LinkId) -> impl Iterator<Item = Track> + use<> {
        self.tracks().into_iter().filter(move |track| track.guide == guide)
    }

    /// The guides on the ground, as hatched walls and a centre line.
    pub fn fixed_guides(&mut self) {
        for Track { shape, start, ends: [from, to], along, .. } in self.tracks_of(LinkId::GROUND) {
            let overrun = along * 0.75 * BLOCK[0] * self.size;
            let ends = [from - overrun, to + overrun];
            // On the page this is the line's right.
            let right = along.turn_90();
            let lower = right * (right.y + 1e-6 * right.x).signum();
            let (sides, offset): (&[Vec2], _) = match shape {
                Shape::Wheel => (&[right], 0.0),
                Shape::PinInSlot => (&[right, -right], PIN + 1.0),
                Shape::Block if along.y.abs() < 0.3 => (&[lower], BLOCK[1] / 2.0),
                Shape::Block => (&[right, -right], BLOCK[1] / 2.0),
            };
            for &side in sides {
                self.wall(ends.map(|end| end + side * offset * self.size), side);
            }
            self.scene.line(ink::CHAIN, &hull(vec![start, ends[0], ends[1]]));
        }
    }

    /// The bars along the lines of a moving guide. That of a wheel lies beside its line.
    pub fn rails(&mut self, guide: LinkId) {
        for Track { shape, start, ends: [from, to], along, .. } in self.tracks_of(guide) {
            let (offset, overrun) = match shape {
                Shape::Wheel => (along.turn_90() * BAR * self.size, along * 14.0),
                Shape::Block | Shape::PinInSlot => (Vec2::ZERO, Vec2::ZERO),
            };
            self.bar([start, from - overrun, to + overrun].map(|at| at + offset).into());
        }
    }

    /// The slots of a moving guide: square for a block, and with round ends for a pin.
    pub fn slots(&mut self, guide: LinkId) {
        let (wall, radius) = (4.0 * self.size, (PIN + 0.8) * self.size);
        for Track { shape, ends: [from, to], along, .. } in self.tracks_of(guide) {
            let [outside, hole] = match shape {
                Shape::Block => {
                    let [length, width] = BLOCK.map(|side| side * self.size);
                    let length = length + from.distance(to) + wall;
                    let hole = rectangle(from.midpoint(to), along, length, width).to_vec();
                    [padded(hole.clone(), wall), hole]
                }
                Shape::PinInSlot => [radius + wall, radius].map(|it| padded(vec![from, to], it)),
                Shape::Wheel => continue,
            };
            self.scene.polygon(ink::BODY, &outside);
            self.scene.polygon(ink::HOLE, &hole);
        }
    }

    /// Each moving guide, with the ends of a plain line that stands for it.
    pub fn guide_lines(&self) -> impl Iterator<Item = (LinkId, Vec<Point>)> + use<> {
        let moving = self.tracks().into_iter().filter(|track| track.guide != LinkId::GROUND);
        let straight = moving.map(|it| (it.guide, hull(vec![it.start, it.ends[0], it.ends[1]])));
        straight.chain(self.curved_lines())
    }

    /// Each sliding block with its corners, when its sides are shorter by `shrink`.
    pub fn blocks(&self, shrink: f64) -> Vec<(LinkId, [Point; 4])> {
        let [length, width] = BLOCK.map(|side| side * self.size - shrink);
        let slides = self.study.definition.slides.iter().zip(&self.pose.axes);
        let blocks = slides.filter_map(|(slide, &along)| {
            let (link, along) = (slide.contact.as_block()?, View::direction(along));
            Some((link, rectangle(self.on_link(link, Point::ZERO), along, length, width)))
        });
        blocks.collect()
    }
}
