//! Synthesis: from a wanted motion to the text of a definition.
//!
//! | Problem | Designs | From |
//! |---|---|---|
//! | [`Function`] | A four-bar or slider-crank | Pairs of input and output |
//! | [`Motion`] | A four-bar | Two or three poses of a body |
//! | [`QuickReturn`] | A crank-rocker or slotted lever | A time ratio, and a swing or stroke |
//! | [`Fit`] | The parameters of any definition | A path, a function or measurements |
//!
//! Each gives a [`Design`], or else [`Error::NoFit`] with the defect of the best that was found.
//!
//! ```
//! use kinemacro_engine::{Mechanism, synth::QuickReturn};
//!
//! let mut shaper = QuickReturn::new(2.0);
//! shaper.stroke = Some(0.3);
//! let design = shaper.design()?;
//! assert_eq!(design.findings[0], "a slotted lever with time ratio 2 and stroke 300 mm");
//! let mechanism: Mechanism = design.text().parse()?;
//! # Ok::<(), kinemacro_engine::Error>(())
//! ```

mod change_point;
mod fit;
mod function;
mod motion;
mod quick_return;
mod review;
mod roles;
mod route;
mod writing;

pub use fit::{Fit, Hooks};
pub use function::Function;
pub use motion::Motion;
pub use quick_return::QuickReturn;

use kinemacro_core::model::Dimension;

use crate::error::{require, require_finite};
use crate::{Error, Result};

type Vector = kinemacro::nalgebra::Vector2<f64>;

/// Starts each line of the comment on a result, so that a later fit can replace it.
const REMARK: &str = "// synth: ";

/// Unless the user says otherwise, an error beyond this part of the target's size is no fit.
const ACCEPTED: f64 = 0.05;

/// A kind of linkage with one crank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Linkage {
    /// A coupler joins the crank to a rocker.
    FourBar,
    /// A rod joins the crank to a slider.
    SliderCrank,
    /// The crank's pin slides in a lever, which drives a ram.
    SlottedLever,
}

/// What a front end needs to read an allowed error as people type it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ErrorScale {
    /// The point or output that has the error.
    pub name: String,
    /// Of the error.
    pub dimension: Dimension,
    /// What it is small against, in SI: a radian, or the size of the mechanism.
    pub size: f64,
    /// A small error, with its unit.
    pub example: String,
}

/// A definition that has been compiled and analysed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    /// What it achieves, a line each.
    pub findings: Vec<String>,
    statements: String,
}

impl Design {
    /// The file, with the findings as a comment.
    pub fn text(&self) -> String {
        let remark = |line: &String| format!("{REMARK}{}\n", line.replace(char::is_control, " "));
        self.findings.iter().map(remark).collect::<String>() + &self.statements
    }
}

/// The `length_unit` for a design from these lengths, each in SI with the unit in which it was
/// written: the first of those. As in a definition, all but zeros have a unit or none has.
pub fn common_unit(lengths: &[(f64, Option<&str>)]) -> Result<Option<String>> {
    let unit = lengths.iter().find_map(|length| length.1);
    match (unit, lengths.iter().find(|it| it.1.is_none() && it.0 != 0.0)) {
        (Some(unit), Some((bare, _))) => Err(Error::request(
            format!("the length {bare} has no unit, but others have"),
            &format!("give each length its unit, as in `{bare}{unit}`"),
        )),
        _ => Ok(unit.map(str::to_owned)),
    }
}

fn require_positive(name: &'static str, value: Option<f64>) -> Result<()> {
    require(name, value.is_none_or(|it| it > 0.0 && it.is_finite()), "a number above zero")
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

/// From the least to the greatest.
fn span(values: impl IntoIterator<Item = f64>) -> f64 {
    let [low, high] = hull(values);
    high - low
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
