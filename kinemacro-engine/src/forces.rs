//! What the drivers supply and the joints carry in one state.

use kinemacro::Coordinate;
use kinemacro::order::Acceleration;
use kinemacro_core::expr::Order;
use kinemacro_core::forces::Reactions;
use kinemacro_core::solution::Evaluator;

use crate::{Error, Fault, Result, State};

/// The forces in one state, under the mechanism's masses, gravity and loads.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forces {
    /// By driver, what it must supply. Effort times speed is power.
    pub efforts: Vec<f64>,
    /// The forces in the joints, or why there are none although there are efforts.
    pub reactions: Result<Reactions<f64>, Fault>,
    /// −Σ m a: the force on the ground that comes of the links' inertia.
    pub shaking_force: [f64; 2],
    /// The moment that goes with it, about the world's origin.
    pub shaking_moment: f64,
    /// ½ Σ (m v² + I ω²).
    pub kinetic_energy: f64,
    /// Of the weights. It is zero for a mass at the world's origin.
    pub potential_energy: f64,
}

impl State<Acceleration> {
    /// Its forces, under the loads that its mechanism was given.
    /// It is an error if the definition has no mass and no load.
    pub fn forces(&self) -> Result<Forces> {
        let mechanism = &self.origin.mechanism;
        let Some(formulas) = &mechanism.solver().forces else {
            let cause = "the definition has no mass and no load, so every force is zero";
            return Err(Error::request(cause, "add a `mass` or a `load`"));
        };
        let new = || {
            let mut all =
                [&formulas.efforts[..], &formulas.reactions.numbers(), &formulas.totals].concat();
            all.extend(formulas.checks.iter().flatten().map(|check| check.holds));
            Evaluator::new(mechanism.instance(), [&[], &[], &all]).with_gaps()
        };
        let mut evaluator = mechanism.prepared.forces.get_or_init(new).clone();
        let drivers = || mechanism.formulas().drivers.iter().map(|&id| &self.coordinates[id]);
        let orders = [Coordinate::value, Coordinate::velocity, Coordinate::acceleration];
        let [q, qd, qdd] = orders.map(|read| Vec::from_iter(drivers().map(read)));
        evaluator.start_from(self.origin.arrival.clone());
        evaluator.run(Order::Acceleration, [&q, &qd, &qdd]).map_err(Fault::from)?;

        let get = |id| evaluator.get(id);
        let [efforts, reactions] = formulas.checks.each_ref().map(|checks| {
            let failed = checks.iter().find(|check| get(check.holds) == 0.0);
            failed.map_or(Ok(()), |check| Err(Fault::from(check.fault.clone())))
        });
        efforts?;
        let [x, y, shaking_moment, kinetic_energy, potential_energy] = formulas.totals.map(get);
        Ok(Forces {
            efforts: formulas.efforts.iter().copied().map(get).collect(),
            reactions: reactions.map(|()| formulas.reactions.map(get)),
            shaking_force: [x, y],
            shaking_moment,
            kinetic_energy,
            potential_energy,
        })
    }
}
