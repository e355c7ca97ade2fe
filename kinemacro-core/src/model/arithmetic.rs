//! Evaluates expressions, with their dimensions.

use std::f64::consts::PI;

use super::names::Entity;
use super::resolver::Resolver;
use super::{Dimension, Measure};
use crate::expr::Expr;
use crate::syntax::diagnostic::{Span, nearest};
use crate::syntax::{self, ExprForm, Operator, Unit, Word, limits};

const FUNCTIONS: [&str; 4] = ["sqrt", "sin", "cos", "tan"];
pub(super) const MEASURES: [&str; 6] = ["angle", "travel", "distance", "direction", "x", "y"];

/// `number`, or `scale * measure + number`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value<'a> {
    pub number: Expr<'a>,
    pub measured: Option<(Measure, Expr<'a>)>,
    /// Where lengths have no unit, only a measure brings in a power of length.
    pub dimension: Dimension,
}

impl<'a> Value<'a> {
    pub fn fixed(number: Expr<'a>, dimension: Dimension) -> Self {
        Self { number, measured: None, dimension }
    }

    /// Whether this is a 0 without a unit, which suits every dimension.
    pub fn is_bare_zero(self) -> bool {
        self.dimension == Dimension::NONE && self.measured.is_none() && self.number.nominal() == 0.0
    }

    fn map(self, change: impl Fn(Expr<'a>) -> Expr<'a>) -> Self {
        let number = change(self.number);
        Self { number, measured: self.measured.map(|(it, scale)| (it, change(scale))), ..self }
    }
}

impl<'a> Resolver<'a> {
    /// The value of an expression that must be the same in every pose.
    pub fn fixed(&mut self, expr: &'a syntax::Expr) -> Option<Value<'a>> {
        let value = self.evaluate(expr)?;
        if value.measured.is_some() {
            return self.refuse(
                expr.span,
                "this changes with the pose, but a fixed value is needed",
                "a measure can only be scaled and offset, in `input`, `output` and `require`",
            );
        }
        Some(value)
    }

    pub fn evaluate(&mut self, expr: &'a syntax::Expr) -> Option<Value<'a>> {
        let plain = |number| Value::fixed(self.graph.constant(number), Dimension::NONE);
        let value = match &expr.form {
            ExprForm::Number(number) => plain(*number),
            ExprForm::Name(name) if name.text == "pi" => plain(PI),
            ExprForm::Name(name) => {
                let statement = self.look_up(name, "a value", Entity::as_value)?;
                *self.values.get(&statement)?
            }
            ExprForm::WithUnit(inner, unit) => self.with_unit(inner, *unit)?,
            ExprForm::Negative(inner) => self.evaluate(inner)?.map(|number| -number),
            ExprForm::Parenthesised(inner) => self.evaluate(inner)?,
            ExprForm::Chain(first, rest) => {
                let mut total = self.evaluate(first);
                for (operator, operand) in rest {
                    total = match (total, self.evaluate(operand), operator) {
                        (Some(a), Some(b), Operator::Add) => self.sum(a, b, expr.span),
                        (Some(a), Some(b), Operator::Subtract) => {
                            self.sum(a, b.map(|number| -number), expr.span)
                        }
                        (Some(a), Some(b), _) => self.product(a, *operator, b, operand.span),
                        _ => None,
                    };
                }
                total?
            }
            ExprForm::Call(name, arguments) if MEASURES.contains(&name.text.as_str()) => {
                let measure = self.measure(name, arguments, expr.span)?;
                let dimension =
                    if measure.is_angle() { Dimension::ANGLE } else { Dimension::LENGTH };
                let [zero, one] = [0.0, 1.0].map(|number| self.graph.constant(number));
                Value { number: zero, measured: Some((measure, one)), dimension }
            }
            ExprForm::Call(name, arguments) => self.function(name, arguments, expr.span)?,
        };
        let scale = value.measured.map_or(1.0, |(_, scale)| scale.nominal());
        if !value.number.nominal().is_finite() || !scale.is_finite() {
            let help = "check its factors and exponents";
            return self.refuse(expr.span, "this value is too large to compute", help);
        }
        Some(value)
    }

    fn with_unit(&mut self, expr: &'a syntax::Expr, unit: Unit) -> Option<Value<'a>> {
        let value = self.fixed(expr)?;
        if value.dimension != Dimension::NONE {
            let message = format!("this is already {}", value.dimension.noun());
            let help = format!("remove the `{}` after it", unit.symbol);
            return self.refuse(expr.span, message, help);
        }
        let number = match value.number.as_constant() {
            Some(number) => self.graph.constant(unit.to_si(number)),
            None => value.number * unit.to_si(1.0),
        };
        Some(Value::fixed(number, unit.quantity.into()))
    }

    fn sum(&mut self, a: Value<'a>, b: Value<'a>, span: Span) -> Option<Value<'a>> {
        let measured = match (a.measured, b.measured) {
            (Some((first, p)), Some((second, q))) if first == second => Some((first, p + q)),
            (Some(_), Some(_)) => return self.not_affine(span),
            (first, second) => first.or(second),
        };
        let (main, other) = if a.is_bare_zero() || b.measured.is_some() { (b, a) } else { (a, b) };
        let is_arc = measured.is_some() && self.suits(other, main.dimension.arc_as_length());
        if !is_arc && !self.suits(other, main.dimension) {
            let (a, b) = (a.dimension.noun(), b.dimension.noun());
            let message = format!("{a} and {b} cannot be added or subtracted");
            return self.refuse(span, message, "give each term a unit of the same kind");
        }
        Some(Value { number: a.number + b.number, measured, dimension: main.dimension })
    }

    fn product(
        &mut self,
        a: Value<'a>,
        operator: Operator,
        b: Value<'a>,
        span: Span,
    ) -> Option<Value<'a>> {
        let divides = operator == Operator::Divide;
        let sign = if divides { -1 } else { 1 };
        let Some(dimension) = a.dimension.times(b.dimension, sign) else {
            let limit = limits::POWER;
            let message = format!("this raises a unit beyond the limit of power {limit}");
            return self.refuse(span, message, "check the factors");
        };
        let value = match (a.measured, b.measured) {
            (_, None) if divides => {
                if b.number.nominal() == 0.0 {
                    return self.refuse(span, "this divides by zero", "change the divisor");
                }
                let holds = b.number.abs().above(0.0);
                self.rules.add(holds, || "a divisor must not be zero".into());
                a.map(|number| number / b.number)
            }
            (_, None) => a.map(|number| number * b.number),
            (None, Some(_)) if !divides => b.map(|number| a.number * number),
            _ => return self.not_affine(span),
        };
        Some(Value { dimension, ..value })
    }

    fn not_affine(&mut self, span: Span) -> Option<Value<'a>> {
        self.refuse(
            span,
            "a measure can only be scaled and offset by fixed values",
            "declare an output for each measure; for a relative angle write `angle(link, base)`",
        )
    }

    fn function(
        &mut self,
        name: &Word,
        arguments: &'a [syntax::Expr],
        span: Span,
    ) -> Option<Value<'a>> {
        if !FUNCTIONS.contains(&name.text.as_str()) {
            return self.unknown_function(name);
        }
        let [argument] = arguments else {
            let help = format!("write `{name}(value)`, with a point for any decimal comma");
            return self.refuse(span, format!("`{name}` takes one value"), help);
        };
        if name.text == "sqrt" {
            return self.square_root(argument);
        }
        let angle = self.quantity(argument, Dimension::ANGLE)?;
        let number = match name.text.as_str() {
            "sin" => angle.sin(),
            "cos" => angle.cos(),
            _ if angle.cos().nominal().abs() < 4.0 * f64::EPSILON => {
                return self.refuse(span, "a right angle has no tangent", "change the angle");
            }
            _ => angle.sin() / angle.cos(),
        };
        Some(Value::fixed(number, Dimension::NONE))
    }

    fn square_root(&mut self, argument: &'a syntax::Expr) -> Option<Value<'a>> {
        let value = self.fixed(argument)?;
        let Some(dimension) = value.dimension.root() else {
            let message = format!("{} has no square root", value.dimension.noun());
            let help = "take the root of a square, as in `sqrt(a * a + b * b)`";
            return self.refuse(argument.span, message, help);
        };
        if value.number.nominal() < 0.0 {
            let message = "this is negative, so it has no square root";
            return self.refuse(argument.span, message, "check the order of its terms");
        }
        let demand = || "the value under a square root must not be negative".into();
        self.rules.add(value.number.at_least(0.0), demand);
        Some(Value::fixed(value.number.sqrt(), dimension))
    }

    fn unknown_function(&mut self, name: &Word) -> Option<Value<'a>> {
        let others = ["polar", "left", "right", "transmission"];
        let known = FUNCTIONS.into_iter().chain(MEASURES).chain(others);
        let help = match nearest(&name.text, known) {
            Some(found) if found != name.text => format!("did you mean `{found}`?"),
            Some("transmission") => "it stands alone after `require`".to_owned(),
            Some(_) => "it gives the place of a point, and stands alone after the `:`".to_owned(),
            None => format!(
                "the functions are {}; the measures are {}",
                FUNCTIONS.join(", "),
                MEASURES.join(", ")
            ),
        };
        let message = format!("`{name}` is not a function or a measure");
        self.refuse(name.span, message, help)
    }
}
