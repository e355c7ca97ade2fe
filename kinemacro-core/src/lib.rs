//! The kinemacro compiler.
//!
//! Its modules are its stages, and each knows only those before it:
//!
//! `expr` ← `syntax` ← `model` ← `plan` ← `kinematics` ← `branch` ← `solution` ← `forces`, `proof`
//! ← `program` ← `emit`
//!
//! This crate serves the other kinemacro crates, which pin its exact version. Its items are not a
//! stable interface.

mod branch;
pub mod emit;
pub mod expr;
pub mod forces;
mod kinematics;
pub mod model;
mod plan;
mod program;
mod proof;
pub mod solution;
pub mod syntax;

pub use branch::InputRange;
pub use emit::expand;
pub use kinematics::{Assembled, CheckOf, Fault, FaultKind, LinkMotion, Motion, SlideMotion};
pub use plan::{DyadPartner, DyadPin};
pub use program::{Chart, Compiled, Driver, Extras, Guarded, Program, Settings, Solver, compile};
pub use proof::Proof;
