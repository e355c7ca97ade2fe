//! `kinemacro draw`: one diagram as an SVG file.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use kinemacro_draw::Diagram;

use super::figures::{FigureFlags, check_extension};
use crate::failure::Result;
use crate::output::Output;
use crate::source::Source;

/// Draw one diagram as SVG
///
/// Without `--speed` or `--accel`, each input moves at a speed of its own, which the drawing states.
/// With `--time`, the pose is the last of a simulation.
#[derive(clap::Args, Debug)]
pub struct Draw {
    #[command(flatten)]
    source: Source,
    /// What to draw
    #[arg(value_parser = diagrams(), default_value = "mechanism")]
    diagram: Diagram,
    /// The input along the bottom of the plots [default: the first]
    #[arg(long, value_name = "INPUT")]
    against: Option<String>,
    #[command(flatten)]
    flags: FigureFlags,
    #[command(flatten)]
    output: Output,
}

fn diagrams() -> impl TypedValueParser<Value = Diagram> {
    let value = |name, help| PossibleValue::new(name).help(help);
    let names = PossibleValuesParser::new([
        value("mechanism", "The links and joints, with the paths of points"),
        value("velocity", "The velocity polygon"),
        value("acceleration", "The acceleration polygon"),
        value("centres", "The instant centres, with their Kennedy lines").alias("centers"),
        value("circle", "The circle diagram of the instant centres"),
        value("centrodes", "The fixed and moving centrodes of a link"),
        value("plots", "Positions, rates and forces over the cycle, or against time"),
        value("moment", "The turning-moment diagram of a crank, with its mean"),
    ]);
    names.try_map(|name| name.parse::<Diagram>())
}

impl Draw {
    pub fn run(self) -> Result<()> {
        check_extension(&self.output, "svg")?;
        let document = self.source.load()?;
        self.flags.write(&document, &self.output, self.against, |it| it.svg(self.diagram))
    }
}
