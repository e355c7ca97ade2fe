//! The structures that the queries for forces take and fill.

use super::{Section, text};
use crate::emit::listing::Given;
use crate::expr::{ExprId, Node, Var};
use crate::model::{LinkId, Point, Target};

const SLIDE_NUMBERS: [&str; 5] = ["force.x", "force.y", "normal", "traction", "moment"];
const GEAR_NUMBERS: [&str; 4] = ["force.x", "force.y", "torques[0]", "torques[1]"];

impl<'m> Section<'_, 'm> {
    /// How to read `id` if it is a component of a load.
    pub(super) fn load(&self, id: ExprId) -> Option<Given> {
        let Node::Var(Var::Load(index, component)) = self.c.graph.node(id) else { return None };
        let load = &self.solution().model.loads[index as usize];
        let (part, suffix) = match (load.target, component) {
            (Target::Torque(_) | Target::Effort(_), _) => ("", ""),
            (Target::Force(_), 0) => (".x", "_x"),
            (Target::Force(_), _) => (".y", "_y"),
        };
        let member = self.c.member(&load.name);
        Some(Given {
            code: format!("(loads != NULL) ? loads->{member}{part} : {}", self.c.literal(0.0)),
            name: Some(format!("{}{suffix}", load.name)),
        })
    }

    /// The types, which the inverses share.
    pub(super) fn force_types(&self) -> String {
        super::join([self.loads_type(), self.reaction_types()])
    }

    fn loads_type(&self) -> String {
        let loads = &self.solution().model.loads;
        if !self.c.uses("loads") {
            return String::new();
        }
        let members = loads.iter().map(|load| match load.target {
            Target::Force(_) => self.member("vector", &load.name),
            Target::Torque(_) | Target::Effort(_) => self.member("real", &load.name),
        });
        let docs =
            "The forces and torques given at run time, in the world's frame. NULL stands for none.";
        text::structure(&[docs], &self.c.fill("@_loads"), &members.collect::<String>())
    }

    fn reaction_types(&self) -> String {
        let (model, c) = (self.solution().model, self.c);
        if !c.uses("joint_forces") {
            return String::new();
        }
        let mut members = String::new();
        for (pin, forces) in self.pins() {
            let (vector, name) = (c.fill("@_vector"), c.member(&pin.name));
            let rubs = model.rubbing_pins().any(|id| model.points[id].name == pin.name);
            let friction = if rubs { c.fill(" @_real friction;") } else { String::new() };
            members += &format!("struct {{ {vector} {};{friction} }} {name};\n", forces.join(", "));
        }
        for slide in &model.slides {
            members += &self.member("slide_reaction", &slide.name);
        }
        for gear in &model.gears {
            members += &self.member("gear_reaction", &gear.name);
        }
        let docs =
            "The forces in the joints, in the world's frame. A pin has its force on each link.";
        text::structure(&[docs], &c.fill("@_joint_forces"), &members)
    }

    /// Each pin, with the members for its forces.
    fn pins(&self) -> impl Iterator<Item = (&'m Point, Vec<String>)> {
        let (model, spelling) = (self.solution().model, self.c.spelling);
        let pins = model.points.iter().filter(|point| point.is_pin());
        pins.map(move |pin| {
            let force = |&link: &LinkId| format!("on_{}", spelling.member(&model.links[link].name));
            (pin, pin.links.iter().map(force).collect())
        })
    }

    /// Where each result of the query for reactions goes.
    pub(super) fn reaction_places(&self) -> Vec<String> {
        let model = self.solution().model;
        let place = |joint, part: &str| format!("result->{}.{part}", self.c.member(joint));
        let mut places = Vec::new();
        for (pin, forces) in self.pins() {
            for force in forces {
                places.extend(["x", "y"].map(|axis| place(&pin.name, &format!("{force}.{axis}"))));
            }
        }
        for slide in &model.slides {
            places.extend(SLIDE_NUMBERS.map(|part| place(&slide.name, part)));
        }
        for gear in &model.gears {
            places.extend(GEAR_NUMBERS.map(|part| place(&gear.name, part)));
        }
        places.extend(model.rubbing_pins().map(|pin| place(&model.points[pin].name, "friction")));
        places
    }
}
