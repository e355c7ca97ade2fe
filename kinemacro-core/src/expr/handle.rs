//! Handles on nodes, with the operators of arithmetic and logic.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{Binary, ExprId, Graph, Needs, Node, Order, TableId, Unary, Var};

/// A number in a [`Graph`]. Two handles are equal when they are the same node.
#[derive(Clone, Copy)]
pub struct Expr<'g> {
    graph: &'g Graph,
    id: ExprId,
}

impl<'g> Expr<'g> {
    pub(super) fn new(graph: &'g Graph, id: ExprId) -> Self {
        Self { graph, id }
    }

    /// The node.
    pub fn id(self) -> ExprId {
        self.id
    }

    /// The graph that holds the node.
    pub fn graph(self) -> &'g Graph {
        self.graph
    }

    /// The kinds of variable that the value depends on.
    pub fn needs(self) -> Needs {
        self.graph.needs(self.id)
    }

    /// Whether the value is the same in every pose. It may depend on parameters.
    pub fn is_fixed(self) -> bool {
        self.needs().is_fixed()
    }

    /// The value, if it is a plain number.
    pub fn as_constant(self) -> Option<f64> {
        match self.graph.node(self.id) {
            Node::Const(value) => Some(value.get()),
            _ => None,
        }
    }

    /// Whether this is the number 0.
    pub fn is_zero(self) -> bool {
        self.as_constant() == Some(0.0)
    }

    /// Of a fixed expression, the value at the default parameters.
    pub fn nominal(self) -> f64 {
        self.graph.entry(self.id).samples[0]
    }

    /// [`Expr::nominal`] as code in `f32` needs it: with the tolerances of that type.
    pub fn nominal_in_single(self) -> f64 {
        self.graph.entry(self.id).samples[2]
    }

    /// Of a fixed expression, the value at parameters slightly off their defaults. A relation that
    /// holds here too holds for every value, and is no coincidence of the defaults.
    pub fn generic(self) -> f64 {
        self.graph.entry(self.id).samples[1]
    }

    /// Suggests a variable name for generated code. The first suggestion stands.
    pub fn named(self, name: impl FnOnce() -> String) -> Self {
        self.graph.arena.borrow_mut().names.entry(self.id).or_insert_with(name);
        self
    }

    /// Lets simplification rely on this fixed value being positive. The caller must check it.
    pub fn assume_positive(self) {
        self.graph.arena.borrow_mut().positive.insert(self.id);
    }

    /// The absolute value.
    pub fn abs(self) -> Self {
        self.unary(Unary::Abs)
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        self.unary(Unary::Sqrt)
    }

    /// The square.
    pub fn squared(self) -> Self {
        self * self
    }

    /// The square. If the value is x √y, that is x y x, which need not wait for the root.
    pub(crate) fn squared_before_root(self) -> Self {
        let graph = self.graph;
        let (_, size) = graph.signed(self.id, graph.node(self.id));
        let Node::Binary(Binary::Mul, a, b) = graph.node(size) else { return self.squared() };
        let split = |(x, root)| match graph.node(root) {
            Node::Unary(Unary::Sqrt, y) => Some(graph.expr(x) * graph.expr(y) * graph.expr(x)),
            _ => None,
        };
        [(a, b), (b, a)].into_iter().find_map(split).unwrap_or_else(|| self.squared())
    }

    /// One over the value.
    pub fn recip(self) -> Self {
        1.0 / self
    }

    /// One over the square root, in a form whose division need not wait for the root. NaN at zero.
    pub fn recip_sqrt(self) -> Self {
        if self.is_fixed() { self.sqrt().recip() } else { self.sqrt() * self.recip() }
    }

    /// The sine.
    pub fn sin(self) -> Self {
        self.unary(Unary::Sin)
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        self.unary(Unary::Cos)
    }

    /// The nearest whole number.
    pub fn round(self) -> Self {
        self.unary(Unary::Round)
    }

    /// The angle of the vector (`x`, `self`).
    pub fn atan2(self, x: Self) -> Self {
        self.binary(Binary::Atan2, x)
    }

    /// The lesser value; `other` if `self` is NaN.
    pub fn min(self, other: impl Operand<'g>) -> Self {
        self.binary(Binary::Min, other)
    }

    /// The greater value; `other` if `self` is NaN.
    pub fn max(self, other: impl Operand<'g>) -> Self {
        self.binary(Binary::Max, other)
    }

    /// `self < other`, which fails for NaN.
    pub fn below(self, other: impl Operand<'g>) -> Cond<'g> {
        self.graph.cond(self.binary(Binary::Less, other).id)
    }

    /// `self <= other`, which fails for NaN.
    pub fn at_most(self, other: impl Operand<'g>) -> Cond<'g> {
        self.graph.cond(self.binary(Binary::AtMost, other).id)
    }

    /// `self > other`, which fails for NaN.
    pub fn above(self, other: impl Operand<'g>) -> Cond<'g> {
        other.in_graph(self.graph).below(self)
    }

    /// `self >= other`, which fails for NaN.
    pub fn at_least(self, other: impl Operand<'g>) -> Cond<'g> {
        other.in_graph(self.graph).at_most(self)
    }

    /// Whether the value is neither infinite nor NaN.
    pub fn is_finite(self) -> Cond<'g> {
        self.abs().at_most(self.graph.by_precision(f64::MAX, f64::from(f32::MAX)))
    }

    /// The one of `choices` whose position this whole number is.
    pub fn pick(self, choices: impl IntoIterator<Item = impl Operand<'g>>) -> Self {
        let choices = choices.into_iter().map(|choice| choice.in_graph(self.graph)).zip(0..);
        let picked = choices.reduce(|(earlier, _), (choice, at)| {
            (self.above(f64::from(at) - 0.5).select(choice, earlier), at)
        });
        picked.map_or(self, |picked| picked.0)
    }

    /// The entry of `table` in row `self` and in `column`.
    pub fn look_up(self, table: TableId, column: usize) -> Self {
        let column = column as u32;
        match self.as_constant() {
            Some(row) => self.graph.constant(self.graph.table(table).entry(row, column)),
            None => self.graph.expr(self.graph.intern(Node::Entry { table, column, row: self.id })),
        }
    }

    fn unary(self, op: Unary) -> Self {
        self.graph.expr(self.graph.unary(op, self.id))
    }

    fn binary(self, op: Binary, other: impl Operand<'g>) -> Self {
        self.graph.expr(self.graph.binary(op, self.id, other.in_graph(self.graph).id))
    }
}

impl Graph {
    /// [`Graph::by_precision`] for a named pair: the value in `f64`, and then that in `f32`.
    pub(crate) fn tolerance(&self, [double, single]: [f64; 2]) -> Expr<'_> {
        self.by_precision(double, single)
    }

    /// The variable of the driver at `index`, or of one of its rates.
    pub fn input(&self, order: Order, index: usize) -> Expr<'_> {
        self.var(Var::Input(order, index as u32))
    }
}

/// The nodes of `values`.
pub fn ids(values: &[Expr<'_>]) -> Vec<ExprId> {
    values.iter().map(|value| value.id).collect()
}

impl PartialEq for Expr<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl fmt::Debug for Expr<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.graph.node(self.id).fmt(f)
    }
}

/// An expression or a plain number.
pub trait Operand<'g>: Copy {
    /// The operand as an expression.
    fn in_graph(self, graph: &'g Graph) -> Expr<'g>;
}

impl<'g> Operand<'g> for Expr<'g> {
    fn in_graph(self, _: &'g Graph) -> Expr<'g> {
        self
    }
}

impl<'g> Operand<'g> for f64 {
    fn in_graph(self, graph: &'g Graph) -> Expr<'g> {
        graph.constant(self)
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl<'g, Right: Operand<'g>> $operator<Right> for Expr<'g> {
            type Output = Expr<'g>;

            fn $method(self, other: Right) -> Expr<'g> {
                self.binary(Binary::$operator, other)
            }
        }

        impl<'g> $operator<Expr<'g>> for f64 {
            type Output = Expr<'g>;

            fn $method(self, other: Expr<'g>) -> Expr<'g> {
                other.graph.constant(self).binary(Binary::$operator, other)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.unary(Unary::Neg)
    }
}

/// A condition in a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cond<'g>(Expr<'g>);

impl<'g> Cond<'g> {
    pub(super) fn new(graph: &'g Graph, id: ExprId) -> Self {
        Self(Expr { graph, id })
    }

    /// The node.
    pub fn id(self) -> ExprId {
        self.0.id
    }

    /// Of a fixed condition, whether it holds at the default parameters.
    pub fn nominal(self) -> bool {
        self.0.nominal() == 1.0
    }

    /// Whether it is known to hold, for all inputs and parameters.
    pub(crate) fn is_always(self) -> bool {
        self.0.graph.node(self.id()) == Node::Truth(true)
    }

    /// [`Cond::select`] on each pair of two lists.
    pub fn select_each(self, yes: &[Expr<'g>], no: &[Expr<'g>]) -> Vec<Expr<'g>> {
        yes.iter().zip(no).map(|(&yes, &no)| self.select(yes, no)).collect()
    }

    /// `yes` where the condition holds, and `no` elsewhere, of two conditions.
    pub fn choose(self, yes: Self, no: Self) -> Self {
        if yes == no { yes } else { (self & yes) | (!self & no) }
    }

    /// The same condition. If it is fixed, a model holds it as one number, not as its parts.
    pub fn stored(self) -> Self {
        self.select(1.0, 0.0).above(0.5)
    }

    /// `yes` where the condition holds, `no` elsewhere.
    pub fn select(self, yes: impl Operand<'g>, no: impl Operand<'g>) -> Expr<'g> {
        let graph = self.0.graph;
        graph.expr(graph.select(self.0.id, yes.in_graph(graph).id, no.in_graph(graph).id))
    }
}

impl BitAnd for Cond<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0.binary(Binary::And, other.0))
    }
}

impl BitOr for Cond<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0.binary(Binary::Or, other.0))
    }
}

impl Not for Cond<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.unary(Unary::Not))
    }
}
