//! `Params` and `Mode`, and how a `Model` is built from them.

use proc_macro2::TokenStream;
use quote::quote;

use super::dialect::{ident, lex};
use super::{Module, docs};
use crate::emit::listing::{Dialect, Given};
use crate::emit::names::Namer;
use crate::expr::{Node, Order, Var};
use crate::program::Compiled;

impl<'m> Module<'_, 'm> {
    /// Nothing, if there are no parameters and no modes.
    pub(super) fn params(&self, compiled: &Compiled<'m>) -> TokenStream {
        let (model, spelling, rt) = (compiled.model, self.spelling, &self.rt);
        if !model.has_choices() {
            return TokenStream::new();
        }
        let (body, count) = (self.terms_body(compiled), &self.terms);
        let has_params = !model.params.is_empty();
        let params = has_params.then(|| self.param_type());
        let modes = (!model.modes.is_empty()).then(|| self.modes());
        let parameter = has_params.then(|| quote!(params: &Params<T>,));
        let methods = Order::ALL.map(Order::name);
        let methods = methods.iter().flat_map(|name| [name.to_string(), format!("{name}_near")]);
        let mut namer = Namer::new(|name| name == "batch").reserve(methods);
        let inverses = model.inverses.iter().map(|inverse| {
            let (module, method) = (spelling.ident(&inverse.name), ident(&namer.fresh(spelling.text(&inverse.name))));
            let docs = docs::attributes(&format!("The inverse `{}` with this model's parameters and mode.", inverse.name));
            quote! {
                #docs
                #[inline]
                #[must_use]
                pub fn #method(&self) -> self::#module::Model<T> { self::#module::Model { terms: self.terms } }
            }
        });
        quote! {
            #params
            #modes

            impl<T: #rt::Real> Model<T> { #(#inverses)* }

            fn compute_terms<T: #rt::Float>(#parameter mode: T) -> ([T; #count], #rt::Result<(), #rt::Error>) { #body }
        }
    }

    fn modes(&self) -> TokenStream {
        let (solution, spelling, rt) = (self.solution(), self.spelling, &self.rt);
        let (kind, in_mode) =
            (spelling.beside_inverses("Mode"), spelling.beside_inverses("in_mode"));
        let variants = solution.model.assemblies().zip(&solution.folds).map(|(assembly, folds)| {
            let docs = docs::of(&assembly.name, || format!("The assembly `{}`.", assembly.name));
            let folds: String = folds.iter().map(|fold| format!("\n- {fold}")).collect();
            let folds = docs::attributes(&folds);
            let name = spelling.ident(&assembly.name);
            quote!(#docs #folds #name,)
        });
        let has_params = !solution.model.params.is_empty();
        let defaults = has_params.then(|| quote!(&::core::default::Default::default(),));
        let build = has_params.then(|| {
            quote! {
                impl<T: #rt::Real> Params<T> {
                    /// [`Params::build`], in any mode.
                    ///
                    /// # Errors
                    ///
                    /// Those of [`Params::build`].
                    pub fn build_in_mode(&self, mode: #kind) -> #rt::Result<Model<T>, #rt::Error> {
                        let (terms, verdict) = compute_terms(self, T::of(mode as ::core::primitive::u8 as f64));
                        verdict.map(|()| Model { terms })
                    }
                }
            }
        });
        quote! {
            /// The ways in which the mechanism can be assembled. The module's own functions use the default.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            #[allow(non_camel_case_types)]
            pub enum #kind { #[default] #(#variants)* }

            impl<T: #rt::Real> Model<T> {
                /// The mechanism in this mode, with the default parameters.
                #[must_use]
                pub fn #in_mode(mode: #kind) -> Self {
                    Self { terms: compute_terms(#defaults T::of(mode as ::core::primitive::u8 as f64)).0 }
                }
            }

            #build
        }
    }

    fn param_type(&self) -> TokenStream {
        let (model, spelling, rt) = (self.solution().model, self.spelling, &self.rt);
        let names: Vec<_> = model.params.iter().map(|param| spelling.ident(&param.name)).collect();
        let values: Vec<f64> =
            model.params.iter().map(|param| model.graph.expr(param.value).nominal()).collect();
        let docs = model.params.iter().zip(&values).map(|(param, value)| {
            let own = docs::of(&param.name, String::new);
            let default = docs::attributes(&format!("\nBy default {value}."));
            quote!(#own #default)
        });
        let defaults = values.iter().map(|&value| lex(&spelling.rust.number(value)));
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
                pub fn build(&self) -> #rt::Result<Model<T>, #rt::Error> {
                    let (terms, verdict) = compute_terms(self, T::of(0.0));
                    verdict.map(|()| Model { terms })
                }
            }
        }
    }

    fn terms_body(&self, compiled: &Compiled<'m>) -> TokenStream {
        let (model, spelling, terms) = (compiled.model, self.spelling, &self.all.terms.nodes);
        let (rust, rules) = (&spelling.scalar, &compiled.param_rules);
        let given = |id| {
            let at = match model.graph.node(id) {
                Node::Var(Var::Param(at)) => at,
                Node::Var(Var::Mode) => return Some(Given::code("mode")),
                _ => return None,
            };
            let name = &model.params[at as usize].name;
            let code = format!("params.{}", spelling.text(name));
            Some(Given { code, name: Some(name.text.clone()) })
        };
        let roots = rules.iter().map(|rule| rule.0.holds).chain(terms.iter().copied());
        let listing = self.listing(rust, &roots.collect::<Vec<_>>(), given);
        let checks = rules.iter().map(|(rule, params)| {
            let rt = &rust.rt;
            let error = format!("{rt}::invalid_param({params:?}, {:?})", rule.demand);
            (listing.code(rule.holds), error)
        });
        let terms = terms.iter().map(|&id| listing.code(id)).collect::<Vec<_>>().join(", ");
        lex(&format!("{}([{terms}], {{ {} }})", listing.statements, rust.verdict("()", checks)))
    }
}
