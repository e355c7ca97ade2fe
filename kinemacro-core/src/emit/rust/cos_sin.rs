//! The cosines and sines of the inputs, which a kernel is given: a batch finds them in a pass of
//! their own, and some callers have them already.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Module;
use super::dialect::{length, lex};
use super::kernel::{arguments, conjunction, fault_function, solve_function};
use super::state::state_type;
use crate::emit::interface::Interface;
use crate::emit::listing::Given;
use crate::expr::{ExprId, Graph, Needs, Node, Order, Unary, Var, distinct};
use crate::kinematics::{Check, FaultKind};

/// How a solution uses the values of its inputs.
pub(super) struct InputAngles {
    /// The inputs whose cosine or sine it takes, by their positions among the drivers.
    inputs: Vec<u32>,
    /// Whether the pose follows from those cosines and sines alone.
    pub suffice: bool,
}

impl InputAngles {
    pub fn new(interface: &Interface<'_, '_>) -> Self {
        let (solution, mut inputs) = (interface.solution, Vec::new());
        let (graph, mut motion) = (&solution.model.graph, solution.motion.clone());
        // An angle that merely repeats the inputs can be read from an arctangent.
        motion.coordinates.clear();
        // Bounds, and what an inverse checks of its results, hold of an input within half a turn of zero too.
        let is_geometric = |kind| {
            !matches!(kind, FaultKind::NotFinite | FaultKind::OtherAssembly | FaultKind::TooFar)
        };
        let (mut checks, mut usual) = (solution.checks.clone(), solution.at_defaults());
        checks.retain(|check| is_geometric(check.fault.kind));
        let roots = Check::roots(&motion.numbers(Order::Acceleration), &checks);
        let roots = roots.into_iter().map(|id| usual.rewrite(id));
        let rest = graph.schedule(roots, |id| {
            let found = of_input(graph, id).map(|(input, _)| inputs.push(input));
            found.is_some() || !graph.needs(id).any(Needs::POSITION)
        });
        let inputs = distinct(inputs);
        let reads_a_value = rest.iter().any(|&id| as_input(graph, id).is_some());
        Self { suffice: inputs.len() == solution.drivers.len() && !reads_a_value, inputs }
    }

    pub fn count(&self) -> usize {
        self.inputs.len()
    }

    /// How a kernel reads `id`, if that is one of the cosines or sines.
    pub fn read(&self, graph: &Graph, id: ExprId) -> Option<Given> {
        let (input, column) = of_input(graph, id)?;
        let row = self.inputs.binary_search(&input).ok()?;
        Some(Given::code(format!("cos_sin[{row}][{column}]")))
    }
}

fn as_input(graph: &Graph, id: ExprId) -> Option<u32> {
    match graph.node(id) {
        Node::Var(Var::Input(Order::Position, input)) => Some(input),
        _ => None,
    }
}

/// The input of which `id` is the cosine (0) or the sine (1).
fn of_input(graph: &Graph, id: ExprId) -> Option<(u32, usize)> {
    match graph.node(id) {
        Node::Unary(op @ (Unary::Cos | Unary::Sin), angle) => {
            Some((as_input(graph, angle)?, usize::from(op == Unary::Sin)))
        }
        _ => None,
    }
}

/// Whether `check` only keeps the size of an input below a bound that is far beyond a turn.
fn bounds_an_input(graph: &Graph, check: &Check<'_>) -> bool {
    let Node::Binary(_, size, _) = graph.node(check.holds.id()) else { return false };
    check.fault.kind == FaultKind::NotFinite
        && matches!(graph.node(size), Node::Unary(Unary::Abs, value) if as_input(graph, value).is_some())
}

impl Module<'_, '_> {
    /// The code for each input whose cosine and sine a kernel is given.
    pub(super) fn input_angles(&self) -> impl Iterator<Item = String> {
        let is_single = self.solution().drivers.len() == 1;
        let code = move |at| if is_single { "q".to_owned() } else { format!("q[{at}]") };
        self.angles.inputs.iter().map(code)
    }

    /// The private function from the inputs to their cosines and sines.
    pub(super) fn input_cos_sin(&self) -> TokenStream {
        let (Self { rt, inline, inputs, .. }, count) = (self, length(self.angles.count()));
        let pairs: String = self.input_angles().map(|it| format!("M::cos_sin({it}),")).collect();
        let pairs = lex(&pairs);
        quote! {
            #inline
            fn input_cos_sin<T: #rt::Float, M: #rt::Mode>(q: #inputs) -> [[T; 2]; #count] { [#pairs] }
        }
    }

    /// The type that stands for `q` in the functions that take cosines and sines.
    pub(super) fn pairs_type(&self) -> TokenStream {
        match self.angles.count() {
            1 => quote!((T, T)),
            count => {
                let count = length(count);
                quote!([(T, T); #count])
            }
        }
    }

    /// The private function behind those. Their arctangents vanish unless the caller reads an input's value.
    pub(super) fn checked_from_cos_sin(&self, order: Order) -> Option<TokenStream> {
        let Self { rt, inline, inputs, terms, .. } = self;
        let (count, graph) = (self.angles.count(), &self.solution().model.graph);
        if !self.angles.suffice {
            return None;
        }
        let checks = self.interface.kernels[0].checks(order);
        let decisive = (0..checks.len())
            .filter(|&at| checks[at].is_decisive(order) && !bounds_an_input(graph, &checks[at]))
            .map(|at| format!("passed[{at}]"));
        let ok = lex(&conjunction(&decisive.collect::<Vec<_>>()));
        let (given, q) = if count == 1 {
            (quote!([cos_sin]), quote!([q]))
        } else {
            (quote!(cos_sin), quote!(q))
        };
        let (state, pairs, rates) = (state_type(order), self.pairs_type(), &arguments(order)[1..]);
        let name = format_ident!("checked_{}_from_cos_sin", order.name());
        let (solve, fault) = (solve_function(order), fault_function(order));
        Some(quote! {
            #inline
            fn #name<T: #rt::Float>(terms: &[T; #terms], cos_sin: #pairs, #(#rates: #inputs),*) -> #rt::Result<#state<T>, #rt::Error> {
                let (cos_sin, are_directions) = #rt::normalised(#given);
                let (#q, seed) = (#rt::angles_of(cos_sin), &no_seed());
                let (state, _, passed, _) = #solve::<T, #rt::Scalar, false>(terms, seed, cos_sin, q, #(#rates),*);
                if are_directions & #ok { Ok(state) } else { Err(#fault::<T, false>(&{ *terms }, &no_seed(), Some(cos_sin), q, #(#rates),*)) }
            }
        })
    }
}
