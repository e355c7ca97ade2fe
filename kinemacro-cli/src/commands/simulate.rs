//! `kinemacro simulate`.

use kinemacro_core::syntax::diagnostic::rounded;
use kinemacro_engine::dynamics::{Cause, Run, Stop};
use kinemacro_engine::{Error, Mechanism, Quantity};

use super::sweep::MOST_STEPS;
use crate::columns::ColumnFlags;
use crate::failure::{Failure, Result, warn};
use crate::flags::{Drive, DriveFlags, EffortFlags, Variant, positive};
use crate::output::Output;
use crate::source::Source;
use crate::{csv, tables};

/// Let the mechanism move under its forces, and write that motion as CSV
#[derive(clap::Args)]
#[command(mut_arg("accel", |it| it.hide(true)))]
pub struct Simulate {
    #[command(flatten)]
    source: Source,
    /// How long it moves, as in 2 or 500ms
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    time: f64,
    /// Equal steps of time, which make N + 1 rows. They do not change the accuracy
    #[arg(long, value_name = "N", default_value_t = 1000, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=MOST_STEPS))]
    steps: u32,
    /// The error aimed at, in radians or lengths of the longest link
    #[arg(long, value_name = "ERROR", default_value = "1e-8", allow_hyphen_values = true)]
    tolerance: f64,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    efforts: EffortFlags,
    #[command(flatten)]
    variant: Variant,
    #[command(flatten)]
    columns: ColumnFlags,
    #[command(flatten)]
    output: Output,
}

impl Simulate {
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let mut mechanism = self.variant.compile(&document)?;
        let drive = self.drive.resolve(&mut mechanism)?;
        self.drive.table.spare(&self.output)?;
        let mut run =
            free_run(&mechanism, (&self.drive, &drive), &self.efforts, self.time, self.steps)?;
        run.tolerance = self.tolerance;
        let columns = self.columns.quantities(&mechanism)?;
        let names: Vec<_> = columns.iter().map(Quantity::name).collect();
        let simulation = mechanism.simulate(&run, &names);
        let mut simulation = simulation.map_err(|error| at_pose(&mechanism, &drive.at, error))?;
        let table = csv::Table {
            mechanism: &mechanism,
            columns: &columns,
            units: self.columns.units(&mechanism),
            shows_progress: self.output.shows_progress(),
        };
        self.output
            .stream(&document, |out| table.write_simulation(&mut simulation, self.time, out))?;
        self.output.remark(&tables::balance(&mechanism, simulation.balance()))?;
        simulation.stop().map_or(Ok(()), |stop| tell_of(&mechanism, stop))
    }
}

/// The run that the flags ask for.
pub fn free_run(
    mechanism: &Mechanism,
    (flags, drive): (&DriveFlags, &Drive),
    efforts: &EffortFlags,
    time: f64,
    steps: u32,
) -> Result<Run> {
    if !flags.accel.is_empty() {
        return Err(Failure::call(
            "in a simulation the accelerations follow from the forces",
            "give `--effort` in place of `--accel`",
        ));
    }
    let mut run = Run::new(&drive.at, time, steps);
    (run.qd, run.efforts) = (drive.speed.clone(), efforts.resolve(mechanism)?);
    Ok(run)
}

/// A stop at a limit is a warning, and any other a failure.
pub fn tell_of(mechanism: &Mechanism, Stop { time, q, cause, .. }: &Stop) -> Result<()> {
    let message = format!(
        "the simulation stops after {} s, at {}: {}",
        rounded(*time),
        mechanism.describe(q),
        cause.text()
    );
    match cause {
        Cause::Limit(_) => {
            warn(&message);
            Ok(())
        }
        _ => Err(Failure::mechanism(
            message,
            format!("{}; the rows up to then are kept", cause.help()),
        )),
    }
}

/// `error`, with the values `q` of the drivers if their pose is at fault.
pub fn at_pose(mechanism: &Mechanism, q: &[f64], error: Error) -> Failure {
    match error {
        Error::Pose(fault) => Failure::pose(&mechanism.describe(q), &fault),
        other => other.into(),
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    positive(text, &[("ms", 1e-3), ("min", 60.0), ("s", 1.0)])
        .ok_or("give a time above zero, as in 2 or 500ms")
}
