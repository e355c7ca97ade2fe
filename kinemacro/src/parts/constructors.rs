//! How generated code makes the parts. The digit in a name is the highest derivative held.

use super::{Coordinate, Link, Point, Slide};
use crate::math::Float;
use crate::order::{Acceleration, Position, Velocity};

#[inline(always)]
pub fn point0<T: Float>(position: [T; 2]) -> Point<T, Position> {
    Point { position, velocity: [(); 2], acceleration: [(); 2] }
}

#[inline(always)]
pub fn point1<T: Float>(position: [T; 2], velocity: [T; 2]) -> Point<T, Velocity> {
    Point { position, velocity, acceleration: [(); 2] }
}

#[inline(always)]
pub fn point2<T: Float>(
    position: [T; 2],
    velocity: [T; 2],
    acceleration: [T; 2],
) -> Point<T, Acceleration> {
    Point { position, velocity, acceleration }
}

#[inline(always)]
pub fn link0<T: Float>(origin: Point<T, Position>, x_axis: [T; 2]) -> Link<T, Position> {
    Link { origin, x_axis, angular_velocity: (), angular_acceleration: () }
}

#[inline(always)]
pub fn link1<T: Float>(
    origin: Point<T, Velocity>,
    x_axis: [T; 2],
    angular_velocity: T,
) -> Link<T, Velocity> {
    Link { origin, x_axis, angular_velocity, angular_acceleration: () }
}

#[inline(always)]
pub fn link2<T: Float>(
    origin: Point<T, Acceleration>,
    x_axis: [T; 2],
    angular_velocity: T,
    angular_acceleration: T,
) -> Link<T, Acceleration> {
    Link { origin, x_axis, angular_velocity, angular_acceleration }
}

#[inline(always)]
pub fn slide0<T: Float>(axis: [T; 2], travel: T) -> Slide<T, Position> {
    Slide { axis, curvature: T::of(0.0), travel, velocity: (), acceleration: (), coriolis: [(); 2] }
}

#[inline(always)]
pub fn slide1<T: Float>(
    axis: [T; 2],
    travel: T,
    velocity: T,
    coriolis: [T; 2],
) -> Slide<T, Velocity> {
    Slide { axis, curvature: T::of(0.0), travel, velocity, acceleration: (), coriolis }
}

#[inline(always)]
pub fn slide2<T: Float>(
    axis: [T; 2],
    travel: T,
    velocity: T,
    acceleration: T,
    coriolis: [T; 2],
) -> Slide<T, Acceleration> {
    Slide { axis, curvature: T::of(0.0), travel, velocity, acceleration, coriolis }
}

#[inline(always)]
pub fn coordinate0<T: Float>(value: T) -> Coordinate<T, Position> {
    Coordinate { value, velocity: (), acceleration: () }
}

#[inline(always)]
pub fn coordinate1<T: Float>(value: T, velocity: T) -> Coordinate<T, Velocity> {
    Coordinate { value, velocity, acceleration: () }
}

#[inline(always)]
pub fn coordinate2<T: Float>(
    value: T,
    velocity: T,
    acceleration: T,
) -> Coordinate<T, Acceleration> {
    Coordinate { value, velocity, acceleration }
}
