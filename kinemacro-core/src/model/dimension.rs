//! The algebra of dimensions, and their words in messages.

use super::Dimension;
use crate::syntax::diagnostic::rounded;
use crate::syntax::{Quantity, limits};

impl Dimension {
    /// Of a pure number.
    pub const NONE: Dimension = Dimension::of([0, 0, 0]);
    /// Of a length.
    pub const LENGTH: Dimension = Dimension::of([1, 0, 0]);
    /// Of an angle.
    pub const ANGLE: Dimension = Dimension::of([0, 1, 0]);
    /// Of a mass.
    pub const MASS: Dimension = Dimension::of([0, 0, 1]);
    /// Of a moment of inertia.
    pub const INERTIA: Dimension = Dimension::of([2, 0, 1]);

    const fn of([length, angle, mass]: [i8; 3]) -> Self {
        Self { length, angle, mass }
    }

    fn powers(self) -> [i8; 3] {
        [self.length, self.angle, self.mass]
    }

    /// Of `self` times `other` to the power `sign`, which is ±1; `None` beyond the limit.
    pub(super) fn times(self, other: Dimension, sign: i8) -> Option<Dimension> {
        let powers = [0, 1, 2].map(|at| self.powers()[at] + sign * other.powers()[at]);
        let is_small = powers.iter().all(|power| power.abs() <= limits::POWER);
        is_small.then(|| Self::of(powers))
    }

    /// Of the square root, if the powers are even.
    pub(super) fn root(self) -> Option<Dimension> {
        let is_even = self.powers().iter().all(|power| power % 2 == 0);
        is_even.then(|| Self::of(self.powers().map(|power| power / 2)))
    }

    /// A radius times an angle is the length of an arc.
    pub(super) fn arc_as_length(self) -> Dimension {
        match self.powers() {
            [1, 1, 0] => Self::LENGTH,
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
            _ => format!("a value in {}", self.symbol()),
        }
    }

    /// Its SI unit, such as "m^2·kg". A plain number has none.
    pub fn symbol(self) -> String {
        let factors = ["m", "rad", "kg"].into_iter().zip(self.powers());
        let factors = factors.filter_map(|(unit, power)| match power {
            0 => None,
            1 => Some(unit.to_owned()),
            _ => Some(format!("{unit}^{power}")),
        });
        factors.collect::<Vec<_>>().join("·")
    }

    /// `value`, which is in SI, as the language would write it: "150 mm", "30 deg".
    pub fn written(self, value: f64, has_length_units: bool) -> String {
        let length = if has_length_units { self.length } else { 0 };
        match [length, self.angle, self.mass] {
            [1, 0, 0] if value.abs() < 1.0 => format!("{} mm", rounded(value * 1e3)),
            [1, 0, 0] => format!("{} m", rounded(value)),
            [0, 1, 0] => format!("{} deg", rounded(value.to_degrees())),
            [0, 0, 1] => format!("{} kg", rounded(value)),
            powers => {
                let mut text = rounded(value);
                for (unit, power) in ["m", "rad", "kg"].into_iter().zip(powers) {
                    let sign = if power < 0 { '/' } else { '*' };
                    text += &format!(" {sign} 1 {unit}").repeat(power.unsigned_abs().into());
                }
                text
            }
        }
    }
}

impl From<Quantity> for Dimension {
    fn from(quantity: Quantity) -> Self {
        match quantity {
            Quantity::Length => Self::LENGTH,
            Quantity::Angle => Self::ANGLE,
            Quantity::Mass => Self::MASS,
        }
    }
}
