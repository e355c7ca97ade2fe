//! The pose in which a mechanism comes to rest, and its small vibrations there.

use std::f64::consts::TAU;

use kinemacro::order::Position;
use kinemacro_core::expr::{ExprId, Order, Var};
use kinemacro_core::model::{Law, Target};
use nalgebra::{DMatrix, DVector};

use super::chart::Chart;
use crate::error::{require, require_finite};
use crate::{Error, Fault, Mechanism, Result, State};

/// The longest step downhill, in natural units of the drivers.
const LONGEST_STRIDE: f64 = 0.1;
const MOST_STEPS: usize = 5000;
/// Below these parts of the usual work of the forces, an effort and a stiffness count as zero.
const BALANCED: f64 = 1e-13;
const NEUTRAL: f64 = 1e-10;

/// What a small push does to a pose at rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    /// It comes back.
    Stable,
    /// In some direction nothing brings it back, to first order.
    Neutral,
    /// In some direction it falls away.
    Unstable,
}

/// A small free motion around a pose at rest, without dampers and friction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// In hertz. It is 0 unless the mode vibrates.
    pub frequency: f64,
    /// How many times a second an unstable mode grows by a factor of e. Otherwise 0.
    pub growth_rate: f64,
    /// By driver, how it takes part. The greatest is 1 in natural units.
    pub shape: Vec<f64>,
}

/// A pose in which the springs, weights, loads and efforts are in balance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rest {
    /// By driver, its value.
    pub q: Vec<f64>,
    /// The pose. After the coordinates of the definition it may have further ones.
    pub state: State<Position>,
    /// What a small push does.
    pub stability: Stability,
    /// The slowest first. There are none if a driver moves no mass.
    pub modes: Vec<Mode>,
}

impl Mechanism {
    /// Where it comes to rest if it is let down slowly from `q`, under constant `efforts` and its loads.
    /// A start that is in balance stays, even if it is unstable. Friction is left out.
    pub fn rest(&self, q: &[f64], efforts: &[f64]) -> Result<Rest> {
        self.position(q)?;
        require("efforts", [0, q.len()].contains(&efforts.len()), "a number for each driver")?;
        require_finite("efforts", efforts)?;
        if !self.definition().has_forces() || self.schedule.is_some() {
            let cause = "a resting pose needs masses, springs or loads, and no table";
            return Err(Error::request(cause, "add a `mass` with `gravity`, or a `spring`"));
        }
        let given = efforts.iter().zip(0..).map(|(&effort, at)| (Var::Effort(at), effort));
        let (given, work) =
            (Vec::from_iter(given.chain(self.constant_loads())), self.usual_work(efforts));
        let (mut chart, [mut q, still]) = Chart::start(self, q, &[])?;
        let (mut stride, mut last) = (LONGEST_STRIDE, DVector::zeros(q.len()));
        for _ in 0..MOST_STEPS {
            if let Some((better, [at, _])) = chart.better(&q, &still) {
                (chart, q, last) = (better, at, last * 0.0);
            }
            given.iter().for_each(|&(var, value)| chart.set(var, value));
            chart.run(Order::Acceleration, [&q, &[], &[]])?;
            chart.keep();
            let units = DVector::from_vec(chart.units());
            let slope =
                DVector::from_fn(q.len(), |at, _| chart.get(chart.rest.efforts[at]) * units[at]);
            let Some(stiffness) =
                chart.matrix(&chart.rest.stiffness).try_symmetric_eigen(f64::EPSILON, 1000)
            else {
                break;
            };
            // Newton's step, turned downhill where the energy curves the other way.
            let mut step = DVector::zeros(q.len());
            for (value, way) in
                stiffness.eigenvalues.iter().zip(stiffness.eigenvectors.column_iter())
            {
                let rise = way.dot(&slope);
                step -= way
                    * if rise.abs() > BALANCED * work {
                        rise / value.abs().max(NEUTRAL * work)
                    } else {
                        0.0
                    };
            }
            let is_there = step.amax() < 1e-13;
            self.check_limits(&chart, if is_there { 1e-9 } else { 2.0 * LONGEST_STRIDE })?;
            if is_there {
                return Ok(chart.at_rest(&q, stiffness.eigenvalues.min() / (NEUTRAL * work))?);
            }
            stride = if last.dot(&slope) > 0.0 {
                0.5 * stride
            } else {
                (1.5 * stride).min(LONGEST_STRIDE)
            };
            last = &step * (stride / step.amax()).min(1.0);
            q.iter_mut()
                .zip(last.component_mul(&units).iter())
                .for_each(|(value, change)| *value += change);
        }
        let reach = MOST_STEPS as f64 * LONGEST_STRIDE;
        let cause = format!(
            "the forces keep it moving: it does not come to rest within {reach} rad, or times its longest link"
        );
        Err(Error::unsolved(
            cause,
            "hold it with a `spring`, lessen the efforts and loads, or start nearer",
        ))
    }

    /// The size of the work that the forces do in a natural unit of motion, before any of it cancels.
    fn usual_work(&self, efforts: &[f64]) -> f64 {
        let (definition, formulas) = (self.definition(), self.formulas());
        let unit = |id| {
            let reading = definition.coordinate(id).reading;
            self.value(reading.scale).abs() * reading.measure.unit(formulas.size)
        };
        let [x, y] = definition.gravity.map(|id| self.value(id));
        let weights =
            definition.masses.iter().map(|it| self.value(it.mass) * x.hypot(y) * formulas.size);
        let springs = definition.elements.iter().filter_map(|it| match it.law {
            Law::Spring { stiffness, .. } => Some(self.value(stiffness) * unit(it.gauge).powi(2)),
            Law::Damper { .. } => None,
        });
        let loads =
            definition.loads.iter().zip(self.loads()).map(|(load, (_, parts))| match load.target {
                Target::Force(_) => parts[0].hypot(parts[1]) * formulas.size,
                Target::Torque(_) => parts[0].abs(),
                Target::Effort(id) => parts[0].abs() * unit(id),
            });
        let efforts =
            efforts.iter().zip(&formulas.drivers).map(|(effort, &id)| effort.abs() * unit(id));
        weights.chain(springs).chain(loads).chain(efforts).sum::<f64>().max(1e-100)
    }

    /// Refuses the last pose of `chart` if it is beyond a limit by more than this `play`, in natural units.
    fn check_limits(&self, chart: &Chart, play: f64) -> Result<()> {
        let values = chart.mechanism.formulas().values.iter().zip(&self.formulas().units);
        for (it, (&id, unit)) in self.definition().coordinates.iter().zip(values) {
            let Some([low, high]) = it.limit.map(|bounds| bounds.map(|it| self.value(it))) else {
                continue;
            };
            if (low - chart.get(id)).max(chart.get(id) - high) > play * unit {
                let cause = format!("it would come to rest against the `limit` of `{}`", it.name);
                return Err(Error::unsolved(
                    cause,
                    "widen the limit, or change the springs and loads",
                ));
            }
        }
        Ok(())
    }
}

impl Chart {
    /// A symmetric matrix of the last state, in natural units.
    fn matrix(&self, entries: &[ExprId]) -> DMatrix<f64> {
        let units = self.units();
        let entry = |row: usize, column: usize| {
            self.get(entries[column * units.len() + row]) * units[row] * units[column]
        };
        DMatrix::from_fn(units.len(), units.len(), |row, column| {
            0.5 * (entry(row, column) + entry(column, row))
        })
    }

    /// The last state, whose least stiffness is so many times that which counts as zero.
    fn at_rest(&mut self, q: &[f64], least: f64) -> Result<Rest, Fault> {
        let stability = match least {
            ..-1.0 => Stability::Unstable,
            ..1.0 => Stability::Neutral,
            _ => Stability::Stable,
        };
        let modes = self.modes(q, stability).unwrap_or_default();
        let motion = self.solve(Order::Position, [q, &[], &[]])?;
        let q = (0..q.len()).map(|at| self.driver(at, Order::Position)).collect();
        Ok(Rest {
            q,
            state: State::new(&self.mechanism, &motion, &self.evaluator),
            stability,
            modes,
        })
    }

    /// K φ = ω² M φ. With M = L Lᵀ, that is an ordinary problem for Lᵀ φ.
    fn modes(&mut self, q: &[f64], stability: Stability) -> Option<Vec<Mode>> {
        let (stiffness, inertia) =
            (self.matrix(&self.rest.stiffness), self.matrix(&self.rest.inertia));
        let lower = inertia.clone().cholesky()?.unpack();
        if (0..q.len()).any(|at| {
            lower[(at, at)].powi(2) < 1e-11 * inertia[(at, at)].max(1e-9 * inertia.amax())
        }) {
            return None;
        }
        let inverse = lower.try_inverse()?;
        let found =
            (&inverse * stiffness * inverse.transpose()).try_symmetric_eigen(f64::EPSILON, 1000)?;
        let mut order = Vec::from_iter(0..q.len());
        order.sort_by(|&a, &b| found.eigenvalues[a].total_cmp(&found.eigenvalues[b]));
        let (units, original) = (DVector::from_vec(self.units()), self.original.clone());
        let mode = |at: usize| {
            let way =
                inverse.tr_mul(&found.eigenvectors.column(at)).normalize().component_mul(&units);
            self.run(Order::Velocity, [q, way.as_slice(), &[]]).ok()?;
            let shape = Vec::from_iter((0..q.len()).map(|at| self.driver(at, Order::Velocity)));
            let natural = shape
                .iter()
                .enumerate()
                .map(|(at, rate)| rate / original.formulas().natural_step(at));
            let greatest = natural
                .max_by(|a, b| a.abs().total_cmp(&b.abs()))
                .filter(|it| it.abs() > 1e-9)
                .unwrap_or(1.0);
            let square = found.eigenvalues[at];
            let is_neutral = stability != Stability::Stable
                && square.abs() <= 1e-10 * found.eigenvalues.amax()
                || stability == Stability::Neutral && at == order[0];
            let square = if is_neutral { 0.0 } else { square };
            let shape = shape.iter().map(|rate| rate / greatest).collect();
            Some(Mode {
                frequency: square.max(0.0).sqrt() / TAU,
                growth_rate: (-square).max(0.0).sqrt(),
                shape,
            })
        };
        order.iter().copied().map(mode).collect()
    }
}
