//! Square roots, which `core` does not offer.
//!
//! Without `std`, `libm` reaches the instruction only on x86 and 64-bit Arm. It comes last here.

#![allow(unsafe_code, reason = "no safe function in `core` reaches the instructions")]
#![allow(unreachable_code, reason = "the first way that the target has returns")]

#[inline(always)]
pub(super) fn single(x: f32) -> f32 {
    #[cfg(feature = "std")]
    return x.sqrt();

    // Stable Rust does not show Arm's target features to `cfg`, but the hard-float ABI implies a
    // single-precision unit. The value travels in an integer register because rustc refuses `sreg`
    // operands on the single-precision units of Cortex-M.
    #[cfg(all(target_arch = "arm", target_abi = "eabihf"))]
    // SAFETY: every hard-float Arm target has these instructions. They touch only the registers
    // named and the sticky exception flags, which the lack of `preserves_flags` allows for.
    unsafe {
        let mut bits = x.to_bits();
        core::arch::asm!(
            "vmov s0, {bits}",
            "vsqrt.f32 s0, s0",
            "vmov {bits}, s0",
            bits = inout(reg) bits,
            out("s0") _,
            options(pure, nomem, nostack),
        );
        return f32::from_bits(bits);
    }

    #[cfg(riscv_f)]
    // SAFETY: this assembles only for a target that has it, and touches only its result and flags.
    unsafe {
        let root;
        core::arch::asm!("fsqrt.s {}, {}", lateout(freg) root, in(freg) x, options(pure, nomem, nostack));
        return root;
    }

    // Only the vector form of WebAssembly's instruction is stable.
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    {
        use core::arch::wasm32::{f32x4_extract_lane, f32x4_splat, f32x4_sqrt};
        return f32x4_extract_lane::<0>(f32x4_sqrt(f32x4_splat(x)));
    }

    libm::sqrtf(x)
}

#[inline(always)]
pub(super) fn double(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.sqrt();

    #[cfg(all(feature = "fp64", target_arch = "arm", target_abi = "eabihf"))]
    // SAFETY: these assemble only for a processor with a double-precision unit. They touch only the
    // registers named, of which `s0` and `s1` are `d0`, and the sticky exception flags.
    unsafe {
        let (mut low, mut high) = (x.to_bits() as u32, (x.to_bits() >> 32) as u32);
        core::arch::asm!(
            "vmov d0, {low}, {high}",
            "vsqrt.f64 d0, d0",
            "vmov {low}, {high}, d0",
            low = inout(reg) low,
            high = inout(reg) high,
            out("s0") _,
            out("s1") _,
            options(pure, nomem, nostack),
        );
        return f64::from_bits(u64::from(high) << 32 | u64::from(low));
    }

    #[cfg(riscv_d)]
    // SAFETY: this assembles only for a target that has it, and touches only its result and flags.
    unsafe {
        let root;
        core::arch::asm!("fsqrt.d {}, {}", lateout(freg) root, in(freg) x, options(pure, nomem, nostack));
        return root;
    }

    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    {
        use core::arch::wasm32::{f64x2_extract_lane, f64x2_splat, f64x2_sqrt};
        return f64x2_extract_lane::<0>(f64x2_sqrt(f64x2_splat(x)));
    }

    libm::sqrt(x)
}
