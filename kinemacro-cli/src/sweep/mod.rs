//! A motion as CSV, written row by row.

mod chain;
mod columns;
mod progress;

use std::io::{self, Write};

pub use columns::Columns;
use kinemacro_core::{FaultKind, Solution};

use self::chain::Chain;
use self::progress::Progress;
use crate::failure::{Failure, described, warn};
use crate::flags::Drive;
use crate::machine::Machine;
use crate::sample::Sampler;

/// A straight line through the values of the drivers, in equal steps.
pub struct Path {
    from: Vec<f64>,
    to: Vec<f64>,
    steps: u32,
    /// How far it goes, in radians of a crank that would move the mechanism about as much.
    pub length: f64,
}

impl Path {
    pub fn new(solution: &Solution<'_>, from: Vec<f64>, to: Vec<f64>, steps: u32) -> Self {
        let lengths =
            (0..from.len()).map(|at| (to[at] - from[at]).abs() / solution.natural_step(at));
        let length = lengths.fold(0.0, f64::max);
        Self { from, to, steps, length }
    }

    /// The values after so many steps, which need not be whole.
    fn at(&self, steps: f64) -> Vec<f64> {
        if steps == f64::from(self.steps) {
            return self.to.clone();
        }
        let each = self.from.iter().zip(self.step());
        each.map(|(from, step)| from + step * steps).collect()
    }

    /// The change of each value in one step.
    fn step(&self) -> impl Iterator<Item = f64> {
        let ends = self.from.iter().zip(&self.to);
        ends.map(|(from, to)| (to - from) / f64::from(self.steps))
    }
}

/// Writes the header and the rows. It fails if no row has a position.
pub fn write(
    out: &mut dyn Write,
    machine: &Machine<'_>,
    mut drive: Drive,
    path: &Path,
    columns: &Columns,
    shows_progress: bool,
) -> Result<(), Failure> {
    let (solution, rows) = (machine.solution(), path.steps + 1);
    let mut chain = Chain::new(Sampler::new(machine, &drive.loads), solution, path);
    let (mut csv, mut record) = (csv::Writer::from_writer(out), csv::ByteRecord::new());
    let mut progress = Progress::new(rows, shows_progress);
    let (mut lacking, mut reached, mut first_fault) = (0, 0, None);
    csv.write_record(columns.headings()).map_err(io_error)?;
    for row in 0..rows {
        drive.at = path.at(row.into());
        let sample = chain.sample(row, &drive);
        let fault = sample.as_ref().map_or_else(Some, |sample| sample.shortfall.as_ref());
        let status = fault.map_or("ok", |fault| status(fault.kind));
        columns.fill(&mut record, &drive, status, sample.as_ref().ok());
        csv.write_byte_record(&record).map_err(io_error)?;
        reached += u32::from(sample.is_ok());
        if let Some(fault) = fault {
            lacking += 1;
            first_fault.get_or_insert_with(|| (drive.pose(solution), fault.clone()));
        }
        progress.show(row);
    }
    csv.flush()?;
    drop(progress);
    match first_fault {
        Some((pose, fault)) if reached == 0 => return Err(Failure::pose(&pose, &fault)),
        Some((pose, fault)) => warn(&format!(
            "the status is not `ok` in {lacking} of {rows} rows\nfirst at {pose}, {}",
            described(&fault)
        )),
        None => {}
    }
    let pose = |row: u32| Drive { at: path.at(row.into()), ..drive.clone() }.pose(solution);
    if let Some((row, fault)) = &chain.first_gap {
        let cause = fault
            .as_ref()
            .map_or("the rows before it are cut off from the assembled pose".to_owned(), |fault| {
                format!("the way from the row before is blocked: {}", described(fault))
            });
        warn(&format!("the sweep starts anew at {}\n{cause}", pose(*row)));
    }
    if let Some(row) = chain.first_departure {
        warn(&format!(
            "a plain call would give another pose or other turns, first at {}\n\
             the rows follow the motion, as the `_near` functions do and `solve` does not",
            pose(row)
        ));
    }
    Ok(())
}

/// The word for a fault in a column of CSV.
pub fn status(kind: FaultKind) -> &'static str {
    match kind {
        FaultKind::Unreachable => "unreachable",
        FaultKind::Singular | FaultKind::Indeterminate => "singular",
        FaultKind::NotFinite => "not_finite",
        FaultKind::NoConvergence => "no_convergence",
        FaultKind::OtherAssembly => "other_assembly",
        FaultKind::BeyondLimit => "beyond_limit",
        FaultKind::TooFar => "too_far",
    }
}

/// The crate's own conversion would hide that a pipe is closed.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}
