//! Sine and cosine of one angle: the nearest entry of a table, turned by the small rest.
//!
//! This takes fewer operations than polynomials over a quarter turn, and never has to choose
//! between quadrants, which in scalar code is a branch that angles in no order mispredict.

use super::reduce::{HALF_PI, reduce, reduce_huge};
use super::{Float, line};

/// Steps to the quarter turn: enough for two terms of each series in `f64`, and one in `f32`.
const DOUBLE_STEPS: usize = 128;
const SINGLE_STEPS: usize = 32;

/// (sin, cos) of any angle; NaN if it is not finite.
#[inline(always)]
pub(crate) fn sin_cos<T: Float, const FUSED: bool>(x: T) -> (T, T) {
    if T::IS_DOUBLE {
        turn_entry::<T, FUSED, DOUBLE_STEPS>(x)
    } else {
        turn_entry::<T, FUSED, SINGLE_STEPS>(x)
    }
}

#[inline(always)]
fn turn_entry<T: Float, const FUSED: bool, const STEPS: usize>(x: T) -> (T, T) {
    let mul_add = T::multiply_add::<FUSED>;
    let ([rest, fine], k) = if T::size_is_at_most(x, T::by_precision(8e5, 3200.0)) {
        let (rest, marker) = reduce::<T, FUSED, true>(x, STEPS as f64);
        (rest, T::encoding(marker) as usize)
    } else {
        reduce_huge::<T, STEPS>(x)
    };
    let k = k % (4 * STEPS);
    let (sin, cos, minus_sin) = (entry::<T>(k), entry::<T>(k + STEPS), entry::<T>(k + 2 * STEPS));

    // sin r = r + r³·s and cos r = 1 + r²·c, with coefficients fitted to half a step. Only the first
    // power needs the table's correction, so the others do not wait for it.
    let (r, corrected) = (rest + fine, rest + (fine + entry::<T>(6 * STEPS + k % STEPS)));
    let r2 = r * r;
    let (odd, even) = if T::IS_DOUBLE {
        let s = line::<T, FUSED>(r2, -0.16666666666656507, 0.008333323622144317);
        (r * r2 * s, r2 * line::<T, FUSED>(r2, -0.4999999999992888, 0.041666598688353935))
    } else {
        (r * T::of(-0.166663404) * r2, r2 * T::of(-0.499983685))
    };
    // Summing from the smallest term up keeps the digits where an entry and its step cancel.
    let turned = |value: T, slope: T| {
        T::unpaired(value + mul_add(slope, corrected, mul_add(slope, odd, value * even)))
    };
    (turned(sin, cos), turned(cos, minus_sin))
}

/// An entry of the table for `T`. The remainders cost nothing where `i` is known to be in range.
#[inline(always)]
fn entry<T: Float>(i: usize) -> T {
    T::load_either(&DOUBLE[i % DOUBLE.len()], &SINGLE[i % SINGLE.len()])
}

/// Six quarter turns of sines, so that the slope of each lies a quarter turn after it. Then, for
/// one quarter turn, the angle by which rounding has turned each such pair back.
macro_rules! table {
    ($float:ty, $steps:expr) => {{
        let unit = (ONE * $steps as u128) as f64;
        let mut table = [0.0; 7 * $steps];
        let mut lost = [0.0; 6 * $steps];
        let mut k = 0;
        while k < 6 * $steps {
            let sine = fixed_sine(k, $steps);
            table[k] = sine as $float / unit as $float;
            lost[k] = (sine - sine as $float as i128) as $float / unit as $float;
            k += 1;
        }
        k = 0;
        while k < $steps {
            table[6 * $steps + k] = lost[k] * table[k + $steps] - lost[k + $steps] * table[k];
            k += 1;
        }
        table
    }};
}

static DOUBLE: [f64; 7 * DOUBLE_STEPS] = table!(f64, DOUBLE_STEPS);
static SINGLE: [f32; 7 * SINGLE_STEPS] = table!(f32, SINGLE_STEPS);

/// 1 in the fixed point of [`HALF_PI`].
const ONE: u128 = 1 << 63;

/// sin(k/steps · π/2) · steps · [`ONE`], from Taylor's series.
const fn fixed_sine(k: usize, steps: usize) -> i128 {
    let sign = if k % (4 * steps) > 2 * steps { -1 } else { 1 };
    let k = k % (2 * steps);
    let k = if k > steps { 2 * steps - k } else { k } as u128;

    let x = HALF_PI * k / steps as u128;
    let x2 = x * x / ONE;
    let mut sin_over_x = ONE;
    let mut n = 24;
    while n > 0 {
        sin_over_x = ONE - x2 * sin_over_x / ONE / (n * (n + 1));
        n -= 2;
    }
    // Multiplying by k last keeps the digits of the small entries.
    sign * (HALF_PI * sin_over_x / ONE * k) as i128
}
