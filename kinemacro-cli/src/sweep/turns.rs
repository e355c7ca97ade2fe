//! Counts the turns of every angle along a path, however far apart its rows are.

use std::f64::consts::TAU;

use kinemacro_core::graph::Order;
use kinemacro_core::model::{CoordinateId, LinkId};

use super::Path;
use crate::machine::Machine;
use crate::sample::Sampler;

/// The longest stride between two looks at the mechanism, in the measure of [`Path::length`].
const STRIDE: f64 = 0.2;
/// How often a stride may be halved where a rate changes fast, as it does near a dead centre.
const HALVINGS: u32 = 10;
/// By how many radians a prediction may be in doubt and still tell the turn.
const DOUBT: f64 = 0.5;

/// An angle, and its change per step of the path. That is NaN at a dead centre.
#[derive(Clone, Copy)]
struct Turning {
    angle: f64,
    rate: f64,
}

pub struct Turns<'p> {
    path: &'p Path,
    /// By coordinate, the scale of one that is an angle.
    scales: Vec<Option<f64>>,
    links: usize,
    /// How many steps of the path have been followed.
    reached: f64,
    /// Where there last was a pose, and its unwrapped angles: those of the links, then the others.
    last: Option<(f64, Vec<Turning>)>,
}

impl<'p> Turns<'p> {
    pub fn new(machine: &Machine<'_>, path: &'p Path) -> Self {
        let readings = machine.model().coordinates.iter().map(|it| it.reading);
        Self {
            path,
            scales: readings
                .map(|it| it.measure.is_angle().then(|| machine.value(it.scale)))
                .collect(),
            links: machine.model().links.len(),
            reached: 0.0,
            last: None,
        }
    }

    /// The angle of a link in the row that was followed to, on the turn that it has come to.
    pub fn of_link(&self, link: LinkId, angle: f64) -> f64 {
        self.unwrapped(link.index(), angle, 1.0)
    }

    /// The same for the value of a coordinate, which need not be an angle.
    pub fn of_coordinate(&self, id: CoordinateId, value: f64) -> f64 {
        self.scales[id].map_or(value, |scale| self.unwrapped(self.links + id.index(), value, scale))
    }

    fn unwrapped(&self, index: usize, value: f64, scale: f64) -> f64 {
        let last = self.last.as_ref();
        last.map_or(value, |(_, last)| {
            value + scale * turns_between(value / scale, last[index].angle)
        })
    }

    /// Moves on to the row `goal`.
    pub fn follow(&mut self, sampler: &mut Sampler, goal: f64) {
        let longest = STRIDE * f64::from(self.path.steps) / self.path.length;
        loop {
            let mut next = goal.min(self.reached + longest);
            let mut found = self.look(sampler, next);
            for _ in 0..HALVINGS {
                if found.as_ref().is_none_or(|now| self.is_plain(next, now)) {
                    break;
                }
                next = f64::midpoint(self.reached, next);
                found = self.look(sampler, next);
            }
            // Until there is a pose, the rows alone are looked at: the first starts the count.
            if let Some(now) = found.filter(|_| self.last.is_some() || next == goal) {
                self.accept(next, now);
            }
            self.reached = next;
            if next >= goal {
                return;
            }
        }
    }

    fn look(&self, sampler: &mut Sampler, steps: f64) -> Option<Vec<Turning>> {
        let (at, speed) = (self.path.at(steps), Vec::from_iter(self.path.step()));
        let state = sampler.kinematics(Order::Velocity, &at, &speed, &[]).ok()?.state;
        let links = state
            .links
            .iter()
            .map(|link| Turning { angle: link.angle(), rate: link.angular_velocity() });
        // What is no angle stands still here.
        let per_scale = self.scales.iter().map(|scale| scale.map_or(0.0, f64::recip));
        let others = state.coordinates.iter().zip(per_scale).map(|(it, factor)| Turning {
            angle: it.value() * factor,
            rate: it.velocity() * factor,
        });
        Some(links.chain(others).collect())
    }

    /// Whether the rates at both ends tell how far each angle went, or no shorter stride would.
    fn is_plain(&self, steps: f64, now: &[Turning]) -> bool {
        self.last.as_ref().is_none_or(|(then, last)| {
            last.iter().zip(now).all(|(last, now)| {
                advance(last, now, steps - then).is_some()
                    || last.rate.is_nan() && now.rate.is_nan()
            })
        })
    }

    fn accept(&mut self, steps: f64, mut now: Vec<Turning>) {
        if let Some((then, last)) = &self.last {
            for (last, now) in last.iter().zip(&mut now) {
                let expected = last.angle + advance(last, now, steps - then).unwrap_or(0.0);
                now.angle += turns_between(now.angle, expected);
            }
        }
        self.last = Some((steps, now));
    }
}

/// The change of an angle by the trapezium rule, if its rate is steady enough to go by.
fn advance(last: &Turning, now: &Turning, stride: f64) -> Option<f64> {
    let is_steady = (now.rate - last.rate).abs() * stride < DOUBT;
    is_steady.then(|| f64::midpoint(last.rate, now.rate) * stride)
}

/// The whole turns, in radians, that bring `angle` nearest to `goal`.
fn turns_between(angle: f64, goal: f64) -> f64 {
    TAU * ((goal - angle) / TAU).round()
}
