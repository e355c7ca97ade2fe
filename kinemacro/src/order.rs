//! How many time derivatives a state holds.
//!
//! The order is part of a state's type, so reading a rate that was never computed does not compile:
//!
//! ```compile_fail,E0277
//! use kinemacro::{Point, order::Position};
//! fn speed(point: Point<f64, Position>) -> f64 {
//!     point.velocity().norm()
//! }
//! ```
//!
//! ```compile_fail,E0277
//! use kinemacro::{Link, order::Velocity};
//! fn alpha(link: Link<f64, Velocity>) -> f64 {
//!     link.angular_acceleration()
//! }
//! ```
//!
//! ```compile_fail,E0277
//! use kinemacro::{Slide, order::Position};
//! fn coriolis(slide: Slide<f64, Position>) -> f64 {
//!     slide.coriolis().norm()
//! }
//! ```
//!
//! A function can accept every order that holds what it reads:
//!
//! ```
//! use kinemacro::{Point, order::HasVelocity};
//! fn speed(point: Point<f64, impl HasVelocity>) -> f64 {
//!     point.velocity().norm()
//! }
//! ```

use core::fmt::Debug;

/// The order of a state that holds positions alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Position {}

/// The order of a state that holds positions and velocities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Velocity {}

/// The order of a state that holds positions, velocities and accelerations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Acceleration {}

/// [`Position`], [`Velocity`] or [`Acceleration`]. The trait is sealed.
pub trait Order: sealed::Rates + Copy + Debug + Eq + Send + Sync + 'static {
    /// How many time derivatives it holds.
    const DERIVATIVES: usize;
}

/// The orders that hold velocities.
#[diagnostic::on_unimplemented(
    message = "a state of order `{Self}` holds no velocities",
    note = "solve the mechanism with `velocity(q, qd)` or `acceleration(q, qd, qdd)`"
)]
pub trait HasVelocity: Order {}

/// The orders that hold accelerations.
#[diagnostic::on_unimplemented(
    message = "a state of order `{Self}` holds no accelerations",
    note = "solve the mechanism with `acceleration(q, qd, qdd)`"
)]
pub trait HasAcceleration: HasVelocity {}

impl Order for Position {
    const DERIVATIVES: usize = 0;
}
impl Order for Velocity {
    const DERIVATIVES: usize = 1;
}
impl Order for Acceleration {
    const DERIVATIVES: usize = 2;
}
impl HasVelocity for Velocity {}
impl HasVelocity for Acceleration {}
impl HasAcceleration for Acceleration {}

mod sealed {
    use super::{Acceleration, Position, Velocity};

    /// Storage for first and second derivatives: `X` where the order holds one, `()` elsewhere.
    pub trait Rates {
        type First<X>;
        type Second<X>;

        fn hold_first<X>(rate: X) -> Self::First<X>;
        fn hold_second<X>(rate: X) -> Self::Second<X>;
        fn first_or<X: Copy>(held: &Self::First<X>, absent: X) -> X;
        fn second_or<X: Copy>(held: &Self::Second<X>, absent: X) -> X;
    }

    macro_rules! rate {
        (held $Rate:ident, $hold:ident, $get_or:ident) => {
            type $Rate<X> = X;

            #[inline(always)]
            fn $hold<X>(rate: X) -> X {
                rate
            }

            #[inline(always)]
            fn $get_or<X: Copy>(held: &X, _: X) -> X {
                *held
            }
        };
        (absent $Rate:ident, $hold:ident, $get_or:ident) => {
            type $Rate<X> = ();

            #[inline(always)]
            fn $hold<X>(_: X) {}

            #[inline(always)]
            fn $get_or<X: Copy>((): &(), absent: X) -> X {
                absent
            }
        };
    }

    impl Rates for Position {
        rate!(absent First, hold_first, first_or);
        rate!(absent Second, hold_second, second_or);
    }

    impl Rates for Velocity {
        rate!(held First, hold_first, first_or);
        rate!(absent Second, hold_second, second_or);
    }

    impl Rates for Acceleration {
        rate!(held First, hold_first, first_or);
        rate!(held Second, hold_second, second_or);
    }
}
