//! Tells `math/root.rs` of a RISC-V target's floating-point unit, which stable Rust does not show to
//! `cfg`. The target's name lists it: `f` is single precision, and `d` or `g` is both.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(riscv_f, riscv_d)");
    let target = std::env::var("TARGET").unwrap_or_default();
    let Some(rest) = target.strip_prefix("riscv32").or(target.strip_prefix("riscv64")) else {
        return;
    };
    // Extensions with longer names follow a `_`, or start with `x` or `z`.
    let letters = rest.split(['-', '_', 'x', 'z']).next().unwrap_or_default();
    if letters.contains(['f', 'd', 'g']) {
        println!("cargo::rustc-cfg=riscv_f");
    }
    if letters.contains(['d', 'g']) {
        println!("cargo::rustc-cfg=riscv_d");
    }
}
