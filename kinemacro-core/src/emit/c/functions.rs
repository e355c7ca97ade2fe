//! The functions that solve for a state.

use super::Section;
use super::text::Function;
use crate::emit::counts::Counts;
use crate::emit::interface::ARGUMENTS;
use crate::graph::Order;

/// What a public function takes besides the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Variant {
    model: bool,
    previous: bool,
}

impl Section<'_, '_> {
    /// For each order, the kernel and the public functions that call it.
    pub(super) fn solvers(&mut self) -> Vec<Function> {
        let choices = |is_possible| [false, true].into_iter().filter(move |&on| is_possible || !on);
        let mut functions = Vec::new();
        for order in Order::ALL {
            functions.push(self.kernel(order));
            for model in choices(self.has_params()) {
                for previous in choices(self.solution().memory.is_some()) {
                    functions.push(self.solver(order, Variant { model, previous }));
                }
            }
        }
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
    fn inputs(&self, order: Order) -> Vec<String> {
        let declare = |name: &&str| match self.solution().drivers.len() {
            1 => self.c.fill(&format!("@_real {name}")),
            count => self.c.fill(&format!("const @_real {name}[{count}]")),
        };
        ARGUMENTS[..=order as usize].iter().map(declare).collect()
    }

    /// The arrays that a kernel takes before the inputs.
    fn context(&self) -> impl Iterator<Item = &'static str> {
        let terms = self.has_params().then_some("terms");
        let seed = self.solution().memory.is_some().then_some("seed");
        terms.into_iter().chain(seed)
    }

    fn kernel_name(&self, order: Order) -> String {
        self.item(&format!("{}_kernel", order.name()))
    }

    fn kernel(&mut self, order: Order) -> Function {
        let (interface, c) = (self.interface, self.c);
        let listing = self.listing(&interface.roots(order), |id| {
            (interface.argument(id)).or_else(|| self.all.terms.read("terms", id))
        });
        let checks: String = (interface.checks(order).iter())
            .map(|check| c.check(listing.code(check.holds.id()), &check.fault))
            .collect();
        let mut body = format!(
            "{}\n{checks}\n{}{}",
            listing.statements,
            self.fill_state(order, &listing),
            c.fill("return $_OK;\n")
        );
        self.tables.extend(listing.tables);
        let mut parameters = Vec::new();
        for array in self.context() {
            parameters.push(c.fill(&format!("const @_real *{array}")));
            if !body.contains(&format!("{array}[")) {
                body.insert_str(0, &format!("(void){array};\n"));
            }
        }
        parameters.extend(self.inputs(order));
        parameters.push(format!("{} *state", self.item("state")));
        self.fallible((self.kernel_name(order), Vec::new()), parameters, body)
    }

    fn solver(&self, order: Order, variant: Variant) -> Function {
        let (c, state) = (self.c, self.item("state"));
        let (mut parameters, mut body) = (self.inputs(order), String::new());
        let mut terms = c.fill("@_default_terms");
        if variant.model {
            parameters.insert(0, c.fill("const @_model *model"));
            let detail = c.fill("call @_build first");
            body += &c.require("model->internal.is_built", "NOT_READY", "model", &detail);
            terms = "model->internal.terms".to_owned();
        }
        if let Some(memory) = &self.solution().memory {
            let (count, start) = (memory.assembled.len(), c.list(&memory.assembled));
            let constant = if variant.previous { "" } else { "static const " };
            body += &c.fill(&format!("{constant}@_real seed[{count}] = {start};\n"));
            if variant.previous {
                parameters.push(format!("const {state} *previous"));
                // A copy, because `previous` may be the state that is written.
                body += &format!(
                    "if (previous && previous->internal.orders_solved > 0) {{\n\
                     for (int at = 0; at < {count}; ++at) seed[at] = previous->internal.seed[at];\n\
                     }}\n"
                );
            }
        }
        parameters.push(format!("{state} *state"));
        let arguments: Vec<&str> = self
            .context()
            .map(|array| if array == "terms" { &terms } else { array })
            .chain(ARGUMENTS[..=order as usize].iter().copied())
            .collect();
        body += &format!(
            "return {}({}, state, fault);\n",
            self.kernel_name(order),
            arguments.join(", ")
        );
        let name = format!(
            "{}_{}{}{}{}",
            c.spelling.prefix,
            if variant.model { "model_" } else { "" },
            self.stem,
            order.name(),
            if variant.previous { "_near" } else { "" }
        );
        self.fallible((name, self.solver_docs(order, variant)), parameters, body)
    }

    fn solver_docs(&self, order: Order, Variant { model, previous }: Variant) -> Vec<String> {
        let solution = self.solution();
        if model || previous {
            let start = ", starting from `previous`, which is quick after a small step. That may \
                         be `state` itself; NULL or a zeroed state stands for the assembled pose";
            return vec![format!(
                "{}{}{}.",
                self.item(order.name()),
                if model { " with a model's parameters" } else { "" },
                if previous { start } else { "" }
            )];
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
        let passes = if solution.is_tracked { ", with one pass of the loop" } else { "" };
        let counts = Counts::of_state(solution, order);
        docs.push(format!("Operations: {counts}{passes}."));
        docs
    }
}
