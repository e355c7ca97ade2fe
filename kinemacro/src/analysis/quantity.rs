//! The parts whose motion is one number, and the ratios between them.

use crate::order::HasVelocity;
use crate::{Coordinate, Link, Real, Slide};

/// One number and its velocity: the angle of a [`Link`], the travel of a [`Slide`] or the value of
/// a [`Coordinate`]. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link, slide, input or output that holds a velocity",
    note = "solve the mechanism with `velocity(q, 1.0)` or `acceleration(q, 1.0, 0.0)`"
)]
pub trait Quantity<T>: sealed::Read<T> {}

pub(super) mod sealed {
    pub trait Read<T> {
        /// Whether the value is an angle that jumps by a turn at ±π.
        const WRAPS: bool;

        fn amount(&self) -> T;
        fn rate(&self) -> T;
    }
}

macro_rules! quantity {
    ($Part:ident, $amount:ident, $rate:ident, $wraps:literal) => {
        impl<T: Real, O: HasVelocity> Quantity<T> for $Part<T, O> {}

        impl<T: Real, O: HasVelocity> sealed::Read<T> for $Part<T, O> {
            const WRAPS: bool = $wraps;

            #[inline(always)]
            fn amount(&self) -> T {
                self.$amount()
            }

            #[inline(always)]
            fn rate(&self) -> T {
                self.$rate()
            }
        }

        impl<T: Real, O: HasVelocity> $Part<T, O> {
            #[doc = concat!("[`", stringify!($rate), "`](Self::", stringify!($rate), ")")]
            /// divided by the velocity of `driver`. `None` if the driver is at rest.
            #[inline]
            #[must_use]
            pub fn velocity_ratio(&self, driver: &impl Quantity<T>) -> Option<T> {
                ratio(self.$rate(), driver.rate())
            }

            /// The torque or force delivered here for each unit that `driver` applies, without
            /// friction or inertia: the reciprocal of the [velocity ratio](Self::velocity_ratio).
            ///
            /// It grows without bound towards a toggle position, and is `None` at rest.
            #[inline]
            #[must_use]
            pub fn mechanical_advantage(&self, driver: &impl Quantity<T>) -> Option<T> {
                ratio(driver.rate(), self.$rate())
            }
        }
    };
}

quantity!(Link, angle, angular_velocity, true);
quantity!(Slide, travel, velocity, false);
quantity!(Coordinate, value, velocity, false);

#[inline(always)]
fn ratio<T: Real>(above: T, below: T) -> Option<T> {
    Some(above / below).filter(T::is_finite)
}
