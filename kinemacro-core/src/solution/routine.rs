//! A tape that takes the arguments of a call and tests its checks, up to the order that is asked for.

use super::Instance;
use crate::expr::{ExprId, Order, Registers, Slot, Stretch, Tape, Var};
use crate::kinematics::{CheckOf, Fault};

/// Computes some nodes from the drivers, and from an earlier state if there is one.
#[derive(Clone, Debug)]
pub struct Routine {
    /// Its instructions.
    pub tape: Tape,
    /// By order, those that it needs.
    stages: Vec<Stretch>,
    checks: Vec<(Slot, Order, Fault)>,
}

impl Routine {
    /// `stages` has, by order, what is computed besides `checks`. One more variable may be `known`.
    pub fn new(
        instance: Instance<'_>,
        known: Option<(Var, f64)>,
        stages: &[Vec<ExprId>],
        checks: &[CheckOf<ExprId>],
    ) -> Self {
        let (mut tape, graph) = (instance.tape(known), instance.graph);
        let mut stage = |(order, roots): (usize, &Vec<ExprId>)| {
            let own = checks.iter().filter(|check| check.order as usize == order);
            let roots = roots.iter().copied().chain(own.map(|check| check.holds));
            roots.for_each(|root| _ = tape.add_frozen(graph, root));
            0..tape.end()
        };
        let stages: Vec<_> = stages.iter().enumerate().map(&mut stage).collect();
        let checks = checks.iter().filter(|check| (check.order as usize) < stages.len());
        let checks = checks.map(|it| (tape.slot(it.holds), it.order, it.fault.clone())).collect();
        Self { tape, stages, checks }
    }

    /// A routine of one stage and no checks, which computes only the registers that are `wanted`.
    pub fn only(&self, wanted: &[Slot]) -> Self {
        let mut only = Self { checks: Vec::new(), ..self.clone() };
        only.tape.prune(wanted);
        only.stages.fill(0..only.tape.end());
        only
    }

    /// Gives a value to a load, an effort or a sense, which is zero until then.
    pub fn set(&self, registers: &mut Registers, var: Var, value: f64) {
        let found = self.tape.variables.iter().find(|it| it.0 == var);
        found.inspect(|it| registers.set(it.1, value));
    }

    /// Computes all up to `order`. A rate that is not among the `arguments` is zero.
    pub fn run(
        &self,
        registers: &mut Registers,
        order: Order,
        arguments: [&[f64]; 3],
        seed: Option<&[f64]>,
    ) -> Result<(), &Fault> {
        for &(var, slot) in &self.tape.variables {
            let value = match var {
                Var::Input(order, at) => arguments[order as usize].get(at as usize),
                Var::Previous(at) => seed.and_then(|seed| seed.get(at as usize)),
                Var::IsNear => seed.and(Some(&1.0)),
                _ => continue,
            };
            registers.set(slot, value.copied().unwrap_or(0.0));
        }
        self.tape.run_stretch(&self.stages[order as usize], registers);
        let failed = self.checks.iter().find(|check| check.1 <= order && !registers.holds(check.0));
        failed.map_or(Ok(()), |failed| Err(&failed.2))
    }
}
