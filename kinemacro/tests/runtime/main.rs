//! The run-time crate alone, called the way generated code calls it.

mod batch;
#[cfg(feature = "std")]
mod dispatch;
mod errors;
mod math;
#[cfg(feature = "rayon")]
mod parallel;
mod parts;
