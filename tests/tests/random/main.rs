//! Random mechanisms, against the Newton solver of `tests/reference`.
//!
//! The solver writes a script of calls with what each must give. The evaluator plays every script,
//! and generated C in `float` plays some.
//!
//! `KINEMACRO_SEEDS=0..500 cargo test -p kinemacro-tests --test random` tries more.

mod belts;
mod differences;
mod dynamics;
#[path = "../suite/evaluated.rs"]
mod evaluated;
mod families;
mod float;
mod inverses;
mod judge;
mod limits;
mod modes;
mod params;
mod script;
mod seeds;
mod trial;
mod turns;
mod walk;
