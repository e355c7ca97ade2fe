//! The formulas of the fields as lists of operations, from which a library can build its own expressions.

use std::f64::consts::PI;

use kinemacro_core::expr::{
    Binary, Expr, ExprId, FastMap, Graph, Needs, Node, Order, Rewriter, Settled, Unary, Var,
};
use kinemacro_core::syntax::diagnostic::listed;

use super::Batcher;
use crate::{Error, Mechanism, Result, find};

/// One operation of a formula. Its operands come before it.
#[derive(Clone, Debug, PartialEq)]
pub struct Operation {
    /// The same in every formula of one [`ClosedForm`].
    pub id: usize,
    /// A function such as `add` or `sqrt`, a variable such as `qd` or `param`, `number`, `truth`,
    /// or `table`, which takes the value whose position its operand truncates to.
    pub name: &'static str,
    /// The ids of its operands, or the position of a variable.
    pub operands: Vec<usize>,
    /// Of a number, a truth or a table.
    pub values: Vec<f64>,
}

/// The fields of a plain call, with the folds that it has at the present parameters.
#[derive(Debug)]
pub struct ClosedForm {
    mechanism: Mechanism,
    /// Each node that a field needs. One that is found by iteration is `None`.
    operations: FastMap<usize, Option<Operation>>,
    /// By field.
    roots: Vec<Vec<usize>>,
}

impl Batcher {
    /// The formulas, in which the parameters that are `symbolic` are variables and the others numbers.
    pub fn closed_form(&self, symbolic: &[&str]) -> Result<ClosedForm> {
        let (mechanism, catalogue) = (&self.mechanism, self.catalogue());
        let (definition, formulas) = (mechanism.definition(), mechanism.formulas());
        if let Some((joint, members)) = formulas.groups.first() {
            let cause = format!(
                "the group at `{joint}`, of {members}, is solved by iteration and has no closed form"
            );
            let help = "call the mechanism with numbers, or drive it by an `inverse` that has one";
            return Err(Error::request(cause, help));
        }
        let (names, values): (Vec<_>, Vec<_>) = mechanism.params().unzip();
        symbolic.iter().try_for_each(|name| find("parameter", name, names.clone()).map(drop))?;
        let graph = &catalogue.graph.thaw_at(&values);
        let is_changed = graph.cond(formulas.is_changed);
        // Other dimensions may have other change points.
        let is_variant = is_changed.nominal() && !mechanism.instance().has_defaults();
        if let Some(again) = is_variant.then(|| mechanism.with_own_defaults()).flatten() {
            return Self::new(again).closed_form(symbolic);
        }
        let of_loops = graph.schedule([is_changed.id()], |_| false);
        let params = || definition.params.iter().zip(&values);
        let free = params().filter(|it| symbolic.contains(&it.0.name.text.as_str()));
        let free: Vec<_> =
            free.filter(|it| of_loops.contains(&it.0.value)).map(|it| &it.0.name).collect();
        if formulas.has_change_points() && (is_changed.nominal() || !free.is_empty()) {
            let cause =
                "the formulas pass a change point, which other dimensions would move or undo";
            let help = match is_changed.nominal() {
                true => "write the present values into the definition".to_owned(),
                false => format!("leave {} out of `<params>`", listed(free)),
            };
            return Err(Error::request(cause, &help));
        }

        let numbers = params().filter(|it| !symbolic.contains(&it.0.name.text.as_str()));
        let pairs = numbers.map(|(param, &value)| (graph.expr(param.value), graph.constant(value)));
        let mut plain =
            Rewriter::new(graph, pairs.chain([(graph.var(Var::Mode), graph.constant(0.0))]))
                .assuming(graph.is_near(), false)
                .assuming(is_changed, false)
                .settling(Some(Settled { is_single: false, has_defaults: true }));
        let mut roots: Vec<Vec<ExprId>> = catalogue
            .fields
            .iter()
            .map(|it| it.nodes.iter().map(|&id| plain.rewrite(id)).collect())
            .collect();
        // What takes the place of a guard may hold further ones.
        while let pairs @ [_, ..] = &unguarded(graph, &roots.concat())[..] {
            let mut bare = Rewriter::new(graph, pairs.iter().copied());
            roots.iter_mut().flatten().for_each(|id| *id = bare.rewrite(*id));
        }
        // Of the conditions, some hold always.
        roots.iter_mut().for_each(|ids| ids.retain(|&id| graph.node(id) != Node::Truth(true)));
        let nodes = graph.schedule(roots.concat(), |_| false);
        Ok(ClosedForm {
            mechanism: mechanism.clone(),
            operations: nodes.into_iter().map(|id| (id.index(), operation(graph, id))).collect(),
            roots: roots.iter().map(|it| it.iter().map(|id| id.index()).collect()).collect(),
        })
    }
}

/// Pairs that undo two guards of generated code. It raises the argument of a root to zero, and reports
/// the pose as out of reach; a formula reports nothing, so its root must have no value there. It also
/// gives π for an angle of −π, which would only clutter a formula.
fn unguarded<'g>(graph: &'g Graph, roots: &[ExprId]) -> Vec<(Expr<'g>, Expr<'g>)> {
    let pair = |id| match graph.node(id) {
        Node::Unary(Unary::Sqrt, raised) => match graph.node(raised) {
            Node::Binary(Binary::Max, value, least) if graph.needs(least) == Needs::NOTHING => {
                Some((raised, value))
            }
            _ => None,
        },
        Node::Select(test, _, angle) => {
            (test == graph.expr(angle).at_most(-PI).id()).then_some((id, angle))
        }
        _ => None,
    };
    let pairs = graph.schedule(roots.iter().copied(), |_| false).into_iter().filter_map(pair);
    pairs.map(|(guarded, bare)| (graph.expr(guarded), graph.expr(bare))).collect()
}

fn operation(graph: &Graph, id: ExprId) -> Option<Operation> {
    let (mut operands, mut values) = (Vec::new(), Vec::new());
    graph.operands(id, &mut operands);
    let mut operands: Vec<_> = operands.into_iter().map(ExprId::index).collect();
    let mut variable = |name, position: &[u32]| {
        operands.extend(position.iter().map(|&at| at as usize));
        name
    };
    let name = match graph.node(id) {
        node @ (Node::Const(_) | Node::ByPrecision { .. } | Node::Truth(_)) => {
            values.push(graph.frozen().nominal(id));
            if node.is_condition() { "truth" } else { "number" }
        }
        Node::Var(Var::Input(Order::Position, at)) => variable("q", &[at]),
        Node::Var(Var::Input(Order::Velocity, at)) => variable("qd", &[at]),
        Node::Var(Var::Input(Order::Acceleration, at)) => variable("qdd", &[at]),
        Node::Var(Var::Effort(at)) => variable("effort", &[at]),
        Node::Var(Var::Param(at)) => variable("param", &[at]),
        Node::Var(Var::Load(at, component)) => variable("load", &[at, component]),
        Node::Unary(op, _) => match op {
            Unary::Neg => "neg",
            Unary::Abs => "abs",
            Unary::Sqrt => "sqrt",
            Unary::Sin => "sin",
            Unary::Cos => "cos",
            Unary::Round => "round",
            Unary::Not => "not",
        },
        Node::Binary(op, ..) => match op {
            Binary::Add => "add",
            Binary::Sub => "sub",
            Binary::Mul => "mul",
            Binary::Div => "div",
            Binary::Min => "min",
            Binary::Max => "max",
            Binary::Atan2 => "atan2",
            Binary::Less => "less",
            Binary::AtMost => "at_most",
            Binary::And => "and",
            Binary::Or => "or",
        },
        Node::Select(..) => "select",
        Node::Entry { table, column, .. } => {
            values.extend(graph.table(table).rows.iter().map(|row| row[column as usize]));
            "table"
        }
        Node::Var(_) | Node::Run(_) | Node::Looped(..) => return None,
    };
    Some(Operation { id: id.index(), name, operands, values })
}

impl ClosedForm {
    /// The operations that a field needs, in order, and the ids of its numbers by rows.
    pub fn formula(&self, field: usize) -> Result<(Vec<&Operation>, &[usize])> {
        let roots = self.roots.get(field).map_or(&[][..], Vec::as_slice);
        let (mut pending, mut found) = (roots.to_vec(), FastMap::default());
        while let Some(id) = pending.pop() {
            let operation = self.operations[&id].as_ref().ok_or_else(|| self.iteration())?;
            let is_variable =
                ["q", "qd", "qdd", "effort", "param", "load"].contains(&operation.name);
            if found.insert(id, operation).is_none() && !is_variable {
                pending.extend(&operation.operands);
            }
        }
        let mut operations: Vec<_> = found.into_values().collect();
        operations.sort_unstable_by_key(|it| it.id);
        Ok((operations, roots))
    }

    /// Why a field has no formula.
    fn iteration(&self) -> Error {
        let frictions = &self.mechanism.definition().frictions;
        if frictions.is_empty() || self.mechanism.formulas().is_followed {
            let cause = "this depends on whole turns that are found by following the motion, and has no closed form";
            return Error::request(cause, "call the mechanism with numbers");
        }
        let joints = listed(frictions.iter().map(|it| &it.name));
        let cause =
            format!("the friction at {joints} is found by iteration, and has no closed form");
        Error::request(
            cause,
            "call the mechanism with numbers, or use a `damper` in place of the friction",
        )
    }
}
