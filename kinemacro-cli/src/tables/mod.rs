//! What `check` and `solve` print for people to read.

mod forces;
pub mod layout;
mod measure;
mod overview;
mod pose;

pub use overview::overview;
pub use pose::pose;
