//! The drivers in which a free motion is computed.
//!
//! A machine goes on through the dead centres of its inputs. So when anything moves much faster than the
//! drivers do, the mechanism is compiled anew, driven by what moves fastest.

use kinemacro_core::expr::{ExprId, Order, Var};
use kinemacro_core::forces::{DynamicsFormulas, RestFormulas};
use kinemacro_core::model::{LinkId, Measure, PointId, SlideId};
use kinemacro_core::solution::{Evaluator, Instance, Seed};
use kinemacro_core::{Driver, Motion, Solver};

use crate::forces::losses;
use crate::sweep::whole_turns;
use crate::{Error, Fault, Mechanism, Result};

/// The drivers are changed when something moves this many times as fast, in natural units.
const GREATEST_LEVERAGE: f64 = 4.0;
/// A point's x or y drives only if it moves this many times as fast as any angle or travel.
const POINT_HANDICAP: f64 = 4.0;

/// A mechanism whose drivers supply nothing, while the efforts of the `original` drivers are loads.
#[derive(Clone, Debug)]
pub(super) struct Chart {
    pub original: Mechanism,
    pub mechanism: Mechanism,
    pub dynamics: DynamicsFormulas,
    pub rest: RestFormulas,
    pub evaluator: Evaluator,
    /// The last pose that was kept.
    seed: Option<Seed>,
    /// By link and by slide, the whole turns that its angle or travel had made beyond this chart's count.
    pub angle_offsets: Vec<f64>,
    pub travel_offsets: Vec<f64>,
    /// The leverage at which other drivers are sought.
    bound: f64,
}

/// A pose and its velocities, to be found again in another chart.
struct Place {
    motion: Motion<f64>,
    /// By link, as the evaluator counts.
    angles: Vec<f64>,
    /// By coordinate of the original, the hidden ones included.
    values: Vec<f64>,
}

/// A chart, and the values and then the speeds of its drivers.
pub(super) type Start = (Chart, [Vec<f64>; 2]);

impl Chart {
    /// The chart in which `original` starts from a plain call.
    pub fn start(original: &Mechanism, q: &[f64], qd: &[f64]) -> Result<Start> {
        let (formulas, mut evaluator) = (original.formulas(), Self::evaluator(original));
        let qd = if qd.is_empty() { vec![0.0; q.len()] } else { qd.to_vec() };
        let place = Place::new(original, original, &mut evaluator, q, &qd)?;
        let readings = (0..q.len()).map(|at| (Driver::Coordinate(formulas.drivers[at]), q[at]));
        let drivers =
            (formulas.drivers != original.definition().inputs()).then(|| readings.collect());
        let mut chart = Self::at(original, &place, drivers, q)?;
        // As in a sweep, each link starts within half a turn of zero.
        for ((offset, link), angle) in
            chart.angle_offsets.iter_mut().zip(&place.motion.links).zip(&place.angles)
        {
            *offset += whole_turns(link.direction[1].atan2(link.direction[0]) - angle);
        }
        Ok((chart, [q.to_vec(), qd]))
    }

    /// A chart that is at `place`, where its drivers have the values `q`. With no `drivers` they are the inputs.
    fn at(
        original: &Mechanism,
        place: &Place,
        drivers: Option<Vec<(Driver, f64)>>,
        q: &[f64],
    ) -> Result<Self> {
        let params = Vec::from_iter(original.params().map(|it| it.1));
        let points = place.motion.points.iter().map(|point| point[0]).collect();
        let chart = drivers.map(|drivers| kinemacro_core::Chart {
            params: &params,
            drivers,
            points,
            angles: place.angles.clone(),
        });
        let compile = |shifts: &[f64]| -> Result<(Mechanism, Evaluator, Place)> {
            let program = original.program().for_simulation(
                &original.formulas().drivers,
                shifts,
                chart.as_ref(),
            )?;
            let mechanism = original.recompiled(program);
            let mut evaluator = Self::evaluator(&mechanism);
            let found = Place::new(original, &mechanism, &mut evaluator, q, &[])?;
            Ok((mechanism, evaluator, found))
        };
        let (mut mechanism, mut evaluator, mut found) = compile(&[])?;
        let shifts = place.turns_beyond(&found, original);
        if shifts.iter().any(|&shift| shift != 0.0) {
            (mechanism, evaluator, found) = compile(&shifts)?;
        }
        let Solver { dynamics: Some(dynamics), rest: Some(rest), .. } = mechanism.solver() else {
            return Err(lost());
        };
        if !place.is_at(&found, original) {
            return Err(lost());
        }
        let travels = place.motion.slides.iter().zip(&found.motion.slides);
        let travels = travels.map(|(old, new)| match old.curvature {
            0.0 => 0.0,
            curvature => whole_turns((old.travel[0] - new.travel[0]) * curvature) / curvature,
        });
        Ok(Self {
            original: original.clone(),
            dynamics: dynamics.clone(),
            rest: rest.clone(),
            seed: Some(evaluator.seed()),
            angle_offsets: place
                .angles
                .iter()
                .zip(&found.angles)
                .map(|(old, new)| whole_turns(old - new))
                .collect(),
            travel_offsets: travels.collect(),
            bound: GREATEST_LEVERAGE,
            evaluator,
            mechanism,
        })
    }

    /// Velocities bring all that moves the mechanism, and accelerations all that is only reported.
    fn evaluator(mechanism: &Mechanism) -> Evaluator {
        let (solver, definition) = (mechanism.solver(), mechanism.definition());
        let positions = [&solver.motion.link_angles[..], &solver.motion.values].concat();
        let (mut moving, mut reported) = (Vec::new(), Vec::new());
        if let Some((dynamics, rest)) = solver.dynamics.as_ref().zip(solver.rest.as_ref()) {
            moving = [
                &dynamics.accelerations[..],
                dynamics.slips.as_flattened(),
                &dynamics.forces.load_powers,
            ]
            .concat();
            moving.extend(
                dynamics
                    .checks
                    .iter()
                    .map(|it| it.holds)
                    .chain(losses(definition, &dynamics.forces)),
            );
            reported =
                [&dynamics.forces.roots()[..], &rest.efforts, &rest.stiffness, &rest.inertia]
                    .concat();
        }
        Evaluator::new(
            Instance { loads: &[], ..mechanism.instance() },
            [&positions, &moving, &reported],
        )
        .with_gaps()
    }

    /// Solves a state near the last one that was kept.
    pub fn run(&mut self, order: Order, arguments: [&[f64]; 3]) -> Result<(), Fault> {
        self.evaluator.start_from(self.seed.clone());
        Ok(self.evaluator.run(order, arguments)?)
    }

    /// The same, with its whole motion.
    pub fn solve(&mut self, order: Order, [q, qd, qdd]: [&[f64]; 3]) -> Result<Motion<f64>, Fault> {
        self.evaluator.start_from(self.seed.clone());
        Ok(self.evaluator.solve(order, q, qd, qdd)?)
    }

    pub fn get(&self, id: ExprId) -> f64 {
        self.evaluator.get(id)
    }

    /// Makes later states go on from the last.
    pub fn keep(&mut self) {
        self.seed = Some(self.evaluator.seed());
    }

    /// Sets a load, or the effort of an original driver.
    pub fn set(&mut self, var: Var, value: f64) {
        let loads = self.original.definition().loads.len() as u32;
        self.evaluator
            .set(if let Var::Effort(at) = var { Var::Load(loads + at, 0) } else { var }, value);
    }

    /// The value or a rate of an original driver in the last state.
    pub fn driver(&self, at: usize, order: Order) -> f64 {
        self.get(
            self.mechanism.formulas().motion.coordinates[self.original.formulas().drivers[at]]
                [order as usize],
        )
    }

    /// By driver, its natural unit.
    pub fn units(&self) -> Vec<f64> {
        let formulas = self.mechanism.formulas();
        (0..formulas.drivers.len()).map(|at| formulas.natural_step(at)).collect()
    }

    /// A chart that suits the kept pose better, if this one has come close to a dead centre.
    pub fn better(&mut self, q: &[f64], qd: &[f64]) -> Option<Start> {
        let candidates = self.candidates();
        let mut rows = vec![Vec::new(); candidates.len()];
        for (at, unit) in self.units().into_iter().enumerate() {
            let speeds =
                Vec::from_iter((0..q.len()).map(|other| if other == at { unit } else { 0.0 }));
            self.run(Order::Velocity, [q, &speeds, &[]]).ok()?;
            rows.iter_mut()
                .zip(&candidates)
                .for_each(|(row, it)| row.push(self.get(it.rate) * it.weight));
        }
        let leverage = rows.iter().flatten().fold(0.0, |most, it| it.abs().max(most));
        if leverage <= self.bound {
            return None;
        }
        // If no other chart can be had, the next try waits until this one is twice as bad.
        self.bound = 2.0 * leverage;
        self.evaluator.start_from(self.seed.clone());
        let place = Place::new(&self.original, &self.mechanism, &mut self.evaluator, q, qd).ok()?;
        let chosen = Vec::from_iter(most_independent(rows).into_iter().map(|at| &candidates[at]));
        let [q, qd] = [0, 1]
            .map(|at| Vec::from_iter(chosen.iter().map(|it| self.get([it.value, it.rate][at]))));
        let readings =
            chosen.iter().zip(&q).map(|(it, &value)| (Driver::Measure(it.measure), value));
        let mut chart = Self::at(&self.original, &place, Some(readings.collect()), &q).ok()?;
        let before = self.angle_offsets.iter().chain(&self.travel_offsets);
        chart
            .angle_offsets
            .iter_mut()
            .chain(&mut chart.travel_offsets)
            .zip(before)
            .for_each(|(it, before)| *it += before);
        Some((chart, [q, qd]))
    }

    fn candidates(&self) -> Vec<Candidate> {
        let (definition, formulas) = (self.mechanism.definition(), self.mechanism.formulas());
        let candidate = |measure, value, rate, weight| Candidate { measure, value, rate, weight };
        let (motion, per_length) = (&formulas.motion, formulas.size.recip());
        let angle = |id| {
            candidate(
                Measure::Angle(id, LinkId::GROUND),
                formulas.link_angles[id],
                motion.links[id].omega,
                1.0,
            )
        };
        let mut all = Vec::from_iter(definition.moving_links().map(angle));
        for (id, slide) in SlideId::all(definition.slides.len()).zip(&motion.slides) {
            all.push(candidate(Measure::Travel(id), slide.travel[0], slide.travel[1], per_length));
        }
        for (id, [at, rate, _]) in PointId::all(definition.points.len()).zip(&motion.points) {
            let axes = [Measure::X(id), Measure::Y(id)].into_iter().zip(0..);
            all.extend(axes.map(|(measure, axis)| {
                candidate(measure, at[axis], rate[axis], per_length / POINT_HANDICAP)
            }));
        }
        all
    }
}

/// A measure that could drive, and the factor that brings its rate to natural units.
struct Candidate {
    measure: Measure,
    value: ExprId,
    rate: ExprId,
    weight: f64,
}

/// As many rows as there are columns, chosen as elimination with full pivoting would.
fn most_independent(mut rows: Vec<Vec<f64>>) -> Vec<usize> {
    let count = rows[0].len();
    let pivot = |_| {
        let entries = rows
            .iter()
            .enumerate()
            .flat_map(|(at, row)| row.iter().enumerate().map(move |it| (at, it.0, *it.1)));
        let (at, column, size) = entries.max_by(|a, b| a.2.abs().total_cmp(&b.2.abs()))?;
        let top = rows[at].clone();
        for row in &mut rows {
            let factor = row[column] / size;
            row.iter_mut().zip(&top).for_each(|(entry, top)| *entry -= factor * top);
        }
        Some(at)
    };
    (0..count).filter_map(pivot).collect()
}

impl Place {
    /// Solves `mechanism`, which is `original` or one of its charts.
    fn new(
        original: &Mechanism,
        mechanism: &Mechanism,
        evaluator: &mut Evaluator,
        q: &[f64],
        qd: &[f64],
    ) -> Result<Self, Fault> {
        let (motion, formulas) =
            (evaluator.solve(Order::Velocity, q, qd, &[])?, mechanism.formulas());
        let mut values = Vec::from_iter(formulas.values.iter().map(|&id| evaluator.get(id)));
        values.drain(
            original.definition().coordinates.len()..mechanism.definition().coordinates.len(),
        );
        Ok(Self {
            motion,
            angles: formulas.link_angles.iter().map(|&id| evaluator.get(id)).collect(),
            values,
        })
    }

    /// By coordinate, what it has here more than in `other`, which is the same pose but for whole turns.
    fn turns_beyond(&self, other: &Self, original: &Mechanism) -> Vec<f64> {
        let definition = original.definition();
        let all = definition
            .coordinates
            .iter()
            .chain(&definition.hidden)
            .zip(self.values.iter().zip(&other.values));
        let shifts = all.map(|(it, (own, other))| {
            let unit = original.value(it.reading.scale).abs()
                * it.reading.measure.unit(original.formulas().size);
            let is_turned = definition.formula(it.reading.measure).is_none()
                && (own - other).abs() > 1e-6 * unit;
            if is_turned { own - other } else { 0.0 }
        });
        shifts.collect()
    }

    fn is_at(&self, other: &Self, original: &Mechanism) -> bool {
        let points = self.motion.points.iter().zip(&other.motion.points);
        let mut misses = points
            .map(|(a, b)| (a[0][0] - b[0][0]).hypot(a[0][1] - b[0][1]) / original.formulas().size);
        misses.all(|miss| miss < 1e-8)
            && self
                .angles
                .iter()
                .zip(&other.angles)
                .all(|(a, b)| (a - b - whole_turns(a - b)).abs() < 1e-8)
            && self.turns_beyond(other, original).iter().all(|&shift| shift == 0.0)
    }
}

fn lost() -> Error {
    Error::request("the motion cannot be started from this pose", "start a little away from it")
}
