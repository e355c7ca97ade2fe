//! Runs the built command, as its users do.

mod calls;
mod cases;
mod check;
mod definitions;
mod draw;
mod dynamics;
mod expand;
mod export;
mod files;
mod gallery;
mod hints;
#[path = "../../../tests/src/json.rs"]
mod json;
mod manual;
mod modes;
mod poses;
mod report;
mod run;
mod slips;
mod solve;
mod svg;
mod sweep;
mod synth;
mod tolerance;
mod units;

use kinemacro_reference::{Motion, Order, Quantity};
