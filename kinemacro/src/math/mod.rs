//! Arithmetic for generated code. It inlines, never panics and, huge angles aside, never branches.

mod atan2;
mod direction;
mod float;
pub(crate) mod lane_trig;
mod reduce;
mod root;
pub(crate) mod scalar_trig;
mod unpaired;

pub use atan2::atan2;
pub use direction::{angles_of, normalised};
pub use float::Float;

#[inline(always)]
pub fn sqrt<T: Float>(x: T) -> T {
    T::square_root(x)
}

#[inline(always)]
pub fn abs<T: Float>(x: T) -> T {
    T::without_sign(x)
}

/// The nearest whole number; a tie goes to the even one.
#[inline(always)]
pub fn round<T: Float>(x: T) -> T {
    // From this size on, floats have no bits left for a fraction.
    let whole = T::by_precision((1_u64 << 52) as f64, (1 << 23) as f64);
    let size = abs(x);
    select(size < whole, T::with_sign_of((size + whole) - whole, x), x)
}

/// The lesser of two numbers, or `b` if either is NaN.
#[inline(always)]
pub fn min<T: Float>(a: T, b: T) -> T {
    select(a < b, a, b)
}

/// The greater of two numbers, or `b` if either is NaN.
#[inline(always)]
pub fn max<T: Float>(a: T, b: T) -> T {
    select(a > b, a, b)
}

#[inline(always)]
pub fn select<T: Float>(condition: bool, a: T, b: T) -> T {
    if condition { a } else { b }
}

/// Two terms of a polynomial. Evaluating them in pairs keeps the dependency chain short.
#[inline(always)]
fn line<T: Float, const FUSED: bool>(x: T, constant: f64, slope: f64) -> T {
    T::multiply_add::<FUSED>(x, T::of(slope), T::of(constant))
}
