//! New expressions from old: substitution and differentiation.

use super::{Binary, Cond, Expr, ExprId, FastMap, Graph, Names, Needs, Node, Order, Unary};

/// Replaces variables by expressions, and simplifies what follows from that.
///
/// A loop is run from its new start, but its body stays as it is.
#[derive(Debug)]
pub struct Rewriter<'g> {
    graph: &'g Graph,
    affected: Needs,
    images: FastMap<ExprId, ExprId>,
    settled: Option<Settled>,
}

/// What is known for good when code is generated, and so decides the conditions on it alone.
#[derive(Clone, Copy, Debug)]
pub struct Settled {
    /// Whether the float type is `f32`, not `f64`.
    pub is_single: bool,
    /// Whether the parameters and the mode are the defaults.
    pub has_defaults: bool,
}

impl Settled {
    /// The truth that `id` is, if it is a condition that this decides, or else `id`.
    fn decide(self, graph: &Graph, id: ExprId) -> ExprId {
        let (needs, value) = (graph.needs(id), graph.expr(id));
        let is_known = needs == Needs::NOTHING || (self.has_defaults && needs.is_fixed());
        if !(is_known && graph.node(id).is_condition()) {
            return id;
        }
        let value = if self.is_single { value.nominal_in_single() } else { value.nominal() };
        graph.truth(value != 0.0).id()
    }
}

impl<'g> Rewriter<'g> {
    /// Replaces the first of each pair by the second.
    pub fn new(graph: &'g Graph, pairs: impl IntoIterator<Item = (Expr<'g>, Expr<'g>)>) -> Self {
        let images: FastMap<_, _> =
            pairs.into_iter().map(|(old, new)| (old.id(), new.id())).collect();
        let affected = images.keys().fold(Needs::NOTHING, |all, &old| all | graph.needs(old));
        Self { graph, affected, images, settled: None }
    }

    /// Turns a velocity into its derivative by one of `count` drivers, and an acceleration into its second.
    pub fn at_unit_speed(graph: &'g Graph, driver: usize, count: usize) -> Self {
        let rates = |order| (0..count).map(move |at| (order, at));
        let pairs = rates(Order::Velocity).chain(rates(Order::Acceleration)).map(|(order, at)| {
            let value = f64::from((order, at) == (Order::Velocity, driver));
            (graph.input(order, at), graph.constant(value))
        });
        Self::new(graph, pairs)
    }

    /// Also takes `condition` to have this `value`.
    pub fn assuming(mut self, condition: Cond<'g>, value: bool) -> Self {
        if !matches!(self.graph.node(condition.id()), Node::Truth(_)) {
            self.affected = self.affected | self.graph.needs(condition.id());
            self.images.insert(condition.id(), self.graph.truth(value).id());
        }
        self
    }

    /// Also decides the conditions that depend only on what is `settled`.
    pub fn settling(self, settled: Option<Settled>) -> Self {
        Self { settled, ..self }
    }

    /// The node that `root` becomes. Work is shared between calls.
    pub fn rewrite(&mut self, root: ExprId) -> ExprId {
        let graph = self.graph;
        let may_change = |id| self.settled.is_some() || graph.needs(id).any(self.affected);
        for id in graph.schedule([root], |id| self.images.contains_key(&id) || !may_change(id)) {
            let image = match graph.node(id) {
                Node::Unary(_, a) if self.image(a) == a => id,
                Node::Binary(_, a, b) if (self.image(a), self.image(b)) == (a, b) => id,
                Node::Unary(op, a) => graph.unary(op, self.image(a)),
                Node::Binary(op, a, b) => graph.binary(op, self.image(a), self.image(b)),
                Node::Select(test, a, b) => {
                    graph.select(self.image(test), self.image(a), self.image(b))
                }
                Node::Entry { table, column, row } => {
                    graph.expr(self.image(row)).look_up(table, column as usize).id()
                }
                Node::Run(run) => {
                    let run = graph.run(run);
                    let start: Vec<_> = run.start.iter().map(|&id| self.image(id)).collect();
                    let is_same = start == run.start && self.image(run.when) == run.when;
                    if is_same { id } else { graph.add_run(run.body, self.image(run.when), start) }
                }
                Node::Looped(run, slot) => graph.result_of(self.image(run), slot),
                _ => id,
            };
            self.images.insert(id, self.settled.map_or(image, |it| it.decide(graph, image)));
        }
        self.image(root)
    }

    /// [`Rewriter::rewrite`] on a handle.
    pub fn apply(&mut self, root: Expr<'g>) -> Expr<'g> {
        self.graph.expr(self.rewrite(root.id()))
    }

    /// The same for each of `roots`.
    pub(crate) fn apply_each(&mut self, roots: &[Expr<'g>]) -> Vec<Expr<'g>> {
        roots.iter().map(|&root| self.apply(root)).collect()
    }

    /// The same for a condition.
    pub fn apply_to(&mut self, condition: Cond<'g>) -> Cond<'g> {
        self.graph.cond(self.rewrite(condition.id()))
    }

    /// `names`, and the same for what their nodes have become so far.
    pub fn rename(&self, names: &Names) -> Names {
        let mut old: Vec<_> = names.iter().collect();
        old.sort_unstable();
        let mut renamed = names.clone();
        for (&id, name) in old {
            renamed.entry(self.image(id)).or_insert_with(|| name.clone());
        }
        renamed
    }

    fn image(&self, id: ExprId) -> ExprId {
        self.images.get(&id).copied().unwrap_or(id)
    }
}

/// Whether `id` needs none of `variables`, or is the result of a loop.
fn is_beyond(graph: &Graph, id: ExprId, variables: Needs) -> bool {
    !graph.needs(id).any(variables) || matches!(graph.node(id), Node::Looped(..))
}

impl Graph {
    /// The exact derivatives of `roots` by the variable `by`.
    ///
    /// Tables and loops count as constant. They only give the start of a Newton step, whose result
    /// does not depend on the start to first order.
    pub fn derivatives<'g>(&'g self, roots: &[Expr<'g>], by: Expr<'g>) -> Vec<Expr<'g>> {
        self.differentiate(roots, &[[by, self.constant(1.0)]], |test| test)
    }

    /// The same along a direction, in which each node of `tangents` has the slope beside it. They
    /// read each old condition as one number, so that a state can keep it.
    pub(crate) fn derivatives_along<'g>(
        &'g self,
        roots: &[Expr<'g>],
        tangents: &[[Expr<'g>; 2]],
    ) -> Vec<Expr<'g>> {
        self.differentiate(roots, tangents, Cond::stored)
    }

    fn differentiate<'g>(
        &'g self,
        roots: &[Expr<'g>],
        tangents: &[[Expr<'g>; 2]],
        condition: fn(Cond<'g>) -> Cond<'g>,
    ) -> Vec<Expr<'g>> {
        let (zero, mut slopes, mut needs) =
            (self.constant(0.0), FastMap::default(), Needs::NOTHING);
        for &[value, slope] in tangents {
            slopes.insert(value.id(), slope);
            if let Node::Unary(Unary::Neg, size) = self.node(value.id()) {
                slopes.insert(size, -slope);
            }
            needs = needs | value.needs();
        }
        let settled = |id| slopes.contains_key(&id) || is_beyond(self, id, needs);
        for id in self.schedule(roots.iter().map(|root| root.id()), settled) {
            let slope = |id| slopes.get(&id).copied().unwrap_or(zero);
            let with_slope = |id| (self.expr(id), slope(id));
            let found = match self.node(id) {
                Node::Unary(op, a) => unary_slope(op, self.expr(id), self.expr(a)) * slope(a),
                Node::Binary(op, a, b) => {
                    binary_slope(op, self.expr(id), with_slope(a), with_slope(b))
                }
                Node::Select(_, a, b) if slope(a) == slope(b) => slope(a),
                Node::Select(test, a, b) => condition(self.cond(test)).select(slope(a), slope(b)),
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
