//! The part of a solution that a fit reads, with its exact derivatives, on one tape.

use kinemacro_core::eval::{Registers, Slot, Stretch, Tape};
use kinemacro_core::graph::{Expr, Order};
use kinemacro_core::model::Subject;
use kinemacro_core::{Check, Solution};

use super::target::{Channel, Quantity};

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

/// Can be cloned for each thread.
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
    points: Vec<[Slot; 2]>,
    directions: Vec<[Slot; 2]>,
    /// The parameters that vary, by their index in the model: those offered that have any effect.
    pub varied: Vec<usize>,
    /// In their own units.
    pub channels: Vec<Sloped>,
    /// By channel, its derivative by the first input.
    pub tangents: Vec<Slot>,
    pub limits: Vec<Limit>,
}

impl Formulas {
    pub fn new(solution: &Solution<'_>, channels: &[Channel], offered: &[usize]) -> Self {
        let (model, graph, motion) = (solution.model, &solution.model.graph, &solution.motion);
        let of_order = |order: usize| {
            channels.iter().map(move |channel| match channel.quantity {
                Quantity::Coordinate(id) => motion.coordinates[id][order] / channel.unit,
                Quantity::Axis(point, axis) => motion.points[point][order][axis] / channel.unit,
            })
        };
        let mut unit_speed = solution.at_unit_speed(0);
        let tangents: Vec<_> = of_order(1).map(|rate| unit_speed.apply(rate)).collect();
        let limits = limits(solution);
        let values: Vec<_> = of_order(0).chain(limits.iter().map(|it| it.0)).collect();
        let slopes =
            |&at: &usize| (at, graph.derivatives(&values, graph.expr(model.params[at].value)));
        let slopes =
            offered.iter().map(slopes).filter(|it| !it.1.iter().all(|slope| slope.is_zero()));
        let (varied, slopes): (Vec<usize>, Vec<Vec<Expr<'_>>>) = slopes.unzip();

        let rules = model.param_rules.iter().map(|rule| graph.cond(rule.holds));
        let is_buildable = rules.fold(graph.truth(true), |all, rule| all & rule).id();
        let exists = Check::all(graph, &solution.checks, Order::Position).id();
        let ids = |values: &[Expr<'_>]| values.iter().map(|value| value.id()).collect::<Vec<_>>();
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

        let [is_buildable, exists] = [is_buildable, exists].map(|id| tape.add(graph, id));
        let mut slot = |value: Expr<'_>| tape.add(graph, value.id());
        let mut sloped = |at: usize| Sloped {
            slot: slot(values[at]),
            slopes: slopes.iter().map(|column| slot(column[at])).collect(),
        };
        let followed = (0..channels.len()).map(&mut sloped).collect();
        // Nothing can be done about a limit that no parameter moves.
        let limits = (channels.len()..)
            .zip(&limits)
            .filter(|&(at, _)| slopes.iter().any(|column| !column[at].is_zero()));
        let limits = limits
            .map(|(at, limit)| Limit { value: sloped(at), is_requirement: limit.1 })
            .collect();
        Self {
            inputs: (0..solution.drivers.len())
                .map(|at| slot(solution.input(Order::Position, at)))
                .collect(),
            params: varied.iter().map(|&at| slot(graph.expr(model.params[at].value))).collect(),
            points: motion.points.iter().map(|point| point[0].map(&mut slot)).collect(),
            directions: motion.links.iter().map(|link| link.direction.map(&mut slot)).collect(),
            tangents: tangents.into_iter().map(&mut slot).collect(),
            registers: tape.registers(),
            channels: followed,
            tape,
            stretches,
            is_buildable,
            exists,
            varied,
            limits,
        }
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

    /// The position of each point and the angle of each link.
    pub fn whole_pose(&mut self, inputs: &[f64]) -> Option<(Vec<[f64; 2]>, Vec<f64>)> {
        let exists = self.pose(inputs);
        self.tape.run(&mut self.registers);
        let points = self.points.iter().map(|point| point.map(|slot| self.get(slot)));
        let angles = self.directions.iter().map(|&[cos, sin]| self.get(sin).atan2(self.get(cos)));
        exists.then(|| (points.collect(), angles.collect()))
    }

    pub fn get(&self, slot: Slot) -> f64 {
        self.registers.get(slot)
    }

    fn run(&mut self, stage: usize) {
        self.tape.run_stretch(&self.stretches[stage], &mut self.registers);
    }
}

/// Each with whether it is a requirement.
fn limits<'m>(solution: &Solution<'m>) -> Vec<(Expr<'m>, bool)> {
    let model = solution.model;
    let mut limits: Vec<_> =
        solution.clearances.iter().map(|&room| (room - CLEARANCE, false)).collect();
    for (requirement, value) in model.requirements.iter().zip(solution.subjects()) {
        let reading = match requirement.subject {
            Subject::Coordinate(id) => Some(model.coordinates[id].reading),
            Subject::Reading(reading) => Some(reading),
            Subject::Transmission { .. } => None,
        };
        let unit = reading.map_or(1.0, |reading| solution.natural_unit(reading));
        let rooms = [value - requirement.within.low, requirement.within.high - value];
        limits.extend(rooms.map(|room| (room / unit - MARGIN, true)));
    }
    limits
}
