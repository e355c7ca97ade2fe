//! Shares a batch among rayon's threads.

use rayon::prelude::*;

use crate::batch::{Kernel, batch, equal_lengths};
use crate::error::BatchError;
use crate::math::Float;

/// The samples in one task: some microseconds of work, which outweighs handing it over.
const SHARE: usize = 2048;

/// [`batch`] on the current thread pool, with the same results and the same error.
#[inline]
pub fn par_batch<
    T: Float,
    const N: usize,
    K: Kernel<T, N, Inputs: Sync> + Copy + Sync,
    Out: Send,
>(
    kernel: K,
    q: &[K::Inputs],
    qd: &[K::Inputs],
    qdd: &[K::Inputs],
    out: &mut [Out],
    read: impl Fn(&K::State) -> Out + Sync,
) -> Result<(), BatchError> {
    equal_lengths(q.len(), qd.len(), qdd.len(), out.len())?;
    let solve = |(share, out): (usize, &mut [Out])| {
        let range = share * SHARE..share * SHARE + out.len();
        let [q, qd, qdd] = [q, qd, qdd].map(|all| &all[range.clone()]);
        let mut outcome = batch(kernel, q, qd, qdd, out, &read);
        if let Err(BatchError::Failed { first, .. }) = &mut outcome {
            *first += range.start;
        }
        outcome
    };
    out.par_chunks_mut(SHARE).enumerate().map(solve).reduce(|| Ok(()), joined)
}

/// The outcome of two neighbouring stretches together.
fn joined(
    mut earlier: Result<(), BatchError>,
    later: Result<(), BatchError>,
) -> Result<(), BatchError> {
    if let (Err(BatchError::Failed { count, .. }), Err(BatchError::Failed { count: more, .. })) =
        (&mut earlier, later)
    {
        *count += more;
    }
    earlier.and(later)
}
