//! Forces: what the drivers must supply, what the joints carry, and how efforts move the mechanism.
//!
//! Each formula is added to the graph only when it is asked for. Links are rigid.

mod blocks;
mod dynamics;
mod friction;
mod gauss;
mod inertia;
mod linear;
mod reactions;
mod slipping;
mod statics;
mod work;

pub(crate) use dynamics::{Dynamics, Slip};
pub use dynamics::{DynamicsFormulas, RestFormulas};
pub use reactions::{GearReaction, Reactions, SlideReaction};

use crate::expr::{Expr, ExprId, Order, Vec2, distinct};
use crate::kinematics::{Check, CheckOf, Fault, FaultKind};
use crate::model::{CoordinateId, Element, Law, LinkId, Measure, Name, PointId, Target};
use crate::solution::Solution;

/// The greatest load, which leaves room to multiply it by levers without overflow.
const LARGEST_LOAD: [f64; 2] = [1e200, 1e25];

/// The forces of a solution.
pub(crate) struct Forces<'s, 'm> {
    solution: &'s Solution<'m>,
    /// By joint that rubs, the effort of its friction.
    friction: Checked<'m, Vec<Expr<'m>>>,
}

impl<'m> std::ops::Deref for Forces<'_, 'm> {
    type Target = Solution<'m>;

    fn deref(&self) -> &Solution<'m> {
        self.solution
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
    /// By spring or damper: its measure, its effort, and the power that it takes from the links.
    pub elements: Vec<[ExprId; 3]>,
    /// By joint that rubs, the effort of its friction and the power that it takes.
    pub friction: Vec<[ExprId; 2]>,
    /// By load, the power that it gives.
    pub load_powers: Vec<ExprId>,
    /// What must hold beyond the state's own checks: for the efforts, and for the reactions.
    pub checks: [Vec<CheckOf<ExprId>>; 2],
}

impl ForceFormulas {
    /// All its nodes.
    pub fn roots(&self) -> Vec<ExprId> {
        let (reactions, conditions) = (self.reactions.numbers(), self.checks.iter().flatten());
        let works = [self.elements.as_flattened(), self.friction.as_flattened(), &self.load_powers];
        let all = [&self.efforts[..], &reactions, &self.totals, &works.concat()].concat();
        all.into_iter().chain(conditions.map(|check| check.holds)).collect()
    }
}

/// A result, and what must hold beyond the checks of the state that it is computed from.
#[derive(Clone, Debug)]
pub(crate) struct Checked<'m, X> {
    /// The result.
    pub value: X,
    /// In the order in which failures are reported.
    pub checks: Vec<Check<'m>>,
}

/// A force on a point, a torque on a link, or an effort that pushes a gauge to grow.
#[derive(Clone, Copy)]
enum Action<'m> {
    Force(PointId, Vec2<'m>),
    Torque(LinkId, Expr<'m>),
    Effort(Gauge<'m>, Expr<'m>),
}

/// `scale` times a measure, with its two rates.
#[derive(Clone, Copy)]
struct Gauge<'m> {
    measure: Measure,
    scale: Expr<'m>,
    velocity: Expr<'m>,
    acceleration: Expr<'m>,
}

impl<'m> Forces<'_, 'm> {
    pub(crate) fn formulas(&self) -> ForceFormulas {
        let (efforts, reactions, [x, y]) = (self.efforts(), self.reactions(), self.shaking_force());
        let totals = [x, y, self.shaking_moment(), self.kinetic_energy(), self.potential_energy()];
        let element = |element: &Element| {
            let (effort, [value, rate, _]) =
                (self.effort_of(element), self.measured[element.gauge]);
            [value, effort, -effort * rate].map(Expr::id)
        };
        let friction = self.rubbing().zip(&self.friction.value);
        ForceFormulas {
            efforts: efforts.value.into_iter().map(Expr::id).collect(),
            reactions: reactions.value.map(Expr::id),
            totals: totals.map(Expr::id),
            elements: self.model.elements.iter().map(element).collect(),
            friction: friction
                .map(|(it, &effort)| [effort, -self.power(it)].map(Expr::id))
                .collect(),
            load_powers: self.loads().map(|load| self.power(load).id()).collect(),
            checks: [efforts.checks, reactions.checks].map(|checks| Check::frozen(&checks)),
        }
    }

    fn point(&self, point: PointId, order: Order) -> Vec2<'m> {
        let [x, y] = self.motion.points[point][order as usize];
        Vec2::new(x, y)
    }

    fn gauge(&self, id: CoordinateId) -> Gauge<'m> {
        let (reading, [_, velocity, acceleration]) =
            (self.model.coordinate(id).reading, self.measured[id]);
        let scale = self.model.graph.expr(reading.scale);
        Gauge { measure: reading.measure, scale, velocity, acceleration }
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
                Target::Effort(id) => Action::Effort(self.gauge(id), given[0]),
            }
        })
    }

    fn effort_of(&self, element: &Element) -> Expr<'m> {
        let (graph, [value, rate, _]) = (&self.model.graph, self.measured[element.gauge]);
        match element.law {
            Law::Spring { stiffness, free } => graph.expr(stiffness) * (graph.expr(free) - value),
            Law::Damper { damping } => -graph.expr(damping) * rate,
        }
    }

    /// The loads and springs, and if it `moves` the dampers and friction too.
    fn applied(&self, moves: bool) -> Vec<Action<'m>> {
        let elements = self.model.elements.iter();
        let acting = elements.filter(|it| moves || matches!(it.law, Law::Spring { .. }));
        let efforts = acting.map(|it| Action::Effort(self.gauge(it.gauge), self.effort_of(it)));
        self.loads().chain(efforts).chain(self.rubbing().filter(|_| moves)).collect()
    }

    /// The checks that each load is of a size that leaves room to compute with.
    fn load_checks(&self, order: Order) -> Vec<Check<'m>> {
        let loads = self.model.loads.iter().enumerate();
        loads
            .map(|(at, it)| self.size_check(&self.model.load_components(at), &it.name, order))
            .collect()
    }

    fn size_check(&self, components: &[Expr<'m>], name: &Name, order: Order) -> Check<'m> {
        let graph = &self.model.graph;
        let holds = components.iter().map(|it| it.abs().at_most(graph.tolerance(LARGEST_LOAD)));
        Check::new(graph.all(holds), order, Fault::of(FaultKind::NotFinite, name))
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
