//! The constructors of the graph, which fold constants and bring terms to one form.
//!
//! Signs move outwards and operands are sorted, so that `a - b` and `b - a` share their work.

use std::f64::consts::{FRAC_PI_2, PI};

use super::graph::Entry;
use super::{Binary, ExprId, Graph, Needs, Node, Unary};

/// Two fixed values this close, relative to their size, differ only by rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

impl Graph {
    pub(super) fn unary(&self, op: Unary, a: ExprId) -> ExprId {
        match (op, self.node(a)) {
            (Unary::Not, Node::Truth(value)) => self.truth(!value).id(),
            (Unary::Sin | Unary::Cos, Node::Const(angle)) => {
                self.number(exact_trigonometry(op, angle.get()))
            }
            (_, Node::Const(value)) => self.number(op.apply(value.get())),
            (_, Node::ByPrecision { double, single }) => {
                self.by_precision(op.apply(double.get()), op.apply(single.get())).id()
            }
            (Unary::Neg, Node::Unary(Unary::Neg, inner))
            | (Unary::Not, Node::Unary(Unary::Not, inner)) => inner,
            (Unary::Abs | Unary::Cos, Node::Unary(Unary::Neg, inner)) => self.unary(op, inner),
            (Unary::Sin, Node::Unary(Unary::Neg, inner)) => {
                self.negate_if(true, self.unary(op, inner))
            }
            (Unary::Abs, _) if self.is_positive(a) => a,
            (Unary::Abs, Node::Unary(Unary::Abs | Unary::Sqrt, _)) => a,
            (Unary::Sqrt, Node::Binary(Binary::Mul, x, y)) if x == y => self.unary(Unary::Abs, x),
            _ => self.intern(Node::Unary(op, a)),
        }
    }

    pub(super) fn binary(&self, op: Binary, a: ExprId, b: ExprId) -> ExprId {
        let (left, right) = (self.node(a), self.node(b));
        if let Some(folded) = self.fold(op, left, right) {
            return folded;
        }
        match op {
            Binary::Add | Binary::Sub => {
                let (negative, b) = self.signed(b, right);
                let (a, b) = (self.signed(a, left), (negative != (op == Binary::Sub), b));
                self.cancelled([a, b]).unwrap_or_else(|| self.sum(a, b))
            }
            Binary::Mul | Binary::Div => {
                let ((a_negative, a), (b_negative, b)) =
                    (self.signed(a, left), self.signed(b, right));
                let size = if op == Binary::Mul { self.product(a, b) } else { self.quotient(a, b) };
                self.negate_if(a_negative != b_negative, size)
            }
            Binary::And | Binary::Or => match (left, right) {
                // `true & x` and `false | x` are x. The other constant decides the result.
                (Node::Truth(value), _) if value == (op == Binary::And) => b,
                (Node::Truth(_), _) => a,
                (_, Node::Truth(value)) if value == (op == Binary::And) => a,
                (_, Node::Truth(_)) => b,
                _ if a == b => a,
                _ => self.intern(Node::Binary(op, a, b)),
            },
            Binary::Less if matches!(left, Node::ByPrecision { .. }) => self.exceeds(a, b),
            Binary::Atan2 if self.is(a, 0.0) => match self.signed(b, right) {
                (negative, size) if self.is_positive(size) => {
                    self.number(if negative { PI } else { 0.0 })
                }
                _ => self.intern(Node::Binary(op, a, b)),
            },
            _ => self.intern(Node::Binary(op, a, b)),
        }
    }

    pub(super) fn select(&self, test: ExprId, yes: ExprId, no: ExprId) -> ExprId {
        match self.node(test) {
            Node::Truth(true) => yes,
            Node::Truth(false) => no,
            _ if yes == no => yes,
            _ => self.intern(Node::Select(test, yes, no)),
        }
    }

    /// `bound < value`. A constant factor of the value moves into the bound, where it costs nothing.
    fn exceeds(&self, bound: ExprId, value: ExprId) -> ExprId {
        let (negative, size) = self.signed(value, self.node(value));
        let is_moderate = |factor: ExprId| {
            let (needs, factor) = (self.needs(factor), self.expr(factor));
            let values = [factor.nominal(), factor.nominal_in_single()];
            needs == Needs::NOTHING && values.iter().all(|it| (1e-20..1e20).contains(it))
        };
        let (bound, value) = match self.node(size) {
            Node::Binary(Binary::Mul, factor, rest) if is_moderate(factor) => {
                (self.binary(Binary::Div, bound, factor), self.negate_if(negative, rest))
            }
            _ => (bound, value),
        };
        self.intern(Node::Binary(Binary::Less, bound, value))
    }

    fn fold(&self, op: Binary, left: Node, right: Node) -> Option<ExprId> {
        let values = |node| match node {
            Node::Const(value) => Some((value.get(), value.get())),
            Node::ByPrecision { double, single } => Some((double.get(), single.get())),
            _ => None,
        };
        let (a, b) = (values(left)?, values(right)?);
        let (double, single) = (op.apply(a.0, b.0), op.apply(a.1, b.1));
        let agree = double.to_bits() == single.to_bits();
        match op {
            Binary::Less | Binary::AtMost => agree.then(|| self.truth(double != 0.0).id()),
            // A length times its reciprocal is 1, and what cancels but for rounding is 0.
            Binary::Mul if agree && (double.abs() - 1.0).abs() < ROUNDING => {
                Some(self.number(double.signum()))
            }
            Binary::Add | Binary::Sub if agree && double.abs() < 0.5 * ROUNDING * a.0.abs() => {
                Some(self.number(0.0))
            }
            Binary::Add if agree => Some(self.number(self.folded_sum(a.0, b.0))),
            Binary::Sub if agree => Some(self.number(self.folded_sum(a.0, -b.0))),
            Binary::Mul | Binary::Div if agree => {
                Some(self.number(self.folded_product(op, a.0, b.0)))
            }
            _ if agree => Some(self.number(double)),
            _ => Some(self.by_precision(double, single).id()),
        }
    }

    pub(super) fn sum(
        &self,
        (a_negative, a): (bool, ExprId),
        (b_negative, b): (bool, ExprId),
    ) -> ExprId {
        if self.is(a, 0.0) {
            return self.negate_if(b_negative, b);
        }
        if self.is(b, 0.0) {
            return self.negate_if(a_negative, a);
        }
        if let Some(multiple) = self.like_terms([(a_negative, a), (b_negative, b)]) {
            return multiple;
        }
        let (first, second) = ((a_negative, a), (b_negative, b));
        let ((negative, late), (early_negative, early)) =
            if a < b { (second, first) } else { (first, second) };
        let size = match (negative == early_negative, self.node(late)) {
            (true, Node::Binary(Binary::Sub, x, y)) if y == early => x,
            (true, _) => self.intern(Node::Binary(Binary::Add, early, late)),
            (false, _) if early == late => self.number(0.0),
            (false, Node::Binary(Binary::Add, x, y)) if x == early => y,
            (false, Node::Binary(Binary::Add, x, y)) if y == early => x,
            (false, Node::Binary(Binary::Sub, x, y)) if x == early => self.negate_if(true, y),
            (false, _) => self.intern(Node::Binary(Binary::Sub, late, early)),
        };
        self.negate_if(negative, size)
    }

    /// The sum of two constant multiples of one value that moves, as one multiple.
    fn like_terms(&self, terms: [(bool, ExprId); 2]) -> Option<ExprId> {
        let split = |(negative, id): (bool, ExprId)| {
            let (factor, value) = match self.node(id) {
                Node::Binary(Binary::Mul, factor, value) => match self.node(factor) {
                    Node::Const(factor) => (factor.get(), value),
                    _ => (1.0, id),
                },
                _ => (1.0, id),
            };
            (if negative { -factor } else { factor }, value)
        };
        let ((a, value), (b, other)) = (split(terms[0]), split(terms[1]));
        (value == other && terms[0].1 != terms[1].1 && !self.needs(value).is_fixed())
            .then(|| ((self.constant(a) + b) * self.expr(value)).id())
    }

    fn product(&self, a: ExprId, b: ExprId) -> ExprId {
        // The factor that is known soonest goes first.
        let rank = |(id, it): (ExprId, Entry)| {
            (!it.needs.is_fixed(), !matches!(it.node, Node::Const(_)), id)
        };
        let (x, y) = ((a, self.entry(a)), (b, self.entry(b)));
        let ((a, first), (b, second)) = if rank(y) < rank(x) { (y, x) } else { (x, y) };
        let is_fixed_square = a == b && first.needs.is_fixed();
        match (first.node, second.node) {
            (Node::Const(value), _) if value.get() == 0.0 => a,
            (Node::Const(value), _) if value.get() == 1.0 => b,
            (_, Node::Binary(Binary::Div, x, y)) if y == a && first.needs.is_fixed() => x,
            (Node::Binary(Binary::Div, x, y), _) if y == b && second.needs.is_fixed() => x,
            (Node::Unary(Unary::Sqrt, inner), _) if is_fixed_square => inner,
            (Node::Unary(Unary::Abs, inner), _) if is_fixed_square => self.product(inner, inner),
            (_, Node::Binary(Binary::Mul, factor, rest)) if self.gathers(first, factor, second) => {
                self.binary(Binary::Mul, self.binary(Binary::Mul, a, factor), rest)
            }
            _ => self.intern(Node::Binary(Binary::Mul, a, b)),
        }
    }

    /// Whether `outer * (factor * rest)` is cheaper at run time as `(outer * factor) * rest`.
    fn gathers(&self, outer: Entry, factor: ExprId, product: Entry) -> bool {
        let factor = self.entry(factor);
        if product.needs.is_fixed() {
            matches!((outer.node, factor.node), (Node::Const(_), Node::Const(_)))
        } else {
            outer.needs.is_fixed() && factor.needs.is_fixed()
        }
    }

    fn quotient(&self, a: ExprId, b: ExprId) -> ExprId {
        if self.is(a, 0.0) || self.is(b, 1.0) {
            a
        } else if self.needs(b).is_fixed() && a == b {
            self.number(1.0)
        } else if self.needs(b).is_fixed() && !self.is(a, 1.0) {
            self.binary(Binary::Mul, a, self.binary(Binary::Div, self.number(1.0), b))
        } else {
            self.intern(Node::Binary(Binary::Div, a, b))
        }
    }

    /// Splits off a leading minus sign.
    pub(super) fn signed(&self, id: ExprId, node: Node) -> (bool, ExprId) {
        match node {
            Node::Unary(Unary::Neg, inner) => (true, inner),
            Node::Const(value) if value.get() < 0.0 => (true, self.number(-value.get())),
            _ => (false, id),
        }
    }

    fn negate_if(&self, negative: bool, id: ExprId) -> ExprId {
        if negative { self.unary(Unary::Neg, id) } else { id }
    }

    fn number(&self, value: f64) -> ExprId {
        self.constant(value).id()
    }

    fn is(&self, id: ExprId, value: f64) -> bool {
        matches!(self.node(id), Node::Const(found) if found.get() == value)
    }

    fn is_positive(&self, id: ExprId) -> bool {
        self.arena.borrow().positive.contains(&id)
    }
}

/// Sine or cosine, exact at whole quarter turns so that `90 deg` leaves no stray term.
fn exact_trigonometry(op: Unary, angle: f64) -> f64 {
    let quarters = angle / FRAC_PI_2;
    let is_whole =
        quarters.abs() < 1e3 && (quarters - quarters.round()).abs() <= ROUNDING * quarters.abs();
    if is_whole { op.apply(angle).round() } else { op.apply(angle) }
}
