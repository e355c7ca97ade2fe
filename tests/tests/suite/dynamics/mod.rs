//! The motion that efforts cause.

mod generated;
mod random;
