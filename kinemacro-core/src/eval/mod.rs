//! Evaluates a solution on floats, without generating code.

mod forces;
mod interval;
mod interval_form;
mod interval_tape;
mod tape;

pub use forces::{ForceEvaluator, Forces};
pub(crate) use interval::Interval;
pub(crate) use interval_form::Basis;
pub(crate) use interval_tape::IntervalTape;
pub use tape::{Registers, Slot, Stretch, Tape};

use crate::graph::{Expr, Order, Var};
use crate::kinematics::{Check, Fault, Motion};
use crate::solution::Solution;

/// A solution ready to be evaluated in `f64`. It can be cloned and sent to other threads.
#[derive(Clone, Debug)]
pub struct Evaluator {
    tape: Tape,
    registers: Registers,
    /// By order, the instructions that it needs.
    stretches: [Stretch; 3],
    /// By driver and order.
    inputs: Vec<[Slot; 3]>,
    params: Vec<Slot>,
    /// By load and component.
    loads: Vec<Vec<Slot>>,
    checks: Vec<(Slot, Order, Fault)>,
    motion: Motion<Slot>,
    extras: Vec<Slot>,
}

impl Evaluator {
    /// An evaluator at the default parameters.
    pub fn new(solution: &Solution<'_>) -> Self {
        Self::with_extras(solution, &[])
    }

    /// An evaluator that also computes `extras` whenever it solves for accelerations.
    pub fn with_extras<'m>(solution: &Solution<'m>, extras: &[Expr<'m>]) -> Self {
        let (graph, mut tape) = (&solution.model.graph, Tape::default());
        let stretches = Order::ALL.map(|order| {
            let checks = solution
                .checks
                .iter()
                .filter(|check| check.order <= order)
                .map(|check| check.holds.id());
            let extras = extras.iter().filter(|_| order == Order::Acceleration);
            for root in solution
                .motion
                .numbers(order)
                .iter()
                .chain(extras)
                .map(|value| value.id())
                .chain(checks)
            {
                tape.add(graph, root);
            }
            0..tape.end()
        });
        let mut slot = |value: Expr<'m>| tape.add(graph, value.id());
        let inputs = (0..solution.drivers.len())
            .map(|at| Order::ALL.map(|order| slot(solution.input(order, at))))
            .collect();
        let params =
            solution.model.params.iter().map(|param| slot(graph.expr(param.value))).collect();
        let loads = (0..solution.model.loads.len())
            .map(|at| solution.model.load_components(at).into_iter().map(&mut slot).collect())
            .collect();
        let motion = solution.motion.map(|value, _| slot(value));
        let extras = extras.iter().map(|&value| slot(value)).collect();
        let assembled = solution.memory.iter().flat_map(|memory| memory.assembled.iter().zip(0..));
        let assembled: Vec<_> =
            assembled.map(|(&value, at)| (slot(graph.var(Var::Previous(at))), value)).collect();
        let checked = |check: &Check<'m>| {
            (tape.add(graph, check.holds.id()), check.order, check.fault.clone())
        };
        let checks = solution.checks.iter().map(checked).collect();
        let mut registers = tape.registers();
        assembled.into_iter().for_each(|(slot, value)| registers.set(slot, value));
        Self { tape, registers, stretches, inputs, params, loads, checks, motion, extras }
    }

    /// Replaces the parameter at `index` of the model's list. The model's rules are not checked.
    pub fn set_param(&mut self, index: usize, value: f64) {
        self.registers.set(self.params[index], value);
    }

    /// Replaces the load at `index` of the model's list: x and y of a force, or one torque.
    pub fn set_load(&mut self, index: usize, components: &[f64]) {
        for (&slot, &value) in self.loads[index].iter().zip(components) {
            self.registers.set(slot, value);
        }
    }

    /// The state of `order`, whose higher orders are NaN. A rate that is not given is zero.
    pub fn solve(
        &mut self,
        order: Order,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Motion<f64>, Fault> {
        for (at, slots) in self.inputs.iter().enumerate() {
            for (&slot, given) in slots.iter().zip([q, qd, qdd]) {
                self.registers.set(slot, given.get(at).copied().unwrap_or(0.0));
            }
        }
        self.tape.run_stretch(&self.stretches[order as usize], &mut self.registers);
        match self.checks.iter().find(|check| check.1 <= order && !self.registers.holds(check.0)) {
            Some(failed) => Err(failed.2.clone()),
            None => Ok(self.motion.map(|slot, lowest| {
                if lowest <= order { self.registers.get(slot) } else { f64::NAN }
            })),
        }
    }

    /// The values of the extras in the last state of accelerations.
    pub fn extras(&self) -> Vec<f64> {
        self.extras.iter().map(|&slot| self.registers.get(slot)).collect()
    }
}
