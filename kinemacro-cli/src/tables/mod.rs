//! What the commands print for people to read.

mod cells;
mod dynamics;
mod forces;
pub mod layout;
mod overview;
mod pose;
mod swings;

pub use dynamics::{balance, engine, linear_model, rest};
pub use overview::overview;
pub use pose::pose;
