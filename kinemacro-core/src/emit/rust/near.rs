//! The private functions behind `_near` and `position_toward`, and the loops that follow a motion.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Module;
use super::dialect::{length, lex};
use super::kernel::{arguments, fault_function, solve_function};
use super::state::state_type;
use crate::emit::listing::loop_state;
use crate::expr::{LoopId, Order};

/// The function that takes terms, a seed and the arguments, and returns a `Result`.
pub(super) fn near_function(order: Order) -> Ident {
    format_ident!("near_{}", order.name())
}

impl Module<'_, '_> {
    /// These come last, when it is known which loops the other items run.
    pub(super) fn near_functions(&self) -> TokenStream {
        let Self { rt, inline, inputs, terms, seeds, .. } = self;
        let (steps, route) = (Order::ALL.map(|order| self.near(order)), self.route());
        let loops = self.used.loops.take().into_iter().map(|id| self.repeat(id));
        quote! {
            #(#steps)*

            #inline
            fn toward<T: #rt::Float>(terms: &[T; #terms], seed: &[T; #seeds], q: #inputs) -> #rt::Result<(Position<T>, T), #rt::Error> {
                if let Ok(state) = near_position(terms, seed, q) {
                    return Ok((state, T::of(1.0)));
                }
                let (_, stop, fraction) = route(terms, *seed, q);
                near_position(terms, seed, stop).map(|state| (state, fraction))
            }

            #[cold]
            #[inline(never)]
            fn route<T: #rt::Float>(terms: &[T; #terms], seed: [T; #seeds], q: #inputs) -> (#rt::Result<[[T; #seeds]; 2], #rt::Error>, #inputs, T) {
                #route
            }

            #(#loops)*
        }
    }

    /// Both attempts are inlined, so that results which the caller never reads vanish from both.
    /// The second has its own copy of the terms, so that the first need not put them in memory.
    fn near(&self, order: Order) -> TokenStream {
        let Self { rt, inline, inputs, terms, seeds, .. } = self;
        let (state, seed) = (state_type(order), &self.spelling.seed[0]);
        let (name, solve, explain, names) =
            (near_function(order), solve_function(order), fault_function(order), arguments(order));
        quote! {
            #inline
            fn #name<T: #rt::Float>(terms: &[T; #terms], seed: &[T; #seeds], #(#names: #inputs),*) -> #rt::Result<#state<T>, #rt::Error> {
                let cos_sin = input_cos_sin::<T, #rt::Scalar>(q);
                let (state, ok, _, is_small_step) = #solve::<T, #rt::Scalar, true>(terms, seed, cos_sin, #(#names),*);
                if ok & is_small_step {
                    return Ok(state);
                }
                let terms = &{ *terms };
                let [arrival, remembered] = route(terms, *seed, q).0?;
                let (mut state, ok, ..) = #solve::<T, #rt::Scalar, true>(terms, &arrival, cos_sin, #(#names),*);
                state.#seed.values = remembered;
                if ok { Ok(state) } else { Err(#explain::<T, true>(terms, &arrival, None, #(#names),*)) }
            }
        }
    }

    fn route(&self) -> TokenStream {
        let (interface, all, rust) = (self.interface, self.all, &self.spelling.scalar);
        let way = &interface.solution.near.way;
        let listing = self.listing(rust, &way.roots(), |id| {
            interface.argument(id).or_else(|| all.terms.read("terms", id))
        });
        let [arrival, remembered, stop] =
            [&way.arrival, &way.remembered, &way.stop].map(|it| listing.list_of(it));
        let seeds = rust.checked(&format!("[[{arrival}], [{remembered}]]"), &way.checks, &listing);
        let stop = if way.stop.len() == 1 { stop } else { format!("[{stop}]") };
        let fraction = listing.code(way.fraction);
        lex(&format!("{}({{ {seeds} }}, {stop}, {fraction})", listing.statements))
    }

    fn repeat(&self, id: LoopId) -> TokenStream {
        let (rt, body) = (&self.rt, self.solution().model.graph.loop_body(id));
        let listing = self.listing(&self.spelling.scalar, &body.roots(), loop_state(&body));
        let terms = (body.state.len()..).take(body.terms.len()).map(|at| format!("state[{at}]"));
        let next: Vec<String> =
            body.next.iter().map(|&id| listing.code(id).to_owned()).chain(terms).collect();
        let done = listing.code(body.done);
        let pass = lex(&format!("{}([{}], {done})", listing.statements, next.join(", ")));
        let (name, count, limit) = (
            format_ident!("follow_{}", id.index()),
            length(next.len()),
            length(body.limit as usize),
        );
        quote! {
            #[inline(never)]
            fn #name<T: #rt::Float>(state: [T; #count]) -> [T; #count] {
                #rt::repeat(state, #limit, |state| { #pass })
            }
        }
    }
}
