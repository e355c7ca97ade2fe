//! The generated Rust module.
//!
//! Items are quoted. Straight-line bodies are printed as text and lexed in one go, which in an
//! unoptimised macro is many times faster than building their tokens one by one.

mod analysis;
mod cos_sin;
mod dialect;
mod docs;
mod dynamics;
mod forces;
mod functions;
mod kernel;
mod methods;
mod near;
mod params;
mod ranges;
mod state;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use self::dialect::{Rust, Spelling, length, lex};
use super::input_angles::InputAngles;
use super::interface::{Interface, Interfaces};
use super::listing::{Given, Listing, Used};
use crate::expr::{ExprId, Order};
use crate::program::Compiled;
use crate::solution::Solution;

/// The attributes that the generated module needs, to stand in front of it.
pub fn module_attributes() -> TokenStream {
    quote! {
        #[allow(
            dead_code, non_snake_case, unreachable_pub, unused_imports, unused_parens, unused_variables,
            unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
    }
}

/// The items of the module. `krate` is the path of the `kinemacro` crate.
pub fn module_body(compiled: &Compiled<'_>, krate: &TokenStream) -> TokenStream {
    let (interfaces, spelling) = (Interfaces::new(compiled, false), Spelling::new(compiled.model));
    let module = |interface| Module::new(&interfaces, interface, &spelling, krate);
    let inverses =
        compiled.model.inverses.iter().zip(&interfaces.inverses).map(|(inverse, interface)| {
            let (docs, name) =
                (docs::inverse(inverse, interface.solution), spelling.ident(&inverse.name));
            let items = module(interface).items(TokenStream::new());
            quote! { #docs pub mod #name { #items } }
        });
    let inverses: TokenStream = inverses.collect();
    let forward = module(&interfaces.forward);
    let params = forward.params(compiled);
    let ranges = forward.ranges();
    forward.items(quote! { #params #ranges #inverses })
}

/// Writes the items of one solution.
struct Module<'a, 'm> {
    all: &'a Interfaces<'a, 'm>,
    interface: &'a Interface<'a, 'm>,
    spelling: &'a Spelling,
    krate: &'a TokenStream,
    angles: InputAngles,
    used: Used,
    /// The name under which the run-time support is imported.
    rt: Ident,
    /// The attribute that inlines a function. Only then do results that are never read vanish.
    inline: TokenStream,
    /// The type of `q`.
    inputs: TokenStream,
    /// The lengths of a model's terms and of a seed.
    terms: Literal,
    seeds: Literal,
}

impl<'a, 'm> Module<'a, 'm> {
    fn new(
        all: &'a Interfaces<'a, 'm>,
        interface: &'a Interface<'a, 'm>,
        spelling: &'a Spelling,
        krate: &'a TokenStream,
    ) -> Self {
        let drivers = interface.solution.drivers.len();
        let count = length(drivers);
        Self {
            all,
            interface,
            spelling,
            krate,
            angles: InputAngles::new(interface.solution),
            used: Used::default(),
            rt: dialect::ident(&spelling.rust.rt),
            inline: quote! { #[cfg_attr(not(debug_assertions), inline(always))] },
            inputs: if drivers == 1 { quote!(T) } else { quote!([T; #count]) },
            terms: length(all.terms.nodes.len()),
            seeds: length(interface.solution.near.remembered.len()),
        }
    }

    fn items(&self, more: TokenStream) -> TokenStream {
        let Self { krate, rt, .. } = self;
        let states = Order::ALL.map(|order| self.state(order));
        let functions = self.functions();
        let analysis = self.analysis_functions();
        let cos_sin = self.input_cos_sin();
        let kernels = Order::ALL.map(|order| self.kernel(order));
        let (methods, force_types) = (self.method_functions(), self.force_types());
        let (dynamics, near) = (self.dynamics_kernel(), self.near_functions());
        let (graph, tables) = (&self.solution().model.graph, self.used.tables.take());
        let tables = tables.iter().map(|&id| lex(&self.spelling.rust.table(id, &graph.table(id))));
        quote! {
            use #krate::__private as #rt;
            use #krate::__private::variants::*;
            #(#states)*
            #functions
            #analysis
            #force_types
            #more
            #cos_sin
            #(#kernels)*
            #dynamics
            #near
            #methods
            #(#tables)*
        }
    }

    fn solution(&self) -> &'a Solution<'m> {
        self.interface.solution
    }

    /// The statements that compute `roots`.
    fn listing<'r>(
        &'r self,
        rust: &'r Rust,
        roots: &[ExprId],
        given: impl Fn(ExprId) -> Option<Given>,
    ) -> Listing<'r> {
        let context = (&self.solution().model.graph, &self.solution().names, &self.used);
        Listing::new(context, rust, dialect::locals(), roots, given)
    }
}
