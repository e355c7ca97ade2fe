//! Sweeps and simulations, as tables.

use kinemacro_engine::batch::room;
use kinemacro_engine::dynamics::{Balance, Cause, Run, Stop};
use kinemacro_engine::sweep::Line;
use kinemacro_engine::units::Units;
use kinemacro_engine::{Error, Fault, Mechanism, Quantity};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::compiled::Compiled;
use crate::errors::{Raised, Result};
use crate::waiting::watched;

/// The name and unit of each column, the numbers by rows, and the status of each row that is not `ok`.
pub type Table<'py> =
    (Vec<(String, String)>, Bound<'py, PyArray1<f64>>, Vec<(usize, &'static str)>);

/// A table that is being filled.
pub struct Rows {
    columns: Vec<(String, String)>,
    values: Vec<f64>,
    faults: Vec<(usize, &'static str)>,
    count: usize,
}

impl Rows {
    /// With room for so many `rows`. The drivers come before the other `columns`.
    pub fn new(
        mechanism: &Mechanism,
        columns: impl IntoIterator<Item = (String, String)>,
        rows: usize,
    ) -> Result<Self> {
        let driver = |at| {
            let (it, units) = (mechanism.driver(at), Units::si(mechanism));
            (it.name.text.clone(), units.of(it.reading.dimension, 0).symbol)
        };
        let columns: Vec<_> = (0..mechanism.drivers().len()).map(driver).chain(columns).collect();
        Ok(Self {
            values: room(rows, columns.len(), f64::NAN)?,
            columns,
            faults: Vec::new(),
            count: 0,
        })
    }

    pub fn push(&mut self, values: impl IntoIterator<Item = f64>, fault: Option<&Fault>) {
        let row = self.values.chunks_exact_mut(self.columns.len()).nth(self.count);
        row.into_iter().flatten().zip(values).for_each(|(cell, value)| *cell = value);
        self.faults.extend(fault.map(|it| (self.count, it.status())));
        self.count += 1;
    }

    pub fn finish(mut self, py: Python<'_>) -> Table<'_> {
        self.values.truncate(self.count * self.columns.len());
        (self.columns, PyArray1::from_vec(py, self.values), self.faults)
    }
}

/// The quantities of those that are named `only`, or else all.
fn quantities(mechanism: &Mechanism, only: &[String]) -> Result<Vec<Quantity>> {
    let totals = if only.is_empty() { mechanism.totals() } else { Vec::new() };
    Ok([mechanism.columns(only, &[])?, totals].concat())
}

fn columns(mechanism: &Mechanism, quantities: &[Quantity]) -> Vec<(String, String)> {
    quantities
        .iter()
        .map(|it| (it.name().to_owned(), it.unit(Units::si(mechanism)).symbol))
        .collect()
}

#[pyfunction]
pub fn default_sweep(compiled: &Compiled) -> Option<(usize, [f64; 2])> {
    compiled.mechanism().default_sweep()
}

/// The table of a line, which is its ends, speeds and accelerations; and where it starts anew, if it does.
#[pyfunction]
pub fn sweep<'py>(
    py: Python<'py>,
    compiled: &Compiled,
    line: [Vec<f64>; 4],
    steps: u32,
    only: Vec<String>,
) -> Result<(Table<'py>, Option<String>)> {
    let (mechanism, [from, to, speeds, accelerations]) = (compiled.mechanism(), line);
    let mut line = Line::new(&from, &to, steps);
    (line.speeds, line.accelerations) = (speeds, accelerations);
    let (rows, gap) = watched(py, |host| {
        let wanted = quantities(mechanism, &only)?;
        let mut sweep =
            mechanism.sweep(line, &Vec::from_iter(wanted.iter().map(Quantity::name)))?;
        let mut rows = Rows::new(mechanism, columns(mechanism, &wanted), steps as usize + 1)?;
        let (mut has_position, mut first_fault) = (false, None);
        for row in sweep.by_ref().take_while(|_| host.goes_on()) {
            rows.push(row.q.iter().chain(&row.values).copied(), row.fault.as_ref());
            has_position |= row.has_position;
            first_fault = first_fault.or(row.fault);
        }
        match first_fault.filter(|_| !has_position) {
            Some(fault) => Err(Raised::at(mechanism, &from, fault.into())),
            None => Ok((rows, sweep.describe_gap())),
        }
    })?;
    Ok((rows.finish(py), gap))
}

/// A `_Run` of the package.
#[derive(FromPyObject)]
pub struct Start {
    q: Vec<f64>,
    qd: Vec<f64>,
    efforts: Vec<f64>,
    time: f64,
    steps: u32,
    tolerance: f64,
}

impl From<Start> for Run {
    fn from(Start { q, qd, efforts, time, steps, tolerance }: Start) -> Self {
        let mut run = Self::new(&q, time, steps);
        (run.qd, run.efforts, run.tolerance) = (qd, efforts, tolerance);
        run
    }
}

/// Why a simulation ends early, and whether that is a `limit`.
pub type End = (String, bool);

pub fn end(mechanism: &Mechanism, Stop { time, q, cause, .. }: &Stop) -> End {
    let (seconds, pose) =
        (kinemacro_core::syntax::diagnostic::rounded(*time), mechanism.describe(q));
    let text = format!(
        "the simulation stops after {seconds} s, at {pose}: {}; {}",
        cause.text(),
        cause.help()
    );
    (text, matches!(cause, Cause::Limit(_)))
}

/// The table, whose last column is the time; the energy balance and its error; and the early end.
#[pyfunction]
pub fn simulate<'py>(
    py: Python<'py>,
    compiled: &Compiled,
    start: Start,
    only: Vec<String>,
) -> Result<(Table<'py>, [f64; 5], Option<End>)> {
    let (mechanism, run) = (compiled.mechanism(), Run::from(start));
    let (rows, balance, stop) = watched(py, |host| {
        let wanted = quantities(mechanism, &only)?;
        let simulation =
            mechanism.simulate(&run, &Vec::from_iter(wanted.iter().map(Quantity::name)));
        let mut simulation = simulation.map_err(|error| Raised::at(mechanism, &run.q, error))?;
        let columns = columns(mechanism, &wanted).into_iter().chain([(String::new(), "s".into())]);
        let mut rows = Rows::new(mechanism, columns, run.steps as usize + 1)?;
        while let Some(row) = simulation.next_while(|_| host.goes_on()) {
            rows.push(
                row.q.iter().chain(&row.values).copied().chain([row.time]),
                row.fault.as_ref(),
            );
            host.goes_on().then_some(()).ok_or(Error::Cancelled)?;
        }
        Ok((rows, simulation.balance(), simulation.stop().map(|stop| end(mechanism, stop))))
    })?;
    let Balance { start, supplied, lost, end, .. } = balance;
    Ok((rows.finish(py), [start, supplied, lost, end, balance.error()], stop))
}
