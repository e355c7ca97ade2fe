//! The conventional symbols for the ground, links and inputs. Their sizes are in pixels.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kurbo::{Point, Vec2};

use super::sketch::Sketch;
use crate::page::{arc, clip, hull, ink, rectangle, unit};

/// Half the width of a bar.
pub const BAR: f64 = 3.6;
/// The radius of a pin.
pub const PIN: f64 = 4.4;

/// The outline of a band of `radius` around the points: a bar, or a plate with round corners.
pub fn padded(points: Vec<Point>, radius: f64) -> Vec<Point> {
    let corners = hull(points);
    let count = corners.len();
    let outward = |at: usize| (corners[(at + 1) % count] - corners[at % count]).atan2() - FRAC_PI_2;
    let round = |at: usize| {
        let from = outward(at + count - 1);
        let sweep = match count {
            1 => TAU,
            2 => PI,
            _ => (outward(at) - from).rem_euclid(TAU).min(PI),
        };
        arc(corners[at], radius, from, sweep)
    };
    (0..count).flat_map(round).collect()
}

impl Sketch<'_> {
    /// A fixed surface, hatched on the side `solid`.
    pub fn wall(&mut self, ends: [Point; 2], solid: Vec2) {
        let page = kurbo::Rect::new(0.0, 0.0, 1e3, 1e3);
        let Some([from, to]) = clip(ends, page) else { return };
        let (length, along) = (from.distance(to), solid.turn_90());
        let count = (length / 5.5).round().max(1.0);
        let stroke = |at| {
            let foot = from.lerp(to, (f64::from(at) + 0.5) / count);
            vec![foot, foot + (solid + along * 0.7) * 6.5 * self.size]
        };
        let strokes = (0..count as u32).map(stroke).collect();
        self.scene.strokes(ink::HATCH, strokes);
        self.scene.line(ink::GROUND, &[from, to]);
    }

    /// A fixed round surface, hatched outside for a `side` of 1 and inside for −1.
    pub fn round_wall(&mut self, centre: Point, radius: f64, side: f64) {
        let count = (TAU * radius / 6.5).round().clamp(8.0, 400.0);
        let stroke = |at| {
            let out = Vec2::from_angle(TAU * f64::from(at) / count);
            let foot = centre + out * radius;
            vec![foot, foot + (out + out.turn_90() * 0.7) * side * 6.5]
        };
        let strokes = (0..count as u32).map(stroke).collect();
        self.scene.strokes(ink::HATCH, strokes);
        self.scene.circle(ink::GROUND, centre, radius);
    }

    /// The bracket of a fixed pivot, whose base lies `towards` from it.
    pub fn support(&mut self, pivot: Point, towards: Vec2) {
        let (base, across) = (pivot + towards * 18.0 * self.size, towards.turn_90() * self.size);
        let corners = [pivot, base + across * 10.5, base - across * 10.5];
        self.scene.polygon(ink::HOLE, &corners);
        self.wall([base - across * 17.0, base + across * 17.0], towards);
    }

    /// A bar through points in line, or a plate around others.
    pub fn bar(&mut self, points: Vec<Point>) {
        let is_plate = hull(points.clone()).len() > 2;
        let (ink, pad) = if is_plate { (ink::PLATE, PIN + 2.4) } else { (ink::BODY, BAR) };
        self.scene.polygon(ink, &padded(points, pad * self.size));
    }

    /// A barrel of some length at the first end, and its rod.
    pub fn cylinder(&mut self, [foot, eye]: [Point; 2], barrel: f64) {
        let Some(along) = unit(eye - foot) else { return };
        let (size, length) = (self.size, foot.distance(eye));
        let mut part = |ink, [from, to]: [f64; 2], width: f64| {
            let middle = foot + along * from.midpoint(to);
            let corners = rectangle(middle, along, to - from, width * size);
            self.scene.polygon(ink, &corners);
        };
        let neck = (10.0 * size).min(0.15 * barrel);
        let piston = (length - barrel + 2.0 * neck).min(barrel - neck);
        part(ink::BLOCK, [0.0, neck], 4.0);
        part(ink::HOLE, [neck, barrel], 11.0);
        part(ink::BLOCK, [piston, length], 4.0);
        part(ink::BLOCK, [piston - 0.4 * neck, piston], 11.0);
    }

    pub fn centre_of_mass(&mut self, at: Point) {
        let radius = 5.5 * self.size;
        self.scene.circle(ink::PIN, at, radius);
        let quarter = |from| [vec![at], arc(at, radius, from, FRAC_PI_2)].concat();
        self.scene.outlines(ink::DOT, [0.0, PI].map(quarter).into());
    }

    /// A point of the ground at which nothing turns.
    pub fn cross(&mut self, at: Point) {
        let stroke = |way: Vec2| vec![at - way, at + way];
        let strokes = [Vec2::new(4.0, 0.0), Vec2::new(0.0, 4.0)].map(stroke);
        self.scene.strokes(ink::THIN, strokes.into());
    }

    /// A curved arrow across the direction `middle`, which gives its ends.
    pub fn turning(&mut self, centre: Point, radius: f64, middle: f64, sense: f64) -> [Point; 2] {
        let sweep = sense * (48.0 / radius).min(2.2);
        let curve = arc(centre, radius, middle - sweep / 2.0, sweep);
        let [tail, end] = [curve[0], curve[curve.len() - 1]];
        let onward = Vec2::from_angle(middle + sweep / 2.0 + sense * (FRAC_PI_2 + 2.0 / radius));
        self.scene.line(ink::DRIVE, &curve);
        self.scene.head(ink::DRIVE, end + onward * 8.0, onward);
        [end + onward * 6.0, tail]
    }
}
