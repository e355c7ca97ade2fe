//! Which conditions depend on an input, and which of those repeat as it turns.

use std::f64::consts::TAU;

use crate::expr::{Binary, ExprId, FastMap, Graph, Node, Order, Unary, Var};

/// Two amounts this close, relative to their size, differ only by rounding.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// By condition, whether it stays as it is when the input at `index` grows by `shift`.
/// With a NaN for `shift`, that is whether it is independent of the input.
pub(super) fn unchanged(
    graph: &Graph,
    conditions: &[ExprId],
    index: usize,
    shift: f64,
) -> Vec<bool> {
    let is_fixed = |id| graph.needs(id).is_fixed();
    // What each node gains, or NaN if that is not the same in every pose.
    let mut gains: FastMap<ExprId, f64> = FastMap::default();
    let mut operands = Vec::new();
    for id in graph.schedule(conditions.iter().copied(), is_fixed) {
        let gain = |id| gains.get(&id).copied().unwrap_or(0.0);
        let found = match graph.node(id) {
            Node::Var(Var::Input(Order::Position, at)) if at as usize == index => shift,
            Node::Unary(Unary::Neg, a) => -gain(a),
            Node::Unary(Unary::Sin | Unary::Cos, a) => 0.0 * whole(gain(a) / TAU),
            Node::Unary(Unary::Round, a) => whole(gain(a)),
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                let sum = op.apply(gain(a), gain(b));
                // A period is taken off in two parts, of which the second is this much smaller.
                let cancels = sum.abs() <= 4096.0 * ROUNDING * gain(a).abs();
                if cancels { 0.0 } else { sum }
            }
            Node::Binary(Binary::Mul, a, b) if is_fixed(a) && gain(b) != 0.0 => {
                graph.expr(a).nominal() * gain(b)
            }
            _ => {
                operands.clear();
                graph.operands(id, &mut operands);
                let is_steady = operands.iter().all(|&operand| gain(operand) == 0.0);
                if is_steady { 0.0 } else { f64::NAN }
            }
        };
        gains.insert(id, found);
    }
    let is_steady = |id| gains.get(id).is_none_or(|&gain| gain == 0.0);
    conditions.iter().map(is_steady).collect()
}

/// The whole number that `value` is but for rounding, or NaN.
fn whole(value: f64) -> f64 {
    if (value - value.round()).abs() <= ROUNDING * value.abs() { value.round() } else { f64::NAN }
}
