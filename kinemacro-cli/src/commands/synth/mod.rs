//! `kinemacro synth`.

mod fit;
mod given;
mod linkages;

use std::path::Path;

use kinemacro_engine::synth::Design;
use kinemacro_engine::table::{Table, unit_symbol};

use self::fit::Fit;
use self::linkages::{Function, Motion, QuickReturn};
use crate::failure::Result;
use crate::output::{self, Output, would_destroy};
use crate::source::read_table;

/// Design a mechanism for a wanted motion, and write its definition
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 done, 1 nothing fits, 2 a faulty call or target file.")]
pub struct Synth {
    #[command(subcommand)]
    method: Method,
}

#[derive(clap::Subcommand)]
enum Method {
    Function(Function),
    Motion(Motion),
    QuickReturn(QuickReturn),
    Fit(Fit),
}

impl Synth {
    pub fn run(self) -> Result<()> {
        match self.method {
            Method::Function(it) => write(&it.output, it.target.as_deref(), || it.design()),
            Method::Motion(it) => write(&it.output, it.target.as_deref(), || it.design()),
            Method::QuickReturn(it) => write(&it.output, None, || it.design()),
            Method::Fit(it) => {
                let definition = it.source.load()?;
                if let Some(path) = it.output.file().filter(|path| definition.was_read_from(path)) {
                    return Err(would_destroy(path, "definition"));
                }
                write(&it.output, Some(&it.target), || it.design(&definition))
            }
        }
    }
}

/// The flags that say what a file leaves unsaid.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Reading the target")]
struct TableFlags {
    /// Name the columns, in place of the file's header, as in `theta[deg],x,y`. `_` skips one
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "target")]
    columns: Vec<String>,
    /// The unit of the lengths, or of the angles, that the file gives none (default: m, rad)
    #[arg(long, value_name = "UNIT", value_delimiter = ',', value_parser = parse_unit)]
    #[arg(requires = "target")]
    unit: Vec<&'static str>,
}

fn parse_unit(text: &str) -> Result<&'static str, &'static str> {
    unit_symbol(text).ok_or("give a unit such as mm, in or deg")
}

impl TableFlags {
    fn read(&self, path: &Path) -> Result<Table> {
        Ok(read_table(path, &self.columns)?.with_units(&self.unit)?)
    }
}

/// Prints the definition, or else writes it to its file and prints what it achieves.
fn write(
    output: &Output,
    target: Option<&Path>,
    design: impl FnOnce() -> Result<Design>,
) -> Result<()> {
    let Some(path) = output.file() else {
        return output::print(&design()?.text());
    };
    let target = target.and_then(|target| target.canonicalize().ok());
    if path.is_file() && path.canonicalize().ok() == target {
        return Err(would_destroy(path, "target"));
    }
    let design = design()?;
    output::replace(path, |out| Ok(out.write_all(design.text().as_bytes())?))?;
    output::print(&(design.findings.join("\n") + "\n"))
}
