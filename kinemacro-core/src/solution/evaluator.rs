//! Solves one pose at a time in `f64`, as generated code would, without generating any.

use std::sync::Arc;

use super::{Instance, Routine};
use crate::branch::Near;
use crate::expr::{ExprId, Order, Registers, Slot, Var};
use crate::kinematics::{CheckOf, Fault, FaultKind, Motion};

/// What a state passes on to the call that goes on from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Seed(pub Vec<f64>);

/// A mechanism ready to be solved. Clones share their instructions.
#[derive(Clone, Debug)]
pub struct Evaluator {
    code: Arc<Code>,
    /// The registers of the two routines. The second are made when they are first needed.
    states: Registers,
    way: Option<Registers>,
    /// Where calls start, if they are not plain.
    start: Option<Seed>,
    /// Whether the last state was followed to.
    was_followed: bool,
    /// Whether a formula that has no value is NaN, and not an error.
    has_gaps: bool,
}

#[derive(Debug)]
struct Code {
    /// A stage for each order.
    states: Routine,
    /// The way from an earlier state.
    way: Routine,
    motion: Motion<Slot>,
    near: Near,
    /// The checks that formulas have values, each with the position of its coordinate.
    domains: Vec<(usize, CheckOf<ExprId>)>,
}

impl Evaluator {
    /// An evaluator that also computes `extras`: by order, nodes that [`Self::get`] can read.
    pub fn new(instance: Instance<'_>, extras: [&[ExprId]; 3]) -> Self {
        let (formulas, near) = (instance.formulas, instance.formulas.near.clone());
        let stage = |order| [&formulas.motion.numbers(order), extras[order as usize]].concat();
        let mut stages = Order::ALL.map(stage);
        stages[0].extend(near.remembered.iter().chain([&near.is_small_step]));
        let (domains, checks): (Vec<_>, Vec<_>) =
            formulas.checks.iter().cloned().partition(|it| it.fault.kind == FaultKind::NoValue);
        domains.iter().for_each(|check| stages[check.order as usize].push(check.holds));
        let with_position = |check: CheckOf<ExprId>| {
            let mut names = instance.definition.coordinates.iter().map(|it| &it.name.text);
            Some((names.position(|name| *name == check.fault.joint)?, check))
        };
        let domains = domains.into_iter().filter_map(with_position).collect();
        let states = Routine::new(instance, None, &stages, &checks);
        let way = Routine::new(instance, None, &[near.way.roots()], &near.way.checks);
        let motion = formulas.motion.map(|id, _| states.tape.slot(id));
        Self {
            states: states.tape.registers(),
            code: Arc::new(Code { states, way, motion, near, domains }),
            way: None,
            start: None,
            was_followed: false,
            has_gaps: false,
        }
    }

    /// The same, for which a formula that has no value is NaN, and the rest of the state stands.
    pub fn with_gaps(self) -> Self {
        Self { has_gaps: true, ..self }
    }

    /// Makes calls go on from the state that had this [`Self::seed`], or with `None` plain again.
    pub fn start_from(&mut self, seed: Option<Seed>) {
        self.start = seed;
    }

    /// See [`Routine::set`].
    pub fn set(&mut self, var: Var, value: f64) {
        self.code.states.set(&mut self.states, var, value);
    }

    /// The state of `order`, whose higher orders are NaN. A rate that is not given is zero.
    pub fn solve(
        &mut self,
        order: Order,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Motion<f64>, Fault> {
        self.run(order, [q, qd, qdd])?;
        let read = |slot, lowest| if lowest <= order { self.states.get(slot) } else { f64::NAN };
        let mut motion = self.code.motion.map(read);
        for (coordinate, check) in self.gaps(order) {
            motion.coordinates[*coordinate][check.order as usize..].fill(f64::NAN);
        }
        Ok(motion)
    }

    /// The same, which leaves the results in the registers.
    pub fn run(&mut self, order: Order, arguments: [&[f64]; 3]) -> Result<(), Fault> {
        let (code, start) = (&*self.code, self.start.as_ref().map(|seed| &seed.0[..]));
        let mut outcome = code.states.run(&mut self.states, order, arguments, start);
        let is_small_step = || self.states.holds(code.states.tape.slot(code.near.is_small_step));
        self.was_followed = start.is_some() && (outcome.is_err() || !is_small_step());
        if self.was_followed {
            let way = self.way.get_or_insert_with(|| code.way.tape.registers());
            code.way.run(way, Order::Position, arguments, start).map_err(Fault::clone)?;
            let arrival = self.on_the_way(&code.near.way.arrival);
            outcome = code.states.run(&mut self.states, order, arguments, Some(&arrival));
        }
        outcome.map_err(Fault::clone)?;
        self.gaps(order).find(|_| !self.has_gaps).map_or(Ok(()), |gap| Err(gap.1.fault.clone()))
    }

    /// The checks on formulas that the last state fails.
    fn gaps(&self, order: Order) -> impl Iterator<Item = &(usize, CheckOf<ExprId>)> {
        self.code
            .domains
            .iter()
            .filter(move |(_, check)| check.order <= order && self.get(check.holds) == 0.0)
    }

    /// The pose at `q`, or the last before what blocks the way there; and the fraction of the way covered.
    pub fn toward(&mut self, q: &[f64]) -> Result<(Motion<f64>, f64), Fault> {
        match self.solve(Order::Position, q, &[], &[]) {
            Err(_) if self.was_followed => {
                let way = &self.code.near.way;
                let (stop, fraction) =
                    (self.on_the_way(&way.stop), self.on_the_way(&[way.fraction])[0]);
                Ok((self.solve(Order::Position, &stop, &[], &[])?, fraction))
            }
            outcome => outcome.map(|motion| (motion, 1.0)),
        }
    }

    /// What the last state passes on.
    pub fn seed(&self) -> Seed {
        let Near { way, remembered, .. } = &self.code.near;
        Seed(match self.was_followed {
            true => self.on_the_way(&way.remembered),
            false => remembered.iter().map(|&id| self.get(id)).collect(),
        })
    }

    /// A seed from which the last state is a small step, unless its call was plain.
    pub fn arrival(&self) -> Option<Seed> {
        let followed =
            self.was_followed.then(|| Seed(self.on_the_way(&self.code.near.way.arrival)));
        followed.or_else(|| self.start.clone())
    }

    /// The value in the last state of a number of the motion, or of an extra.
    pub fn get(&self, id: ExprId) -> f64 {
        self.states.get(self.code.states.tape.slot(id))
    }

    fn on_the_way(&self, ids: &[ExprId]) -> Vec<f64> {
        let read =
            |&id| self.way.as_ref().map_or(f64::NAN, |it| it.get(self.code.way.tape.slot(id)));
        ids.iter().map(read).collect()
    }
}
