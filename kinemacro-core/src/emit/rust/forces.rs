//! The methods for forces, and the types `Loads` and `Reactions`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::dialect::{Spelling, ident, lex};
use super::kernel::inline;
use super::methods::Signature;
use super::{Module, docs};
use crate::emit::interface::ForceQuery;
use crate::emit::listing::Given;
use crate::graph::{ExprId, Node, Var};
use crate::model::{Model, Name, Point, Target};

const BAD_LOAD: &str = "`NotFinite` for a load that is NaN or infinite, or if a result overflows.";

/// How to read `id` if it is a component of a load.
pub(super) fn load(model: &Model, spelling: &Spelling, id: ExprId) -> Option<Given> {
    let Node::Var(Var::Load(index, component)) = model.graph.node(id) else {
        return None;
    };
    let (load, rt) = (&model.loads[index as usize], &spelling.rust.rt);
    let field = format!("loads.{}", spelling.text(&load.name));
    let code = match load.target {
        Target::Force(_) => format!("{rt}::components(&{field})[{component}]"),
        Target::Torque(_) => field,
    };
    Some(Given { code, name: None })
}

impl Module<'_, '_> {
    pub(super) fn force_signature(&self, query: ForceQuery) -> Signature {
        let (solution, rt, inputs) = (self.solution(), self.rt(), self.inputs_type());
        let (count, drivers) = (solution.drivers.len(), docs::names(solution, &solution.drivers));
        let efforts = || match count {
            1 => (quote!(#inputs), quote!(results[0])),
            _ => (quote!(#inputs), quote!(results)),
        };
        let number = || (quote!(T), quote!(results[0]));
        let (name, docs, (returns, value)) = match query {
            ForceQuery::Efforts => (
                "efforts",
                format!(
                    "The force or torque that {drivers} must supply for this motion, against inertia, gravity and \
                     `loads`. It is shaped like `q`, and times `qd` it is power.\n\n# Errors\n\n{BAD_LOAD}"
                ),
                efforts(),
            ),
            ForceQuery::StaticEfforts => (
                "static_efforts",
                format!(
                    "The force or torque that {drivers} must supply to hold this pose at rest, against gravity and \
                     `loads`. It is shaped like `q`.\n\n# Errors\n\n`Singular` at a dead centre. {BAD_LOAD}"
                ),
                efforts(),
            ),
            ForceQuery::MassMatrix => (
                "mass_matrix",
                format!(
                    "The symmetric matrix that turns `qdd` into efforts. Rows and columns: {drivers}.\n\n\
                     # Errors\n\n`Singular` at a dead centre. `NotFinite` if an entry overflows."
                ),
                (
                    quote!(#rt::SMatrix<T, #count, #count>),
                    quote!(#rt::matrix(results)),
                ),
            ),
            ForceQuery::Reactions => {
                let forward = (!self.is_forward()).then(|| quote!(super::));
                (
                    "reactions",
                    format!(
                        "The forces in the joints while the efforts of {drivers} drive this motion.\n\n# Errors\n\n\
                         `Indeterminate` if a joint is redundant. `Singular` at a change point. {BAD_LOAD}"
                    ),
                    (quote!(Reactions<T>), quote!(#forward into_reactions(results))),
                )
            }
            ForceQuery::ShakingForce => (
                "shaking_force",
                "The force on the ground that comes of the links' inertia: −Σ m a.".to_owned(),
                (quote!(#rt::Vector2<T>), quote!(#rt::matrix(results))),
            ),
            ForceQuery::ShakingMoment => (
                "shaking_moment",
                "The moment on the ground that comes of the links' inertia, about the world's origin: \
                 −Σ (r × m a + I α)."
                    .to_owned(),
                number(),
            ),
            ForceQuery::KineticEnergy => (
                "kinetic_energy",
                "The kinetic energy of the links.".to_owned(),
                number(),
            ),
            ForceQuery::PotentialEnergy => (
                "potential_energy",
                "The energy of the moving links in gravity, which is zero at the level of the world's origin."
                    .to_owned(),
                number(),
            ),
        };
        Signature { name, docs, returns, value }
    }

    /// `Loads` has no type parameter unless it has a field, so that `Loads {}` can be written.
    pub(super) fn loads_type(&self) -> TokenStream {
        if self.solution().model.loads.is_empty() { quote!(Loads) } else { quote!(Loads<T>) }
    }

    /// The types, which an inverse shares with its mechanism.
    pub(super) fn force_types(&self) -> TokenStream {
        if self.is_forward() {
            let (loads, reactions) = (self.loads(), self.reactions());
            quote! { #loads #reactions }
        } else {
            quote! { pub use super::{Loads, Reactions}; }
        }
    }

    fn is_forward(&self) -> bool {
        std::ptr::eq(self.interface, &self.all.forward)
    }

    fn loads(&self) -> TokenStream {
        let (model, rt) = (self.solution().model, self.rt());
        if model.loads.is_empty() {
            return quote! {
                /// The loads given at run time. This mechanism declares none.
                #[derive(Clone, Copy, Debug, Default, PartialEq)]
                pub struct Loads {}
            };
        }
        let (fields, zeros): (Vec<_>, Vec<_>) = (model.loads.iter())
            .map(|load| {
                let (what, kind, zero) = match load.target {
                    Target::Force(point) => (
                        format!("The force on `{}`.", model.points[point].name),
                        quote!(#rt::Vector2<T>),
                        quote!(#rt::Vector2::new(zero, zero)),
                    ),
                    Target::Torque(link) => (
                        format!("The torque on `{}`.", model.links[link].name),
                        quote!(T),
                        quote!(zero),
                    ),
                };
                let docs = docs::of(&load.name, || what);
                let name = self.spelling.ident(&load.name);
                (quote!(#docs pub #name: #kind,), quote!(#name: #zero,))
            })
            .unzip();
        quote! {
            /// The loads given at run time, in the world frame. Each is zero by default.
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct Loads<T = f64> { #(#fields)* }

            impl<T: #rt::Real> ::core::default::Default for Loads<T> {
                #[inline]
                fn default() -> Self {
                    let zero = <T as #rt::Float>::of(0.0);
                    Self { #(#zeros)* }
                }
            }
        }
    }

    /// `Reactions`, the type of each pin in it, and the function that fills it from an array.
    fn reactions(&self) -> TokenStream {
        let (model, spelling, rt) = (self.solution().model, self.spelling, self.rt());
        let mut count = 0;
        let mut take = |length: usize| {
            count += length;
            let numbers = (count - length..count).map(|at| format!("results[{at}]"));
            numbers.collect::<Vec<_>>().join(", ")
        };
        let (mut types, mut fields, mut values) = (Vec::new(), Vec::new(), String::new());
        let mut field = |name: &Name, what: &str, kind: TokenStream, value: String| {
            let (docs, field) = (docs::attributes(what), spelling.ident(name));
            fields.push(quote!(#docs pub #field: #kind<T>,));
            values += &format!("{}: {value},\n", spelling.text(name));
        };
        for (point, kind) in model.points.iter().zip(&spelling.pins) {
            let Some(kind) = kind else { continue };
            let forces = point.links.iter().map(|&link| {
                let name = &model.links[link].name;
                format!("on_{name}: {rt}::Vector2::new({}),", take(2))
            });
            let value = format!("{kind} {{ {} }}", forces.collect::<String>());
            let what = format!("The forces at the pin `{}`.", point.name);
            types.push(self.pin_type(point, kind, &what));
            field(&point.name, &what, ident(kind).into_token_stream(), value);
        }
        for slide in &model.slides {
            let (guide, value) = (&model.links[slide.guide].name, take(5));
            field(
                &slide.name,
                &format!("What `{guide}` exerts on the rider of `{}`.", slide.name),
                quote!(#rt::SlideReaction),
                format!("{rt}::slide_reaction([{value}])"),
            );
        }
        for gear in &model.gears {
            let [first, second] = gear.wheels.map(|wheel| &model.links[wheel.link].name);
            field(
                &gear.name,
                &format!(
                    "What passes between the first wheel, `{first}`, and the second, `{second}`."
                ),
                quote!(#rt::GearReaction),
                format!("{rt}::gear_reaction([{}])", take(4)),
            );
        }
        // Inputs alone can hold a body, and then there is no joint to use the type parameter.
        if count == 0 {
            fields.push(quote!(real: ::core::marker::PhantomData<T>));
            values += "real: ::core::marker::PhantomData";
        }
        let (inline, values) = (inline(), lex(&values));
        quote! {
            /// The forces in the joints, in the world frame.
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct Reactions<T = f64> { #(#fields)* }

            #(#types)*

            #inline
            fn into_reactions<T: #rt::Float>(results: [T; #count]) -> Reactions<T> { Reactions { #values } }
        }
    }

    fn pin_type(&self, point: &Point, kind: &str, what: &str) -> TokenStream {
        let (model, rt) = (self.solution().model, self.rt());
        let fields = point.links.iter().map(|&link| {
            let name = &model.links[link].name;
            let docs = docs::attributes(&format!("The force of the pin on `{name}`."));
            let field = format_ident!("on_{name}");
            quote!(#docs pub #field: #rt::Vector2<T>,)
        });
        let (docs, kind) = (docs::attributes(what), ident(kind));
        quote! {
            #docs
            #[derive(Clone, Copy, Debug, PartialEq)]
            #[allow(non_camel_case_types)]
            pub struct #kind<T = f64> { #(#fields)* }
        }
    }
}
