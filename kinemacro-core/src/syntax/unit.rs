//! The units of the language.

use std::f64::consts::PI;

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the quantities")]
pub enum Quantity {
    Length,
    Angle,
    Mass,
    Force,
    Torque,
    /// A force times a time, which over a length is a damping.
    Impulse,
    /// A torque times a time.
    AngularImpulse,
}

/// A unit of the language.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    /// How it is written.
    pub symbol: &'static str,
    /// What it measures.
    pub quantity: Quantity,
    size: Size,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Size {
    /// A number times a power of ten.
    Decimal(f64, i32),
    Degree,
}

/// In 1e-13 N: the weight of a pound at 9.80665 m/s².
const POUND_FORCE: f64 = 44_482_216_152_605.0;

const UNITS: [(&str, Quantity, Size); 23] = [
    ("m", Quantity::Length, Size::Decimal(1.0, 0)),
    ("mm", Quantity::Length, Size::Decimal(1.0, -3)),
    ("cm", Quantity::Length, Size::Decimal(1.0, -2)),
    ("km", Quantity::Length, Size::Decimal(1.0, 3)),
    ("um", Quantity::Length, Size::Decimal(1.0, -6)),
    // The micro sign and the Greek letter look the same.
    ("\u{b5}m", Quantity::Length, Size::Decimal(1.0, -6)),
    ("\u{3bc}m", Quantity::Length, Size::Decimal(1.0, -6)),
    ("in", Quantity::Length, Size::Decimal(254.0, -4)),
    ("ft", Quantity::Length, Size::Decimal(3048.0, -4)),
    ("deg", Quantity::Angle, Size::Degree),
    ("°", Quantity::Angle, Size::Degree),
    ("rad", Quantity::Angle, Size::Decimal(1.0, 0)),
    ("kg", Quantity::Mass, Size::Decimal(1.0, 0)),
    ("g", Quantity::Mass, Size::Decimal(1.0, -3)),
    ("lb", Quantity::Mass, Size::Decimal(45_359_237.0, -8)),
    // One pound of force gives it an acceleration of one foot per second squared.
    ("slug", Quantity::Mass, Size::Decimal(POUND_FORCE / 3048.0, -9)),
    ("N", Quantity::Force, Size::Decimal(1.0, 0)),
    ("kN", Quantity::Force, Size::Decimal(1.0, 3)),
    ("lbf", Quantity::Force, Size::Decimal(POUND_FORCE, -13)),
    ("Nm", Quantity::Torque, Size::Decimal(1.0, 0)),
    ("kNm", Quantity::Torque, Size::Decimal(1.0, 3)),
    ("Ns", Quantity::Impulse, Size::Decimal(1.0, 0)),
    ("Nms", Quantity::AngularImpulse, Size::Decimal(1.0, 0)),
];

impl Unit {
    /// The unit that is written `symbol`.
    pub fn named(symbol: &str) -> Option<Unit> {
        let &(symbol, quantity, size) = UNITS.iter().find(|unit| unit.0 == symbol)?;
        Some(Unit { symbol, quantity, size })
    }

    /// `value` of this unit in SI or radians.
    pub fn to_si(self, value: f64) -> f64 {
        match self.size {
            Size::Decimal(factor, power) => shift_point(value * factor, power),
            Size::Degree => value / 180.0 * PI,
        }
    }
}

/// Multiplies by a power of ten in decimal, so that `4.1 mm` and `0.0041 m` are the same float.
fn shift_point(value: f64, places: i32) -> f64 {
    let shifted = || {
        let text = format!("{value:e}");
        let (digits, power) = text.split_once('e')?;
        let power = power.parse::<i32>().ok()? + places;
        format!("{digits}e{power}").parse().ok()
    };
    // Only an infinity or a NaN is written without an exponent.
    shifted().unwrap_or(value)
}
