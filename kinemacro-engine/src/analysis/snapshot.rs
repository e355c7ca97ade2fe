//! All that can be said of one pose.

use kinemacro::analysis::Centre;
use kinemacro::order::Acceleration;
use kinemacro_core::expr::Order;
use kinemacro_core::model::{CoordinateId, LinkId};

use super::MOST_LINKS;
use crate::{Error, ErrorKind, Fault, Forces, Mechanism, State};

/// A pose with its analysis. What a dead centre lacks is NaN or `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapshot<'m> {
    /// The motion.
    pub state: State<Acceleration>,
    /// By output, or by input of an inverse, its derivative by each driver.
    pub jacobian: Vec<Vec<f64>>,
    /// See [`Mechanism::centres`]. There are none with more than [`MOST_LINKS`] links.
    pub centres: Option<Vec<Centre<'m, f64>>>,
    /// By the middle pin of each dyad that has one.
    pub transmission_angles: Vec<(&'m str, f64)>,
    /// If there is a mass or a load.
    pub forces: Option<Forces>,
    /// Why the rates or the forces are missing.
    pub shortfall: Option<Fault>,
}

impl Snapshot<'_> {
    /// Whether the pose has velocities and accelerations, even if they are zero.
    pub fn has_rates(&self) -> bool {
        !self.state.links[LinkId::GROUND].angular_velocity().is_nan()
    }
}

impl Mechanism {
    /// Solves and analyses one pose. It fails only if there is no position.
    pub fn snapshot(&self, q: &[f64], qd: &[f64], qdd: &[f64]) -> Result<Snapshot<'_>, Fault> {
        let (definition, formulas) = (self.definition(), self.formulas());
        let (state, mut shortfall) = match self.acceleration(q, qd, qdd) {
            Ok(state) => (state, None),
            Err(fault) if fault.kind == ErrorKind::LengthMismatch => return Err(fault),
            Err(fault) => {
                let mut evaluator = self.evaluator();
                let motion = evaluator.solve(Order::Position, q, &[], &[])?;
                (State::new(self, &motion, &evaluator), Some(fault))
            }
        };
        let forces = shortfall.is_none().then(|| state.forces());
        if let Some(Err(Error::Pose(fault))) = &forces {
            shortfall = Some(fault.clone());
        }
        let unknown = |_| vec![vec![f64::NAN; q.len()]; formulas.rows.len()];
        let has_centres = definition.links.len() <= MOST_LINKS;
        Ok(Snapshot {
            jacobian: self.jacobian(q).unwrap_or_else(unknown),
            centres: has_centres.then(|| self.centres(q, qd, qdd)).and_then(Result::ok),
            transmission_angles: self.transmission_angles_in(&state).collect(),
            forces: forces.and_then(Result::ok),
            state,
            shortfall,
        })
    }

    /// By output, or by input of an inverse, its derivative by each driver.
    pub fn jacobian(&self, q: &[f64]) -> Result<Vec<Vec<f64>>, Fault> {
        let (rows, drivers) = (&self.formulas().rows, self.formulas().drivers.len());
        let unit_speed = |driver| {
            self.velocity(q, &Vec::from_iter((0..drivers).map(|at| f64::from(at == driver))))
        };
        let columns = (0..drivers).map(unit_speed).collect::<Result<Vec<_>, _>>()?;
        let row = |id: CoordinateId| columns.iter().map(move |it| it.coordinates[id].velocity());
        Ok(rows.iter().map(|&id| row(id).collect()).collect())
    }
}
