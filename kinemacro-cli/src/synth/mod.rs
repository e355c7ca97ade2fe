//! From a wanted motion to a definition.

mod change_point;
mod fit;
mod function;
mod given;
mod motion;
mod quick_return;
mod review;
mod roles;
mod route;
mod writing;

pub use fit::Fit;
pub use function::Function;
pub use motion::Motion;
pub use quick_return::QuickReturn;

use crate::failure::Failure;

type Vector = kinemacro::nalgebra::Vector2<f64>;

/// Starts each line of the comment on a result, so that a later fit can replace it.
const REMARK: &str = "// synth: ";

/// Unless the user says otherwise, an error beyond this part of the target's size is no fit.
const ACCEPTED: f64 = 0.05;

/// An allowed error without a unit is not in SI if it is beyond this part of a radian, or of the
/// mechanism's size.
const LOOSEST: f64 = 0.1;

/// A length without a unit that is this many times the mechanism's size is not in metres.
const IMPLAUSIBLE: f64 = 8.0;

/// A definition that has been compiled and analysed.
#[derive(Clone, Debug)]
pub struct Design {
    /// What it achieves, a line each.
    pub findings: Vec<String>,
    statements: String,
}

impl Design {
    /// The file, with the findings as a comment.
    pub fn text(&self) -> String {
        let lines = self
            .findings
            .iter()
            .map(|line| format!("{REMARK}{}\n", line.replace(char::is_control, " ")));
        lines.collect::<String>() + &self.statements
    }
}

fn nothing_fits(reason: impl AsRef<str>, help: impl AsRef<str>) -> Failure {
    Failure::mechanism(format!("nothing fits: {}", reason.as_ref()), help)
}

/// The vector of this length and direction.
fn polar(length: f64, angle: f64) -> Vector {
    Vector::new(angle.cos(), angle.sin()) * length
}

/// `value`, less the multiple of `turn` that is nearest to it.
fn wrapped(value: f64, turn: f64) -> f64 {
    value - turn * (value / turn).round()
}

/// The least and the greatest.
fn hull(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

/// How far a result is from its target.
#[derive(Clone, Copy, Debug)]
struct Misfit {
    worst: f64,
    /// The position of the worst error.
    at: usize,
    rms: f64,
}

impl Misfit {
    fn of(errors: &[f64]) -> Self {
        let sizes = errors.iter().map(|error| error.abs()).enumerate();
        let (at, worst) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let squares: f64 = errors.iter().map(|error| error * error).sum();
        let rms = (squares / errors.len() as f64).sqrt();
        Self { worst, at, rms }
    }
}
