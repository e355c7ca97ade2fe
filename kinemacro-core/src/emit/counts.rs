//! Operation counts: a measure of speed that has no noise.

use std::fmt;

use crate::expr::{Binary, ExprId, Graph, Node, Order, Settled, Unary, distinct};
use crate::kinematics::Check;
use crate::solution::Solution;

/// The work of one call. Changes of sign are free, and the body of a loop counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the operations")]
pub struct Counts {
    /// Subtractions included.
    pub additions: usize,
    pub multiplications: usize,
    pub divisions: usize,
    pub square_roots: usize,
    /// Pairs of a sine and a cosine.
    pub sin_cos: usize,
    pub arctangents: usize,
    /// Comparisons, selections, roundings, absolute values and table look-ups.
    pub others: usize,
}

impl Counts {
    /// The work for a whole state of `order` with its checks, in a plain call in `f64` at the defaults.
    pub fn of_state(solution: &Solution<'_>, order: Order) -> Self {
        let settled = Settled { is_single: false, has_defaults: true };
        let (graph, mut usual) =
            (&solution.model.graph, solution.at_defaults().settling(Some(settled)));
        let mut checks = solution.checks.clone();
        checks.retain(|check| check.is_decisive(order));
        let mut roots = Check::roots(&solution.motion.numbers(order), &checks);
        roots.iter_mut().for_each(|id| *id = usual.rewrite(*id));
        let loops = graph.loops_among(&graph.schedule(roots.iter().copied(), |_| false));
        roots.extend(loops.into_iter().flat_map(|id| graph.loop_body(id).roots()));
        Self::of(graph, roots, |_| false)
    }

    /// The work for `roots`, given the nodes that are `known`. What is the same in every pose is free.
    pub fn of(
        graph: &Graph,
        roots: impl IntoIterator<Item = ExprId>,
        known: impl Fn(ExprId) -> bool,
    ) -> Self {
        let (mut counts, mut angles) = (Self::default(), Vec::new());
        for id in graph.schedule(roots, |id| graph.needs(id).is_fixed() || known(id)) {
            match graph.node(id) {
                Node::Binary(Binary::Add | Binary::Sub, ..) => counts.additions += 1,
                Node::Binary(Binary::Mul, ..) => counts.multiplications += 1,
                Node::Binary(Binary::Div, ..) => counts.divisions += 1,
                Node::Binary(Binary::Atan2, ..) => counts.arctangents += 1,
                Node::Unary(Unary::Sqrt, _) => counts.square_roots += 1,
                Node::Unary(Unary::Sin | Unary::Cos, angle) => angles.push(angle),
                Node::Unary(Unary::Neg | Unary::Not, _)
                | Node::Binary(Binary::And | Binary::Or, ..) => {}
                Node::Unary(..) | Node::Binary(..) | Node::Select(..) | Node::Entry { .. } => {
                    counts.others += 1
                }
                Node::Const(_) | Node::ByPrecision { .. } | Node::Truth(_) | Node::Var(_) => {}
                Node::Run(_) | Node::Looped(..) => {}
            }
        }
        Self { sin_cos: distinct(angles).len(), ..counts }
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.additions, "add"),
            (self.multiplications, "mul"),
            (self.divisions, "div"),
            (self.square_roots, "sqrt"),
            (self.sin_cos, "`sin_cos`"),
            (self.arctangents, "`atan2`"),
            (self.others, "compare or select"),
        ];
        f.write_str(&counts.map(|(count, what)| format!("{count} {what}")).join(", "))
    }
}
