//! The functions that solve for a state.

use super::Section;
use super::text::Function;
use crate::emit::counts::Counts;
use crate::emit::interface::ARGUMENTS;
use crate::expr::Order;

/// What a public function takes besides the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Variant {
    model: bool,
    previous: bool,
}
use crate::kinematics::Check;

impl Section<'_, '_> {
    /// For each order, the kernels and the public functions that call them.
    pub(super) fn solvers(&self) -> Vec<Function> {
        let (mut functions, models) =
            (vec![self.route()], &[false, true][..=usize::from(self.has_model())]);
        for order in Order::ALL {
            functions.extend([false, true].map(|is_near| self.kernel(order, is_near)));
            functions.push(self.near(order));
            for &model in models {
                let solver = |previous| self.solver(order, Variant { model, previous });
                functions.extend([false, true].map(solver));
            }
        }
        functions.extend(models.iter().map(|&model| self.toward(model)));
        functions
    }

    /// A function that returns a status, and takes `fault` after `parameters`.
    pub(super) fn fallible(
        &self,
        (name, docs): (String, Vec<String>),
        mut parameters: Vec<String>,
        body: String,
    ) -> Function {
        parameters.push(self.c.fill("@_fault *fault"));
        Function { docs, returns: self.c.fill("@_status"), name, parameters, body }
    }

    /// `q` and its rates up to `order`, as parameters.
    pub(super) fn inputs(&self, order: Order) -> Vec<String> {
        let declare = |name: &&str| match self.solution().drivers.len() {
            1 => self.c.fill(&format!("@_real {name}")),
            count => self.c.fill(&format!("const @_real {name}[{count}]")),
        };
        ARGUMENTS[..=order as usize].iter().map(declare).collect()
    }

    /// A private function that takes a model's terms, if there are any, before `parameters`.
    pub(super) fn private(
        &self,
        name: &str,
        mut parameters: Vec<String>,
        mut body: String,
    ) -> Function {
        if self.has_model() {
            parameters.insert(0, self.c.fill("const @_real *terms"));
            body.insert_str(0, "(void)terms;\n");
        }
        self.fallible((self.item(name), Vec::new()), parameters, body)
    }

    /// A call of such a function.
    pub(super) fn call(&self, name: &str, terms: &str, arguments: &str) -> String {
        let terms = if self.has_model() { format!("{terms}, ") } else { String::new() };
        format!("{}({terms}{arguments})", self.item(name))
    }

    /// The function that solves a state. With a seed it refuses a long step, unless `is_followed`.
    fn kernel(&self, order: Order, is_near: bool) -> Function {
        let (interface, c) = (self.interface, self.c);
        let kernel = &interface.kernels[usize::from(is_near)];
        let listing = self.listing(&kernel.roots(order), |id| {
            (interface.argument(id)).or_else(|| self.all.terms.read("terms", id))
        });
        let mut checks = c.checks(&Check::frozen(&kernel.checks(order)), &listing);
        let mut parameters = self.inputs(order);
        if is_near {
            let is_small_step = listing.code(kernel.is_small_step.id());
            checks += &format!("(void)seed;\nif (!is_followed && !({is_small_step})) ");
            checks += &c.fill("return $_TOO_FAR;\n");
            parameters.splice(0..0, [c.fill("const @_real *seed"), "int is_followed".to_owned()]);
        }
        let (state, ok) = (self.fill_state(kernel, order, &listing), c.fill("return $_OK;\n"));
        let body = format!("{}\n{checks}\n{state}{ok}", listing.statements);
        parameters.push(format!("{} *state", self.item("state")));
        let suffix = if is_near { "near_kernel" } else { "kernel" };
        self.private(&format!("{}_{suffix}", order.name()), parameters, body)
    }

    /// The name of a public function, its parameters before the inputs, its first statements, and its terms.
    pub(super) fn owner(&self, name: &str, model: bool) -> (String, Vec<String>, String, String) {
        let c = self.c;
        let infix = if model { "model_" } else { "" };
        let name = format!("{}_{infix}{}{name}", c.spelling.prefix, self.stem);
        if !model {
            return (name, Vec::new(), String::new(), c.fill("@_default_terms"));
        }
        let advice = c.fill("call @_build first");
        let check = c.require("model->internal.is_built", "NOT_READY", "model", &advice);
        (name, vec![c.fill("const @_model *model")], check, "model->internal.terms".to_owned())
    }

    fn solver(&self, order: Order, variant: Variant) -> Function {
        let (state, own) = (self.item("state"), order.name());
        let (name, mut parameters, mut body, terms) = self
            .owner(&format!("{own}{}", if variant.previous { "_near" } else { "" }), variant.model);
        let arguments = format!("{}, state, fault", ARGUMENTS[..=order as usize].join(", "));
        parameters.extend(self.inputs(order));
        if variant.previous {
            parameters.push(format!("const {state} *previous"));
            let call =
                self.call(&format!("{own}_onward"), &terms, &format!("previous, {arguments}"));
            body +=
                &format!("if (previous && previous->internal.orders_solved > 0) return {call};\n");
        }
        parameters.push(format!("{state} *state"));
        body += &format!("return {};\n", self.call(&format!("{own}_kernel"), &terms, &arguments));
        self.fallible((name, self.solver_docs(order, variant)), parameters, body)
    }

    fn solver_docs(&self, order: Order, Variant { model, previous }: Variant) -> Vec<String> {
        let solution = self.solution();
        if model || previous {
            let start = ", for the pose that is reached by moving from `previous`. That may be \
                         `state` itself; with NULL or a zeroed state this is the plain call";
            let owner = if model { " with a model's parameters and mode" } else { "" };
            let start = if previous { start } else { "" };
            return vec![format!("{}{owner}{start}.", self.item(order.name()))];
        }
        let mut docs = vec![match order {
            Order::Position => {
                format!("Solves the pose. `q` is {}.", self.phrase(&solution.drivers))
            }
            Order::Velocity => {
                "Solves the pose and its velocities. `qd` is the rate of `q`.".into()
            }
            Order::Acceleration => {
                "Solves the pose, velocities and accelerations. `qdd` is the rate of `qd`.".into()
            }
        }];
        if order == Order::Position {
            let steps = solution.order.iter().zip(1..);
            docs.extend(steps.map(|(step, number)| format!("{number}. {step}")));
        }
        let passes = if solution.is_followed { ", with one pass of the loop" } else { "" };
        let counts = Counts::of_state(solution, order);
        docs.push(format!("Operations: {counts}{passes}."));
        docs
    }
}
