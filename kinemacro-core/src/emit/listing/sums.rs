//! Spells sums and changes of sign, in the form that takes the fewest instructions.
//!
//! The graph moves signs outwards. A compiler may not move them back in, because `-(a - b)` and
//! `b - a` differ in the sign of zero, so that is done here.

use super::{Listing, Precedence, Text};
use crate::expr::{Binary, ExprId, FastMap, Needs, Node};

/// A node, and whether it is to be negated.
type Term = (ExprId, bool);

impl Listing<'_> {
    /// Has a product that only two sums use written into both, where it then fuses. Where it does
    /// not, the compiler finds it to be one again.
    pub(super) fn repeat_products(&mut self, nodes: &[ExprId]) {
        if self.dialect.multiply_add().is_none() {
            return;
        }
        let mut summed: FastMap<ExprId, u32> = FastMap::default();
        for &id in nodes {
            if let Node::Binary(Binary::Add | Binary::Sub, a, b) = self.graph.node(id) {
                // Of two products, only the later one fuses.
                *summed.entry(a.max(b)).or_default() += 1;
            }
        }
        for &id in nodes {
            if let Node::Binary(Binary::Mul, a, b) = self.graph.node(id)
                && summed.get(&id) == Some(&2)
                && self.uses[&id] == 2
                && !self.graph.needs(id).any(Needs::SCRATCH)
                && !self.names.contains_key(&id)
            {
                self.uses.insert(id, 1);
                for factor in [a, b] {
                    *self.uses.entry(factor).or_default() += 1;
                }
            }
        }
    }

    /// The sum of two printed terms, as one multiply-add if the language has that and one is a product.
    pub(super) fn sum(&self, left: Term, right: Term) -> Text {
        let depth = self.depth(&[left.0, right.0]);
        // The later product is the one that the sum would wait for.
        let [late, early] = if left.0 > right.0 { [left, right] } else { [right, left] };
        let fused = self.fused(late, early).or_else(|| self.fused(early, late));
        if let Some(code) = fused {
            return Text { depth, ..Text::atom(code) };
        }
        let code: [&str; 3] = [
            &self.signed(left).within(Precedence::Sum),
            if right.1 { " - " } else { " + " },
            &self.operand(right.0, Precedence::Product),
        ];
        Text { code: code.concat(), precedence: Precedence::Sum, depth }
    }

    pub(super) fn signed(&self, (id, is_negated): Term) -> Text {
        if !is_negated {
            return self.texts[&id].clone();
        }
        match (self.in_place(id), self.graph.node(id)) {
            (Some((Binary::Sub, a, b)), _) => self.sum((b, false), (a, true)),
            (Some((Binary::Add, a, b)), _) => self.sum((a, true), (b, true)),
            (Some((Binary::Mul, a, b)), _) => {
                let [a, b] = self.factors(a, b, true);
                let code = a.within(Precedence::Product) + " * " + &b.within(Precedence::Prefix);
                Text { code, precedence: Precedence::Product, depth: self.texts[&id].depth }
            }
            (_, Node::Const(value)) => Text::atom(self.dialect.number(-value.get())),
            (_, Node::ByPrecision { double, single }) => {
                Text::atom(self.dialect.by_precision(-double.get(), -single.get()))
            }
            _ => self.prefix("-", id),
        }
    }

    fn fused(&self, (product, is_negated): Term, addend: Term) -> Option<String> {
        let (Binary::Mul, a, b) = self.in_place(product)? else { return None };
        let function = self.dialect.multiply_add()?;
        let ([a, b], addend) = (self.factors(a, b, is_negated), self.signed(addend));
        Some([function, "(", &a.code, ", ", &b.code, ", ", &addend.code, ")"].concat())
    }

    /// The factors of a product. A difference takes the sign for nothing.
    fn factors(&self, a: ExprId, b: ExprId, is_negated: bool) -> [Text; 2] {
        let on_second = is_negated && matches!(self.in_place(b), Some((Binary::Sub, ..)));
        [self.signed((a, is_negated && !on_second)), self.signed((b, on_second))]
    }

    /// The operation of a node that is written in place.
    fn in_place(&self, id: ExprId) -> Option<(Binary, ExprId, ExprId)> {
        match self.graph.node(id) {
            Node::Binary(op, a, b) if self.texts[&id].depth > 0 => Some((op, a, b)),
            _ => None,
        }
    }
}
