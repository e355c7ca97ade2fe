//! The generated Rust module.
//!
//! Items are quoted. Straight-line bodies are printed as text and lexed in one go, which in an
//! unoptimised macro is many times faster than building their tokens one by one.

mod analysis;
mod cos_sin;
mod dialect;
mod docs;
mod forces;
mod functions;
mod kernel;
mod methods;
mod near;
mod params;
mod ranges;
mod state;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::cos_sin::InputAngles;
use self::dialect::{Rust, Spelling, lex};
use super::interface::{Interface, Interfaces};
use super::listing::{Given, Listing};
use crate::compile::Compiled;
use crate::graph::{ExprId, LoopId, Order, TableId};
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
    let module = |interface| Module {
        all: &interfaces,
        interface,
        spelling: &spelling,
        krate,
        angles: InputAngles::new(interface),
        tables: Vec::new(),
        loops: Vec::new(),
    };
    let inverses =
        compiled.model.inverses.iter().zip(&interfaces.inverses).map(|(inverse, interface)| {
            let (docs, name) =
                (docs::inverse(inverse, interface.solution), spelling.ident(&inverse.name));
            let items = module(interface).items(TokenStream::new());
            quote! { #docs pub mod #name { #items } }
        });
    let inverses: TokenStream = inverses.collect();
    let mut forward = module(&interfaces.forward);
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
    /// The tables that the items so far read.
    tables: Vec<TableId>,
    /// The loops that they run.
    loops: Vec<LoopId>,
}

impl<'a, 'm> Module<'a, 'm> {
    fn items(mut self, more: TokenStream) -> TokenStream {
        let (krate, rt) = (self.krate, self.rt());
        let states = Order::ALL.map(|order| self.state(order));
        let functions = self.functions();
        let analysis = self.analysis_functions();
        let cos_sin = self.input_cos_sin();
        let kernels = Order::ALL.map(|order| self.kernel(order));
        let (methods, force_types) = (self.method_functions(), self.force_types());
        let near = self.near_functions();
        self.tables.sort_unstable();
        self.tables.dedup();
        let tables = self
            .tables
            .iter()
            .map(|&id| lex(&self.spelling.rust.table(id, &self.solution().model.graph.table(id))));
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
            #near
            #methods
            #(#tables)*
        }
    }

    fn solution(&self) -> &'a Solution<'m> {
        self.interface.solution
    }

    /// The name under which the run-time support is imported.
    fn rt(&self) -> Ident {
        dialect::ident(&self.spelling.rust.rt)
    }

    /// The statements that compute `roots`.
    fn listing<'r>(
        &mut self,
        rust: &'r Rust,
        roots: &[ExprId],
        given: impl Fn(ExprId) -> Option<Given>,
    ) -> Listing<'r>
    where
        'a: 'r,
    {
        let solution = self.solution();
        let listing = Listing::new(
            (&solution.model.graph, &solution.names),
            rust,
            dialect::locals(),
            roots,
            given,
        );
        self.tables.extend(&listing.tables);
        self.loops.extend(listing.runs.iter().map(|run| run.0));
        listing
    }
}
