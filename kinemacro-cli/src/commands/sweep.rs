//! `kinemacro sweep`.

use std::io::{self, IsTerminal};

use kinemacro_engine::sweep::Line;
use kinemacro_engine::units::Units;
use kinemacro_engine::{Mechanism, Quantity, find};

use crate::csv;
use crate::failure::{Failure, Result};
use crate::flags::{Drive, DriveFlags, Variant, driver_assignments};
use crate::output::Output;
use crate::source::Source;

const MOST_STEPS: i64 = 1_000_000_000;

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
    /// Keep only the columns of these points, links, joints, inputs and outputs
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,
    /// Give angles in degrees, not radians. Their rates stay in radians
    #[arg(long)]
    degrees: bool,
    #[command(flatten)]
    output: Output,
}

impl Sweep {
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let mut mechanism = self.variant.compile(&document)?;
        let drive = self.drive.resolve(&mut mechanism)?;
        let (line, columns) = (self.line(&mechanism, drive)?, self.columns(&mechanism)?);
        let names: Vec<_> = columns.iter().map(Quantity::name).collect();
        let help = "give more `--steps` or a shorter range; a bare number is in SI";
        let rows = mechanism.sweep(line.clone(), &names);
        let rows = rows.map_err(|error| Failure::call(error.cause(), help))?;
        let table = csv::Table {
            mechanism: &mechanism,
            line: &line,
            columns: &columns,
            units: Units::si(&mechanism).with_degrees(self.degrees),
            // Rows that go to the terminal are their own sign of progress.
            shows_progress: self.output.file().is_some() || !io::stdout().is_terminal(),
        };
        self.output.stream(&document, |out| table.write(rows, out))
    }

    /// The quantities of the names in `--only`, or all if there are none.
    fn columns(&self, mechanism: &Mechanism) -> Result<Vec<Quantity>> {
        let mut all = mechanism.quantities();
        let mut owners: Vec<_> = all.iter().map(Quantity::owner).collect();
        owners.sort_unstable();
        owners.dedup();
        for name in &self.only {
            find("column for", name, owners.iter().copied())?;
        }
        all.retain(|it| self.only.is_empty() || self.only.iter().any(|name| name == it.owner()));
        Ok(all)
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
