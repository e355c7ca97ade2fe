//! Efforts and the mass matrix, by virtual work.
//!
//! Joints do no work, so these need only the velocities for a unit speed of each driver. They are
//! right wherever those are, with redundant links and through change points too.

use super::{Action, Checked};
use crate::graph::{Expr, Order};
use crate::solution::Solution;

impl<'m> Solution<'m> {
    /// By driver, what it must supply in a state of accelerations. Effort times speed is power.
    pub fn efforts(&self) -> Checked<'m, Vec<Expr<'m>>> {
        let burdens = self.moving_masses().flat_map(|mass| self.burden(mass));
        let value = self.balance(burdens.chain(self.loads()).collect());
        let mut checks = self.load_checks(Order::Acceleration);
        checks.extend(self.overflow_check(&value, Order::Acceleration));
        Checked { value, checks }
    }

    /// By driver, what holds a pose at rest against gravity and the loads.
    pub fn static_efforts(&self) -> Checked<'m, Vec<Expr<'m>>> {
        let weights = self.moving_masses();
        let weights = weights.map(|mass| Action::Force(mass.centre, self.weight(mass)));
        let value = self.balance(weights.chain(self.loads()).collect());
        let mut checks = self.load_checks(Order::Position);
        checks.extend(self.regularity());
        checks.extend(self.overflow_check(&value, Order::Position));
        Checked { value, checks }
    }

    /// The entries, column after column, of the symmetric M whose ½ q̇ᵀ M q̇ is the kinetic energy.
    pub fn mass_matrix(&self) -> Checked<'m, Vec<Expr<'m>>> {
        let (graph, count) = (&self.model.graph, self.drivers.len());
        let rates: Vec<_> = (self.moving_masses())
            .flat_map(|mass| {
                let velocity = self.point(mass.centre, Order::Velocity);
                [
                    (mass.mass, velocity.x),
                    (mass.mass, velocity.y),
                    (mass.inertia, self.motion.links[mass.link].omega),
                ]
            })
            .collect();
        let partials: Vec<Vec<_>> = (0..count)
            .map(|driver| {
                let mut unit = self.at_unit_speed(driver);
                rates.iter().map(|rate| unit.apply(rate.1)).collect()
            })
            .collect();
        let mut value = vec![graph.constant(0.0); count * count];
        for (i, j) in (0..count).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let terms = rates.iter().zip(partials[i].iter().zip(&partials[j]));
            let entry = self.sum(terms.map(|(rate, (&a, &b))| graph.expr(rate.0) * (a * b)));
            (value[i * count + j], value[j * count + i]) = (entry, entry);
        }
        let mut checks = self.regularity();
        checks.extend(self.overflow_check(&value, Order::Position));
        Checked { value, checks }
    }

    /// By driver, the effort whose virtual work cancels that of `actions`.
    fn balance(&self, actions: Vec<Action<'m>>) -> Vec<Expr<'m>> {
        let pairs = actions.into_iter().flat_map(|action| match action {
            Action::Force(point, force) => {
                let velocity = self.point(point, Order::Velocity);
                vec![(force.x, velocity.x), (force.y, velocity.y)]
            }
            Action::Torque(link, torque) => vec![(torque, self.motion.links[link].omega)],
        });
        let pairs: Vec<_> = pairs.filter(|pair| !pair.0.is_zero()).collect();
        let effort = |driver| {
            let mut unit = self.at_unit_speed(driver);
            -self.sum(pairs.iter().map(|&(force, rate)| force * unit.apply(rate)))
        };
        (0..self.drivers.len()).map(effort).collect()
    }
}
