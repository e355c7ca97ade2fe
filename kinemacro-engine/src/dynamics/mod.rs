//! The motion that efforts cause: one state, its linear model, a simulation, and where it comes to rest.
//!
//! ```
//! use kinemacro_engine::{Mechanism, dynamics::Run};
//!
//! let pendulum: Mechanism = "
//!     ground { O } link bob { O, G: 1 m }
//!     mass bob: 2 kg at G;
//!     gravity (0, -9.81);
//!     input theta = angle(bob);
//!     assemble { theta: 0 deg }"
//!     .parse()?;
//! let level = pendulum.forward_dynamics(&[0.0], &[0.0], &[0.0])?;
//! assert!((level.coordinate("theta")?.acceleration() + 9.81).abs() < 1e-12);
//!
//! let rows: Vec<_> = pendulum.simulate(&Run::new(&[0.0], 2.0, 100), &["G.y"])?.collect();
//! assert!(rows.iter().all(|row| row.values[0] < 1e-8));
//! # Ok::<(), kinemacro_engine::Error>(())
//! ```

mod chart;
mod columns;
mod events;
mod flywheel;
mod integrator;
mod rest;
mod schedule;
mod simulation;
mod stop;

pub use flywheel::TurningMoment;
pub use rest::{Mode, Rest, Stability};
pub(crate) use schedule::Schedule;
pub use simulation::{Balance, Row, Run, Simulation};
pub use stop::{Cause, Stop};

use kinemacro::order::Acceleration;
use kinemacro_core::expr::{Order, Var};
use kinemacro_core::forces::DynamicsFormulas;
use kinemacro_core::solution::Evaluator;

use crate::error::require;
use crate::forces::verdict;
use crate::{Error, ErrorKind, Fault, Mechanism, Result, State};

/// d/dt (q, qd) = `a` (q, qd) + `b` efforts, for small changes from one state. Both are by rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are those of the equation")]
pub struct LinearModel {
    pub a: Vec<Vec<f64>>,
    pub b: Vec<Vec<f64>>,
}

impl Mechanism {
    /// The state in which the drivers supply `efforts`, under the mechanism's loads.
    pub fn forward_dynamics(
        &self,
        q: &[f64],
        qd: &[f64],
        efforts: &[f64],
    ) -> Result<State<Acceleration>> {
        let evaluator = self.respond(q, qd, efforts)?;
        let qdd =
            Vec::from_iter(self.dynamics()?.accelerations.iter().map(|&id| evaluator.get(id)));
        let mut state = self.acceleration(q, qd, &qdd)?;
        state.origin.efforts = Some(efforts.to_vec());
        Ok(state)
    }

    /// The exact linear model at that state. Loads count as constant.
    pub fn linearize(&self, q: &[f64], qd: &[f64], efforts: &[f64]) -> Result<LinearModel> {
        let (evaluator, height) = (self.respond(q, qd, efforts)?, 2 * q.len());
        let entries =
            Vec::from_iter(self.dynamics()?.linear_model.iter().map(|&id| evaluator.get(id)));
        if !entries.iter().all(|entry| entry.is_finite()) {
            return Err(Fault::new(ErrorKind::NotFinite, self.drivers()[0]).into());
        }
        let rows = |columns: &[f64]| {
            (0..height)
                .map(|row| columns.iter().skip(row).step_by(height).copied().collect())
                .collect()
        };
        let (a, b) = entries.split_at(height * height);
        Ok(LinearModel { a: rows(a), b: rows(b) })
    }

    /// An evaluator that has found the accelerations.
    fn respond(&self, q: &[f64], qd: &[f64], efforts: &[f64]) -> Result<Evaluator> {
        self.velocity(q, qd)?;
        self.check_table(q)?;
        let mut evaluator = self.driven_evaluator(efforts)?;
        self.scheduled_loads(q).for_each(|(var, value)| evaluator.set(var, value));
        evaluator.run(Order::Velocity, [q, qd, &[]]).map_err(Fault::from)?;
        verdict(&self.dynamics()?.checks, &evaluator)?;
        Ok(evaluator)
    }

    pub(crate) fn driven_evaluator(&self, efforts: &[f64]) -> Result<Evaluator> {
        require("efforts", efforts.len() == self.drivers().len(), "a number for each driver")?;
        let DynamicsFormulas { accelerations, checks, forces, linear_model, .. } =
            self.dynamics()?;
        let new = || {
            let conditions = checks.iter().map(|check| check.holds);
            let own =
                Vec::from_iter(conditions.chain(accelerations.iter().chain(linear_model).copied()));
            Evaluator::new(self.instance(), [&[], &own, &forces.roots()]).with_gaps()
        };
        let mut evaluator = self.prepared.dynamics.get_or_init(new).clone();
        efforts.iter().zip(0..).for_each(|(&effort, at)| evaluator.set(Var::Effort(at), effort));
        Ok(evaluator)
    }

    pub(crate) fn dynamics(&self) -> Result<&DynamicsFormulas> {
        self.solver().dynamics.as_ref().ok_or_else(|| match self.definition() {
            definition if !definition.has_inertia() => Fault::new(ErrorKind::Massless, self.drivers()[0]).into(),
            definition if self.formulas().drivers != definition.inputs() => Error::request(
                "the coordinates of this inverse supply no efforts",
                "if they really drive the mechanism, end the `inverse` with `as drivers`",
            ),
            _ => Error::request(
                "the links times the square of the inputs are over the limit of 1000 for forward dynamics",
                "split the mechanism; a simulation has no such limit",
            ),
        })
    }
}
