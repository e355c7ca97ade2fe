//! `kinemacro synth`.

use std::path::Path;

use crate::failure::Failure;
use crate::output::{self, Output};
use crate::synth::{Design, Fit, Function, Motion, QuickReturn};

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
    pub fn run(self) -> Result<(), Failure> {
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

/// Prints the definition, or else writes it to its file and prints what it achieves.
fn write(
    output: &Output,
    target: Option<&Path>,
    design: impl FnOnce() -> Result<Design, Failure>,
) -> Result<(), Failure> {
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

fn would_destroy(path: &Path, what: &str) -> Failure {
    Failure::call(format!("`{}` holds the {what}", path.display()), "give `-o` another file")
}
