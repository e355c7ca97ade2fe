//! Source code from solutions. What is not particular to a language is shared.

pub mod c;
mod counts;
mod interface;
mod listing;
mod names;
pub mod rust;

pub use counts::Counts;
