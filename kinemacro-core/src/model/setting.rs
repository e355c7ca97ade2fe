//! One value with its unit, as a command line gives it.

use std::f64::consts::PI;

use super::Dimension;
use super::resolver::Resolver;
use crate::expr::Graph;
use crate::syntax::diagnostic::{Diagnostic, Span};
use crate::syntax::{self, Tree};

/// How a rate is written, and how many times it is per second.
const RATES: [(&str, u8); 5] = [("/s", 1), ("/s2", 2), ("/s^2", 2), ("/s²", 2), ("/s/s", 2)];

/// A value such as `30deg`, `-120 rpm`, `2 m/s2` or `0.5`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    /// In SI and radians.
    pub value: f64,
    /// Its dimension apart from time: [`Dimension::NONE`] if it has no such unit.
    pub dimension: Dimension,
    /// 1 for a speed, 2 for an acceleration, and 0 if no time is written.
    pub per_second: u8,
}

impl Setting {
    /// Reads an expression of the language, which may end in `rpm`, `/s` or `/s2`.
    pub fn parse(text: &str) -> Result<Setting, Diagnostic> {
        let text = text.trim_end();
        let mut rates = RATES.iter().rev();
        let rate = rates.find_map(|&(ending, order)| Some((text.strip_suffix(ending)?, order)));
        let (text, per_second) = rate.unwrap_or((text, 0));
        let turns = text.strip_suffix("rpm");
        let expr = syntax::parse_expression(turns.unwrap_or(text))?;

        let (tree, graph) = (Tree::default(), Graph::default());
        let mut resolver = Resolver::new(&tree, &graph);
        resolver.has_length_units = true;
        let Some(found) = resolver.fixed(&expr) else {
            let mut errors = resolver.errors.into_iter();
            return Err(errors.next().unwrap_or_else(|| not_a_value(expr.span)));
        };
        let (value, dimension) = (found.number.nominal(), found.dimension);
        match turns {
            None => Ok(Setting { value, dimension, per_second }),
            Some(_) if dimension == Dimension::NONE => Ok(Setting {
                value: value / 30.0 * PI,
                dimension: Dimension::ANGLE,
                per_second: per_second + 1,
            }),
            Some(_) => Err(not_a_value(expr.span)),
        }
    }

    /// The value, if it is a bare number or has this dimension and this power of time.
    pub fn as_quantity(self, dimension: Dimension, per_second: u8) -> Option<f64> {
        let is_bare =
            self.dimension == Dimension::NONE && [0, per_second].contains(&self.per_second);
        let matches = (self.dimension, self.per_second) == (dimension, per_second);
        (is_bare || matches).then_some(self.value)
    }
}

fn not_a_value(span: Span) -> Diagnostic {
    let help = "write a number and one unit, such as `30 deg` or `120 rpm`";
    Diagnostic::new(span, "this is not a value", help)
}
