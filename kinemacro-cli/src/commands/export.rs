//! `kinemacro export`.

use super::simulate::at_pose;
use crate::failure::{Result, warn};
use crate::flags::{DriveFlags, Variant};
use crate::output::Output;
use crate::source::Source;

/// Write the mechanism as a model for another simulator
#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    source: Source,
    /// The kind of file
    #[arg(long, value_name = "FORMAT")]
    format: Format,
    /// The value of an input in the pose that the model starts from, as in theta=30deg (default: as assembled)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Replace a parameter, as in thigh=140mm
    #[arg(long, value_name = "PARAM=VALUE", allow_hyphen_values = true)]
    set: Vec<String>,
    /// Assemble the mechanism as the `assemble` of this name does
    #[arg(long, value_name = "NAME")]
    mode: Option<String>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// MuJoCo's XML
    Mjcf,
}

impl Export {
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let variant = Variant { set: self.set, mode: self.mode, inverse: None, units: Vec::new() };
        let mut mechanism = variant.compile(&document)?;
        let drive = DriveFlags { at: self.at, ..DriveFlags::default() }.resolve(&mut mechanism)?;
        let model = match self.format {
            Format::Mjcf => mechanism.to_mjcf(&document.name, &drive.at),
        };
        let model = model.map_err(|error| at_pose(&mechanism, &drive.at, error))?;
        model.warnings.iter().for_each(|warning| warn(warning));
        self.output.write(&document, &model.xml)
    }
}
