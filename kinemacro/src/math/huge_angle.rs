//! Payne and Hanek's reduction of a huge angle, in integers so that `f32` needs no `f64`.

use super::{Float, abs};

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
const HALF_PI: u128 = 0xc90f_daa2_2168_c235;

/// r and k modulo 4 such that x = k·π/2 + r, for |x| ≥ 1. r is NaN if x is not finite.
#[cold]
#[inline(never)]
pub(super) fn reduce<T: Float>(x: T) -> (T, usize) {
    let (size, infinity) = (T::encoding(abs(x)), T::encoding(T::of(f64::INFINITY)));
    if size >= infinity {
        return (T::of(f64::NAN), 0);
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
    let quarters = angle.wrapping_add(1 << 125) >> 126;
    let rest = (angle << 2) as i128;

    // No float is within 2⁻⁶³ of a multiple of π/2, so this shift brings the leading bit to the top.
    let zeros = rest.unsigned_abs().leading_zeros().min(63);
    let leading = rest.unsigned_abs() << zeros >> 64;
    let radians = T::of_integer(((leading * HALF_PI) >> 64) as u64)
        / (T::of_integer(1 << zeros) * T::of_integer(1 << 63));
    (if rest < 0 { -radians } else { radians }, quarters as usize)
}

/// 64 bits of the table, counting from its first.
#[inline]
fn bits_from(start: usize) -> u64 {
    let word = |index: usize| TWO_OVER_PI.get(index).copied().unwrap_or(0);
    let (index, offset) = (start / 64, start % 64);
    (word(index) << offset) | (word(index + 1) >> 1 >> (63 - offset))
}
