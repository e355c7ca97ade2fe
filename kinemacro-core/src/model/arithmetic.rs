//! Evaluates expressions, with their dimensions.

use std::f64::consts::PI;

use super::names::Entity;
use super::resolver::Resolver;
use super::{Dimension, Domain};
use crate::expr::Expr;
use crate::syntax::diagnostic::Span;
use crate::syntax::{self, ExprForm, Operator, Unit, limits};

pub(super) const MEASURES: [&str; 6] = ["angle", "travel", "distance", "direction", "x", "y"];

/// A number with its dimension. In it, a variable stands for each measure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value<'a> {
    pub number: Expr<'a>,
    /// Whether it is written with a measure, even one that cancels.
    pub is_measured: bool,
    /// Where lengths have no unit, only a measure brings in a power of length.
    pub dimension: Dimension,
}

impl<'a> Value<'a> {
    pub fn fixed(number: Expr<'a>, dimension: Dimension) -> Self {
        Self { number, is_measured: false, dimension }
    }

    /// Whether this is a 0 without a unit, which suits every dimension.
    pub fn is_bare_zero(self) -> bool {
        self.dimension == Dimension::NONE && !self.is_measured && self.number.nominal() == 0.0
    }

    fn negated(self) -> Self {
        Self { number: -self.number, ..self }
    }
}

impl<'a> Resolver<'a> {
    /// The value of an expression that must be the same in every pose.
    pub fn fixed(&mut self, expr: &'a syntax::Expr) -> Option<Value<'a>> {
        let value = self.evaluate(expr)?;
        if value.is_measured {
            return self.refuse(
                expr.span,
                "this changes with the pose, but a fixed value is needed",
                "a measure can be used only in `input`, `output` and `require`, and for what a force acts along",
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
                if let Some(Entity::Coordinate(id, _)) = self.names.get(&name.text)
                    && self.readings.are_open
                {
                    return self.coordinate_value(id);
                }
                let statement = self.look_up(name, "a value", Entity::as_value)?;
                *self.values.get(&statement)?
            }
            ExprForm::WithUnit(inner, unit) => self.with_unit(inner, *unit)?,
            ExprForm::Negative(inner) => self.evaluate(inner)?.negated(),
            ExprForm::Parenthesised(inner) => self.evaluate(inner)?,
            ExprForm::Chain(first, rest) => {
                let mut total = self.evaluate(first);
                for (operator, operand) in rest {
                    total = match (total, self.evaluate(operand), operator) {
                        (Some(a), Some(b), Operator::Add) => self.sum(a, b, expr.span),
                        (Some(a), Some(b), Operator::Subtract) => {
                            self.sum(a, b.negated(), expr.span)
                        }
                        (Some(a), Some(b), _) => self.product(a, *operator, b, operand.span),
                        _ => None,
                    };
                }
                total?
            }
            ExprForm::Call(name, arguments) if MEASURES.contains(&name.text.as_str()) => {
                let measure = self.measure(name, arguments, expr.span)?;
                self.measure_value(measure)
            }
            ExprForm::Call(name, arguments) => self.function(name, arguments, expr.span)?,
        };
        if value.number.is_fixed() && !value.number.nominal().is_finite() {
            let help = "check its factors and exponents";
            return self.refuse(expr.span, "this value is too large to compute", help);
        }
        Some(value)
    }

    fn with_unit(&mut self, expr: &'a syntax::Expr, unit: Unit) -> Option<Value<'a>> {
        let value = self.evaluate(expr)?;
        if value.dimension != Dimension::NONE {
            let message = format!("this is already {}", value.dimension.noun());
            let help = format!("remove the `{}` after it", unit.symbol);
            return self.refuse(expr.span, message, help);
        }
        let number = match value.number.as_constant() {
            Some(number) => self.graph.constant(unit.to_si(number)),
            None => value.number * unit.to_si(1.0),
        };
        Some(Value { number, dimension: unit.quantity.into(), ..value })
    }

    fn sum(&mut self, a: Value<'a>, b: Value<'a>, span: Span) -> Option<Value<'a>> {
        let (number, is_measured) = (a.number + b.number, a.is_measured || b.is_measured);
        match self.common_dimension(a, b) {
            Some(dimension) => Some(Value { number, is_measured, dimension }),
            None => {
                let (a, b) = (a.dimension.noun(), b.dimension.noun());
                let message = format!("{a} and {b} cannot be added or subtracted");
                self.refuse(span, message, "give each term a unit of the same kind")
            }
        }
    }

    /// The dimension of both, if they agree. Beside a measure, a radius times an angle is a length.
    pub fn common_dimension(&mut self, a: Value<'a>, b: Value<'a>) -> Option<Dimension> {
        let (main, other) = if a.is_bare_zero() || b.is_measured { (b, a) } else { (a, b) };
        let as_arc = Value { dimension: other.dimension.arc_as_length(), ..other };
        let as_arc = if other.is_measured { as_arc } else { other };
        let is_arc = main.is_measured && self.suits(as_arc, main.dimension.arc_as_length());
        (is_arc || self.suits(other, main.dimension)).then_some(main.dimension)
    }

    pub fn product(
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
        if divides && b.number.is_fixed() && b.number.nominal() == 0.0 {
            return self.refuse(span, "this divides by zero", "change the divisor");
        }
        let number = if divides { a.number / self.divisor(b.number) } else { a.number * b.number };
        Some(Value { number, is_measured: a.is_measured || b.is_measured, dimension })
    }

    /// `number`, which neither the parameters nor a pose may bring to zero.
    pub fn divisor(&mut self, number: Expr<'a>) -> Expr<'a> {
        if number.is_fixed() {
            self.rules.add(number.abs().above(0.0), || "a divisor must not be zero".into());
        } else {
            self.readings.domain.push(Domain::NotZero(number.id()));
        }
        number
    }
}
