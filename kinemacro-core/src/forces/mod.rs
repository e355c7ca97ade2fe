//! Forces: what the drivers must supply, and what the joints carry.
//!
//! Each formula is added to the graph only when it is asked for. Links are rigid and joints have
//! no friction.

mod blocks;
mod inertia;
mod linear;
mod reactions;
mod statics;
mod work;

pub use reactions::{GearReaction, Reactions, SlideReaction};

use crate::expr::{Expr, ExprId, Order, Vec2, distinct};
use crate::kinematics::{Check, CheckOf, Fault, FaultKind};
use crate::model::{LinkId, PointId, Target};
use crate::solution::Solution;

/// The greatest load, which leaves room to multiply it by levers without overflow.
const LARGEST_LOAD: [f64; 2] = [1e200, 1e25];

/// The forces of a solution.
#[derive(Clone, Copy)]
pub(crate) struct Forces<'s, 'm>(pub &'s Solution<'m>);

impl<'m> std::ops::Deref for Forces<'_, 'm> {
    type Target = Solution<'m>;

    fn deref(&self) -> &Solution<'m> {
        self.0
    }
}

/// The nodes of the forces in a state of accelerations.
#[derive(Clone, Debug)]
pub struct ForceFormulas {
    /// By driver.
    pub efforts: Vec<ExprId>,
    /// In the joints.
    pub reactions: Reactions<ExprId>,
    /// The x and y of the shaking force, the shaking moment, and the kinetic and the potential energy.
    pub totals: [ExprId; 5],
    /// What must hold beyond the state's own checks: for the efforts, and for the reactions.
    pub checks: [Vec<CheckOf<ExprId>>; 2],
}

/// A result, and what must hold beyond the checks of the state that it is computed from.
#[derive(Clone, Debug)]
pub(crate) struct Checked<'m, X> {
    /// The result.
    pub value: X,
    /// In the order in which failures are reported.
    pub checks: Vec<Check<'m>>,
}

/// A force on a point, or a torque on a link.
#[derive(Clone, Copy)]
enum Action<'m> {
    Force(PointId, Vec2<'m>),
    Torque(LinkId, Expr<'m>),
}

impl<'m> Forces<'_, 'm> {
    pub(crate) fn formulas(&self) -> ForceFormulas {
        let (efforts, reactions, [x, y]) = (self.efforts(), self.reactions(), self.shaking_force());
        let totals = [x, y, self.shaking_moment(), self.kinetic_energy(), self.potential_energy()];
        ForceFormulas {
            efforts: efforts.value.into_iter().map(Expr::id).collect(),
            reactions: reactions.value.map(Expr::id),
            totals: totals.map(Expr::id),
            checks: [efforts.checks, reactions.checks].map(|checks| Check::frozen(&checks)),
        }
    }

    fn point(&self, point: PointId, order: Order) -> Vec2<'m> {
        let [x, y] = self.motion.points[point][order as usize];
        Vec2::new(x, y)
    }

    fn sum(&self, terms: impl IntoIterator<Item = Expr<'m>>) -> Expr<'m> {
        self.model.graph.total(terms)
    }

    fn loads(&self) -> impl Iterator<Item = Action<'m>> {
        let model = self.model;
        model.loads.iter().enumerate().map(move |(index, load)| {
            let given = model.load_components(index);
            match load.target {
                Target::Force(point) => Action::Force(point, Vec2::new(given[0], given[1])),
                Target::Torque(link) => Action::Torque(link, given[0]),
            }
        })
    }

    /// The checks that each load is of a size that leaves room to compute with.
    fn load_checks(&self, order: Order) -> Vec<Check<'m>> {
        let (model, graph) = (self.model, &self.model.graph);
        let bound = graph.tolerance(LARGEST_LOAD);
        let check = |index| {
            let components = model.load_components(index).into_iter();
            let holds = components.fold(graph.truth(true), |all, x| all & x.abs().at_most(bound));
            let fault = Fault::of(FaultKind::NotFinite, &model.loads[index].name);
            Check::new(holds, order, fault)
        };
        (0..model.loads.len()).map(check).collect()
    }

    /// The check that no result overflows. Masses and levers multiply the arguments without limit,
    /// so no bound on those can promise it.
    fn overflow_check(&self, results: &[Expr<'m>], order: Order) -> Option<Check<'m>> {
        let sizes = distinct(results.iter().map(|result| result.abs().id()));
        let holds = self.sum(sizes.into_iter().map(|id| self.model.graph.expr(id))).is_finite();
        let fault = Fault::of(FaultKind::NotFinite, &self.model.coordinates[self.drivers[0]].name);
        (!holds.is_always()).then(|| Check::new(holds, order, fault))
    }
}
