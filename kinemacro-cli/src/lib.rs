//! The workings of the `kinemacro` command.
//!
//! This library serves the command and its tests. Its items are not a stable interface.

pub mod commands;
pub mod failure;
pub mod flags;
pub mod machine;
pub mod output;
pub mod source;
pub mod units;
pub mod values;
