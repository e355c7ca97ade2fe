//! Numbers and units for people to read.

use kinemacro_core::Solution;
use kinemacro_core::diagnostic::rounded;
use kinemacro_core::model::Dimension;

/// A unit in which values are shown.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// Such as "mm" or "rad/s²". Empty for a plain number.
    pub symbol: String,
    /// How many of it make one of the SI unit.
    pub factor: f64,
}

impl Unit {
    /// The SI unit that is written `symbol`.
    pub fn si(symbol: &str) -> Self {
        Self::new(symbol, 1.0)
    }

    fn new(symbol: &str, factor: f64) -> Self {
        let symbol = symbol.to_owned();
        Self { symbol, factor }
    }

    /// The number for `value`, which is in SI, to six significant digits. A value that is only
    /// the rounding error of numbers the size of `scale` is 0.
    pub fn number(&self, value: f64, scale: f64) -> String {
        rounded(denoised(value, scale) * self.factor)
    }

    /// The same with the symbol: "150 mm".
    pub fn quantity(&self, value: f64, scale: f64) -> String {
        let text = format!("{} {}", self.number(value, scale), self.symbol);
        text.trim_end().to_owned()
    }

    /// The heading of a column in this unit: `x [mm]`.
    pub fn heading(&self, name: &str) -> String {
        match self.symbol.as_str() {
            "" => name.to_owned(),
            symbol => format!("{name} [{symbol}]"),
        }
    }
}

/// `value`, or 0 if it is lost in the rounding of numbers the size of `scale`.
pub fn denoised(value: f64, scale: f64) -> f64 {
    if value.abs() <= 1e-11 * scale { 0.0 } else { value }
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
    pub fn readable(solution: &Solution<'_>) -> Self {
        Self { millimetres: solution.size < 2.0, ..Self::si(solution).with_degrees(true) }
    }

    /// SI and radians throughout.
    pub fn si(solution: &Solution<'_>) -> Self {
        Self {
            has_length_units: solution.model.has_length_units,
            millimetres: false,
            degrees: false,
        }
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
        match (dimension, order) {
            (Dimension::ANGLE, 0) if self.degrees => Unit::new("deg", 1f64.to_degrees()),
            (Dimension::LENGTH, 0) if self.millimetres && self.has_length_units => {
                Unit::new("mm", 1e3)
            }
            _ => match (self.base(dimension).as_str(), ["", "/s", "/s²"][order]) {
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
        let powers = [("m", length), ("rad", dimension.angle), ("kg", dimension.mass)];
        let factors = powers.into_iter().filter_map(|(unit, power)| match power {
            0 => None,
            1 => Some(unit.to_owned()),
            _ => Some(format!("{unit}^{power}")),
        });
        factors.collect::<Vec<_>>().join("·")
    }
}
