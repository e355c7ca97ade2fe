//! A tape with a solution's variables and checks, which does only the work that a call needs.

use super::{Registers, Slot, Stretch, Tape};
use crate::graph::{Expr, ExprId, Order, Var};
use crate::kinematics::{Check, Fault};
use crate::solution::Solution;

#[derive(Clone, Debug)]
pub(super) struct Program {
    tape: Tape,
    registers: Registers,
    /// The instructions that depend on the parameters alone, and whether they must run again.
    fixed: Stretch,
    is_stale: bool,
    /// By order, the other instructions that it needs.
    stages: Vec<Stretch>,
    checks: Vec<(Slot, Order, Fault)>,
    /// By driver and order.
    inputs: Vec<[Slot; 3]>,
    /// The parameters, and then the mode.
    choices: Vec<Slot>,
    /// By load and component.
    loads: Vec<Vec<Slot>>,
    is_near: Slot,
    previous: Vec<Slot>,
}

impl Program {
    /// `stages` has, by order, what is computed besides `checks`.
    pub fn new<'m>(solution: &Solution<'m>, stages: &[Vec<ExprId>], checks: &[Check<'m>]) -> Self {
        let (model, graph, mut tape) = (solution.model, &solution.model.graph, Tape::default());
        let roots = |order: usize| {
            let own = checks.iter().filter(move |check| check.order as usize == order);
            stages[order].iter().copied().chain(own.map(|check| check.holds.id()))
        };
        graph.schedule((0..stages.len()).flat_map(roots), |id| {
            graph.needs(id).is_fixed().then(|| tape.add(graph, id)).is_some()
        });
        let fixed = 0..tape.end();
        let mut stage = |order| {
            roots(order).for_each(|root| _ = tape.add(graph, root));
            fixed.end..tape.end()
        };
        let stages = (0..stages.len()).map(&mut stage).collect();
        let mut slot = |value: Expr<'m>| tape.add(graph, value.id());
        let choices =
            model.params.iter().map(|param| graph.expr(param.value)).chain([graph.var(Var::Mode)]);
        Self {
            checks: checks
                .iter()
                .map(|it| (slot(graph.expr(it.holds.id())), it.order, it.fault.clone()))
                .collect(),
            inputs: (0..solution.drivers.len())
                .map(|at| Order::ALL.map(|order| slot(solution.input(order, at))))
                .collect(),
            choices: choices.map(&mut slot).collect(),
            loads: (0..model.loads.len())
                .map(|at| model.load_components(at).into_iter().map(&mut slot).collect())
                .collect(),
            is_near: slot(graph.var(Var::IsNear)),
            previous: (0..solution.near.remembered.len() as u32)
                .map(|at| slot(graph.var(Var::Previous(at))))
                .collect(),
            registers: tape.registers(),
            is_stale: true,
            tape,
            fixed,
            stages,
        }
    }

    /// The register of something that the stages compute.
    pub fn slot(&self, value: Expr<'_>) -> Slot {
        self.tape.slot(value.id())
    }

    pub fn slots(&self, values: &[Expr<'_>]) -> Vec<Slot> {
        values.iter().map(|&value| self.slot(value)).collect()
    }

    pub fn get(&self, slot: Slot) -> f64 {
        self.registers.get(slot)
    }

    pub fn values(&self, slots: &[Slot]) -> Vec<f64> {
        slots.iter().map(|&slot| self.get(slot)).collect()
    }

    pub fn param_count(&self) -> usize {
        self.choices.len() - 1
    }

    pub fn set_choice(&mut self, index: usize, value: f64) {
        self.is_stale |= self.get(self.choices[index]) != value;
        self.registers.set(self.choices[index], value);
    }

    pub fn set_load(&mut self, index: usize, components: &[f64]) {
        self.loads[index]
            .iter()
            .zip(components)
            .for_each(|(&slot, &value)| self.registers.set(slot, value));
    }

    /// Computes what depends on the parameters alone, if they have changed.
    pub fn refresh(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            self.tape.run_stretch(&self.fixed, &mut self.registers);
        }
    }

    /// Computes all up to `order`. A rate that is not among the `arguments` is zero.
    pub fn run(
        &mut self,
        order: Order,
        arguments: [&[f64]; 3],
        seed: Option<&[f64]>,
    ) -> Result<(), Fault> {
        self.refresh();
        for (at, slots) in self.inputs.iter().enumerate() {
            for (&slot, given) in slots.iter().zip(arguments) {
                self.registers.set(slot, given.get(at).copied().unwrap_or(0.0));
            }
        }
        self.registers.set(self.is_near, seed.is_some().into());
        self.previous
            .iter()
            .zip(seed.unwrap_or_default())
            .for_each(|(&slot, &value)| self.registers.set(slot, value));
        self.tape.run_stretch(&self.stages[order as usize], &mut self.registers);
        let failed =
            self.checks.iter().find(|check| check.1 <= order && !self.registers.holds(check.0));
        failed.map_or(Ok(()), |failed| Err(failed.2.clone()))
    }
}
