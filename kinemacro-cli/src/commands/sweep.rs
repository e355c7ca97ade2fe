//! `kinemacro sweep`.

use kinemacro_engine::sweep::Line;
use kinemacro_engine::{Mechanism, Quantity};

use super::flywheel::FlywheelFlag;
use crate::columns::ColumnFlags;
use crate::failure::{Failure, Result};
use crate::flags::{Drive, DriveFlags, Variant, driver_assignments};
use crate::output::Output;
use crate::source::Source;
use crate::{csv, tables};

pub const MOST_STEPS: i64 = 1_000_000_000;

/// Write the motion over a range of an input as CSV
#[derive(clap::Args)]
pub struct Sweep {
    #[command(flatten)]
    source: Source,
    /// The range, as in theta=0deg..360deg. Several move together (default: the input's `over`, or
    /// else its whole motion)
    #[arg(long, value_name = "INPUT=FROM..TO", allow_hyphen_values = true)]
    over: Vec<String>,
    /// Equal steps. Both ends have a row, so there are N + 1
    #[arg(long, value_name = "N", default_value_t = 360, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=MOST_STEPS))]
    steps: u32,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    variant: Variant,
    #[command(flatten)]
    columns: ColumnFlags,
    #[command(flatten)]
    flywheel: FlywheelFlag,
    #[command(flatten)]
    output: Output,
}

impl Sweep {
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let mut mechanism = self.variant.compile(&document)?;
        let drive = self.drive.resolve(&mut mechanism)?;
        self.drive.table.spare(&self.output)?;
        let engine = self.flywheel.resolve(&mechanism, &drive)?;
        let (line, columns) = (self.line(&mechanism, drive)?, self.columns.quantities(&mechanism)?);
        let names: Vec<_> = columns.iter().map(Quantity::name).collect();
        let rows = mechanism.sweep(line.clone(), &names)?;
        let table = csv::Table {
            mechanism: &mechanism,
            columns: &columns,
            units: self.columns.units(&mechanism),
            shows_progress: self.output.shows_progress(),
        };
        self.output.stream(&document, |out| table.write_sweep(&line, rows, out))?;
        engine.map_or(Ok(()), |it| self.output.remark(&tables::engine(&mechanism, &it)))
    }

    /// The inputs that are not swept stay where `drive` has them.
    fn line(&self, mechanism: &Mechanism, drive: Drive) -> Result<Line> {
        let mut ranges = Vec::new();
        for given in driver_assignments("--over", &self.over, mechanism)? {
            ranges.push((given.index, given.range(mechanism)?));
        }
        if ranges.is_empty() {
            ranges.push(mechanism.default_sweep().ok_or_else(|| no_range(&mechanism.drivers()))?);
        }
        let held = driver_assignments("--at", &self.drive.at, mechanism)?;
        let mut line = Line::new(&drive.at, &drive.at, self.steps);
        (line.speeds, line.accelerations) = (drive.speed, drive.accel);
        for (index, ends) in ranges {
            if let Some(held) = held.iter().find(|held| held.index == index) {
                let help = "give its range with `--over`, and leave out this flag";
                return Err(held.refusal("this input is swept", help));
            }
            [line.from[index], line.to[index]] = ends;
        }
        Ok(line)
    }
}

fn no_range(names: &[&str]) -> Failure {
    let message = match names {
        [only] => format!("`{only}` has no range of its own to sweep"),
        _ => "there are several inputs that could be swept".to_owned(),
    };
    Failure::call(message, format!("give one, as `--over {}=FROM..TO`", names[0]))
}
