//! Vector loops, and their values at trial numbers.

use super::form::{Form, Symbol};
use super::{PartId, UnknownId, Vertex};
use crate::expr::numeric::turned;
use crate::expr::{Expr, Graph, Vec2};

/// The vector from one vertex of a part to another: `R(angle) · (fixed + travel · direction)`.
#[derive(Clone, Debug)]
pub(crate) struct Leg<'g> {
    pub part: PartId,
    pub from: Vertex,
    pub to: Vertex,
    pub angle: Form<'g>,
    pub fixed: Vec2<'g>,
    /// The travel and its direction.
    pub slide: Option<(Form<'g>, Vec2<'g>)>,
}

impl<'g> Leg<'g> {
    /// The factor of `symbol` in the travel.
    pub fn travel_factor(&self, symbol: Symbol) -> Option<Expr<'g>> {
        self.slide.as_ref()?.0.factor(symbol)
    }

    /// Whether the travel depends on `unknown`.
    pub fn slides_by(&self, unknown: UnknownId) -> bool {
        self.travel_factor(Symbol::Solved(unknown)).is_some()
    }

    /// Whether the angle or the travel depends on `unknown`.
    pub fn moves_with(&self, unknown: UnknownId) -> bool {
        self.angle.holds(unknown) || self.slides_by(unknown)
    }
}

/// A loop equation: the legs lead from the first end to the second.
#[derive(Clone, Debug)]
pub(crate) struct Contour<'g> {
    /// Two vertices that are already placed; none if the legs close on themselves.
    pub ends: Option<[Vertex; 2]>,
    pub legs: Vec<Leg<'g>>,
}

impl<'g> Contour<'g> {
    /// How the loop opens at a unit rate of `unknown`. `span` gives a leg as a vector, and `turned`
    /// takes a direction out of the leg's frame.
    pub fn column(
        &self,
        graph: &'g Graph,
        unknown: UnknownId,
        span: impl Fn(&Leg<'g>) -> Vec2<'g>,
        turned: impl Fn(&Leg<'g>, Vec2<'g>) -> Vec2<'g>,
    ) -> Vec2<'g> {
        let (symbol, mut sum) = (Symbol::Solved(unknown), Vec2::zero(graph));
        for leg in &self.legs {
            if let Some(factor) = leg.angle.factor(symbol) {
                sum = sum + span(leg).perp() * factor;
            }
            if let Some((factor, (_, direction))) =
                leg.travel_factor(symbol).zip(leg.slide.as_ref())
            {
                sum = sum + turned(leg, *direction) * factor;
            }
        }
        sum
    }

    /// The legs that turn with none of `turns`.
    pub fn legs_without(&self, turns: &[UnknownId]) -> impl Iterator<Item = &Leg<'g>> {
        self.legs.iter().filter(|leg| !turns.iter().any(|&turn| leg.angle.holds(turn)))
    }
}

/// Numbers for the symbols and parameters, to find out what holds in general.
pub(crate) struct Trial<F> {
    pub symbol: F,
    pub fixed: fn(Expr<'_>) -> f64,
}

impl<F: Fn(Symbol) -> f64> Trial<F> {
    pub fn value(&self, form: &Form<'_>) -> f64 {
        let terms =
            form.terms.iter().map(|&(symbol, factor)| (self.fixed)(factor) * (self.symbol)(symbol));
        (self.fixed)(form.constant) + terms.sum::<f64>()
    }

    /// The leg as a vector, and the direction of its travel.
    pub fn span(&self, leg: &Leg<'_>) -> [[f64; 2]; 2] {
        let angle = self.value(&leg.angle);
        let turn = |vector: Vec2<'_>| turned([vector.x, vector.y].map(self.fixed), angle);
        let fixed = turn(leg.fixed);
        let Some((travel, direction)) = &leg.slide else {
            return [fixed, [0.0; 2]];
        };
        let (travel, direction) = (self.value(travel), turn(*direction));
        [[fixed[0] + travel * direction[0], fixed[1] + travel * direction[1]], direction]
    }

    /// The sum of the legs.
    pub fn sum<'l, 'g: 'l>(&self, legs: impl IntoIterator<Item = &'l Leg<'g>>) -> [f64; 2] {
        let spans = legs.into_iter().map(|leg| self.span(leg)[0]);
        spans.fold([0.0; 2], |sum, span| [sum[0] + span[0], sum[1] + span[1]])
    }

    /// The derivatives of the sum of the legs by `symbols`: a row for x and a row for y.
    pub fn slopes(&self, legs: &[Leg<'_>], symbols: &[Symbol]) -> [Vec<f64>; 2] {
        let mut rows = [vec![0.0; symbols.len()], vec![0.0; symbols.len()]];
        for leg in legs {
            let [span, direction] = self.span(leg);
            let travel = leg.slide.iter().map(|slide| (&slide.0, direction));
            for (form, motion) in travel.chain([(&leg.angle, [-span[1], span[0]])]) {
                for &(symbol, factor) in &form.terms {
                    if let Ok(column) = symbols.binary_search(&symbol) {
                        rows[0][column] += (self.fixed)(factor) * motion[0];
                        rows[1][column] += (self.fixed)(factor) * motion[1];
                    }
                }
            }
        }
        rows
    }
}
