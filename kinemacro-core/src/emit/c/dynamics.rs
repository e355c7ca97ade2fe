//! `forward_dynamics`, `linearize` and `step`. Each solves the velocities, and asks that state.

use super::Section;
use super::selection::{Item, Solver, Start};
use super::text::{Function, Inlining};
use crate::emit::interface::Query;
use crate::emit::listing::Dialect;
use crate::expr::Order;
use crate::model::Definition;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    ForwardDynamics,
    Linearize,
    Step,
}

/// One of those functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Dynamic {
    task: Task,
    start: Start,
    pub takes_model: bool,
}

impl Dynamic {
    pub fn all() -> impl Iterator<Item = Self> {
        let tasks = [Task::ForwardDynamics, Task::Linearize, Task::Step].into_iter();
        let kinds = tasks.flat_map(|task| [Start::Plain, Start::Near].map(|start| (task, start)));
        kinds.flat_map(|(task, start)| {
            [false, true].map(|takes_model| Self { task, start, takes_model })
        })
    }

    /// Its name without the prefix, in the solution whose names have this `stem`.
    pub fn name(self, stem: &str) -> String {
        let task = ["forward_dynamics", "linearize", "step"][self.task as usize];
        self.solver(Order::Velocity).spell(stem, task)
    }

    /// What it calls, in the solution with the number `at`.
    pub fn needs(self, at: usize, model: &Definition) -> Vec<Item> {
        let mut items = vec![
            Item::Solver(at, self.solver(Order::Velocity)),
            Item::Query(at, self.query(model), Order::Velocity),
        ];
        items.extend(
            (self.task == Task::ForwardDynamics)
                .then(|| Item::Solver(at, self.solver(Order::Acceleration))),
        );
        items
    }

    fn solver(self, order: Order) -> Solver {
        Solver { order, start: self.start, takes_model: self.takes_model }
    }

    fn query(self, model: &Definition) -> Query {
        match self.task {
            Task::ForwardDynamics => Query::InputAccelerations,
            Task::Linearize => Query::LinearModel,
            Task::Step => Query::of_step(model),
        }
    }
}

impl Section<'_, '_> {
    pub(super) fn dynamics(&self) -> Vec<Function> {
        self.dynamics.iter().map(|&function| self.dynamic(function)).collect()
    }

    fn dynamic(&self, function: Dynamic) -> Function {
        let (c, state, count) = (self.c, self.item("state"), self.solution().drivers.len());
        let (is_near, has_loads) = (function.start == Start::Near, !c.model.loads.is_empty());
        let only = |text: &'static str, holds: bool| if holds { text } else { "" };
        let solve = |order, arguments: &str, state: &str| {
            let (model, previous) =
                (only("model, ", function.takes_model), only("previous, ", is_near));
            format!(
                "{}({model}{arguments}, {previous}{state}, fault)",
                self.solver_name(function.solver(order))
            )
        };
        let pass_on = c.fill("if (status != $_OK) { return status; }\n");
        let ask = |arguments: &str, results: &str| {
            let (query, loads) = (function.query(c.model), only("loads, ", has_loads));
            let (query, step) = (self.item(query.name()), only("dt, ", query.takes_step()));
            format!(
                "{state} moving;\n{} status = {};\n{pass_on}status = {query}(&moving, efforts, {loads}{step}{results}, fault);\n",
                c.fill("@_status"),
                solve(Order::Velocity, arguments, "&moving")
            )
        };
        let (first, qdd) = (only("[0]", count == 1), c.fill(&format!("@_real qdd[{count}];\n")));
        let (summary, results, body) = match function.task {
            Task::ForwardDynamics => (
                "Solves the state in which the inputs supply `efforts`, which are shaped like `q`.",
                format!("{state} *state"),
                format!(
                    "{qdd}{}{pass_on}return {};\n",
                    ask("q, qd", "qdd"),
                    solve(Order::Acceleration, &format!("q, qd, qdd{first}"), "state")
                ),
            ),
            Task::Linearize => (
                "A and B of d/dt (q, qd) = A (q, qd) + B efforts, for small changes from these values.",
                c.fill(&self.output(Query::LinearModel).0),
                ask("q, qd", "state_matrix, input_matrix") + "return status;\n",
            ),
            Task::Step => (
                "q and qd after one Runge-Kutta step of fourth order and `dt` seconds. The results may replace the arguments.",
                c.fill(&format!("@_real next_q[{count}], @_real next_qd[{count}]")),
                qdd + &self
                    .runge_kutta(&(ask(&format!("at{first}, speed{first}"), "qdd") + &pass_on)),
            ),
        };
        let mut parameters =
            Vec::from_iter(function.takes_model.then(|| c.fill("const @_model *model")));
        parameters.extend(["q", "qd", "efforts"].map(|name| self.like_q(name)));
        parameters.extend(has_loads.then(|| c.fill("const @_loads *loads")));
        parameters.extend((function.task == Task::Step).then(|| c.fill("@_real dt")));
        parameters.extend(is_near.then(|| format!("const {state} *previous")));
        parameters.push(results);
        let mut docs = vec![summary.to_owned()];
        docs.extend(
            is_near.then(|| "The pose is that reached by moving from `previous`.".to_owned()),
        );
        let name = format!("{}_{}", c.spelling.prefix, function.name(&self.stem));
        let is_inlined = !is_near && function.task == Task::ForwardDynamics;
        self.fallible(
            (name, docs, if is_inlined { Inlining::Forced } else { Inlining::Free }),
            parameters,
            body,
        )
    }

    /// The statements of a step. `stage` finds `qdd` from `at` and `speed`.
    fn runge_kutta(&self, stage: &str) -> String {
        let (c, count) = (self.c, self.solution().drivers.len());
        // In a template `#` is the index of a driver, and `?` that of one in an argument.
        let each = |template: &str| -> String {
            let line = |at| {
                let index = format!("[{at}]");
                template.replace('#', &index).replace('?', if count == 1 { "" } else { &index })
            };
            (0..count).map(line).collect()
        };
        let finite = |what: &str, bound| {
            c.require(&c.fill(&format!("fabs@f({what}) <= {bound}")), "NOT_FINITE", "dt", "")
        };
        let (longest, largest) = (c.number(1e10), c.by_precision(f64::MAX, f32::MAX.into()));
        let ends = (0..count).map(|at| {
            finite(&format!("at[{at}]"), &largest) + &finite(&format!("speed[{at}]"), &largest)
        });
        [
            c.fill(&format!("@_real at[{count}], speed[{count}], way[{count}] = {{0.0@f}}, gain[{count}] = {{0.0@f}};\n")),
            finite("dt", &longest),
            each("at# = q?; speed# = qd?;\n"),
            c.fill("for (int stage = 0; stage < 4; ++stage) {\nconst @_real weight = ((stage == 0) || (stage == 3)) ? 1.0@f : 2.0@f;\n"),
            c.fill("const @_real ahead = (stage == 2) ? dt : (0.5@f * dt);\n"),
            stage.to_owned(),
            each("way# += weight * speed#; gain# += weight * qdd#;\nat# = q? + ahead * speed#; speed# = qd? + ahead * qdd#;\n"),
            "}\n".to_owned(),
            c.fill(&each("at# = q? + dt / 6.0@f * way#; speed# = qd? + dt / 6.0@f * gain#;\n")),
            ends.collect(),
            each("next_q# = at#; next_qd# = speed#;\n"),
            c.fill("return $_OK;\n"),
        ]
        .concat()
    }
}
