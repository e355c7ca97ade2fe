//! The angle of a vector, with one division.

use core::f64::consts::PI;

use super::{Float, abs, line, select};

/// One of two values. On 32-bit Arm a branch saves instructions. Elsewhere both are computed, so
/// that two arctangents can share a vector.
macro_rules! either {
    ($condition:expr, $yes:expr, $no:expr) => {
        if cfg!(target_arch = "arm") {
            if $condition { $yes } else { $no }
        } else {
            let (yes, no) = ($yes, $no);
            if $condition { yes } else { no }
        }
    };
}

/// The angle of (x, y) within (−π, π], to 2 ulp. It is 0 for the zero vector, and NaN if either
/// number is NaN or both are infinite.
#[inline(always)]
pub fn atan2<T: Float>(y: T, x: T) -> T {
    let (zero, half, one) = (T::of(0.0), T::of(0.5), T::of(1.0));

    // Mirror the vector into the first octant.
    let steep = abs(y) > abs(x);
    let (rise, run) = (select(steep, abs(x), abs(y)), select(steep, abs(y), abs(x)));

    // Past a slope of 1/2, measure from the diagonal: the difference is then exact. Halving large
    // numbers keeps their sum finite.
    let (above, below, eighths) = either!(
        rise + rise > run,
        {
            let scale = select(run > one, half, one);
            (rise * scale - run * scale, rise * scale + run * scale, one)
        },
        (rise, select(run == zero, one, run), zero)
    );
    let slope = above / below;

    // Undo the mirrors: the angle is |eighths · π/4 + atan(slope)|.
    let eighths = eighths
        + either!(steep, T::with_sign_of(T::of(2.0), -x), select(x < zero, T::of(-4.0), zero));

    // π/4 in two pieces, the first short enough for an exact product.
    let head = eighths * T::by_precision(PI / 4.0, 0.785_397_529_602_050_8);
    let tail = eighths * T::by_precision(3.061_616_997_868_383e-17, 6.337_954e-7);
    let angle = abs(head + (slope + (tail + atan_less_slope(slope))));

    select((y < zero) & (angle < T::of(PI)), -angle, angle)
}

/// atan(t) − t for |t| ≤ 1/2, as t³ times a polynomial in t² that interpolates at Chebyshev nodes.
#[inline(always)]
fn atan_less_slope<T: Float>(t: T) -> T {
    let line = line::<T, false>;
    let t2 = t * t;
    let t4 = t2 * t2;
    let t8 = t4 * t4;
    let polynomial = if T::IS_DOUBLE {
        let p0 = line(t2, -0.3333333333333333, 0.19999999999999488);
        let p2 = line(t2, -0.14285714285599188, 0.11111111100917376);
        let p4 = line(t2, -0.09090908620322523, 0.07692294712540285);
        let p6 = line(t2, -0.06666435677235948, 0.05879578429582425);
        let p8 = line(t2, -0.05240099507994713, 0.04628024868570153);
        let p10 = line(t2, -0.03806653672057366, 0.025006503566489507);
        let p12 = T::of(-0.009215792047089858);
        (p0 + t4 * p2) + t8 * (p4 + t4 * p6) + (t8 * t8) * (p8 + t4 * p10 + t8 * p12)
    } else {
        let p0 = line(t2, -0.333333329, 0.199998752);
        let p2 = line(t2, -0.142798011, 0.110068807);
        let p4 = line(t2, -0.0823550576, 0.0422568596);
        p0 + t4 * p2 + t8 * p4
    };
    t * t2 * polynomial
}
