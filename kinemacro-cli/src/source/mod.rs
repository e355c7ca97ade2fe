//! From the file named on the command line to a model, and back to its lines for errors.

mod rust_file;

use std::io::{ErrorKind, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use kinemacro_core::diagnostic::{Diagnostic, Span};
use kinemacro_core::model::{self, Model};
use kinemacro_core::syntax::{self, TokenSpans, Tree};
use kinemacro_core::{Compiled, Purpose, compile_for};

use crate::failure::Failure;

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

/// A definition whose names, units and geometry are in order.
pub struct Definition {
    /// The name of its module, or else of its file without the extension.
    pub name: String,
    /// What it says.
    pub model: Model,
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
    /// For an inline macro call: its tokens, and the bytes of the module's name.
    inline: Option<(TokenSpans, Range<usize>)>,
}

type Parsed = Result<Tree, Vec<Diagnostic>>;

impl Source {
    /// Reads and resolves the definition.
    pub fn load(&self) -> Result<Definition, Failure> {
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
        let model = tree.and_then(|tree| model::resolve(&tree));
        Ok(Definition {
            name,
            model: model.map_err(|errors| listing.failure(&errors))?,
            listing,
            named: self.file.clone(),
        })
    }
}

impl Definition {
    /// Plans, assembles and solves it, proves its claims, and prints its warnings.
    pub fn compile(&self) -> Result<Compiled<'_>, Failure> {
        self.compile_for(Purpose::default())
    }

    /// The same for any purpose.
    pub fn compile_for(&self, purpose: Purpose) -> Result<Compiled<'_>, Failure> {
        let compiled =
            compile_for(&self.model, purpose).map_err(|errors| self.listing.failure(&errors))?;
        self.listing.warn(&compiled.warnings);
        Ok(compiled)
    }

    /// Whether writing to `path` would destroy the definition.
    pub fn was_read_from(&self, path: &Path) -> bool {
        let sources = [&self.named, &self.listing.path].map(|source| source.canonicalize().ok());
        path.is_file() && path.canonicalize().is_ok_and(|path| sources.contains(&Some(path)))
    }
}

impl Listing {
    fn read(path: &Path) -> Result<Self, String> {
        let text = syntax::read_file(path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => format!("there is no file `{}`", path.display()),
            _ => format!("cannot read `{}`: {cause}", path.display()),
        })?;
        Ok(Self { path: path.to_owned(), text, inline: None })
    }

    /// The bytes of the text that a span of the definition covers.
    pub fn bytes(&self, span: Span) -> Range<usize> {
        match &self.inline {
            None => span.start as usize..span.end as usize,
            Some((tokens, name)) => tokens.ends(span).map_or(name.clone(), |(first, last)| {
                first.byte_range().start..last.byte_range().end
            }),
        }
    }

    /// Draws mistakes in the definition under the lines that hold them.
    pub fn failure(&self, errors: &[Diagnostic]) -> Failure {
        let groups: Vec<_> = (errors.iter())
            .map(|error| {
                self.group(Level::ERROR, self.bytes(error.span), &error.message, &error.help)
            })
            .collect();
        Failure::drawn(&groups)
    }

    /// Prints warnings under the lines that they are about.
    pub fn warn(&self, warnings: &[Diagnostic]) {
        for Diagnostic { span, message, help } in warnings {
            let group = self.group(Level::WARNING, self.bytes(*span), message, help);
            let _ = writeln!(anstream::stderr(), "{}\n", Renderer::styled().render(&[group]));
        }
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
