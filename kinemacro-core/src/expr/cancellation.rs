//! Differences of large fixed values that keep their digits, so that two ground points are the same
//! vector apart wherever the origin is.
//!
//! The *residual* of a constant is the value that was written, less the float that stands for it.

use super::{Binary, ExprId, Graph, Needs, Node};

/// A sum this many times smaller than its terms has lost enough digits to need their residuals.
const HEAVY: f64 = 32.0;
/// The same where parameters are among the terms, and the residuals cost operations.
const HEAVY_WITH_PARAMS: f64 = 1024.0;
/// The most terms that a sum with parameters is taken apart into.
const MAX_TERMS: usize = 16;

/// Whether a term is subtracted, and its node.
type Term = (bool, ExprId);

impl Graph {
    /// `a + b`, with the residuals of both if they nearly cancel.
    pub(super) fn folded_sum(&self, a: f64, b: f64) -> f64 {
        let sum = a + b;
        if sum == a || sum == b || !sum.is_finite() {
            return sum;
        }
        let residual = rounding_of_sum(a, b) + self.residual(a) + self.residual(b);
        if HEAVY * sum.abs() < a.abs() {
            self.with_residual(sum + residual, rounding_of_sum(sum, residual))
        } else {
            self.with_residual(sum, residual)
        }
    }

    /// `a * b` or `a / b`. It has a residual if a factor was folded with one.
    pub(super) fn folded_product(&self, op: Binary, a: f64, b: f64) -> f64 {
        let value = op.apply(a, b);
        if self.recorded(a).or(self.recorded(b)).is_none() {
            return value;
        }
        let (of_a, of_b) = (self.residual(a), self.residual(b));
        let residual = match op {
            Binary::Div => ((-value).mul_add(b, a) + of_a - value * of_b) / b,
            _ => a.mul_add(b, -value) + of_a * b + a * of_b,
        };
        self.with_residual(value, residual)
    }

    /// The sum of two terms with parameters that nearly cancel at the defaults, if it can be had with
    /// less rounding: (p + a) − (p + b) is a − b, and p − q gains the residuals of their defaults.
    pub(super) fn cancelled(&self, pair: [Term; 2]) -> Option<ExprId> {
        let (a, b) = (self.entry(pair[0].1), self.entry(pair[1].1));
        let needs = a.needs | b.needs;
        if !needs.is_fixed() || !needs.any(Needs::PARAMS) {
            return None;
        }
        let default =
            |(negative, id): Term| self.expr(id).nominal() * if negative { -1.0 } else { 1.0 };
        let size = (default(pair[0]) + default(pair[1])).abs();
        let is_large = |term: Term| HEAVY * size < default(term).abs();
        if !is_large(pair[0]) {
            return None;
        }
        let all = self.terms_of(pair)?;
        let (mut terms, mut constant) = (Vec::<Term>::new(), self.constant(0.0));
        for &(negative, id) in &all {
            if self.expr(id).as_constant().is_some() {
                constant = constant + default((negative, id));
            } else if let Some(at) = terms.iter().position(|&term| term == (!negative, id)) {
                terms.remove(at);
            } else {
                terms.push((negative, id));
            }
        }
        terms.extend((!constant.is_zero()).then(|| self.as_term(constant.id())));
        // The large terms go first, so that they cancel before a small one is rounded to their size.
        terms.sort_by_key(|&term| !is_large(term));
        let is_huge = |&term: &Term| size > 0.0 && HEAVY_WITH_PARAMS * size < default(term).abs();
        let huge: Vec<Term> = terms.iter().copied().filter(is_huge).collect();
        if terms.len() == all.len() && huge.is_empty() {
            return None;
        }
        let zero = self.constant(0.0).id();
        let add = |sum, term| self.sum(self.as_term(sum), term);
        let sum = terms.into_iter().fold(zero, add);
        let residual: f64 = huge.iter().map(|&term| self.residual(default(term))).sum();
        if residual == 0.0 {
            return Some(sum);
        }
        let at_defaults = huge.iter().fold(self.truth(true), |all, &(_, id)| {
            let value = self.expr(id);
            all & value.at_least(value.nominal()) & value.at_most(value.nominal())
        });
        Some(add(sum, (false, at_defaults.select(residual, 0.0).id())))
    }

    /// The terms of nested sums, unless they are too many.
    fn terms_of(&self, pair: [Term; 2]) -> Option<Vec<Term>> {
        let (mut pending, mut terms) = (pair.to_vec(), Vec::new());
        while let Some((negative, id)) = pending.pop() {
            match self.node(id) {
                Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                    pending.extend([(negative, a), (negative != (op == Binary::Sub), b)]);
                }
                _ => terms.push((negative, id)),
            }
            if pending.len() + terms.len() > MAX_TERMS {
                return None;
            }
        }
        Some(terms)
    }

    fn as_term(&self, id: ExprId) -> Term {
        self.signed(id, self.node(id))
    }

    fn residual(&self, value: f64) -> f64 {
        self.recorded(value).or_else(|| decimal_residual(value)).unwrap_or(0.0)
    }

    fn recorded(&self, value: f64) -> Option<f64> {
        Some(self.arena.borrow().residuals.get(&value.abs().to_bits())? * value.signum())
    }

    /// `value`, whose residual is kept. Equal floats share the first, so only a rounding's worth is.
    fn with_residual(&self, value: f64, residual: f64) -> f64 {
        if residual.abs() < 4.0 * f64::EPSILON * value.abs() {
            let residuals = &mut self.arena.borrow_mut().residuals;
            residuals.entry(value.abs().to_bits()).or_insert(residual * value.signum());
        }
        value
    }
}

/// The exact a + b less the rounded one (Knuth's two-sum).
fn rounding_of_sum(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let share_of_b = sum - a;
    (a - (sum - share_of_b)) + (b - share_of_b)
}

/// The residual of `value` as a decimal of 15 digits, if it is one but for rounding.
fn decimal_residual(value: f64) -> Option<f64> {
    let places = 14.0 - value.abs().log10().floor();
    // Up to 10²², powers of ten are exact.
    let power = (0.0..=22.0).contains(&places).then(|| 10_u128.pow(places as u32) as f64)?;
    let residual = (-value).mul_add(power, (value * power).round()) / power;
    (residual.abs() <= f64::EPSILON * value.abs()).then_some(residual)
}
