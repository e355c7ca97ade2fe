//! Source code from solutions. What is not particular to a language is shared.

#[cfg(feature = "c")]
pub mod c;
mod counts;
mod input_angles;
mod interface;
mod listing;
mod macro_call;
mod names;
pub mod rust;

pub use counts::Counts;
pub use macro_call::expand;
