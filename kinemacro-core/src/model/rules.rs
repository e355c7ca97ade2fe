//! What the parameters must satisfy, so that the checks made at their defaults hold at run time.

use std::collections::HashSet;

use super::resolver::Resolver;
use super::{Param, ParamRule, PointId};
use crate::expr::{Cond, Expr, ExprId, Graph, Needs};
use crate::syntax::{self, limits};

pub(super) struct Rules<'a> {
    graph: &'a Graph,
    list: Vec<ParamRule>,
    seen: HashSet<ExprId>,
    /// The lengths that place centres of mass, and what to call them. These may change sign,
    /// unless the point turns out to have another use.
    pub centres: Vec<(PointId, Expr<'a>, String)>,
}

impl<'a> Rules<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, list: Vec::new(), seen: HashSet::new(), centres: Vec::new() }
    }

    /// Records a condition that holds at the defaults, if parameters can break it.
    pub fn add(&mut self, holds: Cond<'a>, demand: impl FnOnce() -> String) {
        if self.graph.needs(holds.id()).any(Needs::PARAMS) && self.seen.insert(holds.id()) {
            self.list.push(ParamRule { holds: holds.id(), demand: demand() });
        }
    }

    pub fn are_too_many(&self) -> bool {
        self.list.len() > limits::RULES
    }

    /// Demands that `value` stay on the side of zero where its default is, and relies on that.
    pub fn keep_sign(&mut self, value: Expr<'a>, what: &str) {
        let (size, sign) = match value.nominal() {
            0.0 => return,
            ..0.0 => (-value, "negative"),
            _ => (value, "positive"),
        };
        self.add(size.above(0.0), || format!("{what} must be {sign}"));
        size.assume_positive();
    }

    /// All rules, after one for each parameter to be finite.
    pub fn finish(self, params: &[Param]) -> Vec<ParamRule> {
        let graph = self.graph;
        let finite = params.iter().map(|param| ParamRule {
            holds: graph.expr(param.value).is_finite().id(),
            demand: format!("`{}` must be finite", param.name),
        });
        finite.chain(self.list).collect()
    }
}

impl<'a> Resolver<'a> {
    /// `value`, the value of `expr`, if it is positive.
    pub fn positive(
        &mut self,
        expr: &syntax::Expr,
        value: Expr<'a>,
        what: &str,
    ) -> Option<Expr<'a>> {
        if value.nominal() <= 0.0 {
            let message = format!("{what} must be positive");
            return self.refuse(expr.span, message, "give a value above zero");
        }
        self.rules.keep_sign(value, what);
        Some(value)
    }

    /// `value`, the value of `expr`, unless it is negative.
    pub fn not_negative(
        &mut self,
        expr: &syntax::Expr,
        value: Expr<'a>,
        what: &str,
    ) -> Option<Expr<'a>> {
        let demand = format!("{what} must not be negative");
        if value.nominal() < 0.0 {
            return self.refuse(expr.span, demand, "give a value of zero or more");
        }
        self.rules.add(value.at_least(0.0), || demand);
        Some(value)
    }

    pub fn check_rule_count(&mut self) {
        if let Some(first) = self.params.first().filter(|_| self.rules.are_too_many()) {
            let limit = limits::RULES;
            let message = format!("the parameters need more checks than the limit of {limit}");
            self.report(first.name.span, message, "make some of them `const`");
        }
    }

    pub fn keep_signs_of_used_centres(&mut self) {
        for (point, length, what) in std::mem::take(&mut self.rules.centres) {
            if self.used_points.contains(&point) {
                self.rules.keep_sign(length, &what);
            }
        }
    }
}
