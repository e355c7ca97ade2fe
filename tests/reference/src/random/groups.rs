//! The drivers and the groups of links from which each family is built.

use super::Family;
use super::drawing::{Drawing, Measured, link_name};
use crate::definition::GROUND;

impl Drawing {
    pub fn draw(&mut self, family: Family) {
        if family == Family::ChangePoints {
            self.decimals = 17;
        }
        self.is_sketch = family == Family::Sketched;
        self.has_curves =
            family == Family::CurvedSlots || self.is_sketch && self.random.chance(0.3);
        let drivers = match family {
            Family::CurvedSlots | Family::Sketched => self.random.pick(&[1, 1, 2]),
            Family::Compound => self.random.pick(&[1, 2, 2]),
            Family::SeveralInputs => 2 + self.random.below(2),
            Family::Triads | Family::AnyInput => self.random.pick(&[1, 1, 1, 2]),
            Family::GearedInputs => self.random.pick(&[2, 2, 3]),
            Family::Dyads | Family::Wheels | Family::ChangePoints | Family::GearedLoops => 1,
        };
        while self.inputs.len() < drivers {
            self.driver(drivers - self.inputs.len());
        }
        let dyads = match family {
            Family::Triads => {
                self.four_link_group();
                self.random.below(2)
            }
            Family::Wheels => {
                if self.random.chance(0.4) {
                    self.dyad();
                }
                self.wheel();
                self.random.below(2)
            }
            Family::ChangePoints => {
                if self.random.chance(0.4) {
                    self.dyad();
                }
                self.loop_that_lies_flat();
                self.random.below(2)
            }
            Family::GearedLoops | Family::GearedInputs => {
                for _ in 0..self.random.pick(&[1, 1, 2]) {
                    self.geared_loop();
                }
                self.random.below(2)
            }
            Family::AnyInput | Family::CurvedSlots | Family::Compound => 1 + self.random.below(2),
            Family::Dyads | Family::SeveralInputs | Family::Sketched => 1 + self.random.below(3),
        };
        for _ in 0..dyads {
            self.dyad();
        }
        if family == Family::AnyInput {
            self.inputs[0] = self.any_measure();
        }
        for _ in 0..self.random.below(3) {
            let output = self.any_measure();
            self.outputs.push(output);
        }
        if family == Family::Compound {
            self.compound();
        }
    }

    pub fn any_link(&mut self) -> usize {
        self.random.below(self.links.len())
    }

    /// Two different links, of which the first is among the newest, so that chains grow long.
    pub fn two_links(&mut self) -> [usize; 2] {
        let count = self.links.len();
        let first = count - 1 - self.random.below(2.min(count - 1));
        [first, (first + 1 + self.random.below(count - 1)) % count]
    }

    fn join(&mut self, base: usize, link: usize, slides: bool) {
        if slides {
            self.slide(base, link);
        } else {
            self.pin(base, link);
        }
    }

    /// Adds some freedom, at most `wanted` degrees of it, and the inputs that take it up.
    fn driver(&mut self, wanted: usize) {
        self.finished = self.links.len();
        let (base, other) = (self.any_link(), self.any_link());
        let link = self.link();
        let input = match self.random.below(10) {
            0 if !self.is_sketch => {
                self.slide(base, link);
                self.travel(self.travels.len() - 1)
            }
            // A floating link between two others.
            1 => {
                for end in [base, other] {
                    let arm = self.link();
                    let slides = self.random.chance(0.4);
                    self.join(end, arm, slides);
                    self.pin(arm, link);
                }
                self.angle(link, GROUND)
            }
            // An arm of two links that reaches for a place.
            2 | 3 if wanted >= 2 => {
                let slides = self.random.chance(0.3);
                self.pin(base, link);
                let hand = self.link();
                self.join(link, hand, slides);
                let tip = self.point(hand);
                self.inputs.push(self.coordinate(tip, "x"));
                self.coordinate(tip, "y")
            }
            kind => {
                let pivot = self.pin(base, link);
                // A short crank is more likely to go right round.
                let arm = self.random.place() * 0.25 + crate::Xy(0.0, 0.3);
                let tip = self.point_at(link, self.points[pivot] + arm);
                match kind {
                    4 => self.angle(link, base),
                    5 => self.angle(base, link),
                    6 => {
                        let anchor = self.point(other);
                        self.distance(anchor, tip)
                    }
                    7 => {
                        let eye = if self.random.chance(0.5) { pivot } else { self.point(other) };
                        self.direction(eye, tip)
                    }
                    8 => {
                        let axis = self.random.pick(&["x", "y"]);
                        self.coordinate(tip, axis)
                    }
                    _ => self.angle(link, GROUND),
                }
            }
        };
        self.inputs.push(input);
    }

    /// One of the five dyads, or a link with a pin in a slot.
    fn dyad(&mut self) {
        self.finished = self.links.len();
        let [from, to] = self.two_links();
        let first = self.link();
        let kind =
            self.random.pick(&["RRR", "RRR", "RRP", "PRR", "RPR", "PRP", "RPP", "PPR", "R", "P"]);
        let slides: Vec<_> = kind.chars().map(|joint| joint == 'P').collect();
        self.join(from, first, slides[0]);
        if let [_, inner, outer] = slides[..] {
            let second = self.link();
            self.join(to, second, outer);
            self.join(first, second, inner);
        } else if self.random.chance(0.5) {
            self.slot(first, to);
        } else {
            self.slot(to, first);
        }
    }

    /// A plate on three legs, or a loop of four links of which two opposite ones are held.
    fn four_link_group(&mut self) {
        self.finished = self.links.len();
        let [first, second] = self.two_links();
        let third = self.any_link();
        let plate = self.link();
        let ends = if self.random.chance(0.75) {
            vec![first, second, third]
        } else {
            let opposite = self.link();
            self.pin(first, plate);
            self.pin(second, opposite);
            vec![opposite, opposite]
        };
        for end in ends {
            let leg = self.link();
            let sliding = self.random.below(10);
            self.join(end, leg, sliding == 0);
            self.join(leg, plate, sliding == 1);
        }
    }

    /// A loop, and a gear on one of its pins.
    fn geared_loop(&mut self) {
        self.hints_angles = true;
        let earlier = self.pins.len();
        if self.random.chance(0.15) {
            self.four_link_group();
        }
        while self.pins.len() == earlier {
            self.dyad();
        }
        self.finished = self.links.len();
        self.gear(earlier);
    }

    /// A gear, or a rolling wheel with a rod to its hub or its rim.
    fn wheel(&mut self) {
        self.finished = self.links.len();
        if !self.pins.is_empty() && self.random.chance(0.6) {
            return self.gear(0);
        }
        let [base, guide] = self.two_links();
        let (rod, wheel) = (self.link(), self.link());
        let hub = self.roll(wheel, guide);
        let pin = if self.random.chance(0.6) { hub } else { self.point(wheel) };
        self.pin(base, rod);
        self.pin_at(pin, wheel, rod);
    }

    pub fn any_measure(&mut self) -> Measured {
        let [link, other] = self.two_links();
        match self.random.below(7) {
            0 if !self.travels.is_empty() => {
                let slide = self.random.below(self.travels.len());
                self.travel(slide)
            }
            1 => self.angle(link, other),
            kind @ 2..=5 => {
                let (p, q) = (self.point(link), self.point(other));
                match kind {
                    2 => self.distance(p, q),
                    3 => self.direction(p, q),
                    4 => self.coordinate(p, "x"),
                    _ => self.coordinate(p, "y"),
                }
            }
            _ => self.angle(link, GROUND),
        }
    }

    pub fn angle(&self, link: usize, base: usize) -> Measured {
        let text = match base {
            GROUND => format!("angle({})", link_name(link)),
            _ => format!("angle({}, {})", link_name(link), link_name(base)),
        };
        Measured { text, value: self.links[link].angle - self.links[base].angle, is_angle: true }
    }

    pub fn direction(&self, p: usize, q: usize) -> Measured {
        let value = (self.points[q] - self.points[p]).angle();
        Measured { text: format!("direction(P{p}, P{q})"), value, is_angle: true }
    }

    pub fn distance(&self, p: usize, q: usize) -> Measured {
        let value = (self.points[q] - self.points[p]).length();
        Measured { text: format!("distance(P{p}, P{q})"), value, is_angle: false }
    }

    pub fn coordinate(&self, p: usize, axis: &str) -> Measured {
        let value = if axis == "x" { self.points[p].0 } else { self.points[p].1 };
        Measured { text: format!("{axis}(P{p})"), value, is_angle: false }
    }

    pub fn travel(&self, slide: usize) -> Measured {
        let (name, value) = &self.travels[slide];
        Measured { text: format!("travel({name})"), value: *value, is_angle: false }
    }
}
