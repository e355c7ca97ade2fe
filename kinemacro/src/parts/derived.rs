//! Motions that follow from those of the parts.

use core::marker::PhantomData;

use nalgebra::{Point2, Vector2};

use super::{Coordinate, Link, Point, Slide, first, second};
use crate::Real;
use crate::analysis::{Relative, SlowestPoint, length, noise, quarter_turn};
use crate::math::{abs, atan2, select};
use crate::order::{Acceleration, HasAcceleration, HasVelocity, Order};

impl<T: Real, O: Order> Point<T, O> {
    /// The position, velocity and acceleration. Those that the order lacks are zero.
    #[inline(always)]
    pub(crate) fn vectors(&self) -> [Vector2<T>; 3] {
        let ([vx, vy], [ax, ay]) = (&self.velocity, &self.acceleration);
        [
            self.position().coords,
            Vector2::new(first::<T, O>(vx), first::<T, O>(vy)),
            Vector2::new(second::<T, O>(ax), second::<T, O>(ay)),
        ]
    }

    /// The motion of this point less that of `base`, with its radial and tangential components.
    #[inline(always)]
    #[must_use]
    pub fn relative_to(&self, base: &Self) -> Relative<T, O> {
        let ([r, v, a], [r0, v0, a0]) = (self.vectors(), base.vectors());
        Relative {
            position: (r - r0).into(),
            velocity: (v - v0).into(),
            acceleration: (a - a0).into(),
            order: PhantomData,
        }
    }

    /// The angle at this pin, from 0 to π, between the lines to two other points: in a four-bar,
    /// the far ends of the coupler and of the follower. A line of no length gives 0.
    #[inline(always)]
    #[must_use]
    pub fn transmission_angle(&self, one_end: &Self, other_end: &Self) -> Coordinate<T, O> {
        let (from, to) = (one_end.relative_to(self), other_end.relative_to(self));
        let (sin, cos) =
            (from.position().perp(&to.position()), from.position().dot(&to.position()));
        let sign = select(sin < T::zero(), -T::one(), T::one());
        let ([omega0, alpha0], [omega, alpha]) = (from.turning(), to.turning());
        Coordinate::new([atan2(abs(sin), cos), sign * (omega - omega0), sign * (alpha - alpha0)])
    }
}

impl<T: Real, O: Order> Link<T, O> {
    /// The angular velocity and acceleration. Those that the order lacks are zero.
    #[inline(always)]
    pub(crate) fn turning(&self) -> [T; 2] {
        [first::<T, O>(&self.angular_velocity), second::<T, O>(&self.angular_acceleration)]
    }

    /// The same motion, with zero for the rates that the order lacks.
    #[inline(always)]
    pub(crate) fn padded(&self) -> Link<T, Acceleration> {
        Link::new(Point::new(self.origin.vectors().map(Into::into)), self.x_axis, self.turning())
    }

    /// The motion of the point that has these coordinates in the link's own frame.
    #[inline(always)]
    #[must_use]
    pub fn point_at(&self, local: impl Into<Point2<T>>) -> Point<T, O> {
        self.at_arm(self.pose().rotation * local.into().coords)
    }

    /// The motion of the point of this link that is, for the instant, where `point` is.
    ///
    /// On the guide of a slide, the slider's acceleration is that of the coincident point plus
    /// [`Slide::sliding_acceleration`] and [`Slide::coriolis`].
    #[inline(always)]
    #[must_use]
    pub fn coincident_point(&self, point: &Point<T, O>) -> Point<T, O> {
        Point { position: point.position, ..self.at_arm(point.position() - self.origin.position()) }
    }

    /// At r from the origin, v = v₀ + ω × r and a = a₀ + α × r − ω²r.
    #[inline(always)]
    fn at_arm(&self, arm: Vector2<T>) -> Point<T, O> {
        let ([r, v, a], [omega, alpha]) = (self.origin.vectors(), self.turning());
        let velocity = v + quarter_turn(arm) * omega;
        let acceleration = a + quarter_turn(arm) * alpha - arm * (omega * omega);
        Point::new([(r + arm).into(), velocity.into(), acceleration.into()])
    }

    /// The point of least velocity on the link's line through `from` and `to`, which is the foot
    /// of the perpendicular from the instant centre. It may lie beyond either of them.
    ///
    /// `None` if the link is not turning, so that no point is slowest, or the two coincide.
    #[inline]
    #[must_use]
    pub fn slowest_point(&self, from: &Point<T, O>, to: &Point<T, O>) -> Option<SlowestPoint<T>>
    where
        O: HasVelocity,
    {
        let (line, velocity) = (to.relative_to(from), self.coincident_point(from).velocity());
        let omega = self.angular_velocity();
        (abs(omega) * line.distance() > noise::<T>() * length(velocity)).then(|| {
            let along = line.position() / line.distance();
            let distance = velocity.perp(&along) / omega;
            SlowestPoint {
                distance,
                position: from.position() + along * distance,
                velocity: along * velocity.dot(&along),
            }
        })
    }
}

impl<T: Real, O: Order> Slide<T, O> {
    /// The velocity of the slider relative to the coincident point of the guide, in the world frame.
    #[inline(always)]
    #[must_use]
    pub fn sliding_velocity(&self) -> Vector2<T>
    where
        O: HasVelocity,
    {
        self.axis() * self.velocity()
    }

    /// The component along the line of the slider's acceleration relative to the coincident point
    /// of the guide, in the world frame. Across it are [`coriolis`](Self::coriolis) and, in a curved slot,
    /// [`centripetal_acceleration`](Self::centripetal_acceleration).
    #[inline(always)]
    #[must_use]
    pub fn sliding_acceleration(&self) -> Vector2<T>
    where
        O: HasAcceleration,
    {
        self.axis() * self.acceleration()
    }

    /// The component of that relative acceleration towards the centre of a curved slot, v² / r, in
    /// the world frame. It is zero on a straight line.
    #[inline(always)]
    #[must_use]
    pub fn centripetal_acceleration(&self) -> Vector2<T>
    where
        O: HasVelocity,
    {
        let axis = self.axis();
        Vector2::new(-axis.y, axis.x) * (self.velocity() * self.velocity() * self.curvature())
    }
}
