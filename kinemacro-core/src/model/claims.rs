//! The `require` statements.

use super::measures::plain_names;
use super::names::role;
use super::resolver::Resolver;
use super::{Dimension, LinkId, PointId, Requirement, Role, Subject};
use crate::syntax::diagnostic::{Span, listed};
use crate::syntax::{self, Body, ExprForm, Word};

impl<'a> Resolver<'a> {
    pub fn requirements(&mut self) -> Vec<Requirement> {
        let (mut requirements, mut first, mut unbounded) = (Vec::new(), None, Vec::new());
        for statement in &self.tree.statements {
            match &statement.body {
                Body::Require { subject, within } => {
                    first.get_or_insert(statement.keyword.span);
                    requirements.extend(self.requirement(subject, within));
                }
                Body::Coordinate { name, over: None, .. } if role(statement) == Role::Input => {
                    unbounded.push(name)
                }
                _ => {}
            }
        }
        if let Some(span) = first.filter(|_| !unbounded.is_empty()) {
            let names = listed(unbounded);
            let message = format!(
                "`require` is proved over the inputs' ranges, and none is given for {names}"
            );
            let help = "end each `input` with its range, as in `over 0 deg..360 deg`";
            self.report(span, message, help);
        }
        requirements
    }

    fn requirement(
        &mut self,
        expr: &'a syntax::Expr,
        within: &'a syntax::Range,
    ) -> Option<Requirement> {
        let text = expr.to_string();
        let (subject, dimension) = match &expr.form {
            ExprForm::Name(name) => {
                let id = self.coordinate_named(name)?;
                let reading = self.coordinates[id].as_ref()?.reading;
                (Subject::Coordinate(id), reading.dimension)
            }
            ExprForm::Call(function, arguments) if function.text == "transmission" => {
                (self.transmission(arguments, expr.span)?, Dimension::ANGLE)
            }
            _ => {
                let reading = self.reading(expr, &text)?;
                (Subject::Reading(reading), reading.dimension)
            }
        };
        Some(Requirement { subject, text, span: expr.span, within: self.range(within, dimension)? })
    }

    fn transmission(&mut self, arguments: &'a [syntax::Expr], span: Span) -> Option<Subject> {
        let names = plain_names(arguments).unwrap_or_default();
        let (&[word] | &[word, _, _]) = &names[..] else {
            let help = "write `transmission(C)`, or name the far ends too: `transmission(C, B, D)`";
            let message = "`transmission` takes one pin, or a pin and two points";
            return self.refuse(span, message, help);
        };
        let pin = self.point(word)?;
        let ends = match (&names[1..], &self.points[pin].links.clone()[..]) {
            (_, [_]) => return self.not_a_pin(word),
            (&[first, second], _) => {
                let ends = [first, second].map(|end| self.named_end(pin, word, end));
                [ends[0]?, ends[1]?]
            }
            (_, &[a, b]) => [self.other_pin(a, pin, word)?, self.other_pin(b, pin, word)?],
            (_, links) => {
                let message =
                    format!("`{word}` joins {} links, so the angle is unclear", links.len());
                return self.unclear_ends(word, message);
            }
        };
        for end in ends {
            let link = *self.holders(pin, end).first()?;
            self.apart(link, [pin, end], span, "the angle needs a line from the pin to each end")?;
        }
        Some(Subject::Transmission { pin, ends })
    }

    fn named_end(&mut self, pin: PointId, pin_name: &Word, word: &'a Word) -> Option<PointId> {
        let end = self.point(word)?;
        if self.holders(pin, end).is_empty() {
            let message = format!("`{word}` is on none of the links at `{pin_name}`");
            return self.refuse(word.span, message, "name a point of each of the two links");
        }
        Some(end)
    }

    fn other_pin(&mut self, link: LinkId, pin: PointId, word: &Word) -> Option<PointId> {
        let others: Vec<PointId> = PointId::all(self.points.len())
            .filter(|&point| point != pin && self.is_pin(point) && self.holds(link, point))
            .collect();
        let name = &self.links[link].name;
        match others[..] {
            [end] => Some(end),
            [] => {
                let links = self.points[pin].links.iter();
                let other = links.copied().find(|&other| other != link)?;
                let other = &self.links[other].name;
                self.refuse(
                    word.span,
                    format!("`{name}` has no pin but `{word}`, so it has no line to measure from"),
                    format!(
                        "bound `angle({other}, {name})`, or name a point of each link: \
                         `transmission({word}, P, Q)`"
                    ),
                )
            }
            _ => {
                let pins = listed(others.iter().map(|&point| &self.points[point].name));
                let message = format!("`{name}` has the pins {pins}, so the angle is unclear");
                self.unclear_ends(word, message)
            }
        }
    }

    fn unclear_ends<T>(&mut self, pin: &Word, message: String) -> Option<T> {
        let help = format!("name the far end of each line: `transmission({pin}, P, Q)`");
        self.refuse(pin.span, message, help)
    }
}
