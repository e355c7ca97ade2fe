//! The workings of the `kinemacro` command: flags, files and printing.
//!
//! This library serves the command, its tests and the Python package. Its items are not a stable interface.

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
mod threads;
mod values;

pub use failure::Failure;
pub use source::{Document, Listing, Source, read_table};
pub use tables::overview;
pub use threads::on_threads;
