//! A mechanism with its names, units and geometry resolved.
//!
//! Values are in SI and radians. Each is a fixed expression of the model's graph: a number, or a
//! function of the parameters.

mod arithmetic;
mod assembly;
mod claims;
mod connections;
mod constants;
mod dimension;
mod elements;
mod forces;
mod formulas;
mod functions;
mod items;
mod joints;
mod measures;
mod names;
mod places;
mod reading;
mod resolver;
mod rules;
mod setting;
mod sketch;
mod units;
mod wording;

pub use elements::{Element, Friction, Law, RubbingJoint};
pub use items::*;
pub use joints::*;
pub use reading::*;
pub use resolver::resolve;
pub use setting::Setting;
pub use wording::Wording;

use crate::syntax::diagnostic::Diagnostic;

impl Model {
    /// Parses and resolves the text of a file. Spans count bytes of `text`.
    pub fn from_text(text: &str) -> Result<Model, Vec<Diagnostic>> {
        resolve(&crate::syntax::parse_text(text)?)
    }
}
