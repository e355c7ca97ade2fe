//! `kinemacro tolerance`.

use std::io;

use kinemacro_core::model::{Dimension, PointId};

use crate::failure::{Failure, described, warn};
use crate::flags::{Variant, driver_names};
use crate::machine::Machine;
use crate::output::Output;
use crate::source::Source;
use crate::tolerance::{self, Cause, Sample, Study};
use crate::values::{assignments, find};

const MOST_POSES: u32 = 200_000;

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
    pub fn run(self) -> Result<(), Failure> {
        let definition = self.source.load()?;
        let compiled = self.variant.compile(&definition)?;
        let (model, solution) = (compiled.model, &compiled.forward);
        let names: Vec<_> = model.points.iter().map(|it| it.name.text.as_str()).collect();
        let mut points = Vec::new();
        for name in &self.point {
            let point = PointId::new(find("point", name, &names)?);
            points.extend((!points.contains(&point)).then_some(point));
        }
        let watched = tolerance::watched(solution, &points);
        let machine = Machine::with_extras(&compiled, &tolerance::extras(solution, &watched));
        let mut machine = self.variant.apply(machine)?;
        let causes = self.causes(&machine)?;

        let mut at = solution.assembled.inputs.clone();
        for given in assignments("--at", &self.at, "input", &driver_names(solution))? {
            at[given.index] = given.quantity(model, input_dimension(&machine, given.index), 0)?;
        }
        let poses = self.cycle(&mut machine, &at)?;
        let mut study = Study::new(machine, watched.into_iter().map(|it| it.0).collect(), causes);
        study.doubts().for_each(|doubt| warn(&doubt));
        let mut cycle: Vec<Sample> = poses.into_iter().map(|at| study.sample(at)).collect();
        warn_of_gaps(&study, &cycle);
        if self.csv {
            if cycle.is_empty() {
                cycle.push(study.sample(at));
            }
            if let (Err(fault), false) =
                (&cycle[0].spreads, cycle.iter().any(|it| it.spreads.is_ok()))
            {
                return Err(Failure::pose(&tolerance::pose(&study, &cycle[0].at), fault));
            }
            return self.output.write(&definition, &tolerance::csv(&study, &cycle, self.degrees));
        }
        let Sample { at, spreads } = study.sample(at);
        let spreads =
            spreads.map_err(|fault| Failure::pose(&tolerance::pose(&study, &at), &fault))?;
        self.output.stream(&definition, |out| {
            if self.json {
                let json = tolerance::json(&study, (&at, &spreads), &cycle);
                serde_json::to_writer_pretty(&mut *out, &json).map_err(io::Error::from)?;
                Ok(writeln!(out)?)
            } else {
                let tables = tolerance::tables(&study, (&at, &spreads), &cycle);
                Ok(write!(out, "{} {tables}", definition.name)?)
            }
        })
    }

    fn causes(&self, machine: &Machine<'_>) -> Result<Vec<Cause>, Failure> {
        let (model, mut causes) = (machine.model(), tolerance::causes(machine.solution()));
        let declare = "declare each dimension that has a tolerance as a `param`";
        if model.params.is_empty() && self.tol.is_empty() {
            return Err(Failure::call("the definition has no parameter", declare));
        }
        let names: Vec<String> = causes.iter().map(|it| it.quantity.name.clone()).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        for given in assignments("--tol", &self.tol, "parameter or input", &names)? {
            let text = given.value.trim().trim_start_matches('±').trim_start_matches("+-");
            let cause = &mut causes[given.index];
            let width = match (text.strip_suffix('%'), machine.params().get(given.index)) {
                (Some(part), Some(value)) => {
                    given.part(part).quantity(model, Dimension::NONE, 0)? * 0.01 * value.abs()
                }
                (Some(_), None) => {
                    return Err(given.refusal(
                        "an input has no fixed value to take a part of",
                        "give the tolerance in its unit",
                    ));
                }
                (None, _) => given.part(text).quantity(model, cause.quantity.dimension, 0)?,
            };
            if width < 0.0 {
                return Err(given.refusal(
                    "a tolerance cannot be negative",
                    "leave out the sign: it applies either way",
                ));
            }
            cause.tolerance = Some(width);
        }
        Ok(causes)
    }

    /// The poses of the cycle, if there is one. An input without a range stays at `rest`.
    fn cycle(&self, machine: &mut Machine<'_>, rest: &[f64]) -> Result<Vec<Vec<f64>>, Failure> {
        let (model, solution, mut ranges) = (machine.model(), machine.solution(), Vec::new());
        for given in assignments("--over", &self.over, "input", &driver_names(solution))? {
            ranges.push((given.index, given.range(model, input_dimension(machine, given.index))?));
        }
        if ranges.is_empty() {
            let claims = solution.drivers.iter().map(|&id| model.coordinates[id].over).enumerate();
            ranges.extend(claims.filter_map(|(at, over)| Some((at, [over?.low, over?.high]))));
        }
        if ranges.is_empty() {
            let whole = machine.input_range().and_then(|range| range.cycle());
            ranges.extend(whole.map(|cycle| (0, [cycle.start(), cycle.end()])));
        }
        let usual = [360, 360, 60, 15, 7, 4, 3, 2].get(ranges.len()).copied();
        let steps = self.steps.or(usual).unwrap_or(1);
        if f64::from(steps + 1).powi(ranges.len() as i32) > f64::from(MOST_POSES) {
            return Err(Failure::call(
                format!("the grid has more than the limit of {MOST_POSES} poses"),
                "give fewer `--steps`, or fewer ranges with `--over`",
            ));
        }
        let mut poses = vec![rest.to_vec(); usize::from(!ranges.is_empty())];
        for (index, [from, to]) in ranges {
            let along = |pose: Vec<f64>| {
                (0..=steps).map(move |step| {
                    let (mut pose, part) = (pose.clone(), f64::from(step) / f64::from(steps));
                    pose[index] = from * (1.0 - part) + to * part;
                    pose
                })
            };
            poses = poses.into_iter().flat_map(along).collect();
        }
        Ok(poses)
    }
}

fn input_dimension(machine: &Machine<'_>, input: usize) -> Dimension {
    machine.model().coordinates[machine.solution().drivers[input]].reading.dimension
}

/// The widest band that was sampled says nothing of a pose where there is no bound.
fn warn_of_gaps(study: &Study<'_>, cycle: &[Sample]) {
    let mut gaps = cycle.iter().filter_map(|it| Some((&it.at, it.spreads.as_ref().err()?)));
    let has_change_points =
        study.solution().range.as_ref().is_some_and(|it| !it.change_points.is_empty());
    if let Some((at, fault)) = gaps.next() {
        let (count, all, pose) = (gaps.count() + 1, cycle.len(), tolerance::pose(study, at));
        warn(&format!(
            "{count} of {all} poses are left out, and the bands may have no bound next to them\nfirst at {pose}, {}",
            described(fault)
        ));
    } else if has_change_points && !study.solution().model.params.is_empty() {
        warn("the mechanism has a change point, next to which the bands may have no bound");
    }
}
