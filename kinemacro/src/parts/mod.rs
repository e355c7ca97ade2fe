//! The parts that a state is made of.

#[doc(hidden)]
pub(crate) mod constructors;
mod derived;

use nalgebra::{Complex, Isometry2, Point2, Translation2, UnitComplex, Vector2};

use crate::Real;
use crate::call::{Call, Results};
use crate::math::{Float, atan2};
use crate::order::{HasAcceleration, HasVelocity, Order};

/// The motion of a point, in the world frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point<T, O: Order> {
    position: [T; 2],
    velocity: [O::First<T>; 2],
    acceleration: [O::Second<T>; 2],
}

impl<T: Real, O: Order> Point<T, O> {
    /// A point with this position, velocity and acceleration. Rates beyond the order are dropped.
    #[inline(always)]
    pub fn new([position, [vx, vy], [ax, ay]]: [[T; 2]; 3]) -> Self {
        let velocity = [O::hold_first(vx), O::hold_first(vy)];
        Self { position, velocity, acceleration: [O::hold_second(ax), O::hold_second(ay)] }
    }

    /// Where the point is.
    #[inline(always)]
    #[must_use]
    pub fn position(&self) -> Point2<T> {
        let [x, y] = self.position;
        Point2::new(x, y)
    }

    /// The velocity relative to the ground.
    #[inline(always)]
    #[must_use]
    pub fn velocity(&self) -> Vector2<T>
    where
        O: HasVelocity,
    {
        let [x, y] = &self.velocity;
        Vector2::new(first::<T, O>(x), first::<T, O>(y))
    }

    /// The acceleration relative to the ground.
    #[inline(always)]
    #[must_use]
    pub fn acceleration(&self) -> Vector2<T>
    where
        O: HasAcceleration,
    {
        let [x, y] = &self.acceleration;
        Vector2::new(second::<T, O>(x), second::<T, O>(y))
    }
}

/// The motion of a rigid body, in the world frame. Counter-clockwise is positive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link<T, O: Order> {
    origin: Point<T, O>,
    x_axis: [T; 2],
    angular_velocity: O::First<T>,
    angular_acceleration: O::Second<T>,
}

impl<T: Real, O: Order> Link<T, O> {
    /// A link whose x-axis is the unit vector `x_axis`, with this angular velocity and acceleration.
    #[inline(always)]
    pub fn new(origin: Point<T, O>, x_axis: [T; 2], [omega, alpha]: [T; 2]) -> Self {
        let (angular_velocity, angular_acceleration) =
            (O::hold_first(omega), O::hold_second(alpha));
        Self { origin, x_axis, angular_velocity, angular_acceleration }
    }

    /// The angle of the link's x-axis, in radians within (−π, π].
    ///
    /// Each call costs an arctangent; [`pose`](Self::pose) has the cosine and sine for free.
    #[inline(always)]
    #[must_use]
    pub fn angle(&self) -> T {
        let [cos, sin] = self.x_axis;
        atan2(sin, cos)
    }

    /// The transformation from the link's frame to the world's.
    #[inline(always)]
    #[must_use]
    pub fn pose(&self) -> Isometry2<T> {
        let ([x, y], [cos, sin]) = (self.origin.position, self.x_axis);
        let rotation = UnitComplex::new_unchecked(Complex::new(cos, sin));
        Isometry2::from_parts(Translation2::new(x, y), rotation)
    }

    /// The motion of the origin of the link's frame.
    #[inline(always)]
    #[must_use]
    pub fn origin(&self) -> &Point<T, O> {
        &self.origin
    }

    /// The angular velocity, in rad/s.
    #[inline(always)]
    #[must_use]
    pub fn angular_velocity(&self) -> T
    where
        O: HasVelocity,
    {
        first::<T, O>(&self.angular_velocity)
    }

    /// The angular acceleration, in rad/s².
    #[inline(always)]
    #[must_use]
    pub fn angular_acceleration(&self) -> T
    where
        O: HasAcceleration,
    {
        second::<T, O>(&self.angular_acceleration)
    }
}

/// The motion of a slider along its line, as seen from the guide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slide<T, O: Order> {
    axis: [T; 2],
    curvature: T,
    travel: T,
    velocity: O::First<T>,
    acceleration: O::Second<T>,
    coriolis: [O::First<T>; 2],
}

impl<T, O: Order> Slide<T, O> {
    /// The same on a line of this [`curvature`](Self::curvature).
    #[inline(always)]
    #[must_use]
    pub fn with_curvature(self, curvature: T) -> Self {
        Self { curvature, ..self }
    }
}

impl<T: Real, O: Order> Slide<T, O> {
    /// A slider with this travel and its rates along the unit vector `axis`.
    #[inline(always)]
    pub fn new(axis: [T; 2], [travel, velocity, acceleration]: [T; 3], coriolis: [T; 2]) -> Self {
        let (velocity, acceleration) = (O::hold_first(velocity), O::hold_second(acceleration));
        let coriolis = coriolis.map(O::hold_first);
        Self { axis, curvature: T::of(0.0), travel, velocity, acceleration, coriolis }
    }

    /// One over the radius of a curved slot, whose centre is on the left of the axis. It is 0 on a
    /// straight line.
    #[inline(always)]
    #[must_use]
    pub fn curvature(&self) -> T {
        self.curvature
    }

    /// The unit vector along which travel grows, in the world frame.
    #[inline(always)]
    #[must_use]
    pub fn axis(&self) -> Vector2<T> {
        let [x, y] = self.axis;
        Vector2::new(x, y)
    }

    /// The signed distance from the line's first point, or the arc from the x-axis of a curved slot's guide.
    #[inline(always)]
    #[must_use]
    pub fn travel(&self) -> T {
        self.travel
    }

    /// The velocity along the line, relative to the guide.
    #[inline(always)]
    #[must_use]
    pub fn velocity(&self) -> T
    where
        O: HasVelocity,
    {
        first::<T, O>(&self.velocity)
    }

    /// The acceleration along the line, relative to the guide.
    #[inline(always)]
    #[must_use]
    pub fn acceleration(&self) -> T
    where
        O: HasAcceleration,
    {
        second::<T, O>(&self.acceleration)
    }

    /// The Coriolis component of the slider's acceleration, in the world frame: 2 ω × v, for a
    /// guide that turns at ω and a relative velocity v.
    #[inline(always)]
    #[must_use]
    pub fn coriolis(&self) -> Vector2<T>
    where
        O: HasVelocity,
    {
        let [x, y] = &self.coriolis;
        Vector2::new(first::<T, O>(x), first::<T, O>(y))
    }
}

/// The motion of an input or an output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coordinate<T, O: Order> {
    value: T,
    velocity: O::First<T>,
    acceleration: O::Second<T>,
}

impl<T: Real, O: Order> Coordinate<T, O> {
    /// A coordinate with this value and its rates.
    #[inline(always)]
    pub fn new([value, velocity, acceleration]: [T; 3]) -> Self {
        Self {
            value,
            velocity: O::hold_first(velocity),
            acceleration: O::hold_second(acceleration),
        }
    }

    /// The length or angle that the coordinate measures.
    #[inline(always)]
    #[must_use]
    pub fn value(&self) -> T {
        self.value
    }

    /// The first time derivative of the value.
    #[inline(always)]
    #[must_use]
    pub fn velocity(&self) -> T
    where
        O: HasVelocity,
    {
        first::<T, O>(&self.velocity)
    }

    /// The second time derivative of the value.
    #[inline(always)]
    #[must_use]
    pub fn acceleration(&self) -> T
    where
        O: HasAcceleration,
    {
        second::<T, O>(&self.acceleration)
    }
}

impl<T: Float, O: Order> Results for Point<T, O> {
    #[inline(always)]
    fn guarded(&self, call: Call) -> Self {
        let ([vx, vy], [ax, ay]) = (&self.velocity, &self.acceleration);
        Self {
            position: self.position.guarded(call),
            velocity: [guard_first::<T, O>(vx, call), guard_first::<T, O>(vy, call)],
            acceleration: [guard_second::<T, O>(ax, call), guard_second::<T, O>(ay, call)],
        }
    }
}

impl<T: Float, O: Order> Results for Link<T, O> {
    #[inline(always)]
    fn guarded(&self, call: Call) -> Self {
        Self {
            origin: self.origin.guarded(call),
            x_axis: self.x_axis.guarded(call),
            angular_velocity: guard_first::<T, O>(&self.angular_velocity, call),
            angular_acceleration: guard_second::<T, O>(&self.angular_acceleration, call),
        }
    }
}

impl<T: Float, O: Order> Results for Slide<T, O> {
    #[inline(always)]
    fn guarded(&self, call: Call) -> Self {
        let [x, y] = &self.coriolis;
        Self {
            axis: self.axis.guarded(call),
            curvature: self.curvature,
            travel: call.result(self.travel),
            velocity: guard_first::<T, O>(&self.velocity, call),
            acceleration: guard_second::<T, O>(&self.acceleration, call),
            coriolis: [guard_first::<T, O>(x, call), guard_first::<T, O>(y, call)],
        }
    }
}

impl<T: Float, O: Order> Results for Coordinate<T, O> {
    #[inline(always)]
    fn guarded(&self, call: Call) -> Self {
        Self {
            // The arctangents of an inverse's angles gain from being paired.
            value: call.checked(self.value),
            velocity: guard_first::<T, O>(&self.velocity, call),
            acceleration: guard_second::<T, O>(&self.acceleration, call),
        }
    }
}

/// A first derivative, or 0 in an order that holds none.
#[inline(always)]
fn first<T: Float, O: Order>(rate: &O::First<T>) -> T {
    O::first_or(rate, T::of(0.0))
}

/// A second derivative, or 0 in an order that holds none.
#[inline(always)]
fn second<T: Float, O: Order>(rate: &O::Second<T>) -> T {
    O::second_or(rate, T::of(0.0))
}

#[inline(always)]
fn guard_first<T: Float, O: Order>(rate: &O::First<T>, call: Call) -> O::First<T> {
    O::hold_first(call.result(first::<T, O>(rate)))
}

#[inline(always)]
fn guard_second<T: Float, O: Order>(rate: &O::Second<T>, call: Call) -> O::Second<T> {
    O::hold_second(call.result(second::<T, O>(rate)))
}
