//! New expressions from old: substitution and differentiation.

use super::{Binary, Expr, ExprId, FastMap, Graph, Needs, Node, Unary};

/// Replaces variables by expressions, and simplifies what follows from that.
///
/// The results of loops are left as they are.
#[derive(Debug)]
pub struct Rewriter<'g> {
    graph: &'g Graph,
    affected: Needs,
    images: FastMap<ExprId, ExprId>,
}

impl<'g> Rewriter<'g> {
    /// Replaces the first of each pair by the second.
    pub fn new(graph: &'g Graph, pairs: impl IntoIterator<Item = (Expr<'g>, Expr<'g>)>) -> Self {
        let images: FastMap<_, _> =
            pairs.into_iter().map(|(old, new)| (old.id(), new.id())).collect();
        let affected = images.keys().fold(Needs::NOTHING, |all, &old| all | graph.needs(old));
        Self { graph, affected, images }
    }

    /// The node that `root` becomes. Work is shared between calls.
    pub fn rewrite(&mut self, root: ExprId) -> ExprId {
        let graph = self.graph;
        let settled = |id| self.images.contains_key(&id) || is_beyond(graph, id, self.affected);
        for id in graph.schedule([root], settled) {
            let image = match graph.node(id) {
                Node::Unary(op, a) => graph.unary(op, self.image(a)),
                Node::Binary(op, a, b) => graph.binary(op, self.image(a), self.image(b)),
                Node::Select(test, a, b) => {
                    graph.select(self.image(test), self.image(a), self.image(b))
                }
                Node::Entry { table, column, row } => {
                    graph.expr(self.image(row)).look_up(table, column as usize).id()
                }
                _ => id,
            };
            self.images.insert(id, image);
        }
        self.image(root)
    }

    /// [`Rewriter::rewrite`] on a handle.
    pub fn apply(&mut self, root: Expr<'g>) -> Expr<'g> {
        self.graph.expr(self.rewrite(root.id()))
    }

    fn image(&self, id: ExprId) -> ExprId {
        self.images.get(&id).copied().unwrap_or(id)
    }
}

/// Whether `id` needs none of `variables`, or is the result of a loop.
fn is_beyond(graph: &Graph, id: ExprId, variables: Needs) -> bool {
    !graph.needs(id).any(variables) || matches!(graph.node(id), Node::Looped { .. })
}

impl Graph {
    /// The exact derivatives of `roots` by the variable `by`.
    ///
    /// Tables and loops count as constant. They only give the start of a Newton step, whose result
    /// does not depend on the start to first order.
    pub fn derivatives<'g>(&'g self, roots: &[Expr<'g>], by: Expr<'g>) -> Vec<Expr<'g>> {
        let zero = self.constant(0.0);
        let mut slopes = FastMap::default();
        slopes.insert(by.id(), self.constant(1.0));
        let settled = |id| id == by.id() || is_beyond(self, id, by.needs());
        for id in self.schedule(roots.iter().map(|root| root.id()), settled) {
            let slope = |id| slopes.get(&id).copied().unwrap_or(zero);
            let found = match self.node(id) {
                Node::Unary(op, a) => unary_slope(op, self.expr(id), self.expr(a)) * slope(a),
                Node::Binary(op, a, b) => binary_slope(
                    op,
                    self.expr(id),
                    (self.expr(a), slope(a)),
                    (self.expr(b), slope(b)),
                ),
                Node::Select(test, a, b) => self.cond(test).select(slope(a), slope(b)),
                _ => zero,
            };
            slopes.insert(id, found);
        }
        roots.iter().map(|root| slopes.get(&root.id()).copied().unwrap_or(zero)).collect()
    }
}

fn unary_slope<'g>(op: Unary, value: Expr<'g>, a: Expr<'g>) -> Expr<'g> {
    match op {
        Unary::Neg => a.graph().constant(-1.0),
        Unary::Abs => a.below(0.0).select(-1.0, 1.0),
        Unary::Sqrt => 0.5 / value,
        Unary::Sin => a.cos(),
        Unary::Cos => -a.sin(),
        Unary::Round | Unary::Not => a.graph().constant(0.0),
    }
}

fn binary_slope<'g>(
    op: Binary,
    value: Expr<'g>,
    (a, da): (Expr<'g>, Expr<'g>),
    (b, db): (Expr<'g>, Expr<'g>),
) -> Expr<'g> {
    match op {
        Binary::Add => da + db,
        Binary::Sub => da - db,
        Binary::Mul => da * b + a * db,
        Binary::Div => (da - value * db) * b.recip(),
        Binary::Min => a.below(b).select(da, db),
        Binary::Max => a.above(b).select(da, db),
        Binary::Atan2 => (b * da - a * db) / (a * a + b * b),
        Binary::Less | Binary::AtMost | Binary::And | Binary::Or => a.graph().constant(0.0),
    }
}
