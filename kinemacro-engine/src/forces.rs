//! What the drivers supply and the joints carry in one state.

use kinemacro::Coordinate;
use kinemacro::order::Acceleration;
use kinemacro_core::CheckOf;
use kinemacro_core::expr::{ExprId, Order};
use kinemacro_core::forces::{ForceFormulas, Reactions};
use kinemacro_core::model::{Definition, Law};
use kinemacro_core::solution::Evaluator;

use crate::{Error, Fault, Result, State};

/// The forces in one state, under all that the definition has.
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
    /// Of the springs and the weights. That of a mass at the world's origin is zero.
    pub potential_energy: f64,
    /// By spring or damper, in order of declaration.
    pub elements: Vec<Work>,
    /// By `friction` statement. A pin's is the torque on the second of its links.
    pub friction: Vec<Work>,
    /// The power that dampers and friction turn into heat.
    pub power_lost: f64,
    /// The part that is not lost of all the power that drivers, loads and stored energy give. NaN if
    /// they give none.
    pub efficiency: f64,
}

/// What a spring, a damper or friction does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Work {
    /// Its force or torque, which pushes its measure to grow.
    pub effort: f64,
    /// The power that it takes from the links.
    pub power: f64,
}

impl Forces {
    /// The values that `evaluator` has for `formulas`, where the drivers have these `speeds`.
    pub(crate) fn read(
        definition: &Definition,
        formulas: &ForceFormulas,
        evaluator: &Evaluator,
        speeds: &[f64],
    ) -> Result<Self, Fault> {
        let get = |id| evaluator.get(id);
        let [efforts, reactions] = formulas.checks.each_ref().map(|it| verdict(it, evaluator));
        efforts?;
        let [x, y, shaking_moment, kinetic_energy, potential_energy] = formulas.totals.map(get);
        let efforts = Vec::from_iter(formulas.efforts.iter().copied().map(get));
        let work = |effort, power| Work { effort: get(effort), power: get(power) };
        let power_lost: f64 = losses(definition, formulas).map(get).sum();
        let driving = efforts.iter().zip(speeds).map(|(effort, speed)| effort * speed);
        let given = Vec::from_iter(driving.chain(formulas.load_powers.iter().copied().map(get)));
        Ok(Self {
            efforts,
            reactions: reactions.map(|()| formulas.reactions.map(get)),
            shaking_force: [x, y],
            shaking_moment,
            kinetic_energy,
            potential_energy,
            elements: formulas.elements.iter().map(|it| work(it[1], it[2])).collect(),
            friction: formulas.friction.iter().map(|it| work(it[0], it[1])).collect(),
            power_lost,
            efficiency: efficiency(power_lost, &given),
        })
    }
}

/// [`Forces::efficiency`], where the drivers and loads each give one of the powers `given`.
pub(crate) fn efficiency(power_lost: f64, given: &[f64]) -> f64 {
    // What is lost and not given comes out of the stored energy.
    let released = power_lost - given.iter().sum::<f64>();
    1.0 - power_lost / given.iter().chain([&released]).map(|power| power.max(0.0)).sum::<f64>()
}

/// The power that each damper and each joint with friction takes.
pub(crate) fn losses<'a>(
    definition: &'a Definition,
    formulas: &'a ForceFormulas,
) -> impl Iterator<Item = ExprId> + 'a {
    let dampers = definition
        .elements
        .iter()
        .zip(&formulas.elements)
        .filter(|it| matches!(it.0.law, Law::Damper { .. }));
    dampers.map(|it| it.1[2]).chain(formulas.friction.iter().map(|it| it[1]))
}

/// The first of `checks` that the last state of `evaluator` fails.
pub(crate) fn verdict(checks: &[CheckOf<ExprId>], evaluator: &Evaluator) -> Result<(), Fault> {
    let failed = checks.iter().find(|check| evaluator.get(check.holds) == 0.0);
    failed.map_or(Ok(()), |check| Err(check.fault.clone().into()))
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
        let drivers = || mechanism.formulas().drivers.iter().map(|&id| &self.coordinates[id]);
        let orders = [Coordinate::value, Coordinate::velocity, Coordinate::acceleration];
        let [q, qd, qdd] = orders.map(|read| Vec::from_iter(drivers().map(read)));
        // Friction that holds a joint still is known only from the efforts.
        let (formulas, mut evaluator) = match &self.origin.efforts {
            Some(efforts) => (&mechanism.dynamics()?.forces, mechanism.driven_evaluator(efforts)?),
            None => {
                let new = || {
                    Evaluator::new(mechanism.instance(), [&[], &[], &formulas.roots()]).with_gaps()
                };
                (formulas, mechanism.prepared.forces.get_or_init(new).clone())
            }
        };
        mechanism.scheduled_loads(&q).for_each(|(var, value)| evaluator.set(var, value));
        evaluator.start_from(self.origin.arrival.clone());
        evaluator.run(Order::Acceleration, [&q, &qd, &qdd]).map_err(Fault::from)?;
        Ok(Forces::read(mechanism.definition(), formulas, &evaluator, &qd)?)
    }
}
