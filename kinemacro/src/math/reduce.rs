//! Takes a whole number k of equal steps off an angle x, and leaves a rest r of at most half a step.
//!
//! r comes as two terms, whose sum is off by less than |x|·ε². That shows only in a sine or cosine
//! smaller than the spacing of floats around x.

use core::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use super::{Float, abs};

/// r, and a float whose encoding ends in the low bits of k, for `steps` to the quarter turn, a power
/// of two (Cody and Waite's method).
///
/// |k| must be below 2²⁶ in `f64`. In `f32` it must be below 2¹², or 2¹⁶ if `MANY`.
#[inline(always)]
pub(super) fn reduce<T: Float, const FUSED: bool, const MANY: bool>(
    x: T,
    steps: f64,
) -> ([T; 2], T) {
    let mul_add = T::multiply_add::<FUSED>;
    // Floats of this size are one apart, so adding it rounds to a whole number.
    let shift = T::by_precision((3_u64 << 51) as f64, (3 << 22) as f64);
    let marker = mul_add(x, T::of(FRAC_2_PI * steps), shift);
    let k = marker - shift;

    // Take off k times the float nearest to a step, exactly: unfused, in pieces with few bits.
    let step = T::of(FRAC_PI_2 / steps);
    let head = T::by_precision(1.570_796_310_901_641_8 / steps, 1.570_312_5 / steps);
    let rest = if FUSED {
        mul_add(k, -step, x)
    } else if MANY && !T::IS_DOUBLE {
        let middle = T::of(253.0 / 524_288.0 / steps);
        ((x - k * head) - k * middle) - k * (step - head - middle)
    } else {
        (x - k * head) - k * (step - head)
    };
    let excess = T::by_precision(-6.123_233_995_736_766e-17 / steps, 4.371_139e-8 / steps);
    ([rest, k * excess], marker)
}

/// 2/π in binary: a word for the whole part, then enough of the fraction for the largest `f64`.
#[rustfmt::skip]
static TWO_OVER_PI: [u64; 20] = [
    0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
    0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
    0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
    0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
    0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
];

/// π/2 · 2⁶³
pub(super) const HALF_PI: u128 = 0xc90f_daa2_2168_c235;

/// r and the low bits of k, for any |x| ≥ 1; r is NaN if x is not finite. This is Payne and Hanek's
/// method, in integers so that `f32` needs no `f64`.
#[cold]
#[inline(never)]
pub(super) fn reduce_huge<T: Float, const STEPS: usize>(x: T) -> ([T; 2], usize) {
    let (size, infinity) = (T::encoding(abs(x)), T::encoding(T::of(f64::INFINITY)));
    if size >= infinity {
        return ([T::of(f64::NAN); 2], 0);
    }

    // |x| = significand · 2^exponent. Bits of 2/π worth 2^(2 − exponent) or more add whole turns.
    let one = 1 << T::FRACTION_BITS;
    let significand = u128::from((size % one) | one);
    let bias = T::encoding(T::of(1.0)) / one + u64::from(T::FRACTION_BITS);
    let start = (size / one + 62).wrapping_sub(bias) as usize;
    let product = |word: usize| significand * u128::from(bits_from(start + 64 * word));

    // The angle in units of 2⁻¹²⁸ turn, so that whole turns wrap away.
    let mut angle = (product(0) << 64).wrapping_add(product(1) + (product(2) >> 64));
    if x < T::of(0.0) {
        angle = angle.wrapping_neg();
    }
    let step = const { (1 << 126) / STEPS as u128 };
    let k = angle.wrapping_add(step / 2) / step;
    let rest = (angle.wrapping_sub(k * step) << 2) as i128;

    // No float is within 2⁻⁶³ of a multiple of π/2, so this shift brings the leading bit to the top.
    let zeros = rest.unsigned_abs().leading_zeros().min(63);
    let leading = rest.unsigned_abs() << zeros >> 64;
    let radians = ((leading * HALF_PI) >> 64) as u64;
    let sign = if rest < 0 { T::of(-1.0) } else { T::of(1.0) };
    let unit = sign / (T::of_integer(1 << zeros) * T::of_integer(1 << 63));
    let fine = radians & (u64::MAX >> T::FRACTION_BITS);
    ([T::of_integer(radians - fine) * unit, T::of_integer(fine) * unit], k as usize)
}

/// 64 bits of the table, counting from its first.
#[inline]
fn bits_from(start: usize) -> u64 {
    let word = |index: usize| TWO_OVER_PI.get(index).copied().unwrap_or(0);
    let (index, offset) = (start / 64, start % 64);
    (word(index) << offset) | (word(index + 1) >> 1 >> (63 - offset))
}
