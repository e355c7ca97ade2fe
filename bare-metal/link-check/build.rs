//! The programs bring their own entry point, and take only `memcpy` and its like from libc.

fn main() {
    println!("cargo::rustc-link-arg-bins=-nostartfiles");
    println!("cargo::rustc-link-arg-bins=-lc");
}
