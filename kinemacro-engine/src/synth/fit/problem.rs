//! A fit as a least-squares problem, and its solution from one start.

use rmpfit::{MPConfig, MPFitter, MPMaxFev, MPPar, MPResult, MPSide};

use super::formulas::{Formulas, MARGIN};
use super::region::{Region, Violation};
use super::scope::scope;
use super::target::{Target, Timing};
use super::timing::Travel;
use super::unknowns::Unknown;
use crate::Mechanism;

/// The rounds of a descent. Next to a lock, positions change without bound and the optimiser stalls,
/// so the first rounds keep a clearance from it. They are also regularised, so that a dimension which
/// the target barely decides does not run off before the others have settled. The last round's
/// penalty holds each limit to well within its margin.
const ROUNDS: [Goal; 6] = [
    Goal::fit(0.01, 3.0, 0.1),
    Goal::fit(0.005, 10.0, 0.01),
    Goal::fit(0.001, 30.0, 1e-3),
    Goal::fit(0.0001, 100.0, 1e-4),
    Goal::fit(0.0, 300.0, 0.0),
    Goal::fit(0.0, 3000.0, 0.0),
];
/// The round that moves a start to where it breaks no limit.
const REPAIR: Goal =
    Goal { clearance: 0.01, penalty: None, regularisation: 0.01, keeps_order: true };
/// The least slope of the regularisation, even where it has no weight, so that every step is determined.
const DAMPING: f64 = 1e-9;
/// The residuals of dimensions that do not work at all, so that the optimiser takes a shorter step.
const UNBUILDABLE: f64 = 1e9;
const ITERATIONS: usize = 150;

/// What a search varies and what it aims at. Each start works on a clone.
#[derive(Clone, Debug)]
pub struct Problem {
    pub formulas: Formulas,
    pub target: Target,
    pub unknowns: Vec<Unknown>,
    /// The mechanism that has these formulas.
    pub start: Mechanism,
    regions: Vec<Region>,
    travel: Travel,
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
    violations: Vec<Violation>,
}

impl Trial {
    /// Over the rows, in the channels' units.
    pub fn rms(&self) -> f64 {
        let squares: f64 = self.misses.iter().map(|miss| miss * miss).sum();
        (squares / self.inputs.len() as f64).sqrt()
    }

    /// Whether it locks nowhere and meets its requirements, as far as a search can tell.
    pub fn is_sound(&self) -> bool {
        self.violations.iter().all(|violation| violation.value >= -MARGIN)
    }
}

impl Problem {
    /// Its unknowns are those of `offered` that have any effect.
    pub fn new(start: Mechanism, target: Target, offered: Vec<Unknown>) -> Self {
        let (formulas, unknowns) = Formulas::new(&start, &target.channels, offered);
        let (regions, travel) = scope(&start, &target);
        Self { formulas, target, unknowns, start, regions, travel }
    }

    /// `None` if the links cannot be made so, or do not reach a row.
    pub fn trial(&mut self, values: &[f64]) -> Option<Trial> {
        let trial = self.violations(values, 0.0)?;
        self.with_rows(trial, true)
    }

    fn with_rows(&mut self, mut trial: Trial, keeps_order: bool) -> Option<Trial> {
        (trial.inputs, trial.slides) = match &self.target.timing {
            Timing::Prescribed(rows) => (rows.clone(), vec![false; rows.len()]),
            timing => {
                let is_ordered = keeps_order && matches!(timing, Timing::Ordered);
                let matches = self.travel.matches(&mut self.formulas, &self.target, is_ordered)?;
                matches.iter().map(|it| (vec![it.input], it.is_foot)).unzip()
            }
        };
        for (inputs, row) in trial.inputs.iter().zip(&self.target.rows) {
            self.formulas.pose(inputs).then_some(())?;
            for (at, channel) in self.target.channels.iter().enumerate() {
                trial.misses.push(channel.miss(self.formulas.channel(at), row[at]));
            }
        }
        trial.rms().is_finite().then_some(trial)
    }

    /// The definition's defaults, within their bounds.
    pub fn own_values(&self) -> Vec<f64> {
        self.unknowns.iter().map(|it| it.value(1.0)).collect()
    }

    /// A trial without the rows.
    fn violations(&mut self, values: &[f64], clearance: f64) -> Option<Trial> {
        self.formulas.build(values).then_some(())?;
        let mut trial = Trial { values: values.to_vec(), ..Trial::default() };
        for (at, region) in self.regions.iter().enumerate() {
            let first = at * Region::capacity(&self.formulas);
            let found = region.violations(&mut self.formulas, clearance)?.into_iter();
            trial.violations.extend(found.map(|it| Violation { rank: first + it.rank, ..it }));
        }
        Some(trial)
    }

    /// The nearest minimum. A start that breaks a limit is first moved to where it breaks none.
    ///
    /// While the path is far from the rows, keeping their order can bunch them in one spot, and
    /// dropping it can scramble them. Without `keeps_order`, the first rounds drop it.
    pub fn descend(&mut self, start: &[f64], keeps_order: bool) -> Option<Trial> {
        let mut trial = self.violations(start, 0.0)?;
        if !trial.violations.is_empty() {
            trial = Round::new(self, REPAIR).run(start)?;
        }
        for (round, mut goal) in ROUNDS.into_iter().enumerate() {
            goal.keeps_order = keeps_order || round >= 2;
            trial = Round::new(self, goal).run(&trial.values)?;
            if goal.regularisation == 0.0 && trial.violations.is_empty() {
                break;
            }
        }
        Some(trial)
    }
}

/// What one round minimises.
#[derive(Clone, Copy, Debug)]
struct Goal {
    /// The clearance to keep from every lock.
    clearance: f64,
    /// The weight of a violation against the rms error. Without one, the rows do not count.
    penalty: Option<f64>,
    /// The weight of the distance from where the round starts.
    regularisation: f64,
    keeps_order: bool,
}

impl Goal {
    const fn fit(clearance: f64, penalty: f64, regularisation: f64) -> Self {
        Self { clearance, penalty: Some(penalty), regularisation, keeps_order: true }
    }
}

/// One run of the optimiser. Its residuals are the violations, the shifts of the unknowns from
/// where they start, and then the misses.
struct Round<'p> {
    problem: &'p mut Problem,
    goal: Goal,
    config: MPConfig,
    parameters: Vec<MPPar>,
    /// The scaled unknowns at the start.
    origin: Vec<f64>,
    /// The optimiser asks for slopes where it has just asked for values.
    last: Option<Trial>,
}

impl<'p> Round<'p> {
    fn new(problem: &'p mut Problem, goal: Goal) -> Self {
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
                ftol: if goal.regularisation > 0.0 { 1e-3 } else { 1e-6 },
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
            origin: Vec::new(),
            last: None,
        }
    }

    fn run(mut self, start: &[f64]) -> Option<Trial> {
        let unknowns = self.problem.unknowns.iter().zip(start);
        let mut scaled: Vec<f64> =
            unknowns.map(|(unknown, &value)| unknown.scaled(value)).collect();
        self.origin = scaled.clone();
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
            self.last = match self.problem.violations(&values, self.goal.clearance) {
                Some(trial) if self.goal.penalty.is_some() => {
                    self.problem.with_rows(trial, self.goal.keeps_order)
                }
                trial => trial,
            };
        }
    }

    /// The first residual of the regularisation, and that of the misses.
    fn layout(&self) -> [usize; 2] {
        let violations = self.problem.regions.len() * Region::capacity(&self.problem.formulas);
        [violations, violations + self.problem.unknowns.len()]
    }

    /// The weights of a violation and of the regularisation.
    fn weights(&self) -> [f64; 2] {
        let rows = self.problem.target.rows.len() as f64;
        [self.goal.penalty.unwrap_or(1.0), self.goal.regularisation]
            .map(|weight| weight * rows.sqrt())
    }
}

impl MPFitter for Round<'_> {
    fn eval(&mut self, scaled: &[f64], residuals: &mut [f64]) -> MPResult<()> {
        self.move_to(scaled);
        residuals.fill(if self.last.is_some() { 0.0 } else { UNBUILDABLE });
        if let Some(trial) = &self.last {
            let ([shifts, misses], [penalty, regularisation]) = (self.layout(), self.weights());
            for violation in &trial.violations {
                residuals[violation.rank] = penalty * violation.value;
            }
            for (at, (here, origin)) in scaled.iter().zip(&self.origin).enumerate() {
                residuals[shifts + at] = regularisation * (here - origin);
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
        let ([shifts, misses], [penalty, regularisation]) = (self.layout(), self.weights());
        let Some(trial) = &self.last else { return Ok(()) };
        let Problem { formulas, unknowns, .. } = &mut *self.problem;
        let mut columns: Vec<&mut Vec<f64>> = columns.iter_mut().flatten().collect();
        for violation in &trial.violations {
            formulas.sloped_pose(&violation.inputs);
            let slopes = &formulas.limits[violation.limit].value.slopes;
            for (column, &slope) in columns.iter_mut().zip(slopes) {
                column[violation.rank] = penalty * formulas.get(slope);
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
            column[shifts + at] = regularisation.max(DAMPING);
        }
        Ok(())
    }

    fn number_of_points(&self) -> usize {
        let target = &self.problem.target;
        let misses = self.goal.penalty.map_or(0, |_| target.rows.len() * target.channels.len());
        self.layout()[1] + misses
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
