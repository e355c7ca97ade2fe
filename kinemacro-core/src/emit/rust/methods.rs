//! The methods of states, which go on from the numbers that a state keeps.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::dialect::{ident, lex};
use super::kernel::inline;
use super::{Module, docs};
use crate::emit::interface::{Method, Query};
use crate::emit::listing::Listing;
use crate::graph::{ExprId, Order};

/// How a method looks from outside.
pub(super) struct Signature {
    pub name: &'static str,
    pub docs: String,
    /// The type returned, without the `Result` of a query that can fail.
    pub returns: TokenStream,
    /// The value returned, made from the array `results`.
    pub value: TokenStream,
}

/// The code for an array of some roots of a listing.
pub(super) fn array(listing: &Listing<'_>, roots: impl Iterator<Item = ExprId>) -> String {
    let codes: Vec<_> = roots.map(|id| listing.code(id)).collect();
    format!("[{}]", codes.join(", "))
}

impl<'m> Module<'_, 'm> {
    /// The methods of the state of `order`.
    pub(super) fn methods(&self, order: Order) -> TokenStream {
        let method = |method: &Method<'m>| {
            let Signature { name, docs, returns, value } = self.signature(method);
            let docs = docs::attributes(&format!(
                "{docs}\n\n# Operations\n\n{}.",
                self.interface.counts(method)
            ));
            let (inline, kept) = (inline(), &self.spelling.kept[method.order as usize]);
            let (name, function) = (ident(name), format_ident!("compute_{name}"));
            let (parameter, returns) = self.wrapping(method, returns);
            let loads = parameter.is_some().then(|| quote!(loads));
            let call = quote!(#function(&self.#kept, #loads));
            let body = if method.query.can_fail() {
                quote! { match #call { Ok(results) => Ok(#value), Err(error) => Err(error) } }
            } else {
                quote! { let results = #call; #value }
            };
            quote! {
                #docs
                #inline
                pub fn #name(&self, #parameter) -> #returns { #body }
            }
        };
        self.interface.methods.iter().filter(|method| method.order <= order).map(method).collect()
    }

    /// The parameter for the loads, if a method takes them, and its type if it gives `returns`.
    fn wrapping(
        &self,
        method: &Method<'m>,
        returns: TokenStream,
    ) -> (Option<TokenStream>, TokenStream) {
        let (rt, loads) = (self.rt(), self.loads_type());
        let parameter = method.query.takes_loads().then(|| quote!(loads: &#loads));
        if method.query.can_fail() {
            (parameter, quote!(#rt::Result<#returns, #rt::Error>))
        } else {
            (parameter, returns)
        }
    }

    fn signature(&self, method: &Method<'m>) -> Signature {
        let (solution, rt) = (self.solution(), self.rt());
        let (rows, columns) = (solution.rows.len(), solution.drivers.len());
        let (row_names, column_names) =
            (docs::names(solution, &solution.rows), docs::names(solution, &solution.drivers));
        match method.query {
            Query::Jacobian => Signature {
                name: "jacobian",
                docs: format!(
                    "The Jacobian at this pose, without solving it again. Rows: {row_names}. Columns: {column_names}.\n\n\
                     # Errors\n\n`Singular` at a dead centre."
                ),
                returns: quote!(#rt::SMatrix<T, #rows, #columns>),
                value: quote!(#rt::matrix(results)),
            },
            Query::Forces(query) => self.force_signature(query),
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
        let (interface, spelling) = (self.interface, self.spelling);
        let (model, rust) = (interface.solution.model, &spelling.scalar);
        let function = |method: &Method<'m>| {
            let kept = &interface.kept[method.order as usize];
            let listing = self.listing(rust, &method.roots(), |id| {
                (kept.read("kept", id)).or_else(|| super::forces::load(model, spelling, id))
            });
            let results = array(&listing, method.results.iter().map(|value| value.id()));
            let tail = if method.query.can_fail() {
                let checks = method.checks.iter();
                rust.verdict(
                    &results,
                    checks.map(|check| (listing.code(check.holds.id()), rust.error(&check.fault))),
                )
            } else {
                results
            };
            let (rt, inline) = (self.rt(), inline());
            let name = format_ident!("compute_{}", self.signature(method).name);
            let (count, length) = (method.results.len(), kept.nodes.len());
            let (parameter, returns) = self.wrapping(method, quote!([T; #count]));
            let body = lex(&(listing.statements.clone() + &tail));
            quote! {
                #inline
                fn #name<T: #rt::Float>(kept: &[T; #length], #parameter) -> #returns { #body }
            }
        };
        interface.methods.iter().map(function).collect()
    }
}
