//! A sweep or a simulation as CSV, written row by row. A heading, once released, keeps its name and meaning.

use std::io::{self, Write};

use kinemacro_engine::dynamics::Simulation;
use kinemacro_engine::sweep::{Line, Sweep};
use kinemacro_engine::units::{Unit, Units};
use kinemacro_engine::{Fault, Mechanism, Quantity};

use crate::failure::{Failure, Result, warn};
use crate::progress::Progress;

/// Its columns are the values of the drivers, the status, and then the results.
pub struct Table<'a> {
    pub mechanism: &'a Mechanism,
    pub columns: &'a [Quantity],
    pub units: Units,
    pub shows_progress: bool,
}

/// Writes the rows of a [`Table`].
struct Writer<'o> {
    csv: csv::Writer<&'o mut dyn Write>,
    record: csv::ByteRecord,
    /// Of the drivers, and of the results.
    units: [Vec<Unit>; 2],
}

impl Writer<'_> {
    fn row(
        &mut self,
        time: Option<f64>,
        q: &[f64],
        fault: Option<&Fault>,
        values: &[f64],
    ) -> io::Result<()> {
        let Self { csv, record, units: [drivers, results] } = self;
        record.clear();
        time.inspect(|&time| push(record, time));
        q.iter()
            .zip(drivers)
            .for_each(|(&value, unit)| push(record, whole_degrees(value, unit).unwrap_or(value)));
        record.push_field(fault.map_or("ok", Fault::status).as_bytes());
        values.iter().zip(results).for_each(|(value, unit)| push(record, value * unit.factor));
        csv.write_byte_record(record).map_err(io_error)
    }
}

impl Table<'_> {
    /// Writes the header, which starts with the time if it `is_timed`.
    fn start<'o>(&self, out: &'o mut dyn Write, is_timed: bool) -> io::Result<Writer<'o>> {
        let unit = |at: usize| self.units.of(self.mechanism.driver(at).reading.dimension, 0);
        let drivers: Vec<_> = self.mechanism.drivers().into_iter().zip((0..).map(unit)).collect();
        let results: Vec<_> =
            self.columns.iter().map(|it| (it.name(), it.unit(self.units))).collect();
        let heading = |(name, unit): &(&str, Unit)| {
            let is_ours = *name == "status" || is_timed && *name == "time";
            heading(&format!("{name}{}", if is_ours { ".value" } else { "" }), unit)
        };
        let headings = (is_timed.then(|| "time [s]".to_owned()).into_iter())
            .chain(drivers.iter().map(heading))
            .chain(["status".into()])
            .chain(results.iter().map(heading));
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(headings).map_err(io_error)?;
        let units = [drivers, results].map(|all| all.into_iter().map(|it| it.1).collect());
        Ok(Writer { csv, record: csv::ByteRecord::new(), units })
    }

    /// Writes the rows of a simulation of so many seconds, up to its end or its stop.
    pub fn write_simulation(
        &self,
        simulation: &mut Simulation,
        time: f64,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut writer = self.start(out, true)?;
        let progress = self.shows_progress.then(|| Progress::new(1000, "parts of the time"));
        let show = |now: f64| progress.iter().for_each(|it| it.reach((1000.0 * now / time) as u64));
        while let Some(row) = simulation.next_with(show) {
            writer.row(Some(row.time), &row.q, row.fault.as_ref(), &row.values)?;
        }
        Ok(writer.csv.flush()?)
    }

    /// Writes the rows of a sweep along `line`. It fails if none has a position.
    pub fn write_sweep(&self, line: &Line, mut sweep: Sweep, out: &mut dyn Write) -> Result<()> {
        let (mechanism, rows, mut writer) =
            (self.mechanism, u64::from(line.steps) + 1, self.start(out, false)?);
        let progress = self.shows_progress.then(|| Progress::new(rows, "rows"));
        let (mut lacking, mut reached, mut first_fault) = (0, 0, None);
        for row in sweep.by_ref() {
            writer.row(None, &row.q, row.fault.as_ref(), &row.values)?;
            reached += u64::from(row.has_position);
            if let Some(fault) = row.fault {
                lacking += 1;
                first_fault.get_or_insert((row.q, fault));
            }
            progress.iter().for_each(Progress::advance);
        }
        writer.csv.flush()?;
        drop(progress);
        match first_fault.map(|(q, fault)| (mechanism.describe(&q), fault)) {
            Some((pose, fault)) if reached == 0 => return Err(Failure::pose(&pose, &fault)),
            Some((pose, fault)) => warn(&format!(
                "the status is not `ok` in {lacking} of {rows} rows\nfirst at {pose}, {fault}"
            )),
            None => {}
        }
        self.warn_of_breaks(line, &sweep);
        Ok(())
    }

    fn warn_of_breaks(&self, line: &Line, sweep: &Sweep) {
        let pose = |row: u32| self.mechanism.describe(&line.at(row.into()));
        sweep.describe_gap().inspect(|gap| warn(gap));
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

/// Units are in ASCII, which every spreadsheet reads alike. A name is an identifier, so it cannot
/// start a formula.
fn heading(name: &str, unit: &Unit) -> String {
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
