//! Numbers and units for people to read.

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::diagnostic::rounded;

use crate::Mechanism;

/// A unit in which values are shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// Such as "mm" or "rad/s²". Empty for a plain number.
    pub symbol: String,
    /// How many of it make one of the SI unit.
    pub factor: f64,
    /// In SI, the size of the numbers from which its values are computed, or 0 if that is not
    /// known. A value that is lost in their rounding is noise.
    pub scale: f64,
}

impl Unit {
    /// The SI unit that is written `symbol`.
    pub fn si(symbol: &str) -> Self {
        Self::new(symbol, 1.0)
    }

    /// The unit of which `factor` make one of the SI unit.
    pub fn new(symbol: &str, factor: f64) -> Self {
        Self { symbol: symbol.to_owned(), factor, scale: 0.0 }
    }

    /// The same unit, for values that are computed from numbers the size of `scale`.
    pub fn with_scale(self, scale: f64) -> Self {
        Self { scale: scale.abs(), ..self }
    }

    /// `value`, which is in SI, or 0 if it is noise.
    pub fn denoised(&self, value: f64) -> f64 {
        if value.abs() <= 1e-11 * self.scale { 0.0 } else { value }
    }

    /// The number for `value`, which is in SI, to six significant digits. It is 0 if it is noise.
    pub fn number(&self, value: f64) -> String {
        rounded(self.denoised(value) * self.factor)
    }

    /// The same with the symbol: "150 mm".
    pub fn quantity(&self, value: f64) -> String {
        format!("{} {}", self.number(value), self.symbol).trim_end().to_owned()
    }

    /// The heading of a column in this unit: `x [mm]`.
    pub fn heading(&self, name: &str) -> String {
        match self.symbol.as_str() {
            "" => name.to_owned(),
            symbol => format!("{name} [{symbol}]"),
        }
    }
}

/// The units that suit one mechanism.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    has_length_units: bool,
    millimetres: bool,
    degrees: bool,
}

impl Units {
    /// As in a textbook: angles in degrees, a small mechanism in millimetres, and all rates in SI.
    pub fn readable(mechanism: &Mechanism) -> Self {
        Self { millimetres: mechanism.formulas().size < 2.0, degrees: true, ..Self::si(mechanism) }
    }

    /// SI and radians throughout.
    pub fn si(mechanism: &Mechanism) -> Self {
        let has_length_units = mechanism.definition().has_length_units;
        Self { has_length_units, millimetres: false, degrees: false }
    }

    /// With angles, but not their rates, in degrees or else in radians.
    pub fn with_degrees(self, degrees: bool) -> Self {
        Self { degrees, ..self }
    }

    /// Of a length (`order` 0), a velocity (1) or an acceleration (2).
    pub fn length(self, order: usize) -> Unit {
        self.of(Dimension::LENGTH, order)
    }

    /// Of an angle or one of its rates.
    pub fn angle(self, order: usize) -> Unit {
        self.of(Dimension::ANGLE, order)
    }

    /// Of any quantity or one of its rates. A length that was written without a unit has none.
    pub fn of(self, dimension: Dimension, order: usize) -> Unit {
        let rate = ["", "/s", "/s²"].get(order).map_or(format!("/s^{order}"), |&it| it.into());
        match (dimension, order) {
            (Dimension::ANGLE, 0) if self.degrees => Unit::new("deg", 1f64.to_degrees()),
            (Dimension::LENGTH, 0) if self.millimetres && self.has_length_units => {
                Unit::new("mm", 1e3)
            }
            _ => match (self.base(dimension).as_str(), rate.as_str()) {
                ("", "") => Unit::si(""),
                ("", rate) => Unit::si(&format!("1{rate}")),
                (base, rate) => Unit::si(&format!("{base}{rate}")),
            },
        }
    }

    /// Of what an input of this dimension supplies: its product with the input is work.
    pub fn effort(self, dimension: Dimension) -> Unit {
        match (dimension, self.base(dimension).as_str()) {
            _ if !self.has_length_units => Unit::si(""),
            (Dimension::LENGTH, _) => Unit::si("N"),
            (Dimension::ANGLE, _) => Unit::si("N·m"),
            (_, "") => Unit::si("J"),
            (_, base) => Unit::si(&format!("J/({base})")),
        }
    }

    fn base(self, dimension: Dimension) -> String {
        let length = if self.has_length_units { dimension.length } else { 0 };
        Dimension { length, ..dimension }.symbol()
    }
}
