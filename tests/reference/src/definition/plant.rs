//! Masses, springs and dampers, and the efforts that they need by the principle of virtual power.

use super::tokens::{Cursor, split, statements};
use super::{Definition, Name};
use crate::Order::{Acceleration, Position, Velocity};
use crate::{Motion, Quantity, Xy};

#[derive(Clone, Debug)]
struct Mass {
    link: Name,
    kilograms: f64,
    centre: Name,
    inertia: f64,
}

/// A spring or a damper, which reads the output of its name.
#[derive(Clone, Debug, Default)]
struct Element {
    name: Name,
    stiffness: f64,
    free: f64,
    damping: f64,
}

/// A mechanism with its forces, apart from loads and friction.
#[derive(Clone, Debug, Default)]
pub struct Plant {
    /// It has a further output for each spring and damper.
    pub definition: Definition,
    gravity: Xy,
    masses: Vec<Mass>,
    elements: Vec<Element>,
}

fn point(motion: &Motion, name: &str, order: crate::Order) -> Xy {
    let [x, y] = motion.get(name, Quantity::Point(order));
    Xy(x, y)
}

impl Plant {
    /// Reads a valid definition whose ground has no mass.
    pub fn read(text: &str) -> Plant {
        let mut plant = Plant { definition: Definition::read(text), ..Plant::default() };
        let tokens = split(text);
        let (statements, constants) = statements(&tokens);
        for words in statements {
            let words = &mut Cursor::new(words, &constants);
            match words.word() {
                "gravity" => (plant.gravity.0, plant.gravity.1) = words.pair(),
                "mass" => plant.masses.push(Mass {
                    link: words.word().into(),
                    kilograms: words.skip(":").quantity(),
                    centre: words.skip("at").word().into(),
                    inertia: if words.eat(",") { words.skip("inertia").quantity() } else { 0.0 },
                }),
                "spring" | "damper" => {
                    let gauge = plant.definition.coordinate(words);
                    let mut element = Element { name: gauge.name.clone(), ..Element::default() };
                    while words.eat(",") {
                        let field = match words.word() {
                            "stiffness" => &mut element.stiffness,
                            "free" => &mut element.free,
                            _ => &mut element.damping,
                        };
                        *field = words.quantity();
                    }
                    plant.definition.outputs.push(gauge);
                    plant.elements.push(element);
                }
                _ => {}
            }
        }
        plant
    }

    /// The kinetic and potential energy of `motion`.
    pub fn energy(&self, motion: &Motion) -> f64 {
        let of_masses = self.masses.iter().map(|mass| {
            let [at, velocity] = [Position, Velocity].map(|it| point(motion, &mass.centre, it));
            let spin = motion.get(&mass.link, Quantity::Angle(Velocity))[0];
            mass.kilograms * (velocity.dot(velocity) / 2.0 - self.gravity.dot(at))
                + mass.inertia * spin * spin / 2.0
        });
        let of_springs = self.elements.iter().map(|it| {
            let stretch = motion.get(&it.name, Quantity::Coordinate(Position))[0] - it.free;
            it.stiffness * stretch * stretch / 2.0
        });
        of_masses.chain(of_springs).sum()
    }

    /// The effort that `motion` needs of an input, given the same pose with that input alone
    /// `moving` at unit speed.
    pub fn effort(&self, motion: &Motion, moving: &Motion) -> f64 {
        let of_masses = self.masses.iter().map(|mass| {
            let force = (point(motion, &mass.centre, Acceleration) - self.gravity) * mass.kilograms;
            let torque = mass.inertia * motion.get(&mass.link, Quantity::Angle(Acceleration))[0];
            force.dot(point(moving, &mass.centre, Velocity))
                + torque * moving.get(&mass.link, Quantity::Angle(Velocity))[0]
        });
        let of_elements = self.elements.iter().map(|it| {
            let read =
                |motion: &Motion, order| motion.get(&it.name, Quantity::Coordinate(order))[0];
            let pull = it.stiffness * (read(motion, Position) - it.free)
                + it.damping * read(motion, Velocity);
            pull * read(moving, Velocity)
        });
        of_masses.chain(of_elements).sum()
    }
}
