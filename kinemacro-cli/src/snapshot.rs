//! All that `solve` says of one pose.

use kinemacro::__private as rt;
use kinemacro::analysis::{Centre, Rubbing};
use kinemacro::order::{Acceleration, Velocity};
use kinemacro_core::Fault;
use kinemacro_core::eval::Forces;
use kinemacro_core::model::{LinkId, PointId};

use crate::flags::Drive;
use crate::limits;
use crate::machine::{Machine, State, transmission_angle};
use crate::sample::Sampler;

/// A pose with its analysis. What a dead centre lacks is NaN or `None`.
pub struct Snapshot<'m> {
    pub state: State<Acceleration>,
    /// By row of the solution, and then by driver.
    pub jacobian: Vec<Vec<f64>>,
    pub centres: Option<Vec<Centre<'m, f64>>>,
    pub rubbing: Vec<Rubbing<'m, f64>>,
    pub transmission_angles: Vec<(PointId, f64)>,
    pub forces: Option<Forces>,
    /// Why the rates or the forces are missing.
    pub shortfall: Option<Fault>,
}

impl<'m> Snapshot<'m> {
    /// Fails only if there is no position.
    pub fn take(machine: &mut Machine<'m>, drive: &Drive) -> Result<Self, Fault> {
        let (model, solution) = (machine.model(), machine.solution());
        let sample = Sampler::new(machine, &drive.loads).sample(drive)?;
        let centres = (model.links.len() <= limits::ANALYSED_LINKS)
            .then(|| machine.centres(&drive.at, &drive.speed, &drive.accel).ok());
        let still = at_rest(&sample.state);
        Ok(Self {
            jacobian: jacobian(machine, &drive.at),
            centres: centres.flatten(),
            rubbing: machine.rubbing(&sample.state),
            transmission_angles: (solution.dyad_pins.iter())
                .map(|&pin| (pin.pin, transmission_angle(model, &still, pin).value()))
                .collect(),
            state: sample.state,
            forces: sample.forces,
            shortfall: sample.shortfall,
        })
    }

    /// Whether the pose has velocities and accelerations, even if they are zero.
    pub fn has_rates(&self) -> bool {
        !self.state.links[LinkId::GROUND].angular_velocity().is_nan()
    }
}

/// Each column holds the velocities of the rows while one driver moves at unit speed.
fn jacobian(machine: &mut Machine<'_>, at: &[f64]) -> Vec<Vec<f64>> {
    let rows = &machine.solution().rows;
    let mut jacobian = vec![vec![f64::NAN; at.len()]; rows.len()];
    for column in 0..at.len() {
        let speed: Vec<_> = (0..at.len()).map(|at| f64::from(at == column)).collect();
        if let Ok(state) = machine.velocity(at, &speed) {
            for (row, &id) in jacobian.iter_mut().zip(rows) {
                row[column] = state.coordinates[id].velocity();
            }
        }
    }
    jacobian
}

/// The same pose without motion, which even a dead centre has.
fn at_rest(state: &State<Acceleration>) -> State<Velocity> {
    let point = |point: &kinemacro::Point<f64, _>| rt::point1(point.position().into(), [0.0; 2]);
    let link = |link: &kinemacro::Link<f64, _>| {
        let turn = link.pose().rotation;
        rt::link1(point(link.origin()), [turn.re, turn.im], 0.0)
    };
    State {
        points: state.points.iter().map(point).collect(),
        links: state.links.iter().map(link).collect(),
        slides: (state.slides.iter())
            .map(|slide| rt::slide1(slide.axis().into(), slide.travel(), 0.0, [0.0; 2]))
            .collect(),
        coordinates: (state.coordinates.iter())
            .map(|coordinate| rt::coordinate1(coordinate.value(), 0.0))
            .collect(),
    }
}
