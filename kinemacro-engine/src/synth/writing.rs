//! Numbers as a definition writes them.

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::Unit;
use kinemacro_core::syntax::diagnostic::{rounded, trimmed};

use super::{Vector, require};
use crate::Result;

/// The digits of a dimension that a formula gives: enough that an exact design stays exact.
pub const EXACT: i32 = 12;
/// The digits of a hint.
pub const ROUGH: i32 = 4;

/// `value`, to the last place that a number the size of `scale` has with so many `digits`.
pub fn number(value: f64, scale: f64, digits: i32) -> String {
    let magnitude = scale.max(value.abs()).max(1e-30).log10().floor() as i32;
    trimmed(&format!("{value:.*}", (digits - 1 - magnitude).max(1) as usize))
}

/// The unit in which one kind of value is written.
#[derive(Clone, Debug)]
pub struct Notation {
    /// What follows the number.
    suffix: String,
    /// Its size in SI.
    unit: f64,
    /// The size of typical values, in SI.
    scale: f64,
}

impl Notation {
    pub fn new(unit: Option<Unit>, scale: f64) -> Self {
        Self {
            suffix: unit.map_or(String::new(), |unit| match unit.symbol {
                "°" => "°".to_owned(),
                symbol => format!(" {symbol}"),
            }),
            unit: unit.map_or(1.0, |unit| unit.to_si(1.0)),
            scale,
        }
    }

    /// Lengths in the `length_unit` of a problem.
    pub fn lengths(symbol: &Option<String>, scale: f64) -> Result<Self> {
        let unit = symbol.as_deref().and_then(Unit::named);
        let is_length = unit.is_some_and(|it| Dimension::from(it.quantity) == Dimension::LENGTH);
        require("length_unit", is_length || symbol.is_none(), "a unit such as mm or in")?;
        Ok(Self::new(unit, scale))
    }

    pub fn degrees() -> Self {
        Self::new(Unit::named("deg"), 1.0)
    }

    /// Millimetres, degrees, and SI for the rest.
    pub fn usual(dimension: Dimension, has_length_units: bool, scale: f64) -> Self {
        match dimension {
            Dimension::ANGLE => Self::degrees(),
            Dimension::LENGTH if has_length_units => Self::new(Unit::named("mm"), scale),
            _ => {
                let suffix = dimension.written(1.0, has_length_units).replacen('1', "", 1);
                Self { suffix, unit: 1.0, scale }
            }
        }
    }

    pub fn write(&self, value: f64, digits: i32) -> String {
        number(value / self.unit, self.scale / self.unit, digits) + &self.suffix
    }

    /// What [`Self::write`] will be read as.
    pub fn as_written(&self, value: f64, digits: i32) -> f64 {
        let text = number(value / self.unit, self.scale / self.unit, digits);
        text.parse::<f64>().map_or(value, |number| number * self.unit)
    }

    pub fn exact(&self, value: f64) -> String {
        self.write(value, EXACT)
    }

    /// With as many more digits as it takes to lose no more than arithmetic does.
    pub fn full(&self, value: f64) -> String {
        let noise = 4.0 * f64::EPSILON * value.abs().max(self.scale);
        let is_enough = |&digits: &i32| (self.as_written(value, digits) - value).abs() <= noise;
        self.write(value, (EXACT..17).find(is_enough).unwrap_or(17))
    }

    /// For a sentence.
    pub fn brief(&self, value: f64) -> String {
        self.write(value, ROUGH + 1)
    }

    pub fn point(&self, point: Vector, digits: i32) -> String {
        format!("({}, {})", self.write(point.x, digits), self.write(point.y, digits))
    }

    pub fn range(&self, [low, high]: [f64; 2]) -> String {
        format!("{}..{}", self.exact(low), self.exact(high))
    }

    /// A range with few digits that holds `ends`.
    pub fn around(&self, ends: [f64; 2]) -> String {
        let place =
            self.unit * 10f64.powf((self.scale.max(1e-30) / self.unit).log10().floor() - 3.0);
        let [low, high] = ends.map(|end| end / place);
        self.range([(low + 1e-6).floor() * place, (high - 1e-6).ceil() * place])
    }

    /// An error, rounded up to three digits.
    pub fn error(&self, value: f64) -> String {
        let value = value / self.unit;
        let place = 10f64.powf(value.max(1e-300).log10().floor() - 2.0);
        rounded((value / place).ceil() * place) + &self.suffix
    }
}

/// The parameters and links of a four-bar, whose `ground_length` is declared before.
pub fn four_bar([crank, coupler, rocker]: [String; 3]) -> String {
    format!(
        "param crank_length = {crank};\n\
         param coupler_length = {coupler};\n\
         param rocker_length = {rocker};\n\
         ground {{ A: (0, 0), D: (ground_length, 0) }}\n\
         link crank   {{ A, B: crank_length }}\n\
         link coupler {{ B, C: coupler_length }}\n\
         link rocker  {{ D, C: rocker_length }}"
    )
}
