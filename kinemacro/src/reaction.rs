//! The forces in joints other than pins.

use nalgebra::Vector2;

/// What a guide exerts on a block, a pin in its slot or a wheel. The guide takes the opposite.
///
/// The effort of an input that drives the slide is no part of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SlideReaction<T = f64> {
    /// The whole force, in the world frame. It acts on the line: at a block's origin, at the pin,
    /// or where a wheel touches.
    pub force: Vector2<T>,
    /// The force across the line, positive to the left of its direction.
    pub normal: T,
    /// The force along the line: friction, or what keeps a wheel from slipping. For a block in a
    /// curved slot it also has −`moment` / radius, as the walls push through their centre.
    pub traction: T,
    /// The couple that keeps a block from turning. Zero for a pin or a wheel.
    pub moment: T,
}

/// What teeth or a belt exert on two wheels, first and second as the definition names them.
///
/// Only what transmits power is here. A pressure angle, or the mean tension of a belt, adds a
/// force along the line of centres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GearReaction<T = f64> {
    /// The force on the second wheel, in the world frame and square to the line of centres. The
    /// first takes the opposite. For teeth it is the tangential force at the pitch point.
    pub force: Vector2<T>,
    /// The moment on each wheel about its own centre.
    pub torques: [T; 2],
}

/// How generated code passes numbers to and from these types.
#[doc(hidden)]
pub(crate) mod numbers {
    use super::{GearReaction, SlideReaction, Vector2};

    #[inline(always)]
    pub fn slide_reaction<T>([x, y, normal, traction, moment]: [T; 5]) -> SlideReaction<T> {
        SlideReaction { force: Vector2::new(x, y), normal, traction, moment }
    }

    #[inline(always)]
    pub fn gear_reaction<T>([x, y, first, second]: [T; 4]) -> GearReaction<T> {
        GearReaction { force: Vector2::new(x, y), torques: [first, second] }
    }

    #[inline(always)]
    pub fn components<T: Copy>(vector: &Vector2<T>) -> [T; 2] {
        vector.data.0[0]
    }
}
