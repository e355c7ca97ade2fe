//! A mechanism with its names, units and geometry resolved.
//!
//! Values are in SI and radians. Each is a fixed expression of the model's graph: a number, or a
//! function of the parameters.

mod items;

pub use items::*;
