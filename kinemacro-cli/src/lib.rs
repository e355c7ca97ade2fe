//! The workings of the `kinemacro` command.
//!
//! This library serves the command and its tests. Its items are not a stable interface.

pub mod commands;
pub mod drawing;
pub mod failure;
pub mod flags;
mod json;
pub mod limits;
pub mod machine;
pub mod output;
pub mod report;
mod sample;
mod sheet;
mod snapshot;
pub mod source;
mod sweep;
mod synth;
mod tables;
mod tolerance;
pub mod units;
pub mod values;
