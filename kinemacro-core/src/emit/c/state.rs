//! The structure that holds a state, and the statements that fill it.

use super::{Section, text};
use crate::emit::interface::Kernel;
use crate::emit::listing::Listing;
use crate::expr::{Expr, Order};
use crate::kinematics::Motion;
use crate::model::{CoordinateId, Name};
use crate::plan::list_of;

/// A number or a vector in a state.
struct Entry<'m> {
    /// Its place, such as `B.velocity`.
    path: String,
    /// The lowest order of state that holds it.
    order: Order,
    values: Vec<Expr<'m>>,
}

/// The array in which a state keeps numbers for the queries of `order`.
pub(super) fn kept_array(order: Order) -> String {
    format!("{}_terms", order.name())
}

/// The name, order and contents of each private array. C has no empty ones.
fn internal_arrays<'k, 'm>(kernel: &'k Kernel<'m>) -> Vec<(String, Order, &'k [Expr<'m>])> {
    let kept = Order::ALL.map(|order| (kept_array(order), order, &kernel.kept[order as usize][..]));
    let arrays =
        kept.into_iter().chain([("seed".to_owned(), Order::Position, &kernel.remembered[..])]);
    arrays.filter(|array| !array.2.is_empty()).collect()
}

impl<'m> Section<'_, 'm> {
    /// The declaration of a member that the user named.
    pub(super) fn member(&self, kind: &str, name: &Name) -> String {
        let spelling = self.c.spelling;
        let (member, mut docs) = (spelling.member(name), name.docs.clone());
        docs.extend((member != name.text).then(|| format!("`{name}` in the definition.")));
        let docs = text::comment(&docs);
        format!("{docs}{}_{kind} {member};\n", spelling.prefix)
    }

    /// Some coordinates, as a phrase.
    pub(super) fn phrase(&self, coordinates: &[CoordinateId]) -> String {
        let model = self.solution().model;
        list_of(coordinates.iter().map(|&id| &model.coordinates[id].name))
    }

    pub(super) fn state_type(&self) -> String {
        let (solution, model) = (self.solution(), self.solution().model);
        let mut parts: Vec<(&str, &Name)> = Vec::new();
        parts.extend(model.points.iter().map(|item| ("point", &item.name)));
        parts.extend(model.links.iter().map(|item| ("link", &item.name)));
        parts.extend(model.slides.iter().map(|item| ("slide", &item.name)));
        let coordinates = model.coordinates.iter();
        parts.extend(coordinates.map(|item| ("coordinate", &item.name)));
        let mut members: String =
            parts.iter().map(|(kind, name)| self.member(kind, name)).collect();

        members += "/* Not for callers. */\nstruct {\n    int orders_solved;\n";
        for (name, _, values) in internal_arrays(&self.interface.kernels[0]) {
            members += &self.c.fill(&format!("    @_real {name}[{}];\n", values.len()));
        }
        members += "} internal;\n";

        let mut docs = self.docs.to_vec();
        docs.push(format!(
            "A pose and its rates, driven by {}. Rates beyond the order solved are NaN.",
            self.phrase(&solution.drivers)
        ));
        let (inputs, outputs) = (solution.drivers.len(), solution.rows.len());
        let counts =
            format!("enum {{ $_INPUT_COUNT = {inputs}, $_OUTPUT_COUNT = {outputs} }};\n\n");
        let counts = if self.stem.is_empty() { self.c.fill(&counts) } else { String::new() };
        counts + &text::structure(&docs, &self.item("state"), &members)
    }

    fn entries(&self, motion: &Motion<Expr<'m>>) -> Vec<Entry<'m>> {
        use Order::{Acceleration, Position, Velocity};
        let model = self.solution().model;
        let mut entries = Vec::new();
        let mut add = |name: &Name, part: &str, order: Order, values: &[Expr<'m>]| {
            let path = format!("{}.{part}", self.c.spelling.member(name));
            entries.push(Entry { path, order, values: values.to_vec() });
        };
        for order in Order::ALL {
            let (at, rate) = (order as usize, order.name());
            let scalar = |value: &'static str| if order == Position { value } else { rate };
            for (item, point) in model.points.iter().zip(&motion.points) {
                add(&item.name, rate, order, &point[at]);
            }
            for (item, link) in model.links.iter().zip(&motion.links) {
                let name = &item.name;
                add(name, &format!("origin.{rate}"), order, &link.origin[at]);
                match order {
                    Position => add(name, "x_axis", order, &link.direction),
                    Velocity => add(name, "angular_velocity", order, &[link.omega]),
                    Acceleration => add(name, "angular_acceleration", order, &[link.alpha]),
                }
            }
            for (item, slide) in model.slides.iter().zip(&motion.slides) {
                add(&item.name, scalar("travel"), order, &[slide.travel[at]]);
                match order {
                    Position => add(&item.name, "axis", order, &slide.axis),
                    Velocity => add(&item.name, "coriolis", order, &slide.coriolis),
                    Acceleration => {}
                }
            }
            for (item, values) in model.coordinates.iter().zip(&motion.coordinates) {
                add(&item.name, scalar("value"), order, &[values[at]]);
            }
        }
        entries
    }

    /// The code for one number, or for a vector of two.
    pub(super) fn value(&self, parts: &[&str]) -> String {
        match parts {
            [x, y] => format!("{}_xy({x}, {y})", self.c.spelling.prefix),
            _ => parts.concat(),
        }
    }

    /// The statements that make `*state` a state of `order`.
    pub(super) fn fill_state(
        &self,
        kernel: &Kernel<'m>,
        order: Order,
        listing: &Listing<'_>,
    ) -> String {
        let (mut code, unknown) = (String::new(), self.c.literal(f64::NAN));
        for entry in self.entries(&kernel.motion) {
            let part = |value: &Expr<'m>| {
                if entry.order <= order { listing.code(value.id()) } else { &unknown }
            };
            let parts: Vec<&str> = entry.values.iter().map(part).collect();
            code += &format!("state->{} = {};\n", entry.path, self.value(&parts));
        }
        let arrays = internal_arrays(kernel);
        for (name, _, values) in arrays.iter().filter(|array| array.1 <= order) {
            for (at, value) in values.iter().enumerate() {
                let value = listing.code(value.id());
                code += &format!("state->internal.{name}[{at}] = {value};\n");
            }
        }
        code + &format!("state->internal.orders_solved = {};\n", order as usize + 1)
    }
}
