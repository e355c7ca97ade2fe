//! As much as can be said of one pose: its motion, and its forces if it has masses or loads.

use kinemacro::order::Acceleration;
use kinemacro_core::eval::{Evaluator, ForceEvaluator, Forces, Seed};
use kinemacro_core::graph::Order;
use kinemacro_core::{Fault, Motion};

use crate::flags::Drive;
use crate::machine::{Machine, State};

/// A pose that exists.
pub struct Sample {
    /// At a dead centre its rates are NaN.
    pub state: State<Acceleration>,
    pub forces: Option<Forces>,
    /// Why the rates or the forces are missing.
    pub shortfall: Option<Fault>,
    /// By link, its angle with whole turns, if they are counted.
    pub link_angles: Vec<f64>,
    pub seed: Seed,
    /// Whether it is plain, and the straight way to it from the assembled pose is blocked.
    pub is_cut_off: bool,
}

impl Sample {
    fn new(motion: &Motion<f64>, evaluator: &Evaluator) -> Self {
        Self {
            state: State::new(motion),
            forces: None,
            shortfall: None,
            link_angles: evaluator.link_angles(),
            seed: evaluator.seed(),
            is_cut_off: evaluator.was_cut_off(),
        }
    }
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

    /// Makes samples go on from the one that had this seed, or with `None` plain again.
    pub fn start_from(&mut self, seed: Option<Seed>) {
        self.forces.iter_mut().for_each(|forces| forces.evaluator.start_from(seed.clone()));
        self.motion.start_from(seed);
    }

    /// Fails only if there is no position.
    pub fn sample(&mut self, drive: &Drive) -> Result<Sample, Fault> {
        let mut shortfall = None;
        if let Some(evaluator) = &mut self.forces {
            match evaluator.solve(&drive.at, &drive.speed, &drive.accel) {
                Ok((motion, forces)) => {
                    return Ok(Sample {
                        forces: Some(forces),
                        ..Sample::new(&motion, &evaluator.evaluator)
                    });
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
            Err(fault) if order == Order::Position => return Err(fault),
            Err(fault) => (self.motion.solve(Order::Position, q, &[], &[])?, Some(fault)),
        };
        Ok(Sample { shortfall, ..Sample::new(&motion, &self.motion) })
    }
}
