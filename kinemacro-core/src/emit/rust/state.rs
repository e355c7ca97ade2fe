//! The three state types.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::dialect::{ident, length};
use super::{Module, docs};
use crate::emit::listing::Listing;
use crate::expr::{Expr, Order};
use crate::model::{Name, Role};

/// The name of the state type of `order`, and of its marker.
pub(super) fn state_type(order: Order) -> Ident {
    ident(["Position", "Velocity", "Acceleration"][order as usize])
}

impl<'m> Module<'_, 'm> {
    /// The type's definition and its methods.
    pub(super) fn state(&self, order: Order) -> TokenStream {
        let (model, rt, state) = (self.solution().model, &self.rt, state_type(order));
        let field = |name: &Name, part: &str, kind: &str| {
            let docs = docs::of(name, || format!("The {kind} `{name}`."));
            let (name, part) = (self.spelling.ident(name), ident(part));
            quote! { #docs pub #name: #rt::#part<T, #rt::order::#state>, }
        };
        let points = model.points.iter().map(|point| field(&point.name, "Point", "point"));
        let links = model.links.iter().map(|link| field(&link.name, "Link", "link"));
        let slides = model.slides.iter().map(|slide| field(&slide.name, "Slide", "motion along"));
        let coordinates = (model.coordinates.iter()).map(|item| {
            let kind = if item.role == Role::Input { "input" } else { "output" };
            field(&item.name, "Coordinate", kind)
        });
        let kept = (0..=order as usize).map(|at| {
            let (name, count) =
                (&self.spelling.kept[at], length(self.interface.kept[at].nodes.len()));
            quote! { #name: [T; #count], }
        });
        let ([seed, seed_type], methods) = (&self.spelling.seed, self.methods(order));
        let (terms, term_count, call) = (&self.spelling.terms, &self.terms, &self.spelling.call);
        let analysis = self.analysis_methods(order);
        let rates = ["", " with its velocities", " with its velocities and accelerations"];
        let docs = docs::attributes(&format!("A pose{}.", rates[order as usize]));
        quote! {
            #docs
            #[derive(Clone, Copy, Debug, PartialEq)]
            pub struct #state<T = f64> {
                #(#points)* #(#links)* #(#slides)* #(#coordinates)* #(#kept)*
                #seed: #seed_type<T>,
                #terms: [T; #term_count],
                #call: #rt::Call,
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
        let array = |values: &[Expr<'m>]| format!("[{}]", listing.list(values));
        let make = |part: &str, arguments: &[String]| {
            format!("{rt}::{part}{}({})", order as usize, arguments.join(", "))
        };
        let point = |orders: &[[Expr<'m>; 2]; 3]| {
            make("point", &orders[..count].iter().map(|pair| array(pair)).collect::<Vec<_>>())
        };

        let mut fields = String::new();
        let mut add = |name: String, value| fields += &format!("{name}: M::guard(ok, {value}),\n");
        for (item, orders) in model.points.iter().zip(&motion.points) {
            add(spelling.text(&item.name), point(orders));
        }
        for (item, link) in model.links.iter().zip(&motion.links) {
            let mut parts = vec![point(&link.origin), array(&link.direction)];
            parts.extend(
                [link.omega, link.alpha][..count - 1].iter().map(|&it| listing.list(&[it])),
            );
            add(spelling.text(&item.name), make("link", &parts));
        }
        for (item, slide) in model.slides.iter().zip(&motion.slides) {
            let mut parts = vec![array(&slide.axis), listing.list(&slide.travel[..count])];
            parts.extend((order >= Order::Velocity).then(|| array(&slide.coriolis)));
            let curve = item
                .radius
                .map(|_| format!(".with_curvature({})", listing.list(&[slide.curvature])));
            add(spelling.text(&item.name), make("slide", &parts) + &curve.unwrap_or_default());
        }
        for (item, values) in model.coordinates.iter().zip(&motion.coordinates) {
            add(spelling.text(&item.name), make("coordinate", &[listing.list(&values[..count])]));
        }
        for (name, values) in spelling.kept[..count].iter().zip(&self.interface.kernels[0].kept) {
            fields += &format!("{name}: {},\n", array(values));
        }
        let (remembered, [seed, seed_type]) =
            (array(&self.interface.kernels[0].remembered), &spelling.seed);
        let (state, terms, call) = (state_type(order), &spelling.terms, &spelling.call);
        format!(
            "{state} {{\n{fields}{seed}: {seed_type} {{ values: {remembered} }},\n{terms}: *terms,\n{call}: M::call(ok),\n}}"
        )
    }
}
