//! Adjusts the parameters of any definition until it follows a target.

mod finish;
mod formulas;
mod guard;
mod problem;
mod rewrite;
mod scope;
mod search;
mod target;
mod timing;
mod unknowns;

use std::path::PathBuf;

use kinemacro_core::diagnostic::listed;
use kinemacro_core::model::Model;
use kinemacro_core::{Solution, compile_unproved, syntax};

use self::finish::{Finished, Finisher};
use self::formulas::Formulas;
use self::problem::{Problem, Trial};
use self::rewrite::Document;
use self::search::{Search, take_best};
use self::target::{Followed, Following, Target, Timing};
use self::unknowns::Freedom;
use super::given::within_reason;
use super::{ACCEPTED, Design, LOOSEST, Misfit, nothing_fits};
use crate::failure::Failure;
use crate::output::Output;
use crate::sheet::{Sheet, SheetFlags};
use crate::source::{Definition, Source};
use crate::values::assignments;

/// So many of the best results are analysed before the search gives up.
const ANALYSED: usize = 8;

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
    /// The definition, whose defaults are the first start.
    #[command(flatten)]
    pub source: Source,
    /// A CSV file with a row for each wanted point
    #[arg(long, value_name = "CSV")]
    pub target: PathBuf,
    #[command(flatten)]
    following: Following,
    #[command(flatten)]
    freedom: Freedom,
    /// The largest error of a point or output that counts as a fit, as in 0.5mm or P=0.5mm
    /// (default: 5% of the target's size)
    #[arg(long, value_name = "[NAME=]VALUE")]
    max_error: Vec<String>,
    /// Where the definition goes.
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    sheet: SheetFlags,
}

impl Fit {
    /// The definition with new defaults, or why there is none.
    pub fn design(&self, definition: &Definition) -> Result<Design, Failure> {
        let text = &definition.listing.text;
        let tree = syntax::parse_text(text).map_err(|_| {
            let help =
                "move the statements to one, and write `mechanism!(mod name = \"name.mech\");`";
            Failure::call("only a .mech file can be fitted", help)
        })?;
        let document = Document { text, tree, model: &definition.model };
        let offered = self.freedom.offered(document.model)?;
        let sheet = self.sheet.read(&self.target)?;
        let nearby = unknowns::stand_in(&document, &offered, &self.search);
        let start = compile_unproved(nearby.as_ref().unwrap_or(document.model));
        let start = start.map_err(|errors| definition.listing.failure(&errors))?;
        // The warnings are those of the definition as written, not of its stand-in.
        let written = nearby.as_ref().map(|_| compile_unproved(document.model));
        if let Ok(written) = written.as_ref().map_or(Ok(&start), Result::as_ref) {
            definition.listing.warn(&written.warnings);
        }
        self.fit(&document, &start.forward, &offered, &sheet)
    }

    fn fit(
        &self,
        document: &Document<'_>,
        start: &Solution<'_>,
        offered: &unknowns::Offered,
        sheet: &Sheet,
    ) -> Result<Design, Failure> {
        let target = self.following.target(sheet, start)?;
        let allowed = self.allowed(start.model, &target)?;
        let formulas = Formulas::new(start, &target.channels, &offered.indices());
        if formulas.varied.is_empty() {
            let names = listed(target.followed.iter().map(|it| &it.title));
            let help = "declare the dimensions that may change as `param`, and do not fix them all";
            return Err(Failure::call(
                format!("no parameter that may vary has an effect on {names}"),
                help,
            ));
        }
        let unknowns: Vec<_> = formulas
            .varied
            .iter()
            .map(|&at| offered.unknown(document.model, at, start.size))
            .collect();
        let defaults =
            formulas.varied.iter().zip(&unknowns).map(|(&at, it)| document.default(at, it.unit));
        let finisher = Finisher { document, defaults: defaults.collect(), size: start.size };
        let (regions, travel) = scope::scope(start, &target);
        let mut problem = Problem { formulas, target: &target, unknowns, regions, travel };

        let (mut trials, mut next) = self.search.run(&problem, 0);
        let mut rejected = None;
        for _ in 0..ANALYSED {
            let Some(trial) = take_best(&mut trials) else {
                break;
            };
            let defect = match finisher.finish(&mut problem, &trial) {
                Ok(finished) => {
                    return self.judge(&problem, start.model, finished, &allowed, rejected);
                }
                Err(defect) => defect,
            };
            rejected.get_or_insert(format!(
                "the best result, with {}, is rejected: {defect}",
                errors(&target, &trial.misses)
            ));
            if let Some(first) = next {
                let more;
                (more, next) = self.search.run(&problem, first);
                trials.extend(more);
            }
        }
        let reason =
            rejected.unwrap_or("none of the dimensions that were tried reach every row".to_owned());
        Err(nothing_fits(
            reason,
            "widen the bounds or the claims, start from other dimensions, or give more `--restarts`",
        ))
    }

    /// By followed thing, the largest error that counts as a fit.
    fn allowed(&self, model: &Model, target: &Target) -> Result<Vec<f64>, Failure> {
        let followed = &target.followed;
        let unit = |it: &Followed| target.channels[it.channels[0]].unit;
        let default = |it| ACCEPTED * target.size() * unit(it);
        let read =
            |given, it: &Followed| within_reason(given, model, it.dimension, LOOSEST * unit(it));
        let mut allowed: Vec<f64> = followed.iter().map(default).collect();
        let (named, bare): (Vec<_>, Vec<_>) =
            self.max_error.iter().cloned().partition(|it| it.contains('='));
        for given in bare.chunks(1) {
            let given = assignments("--max-error", given, "", &[""])?[0];
            // It holds for all that have its dimension, and is refused if none has.
            let suits = |it: &Followed| given.quantity(model, it.dimension, 0).is_ok();
            let suits_none = !followed.iter().any(suits);
            for (allowed, it) in allowed.iter_mut().zip(followed) {
                if suits_none || suits(it) {
                    *allowed = read(given, it)?;
                }
            }
        }
        let names: Vec<_> = followed.iter().map(|it| it.name.as_str()).collect();
        for given in assignments("--max-error", &named, "followed point or output", &names)? {
            allowed[given.index] = read(given, &followed[given.index])?;
        }
        Ok(allowed)
    }

    fn judge(
        &self,
        problem: &Problem<'_>,
        model: &Model,
        finished: Finished,
        allowed: &[f64],
        rejected: Option<String>,
    ) -> Result<Design, Failure> {
        let target = problem.target;
        let excess = |misses: &[f64]| {
            let mut each = target.followed.iter().zip(allowed);
            each.find(|&(it, &allowed)| Misfit::of(&target.errors(it, misses)).worst > allowed)
        };
        if let Some((followed, &allowed)) = excess(&finished.misses) {
            let (found, allowed) =
                (errors(target, &finished.misses), followed.notation.error(allowed));
            let mut reason = format!(
                "the best result has {found}, and {allowed} is allowed for `{}`",
                followed.title
            );
            let mut help = "accept it with `--max-error`, let more vary, or give more `--restarts`";
            if in_any_order(problem, &finished).is_some_and(|it| excess(&it.misses).is_none()) {
                reason += "; the points can be met, but out of order (an order defect)";
                help = "sort the rows along the path, or pass `--unordered`";
            }
            reason.extend(rejected.map(|rejected| format!("; before it, {rejected}")));
            return Err(nothing_fits(reason, help));
        }
        let timing = match target.timing {
            Timing::Prescribed(_) => "with prescribed timing",
            Timing::Ordered => "in order, with free timing",
            Timing::Unordered => "in any order",
        };
        let file = self.target.file_name().unwrap_or_default().to_string_lossy();
        let mut findings =
            vec![format!("fitted to {} rows of {file}, {timing}", target.rows.len())];
        findings.extend(target.followed.iter().map(|followed| {
            let misfit = Misfit::of(&target.errors(followed, &finished.misses));
            let [worst, rms] = [misfit.worst, misfit.rms].map(|it| followed.notation.error(it));
            format!(
                "error of {} at most {worst} (row {}), rms {rms}",
                followed.title, target.lines[misfit.at]
            )
        }));
        let varied = problem.formulas.varied.iter().zip(&problem.unknowns).zip(&finished.values);
        let pegged = varied.filter(|((_, it), value)| {
            it.bounds.iter().any(|bound| (bound - **value).abs() < 1e-9 * it.unit)
        });
        let pegged: Vec<_> =
            pegged.map(|((&at, _), _)| model.params[at].name.text.as_str()).collect();
        findings.extend((!pegged.is_empty()).then(|| format!("at a bound: {}", pegged.join(", "))));
        findings.extend(finished.change_points);
        Ok(Design { findings, statements: finished.statements })
    }
}

/// What a short search gives if the order of the rows is dropped.
fn in_any_order(problem: &Problem<'_>, finished: &Finished) -> Option<Trial> {
    matches!(problem.target.timing, Timing::Ordered).then_some(())?;
    let target = Target { timing: Timing::Unordered, ..problem.target.clone() };
    let mut problem = Problem { target: &target, ..problem.clone() };
    let own = problem.own_values();
    take_best(
        &mut [&own, &finished.values]
            .into_iter()
            .filter_map(|start| problem.descend(start, false))
            .collect(),
    )
}

/// Such as "an error of 2.5 mm in `P` (row 7)".
fn errors(target: &Target, misses: &[f64]) -> String {
    let each = target.followed.iter().map(|followed| {
        let misfit = Misfit::of(&target.errors(followed, misses));
        format!(
            "{} in `{}` (row {})",
            followed.notation.error(misfit.worst),
            followed.title,
            target.lines[misfit.at]
        )
    });
    format!("an error of {}", each.collect::<Vec<_>>().join(" and "))
}
