//! A second opinion on kinemacro: its own reader of definitions, Newton's method on body
//! coordinates, and a source of random mechanisms.
//!
//! Nothing here depends on the compiler, so the two cannot share a mistake. The crate is built
//! with optimisation even in debug builds.

mod compare;
pub mod definition;
mod motion;
#[cfg(feature = "newton")]
mod newton;
mod plane;
pub mod random;

pub use definition::{Definition, Plant};
pub use motion::{Drive, Motion, Order, Quantity, Reading};
#[cfg(feature = "newton")]
pub use newton::{Newton, Stuck};
pub use plane::{Xy, wrap};
