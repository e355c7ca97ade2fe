//! The formulas of a mechanism that a fit reads, with their exact derivatives by the parameters.

use kinemacro_core::expr::{
    Expr, ExprId, Graph, Order, Registers, Rewriter, Slot, Stretch, Tape, ids,
};

use super::target::{Channel, Quantity};
use super::unknowns::Unknown;
use crate::Mechanism;

/// The clearance that is kept from a lock: a transmission angle of about half a degree.
const CLEARANCE: f64 = 1e-5;
/// In radians or sizes of the mechanism, how far inside its bounds a requirement is kept.
pub const MARGIN: f64 = 1e-6;

/// A number that must not be negative.
#[derive(Clone, Debug)]
pub struct Limit {
    pub value: Sloped,
    /// Whether it comes from `require`, and so applies only within `over`.
    pub is_requirement: bool,
}

/// A value, with its derivative by each of the parameters that vary.
#[derive(Clone, Debug)]
pub struct Sloped {
    pub slot: Slot,
    pub slopes: Vec<Slot>,
}

/// One tape, with the values of its last run.
#[derive(Clone, Debug)]
pub struct Formulas {
    tape: Tape,
    registers: Registers,
    /// What depends on the parameters alone; the pose; its tangents; its slopes.
    stretches: [Stretch; 4],
    inputs: Vec<Slot>,
    params: Vec<Slot>,
    is_buildable: Slot,
    exists: Slot,
    /// In their own units.
    pub channels: Vec<Sloped>,
    /// By channel, its derivative by the first input.
    pub tangents: Vec<Slot>,
    pub limits: Vec<Limit>,
}

impl Formulas {
    /// With them, those of the `offered` parameters that have any effect, which are the ones that vary.
    pub fn new(
        mechanism: &Mechanism,
        channels: &[Channel],
        offered: Vec<Unknown>,
    ) -> (Self, Vec<Unknown>) {
        let (graph, model) = (&mechanism.program().graph.thaw(), mechanism.definition());
        let (motion, inputs) = (&mechanism.formulas().motion, mechanism.drivers().len());
        let of_order = |order: usize| {
            let node = move |quantity| match quantity {
                Quantity::Coordinate(id) => motion.coordinates[id][order],
                Quantity::Axis(id, axis) => motion.points[id][order][axis],
            };
            channels.iter().map(move |it| graph.expr(node(it.quantity)) / it.unit)
        };
        let mut unit_speed = Rewriter::at_unit_speed(graph, 0, inputs);
        let tangents: Vec<_> = of_order(1).map(|rate| unit_speed.apply(rate)).collect();
        let limits = limits(mechanism, graph);
        let values: Vec<_> = of_order(0).chain(limits.iter().map(|it| it.0)).collect();
        let param = |unknown: &Unknown| model.params[unknown.param].value;
        let slopes =
            offered.into_iter().map(|it| (graph.derivatives(&values, graph.expr(param(&it))), it));
        let (slopes, varied): (Vec<_>, Vec<_>) =
            slopes.filter(|it| !it.0.iter().all(|slope| slope.is_zero())).unzip();

        let is_buildable = graph.all(model.param_rules.iter().map(|it| graph.cond(it.holds))).id();
        let checks =
            mechanism.formulas().checks.iter().filter(|it| it.is_decisive(Order::Position));
        let exists = graph.all(checks.map(|it| graph.cond(it.holds))).id();
        let mut stages =
            [vec![], [ids(&values), vec![exists]].concat(), ids(&tangents), ids(&slopes.concat())];
        stages[0] = graph.schedule(stages.concat(), |_| false);
        stages[0].retain(|&id| graph.expr(id).is_fixed());
        stages[0].push(is_buildable);
        let mut tape = Tape::default();
        let stretches = stages.map(|roots| {
            let start = tape.end();
            for root in roots {
                tape.add(graph, root);
            }
            start..tape.end()
        });

        let mut slot = |id: ExprId| tape.add(graph, id);
        let mut sloped = |at: usize| Sloped {
            slot: slot(values[at].id()),
            slopes: slopes.iter().map(|column| slot(column[at].id())).collect(),
        };
        let followed = (0..channels.len()).map(&mut sloped).collect();
        // Nothing can be done about a limit that no parameter moves.
        let is_moved = |at: usize| slopes.iter().any(|column| !column[at].is_zero());
        let limits = (channels.len()..).zip(&limits).filter(|it| is_moved(it.0));
        let input = |at| graph.input(Order::Position, at).id();
        let limits = limits.map(|(at, it)| Limit { value: sloped(at), is_requirement: it.1 });
        let formulas = Self {
            limits: limits.collect(),
            is_buildable: slot(is_buildable),
            exists: slot(exists),
            inputs: (0..inputs).map(input).map(&mut slot).collect(),
            params: varied.iter().map(param).map(&mut slot).collect(),
            tangents: ids(&tangents).into_iter().map(&mut slot).collect(),
            registers: tape.registers(),
            channels: followed,
            tape,
            stretches,
        };
        (formulas, varied)
    }

    /// Sets the parameters that vary, and tells whether the links can be made so.
    pub fn build(&mut self, values: &[f64]) -> bool {
        for (&slot, &value) in self.params.iter().zip(values) {
            self.registers.set(slot, value);
        }
        self.run(0);
        self.registers.holds(self.is_buildable)
    }

    /// Finds the channels and the limits at `inputs`, and tells whether the pose exists.
    pub fn pose(&mut self, inputs: &[f64]) -> bool {
        for (&slot, &value) in self.inputs.iter().zip(inputs) {
            self.registers.set(slot, value);
        }
        self.run(1);
        self.registers.holds(self.exists)
    }

    /// The same with the tangents.
    pub fn moving_pose(&mut self, inputs: &[f64]) -> bool {
        let exists = self.pose(inputs);
        self.run(2);
        exists
    }

    /// The same with the slopes too.
    pub fn sloped_pose(&mut self, inputs: &[f64]) {
        self.moving_pose(inputs);
        self.run(3);
    }

    pub fn get(&self, slot: Slot) -> f64 {
        self.registers.get(slot)
    }

    /// The value of a channel in the last pose.
    pub fn channel(&self, at: usize) -> f64 {
        self.get(self.channels[at].slot)
    }

    fn run(&mut self, stage: usize) {
        self.tape.run_stretch(&self.stretches[stage], &mut self.registers);
    }
}

/// The numbers that must not be negative, each with whether it is a requirement.
fn limits<'g>(mechanism: &Mechanism, graph: &'g Graph) -> Vec<(Expr<'g>, bool)> {
    let clearances = mechanism.formulas().clearances.iter();
    let mut limits: Vec<_> = clearances.map(|&it| (graph.expr(it) - CLEARANCE, false)).collect();
    let requirements = mechanism.definition().requirements.iter();
    for (requirement, &(subject, unit)) in requirements.zip(&mechanism.program().subjects) {
        let (value, within) = (graph.expr(subject), &requirement.within);
        let rooms = [value - within.low, within.high - value];
        limits.extend(rooms.map(|room| (room / unit - MARGIN, true)));
    }
    limits
}
