//! Efforts and the mass matrix, by virtual work.
//!
//! Reactions do no work, so but for friction these need only the velocities for a unit speed of each driver. They are
//! right wherever those are, with redundant links and through change points too.

use super::{Action, Checked, Forces};
use crate::expr::{Expr, Order};

impl<'m> Forces<'_, 'm> {
    /// By driver, what it must supply in a state of accelerations. Effort times speed is power.
    pub(crate) fn efforts(&self) -> Checked<'m, Vec<Expr<'m>>> {
        let value = self.needed_efforts();
        let mut checks = self.load_checks(Order::Acceleration);
        checks.extend(self.friction.checks.iter().cloned());
        checks.extend(self.overflow_check(&value, Order::Acceleration));
        Checked { value, checks }
    }

    pub(super) fn needed_efforts(&self) -> Vec<Expr<'m>> {
        let inertial = self.moving_masses().flat_map(|mass| self.weight_and_inertia(mass));
        self.balance(inertial.chain(self.applied(true)).collect())
    }

    /// By driver, what holds a pose at rest against gravity, springs and loads, without friction's help.
    pub(crate) fn static_efforts(&self) -> Checked<'m, Vec<Expr<'m>>> {
        let weights = self.moving_masses();
        let weights = weights.map(|mass| Action::Force(mass.centre, self.weight(mass)));
        let value = self.balance(weights.chain(self.applied(false)).collect());
        let mut checks = self.load_checks(Order::Position);
        checks.extend(self.regularity());
        checks.extend(self.overflow_check(&value, Order::Position));
        Checked { value, checks }
    }

    /// The entries, column after column, of the symmetric M whose ½ q̇ᵀ M q̇ is the kinetic energy.
    pub(crate) fn mass_matrix(&self) -> Checked<'m, Vec<Expr<'m>>> {
        let (graph, count) = (&self.model.graph, self.drivers.len());
        let (mut masses, mut rates) = (Vec::new(), Vec::new());
        for mass in self.moving_masses() {
            let velocity = self.point(mass.centre, Order::Velocity);
            masses.extend([mass.mass, mass.mass, mass.inertia].map(|id| graph.expr(id)));
            rates.extend([velocity.x, velocity.y, self.motion.links[mass.link].omega]);
        }
        let partials: Vec<_> =
            (0..count).map(|driver| self.at_unit_speed(driver).apply_each(&rates)).collect();
        let mut value = vec![graph.constant(0.0); count * count];
        for (i, j) in (0..count).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let terms = masses.iter().zip(partials[i].iter().zip(&partials[j]));
            let entry = self.sum(terms.map(|(&mass, (&a, &b))| mass * (a * b)));
            (value[i * count + j], value[j * count + i]) = (entry, entry);
        }
        let mut checks = self.regularity();
        checks.extend(self.overflow_check(&value, Order::Position));
        Checked { value, checks }
    }

    /// The power that `action` gives the links.
    pub(super) fn power(&self, action: Action<'m>) -> Expr<'m> {
        self.sum(self.with_rates(action).into_iter().map(|(force, rate)| force * rate))
    }

    /// Each component of `action`, with the velocity that it does work on.
    fn with_rates(&self, action: Action<'m>) -> Vec<(Expr<'m>, Expr<'m>)> {
        match action {
            Action::Force(point, force) => {
                let velocity = self.point(point, Order::Velocity);
                vec![(force.x, velocity.x), (force.y, velocity.y)]
            }
            Action::Torque(link, torque) => vec![(torque, self.motion.links[link].omega)],
            Action::Effort(gauge, effort) => vec![(effort, gauge.velocity)],
        }
    }

    /// By driver, the effort whose virtual work cancels that of `actions`.
    fn balance(&self, actions: Vec<Action<'m>>) -> Vec<Expr<'m>> {
        let pairs = actions.into_iter().flat_map(|action| self.with_rates(action));
        let pairs: Vec<_> = pairs.filter(|pair| !pair.0.is_zero()).collect();
        let effort = |driver| {
            let mut unit = self.at_unit_speed(driver);
            -self.sum(pairs.iter().map(|&(force, rate)| force * unit.apply(rate)))
        };
        (0..self.drivers.len()).map(effort).collect()
    }
}
