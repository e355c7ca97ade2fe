//! The `assemble` statement.

use std::collections::{HashMap, HashSet};

use super::names::Entity;
use super::resolver::Resolver;
use super::{Assembly, Dimension, Role};
use crate::diagnostic::listed;
use crate::syntax::{Body, Place, PlaceForm, Word};

impl<'a> Resolver<'a> {
    pub fn assembly(&mut self) -> Assembly {
        let inputs = self.input_names();
        let errors_before = self.errors.len();
        let statement = self.sole("assemble");
        let mut assembly = Assembly::default();
        let (mut given, mut values) = (HashSet::new(), HashMap::new());
        if let Some(statement) = statement
            && let Body::Assemble(entries) = &statement.body
        {
            assembly.span = statement.keyword.span;
            for (word, place) in entries {
                if given.insert(word.text.as_str()) {
                    self.assembly_entry(word, place, &mut assembly, &mut values);
                } else {
                    let message = format!("`{word}` is given twice");
                    self.report(word.span, message, "remove one of the two");
                }
            }
        }
        let value = |input: &&Word| values.get(input.text.as_str()).copied();
        assembly.inputs = inputs.iter().filter_map(value).collect();

        // An entry that was refused may be the one that is missing.
        let is_missing = |input: &&Word| !given.contains(input.text.as_str());
        let missing: Vec<&Word> = inputs.into_iter().filter(is_missing).collect();
        let is_sound = self.errors.len() == errors_before && self.names.are_sound();
        if missing.is_empty() || !is_sound {
            return assembly;
        }
        let entries: Vec<String> = missing.iter().map(|input| self.example(input)).collect();
        let entries = entries.join(", ");
        if statement.is_some() {
            let message = format!("`assemble` has no value for {}", listed(&missing));
            let help = format!("every input needs one: add `{entries}`, with the pose you mean");
            self.report(assembly.span, message, help);
        } else {
            let help = format!("add `assemble {{ {entries} }}`, with a pose that it can reach");
            self.report(missing[0].span, "the definition has no `assemble`", help);
        }
        assembly
    }

    fn example(&self, input: &Word) -> String {
        let coordinate = match self.names.get(&input.text) {
            Some(Entity::Coordinate(id, _)) => self.coordinates[id].as_ref(),
            _ => None,
        };
        let dimension = coordinate.map_or(Dimension::NONE, |input| input.reading.dimension);
        format!("{input}: {}", dimension.written(0.0, self.has_length_units))
    }

    fn assembly_entry(
        &mut self,
        word: &'a Word,
        place: &'a Place,
        assembly: &mut Assembly,
        inputs: &mut HashMap<&'a str, f64>,
    ) -> Option<()> {
        let entity = self.look_up(word, "an input, a point or a link", |entity| {
            let fits = matches!(
                entity,
                Entity::Coordinate(_, Role::Input) | Entity::Point(_) | Entity::Link(_)
            );
            fits.then_some(entity)
        })?;
        match (entity, &place.form) {
            (Entity::Coordinate(id, _), PlaceForm::Single(value)) => {
                let dimension = self.coordinates[id].as_ref()?.reading.dimension;
                inputs.insert(&word.text, self.quantity(value, dimension)?.nominal());
            }
            (Entity::Link(link), PlaceForm::Single(angle)) => {
                let angle = self.quantity(angle, Dimension::ANGLE)?;
                assembly.angles.push((link, angle.nominal()));
            }
            (Entity::Point(point), PlaceForm::Pair(_) | PlaceForm::Polar { .. }) => {
                let (position, _) = self.coordinates_of(&place.form)?;
                assembly.points.push((point, position.nominal()));
            }
            _ => {
                let (takes, example) = match entity {
                    Entity::Point(_) => {
                        ("a point, so it takes a position", format!("{word}: (x, y)"))
                    }
                    Entity::Link(_) => ("a link, so it takes an angle", format!("{word}: 30 deg")),
                    _ => ("an input, so it takes one value", self.example(word)),
                };
                let help = format!("write it like `{example}`");
                self.report(place.span, format!("`{word}` is {takes}"), help);
            }
        }
        Some(())
    }
}
