//! The private functions that do the work: one without branches, and the checked one around it.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Module;
use super::dialect::{ident, length, lex};
use super::state::state_type;
use crate::emit::interface::ARGUMENTS;
use crate::emit::listing::{Dialect, Given};
use crate::expr::{Binary, Needs, Node, Order, Unary};
use crate::kinematics::Check;

/// `q`, and its rates up to `order`.
pub(super) fn arguments(order: Order) -> Vec<Ident> {
    ARGUMENTS[..=order as usize].iter().map(|name| ident(name)).collect()
}

/// The function that takes terms and the arguments of a plain call, and returns a `Result`.
pub(super) fn checked(order: Order) -> Ident {
    format_ident!("checked_{}", order.name())
}

/// The function without branches: it returns a state, whether that is good, each check's verdict,
/// and whether the step from the seed was small. Its constant `NEAR` says whether there is a seed.
pub(super) fn solve_function(order: Order) -> Ident {
    format_ident!("solve_{}", order.name())
}

/// The function that names the error, once a check has failed.
pub(super) fn fault_function(order: Order) -> Ident {
    format_ident!("{}_fault", order.name())
}

impl Module<'_, '_> {
    pub(super) fn kernel(&self, order: Order) -> TokenStream {
        let Self { interface, all, spelling, angles, rt, inline, inputs, terms, seeds, .. } = self;
        let graph = &self.solution().model.graph;
        let given = |id| {
            (id == graph.is_near().id())
                .then(|| Given::code("NEAR"))
                .or_else(|| interface.argument(id))
                .or_else(|| all.terms.read("terms", id))
                .or_else(|| angles.read(graph, id))
        };
        let (kernel, mut rust) = (&interface.kernels[0], spelling.rust.clone());
        rust.lanes_follow = self.solution().is_followed;
        let checks = kernel.checks(order);
        let listing = self.listing(&rust, &kernel.roots(order), given);
        let runs = listing.runs.iter().filter(|_| !rust.lanes_follow);
        let passed: Vec<&str> = checks.iter().map(|check| listing.code(check.holds.id())).collect();
        let decisive = (0..checks.len()).filter(|&at| checks[at].is_decisive(order));
        let mut conditions: Vec<String> = decisive
            .map(|at| self.argument_test(&checks[at]).unwrap_or_else(|| format!("passed[{at}]")))
            .collect();
        let arguments_of_sines = self.input_angles().chain(listing.angles.iter().cloned());
        conditions.extend(arguments_of_sines.map(|angle| format!("M::covers({angle})")));
        conditions.extend(runs.map(|when| format!("(M::FOLLOWS | !({when}))")));
        let body = lex(&format!(
            "{}let passed = [{}];\nlet ok = {};\n({}, ok, passed, {})",
            listing.statements,
            passed.join(", "),
            conjunction(&conditions),
            self.state_value(order, &listing),
            listing.code(kernel.is_small_step.id()),
        ));
        let fault = lex(&rust.first_fault(checks.iter().map(|check| rust.error(&check.fault))));

        let (solve, checked, explain) =
            (solve_function(order), checked(order), fault_function(order));
        let (state, names, count) = (state_type(order), arguments(order), length(checks.len()));
        let (angles, from_cos_sin) = (length(angles.count()), self.checked_from_cos_sin(order));
        let (context, rest) =
            (quote!(terms: &[T; #terms], seed: &[T; #seeds]), quote!(#(#names: #inputs),*));
        let parameters = quote!(#context, cos_sin: [[T; 2]; #angles], #rest);
        let plain = self.plain_call(order, &quote!(input_cos_sin::<T, #rt::Scalar>(q)));
        let (solver, all_names) = (&spelling.solver, arguments(Order::Acceleration));
        quote! {
            #inline
            fn #solve<T: #rt::Float, M: #rt::Mode, const NEAR: bool>(#parameters) -> (#state<T>, bool, [bool; #count], bool) { #body }

            #inline
            fn #checked<T: #rt::Float>(terms: &[T; #terms], #rest) -> #rt::Result<#state<T>, #rt::Error> {
                #plain
            }

            #from_cos_sin

            #[cold]
            #[inline(never)]
            fn #explain<T: #rt::Float, const NEAR: bool>(#context, given: ::core::option::Option<[[T; 2]; #angles]>, #rest) -> #rt::Error {
                let cos_sin = given.unwrap_or_else(|| input_cos_sin::<T, #rt::Scalar>(q));
                let (_, _, passed, _) = #solve::<T, #rt::Scalar, NEAR>(terms, seed, cos_sin, #(#names),*);
                #fault
            }

            impl<T: #rt::Float, const HAS_DEFAULTS: bool> #rt::Kernel<T, #angles> for #solver<T, #rt::order::#state, HAS_DEFAULTS> {
                type Inputs = #inputs;
                type State = #state<T>;

                #inline
                fn cos_sin<M: #rt::Mode>(q: #inputs) -> [[T; 2]; #angles] { input_cos_sin::<T, M>(q) }

                #inline
                fn lanes<M: #rt::Mode>(&self, cos_sin: [[T; 2]; #angles], #(#all_names: #inputs),*) -> (#state<T>, bool) {
                    let terms = if HAS_DEFAULTS { default_terms() } else { self.terms };
                    let (state, ok, ..) = #solve::<T, M, false>(&terms, &no_seed(), cos_sin, #(#names),*);
                    (state, ok)
                }

                fn checked(&self, #(#all_names: #inputs),*) -> #rt::Result<#state<T>, #rt::Error> {
                    #checked(&self.terms, #(#names),*)
                }
            }
        }
    }

    /// Statements that give the state of `order` or its error, from `terms`, the arguments and their `cos_sin`.
    pub(super) fn plain_call(&self, order: Order, cos_sin: &TokenStream) -> TokenStream {
        let (rt, names) = (&self.rt, arguments(order));
        let (solve, explain) = (solve_function(order), fault_function(order));
        let solved = self.specialised(
            quote!(#solve::<T, #rt::Scalar, false>(terms, &no_seed(), #cos_sin, #(#names),*)),
        );
        // A failure is explained from a copy of the terms, so that success need not put them in memory.
        quote! {
            let (state, ok, ..) = #solved;
            if ok { Ok(state) } else { Err(#explain::<T, false>(&{ *terms }, &no_seed(), None, #(#names),*)) }
        }
    }

    /// The mode's own form of `check`, if that only bounds the size of an argument.
    fn argument_test(&self, check: &Check<'_>) -> Option<String> {
        let graph = &self.solution().model.graph;
        let Node::Binary(Binary::AtMost, size, bound) = graph.node(check.holds.id()) else {
            return None;
        };
        let Node::Unary(Unary::Abs, value) = graph.node(size) else { return None };
        let argument =
            self.interface.argument(value).filter(|_| graph.needs(bound) == Needs::NOTHING)?;
        Some(format!(
            "M::is_within({}, {})",
            argument.code,
            self.spelling.rust.default_of(graph.expr(bound))
        ))
    }

    /// `call`, in two copies if some parameters need none of its guards. One copy then loses them.
    fn specialised(&self, call: TokenStream) -> TokenStream {
        let (Self { all, rt, inline, .. }, flag) = (self, self.solution().needs_guard);
        let Some(at) = flag.and_then(|it| all.terms.positions.get(&it.id())) else { return call };
        let at = length(*at);
        quote!(#rt::specialised(terms, #at, #inline |terms| #call))
    }
}

/// All of `conditions`, as a balanced tree so that a long list does not nest deeply.
pub(super) fn conjunction(conditions: &[String]) -> String {
    match conditions.len() {
        0 => "true".to_owned(),
        1..=16 => conditions.join(" & "),
        count => format!(
            "({}) & ({})",
            conjunction(&conditions[..count / 2]),
            conjunction(&conditions[count / 2..])
        ),
    }
}
