//! Forward dynamics, and its derivatives.
//!
//! The efforts that a motion needs are M q̈ + h, so given efforts cause q̈ = M⁻¹ (efforts − h).

use super::gauss::Factors;
use super::{Checked, ForceFormulas, Forces};
use crate::expr::{Expr, ExprId, Needs, Order, Rewriter, Var, ids};
use crate::kinematics::{Check, CheckOf, Fault, FaultKind};
use crate::model::Mass;
use crate::solution::Solution;

/// The linear model grows as the links times the square of the drivers. Beyond this there is none.
const LARGEST_MODEL: usize = 1000;
/// A driver moves no mass of its own if the earlier ones leave less than this part of its inertia.
const LEAST_SHARE: [f64; 2] = [1e-11, 1e-5];
/// And none at all if its inertia is below this part of what its masses would have on the longest link.
const LEAST_INERTIA: [f64; 2] = [1e-20, 1e-9];
/// Friction that holds a driver cancels its acceleration but for this part.
const HELD: [f64; 2] = [1e-9, 1e-4];

/// Shorter steps, in seconds, count as this long.
const SHORTEST_STEP: f64 = 1e-12;

/// How it is known which way each joint with friction slips.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slip {
    /// From its velocity.
    Present,
    /// From [`Var::Sense`].
    Given,
    /// From its velocity after [`Var::TimeStep`]. So friction brings it to rest, and never pushes it back.
    Coming,
}

/// The motion under the efforts [`Var::Effort`].
pub(crate) struct Dynamics<'s, 'm> {
    /// With the friction of that motion.
    pub forces: Forces<'s, 'm>,
    inertia: Factors<'m>,
    /// By driver, before rounding is taken off what friction holds.
    smooth: Vec<Expr<'m>>,
    /// By driver.
    pub accelerations: Checked<'m, Vec<Expr<'m>>>,
}

/// The nodes of forward dynamics, in a state of velocities.
#[derive(Clone, Debug)]
pub struct DynamicsFormulas {
    /// By driver.
    pub accelerations: Vec<ExprId>,
    /// What must hold for them beyond the state's own checks.
    pub checks: Vec<CheckOf<ExprId>>,
    /// The forces in the state that has them.
    pub forces: ForceFormulas,
    /// The entries of A and then of B, by columns. A simulation has none.
    pub linear_model: Vec<ExprId>,
    /// By joint that rubs, its velocity and acceleration.
    pub slips: Vec<[ExprId; 2]>,
}

/// The nodes of a pose at rest. Matrices are by columns.
#[derive(Clone, Debug)]
pub struct RestFormulas {
    /// By driver, the effort that holds it.
    pub efforts: Vec<ExprId>,
    /// Their derivatives by the drivers.
    pub stiffness: Vec<ExprId>,
    /// The mass matrix.
    pub inertia: Vec<ExprId>,
}

impl<'s, 'm> Dynamics<'s, 'm> {
    /// Those that generated code has: with a mass, for drivers that really drive, and up to a size.
    pub fn offered(solution: &'s Solution<'m>) -> Option<Self> {
        let (model, drivers) = (solution.model, &solution.drivers);
        let drives = *drivers == model.inputs()
            || model.inverses.iter().any(|it| it.as_drivers && it.drivers == *drivers);
        let is_small = (model.links.len() - 1) * drivers.len().pow(2) <= LARGEST_MODEL;
        (model.has_inertia() && drives && is_small).then(|| Self::new(solution, Slip::Present))
    }

    pub fn new(solution: &'s Solution<'m>, slip: Slip) -> Self {
        let (graph, count, order) =
            (&solution.model.graph, solution.drivers.len(), Order::Velocity);
        let open = Forces::with_open_friction(solution);
        let matrix = open.mass_matrix().value;
        let inertia = Factors::new(matrix.chunks(count).map(<[_]>::to_vec).collect());
        let bias = solution.steady().apply_each(&open.needed_efforts());
        let found =
            inertia.solve(efforts(solution).zip(bias).map(|(given, bias)| given - bias).collect());

        let sense = |(gauge, at)| match slip {
            Slip::Present => open.sense(gauge, order),
            Slip::Given => graph.var(Var::Sense(at)),
            Slip::Coming => graph.constant(0.0),
        };
        let braking = match slip {
            Slip::Coming => {
                graph.var(Var::TimeStep).abs().max(graph.constant(SHORTEST_STEP)).recip()
            }
            _ => graph.constant(0.0),
        };
        let senses = Vec::from_iter(open.slips().zip(0..).map(sense));
        let friction = open.solve_friction(&senses, Some((solution.accelerating(&found), braking)));
        let with = |values: &[Expr<'m>]| {
            let pairs = open.friction.value.iter().copied().zip(values.iter().copied());
            Rewriter::new(graph, pairs).apply_each(&found)
        };
        let (smooth, free) =
            (with(&friction.value), with(&vec![graph.constant(0.0); senses.len()]));
        let may_stick = graph.any(senses.iter().map(|sense| sense.abs().below(0.5)));
        let held = smooth.iter().zip(free).enumerate().map(|(at, (&it, free))| {
            let is_still = (graph.input(order, at) * braking).abs().at_most(0.0);
            let is_cancelled = it.abs().at_most(graph.tolerance(HELD) * free.abs());
            (may_stick & is_still & is_cancelled).select(0.0, it)
        });
        let value = Vec::from_iter(held);

        let names = || solution.drivers.iter().map(|&id| &solution.model.coordinates[id].name);
        let mut checks = open.load_checks(order);
        checks.extend(
            efforts(solution).zip(names()).map(|(it, name)| open.size_check(&[it], name, order)),
        );
        for (at, name) in names().enumerate() {
            let least = (matrix[at * count + at] * graph.tolerance(LEAST_SHARE))
                .max(open.usual_inertia(at) * graph.tolerance(LEAST_INERTIA));
            checks.push(Check::new(
                inertia.pivot(at).above(least),
                order,
                Fault::of(FaultKind::Massless, name),
            ));
        }
        checks.extend(friction.checks.iter().cloned());
        checks.extend(open.overflow_check(&value, order));
        checks.retain(|check| !check.holds.is_always());
        let forces = Forces { solution, friction };
        Self { forces, inertia, smooth, accelerations: Checked { value, checks } }
    }

    /// The entries of A and then of B, by columns, for d/dt (q, q̇) = A (q, q̇) + B efforts.
    pub fn linear_model(&self) -> Checked<'m, Vec<Expr<'m>>> {
        let (solution, graph) = (self.forces.solution, &self.forces.model.graph);
        let count = solution.drivers.len();
        let unit =
            |at| Vec::from_iter((0..count).map(|row| graph.constant(f64::from(Some(row) == at))));
        let by_state = |roots: &[Expr<'m>]| {
            let by_speed = |at| {
                graph.derivatives_along(
                    roots,
                    &[[graph.input(Order::Velocity, at), graph.constant(1.0)]],
                )
            };
            Vec::from_iter(
                (0..count)
                    .map(|at| solution.derivatives_by(at, roots))
                    .chain((0..count).map(by_speed)),
            )
        };
        let columns: Vec<_> = if solution.model.frictions.is_empty() {
            // Differentiating M q̈ + h at a fixed q̈ spares the derivative of M⁻¹.
            let mut driven = solution.accelerating(&self.smooth);
            let slopes = by_state(&self.forces.needed_efforts());
            let causes =
                slopes.iter().map(|it| it.iter().map(|&slope| -driven.apply(slope)).collect());
            causes
                .chain((0..count).map(|at| unit(Some(at))))
                .map(|it| self.inertia.solve(it))
                .collect()
        } else {
            let by_effort = efforts(solution).map(|it| graph.derivatives(&self.smooth, it));
            by_state(&self.smooth).into_iter().chain(by_effort).collect()
        };
        let mut checks = self.accelerations.checks.clone();
        checks.extend(self.forces.overflow_check(&columns.concat(), Order::Velocity));
        let whole = columns
            .into_iter()
            .enumerate()
            .flat_map(|(at, lower)| [unit(at.checked_sub(count)), lower]);
        Checked { value: whole.flatten().collect(), checks }
    }

    pub fn formulas(&self, has_linear_model: bool) -> DynamicsFormulas {
        let mut driven = self.forces.accelerating(&self.accelerations.value);
        let slips = self
            .forces
            .slips()
            .map(|it| [it.velocity, driven.apply(it.acceleration)].map(Expr::id));
        DynamicsFormulas {
            accelerations: ids(&self.accelerations.value),
            checks: Check::frozen(&self.accelerations.checks),
            slips: slips.collect(),
            forces: self.forces.formulas(),
            linear_model: if has_linear_model {
                ids(&self.linear_model().value)
            } else {
                Vec::new()
            },
        }
    }

    pub fn at_rest(&self) -> RestFormulas {
        let efforts = self.forces.static_efforts().value;
        let columns = (0..efforts.len()).flat_map(|at| self.forces.derivatives_by(at, &efforts));
        RestFormulas {
            stiffness: columns.map(Expr::id).collect(),
            efforts: ids(&efforts),
            inertia: ids(&self.forces.mass_matrix().value),
        }
    }
}

fn efforts<'m>(solution: &Solution<'m>) -> impl Iterator<Item = Expr<'m>> + use<'m> {
    let graph = &solution.model.graph;
    (0..solution.drivers.len() as u32).map(move |at| graph.var(Var::Effort(at)))
}

impl<'m> Forces<'_, 'm> {
    /// What a driver would feel if each mass whose lever on it varies had the longest link for that lever.
    fn usual_inertia(&self, driver: usize) -> Expr<'m> {
        let (graph, mut unit) = (&self.model.graph, self.at_unit_speed(driver));
        let mut varies = |rates: &[Expr<'m>]| {
            f64::from(unit.apply_each(rates).iter().any(|it| it.needs().any(Needs::POSITION)))
        };
        let share = |mass: &Mass| {
            graph.expr(mass.mass)
                * (self.size.powi(2) * varies(&self.motion.points[mass.centre][1]))
                + graph.expr(mass.inertia) * varies(&[self.motion.links[mass.link].omega])
        };
        self.sum(self.moving_masses().map(share)) / self.natural_step(driver).powi(2)
    }
}
