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
#[expect(
    unsafe_code,
    reason = "no safe function in `core` reaches the instruction"
)]
#[inline(always)]
pub(super) fn single(x: f32) -> f32 {
    let root;
    // SAFETY: every hard-float Arm target has `vsqrt.f32`. It touches only the two registers and
    // the sticky exception flags, which the lack of `preserves_flags` allows for.
    unsafe {
        core::arch::asm!(
            "vsqrt.f32 {root}, {x}",
            root = lateout(sreg) root,
            x = in(sreg) x,
            options(pure, nomem, nostack),
        );
    }
    root
}
