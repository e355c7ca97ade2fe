//! From the file named on the command line to a definition, and back to its lines for errors.

mod rust_file;
mod table;

pub use table::read_table;

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use kinemacro_core::syntax::{self, TokenSpans, Tree};
use kinemacro_engine::{Diagnostic, Error, Mechanism};

use crate::failure::{Failure, Result};

/// The arguments that name a definition.
#[derive(clap::Args, Debug)]
pub struct Source {
    /// A .mech file, or a .rs file that holds `mechanism!`
    #[arg(value_name = "FILE")]
    pub file: PathBuf,
    /// Which mechanism of a .rs file, if it has several
    #[arg(long, value_name = "NAME")]
    pub module: Option<String>,
}

/// A definition as it was read.
pub struct Document {
    /// The name of its module, or else of its file without the extension.
    pub name: String,
    /// What it says.
    pub source: kinemacro_engine::Source,
    /// The file that holds its statements.
    pub listing: Listing,
    /// The file on the command line, which may only point to that one.
    named: PathBuf,
}

/// The text of a file, and how the spans of a definition lie in it.
pub struct Listing {
    /// Where it was read.
    pub path: PathBuf,
    /// The whole file, decoded.
    pub text: String,
    /// The bytes that hold the definition.
    statements: Range<usize>,
    /// For an inline macro call: its tokens, and the bytes of the module's name.
    inline: Option<(TokenSpans, Range<usize>)>,
}

type Parsed = Result<Tree, Vec<Diagnostic>>;

impl Source {
    /// Reads and parses the definition.
    pub fn load(&self) -> Result<Document> {
        let listing = Listing::read(&self.file).map_err(|message| {
            Failure::call(message, "name a .mech file, or a .rs file that holds `mechanism!`")
        })?;
        let extension = self.file.extension().unwrap_or_default();
        let (name, listing, tree) = if extension.eq_ignore_ascii_case("rs") {
            rust_file::mechanism(listing, self.module.as_deref())?
        } else if self.module.is_some() {
            return Err(Failure::call("only a .rs file has modules", "leave out `--module`"));
        } else {
            let stem = self.file.file_stem().unwrap_or_default();
            let tree = syntax::parse_text(&listing.text);
            (stem.to_string_lossy().into_owned(), listing, tree)
        };
        let source = tree.map_err(|errors| listing.failure(&errors))?.into();
        Ok(Document { name, source, listing, named: self.file.clone() })
    }
}

impl Document {
    /// Parses a `text` that messages call by this `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let listing = Listing::new(Path::new(name), text.to_owned());
        let source = syntax::parse_text(text).map_err(|errors| listing.failure(&errors))?.into();
        Ok(Self { name: name.to_owned(), source, listing, named: name.into() })
    }

    /// Compiles it, in the `mode` that has this name, and prints its warnings.
    pub fn compile(&self, mode: Option<&str>) -> Result<Mechanism> {
        let mechanism = self.source.compile(mode).map_err(|error| self.failure(error))?;
        self.listing.warn(mechanism.warnings());
        Ok(mechanism)
    }

    /// An error, whose mistakes in the definition are drawn under their lines.
    pub fn failure(&self, error: Error) -> Failure {
        match error {
            Error::Definition(mistakes) => self.listing.failure(&mistakes),
            other => other.into(),
        }
    }

    /// Whether writing to `path` would destroy the definition.
    pub fn was_read_from(&self, path: &Path) -> bool {
        let sources = [&self.named, &self.listing.path].map(|source| source.canonicalize().ok());
        path.is_file() && path.canonicalize().is_ok_and(|path| sources.contains(&Some(path)))
    }
}

impl Listing {
    fn read(path: &Path) -> Result<Self, String> {
        Ok(Self::new(path, syntax::read_file(path, &path.display().to_string())?))
    }

    fn new(path: &Path, text: String) -> Self {
        Self { path: path.to_owned(), statements: 0..text.len(), text, inline: None }
    }

    /// The statements of the definition, without any Rust around them.
    pub fn definition(&self) -> &str {
        self.text.get(self.statements.clone()).unwrap_or_default()
    }

    /// A diagnostic under the bytes of the text that its span covers.
    fn diagnostic<'a>(&'a self, level: Level<'a>, it: &'a Diagnostic) -> Group<'a> {
        let bytes = match &self.inline {
            None => it.span.start as usize..it.span.end as usize,
            Some((tokens, name)) => tokens.ends(it.span).map_or(name.clone(), |(first, last)| {
                first.byte_range().start..last.byte_range().end
            }),
        };
        self.group(level, bytes, &it.message, &it.help)
    }

    /// Draws mistakes in the definition under the lines that hold them.
    pub fn failure(&self, errors: &[Diagnostic]) -> Failure {
        Failure::drawn(&Vec::from_iter(errors.iter().map(|it| self.diagnostic(Level::ERROR, it))))
    }

    /// Prints warnings under the lines that they are about.
    pub fn warn(&self, warnings: &[Diagnostic]) {
        for warning in warnings {
            let _ = writeln!(anstream::stderr(), "{}\n", self.warning(warning, Renderer::styled()));
        }
    }

    /// The text of each of those, without colours.
    pub fn warnings(&self, warnings: &[Diagnostic]) -> Vec<String> {
        warnings.iter().map(|warning| self.warning(warning, Renderer::plain())).collect()
    }

    fn warning(&self, warning: &Diagnostic, renderer: Renderer) -> String {
        renderer.render(&[self.diagnostic(Level::WARNING, warning)])
    }

    fn failure_at(&self, span: proc_macro2::Span, message: &str, help: &str) -> Failure {
        Failure::drawn(&[self.group(Level::ERROR, span.byte_range(), message, help)])
    }

    fn group<'a>(
        &'a self,
        level: Level<'a>,
        bytes: Range<usize>,
        message: &'a str,
        help: &'a str,
    ) -> Group<'a> {
        let is_inside = self.text.get(bytes.clone()).is_some();
        let snippet = Snippet::source(&self.text)
            .path(self.path.to_string_lossy())
            .annotation(AnnotationKind::Primary.span(if is_inside { bytes } else { 0..0 }));
        let title = level.primary_title(message);
        title.element(snippet).element(Level::HELP.message(help))
    }
}
