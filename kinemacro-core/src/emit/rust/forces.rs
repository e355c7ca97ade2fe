//! The types `Loads` and `Reactions`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::dialect::{Spelling, ident, length, lex};
use super::{Module, docs};
use crate::emit::listing::Given;
use crate::expr::{ExprId, Node, Var};
use crate::model::{Model, Name, Point, Target};

/// How to read `id` if it is a component of a load.
pub(super) fn load(model: &Model, spelling: &Spelling, id: ExprId) -> Option<Given> {
    let Node::Var(Var::Load(index, component)) = model.graph.node(id) else { return None };
    let (load, rt) = (&model.loads[index as usize], &spelling.rust.rt);
    let field = format!("loads.{}", spelling.text(&load.name));
    let code = match load.target {
        Target::Force(_) => format!("{rt}::components(&{field})[{component}]"),
        Target::Torque(_) | Target::Effort(_) => field,
    };
    Some(Given::code(code))
}

impl Module<'_, '_> {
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

    pub(super) fn is_forward(&self) -> bool {
        std::ptr::eq(self.interface, &self.all.forward)
    }

    fn loads(&self) -> TokenStream {
        let (model, rt) = (self.solution().model, &self.rt);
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
                    Target::Effort(_) => (
                        "The effort that pushes its measure to grow.".to_owned(),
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
        let (model, spelling, rt) = (self.solution().model, self.spelling, &self.rt);
        let (mut count, rubbing) = (0, Vec::from_iter(model.rubbing_pins()));
        let links = model.points.iter().filter(|it| it.is_pin()).map(|pin| pin.links.len());
        let first_torque =
            2 * links.sum::<usize>() + 5 * model.slides.len() + 4 * model.gears.len();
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
        for (at, (point, kind)) in model.points.iter().zip(&spelling.pins).enumerate() {
            let Some(kind) = kind else { continue };
            let torque = rubbing.iter().position(|pin| pin.index() == at);
            let friction = torque.map(|at| format!("friction: results[{}]", first_torque + at));
            let forces = point.links.iter().map(|&link| {
                let name = &model.links[link].name;
                format!("on_{name}: {rt}::Vector2::new({}),", take(2))
            });
            let value = format!("{kind} {{ {} }}", forces.chain(friction).collect::<String>());
            let what = format!("The forces at the pin `{}`.", point.name);
            types.push(self.pin_type(point, kind, &what, torque.is_some()));
            field(&point.name, &what, ident(kind).into_token_stream(), value);
        }
        for slide in &model.slides {
            let (guide, value) = (&model.links[slide.guide].name, take(5));
            let what = format!("What `{guide}` exerts on the rider of `{}`.", slide.name);
            let value = format!("{rt}::slide_reaction([{value}])");
            field(&slide.name, &what, quote!(#rt::SlideReaction), value);
        }
        for gear in &model.gears {
            let [first, second] = gear.wheels.map(|wheel| &model.links[wheel.link].name);
            let what = format!(
                "What passes between the first wheel, `{first}`, and the second, `{second}`."
            );
            let value = format!("{rt}::gear_reaction([{}])", take(4));
            field(&gear.name, &what, quote!(#rt::GearReaction), value);
        }
        // Inputs alone can hold a body, and then there is no joint to use the type parameter.
        if count == 0 {
            fields.push(quote!(real: ::core::marker::PhantomData<T>));
            values += "real: ::core::marker::PhantomData";
        }
        let (inline, values, count) = (&self.inline, lex(&values), length(count + rubbing.len()));
        quote! {
            /// The forces in the joints, in the world frame.
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct Reactions<T = f64> { #(#fields)* }

            #(#types)*

            #inline
            fn into_reactions<T: #rt::Float>(results: [T; #count]) -> Reactions<T> { Reactions { #values } }
        }
    }

    fn pin_type(&self, point: &Point, kind: &str, what: &str, rubs: bool) -> TokenStream {
        let (model, rt) = (self.solution().model, &self.rt);
        let fields = point.links.iter().map(|&link| {
            let name = &model.links[link].name;
            let docs = docs::attributes(&format!("The force of the pin on `{name}`."));
            let field = format_ident!("on_{name}");
            quote!(#docs pub #field: #rt::Vector2<T>,)
        });
        let friction = rubs.then(|| {
            let [first, second] = [0, 1].map(|at| &model.links[point.links[at]].name);
            let docs = docs::attributes(&format!(
                "The torque of friction on `{second}`. `{first}` takes the opposite."
            ));
            quote!(#docs pub friction: T,)
        });
        let (docs, kind) = (docs::attributes(what), ident(kind));
        quote! {
            #docs
            #[derive(Clone, Copy, Debug, PartialEq)]
            #[allow(non_camel_case_types)]
            pub struct #kind<T = f64> { #(#fields)* #friction }
        }
    }
}
