//! What `check` and `solve` print for people to read.

mod cells;
mod forces;
pub mod layout;
mod overview;
mod pose;
mod swings;

pub use overview::overview;
pub use pose::pose;
