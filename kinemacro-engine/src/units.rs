//! Numbers and units for people to read.

use std::f64::consts::TAU;
use std::str::FromStr;

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::diagnostic::rounded;
use kinemacro_core::syntax::{self, Quantity};

use crate::{Error, Mechanism};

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

/// The units that someone prefers to read, parsed from a list such as `"in,rpm"`.
///
/// It may have a unit of length, one of force, and `rpm`. With `in` or `ft`, forces are in `lbf`
/// unless the list says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Preference {
    length: Option<syntax::Unit>,
    force: Option<syntax::Unit>,
    rpm: bool,
}

impl Preference {
    /// Whether it converts lengths or forces.
    pub(crate) fn has_lengths(self) -> bool {
        self.length.or(self.force).is_some()
    }
}

impl FromStr for Preference {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let help = "list a length (mm, cm, m, in or ft), a force (N, kN or lbf) and `rpm`, or some of those, as in `in,rpm`";
        let mut found = Self::default();
        for word in text.split(',').map(str::trim) {
            let unit = syntax::Unit::named(word);
            let slot = match unit.map(|unit| unit.quantity) {
                Some(Quantity::Length) => &mut found.length,
                Some(Quantity::Force) => &mut found.force,
                _ if word == "rpm" => {
                    found.rpm = true;
                    continue;
                }
                _ => {
                    return Err(Error::request(
                        format!("results cannot be shown in `{word}`"),
                        help,
                    ));
                }
            };
            if let Some(other) = std::mem::replace(slot, unit).filter(|&other| Some(other) != unit)
            {
                return Err(Error::request(
                    format!("`{}` and `{word}` measure the same thing", other.symbol),
                    help,
                ));
            }
        }
        let is_customary = found.length.is_some_and(|unit| ["in", "ft"].contains(&unit.symbol));
        Ok(Self {
            force: found.force.or(syntax::Unit::named("lbf").filter(|_| is_customary)),
            ..found
        })
    }
}

/// The units that suit one mechanism.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    has_length_units: bool,
    millimetres: bool,
    degrees: bool,
    is_typeset: bool,
    preferred: Preference,
}

impl Units {
    /// As in a textbook: angles in degrees, a small mechanism in millimetres, and all rates in SI.
    /// The mechanism's [own preference](Mechanism::with_units) comes first.
    pub fn readable(mechanism: &Mechanism) -> Self {
        let (millimetres, preferred) = (mechanism.formulas().size < 2.0, mechanism.units);
        Self { millimetres, degrees: true, is_typeset: true, preferred, ..Self::si(mechanism) }
    }

    /// SI and radians throughout.
    pub fn si(mechanism: &Mechanism) -> Self {
        let has_length_units = mechanism.definition().has_length_units;
        Self {
            has_length_units,
            millimetres: false,
            degrees: false,
            is_typeset: false,
            preferred: Preference::default(),
        }
    }

    /// Of the quotient of two quantities, such as an entry of the Jacobian. Angles are in radians.
    pub fn per(self, above: Dimension, below: Dimension) -> Unit {
        let [above, below] = [above, below].map(|dimension| self.base(dimension));
        let symbol = match (above.symbol.as_str(), below.symbol.as_str()) {
            (above, below) if above == below => String::new(),
            (above, "") => above.to_owned(),
            (above, below) => {
                format!("{}/{}", if above.is_empty() { "1" } else { above }, grouped(below))
            }
        };
        Unit::new(&symbol, above.factor / below.factor)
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
        let is_usual = self.millimetres && self.has_length_units && self.preferred.length.is_none();
        match (dimension, order) {
            (Dimension::ANGLE, 0) if self.degrees => Unit::new("deg", 1f64.to_degrees()),
            (Dimension::ANGLE, 1) if self.preferred.rpm => Unit::new("rpm", 60.0 / TAU),
            (Dimension::LENGTH, 0) if is_usual => Unit::new("mm", 1e3),
            _ => {
                let Unit { symbol, factor, .. } = self.base(dimension);
                let symbol = match order {
                    0 => symbol,
                    _ if symbol.is_empty() => "1".to_owned(),
                    _ if symbol.contains('/') => format!("({symbol})"),
                    _ => symbol,
                };
                Unit::new(&format!("{symbol}{rate}"), factor)
            }
        }
    }

    /// Of what an input of this dimension supplies: its product with the input is work.
    pub fn effort(self, dimension: Dimension) -> Unit {
        let force = self.preferred.force.map_or(Unit::si("N"), shown);
        let lever =
            self.preferred.length.filter(|_| force.symbol == "lbf").map_or(Unit::si("m"), shown);
        match (dimension, dimension.symbol().as_str()) {
            _ if !self.has_length_units => Unit::si(""),
            (Dimension::LENGTH, _) => force,
            (Dimension::ANGLE, _) => Unit::new(
                &format!("{}·{}", force.symbol, lever.symbol),
                force.factor * lever.factor,
            ),
            (_, "") => Unit::si("J"),
            (_, base) => Unit::si(&format!("J/({base})")),
        }
    }

    /// Of work and energy.
    pub fn energy(self) -> Unit {
        Unit::si(if self.has_length_units { "J" } else { "" })
    }

    /// Of power.
    pub fn power(self) -> Unit {
        Unit::si(if self.has_length_units { "W" } else { "" })
    }

    /// The product of the units of length, angle and mass, with angles in radians.
    fn base(self, dimension: Dimension) -> Unit {
        let dimension =
            Dimension { length: dimension.length * i8::from(self.has_length_units), ..dimension };
        let length = self.preferred.length.filter(|_| dimension.time == 0);
        let length = length.map_or(Unit::si("m"), shown);
        let symbol = match self.is_typeset {
            true => dimension.typeset(&length.symbol),
            false => dimension.symbol(),
        };
        Unit::new(&symbol, length.factor.powi(dimension.length.into()))
    }
}

fn shown(unit: syntax::Unit) -> Unit {
    Unit::new(unit.symbol, unit.to_si(1.0).recip())
}

/// `symbol` as a divisor.
fn grouped(symbol: &str) -> String {
    if symbol.contains(['·', '/']) { format!("({symbol})") } else { symbol.to_owned() }
}
