//! The ways to run one generated kernel: for a single pose, or in the lanes of a vector.

use crate::call::{Call, Results};
use crate::math::{Float, abs, lane_trig, scalar_trig};

/// Whether every processor that the program is compiled for has a fused multiply-add. Where it
/// does not, or `std` is not there to reach it, fusing is a slow library call.
pub(crate) const TARGET_FUSES: bool = cfg!(all(
    feature = "std",
    any(target_feature = "fma", all(target_arch = "aarch64", target_feature = "neon"))
));

/// The operations that differ between a single pose and a batch.
pub trait Mode {
    /// Whether it can follow a motion that few samples need. If not, it leaves those to [`Scalar`].
    const FOLLOWS: bool;

    /// The sine and cosine of an angle that the mode [`covers`](Self::covers).
    fn sin_cos<T: Float>(x: T) -> (T, T);

    /// The same as a unit vector.
    #[inline(always)]
    fn cos_sin<T: Float>(x: T) -> [T; 2] {
        let (sin, cos) = Self::sin_cos(x);
        [cos, sin]
    }

    /// Whether [`sin_cos`](Self::sin_cos) is right for this angle.
    fn covers<T: Float>(x: T) -> bool;

    /// Whether |x| ≤ `bound`, for an argument.
    fn is_within<T: Float>(x: T, bound: T) -> bool;

    /// `a * b + c`, in one instruction where there is one.
    fn mul_add<T: Float>(a: T, b: T, c: T) -> T;

    /// Whether to leave out work that matters only where it `is_needed`.
    fn skips_unless(is_needed: bool) -> bool;

    /// What a state tells its methods, given whether it is good.
    fn call(ok: bool) -> Call;

    /// [`Call::result`] on each number of `x`.
    #[inline(always)]
    fn guard<X: Results>(ok: bool, x: X) -> X {
        x.guarded(Self::call(ok))
    }
}

/// One pose at a time, free to branch.
#[derive(Debug)]
pub struct Scalar;

impl Mode for Scalar {
    const FOLLOWS: bool = true;

    #[inline(always)]
    fn sin_cos<T: Float>(x: T) -> (T, T) {
        scalar_trig::sin_cos::<T, TARGET_FUSES>(x)
    }

    #[inline(always)]
    fn covers<T: Float>(_: T) -> bool {
        true
    }

    #[inline(always)]
    fn is_within<T: Float>(x: T, bound: T) -> bool {
        T::size_is_at_most(x, bound)
    }

    #[inline(always)]
    fn mul_add<T: Float>(a: T, b: T, c: T) -> T {
        T::multiply_add::<TARGET_FUSES>(a, b, c)
    }

    #[inline(always)]
    fn skips_unless(is_needed: bool) -> bool {
        !is_needed
    }

    #[inline(always)]
    fn call(_: bool) -> Call {
        Call { is_single: true, is_good: true }
    }

    // Unoptimised, that would only lengthen the build.
    #[cfg(debug_assertions)]
    #[inline(always)]
    fn guard<X: Results>(_: bool, x: X) -> X {
        x
    }
}

/// Many poses at a time: no branches, so that the compiler can vectorise the loop around it.
#[derive(Debug)]
pub struct Lanes<const FUSED: bool>;

impl<const FUSED: bool> Mode for Lanes<FUSED> {
    const FOLLOWS: bool = false;

    #[inline(always)]
    fn sin_cos<T: Float>(x: T) -> (T, T) {
        lane_trig::sin_cos::<T, FUSED>(x)
    }

    #[inline(always)]
    fn covers<T: Float>(x: T) -> bool {
        lane_trig::covers(x)
    }

    #[inline(always)]
    fn is_within<T: Float>(x: T, bound: T) -> bool {
        abs(x) <= bound
    }

    #[inline(always)]
    fn mul_add<T: Float>(a: T, b: T, c: T) -> T {
        T::multiply_add::<FUSED>(a, b, c)
    }

    #[inline(always)]
    fn skips_unless(_: bool) -> bool {
        false
    }

    #[inline(always)]
    fn call(ok: bool) -> Call {
        Call { is_single: false, is_good: ok }
    }
}
