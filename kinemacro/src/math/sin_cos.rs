//! Sine and cosine together: x = k·π/2 + r with |r| ≤ π/4, two polynomials in r, k quarter turns.
//!
//! Results are within 2 ulp of those for an angle that is within |x|·ε² of x. The second clause
//! shows only in the last digits of a result smaller than the spacing of floats around x.

use core::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use super::{Float, abs, huge_angle, select};

/// Whether k is small enough for its products with the leading pieces of π/2 to be exact.
#[inline(always)]
pub(crate) fn is_moderate<T: Float>(x: T) -> bool {
    abs(x) <= T::by_precision(1e8, 6400.0)
}

/// (sin, cos) of a moderate angle, without a branch.
#[inline(always)]
pub(crate) fn of_moderate<T: Float, const FUSED: bool>(x: T) -> (T, T) {
    let (rest, marker) = reduce::<T, FUSED>(x);
    let (sin, cos) = near_zero::<T, FUSED>(rest);
    let odd = T::has_bit(marker, 0);
    (
        T::negate_by_bit(select(odd, cos, sin), marker, 1),
        T::negate_by_bit(select(odd, sin, cos), marker + T::of(1.0), 1),
    )
}

/// (sin, cos) of any angle; NaN if it is not finite.
#[inline(always)]
pub(crate) fn of_any<T: Float, const FUSED: bool>(x: T) -> (T, T) {
    let (rest, quarters) = if is_moderate(x) {
        let (rest, marker) = reduce::<T, FUSED>(x);
        (rest, T::encoding(marker) as usize)
    } else {
        huge_angle::reduce(x)
    };
    let (sin, cos) = near_zero::<T, FUSED>(rest);

    // A scalar select would become a branch, which angles in no order mispredict. Multiplying by
    // 0 and ±1 is exact.
    const DOUBLE: [f64; 5] = [0.0, 1.0, 0.0, -1.0, 0.0];
    const SINGLE: [f32; 5] = [0.0, 1.0, 0.0, -1.0, 0.0];
    let k = quarters % 4;
    let sin_k = T::load_either(&DOUBLE[k], &SINGLE[k]);
    let cos_k = T::load_either(&DOUBLE[k + 1], &SINGLE[k + 1]);
    (
        T::multiply_add::<FUSED>(cos, sin_k, sin * cos_k),
        T::multiply_add::<FUSED>(cos, cos_k, sin * -sin_k),
    )
}

/// r, and a float whose encoding ends in the low bits of k (Cody and Waite's reduction).
#[inline(always)]
fn reduce<T: Float, const FUSED: bool>(x: T) -> (T, T) {
    let mul_add = T::multiply_add::<FUSED>;
    // Floats of this size are one apart, so adding it rounds to a whole number.
    let shift = T::by_precision((3_u64 << 51) as f64, (3 << 22) as f64);
    let marker = mul_add(x, T::of(FRAC_2_PI), shift);
    let k = marker - shift;

    // Take off k times the float nearest to π/2, exactly: unfused, that needs it in two halves.
    let rest = if FUSED {
        mul_add(k, T::of(-FRAC_PI_2), x)
    } else {
        let head = T::by_precision(1.570_796_310_901_641_8, 1.570_312_5);
        (x - k * head) - k * (T::of(FRAC_PI_2) - head)
    };
    let excess = T::by_precision(-6.123_233_995_736_766e-17, 4.371_139e-8);
    (mul_add(k, excess, rest), marker)
}

/// (sin, cos) for |r| ≤ π/4, as r + r³·S(r²) and 1 − r²/2 + r⁴·C(r²).
///
/// S and C interpolate at Chebyshev nodes. Terms are paired to keep the dependency chain short.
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
        (
            mul_add(r8, s4, mul_add(r4, s2, s0)),
            mul_add(r8, c4, mul_add(r4, c2, c0)),
        )
    } else {
        let s0 = line::<T, FUSED>(r2, -0.166666646, 0.0083327453);
        let c0 = line::<T, FUSED>(r2, 0.0416666646, -0.00138883001);
        (
            mul_add(r4, T::of(-0.000195872493), s0),
            mul_add(r4, T::of(2.45472992e-5), c0),
        )
    };
    (
        mul_add(r * r2, s, r),
        mul_add(r4, c, line::<T, FUSED>(r2, 1.0, -0.5)),
    )
}

#[inline(always)]
fn line<T: Float, const FUSED: bool>(x: T, constant: f64, slope: f64) -> T {
    T::multiply_add::<FUSED>(x, T::of(slope), T::of(constant))
}
