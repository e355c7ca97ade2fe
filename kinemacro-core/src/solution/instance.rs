//! Formulas with values for their parameters.

use super::Formulas;
use crate::expr::{ExprId, FrozenGraph, Tape, Var};
use crate::model::Definition;

/// A solved mechanism in one mode and with one set of dimensions, ready to be put on tapes.
#[derive(Clone, Copy, Debug)]
pub struct Instance<'a> {
    /// The graph that holds the nodes of the other two.
    pub graph: &'a FrozenGraph,
    /// The mechanism.
    pub definition: &'a Definition,
    /// Its motion.
    pub formulas: &'a Formulas,
    /// By parameter. If there are none, the defaults apply.
    pub params: &'a [f64],
    /// By load, its components. If there are none, they are variables.
    pub loads: &'a [Vec<f64>],
    /// The assembly, by its position among those that were compiled.
    pub mode: usize,
}

impl Instance<'_> {
    /// An empty tape on which the parameters, the loads, the mode and `others` are constants.
    pub fn tape(&self, others: impl IntoIterator<Item = (Var, f64)>) -> Tape {
        let given = |at| self.params.get(at).copied().unwrap_or_else(|| self.default_of(at));
        let params = (0..self.definition.params.len()).map(|at| (Var::Param(at as u32), given(at)));
        let loads = self.loads.iter().zip(0..).flat_map(|(components, load)| {
            components.iter().zip(0..).map(move |(&value, at)| (Var::Load(load, at), value))
        });
        Tape::given(params.chain(loads).chain([(Var::Mode, self.mode as f64)]).chain(others))
    }

    /// The value of a node that is the same in every pose. A condition that fails is zero.
    pub fn value(&self, fixed: ExprId) -> f64 {
        if self.mode == 0 && self.has_defaults() {
            return self.graph.nominal(fixed);
        }
        let mut tape = self.tape([]);
        let slot = tape.add_frozen(self.graph, fixed);
        tape.constant(slot).unwrap_or(f64::NAN)
    }

    /// Whether every parameter has its default.
    pub fn has_defaults(&self) -> bool {
        self.params.iter().enumerate().all(|(at, &value)| value == self.default_of(at))
    }

    fn default_of(&self, param: usize) -> f64 {
        self.graph.nominal(self.definition.params[param].value)
    }
}
