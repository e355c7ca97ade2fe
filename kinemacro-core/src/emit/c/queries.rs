//! The functions that go on from a solved state.

use super::Section;
use super::text::{Function, Inlining};
use crate::emit::interface::{Method, Query};
use crate::emit::listing::Given;
use crate::kinematics::Check;

/// The declaration of a query's parameter `result`, and where in it each of its numbers goes.
type Output = (String, Vec<String>);

fn vector(length: usize) -> Output {
    (format!("@_real result[{length}]"), (0..length).map(|at| format!("result[{at}]")).collect())
}

/// The numbers come by columns, and C stores them by rows.
fn matrix(name: &str, rows: usize, columns: usize) -> Output {
    let places = (0..rows * columns).map(|at| format!("{name}[{}][{}]", at % rows, at / rows));
    (format!("@_real {name}[{rows}][{columns}]"), places.collect())
}

impl<'m> Section<'_, 'm> {
    pub(super) fn queries(&self) -> Vec<Function> {
        self.interface.methods.iter().map(|method| self.query(method)).collect()
    }

    /// The first line of a query's docs.
    fn summary(&self, query: Query) -> String {
        let solution = self.solution();
        let (rows, drivers) = (self.phrase(&solution.rows), self.phrase(&solution.drivers));
        match query {
            Query::Jacobian => format!("The Jacobian. Rows: {rows}. Columns: {drivers}."),
            Query::Bias => format!("The bias term: the acceleration of {rows} if `qdd` is zero."),
            Query::Efforts => {
                format!("The force or torque that {drivers} must supply for this motion.")
            }
            Query::StaticEfforts => {
                format!("The force or torque that {drivers} must supply to hold this pose.")
            }
            Query::MassMatrix => {
                format!("The matrix that turns `qdd` into efforts. Rows and columns: {drivers}.")
            }
            Query::Reactions => {
                "The forces in the joints, while the efforts drive this motion.".into()
            }
            Query::ShakingForce => "The force of the links' inertia on the ground.".into(),
            Query::ShakingMoment => {
                "The moment of the links' inertia on the ground, about the world's origin.".into()
            }
            Query::KineticEnergy => "The links' kinetic energy.".into(),
            Query::PotentialEnergy => {
                "The springs' energy, and the links' in gravity from the level of the world's origin.".into()
            }
            Query::InputAccelerations => format!("The `qdd` that follows if {drivers} supply `efforts`."),
            Query::StepAccelerations => {
                "`qdd` for an integrator with steps of `dt`: friction brings a joint to rest within a step, and never pushes it back.".into()
            }
            Query::LinearModel => {
                "A and B of d/dt (q, qd) = A (q, qd) + B efforts, for small changes from this state.".into()
            }
        }
    }

    pub(super) fn output(&self, query: Query) -> Output {
        let (rows, drivers) = (self.solution().rows.len(), self.solution().drivers.len());
        let pointer = |kind: &str, places| (format!("@_{kind} *result"), places);
        match query {
            Query::Jacobian => matrix("result", rows, drivers),
            Query::Bias => vector(rows),
            Query::Efforts
            | Query::StaticEfforts
            | Query::InputAccelerations
            | Query::StepAccelerations => vector(drivers),
            Query::MassMatrix => matrix("result", drivers, drivers),
            Query::LinearModel => {
                let a = matrix("state_matrix", 2 * drivers, 2 * drivers);
                let b = matrix("input_matrix", 2 * drivers, drivers);
                (format!("{}, {}", a.0, b.0), [a.1, b.1].concat())
            }
            Query::Reactions => pointer("joint_forces", self.reaction_places()),
            Query::ShakingForce => pointer("vector", vec!["result->x".into(), "result->y".into()]),
            Query::ShakingMoment | Query::KineticEnergy | Query::PotentialEnergy => {
                pointer("real", vec!["*result".into()])
            }
        }
    }

    fn query(&self, method: &Method<'m>) -> Function {
        let (c, order, (result, places)) = (self.c, method.order, self.output(method.query));
        let kept = &self.interface.kept[order as usize];
        let listing = self.listing(&method.roots(), |id| {
            let label = kept.holds(id).then(|| self.kept_label(id));
            let read = label.map(|it| Given { code: format!("kept->{it}"), name: Some(it) });
            read.or_else(|| self.interface.effort(id))
                .or_else(|| self.load(id))
                .or_else(|| self.term(id))
        });
        let mut work =
            listing.statements.clone() + &c.checks(&Check::frozen(&method.checks), &listing);
        for (place, value) in places.iter().zip(&method.results) {
            work += &format!("{place} = {};\n", listing.code(value.id()));
        }

        let solver = self.item(order.name());
        let is_solved = format!("state->internal.orders_solved > {}", order as usize);
        let mut body = c.require(&is_solved, "NOT_READY", "state", &format!("call {solver} first"));
        if listing.given.iter().any(|&id| kept.holds(id)) {
            body += &format!("const {} *kept = &state->internal.kept;\n", self.item("kept"));
        }
        let mut parameters = vec![format!("const {} *state", self.item("state"))];
        parameters.extend(method.query.takes_efforts().then(|| self.like_q("efforts")));
        if method.query.takes_loads() && !self.solution().model.loads.is_empty() {
            parameters.push(c.fill("const @_loads *loads"));
            if listing.given.iter().all(|&id| self.load(id).is_none()) {
                body += "(void)loads;\n";
            }
        }
        if method.query.takes_step() {
            parameters.push(c.fill("@_real dt"));
            body += "(void)dt;\n";
        }
        parameters.push(c.fill(&result));
        body += &(work + &c.fill("return $_OK;\n"));
        let docs = vec![
            self.summary(method.query),
            format!("The state must be solved at least to the {}.", order.name()),
            format!("Operations: {}.", self.interface.counts(method)),
        ];
        self.fallible((self.item(method.query.name()), docs, Inlining::Forced), parameters, body)
    }
}
