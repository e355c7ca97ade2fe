//! The classical analysis of mechanisms. Nothing here allocates or panics.
//!
//! | For | Ask |
//! |---|---|
//! | Any point of a link | [`Link::point_at`], [`Link::slowest_point`] |
//! | Radial and tangential components | [`Point::relative_to`] |
//! | Sliding and Coriolis components | [`Link::coincident_point`] and the methods of [`Slide`] |
//! | Ratios | [`Link::velocity_ratio`], [`Link::mechanical_advantage`], [`Point::transmission_angle`] |
//! | Instant centres | `centres()` of a state, which gives [`Centres`] |
//! | Rubbing velocities | `rubbing()` of a state, which gives an array of [`Rubbing`] |
//! | Limit positions, swing, time ratio, curves | `cycle()` of a module, which gives a [`Cycle`] |
//! | The class of a four-bar | [`grashof`] |
//! | A speed or another magnitude, in firmware | [`length`] |
//!
//! [`Link::point_at`]: crate::Link::point_at
//! [`Link::slowest_point`]: crate::Link::slowest_point
//! [`Link::coincident_point`]: crate::Link::coincident_point
//! [`Link::velocity_ratio`]: crate::Link::velocity_ratio
//! [`Link::mechanical_advantage`]: crate::Link::mechanical_advantage
//! [`Point::relative_to`]: crate::Point::relative_to
//! [`Point::transmission_angle`]: crate::Point::transmission_angle
//! [`Slide`]: crate::Slide

pub(crate) mod centres;
mod cycle;
mod four_bar;
mod limits;
pub mod linkage;
mod quantity;
mod relative;

pub use centres::{Centre, CentreKind, Centres, Location};
pub use cycle::{CentrodePoint, Cycle, InputRange};
pub use four_bar::{FourBarLink, Grashof, GrashofClass, grashof};
pub use limits::{Extremes, LimitPosition};
pub use quantity::Quantity;
pub use relative::{Relative, Rubbing, SlowestPoint};

use nalgebra::Vector2;

use crate::Real;

/// The share of a result that may be rounding error.
#[inline(always)]
pub(crate) fn noise<T: Real>() -> T {
    T::by_precision(1e-12, 4e-6)
}

/// The vector turned counter-clockwise by 90°.
#[inline(always)]
pub(crate) fn quarter_turn<T: Real>(vector: Vector2<T>) -> Vector2<T> {
    Vector2::new(-vector.y, vector.x)
}

/// The length of a vector. Without `std`, nalgebra's `norm` takes its square root in software on
/// most microcontrollers, and this takes it with the processor's instruction.
///
/// ```
/// use kinemacro::{analysis::length, nalgebra::Vector2};
/// assert_eq!(length(Vector2::new(3.0_f32, -4.0)), 5.0);
/// ```
#[inline(always)]
pub fn length<T: Real>(vector: Vector2<T>) -> T {
    crate::math::sqrt(vector.dot(&vector))
}
