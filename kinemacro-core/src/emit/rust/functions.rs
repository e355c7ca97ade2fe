//! The public functions: of the module, of its `batch` module, and of a `Model`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::dialect::{ident, lex};
use super::kernel::{arguments, checked};
use super::near::near_function;
use super::state::state_type;
use super::{Module, docs};
use crate::emit::listing::Dialect;
use crate::expr::Order;

/// Whether functions stand alone and use the default parameters, or are methods that use their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Module,
    Model,
}

impl Module<'_, '_> {
    pub(super) fn functions(&self) -> TokenStream {
        let Self { spelling, rt, inline, terms, seeds, .. } = self;
        let (model, solver, seed_type) =
            (self.solution().model, &spelling.solver, &spelling.seed[1]);
        let defaults = self.all.terms.nodes.iter().map(|&id| model.graph.expr(id));
        let defaults = defaults.map(|term| lex(&spelling.rust.default_of(term)));
        let [single, batch] = [Self::single, Self::batch]
            .map(|write| Order::ALL.map(|order| write(self, order, Owner::Module)));
        let model = model.has_choices().then(|| self.model());
        let [dynamics, driven_batch] = self.dynamics(Owner::Module);
        quote! {
            #(#single)*
            #dynamics

            /// The same functions over slices, on vector instructions.
            pub mod batch {
                use super::{#rt, #solver, Acceleration, Position, Velocity, default_terms};
                #(#batch)*
                #driven_batch
            }

            #model

            /// What a state passes on to the functions that start near it. Keep `*state.as_ref()`
            /// in place of a state, and only the results that you read are computed.
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct #seed_type<T = f64> { values: [T; #seeds] }

            impl<T> ::core::convert::AsRef<Self> for #seed_type<T> {
                #[inline]
                fn as_ref(&self) -> &Self { self }
            }

            #[derive(Clone, Copy)]
            struct #solver<T, O, const HAS_DEFAULTS: bool> { terms: [T; #terms], order: ::core::marker::PhantomData<O> }

            #inline
            fn default_terms<T: #rt::Float>() -> [T; #terms] { [#(#defaults),*] }

            #inline
            fn no_seed<T: #rt::Float>() -> [T; #seeds] { [T::of(0.0); #seeds] }
        }
    }

    fn model(&self) -> TokenStream {
        let Self { rt, terms, .. } = self;
        let [single, batch] = [Self::single, Self::batch]
            .map(|write| Order::ALL.map(|order| write(self, order, Owner::Model)));
        let [dynamics, driven_batch] = self.dynamics(Owner::Model);
        // The forward model makes those of the inverses.
        let access = (!self.is_forward()).then(|| quote!(pub(super)));
        quote! {
            /// The mechanism with parameters of your own, or in another mode.
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct Model<T = f64> { #access terms: [T; #terms] }

            impl<T: #rt::Real> ::core::default::Default for Model<T> {
                fn default() -> Self { Self { terms: default_terms() } }
            }

            impl<T: #rt::Real> Model<T> {
                #(#single)*
                #dynamics

                /// The same functions over slices, on vector instructions.
                #[inline]
                #[must_use]
                pub fn batch(&self) -> Batch<T> { Batch { terms: self.terms } }
            }

            /// The batch functions of a [`Model`].
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct Batch<T = f64> { terms: [T; #terms] }

            impl<T: #rt::Real> Batch<T> { #(#batch)* #driven_batch }
        }
    }

    /// A function's type parameter `T`, its receiver, and the terms that it uses.
    pub(super) fn context(&self, owner: Owner) -> [TokenStream; 3] {
        let rt = &self.rt;
        match owner {
            Owner::Module => [quote!(T: #rt::Real,), quote!(), quote!(default_terms())],
            Owner::Model => [quote!(), quote!(&self,), quote!(self.terms)],
        }
    }

    /// The function for one pose, and its twins.
    fn single(&self, order: Order, owner: Owner) -> TokenStream {
        let (solution, [generics, receiver, terms]) = (self.solution(), self.context(owner));
        let Self { rt, inline, inputs, .. } = self;
        let (state, seed_type) = (state_type(order), &self.spelling.seed[1]);
        let (name, near) = (ident(order.name()), format_ident!("{}_near", order.name()));
        let (checked, names) = (checked(order), arguments(order));
        let docs = match owner {
            Owner::Module => docs::function(solution, order),
            Owner::Model => docs::attributes(&format!(
                "[`{name}()`] with this model's parameters.\n\n# Errors\n\nThose of [`{name}()`]."
            )),
        };
        let near_docs = docs::attributes(&format!(
            "The {name} state that is reached by moving from `previous`, a state of this module of any order. The \
             motion passes change points, and angles go on counting their turns. An input whose whole turn changes \
             nothing goes the short way round.\n\n# Errors\n\nThose of [`{name}()`], for `q` or for a pose on the way to it."
        ));
        let onward = near_function(order);
        let toward = (order == Order::Position).then(|| {
            let name = match owner {
                Owner::Module => ident("position_toward"),
                Owner::Model => self.spelling.beside_inverses("position_toward"),
            };
            quote! {
                /// [`position_near()`], and the fraction 1. If the way to `q` is blocked: the last pose before the
                /// block that has rates and is within limits, and the fraction of the way that it covers.
                ///
                /// # Errors
                ///
                /// `NotFinite` for an argument that is NaN, infinite or too large. The errors of
                /// [`position_near()`] if this model cannot take the pose of `previous`.
                #inline
                pub fn #name<#generics>(
                    #receiver q: #inputs, previous: &impl ::core::convert::AsRef<#seed_type<T>>,
                ) -> #rt::Result<(Position<T>, T), #rt::Error> {
                    toward(&#terms, &previous.as_ref().values, q)
                }
            }
        });
        let from_cos_sin = self.angles.suffice.then(|| {
            let docs = docs::attributes(&format!(
                "[`{name}()`] without its trigonometry: each input is given as `(cos, sin)`. Only the direction of a \
                 pair counts, and one of unit length is quickest. The inputs' values read within half a turn of zero.\n\n\
                 # Errors\n\nThose of [`{name}()`]. A pair that is `(0, 0)` has no direction, and is `NotFinite`."
            ));
            let (name, checked) = (format_ident!("{name}_from_cos_sin"), format_ident!("{checked}_from_cos_sin"));
            let (pairs, rates) = (self.pairs_type(), &names[1..]);
            quote! {
                #docs
                #inline
                pub fn #name<#generics>(#receiver cos_sin: #pairs, #(#rates: #inputs),*) -> #rt::Result<#state<T>, #rt::Error> {
                    #checked(&#terms, cos_sin, #(#rates),*)
                }
            }
        });
        quote! {
            #docs
            #inline
            pub fn #name<#generics>(#receiver #(#names: #inputs),*) -> #rt::Result<#state<T>, #rt::Error> {
                #checked(&#terms, #(#names),*)
            }

            #near_docs
            #inline
            pub fn #near<#generics>(
                #receiver #(#names: #inputs,)* previous: &impl ::core::convert::AsRef<#seed_type<T>>,
            ) -> #rt::Result<#state<T>, #rt::Error> {
                #onward(&#terms, &previous.as_ref().values, #(#names),*)
            }

            #toward

            #from_cos_sin
        }
    }

    fn batch(&self, order: Order, owner: Owner) -> TokenStream {
        let [generics, receiver, terms] = self.context(owner);
        let (Self { rt, inputs, .. }, solver) = (self, &self.spelling.solver);
        let (state, name, names) = (state_type(order), ident(order.name()), arguments(order));
        // The driver takes three slices, and the kernel ignores those beyond its order.
        let slices = [0, 1, 2].map(|at| names.get(at).unwrap_or(&names[0]));
        let has_defaults = owner == Owner::Module;
        let solver = quote!(#solver::<T, #rt::order::#state, #has_defaults> { terms: #terms, order: ::core::marker::PhantomData });
        let parallel = format_ident!("par_{name}");
        let parallel_docs = docs::attributes(&format!(
            "`{name}` on all threads of rayon's pool, with the same results.\n\n# Errors\n\nThose of `{name}`."
        ));
        let docs = docs::attributes(&format!(
            "Fills `out` with what `read` takes from the {name} state of each sample. Only that is computed.\n\n# Errors\n\n\
             If the slices differ in length, nothing is written. If samples fail, `read` sees NaN for them, the others are \
             filled in all the same, and the error says how many failed, and which first and why."
        ));
        quote! {
            #docs
            #[inline]
            pub fn #name<#generics Out>(
                #receiver #(#names: &[#inputs],)* out: &mut [Out], read: impl ::core::ops::FnMut(&#state<T>) -> Out,
            ) -> #rt::Result<(), #rt::BatchError> {
                #rt::batch(#solver, #(#slices,)* out, read)
            }

            #[#rt::with_rayon]
            #parallel_docs
            #[inline]
            pub fn #parallel<#generics Out: ::core::marker::Send>(
                #receiver #(#names: &[#inputs],)* out: &mut [Out],
                read: impl ::core::ops::Fn(&#state<T>) -> Out + ::core::marker::Sync,
            ) -> #rt::Result<(), #rt::BatchError> {
                #rt::par_batch(#solver, #(#slices,)* out, read)
            }
        }
    }
}
