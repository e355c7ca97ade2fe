//! The units in which drawings and reports show their numbers, and how they write them.

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::diagnostic::trimmed;
use kinemacro_engine::Mechanism;
use kinemacro_engine::units::{self, Unit};

/// A unit's scale over a typical value. Next to a dead centre, which drawings show, a digit is lost.
const NOISE_MARGIN: f64 = 10.0;

/// The engine's units, each with the scale that it has in one motion. An order is 0, 1 or 2: a
/// value, or one of its rates.
#[derive(Debug)]
pub struct Units {
    readable: units::Units,
    /// The length of the longest link.
    size: f64,
    /// By order, what is typical of a link's angle: 1, ω and ω² + α.
    angular: [f64; 3],
    /// That of all the links.
    mass: f64,
}

impl Units {
    /// The rates are by input.
    pub fn new(mechanism: &Mechanism, speeds: &[f64], accelerations: &[f64]) -> Self {
        let formulas = mechanism.formulas();
        let [omega, alpha] = [speeds, accelerations].map(|rates| {
            let each = rates.iter().enumerate().map(|(at, rate)| rate / formulas.natural_step(at));
            each.map(f64::abs).fold(0.0, f64::max)
        });
        let angular = [1.0, omega, omega * omega + alpha];
        let mass = mechanism.definition().masses.iter().map(|it| mechanism.value(it.mass)).sum();
        Self { readable: units::Units::readable(mechanism), size: formulas.size, angular, mass }
    }

    pub fn length(&self, order: usize) -> Unit {
        self.of(Dimension::LENGTH, order)
    }

    pub fn angle(&self, order: usize) -> Unit {
        self.of(Dimension::ANGLE, order)
    }

    /// Of an input or output, or its rates.
    pub fn of(&self, dimension: Dimension, order: usize) -> Unit {
        let typical = self.size.powi(dimension.length.into()) * self.angular[order];
        for_drawing(self.readable.of(dimension, order), typical)
    }

    /// Of what an input must supply.
    pub fn effort(&self, input: Dimension) -> Unit {
        for_drawing(self.readable.effort(input), self.size.powi(2) * 1e-3)
    }

    /// Of the shaking force and the shaking moment.
    pub fn shaking(&self) -> [Unit; 2] {
        let force = self.mass * self.size * self.angular[2];
        [(Dimension::LENGTH, force), (Dimension::ANGLE, force * self.size)]
            .map(|(along, typical)| for_drawing(self.readable.effort(along), typical))
    }

    pub fn energy(&self) -> Unit {
        for_drawing(self.readable.energy(), self.mass * (self.size * self.angular[1]).powi(2))
    }

    pub fn power(&self) -> Unit {
        for_drawing(self.readable.power(), self.size.powi(2) * 1e-3 * self.angular[1])
    }
}

fn for_drawing(unit: Unit, typical: f64) -> Unit {
    // After a number, "1/s" would read as more digits.
    let symbol = unit.symbol.replace("deg", "°");
    let symbol = symbol.strip_prefix("1/s").map_or(symbol.clone(), |rest| format!("units/s{rest}"));
    Unit { symbol, ..unit.with_scale(NOISE_MARGIN * typical) }
}

/// A value in SI, to five figures and without the symbol.
pub fn number(unit: &Unit, value: f64) -> String {
    figures(unit.denoised(value) * unit.factor)
}

/// A value in SI, without trailing zeros and with the symbol.
pub fn brief(unit: &Unit, value: f64) -> String {
    let space = if matches!(unit.symbol.as_str(), "" | "°") { "" } else { " " };
    format!("{}{space}{}", trimmed(&number(unit, value)), unit.symbol)
}

/// The title of an axis, such as "speed (m/s)".
pub fn axis_title(name: &str, unit: &Unit) -> String {
    if unit.symbol.is_empty() { name.to_owned() } else { format!("{name} ({})", unit.symbol) }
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
