//! Changes numbers in the user's own text, and leaves the rest of it alone.

use std::f64::consts::TAU;
use std::ops::Range;

use kinemacro::order::Position;
use kinemacro_core::model::{CoordinateId, Dimension, Model, resolve};
use kinemacro_core::syntax::diagnostic::Span;
use kinemacro_core::syntax::{Body, Expr, ExprForm, Tree, Unit, parse_text};

use super::unknowns::Unknown;
use crate::synth::writing::{Notation, ROUGH};
use crate::synth::{REMARK, wrapped};
use crate::{Result, State};

/// Some bytes of the text, and what takes their place.
pub type Edit = (Range<usize>, String);

/// A definition as it was written.
pub struct Document {
    pub text: String,
    tree: Tree,
    pub model: Model,
}

impl Document {
    pub fn new(text: &str) -> Result<Self> {
        let tree = parse_text(text)?;
        Ok(Self { text: text.to_owned(), model: resolve(&tree)?, tree })
    }

    /// The text after `edits`, without the comment of an earlier design, which no longer holds.
    pub fn edited(&self, mut edits: Vec<Edit>) -> String {
        let mut text = self.text.clone();
        edits.sort_by_key(|edit| edit.0.start);
        for (bytes, new) in edits.into_iter().rev() {
            text.replace_range(bytes, &new);
        }
        let lines = text.lines().skip_while(|line| line.starts_with(REMARK));
        lines.flat_map(|line| [line, "\n"]).collect()
    }

    /// Where a parameter's default stands, and the unit in which it is written.
    pub fn default(&self, unknown: &Unknown) -> (Range<usize>, Notation) {
        let (param, scale) = (&self.model.params[unknown.param], unknown.unit);
        let default = self.bodies().find_map(|body| match body {
            Body::Value { name, value } if name.text == param.name.text => Some(value),
            _ => None,
        });
        let unit = default
            .and_then(first_unit)
            .filter(|unit| Dimension::from(unit.quantity) == param.dimension);
        let notation = match unit {
            None => self.notation(param.dimension, scale),
            unit => Notation::new(unit, scale),
        };
        (bytes(default.map_or(param.name.span, |it| it.span)), notation)
    }

    /// For a new value: lengths take the unit of the first in the text.
    fn notation(&self, dimension: Dimension, scale: f64) -> Notation {
        let first = self.tree.lengths_with_units.first().map(|&span| &self.text[bytes(span)]);
        let unit =
            first.and_then(|text| Unit::named(text.rsplit(|c: char| !c.is_alphabetic()).next()?));
        match unit.filter(|_| dimension == Dimension::LENGTH) {
            None => Notation::usual(dimension, self.model.has_length_units, scale),
            unit => Notation::new(unit, scale),
        }
    }

    /// Gives each input that has no `over` its range, which goes by input.
    pub fn overs(&self, ranges: &[[f64; 2]]) -> Vec<Edit> {
        let edit = |(id, &[low, high]): (CoordinateId, &[f64; 2])| {
            let input = &self.model.coordinates[id];
            let end = self.bodies().find_map(|body| match body {
                Body::Coordinate { name, measure, over: None } if name.text == input.name.text => {
                    Some(measure.span.end as usize)
                }
                _ => None,
            })?;
            let range = self.notation(input.reading.dimension, high - low).around([low, high]);
            Some((end..end, format!(" over {range}")))
        };
        self.model.inputs().into_iter().zip(ranges).filter_map(edit).collect()
    }

    /// Moves the hints to `pose`. With `is_complete`, every moving point that has no hint gets one.
    pub fn hints(&self, pose: &State<Position>, size: f64, is_complete: bool) -> Vec<Edit> {
        let (model, lengths) = (&self.model, self.notation(Dimension::LENGTH, size));
        let entries = self.tree.statements.iter().find_map(|statement| match &statement.body {
            Body::Assemble { entries, .. } if statement.keyword.span == model.assembly.span => {
                Some(&entries[..])
            }
            _ => None,
        });
        // A sketch follows its parameters, and hints would cut the pose loose from it.
        let entries = entries.filter(|_| model.assembly.origin.is_none()).unwrap_or_default();
        let entry =
            |name: &str| entries.iter().find(|it| it.0.text == name).map(|it| bytes(it.1.span));
        let (mut edits, mut added) = (Vec::new(), String::new());
        for (point, place) in model.points.iter().zip(&pose.points) {
            let place = lengths.point(place.position().coords, ROUGH);
            match entry(&point.name.text) {
                Some(bytes) => edits.push((bytes, place)),
                None if is_complete && !point.is_fixed() => {
                    added += &format!(", {}: {place}", point.name)
                }
                None => {}
            }
        }
        for &(link, old) in &model.assembly.angles {
            let angle = old + wrapped(pose.links[link].angle() - old, TAU);
            let angle = Notation::degrees().write(angle, ROUGH);
            edits.extend(entry(&model.links[link].name.text).map(|bytes| (bytes, angle)));
        }
        let end = entries.last().map(|last| last.1.span.end as usize);
        edits.extend(end.map(|end| (end..end, added)));
        edits
    }

    fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.tree.statements.iter().map(|statement| &statement.body)
    }
}

fn bytes(span: Span) -> Range<usize> {
    span.start as usize..span.end as usize
}

fn first_unit(value: &Expr) -> Option<Unit> {
    match &value.form {
        ExprForm::WithUnit(_, unit) => Some(*unit),
        ExprForm::Negative(inner) | ExprForm::Parenthesised(inner) => first_unit(inner),
        ExprForm::Chain(first, rest) => {
            first_unit(first).or_else(|| rest.iter().find_map(|it| first_unit(&it.1)))
        }
        _ => None,
    }
}
