//! Chooses among the copies of a batch's loops, each compiled for other vector instructions.
//!
//! Elsewhere than on x86 the vector instructions, such as NEON, are part of the target, and there is
//! one copy. Each further one lengthens every user's build.

use crate::batch::{CHUNK, Directions, Kernel, fill};
use crate::math::Float;
use crate::mode::{Lanes, TARGET_FUSES};

/// Declares a function with the parameters of [`fill`], which `$pass` hands on. They stay apart
/// because only of parameters does LLVM know that they cannot overlap.
macro_rules! like_fill {
    ($(#[$attribute:meta])* $visibility:vis fn $name:ident($pass:ident) $body:block) => {
        $(#[$attribute])*
        $visibility fn $name<T: Float, const N: usize, K: Kernel<T, N>, Out>(
            kernel: &K,
            given: [&[K::Inputs]; 3],
            out: &mut [Out],
            directions: &mut Directions<T, N>,
            good: &mut [bool; CHUNK],
            read: &mut impl FnMut(&K::State) -> Out,
        ) -> bool {
            macro_rules! $pass {
                ($function:expr) => {
                    $function(kernel, given, out, directions, good, read)
                };
            }
            $body
        }
    };
}

like_fill! {
    /// Calls [`fill`] on the best vector instructions at hand.
    pub(crate) fn dispatch(pass) {
        #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
        #[expect(unsafe_code, reason = "the crates that wrap these calls add seconds to a build")]
        match x86::chosen() {
            // SAFETY: `chosen` gives only a level whose features the processor has.
            x86::Level::Avx512 if x86::ADDS_AVX512 => return unsafe { pass!(x86::avx512) },
            // SAFETY: as above.
            x86::Level::Avx2 if x86::ADDS_AVX2 => return unsafe { pass!(x86::avx2) },
            _ => {}
        }
        pass!(fill::<T, N, K, Out, Lanes<TARGET_FUSES>>)
    }
}

/// For tests: calls `test` once for each copy that the processor can run, with its name. Meanwhile
/// this thread's batches use that copy.
pub fn on_each_copy(test: &mut dyn FnMut(&'static str)) {
    #[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
    x86::on_each_level(test);
    #[cfg(not(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64"))))]
    test("baseline");
}

#[cfg(all(feature = "std", any(target_arch = "x86", target_arch = "x86_64")))]
mod x86 {
    use core::cell::Cell;
    use std::is_x86_feature_detected as has;

    use super::{CHUNK, Directions, Float, Kernel, Lanes, fill};

    /// Each has the features of those before it.
    #[derive(Clone, Copy, PartialEq, PartialOrd)]
    pub(super) enum Level {
        Baseline,
        Avx2,
        Avx512,
    }

    // A level that the target includes needs no copy of its own.
    pub(super) const ADDS_AVX2: bool = !cfg!(all(target_feature = "avx2", target_feature = "fma"));
    pub(super) const ADDS_AVX512: bool =
        cfg!(all(target_arch = "x86_64", not(target_feature = "avx512vl")));

    std::thread_local! {
        /// Never above [`best`]. Each thread has its own, so that a test can lower it undisturbed.
        static CHOSEN: Cell<Level> = Cell::new(best());
    }

    #[inline]
    pub(super) fn chosen() -> Level {
        CHOSEN.get()
    }

    fn best() -> Level {
        if !(has!("avx2") && has!("fma")) {
            Level::Baseline
        } else if ADDS_AVX512
            && (has!("avx512f") && has!("avx512vl") && has!("avx512dq") && has!("avx512bw"))
        {
            Level::Avx512
        } else {
            Level::Avx2
        }
    }

    /// The best comes last, and so stays chosen.
    pub(super) fn on_each_level(test: &mut dyn FnMut(&'static str)) {
        for (level, name) in
            [(Level::Baseline, "baseline"), (Level::Avx2, "AVX2"), (Level::Avx512, "AVX-512")]
        {
            if level <= best() {
                CHOSEN.set(level);
                test(name);
            }
        }
    }

    like_fill! {
        #[target_feature(enable = "avx2,fma")]
        pub(super) fn avx2(pass) {
            pass!(fill::<T, N, K, Out, Lanes<true>>)
        }
    }

    like_fill! {
        #[target_feature(enable = "avx2,fma,avx512f,avx512vl,avx512dq,avx512bw")]
        pub(super) fn avx512(pass) {
            pass!(fill::<T, N, K, Out, Lanes<true>>)
        }
    }
}
