//! The expression graph: every formula of a mechanism, interned so that equal terms are one node.
//!
//! Operands always precede their users, so ascending [`ExprId`] is an order of evaluation.

use std::cell::{Ref, RefCell};
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::Arc;

use super::{Bits, Cond, Expr, Loop, Needs, Node, Run, Var, Vec2, typed_index};

typed_index! {
    /// A node of a [`Graph`].
    pub ExprId,
    /// A [`Table`] of a [`Graph`].
    pub TableId
}

/// Numbers fitted at compile time, of which run-time code picks a row.
#[derive(Clone, Debug)]
pub struct Table {
    /// Rows of equal length; there is at least one.
    pub rows: Vec<Vec<f64>>,
}

impl Table {
    /// The entry in the row that `row` truncates to, or in the nearest row there is.
    pub fn entry(&self, row: f64, column: u32) -> f64 {
        self.rows[(row as usize).min(self.rows.len() - 1)][column as usize]
    }
}

/// Names for the variables of generated code.
pub type Names = FastMap<ExprId, String>;

/// The arena of expressions. It only grows, and does so through a shared reference.
#[derive(Debug, Default)]
pub struct Graph {
    pub(super) arena: RefCell<FrozenGraph>,
}

/// The nodes of a [`Graph`], which can be read but not added to. Threads can share them.
#[derive(Clone, Debug, Default)]
pub struct FrozenGraph {
    pub(super) entries: Vec<Entry>,
    interned: FastMap<Node, ExprId>,
    pub(super) names: Names,
    pub(super) positive: HashSet<ExprId>,
    /// By the bits of a folded constant's size, what rounding took from that size.
    pub(super) residuals: FastMap<u64, f64>,
    pub(super) tables: Vec<Arc<Table>>,
    pub(super) loops: Vec<Arc<Loop>>,
    pub(super) runs: Vec<Arc<Run>>,
    scratches: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub node: Node,
    pub needs: Needs,
    /// Of a fixed node, the value at the default parameters, at others near them, and at the
    /// defaults with the tolerances of `f32`.
    pub samples: [f64; 3],
}

impl FrozenGraph {
    /// A copy that can grow, in which every node keeps its number.
    pub fn thaw(&self) -> Graph {
        Graph { arena: RefCell::new(self.clone()) }
    }

    /// The same with other defaults for the parameters, which must meet the model's rules.
    pub fn thaw_at(&self, params: &[f64]) -> Graph {
        let graph = self.thaw();
        for id in ExprId::all(self.entries.len()) {
            match self.entries[id] {
                Entry { node: Node::Var(Var::Param(at)), .. } => {
                    graph.param(at as usize, params[at as usize]);
                }
                Entry { node, needs, .. } if needs.any(Needs::PARAMS) => {
                    let entry = graph.describe(node);
                    graph.arena.borrow_mut().entries[id] = entry;
                }
                _ => {}
            }
        }
        graph
    }

    /// What `id` computes.
    pub fn node(&self, id: ExprId) -> Node {
        self.entries[id].node
    }

    /// Of a fixed node, the value at the default parameters.
    pub fn nominal(&self, id: ExprId) -> f64 {
        self.entries[id].samples[0]
    }

    pub(super) fn operands(&self, id: ExprId, into: &mut Vec<ExprId>) {
        match self.node(id) {
            Node::Const(_) | Node::ByPrecision { .. } | Node::Truth(_) | Node::Var(_) => {}
            Node::Unary(_, a) | Node::Entry { row: a, .. } | Node::Looped(a, _) => into.push(a),
            Node::Binary(_, a, b) => {
                into.push(a);
                into.push(b);
            }
            Node::Select(test, a, b) => into.extend([test, a, b]),
            Node::Run(run) => {
                let run = &self.runs[run];
                into.push(run.when);
                into.extend(run.start.iter().chain(&self.loops[run.body].terms));
            }
        }
    }
}

impl Graph {
    /// Ends its growth.
    pub fn freeze(self) -> FrozenGraph {
        self.arena.into_inner()
    }

    /// The nodes so far. None can be added while they are borrowed.
    pub fn frozen(&self) -> Ref<'_, FrozenGraph> {
        self.arena.borrow()
    }

    /// A handle on `id` that arithmetic works on.
    pub fn expr(&self, id: ExprId) -> Expr<'_> {
        Expr::new(self, id)
    }

    /// A handle on the condition `id`.
    pub fn cond(&self, id: ExprId) -> Cond<'_> {
        Cond::new(self, id)
    }

    /// A handle on a pair of nodes.
    pub fn vector(&self, [x, y]: [ExprId; 2]) -> Vec2<'_> {
        Vec2::new(self.expr(x), self.expr(y))
    }

    /// A number.
    pub fn constant(&self, value: f64) -> Expr<'_> {
        // Adding zero turns -0.0 into 0.0, so that zero is one node.
        self.expr(self.intern(Node::Const(Bits::new(value + 0.0))))
    }

    /// A tolerance or bound that depends on the float type.
    pub fn by_precision(&self, double: f64, single: f64) -> Expr<'_> {
        self.expr(
            self.intern(Node::ByPrecision { double: Bits::new(double), single: Bits::new(single) }),
        )
    }

    /// A condition that is known.
    pub fn truth(&self, value: bool) -> Cond<'_> {
        self.cond(self.intern(Node::Truth(value)))
    }

    /// A value given at run time. Parameters come from [`Graph::param`].
    pub fn var(&self, var: Var) -> Expr<'_> {
        self.expr(self.intern(Node::Var(var)))
    }

    /// That every one of `conditions` holds.
    pub fn all<'g>(&'g self, conditions: impl IntoIterator<Item = Cond<'g>>) -> Cond<'g> {
        conditions.into_iter().fold(self.truth(true), |all, holds| all & holds)
    }

    /// That at least one of `conditions` holds.
    pub fn any<'g>(&'g self, conditions: impl IntoIterator<Item = Cond<'g>>) -> Cond<'g> {
        conditions.into_iter().fold(self.truth(false), |any, holds| any | holds)
    }

    /// The sum of `terms`.
    pub fn total<'g>(&'g self, terms: impl IntoIterator<Item = Expr<'g>>) -> Expr<'g> {
        terms.into_iter().fold(self.constant(0.0), |sum, term| sum + term)
    }

    /// Whether the call goes on from an earlier state.
    pub fn is_near(&self) -> Cond<'_> {
        self.cond(self.var(Var::IsNear).id())
    }

    /// A variable that is equal to no other.
    pub fn scratch(&self) -> Expr<'_> {
        let mut arena = self.arena.borrow_mut();
        arena.scratches += 1;
        let var = Var::Scratch(arena.scratches);
        drop(arena);
        self.var(var)
    }

    /// The parameter with this position in the model's list.
    pub fn param(&self, index: usize, default: f64) -> Expr<'_> {
        // Square roots of distinct numbers: no simple relation holds between the shifts.
        let shift = 1e-3 * (1.0 + (2.3 + 1.7 * index as f64).sqrt().fract());
        let nearby = if default == 0.0 { 0.1 * shift } else { default * (1.0 + shift) };
        let id = self.intern(Node::Var(Var::Param(index as u32)));
        self.arena.borrow_mut().entries[id].samples = [default, nearby, default];
        self.expr(id)
    }

    /// Stores a table for [`Expr::look_up`].
    pub fn add_table(&self, table: Table) -> TableId {
        let tables = &mut self.arena.borrow_mut().tables;
        tables.push(Arc::new(table));
        TableId::new(tables.len() - 1)
    }

    /// The table `id`.
    pub fn table(&self, id: TableId) -> Arc<Table> {
        Arc::clone(&self.arena.borrow().tables[id])
    }

    /// What `id` computes.
    pub fn node(&self, id: ExprId) -> Node {
        self.entry(id).node
    }

    /// The kinds of variable that `id` depends on.
    pub fn needs(&self, id: ExprId) -> Needs {
        self.entry(id).needs
    }

    /// The names suggested since the last call. A node can mean different things in two solutions.
    pub fn take_names(&self) -> Names {
        std::mem::take(&mut self.arena.borrow_mut().names)
    }

    /// The nodes that `id` is computed from. For the result of a loop, what the loop is given.
    pub fn operands(&self, id: ExprId, into: &mut Vec<ExprId>) {
        self.frozen().operands(id, into);
    }

    /// All that `roots` are computed from, themselves included, in an order of evaluation.
    /// A node for which `known` holds is left out, and so is what only it needs.
    pub fn schedule(
        &self,
        roots: impl IntoIterator<Item = ExprId>,
        mut known: impl FnMut(ExprId) -> bool,
    ) -> Vec<ExprId> {
        let mut pending: Vec<ExprId> = roots.into_iter().collect();
        let mut seen = FastMap::default();
        let mut found = Vec::new();
        while let Some(id) = pending.pop() {
            if seen.insert(id, ()).is_none() && !known(id) {
                found.push(id);
                self.operands(id, &mut pending);
            }
        }
        found.sort_unstable();
        found
    }

    pub(super) fn entry(&self, id: ExprId) -> Entry {
        self.arena.borrow().entries[id]
    }

    pub(super) fn intern(&self, node: Node) -> ExprId {
        if let Some(&id) = self.arena.borrow().interned.get(&node) {
            return id;
        }
        let entry = self.describe(node);
        let mut arena = self.arena.borrow_mut();
        let id = ExprId::new(arena.entries.len());
        arena.entries.push(entry);
        arena.interned.insert(node, id);
        id
    }

    fn describe(&self, node: Node) -> Entry {
        const UNKNOWN: [f64; 3] = [f64::NAN; 3];
        let sampled = |needs: Needs, value: &dyn Fn(usize) -> f64| {
            if needs.is_fixed() { [value(0), value(1), value(2)] } else { UNKNOWN }
        };
        let (needs, samples) = match node {
            Node::Const(value) => (Needs::NOTHING, [value.get(); 3]),
            Node::ByPrecision { double, single } => {
                (Needs::NOTHING, [double.get(), double.get(), single.get()])
            }
            Node::Truth(value) => (Needs::NOTHING, [f64::from(value); 3]),
            Node::Var(Var::Mode) => (Needs::PARAMS, [0.0; 3]),
            Node::Var(var) => (var.needs(), UNKNOWN),
            Node::Unary(op, a) => {
                let a = self.entry(a);
                (a.needs, sampled(a.needs, &|at| op.apply(a.samples[at])))
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.entry(a), self.entry(b));
                let needs = a.needs | b.needs;
                (needs, sampled(needs, &|at| op.apply(a.samples[at], b.samples[at])))
            }
            Node::Select(test, a, b) => {
                let (test, a, b) = (self.entry(test), self.entry(a), self.entry(b));
                let pick = |at: usize| {
                    if test.samples[at] == 0.0 { b.samples[at] } else { a.samples[at] }
                };
                (test.needs | a.needs | b.needs, [pick(0), pick(1), pick(2)])
            }
            Node::Entry { table, column, row } => {
                let (row, table) = (self.entry(row), self.table(table));
                (row.needs, row.samples.map(|row| table.entry(row, column)))
            }
            Node::Run(run) => (self.run(run).needs, UNKNOWN),
            Node::Looped(run, slot) => (
                self.needs(run),
                self.start_of(run, slot).map_or(UNKNOWN, |id| self.entry(id).samples),
            ),
        };
        Entry { node, needs, samples }
    }
}

/// A map for keys that are small integers. The macro runs unoptimised, where the default hasher
/// would take most of its time.
pub type FastMap<K, V> = HashMap<K, V, BuildHasherDefault<WordHasher>>;

/// Multiplicative hashing, a word at a time.
#[derive(Debug, Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(u64::from(byte)));
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        let mixed = (self.0 ^ word ^ (word >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 = mixed ^ (mixed >> 29);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
