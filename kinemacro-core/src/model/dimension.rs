//! The algebra of dimensions, and their words in messages.

use super::Dimension;
use crate::syntax::diagnostic::rounded;
use crate::syntax::{Quantity, limits};

impl Dimension {
    /// Of a pure number.
    pub const NONE: Dimension = Dimension::of([0, 0, 0, 0]);
    /// Of a length.
    pub const LENGTH: Dimension = Dimension::of([1, 0, 0, 0]);
    /// Of an angle.
    pub const ANGLE: Dimension = Dimension::of([0, 1, 0, 0]);
    /// Of a mass.
    pub const MASS: Dimension = Dimension::of([0, 0, 1, 0]);
    /// Of a moment of inertia.
    pub const INERTIA: Dimension = Dimension::of([2, 0, 1, 0]);
    /// Of a force.
    pub const FORCE: Dimension = Dimension::of([1, 0, 1, -2]);
    /// Of a time.
    pub const TIME: Dimension = Dimension::of([0, 0, 0, 1]);
    /// Of a lever: a length over an angle.
    pub(super) const LEVER: Dimension = Dimension::of([1, -1, 0, 0]);
    /// Of a torque.
    pub const TORQUE: Dimension = Dimension::of([2, 0, 1, -2]);

    const fn of([length, angle, mass, time]: [i8; 4]) -> Self {
        Self { length, angle, mass, time }
    }

    fn powers(self) -> [i8; 4] {
        [self.length, self.angle, self.mass, self.time]
    }

    /// Of `self` times `other` to the power `sign`, which is ±1; `None` beyond the limit.
    pub(super) fn times(self, other: Dimension, sign: i8) -> Option<Dimension> {
        let powers = [0, 1, 2, 3].map(|at| self.powers()[at] + sign * other.powers()[at]);
        let is_small = powers.iter().all(|power| power.abs() <= limits::POWER);
        is_small.then(|| Self::of(powers))
    }

    /// Of what pushes a quantity of this dimension: their product is work, if an angle counts as 1.
    pub fn effort(self) -> Dimension {
        Self::of([2 - self.length, 0, 1 - self.mass, -2 - self.time])
    }

    /// Of the square root, if the powers are even.
    pub(super) fn root(self) -> Option<Dimension> {
        let is_even = self.powers().iter().all(|power| power % 2 == 0);
        is_even.then(|| Self::of(self.powers().map(|power| power / 2)))
    }

    /// A radius times an angle is the length of an arc.
    pub(super) fn arc_as_length(self) -> Dimension {
        match self.powers() {
            [1, 1, 0, 0] => Self::LENGTH,
            _ => self,
        }
    }

    /// Its name in a sentence, such as "a length".
    pub fn noun(self) -> String {
        match self {
            Self::NONE => "a plain number".to_owned(),
            Self::LENGTH => "a length".to_owned(),
            Self::ANGLE => "an angle".to_owned(),
            Self::MASS => "a mass".to_owned(),
            Self::FORCE => "a force".to_owned(),
            Self::TORQUE => "a torque".to_owned(),
            Self::TIME => "a time".to_owned(),
            _ => format!("a value in {}", self.typeset("m")),
        }
    }

    /// Its SI unit, such as "m^2·kg". A plain number has none.
    pub fn symbol(self) -> String {
        let factors = self.factors().into_iter().filter_map(|(unit, power)| match power {
            0 => None,
            1 => Some(unit.to_owned()),
            _ => Some(format!("{unit}^{power}")),
        });
        factors.collect::<Vec<_>>().join("·")
    }

    /// Its unit as a book prints it, such as "in²/rad", with this unit of `length`.
    pub fn typeset(self, length: &str) -> String {
        let [above, below] = [1, -1].map(|sign| {
            let factors = self.factors().into_iter().filter(|factor| factor.1 * sign > 0);
            let factors = factors.map(|(unit, power)| {
                let unit = if unit == "m" { length } else { unit };
                match power.abs() {
                    1 => unit.to_owned(),
                    2 => format!("{unit}²"),
                    3 => format!("{unit}³"),
                    power => format!("{unit}^{power}"),
                }
            });
            factors.collect::<Vec<_>>()
        });
        let numerator = if above.is_empty() { "1".to_owned() } else { above.join("·") };
        match &below[..] {
            [] => above.join("·"),
            [only] => format!("{numerator}/{only}"),
            _ => format!("{numerator}/({})", below.join("·")),
        }
    }

    /// `value`, which is in SI, as the language would write it: "150 mm", "30 deg".
    pub fn written(self, value: f64, has_length_units: bool) -> String {
        let length = if has_length_units { self.length } else { 0 };
        match (Self { length, ..self }) {
            Self::LENGTH if value.abs() < 1.0 => format!("{} mm", rounded(value * 1e3)),
            Self::LENGTH => format!("{} m", rounded(value)),
            Self::ANGLE => format!("{} deg", rounded(value.to_degrees())),
            Self::MASS => format!("{} kg", rounded(value)),
            Self::LEVER => format!("{} m/rad", rounded(value)),
            _ if self == Self::FORCE => format!("{} N", rounded(value)),
            _ => {
                let mut text = rounded(value);
                for (unit, power) in self.factors() {
                    let sign = if power < 0 { '/' } else { '*' };
                    let count =
                        if unit == "m" && !has_length_units { 0 } else { power.unsigned_abs() };
                    text += &format!(" {sign} 1 {unit}").repeat(count.into());
                }
                text
            }
        }
    }

    /// Units of the language, with the powers that make this dimension. Only forces bring in time.
    fn factors(self) -> [(&'static str, i8); 4] {
        let force = if self.time % 2 == 0 { ("N", -self.time / 2) } else { ("Ns", -self.time) };
        [force, ("m", self.length - force.1), ("rad", self.angle), ("kg", self.mass - force.1)]
    }
}

impl From<Quantity> for Dimension {
    fn from(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Length => Self::LENGTH,
            Quantity::Angle => Self::ANGLE,
            Quantity::Mass => Self::MASS,
            Quantity::Force => Self::FORCE,
            Quantity::Torque => Self::TORQUE,
            Quantity::Impulse => Self { time: -1, ..Self::FORCE },
            Quantity::AngularImpulse => Self { time: -1, ..Self::TORQUE },
        }
    }
}
