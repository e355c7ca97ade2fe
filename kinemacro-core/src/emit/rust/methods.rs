//! The methods of states, which go on from the numbers that a state keeps.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::dialect::{ident, length, lex};
use super::{Module, docs};
use crate::emit::interface::{Method, Query};
use crate::expr::Order;
use crate::kinematics::Check;

const BAD_LOAD: &str = "`NotFinite` for a load that is NaN or infinite, or if a result overflows.";

impl<'m> Module<'_, 'm> {
    /// The methods of the state of `order`.
    pub(super) fn methods(&self, order: Order) -> TokenStream {
        let method = |method: &Method<'m>| {
            let (name, (returns, value)) = (method.query.name(), self.result(method.query));
            let (summary, counts) = (self.summary(method.query), self.interface.counts(method));
            let docs = docs::attributes(&format!("{summary}\n\n# Operations\n\n{counts}."));
            let (inline, kept) = (&self.inline, &self.spelling.kept[method.order as usize]);
            let (name, function) = (ident(name), format_ident!("compute_{name}"));
            let (parameter, returns) = self.wrapping(method, returns);
            let efforts = method.query.takes_efforts().then(|| quote!(efforts,));
            let step = method.query.takes_step().then(|| quote!(, dt));
            let loads = parameter.is_some().then(|| quote!(#efforts loads #step));
            let call = &self.spelling.call;
            let call = quote!(#function(&self.#kept, self.#call, #loads));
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

    /// The parameters for the efforts and loads, if a method takes them, and its type if it gives `returns`.
    fn wrapping(
        &self,
        method: &Method<'m>,
        returns: TokenStream,
    ) -> (Option<TokenStream>, TokenStream) {
        let (rt, inputs, loads) = (&self.rt, &self.inputs, self.loads_type());
        let efforts = method.query.takes_efforts().then(|| quote!(efforts: #inputs,));
        let step = method.query.takes_step().then(|| quote!(, dt: T));
        let parameter = method.query.takes_loads().then(|| quote!(#efforts loads: &#loads #step));
        if method.query.can_fail() {
            (parameter, quote!(#rt::Result<#returns, #rt::Error>))
        } else {
            (parameter, returns)
        }
    }

    /// The docs of a method.
    fn summary(&self, query: Query) -> String {
        let solution = self.solution();
        let [rows, drivers] =
            [&solution.rows, &solution.drivers].map(|it| docs::names(solution, it));
        let locked = match solution.model.frictions.is_empty() {
            true => "",
            false => " `Locked` if friction allows no such motion.",
        };
        let massless = "`Massless` if an input moves no mass of its own. `NotFinite` for an effort that is not finite.";
        match query {
            Query::InputAccelerations => format!(
                "The `qdd` that follows if {drivers} supply `efforts`.\n\n# Errors\n\n{massless} {BAD_LOAD}{locked}"
            ),
            Query::StepAccelerations => {
                "`input_accelerations` for an integrator with steps of `dt`: friction brings a joint to rest within a step, \
                 and never pushes it back.\n\n# Errors\n\nThose of `input_accelerations`.".into()
            }
            Query::LinearModel => format!(
                "A and B of d/dt (q, qd) = A (q, qd) + B efforts, for small changes from this state and \
                 `efforts`.\n\n# Errors\n\n{massless} {BAD_LOAD}{locked}"
            ),
            Query::Jacobian => format!(
                "The Jacobian at this pose, without solving it again. Rows: {rows}. Columns: {drivers}.\n\n\
                 # Errors\n\n`Singular` at a dead centre."
            ),
            Query::Bias => format!(
                "The term J̇·q̇: the acceleration of the Jacobian's rows ({rows}) if `qdd` is zero."
            ),
            Query::Efforts => format!(
                "The force or torque that {drivers} must supply for this motion, against all other \
                 forces. It is shaped like `q`, and times `qd` it is power.\n\n# Errors\n\n{BAD_LOAD}{locked}"
            ),
            Query::StaticEfforts => format!(
                "The force or torque that {drivers} must supply to hold this pose at rest, against gravity, springs and \
                 `loads`. It is shaped like `q`.\n\n# Errors\n\n`Singular` at a dead centre. {BAD_LOAD}"
            ),
            Query::MassMatrix => format!(
                "The symmetric matrix that turns `qdd` into efforts. Rows and columns: {drivers}.\n\n\
                 # Errors\n\n`Singular` at a dead centre. `NotFinite` if an entry overflows."
            ),
            Query::Reactions => format!(
                "The forces in the joints while the efforts of {drivers} drive this motion.\n\n# Errors\n\n\
                 `Indeterminate` if a joint is redundant. `Singular` at a change point. {BAD_LOAD}{locked}"
            ),
            Query::ShakingForce => {
                "The force on the ground that comes of the links' inertia: −Σ m a.".into()
            }
            Query::ShakingMoment => "The moment on the ground that comes of the links' inertia, \
                                     about the world's origin: −Σ (r × m a + I α)."
                .into(),
            Query::KineticEnergy => "The kinetic energy of the links.".into(),
            Query::PotentialEnergy => {
                "The energy of the springs, and that of the moving links in gravity \
                                       from the level of the world's origin."
                    .into()
            }
        }
    }

    /// The type that a method returns, without any `Result`, and its value from the array `results`.
    fn result(&self, query: Query) -> (TokenStream, TokenStream) {
        let Self { rt, inputs, .. } = self;
        let (rows, drivers) = (self.solution().rows.len(), self.solution().drivers.len());
        let (is_single, [rows, drivers]) = (drivers == 1, [rows, drivers].map(length));
        let (matrix, first) = (quote!(#rt::matrix(results)), quote!(results[0]));
        match query {
            Query::Jacobian => (quote!(#rt::SMatrix<T, #rows, #drivers>), matrix),
            Query::Bias => (quote!(#rt::SMatrix<T, #rows, 1>), matrix),
            Query::MassMatrix => (quote!(#rt::SMatrix<T, #drivers, #drivers>), matrix),
            Query::ShakingForce => (quote!(#rt::Vector2<T>), matrix),
            Query::LinearModel => (self.linear_model_type(), quote!(#rt::matrices(results))),
            Query::Efforts
            | Query::StaticEfforts
            | Query::InputAccelerations
            | Query::StepAccelerations
                if is_single =>
            {
                (quote!(T), first)
            }
            Query::Efforts
            | Query::StaticEfforts
            | Query::InputAccelerations
            | Query::StepAccelerations => (quote!(#inputs), quote!(results)),
            Query::Reactions => {
                let forward = (!self.is_forward()).then(|| quote!(super::));
                (quote!(Reactions<T>), quote!(#forward into_reactions(results)))
            }
            Query::ShakingMoment | Query::KineticEnergy | Query::PotentialEnergy => {
                (quote!(T), first)
            }
        }
    }

    /// The private functions behind the methods. Each returns an array, in a `Result` if it can fail.
    pub(super) fn method_functions(&self) -> TokenStream {
        let Self { interface, spelling, rt, inline, .. } = self;
        let (model, rust) = (interface.solution.model, &spelling.scalar);
        let function = |method: &Method<'m>| {
            let kept = &interface.kept[method.order as usize];
            let listing = self.listing(rust, &method.roots(), |id| {
                (kept.read("kept", id))
                    .or_else(|| interface.effort(id))
                    .or_else(|| super::forces::load(model, spelling, id))
            });
            let each =
                method.results.iter().map(|it| format!("call.result({}), ", listing.code(it.id())));
            let results = format!("[{}]", each.collect::<String>());
            let tail = if method.query.can_fail() {
                let holds = |check: &Check<'m>| {
                    format!("call.is_good & ({})", listing.code(check.holds.id()))
                };
                let conditions: Vec<String> = method.checks.iter().map(holds).collect();
                let errors = method.checks.iter().map(|check| rust.error(&check.fault));
                rust.verdict(&results, conditions.iter().map(String::as_str).zip(errors))
            } else {
                results
            };
            let name = format_ident!("compute_{}", method.query.name());
            let [count, kept] = [method.results.len(), kept.nodes.len()].map(length);
            let (parameter, returns) = self.wrapping(method, quote!([T; #count]));
            let body = lex(&(listing.statements.clone() + &tail));
            quote! {
                #inline
                fn #name<T: #rt::Float>(kept: &[T; #kept], call: #rt::Call, #parameter) -> #returns { #body }
            }
        };
        interface.methods.iter().map(function).collect()
    }
}
