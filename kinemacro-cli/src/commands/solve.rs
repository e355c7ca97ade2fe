//! `kinemacro solve`.

use std::io;

use crate::failure::{Failure, described, warn};
use crate::flags::{DriveFlags, Variant};
use crate::output::Output;
use crate::snapshot::Snapshot;
use crate::source::Source;
use crate::{json, tables};

/// Solve one pose: its velocities, accelerations, instant centres and forces
#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    variant: Variant,
    /// Print JSON, in SI and at full precision, in place of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: Output,
}

impl Solve {
    pub fn run(self) -> Result<(), Failure> {
        let definition = self.source.load()?;
        let compiled = self.variant.compile(&definition)?;
        let mut machine = self.variant.machine(&compiled)?;
        let solution = machine.solution();
        let drive = self.drive.resolve(solution)?;
        let snapshot = Snapshot::take(&mut machine, &drive);
        let snapshot = snapshot.map_err(|fault| drive.failure(solution, &fault))?;
        if let Some(fault) = &snapshot.shortfall {
            let DriveFlags { speed, accel, load, .. } = &self.drive;
            if !(speed.is_empty() && accel.is_empty() && load.is_empty()) {
                return Err(drive.failure(solution, fault));
            }
            warn(&format!("only the position is given: {}", described(fault)));
        }
        self.output.stream(&definition, |out| {
            if self.json {
                let pose = json::pose(solution, &snapshot);
                serde_json::to_writer_pretty(&mut *out, &pose).map_err(io::Error::from)?;
                Ok(writeln!(out)?)
            } else {
                let tables = tables::pose(solution, &drive, &snapshot);
                let pose = drive.pose(solution);
                Ok(write!(out, "{} at {pose}\n{tables}", definition.name)?)
            }
        })
    }
}
