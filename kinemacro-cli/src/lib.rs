//! The workings of the `kinemacro` command.
//!
//! This library serves the command and its tests. Its items are not a stable interface.

pub mod machine;
