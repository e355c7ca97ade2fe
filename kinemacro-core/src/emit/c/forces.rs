//! The queries for forces, and the structures that they take and fill.

use super::queries::Signature;
use super::{Section, text};
use crate::emit::interface::ForceQuery;
use crate::emit::listing::Given;
use crate::graph::{ExprId, Node, Var};
use crate::model::{LinkId, Point, Target};

const SLIDE_NUMBERS: [&str; 5] = ["force.x", "force.y", "normal", "traction", "moment"];
const GEAR_NUMBERS: [&str; 4] = ["force.x", "force.y", "torques[0]", "torques[1]"];

impl<'m> Section<'_, 'm> {
    pub(super) fn force_signature(&self, query: ForceQuery) -> Signature {
        let drivers = &self.solution().drivers;
        let (count, drivers) = (drivers.len(), self.phrase(drivers));
        let pointer = |name, docs: &str, kind: &str, places: Vec<String>| Signature {
            name,
            docs: docs.to_owned(),
            result: format!("@_{kind} *result"),
            places,
        };
        let number = |name, docs| pointer(name, docs, "real", vec!["*result".to_owned()]);
        match query {
            ForceQuery::Efforts => Signature::vector(
                "efforts",
                format!("The force or torque that {drivers} must supply for this motion."),
                count,
            ),
            ForceQuery::StaticEfforts => Signature::vector(
                "static_efforts",
                format!("The force or torque that {drivers} must supply to hold this pose."),
                count,
            ),
            ForceQuery::MassMatrix => Signature::matrix(
                "mass_matrix",
                format!("The matrix that turns `qdd` into efforts. Rows and columns: {drivers}."),
                [count, count],
            ),
            ForceQuery::Reactions => pointer(
                "reactions",
                "The forces in the joints, while the efforts drive this motion.",
                "joint_forces",
                self.reaction_places(),
            ),
            ForceQuery::ShakingForce => pointer(
                "shaking_force",
                "The force of the links' inertia on the ground.",
                "vector",
                vec!["result->x".to_owned(), "result->y".to_owned()],
            ),
            ForceQuery::ShakingMoment => number(
                "shaking_moment",
                "The moment of the links' inertia on the ground, about the world's origin.",
            ),
            ForceQuery::KineticEnergy => number("kinetic_energy", "The links' kinetic energy."),
            ForceQuery::PotentialEnergy => number(
                "potential_energy",
                "The moving links' energy in gravity, from the level of the world's origin.",
            ),
        }
    }

    /// How to read `id` if it is a component of a load.
    pub(super) fn load(&self, id: ExprId) -> Option<Given> {
        let Node::Var(Var::Load(index, component)) = self.c.graph.node(id) else {
            return None;
        };
        let load = &self.solution().model.loads[index as usize];
        let (part, suffix) = match (load.target, component) {
            (Target::Torque(_), _) => ("", ""),
            (Target::Force(_), 0) => (".x", "_x"),
            (Target::Force(_), _) => (".y", "_y"),
        };
        let member = self.c.spelling.member(&load.name);
        Some(Given {
            code: format!("loads ? loads->{member}{part} : 0"),
            name: Some(format!("{}{suffix}", load.name)),
        })
    }

    /// The types, which the inverses share.
    pub(super) fn force_types(&self) -> String {
        super::join([self.loads_type(), self.reaction_types()].into_iter())
    }

    fn loads_type(&self) -> String {
        let loads = &self.solution().model.loads;
        if loads.is_empty() {
            return String::new();
        }
        let members = loads.iter().map(|load| match load.target {
            Target::Force(_) => self.member("vector", &load.name),
            Target::Torque(_) => self.member("real", &load.name),
        });
        text::structure(
            &[
                "The forces and torques given at run time, in the world's frame. NULL stands for none.",
            ],
            &self.c.fill("@_loads"),
            &members.collect::<String>(),
        )
    }

    fn reaction_types(&self) -> String {
        let (model, c) = (self.solution().model, self.c);
        if self.reaction_places().is_empty() {
            return String::new();
        }
        let mut members = String::new();
        for (pin, forces) in self.pins() {
            let (vector, name) = (c.fill("@_vector"), c.spelling.member(&pin.name));
            members += &format!("struct {{ {vector} {}; }} {name};\n", forces.join(", "));
        }
        for slide in &model.slides {
            members += &self.member("slide_reaction", &slide.name);
        }
        for gear in &model.gears {
            members += &self.member("gear_reaction", &gear.name);
        }
        let docs =
            "The forces in the joints, in the world's frame. A pin has its force on each link.";
        let all = text::structure(&[docs], &c.fill("@_joint_forces"), &members);
        format!("{}\n{all}", c.fill(include_str!("reactions.h")))
    }

    /// Each pin, with the members for its forces.
    fn pins(&self) -> impl Iterator<Item = (&'m Point, Vec<String>)> {
        let (model, spelling) = (self.solution().model, self.c.spelling);
        let pins = model.points.iter().filter(|point| point.links.len() > 1);
        pins.map(move |pin| {
            let force = |&link: &LinkId| format!("on_{}", spelling.member(&model.links[link].name));
            (pin, pin.links.iter().map(force).collect())
        })
    }

    /// Where each result of [`ForceQuery::Reactions`] goes.
    fn reaction_places(&self) -> Vec<String> {
        let model = self.solution().model;
        let place = |joint, part: &str| format!("result->{}.{part}", self.c.spelling.member(joint));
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
        places
    }
}
