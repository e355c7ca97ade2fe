//! The grammar of values and places.

use super::cursor::{Cursor, Parsed};
use super::token::Kind;
use super::{Expr, ExprForm, Operator, Place, PlaceForm, Quantity, Range, Unit};
use crate::syntax::diagnostic::{Diagnostic, Span};
use crate::syntax::limits;

impl Cursor<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.chain([Operator::Add, Operator::Subtract], |this| {
            this.chain([Operator::Multiply, Operator::Divide], Self::signed)
        })
    }

    pub fn range(&mut self) -> Parsed<Range> {
        let low = self.expression()?;
        if !self.eat("..=") {
            self.expect("..")?;
        }
        Ok(Range { low, high: self.expression()? })
    }

    pub fn place(&mut self) -> Parsed<Place> {
        let start = self.span();
        let function = self.peek_word(0).filter(|_| self.sees(1, "("));
        let outer = self.pattern;
        let form = match function {
            Some("polar") => {
                self.at += 1;
                self.pattern = "`polar(50 mm, 30 deg)`";
                let [radius, angle] = self.pair()?;
                PlaceForm::Polar { radius, angle }
            }
            Some(side @ ("left" | "right")) => {
                self.at += 2;
                self.pattern = "two points and the distance from each: `left(P, Q, 40 mm, 30 mm)`";
                let base = [self.word_before("a point", ",")?, self.word_before("a point", ",")?];
                PlaceForm::Apex { is_left: side == "left", base, sides: self.last_two()? }
            }
            _ if self.starts_pair() => {
                self.pattern = "two coordinates, `(x, y)`";
                PlaceForm::Pair(self.pair()?)
            }
            _ => PlaceForm::Single(self.expression()?),
        };
        self.pattern = outer;
        Ok(Place { form, span: start.to(self.last_span()) })
    }

    pub fn pair(&mut self) -> Parsed<[Expr; 2]> {
        self.expect("(")?;
        self.last_two()
    }

    fn last_two(&mut self) -> Parsed<[Expr; 2]> {
        let first = self.expression()?;
        self.expect(",")?;
        let second = self.expression()?;
        self.close()?;
        Ok([first, second])
    }

    /// Whether the next tokens are parentheses with a comma of their own.
    fn starts_pair(&self) -> bool {
        let mut depth = 0;
        for kind in (0..).map_while(|ahead| self.peek(ahead)) {
            match kind {
                Kind::Sign("(") => depth += 1,
                Kind::Sign(")") => depth -= 1,
                Kind::Sign(",") if depth == 1 => return true,
                Kind::Sign(";" | "}" | ":") => break,
                _ => {}
            }
            if depth <= 0 {
                break;
            }
        }
        false
    }

    fn chain(
        &mut self,
        operators: [Operator; 2],
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(operator) = operators.into_iter().find(|found| self.eat(found.sign())) {
            rest.push((operator, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(self.since(first.span, ExprForm::Chain(Box::new(first), rest)))
    }

    fn signed(&mut self) -> Parsed<Expr> {
        let start = self.span();
        if self.depth > limits::DEPTH {
            let limit = limits::DEPTH;
            let message = format!("this value is nested deeper than the limit of {limit} levels");
            return Err(Diagnostic::new(start, message, "name a part with `const`"));
        }
        self.depth += 1;
        let expr = if self.eat("-") {
            let value = self.signed()?;
            self.since(start, ExprForm::Negative(Box::new(value)))
        } else if self.eat("+") {
            self.signed()?
        } else {
            let value = self.primary()?;
            self.with_unit(value)?
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let form = if let Some(&Kind::Number(value, _)) = self.peek(0) {
            self.at += 1;
            ExprForm::Number(value)
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            ExprForm::Parenthesised(Box::new(inner))
        } else if self.starts_statement() {
            return Err(self.unexpected("a value"));
        } else {
            let name = self.word("a value")?;
            if self.sees(0, "(") {
                ExprForm::Call(name, self.list(["(", ")"], Self::expression)?)
            } else {
                ExprForm::Name(name)
            }
        };
        Ok(self.since(start, form))
    }

    fn with_unit(&mut self, value: Expr) -> Parsed<Expr> {
        let symbol = match self.peek(0) {
            Some(Kind::Sign("°")) => "°",
            Some(Kind::Word(word)) if !self.sees(1, ":") => word,
            _ => return Ok(value),
        };
        if let Some(unit) = Unit::named(symbol) {
            self.at += 1;
            let expr = self.since(value.span, ExprForm::WithUnit(Box::new(value), unit));
            if unit.quantity == Quantity::Length {
                self.lengths_with_units.push(expr.span);
            }
            return Ok(match unit.quantity {
                Quantity::Length if !self.hides_angles => {
                    self.with_second_unit(expr, &[Quantity::Angle])
                }
                Quantity::Length | Quantity::Angle | Quantity::Mass => expr,
                _ => self.with_second_unit(expr, &[Quantity::Length, Quantity::Angle]),
            });
        }
        let is_keyword = matches!(symbol, "at" | "over" | "within" | "inertia" | "free");
        if is_keyword || self.starts_statement() || !matches!(value.form, ExprForm::Number(_)) {
            return Ok(value);
        }
        let help = match meant_unit(symbol) {
            Some(unit) => format!("write `{value} {unit}`"),
            None => format!(
                "the units are m, cm, mm, um, km, in, ft, deg, rad, kg, g, lb, slug, N, kN, lbf, Nm, Ns and Nms; \
                 for a product write `{value} * {symbol}`"
            ),
        };
        let message = format!("`{symbol}` is not a unit");
        Err(Diagnostic::new(self.span(), message, help))
    }

    /// `value` over or times a unit of one of these `kinds`: `20 N/mm`, `5 lbf*in`, `60 mm/rad`.
    fn with_second_unit(&mut self, value: Expr, kinds: &[Quantity]) -> Expr {
        let operator =
            [Operator::Divide, Operator::Multiply].into_iter().find(|it| self.sees(0, it.sign()));
        let unit = self.peek_word(1).and_then(Unit::named);
        let unit = unit.filter(|it| kinds.contains(&it.quantity));
        let Some((operator, unit)) = operator.zip(unit) else { return value };
        self.at += 2;
        let one = self.since(self.last_span(), ExprForm::Number(1.0));
        let second = self.since(one.span, ExprForm::WithUnit(Box::new(one), unit));
        self.since(value.span, ExprForm::Chain(Box::new(value), vec![(operator, second)]))
    }

    fn since(&self, start: Span, form: ExprForm) -> Expr {
        Expr { form, span: start.to(self.last_span()) }
    }
}

/// The unit that a word spells out, or writes in the wrong case.
fn meant_unit(word: &str) -> Option<&'static str> {
    let word = word.to_lowercase();
    Some(match word.trim_end_matches('s') {
        "degree" => "deg",
        "radian" => "rad",
        "inch" | "inche" => "in",
        "foot" | "feet" => "ft",
        "metre" | "meter" => "m",
        "centimetre" | "centimeter" => "cm",
        "millimetre" | "millimeter" => "mm",
        "gram" => "g",
        "kilogram" => "kg",
        "pound" => "lb",
        "newton" | "n" => "N",
        "kn" => "kN",
        other => Unit::named(other)?.symbol,
    })
}
