//! A compiled mechanism that is evaluated on the spot, with the parts and the analysis that
//! generated code has.

mod four_bars;
mod instant;
mod state;
mod summary;

pub use four_bars::FourBar;
pub use instant::{SlideParts, transmission_angle};
pub use state::{Solved, State};
pub use summary::{Summary, Swept};

use std::collections::HashMap;

use kinemacro::order::{Acceleration, Position, Velocity};
use kinemacro_core::eval::{Evaluator, Tape};
use kinemacro_core::graph::{Expr, ExprId, Order};
use kinemacro_core::model::{LinkId, Model, PointId};
use kinemacro_core::{Compiled, Fault, Solution};

/// A mechanism, driven by its inputs, with values for its parameters.
#[derive(Clone, Debug)]
pub struct Machine<'m> {
    compiled: &'m Compiled<'m>,
    evaluator: Evaluator,
    params: Vec<f64>,
    /// The calls that an analysis was refused, by order and bits of the input. Every quantity asks
    /// again, and next to a slide that runs off to infinity each has cost the longest following.
    refusals: HashMap<(Order, u64), Fault>,
}

/// Values of the parameters with which the mechanism cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidParams {
    /// The parameters at fault, with commas between them.
    pub params: String,
    /// The condition that they must meet.
    pub demand: String,
}

impl std::fmt::Display for InvalidParams {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let params = self.params.replace(", ", "`, `");
        write!(f, "invalid value of `{params}`: {}", self.demand)
    }
}

impl std::error::Error for InvalidParams {}

impl<'m> Machine<'m> {
    /// At the default parameters.
    pub fn new(compiled: &'m Compiled<'m>) -> Self {
        Self::with_extras(compiled, &[])
    }

    /// One that also computes `extras`, which [`Self::extras`] gives after [`Self::acceleration`].
    pub fn with_extras(compiled: &'m Compiled<'m>, extras: &[Expr<'m>]) -> Self {
        Self {
            compiled,
            evaluator: Evaluator::with_extras(&compiled.forward, extras),
            params: defaults(compiled.model),
            refusals: HashMap::new(),
        }
    }

    /// The definition.
    pub fn model(&self) -> &'m Model {
        self.compiled.model
    }

    /// What is evaluated.
    pub fn solution(&self) -> &'m Solution<'m> {
        &self.compiled.forward
    }

    /// The value of each of the model's parameters.
    pub fn params(&self) -> &[f64] {
        &self.params
    }

    /// Replaces some parameters, by their index in the model. After an error none is replaced.
    pub fn set_params(&mut self, changes: &[(usize, f64)]) -> Result<(), InvalidParams> {
        let (compiled, mut params) = (self.compiled, self.params.clone());
        for &(index, value) in changes {
            params[index] = value;
        }
        let mut rules = compiled.param_rules.iter();
        if let Some(rule) = rules.find(|rule| evaluate(compiled.model, &params, rule.holds) == 0.0)
        {
            return Err(InvalidParams {
                params: compiled.params_in(rule.holds),
                demand: rule.demand.clone(),
            });
        }
        for (index, &value) in params.iter().enumerate() {
            self.evaluator.set_param(index, value);
        }
        self.params = params;
        self.refusals.clear();
        Ok(())
    }

    /// One of the model's values, such as a radius, at the present parameters.
    pub fn value(&self, fixed: ExprId) -> f64 {
        let constant = self.model().graph.expr(fixed).as_constant();
        constant.unwrap_or_else(|| evaluate(self.model(), &self.params, fixed))
    }

    /// Where `point` is in the frame of `link`, if the link holds it.
    pub fn place(&self, link: LinkId, point: PointId) -> Option<[f64; 2]> {
        let place = self.model().place(link, point)?;
        Some(place.ids().map(|id| self.value(id)))
    }

    /// The state of any order. Each slice goes by input, and a rate that is not given is zero.
    pub fn solve<O: Solved>(
        &mut self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<State<O>, Fault> {
        let motion = self.evaluator.solve(O::ORDER, q, qd, qdd)?;
        Ok(State::new(&motion))
    }

    /// The pose.
    pub fn position(&mut self, q: &[f64]) -> Result<State<Position>, Fault> {
        self.solve(q, &[], &[])
    }

    /// The pose with its velocities.
    pub fn velocity(&mut self, q: &[f64], qd: &[f64]) -> Result<State<Velocity>, Fault> {
        self.solve(q, qd, &[])
    }

    /// The pose with its velocities and accelerations.
    pub fn acceleration(
        &mut self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<State<Acceleration>, Fault> {
        self.solve(q, qd, qdd)
    }

    /// The values of the extras in the last state of accelerations.
    pub fn extras(&self) -> Vec<f64> {
        self.evaluator.extras()
    }
}

fn defaults(model: &Model) -> Vec<f64> {
    let params = model.params.iter();
    params.map(|param| model.graph.expr(param.value).nominal()).collect()
}

/// A node that depends on the parameters alone. A condition that fails is zero.
fn evaluate(model: &Model, params: &[f64], node: ExprId) -> f64 {
    let mut tape = Tape::default();
    let slots: Vec<_> =
        (model.params.iter()).map(|param| tape.add(&model.graph, param.value)).collect();
    let result = tape.add(&model.graph, node);
    let mut registers = tape.registers();
    for (&slot, &value) in slots.iter().zip(params) {
        registers.set(slot, value);
    }
    tape.run(&mut registers);
    registers.get(result)
}
