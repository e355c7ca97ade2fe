//! What is known of each angle and travel, kept up by Gaussian elimination.

use std::collections::HashMap;

use super::contour::{Contour, Leg};
use super::form::{Form, Symbol};
use super::search::Chain;
use super::{Axis, PartId, Skeleton, Vertex};
use crate::expr::Expr;

/// A set of frames whose angles differ by known amounts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Class(usize);

impl Class {
    /// The frames whose angles are known.
    pub const KNOWN: Class = Class(0);
}

/// What imposing a relation has done.
pub(super) enum Imposed<'g> {
    /// It has eliminated a free axis, which changes the forms of these axes.
    Eliminated(Vec<Axis>),
    /// It fixes nothing new, and this is what remains of it.
    Redundant(Form<'g>),
}

pub(super) struct Elimination<'g> {
    /// By axis.
    pub forms: Vec<Form<'g>>,
    classes: Vec<Class>,
    class_of_terms: HashMap<Vec<(Symbol, u32)>, Class>,
    /// By free axis, the axes whose forms may hold it.
    users: Vec<Vec<Axis>>,
    is_angle: Vec<bool>,
}

impl<'g> Elimination<'g> {
    /// Nothing is known but the angle of the ground.
    pub fn new(skeleton: &Skeleton<'g>) -> Self {
        let (graph, axes) = (&skeleton.model.graph, Axis::all(skeleton.is_angle.len()));
        let free = |axis| Form::symbol(Symbol::Free(axis), graph.constant(1.0));
        let mut elimination = Self {
            forms: axes.clone().map(free).collect(),
            classes: vec![Class::KNOWN; skeleton.is_angle.len()],
            class_of_terms: HashMap::from([(Vec::new(), Class::KNOWN)]),
            users: axes.clone().map(|axis| vec![axis]).collect(),
            is_angle: skeleton.is_angle.clone(),
        };
        elimination.forms[Axis::GROUND] = Form::constant(graph.constant(0.0));
        axes.for_each(|axis| elimination.classify(axis));
        elimination
    }

    pub fn class(&self, axis: Axis) -> Class {
        self.classes[axis]
    }

    pub fn is_known(&self, axis: Axis) -> bool {
        self.classes[axis] == Class::KNOWN
    }

    /// The axes that are still free.
    pub fn free_axes(&self) -> Vec<Axis> {
        Axis::all(self.forms.len())
            .filter(|&axis| self.forms[axis].factor(Symbol::Free(axis)).is_some())
            .collect()
    }

    /// Takes `relation` to be zero.
    pub fn impose(&mut self, relation: &Form<'g>) -> Imposed<'g> {
        let mut reduced = relation.clone();
        reduced.terms.retain(|term| !matches!(term.0, Symbol::Free(_)));
        for &(symbol, factor) in relation.free_terms() {
            reduced = reduced.plus(factor, &self.forms[free_axis(symbol)]);
        }
        let preference = |&&(symbol, factor): &&(Symbol, Expr<'g>)| {
            (self.is_angle[free_axis(symbol)], factor.as_constant().map(f64::abs) == Some(1.0))
        };
        let Some(&(pivot, factor)) = reduced.free_terms().iter().max_by_key(preference) else {
            return Imposed::Redundant(reduced);
        };
        let rest = reduced.without(pivot);
        let mut changed = Vec::new();
        for user in std::mem::take(&mut self.users[free_axis(pivot)]) {
            if let Some(weight) = self.forms[user].factor(pivot) {
                self.forms[user] = self.forms[user].without(pivot).plus(-(weight / factor), &rest);
                rest.free_terms().iter().for_each(|term| self.users[free_axis(term.0)].push(user));
                self.classify(user);
                changed.push(user);
            }
        }
        Imposed::Eliminated(changed)
    }

    /// The leg across the part `id`, with its angle measured from the frame `base`.
    pub fn leg(
        &self,
        skeleton: &Skeleton<'g>,
        id: PartId,
        [from, to]: [Vertex; 2],
        base: Axis,
    ) -> Leg<'g> {
        let part = &skeleton.parts[id];
        let position =
            |vertex| part.members.iter().position(|member| member.0 == vertex).unwrap_or(0);
        let (first, second) = (position(from), position(to));
        let sense = if first < second { 1.0 } else { -1.0 };
        Leg {
            part: id,
            from,
            to,
            angle: self.forms[part.frame].minus(&self.forms[base]),
            fixed: part.members[second].1 - part.members[first].1,
            slide: part.track.map(|it| (self.forms[it.travel].clone(), it.direction * sense)),
        }
    }

    /// The loop along `chain`, seen from the frame `base`.
    pub fn contour(&self, skeleton: &Skeleton<'g>, chain: &Chain, base: Axis) -> Contour<'g> {
        let legs =
            chain.traversals().map(|(part, ends)| self.leg(skeleton, part, ends, base)).collect();
        let [start, end] = chain.ends();
        Contour { ends: (start != end).then_some([start, end]), legs }
    }

    fn classify(&mut self, axis: Axis) {
        let rounded =
            |&(symbol, factor): &(Symbol, Expr<'g>)| (symbol, (factor.generic() as f32).to_bits());
        let terms = self.forms[axis].free_terms().iter().map(rounded).collect();
        let fresh = Class(self.class_of_terms.len());
        self.classes[axis] = *self.class_of_terms.entry(terms).or_insert(fresh);
    }
}

fn free_axis(symbol: Symbol) -> Axis {
    match symbol {
        Symbol::Free(axis) => axis,
        Symbol::Input(_) | Symbol::Solved(_) => Axis::GROUND,
    }
}
