//! `kinemacro report`: every diagram, in motion, in one HTML file.

use super::figures::{FigureFlags, check_extension};
use crate::drawing::Coverage;
use crate::failure::Failure;
use crate::output::Output;
use crate::report::page;
use crate::source::Source;

/// Write an HTML page that plays the mechanism, with its diagrams, values and plots
///
/// Without `--speed` or `--accel`, each input moves at a speed of its own, which the page states.
#[derive(clap::Args, Debug)]
pub struct Report {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    flags: FigureFlags,
    #[command(flatten)]
    output: Output,
}

impl Report {
    pub fn run(self) -> Result<(), Failure> {
        check_extension(&self.output, "html")?;
        let definition = self.source.load()?;
        let compiled = self.flags.variant.compile(&definition)?;
        let study = self.flags.study(&compiled, Coverage::Moving)?;
        self.output.write(&definition, &page(&definition, &study))
    }
}
