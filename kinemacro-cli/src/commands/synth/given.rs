//! Lengths and angles as they are typed, and the refusal of those that must have lost their unit.

use std::f64::consts::TAU;

use kinemacro_core::model::{Definition, Dimension, Setting};
use kinemacro_core::syntax::Unit;

use crate::failure::{Failure, Result};
use crate::values::Assignment;

/// An allowed error without a unit is not in SI if it is beyond this part of a radian, or of the
/// mechanism's size.
pub const LOOSEST: f64 = 0.1;

/// A value on the command line.
#[derive(Clone, Debug)]
pub struct Given {
    text: String,
    setting: Setting,
}

/// A length in SI, and the unit in which it was written.
pub type Length<'a> = (f64, Option<&'a str>);

impl Given {
    pub fn parse(text: &str) -> Result<Self, String> {
        let setting =
            Setting::parse(text).map_err(|error| format!("{}; {}", error.message, error.help))?;
        let text = text.trim().to_owned();
        Ok(Self { text, setting })
    }

    /// `N` values with commas between them.
    pub fn list<const N: usize>(text: &str) -> Result<[Self; N], String> {
        let inner = text.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let parts = inner.unwrap_or(text).split(',').map(Self::parse);
        let parts = parts.collect::<Result<Vec<_>, _>>()?.try_into();
        parts.map_err(|_| {
            format!("give {N} values with commas between them, and a point for decimals")
        })
    }

    pub fn range(text: &str) -> Result<[Self; 2], String> {
        let ends = text.split_once("..").filter(|ends| !ends.1.starts_with('.'));
        let (from, to) = ends.ok_or("write both ends, as FROM..TO")?;
        Ok([Self::parse(from)?, Self::parse(to)?])
    }

    pub fn is_length(&self) -> bool {
        self.setting.dimension == Dimension::LENGTH
    }

    pub fn angle(&self, flag: &str) -> Result<f64> {
        let value = self.quantity(flag, Dimension::ANGLE, "30deg")?;
        self.check(flag, Dimension::ANGLE, TAU)?;
        Ok(value)
    }

    pub fn length(&self, flag: &str) -> Result<Length<'static>> {
        let symbol = self.text.rsplit(|c: char| !c.is_alphabetic()).next();
        let unit = symbol.and_then(Unit::named).map_or("mm", |unit| unit.symbol);
        Ok((self.quantity(flag, Dimension::LENGTH, "150mm")?, self.is_length().then_some(unit)))
    }

    pub fn positive_length(&self, flag: &str) -> Result<Length<'static>> {
        let length = self.length(flag)?;
        if length.0 <= 0.0 {
            return Err(self.refusal(flag, "is not positive", "give a length above zero"));
        }
        Ok(length)
    }

    pub fn quantity(&self, flag: &str, dimension: Dimension, example: &str) -> Result<f64> {
        self.setting.as_quantity(dimension, 0).ok_or_else(|| {
            let cause = format!("is not {}", dimension.noun());
            self.refusal(flag, &cause, &format!("write it like `{example}`"))
        })
    }

    /// If this has no unit and is beyond `plausible` as a length or an angle, the cause and the remedy.
    fn doubt(&self, dimension: Dimension, plausible: f64) -> Option<(String, String)> {
        let (si, usual, symbol) = match dimension {
            Dimension::LENGTH => ("metres", "mm", "m"),
            Dimension::ANGLE => ("radians", "deg", "rad"),
            _ => return None,
        };
        let value = self.setting.value;
        (self.setting.dimension == Dimension::NONE && value.abs() > plausible).then(|| {
            let help = format!("write `{value}{usual}` or `{value}{symbol}`");
            (format!("has no unit, and is unlikely to be in {si}"), help)
        })
    }

    /// Refuses what [`Self::doubt`] finds.
    pub fn check(&self, flag: &str, dimension: Dimension, plausible: f64) -> Result<()> {
        let doubt = self.doubt(dimension, plausible);
        doubt.map_or(Ok(()), |(cause, help)| Err(self.refusal(flag, &cause, &help)))
    }

    fn refusal(&self, flag: &str, cause: &str, help: &str) -> Failure {
        Failure::call(format!("in `{flag}`: `{}` {cause}", self.text), help)
    }
}

/// The value of a flag for a definition. Without a unit it is in SI, unless it is beyond `plausible`.
pub fn within_reason(
    given: Assignment<'_>,
    model: &Definition,
    dimension: Dimension,
    plausible: f64,
) -> Result<f64> {
    let value = given.quantity(model, dimension, 0)?;
    let has_units = dimension != Dimension::LENGTH || model.has_length_units;
    match Given::parse(given.value).ok().and_then(|it| it.doubt(dimension, plausible)) {
        Some((cause, help)) if has_units => {
            Err(given.refusal(&format!("`{}` {cause}", given.value), &help))
        }
        _ => Ok(value),
    }
}
