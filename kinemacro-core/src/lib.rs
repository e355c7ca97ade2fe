//! The kinemacro compiler.
//!
//! This crate serves the `kinemacro` macro and command, which pin its exact version. Its items
//! are not a stable interface.

mod assembly;
mod buildable;
mod compile;
mod course;
pub mod diagnostic;
mod dyad_pins;
pub mod emit;
pub mod eval;
mod expand;
mod folds;
pub mod forces;
pub mod graph;
mod index;
mod inverse;
mod kinematics;
pub mod limits;
pub mod model;
mod numeric;
mod period;
mod plan;
mod proof;
mod solution;
pub mod syntax;
mod wording;

pub use assembly::Assembled;
pub use compile::{Compiled, Purpose, compile, compile_for, compile_unproved};
pub use course::{InputRange, Near, Route};
pub use dyad_pins::{DyadPartner, DyadPin};
pub use expand::{Module, Source as ModuleSource, expand};
pub use kinematics::{Check, Fault, FaultKind, LinkMotion, Motion, SlideMotion};
pub use proof::Proof;
pub use solution::Solution;
pub use wording::Wording;
