//! The numbers that the loop carries from pass to pass.

use crate::expr::{Cond, Expr, ExprId, FastMap, Graph, LoopId};

/// The variables of the loop. Those that are conditions are 1 or 0.
pub(super) struct State<'g> {
    /// The fields up to `length` describe the way, as in [`Way`](super::Way), and do not change.
    pub from: Vec<Expr<'g>>,
    pub to: Vec<Expr<'g>>,
    pub from_defaults: Expr<'g>,
    pub depth: Expr<'g>,
    pub dyads_refold: Expr<'g>,
    pub is_cut: Expr<'g>,
    pub length: Expr<'g>,
    /// The fraction of the way that is covered, and the seed of the pose there.
    pub progress: Expr<'g>,
    pub seed: Vec<Expr<'g>>,
    /// The same for the last pose that had rates.
    pub regular_progress: Expr<'g>,
    pub regular_seed: Vec<Expr<'g>>,
    /// The next stride, as a fraction of the way. It is 0 in the first pass, which tests the start.
    pub stride: Expr<'g>,
    /// The last stride that was kept.
    pub kept_stride: Expr<'g>,
    /// Whether the next stride crosses a change point.
    pub is_leap: Expr<'g>,
    /// Whether a determinant is lost in rounding at the pose reached, and whether the way led there.
    pub is_lost: Expr<'g>,
    pub is_trapped: Expr<'g>,
    /// The largest Newton step that is allowed next.
    pub allowance: Expr<'g>,
    pub has_refolded: Expr<'g>,
    pub is_blocked: Expr<'g>,
    pub culprit: Expr<'g>,
}

/// A value at the pose reached, or an iterate, with its rate along the way.
#[derive(Clone, Copy)]
pub(super) struct Trend<'g> {
    pub value: Expr<'g>,
    pub slope: Expr<'g>,
}

impl<'g> State<'g> {
    pub fn new(variables: &mut Variables<'g>, drivers: usize, remembered: usize) -> Self {
        Self {
            from: variables.many(drivers),
            to: variables.many(drivers),
            from_defaults: variables.one("from_defaults"),
            depth: variables.one("depth"),
            dyads_refold: variables.one("dyads_refold"),
            is_cut: variables.one("is_cut"),
            length: variables.one("length"),
            progress: variables.one("progress"),
            seed: variables.many(remembered),
            regular_progress: variables.one("regular_progress"),
            regular_seed: variables.many(remembered),
            stride: variables.one("stride"),
            kept_stride: variables.one("kept_stride"),
            is_leap: variables.one("is_leap"),
            is_lost: variables.one("is_lost"),
            is_trapped: variables.one("is_trapped"),
            allowance: variables.one("allowance"),
            has_refolded: variables.one("has_refolded"),
            is_blocked: variables.one("is_blocked"),
            culprit: variables.one("culprit"),
        }
    }
}

/// Collects the variables of a loop, and what each becomes in a pass.
pub(super) struct Variables<'g> {
    graph: &'g Graph,
    all: Vec<Expr<'g>>,
    next: FastMap<ExprId, Expr<'g>>,
}

impl<'g> Variables<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self { graph, all: Vec::new(), next: FastMap::default() }
    }

    /// The loop, and its variables in their order.
    pub fn into_loop(self, done: Cond<'g>, limit: u32) -> (LoopId, Vec<Expr<'g>>) {
        let next: Vec<_> =
            self.all.iter().map(|it| self.next.get(&it.id()).copied().unwrap_or(*it)).collect();
        (self.graph.add_loop(&self.all, &next, done, limit), self.all)
    }

    fn one(&mut self, name: &str) -> Expr<'g> {
        self.all.push(self.graph.scratch().named(|| name.to_owned()));
        self.all[self.all.len() - 1]
    }

    fn many(&mut self, count: usize) -> Vec<Expr<'g>> {
        self.all.extend((0..count).map(|_| self.graph.scratch()));
        self.all[self.all.len() - count..].to_vec()
    }

    pub fn trend(&mut self) -> Trend<'g> {
        let pair = self.many(2);
        Trend { value: pair[0], slope: pair[1] }
    }

    /// Where `when` holds, `variable` becomes `value`. Returns what it is after the pass.
    pub fn set(&mut self, when: Cond<'g>, variable: Expr<'g>, value: Expr<'g>) -> Expr<'g> {
        let next = self.next.entry(variable.id()).or_insert(variable);
        *next = when.select(value, *next);
        *next
    }

    pub fn set_flag(&mut self, when: Cond<'g>, variable: Expr<'g>, value: Cond<'g>) {
        self.set(when, variable, value.select(1.0, 0.0));
    }
}

pub(super) fn is_set(flag: Expr<'_>) -> Cond<'_> {
    flag.above(0.5)
}
