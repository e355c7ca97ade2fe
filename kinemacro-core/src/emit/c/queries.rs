//! The functions that go on from a solved state.

use super::Section;
use super::state::kept_array;
use super::text::Function;
use crate::emit::interface::{Method, Query};

/// How a query looks from outside.
struct Signature {
    name: &'static str,
    docs: String,
    /// The declaration of the parameter `result`.
    result: String,
    /// By result of the method, where it goes.
    places: Vec<String>,
}

impl<'m> Section<'_, 'm> {
    /// Those without results are left out, such as the Jacobian of a mechanism without outputs.
    pub(super) fn queries(&mut self) -> Vec<Function> {
        let methods = self.interface.methods.iter();
        let useful = methods.filter(|method| !method.results.is_empty());
        useful.filter_map(|method| self.query(method)).collect()
    }

    fn signature(&self, query: Query) -> Option<Signature> {
        let solution = self.solution();
        let (rows, columns) = (solution.rows.len(), solution.drivers.len());
        let (row_names, column_names) =
            (self.phrase(&solution.rows), self.phrase(&solution.drivers));
        let vector = |name, docs, length: usize| Signature {
            name,
            docs,
            result: format!("@_real result[{length}]"),
            places: (0..length).map(|at| format!("result[{at}]")).collect(),
        };
        let matrix = |name, docs, rows: usize| Signature {
            name,
            docs,
            result: format!("@_real result[{rows}][{columns}]"),
            places: (0..rows * columns)
                .map(|at| format!("result[{}][{}]", at % rows, at / rows))
                .collect(),
        };
        Some(match query {
            Query::Forces(_) => return None,
            Query::Jacobian => matrix(
                "jacobian",
                format!("The Jacobian. Rows: {row_names}. Columns: {column_names}."),
                rows,
            ),
            Query::Bias => vector(
                "bias",
                format!("The bias term: the acceleration of {row_names} if `qdd` is zero."),
                rows,
            ),
        })
    }

    fn query(&mut self, method: &Method<'m>) -> Option<Function> {
        let (c, order, signature) = (self.c, method.order, self.signature(method.query)?);
        let (kept, array) = (&self.interface.kept[order as usize], kept_array(order));
        let listing = self.listing(&method.roots(), |id| kept.read("kept", id));
        let mut work = listing.statements.clone();
        for check in &method.checks {
            work += &c.check(listing.code(check.holds.id()), &check.fault);
        }
        for (place, value) in signature.places.iter().zip(&method.results) {
            work += &format!("{place} = {};\n", listing.code(value.id()));
        }
        self.tables.extend(listing.tables);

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
        body += &(work + &c.fill("return $_OK;\n"));
        let docs = vec![
            signature.docs,
            format!("The state must be solved at least as far as {solver} does."),
            format!("Operations: {}.", self.interface.counts(method)),
        ];
        let state = format!("const {} *state", self.item("state"));
        let parameters = vec![state, c.fill(&signature.result)];
        Some(self.fallible((self.item(signature.name), docs), parameters, body))
    }
}
