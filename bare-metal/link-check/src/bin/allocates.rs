//! A control, which must fail to build: it allocates.

#![no_std]
#![no_main]

extern crate alloc;

link_check::entry!(main);

fn main() {
    link_check::keep(alloc::boxed::Box::new(0_u8));
}
