//! Runs a generated kernel over slices, on the best vector instructions at hand.

use crate::error::{BatchError, Error};
use crate::math::Float;
use crate::mode::{Lanes, Mode, TARGET_FUSES};

/// How many samples are solved between two looks at their flags, which live on the stack.
const CHUNK: usize = 256;

/// A number for each input of a mechanism: `T` or `[T; N]`.
pub trait Inputs: Copy {
    /// A copy, read in the way that vectorises best.
    #[inline(always)]
    fn load(&self) -> Self {
        *self
    }
}

impl<T: Float> Inputs for T {}

impl<T: Float, const N: usize> Inputs for [T; N] {
    #[inline(always)]
    fn load(&self) -> Self {
        // Copied whole, `[f32; 2]` is one 64-bit load, which halves the number of lanes.
        let mut numbers = *self;
        if N == 2 {
            (numbers[0], numbers[1]) = (self[0], self[1]);
        }
        numbers
    }
}

/// One order of one mechanism.
pub trait Kernel<T: Float> {
    type Inputs: Inputs;
    type State;

    /// Does nothing, for the sake of `inlined`. As a trait method it is opaque to rustc's own
    /// inliner, and to LLVM until that starts to inline.
    #[inline]
    fn hide<X>(_: &mut X) {}

    /// The guarded state and whether it is good, without a branch. Must be `#[inline(always)]`.
    fn lanes<M: Mode>(
        &self,
        q: Self::Inputs,
        qd: Self::Inputs,
        qdd: Self::Inputs,
    ) -> (Self::State, bool);

    /// The scalar solution, which has the last word on samples that `lanes` rejects.
    fn checked(
        &self,
        q: Self::Inputs,
        qd: Self::Inputs,
        qdd: Self::Inputs,
    ) -> Result<Self::State, Error>;
}

/// Fills `out` with what `read` takes from the state of each sample.
///
/// `read` is called a second time for a sample that only the scalar solution can solve.
#[inline]
pub fn batch<T: Float, K: Kernel<T>, Out>(
    kernel: K,
    q: &[K::Inputs],
    qd: &[K::Inputs],
    qdd: &[K::Inputs],
    out: &mut [Out],
    mut read: impl FnMut(&K::State) -> Out,
) -> Result<(), BatchError> {
    let expected = q.len();
    let mismatch = |slice, len| {
        Err(BatchError::LengthMismatch {
            slice,
            len,
            expected,
        })
    };
    if qd.len() != expected {
        return mismatch("qd", qd.len());
    }
    if qdd.len() != expected {
        return mismatch("qdd", qdd.len());
    }
    if out.len() != expected {
        return mismatch("out", out.len());
    }

    let mut outcome = Ok(());
    let mut good = [false; CHUNK];
    let mut start = 0;
    // Unlike `chunks` and indexing, `get` leaves no panic path at any optimisation level.
    while let (Some(q @ [_, ..]), Some(qd), Some(qdd), Some(out)) = (
        q.get(start..),
        qd.get(start..),
        qdd.get(start..),
        out.get_mut(start..),
    ) {
        if !dispatch(&kernel, q, qd, qdd, out, &mut good, &mut read) {
            for (i, good) in good.iter().enumerate() {
                let (false, Some(q), Some(qd), Some(qdd), Some(out)) =
                    (*good, q.get(i), qd.get(i), qdd.get(i), out.get_mut(i))
                else {
                    continue;
                };
                match (kernel.checked(*q, *qd, *qdd), &mut outcome) {
                    (Ok(state), _) => *out = inlined::<T, K, _, _>(&mut read, &state),
                    (Err(_), Err(BatchError::Failed { count, .. })) => *count += 1,
                    (Err(error), _) => {
                        outcome = Err(BatchError::Failed {
                            count: 1,
                            first: start + i,
                            error,
                        });
                    }
                }
            }
        }
        start += CHUNK;
    }
    outcome
}

/// Calls [`fill`] compiled for AVX2 if the processor has it, and otherwise for the target's
/// baseline, which on `aarch64` includes NEON. Each further level would cost every user another
/// copy of every kernel.
#[inline(always)]
fn dispatch<T: Float, K: Kernel<T>, Out>(
    kernel: &K,
    q: &[K::Inputs],
    qd: &[K::Inputs],
    qdd: &[K::Inputs],
    out: &mut [Out],
    good: &mut [bool; CHUNK],
    read: &mut impl FnMut(&K::State) -> Out,
) -> bool {
    #[cfg(all(
        feature = "std",
        any(target_arch = "x86", target_arch = "x86_64"),
        not(all(target_feature = "avx2", target_feature = "fma"))
    ))]
    if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(
            avx2,
            #[inline(always)]
            || fill::<T, K, Out, Lanes<true>>(kernel, q, qd, qdd, out, good, read),
        );
    }
    fill::<T, K, Out, Lanes<TARGET_FUSES>>(kernel, q, qd, qdd, out, good, read)
}

/// The loop that the compiler vectorises, over the first [`CHUNK`] samples of slices of equal length.
/// Returns whether all of those were good.
#[inline(always)]
fn fill<T: Float, K: Kernel<T>, Out, M: Mode>(
    kernel: &K,
    q: &[K::Inputs],
    qd: &[K::Inputs],
    qdd: &[K::Inputs],
    out: &mut [Out],
    good: &mut [bool; CHUNK],
    read: &mut impl FnMut(&K::State) -> Out,
) -> bool {
    let len = out.len().min(CHUNK);
    let (Some(q), Some(qd), Some(qdd), Some(out), Some(good)) = (
        q.get(..len),
        qd.get(..len),
        qdd.get(..len),
        out.get_mut(..len),
        good.get_mut(..len),
    ) else {
        return false;
    };
    let mut all_good = true;
    for i in 0..len {
        let (state, ok) = kernel.lanes::<M>(q[i].load(), qd[i].load(), qdd[i].load());
        out[i] = inlined::<T, K, _, _>(read, &state);
        good[i] = ok;
        all_good &= ok;
    }
    all_good
}

/// Calls `read` in a way that gets it inlined however large it is, which the loop needs in order to
/// vectorise.
///
/// LLVM inlines a large closure only into its sole caller, and a batch calls it from three places.
/// So all three go through one `relay`, by a pointer that LLVM sees through only after it has put
/// the closure into the relay. Should that fail, the call is slower but no less right.
#[inline(always)]
fn inlined<T: Float, K: Kernel<T>, Out, F: FnMut(&K::State) -> Out>(
    read: &mut F,
    state: &K::State,
) -> Out {
    let mut pointer: fn(&mut F, &K::State) -> Out = relay;
    K::hide(&mut pointer);
    pointer(read, state)
}

#[inline(always)]
fn relay<State, Out>(read: &mut impl FnMut(&State) -> Out, state: &State) -> Out {
    read(state)
}
