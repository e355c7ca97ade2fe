//! The units in which drawings and reports show their numbers.

use kinemacro_core::model::Dimension;

use crate::units;

/// Below this share of a typical value, a number is rounding error.
const NOISE: f64 = 1e-10;

/// How to show one kind of quantity.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// Empty for a pure number.
    pub symbol: String,
    factor: f64,
    /// In SI.
    typical: f64,
}

impl Unit {
    fn new(units::Unit { symbol, factor }: units::Unit, typical: f64) -> Self {
        let symbol = match symbol.as_str() {
            "deg" => "°".to_owned(),
            // After a number, "1/s" would read as more digits.
            other => other.replace("1/s", "units/s"),
        };
        Self { symbol, factor, typical }
    }

    /// From SI to this unit.
    pub fn shown(&self, value: f64) -> f64 {
        value * self.factor
    }

    /// Whether a value in SI is zero but for rounding.
    pub fn is_noise(&self, value: f64) -> bool {
        value.abs() <= NOISE * self.typical
    }

    /// A value in SI, to five figures and without the symbol.
    pub fn figures(&self, value: f64) -> String {
        let value = if self.is_noise(value) { 0.0 } else { value };
        figures(self.shown(value))
    }

    /// A value in SI, without trailing zeros and with the symbol.
    pub fn brief(&self, value: f64) -> String {
        let is_close = matches!(self.symbol.as_str(), "" | "°");
        let space = if is_close { "" } else { " " };
        format!("{}{space}{}", trimmed(&self.figures(value)), self.symbol)
    }

    /// A heading such as "speed (m/s)".
    pub fn heading(&self, name: &str) -> String {
        match self.symbol.as_str() {
            "" => name.to_owned(),
            symbol => format!("{name} ({symbol})"),
        }
    }
}

/// The units that suit one mechanism. An order is 0, 1 or 2: a value, or one of its rates.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub(super) readable: units::Units,
    /// The length of the longest link.
    pub(super) size: f64,
    /// Typical of an angle and its rates.
    pub(super) paces: [f64; 3],
}

impl Units {
    /// Of a length or its rates.
    pub fn length(&self, order: usize) -> Unit {
        self.of(Dimension::LENGTH, order)
    }

    /// Of an angle or its rates.
    pub fn angle(&self, order: usize) -> Unit {
        self.of(Dimension::ANGLE, order)
    }

    /// Of an input or output, or its rates.
    pub fn of(&self, dimension: Dimension, order: usize) -> Unit {
        let typical = self.size.powi(dimension.length.into()) * self.paces[order];
        Unit::new(self.readable.of(dimension, order), typical)
    }

    /// Of what an input must supply.
    pub fn effort(&self, input: Dimension) -> Unit {
        Unit::new(self.readable.effort(input), self.size.powi(2) * 1e-3)
    }
}

/// A number to five significant figures.
pub fn figures(value: f64) -> String {
    // The exponent is read after rounding, which may carry into it.
    let scientific = format!("{value:.4e}");
    let exponent = scientific.split_once('e').and_then(|it| it.1.parse().ok());
    let text = match exponent {
        _ if value == 0.0 => "0".to_owned(),
        Some(exponent @ -3..=6_i32) => format!("{value:.*}", (4 - exponent).max(0) as usize),
        _ => scientific,
    };
    text.replace('-', "−")
}

/// The figures without the zeros that end their decimals.
pub fn trimmed(figures: &str) -> String {
    let (digits, exponent) = figures.split_at(figures.find('e').unwrap_or(figures.len()));
    let digits = match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.'),
        false => digits,
    };
    format!("{digits}{exponent}")
}

/// The greatest of 1, 2 and 5 times a power of ten that is no more than `value`.
pub fn round_down(value: f64) -> f64 {
    let decade = 10.0_f64.powf(value.log10().floor());
    let mut round = [5.0, 2.0].into_iter().map(|digit| digit * decade);
    round.find(|&round| round <= value).unwrap_or(decade)
}

/// The least round step that is at least `least`. Steps in degrees divide a turn.
pub fn round_step(least: f64, unit: &Unit) -> f64 {
    let least = least * (1.0 - 1e-9);
    let in_degrees = [3.0, 5.0, 10.0, 15.0, 30.0, 45.0, 90.0, 180.0, 360.0, 720.0];
    let decade = 10.0_f64.powf(least.log10().floor());
    let in_degrees = in_degrees.iter().filter(|_| unit.symbol == "°" && least > 2.0);
    let decimal = [1.0, 2.0, 5.0].map(|digit| digit * decade);
    let found = in_degrees.chain(&decimal).find(|&&step| step >= least);
    found.map_or(10.0 * decade, |&step| step)
}
