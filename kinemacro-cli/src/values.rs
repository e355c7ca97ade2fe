//! The `name=value` of a flag: which name is meant, and the value in SI.

use kinemacro_core::model::{Definition, Dimension, Setting};
use kinemacro_engine::find;

use crate::failure::{Failure, Result};

/// One use of a flag such as `--at theta=30deg`.
#[derive(Clone, Copy, Debug)]
pub struct Assignment<'a> {
    /// The position of its name.
    pub index: usize,
    /// What follows the `=`.
    pub value: &'a str,
    flag: &'a str,
    whole: &'a str,
}

/// The uses of `flag`, each of which names one of `names`, or may omit the only one.
pub fn assignments<'a>(
    flag: &'a str,
    uses: &'a [String],
    kind: &'static str,
    names: &[&str],
) -> Result<Vec<Assignment<'a>>> {
    let mut found: Vec<Assignment<'a>> = Vec::new();
    for whole in uses {
        let (index, value) = match (whole.split_once('='), names) {
            (Some((name, value)), _) => (find(kind, name.trim(), names.iter().copied())?, value),
            (None, [only]) if only != whole => (0, whole.as_str()),
            (None, _) => {
                let example = names.first().unwrap_or(&"NAME");
                return Err(Failure::call(
                    format!("`{flag} {whole}` needs a name and a value"),
                    format!("write `{flag} {example}=VALUE`, without spaces"),
                ));
            }
        };
        if found.iter().any(|earlier| earlier.index == index) {
            let message = format!("`{flag}` is given twice for `{}`", names[index]);
            return Err(Failure::call(message, "keep one of them"));
        }
        found.push(Assignment { index, value, flag, whole });
    }
    Ok(found)
}

impl Assignment<'_> {
    /// This use of the flag is at fault.
    pub fn refusal(&self, cause: &str, help: &str) -> Failure {
        Failure::call(format!("in `{} {}`: {cause}", self.flag, self.whole), help)
    }

    /// The same with a part of the value, such as one end of a range.
    pub fn part<'b>(&'b self, value: &'b str) -> Assignment<'b> {
        Assignment { value, ..*self }
    }

    /// The value in SI. It has `dimension`, per second to the power `order`; the seconds, or the
    /// whole unit, may be left out.
    pub fn quantity(&self, model: &Definition, dimension: Dimension, order: u8) -> Result<f64> {
        let setting = Setting::parse(self.value)
            .map_err(|error| self.refusal(&error.message, &error.help))?;
        if setting.dimension.length != 0 && !model.has_length_units {
            let cause = "the lengths of this definition have no unit";
            return Err(self.refusal(cause, "give a bare number"));
        }
        let value = setting.as_quantity(dimension, order);
        value.or(setting.as_quantity(dimension, 0)).ok_or_else(|| {
            let example = match (dimension, order) {
                (Dimension::ANGLE, 0) => "write it like `30deg` or `0.5rad`",
                (Dimension::ANGLE, 1) => "write it like `120rpm`, `90deg/s` or `2rad/s`",
                (Dimension::ANGLE, _) => "write it like `90deg/s2` or `2rad/s2`",
                (Dimension::LENGTH, 0) if model.has_length_units => "write it like `150mm`",
                (Dimension::LENGTH, 1) if model.has_length_units => "write it like `2m/s`",
                (Dimension::LENGTH, _) if model.has_length_units => "write it like `2m/s2`",
                (Dimension::MASS, 0) => "write it like `600g` or `2kg`",
                _ => "give a bare number, which is in SI",
            };
            let of = ["", "the speed of ", "the acceleration of "][usize::from(order.min(2))];
            self.refusal(&format!("this is not the unit of {of}{}", dimension.noun()), example)
        })
    }

    /// The two ends of a range such as `0deg..360deg`.
    pub fn range(&self, model: &Definition, dimension: Dimension) -> Result<[f64; 2]> {
        let Some((from, to)) = self.value.split_once("..") else {
            return Err(self.refusal("this is not a range", "write both ends, as `FROM..TO`"));
        };
        if to.starts_with('.') {
            let help = "write `FROM..TO` with two dots, and `0.5` for `.5`";
            return Err(self.refusal("three dots can be read in two ways", help));
        }
        let end = |text| self.part(text).quantity(model, dimension, 0);
        Ok([end(from)?, end(to.trim_start_matches('='))?])
    }
}
