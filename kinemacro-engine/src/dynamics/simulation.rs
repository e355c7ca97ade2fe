//! A free motion under efforts and loads, with control of its error.

use kinemacro::order::Acceleration;
use kinemacro_core::expr::{Order, Var};
use kinemacro_core::model::RubbingJoint;

use super::chart::Chart;
use super::columns::Columns;
use super::events::{Signal, Watch};
use super::{Cause, Stop, integrator};
use crate::error::{require, require_finite};
use crate::forces::{losses, verdict};
use crate::{Fault, Forces, Mechanism, Result, State};

/// The error of a step is kept to this part of the tolerance, since the errors of many add up.
const STEP_SHARE: f64 = 0.01;
/// The longest step, in natural units of the drivers.
const LONGEST_STRIDE: f64 = 0.5;
/// The shortest step that an error or a fault may force, as a part of the whole time.
const SHORTEST_STEP: f64 = 1e-14;
/// After so many trials their pace is measured. It must end the motion within [`MOST_TRIALS`] more.
const PACE_TRIALS: u32 = 5000;
const MOST_TRIALS: f64 = 5e6;
const NOWHERE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];
/// A joint stops below the first speed, and starts above the second, as parts of the drivers' speeds.
const STOPPED: f64 = 1e-11;
const STARTED: f64 = 1e-7;

/// What to simulate. Lists have a number for each driver, and those that are empty are zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The values at the start, whose pose is that of a plain call.
    pub q: Vec<f64>,
    /// The speeds at the start.
    pub qd: Vec<f64>,
    /// What the drivers supply throughout, besides the mechanism's [table](Mechanism::with_table).
    pub efforts: Vec<f64>,
    /// In seconds.
    pub time: f64,
    /// Both ends have a row, so there is one more of those.
    pub steps: u32,
    /// The error aimed at, in radians or lengths of the longest link. From 1e-12 to 1e-2.
    pub tolerance: f64,
}

impl Run {
    /// A start from rest, without efforts and with a tolerance of 1e-8.
    pub fn new(q: &[f64], time: f64, steps: u32) -> Self {
        Self { q: q.into(), qd: Vec::new(), efforts: Vec::new(), time, steps, tolerance: 1e-8 }
    }
}

/// One instant of a simulation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// In seconds.
    pub time: f64,
    /// By driver, its value.
    pub q: Vec<f64>,
    /// By quantity, or NaN where there is none. The angle of a link counts its turns.
    pub values: Vec<f64>,
    /// Why a formula has no value.
    pub fault: Option<Fault>,
}

/// The energy up to the last row. Without error, `start` + `supplied` − `lost` = `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// Kinetic and potential, in the first row.
    pub start: f64,
    /// The work of the efforts and loads.
    pub supplied: f64,
    /// The heat of the dampers and of friction.
    pub lost: f64,
    /// Kinetic and potential, in the last row.
    pub end: f64,
}

impl Balance {
    /// The energy that the errors of the steps have made.
    pub fn error(&self) -> f64 {
        self.end - (self.start + self.supplied - self.lost)
    }
}

/// An iterator over the rows of a motion. If it ends early, [`Self::stop`] says why.
#[derive(Clone, Debug)]
pub struct Simulation {
    run: Run,
    chart: Chart,
    names: Vec<String>,
    columns: Columns,
    time: f64,
    /// The values of the chart's drivers, their speeds, the work supplied and the heat.
    state: Vec<f64>,
    /// By joint with friction: ±1 while it slips, and 0 from when it stops until it has started.
    senses: Vec<f64>,
    /// The length of the next step, unless something cuts it short.
    stride: f64,
    /// The trials since the pace was last measured, and the time then.
    pace: (u32, f64),
    /// The least and the greatest value since then of the driver that the table is read against.
    visited: [f64; 2],
    next_row: u64,
    /// The values of the drivers in the last state that was kept.
    q: Vec<f64>,
    balance: Balance,
    stop: Option<Stop>,
}

impl Mechanism {
    /// Lets it move, and gives the [quantities](Self::quantities) that have these names in equal steps
    /// of time. It passes the dead centres of its drivers.
    pub fn simulate(&self, run: &Run, names: &[&str]) -> Result<Simulation> {
        let mut run = run.clone();
        self.velocity(&run.q, &run.qd)?;
        require(
            "efforts",
            [0, run.q.len()].contains(&run.efforts.len()),
            "a number for each driver",
        )?;
        require_finite("efforts", &run.efforts)?;
        require("time", run.time > 0.0 && run.time <= 1e9, "a time above zero, and at most 1e9 s")?;
        require("steps", run.steps > 0, "one or more")?;
        require(
            "tolerance",
            (1e-12..=1e-2).contains(&run.tolerance),
            "a number from 1e-12 to 1e-2",
        )?;
        if !self.definition().has_inertia() {
            self.dynamics()?;
        }
        if let Some(it) = self
            .schedule
            .as_ref()
            .filter(|it| it.against.is_none() && !(it.covers(0.0) && it.covers(run.time)))
        {
            return Err(it.refusal(self));
        }
        self.named_quantities(names)?;
        run.efforts.resize(run.q.len(), 0.0);
        let (chart, [q, qd]) = Chart::start(self, &run.q, &run.qd)?;
        let names = Vec::from_iter(names.iter().map(|&name| name.to_owned()));
        let mut simulation = Simulation {
            columns: Columns::new(&chart, &names)?,
            senses: vec![0.0; chart.dynamics.slips.len()],
            state: [q, qd, vec![0.0; 2]].concat(),
            stride: run.time / 100.0,
            q: run.q.clone(),
            run,
            chart,
            names,
            time: 0.0,
            pace: (0, 0.0),
            visited: NOWHERE,
            next_row: 0,
            balance: Balance::default(),
            stop: None,
        };
        // The speeds of the joints do not depend on their senses, so this finds them even if it fails.
        let _ = simulation.present_slope();
        simulation.meet_events();
        match simulation.present_slope() {
            Err(Cause::Fault(fault)) => Err(fault.into()),
            Err(Cause::Table(error)) => Err(error),
            _ => Ok(simulation),
        }
    }
}

impl Simulation {
    /// Why it has ended before its time, if it has.
    pub fn stop(&self) -> Option<&Stop> {
        self.stop.as_ref()
    }

    /// The energy up to the last row.
    pub fn balance(&self) -> Balance {
        self.balance
    }

    /// The next row. On the way to it, `progress` is told the time after each step.
    pub fn next_with(&mut self, mut progress: impl FnMut(f64)) -> Option<Row> {
        self.next_while(|time| {
            progress(time);
            true
        })
    }

    /// The same, or no row as soon as `goes_on` returns `false`. A later call goes on from there.
    #[doc(hidden)]
    pub fn next_while(&mut self, mut goes_on: impl FnMut(f64) -> bool) -> Option<Row> {
        if self.stop.is_some() || self.next_row > self.run.steps.into() {
            return None;
        }
        let (last, target) =
            (self.time, self.run.time * (self.next_row as f64 / f64::from(self.run.steps)));
        let mut outcome = Ok(());
        while outcome.is_ok() && self.time < target {
            outcome = self.advance(target);
            if !goes_on(self.time) && outcome.is_ok() && self.time < target {
                return None;
            }
        }
        let has_row = matches!(outcome, Ok(()) | Err(Cause::Limit(_)))
            && (self.time > last || self.next_row == 0);
        let row = has_row.then(|| self.row()).transpose();
        let cause = row.as_ref().err().cloned().or(outcome.err());
        self.stop = cause.map(|cause| Stop { time: self.time, q: self.q.clone(), cause });
        self.next_row += 1;
        row.ok().flatten()
    }

    /// For front ends: the whole state of the last row, and its forces. After the coordinates of the
    /// definition it may have further ones.
    pub fn last_state(&mut self) -> Option<(State<Acceleration>, Forces)> {
        let (motion, efforts) = self.solve().ok()?;
        let Chart { mechanism, dynamics, evaluator, .. } = &self.chart;
        let mut forces =
            Forces::read(mechanism.definition(), &dynamics.forces, evaluator, &[]).ok()?;
        forces.efforts = efforts;
        Some((State::new(mechanism, &motion, evaluator), forces))
    }

    fn row(&mut self) -> Result<Row, Cause> {
        let (motion, efforts) = self.solve()?;
        let (values, fault) = self.columns.read(&self.chart, &motion, &efforts);
        let end = self.chart.dynamics.forces.totals[3..].iter().map(|&id| self.chart.get(id)).sum();
        let start = if self.next_row == 0 { end } else { self.balance.start };
        let [supplied, lost] = [0, 1].map(|at| self.state[2 * self.q.len() + at]);
        self.balance = Balance { start, supplied, lost, end };
        Ok(Row { time: self.time, q: self.q.clone(), values, fault })
    }

    /// The present motion, and the efforts in it.
    fn solve(&mut self) -> Result<(kinemacro_core::Motion<f64>, Vec<f64>), Cause> {
        let (slope, count) = (self.present_slope()?, self.q.len());
        let q = self.state[..count].to_vec();
        let efforts = self.apply_loads(self.time, &q)?;
        let arguments = [&q, &slope[..count], &slope[count..2 * count]];
        Ok((self.chart.solve(Order::Acceleration, arguments).map_err(Cause::Fault)?, efforts))
    }

    /// Takes one step towards `target`.
    fn advance(&mut self, target: f64) -> Result<(), Cause> {
        let (count, schedule) = (self.q.len(), self.chart.original.schedule.clone());
        let (q, qd) = (&self.state[..count], &self.state[count..2 * count]);
        if let Some((chart, drivers)) = self.chart.better(q, qd) {
            self.columns = Columns::new(&chart, &self.names).map_err(Cause::Table)?;
            self.state[..2 * count].copy_from_slice(&drivers.concat());
            self.chart = chart;
        }
        let (start, slope) = (self.state.clone(), self.present_slope()?);
        let (signals, watches) = (self.signals(), self.watches());
        let end = schedule
            .as_ref()
            .and_then(|it| it.next_knot(self.time))
            .map_or(target, |knot| knot.min(target));
        let mut length = self.stride.min(end - self.time).min(LONGEST_STRIDE / self.speed());
        if let Some((table, at)) = schedule.as_ref().and_then(|it| Some((it, it.against?))) {
            length =
                length.min(table.reach(self.q[at]) / self.chart.driver(at, Order::Velocity).abs());
        }
        loop {
            self.count_trial(length < end - self.time)?;
            let time = self.time;
            let trial = integrator::step(&start, &slope, length, |since, state| {
                self.slope(time + since, state)
            });
            let excess =
                trial.as_ref().map_or(f64::INFINITY, |[state, error]| self.excess(state, error));
            let fitting = length * integrator::growth(excess);
            match trial {
                Ok([state, _]) if excess <= 1.0 => {
                    let cuts = watches.iter().zip(&signals).zip(self.signals());
                    match cuts
                        .filter_map(|((watch, &from), to)| watch.cut(from, to, length))
                        .reduce(f64::min)
                    {
                        Some(part) => length *= part,
                        None => {
                            self.stride = if length < self.stride {
                                self.stride.max(fitting)
                            } else {
                                fitting
                            };
                            self.time = if length < end - time { time + length } else { end };
                            self.state = state;
                            break;
                        }
                    }
                }
                _ if fitting >= SHORTEST_STEP * self.run.time => {
                    (length, self.stride) = (fitting, fitting)
                }
                Ok(_) => return Err(self.too_slow(length)),
                Err(cause) => return Err(cause),
            }
        }
        self.chart.keep();
        self.q = (0..count).map(|at| self.chart.driver(at, Order::Position)).collect();
        self.meet_events().map_or(Ok(()), |name| Err(Cause::Limit(name)))
    }

    /// Counts a step that no row has asked for, and ends a motion that needs too many.
    fn count_trial(&mut self, is_needed: bool) -> Result<(), Cause> {
        self.pace.0 += u32::from(is_needed);
        let original = &self.chart.original;
        let table = original.schedule.as_ref().and_then(|it| Some((it, self.q[it.against?])));
        if let Some((_, value)) = table {
            self.visited = [self.visited[0].min(value), self.visited[1].max(value)];
        }
        if self.pace.0 < PACE_TRIALS {
            return Ok(());
        }
        let step = (self.time - self.pace.1) / f64::from(PACE_TRIALS);
        let chatter = table.and_then(|it| it.0.chatter(self.visited, original));
        (self.pace, self.visited) = ((0, self.time), NOWHERE);
        let needed = (self.run.time - self.time) / step;
        match chatter {
            Some(error) if needed > 0.01 * MOST_TRIALS => Err(Cause::Table(error)),
            _ if needed > MOST_TRIALS => Err(self.too_slow(step)),
            _ => Ok(()),
        }
    }

    fn too_slow(&self, step: f64) -> Cause {
        let is_fast = self.speed() * step > 1e-3 || self.speed() > 1e5;
        if is_fast { Cause::Runaway(step) } else { Cause::Stiff(step) }
    }

    /// That of the fastest driver, in natural units.
    fn speed(&self) -> f64 {
        let speeds = self.state[self.q.len()..].iter().zip(self.chart.units());
        speeds.fold(0.0, |most, (speed, unit)| (speed / unit).abs().max(most))
    }

    /// How many times the allowed `error` a step to `state` has.
    fn excess(&self, state: &[f64], error: &[f64]) -> f64 {
        let (count, tolerance) = (self.q.len(), STEP_SHARE * self.run.tolerance);
        let each = self.chart.units().into_iter().enumerate().map(|(at, unit)| {
            let speed = state[count + at].abs().max(self.state[count + at].abs());
            let rounding = f64::EPSILON * state[at].abs();
            error[at].abs() / (tolerance * unit + rounding)
                + error[count + at].abs() / (tolerance * (unit + speed))
        });
        each.fold(0.0, |most, it| if it.is_nan() { f64::INFINITY } else { it.max(most) })
    }

    fn present_slope(&mut self) -> Result<Vec<f64>, Cause> {
        self.slope(self.time, &self.state.clone())
    }

    /// The rate of change of `state`, at a `time` in the present step.
    fn slope(&mut self, time: f64, state: &[f64]) -> Result<Vec<f64>, Cause> {
        let count = self.q.len();
        let (q, qd) = (&state[..count], &state[count..2 * count]);
        self.apply_loads(time, q)?;
        self.senses.iter().zip(0..).for_each(|(&sense, at)| self.chart.set(Var::Sense(at), sense));
        self.chart.run(Order::Velocity, [q, qd, &[]]).map_err(Cause::Fault)?;
        let Chart { mechanism, dynamics, evaluator, .. } = &self.chart;
        verdict(&dynamics.checks, evaluator).map_err(Cause::Fault)?;
        let get = |id| evaluator.get(id);
        let supplied = dynamics.forces.load_powers.iter().copied().map(get).sum();
        let lost = losses(mechanism.definition(), &dynamics.forces).map(get).sum();
        let accelerations = dynamics.accelerations.iter().copied().map(get);
        Ok(qd.iter().copied().chain(accelerations).chain([supplied, lost]).collect())
    }

    /// Gives the chart its loads and efforts, and returns the efforts.
    fn apply_loads(&mut self, time: f64, q: &[f64]) -> Result<Vec<f64>, Cause> {
        let efforts =
            self.run.efforts.iter().zip(0..).map(|(&effort, at)| (Var::Effort(at), effort));
        let mut all = Vec::from_iter(efforts.chain(self.chart.original.constant_loads()));
        if let Some(schedule) = self.chart.original.schedule.clone() {
            let [x, from] = match schedule.against {
                None => [time, self.time],
                Some(at) => {
                    self.chart.run(Order::Position, [q, &[], &[]]).map_err(Cause::Fault)?;
                    [self.chart.driver(at, Order::Position); 2]
                }
            };
            if !schedule.covers(x) {
                return Err(Cause::Table(schedule.refusal(&self.chart.original)));
            }
            for (var, value) in schedule.at(x, from) {
                all.iter_mut().filter(|it| it.0 == var).for_each(|it| it.1 += value);
            }
        }
        all.iter().for_each(|&(var, value)| self.chart.set(var, value));
        Ok(all[..q.len()].iter().map(|it| it.1).collect())
    }

    /// In the chart's last state: the speed of each joint with friction, then each coordinate that has a limit.
    fn signals(&self) -> Vec<Signal> {
        let chart = &self.chart;
        let coordinates = chart
            .original
            .definition()
            .coordinates
            .iter()
            .zip(&chart.mechanism.formulas().motion.coordinates);
        let limited =
            coordinates.filter(|it| it.0.limit.is_some()).map(|(_, nodes)| [nodes[0], nodes[1]]);
        chart
            .dynamics
            .slips
            .iter()
            .copied()
            .chain(limited)
            .map(|nodes| nodes.map(|id| chart.get(id)))
            .collect()
    }

    /// The range of each of those.
    fn watches(&self) -> Vec<Watch> {
        let (original, speed) = (&self.chart.original, 1.0 + self.speed());
        let (definition, formulas) = (original.definition(), original.formulas());
        let joints = definition.frictions.iter().zip(&self.senses).map(|(friction, &sense)| {
            let unit = speed
                * if let RubbingJoint::Pin(..) = friction.joint { 1.0 } else { formulas.size };
            match sense {
                0.0 => Watch {
                    low: -STARTED * unit,
                    high: STARTED * unit,
                    play: 100.0 * STARTED * unit,
                },
                ..0.0 => Watch { low: f64::NEG_INFINITY, high: 0.0, play: STOPPED * unit },
                _ => Watch { low: 0.0, high: f64::INFINITY, play: STOPPED * unit },
            }
        });
        let limits = definition.coordinates.iter().zip(&formulas.units).filter_map(|(it, unit)| {
            let [low, high] = it.limit?.map(|bound| original.value(bound));
            Some(Watch { low, high, play: 1e-12 * (unit + low.abs().min(high.abs())) })
        });
        joints.chain(limits).collect()
    }

    /// Stops and starts the joints whose speeds have left their ranges. Returns what is beyond its limit.
    fn meet_events(&mut self) -> Option<String> {
        let events = self.watches().into_iter().zip(self.signals());
        let events = Vec::from_iter(
            events.map(|(watch, [value, _])| (watch.excess(value) > 0.0).then_some(value)),
        );
        let (joints, limits) = events.split_at(self.senses.len());
        let (mut has_stopped, count) = (false, self.q.len());
        for (sense, speed) in
            self.senses.iter_mut().zip(joints).filter_map(|(sense, speed)| Some((sense, (*speed)?)))
        {
            has_stopped |= *sense != 0.0;
            *sense = if *sense == 0.0 { speed.signum() } else { 0.0 };
        }
        // What is left of a speed that has been brought to zero would make the mechanism creep.
        for (speed, unit) in
            self.state[count..].iter_mut().zip(self.chart.units()).filter(|_| has_stopped)
        {
            *speed = if speed.abs() < 0.1 * STARTED * unit { 0.0 } else { *speed };
        }
        let limited =
            self.chart.original.definition().coordinates.iter().filter(|it| it.limit.is_some());
        limited.zip(limits).find(|it| it.1.is_some()).map(|it| it.0.name.text.clone())
    }
}

impl Iterator for Simulation {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        self.next_with(|_| {})
    }
}
