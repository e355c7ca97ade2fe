//! Puts long work that only one side of a selection needs, such as the series around a change
//! point, behind a branch.

use super::{Branching, Listing, Text};
use crate::expr::{ExprId, FastMap, Graph, Needs, Node, Unary, distinct};

/// Below this many nodes, a branch saves less than it costs.
const LEAST_NODES: usize = 24;

/// By condition, the nodes that matter only where it holds, in an order of evaluation.
#[derive(Default)]
pub(super) struct Detours {
    nodes: FastMap<ExprId, Vec<ExprId>>,
    conditions: FastMap<ExprId, ExprId>,
}

impl Detours {
    /// Finds them among `nodes`, which are all that `roots` need.
    pub fn new(graph: &Graph, roots: &[ExprId], nodes: &[ExprId]) -> Self {
        let mut found = Self::default();
        let kinds = || nodes.iter().map(|&id| graph.node(id));
        if !kinds().any(|node| matches!(node, Node::Select(..))) {
            return found;
        }
        // `None` is for the nodes that always matter.
        let mut owners: FastMap<_, Option<ExprId>> =
            roots.iter().map(|&root| (root, None)).collect();
        let mut operands = Vec::new();
        for &id in nodes.iter().rev() {
            // One statement gives all the results of a loop, and has a condition of its own.
            if matches!(graph.node(id), Node::Run(_) | Node::Looped(..)) {
                owners.insert(id, None);
            }
            let owner = owners[&id];
            graph.operands(id, &mut operands);
            for (at, operand) in operands.drain(..).enumerate() {
                let claim = match graph.node(id) {
                    Node::Select(test, ..) if at == 1 => owner.or(Some(test)),
                    _ => owner,
                };
                let known = owners.entry(operand).or_insert(claim);
                *known = known.filter(|_| *known == claim);
            }
        }
        for &id in nodes.iter().filter(|&&id| graph.needs(id) != Needs::NOTHING) {
            // A sine and its cosine are one statement, so both go where their angle goes.
            let is_split = matches!(graph.node(id), Node::Unary(Unary::Sin | Unary::Cos, angle) if owners[&angle] != owners[&id]);
            match owners[&id] {
                Some(_) if is_split => return Self::default(),
                Some(test) => found.nodes.entry(test).or_default().push(id),
                None => {}
            }
        }
        found.nodes.retain(|_, nodes| nodes.len() >= LEAST_NODES);
        for (&test, nodes) in &found.nodes {
            found.conditions.extend(nodes.iter().map(|&id| (id, test)));
        }
        found
    }

    /// Whether `id` waits for the first selection by its condition.
    fn defers(&self, id: ExprId) -> bool {
        self.conditions.get(&id).is_some_and(|test| self.nodes.contains_key(test))
    }
}

impl Listing<'_> {
    /// Prints `nodes`, each detour just before the first selection that needs it.
    pub(super) fn print_all(&mut self, nodes: &[ExprId], mut detours: Detours) {
        for &id in nodes {
            if detours.defers(id) {
                continue;
            }
            if let Node::Select(test, ..) = self.graph.node(id)
                && let Some(branching) = self.dialect.branching()
                && let Some(inside) = detours.nodes.remove(&test)
            {
                let is_inside = |id: &ExprId| inside.binary_search(id).is_ok();
                let mut before =
                    self.graph.schedule(inside.iter().copied(), |id| self.texts.contains_key(&id));
                before.retain(|id| !is_inside(id));
                let waits = |&id: &ExprId| {
                    matches!(self.graph.node(id), Node::Select(..)) || detours.defers(id)
                };
                if before.iter().any(waits) {
                    // It builds on a selection that is still to come, so it stays in line.
                    let due = inside.iter().take_while(|&&early| early < id);
                    due.for_each(|&early| self.print(early));
                } else {
                    before.into_iter().for_each(|id| self.print(id));
                    let results = nodes.iter().filter_map(|&user| match self.graph.node(user) {
                        Node::Select(_, yes, _) if is_inside(&yes) && !is_inside(&user) => {
                            Some(yes)
                        }
                        _ => None,
                    });
                    self.print_detour(branching, test, &inside, results.collect());
                }
            }
            self.print(id);
        }
    }

    fn print_detour(
        &mut self,
        branching: &dyn Branching,
        test: ExprId,
        inside: &[ExprId],
        results: Vec<ExprId>,
    ) {
        let (before, known_angles) = (std::mem::take(&mut self.statements), self.angles.len());
        inside.iter().for_each(|&id| self.print(id));
        // The caller may test the angles, so they leave the branch too.
        self.angles.truncate(known_angles);
        let angles: Vec<ExprId> =
            inside.iter().copied().filter(|id| self.trigonometry.contains_key(id)).collect();
        let results = distinct(results.into_iter().chain(angles.iter().copied()));

        let values: Vec<String> = results.iter().map(|&id| self.code(id).to_owned()).collect();
        let names: Vec<String> = results.iter().map(|_| self.variable(None)).collect();
        self.statements =
            before + &branching.detour(self.code(test), &self.statements, &names, &values);
        self.texts.extend(results.into_iter().zip(names.into_iter().map(Text::atom)));
        // Where they do not matter they may be huge, which must not count against the sample.
        let zero = self.dialect.number(0.0);
        for angle in angles {
            self.angles
                .push(self.dialect.call("select", &[self.code(test), self.code(angle), &zero]));
        }
    }
}
