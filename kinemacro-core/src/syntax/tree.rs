//! A definition as it is written.
#![allow(missing_docs, reason = "the fields are the parts of each statement")]

use std::fmt;

use super::Unit;
use crate::syntax::diagnostic::Span;

/// A definition that is free of syntax errors.
#[derive(Debug, Default)]
pub struct Tree {
    /// The lines of its `//!` comments.
    pub docs: Vec<String>,
    pub statements: Vec<Statement>,
    /// Every value that is written with a unit of length.
    pub lengths_with_units: Vec<Span>,
}

/// A name or keyword, without any `r#`.
#[derive(Clone, Debug, Default)]
pub struct Word {
    pub text: String,
    pub span: Span,
    /// Where it declares something, the doc comments of that.
    pub docs: Vec<String>,
}

/// A statement, and the keyword that starts it.
#[derive(Debug)]
pub struct Statement {
    pub keyword: Word,
    pub body: Body,
}

/// What follows a keyword. Statements of the same form share a variant.
#[derive(Debug)]
pub enum Body {
    /// `const` or `param`.
    Value { name: Word, value: Expr },
    /// `link`, or `ground`, whose keyword is its name.
    Link { name: Word, points: Vec<(Word, Option<Place>)> },
    /// `sketch`: where points are in the world, in one pose.
    Sketch(Vec<(Word, Place)>),
    /// `pin`, which gives a pin its radius.
    Pin { point: Word, radius: Expr },
    /// `slide`, or `roll`, whose rider is a wheel.
    Slide { name: Word, rider: Rider, guide: Word, line: Line },
    /// `gear` or `belt`.
    Gear { name: Word, wheels: [Wheel; 2], is_inside: bool, phase: Option<Expr> },
    /// `input` or `output`.
    Coordinate { name: Word, measure: Expr, over: Option<Range> },
    /// `inverse`, with its optional `as drivers` and `near`.
    Inverse { name: Word, drivers: Vec<Word>, as_drivers: bool, near: Option<Vec<(Word, Place)>> },
    /// `assemble`, which has a name if it states a further mode.
    Assemble { name: Option<Word>, entries: Vec<(Word, Place)> },
    /// `limit`, on an input or output.
    Limit { subject: Word, within: Range },
    /// `require`, on any measure.
    Require { subject: Expr, within: Range },
    /// `mass`, with any moment of inertia about its centre.
    Mass { link: Word, mass: Expr, centre: Word, inertia: Option<Expr> },
    /// `gravity`, as x and y.
    Gravity([Expr; 2]),
    /// `load`.
    Load { name: Word, target: Target },
    /// `spring`, which has a `free` value, or `damper`.
    Element { name: Word, measure: Expr, coefficient: Expr, free: Option<Expr> },
    /// `friction`, in a pin or a slide.
    Friction { joint: Word, coefficient: Expr },
}

/// What a load acts on: a point, a link or a measure.
#[derive(Debug)]
pub enum Target {
    Force(Word),
    Torque(Word),
    Effort(Expr),
}

/// Where a point is.
#[derive(Debug)]
pub struct Place {
    pub form: PlaceForm,
    pub span: Span,
}

/// The ways to write a [`Place`].
#[derive(Debug)]
pub enum PlaceForm {
    /// One value: a distance along the x-axis.
    Single(Expr),
    /// `(x, y)`.
    Pair([Expr; 2]),
    /// `polar(radius, angle)`.
    Polar { radius: Expr, angle: Expr },
    /// `left` or `right`.
    Apex { is_left: bool, base: [Word; 2], sides: [Expr; 2] },
}

/// What moves along a guide.
#[derive(Debug)]
pub enum Rider {
    /// A link or a point.
    Named(Word),
    Wheel(Wheel),
}

/// `link(centre, size)`.
#[derive(Debug)]
pub struct Wheel {
    pub link: Word,
    pub centre: Word,
    pub size: Expr,
}

/// `P -> Q`, `P at angle` or `circle(P, radius)`.
#[derive(Debug)]
pub struct Line {
    pub start: Word,
    pub heading: Heading,
}

/// Which way a [`Line`] runs.
#[derive(Debug)]
pub enum Heading {
    Towards(Word),
    At(Expr),
    /// Around the start, at this radius.
    Around(Expr),
}

/// `low..high`.
#[derive(Debug)]
pub struct Range {
    pub low: Expr,
    pub high: Expr,
}

/// A quantity or a measure.
#[derive(Debug)]
pub struct Expr {
    pub form: ExprForm,
    pub span: Span,
}

/// The ways to write an [`Expr`].
#[derive(Debug)]
pub enum ExprForm {
    Number(f64),
    Name(Word),
    WithUnit(Box<Expr>, Unit),
    Negative(Box<Expr>),
    Parenthesised(Box<Expr>),
    /// Operations of equal precedence, from left to right. A list, so that length is not depth.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Call(Word, Vec<Expr>),
}

/// The arithmetic of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Range {
    /// Where it is written.
    pub(crate) fn span(&self) -> Span {
        self.low.span.to(self.high.span)
    }
}

impl Operator {
    pub(super) fn sign(self) -> &'static str {
        ["+", "-", "*", "/"][self as usize]
    }
}

impl Expr {
    /// The names that it mentions, from left to right, without those of functions.
    pub fn names(&self) -> Vec<&Word> {
        let (mut names, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            match &expr.form {
                ExprForm::Number(_) => {}
                ExprForm::Name(name) => names.push(name),
                ExprForm::WithUnit(inner, _)
                | ExprForm::Negative(inner)
                | ExprForm::Parenthesised(inner) => pending.push(inner),
                ExprForm::Chain(first, rest) => {
                    pending.extend(rest.iter().rev().map(|(_, operand)| operand));
                    pending.push(first);
                }
                ExprForm::Call(_, arguments) => pending.extend(arguments.iter().rev()),
            }
        }
        names
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            ExprForm::Number(value) => write!(f, "{value}"),
            ExprForm::Name(name) => name.fmt(f),
            ExprForm::WithUnit(value, unit) => write!(f, "{value} {}", unit.symbol),
            ExprForm::Negative(value) => write!(f, "-{value}"),
            ExprForm::Parenthesised(value) => write!(f, "({value})"),
            ExprForm::Chain(first, rest) => {
                first.fmt(f)?;
                rest.iter()
                    .try_for_each(|(operator, value)| write!(f, " {} {value}", operator.sign()))
            }
            ExprForm::Call(function, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(Expr::to_string).collect();
                write!(f, "{function}({})", arguments.join(", "))
            }
        }
    }
}
