//! The workings of the `kinemacro` command: flags, files and printing.
//!
//! This library serves the command and its tests. Its items are not a stable interface.

mod columns;
pub mod commands;
mod csv;
mod failure;
mod flags;
mod json;
mod output;
mod progress;
mod source;
mod tables;
mod values;
