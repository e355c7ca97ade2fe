//! The functions of values and measures.

use super::arithmetic::{MEASURES, Value};
use super::resolver::Resolver;
use super::{Dimension, Domain};
use crate::expr::Expr;
use crate::syntax::diagnostic::{Span, nearest};
use crate::syntax::{self, Word};

const FUNCTIONS: [&str; 10] =
    ["sqrt", "abs", "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "ratio"];

impl<'a> Resolver<'a> {
    pub fn function(
        &mut self,
        name: &Word,
        arguments: &'a [syntax::Expr],
        span: Span,
    ) -> Option<Value<'a>> {
        let function = name.text.as_str();
        if !FUNCTIONS.contains(&function) {
            return self.unknown_function(name);
        }
        match (function, arguments) {
            ("atan2", [y, x]) => self.angle_of([y, x], span),
            ("ratio", [a, b]) => self.ratio([a, b], span),
            ("atan2" | "ratio", _) => {
                let example = if function == "ratio" { "y(P), travel(s)" } else { "y, x" };
                let help = format!("write `{name}({example})`");
                self.refuse(span, format!("`{name}` takes two values"), help)
            }
            (_, [argument]) => {
                let value = self.evaluate(argument)?;
                let (number, dimension) = self.of_one(function, (argument, value), span)?;
                Some(Value { number, dimension, ..value })
            }
            _ => {
                let help = format!("write `{name}(value)`, with a point for any decimal comma");
                self.refuse(span, format!("`{name}` takes one value"), help)
            }
        }
    }

    fn of_one(
        &mut self,
        function: &str,
        (argument, value): (&'a syntax::Expr, Value<'a>),
        span: Span,
    ) -> Option<(Expr<'a>, Dimension)> {
        let is_inverse = matches!(function, "asin" | "acos" | "atan");
        let x = match function {
            "abs" => return Some((value.number.abs(), value.dimension)),
            "sqrt" => return self.square_root(argument, value),
            _ if is_inverse => self.checked(argument, value, Dimension::NONE)?,
            _ => self.checked(argument, value, Dimension::ANGLE)?,
        };
        let number = match function {
            "sin" => x.sin(),
            "cos" => x.cos(),
            "tan" if !x.is_fixed() => x.sin() / self.divisor(x.cos()),
            "tan" if x.cos().nominal().abs() < 4.0 * f64::EPSILON => {
                return self.refuse(span, "a right angle has no tangent", "change the angle");
            }
            "tan" => x.sin() / x.cos(),
            "atan" => x.atan2(self.graph.constant(1.0)),
            _ if x.is_fixed() && x.nominal().abs() > 1.0 => {
                let message = format!("`{function}` takes a number from -1 to 1");
                return self.refuse(argument.span, message, "check the order of the fraction");
            }
            _ => {
                let demand = format!("the argument of `{function}` must be from -1 to 1");
                self.under_a_root(1.0 - x.abs(), demand);
                let other = ((1.0 - x) * (1.0 + x)).max(0.0).sqrt();
                if function == "asin" { x.atan2(other) } else { other.atan2(x) }
            }
        };
        Some((number, if is_inverse { Dimension::ANGLE } else { Dimension::NONE }))
    }

    fn square_root(
        &mut self,
        argument: &syntax::Expr,
        Value { number, mut dimension, .. }: Value<'a>,
    ) -> Option<(Expr<'a>, Dimension)> {
        // Without units, nothing shows which plain numbers are lengths.
        dimension.length += dimension.length % 2 * i8::from(!self.has_length_units);
        let Some(dimension) = dimension.root() else {
            let message = format!("{} has no square root", dimension.noun());
            let help = "take the root of a square, as in `sqrt(a * a + b * b)`";
            return self.refuse(argument.span, message, help);
        };
        if number.is_fixed() && number.nominal() < 0.0 {
            let message = "this is negative, so it has no square root";
            return self.refuse(argument.span, message, "check the order of its terms");
        }
        self.under_a_root(number, "the value under a square root must not be negative".into());
        Some((if number.is_fixed() { number } else { number.max(0.0) }.sqrt(), dimension))
    }

    fn under_a_root(&mut self, number: Expr<'a>, demand: String) {
        if number.is_fixed() {
            self.rules.add(number.at_least(0.0), || demand);
        } else {
            self.readings.domain.push(Domain::NotNegative(number.id()));
        }
    }

    /// `atan2(y, x)`.
    fn angle_of(&mut self, arguments: [&'a syntax::Expr; 2], span: Span) -> Option<Value<'a>> {
        let [y, x] = arguments.map(|argument| self.evaluate(argument));
        let (y, x) = (y?, x?);
        if self.common_dimension(y, x).is_none() {
            let message =
                format!("`atan2` is given {} and {}", y.dimension.noun(), x.dimension.noun());
            return self.refuse(span, message, "give both values a unit of the same kind");
        }
        let size = y.number.abs() + x.number.abs();
        if size.is_fixed() && size.nominal() == 0.0 {
            return self.refuse(span, "(0, 0) has no direction", "change one of the values");
        }
        self.divisor(size);
        let is_measured = y.is_measured || x.is_measured;
        Some(Value { number: y.number.atan2(x.number), is_measured, dimension: Dimension::ANGLE })
    }

    fn unknown_function(&mut self, name: &Word) -> Option<Value<'a>> {
        let others = ["polar", "left", "right", "transmission", "circle"];
        let known = FUNCTIONS.into_iter().chain(MEASURES).chain(others);
        let help = match nearest(&name.text, known) {
            Some(found) if found != name.text => format!("did you mean `{found}`?"),
            Some("transmission") => "it stands alone after `require`".to_owned(),
            Some("circle") => "it gives the line of a `slide`, and stands after `along`".to_owned(),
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
