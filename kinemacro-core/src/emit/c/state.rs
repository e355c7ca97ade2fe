//! The structure that holds a state, and the statements that fill it.

use super::selection::state_members;
use super::{Section, text};
use crate::emit::interface::Kernel;
use crate::emit::listing::Listing;
use crate::expr::{Expr, ExprId, Order};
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

impl<'m> Section<'_, 'm> {
    /// The declaration of a member that the user named.
    pub(super) fn member(&self, kind: &str, name: &Name) -> String {
        let (member, mut docs) = (self.c.member(name), name.docs.clone());
        docs.extend((member != name.text).then(|| format!("`{name}` in the definition.")));
        format!("{}{} {member};\n", text::comment(&docs), self.c.fill(&format!("@_{kind}")))
    }

    /// Some coordinates, as a phrase.
    pub(super) fn phrase(&self, coordinates: &[CoordinateId]) -> String {
        let model = self.solution().model;
        list_of(coordinates.iter().map(|&id| &model.coordinates[id].name))
    }

    /// The lengths of the queries' arrays.
    pub(super) fn counts(&self) -> String {
        let (inputs, outputs) = (self.solution().drivers.len(), self.solution().rows.len());
        self.c.fill(&format!("enum {{ $_INPUT_COUNT = {inputs}, $_OUTPUT_COUNT = {outputs} }};\n"))
    }

    /// Whether any function reads a state.
    fn has_internal(&self) -> bool {
        self.way.is_some() || !self.interface.methods.is_empty()
    }

    /// What a state keeps for its queries, each once: the node, the lowest order that keeps it,
    /// and its position among the numbers of that order.
    fn kept(&self) -> Vec<(ExprId, Order, usize)> {
        let (stores, mut kept) = (&self.interface.kept, Vec::new());
        for (order, store) in Order::ALL.into_iter().zip(stores) {
            let is_new = |id| stores[..order as usize].iter().all(|lower| !lower.holds(id));
            let numbers = store.nodes.iter().enumerate().map(|(at, &id)| (id, order, at));
            kept.extend(numbers.filter(|number| is_new(number.0)));
        }
        kept
    }

    /// The member in which a state keeps `id`.
    pub(super) fn kept_label(&self, id: ExprId) -> String {
        match self.c.graph.needs(id).is_fixed() {
            true => self.kept_labels.like(id, self.c.label(id)),
            false => self.kept_labels.of(id),
        }
    }

    pub(super) fn state_type(&self) -> String {
        let (c, solution) = (self.c, self.solution());
        let chosen =
            state_members(solution.model).into_iter().filter(|it| c.selection.has_result(it.1));
        let mut members: String = chosen.map(|(kind, name)| self.member(kind, name)).collect();
        let kept = Vec::from_iter(self.kept().iter().map(|it| self.kept_label(it.0)));
        let mut kept_type = String::new();
        if self.has_internal() {
            members += "/* Not for callers. */\nstruct {\n    int orders_solved;\n";
            if !kept.is_empty() {
                let (name, numbers) =
                    (self.item("kept"), text::flow(&c.fill("@_real "), &kept, ",", ";"));
                let docs = ["Not for callers: what a state keeps for the queries."];
                kept_type = text::structure(&docs, &name, &numbers) + "\n";
                members += &format!("    {name} kept;\n");
            }
            if self.way.is_some() {
                members +=
                    &c.fill(&format!("    @_real seed[{}];\n", solution.near.remembered.len()));
            }
            members += "} internal;\n";
        }

        let (mut docs, drivers) = (self.docs.to_vec(), self.phrase(&solution.drivers));
        docs.push(match c.selection.top_order() {
            Order::Position => format!("A pose, driven by {drivers}."),
            _ => format!(
                "A pose and its rates, driven by {drivers}. Rates beyond the order solved are NaN."
            ),
        });
        kept_type + &text::structure(&docs, &self.item("state"), &members)
    }

    /// The public numbers and vectors of the state's type.
    fn entries(&self, motion: &Motion<Expr<'m>>) -> Vec<Entry<'m>> {
        use Order::{Acceleration, Position, Velocity};
        let model = self.solution().model;
        let mut entries = Vec::new();
        let mut add = |name: &Name, part: &str, order: Order, values: &[Expr<'m>]| {
            if self.c.selection.has_result(name) && order <= self.c.selection.top_order() {
                let path = format!("{}.{part}", self.c.member(name));
                entries.push(Entry { path, order, values: values.to_vec() });
            }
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
                if order == Position && model.has_curves() {
                    add(&item.name, "curvature", order, &[slide.curvature]);
                }
            }
            for (item, values) in model.coordinates.iter().zip(&motion.coordinates) {
                add(&item.name, scalar("value"), order, &[values[at]]);
            }
        }
        entries
    }

    /// The private numbers of a state of `order`.
    fn internal_entries(&self, kernel: &Kernel<'m>, order: Order) -> Vec<Entry<'m>> {
        let kept = self.kept().into_iter().filter(|it| it.1 <= order).map(|(id, lowest, at)| {
            (format!("kept.{}", self.kept_label(id)), kernel.kept[lowest as usize][at])
        });
        let seed = kernel.remembered.iter().enumerate().filter(|_| self.way.is_some());
        let all = kept.chain(seed.map(|(at, &value)| (format!("seed[{at}]"), value)));
        let entry =
            |(path, value)| Entry { path: format!("internal.{path}"), order, values: vec![value] };
        all.map(entry).collect()
    }

    fn all_entries(&self, kernel: &Kernel<'m>, order: Order) -> impl Iterator<Item = Entry<'m>> {
        self.entries(&kernel.motion).into_iter().chain(self.internal_entries(kernel, order))
    }

    /// All that a state of `order` holds.
    pub(super) fn state_numbers(&self, kernel: &Kernel<'m>, order: Order) -> Vec<Expr<'m>> {
        let solved = self.all_entries(kernel, order).filter(|entry| entry.order <= order);
        solved.flat_map(|entry| entry.values).collect()
    }

    /// The statements that make `*state` a state of `order`.
    pub(super) fn fill_state(
        &self,
        kernel: &Kernel<'m>,
        order: Order,
        listing: &Listing<'_>,
    ) -> String {
        let (mut code, unknown) = (String::new(), self.c.literal(f64::NAN));
        for entry in self.all_entries(kernel, order) {
            let part = |value: &Expr<'m>| {
                if entry.order <= order { listing.code(value.id()) } else { &unknown }
            };
            let value = match Vec::from_iter(entry.values.iter().map(part))[..] {
                [x, y] => format!("{}({x}, {y})", self.c.fill("@_xy")),
                ref number => number.concat(),
            };
            code += &format!("state->{} = {value};\n", entry.path);
        }
        if self.has_internal() {
            code += &format!("state->internal.orders_solved = {};\n", order as usize + 1);
        }
        code
    }
}
