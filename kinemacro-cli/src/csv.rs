//! A sweep as CSV, written row by row. A heading, once released, keeps its name and meaning.

use std::io::{self, Write};

use kinemacro_engine::sweep::{Line, Sweep};
use kinemacro_engine::units::{Unit, Units};
use kinemacro_engine::{ErrorKind, Mechanism, Quantity};

use crate::failure::{Failure, Result, warn};
use crate::progress::Progress;

/// Its columns are the values of the drivers, the status, and then the results.
pub struct Table<'a> {
    pub mechanism: &'a Mechanism,
    pub line: &'a Line,
    pub columns: &'a [Quantity],
    pub units: Units,
    pub shows_progress: bool,
}

impl Table<'_> {
    /// Writes the header and the rows. It fails if no row has a position.
    pub fn write(&self, mut sweep: Sweep, out: &mut dyn Write) -> Result<()> {
        let (mechanism, rows) = (self.mechanism, u64::from(self.line.steps) + 1);
        let unit = |at: usize| self.units.of(mechanism.driver(at).reading.dimension, 0);
        let drivers: Vec<_> = mechanism.drivers().into_iter().zip((0..).map(unit)).collect();
        let results: Vec<_> =
            self.columns.iter().map(|it| (it.name(), it.unit(self.units))).collect();
        let headings =
            drivers.iter().map(heading).chain(["status".into()]).chain(results.iter().map(heading));
        let (mut csv, mut record) = (csv::Writer::from_writer(out), csv::ByteRecord::new());
        csv.write_record(headings).map_err(io_error)?;

        let progress = self.shows_progress.then(|| Progress::new(rows, "rows"));
        let (mut lacking, mut reached, mut first_fault) = (0, 0, None);
        for row in sweep.by_ref() {
            record.clear();
            for (&value, (_, unit)) in row.q.iter().zip(&drivers) {
                push(&mut record, whole_degrees(value, unit).unwrap_or(value));
            }
            record.push_field(row.fault.as_ref().map_or("ok", |it| status(it.kind)).as_bytes());
            for (value, (_, unit)) in row.values.iter().zip(&results) {
                push(&mut record, value * unit.factor);
            }
            csv.write_byte_record(&record).map_err(io_error)?;
            reached += u64::from(row.has_position);
            if let Some(fault) = row.fault {
                lacking += 1;
                first_fault.get_or_insert((row.q, fault));
            }
            progress.iter().for_each(Progress::advance);
        }
        csv.flush()?;
        drop(progress);
        match first_fault.map(|(q, fault)| (mechanism.describe(&q), fault)) {
            Some((pose, fault)) if reached == 0 => return Err(Failure::pose(&pose, &fault)),
            Some((pose, fault)) => warn(&format!(
                "the status is not `ok` in {lacking} of {rows} rows\nfirst at {pose}, {fault}"
            )),
            None => {}
        }
        self.warn_of_breaks(&sweep);
        Ok(())
    }

    fn warn_of_breaks(&self, sweep: &Sweep) {
        let pose = |row: u32| self.mechanism.describe(&self.line.at(row.into()));
        if let Some((row, fault)) = sweep.first_gap() {
            let cause = match fault {
                Some(fault) => format!("the way from the row before is blocked: {fault}"),
                None => "the rows before it are cut off from the assembled pose".to_owned(),
            };
            warn(&format!("the sweep starts anew at {}\n{cause}", pose(*row)));
        }
        if let Some(row) = sweep.first_departure() {
            warn(&format!(
                "a plain call would give another pose or other turns, first at {}\n\
                 the rows follow the motion, as the `_near` functions do and `solve` does not",
                pose(row)
            ));
        }
    }
}

/// A driver's value in `unit`, unless that is SI. Whole degrees look whole, though they were radians.
pub fn whole_degrees(value: f64, unit: &Unit) -> Option<f64> {
    (unit.factor != 1.0).then(|| ((value * unit.factor + 0.0) * 1e10).round() / 1e10)
}

/// The word for a fault in a column of CSV.
pub fn status(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Unreachable => "unreachable",
        ErrorKind::NotFinite => "not_finite",
        ErrorKind::NoConvergence => "no_convergence",
        ErrorKind::OtherAssembly => "other_assembly",
        ErrorKind::BeyondLimit => "beyond_limit",
        ErrorKind::TooFar => "too_far",
        ErrorKind::NoValue => "no_value",
        _ => "singular",
    }
}

/// Units are in ASCII, which every spreadsheet reads alike. A name is an identifier, so it cannot
/// start a formula.
fn heading((name, unit): &(&str, Unit)) -> String {
    let name = if *name == "status" { "status.value" } else { name };
    Unit::si(&unit.symbol.replace('²', "^2").replace('·', "*")).heading(name)
}

/// The shortest text that reads back as the same number, or none.
fn push(record: &mut csv::ByteRecord, value: f64) {
    let mut digits = ryu::Buffer::new();
    let text = if value.is_finite() { digits.format_finite(value + 0.0) } else { "" };
    record.push_field(text.as_bytes());
}

/// The crate's own conversion would hide that a pipe is closed.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}
