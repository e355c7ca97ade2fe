//! Evaluates a solution on floats, without generating code.

mod forces;
mod interval;
mod interval_form;
mod interval_tape;
mod program;
mod tape;

pub use forces::{ForceEvaluator, Forces};
pub(crate) use interval::Interval;
pub(crate) use interval_form::Basis;
pub(crate) use interval_tape::IntervalTape;
pub use tape::{Registers, Slot, Stretch, Tape};

use self::program::Program;
use crate::graph::{Expr, ExprId, Order};
use crate::kinematics::{Fault, Motion};
use crate::solution::Solution;

/// What a state passes on to the call that goes on from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Seed(Vec<f64>);

/// A solution ready to be evaluated in `f64`. It can be cloned and sent to other threads.
#[derive(Clone, Debug)]
pub struct Evaluator {
    /// A stage for each order.
    states: Program,
    motion: Motion<Slot>,
    extras: Vec<Slot>,
    link_angles: Vec<Slot>,
    remembered: Vec<Slot>,
    is_small_step: Slot,
    is_cut_off: Slot,
    /// The way from an earlier state, and its results.
    route: Program,
    arrival: Vec<Slot>,
    regular: Vec<Slot>,
    stop: Vec<Slot>,
    fraction: Slot,
    /// Where calls start, if they are not plain.
    start: Option<Seed>,
    /// Whether the last state was followed to.
    was_followed: bool,
}

impl Evaluator {
    /// An evaluator at the default parameters.
    pub fn new(solution: &Solution<'_>) -> Self {
        Self::with_extras(solution, &[])
    }

    /// An evaluator that also computes `extras` whenever it solves for accelerations.
    pub fn with_extras<'m>(solution: &Solution<'m>, extras: &[Expr<'m>]) -> Self {
        let (graph, near, route) = (&solution.model.graph, &solution.near, &solution.near.route);
        let ids =
            |values: &[Expr<'m>]| values.iter().map(|value| value.id()).collect::<Vec<ExprId>>();
        let mut stages = Order::ALL.map(|order| ids(&solution.motion.numbers(order)));
        stages[0].extend(
            ids(&near.remembered)
                .into_iter()
                .chain(ids(&solution.link_angles))
                .chain([near.is_small_step.id(), solution.is_cut_off.id()]),
        );
        stages[0].extend(
            solution
                .ends
                .iter()
                .flatten()
                .chain(&solution.home.0)
                .map(|it| it.id())
                .chain([solution.home.1.id()]),
        );
        stages[0].extend(solution.model.coordinates.iter().flat_map(|it| it.limit).flatten());
        stages[2].extend(ids(extras));
        let (states, way) = (
            Program::new(solution, &stages, &solution.checks),
            Program::new(solution, &[route.roots()], &route.checks),
        );
        Self {
            motion: solution.motion.map(|value, _| states.slot(value)),
            extras: states.slots(extras),
            link_angles: states.slots(&solution.link_angles),
            remembered: states.slots(&near.remembered),
            is_small_step: states.slot(graph.expr(near.is_small_step.id())),
            is_cut_off: states.slot(graph.expr(solution.is_cut_off.id())),
            arrival: way.slots(&route.arrival),
            regular: way.slots(&route.remembered),
            stop: way.slots(&route.stop),
            fraction: way.slot(route.fraction),
            states,
            route: way,
            start: None,
            was_followed: false,
        }
    }

    /// Replaces the parameter at `index` of the model's list. The model's rules are not checked.
    pub fn set_param(&mut self, index: usize, value: f64) {
        self.states.set_choice(index, value);
        self.route.set_choice(index, value);
    }

    /// Chooses an assembly, by its position among those that were compiled.
    pub fn set_mode(&mut self, mode: usize) {
        self.set_param(self.states.param_count(), mode as f64);
    }

    /// Replaces the load at `index` of the model's list: x and y of a force, or one torque.
    pub fn set_load(&mut self, index: usize, components: &[f64]) {
        self.states.set_load(index, components);
    }

    /// Makes calls go on from the state that had this [`Self::seed`], or with `None` plain again.
    pub fn start_from(&mut self, seed: Option<Seed>) {
        self.start = seed;
    }

    /// The state of `order`, whose higher orders are NaN. A rate that is not given is zero.
    pub fn solve(
        &mut self,
        order: Order,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Motion<f64>, Fault> {
        let (arguments, start) = ([q, qd, qdd], self.start.as_ref().map(|seed| &seed.0[..]));
        let mut outcome = self.states.run(order, arguments, start);
        self.was_followed =
            start.is_some() && (outcome.is_err() || self.states.get(self.is_small_step) == 0.0);
        if self.was_followed {
            self.route.run(Order::Position, arguments, start)?;
            outcome = self.states.run(order, arguments, Some(&self.route.values(&self.arrival)));
        }
        outcome.map(|()| {
            self.motion
                .map(|slot, lowest| if lowest <= order { self.states.get(slot) } else { f64::NAN })
        })
    }

    /// The pose at `q`, or the last before what blocks the way there; and the fraction of the way covered.
    pub fn toward(&mut self, q: &[f64]) -> Result<(Motion<f64>, f64), Fault> {
        match self.solve(Order::Position, q, &[], &[]) {
            Err(_) if self.was_followed => {
                let (stop, fraction) =
                    (self.route.values(&self.stop), self.route.get(self.fraction));
                Ok((self.solve(Order::Position, &stop, &[], &[])?, fraction))
            }
            outcome => outcome.map(|motion| (motion, 1.0)),
        }
    }

    /// What the last state passes on.
    pub fn seed(&self) -> Seed {
        Seed(if self.was_followed {
            self.route.values(&self.regular)
        } else {
            self.states.values(&self.remembered)
        })
    }

    /// Whether the last call was plain, and found the straight way from the assembled pose blocked.
    pub fn was_cut_off(&self) -> bool {
        self.states.get(self.is_cut_off) != 0.0
    }

    /// The values of [`Solution::link_angles`] in the last state.
    pub fn link_angles(&self) -> Vec<f64> {
        self.states.values(&self.link_angles)
    }

    /// The values of the extras in the last state of accelerations.
    pub fn extras(&self) -> Vec<f64> {
        self.states.values(&self.extras)
    }

    /// The value of one of the solution's ends, limits or assembled inputs, at the present parameters.
    pub(crate) fn fixed(&mut self, value: Expr<'_>) -> f64 {
        self.states.refresh();
        self.states.get(self.states.slot(value))
    }
}
