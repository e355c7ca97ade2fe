//! The thin methods and functions that hand a mechanism to `kinemacro::analysis`.

use proc_macro2::TokenStream;
use quote::quote;

use super::dialect::{length, lex};
use super::near::near_function;
use super::{Module, docs};
use crate::emit::listing::Dialect;
use crate::expr::{ExprId, Order};
use crate::model::{Centre, Joint, Name, PointId, SlideId};
use crate::solution::DriverRange;

impl Module<'_, '_> {
    /// The methods of the state of `order`.
    pub(super) fn analysis_methods(&self, order: Order) -> TokenStream {
        let (centres, rubbing) = (self.centres(order), self.rubbing(order));
        quote! { #centres #rubbing }
    }

    /// With one input, `input_range`, and `cycle` if the motion ends or repeats.
    pub(super) fn analysis_functions(&self) -> TokenStream {
        let (solution, rust, rt) = (self.solution(), &self.spelling.rust, &self.rt);
        let Some(DriverRange { assembled, limits, period }) =
            solution.with_instance(0, |it| it.driver_range())
        else {
            return TokenStream::new();
        };
        let name = docs::names(solution, &solution.drivers);
        let number = |value| lex(&rust.number(value));
        let [min, max, repeat] =
            [limits[0], limits[1], period].map(|value| match value.map(number) {
                Some(value) => quote!(Some(#value)),
                None => quote!(None),
            });
        let cycle = match (limits, period) {
            ([Some(min), Some(max)], _) => {
                let (min, max) = (number(min), number(max));
                Some((quote!(between(#min, #max)), "from limit to limit"))
            }
            (_, Some(period)) => {
                let period = number(period);
                Some((quote!(periodic(T::of(0.0), #period)), "one period, from 0"))
            }
            _ => None,
        };
        let cycle = cycle.map(|(call, extent)| {
            let docs = format!("The whole motion of {name} at the default parameters: {extent}.");
            let docs = docs::attributes(&docs);
            quote! {
                #docs
                #[must_use]
                pub fn cycle<T: #rt::Real>() -> #rt::analysis::Cycle<T> { #rt::analysis::Cycle::#call }
            }
        });
        let docs = format!("The values that {name} can take at the default parameters.");
        let docs = docs::attributes(&docs);
        let assembled = number(assembled);
        quote! {
            #docs
            #[must_use]
            pub fn input_range<T: #rt::Real>() -> #rt::analysis::InputRange<T> {
                #rt::linkage::input_range(#assembled, [#min, #max], #repeat)
            }

            #cycle
        }
    }

    /// With one input, the pose is solved again at a steady speed. That costs the expansion no
    /// formulas, and a state that is never asked for its centres nothing at all.
    fn centres(&self, order: Order) -> TokenStream {
        let (solution, spelling, rt) = (self.solution(), self.spelling, &self.rt);
        let (links, joints) = (length(solution.model.links.len()), self.joints());
        let count = length(joints.len());
        let centres = quote!(#rt::analysis::Centres<T, #links, #count>);
        let &[driver] = &solution.drivers[..] else {
            if order == Order::Position {
                return TokenStream::new();
            }
            let body = self.centres_body(&joints);
            return quote! {
                /// The instant centre of each pair of links. With several inputs they depend on
                /// the ratios of the inputs' speeds.
                ///
                /// # Errors
                ///
                /// None. It has the same form as for a mechanism with one input.
                pub fn centres(&self) -> #rt::Result<#centres, #rt::Error> { Ok(#body) }
            };
        };
        let of_motion = (order == Order::Acceleration).then(|| {
            let body = self.centres_body(&joints);
            quote! { fn centres_of_motion(&self) -> #centres { #body } }
        });
        let (solve, terms, seed) =
            (near_function(Order::Acceleration), &spelling.terms, &spelling.seed[0]);
        let input = spelling.ident(&solution.model.coordinates[driver].name);
        let speed = lex(&spelling.rust.number(solution.natural_step(0)));
        quote! {
            /// The instant centre of each pair of links. They depend on the pose alone.
            ///
            /// # Errors
            ///
            /// `Singular` at a dead centre of the input.
            pub fn centres(&self) -> #rt::Result<#centres, #rt::Error> {
                let moving = #solve(&self.#terms, &self.#seed.values, self.#input.value(), #speed, T::of(0.0))?;
                Ok(moving.centres_of_motion())
            }

            #of_motion
        }
    }

    fn centres_body(&self, joints: &[String]) -> TokenStream {
        let (solution, rt) = (self.solution(), &self.rt);
        let member =
            |name: &Name| format!("{rt}::linkage::member({:?}, {})", name.text, self.part(name));
        let links: Vec<String> = solution.model.links.iter().map(|it| member(&it.name)).collect();
        let (links, joints) = (links.join(", "), joints.join(", "));
        let size = self.spelling.rust.number(solution.size);
        lex(&format!("{rt}::linkage::centres([{links}], [{joints}], {size})"))
    }

    /// An expression for each joint that shows a centre.
    fn joints(&self) -> Vec<String> {
        let (model, rt) = (self.solution().model, &self.spelling.rust.rt);
        let point = |id: PointId| self.part(&model.points[id].name);
        let line = |id: SlideId| self.part(&model.slides[id].name);
        let joint = |Joint { name, links, centre }| {
            let (kind, rest) = match centre {
                Centre::At(pin) => ("pin", point(pin)),
                Centre::Across(slide) => ("sliding", line(slide)),
                Centre::Touch { slide, centre, radius } => {
                    ("rolling", [line(slide), point(centre), self.dimension(radius)].join(", "))
                }
                Centre::Pitch { centres, sizes, is_external } => {
                    let centres = centres.map(point).join(", ");
                    let sizes = sizes.map(|it| self.dimension(it)).join(", ");
                    ("mesh", format!("[{centres}], [{sizes}], {is_external}"))
                }
            };
            let links: Vec<usize> = links.iter().map(|link| link.index()).collect();
            format!("{rt}::linkage::{kind}({:?}, &{links:?}, {rest})", name.text)
        };
        model.joints().into_iter().map(joint).collect()
    }

    fn rubbing(&self, order: Order) -> TokenStream {
        if order == Order::Position {
            return TokenStream::new();
        }
        let (model, rt) = (self.solution().model, &self.rt);
        let pairs = model.rubbing_pairs().into_iter().map(|(pin, radius, links)| {
            let names = links.map(|link| &model.links[link].name);
            format!(
                "{rt}::linkage::rubbing({:?}, {}, {:?}, [{}])",
                pin.text,
                self.dimension(radius),
                names.map(|name| &name.text),
                names.map(|name| self.part(name)).join(", ")
            )
        });
        let pairs: Vec<_> = pairs.collect();
        let (count, pairs) = (length(pairs.len()), lex(&pairs.join(", ")));
        quote! {
            /// The rubbing velocity of each pair of links at each pin, in the order of the `pin` statements.
            #[inline]
            #[must_use]
            pub fn rubbing(&self) -> [#rt::analysis::Rubbing<'static, T>; #count] { [#pairs] }
        }
    }

    /// A reference to a field of the state.
    fn part(&self, name: &Name) -> String {
        format!("&self.{}", self.spelling.text(name))
    }

    /// One of the model's `joint_sizes`.
    fn dimension(&self, id: ExprId) -> String {
        let terms = format!("self.{}", self.spelling.terms);
        let number = || self.spelling.rust.number(self.solution().model.graph.expr(id).nominal());
        self.all.terms.read(&terms, id).map_or_else(number, |term| term.code)
    }
}
