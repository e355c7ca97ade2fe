//! `kinemacro expand`.

use kinemacro_engine::Precision;

use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::source::Source;

/// Print the generated code, as a Rust module or a C header
#[derive(clap::Args)]
pub struct Expand {
    #[command(flatten)]
    source: Source,
    /// The language (default: c if the output file ends in .h or .c, and else rust)
    #[arg(long, ignore_case = true)]
    lang: Option<Language>,
    /// Make C compute in float, not double
    #[arg(long)]
    float: bool,
    /// The name of the module, or the prefix of the C names (default: that of the mechanism)
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    Rust,
    C,
}

impl Expand {
    pub fn run(self) -> Result<()> {
        let extension = self.output.file().and_then(|file| file.extension());
        let is_c_file = extension.is_some_and(|it| it == "h" || it == "c");
        let is_c = self.lang.map_or(is_c_file, |lang| lang == Language::C);
        if self.float && !is_c {
            return Err(Failure::call(
                "`--float` is for C: the Rust is generic over `f32` and `f64`",
                "add `--lang c`, or leave out `--float`",
            ));
        }
        let document = self.source.load()?;
        let name = self.name.as_ref().unwrap_or(&document.name);
        let code = match (is_c, self.float) {
            (true, true) => document.source.to_c(name, Precision::Float),
            (true, false) => document.source.to_c(name, Precision::Double),
            (false, _) => document.source.to_rust(name),
        };
        let code = code.map_err(|error| document.failure(error))?;
        document.listing.warn(&code.warnings);
        self.output.write(&document, &code.text)
    }
}
