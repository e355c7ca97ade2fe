//! Angles and travels as affine functions of the inputs and of what the plan solves for.

use super::{Axis, UnknownId};
use crate::expr::Expr;

/// A variable of a [`Form`]. Later kinds and later indices become known later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    /// A driver, by its position.
    Input(usize),
    /// Something that a step of the plan finds.
    Solved(UnknownId),
    /// An angle or travel that nothing has fixed yet. None is left in a finished plan.
    Free(Axis),
}

/// `constant + Σ factor · symbol`, with fixed factors and the symbols in ascending order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Form<'g> {
    pub terms: Vec<(Symbol, Expr<'g>)>,
    pub constant: Expr<'g>,
}

impl<'g> Form<'g> {
    pub fn constant(constant: Expr<'g>) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn symbol(symbol: Symbol, one: Expr<'g>) -> Self {
        Self { terms: vec![(symbol, one)], constant: one * 0.0 }
    }

    /// `self + factor · other`. A term that cancels for every value of the parameters is dropped.
    pub fn plus(&self, factor: Expr<'g>, other: &Self) -> Self {
        let mut terms = self.terms.clone();
        for &(symbol, weight) in &other.terms {
            let added = factor * weight;
            match terms.binary_search_by_key(&symbol, |term| term.0) {
                Err(at) => terms.insert(at, (symbol, added)),
                Ok(at) => {
                    terms[at].1 = terms[at].1 + added;
                    if terms[at].1.generic().abs() <= 1e-12 * added.generic().abs() {
                        terms.remove(at);
                    }
                }
            }
        }
        Self { terms, constant: self.constant + factor * other.constant }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(self.constant.graph().constant(-1.0), other)
    }

    pub fn factor(&self, symbol: Symbol) -> Option<Expr<'g>> {
        self.terms.iter().find(|term| term.0 == symbol).map(|term| term.1)
    }

    pub fn holds(&self, unknown: UnknownId) -> bool {
        self.factor(Symbol::Solved(unknown)).is_some()
    }

    pub fn without(&self, symbol: Symbol) -> Self {
        let terms = self.terms.iter().copied().filter(|term| term.0 != symbol).collect();
        Self { terms, constant: self.constant }
    }

    /// The terms that nothing has fixed yet.
    pub fn free_terms(&self) -> &[(Symbol, Expr<'g>)] {
        let first = self.terms.partition_point(|term| !matches!(term.0, Symbol::Free(_)));
        &self.terms[first..]
    }

    /// The unknowns among the symbols, with their factors.
    pub fn unknowns(&self) -> impl Iterator<Item = (UnknownId, Expr<'g>)> + '_ {
        self.terms.iter().filter_map(|&(symbol, factor)| match symbol {
            Symbol::Solved(unknown) => Some((unknown, factor)),
            _ => None,
        })
    }

    /// The sum of the terms, without the constant, given each symbol's value.
    pub fn sum(&self, mut value: impl FnMut(Symbol) -> Expr<'g>) -> Expr<'g> {
        let zero = self.constant.graph().constant(0.0);
        self.terms.iter().fold(zero, |sum, &(symbol, factor)| sum + factor * value(symbol))
    }
}

/// The factor as a whole number, if it is one for every value of the parameters.
pub(crate) fn whole(factor: Expr<'_>) -> Option<i32> {
    let value = factor.as_constant()?;
    ((value - value.round()).abs() < 1e-13 * value.abs() && value.abs() < 1e9)
        .then(|| value.round() as i32)
}
