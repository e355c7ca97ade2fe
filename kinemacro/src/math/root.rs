//! Square roots, which `core` does not offer.

#[inline(always)]
pub(super) fn double(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    return libm::sqrt(x);
}

#[cfg(any(feature = "std", not(all(target_arch = "arm", target_abi = "eabihf"))))]
#[inline(always)]
pub(super) fn single(x: f32) -> f32 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    return libm::sqrtf(x);
}

/// On 32-bit Arm, `libm` computes the root in software. Stable Rust does not show Arm's target
/// features to `cfg`, but the hard-float ABI implies a single-precision unit. It does not imply a
/// double-precision one.
#[cfg(all(not(feature = "std"), target_arch = "arm", target_abi = "eabihf"))]
#[expect(unsafe_code, reason = "no safe function in `core` reaches the instruction")]
#[inline(always)]
pub(super) fn single(x: f32) -> f32 {
    let mut bits = x.to_bits();
    // The value travels in an integer register because rustc refuses `sreg` operands on the
    // single-precision units of Cortex-M.
    // SAFETY: every hard-float Arm target has these instructions. They touch only the registers
    // named and the sticky exception flags, which the lack of `preserves_flags` allows for.
    unsafe {
        core::arch::asm!(
            "vmov s0, {bits}",
            "vsqrt.f32 s0, s0",
            "vmov {bits}, s0",
            bits = inout(reg) bits,
            out("s0") _,
            options(pure, nomem, nostack),
        );
    }
    f32::from_bits(bits)
}
