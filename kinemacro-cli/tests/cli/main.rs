//! Runs the built command, as its users do.

mod calls;
mod cases;
mod check;
mod expand;
mod files;
#[path = "../../../tests/src/json.rs"]
mod json;
mod manual;
mod run;
mod solve;
mod sweep;

use kinemacro_reference::{Motion, Order, Quantity};
