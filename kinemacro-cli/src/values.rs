//! The `name=value` of a flag: which name is meant, and the value in SI.

use std::f64::consts::TAU;

use kinemacro_core::model::{Definition, Dimension, Setting, Target};
use kinemacro_core::syntax::diagnostic::rounded;
use kinemacro_engine::{Mechanism, find};

use crate::failure::{Failure, Result, warn};

/// A bare length that is this many times the usual one was not meant in metres.
const IMPLAUSIBLE: f64 = 20.0;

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
        let setting = self.setting(dimension == Dimension::ANGLE)?;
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
                (Dimension::FORCE, 0) => "write it like `50N` or `12lbf`",
                (Dimension::MASS, 0) => "write it like `600g` or `2kg`",
                _ => "give a bare number, which is in SI",
            };
            let of = ["", "the speed of ", "the acceleration of "][usize::from(order.min(2))];
            self.refusal(&format!("this is not the unit of {of}{}", dimension.noun()), example)
        })
    }

    /// The value, which may end in `cw` or `ccw` if it `is_turning`.
    fn setting(&self, is_turning: bool) -> Result<Setting> {
        let text = self.value.trim_end();
        let mut senses = [("ccw", 1.0), ("cw", -1.0)].into_iter();
        let sense = senses.find_map(|(word, sign)| Some((text.strip_suffix(word)?, sign)));
        let setting = Setting::parse(sense.map_or(text, |it| it.0));
        let setting = setting.map_err(|error| self.refusal(&error.message, &error.help))?;
        match sense {
            None => Ok(setting),
            Some(_) if !is_turning => Err(self
                .refusal("only what turns has a sense", "give a sign in place of `cw` or `ccw`")),
            Some(_) if setting.value < 0.0 => {
                Err(self
                    .refusal("this has both a sign and a sense", "leave out one: `cw` is negative"))
            }
            Some((_, sign)) => Ok(Setting { value: sign * setting.value, ..setting }),
        }
    }

    /// A value whose `usual` size is known. It warns of a bare number that seems to be in degrees or
    /// millimetres.
    pub fn like(&self, model: &Definition, dimension: Dimension, usual: f64) -> Result<f64> {
        let value = self.quantity(model, dimension, 0)?;
        let (is_doubtful, si, meant) = match dimension {
            // Whoever means radians seldom has a round number of them.
            Dimension::ANGLE => (
                value.abs() > TAU * usual.max(1.0) && (2.0 * value).fract() == 0.0,
                "radians",
                "deg",
            ),
            Dimension::LENGTH => {
                (model.has_length_units && value.abs() > IMPLAUSIBLE * usual, "metres", "mm")
            }
            _ => return Ok(value),
        };
        if is_doubtful && self.setting(true)?.dimension == Dimension::NONE {
            let (number, read) = (rounded(value), dimension.written(value, true));
            warn(&format!(
                "in `{} {}`: a number without a unit is in {si}, so {number} is {read}\nwrite `{number}{meant}` if that is meant",
                self.flag, self.whole
            ));
        }
        Ok(value)
    }

    /// The value of the driver that this names.
    pub fn driver(&self, mechanism: &Mechanism) -> Result<f64> {
        let dimension = mechanism.driver(self.index).reading.dimension;
        let (step, assembled) = (
            mechanism.formulas().natural_step(self.index),
            mechanism.assembled()[self.index].abs(),
        );
        let usual = if dimension == Dimension::ANGLE {
            step.max(assembled / TAU)
        } else {
            step + assembled
        };
        self.like(mechanism.definition(), dimension, usual)
    }

    /// The components of a load on `target`, in SI.
    pub fn load(&self, model: &Definition, target: Target) -> Result<Vec<f64>> {
        let text = self.value.trim();
        let polar = text.strip_prefix("polar").map(str::trim_start);
        let list = polar.unwrap_or(text);
        let list = list.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(list);
        let parts: Vec<_> = list.split(',').map(|part| self.part(part)).collect();
        let not_a_force = || {
            self.refusal("this is not a force", "give x and y, as in `50,25` or `5lbf,0`, or `polar(80lbf, 330deg)`; a bare number is in N, and `lb` is a mass")
        };
        let force = |part: &Assignment<'_>| part.effort(Dimension::FORCE).ok_or_else(not_a_force);
        match (target, &parts[..], polar) {
            (Target::Force(_), [x, y], None) => Ok(vec![force(x)?, force(y)?]),
            (Target::Force(_), [size, angle], Some(_)) => {
                let angle = Setting::parse(angle.value)
                    .ok()
                    .filter(|it| it.dimension == Dimension::ANGLE || it.value == 0.0);
                let help = "give it a unit, as in `polar(80lbf, 330deg)`";
                let angle = angle.and_then(|it| it.as_quantity(Dimension::ANGLE, 0));
                let (sin, cos) = angle
                    .ok_or_else(|| {
                        self.refusal("the direction of this force is not an angle", help)
                    })?
                    .sin_cos();
                let size = force(size)?;
                Ok(vec![size * cos, size * sin])
            }
            (Target::Force(_), ..) => Err(not_a_force()),
            (_, _, Some(_)) => Err(self.refusal("this load has no direction", "give one number")),
            (Target::Torque(_), ..) => Ok(vec![self.part(list).effort_along(Dimension::ANGLE)?]),
            (Target::Effort(id), ..) => {
                Ok(vec![self.part(list).effort_along(model.coordinate(id).reading.dimension)?])
            }
        }
    }

    /// What pushes a measure of this dimension to grow, in SI.
    pub fn effort_along(&self, dimension: Dimension) -> Result<f64> {
        let (noun, example) = match dimension {
            Dimension::ANGLE => {
                ("a torque", "`2.5`, `2.5Nm cw` or `30lbf*in`; a bare number is in N·m")
            }
            Dimension::LENGTH => {
                ("a force along a line", "`2.5`, `2.5kN` or `30lbf`; a bare number is in N")
            }
            _ => ("an effort", "`2.5`, which is in SI"),
        };
        let help = format!("give one number, with a point for decimals, as in {example}");
        self.effort(dimension.effort())
            .ok_or_else(|| self.refusal(&format!("this is not {noun}"), &help))
    }

    /// A force or a torque, in SI.
    fn effort(&self, dimension: Dimension) -> Option<f64> {
        // Beside the units of the language, N·m has two spellings, and its unit may close a sum.
        let (text, is_torque) = (
            self.value.trim().replace("N.m", "Nm").replace("N m", "Nm"),
            dimension == Dimension::TORQUE,
        );
        let read = |text: &str| self.part(text).setting(is_torque).ok()?.as_quantity(dimension, 0);
        let unit = text.rfind("kN").or(text.rfind('N')).map(|at| text.split_at(at));
        read(&text).or_else(|| unit.and_then(|(number, unit)| read(&format!("({number}) {unit}"))))
    }

    /// The two ends of a range of the driver that this names.
    pub fn range(&self, mechanism: &Mechanism) -> Result<[f64; 2]> {
        let [from, to] = self.ends()?;
        Ok([from.driver(mechanism)?, to.driver(mechanism)?])
    }

    /// The two parts of a range such as `0deg..360deg`.
    pub fn ends(&self) -> Result<[Assignment<'_>; 2]> {
        let Some((from, to)) = self.value.split_once("..") else {
            return Err(self.refusal("this is not a range", "write both ends, as `FROM..TO`"));
        };
        if to.starts_with('.') {
            let help = "write `FROM..TO` with two dots, and `0.5` for `.5`";
            return Err(self.refusal("three dots can be read in two ways", help));
        }
        Ok([self.part(from), self.part(to.trim_start_matches('='))])
    }
}
