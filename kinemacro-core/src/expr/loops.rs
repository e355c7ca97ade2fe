//! Bounded repetition. A loop is stated once, and may be run from many starts.

use std::sync::Arc;

use super::{Cond, Expr, ExprId, Graph, Needs, Node, distinct, ids, typed_index};

typed_index! {
    /// A [`Loop`] of a [`Graph`].
    pub LoopId,
    /// A [`Run`] of a [`Graph`].
    pub RunId
}

/// A pass computes `next` and `done` from `state` and `terms`, then assigns all of `next`.
#[derive(Clone, Debug)]
pub struct Loop {
    /// The [`Var::Scratch`](super::Var::Scratch) nodes that carry the state.
    pub state: Vec<ExprId>,
    /// The numbers that it reads from outside, which depend on the parameters alone.
    pub terms: Vec<ExprId>,
    /// The state after a pass.
    pub next: Vec<ExprId>,
    /// Whether this pass is the last.
    pub done: ExprId,
    /// The most passes there can be.
    pub limit: u32,
}

impl Loop {
    /// All that a pass computes.
    pub fn roots(&self) -> Vec<ExprId> {
        self.next.iter().copied().chain([self.done]).collect()
    }
}

/// One use of a [`Loop`].
#[derive(Clone, Debug)]
pub struct Run {
    /// The loop.
    pub body: LoopId,
    /// Unless this holds there is no pass at all, and the result is `start`.
    pub when: ExprId,
    /// The state before the first pass.
    pub start: Vec<ExprId>,
    pub(super) needs: Needs,
}

impl Graph {
    /// Stores a loop, whose `next` and `done` depend on `state` and the parameters alone.
    pub fn add_loop(
        &self,
        state: &[Expr<'_>],
        next: &[Expr<'_>],
        done: Cond<'_>,
        limit: u32,
    ) -> LoopId {
        let mut body =
            Loop { state: ids(state), terms: Vec::new(), next: ids(next), done: done.id(), limit };
        self.schedule(body.roots(), |id| {
            let is_term = self.needs(id) == Needs::PARAMS && !self.node(id).is_condition();
            body.terms.extend(is_term.then_some(id));
            is_term
        });
        let loops = &mut self.arena.borrow_mut().loops;
        loops.push(Arc::new(body));
        LoopId::new(loops.len() - 1)
    }

    /// The final state of a loop. If that depends on the parameters alone, `when` must fail at
    /// their defaults, where the result is taken to be `start`.
    pub fn repeat<'g>(&'g self, body: LoopId, when: Cond<'g>, start: &[Expr<'g>]) -> Vec<Expr<'g>> {
        let run = self.add_run(body, when.id(), ids(start));
        (0..start.len() as u32).map(|slot| self.expr(self.result_of(run, slot))).collect()
    }

    pub(super) fn add_run(&self, body: LoopId, when: ExprId, start: Vec<ExprId>) -> ExprId {
        let terms = self.loop_body(body).terms.clone();
        let needs =
            start.iter().chain(&terms).fold(self.needs(when), |all, &id| all | self.needs(id));
        let mut arena = self.arena.borrow_mut();
        let run = RunId::new(arena.runs.len());
        arena.runs.push(Arc::new(Run { body, when, start, needs }));
        drop(arena);
        self.intern(Node::Run(run))
    }

    pub(super) fn result_of(&self, run: ExprId, slot: u32) -> ExprId {
        let is_skipped =
            matches!(self.node(run), Node::Run(id) if self.run(id).when == self.truth(false).id());
        self.start_of(run, slot)
            .filter(|_| is_skipped)
            .unwrap_or_else(|| self.intern(Node::Looped(run, slot)))
    }

    pub(super) fn start_of(&self, run: ExprId, slot: u32) -> Option<ExprId> {
        let Node::Run(id) = self.node(run) else { return None };
        Some(self.run(id).start[slot as usize])
    }

    /// The loop `id`.
    pub fn loop_body(&self, id: LoopId) -> Arc<Loop> {
        Arc::clone(&self.arena.borrow().loops[id])
    }

    /// The run `id`.
    pub fn run(&self, id: RunId) -> Arc<Run> {
        Arc::clone(&self.arena.borrow().runs[id])
    }

    /// The loops whose results are among `nodes`, each once.
    pub fn loops_among(&self, nodes: &[ExprId]) -> Vec<LoopId> {
        let body = |&id| match self.node(id) {
            Node::Run(run) => Some(self.run(run).body),
            _ => None,
        };
        distinct(nodes.iter().filter_map(body))
    }
}
