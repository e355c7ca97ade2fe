//! The symbol of a slot along a circle.

use std::f64::consts::{PI, TAU};

use kinemacro_core::model::{LinkId, Shape, Slide};
use kinemacro_engine::Mechanism;
use kurbo::{Point, Vec2};

use super::layout::place;
use super::sketch::Sketch;
use super::slides::BLOCK;
use super::symbols::PIN;
use crate::page::ink;

/// An arc is drawn in steps of at most this angle.
const STEP: f64 = PI / 60.0;

/// The part of a circle that its rider uses, in the guide's frame.
#[derive(Clone, Copy)]
pub struct Curve {
    pub guide: LinkId,
    shape: Shape,
    centre: Point,
    radius: f64,
    angles: [f64; 2],
}

impl Curve {
    /// From the least of `travels` to the greatest.
    pub fn new(mechanism: &Mechanism, slide: &Slide, radius: f64, travels: [f64; 2]) -> Self {
        let (centre, angles) =
            (place(mechanism, slide.guide, slide.start), travels.map(|travel| travel / radius));
        Self { guide: slide.guide, shape: slide.contact.shape, centre, radius, angles }
    }

    /// The arc that lies `offset` outside it, and is longer by `overrun` at each end.
    pub fn line(&self, offset: f64, overrun: f64) -> Vec<Point> {
        let from = self.angles[0] - overrun / self.radius;
        let sweep = (self.angles[1] + overrun / self.radius - from).min(TAU);
        let (steps, radius) = ((sweep / STEP).ceil().max(1.0), (self.radius + offset).max(0.0));
        let at =
            |step| self.centre + Vec2::from_angle(from + sweep * f64::from(step) / steps) * radius;
        (0..=steps as u32).map(at).collect()
    }
}

impl Sketch<'_> {
    fn curves_of(&self, guide: LinkId) -> Vec<Curve> {
        self.layout.curves.iter().copied().filter(|curve| curve.guide == guide).collect()
    }

    /// [`Curve::line`] on the page, whose units the lengths are in.
    fn beside(&self, curve: &Curve, offset: f64, overrun: f64) -> Vec<Point> {
        let line = curve.line(offset / self.view.scale, overrun / self.view.scale);
        line.into_iter().map(|at| self.on_link(curve.guide, at)).collect()
    }

    /// Half the width of the slot, and how far it goes on beyond its rider.
    fn clearance(&self, curve: &Curve) -> [f64; 2] {
        let sizes = if curve.shape == Shape::Block {
            [0.5 * BLOCK[1] + 1.0, 0.65 * BLOCK[0]]
        } else {
            [PIN + 1.0, 2.0 * PIN]
        };
        sizes.map(|length| length * self.size)
    }

    /// The curved slots of the ground, as hatched walls, with a radius.
    pub fn fixed_curves(&mut self) {
        for curve in self.curves_of(LinkId::GROUND) {
            let ([width, overrun], centre) =
                (self.clearance(&curve), self.view.point(curve.centre));
            for side in [1.0, -1.0] {
                let wall = self.beside(&curve, side * width, overrun);
                let length: f64 = wall.windows(2).map(|two| two[0].distance(two[1])).sum();
                let (count, last) = ((length / 5.5).clamp(1.0, 600.0).round(), wall.len() - 1);
                let stroke = |at| {
                    let place = last as f64 * (f64::from(at) + 0.5) / count;
                    let foot = wall[place as usize].lerp(wall[place as usize + 1], place.fract());
                    let solid = Vec2::from_angle((foot - centre).atan2()) * side;
                    vec![foot, foot + (solid + solid.turn_90() * 0.7) * 6.5 * self.size]
                };
                let strokes = (0..count as u32).map(stroke).collect();
                self.scene.strokes(ink::HATCH, strokes);
                self.scene.line(ink::GROUND, &wall);
            }
            let line = self.beside(&curve, 0.0, overrun);
            self.scene.line(ink::CHAIN, &[vec![centre], line].concat());
        }
    }

    /// The bar from the first pin of a moving guide to each of its curved slots.
    pub fn curve_arms(&mut self, guide: LinkId) {
        for curve in self.curves_of(guide) {
            let (line, points) =
                (self.beside(&curve, 0.0, 0.0), self.study.definition.links[guide].points());
            let Some(root) = points.min_by_key(|&it| !self.layout.is_pin[it]).map(|it| self.at(it))
            else {
                continue;
            };
            let nearest =
                line.into_iter().min_by(|a, b| a.distance(root).total_cmp(&b.distance(root)));
            self.bar([root].into_iter().chain(nearest).collect());
        }
    }

    /// The curved slots of a moving guide.
    pub fn curved_slots(&mut self, guide: LinkId) {
        for curve in self.curves_of(guide) {
            let ([width, overrun], wall) = (self.clearance(&curve), 4.0 * self.size);
            for (ink, more) in [(ink::BODY, wall), (ink::HOLE, 0.0)] {
                let [outer, inner] = [1.0, -1.0]
                    .map(|side| self.beside(&curve, side * (width + more), overrun + more));
                self.scene.polygon(
                    ink,
                    &Vec::from_iter(outer.into_iter().chain(inner.into_iter().rev())),
                );
            }
        }
    }

    /// Each moving guide, with a plain line that stands for its curved slot.
    pub fn curved_lines(&self) -> Vec<(LinkId, Vec<Point>)> {
        let moving = self.layout.curves.iter().filter(|curve| curve.guide != LinkId::GROUND);
        moving.map(|curve| (curve.guide, self.beside(curve, 0.0, 0.0))).collect()
    }
}
