//! Springs, dampers and dry friction.

use super::names::Entity;
use super::resolver::Resolver;
use super::{
    Coordinate, CoordinateId, Definition, Dimension, Measure, Name, PointId, Role, SlideId,
};
use crate::expr::{Expr, ExprId};
use crate::syntax::diagnostic::listed;
use crate::syntax::{self, Body, Word};

/// A spring or a damper.
#[derive(Clone, Debug)]
pub struct Element {
    /// Its name.
    pub name: Name,
    /// The hidden coordinate that it acts along.
    pub gauge: CoordinateId,
    /// Its effort.
    pub law: Law,
}

/// The effort of an [`Element`], which pushes its measure to grow.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are those of the equations")]
pub enum Law {
    /// −stiffness · (measure − free).
    Spring { stiffness: ExprId, free: ExprId },
    /// −damping · its rate.
    Damper { damping: ExprId },
}

/// Dry friction in a joint.
#[derive(Clone, Debug)]
pub struct Friction {
    /// The name of the joint, where the statement has it.
    pub name: Name,
    /// The joint.
    pub joint: RubbingJoint,
    /// The ratio of friction to normal force.
    pub coefficient: ExprId,
}

/// A joint that can have friction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RubbingJoint {
    /// A pin of two links, with its radius. Its torque acts on the second.
    Pin(PointId, ExprId),
    /// A block or a pin on a guide.
    Slide(SlideId),
}

impl Definition {
    /// The pins that have friction, in the order of their statements.
    pub fn rubbing_pins(&self) -> impl Iterator<Item = PointId> {
        self.frictions.iter().filter_map(|friction| match friction.joint {
            RubbingJoint::Pin(pin, _) => Some(pin),
            RubbingJoint::Slide(_) => None,
        })
    }

    /// Whether a spring acts along `gauge`, so that its whole turns count.
    pub(crate) fn is_sprung(&self, gauge: CoordinateId) -> bool {
        self.elements.iter().any(|it| it.gauge == gauge && matches!(it.law, Law::Spring { .. }))
    }
}

impl<'a> Resolver<'a> {
    /// A hidden coordinate that reads `expr`, for the spring, damper or load `name`; and its dimension.
    pub fn gauge(
        &mut self,
        name: &Word,
        expr: &'a syntax::Expr,
    ) -> Option<(CoordinateId, Dimension)> {
        let reading = self.reading(expr, &name.text)?;
        if let Measure::Formula { .. } = reading.measure {
            let help =
                "give one scaled measure, a sum of `angle`s and `travel`s, or a sum of lengths";
            return self.refuse(expr.span, format!("`{name}` cannot act along a formula"), help);
        }
        let (hidden, role) = (&mut self.readings.hidden, Role::Output);
        let id = CoordinateId::new(self.coordinates.len() + hidden.len());
        hidden.push(Coordinate { name: name.into(), role, reading, over: None, limit: None });
        Some((id, reading.dimension))
    }

    pub fn elements(&mut self) -> Vec<Element> {
        let mut elements = Vec::new();
        for statement in &self.tree.statements {
            if let Body::Element { name, measure, coefficient, free } = &statement.body {
                elements.extend(self.element(name, measure, coefficient, free.as_ref()));
            }
        }
        elements
    }

    fn element(
        &mut self,
        name: &Word,
        measure: &'a syntax::Expr,
        coefficient: &'a syntax::Expr,
        free: Option<&'a syntax::Expr>,
    ) -> Option<Element> {
        let (gauge, dimension) = self.gauge(name, measure)?;
        let law = match free {
            Some(free) => {
                let stiffness = self.coefficient(coefficient, dimension, "stiffness", name);
                Law::Spring {
                    free: self.quantity(free, dimension)?.id(),
                    stiffness: stiffness?.id(),
                }
            }
            None => Law::Damper {
                damping: self.coefficient(coefficient, dimension, "damping", name)?.id(),
            },
        };
        Some(Element { name: name.into(), gauge, law })
    }

    /// The stiffness or the damping along a measure of this dimension. A plain number is in SI.
    fn coefficient(
        &mut self,
        expr: &'a syntax::Expr,
        measure: Dimension,
        kind: &str,
        name: &Word,
    ) -> Option<Expr<'a>> {
        let (value, is_damping) = (self.fixed(expr)?, kind == "damping");
        let wanted = measure.effort().times(measure, -1);
        let wanted = wanted.map(|it| Dimension { time: it.time + i8::from(is_damping), ..it });
        if value.dimension != Dimension::NONE && !wanted.is_some_and(|it| self.suits(value, it)) {
            let example = match (measure, is_damping) {
                (Dimension::LENGTH, false) => "it like `20 N/mm`, or as ",
                (Dimension::LENGTH, true) => "it like `800 Ns/m`, or as ",
                (Dimension::ANGLE, false) => "it like `5 Nm/rad`, or as ",
                (Dimension::ANGLE, true) => "it like `0.02 Nms/rad`, or as ",
                _ => "",
            };
            let message = format!("this is not the unit of a {kind} along {}", measure.noun());
            return self.refuse(expr.span, message, format!("write {example}a plain number in SI"));
        }
        let number = self.bounded(expr, value.number)?;
        self.not_negative(expr, number, &format!("the {kind} of `{name}`"))
    }

    pub fn frictions(&mut self) -> Vec<Friction> {
        let mut frictions: Vec<Friction> = Vec::new();
        for statement in &self.tree.statements {
            let Body::Friction { joint, coefficient } = &statement.body else { continue };
            if frictions.iter().any(|earlier| earlier.name.text == joint.text) {
                let message = format!("`{joint}` has friction already");
                self.report(joint.span, message, "remove one of the two statements");
            }
            frictions.extend(self.friction(joint, coefficient));
        }
        frictions
    }

    fn friction(&mut self, word: &'a Word, expr: &'a syntax::Expr) -> Option<Friction> {
        let is_joint = |it: &Entity| matches!(it, Entity::Point(_) | Entity::Slide(_));
        let entity = self.look_up(word, "a pin or a slide", |it| Some(it).filter(is_joint));
        let value = self.quantity(expr, Dimension::NONE)?;
        let coefficient =
            self.not_negative(expr, value, &format!("the friction of `{word}`"))?.id();
        let joint = match entity? {
            Entity::Slide(id) if self.slides[id].as_ref()?.contact.radius.is_some() => {
                let message = format!("`{word}` rolls, so nothing rubs there");
                let help = "give the friction to the pin of its wheel, or add a `damper`";
                return self.refuse(word.span, message, help);
            }
            Entity::Slide(id) => RubbingJoint::Slide(id),
            entity => self.rubbing_pin(word, entity.as_point()?)?,
        };
        Some(Friction { name: word.into(), joint, coefficient })
    }

    fn rubbing_pin(&mut self, word: &Word, id: PointId) -> Option<RubbingJoint> {
        let point = &self.points[id];
        let names = listed(point.links.iter().map(|&link| &self.links[link].name));
        let is_sized =
            |body: &Body| matches!(body, Body::Pin { point, .. } if point.text == word.text);
        let (message, help) = match (point.links.len(), point.radius) {
            (2, Some(radius)) => return Some(RubbingJoint::Pin(id, radius)),
            (2, None) if self.tree.statements.iter().any(|it| is_sized(&it.body)) => return None,
            (2, None) => (
                format!("the friction of `{word}` needs its radius"),
                format!("add `pin {word} radius …;`"),
            ),
            (1, _) => (
                format!("`{word}` is on one link only, so it is not a pin"),
                "name a point that two links share, or for a pin in a slot name the slide"
                    .to_owned(),
            ),
            _ => (
                format!("`{word}` joins {names}, so it is not clear which of them rub"),
                "friction is for a pin of two links; move one link to a pin of its own".to_owned(),
            ),
        };
        self.refuse(word.span, message, help)
    }
}
