//! A control, which must fail to link: it unwraps a result.

#![no_std]
#![no_main]

use link_check::{any, keep};

kinemacro::mechanism!(mod shaper = "../../tests/cases/textbook/shaper.mech");

link_check::entry!(main);

fn main() {
    keep(shaper::position::<f32>(any()).unwrap());
}
