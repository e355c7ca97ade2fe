//! `forward_dynamics`, `linearize` and `step`. Each solves the velocities, and asks that state.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::dialect::{ident, length};
use super::functions::Owner;
use super::{Module, docs};
use crate::emit::interface::Query;
use crate::expr::Order;

const ERRORS: &str =
    "# Errors\n\nThose of [`velocity()`] and of [`Velocity::input_accelerations`].";

impl Module<'_, '_> {
    /// The types of A and B.
    pub(super) fn linear_model_type(&self) -> TokenStream {
        let (rt, drivers) = (&self.rt, self.solution().drivers.len());
        let [states, drivers] = [2 * drivers, drivers].map(length);
        quote!((#rt::SMatrix<T, #states, #states>, #rt::SMatrix<T, #states, #drivers>))
    }

    /// The public functions for one sample, and those for many.
    pub(super) fn dynamics(&self, owner: Owner) -> [TokenStream; 2] {
        if !self.interface.has_dynamics() {
            return Default::default();
        }
        let single = [false, true].map(|is_near| self.single_dynamics(owner, is_near));
        [quote!(#(#single)*), self.batch_dynamics(owner)]
    }

    fn single_dynamics(&self, owner: Owner, is_near: bool) -> TokenStream {
        let ([generics, receiver, terms], Self { rt, inline, inputs, .. }) =
            (self.context(owner), self);
        let (loads, seed, linear_model) =
            (self.loads_type(), &self.spelling.seed[1], self.linear_model_type());
        let previous = is_near.then(|| quote!(previous: &impl ::core::convert::AsRef<#seed<T>>));
        let solve = |order: &str, arguments: TokenStream| {
            let function = format_ident!("{}_{order}", if is_near { "near" } else { "checked" });
            let seed = is_near.then(|| quote!(&previous.as_ref().values,));
            quote!(#function(&#terms, #seed #arguments))
        };
        let function = |name: &str, summary: &str, step: Option<TokenStream>, returns, body| {
            let summary = match (is_near, owner) {
                (true, _) => {
                    format!("[`{name}()`] for the pose that is reached by moving from `previous`.")
                }
                (_, Owner::Model) => format!("[`{name}()`] with this model's parameters."),
                _ => summary.to_owned(),
            };
            let (docs, name) = (
                docs::attributes(&format!("{summary}\n\n{ERRORS}")),
                name.to_owned() + if is_near { "_near" } else { "" },
            );
            let name = if owner == Owner::Model {
                self.spelling.beside_inverses(&name)
            } else {
                ident(&name)
            };
            quote! {
                #docs
                #inline
                pub fn #name<#generics>(
                    #receiver q: #inputs, qd: #inputs, efforts: #inputs, loads: &#loads, #step #previous
                ) -> #rt::Result<#returns, #rt::Error> { #body }
            }
        };
        let moving = solve("velocity", quote!(q, qd));
        let respond = quote!(let qdd = moving.input_accelerations(efforts, loads)?;);
        let forward = if is_near {
            let driven = solve("acceleration", quote!(q, qd, qdd));
            quote!(let moving = #moving?; #respond #driven)
        } else if self.solution().is_followed {
            // The pose is costly to find, so the second call starts from the first.
            let seed = quote!(::core::convert::AsRef::<#seed<T>>::as_ref(&moving).values);
            quote!(let moving = #moving?; #respond near_acceleration(&#terms, &#seed, q, qd, qdd))
        } else {
            // With the same sines, the optimiser sees that both calls solve one pose.
            let [moving, driven] = [Order::Velocity, Order::Acceleration]
                .map(|it| self.plain_call(it, &quote!(cos_sin)));
            quote! {
                let (terms, cos_sin) = (&#terms, input_cos_sin::<T, #rt::Scalar>(q));
                let moving = { #moving }?;
                #respond #driven
            }
        };
        let [q, qd, qdd] =
            ["q", "qd", "qdd"].map(ident).map(|it| match self.solution().drivers.len() {
                1 => quote!([#it]),
                _ => quote!(#it),
            });
        let stage = match Query::of_step(self.solution().model).takes_step() {
            true => quote!(step_accelerations(efforts, loads, dt)),
            false => quote!(input_accelerations(efforts, loads)),
        };
        let functions = [
            function(
                "forward_dynamics",
                "The state in which the inputs supply `efforts`, which are shaped like `q`.",
                None,
                quote!(Acceleration<T>),
                forward,
            ),
            function(
                "linearize",
                "A and B of d/dt (q, qd) = A (q, qd) + B efforts, for small changes from these values.",
                None,
                linear_model,
                quote!(#moving?.linear_model(efforts, loads)),
            ),
            function(
                "step",
                "`(q, qd)` after one Runge–Kutta step of fourth order and `dt` seconds, under constant `efforts`.",
                Some(quote!(dt: T,)),
                quote!((#inputs, #inputs)),
                quote! {
                    let (#q, #qd) = #rt::runge_kutta(#q, #qd, dt, #inline |#q, #qd| {
                        let qdd = #moving?.#stage?;
                        Ok(#qdd)
                    })?;
                    Ok((q, qd))
                },
            ),
        ];
        quote!(#(#functions)*)
    }

    fn batch_dynamics(&self, owner: Owner) -> TokenStream {
        let ([generics, receiver, terms], Self { rt, inputs, .. }) = (self.context(owner), self);
        let (driven, loads, has_defaults) =
            (&self.spelling.driven, self.loads_type(), owner == Owner::Module);
        let path = has_defaults.then(|| quote!(super::));
        let parameters = quote! {
            #receiver q: &[#inputs], qd: &[#inputs], efforts: &[#inputs], loads: &#path #loads, out: &mut [Out],
        };
        let arguments = quote!(#path #driven::<T, #has_defaults> { terms: #terms, loads: *loads }, q, qd, efforts, out, read);
        quote! {
            /// Fills `out` with what `read` takes from the state of each sample under its efforts. All have the same `loads`.
            ///
            /// # Errors
            ///
            /// Those of `acceleration`.
            #[inline]
            pub fn forward_dynamics<#generics Out>(
                #parameters read: impl ::core::ops::FnMut(&Acceleration<T>) -> Out,
            ) -> #rt::Result<(), #rt::BatchError> {
                #rt::batch(#arguments).map_err(#rt::of_efforts)
            }

            #[#rt::with_rayon]
            /// `forward_dynamics` on all threads of rayon's pool, with the same results.
            ///
            /// # Errors
            ///
            /// Those of `acceleration`.
            #[inline]
            pub fn par_forward_dynamics<#generics Out: ::core::marker::Send>(
                #parameters read: impl ::core::ops::Fn(&Acceleration<T>) -> Out + ::core::marker::Sync,
            ) -> #rt::Result<(), #rt::BatchError> {
                #rt::par_batch(#arguments).map_err(#rt::of_efforts)
            }
        }
    }

    /// The private type that a batch runs. It takes the efforts in the place of the accelerations.
    pub(super) fn dynamics_kernel(&self) -> Option<TokenStream> {
        let Self { rt, inline, inputs, terms, .. } = self;
        let (driven, loads, angles) =
            (&self.spelling.driven, self.loads_type(), length(self.angles.count()));
        let unknown = quote!(T::of(::core::primitive::f64::NAN));
        let unknown = match self.solution().drivers.len() {
            1 => unknown,
            count => {
                let count = length(count);
                quote!([#unknown; #count])
            }
        };
        self.interface.has_dynamics().then(|| quote! {
            #[derive(Clone, Copy)]
            struct #driven<T, const HAS_DEFAULTS: bool> { terms: [T; #terms], loads: #loads }

            impl<T: #rt::Real, const HAS_DEFAULTS: bool> #rt::Kernel<T, #angles> for #driven<T, HAS_DEFAULTS> {
                type Inputs = #inputs;
                type State = Acceleration<T>;

                #inline
                fn cos_sin<M: #rt::Mode>(q: #inputs) -> [[T; 2]; #angles] { input_cos_sin::<T, M>(q) }

                #inline
                fn lanes<M: #rt::Mode>(&self, cos_sin: [[T; 2]; #angles], q: #inputs, qd: #inputs, efforts: #inputs) -> (Acceleration<T>, bool) {
                    let terms = if HAS_DEFAULTS { default_terms() } else { self.terms };
                    let moving = solve_velocity::<T, M, false>(&terms, &no_seed(), cos_sin, q, qd).0;
                    let qdd = moving.input_accelerations(efforts, &self.loads).unwrap_or(#unknown);
                    let (state, ok, ..) = solve_acceleration::<T, M, false>(&terms, &no_seed(), cos_sin, q, qd, qdd);
                    (state, ok)
                }

                fn checked(&self, q: #inputs, qd: #inputs, efforts: #inputs) -> #rt::Result<Acceleration<T>, #rt::Error> {
                    let qdd = checked_velocity(&self.terms, q, qd)?.input_accelerations(efforts, &self.loads)?;
                    checked_acceleration(&self.terms, q, qd, qdd)
                }
            }
        })
    }
}
