//! Adjusts the parameters of any definition until it follows a target.

mod finish;
mod formulas;
mod problem;
mod region;
mod rewrite;
mod scope;
mod search;
mod target;
mod timing;
mod unknowns;

pub use search::Hooks;

use std::path::Path;

use kinemacro_core::syntax::diagnostic::listed;

use self::finish::{Finished, finish};
use self::problem::{Problem, Trial};
use self::rewrite::Document;
use self::search::take_best;
use self::target::{Followed, Target, Timing};
use super::{ACCEPTED, Design, ErrorScale, require, require_finite};
use crate::table::Table;
use crate::{Error, Mechanism, Result, find};

/// So many of the best results are analysed before the search gives up.
const ANALYSED: usize = 8;

/// New defaults for the parameters of a definition, with which it follows a path, a function or
/// measurements. The result is the same text otherwise, and it keeps to `over` and `require`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The text of a `.mech` file, whose defaults are the first start.
    pub definition: String,
    /// A row for each wanted point. Its columns are headed by inputs, outputs and coordinates of
    /// points, such as `theta [deg]` and `P.x [mm]`. Without the input's column, timing is free.
    pub target: Table,
    /// The points and outputs that are to follow. If there are none, all that the header names.
    pub follow: Vec<String>,
    /// Whether to ignore the input's column, so that only the shape of the path counts.
    pub untimed: bool,
    /// The same, and the rows may be met in any order.
    pub unordered: bool,
    /// The parameters that may vary. If there are none, all may.
    pub vary: Vec<String>,
    /// The parameters that stay as they are.
    pub fix: Vec<String>,
    /// Parameters with their least and greatest values, which may be infinite.
    pub bounds: Vec<(String, [f64; 2])>,
    /// Points and outputs with the largest error that counts as a fit: else 5% of the target's size.
    pub max_error: Vec<(String, f64)>,
    /// The random starts that are tried after the definition's own dimensions.
    pub restarts: u32,
    /// Picks those starts.
    pub seed: u64,
}

impl Fit {
    /// The default of [`Self::restarts`].
    pub const RESTARTS: u32 = 32;

    /// Every parameter varies without bounds, and every column is followed.
    pub fn new(definition: &str, target: Table) -> Self {
        Self {
            definition: definition.to_owned(),
            target,
            follow: Vec::new(),
            untimed: false,
            unordered: false,
            vary: Vec::new(),
            fix: Vec::new(),
            bounds: Vec::new(),
            max_error: Vec::new(),
            restarts: Self::RESTARTS,
            seed: 0,
        }
    }

    /// The definition with new defaults, or why there is none.
    pub fn design(&self) -> Result<Design> {
        self.design_with(&())
    }

    /// The same result, by a search that `hooks` can watch and share among threads.
    pub fn design_with(&self, hooks: &dyn Hooks) -> Result<Design> {
        require("restarts", self.restarts < u32::MAX, "fewer")?;
        let (document, start, target) = self.prepare()?;
        let allowed = self.allowed(&target)?;
        let offered = self.unknowns(&document.model, start.formulas().size)?;
        let mut problem = Problem::new(start, target, offered);
        if problem.unknowns.is_empty() {
            let names = listed(problem.target.followed.iter().map(|it| &it.title));
            let cause = format!("no parameter that may vary has an effect on {names}");
            let help = "declare the dimensions that may change as `param`, and do not fix them all";
            return Err(Error::request(cause, help));
        }

        let (mut trials, mut starts, mut rejected) = (Vec::new(), 0..self.restarts + 1, None);
        for _ in 0..ANALYSED {
            trials.extend(search::run(&problem, self.seed, &mut starts, hooks));
            let Some(trial) = take_best(&mut trials) else { break };
            let defect = match finish(&document, &mut problem, &trial) {
                Ok(finished) => return self.judge(&problem, finished, &allowed, rejected),
                Err(defect) => defect,
            };
            let errors = errors(&problem.target, &trial.misses);
            rejected
                .get_or_insert(format!("the best result, with {errors}, is rejected: {defect}"));
        }
        Err(Error::no_fit(
            rejected.unwrap_or("none of the dimensions that were tried reach every row".into()),
            "widen the bounds or the claims, start from other dimensions, or give more `<restarts>`",
        ))
    }

    /// One for each point and output that is followed, and so can have a [`Self::max_error`].
    pub fn error_scales(&self) -> Result<Vec<ErrorScale>> {
        let scale = |Followed { name, dimension, unit, notation, .. }| ErrorScale {
            name,
            dimension,
            size: unit,
            example: notation.brief(0.01 * unit),
        };
        Ok(self.prepare()?.2.followed.into_iter().map(scale).collect())
    }

    /// The definition as it is written, the mechanism whose formulas are searched, and its target.
    fn prepare(&self) -> Result<(Document, Mechanism, Target)> {
        let document = Document::new(&self.definition)?;
        let start = unknowns::start(&document, &self.unknowns(&document.model, 0.0)?, self.seed)?;
        let target = Target::read(self, &start)?;
        Ok((document, start, target))
    }

    /// By followed thing, the largest error that counts as a fit.
    fn allowed(&self, target: &Target) -> Result<Vec<f64>> {
        let default = |it: &Followed| ACCEPTED * target.size() * it.unit;
        let mut allowed: Vec<f64> = target.followed.iter().map(default).collect();
        for (name, error) in &self.max_error {
            require_finite("max_error", &[*error])?;
            let names = target.followed.iter().map(|it| it.name.as_str());
            allowed[find("followed point or output", name, names)?] = *error;
        }
        Ok(allowed)
    }

    /// The design with its findings, unless an error is more than is `allowed`.
    fn judge(
        &self,
        problem: &Problem,
        finished: Finished,
        allowed: &[f64],
        rejected: Option<String>,
    ) -> Result<Design> {
        let (target, Trial { values, misses, .. }) = (&problem.target, &finished.trial);
        let excess = |misses: &[f64]| {
            let mut each = target.followed.iter().zip(allowed);
            each.find(|&(it, &allowed)| target.misfit(it, misses).worst > allowed)
        };
        if let Some((Followed { title, notation, .. }, &allowed)) = excess(misses) {
            let (found, allowed) = (errors(target, misses), notation.error(allowed));
            let mut reason =
                format!("the best result has {found}, and {allowed} is allowed for `{title}`");
            let mut help = "accept it with `<max_error>`, let more vary, or give more `<restarts>`";
            if in_any_order(problem, values).is_some_and(|it| excess(&it.misses).is_none()) {
                reason += "; the points can be met, but out of order (an order defect)";
                help = "sort the rows along the path, or pass `<unordered>`";
            }
            reason.extend(rejected.map(|rejected| format!("; before it, {rejected}")));
            return Err(Error::no_fit(reason, help));
        }
        let timing = match target.timing {
            Timing::Prescribed(_) => "with prescribed timing",
            Timing::Ordered => "in order, with free timing",
            Timing::Unordered => "in any order",
        };
        let file = Path::new(&self.target.name).file_name().unwrap_or_default().display();
        let mut findings =
            vec![format!("fitted to {} rows of {file}, {timing}", target.rows.len())];
        findings.extend(target.followed.iter().map(|followed| {
            let misfit = target.misfit(followed, misses);
            let [worst, rms] = [misfit.worst, misfit.rms].map(|it| followed.notation.error(it));
            let (title, line) = (&followed.title, target.lines[misfit.at]);
            format!("error of {title} at most {worst} (row {line}), rms {rms}")
        }));
        let bounded = problem.unknowns.iter().zip(values).filter(|(it, value)| {
            it.bounds.iter().any(|bound| (bound - **value).abs() < 1e-9 * it.unit)
        });
        let names: Vec<_> = bounded.map(|it| it.0.name.as_str()).collect();
        findings.extend((!names.is_empty()).then(|| format!("at a bound: {}", names.join(", "))));
        findings.extend(finished.change_points);
        Ok(Design { findings, statements: finished.statements })
    }
}

/// What a short search from the defaults and from `values` gives if the order of the rows is dropped.
fn in_any_order(problem: &Problem, values: &[f64]) -> Option<Trial> {
    let mut problem = matches!(problem.target.timing, Timing::Ordered).then(|| problem.clone())?;
    problem.target.timing = Timing::Unordered;
    let trials = [&problem.own_values(), values].map(|start| problem.descend(start, false));
    take_best(&mut trials.into_iter().flatten().collect())
}

/// Such as "an error of 2.5 mm in `P` (row 7)".
fn errors(target: &Target, misses: &[f64]) -> String {
    let each = target.followed.iter().map(|followed| {
        let misfit = target.misfit(followed, misses);
        let (worst, line) = (followed.notation.error(misfit.worst), target.lines[misfit.at]);
        format!("{worst} in `{}` (row {line})", followed.title)
    });
    format!("an error of {}", each.collect::<Vec<_>>().join(" and "))
}
