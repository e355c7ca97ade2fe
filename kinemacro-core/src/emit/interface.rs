//! Which numbers pass between generated functions: from the parameters to a model's terms, from
//! those to a state, and from what a state keeps to its methods.

use super::counts::Counts;
use super::listing::Given;
use crate::expr::{
    Cond, Expr, ExprId, FastMap, Graph, Names, Needs, Node, Order, Rewriter, Settled, Var,
};
use crate::forces::Slip;
use crate::forces::{Checked, Dynamics, Forces};
use crate::kinematics::{Check, Motion};
use crate::model::{Model, Name};
use crate::program::Compiled;
use crate::solution::Solution;

/// What can be asked of a state without solving again. Unless it is said otherwise, the results are
/// those of the [`Solution`] or [`Forces`] method of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Query {
    /// The results are its columns, one after another.
    Jacobian,
    Bias,
    Efforts,
    StaticEfforts,
    MassMatrix,
    /// In the order of [`Reactions::numbers`](crate::forces::Reactions::numbers).
    Reactions,
    ShakingForce,
    ShakingMoment,
    KineticEnergy,
    PotentialEnergy,
    /// See [`Dynamics::accelerations`].
    InputAccelerations,
    /// The same for a step in time, if there is friction. See [`Slip::Coming`].
    StepAccelerations,
    /// See [`Dynamics::linear_model`].
    LinearModel,
}

impl Query {
    /// The name of its function, in every language.
    pub fn name(self) -> &'static str {
        match self {
            Self::Jacobian => "jacobian",
            Self::Bias => "bias",
            Self::Efforts => "efforts",
            Self::StaticEfforts => "static_efforts",
            Self::MassMatrix => "mass_matrix",
            Self::Reactions => "reactions",
            Self::ShakingForce => "shaking_force",
            Self::ShakingMoment => "shaking_moment",
            Self::KineticEnergy => "kinetic_energy",
            Self::PotentialEnergy => "potential_energy",
            Self::InputAccelerations => "input_accelerations",
            Self::StepAccelerations => "step_accelerations",
            Self::LinearModel => "linear_model",
        }
    }

    /// Whether it reads [`Var::Load`], if the mechanism has any.
    pub fn takes_loads(self) -> bool {
        self.takes_efforts()
            || matches!(self, Self::Efforts | Self::StaticEfforts | Self::Reactions)
    }

    /// Whether it reads [`Var::Effort`].
    pub fn takes_efforts(self) -> bool {
        matches!(self, Self::InputAccelerations | Self::StepAccelerations | Self::LinearModel)
    }

    /// Whether it reads [`Var::TimeStep`].
    pub fn takes_step(self) -> bool {
        self == Self::StepAccelerations
    }

    /// The one that gives the accelerations in each stage of a step.
    pub fn of_step(model: &crate::model::Definition) -> Self {
        if model.frictions.is_empty() { Self::InputAccelerations } else { Self::StepAccelerations }
    }

    /// Whether it has checks in some mechanism.
    pub fn can_fail(self) -> bool {
        self.takes_loads() || matches!(self, Self::Jacobian | Self::MassMatrix)
    }
}

#[derive(Debug)]
pub(super) struct Method<'m> {
    pub query: Query,
    /// The lowest order of state that has it.
    pub order: Order,
    pub results: Vec<Expr<'m>>,
    /// What must hold beyond the state's own checks.
    pub checks: Vec<Check<'m>>,
}

impl Method<'_> {
    pub fn roots(&self) -> Vec<ExprId> {
        Check::roots(&self.results, &self.checks)
    }
}

/// Numbers that are stored in an array.
#[derive(Debug, Default)]
pub(super) struct Store {
    pub nodes: Vec<ExprId>,
    pub positions: FastMap<ExprId, usize>,
}

impl Store {
    /// The nodes at which the search from `roots` first meets a number that `is_stored`.
    pub fn frontier(graph: &Graph, roots: Vec<ExprId>, is_stored: impl Fn(ExprId) -> bool) -> Self {
        let mut nodes = Vec::new();
        graph.schedule(roots, |id| {
            let stops = graph.needs(id) != Needs::NOTHING
                && !graph.node(id).is_condition()
                && is_stored(id);
            nodes.extend(stops.then_some(id));
            stops
        });
        nodes.sort_unstable();
        Self { positions: nodes.iter().copied().zip(0..).collect(), nodes }
    }

    pub fn holds(&self, id: ExprId) -> bool {
        self.positions.contains_key(&id)
    }

    /// How to read `id`, if the store holds it, from the array called `array`.
    pub fn read(&self, array: &str, id: ExprId) -> Option<Given> {
        self.positions.get(&id).map(|at| Given::code(format!("{array}[{at}]")))
    }
}

/// All that a function for states computes.
#[derive(Debug)]
pub(super) struct Kernel<'m> {
    pub motion: Motion<Expr<'m>>,
    checks: Vec<Check<'m>>,
    /// By order, the values of [`Interface::kept`].
    pub kept: [Vec<Expr<'m>>; 3],
    pub remembered: Vec<Expr<'m>>,
    pub is_small_step: Cond<'m>,
    pub names: Names,
}

impl<'m> Kernel<'m> {
    /// The checks of a state of `order`.
    pub fn checks(&self, order: Order) -> Vec<Check<'m>> {
        self.checks.iter().filter(|check| check.order <= order).cloned().collect()
    }

    pub fn roots(&self, order: Order) -> Vec<ExprId> {
        let kept = self.kept[..=order as usize].concat();
        let numbers = [self.motion.numbers(order), kept, self.remembered.clone()].concat();
        [Check::roots(&numbers, &self.checks(order)), vec![self.is_small_step.id()]].concat()
    }

    /// The kernel of plain calls alone, or of those that go on from an earlier state.
    fn only(&self, graph: &'m Graph, is_near: bool, settled: Option<Settled>) -> Self {
        let known = Rewriter::new(graph, []).assuming(graph.is_near(), is_near);
        let mut kernel = self.rewritten(&mut known.settling(settled));
        kernel.is_small_step = graph.truth(!is_near) | kernel.is_small_step;
        kernel
    }

    fn rewritten(&self, known: &mut Rewriter<'m>) -> Self {
        let mut checks = self.checks.clone();
        Check::rewrite_all(&mut checks, known);
        let kept = self.kept.each_ref().map(|values| known.apply_each(values));
        let remembered = known.apply_each(&self.remembered);
        Self {
            motion: self.motion.map(|value, _| known.apply(value)),
            is_small_step: known.apply_to(self.is_small_step),
            names: known.rename(&self.names),
            checks,
            kept,
            remembered,
        }
    }
}

/// The functions of one solution.
#[derive(Debug)]
pub(super) struct Interface<'a, 'm> {
    pub solution: &'a Solution<'m>,
    pub methods: Vec<Method<'m>>,
    /// By order, what the methods of that order read from a state.
    pub kept: [Store; 3],
    /// One kernel for both kinds of call; or one for plain calls, and one for the others.
    pub kernels: Vec<Kernel<'m>>,
}

impl<'a, 'm> Interface<'a, 'm> {
    /// A state keeps only what these `methods` read, and nothing that is `settled`.
    pub fn new(
        solution: &'a Solution<'m>,
        mut methods: Vec<Method<'m>>,
        settled: Option<Settled>,
        splits_kernels: bool,
    ) -> Self {
        let graph = &solution.model.graph;
        let mut kernel = Kernel {
            motion: solution.motion.clone(),
            checks: solution.checks.clone(),
            kept: Default::default(),
            remembered: solution.near.remembered.iter().map(|&id| graph.expr(id)).collect(),
            is_small_step: graph.cond(solution.near.is_small_step),
            names: solution.names.clone(),
        };
        let mut gauges = solution.measured[solution.motion.coordinates.len()..].to_vec();
        if settled.is_some() {
            let mut known = Rewriter::new(graph, []).settling(settled);
            gauges.iter_mut().flatten().for_each(|it| *it = known.apply(*it));
            for method in &mut methods {
                method.results = known.apply_each(&method.results);
                Check::rewrite_all(&mut method.checks, &mut known);
            }
            kernel = kernel.rewritten(&mut known);
        }
        let keeps_terms = settled.is_none_or(|settled| !settled.has_defaults);
        let kept = Order::ALL.map(|order| {
            let own = methods.iter().filter(|method| method.order == order);
            let roots: Vec<ExprId> = own.flat_map(Method::roots).collect();
            let computed = if roots.is_empty() {
                Vec::new()
            } else {
                let mut numbers = kernel.motion.numbers(order);
                numbers.extend(gauges.iter().flat_map(|it| &it[..=order as usize]));
                let state = Check::roots(&numbers, &kernel.checks(order));
                graph.schedule(state, |_| false)
            };
            let is_argument = |id| matches!(graph.node(id), Node::Var(Var::Input(..)));
            let is_computed = |id| computed.binary_search(&id).is_ok();
            let one = graph.constant(1.0).id();
            // A condition of the state that is read as a number.
            let is_flag = |id| matches!(graph.node(id), Node::Select(test, yes, no) if yes == one && graph.expr(no).is_zero() && is_computed(test));
            Store::frontier(graph, roots, |id| match graph.needs(id).is_fixed() {
                true => keeps_terms,
                false => is_argument(id) || is_computed(id) || is_flag(id),
            })
        });
        kernel.kept = kept.each_ref().map(|it| it.nodes.iter().map(|&id| graph.expr(id)).collect());
        let kernels = if splits_kernels {
            [false, true].map(|is_near| kernel.only(graph, is_near, settled)).into()
        } else {
            vec![kernel]
        };
        Self { solution, methods, kept, kernels }
    }

    /// How to read `id` if it is an argument. `q` is an array only if there are several drivers.
    pub fn argument(&self, id: ExprId) -> Option<Given> {
        let (model, drivers) = (self.solution.model, &self.solution.drivers);
        match model.graph.node(id) {
            Node::Var(Var::Input(order, at)) => {
                let array = ARGUMENTS[order as usize];
                let name = &model.coordinates[drivers[at as usize]].name;
                let name = Some(format!("{name}{}", ["", "_dot", "_ddot"][order as usize]));
                let index = if drivers.len() == 1 { String::new() } else { format!("[{at}]") };
                Some(Given { code: format!("{array}{index}"), name })
            }
            Node::Var(Var::Previous(at)) => Some(Given::code(format!("seed[{at}]"))),
            _ => None,
        }
    }

    /// How to read `id` if it is an effort, which is shaped like `q`, or the length of a step.
    pub fn effort(&self, id: ExprId) -> Option<Given> {
        Some(Given::code(match self.solution.model.graph.node(id) {
            Node::Var(Var::Effort(_)) if self.solution.drivers.len() == 1 => "efforts".to_owned(),
            Node::Var(Var::Effort(at)) => format!("efforts[{at}]"),
            Node::Var(Var::TimeStep) => "dt".to_owned(),
            _ => return None,
        }))
    }

    pub fn has_dynamics(&self) -> bool {
        self.methods.iter().any(|method| method.query.takes_efforts())
    }

    pub fn counts(&self, method: &Method<'m>) -> Counts {
        Counts::of(&self.solution.model.graph, method.roots(), |id| {
            self.kept[method.order as usize].holds(id)
        })
    }
}

/// The names of the arguments, by order.
pub(super) const ARGUMENTS: [&str; 3] = ["q", "qd", "qdd"];

/// The functions of a whole mechanism.
#[derive(Debug)]
pub(super) struct Interfaces<'a, 'm> {
    pub forward: Interface<'a, 'm>,
    pub inverses: Vec<Interface<'a, 'm>>,
    /// What depends on the parameters alone, and is computed once.
    pub terms: Store,
}

impl<'a, 'm> Interfaces<'a, 'm> {
    /// A language whose compilers can be relied on to drop the unused half has no need to split kernels.
    pub fn new(compiled: &'a Compiled<'m>, splits_kernels: bool) -> Self {
        let graph = &compiled.model.graph;
        let interface =
            |solution| Interface::new(solution, methods(solution), None, splits_kernels);
        let forward = interface(&compiled.forward);
        let inverses: Vec<_> = compiled.inverses.iter().map(interface).collect();
        let users =
            std::iter::once(&forward).chain(&inverses).filter(|_| compiled.model.has_choices());
        let mut roots = Vec::new();
        for Interface { kernels, solution, .. } in users {
            roots.extend(kernels.iter().flat_map(|kernel| kernel.roots(Order::Acceleration)));
            roots.extend(solution.near.way.roots());
        }
        roots.extend(compiled.model.joint_sizes());
        let terms = Store::frontier(graph, roots, |id| graph.needs(id).is_fixed());
        Self { forward, inverses, terms }
    }
}

/// The ranges that the generated code has as constants, at the default parameters.
pub(super) struct Ranges<'m> {
    /// By input that has an `over`.
    pub claimed: Vec<(&'m Name, [f64; 2])>,
    /// By input or output that has a `limit`.
    pub limits: Vec<(&'m Name, [f64; 2])>,
}

impl<'m> Ranges<'m> {
    pub fn of(model: &'m Model) -> Self {
        let (all, nominal) = (model.coordinates.iter(), |bound| model.graph.expr(bound).nominal());
        let claimed = all.clone().filter_map(|it| Some((&it.name, [it.over?.low, it.over?.high])));
        let limits = all.filter_map(|it| Some((&it.name, it.limit?.map(nominal))));
        Self { claimed: claimed.collect(), limits: limits.collect() }
    }
}

/// The methods of states. Without a mass or a load, only the efforts and reactions are of forces.
pub(super) fn methods<'m>(solution: &Solution<'m>) -> Vec<Method<'m>> {
    use Order::{Acceleration, Position, Velocity};
    use Query::*;
    let method =
        |query, order, Checked { value, checks }| Method { query, order, results: value, checks };
    let sure = |value: &[Expr<'m>]| Checked { value: value.to_vec(), checks: Vec::new() };
    let jacobian =
        Checked { value: solution.jacobian_columns().concat(), checks: solution.regularity() };
    let (bias, forces) = (sure(&solution.bias()), Forces::new(solution));
    let Checked { value, checks } = forces.reactions();
    let mut methods = vec![
        method(Jacobian, Position, jacobian),
        method(Bias, Velocity, bias),
        method(Efforts, Acceleration, forces.efforts()),
        method(Reactions, Acceleration, Checked { value: value.numbers(), checks }),
    ];
    if solution.model.has_forces() {
        methods.extend([
            method(StaticEfforts, Position, forces.static_efforts()),
            method(MassMatrix, Position, forces.mass_matrix()),
            method(ShakingForce, Acceleration, sure(&forces.shaking_force())),
            method(ShakingMoment, Acceleration, sure(&[forces.shaking_moment()])),
            method(KineticEnergy, Velocity, sure(&[forces.kinetic_energy()])),
            method(PotentialEnergy, Position, sure(&[forces.potential_energy()])),
        ]);
    }
    if let Some(dynamics) = Dynamics::offered(solution) {
        let linear_model = method(LinearModel, Velocity, dynamics.linear_model());
        methods
            .extend([method(InputAccelerations, Velocity, dynamics.accelerations), linear_model]);
        if Query::of_step(solution.model).takes_step() {
            let stepping = Dynamics::new(solution, Slip::Coming).accelerations;
            methods.push(method(Query::StepAccelerations, Velocity, stepping));
        }
    }
    methods
}
