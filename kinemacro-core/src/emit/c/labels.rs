//! Names for the terms, and for the numbers that a state keeps.

use std::cell::RefCell;

use super::spelling::Spelling;
use crate::emit::names::Namer;
use crate::expr::{Binary, ExprId, Names, Node, Unary, Var};
use crate::model::Model;

/// The most parameters that a numbered name lists.
const MAX_PARAMS: usize = 3;

/// Gives each node a name of its own, when first asked.
pub(super) struct Labels<'a> {
    model: &'a Model,
    spelling: &'a Spelling,
    /// What the graph calls its nodes.
    names: Names,
    /// The names handed out, and how many of them are numbered.
    given: RefCell<(Names, Namer, usize)>,
}

impl<'a> Labels<'a> {
    pub fn new(model: &'a Model, spelling: &'a Spelling, names: Names) -> Self {
        Self {
            model,
            spelling,
            names,
            given: RefCell::new((Names::default(), spelling.namer(), 0)),
        }
    }

    /// Its own name, or else its formula in words, or else its parameters and a number.
    pub fn of(&self, id: ExprId) -> String {
        let (labels, namer, count) = &mut *self.given.borrow_mut();
        let label = labels.entry(id).or_insert_with(|| {
            let wanted = self.formula(id).unwrap_or_else(|| {
                *count += 1;
                format!("{}_{count}", self.subject(id))
            });
            namer.fresh(self.spelling.local(&wanted))
        });
        label.clone()
    }

    /// The name of `id`, which is as near to `wanted` as is free.
    pub fn like(&self, id: ExprId, wanted: String) -> String {
        let (labels, namer, _) = &mut *self.given.borrow_mut();
        labels.entry(id).or_insert_with(|| namer.fresh(wanted)).clone()
    }

    fn name(&self, id: ExprId) -> Option<String> {
        match self.model.graph.node(id) {
            Node::Var(Var::Param(at)) => Some(self.model.params[at as usize].name.text.clone()),
            Node::Var(Var::Mode) => Some("mode_number".to_owned()),
            _ => self.names.get(&id).cloned(),
        }
    }

    /// A name, or its square.
    fn power(&self, id: ExprId) -> Option<String> {
        self.name(id).or_else(|| match self.model.graph.node(id) {
            Node::Binary(Binary::Mul, a, b) if a == b => Some(self.name(a)? + "_squared"),
            _ => None,
        })
    }

    /// Words that apply, one after another, to a power.
    fn chain(&self, id: ExprId) -> Option<String> {
        let graph = &self.model.graph;
        let is = |id, value| graph.expr(id).as_constant() == Some(value);
        self.power(id).or_else(|| {
            let (word, operand) = match graph.node(id) {
                Node::Unary(Unary::Neg, a) => ("minus", a),
                Node::Unary(Unary::Abs, a) => ("abs", a),
                Node::Unary(Unary::Sqrt, a) => ("root", a),
                Node::Unary(Unary::Sin, a) => ("sin", a),
                Node::Unary(Unary::Cos, a) => ("cos", a),
                Node::Binary(Binary::Add, a, b) if a == b => ("twice", a),
                Node::Binary(Binary::Mul, a, b) if a == b => ("squared", a),
                Node::Binary(Binary::Div, one, a) if is(one, 1.0) => ("inverse", a),
                Node::Binary(Binary::Mul, half, a) if is(half, 0.5) => ("half", a),
                Node::Binary(Binary::Mul, a, half) if is(half, 0.5) => ("half", a),
                _ => return None,
            };
            // Three words in a row say less than a number does.
            let rest = self.chain(operand).filter(|rest| rest.matches('_').count() < 3)?;
            Some(format!("{word}_{rest}"))
        })
    }

    /// Only a formula that reads one way without brackets has words.
    fn formula(&self, id: ExprId) -> Option<String> {
        self.chain(id).or_else(|| {
            let Node::Binary(op, a, b) = self.model.graph.node(id) else { return None };
            let word = match op {
                Binary::Add => "plus",
                Binary::Sub => "minus",
                Binary::Mul => "times",
                Binary::Div => "over",
                _ => return None,
            };
            Some(format!("{}_{word}_{}", self.power(a)?, self.power(b)?))
        })
    }

    /// What a node without words depends on.
    fn subject(&self, id: ExprId) -> String {
        let graph = &self.model.graph;
        if !graph.needs(id).is_fixed() {
            return "motion".to_owned();
        }
        let mut sources = graph.schedule([id], |_| false);
        sources.retain(|&id| matches!(graph.node(id), Node::Var(_)));
        let mut words =
            Vec::from_iter(sources.iter().take(MAX_PARAMS).filter_map(|&id| self.name(id)));
        words.push(if sources.len() > MAX_PARAMS { "etc" } else { "term" }.to_owned());
        words.join("_")
    }
}
