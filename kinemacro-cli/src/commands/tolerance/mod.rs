//! `kinemacro tolerance`.

mod print;

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::diagnostic::rounded;
use kinemacro_engine::Mechanism;
use kinemacro_engine::tolerance::{MOST_POSES, Sample, Study};
use kinemacro_engine::units::Units;

use self::print::Report;
use crate::failure::{Failure, Result, warn};
use crate::flags::{Variant, driver_assignments};
use crate::output::Output;
use crate::source::Source;
use crate::values::assignments;

/// Show how errors in the dimensions move the outputs
///
/// Gives the exact derivative of each output by each parameter in one pose, and from these the
/// worst-case and root-sum-square bands, to first order, there and over the cycle.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  kinemacro tolerance leg.mech --tol thigh=0.1mm --tol shin=0.1mm --at rear=-140deg
  kinemacro tolerance four_bar.mech --tol crank_length=0.5% --tol theta=0.1deg --point C --csv")]
pub struct Tolerance {
    #[command(flatten)]
    source: Source,
    /// How far a parameter or an input may be off either way, as in thigh=0.1mm or thigh=0.5%
    #[arg(long, value_name = "NAME=VALUE", allow_hyphen_values = true)]
    tol: Vec<String>,
    /// Also follow the x and y of these points (default: all that move, if there is no output)
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    point: Vec<String>,
    /// The value of an input in the pose, as in theta=30deg (default: as assembled)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    at: Vec<String>,
    /// The cycle, as in theta=0deg..90deg. Several make a grid (default: each input's `over`, or
    /// else the whole motion of the only input)
    #[arg(long, value_name = "INPUT=FROM..TO", allow_hyphen_values = true)]
    over: Vec<String>,
    /// Equal steps in each range (default: 360 for one, 60 for two, fewer for more)
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..i64::from(MOST_POSES)))]
    steps: Option<u32>,
    #[command(flatten)]
    variant: Variant,
    /// Print JSON, in SI and at full precision, in place of tables
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV, with a row for each pose of the cycle
    #[arg(long)]
    csv: bool,
    /// Give the angles of the CSV in degrees, not radians
    #[arg(long, requires = "csv")]
    degrees: bool,
    #[command(flatten)]
    output: Output,
}

impl Tolerance {
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let mechanism = &self.variant.compile(&document)?;
        let mut study = self.study(mechanism)?;
        let drivers = mechanism.drivers();
        let (mut q, mut over) = (mechanism.assembled().to_vec(), Vec::new());
        for given in driver_assignments("--at", &self.at, mechanism)? {
            q[given.index] = given.driver(mechanism)?;
        }
        for given in driver_assignments("--over", &self.over, mechanism)? {
            over.push((drivers[given.index], given.range(mechanism)?));
        }
        let (cycle, here) = (study.cycle(&q, &over, self.steps)?, [study.sample(&q)]);
        warn_of_widths(mechanism, &study);
        warn_of_gaps(mechanism, &cycle);

        // Of the samples that are printed in full, one at least must have bands.
        let printed = if self.csv && !cycle.is_empty() { &cycle[..] } else { &here };
        let sample = printed.iter().find(|it| it.spreads.is_ok()).unwrap_or(&printed[0]);
        let failure = |fault| Failure::pose(&mechanism.describe(&sample.q), fault);
        let spreads = sample.spreads.as_ref().map_err(failure)?;
        let report = Report { mechanism, study: &study, cycle: &cycle };
        let text = if self.csv {
            report.csv(printed, self.degrees)
        } else if self.json {
            format!("{:#}\n", report.json(&q, spreads))
        } else {
            format!("{} {}", document.name, report.tables(&q, spreads))
        };
        self.output.write(&document, &text)
    }

    /// That of `--point`, with the tolerances of `--tol`.
    fn study(&self, mechanism: &Mechanism) -> Result<Study> {
        let points: Vec<_> = self.point.iter().map(String::as_str).collect();
        let (model, mut study) = (mechanism.definition(), Study::new(mechanism, &points)?);
        if model.params.is_empty() && self.tol.is_empty() {
            let help = "declare each dimension that has a tolerance as a `param`";
            return Err(Failure::call("the definition has no parameter", help));
        }
        let names: Vec<_> = mechanism.params().map(|it| it.0).chain(mechanism.drivers()).collect();
        for given in assignments("--tol", &self.tol, "parameter or input", &names)? {
            let text = given.value.trim().trim_start_matches('±').trim_start_matches("+-");
            let read = |text, dimension| given.part(text).quantity(model, dimension, 0);
            let width = match (text.strip_suffix('%'), mechanism.params().nth(given.index)) {
                (Some(part), Some((_, value))) => read(part, Dimension::NONE)? * 0.01 * value.abs(),
                (Some(_), None) => {
                    let cause = "an input has no fixed value to take a part of";
                    return Err(given.refusal(cause, "give the tolerance in its unit"));
                }
                (None, _) => read(text, study.causes()[given.index].dimension)?,
            };
            let outcome = study.set_tolerance(names[given.index], width);
            outcome.map_err(|error| given.refusal(&error.cause(), &error.help()))?;
        }
        Ok(study)
    }
}

/// A tolerance that is too wide for a study to first order has most likely lost its unit.
fn warn_of_widths(mechanism: &Mechanism, study: &Study) {
    for cause in study.causes().iter().filter(|it| it.is_too_wide()) {
        let (name, width) = (&cause.name, cause.tolerance.unwrap_or_default());
        let shown = Units::readable(mechanism).of(cause.dimension, 0).quantity(width);
        let is_angle = cause.dimension == Dimension::ANGLE;
        let (si, usual) = if is_angle { ("radians", "deg") } else { ("metres", "mm") };
        warn(&format!(
            "the tolerance of `{name}` is {shown}, which is too wide for bands to first order\n\
             a number without a unit is in {si}; write `--tol {name}={}{usual}` if that is meant",
            rounded(width)
        ));
    }
}

/// The widest band that was sampled says nothing of a pose where there is no bound.
fn warn_of_gaps(mechanism: &Mechanism, cycle: &[Sample]) {
    let mut gaps = cycle.iter().filter_map(|it| Some((&it.q, it.spreads.as_ref().err()?)));
    if let Some((q, fault)) = gaps.next() {
        let (count, all, pose) = (gaps.count() + 1, cycle.len(), mechanism.describe(q));
        warn(&format!(
            "{count} of {all} poses are left out, and the bands may have no bound next to them\nfirst at {pose}, {fault}"
        ));
    } else if mechanism.formulas().has_change_points() && mechanism.params().next().is_some() {
        warn("the mechanism has a change point, next to which the bands may have no bound");
    }
}
