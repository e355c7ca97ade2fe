//! A mechanism in C99: one header, or a header and a file of exported functions.

mod checks;
mod dialect;
mod dynamics;
mod file;
mod forces;
mod functions;
mod labels;
mod near;
mod params;
mod queries;
mod reserved;
mod section;
mod selection;
mod spelling;
mod state;
mod support;
mod text;
mod types;

use self::dialect::C;
use self::file::Parts;
use self::labels::Labels;
use self::section::Section;
use self::selection::{Item, Selection};
use self::spelling::Spelling;
use super::interface::{Store, methods};
use crate::program::Compiled;

/// The type that a header computes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// `float`, with no operation in `double`.
    Float,
    /// `double`.
    Double,
}

/// What C to write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Made into an identifier, it starts every name that the C declares.
    pub name: String,
    /// The type to compute in.
    pub precision: Precision,
    /// The functions, by their names without the prefix, such as `ik_position`. Those that they
    /// need are added. Empty for all.
    pub functions: Vec<String>,
    /// The points, links, slides, inputs and outputs that a state holds. Empty for all.
    pub results: Vec<String>,
    /// The text of the definition, to record in a comment.
    pub definition: Option<String>,
    /// The command that makes the C, to record in a comment.
    pub command: Option<String>,
}

impl Options {
    /// Every function and every result.
    pub fn new(name: &str, precision: Precision) -> Self {
        let (name, functions, results) = (name.to_owned(), Vec::new(), Vec::new());
        Self { name, precision, functions, results, definition: None, command: None }
    }
}

/// A name in [`Options`] that the mechanism does not have.
#[derive(Debug)]
pub struct UnknownName {
    /// "function" or "result".
    pub kind: &'static str,
    /// The name as it was given.
    pub name: String,
    /// Those that it does have.
    pub known: Vec<String>,
}

/// The header with every function and every result.
pub fn header(compiled: &Compiled<'_>, name: &str, precision: Precision) -> String {
    // Only a name that is chosen can be unknown.
    header_with(compiled, &Options::new(name, precision)).unwrap_or_default()
}

/// A header that holds its own functions.
pub fn header_with(compiled: &Compiled<'_>, options: &Options) -> Result<String, UnknownName> {
    generate(compiled, options, false, |parts| parts.header())
}

/// A header, and the file of exported functions that includes it as `header_name`.
pub fn library(
    compiled: &Compiled<'_>,
    options: &Options,
    header_name: &str,
) -> Result<[String; 2], UnknownName> {
    generate(compiled, options, true, |parts| parts.library(header_name))
}

fn generate<R>(
    compiled: &Compiled<'_>,
    options: &Options,
    is_library: bool,
    arrange: impl FnOnce(Parts<'_>) -> R,
) -> Result<R, UnknownName> {
    let (model, spelling) = (compiled.model, Spelling::new(compiled.model, &options.name));
    let stems = model.inverses.iter().map(|inverse| spelling.stem(&inverse.name));
    let solutions = std::iter::once(&compiled.forward).chain(&compiled.inverses);
    let solutions: Vec<_> = (solutions.zip(std::iter::once(String::new()).chain(stems)))
        .map(|(solution, stem)| (solution, stem, methods(solution)))
        .collect();
    let selection = Selection::new(options, &solutions, &spelling)?;
    let c = C::new(model, &spelling, &selection, options.precision);
    let sections = solutions.into_iter().enumerate().map(|(at, it)| Section::new(&c, at, it));
    let sections: Vec<Section<'_, '_>> = sections.collect();

    let roots = sections.iter().flat_map(Section::roots).collect();
    let terms = Store::frontier(c.graph, roots, |id| c.graph.needs(id).is_fixed()).nodes;
    // Of two names for a node the last stands, which is that of the forward solution.
    let names = sections.iter().rev().flat_map(|section| section.names.clone());
    c.labels.replace(Labels::new(model, &spelling, names.collect()));

    // An item is defined if what was written before uses it, so the order here matters.
    let forward = &sections[0];
    let mut functions = forward.params(compiled, &terms);
    for section in &sections {
        functions.extend(section.solvers());
        functions.extend(section.queries());
        functions.extend(section.dynamics());
    }
    functions.splice(0..0, c.used.loops.take().into_iter().map(|id| forward.repeat(id)));
    functions.extend(selection.has(Item::Angle).then(|| c.angle()));
    functions.extend(selection.has(Item::StatusText).then(|| c.status_text()));
    let states = || sections.iter().filter(|section| section.top_order().is_some());
    if is_library {
        functions.extend(states().map(|section| types::size_of(&section.item("state"))));
        functions.extend(selection.has_model().then(|| types::size_of(&c.fill("@_model"))));
    }
    let tables = c.used.tables.take().into_iter().map(|id| c.table(id));
    let data = join(tables.chain([forward.default_terms(&terms)]));
    let has_queries = sections.iter().any(|section| !section.interface.methods.is_empty());
    let mut types = vec![forward.ranges(), forward.param_types(&terms), forward.force_types()];
    types.extend(has_queries.then(|| forward.counts()));
    types.extend(states().map(Section::state_type));
    Ok(arrange(Parts { c: &c, options, types: join(types), data, functions }))
}

/// Blocks of lines, with an empty line between them.
fn join(blocks: impl IntoIterator<Item = String>) -> String {
    let blocks: Vec<String> = blocks.into_iter().filter(|block| !block.is_empty()).collect();
    blocks.join("\n")
}
