//! The methods of states, which go on from the numbers that a state keeps.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::dialect::{ident, lex};
use super::kernel::{conjunction, inline};
use super::{Module, docs};
use crate::emit::interface::{Method, Query};
use crate::graph::Order;

/// How a method looks from outside.
struct Signature {
    name: &'static str,
    docs: String,
    returns: TokenStream,
    /// The value returned, made from the array `results`.
    value: TokenStream,
}

impl<'m> Module<'_, 'm> {
    /// The methods of the state of `order`.
    pub(super) fn methods(&self, order: Order) -> TokenStream {
        let method = |method: &Method<'m>| {
            let Signature {
                name,
                docs,
                returns,
                value,
            } = self.signature(method);
            let docs = docs::attributes(&format!(
                "{docs}\n\n# Operations\n\n{}.",
                self.interface.counts(method)
            ));
            let (inline, kept) = (inline(), &self.spelling.kept[method.order as usize]);
            let (name, function) = (ident(name), format_ident!("compute_{name}"));
            quote! {
                #docs
                #inline
                pub fn #name(&self) -> #returns {
                    let results = #function(&self.#kept);
                    #value
                }
            }
        };
        self.interface
            .methods
            .iter()
            .filter(|method| method.order <= order)
            .map(method)
            .collect()
    }

    fn signature(&self, method: &Method<'m>) -> Signature {
        let (solution, rt) = (self.solution(), self.rt());
        let (rows, columns) = (solution.rows.len(), solution.drivers.len());
        let (row_names, column_names) = (
            docs::names(solution, &solution.rows),
            docs::names(solution, &solution.drivers),
        );
        match method.query {
            Query::Jacobian => Signature {
                name: "jacobian",
                docs: format!(
                    "The Jacobian at this pose, without solving it again. Rows: {row_names}. Columns: {column_names}.\n\n\
                     # Errors\n\n`Singular` at a dead centre."
                ),
                returns: quote!(#rt::Result<#rt::SMatrix<T, #rows, #columns>, #rt::Error>),
                value: quote!(Ok(#rt::matrix(results?))),
            },
            Query::Bias => Signature {
                name: "bias",
                docs: format!(
                    "The term J̇·q̇: the acceleration of the Jacobian's rows ({row_names}) if `qdd` is zero."
                ),
                returns: quote!(#rt::SMatrix<T, #rows, 1>),
                value: quote!(#rt::matrix(results)),
            },
        }
    }

    /// The private functions behind the methods. Each returns an array, in a `Result` if it can fail.
    pub(super) fn method_functions(&mut self) -> TokenStream {
        let (interface, rust) = (self.interface, &self.spelling.scalar);
        let function = |method: &Method<'m>| {
            let kept = &interface.kept[method.order as usize];
            let listing = self.listing(rust, &method.roots(), |id| kept.read("kept", id));
            let results = method
                .results
                .iter()
                .map(|value| listing.code(value.id()))
                .collect::<Vec<_>>()
                .join(", ");
            let (rt, inline, name) = (
                self.rt(),
                inline(),
                format_ident!("compute_{}", self.signature(method).name),
            );
            let (count, length) = (method.results.len(), kept.nodes.len());
            let (returns, tail) = if method.query == Query::Bias {
                (quote!([T; #count]), format!("[{results}]"))
            } else {
                let passed = method
                    .checks
                    .iter()
                    .map(|check| listing.code(check.holds.id()))
                    .collect::<Vec<_>>()
                    .join(", ");
                let ok = conjunction(
                    &(0..method.checks.len())
                        .map(|at| format!("passed[{at}]"))
                        .collect::<Vec<_>>(),
                );
                let fault = rust.first_fault(
                    "passed",
                    method.checks.iter().map(|check| rust.error(&check.fault)),
                );
                let tail = format!(
                    "let passed = [{passed}];\nif {ok} {{ Ok([{results}]) }} else {{ Err({fault}) }}"
                );
                (quote!(#rt::Result<[T; #count], #rt::Error>), tail)
            };
            let body = lex(&(listing.statements.clone() + &tail));
            quote! {
                #inline
                fn #name<T: #rt::Float>(kept: &[T; #length]) -> #returns { #body }
            }
        };
        interface.methods.iter().map(function).collect()
    }
}
