//! Evaluates a solution together with its forces.

use super::Evaluator;
use crate::forces::Reactions;
use crate::graph::Order;
use crate::kinematics::{Check, Fault, Motion};
use crate::solution::Solution;

/// The forces in one state of accelerations.
#[derive(Clone, Debug, PartialEq)]
pub struct Forces {
    /// By driver.
    pub efforts: Vec<f64>,
    /// The forces in the joints, or why there are none although there are efforts.
    pub reactions: Result<Reactions<f64>, Fault>,
    /// See [`Solution::shaking_force`].
    pub shaking_force: [f64; 2],
    /// See [`Solution::shaking_moment`].
    pub shaking_moment: f64,
    /// See [`Solution::kinetic_energy`].
    pub kinetic_energy: f64,
    /// See [`Solution::potential_energy`].
    pub potential_energy: f64,
}

/// An [`Evaluator`] for accelerations and forces. Numbers of type `usize` are places in its extras.
#[derive(Clone, Debug)]
pub struct ForceEvaluator {
    /// Takes the parameters and the loads.
    pub evaluator: Evaluator,
    efforts: Vec<usize>,
    reactions: Reactions<usize>,
    /// The shaking force and moment, and the two energies.
    totals: [usize; 5],
    /// Of the efforts, and of the reactions.
    checks: [Vec<(usize, Fault)>; 2],
}

impl ForceEvaluator {
    /// An evaluator at the default parameters, whose loads are zero.
    pub fn new<'m>(solution: &Solution<'m>) -> Self {
        let (efforts, reactions) = (solution.efforts(), solution.reactions());
        let mut extras = Vec::new();
        let mut place = |value| {
            extras.push(value);
            extras.len() - 1
        };
        let checks = [efforts.checks, reactions.checks].map(|checks| {
            let graph = &solution.model.graph;
            let entry = |check: Check<'m>| (place(graph.expr(check.holds.id())), check.fault);
            checks.into_iter().map(entry).collect()
        });
        let [x, y] = solution.shaking_force();
        let totals = [
            x,
            y,
            solution.shaking_moment(),
            solution.kinetic_energy(),
            solution.potential_energy(),
        ];
        Self {
            efforts: efforts.value.into_iter().map(&mut place).collect(),
            reactions: reactions.value.map(&mut place),
            totals: totals.map(&mut place),
            checks,
            evaluator: Evaluator::with_extras(solution, &extras),
        }
    }

    /// The state of accelerations and its forces. A rate that is not given is zero.
    pub fn solve(
        &mut self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<(Motion<f64>, Forces), Fault> {
        let motion = self.evaluator.solve(Order::Acceleration, q, qd, qdd)?;
        let values = self.evaluator.extras();
        let [has_efforts, has_reactions] = self.checks.each_ref().map(|checks| {
            let failed = checks.iter().find(|check| values[check.0] == 0.0);
            failed.map_or(Ok(()), |check| Err(check.1.clone()))
        });
        has_efforts?;
        let [x, y, shaking_moment, kinetic_energy, potential_energy] =
            self.totals.map(|at| values[at]);
        let forces = Forces {
            efforts: self.efforts.iter().map(|&at| values[at]).collect(),
            reactions: has_reactions.map(|()| self.reactions.map(|at| values[at])),
            shaking_force: [x, y],
            shaking_moment,
            kinetic_energy,
            potential_energy,
        };
        Ok((motion, forces))
    }
}
