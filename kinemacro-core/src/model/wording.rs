//! Numbers written the way the language writes them, for messages and generated docs.

use crate::model::{CoordinateId, Definition, Dimension, LinkId, PointId};
use crate::syntax::diagnostic::trimmed;

/// Writes quantities in the units that suit one mechanism.
#[derive(Clone, Copy, Debug)]
pub struct Wording<'m> {
    model: &'m Definition,
    /// The unit of length with its leading space, and how many of it make a model length.
    unit: (&'static str, f64),
    size: f64,
}

impl<'m> Wording<'m> {
    /// For a mechanism whose links are about `size` long.
    pub fn new(model: &'m Definition, size: f64) -> Self {
        let unit = match (model.has_length_units, size < 2.0) {
            (false, _) => ("", 1.0),
            (true, true) => (" mm", 1e3),
            (true, false) => (" m", 1.0),
        };
        Self { model, unit, size }
    }

    /// A length, to four digits.
    pub fn length(&self, length: f64) -> String {
        let is_short = self.model.has_length_units && length.abs() < 1.0;
        let (name, factor) = if is_short { (" mm", 1e3) } else { self.unit };
        format!("{}{name}", rounded(length * factor, length * factor, 4))
    }

    /// A point, to four digits of the mechanism's size.
    pub fn position(&self, at: [f64; 2]) -> String {
        let [x, y] = at.map(|value| rounded(value * self.unit.1, self.size * self.unit.1, 4));
        format!("({x}{0}, {y}{0})", self.unit.0)
    }

    /// The advice to put `point` exactly `at` a place: on `link`, or else in the sketch.
    pub(crate) fn exact_place(&self, link: Option<LinkId>, point: PointId, at: [f64; 2]) -> String {
        let (unit, factor) = self.unit;
        let shortest = |value: f64| {
            let mut texts = (0..24).map(|decimals| format!("{:.decimals$}", value * factor));
            let misses = |text: &String| (text.parse().unwrap_or(f64::NAN) / factor - value).abs();
            let play = 1e-13 * self.size + f64::EPSILON * value.abs();
            let text = trimmed(&texts.find(|it| misses(it) <= play).unwrap_or_default());
            if text == "0" { text } else { text + unit }
        };
        let place = match (link, at.map(shortest)) {
            (Some(link), [x, y]) if y == "0" && link != LinkId::GROUND => x,
            (_, [x, y]) => format!("({x}, {y})"),
        };
        let holder =
            link.map_or("in the sketch".into(), |it| format!("on `{}`", self.model.links[it].name));
        format!("{holder}, write `{}: {place}`", self.model.points[point].name)
    }

    /// An angle, to a thousandth of a degree.
    pub fn angle(&self, angle: f64) -> String {
        format!("{} deg", rounded(angle.to_degrees(), 1.0, 4))
    }

    /// A value of an input or output.
    pub fn coordinate(&self, id: CoordinateId, value: f64) -> String {
        self.quantity(self.model.coordinates[id].reading.dimension, value)
    }

    /// A value of any dimension.
    pub fn quantity(&self, dimension: Dimension, value: f64) -> String {
        let (name, factor) = self.unit;
        match dimension {
            Dimension::ANGLE => self.angle(value),
            Dimension::LENGTH => rounded(value * factor, self.size * factor, 6) + name,
            _ if dimension == Dimension::NONE || !self.model.has_length_units => {
                rounded(value, value, 6)
            }
            _ => format!("{} {}", rounded(value, value, 6), dimension.typeset("m")),
        }
    }
}

/// `value`, with as many decimals as give `digits` digits to a number the size of `like`.
fn rounded(value: f64, like: f64, digits: i32) -> String {
    let magnitude = if like.is_normal() { like.abs().log10().floor() as i32 } else { 0 };
    trimmed(&format!("{value:.*}", (digits - 1 - magnitude).clamp(0, 24) as usize))
}
