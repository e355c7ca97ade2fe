//! `Params`, and how a `Model` is built from it.

use proc_macro2::TokenStream;
use quote::quote;

use super::dialect::{ident, lex};
use super::methods::array;
use super::{Module, docs};
use crate::compile::Compiled;
use crate::emit::listing::{Dialect, Given};
use crate::emit::names::Namer;
use crate::graph::{Node, Var};

impl<'m> Module<'_, 'm> {
    /// Nothing, if there are no parameters.
    pub(super) fn params(&mut self, compiled: &Compiled<'m>) -> TokenStream {
        let (model, spelling, rt) = (compiled.model, self.spelling, self.rt());
        if model.params.is_empty() {
            return TokenStream::new();
        }
        let names: Vec<_> = model.params.iter().map(|param| spelling.ident(&param.name)).collect();
        let values: Vec<f64> =
            model.params.iter().map(|param| model.graph.expr(param.value).nominal()).collect();
        let docs = model.params.iter().zip(&values).map(|(param, value)| {
            let own = docs::of(&param.name, String::new);
            let default = docs::attributes(&format!("\nBy default {value}."));
            quote!(#own #default)
        });
        let defaults = values.iter().map(|&value| lex(&spelling.rust.number(value)));
        let (body, count) = (self.terms_body(compiled), self.all.terms.nodes.len());

        let methods = ["position", "velocity", "acceleration"]
            .into_iter()
            .flat_map(|name| [name.to_owned(), format!("{name}_near")]);
        let mut namer = Namer::new(|name| name == "batch").reserve(methods);
        let inverses = model.inverses.iter().map(|inverse| {
            let (module, method) = (spelling.ident(&inverse.name), ident(&namer.fresh(spelling.text(&inverse.name))));
            let docs = docs::attributes(&format!("The inverse `{}` with this model's parameters.", inverse.name));
            quote! {
                #docs
                #[inline]
                #[must_use]
                pub fn #method(&self) -> self::#module::Model<T> { self::#module::Model { terms: self.terms } }
            }
        });
        quote! {
            /// The values that can be set at run time, in SI and radians.
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct Params<T = f64> { #(#docs pub #names: T,)* }

            impl<T: #rt::Real> ::core::default::Default for Params<T> {
                fn default() -> Self { Self { #(#names: #defaults,)* } }
            }

            impl<T: #rt::Real> Params<T> {
                /// Computes, once, all that depends on the parameters alone.
                ///
                /// # Errors
                ///
                /// `InvalidParam`, naming the parameters, for values that the mechanism cannot have.
                pub fn build(&self) -> #rt::Result<Model<T>, #rt::Error> { Ok(Model { terms: compute_terms(self)? }) }
            }

            impl<T: #rt::Real> Model<T> { #(#inverses)* }

            fn compute_terms<T: #rt::Float>(params: &Params<T>) -> #rt::Result<[T; #count], #rt::Error> { #body }
        }
    }

    fn terms_body(&mut self, compiled: &Compiled<'m>) -> TokenStream {
        let (model, spelling, terms) = (compiled.model, self.spelling, &self.all.terms.nodes);
        let (rust, rules) = (&spelling.scalar, &compiled.param_rules);
        let given = |id| {
            let Node::Var(Var::Param(at)) = model.graph.node(id) else {
                return None;
            };
            let name = &model.params[at as usize].name;
            Some(Given {
                code: format!("params.{}", spelling.text(name)),
                name: Some(name.text.clone()),
            })
        };
        let listing = self.listing(
            rust,
            &rules.iter().map(|rule| rule.holds).chain(terms.iter().copied()).collect::<Vec<_>>(),
            given,
        );
        let checks = rules.iter().map(|rule| {
            let (rt, params) = (&rust.rt, compiled.params_in(rule.holds));
            let error = format!("{rt}::invalid_param({params:?}, {:?})", rule.demand);
            (listing.code(rule.holds), error)
        });
        let verdict = rust.verdict(&array(&listing, terms.iter().copied()), checks);
        lex(&(listing.statements.clone() + &verdict))
    }
}
