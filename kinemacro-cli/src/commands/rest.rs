//! `kinemacro rest`.

use super::simulate::at_pose;
use crate::failure::Result;
use crate::flags::{DriveFlags, EffortFlags, Variant};
use crate::output::Output;
use crate::source::Source;
use crate::{json, tables};

/// Find where the mechanism comes to rest, with its stability and natural frequencies
#[derive(clap::Args)]
pub struct Rest {
    #[command(flatten)]
    source: Source,
    /// The value of an input from which it is let down, as in theta=30deg (default: as assembled)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    /// A force or a torque, as for solve (default: 0)
    #[arg(long, value_name = "LOAD=VALUE", allow_hyphen_values = true)]
    load: Vec<String>,
    #[command(flatten)]
    efforts: EffortFlags,
    #[command(flatten)]
    variant: Variant,
    /// Print JSON, in SI and at full precision, in place of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: Output,
}

impl Rest {
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let mut mechanism = self.variant.compile(&document)?;
        let drive = DriveFlags { at: self.at, load: self.load, ..DriveFlags::default() }
            .resolve(&mut mechanism)?;
        let rest = mechanism.rest(&drive.at, &self.efforts.resolve(&mechanism)?);
        let rest = rest.map_err(|error| at_pose(&mechanism, &drive.at, error))?;
        let text = match self.json {
            true => format!("{:#}\n", json::rest(&mechanism, &rest)),
            false => format!(
                "{} rests at {}\n{}",
                document.name,
                mechanism.describe(&rest.q),
                tables::rest(&mechanism, &rest)
            ),
        };
        self.output.write(&document, &text)
    }
}
