//! The links as free bodies, and the measures of their motion.

use crate::definition::{GROUND, Measure, Spot};
use crate::{Xy, wrap};
use nalgebra::DVector;

/// The coordinates x, y and angle of each moving link, then their first and second derivatives.
/// Lengths are in units of the mechanism's size, so that all columns weigh alike.
pub type State = [DVector<f64>; 3];

struct Body {
    origin: [Xy; 3],
    angle: [f64; 3],
    axis: Xy,
}

/// Every link's motion. An array of three holds a value and its two derivatives.
pub struct Bodies {
    bodies: Vec<Body>,
    size: f64,
}

impl Bodies {
    /// Positions are measured from `centre`, which is a place near the mechanism.
    pub fn new(state: &State, size: f64, centre: Xy) -> Bodies {
        let ground = Body {
            origin: [centre * -1.0, Xy::default(), Xy::default()],
            angle: [0.0; 3],
            axis: Xy(1.0, 0.0),
        };
        let moving = (0..state[0].len()).step_by(3).map(|at| Body {
            origin: state.each_ref().map(|x| Xy(x[at], x[at + 1]) * size),
            angle: state.each_ref().map(|x| x[at + 2]),
            axis: Xy::unit(state[0][at + 2]),
        });
        Bodies { bodies: std::iter::once(ground).chain(moving).collect(), size }
    }

    pub fn angle(&self, link: usize) -> [f64; 3] {
        self.bodies[link].angle
    }

    /// A vector that is fixed in a link.
    pub fn vector(&self, link: usize, local: Xy) -> [Xy; 3] {
        let Body { angle: [_, omega, alpha], axis, .. } = self.bodies[link];
        let r = local.turned(axis);
        [r, r.perp() * omega, r.perp() * alpha - r * (omega * omega)]
    }

    pub fn spot(&self, Spot { link, local }: Spot) -> [Xy; 3] {
        let arm = self.vector(link, local);
        [0, 1, 2].map(|order| self.bodies[link].origin[order] + arm[order])
    }

    fn between(&self, from: Spot, to: Spot) -> [Xy; 3] {
        let (from, to) = (self.spot(from), self.spot(to));
        [0, 1, 2].map(|order| to[order] - from[order])
    }

    pub fn measure(&self, measure: &Measure) -> [f64; 3] {
        match *measure {
            Measure::Formula(ref term) => term.jet(&|measure| self.measure(measure)),
            Measure::Sum(ref terms) => [0, 1, 2]
                .map(|order| terms.iter().map(|it| it.0 * self.measure(&it.1)[order]).sum()),
            Measure::Arc(centre, rider, radius) => {
                let (direction, guide) =
                    (self.measure(&Measure::Direction(centre, rider)), self.angle(centre.link));
                let [angle, omega, alpha] = [0, 1, 2].map(|order| direction[order] - guide[order]);
                [wrap(angle), omega, alpha].map(|it| it * radius)
            }
            Measure::Angle(link, base) => {
                [0, 1, 2].map(|order| self.angle(link)[order] - self.angle(base)[order])
            }
            Measure::Along(from, to, direction) => {
                let [u, du, ddu] = self.vector(from.link, direction);
                let [d, v, a] = self.between(from, to);
                [u.dot(d), du.dot(d) + u.dot(v), ddu.dot(d) + 2.0 * du.dot(v) + u.dot(a)]
            }
            Measure::Distance(from, to) => {
                let [d, v, a] = self.between(from, to);
                let r = d.length();
                let rate = d.dot(v) / r;
                [r, rate, (v.dot(v) + d.dot(a) - rate * rate) / r]
            }
            Measure::Direction(from, to) => {
                let [d, v, a] = self.between(from, to);
                let rate = d.cross(v) / d.dot(d);
                [d.angle(), rate, (d.cross(a) - 2.0 * rate * d.dot(v)) / d.dot(d)]
            }
        }
    }

    /// Gives `add` the parts of the measure's derivative by each coordinate, with its index.
    pub fn gradient(&self, measure: &Measure, add: &mut dyn FnMut(usize, f64)) {
        let parts = match *measure {
            Measure::Sum(ref terms) => terms.clone(),
            Measure::Arc(centre, rider, radius) => vec![
                (radius, Measure::Direction(centre, rider)),
                (-radius, Measure::Angle(centre.link, GROUND)),
            ],
            _ => return self.plain_gradient(measure, add),
        };
        for (weight, part) in parts {
            self.gradient(&part, &mut |column, slope| add(column, weight * slope));
        }
    }

    fn plain_gradient(&self, measure: &Measure, add: &mut dyn FnMut(usize, f64)) {
        let mut push = |link: usize, shift: Xy, turn: f64| {
            if link != GROUND {
                add(3 * link - 3, shift.0 * self.size);
                add(3 * link - 2, shift.1 * self.size);
                add(3 * link - 1, turn);
            }
        };
        // The derivative by the vector from one spot to the other.
        let (from, to, slope) = match *measure {
            Measure::Angle(link, base) => {
                push(link, Xy::default(), 1.0);
                return push(base, Xy::default(), -1.0);
            }
            Measure::Along(from, to, direction) => {
                let u = self.vector(from.link, direction)[0];
                push(from.link, Xy::default(), u.cross(self.between(from, to)[0]));
                (from, to, u)
            }
            Measure::Distance(from, to) => {
                let d = self.between(from, to)[0];
                (from, to, d * d.length().recip())
            }
            Measure::Direction(from, to) => {
                let d = self.between(from, to)[0];
                (from, to, d.perp() * d.dot(d).recip())
            }
            _ => panic!("a formula cannot drive"),
        };
        for (spot, slope) in [(to, slope), (from, slope * -1.0)] {
            push(spot.link, slope, self.vector(spot.link, spot.local)[0].cross(slope));
        }
    }
}
