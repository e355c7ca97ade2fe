//! A fit as a least-squares problem, and its solution from one start.

use rmpfit::{MPConfig, MPFitter, MPMaxFev, MPPar, MPResult, MPSide};

use super::formulas::{Formulas, MARGIN};
use super::guard::{Breach, Region};
use super::target::{Target, Timing};
use super::timing::Travel;

/// The rounds of a descent. Next to a lock, positions change without bound and the optimiser stalls,
/// so the first keep a berth. Their tether keeps what the target barely decides from running off
/// before the rest has settled. The last holds a limit to well within its margin.
const ROUNDS: [Goal; 6] = [
    Goal::fit(0.01, 3.0, 0.1),
    Goal::fit(0.005, 10.0, 0.01),
    Goal::fit(0.001, 30.0, 1e-3),
    Goal::fit(0.0001, 100.0, 1e-4),
    Goal::fit(0.0, 300.0, 0.0),
    Goal::fit(0.0, 3000.0, 0.0),
];
const REPAIR: Goal = Goal { berth: 0.01, penalty: None, tether: 0.01, keeps_order: true };
/// The slope that a tether of no strength keeps, so that every step is determined.
const DAMPING: f64 = 1e-9;
/// The residuals of dimensions that do not work at all, so that the optimiser takes a shorter step.
const WALL: f64 = 1e9;
const ITERATIONS: usize = 150;

/// A parameter that varies. The optimiser sees `1 + (value − default) / unit`.
#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    pub default: f64,
    pub unit: f64,
    pub bounds: [f64; 2],
}

impl Unknown {
    fn scaled(&self, value: f64) -> f64 {
        1.0 + (value - self.default) / self.unit
    }

    fn value(&self, scaled: f64) -> f64 {
        (self.default + (scaled - 1.0) * self.unit).clamp(self.bounds[0], self.bounds[1])
    }
}

/// Can be cloned for each thread.
#[derive(Clone, Debug)]
pub struct Problem<'t> {
    pub formulas: Formulas,
    pub target: &'t Target,
    pub unknowns: Vec<Unknown>,
    pub regions: Vec<Region>,
    pub travel: Travel,
}

/// How one set of dimensions does.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    /// By unknown.
    pub values: Vec<f64>,
    /// By row and input.
    pub inputs: Vec<Vec<f64>>,
    /// By row and channel.
    pub misses: Vec<f64>,
    /// By row, whether its input follows the foot of the perpendicular.
    slides: Vec<bool>,
    breaches: Vec<Breach>,
}

impl Trial {
    /// Over the rows, in the channels' units.
    pub fn rms(&self) -> f64 {
        let squares: f64 = self.misses.iter().map(|miss| miss * miss).sum();
        (squares / self.inputs.len() as f64).sqrt()
    }

    /// Whether it locks nowhere and meets its requirements, as far as a search can tell.
    pub fn is_sound(&self) -> bool {
        self.breaches.iter().all(|breach| breach.value >= -MARGIN)
    }
}

impl Problem<'_> {
    /// `None` if the links cannot be made so, or do not reach a row.
    pub fn trial(&mut self, values: &[f64]) -> Option<Trial> {
        let trial = self.breaches(values, 0.0)?;
        self.with_rows(trial, true)
    }

    fn with_rows(&mut self, mut trial: Trial, keeps_order: bool) -> Option<Trial> {
        (trial.inputs, trial.slides) = match &self.target.timing {
            Timing::Prescribed(rows) => (rows.clone(), vec![false; rows.len()]),
            timing => {
                let matches = self.travel.matches(
                    &mut self.formulas,
                    self.target,
                    keeps_order && matches!(timing, Timing::Ordered),
                )?;
                matches.iter().map(|it| (vec![it.input], it.is_foot)).unzip()
            }
        };
        for (inputs, row) in trial.inputs.iter().zip(&self.target.rows) {
            self.formulas.pose(inputs).then_some(())?;
            let values = self.formulas.channels.iter().map(|it| self.formulas.get(it.slot));
            let channels = self.target.channels.iter().zip(values).zip(row);
            trial
                .misses
                .extend(channels.map(|((channel, value), &wanted)| channel.miss(value, wanted)));
        }
        trial.rms().is_finite().then_some(trial)
    }

    /// The definition's defaults, within their bounds.
    pub fn own_values(&self) -> Vec<f64> {
        self.unknowns.iter().map(|it| it.value(1.0)).collect()
    }

    /// A trial without the rows.
    fn breaches(&mut self, values: &[f64], berth: f64) -> Option<Trial> {
        self.formulas.build(values).then_some(())?;
        let mut trial = Trial { values: values.to_vec(), ..Trial::default() };
        for (at, region) in self.regions.iter().enumerate() {
            let first = at * Region::capacity(&self.formulas);
            let breaches = region.breaches(&mut self.formulas, berth)?.into_iter();
            trial.breaches.extend(breaches.map(|it| Breach { rank: first + it.rank, ..it }));
        }
        Some(trial)
    }

    /// The nearest minimum. A start that breaks a limit is first moved to where it breaks none.
    ///
    /// While the path is far from the rows, keeping their order can bunch them in one spot, and
    /// dropping it can scramble them. Without `keeps_order`, the first rounds drop it.
    pub fn descend(&mut self, start: &[f64], keeps_order: bool) -> Option<Trial> {
        let mut trial = self.breaches(start, 0.0)?;
        if !trial.breaches.is_empty() {
            trial = Round::new(self, REPAIR).run(start)?;
        }
        for (round, mut goal) in ROUNDS.into_iter().enumerate() {
            goal.keeps_order = keeps_order || round >= 2;
            trial = Round::new(self, goal).run(&trial.values)?;
            if goal.tether == 0.0 && trial.breaches.is_empty() {
                break;
            }
        }
        Some(trial)
    }
}

#[derive(Clone, Copy, Debug)]
struct Goal {
    /// The clearance to keep from every lock.
    berth: f64,
    /// The weight of a breach against the rms error. Without one, the rows do not count.
    penalty: Option<f64>,
    /// The weight of the distance from where the round starts.
    tether: f64,
    keeps_order: bool,
}

impl Goal {
    const fn fit(berth: f64, penalty: f64, tether: f64) -> Self {
        Self { berth, penalty: Some(penalty), tether, keeps_order: true }
    }
}

/// One run of the optimiser. Its residuals are the breaches, the tethers, and then the misses.
struct Round<'p, 't> {
    problem: &'p mut Problem<'t>,
    goal: Goal,
    config: MPConfig,
    parameters: Vec<MPPar>,
    /// The scaled unknowns at the start.
    anchor: Vec<f64>,
    /// The optimiser asks for slopes where it has just asked for values.
    last: Option<Trial>,
}

impl<'p, 't> Round<'p, 't> {
    fn new(problem: &'p mut Problem<'t>, goal: Goal) -> Self {
        let parameter = |unknown: &Unknown| {
            let [limit_low, limit_up] = unknown.bounds.map(|bound| unknown.scaled(bound));
            MPPar {
                limited_low: limit_low.is_finite(),
                limited_up: limit_up.is_finite(),
                limit_low,
                limit_up,
                side: MPSide::User,
                ..MPPar::new()
            }
        };
        Self {
            config: MPConfig {
                ftol: if goal.tether > 0.0 { 1e-3 } else { 1e-6 },
                xtol: 1e-13,
                // A long first step would leave the neighbourhood that the start is meant to try.
                step_factor: 0.05,
                max_iter: ITERATIONS,
                max_fev: MPMaxFev::Limited(3 * ITERATIONS),
                ..MPConfig::new()
            },
            parameters: problem.unknowns.iter().map(parameter).collect(),
            problem,
            goal,
            anchor: Vec::new(),
            last: None,
        }
    }

    fn run(mut self, start: &[f64]) -> Option<Trial> {
        let unknowns = self.problem.unknowns.iter().zip(start);
        let mut scaled: Vec<f64> =
            unknowns.map(|(unknown, &value)| unknown.scaled(value)).collect();
        self.anchor = scaled.clone();
        self.move_to(&scaled);
        self.last.as_ref()?;
        self.mpfit(&mut scaled).ok()?;
        self.move_to(&scaled);
        self.last
    }

    fn move_to(&mut self, scaled: &[f64]) {
        let unknowns = self.problem.unknowns.iter().zip(scaled);
        let values: Vec<f64> = unknowns.map(|(unknown, &scaled)| unknown.value(scaled)).collect();
        if self.last.as_ref().is_none_or(|last| last.values != values) {
            self.last = match self.problem.breaches(&values, self.goal.berth) {
                Some(trial) if self.goal.penalty.is_some() => {
                    self.problem.with_rows(trial, self.goal.keeps_order)
                }
                trial => trial,
            };
        }
    }

    /// The first residual of the tethers, and that of the misses.
    fn layout(&self) -> [usize; 2] {
        let breaches = self.problem.regions.len() * Region::capacity(&self.problem.formulas);
        [breaches, breaches + self.problem.unknowns.len()]
    }

    /// Those of a breach and of the tether.
    fn weights(&self) -> [f64; 2] {
        let rows = self.problem.target.rows.len() as f64;
        [self.goal.penalty.unwrap_or(1.0), self.goal.tether].map(|weight| weight * rows.sqrt())
    }
}

impl MPFitter for Round<'_, '_> {
    fn eval(&mut self, scaled: &[f64], residuals: &mut [f64]) -> MPResult<()> {
        self.move_to(scaled);
        residuals.fill(if self.last.is_some() { 0.0 } else { WALL });
        if let Some(trial) = &self.last {
            let ([tethers, misses], [penalty, tether]) = (self.layout(), self.weights());
            for breach in &trial.breaches {
                residuals[breach.rank] = penalty * breach.value;
            }
            for (at, (here, anchor)) in scaled.iter().zip(&self.anchor).enumerate() {
                residuals[tethers + at] = tether * (here - anchor);
            }
            residuals[misses..].copy_from_slice(&trial.misses);
        }
        Ok(())
    }

    fn jacobian(
        &mut self,
        scaled: &[f64],
        residuals: &mut [f64],
        columns: &mut [Option<Vec<f64>>],
    ) -> MPResult<()> {
        self.eval(scaled, residuals)?;
        let ([tethers, misses], [penalty, tether]) = (self.layout(), self.weights());
        let Some(trial) = &self.last else {
            return Ok(());
        };
        let Problem { formulas, unknowns, .. } = &mut *self.problem;
        let mut columns: Vec<&mut Vec<f64>> = columns.iter_mut().flatten().collect();
        for breach in &trial.breaches {
            formulas.sloped_pose(&breach.inputs);
            for (column, &slope) in
                columns.iter_mut().zip(&formulas.limits[breach.limit].value.slopes)
            {
                column[breach.rank] = penalty * formulas.get(slope);
            }
        }
        let width = formulas.channels.len();
        for (row, (inputs, &slides)) in trial.inputs.iter().zip(&trial.slides).enumerate() {
            formulas.sloped_pose(inputs);
            let tangent: Vec<f64> =
                formulas.tangents.iter().map(|&slot| formulas.get(slot)).collect();
            for (at, column) in columns.iter_mut().enumerate() {
                let slopes = &mut column[misses + row * width..][..width];
                for (slope, channel) in slopes.iter_mut().zip(&formulas.channels) {
                    *slope = formulas.get(channel.slopes[at]);
                }
                if slides {
                    remove_along(slopes, &tangent);
                }
            }
        }
        for (at, (column, unknown)) in columns.iter_mut().zip(unknowns).enumerate() {
            // Beyond a loop that does not close there are no slopes.
            for slope in column.iter_mut() {
                *slope = if slope.is_finite() { *slope * unknown.unit } else { 0.0 };
            }
            column[tethers + at] = tether.max(DAMPING);
        }
        Ok(())
    }

    fn number_of_points(&self) -> usize {
        let target = self.problem.target;
        match self.goal.penalty {
            None => self.layout()[1],
            Some(_) => self.layout()[1] + target.rows.len() * target.channels.len(),
        }
    }

    fn config(&self) -> &MPConfig {
        &self.config
    }

    fn parameters(&self) -> &[MPPar] {
        &self.parameters
    }
}

/// A shift of the path along itself changes no distance from it.
fn remove_along(shift: &mut [f64], tangent: &[f64]) {
    let dot = |other: &[f64]| other.iter().zip(tangent).map(|(a, b)| a * b).sum::<f64>();
    let part = dot(shift) / dot(tangent).max(f64::MIN_POSITIVE);
    for (shift, tangent) in shift.iter_mut().zip(tangent) {
        *shift -= part * tangent;
    }
}
