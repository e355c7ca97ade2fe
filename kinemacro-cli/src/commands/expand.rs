//! `kinemacro expand`.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use kinemacro_engine::{COptions, Precision};

use crate::failure::{Failure, Result};
use crate::output::{self, Output};
use crate::source::{Document, Source};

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
    /// Write only these C functions, named without the prefix, and those that they need
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    functions: Vec<String>,
    /// Give a state in C only these points, links, slides, inputs and outputs
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    results: Vec<String>,
    /// Write a C header and, beside it, a .c file whose functions are exported; `-o` names either
    #[arg(long)]
    library: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    Rust,
    C,
}

impl Expand {
    /// C records the `arguments` that it was made with.
    pub fn run(self, arguments: &[OsString]) -> Result<()> {
        let is_c_file = self.output.file().is_some_and(is_c_file);
        let is_c = self.lang.map_or(is_c_file, |lang| lang == Language::C);
        if self.float && !is_c {
            return Err(Failure::call(
                "`--float` is for C: the Rust is generic over `f32` and `f64`",
                "add `--lang c`, or leave out `--float`",
            ));
        }
        let choices = [("--functions", &self.functions), ("--results", &self.results)];
        let flags = choices.map(|(flag, names)| (flag, !names.is_empty()));
        let mut flags = flags.into_iter().chain([("--library", self.library)]);
        let pair =
            (self.library && self.lang != Some(Language::Rust)).then(|| self.library_files());
        let pair = pair.transpose()?;
        if let Some((flag, _)) = flags.find(|&(_, is_given)| is_given && !is_c) {
            return Err(Failure::call(
                format!("`{flag}` is for C: the Rust is always the whole module"),
                format!("add `--lang c`, or leave out `{flag}`"),
            ));
        }
        let document = self.source.load()?;
        let name = self.name.as_ref().unwrap_or(&document.name);
        let options = self.options(&document, name, arguments);
        if let Some(files) = pair {
            return self.write_library(&document, &options, &files);
        }
        let code = match is_c {
            true => document.source.to_c_with(&options),
            false => document.source.to_rust(name),
        };
        let code = code.map_err(|error| document.failure(error))?;
        document.listing.warn(&code.warnings);
        self.output.write(&document, &code.text)
    }

    fn options(&self, document: &Document, name: &str, arguments: &[OsString]) -> COptions {
        let precision = if self.float { Precision::Float } else { Precision::Double };
        let trimmed = |names: &[String]| names.iter().map(|it| it.trim().to_owned()).collect();
        let mut options = COptions::new(name, precision);
        (options.functions, options.results) = (trimmed(&self.functions), trimmed(&self.results));
        options.definition = Some(document.listing.definition().to_owned());
        let words = arguments.iter().skip(1).map(|word| quoted(&word.to_string_lossy()));
        options.command = Some(format!("kinemacro {}", Vec::from_iter(words).join(" ")));
        options
    }

    /// The header and the .c file.
    fn library_files(&self) -> Result<[PathBuf; 2]> {
        let named = self.output.file().filter(|file| is_c_file(file)).ok_or_else(|| {
            let help = "add `-o NAME.h`, and NAME.c is written beside it";
            Failure::call("`--library` writes two files, and needs the name of one", help)
        })?;
        Ok(["h", "c"].map(|extension| named.with_extension(extension)))
    }

    fn write_library(
        &self,
        document: &Document,
        options: &COptions,
        files: &[PathBuf; 2],
    ) -> Result<()> {
        for path in files {
            if document.was_read_from(path) {
                return Err(output::would_destroy(path, "definition"));
            }
            // Nobody asked for the file that `-o` does not name to be replaced.
            if self.output.file() != Some(path) && is_foreign(path) {
                return Err(Failure::call(
                    format!(
                        "`--library` would replace `{}`, which kinemacro did not write",
                        path.display()
                    ),
                    "move that file away, or give `-o` another name",
                ));
            }
        }
        let [header, source] = files;
        let header_name = header.file_name().unwrap_or_default().to_string_lossy();
        let code = document.source.to_c_library(options, &header_name);
        let code = code.map_err(|error| document.failure(error))?;
        document.listing.warn(&code.warnings);
        output::replace_all(&[(header, &code.header), (source, &code.source)])
    }
}

fn is_c_file(path: &Path) -> bool {
    path.extension().is_some_and(|it| ["h", "hpp", "c"].iter().any(|&known| it == known))
}

/// Whether `path` is a file with contents that this command did not write.
fn is_foreign(path: &Path) -> bool {
    let is_ours = |text: &str| text.is_empty() || text.contains("Generated by kinemacro ");
    path.is_file() && !fs::read_to_string(path).is_ok_and(|text| is_ours(&text))
}

/// `word` as a POSIX shell reads it.
fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_./,=:+".contains(letter);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
