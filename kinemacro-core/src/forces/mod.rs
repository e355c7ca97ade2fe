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

use crate::graph::{Expr, Order, Var, Vec2};
use crate::kinematics::{Check, Fault, FaultKind};
use crate::model::{LinkId, Model, PointId, Target};
use crate::solution::Solution;

/// A result, and what must hold beyond the checks of the state that it is computed from.
#[derive(Clone, Debug)]
pub struct Checked<'m, X> {
    /// The result.
    pub value: X,
    /// In the order in which failures are reported.
    pub checks: Vec<Check<'m>>,
}

impl Model {
    /// Whether there is any mass or load. Without one, every force is zero.
    pub fn has_forces(&self) -> bool {
        !(self.masses.is_empty() && self.loads.is_empty())
    }

    /// The variables of the load at `index`: x and y of a force, or one torque.
    pub fn load_components(&self, index: usize) -> Vec<Expr<'_>> {
        let count = match self.loads[index].target {
            Target::Force(_) => 2,
            Target::Torque(_) => 1,
        };
        (0..count).map(|component| self.graph.var(Var::Load(index as u32, component))).collect()
    }
}

/// A force on a point, or a torque on a link.
#[derive(Clone, Copy)]
enum Action<'m> {
    Force(PointId, Vec2<'m>),
    Torque(LinkId, Expr<'m>),
}

impl<'m> Solution<'m> {
    fn point(&self, point: PointId, order: Order) -> Vec2<'m> {
        let [x, y] = self.motion.points[point][order as usize];
        Vec2::new(x, y)
    }

    fn sum(&self, terms: impl IntoIterator<Item = Expr<'m>>) -> Expr<'m> {
        let zero = self.model.graph.constant(0.0);
        terms.into_iter().fold(zero, |sum, term| sum + term)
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

    /// That each load is of a size that leaves room to compute with.
    fn load_checks(&self, order: Order) -> Vec<Check<'m>> {
        let (model, graph) = (self.model, &self.model.graph);
        let bound = graph.by_precision(1e200, 1e25);
        let check = |index| {
            let components = model.load_components(index).into_iter();
            let holds = components.fold(graph.truth(true), |all, x| all & x.abs().at_most(bound));
            let fault = Fault::of(FaultKind::NotFinite, &model.loads[index].name);
            Check::new(holds, order, fault)
        };
        (0..model.loads.len()).map(check).collect()
    }

    /// That no result overflows. Masses and levers multiply the arguments without limit, so no
    /// bound on those can promise it.
    fn overflow_check(&self, results: &[Expr<'m>], order: Order) -> Option<Check<'m>> {
        let mut sizes: Vec<_> = results.iter().map(|result| result.abs()).collect();
        sizes.sort_by_key(|size| size.id());
        sizes.dedup();
        let holds = self.sum(sizes).is_finite();
        let fault = Fault::of(FaultKind::NotFinite, &self.model.coordinates[self.drivers[0]].name);
        (holds != self.model.graph.truth(true)).then(|| Check::new(holds, order, fault))
    }
}
