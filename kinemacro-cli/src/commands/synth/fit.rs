//! The flags of `synth fit`, and the threads of its search.

use std::f64::consts::TAU;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use kinemacro_core::model::{Dimension, Model, resolve};
use kinemacro_core::{Program, Settings, syntax};
use kinemacro_engine::Error;
use kinemacro_engine::synth::{self, Design, ErrorScale, Hooks};

use super::TableFlags;
use super::given::{LOOSEST, within_reason};
use crate::failure::{Failure, Result, flag};
use crate::output::Output;
use crate::progress::Progress;
use crate::source::{Document, Source};
use crate::threads::on_threads;
use crate::values::assignments;

/// A bound without a unit that is this many times the mechanism's size is not in metres.
const IMPLAUSIBLE: f64 = 8.0;

/// Adjust the parameters of a definition until it follows a path, a function or measurements
///
/// The columns of the target are headed by inputs, outputs and coordinates of points, such as
/// `theta [deg]`, `reach [mm]` and `P.x [mm]`. Without the input's column, timing is free. The
/// result is the same text with new defaults, and it keeps to `over` and `require`.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  kinemacro synth fit four_bar.mech --target path.csv -o fitted.mech
  kinemacro synth fit four_bar.mech --target xy.csv --follow P --unit mm --bound crank_length=20mm..50mm
  kinemacro synth fit leg.mech --target measured.csv --vary thigh,shin --restarts 0")]
pub struct Fit {
    #[command(flatten)]
    pub source: Source,
    /// A CSV file with a row for each wanted point
    #[arg(long, value_name = "CSV")]
    pub target: PathBuf,
    /// The points and outputs that are to follow (default: all that the header names)
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    follow: Vec<String>,
    /// Ignore the input's column, so that only the shape of the path counts
    #[arg(long)]
    untimed: bool,
    /// The same, and let the rows be met in any order
    #[arg(long)]
    unordered: bool,
    /// Vary only these parameters (default: all)
    #[arg(long, value_name = "PARAM,…", value_delimiter = ',', conflicts_with = "fix")]
    vary: Vec<String>,
    /// Keep these parameters as they are
    #[arg(long, value_name = "PARAM,…", value_delimiter = ',')]
    fix: Vec<String>,
    /// Keep a parameter in a range, as in crank=20mm..50mm. Either end may be left out
    #[arg(long, value_name = "PARAM=LOW..HIGH", allow_hyphen_values = true)]
    bound: Vec<String>,
    /// The largest error of a point or output that counts as a fit, as in 0.5mm or P=0.5mm
    /// (default: 5% of the target's size)
    #[arg(long, value_name = "[NAME=]VALUE")]
    max_error: Vec<String>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    table: TableFlags,
}

/// The flags of the search.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "The search")]
struct Search {
    /// Random starts to try after the definition's own dimensions
    #[arg(long, value_name = "N", default_value_t = synth::Fit::RESTARTS)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    restarts: u32,
    /// Picks the random starts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to use, which does not change the result (default: one for each core)
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Fit {
    pub fn design(&self, document: &Document) -> Result<Design> {
        let (listing, text) = (&document.listing, &document.listing.text);
        let help = "move the statements to one, and write `mechanism!(mod name = \"name.mech\");`";
        let tree = syntax::parse_text(text);
        let tree = tree.map_err(|_| Failure::call("only a .mech file can be fitted", help))?;
        let model = resolve(&tree).map_err(|errors| listing.failure(&errors))?;
        let bounds = self.bounds(&model)?;
        let mut fit = synth::Fit::new(text, self.table.read(&self.target)?);
        (fit.follow, fit.untimed, fit.unordered) =
            (self.follow.clone(), self.untimed, self.unordered);
        (fit.vary, fit.fix, fit.bounds) = (self.vary.clone(), self.fix.clone(), bounds);
        (fit.restarts, fit.seed) = (self.search.restarts, self.search.seed);

        // The definition as it is written may break its claims, or not even assemble.
        let settings = Settings { skips_proofs: true, ..Settings::default() };
        if let Ok(written) = resolve(&tree).and_then(|model| Program::new(model, settings)) {
            listing.warn(&written.warnings);
        }
        let failure = |error| match error {
            Error::Setting { name: "bounds", entry: Some(at), cause, help } => Failure::call(
                format!("in `--bound {}`: {cause}", self.bound[at]),
                help.worded(flag),
            ),
            other => document.failure(other),
        };
        if !self.max_error.is_empty() {
            fit.max_error = self.max_errors(&model, &fit.error_scales().map_err(failure)?)?;
        }
        fit.design_with(&self.search).map_err(failure)
    }

    fn bounds(&self, model: &Model) -> Result<Vec<(String, [f64; 2])>> {
        let names: Vec<_> = model.params.iter().map(|it| it.name.text.as_str()).collect();
        let mut bounds = Vec::new();
        for given in assignments("--bound", &self.bound, "parameter", &names)? {
            let (dimension, most) =
                (model.params[given.index].dimension, plausible(model, given.index));
            let end = |text| within_reason(given.part(text), model, dimension, most);
            let ends = match given.value.split_once("..") {
                Some(("", high)) => [f64::NEG_INFINITY, end(high)?],
                Some((low, "")) => [end(low)?, f64::INFINITY],
                _ => {
                    let [low, high] = given.ends()?;
                    [end(low.value)?, end(high.value)?]
                }
            };
            bounds.push((names[given.index].to_owned(), ends));
        }
        Ok(bounds)
    }

    /// Those with a name come last, and so replace those without.
    fn max_errors(&self, model: &Model, scales: &[ErrorScale]) -> Result<Vec<(String, f64)>> {
        let read = |given, it: &ErrorScale| {
            within_reason(given, model, it.dimension, LOOSEST * it.size)
                .map(|error| (it.name.clone(), error))
        };
        let (named, bare): (Vec<_>, Vec<_>) =
            self.max_error.iter().cloned().partition(|it| it.contains('='));
        let mut allowed = Vec::new();
        for given in bare.chunks(1) {
            let given = assignments("--max-error", given, "", &[""])?[0];
            // It holds for all that have its dimension, and is refused if none has.
            let suits = |it: &ErrorScale| given.quantity(model, it.dimension, 0).is_ok();
            for scale in scales.iter().filter(|it| suits(it) || !scales.iter().any(suits)) {
                allowed.push(read(given, scale)?);
            }
        }
        let names: Vec<_> = scales.iter().map(|it| it.name.as_str()).collect();
        for given in assignments("--max-error", &named, "followed point or output", &names)? {
            allowed.push(read(given, &scales[given.index])?);
        }
        Ok(allowed)
    }
}

/// The largest bound of a parameter that can be meant in SI. The definition may not assemble as it
/// is, so its size is taken from what it says.
fn plausible(model: &Model, param: usize) -> f64 {
    let size = |id| model.graph.expr(id).nominal().abs();
    let own = size(model.params[param].value);
    if model.params[param].dimension == Dimension::ANGLE {
        return TAU + own;
    }
    let places = model.links.iter().flat_map(|link| &link.places).flat_map(|it| it.at.map(size));
    let hints = model.assembly.points.iter().flat_map(|hint| hint.1.map(f64::abs));
    IMPLAUSIBLE * places.chain(hints).fold(own, f64::max)
}

impl Hooks for Search {
    fn search(&self, starts: u32, try_start: &(dyn Fn() -> bool + Sync)) {
        let progress = Progress::new(starts.into(), "starts");
        let work = || {
            while try_start() {
                progress.advance();
            }
        };
        let threads = self.threads.or(thread::available_parallelism().ok());
        on_threads(threads.map_or(1, NonZeroUsize::get).min(starts as usize), &work);
    }
}
