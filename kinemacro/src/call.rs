//! How numbers leave generated code, which depends on the kind of call that made them.

use crate::math::Float;

/// What a state knows of the call that made it.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub(crate) is_single: bool,
    /// Only the closure of a batch is ever shown a state that is not.
    pub is_good: bool,
}

impl Call {
    /// `x` as the caller gets it: NaN if the state is not good.
    #[inline(always)]
    pub fn result<T: Float>(self, x: T) -> T {
        if self.is_single { T::unpaired(x) } else { self.checked(x) }
    }

    /// The same, but the optimiser may compute it in one vector with another result.
    #[inline(always)]
    pub(crate) fn checked<T: Float>(self, x: T) -> T {
        if self.is_single { x } else { T::nan_unless(self.is_good, x) }
    }
}

/// States are equal if their numbers are, however they were made.
impl PartialEq for Call {
    #[inline]
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A part of a state.
pub trait Results {
    /// Applies [`Call::result`] number by number, so that the compiler drops those that nobody reads.
    fn guarded(&self, call: Call) -> Self;
}

impl<T: Float, const N: usize> Results for [T; N] {
    #[inline(always)]
    fn guarded(&self, call: Call) -> Self {
        // Written out, a pair of `f32` is stored as one number, which halves the lanes of a batch.
        let mut numbers = *self;
        let mut i = 0;
        while i < N {
            numbers[i] = call.result(numbers[i]);
            i += 1;
        }
        numbers
    }
}
