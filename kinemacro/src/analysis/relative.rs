//! The motion of one point or link as seen from another.

use core::marker::PhantomData;

use nalgebra::{Point2, Vector2};

use super::length;
use crate::Real;
use crate::math::select;
use crate::order::{HasAcceleration, HasVelocity, Order};

/// The motion of a point relative to a base point, from [`relative_to`](crate::Point::relative_to).
///
/// Radial components lie along the line between the two, and tangential ones across it. Where the
/// points coincide there is no line, and the whole of a vector counts as tangential.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relative<T, O: Order> {
    pub(crate) position: [T; 2],
    pub(crate) velocity: [T; 2],
    pub(crate) acceleration: [T; 2],
    pub(crate) order: PhantomData<O>,
}

impl<T: Real, O: Order> Relative<T, O> {
    /// The vector from the base to the point.
    #[inline(always)]
    #[must_use]
    pub fn position(&self) -> Vector2<T> {
        self.position.into()
    }

    /// The distance between the points.
    #[inline(always)]
    #[must_use]
    pub fn distance(&self) -> T {
        length(self.position())
    }

    /// 1/r², or 0 where the points coincide.
    #[inline(always)]
    fn per_square(&self) -> T {
        let square = self.position().norm_squared();
        select(square > T::zero(), T::one() / square, T::zero())
    }

    #[inline(always)]
    fn radial(&self, vector: Vector2<T>) -> Vector2<T> {
        self.position() * (self.position().dot(&vector) * self.per_square())
    }

    /// The angular velocity and acceleration of the line: r²ω = r × v, and its derivative.
    #[inline(always)]
    pub(crate) fn turning(&self) -> [T; 2] {
        let [r, v, a] = [self.position, self.velocity, self.acceleration].map(Vector2::from);
        let omega = r.perp(&v) * self.per_square();
        let alpha = (r.perp(&a) - (omega + omega) * r.dot(&v)) * self.per_square();
        [omega, alpha]
    }
}

impl<T: Real, O: HasVelocity> Relative<T, O> {
    /// The relative velocity.
    #[inline(always)]
    #[must_use]
    pub fn velocity(&self) -> Vector2<T> {
        self.velocity.into()
    }

    /// The velocity along the line: zero for two points of one link.
    #[inline(always)]
    #[must_use]
    pub fn radial_velocity(&self) -> Vector2<T> {
        self.radial(self.velocity())
    }

    /// The velocity across the line: ω × r for two points of one link.
    #[inline(always)]
    #[must_use]
    pub fn tangential_velocity(&self) -> Vector2<T> {
        self.velocity() - self.radial_velocity()
    }
}

impl<T: Real, O: HasAcceleration> Relative<T, O> {
    /// The relative acceleration.
    #[inline(always)]
    #[must_use]
    pub fn acceleration(&self) -> Vector2<T> {
        self.acceleration.into()
    }

    /// The acceleration along the line: the centripetal −ω²r for two points of one link.
    #[inline(always)]
    #[must_use]
    pub fn radial_acceleration(&self) -> Vector2<T> {
        self.radial(self.acceleration())
    }

    /// The acceleration across the line: α × r for two points of one link.
    #[inline(always)]
    #[must_use]
    pub fn tangential_acceleration(&self) -> Vector2<T> {
        self.acceleration() - self.radial_acceleration()
    }
}

/// The point of least velocity on a line, from [`Link::slowest_point`](crate::Link::slowest_point).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SlowestPoint<T: Real> {
    /// How far it is from the line's first point, towards the second.
    pub distance: T,
    /// Where it is.
    pub position: Point2<T>,
    /// Its velocity, which lies along the line.
    pub velocity: Vector2<T>,
}

/// How fast two links rub at the surface of a pin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rubbing<'a, T> {
    /// The pin.
    pub pin: &'a str,
    /// The links, in order of declaration.
    pub links: [&'a str; 2],
    /// The pin's radius times their relative angular velocity. It is never negative.
    pub velocity: T,
}
