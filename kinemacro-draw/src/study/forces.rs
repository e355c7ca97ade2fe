//! The plots of efforts, shaking and energy, and the turning moment.

use kinemacro::analysis::InputRange;
use kinemacro_engine::dynamics::TurningMoment;
use kinemacro_engine::units::Unit;
use kinemacro_engine::{Error, Forces};

use super::{Sample, Series, Study};

fn series(
    title: &str,
    unit: Unit,
    samples: &[Sample<'_>],
    read: impl Fn(&Forces) -> f64,
) -> Series {
    let values = samples.iter().map(|it| it.forces.as_ref().map_or(f64::NAN, &read));
    Series { is_force: true, ..Series::new(title.to_owned(), unit, values.collect()) }
}

impl Study<'_> {
    /// A row of energies in a simulation, one of shaking if there is a mass, and then the efforts.
    pub(super) fn force_series(&self, samples: &[Sample<'_>]) -> Vec<Series> {
        let mut all = Vec::new();
        if self.simulated.is_some() {
            all.extend(self.energies(samples));
        }
        if self.definition.has_inertia() {
            let [force, moment] = self.units.shaking();
            all.push(series("shaking force x", force.clone(), samples, |it| it.shaking_force[0]));
            all.push(series("shaking force y", force, samples, |it| it.shaking_force[1]));
            all.push(series("shaking moment", moment, samples, |it| it.shaking_moment));
        }
        let efforts = (0..self.inputs()).filter(|_| self.definition.has_forces()).map(|input| {
            let driver = self.mechanism.driver(input);
            let unit = self.units.effort(driver.reading.dimension);
            series(&format!("{} effort", driver.name), unit, samples, |it| it.efforts[input])
        });
        // In a simulation the efforts are given, so only those that change say something new.
        let changes = |it: &Series| it.values.iter().any(|&value| value != it.values[0]);
        all.extend(efforts.filter(|it| self.simulated.is_none() || changes(it)));
        all
    }

    fn energies(&self, samples: &[Sample<'_>]) -> [Series; 3] {
        let unit = || self.units.energy();
        let kinetic = series("kinetic energy", unit(), samples, |it| it.kinetic_energy);
        let potential = series("potential energy", unit(), samples, |it| it.potential_energy);
        let total =
            series("total energy", unit(), samples, |it| it.kinetic_energy + it.potential_energy);
        // On a scale of its own, the error in a constant total would look like a change.
        let values = || kinetic.values.iter().copied();
        let least_span = values().fold(0.0, f64::max) - values().fold(f64::MAX, f64::min);
        [kinetic, potential, Series { least_span, ..total }]
    }

    /// Whether a single crank turns fully, at a steady speed and against some force.
    pub fn has_turning_moment(&self) -> bool {
        let turns = |it: InputRange<f64>| it.min.or(it.max).is_none() && it.period.is_some();
        self.simulated.is_none()
            && self.definition.has_forces()
            && self.mechanism.input_range().is_some_and(turns)
            && self.mechanism.driver(0).reading.measure.is_angle()
            && self.request.accelerations[0] == 0.0
    }

    /// The figures of the crank's whole cycle.
    pub fn turning_moment(&self) -> &Result<TurningMoment, Error> {
        self.turning_moment.get_or_init(|| self.mechanism.turning_moment(self.speeds[0]))
    }

    /// What the mechanism gives its crank: the opposite of the effort.
    pub fn moments(&self, samples: &[Sample<'_>]) -> Series {
        let dimension = self.mechanism.driver(0).reading.dimension;
        series("turning moment", self.units.effort(dimension), samples, |it| -it.efforts[0])
    }
}
