//! `kinemacro report`: every diagram, in motion, in one HTML file.

use super::figures::{FigureFlags, check_extension};
use crate::failure::Result;
use crate::output::Output;
use crate::source::Source;

/// Write an HTML page that plays the mechanism, with its diagrams, values and plots
///
/// Without `--speed` or `--accel`, each input moves at a speed of its own, which the page states.
/// With `--time`, the page plays a simulation.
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
    pub fn run(self) -> Result<()> {
        check_extension(&self.output, "html")?;
        let document = self.source.load()?;
        self.flags.write(&document, &self.output, None, |figures| Ok(figures.report()))
    }
}
