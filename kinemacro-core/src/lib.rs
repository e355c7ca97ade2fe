//! The kinemacro compiler.
//!
//! This crate serves the `kinemacro` macro and command, which pin its exact version. Its items
//! are not a stable interface.

pub mod diagnostic;
pub mod expand;
pub mod graph;
mod index;
pub mod limits;
pub mod model;
pub mod syntax;
