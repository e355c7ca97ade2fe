//! `kinemacro solve`.

use std::io;

use crate::failure::{Failure, Result, warn};
use crate::flags::{DriveFlags, Variant};
use crate::output::Output;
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
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let mut mechanism = self.variant.compile(&document)?;
        let drive = self.drive.resolve(&mut mechanism)?;
        let pose = mechanism.describe(&drive.at);
        let snapshot = mechanism.snapshot(&drive.at, &drive.speed, &drive.accel);
        let snapshot = snapshot.map_err(|fault| Failure::pose(&pose, &fault))?;
        if let Some(fault) = &snapshot.shortfall {
            let DriveFlags { speed, accel, load, .. } = &self.drive;
            if !(speed.is_empty() && accel.is_empty() && load.is_empty()) {
                return Err(Failure::pose(&pose, fault));
            }
            warn(&format!("only the position is given: {fault}"));
        }
        self.output.stream(&document, |out| {
            if self.json {
                let value = json::pose(&mechanism, &snapshot);
                serde_json::to_writer_pretty(&mut *out, &value).map_err(io::Error::from)?;
                Ok(writeln!(out)?)
            } else {
                let tables = tables::pose(&mechanism, &drive, &snapshot);
                Ok(write!(out, "{} at {pose}\n{tables}", document.name)?)
            }
        })
    }
}
