//! The classical Runge–Kutta step.

use core::array::from_fn;

use crate::Error;
use crate::error::faults::not_finite;
use crate::math::{Float, abs};

/// `(q, qd)` after `dt`, where `accelerations` gives `qdd` from those two.
#[inline(always)]
pub fn runge_kutta<T: Float, const N: usize>(
    q: [T; N],
    qd: [T; N],
    dt: T,
    accelerations: impl Fn([T; N], [T; N]) -> Result<[T; N], Error>,
) -> Result<([T; N], [T; N]), Error> {
    let largest = T::by_precision(f64::MAX, f32::MAX as f64);
    let check = |holds| if holds { Ok(()) } else { Err(not_finite("dt")) };
    check(abs(dt) <= T::of(1e10))?;
    let plus = |a: [T; N], factor: T, b: [T; N]| from_fn(|at| a[at] + factor * b[at]);
    let (mut at, mut speed, mut way, mut gain) = (q, qd, [T::of(0.0); N], [T::of(0.0); N]);
    // Each stage has a weight, and says how far ahead the next one looks. A table in `f64` would be
    // converted at run time, which a single-precision processor does in software.
    let (once, twice, half) = (T::of(1.0), T::of(2.0), T::of(0.5) * dt);
    for (weight, ahead) in [(once, half), (twice, half), (twice, dt), (once, dt)] {
        let qdd = accelerations(at, speed)?;
        (way, gain) = (plus(way, weight, speed), plus(gain, weight, qdd));
        (at, speed) = (plus(q, ahead, speed), plus(qd, ahead, qdd));
    }
    let sixth = dt * T::of(1.0 / 6.0);
    let (q, qd): ([T; N], [T; N]) = (plus(q, sixth, way), plus(qd, sixth, gain));
    check(q.iter().chain(&qd).fold(true, |all, &it| all & (abs(it) <= largest))).map(|()| (q, qd))
}
