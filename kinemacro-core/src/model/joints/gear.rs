//! Gear pairs and belts.

use super::Centre;
use crate::expr::{Expr, ExprId, Graph, Vec2};
use crate::model::{LinkId, Model, Name, PointId};

/// Two wheels whose angles from their carrier satisfy b = ratio · a + phase.
#[derive(Clone, Debug)]
pub struct Gear {
    /// Its name.
    pub name: Name,
    /// How the wheels are coupled.
    pub kind: GearKind,
    /// The wheels a and b.
    pub wheels: [Wheel; 2],
    /// The third link, which holds both centres.
    pub carrier: LinkId,
    /// The angle of b when that of a is zero.
    pub phase: ExprId,
    /// Whether that is written, and not taken from the sketch or left at zero.
    pub has_own_phase: bool,
}

/// How two wheels are coupled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GearKind {
    /// Teeth on the outside of both: they turn in opposite senses.
    External,
    /// The first inside the second: they turn in the same sense.
    Internal,
    /// An open belt: they turn in the same sense.
    Belt,
}

/// One side of a [`Gear`].
#[derive(Clone, Copy, Debug)]
pub struct Wheel {
    /// The link.
    pub link: LinkId,
    /// Its centre.
    pub centre: PointId,
    /// Its radius or number of teeth.
    pub size: ExprId,
}

impl Gear {
    /// ±(size of a) / (size of b).
    pub(crate) fn ratio<'g>(&self, graph: &'g Graph) -> Expr<'g> {
        let [a, b] = self.wheels.map(|wheel| graph.expr(wheel.size));
        self.sense() * (a / b)
    }

    /// What a unit of reaction exerts: a force on b in the carrier's frame, of which a takes the
    /// opposite, and a torque on each wheel.
    ///
    /// The torques are in the ratio of the sizes, and the forces, across the line of centres,
    /// balance them. For teeth, that is a tangential force at the pitch point.
    pub(crate) fn unit_reaction<'m>(&self, model: &'m Model) -> (Vec2<'m>, [Expr<'m>; 2]) {
        let (graph, [a, b]) = (&model.graph, self.wheels);
        let place = |point| (model.place(self.carrier, point)).unwrap_or(Vec2::zero(graph));
        let apart = place(b.centre) - place(a.centre);
        let (first, second) = (graph.expr(a.size), graph.expr(b.size));
        let parts = [-self.sense() * first, second].map(|size| size / (first + second));
        let torques = parts.map(|part| part * apart.norm());
        (apart.perp() * (-(parts[0] + parts[1]) / apart.norm()), torques)
    }

    pub(super) fn centre(&self) -> Centre {
        Centre::Pitch {
            centres: self.wheels.map(|wheel| wheel.centre),
            sizes: self.wheels.map(|wheel| wheel.size),
            is_external: self.kind == GearKind::External,
        }
    }

    fn sense(&self) -> f64 {
        if self.kind == GearKind::External { -1.0 } else { 1.0 }
    }
}
