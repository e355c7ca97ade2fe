//! What the rivals of several mechanisms share.

pub mod dyads;
pub mod hand;
pub mod newton;
pub mod python;

use crate::plane::{Number, Point, Vector, n};

/// The pin of a crank.
#[inline(always)]
pub fn crank<T: Number>(pivot: Vector<T>, length: f64, [q, qd, qdd]: [T; 3]) -> Point<T> {
    Point::fixed(pivot).arm(q.direction() * n(length), qd, qdd)
}
