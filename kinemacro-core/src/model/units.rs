//! Checks that a value has the dimension that its use calls for.

use std::collections::HashSet;

use super::arithmetic::Value;
use super::resolver::Resolver;
use super::{Dimension, Range};
use crate::expr::{Binary, Expr, ExprId, Node, Unary};
use crate::syntax::diagnostic::{Diagnostic, rounded};
use crate::syntax::{self, ExprForm, limits};

/// Lengths without a unit, in a definition where others have one.
#[derive(Default)]
pub(super) struct BareLengths {
    errors: Vec<Diagnostic>,
    /// Constants that lack a unit, each of which is one mistake however often it is used.
    blamed: HashSet<String>,
}

impl<'a> Resolver<'a> {
    /// A fixed value of the `wanted` dimension.
    pub fn quantity(&mut self, expr: &'a syntax::Expr, wanted: Dimension) -> Option<Expr<'a>> {
        let value = self.fixed(expr)?;
        self.checked(expr, value, wanted)
    }

    pub fn length(&mut self, expr: &'a syntax::Expr) -> Option<Expr<'a>> {
        self.quantity(expr, Dimension::LENGTH)
    }

    /// The bounds of a range, at the default parameters.
    pub fn range(&mut self, range: &'a syntax::Range, wanted: Dimension) -> Option<Range> {
        let [low, high] = self.bounds(range, wanted)?.map(Expr::nominal);
        Some(Range { low, high, span: range.span() })
    }

    /// The ends of a range, which may depend on parameters.
    pub fn bounds(&mut self, range: &'a syntax::Range, wanted: Dimension) -> Option<[Expr<'a>; 2]> {
        let [low, high] = [&range.low, &range.high].map(|end| self.quantity(end, wanted));
        let (low, high) = (low?, high?);
        if low.nominal() > high.nominal() {
            let help = format!("write `{}..{}`", range.high, range.low);
            return self.refuse(range.span(), "this range runs from high to low", help);
        }
        Some([low, high])
    }

    /// Whether `value` can serve as the `wanted` dimension.
    pub fn suits(&mut self, value: Value<'a>, wanted: Dimension) -> bool {
        if value.is_bare_zero() {
            return self.infer_dimension(value.number, wanted);
        }
        self.as_written(value.dimension) == self.as_written(wanted)
    }

    /// A parameter whose default is a bare 0 takes the dimension of its first use.
    fn infer_dimension(&mut self, zero: Expr<'a>, wanted: Dimension) -> bool {
        let mut id = zero.id();
        loop {
            id = match self.graph.node(id) {
                _ if wanted == Dimension::NONE => return true,
                Node::Var(_) => break,
                Node::Unary(Unary::Neg, inner) => inner,
                Node::Binary(Binary::Mul, factor, inner) if self.is_number(factor) => inner,
                _ => return true,
            };
        }
        match self.params.iter_mut().find(|param| param.value == id) {
            Some(param) if param.dimension == Dimension::NONE => {
                param.dimension = wanted;
                true
            }
            Some(param) => param.dimension == wanted,
            None => true,
        }
    }

    fn is_number(&self, id: ExprId) -> bool {
        self.graph.expr(id).as_constant().is_some()
    }

    fn as_written(&self, dimension: Dimension) -> Dimension {
        Dimension { length: dimension.length * i8::from(self.has_length_units), ..dimension }
    }

    /// The number in `value`, the value of `expr`, if it has the `wanted` dimension.
    pub fn checked(
        &mut self,
        expr: &'a syntax::Expr,
        value: Value<'a>,
        wanted: Dimension,
    ) -> Option<Expr<'a>> {
        if self.suits(value, wanted) {
            return self.bounded(expr, value.number);
        }
        let example = |number| wanted.written(number, self.has_length_units);
        if value.is_bare_zero() {
            let message =
                format!("`{expr}` serves both as {} and as something else", wanted.noun());
            return self.refuse(expr.span, message, "declare a parameter for each use");
        }
        if value.dimension != Dimension::NONE {
            let found = value.dimension.noun();
            let message = format!("this is {found}, but {} is needed", wanted.noun());
            let help = if Dimension::NONE.times(wanted, -1) == Some(value.dimension) {
                "a unit binds to the number before it: bracket the fraction, as in `(1 / 2) in`"
                    .to_owned()
            } else {
                format!("write a value such as `{}`", example(usual(wanted)))
            };
            return self.refuse(expr.span, message, help);
        }
        let units: &[&str] = match self.as_written(wanted) {
            Dimension::LENGTH => &["mm", "m"],
            Dimension::ANGLE => &["deg", "rad"],
            Dimension::MASS => &["kg", "g"],
            _ if wanted == Dimension::FORCE => &["N", "lbf"],
            _ => &[],
        };
        let name = expr.names().into_iter().find(|name| name.text != "pi");
        let help = match (units, name) {
            ([], _) => format!("write a value such as `{}`", example(usual(wanted))),
            (_, Some(name)) => format!("give it a unit, here or where `{name}` is declared"),
            _ => {
                let number = match expr.form {
                    ExprForm::Chain(..) => format!("({expr})"),
                    _ => expr.to_string(),
                };
                format!("write `{number} {}` or `{number} {}`", units[0], units[1])
            }
        };
        if name.is_some_and(|name| !self.bare_lengths.blamed.insert(name.text.clone())) {
            return None;
        }
        if wanted == Dimension::LENGTH {
            let message = "this length has no unit, but others have one";
            self.bare_lengths.errors.push(Diagnostic::new(expr.span, message, help));
            return None;
        }
        self.refuse(expr.span, format!("{} needs a unit", wanted.noun()), help)
    }

    /// `number`, unless it is so large that its powers could overflow.
    pub fn bounded(&mut self, expr: &syntax::Expr, number: Expr<'a>) -> Option<Expr<'a>> {
        if number.is_fixed() && number.nominal().abs() > limits::MAGNITUDE {
            let (found, limit) = (rounded(number.nominal()), rounded(limits::MAGNITUDE));
            let message = format!("{found} is beyond the limit of ±{limit}");
            return self.refuse(expr.span, message, "check its exponent and its unit");
        }
        Some(number)
    }

    /// Where some lengths have a unit and some have none, the fewer are taken for the mistake.
    pub fn report_bare_lengths(&mut self) {
        let with_units = &self.tree.lengths_with_units;
        if self.bare_lengths.errors.len() <= with_units.len() {
            return self.errors.append(&mut self.bare_lengths.errors);
        }
        for &span in with_units {
            let message = "this length has a unit, but most have none";
            self.report(span, message, "remove the unit, or give every length one");
        }
    }

    /// A length in the words of this definition.
    pub fn written_length(&self, length: f64) -> String {
        Dimension::LENGTH.written(length, self.has_length_units)
    }
}

/// A value for examples.
fn usual(dimension: Dimension) -> f64 {
    match dimension {
        Dimension::ANGLE => 30f64.to_radians(),
        _ => 2.0,
    }
}
