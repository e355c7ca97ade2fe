//! Runs the stages in order, and freezes their result for use at run time.

mod chart;
mod compile;
mod extras;

pub use chart::{Chart, Driver};
pub use compile::{Compiled, compile};
pub use extras::{Extras, Guarded};

use std::f64::consts::PI;

use crate::expr::{Expr, ExprId, FrozenGraph};
use crate::forces::{Dynamics, DynamicsFormulas, ForceFormulas, Forces, RestFormulas};
use crate::kinematics::LinkMotion;
use crate::model::{Definition, Model, ParamRule};
use crate::proof::Proof;
use crate::solution::{Formulas, Solution};
use crate::syntax::diagnostic::Diagnostic;

/// A compiled mechanism that borrows nothing and never changes, so threads can share it.
#[derive(Debug)]
pub struct Program {
    /// Holds every node that the other fields name.
    pub graph: FrozenGraph,
    /// The tables of its links, joints and coordinates.
    pub definition: Definition,
    /// As the inputs drive it, and then as each inverse does.
    pub solvers: Vec<Solver>,
    /// By the number of a mode in the formulas, its position among the definition's assemblies.
    pub modes: Vec<usize>,
    /// See [`Compiled::param_rules`].
    pub param_rules: Vec<(ParamRule, String)>,
    /// By requirement, what it bounds as the inputs drive it, and the natural unit of that.
    pub subjects: Vec<(ExprId, f64)>,
    /// See [`Compiled::proofs`].
    pub proofs: Vec<Proof>,
    /// See [`Compiled::warnings`].
    pub warnings: Vec<Diagnostic>,
}

/// The formulas for one choice of drivers.
#[derive(Debug)]
pub struct Solver {
    /// Of the motion.
    pub motion: Formulas,
    /// By link, its angle within (−π, π].
    pub angles: Vec<ExprId>,
    /// Of the forces, if there are any. In a simulation they are those of `dynamics`.
    pub forces: Option<ForceFormulas>,
    /// Of the motion under efforts, if generated code has that or this is a simulation.
    pub dynamics: Option<DynamicsFormulas>,
    /// Only in a simulation.
    pub rest: Option<RestFormulas>,
    /// Only with [`Settings::has_extras`].
    pub extras: Option<Extras>,
}

/// How a [`Program`] is compiled.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The assembly, by its position among the model's, that changes places with the default.
    pub mode: usize,
    /// Whether to leave out the proofs, for a search that starts from dimensions which break a claim.
    pub skips_proofs: bool,
    /// See [`Program::for_simulation`].
    pub is_simulated: bool,
    /// Whether each solver gets its [`Extras`].
    pub has_extras: bool,
}

fn angle(link: &LinkMotion<Expr<'_>>) -> ExprId {
    let angle = link.direction[1].atan2(link.direction[0]);
    angle.at_most(-PI).select(PI, angle).id()
}

impl Program {
    /// The same definition in the same mode, compiled with `params` as its defaults and without its proofs.
    pub fn with_defaults(&self, params: &[f64]) -> Result<Self, Vec<Diagnostic>> {
        let model =
            Model { graph: self.graph.thaw_at(params), definition: self.definition.clone() };
        let (mode, has_extras) = (self.modes[0], self.solvers[0].extras.is_some());
        Self::new(model, Settings { mode, skips_proofs: true, is_simulated: false, has_extras })
    }

    /// Compiles `model`.
    pub fn new(model: Model, settings: Settings) -> Result<Self, Vec<Diagnostic>> {
        let Compiled { forward, inverses, param_rules, subjects, proofs, warnings, .. } =
            compile::compile_with(&model, settings, true)?;
        let is_simulated = settings.is_simulated;
        let freeze = |solution: Solution<'_>| {
            let found = if is_simulated {
                Some(Dynamics::new(&solution, crate::forces::Slip::Given))
            } else {
                Dynamics::offered(&solution)
            };
            let dynamics = found.as_ref().map(|it| it.formulas(!is_simulated));
            let driven = dynamics.as_ref().filter(|_| is_simulated).map(|it| it.forces.clone());
            Solver {
                forces: driven
                    .or_else(|| model.has_forces().then(|| Forces::new(&solution).formulas())),
                extras: settings.has_extras.then(|| Extras::new(&solution, found.is_some())),
                rest: found.filter(|_| is_simulated).map(|it| it.at_rest()),
                dynamics,
                angles: solution.motion.links.iter().map(angle).collect(),
                motion: solution.formulas,
            }
        };
        let solvers = [forward].into_iter().chain(inverses).map(freeze).collect();
        let mut modes: Vec<_> = (0..=model.modes.len()).collect();
        modes.swap(0, settings.mode);
        let (graph, definition) = (model.graph.freeze(), model.definition);
        Ok(Self { graph, definition, solvers, modes, param_rules, subjects, proofs, warnings })
    }
}
