//! The functions that go on from a solved state.

use super::Section;
use super::state::kept_array;
use super::text::Function;
use crate::emit::interface::{Method, Query};

/// How a query looks from outside.
pub(super) struct Signature {
    pub name: &'static str,
    pub docs: String,
    /// The declaration of the parameter `result`.
    pub result: String,
    /// By result of the method, where it goes.
    pub places: Vec<String>,
}

impl Signature {
    pub fn vector(name: &'static str, docs: String, length: usize) -> Self {
        Self {
            name,
            docs,
            result: format!("@_real result[{length}]"),
            places: (0..length).map(|at| format!("result[{at}]")).collect(),
        }
    }

    /// The method gives it by columns, and C stores it by rows.
    pub fn matrix(name: &'static str, docs: String, [rows, columns]: [usize; 2]) -> Self {
        let place = |at| format!("result[{}][{}]", at % rows, at / rows);
        Self {
            name,
            docs,
            result: format!("@_real result[{rows}][{columns}]"),
            places: (0..rows * columns).map(place).collect(),
        }
    }
}

impl<'m> Section<'_, 'm> {
    /// Those without results are left out, such as the Jacobian of a mechanism without outputs.
    pub(super) fn queries(&mut self) -> Vec<Function> {
        let methods = self.interface.methods.iter();
        let useful = methods.filter(|method| !method.results.is_empty());
        useful.map(|method| self.query(method)).collect()
    }

    fn signature(&self, query: Query) -> Signature {
        let solution = self.solution();
        let (rows, columns) = (solution.rows.len(), solution.drivers.len());
        let (row_names, column_names) =
            (self.phrase(&solution.rows), self.phrase(&solution.drivers));
        match query {
            Query::Jacobian => Signature::matrix(
                "jacobian",
                format!("The Jacobian. Rows: {row_names}. Columns: {column_names}."),
                [rows, columns],
            ),
            Query::Forces(query) => self.force_signature(query),
            Query::Bias => Signature::vector(
                "bias",
                format!("The bias term: the acceleration of {row_names} if `qdd` is zero."),
                rows,
            ),
        }
    }

    fn query(&mut self, method: &Method<'m>) -> Function {
        let (c, order, signature) = (self.c, method.order, self.signature(method.query));
        let (kept, array) = (&self.interface.kept[order as usize], kept_array(order));
        let listing =
            self.listing(&method.roots(), |id| kept.read("kept", id).or_else(|| self.load(id)));
        let mut work = listing.statements.clone();
        for check in &method.checks {
            work += &c.check(listing.code(check.holds.id()), &check.fault);
        }
        for (place, value) in signature.places.iter().zip(&method.results) {
            work += &format!("{place} = {};\n", listing.code(value.id()));
        }
        self.needs((listing.tables, listing.runs));

        let solver = self.item(order.name());
        let mut body = c.require(
            &format!("state->internal.orders_solved > {}", order as usize),
            "NOT_READY",
            "state",
            &format!("call {solver} first"),
        );
        if work.contains("kept[") {
            body += &c.fill(&format!("const @_real *kept = state->internal.{array};\n"));
        }
        let mut parameters = vec![format!("const {} *state", self.item("state"))];
        if method.query.takes_loads() && !self.solution().model.loads.is_empty() {
            parameters.push(c.fill("const @_loads *loads"));
            if !work.contains("loads->") {
                body += "(void)loads;\n";
            }
        }
        parameters.push(c.fill(&signature.result));
        body += &(work + &c.fill("return $_OK;\n"));
        let docs = vec![
            signature.docs,
            format!("The state must be solved at least as far as {solver} does."),
            format!("Operations: {}.", self.interface.counts(method)),
        ];
        self.fallible((self.item(signature.name), docs), parameters, body)
    }
}
