//! The run-time crate alone, called the way generated code calls it.

mod batch;
mod errors;
mod math;
#[cfg(feature = "rayon")]
mod parallel;
mod parts;
