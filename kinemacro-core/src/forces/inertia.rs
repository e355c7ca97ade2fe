//! What follows from the masses, and the energies.

use super::{Action, Forces};
use crate::expr::{Expr, Order, Vec2};
use crate::model::{Element, Law, LinkId, Mass};

impl<'m> Forces<'_, 'm> {
    /// −Σ m a: the force on the ground that comes of the links' inertia.
    pub(crate) fn shaking_force(&self) -> [Expr<'m>; 2] {
        let forces = self.moving_masses().map(|mass| self.inertia_force(mass));
        let total = forces.fold(Vec2::zero(&self.model.graph), |sum, force| sum + force);
        [total.x, total.y]
    }

    /// −Σ (r × m a + I α): the moment that goes with it, about the world's origin.
    pub(crate) fn shaking_moment(&self) -> Expr<'m> {
        self.sum(self.moving_masses().map(|mass| {
            let centre = self.point(mass.centre, Order::Position);
            centre.cross(self.inertia_force(mass)) + self.inertia_torque(mass)
        }))
    }

    /// ½ Σ (m v² + I ω²).
    pub(crate) fn kinetic_energy(&self) -> Expr<'m> {
        let graph = &self.model.graph;
        0.5 * self.sum(self.moving_masses().map(|mass| {
            graph.expr(mass.mass) * self.point(mass.centre, Order::Velocity).norm_squared()
                + graph.expr(mass.inertia) * self.motion.links[mass.link].omega.squared()
        }))
    }

    /// −Σ m g · r, which is zero for a mass at the world's origin, and ½ k stretch² of each spring.
    pub(crate) fn potential_energy(&self) -> Expr<'m> {
        let height = |mass: &Mass| self.point(mass.centre, Order::Position);
        let stored = |element: &Element| {
            let Law::Spring { free, .. } = element.law else { return None };
            Some(
                0.5 * self.effort_of(element)
                    * (self.model.graph.expr(free) - self.measured[element.gauge][0]),
            )
        };
        self.sum(self.model.elements.iter().filter_map(stored))
            - self.sum((self.moving_masses()).map(|mass| self.weight(mass).dot(height(mass))))
    }

    pub(super) fn moving_masses(&self) -> impl Iterator<Item = &'m Mass> + use<'m> {
        let masses = self.model.masses.iter();
        masses.filter(|mass| mass.link != LinkId::GROUND)
    }

    pub(super) fn weight(&self, mass: &Mass) -> Vec2<'m> {
        let graph = &self.model.graph;
        graph.vector(self.model.gravity) * graph.expr(mass.mass)
    }

    /// Weight and inertia, which after d'Alembert the other forces on a link hold in balance.
    pub(super) fn weight_and_inertia(&self, mass: &Mass) -> [Action<'m>; 2] {
        [
            Action::Force(mass.centre, self.weight(mass) + self.inertia_force(mass)),
            Action::Torque(mass.link, self.inertia_torque(mass)),
        ]
    }

    fn inertia_force(&self, mass: &Mass) -> Vec2<'m> {
        -self.point(mass.centre, Order::Acceleration) * self.model.graph.expr(mass.mass)
    }

    fn inertia_torque(&self, mass: &Mass) -> Expr<'m> {
        -self.motion.links[mass.link].alpha * self.model.graph.expr(mass.inertia)
    }
}
