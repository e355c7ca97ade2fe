//! Which inputs a solution needs only the cosine and sine of.

use super::listing::Given;
use crate::expr::{ExprId, Graph, Needs, Node, Order, Unary, Var, distinct};
use crate::kinematics::{Check, FaultKind};
use crate::solution::Solution;

/// How a solution uses the values of its inputs.
pub(super) struct InputAngles {
    /// The inputs whose cosine or sine it takes, by their positions among the drivers.
    pub inputs: Vec<u32>,
    /// Whether the pose follows from those cosines and sines alone.
    pub suffice: bool,
}

impl InputAngles {
    pub fn new(solution: &Solution<'_>) -> Self {
        let mut inputs = Vec::new();
        let (graph, mut motion) = (&solution.model.graph, solution.motion.clone());
        // An angle that merely repeats the inputs can be read from an arctangent.
        motion.coordinates.clear();
        // But a spring feels its whole turns.
        let sprung = solution.model.all_coordinates().filter(|&id| solution.model.is_sprung(id));
        motion.coordinates.extend(sprung.map(|id| solution.measured[id]));
        // Bounds, and what an inverse checks of its results, hold of an input within half a turn of zero too.
        let is_geometric = |kind| {
            !matches!(kind, FaultKind::NotFinite | FaultKind::OtherAssembly | FaultKind::TooFar)
        };
        let (mut checks, mut usual) = (solution.checks.clone(), solution.at_defaults());
        checks.retain(|check| is_geometric(check.fault.kind));
        let roots = Check::roots(&motion.numbers(Order::Acceleration), &checks);
        let roots = roots.into_iter().map(|id| usual.rewrite(id));
        let rest = graph.schedule(roots, |id| {
            let found = of_input(graph, id).map(|(input, _)| inputs.push(input));
            found.is_some() || !graph.needs(id).any(Needs::POSITION)
        });
        let inputs = distinct(inputs);
        let reads_a_value = rest.iter().any(|&id| as_input(graph, id).is_some());
        Self { suffice: inputs.len() == solution.drivers.len() && !reads_a_value, inputs }
    }

    pub fn count(&self) -> usize {
        self.inputs.len()
    }

    /// How a kernel reads `id`, if that is one of the cosines or sines.
    pub fn read(&self, graph: &Graph, id: ExprId) -> Option<Given> {
        let (input, column) = of_input(graph, id)?;
        let row = self.inputs.binary_search(&input).ok()?;
        Some(Given::code(format!("cos_sin[{row}][{column}]")))
    }
}

pub(super) fn as_input(graph: &Graph, id: ExprId) -> Option<u32> {
    match graph.node(id) {
        Node::Var(Var::Input(Order::Position, input)) => Some(input),
        _ => None,
    }
}

/// The input of which `id` is the cosine (0) or the sine (1).
pub(super) fn of_input(graph: &Graph, id: ExprId) -> Option<(u32, usize)> {
    match graph.node(id) {
        Node::Unary(op @ (Unary::Cos | Unary::Sin), angle) => {
            Some((as_input(graph, angle)?, usize::from(op == Unary::Sin)))
        }
        _ => None,
    }
}

/// Whether `check` only keeps the size of an input below a bound that is far beyond a turn.
pub(super) fn bounds_an_input(graph: &Graph, check: &Check<'_>) -> bool {
    let Node::Binary(_, size, _) = graph.node(check.holds.id()) else { return false };
    check.fault.kind == FaultKind::NotFinite
        && matches!(graph.node(size), Node::Unary(Unary::Abs, value) if as_input(graph, value).is_some())
}
