//! Random mechanisms, as text in the language.
//!
//! A mechanism is drawn in one pose and its dimensions are measured off the drawing, so it always
//! assembles. That pose may be close to singular, which the caller finds out with the solver.

mod compound;
mod drawing;
mod flat;
mod groups;
mod plant;
mod write;

use crate::Xy;
use drawing::Drawing;
pub use plant::{rubbing, sprung};

/// A kind of mechanism to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// One driver, then dyads of all five kinds and pins in slots.
    Dyads,
    /// The same with two or three drivers, which may ride on each other.
    SeveralInputs,
    /// A driver, then a group of four links that has no closed form, and perhaps a dyad.
    Triads,
    /// A chain of dyads whose input is any measure at all, so that larger groups arise by chance.
    AnyInput,
    /// Gears, belts and rolling wheels among dyads.
    Wheels,
    /// Loops whose dimensions give them change points, at any depth in a chain of dyads.
    ChangePoints,
    /// One driver, then gears on links that loops turn, and loops that those gears turn.
    GearedLoops,
    /// The same with two or three drivers.
    GearedInputs,
    /// Dyads whose blocks and pins run in curved slots.
    CurvedSlots,
    /// Inputs that are sums, outputs that are formulas, and perhaps a particle on two cords.
    Compound,
    /// Pins and slots that are given by a sketch alone.
    Sketched,
}

/// The same text for the same arguments, on every machine.
pub fn mechanism(family: Family, seed: u64) -> String {
    redrawn(family, seed, 0)
}

/// Another mechanism for each `attempt`, for a seed whose first drawings do not suit.
pub fn redrawn(family: Family, seed: u64, attempt: u64) -> String {
    let mut drawing = Drawing::new(Random::new((attempt << 40) + seed * 8 + family as u64));
    drawing.draw(family);
    drawing.write()
}

/// The SplitMix64 generator. A seed must name the same mechanism for ever, which the generators
/// of `rand` do not promise.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// Starts a sequence.
    pub fn new(seed: u64) -> Random {
        Random(seed)
    }

    /// A number from `low` up to `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        let fraction = ((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64;
        low + (high - low) * fraction
    }

    /// A whole number less than `count`.
    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// One of the items.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// A place in the square from −1 to 1.
    pub fn place(&mut self) -> Xy {
        Xy(self.between(-1.0, 1.0), self.between(-1.0, 1.0))
    }

    /// Puts the items in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
