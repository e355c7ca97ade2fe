//! The whole motion of a mechanism for one choice of drivers: as expressions, and as numbers.

mod evaluator;
mod formulas;
mod instance;
mod inverse;
mod order;
mod range;
mod routine;

pub use evaluator::{Evaluator, Seed};
pub use formulas::Formulas;
pub use instance::Instance;
pub(crate) use inverse::{in_mode, solve_inverse};
pub use range::DriverRange;
pub use routine::Routine;

use crate::branch::assembly::describe_folds;
use crate::branch::{Branch, Drive, Forward};
use crate::expr::{Expr, Names, Needs, Order, Rewriter, Var, ids};
use crate::kinematics::{Check, Crossing, FaultKind, Motion, Pose, Rates, argument_checks};
use crate::model::{CoordinateId, Model, Operand};
use crate::plan::{DyadKind, Parallelogram, Step, StepId, dyad_pins};

/// The motion of a mechanism as expressions in [`Var::Input`], which later stages build on.
#[derive(Debug)]
pub struct Solution<'m> {
    /// The mechanism.
    pub model: &'m Model,
    /// The results.
    pub motion: Motion<Expr<'m>>,
    /// By coordinate, its value and rates. The hidden ones are included if there are forces.
    pub(crate) measured: Vec<[Expr<'m>; 3]>,
    /// See [`Rates::tangents`]. There are none without forces.
    tangents: Vec<[Expr<'m>; 2]>,
    /// What must hold for them to be right, in the order in which failures are reported.
    pub(crate) checks: Vec<Check<'m>>,
    /// Names for the variables of generated code.
    pub(crate) names: Names,
    /// A term that is 0 where a plain call has no more to do than at the default parameters.
    pub(crate) needs_guard: Option<Expr<'m>>,
    /// The same without handles on the graph, and the facts that were found on the way.
    pub(crate) formulas: Formulas,
}

impl std::ops::Deref for Solution<'_> {
    type Target = Formulas;

    fn deref(&self) -> &Formulas {
        &self.formulas
    }
}

impl<'m> Solution<'m> {
    /// Solves `drive`. `then` is handed the solution with what lies behind it, for claims and inverses.
    pub(crate) fn new<R>(
        drive: &Drive<'_, 'm>,
        parallelograms: &[Parallelogram],
        rows: Vec<CoordinateId>,
        then: impl FnOnce(&Forward<'_, 'm>, &Self) -> R,
    ) -> (Self, R) {
        let (skeleton, plan) = (drive.skeleton, drive.plan);
        let (model, graph) = (skeleton.model, &skeleton.model.graph);
        graph.take_names();
        let mut branch = Branch::new(drive);
        let choice = branch.choice.clone();
        let pose = Pose::new(skeleton, plan, &choice);
        let given = |at: usize| Order::ALL.map(|order| graph.input(order, at));
        let driver_rates = (0..skeleton.drivers.len()).map(|at| [given(at)[1], given(at)[2]]);
        let rates = Rates::new(&pose, driver_rates.collect());
        let mut motion = rates.motion();

        let [mut checks, bounds] = argument_checks(skeleton, plan);
        let (results, near) = branch.read(drive, &pose, [&checks[..], &bounds].concat());
        let mut geometric = [&results.driver_checks[..], &pose.premises].concat();
        // An iteration has nothing to say about an input out of range, so the way is checked before it.
        let mut approach = Some(branch.checks.clone());
        for (step, outcome) in plan.steps.iter().zip(&pose.outcomes) {
            geometric.extend(approach.take_if(|_| step.is_group()).into_iter().flatten());
            geometric.extend(outcome.checks.iter().cloned());
        }
        geometric.extend(approach.into_iter().flatten().chain(bounds).chain(results.result_checks));
        geometric.sort_by_key(|check| check.order);
        checks.extend(geometric);
        checks.retain(|check| check.holds != graph.truth(true));
        let hidden = if model.has_forces() { model.hidden.len() } else { 0 };
        for (id, &value) in CoordinateId::all(model.coordinates.len() + hidden).zip(&results.values)
        {
            let (name, reading) = (&model.coordinate(id).name, model.coordinate(id).reading);
            let result = || {
                let counted = |operand: &Operand| Some(results.values[operand.coordinate?]);
                let [velocity, acceleration] = match model.formula(reading.measure) {
                    Some(formula) => rates.of_formula(formula, &counted),
                    None => rates
                        .of_measure(reading.measure)
                        .map(|rate| rate * graph.expr(reading.scale)),
                };
                [(value, "value"), (velocity, "velocity"), (acceleration, "acceleration")]
                    .map(|(it, part)| it.named(|| format!("{name}_{part}")))
            };
            motion.coordinates.push(
                skeleton.drivers.iter().position(|&driver| driver == id).map_or_else(result, given),
            );
        }
        let measured = motion.coordinates.clone();
        motion.coordinates.truncate(model.coordinates.len());
        let tangents = if model.has_forces() { rates.tangents() } else { Vec::new() };
        let is_passed = |step: StepId| {
            skeleton.drivers.len() == 1 && !matches!(choice.crossings[step], Crossing::None)
        };
        let unit = |id: CoordinateId| model.coordinates[id].reading.unit(graph, skeleton.size);
        let formulas = Formulas {
            drivers: skeleton.drivers.clone(),
            rows,
            motion: motion.map(|value, _| value.id()),
            checks: Check::frozen(&checks),
            near,
            values: ids(&results.values),
            link_angles: ids(&results.link_angles),
            assembled: drive.modes[0].pose.clone(),
            folds: drive.modes.iter().map(|it| describe_folds(skeleton, plan, &it.pose)).collect(),
            order: Vec::new(),
            dyad_pins: dyad_pins(skeleton, plan),
            clearances: ids(&clearances(&plan.steps, &pose, is_passed)),
            groups: (plan.steps.iter().filter(|step| step.is_group()).filter_map(Step::label))
                .map(|label| (label.joint.text.clone(), label.members.clone()))
                .collect(),
            is_changed: branch.is_changed.id(),
            is_followed: false,
            size: skeleton.size,
            units: CoordinateId::all(model.coordinates.len()).map(unit).collect(),
            range: branch.input_range.clone(),
            ends: branch.ends().map(|ends| ends.map(Expr::id)),
            assembled_input: (branch.assembled_inputs[0].id(), branch.is_assembled.id()),
            is_cut_off: branch.is_cut_off.id(),
        };
        let (names, needs_guard) = (graph.take_names(), branch.needs_guard);
        let mut solution =
            Self { model, motion, measured, tangents, checks, names, needs_guard, formulas };
        let mut usual = solution.at_defaults();
        let starts =
            graph.schedule(choice.starts.iter().map(|start| usual.rewrite(start.id())), |_| false);
        solution.formulas.is_followed = !graph.loops_among(&starts).is_empty();
        solution.formulas.order =
            order::describe(drive, parallelograms, &branch, solution.is_followed);
        let forward =
            Forward { drive: *drive, branch: &branch, pose: &pose, values: &results.values };
        let result = then(&forward, &solution);
        (solution, result)
    }

    /// Takes its expressions to those of a plain call, in the default mode and with the default parameters.
    pub(crate) fn at_defaults(&self) -> Rewriter<'m> {
        let graph = &self.model.graph;
        let mode =
            (!self.model.modes.is_empty()).then(|| (graph.var(Var::Mode), graph.constant(0.0)));
        let plain = Rewriter::new(graph, mode).assuming(graph.is_near(), false);
        plain.assuming(graph.cond(self.is_changed), false)
    }

    /// Lends it for evaluation at the default parameters, in the mode of this number.
    pub fn with_instance<R>(&self, mode: usize, work: impl FnOnce(Instance<'_>) -> R) -> R {
        let (graph, definition) = (&*self.model.graph.frozen(), &self.model.definition);
        work(Instance {
            graph,
            definition,
            formulas: &self.formulas,
            params: &[],
            loads: &[],
            mode,
        })
    }

    /// Turns a velocity into its derivative by one driver, and an acceleration into its second.
    pub(crate) fn at_unit_speed(&self, driver: usize) -> Rewriter<'m> {
        Rewriter::at_unit_speed(&self.model.graph, driver, self.drivers.len())
    }

    /// The derivatives of `roots` by the value of one driver.
    pub(crate) fn derivatives_by(&self, driver: usize, roots: &[Expr<'m>]) -> Vec<Expr<'m>> {
        let (mut unit, coordinates) = (self.at_unit_speed(driver), self.measured.iter());
        let plain = coordinates.zip(self.model.all_coordinates());
        let plain = plain
            .filter(|it| self.model.formula(self.model.coordinate(it.1).reading.measure).is_none());
        let known = self.tangents.iter().copied().chain(plain.map(|(it, _)| [it[0], it[1]]));
        let tangents =
            known.filter(|it| !it[0].is_fixed()).map(|[value, rate]| [value, unit.apply(rate)]);
        self.model.graph.derivatives_along(roots, &Vec::from_iter(tangents))
    }

    /// Gives the drivers these `accelerations`.
    pub(crate) fn accelerating(&self, accelerations: &[Expr<'m>]) -> Rewriter<'m> {
        let graph = &self.model.graph;
        let variables = (0..).map(|at| graph.input(Order::Acceleration, at));
        Rewriter::new(graph, variables.take(self.drivers.len()).zip(accelerations.iter().copied()))
    }

    /// Lets the drivers keep their speeds.
    pub(crate) fn steady(&self) -> Rewriter<'m> {
        self.accelerating(&vec![self.model.graph.constant(0.0); self.drivers.len()])
    }

    /// By driver, the derivatives of the rows by it.
    pub(crate) fn jacobian_columns(&self) -> Vec<Vec<Expr<'m>>> {
        let column = |driver| self.rewritten_rows(Order::Velocity, self.at_unit_speed(driver));
        (0..self.drivers.len()).map(column).collect()
    }

    /// The acceleration of the rows while the drivers keep their speeds: J̇·q̇.
    pub(crate) fn bias(&self) -> Vec<Expr<'m>> {
        self.rewritten_rows(Order::Acceleration, self.steady())
    }

    fn rewritten_rows(&self, order: Order, mut rewriter: Rewriter<'m>) -> Vec<Expr<'m>> {
        let rates = self.rows.iter().map(|&row| self.motion.coordinates[row][order as usize]);
        rates.map(|rate| rewriter.apply(rate)).collect()
    }

    /// The checks by which a pose that exists has rates, whatever the speeds are.
    pub(crate) fn regularity(&self) -> Vec<Check<'m>> {
        let is_geometric =
            |check: &&Check<'m>| !self.model.graph.needs(check.holds.id()).any(Needs::VELOCITY);
        let checks = self.checks.iter().filter(|check| {
            check.order == Order::Velocity && check.fault.kind == FaultKind::Singular
        });
        checks
            .filter(is_geometric)
            .map(|check| Check { order: Order::Position, ..check.clone() })
            .collect()
    }
}

/// A step that a plain call takes through its change points has none, and neither has a redundant one.
fn clearances<'m>(
    steps: &[Step<'m>],
    pose: &Pose<'_, 'm>,
    is_passed: impl Fn(StepId) -> bool,
) -> Vec<Expr<'m>> {
    let clearance = |step: StepId| match &steps[step.index()] {
        Step::Dyad(dyad) if !matches!(dyad.kind, DyadKind::Single(_)) => {
            Some(pose.outcomes[step].conditioning?.slack)
        }
        Step::Group(_) => Some(pose.outcomes[step].conditioning?.margin),
        _ => None,
    };
    StepId::all(steps.len()).filter(|&step| !is_passed(step)).filter_map(clearance).collect()
}
