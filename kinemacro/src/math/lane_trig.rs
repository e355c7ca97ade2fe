//! Sine and cosine for vector lanes, where a look-up is slow: x = k·π/2 + r with |r| ≤ π/4, two
//! polynomials in r, then k quarter turns.

use super::reduce::reduce;
use super::{Float, abs, line, select};

/// Whether k is small enough for the reduction to be exact.
#[inline(always)]
pub(crate) fn covers<T: Float>(x: T) -> bool {
    abs(x) <= T::by_precision(1e8, 6400.0)
}

/// (sin, cos) of a covered angle, without a branch.
#[inline(always)]
pub(crate) fn sin_cos<T: Float, const FUSED: bool>(x: T) -> (T, T) {
    let ([rest, fine], marker) = reduce::<T, FUSED, false>(x, 1.0);
    let (sin, cos) = near_zero::<T, FUSED>(rest + fine);
    let odd = T::has_bit(marker, 0);
    (
        T::negate_by_bit(select(odd, cos, sin), marker, 1),
        T::negate_by_bit(select(odd, sin, cos), marker + T::of(1.0), 1),
    )
}

/// (sin, cos) for |r| ≤ π/4, as r + r³·S(r²) and 1 − r²/2 + r⁴·C(r²).
///
/// S and C interpolate at Chebyshev nodes.
#[inline(always)]
fn near_zero<T: Float, const FUSED: bool>(r: T) -> (T, T) {
    let mul_add = T::multiply_add::<FUSED>;
    let r2 = r * r;
    let r4 = r2 * r2;
    let (s, c) = if T::IS_DOUBLE {
        let s0 = line::<T, FUSED>(r2, -0.16666666666666666, 0.008333333333330948);
        let s2 = line::<T, FUSED>(r2, -0.00019841269836758574, 2.755731610255244e-6);
        let s4 = line::<T, FUSED>(r2, -2.5051131845003624e-8, 1.5918129294866608e-10);
        let c0 = line::<T, FUSED>(r2, 0.041666666666666664, -0.0013888888888887398);
        let c2 = line::<T, FUSED>(r2, 2.480158729876569e-5, -2.7557317271729793e-7);
        let c4 = line::<T, FUSED>(r2, 2.08761462684032e-9, -1.1382632425521717e-11);
        let r8 = r4 * r4;
        (mul_add(r8, s4, mul_add(r4, s2, s0)), mul_add(r8, c4, mul_add(r4, c2, c0)))
    } else {
        let s0 = line::<T, FUSED>(r2, -0.166666646, 0.0083327453);
        let c0 = line::<T, FUSED>(r2, 0.0416666646, -0.00138883001);
        (mul_add(r4, T::of(-0.000195872493), s0), mul_add(r4, T::of(2.45472992e-5), c0))
    };
    (mul_add(r * r2, s, r), mul_add(r4, c, line::<T, FUSED>(r2, 1.0, -0.5)))
}
