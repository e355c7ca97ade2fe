//! The three state types.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::dialect::ident;
use super::{Module, docs};
use crate::emit::listing::Listing;
use crate::graph::{Expr, Order};
use crate::model::{Name, Role};

/// The name of the state type of `order`, and of its marker.
pub(super) fn state_type(order: Order) -> Ident {
    ident(["Position", "Velocity", "Acceleration"][order as usize])
}

impl<'m> Module<'_, 'm> {
    /// The type's definition and its methods.
    pub(super) fn state(&self, order: Order) -> TokenStream {
        let (model, rt, state) = (self.solution().model, self.rt(), state_type(order));
        let field = |name: &Name, part: &str, kind: &str| {
            let (docs, name, part) = (
                docs::of(name, || format!("The {kind} `{name}`.")),
                self.spelling.ident(name),
                ident(part),
            );
            quote! { #docs pub #name: #rt::#part<T, #rt::order::#state>, }
        };
        let points = model.points.iter().map(|point| field(&point.name, "Point", "point"));
        let links = model.links.iter().map(|link| field(&link.name, "Link", "link"));
        let slides = model.slides.iter().map(|slide| field(&slide.name, "Slide", "motion along"));
        let coordinates = (model.coordinates.iter()).map(|item| {
            field(
                &item.name,
                "Coordinate",
                if item.role == Role::Input { "input" } else { "output" },
            )
        });
        let kept = (0..=order as usize).map(|at| {
            let (name, count) = (&self.spelling.kept[at], self.interface.kept[at].nodes.len());
            quote! { #name: [T; #count], }
        });
        let ([seed, seed_type], methods) = (&self.spelling.seed, self.methods(order));
        let (terms, term_count) = (&self.spelling.terms, self.all.terms.nodes.len());
        let analysis = self.analysis_methods(order);
        let docs = docs::attributes(
            [
                "A pose.",
                "A pose with its velocities.",
                "A pose with its velocities and accelerations.",
            ][order as usize],
        );
        quote! {
            #docs
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct #state<T = f64> {
                #(#points)* #(#links)* #(#slides)* #(#coordinates)* #(#kept)*
                #seed: #seed_type<T>,
                #terms: [T; #term_count],
            }

            impl<T: #rt::Real> #state<T> { #methods #analysis }

            impl<T> ::core::convert::AsRef<#seed_type<T>> for #state<T> {
                #[inline]
                fn as_ref(&self) -> &#seed_type<T> { &self.#seed }
            }
        }
    }

    /// The expression that makes a state in a kernel, where `ok` says whether it is good.
    pub(super) fn state_value(&self, order: Order, listing: &Listing<'_>) -> String {
        let (solution, spelling, rt, count) =
            (self.solution(), self.spelling, &self.spelling.rust.rt, order as usize + 1);
        let (model, motion) = (solution.model, &solution.motion);
        let list = |values: &[Expr<'m>]| {
            values.iter().map(|value| listing.code(value.id())).collect::<Vec<_>>().join(", ")
        };
        let array = |values: &[Expr<'m>]| format!("[{}]", list(values));
        let make = |part: &str, arguments: &[String]| {
            format!("{rt}::{part}{}({})", order as usize, arguments.join(", "))
        };
        let point = |orders: &[[Expr<'m>; 2]; 3]| {
            make("point", &orders[..count].iter().map(|pair| array(pair)).collect::<Vec<_>>())
        };

        let points = model
            .points
            .iter()
            .zip(&motion.points)
            .map(|(item, motion)| (&item.name, point(motion)));
        let links = model.links.iter().zip(&motion.links).map(|(item, motion)| {
            let rates =
                [motion.omega, motion.alpha].into_iter().take(count - 1).map(|rate| list(&[rate]));
            (
                &item.name,
                make(
                    "link",
                    &[point(&motion.origin), array(&motion.direction)]
                        .into_iter()
                        .chain(rates)
                        .collect::<Vec<_>>(),
                ),
            )
        });
        let slides = model.slides.iter().zip(&motion.slides).map(|(item, slide)| {
            let mut parts = vec![array(&slide.axis), list(&slide.travel[..count])];
            parts.extend((order >= Order::Velocity).then(|| array(&slide.coriolis)));
            (&item.name, make("slide", &parts))
        });
        let coordinates = model
            .coordinates
            .iter()
            .zip(&motion.coordinates)
            .map(|(item, motion)| (&item.name, make("coordinate", &[list(&motion[..count])])));
        let public = points
            .chain(links)
            .chain(slides)
            .chain(coordinates)
            .map(|(name, value)| (spelling.text(name), value));
        let kept = (0..count)
            .map(|at| (spelling.kept[at].to_string(), array(&self.interface.kernels[0].kept[at])));
        let fields: String = public
            .chain(kept)
            .map(|(name, value)| format!("{name}: M::guard(ok, {value}),\n"))
            .collect();
        let (remembered, [seed, seed_type]) = (array(&solution.near.remembered), &spelling.seed);
        format!(
            "{} {{\n{fields}{seed}: {seed_type} {{ values: {remembered} }},\n{}: *terms,\n}}",
            state_type(order),
            spelling.terms
        )
    }
}
