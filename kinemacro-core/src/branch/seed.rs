//! The seed, which a state passes on to the next call: its inputs, its folds and its whole turns.

use std::collections::HashMap;

use crate::expr::{Expr, Graph, Var};
use crate::model::CoordinateId;
use crate::plan::{StepId, UnknownId};

/// One number of a state's seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Mode,
    /// 1 if the parameters have brought change points.
    HasChangePoints,
    /// A driver, as it was given.
    Input(usize),
    /// The whole turns that the driver has lost by being wrapped.
    Wraps(usize),
    Sign(StepId),
    /// In an inverse, the sign of a step of the mechanism as its inputs drive it.
    ForwardSign(StepId),
    /// An iterated unknown, or for any other angle a value within an eighth of a turn of it.
    Value(Quantity),
    /// The x (0) or y (1) of a vector along an angle.
    Along(Quantity, usize),
    /// One of the lengths that a step's margin is a function of.
    Length(StepId, usize),
}

/// Something that is followed from state to state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    Unknown(UnknownId),
    Coordinate(CoordinateId),
    /// How far a coordinate is within its limit.
    Clearance(CoordinateId),
}

impl Key {
    pub fn unknown(id: UnknownId) -> Self {
        Key::Value(Quantity::Unknown(id))
    }
}

/// The order of the numbers in a seed. Each is a variable [`Var::Previous`].
pub(super) struct SeedLayout<'g> {
    graph: &'g Graph,
    pub keys: Vec<Key>,
    positions: HashMap<Key, usize>,
}

impl<'g> SeedLayout<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self { graph, keys: Vec::new(), positions: HashMap::new() }
    }

    /// The number in the earlier state. From now on every state remembers it.
    pub fn previous(&mut self, key: Key) -> Expr<'g> {
        let at = *self.positions.entry(key).or_insert(self.keys.len());
        self.keys.extend((at == self.keys.len()).then_some(key));
        self.graph.var(Var::Previous(at as u32))
    }

    /// All the numbers of the earlier state.
    pub fn all_previous(&self) -> Vec<Expr<'g>> {
        (0..self.keys.len()).map(|at| self.graph.var(Var::Previous(at as u32))).collect()
    }

    pub fn position(&self, key: Key) -> Option<usize> {
        self.positions.get(&key).copied()
    }

    /// One of `numbers`, which are a whole seed.
    pub fn read(&self, numbers: &[Expr<'g>], key: Key) -> Option<Expr<'g>> {
        self.position(key).map(|at| numbers[at])
    }

    /// `numbers` with some replaced. What no state remembers is left out.
    pub fn with(
        &self,
        numbers: &[Expr<'g>],
        changes: impl IntoIterator<Item = (Key, Expr<'g>)>,
    ) -> Vec<Expr<'g>> {
        let mut numbers = numbers.to_vec();
        for (key, value) in changes {
            self.position(key).into_iter().for_each(|at| numbers[at] = value);
        }
        numbers
    }

    /// A whole seed, which is zero where there is no entry.
    pub fn of(&self, entries: impl IntoIterator<Item = (Key, Expr<'g>)>) -> Vec<Expr<'g>> {
        self.with(&vec![self.graph.constant(0.0); self.keys.len()], entries)
    }
}
