//! The values of flags that are read before there is a definition.

use std::f64::consts::TAU;

use kinemacro_core::model::{Dimension, Model, Setting};
use kinemacro_core::syntax::Unit;

use crate::failure::Failure;
use crate::values::Assignment;

/// A value on the command line.
#[derive(Clone, Debug)]
pub struct Given {
    text: String,
    setting: Setting,
}

/// A length, and the unit in which it was written.
#[derive(Clone, Copy, Debug)]
pub struct Length {
    pub value: f64,
    pub unit: Option<Unit>,
}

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

    pub fn angle(&self, flag: &str) -> Result<f64, Failure> {
        let value = self.quantity(flag, Dimension::ANGLE, "30deg")?;
        self.check(flag, Dimension::ANGLE, TAU)?;
        Ok(value)
    }

    pub fn length(&self, flag: &str) -> Result<Length, Failure> {
        let symbol = self.text.rsplit(|c: char| !c.is_alphabetic()).next();
        let unit = symbol.and_then(Unit::named).or(Unit::named("mm"));
        Ok(Length {
            value: self.quantity(flag, Dimension::LENGTH, "150mm")?,
            unit: unit.filter(|_| self.is_length()),
        })
    }

    pub fn positive_length(&self, flag: &str) -> Result<Length, Failure> {
        let length = self.length(flag)?;
        if length.value <= 0.0 {
            return Err(self.refusal(flag, "is not positive", "give a length above zero"));
        }
        Ok(length)
    }

    pub fn quantity(
        &self,
        flag: &str,
        dimension: Dimension,
        example: &str,
    ) -> Result<f64, Failure> {
        self.setting.as_quantity(dimension, 0).ok_or_else(|| {
            let cause = format!("is not {}", dimension.noun());
            self.refusal(flag, &cause, &format!("write it like `{example}`"))
        })
    }

    /// If this has no unit and is beyond `plausible` as a length or an angle, the cause and the mend.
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
    pub fn check(&self, flag: &str, dimension: Dimension, plausible: f64) -> Result<(), Failure> {
        let doubt = self.doubt(dimension, plausible);
        doubt.map_or(Ok(()), |(cause, help)| Err(self.refusal(flag, &cause, &help)))
    }

    pub fn refusal(&self, flag: &str, cause: &str, help: &str) -> Failure {
        Failure::call(format!("in `{flag}`: `{}` {cause}", self.text), help)
    }
}

/// The unit for a design from these lengths: the first that is written. As in a definition, all
/// have a unit or none has.
pub fn common_unit(lengths: &[Length]) -> Result<Option<Unit>, Failure> {
    let unit = lengths.iter().find_map(|length| length.unit);
    match (unit, lengths.iter().find(|it| it.unit.is_none() && it.value != 0.0)) {
        (Some(unit), Some(bare)) => Err(Failure::call(
            format!("the length {} has no unit, but others have", bare.value),
            format!("give each length its unit, as in `{}{}`", bare.value, unit.symbol),
        )),
        _ => Ok(unit),
    }
}

/// The value of a flag for a definition. Without a unit it is in SI, unless it is beyond `plausible`.
pub fn within_reason(
    given: Assignment<'_>,
    model: &Model,
    dimension: Dimension,
    plausible: f64,
) -> Result<f64, Failure> {
    let value = given.quantity(model, dimension, 0)?;
    let has_units = dimension != Dimension::LENGTH || model.has_length_units;
    match Given::parse(given.value).ok().and_then(|it| it.doubt(dimension, plausible)) {
        Some((cause, help)) if has_units => {
            Err(given.refusal(&format!("`{}` {cause}", given.value), &help))
        }
        _ => Ok(value),
    }
}
