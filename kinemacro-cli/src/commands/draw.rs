//! `kinemacro draw`: one diagram as an SVG file.

use super::figures::{FigureFlags, check_extension, no_centrodes};
use crate::drawing::{Artist, Coverage, Diagram, MOST_LINKS_FOR_ALL_CENTRES};
use crate::failure::Failure;
use crate::flags::driver_names;
use crate::output::Output;
use crate::source::Source;
use crate::values::find;

/// Draw one diagram as SVG
///
/// Without `--speed` or `--accel`, each input moves at a speed of its own, which the drawing states.
#[derive(clap::Args, Debug)]
pub struct Draw {
    #[command(flatten)]
    source: Source,
    /// What to draw
    #[arg(value_enum, default_value = "mechanism")]
    diagram: Diagram,
    /// The input along the bottom of the plots [default: the first]
    #[arg(long, value_name = "INPUT")]
    against: Option<String>,
    #[command(flatten)]
    flags: FigureFlags,
    #[command(flatten)]
    output: Output,
}

impl Draw {
    pub fn run(self) -> Result<(), Failure> {
        check_extension(&self.output, "svg")?;
        let definition = self.source.load()?;
        let compiled = self.flags.variant.compile(&definition)?;
        let inputs = driver_names(&compiled.forward);
        let against = self.against.map(|name| find("input", &name, &inputs));
        let against = against.transpose()?.unwrap_or(0);
        let study = self.flags.study(&compiled, Coverage::Still)?;
        let frame = &study.frames[study.home];
        match (self.diagram, &frame.sample.motion) {
            (diagram, Err(fault)) if diagram.needs_motion() => {
                return Err(Failure::pose(&study.described(frame), fault));
            }
            (Diagram::Centrodes, _) if study.centrodes.is_none() => {
                return Err(no_centrodes(inputs.len()));
            }
            (Diagram::Circle, _) if !study.has_all_centres() => {
                return Err(Failure::call(
                    format!("a circle diagram has room for {MOST_LINKS_FOR_ALL_CENTRES} links"),
                    "`kinemacro solve` lists the centres of any number",
                ));
            }
            _ => {}
        }
        let mut artist = Artist::new(&study);
        let scene = match self.diagram {
            Diagram::Plots => artist.plots(frame, against).scene,
            diagram => artist.draw(diagram, frame),
        };
        let title = format!("{}: {}", definition.name, self.diagram.title());
        self.output.write(&definition, &scene.document(&title))
    }
}
