//! The results of generated code that a program has only on request, since they grow with the
//! square of the drivers.

use crate::expr::{Expr, ExprId, ids};
use crate::forces::{Checked, Dynamics, Forces, Slip};
use crate::kinematics::{Check, CheckOf};
use crate::solution::Solution;

/// Some nodes, and what must hold for them beyond the checks of their state.
#[derive(Clone, Debug, Default)]
pub struct Guarded {
    /// Those of a matrix go by columns.
    pub nodes: Vec<ExprId>,
    /// In the order in which failures are reported.
    pub checks: Vec<CheckOf<ExprId>>,
}

/// Each is the result of the generated method that has its name.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the names are those of the methods")]
pub struct Extras {
    pub jacobian: Guarded,
    pub bias: Guarded,
    /// It and the next are there if the mechanism has forces.
    pub static_efforts: Option<Guarded>,
    pub mass_matrix: Option<Guarded>,
    /// With dynamics and friction.
    pub step_accelerations: Option<Guarded>,
}

impl Extras {
    pub(super) fn new(solution: &Solution<'_>, has_dynamics: bool) -> Self {
        let freeze = |Checked { value, checks }: Checked<'_, Vec<Expr<'_>>>| Guarded {
            nodes: ids(&value),
            checks: Check::frozen(&checks),
        };
        let (model, jacobian) = (solution.model, solution.jacobian_columns().concat());
        let forces = model.has_forces().then(|| Forces::new(solution));
        Self {
            jacobian: freeze(Checked { value: jacobian, checks: solution.regularity() }),
            bias: freeze(Checked { value: solution.bias(), checks: Vec::new() }),
            static_efforts: forces.as_ref().map(|it| freeze(it.static_efforts())),
            mass_matrix: forces.as_ref().map(|it| freeze(it.mass_matrix())),
            step_accelerations: (has_dynamics && !model.frictions.is_empty())
                .then(|| freeze(Dynamics::new(solution, Slip::Coming).accelerations)),
        }
    }
}
