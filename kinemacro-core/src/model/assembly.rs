//! The `assemble` statements, and the `near` of an inverse.

use std::collections::{HashMap, HashSet};

use super::names::Entity;
use super::resolver::Resolver;
use super::{Assembly, Dimension, Reading, Role};
use crate::syntax::diagnostic::{Span, listed};
use crate::syntax::{Body, Place, PlaceForm, Word};

impl<'a> Resolver<'a> {
    /// The default assembly, and the others. It is the one without a name, or else the sketch, or else the first.
    pub fn assemblies(&mut self) -> (Assembly, Vec<Assembly>) {
        let mut found: Vec<Assembly> = Vec::new();
        for statement in &self.tree.statements {
            let Body::Assemble { name, entries } = &statement.body else { continue };
            let unnamed = Word { text: Assembly::UNNAMED.to_owned(), ..statement.keyword.clone() };
            let word = name.as_ref().unwrap_or(&unnamed);
            if found.iter().any(|other| other.name.text == word.text) {
                let (message, help) = match name {
                    Some(name) => {
                        (format!("there is a mode `{name}` already"), "give this one another name")
                    }
                    None => (
                        "`assemble` is given twice".to_owned(),
                        "merge the two into one, or name a further mode: `assemble crossed { … }`",
                    ),
                };
                self.report(word.span, message, help);
                continue;
            }
            let assembly = self.assembly(Some((statement.keyword.span, entries)), name.is_none());
            let at = if name.is_some() { found.len() } else { 0 };
            found.insert(at, Assembly { name: word.into(), ..assembly });
        }
        let has_default = match found.first() {
            Some(first) => self.sketch.span.is_none() || first.name.text == Assembly::UNNAMED,
            None => false,
        };
        (if has_default { found.remove(0) } else { self.assembly(None, true) }, found)
    }

    /// The inputs that the `near` of an inverse sets, by their position.
    pub fn near(&mut self, entries: &'a [(Word, Place)]) -> Vec<(usize, f64)> {
        let input = |entity| matches!(entity, Entity::Coordinate(_, Role::Input)).then_some(());
        if !entries.iter().all(|(word, _)| self.look_up(word, "an input", input).is_some()) {
            return Vec::new();
        }
        let (values, inputs) =
            (self.entries(entries, &mut Assembly::default()), self.input_names());
        let value = |(at, input): (usize, &Word)| Some((at, *values.get(input.text.as_str())?));
        inputs.into_iter().enumerate().filter_map(value).collect()
    }

    /// Puts the hints into `assembly`, and returns the values of the inputs.
    fn entries(
        &mut self,
        entries: &'a [(Word, Place)],
        assembly: &mut Assembly,
    ) -> HashMap<&'a str, f64> {
        let (mut given, mut values) = (HashSet::new(), HashMap::new());
        for (word, place) in entries {
            if given.insert(word.text.as_str()) {
                self.assembly_entry(word, place, assembly, &mut values);
            } else {
                self.report(word.span, format!("`{word}` is given twice"), "remove one of the two");
            }
        }
        values
    }

    /// An input that it leaves out has its value in the sketch. Without hints of its own, the
    /// default assembly is the sketched pose, or the one that is reached from there.
    fn assembly(
        &mut self,
        statement: Option<(Span, &'a [(Word, Place)])>,
        is_default: bool,
    ) -> Assembly {
        let inputs = self.input_names();
        let errors_before = self.errors.len();
        let (span, entries) = statement.unwrap_or_default();
        let mut assembly = Assembly { span, ..Assembly::default() };
        let values = self.entries(entries, &mut assembly);
        let given = |input: &&Word| values.get(input.text.as_str()).copied();
        let value = |input: &&Word| given(input).or(self.sketched_input(input));
        assembly.inputs = inputs.iter().filter_map(value).collect();

        let has_hints = !(assembly.points.is_empty() && assembly.angles.is_empty());
        if let Some(mut sketch) = self.sketched_pose().filter(|_| is_default && !has_hints) {
            let value = |input: &&Word| self.sketched_input(input).or(given(input));
            sketch.inputs = inputs.iter().filter_map(value).collect();
            if sketch.inputs == assembly.inputs {
                assembly = sketch;
            } else {
                assembly.origin = Some(Box::new(sketch));
            }
        }

        // An entry that was refused may be the one that is missing.
        let is_missing = |input: &&Word| {
            entries.iter().all(|entry| entry.0.text != input.text) && value(input).is_none()
        };
        let missing: Vec<&Word> = inputs.into_iter().filter(is_missing).collect();
        let is_sound = self.errors.len() == errors_before && self.names.are_sound();
        let is_sketched = self.sketch.span.is_some();
        if missing.is_empty() || !is_sound || is_sketched && errors_before > 0 {
            return assembly;
        }
        let entries: Vec<String> = missing.iter().map(|input| self.example(input)).collect();
        let entries = entries.join(", ");
        if statement.is_some() {
            let message = format!("`assemble` has no value for {}", listed(&missing));
            let help = format!("every input needs one: add `{entries}`, with the pose you mean");
            self.report(assembly.span, message, help);
        } else if is_sketched {
            let message = format!("the sketch does not show the value of {}", listed(&missing));
            let help =
                format!("add `assemble {{ {entries} }}`, with the value in the sketched pose");
            self.report(missing[0].span, message, help);
        } else {
            let help = format!("add `assemble {{ {entries} }}`, with a pose that it can reach");
            self.report(missing[0].span, "the definition has no `assemble`", help);
        }
        assembly
    }

    fn reading_of(&self, input: &Word) -> Option<Reading> {
        let Entity::Coordinate(id, _) = self.names.get(&input.text)? else { return None };
        Some(self.coordinates[id].as_ref()?.reading)
    }

    fn sketched_input(&self, input: &Word) -> Option<f64> {
        let reading = self.reading_of(input)?;
        Some(reading.value_at(self.graph, self.sketched_measure(reading.measure)?))
    }

    fn example(&self, input: &Word) -> String {
        let dimension = self.reading_of(input).map_or(Dimension::NONE, |it| it.dimension);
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
            use Entity::{Coordinate, Link, Point};
            matches!(entity, Coordinate(_, Role::Input) | Point(_) | Link(_)).then_some(entity)
        })?;
        match (entity, &place.form) {
            (Entity::Coordinate(id, _), PlaceForm::Single(value)) => {
                let dimension = self.coordinates[id].as_ref()?.reading.dimension;
                inputs.insert(&word.text, self.quantity(value, dimension)?.nominal());
            }
            (Entity::Link(link), PlaceForm::Single(angle)) => {
                let angle = self.quantity(angle, Dimension::ANGLE)?;
                assembly.angles.push((link, angle.nominal()));
                assembly.angle_spans.push(word.span.to(place.span));
            }
            (Entity::Point(point), PlaceForm::Pair(_) | PlaceForm::Polar { .. }) => {
                let (position, _) = self.coordinates_of(&place.form)?;
                assembly.points.push((point, position.nominal()));
                assembly.point_spans.push(word.span.to(place.span));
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
