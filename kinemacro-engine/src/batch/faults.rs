//! Which samples have failed, and why.

use std::ops::Range;

use super::array::room;
use crate::{Fault, Result};

/// The fault of each sample that has one. It takes no memory until one does.
#[derive(Clone, Debug, Default)]
pub struct Faults {
    /// The different ones.
    pub kinds: Vec<Fault>,
    /// By sample: 0, or 1 more than the position of its fault. Empty if none has one.
    pub codes: Vec<u32>,
}

impl Faults {
    /// The fault of a sample.
    pub(super) fn of(&self, sample: usize) -> Option<&Fault> {
        self.kinds.get(self.codes.get(sample)?.checked_sub(1)? as usize)
    }

    /// Those of `samples` that have one.
    pub(super) fn among(&self, samples: Range<usize>) -> impl Iterator<Item = usize> {
        let codes = self.codes.get(samples.clone()).unwrap_or_default();
        samples.zip(codes).filter(|it| *it.1 != 0).map(|it| it.0)
    }

    /// Gives one of `count` samples a fault, unless it has one.
    pub(super) fn note(&mut self, sample: usize, count: usize, fault: &Fault) -> Result<()> {
        if self.codes.is_empty() {
            self.codes = room(count, 1, 0)?;
        }
        if self.codes[sample] == 0 {
            let known = self.kinds.iter().position(|it| it == fault);
            self.codes[sample] = 1 + known.unwrap_or(self.kinds.len()) as u32;
            self.kinds.extend(known.is_none().then(|| fault.clone()));
        }
        Ok(())
    }
}
