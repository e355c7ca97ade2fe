//! The conditions under which a result is right.

use crate::expr::{Cond, Expr, ExprId, Graph, Order, Rewriter};
use crate::plan::Label;

/// A condition, and the error to give where it fails. Of several, the first to fail is reported.
#[derive(Clone, Debug)]
pub struct CheckOf<Condition> {
    /// The condition. It fails for NaN.
    pub holds: Condition,
    /// The lowest order that needs it.
    pub order: Order,
    /// From this order on, other checks fail whenever this one does, so it only names the error.
    pub implied_from: Option<Order>,
    /// The error.
    pub fault: Fault,
}

/// A check in a graph that is still growing.
pub type Check<'g> = CheckOf<Cond<'g>>;

impl<Condition> CheckOf<Condition> {
    /// Whether a result of `order` must be tested against it.
    pub fn is_decisive(&self, order: Order) -> bool {
        self.order <= order && self.implied_from.is_none_or(|from| order < from)
    }
}

impl<'g> Check<'g> {
    /// `checks` without their handles on the graph.
    pub fn frozen(checks: &[Self]) -> Vec<CheckOf<ExprId>> {
        let freeze = |Self { holds, order, implied_from, fault }| CheckOf {
            holds: holds.id(),
            order,
            implied_from,
            fault,
        };
        checks.iter().cloned().map(freeze).collect()
    }

    /// A check that nothing else implies.
    pub fn new(holds: Cond<'g>, order: Order, fault: Fault) -> Self {
        Self { holds, order, implied_from: None, fault }
    }

    /// A check on the pose itself, which every order needs.
    pub(crate) fn position(holds: Cond<'g>, fault: Fault) -> Self {
        Self::new(holds, Order::Position, fault)
    }

    /// The nodes of `values`, and then those of the conditions of `checks`.
    pub(crate) fn roots(values: &[Expr<'g>], checks: &[Self]) -> Vec<ExprId> {
        let conditions = checks.iter().map(|check| check.holds.id());
        values.iter().map(|value| value.id()).chain(conditions).collect()
    }

    /// Rewrites `checks`, and drops those that then always hold.
    pub(crate) fn rewrite_all(checks: &mut Vec<Self>, rewriter: &mut Rewriter<'g>) {
        checks.iter_mut().for_each(|check| check.holds = rewriter.apply_to(check.holds));
        checks.retain(|check| !check.holds.is_always());
    }

    /// The condition that all `checks` of `order` or less hold.
    pub fn all<'a>(
        graph: &'g Graph,
        checks: impl IntoIterator<Item = &'a Check<'g>>,
        order: Order,
    ) -> Cond<'g>
    where
        'g: 'a,
    {
        let decisive = checks.into_iter().filter(|check| check.is_decisive(order));
        graph.all(decisive.map(|check| check.holds))
    }

    /// The same check, which passes anyway where `is_excused`.
    pub(crate) fn unless(&self, is_excused: Cond<'g>) -> Self {
        Self { holds: is_excused | self.holds, ..self.clone() }
    }
}

/// Why there is no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What went wrong.
    pub kind: FaultKind,
    /// The joint or the argument at fault.
    pub joint: String,
    /// The links and slides that are solved together with the joint, as a phrase. It may be empty.
    pub group: String,
}

impl Fault {
    /// A fault of one named thing.
    pub fn of(kind: FaultKind, name: impl ToString) -> Self {
        Self { kind, joint: name.to_string(), group: String::new() }
    }

    /// The same joint, with another kind of fault.
    pub(crate) fn with_kind(&self, kind: FaultKind) -> Self {
        Self { kind, ..self.clone() }
    }

    pub(crate) fn at(kind: FaultKind, label: &Label<'_>) -> Self {
        Self { kind, joint: label.joint.text.clone(), group: label.members.clone() }
    }
}

/// The kinds of run-time error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The links do not meet.
    Unreachable,
    /// A dead centre.
    Singular,
    /// An argument is NaN, infinite or too large.
    NotFinite,
    /// An iteration did not settle.
    NoConvergence,
    /// Rigid links do not fix how the joints share a load.
    Indeterminate,
    /// The inputs that an inverse finds would give another pose.
    OtherAssembly,
    /// An input or output is beyond its `limit`.
    BeyondLimit,
    /// The way is too long to follow in one call.
    TooFar,
    /// A formula has no value, or no rates.
    NoValue,
    /// Friction allows no such motion.
    Locked,
    /// A driver moves no mass of its own.
    Massless,
}

impl FaultKind {
    /// Its name in snake case, as generated code spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Unreachable => "unreachable",
            Self::Singular => "singular",
            Self::NotFinite => "not_finite",
            Self::NoConvergence => "no_convergence",
            Self::Indeterminate => "indeterminate",
            Self::OtherAssembly => "other_assembly",
            Self::BeyondLimit => "beyond_limit",
            Self::TooFar => "too_far",
            Self::NoValue => "no_value",
            Self::Locked => "locked",
            Self::Massless => "massless",
        }
    }
}
