//! Keeps LLVM from packing the x and y of a single pose into one vector on x86.
//!
//! It counts instructions, but the shuffles that it adds lengthen the chain that a call waits for.

/// `$x`, of which the optimiser no longer knows how it was computed. Unread, it still vanishes.
macro_rules! unpaired {
    ($name:ident, $float:ty) => {
        #[inline(always)]
        pub(super) fn $name(x: $float) -> $float {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(miri)))]
            #[expect(unsafe_code, reason = "`black_box` goes through memory, and is never dropped")]
            let x = {
                let mut x = x;
                // SAFETY: there is no instruction.
                unsafe {
                    core::arch::asm!(
                        "/* {x} */",
                        x = inout(xmm_reg) x,
                        options(pure, nomem, nostack, preserves_flags),
                    );
                }
                x
            };
            x
        }
    };
}

unpaired!(double, f64);
unpaired!(single, f32);
