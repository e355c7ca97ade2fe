//! Runs a generated kernel over slices, on the best vector instructions at hand.

use crate::dispatch::dispatch;
use crate::error::{BatchError, Error};
use crate::math::Float;
use crate::mode::Mode;

/// How many samples are solved at a time. What is kept of each lives on the stack, which is scarce
/// without `std`.
pub(crate) const CHUNK: usize = if cfg!(feature = "std") { 256 } else { 16 };

/// For each of `N` angles, the cosines and the sines of one chunk. No vector straddles a cache line.
#[repr(align(64))]
pub(crate) struct Directions<T, const N: usize>([[[T; CHUNK]; 2]; N]);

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

/// One order of one mechanism, `N` of whose inputs are angles.
pub trait Kernel<T: Float, const N: usize> {
    type Inputs: Inputs;
    type State;

    /// Does nothing, for the sake of `inlined`. As a trait method it is opaque to rustc's own
    /// inliner, and to LLVM until that starts to inline.
    #[inline]
    fn hide<X>(_: &mut X) {}

    /// The cosine and sine of each angle. Must be `#[inline(always)]`.
    fn cos_sin<M: Mode>(q: Self::Inputs) -> [[T; 2]; N];

    /// The guarded state and whether it is good, without a branch. Must be `#[inline(always)]`.
    fn lanes<M: Mode>(
        &self,
        cos_sin: [[T; 2]; N],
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
pub fn batch<T: Float, const N: usize, K: Kernel<T, N>, Out>(
    kernel: K,
    q: &[K::Inputs],
    qd: &[K::Inputs],
    qdd: &[K::Inputs],
    out: &mut [Out],
    mut read: impl FnMut(&K::State) -> Out,
) -> Result<(), BatchError> {
    equal_lengths(q.len(), qd.len(), qdd.len(), out.len())?;
    let mut outcome = Ok(());
    // As fields of one struct, these could overlap for all LLVM knows, and it might not vectorise.
    let mut directions = Directions([[[T::of(0.0); CHUNK]; 2]; N]);
    let mut good = [false; CHUNK];
    let mut start = 0;
    // Unlike `chunks` and indexing, `get` leaves no panic path at any optimisation level.
    while let (Some(q @ [_, ..]), Some(qd), Some(qdd), Some(out)) =
        (q.get(start..), qd.get(start..), qdd.get(start..), out.get_mut(start..))
    {
        if !dispatch(&kernel, [q, qd, qdd], out, &mut directions, &mut good, &mut read) {
            for (i, good) in good.iter().enumerate() {
                let (false, Some(q), Some(qd), Some(qdd), Some(out)) =
                    (*good, q.get(i), qd.get(i), qdd.get(i), out.get_mut(i))
                else {
                    continue;
                };
                match (kernel.checked(*q, *qd, *qdd), &mut outcome) {
                    (Ok(state), _) => *out = inlined::<T, N, K, _, _>(&mut read, &state),
                    (Err(_), Err(BatchError::Failed { count, .. })) => *count += 1,
                    (Err(error), _) => {
                        outcome = Err(BatchError::Failed { count: 1, first: start + i, error });
                    }
                }
            }
        }
        start += CHUNK;
    }
    outcome
}

#[inline]
pub(crate) fn equal_lengths(
    expected: usize,
    qd: usize,
    qdd: usize,
    out: usize,
) -> Result<(), BatchError> {
    let check = |slice, len| {
        if len == expected {
            Ok(())
        } else {
            Err(BatchError::LengthMismatch { slice, len, expected })
        }
    };
    check("qd", qd)?;
    check("qdd", qdd)?;
    check("out", out)
}

/// The loops that the compiler vectorises, over the first [`CHUNK`] samples of slices of equal length.
/// Returns whether all of those were good.
#[inline(always)]
pub(crate) fn fill<T: Float, const N: usize, K: Kernel<T, N>, Out, M: Mode>(
    kernel: &K,
    [q, qd, qdd]: [&[K::Inputs]; 3],
    out: &mut [Out],
    directions: &mut Directions<T, N>,
    good: &mut [bool; CHUNK],
    read: &mut impl FnMut(&K::State) -> Out,
) -> bool {
    let len = out.len().min(CHUNK);
    let (Some(q), Some(qd), Some(qdd), Some(out), Some(good)) =
        (q.get(..len), qd.get(..len), qdd.get(..len), out.get_mut(..len), good.get_mut(..len))
    else {
        return false;
    };
    // A pass of their own: the processor overlaps two short chains of operations better than one long one.
    for (q, i) in q.iter().zip(0..CHUNK) {
        let pairs = K::cos_sin::<M>(q.load());
        for (pair, [cos, sin]) in pairs.iter().zip(&mut directions.0) {
            (cos[i], sin[i]) = (pair[0], pair[1]);
        }
    }
    let mut all_good = true;
    for i in 0..len {
        let mut pairs = [[T::of(0.0); 2]; N];
        for (pair, [cos, sin]) in pairs.iter_mut().zip(&directions.0) {
            (pair[0], pair[1]) = (cos[i], sin[i]);
        }
        let (state, ok) = kernel.lanes::<M>(pairs, q[i].load(), qd[i].load(), qdd[i].load());
        out[i] = inlined::<T, N, K, _, _>(read, &state);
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
fn inlined<T: Float, const N: usize, K: Kernel<T, N>, Out, F: FnMut(&K::State) -> Out>(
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
