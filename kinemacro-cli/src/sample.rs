//! As much as can be said of one pose: its motion, and its forces if it has masses or loads.

use kinemacro::order::Acceleration;
use kinemacro_core::Fault;
use kinemacro_core::eval::{Evaluator, ForceEvaluator, Forces};
use kinemacro_core::graph::Order;

use crate::flags::Drive;
use crate::machine::{Machine, State};

/// A pose that exists.
pub struct Sample {
    /// At a dead centre its rates are NaN.
    pub state: State<Acceleration>,
    pub forces: Option<Forces>,
    /// Why the rates or the forces are missing.
    pub shortfall: Option<Fault>,
}

/// Solves many poses under the same parameters and loads.
pub struct Sampler {
    motion: Evaluator,
    forces: Option<ForceEvaluator>,
}

impl Sampler {
    pub fn new(machine: &Machine<'_>, loads: &[Vec<f64>]) -> Self {
        let (model, solution) = (machine.model(), machine.solution());
        let mut motion = Evaluator::new(solution);
        let mut forces = model.has_forces().then(|| ForceEvaluator::new(solution));
        let loaded = forces.as_mut().map(|forces| &mut forces.evaluator);
        for evaluator in loaded.into_iter().chain([&mut motion]) {
            for (index, &value) in machine.params().iter().enumerate() {
                evaluator.set_param(index, value);
            }
            for (index, load) in loads.iter().enumerate() {
                evaluator.set_load(index, load);
            }
        }
        Self { motion, forces }
    }

    /// Fails only if there is no position.
    pub fn sample(&mut self, drive: &Drive) -> Result<Sample, Fault> {
        let mut shortfall = None;
        if let Some(evaluator) = &mut self.forces {
            match evaluator.solve(&drive.at, &drive.speed, &drive.accel) {
                Ok((motion, forces)) => {
                    let (state, forces) = (State::new(&motion), Some(forces));
                    return Ok(Sample { state, forces, shortfall });
                }
                Err(fault) => shortfall = Some(fault),
            }
        }
        let sample = self.kinematics(Order::Acceleration, &drive.at, &drive.speed, &drive.accel)?;
        let shortfall = sample.shortfall.or(shortfall);
        Ok(Sample { shortfall, ..sample })
    }

    /// The motion up to `order`, or else the position.
    pub fn kinematics(
        &mut self,
        order: Order,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Sample, Fault> {
        let (motion, shortfall) = match self.motion.solve(order, q, qd, qdd) {
            Ok(motion) => (motion, None),
            Err(fault) => (self.motion.solve(Order::Position, q, &[], &[])?, Some(fault)),
        };
        Ok(Sample { state: State::new(&motion), forces: None, shortfall })
    }
}
