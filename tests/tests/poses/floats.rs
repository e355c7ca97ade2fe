//! Tests compute in `f64`, and call a mechanism in either float.

use kinemacro::Real;
use kinemacro::nalgebra::{Point2, convert, try_convert};

pub fn narrow<T: Real>(value: f64) -> T {
    convert(value)
}

pub fn wide<T: Real>(value: T) -> f64 {
    try_convert(value).expect("a float")
}

/// An angle in degrees, as an argument.
pub fn deg<T: Real>(degrees: f64) -> T {
    narrow(degrees.to_radians())
}

/// A length in millimetres, as an argument.
pub fn mm<T: Real>(millimetres: f64) -> T {
    narrow(millimetres / 1e3)
}

/// The first value for `f64`, and the second for `f32`.
pub fn by_float<T: Real>(double: f64, single: f64) -> f64 {
    if size_of::<T>() == size_of::<f64>() { double } else { single }
}

#[track_caller]
pub fn assert_within<T: Real>(actual: T, expected: f64, tolerance: f64) {
    let actual = wide(actual);
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance:e}");
}

/// For a value in metres or radians, away from singular poses.
#[track_caller]
pub fn assert_value<T: Real>(actual: T, expected: f64) {
    assert_within(actual, expected, by_float::<T>(1e-9, 2e-5) * expected.abs().max(1.0));
}

/// The tolerance leaves room for the digits that a pose loses next to a change point.
#[track_caller]
pub fn assert_place<T: Real>(actual: Point2<T>, expected: Point2<f64>) {
    let (actual, tolerance) = (actual.map(wide), by_float::<T>(1e-8, 1e-4));
    assert!((actual - expected).norm() <= tolerance, "{actual} is not {expected}");
}

/// The call must fail with an error that matches the pattern.
macro_rules! assert_refused {
    ($call:expr, $error:pat) => {{
        let error = $call.err();
        assert!(matches!(error, Some($error)), "{error:?} is not {}", stringify!($error));
    }};
}
pub(crate) use assert_refused;
