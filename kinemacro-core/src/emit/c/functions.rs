//! The functions that solve for a state.

use super::Section;
use super::checks::reportable;
use super::selection::{Solver, Start};
use super::text::{Function, Inlining};
use crate::emit::counts::Counts;
use crate::emit::input_angles::{as_input, bounds_an_input, of_input};
use crate::emit::interface::{ARGUMENTS, Kernel};
use crate::emit::listing::{Dialect, Given, Listing};
use crate::expr::{ExprId, Order, ids};
use crate::kinematics::Check;

impl<'m> Section<'_, 'm> {
    /// The public functions, each after the private ones that it calls.
    pub(super) fn solvers(&self) -> Vec<Function> {
        let mut functions = Vec::from_iter(self.way.as_ref().map(|way| self.route(way)));
        for (order, start) in self.kernels() {
            if start == Start::Near {
                functions.extend([self.kernel(order, start), self.onward(order)]);
            } else if self.has_model() {
                functions.push(self.kernel(order, start));
            }
        }
        functions.extend(self.solvers.iter().map(|&solver| self.solver(solver)));
        functions
    }

    /// The order and the start of each kernel that the solvers need.
    pub(super) fn kernels(&self) -> Vec<(Order, Start)> {
        let kernel = |it: &Solver| (it.order, if it.goes_on() { Start::Near } else { it.start });
        let mut kernels = Vec::from_iter(self.solvers.iter().map(kernel));
        kernels.dedup();
        kernels
    }

    /// A function that returns a status, and takes `fault` after `parameters`.
    pub(super) fn fallible(
        &self,
        (name, docs, inlining): (String, Vec<String>, Inlining),
        mut parameters: Vec<String>,
        body: String,
    ) -> Function {
        parameters.push(self.c.fill("@_fault *fault"));
        Function { docs, inlining, returns: self.c.fill("@_status"), name, parameters, body }
    }

    /// `q`, or what stands for it, and its rates up to `order`, as parameters.
    pub(super) fn inputs(&self, order: Order, start: Start) -> Vec<String> {
        arguments(order, start).into_iter().map(|name| self.like_q(name)).collect()
    }

    /// A parameter that has a value for each driver.
    pub(super) fn like_q(&self, name: &str) -> String {
        let kind = if name == "cos_sin" { "vector" } else { "real" };
        self.c.fill(&match self.solution().drivers.len() {
            1 => format!("@_{kind} {name}"),
            count => format!("const @_{kind} {name}[{count}]"),
        })
    }

    /// A private function that takes a model's terms, if there are any, before `parameters`.
    pub(super) fn private(
        &self,
        (name, inlining): (&str, Inlining),
        mut parameters: Vec<String>,
        body: String,
    ) -> Function {
        if self.has_model() {
            parameters.insert(0, self.c.fill("const @_terms *terms"));
        }
        self.fallible((self.item(name), Vec::new(), inlining), parameters, body)
    }

    /// A call of such a function.
    pub(super) fn call(&self, name: &str, terms: &str, arguments: &str) -> String {
        let terms = if self.has_model() { self.c.fill(terms) + ", " } else { String::new() };
        format!("{}({terms}{arguments})", self.item(name))
    }

    /// The statements of `listing` in such a function, which may have no use for its terms.
    pub(super) fn statements(&self, listing: &Listing<'_>) -> String {
        let ignores = self.has_model() && listing.given.iter().all(|&id| self.term(id).is_none());
        if ignores { "(void)terms;\n" } else { "" }.to_owned() + &listing.statements
    }

    fn formulas(&self, start: Start) -> &Kernel<'m> {
        &self.interface.kernels[usize::from(start == Start::Near)]
    }

    pub(super) fn kernel_roots(&self, order: Order, start: Start) -> Vec<ExprId> {
        let kernel = self.formulas(start);
        let mut roots = ids(&self.state_numbers(kernel, order));
        roots.extend(Check::roots(&[], &reportable(kernel.checks(order), order)));
        roots.extend((start == Start::Near).then(|| kernel.is_small_step.id()));
        roots
    }

    /// The statements that solve a state. With a seed they refuse a long step, unless `is_followed`.
    fn solve(&self, order: Order, start: Start) -> String {
        let (c, kernel) = (self.c, self.formulas(start));
        let checks = reportable(kernel.checks(order), order);
        let listing = self.listing(&self.kernel_roots(order, start), |id| {
            let of_pairs = (start == Start::CosSin).then(|| self.of_pairs(id, &checks));
            of_pairs.flatten().or_else(|| self.interface.argument(id)).or_else(|| self.term(id))
        });
        let mut body = if start == Start::CosSin { self.unit_pairs() } else { String::new() };
        body += &(self.statements(&listing) + &c.decisive_checks(&checks, order, &listing));
        if start == Start::Near {
            let is_small_step = listing.code(kernel.is_small_step.id());
            body += &format!("(void)seed;\nif ((is_followed == 0) && !({is_small_step})) ");
            body += &c.fill("{ return $_TOO_FAR; }\n");
        }
        body + &self.fill_state(kernel, order, &listing) + &c.fill("return $_OK;\n")
    }

    /// The declaration of `unit`, which has the pairs of `cos_sin` at unit length.
    fn unit_pairs(&self) -> String {
        let count = self.solution().drivers.len();
        let index = |at| if count == 1 { String::new() } else { format!("[{at}]") };
        let unit = |at| format!("unit[{at}] = @_unit(cos_sin{});\n", index(at));
        self.c
            .fill(&format!("@_vector unit[{count}];\n{}", String::from_iter((0..count).map(unit))))
    }

    /// How to read `id` from `unit`. A bound on an input becomes the test that it has a direction,
    /// so that its arctangent vanishes unless the caller reads the input's value.
    fn of_pairs(&self, id: ExprId, checks: &[Check<'m>]) -> Option<Given> {
        let (c, graph) = (self.c, self.c.graph);
        if let Some((at, part)) = of_input(graph, id) {
            return Some(Given::code(format!("unit[{at}].{}", ["x", "y"][part])));
        }
        if let Some(at) = as_input(graph, id) {
            let code = c.fill(&format!("@_atan2(unit[{at}].y, unit[{at}].x)"));
            return Some(Given { code, ..self.interface.argument(id)? });
        }
        checks.iter().find(|check| check.holds.id() == id && bounds_an_input(graph, check))?;
        let at = graph.schedule([id], |_| false).into_iter().find_map(|id| as_input(graph, id))?;
        Some(Given::code(format!("(unit[{at}].x <= {})", c.number(2.0))))
    }

    fn kernel(&self, order: Order, start: Start) -> Function {
        let (mut parameters, mut inlining) = (Vec::new(), Inlining::Forced);
        if start == Start::Near {
            parameters = vec![self.c.fill("const @_real *seed"), "int is_followed".to_owned()];
            inlining = Inlining::Free;
        }
        parameters.extend(self.inputs(order, start));
        parameters.push(format!("{} *state", self.item("state")));
        self.private((&kernel_name(order, start), inlining), parameters, self.solve(order, start))
    }

    pub(super) fn solver_name(&self, solver: Solver) -> String {
        format!("{}_{}", self.c.spelling.prefix, solver.name(&self.stem))
    }

    fn solver(&self, solver: Solver) -> Function {
        let (c, state, Solver { order, start, takes_model }) = (self.c, self.item("state"), solver);
        let (mut parameters, mut body, mut terms) = (Vec::new(), String::new(), "&@_default_terms");
        if takes_model {
            parameters.push(c.fill("const @_model *model"));
            let advice = c.fill("call @_build first");
            body = c.require("model->internal.is_built != 0", "NOT_READY", "model", &advice);
            terms = "&model->internal.terms";
        }
        parameters.extend(self.inputs(order, start));
        parameters.extend(solver.goes_on().then(|| format!("const {state} *previous")));
        parameters.push(format!("{state} *state"));
        parameters.extend((start == Start::Toward).then(|| c.fill("@_real *fraction")));
        let rest = arguments(order, start).join(", ") + ", state, fault";
        body += &match start {
            Start::Near => self.near(solver, terms, &rest),
            Start::Toward => self.toward(terms),
            _ if !self.has_model() => self.solve(order, start),
            _ => format!("return {};\n", self.call(&kernel_name(order, start), terms, &rest)),
        };
        let inlining = if solver.goes_on() { Inlining::Free } else { Inlining::Forced };
        let head = (self.solver_name(solver), self.solver_docs(solver), inlining);
        self.fallible(head, parameters, body)
    }

    fn solver_docs(&self, solver: Solver) -> Vec<String> {
        let (solution, Solver { order, start, takes_model }) = (self.solution(), solver);
        let drivers = self.phrase(&solution.drivers);
        let task = [
            "Solves the pose",
            "Solves the pose and its velocities",
            "Solves the pose, velocities and accelerations",
        ][order as usize];
        let owner = if takes_model { " with a model's parameters and mode" } else { "" };
        let rates =
            ["", " `qd` has their rates.", " `qd` and `qdd` have their rates."][order as usize];
        let inputs = match start {
            Start::CosSin => {
                format!("`cos_sin` has the cosine as x and the sine as y of {drivers}")
            }
            _ => format!("`q` is {drivers}"),
        };
        let mut docs = vec![format!("{task}{owner}. {inputs}.{rates}")];
        match start {
            Start::Plain if !takes_model && self.c.selection.is_whole => {
                let steps = solution.order.iter().zip(1..).filter(|_| order == Order::Position);
                docs.extend(steps.map(|(step, number)| format!("{number}. {step}")));
                let passes = if solution.is_followed { ", with one pass of the loop" } else { "" };
                docs.push(format!("Operations: {}{passes}.", Counts::of_state(solution, order)));
            }
            Start::Plain => {}
            Start::CosSin => docs.push(self.c.fill(
                "Only the direction of a pair counts, and one of unit length is quickest. (0, 0) \
                 gives $_NOT_FINITE. The inputs' values read within half a turn of zero.",
            )),
            Start::Near => docs.push(
                "The pose is that reached by moving from `previous`, which may be `state` itself. \
                 With NULL or a zeroed state this is the plain call."
                    .to_owned(),
            ),
            Start::Toward => docs.push(
                "The pose is that reached by moving from `previous`, and `*fraction` is 1. If the \
                 way is blocked: the last pose before the block that has rates and is within limits, \
                 and the fraction of the way that it covers. `fraction` may be NULL."
                    .to_owned(),
            ),
        }
        docs
    }
}

/// The names of the inputs and their rates up to `order`.
fn arguments(order: Order, start: Start) -> Vec<&'static str> {
    let mut names = ARGUMENTS[..=order as usize].to_vec();
    if start == Start::CosSin {
        names[0] = "cos_sin";
    }
    names
}

pub(super) fn kernel_name(order: Order, start: Start) -> String {
    Solver { order, start, takes_model: false }.name("") + "_kernel"
}
