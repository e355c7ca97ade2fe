//! Angles that arrive as a cosine and a sine.

use super::{Float, abs, atan2, max, sqrt};

/// The pairs scaled to unit length, and whether each had a direction. One that had none becomes NaN.
#[inline(always)]
pub fn normalised<T: Float, const N: usize>(pairs: [(T, T); N]) -> ([[T; 2]; N], bool) {
    let (mut units, mut are_directions) = ([[T::of(0.0); 2]; N], true);
    let rounding = T::by_precision(2.0 * f64::EPSILON, 2.0 * f32::EPSILON as f64);
    for (unit, (cos, sin)) in units.iter_mut().zip(pairs) {
        *unit = [cos, sin];
        // A branch, so that the solution need not wait for the test of a pair that is right already.
        let is_unit = abs(cos * cos + sin * sin - T::of(1.0)) <= rounding;
        if !is_unit {
            (unit[0], unit[1]) = to_unit_length(cos, sin);
            are_directions &= abs(unit[0]) + abs(unit[1]) > T::of(0.0);
        }
    }
    (units, are_directions)
}

/// NaN if the pair has no direction. Inlined, it would be computed for every pair and then selected.
#[cold]
#[inline(never)]
fn to_unit_length<T: Float>(cos: T, sin: T) -> (T, T) {
    // Dividing by the larger part first keeps the squares in range.
    let size = max(abs(cos), abs(sin));
    let (cos, sin) = (cos / size, sin / size);
    let length = sqrt(cos * cos + sin * sin);
    (cos / length, sin / length)
}

/// The angles of unit vectors.
#[inline(always)]
pub fn angles_of<T: Float, const N: usize>(units: [[T; 2]; N]) -> [T; N] {
    let mut angles = [T::of(0.0); N];
    for (angle, [cos, sin]) in angles.iter_mut().zip(units) {
        *angle = atan2(sin, cos);
    }
    angles
}
