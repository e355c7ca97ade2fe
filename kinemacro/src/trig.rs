//! The trigonometry of batches. It has no branch, call or table, so a loop over it vectorises.

use crate::Real;
use crate::math::lane_trig;

/// Whether [`sin_cos`] is right for `angle`: up to 1e8 rad in `f64`, and 6400 rad in `f32`.
#[inline(always)]
#[must_use]
pub fn covers<T: Real>(angle: T) -> bool {
    lane_trig::covers(angle)
}

/// The sine and the cosine of an angle that it [`covers`], with the same digits on every processor.
#[inline(always)]
#[must_use]
pub fn sin_cos<T: Real>(angle: T) -> (T, T) {
    lane_trig::sin_cos::<T, false>(angle)
}

/// The angle of the vector (x, y), within (−π, π].
#[inline(always)]
#[must_use]
pub fn atan2<T: Real>(y: T, x: T) -> T {
    crate::math::atan2(y, x)
}
