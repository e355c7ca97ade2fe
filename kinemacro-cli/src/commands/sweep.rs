//! `kinemacro sweep`.

use std::f64::consts::TAU;
use std::io::{self, IsTerminal};

use kinemacro_core::Purpose;
use kinemacro_core::model::Range;

use crate::failure::Failure;
use crate::flags::{DriveFlags, Variant, driver_assignments, driver_names};
use crate::limits;
use crate::machine::Machine;
use crate::output::Output;
use crate::source::Source;
use crate::sweep::{self, Columns, Path};
use crate::units::Units;

/// Write the motion over a range of an input as CSV
#[derive(clap::Args)]
pub struct Sweep {
    #[command(flatten)]
    source: Source,
    /// The range, as in theta=0deg..360deg. Several move together (default: the input's `over`, or
    /// else its whole motion)
    #[arg(long, value_name = "INPUT=FROM..TO", allow_hyphen_values = true)]
    over: Vec<String>,
    /// Equal steps. Both ends have a row, so there are N + 1
    #[arg(long, value_name = "N", default_value_t = 360, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(limits::SWEEP_STEPS)))]
    steps: u32,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    variant: Variant,
    /// Keep only the columns of these points, links, joints, inputs and outputs
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,
    /// Give angles in degrees, not radians. Their rates stay in radians
    #[arg(long)]
    degrees: bool,
    #[command(flatten)]
    output: Output,
}

impl Sweep {
    pub fn run(self) -> Result<(), Failure> {
        let definition = self.source.load()?;
        let compiled = self
            .variant
            .compile_for(&definition, Purpose { counts_links: true, ..Purpose::default() })?;
        let mut machine = self.variant.machine(&compiled)?;
        let solution = machine.solution();
        let drive = self.drive.resolve(solution)?;
        let path = self.path(&mut machine, &drive.at)?;
        let units = Units::si(solution).with_degrees(self.degrees);
        let columns = Columns::new(solution, units, &self.only)?;
        // Rows that go to the terminal are their own sign of progress.
        let is_silent = self.output.file().is_some() || !io::stdout().is_terminal();
        let shows_progress = is_silent && io::stderr().is_terminal();
        self.output.stream(&definition, |out| {
            sweep::write(out, &machine, drive, &path, &columns, shows_progress)
        })
    }

    /// The inputs that are not swept stay at `rest`.
    fn path(&self, machine: &mut Machine<'_>, rest: &[f64]) -> Result<Path, Failure> {
        let (model, solution) = (machine.model(), machine.solution());
        let (names, mut ranges) = (driver_names(solution), Vec::new());
        for given in driver_assignments("--over", &self.over, solution)? {
            let dimension = model.coordinates[solution.drivers[given.index]].reading.dimension;
            ranges.push((given.index, given.range(model, dimension)?));
        }
        if ranges.is_empty() {
            ranges.push(default_range(machine, &names)?);
        }
        let held = driver_assignments("--at", &self.drive.at, solution)?;
        let (mut from, mut to) = (rest.to_vec(), rest.to_vec());
        for (index, ends) in ranges {
            if let Some(held) = held.iter().find(|held| held.index == index) {
                let help = "give its range with `--over`, and leave out this flag";
                return Err(held.refusal("this input is swept", help));
            }
            [from[index], to[index]] = ends;
        }
        let path = Path::new(solution, from, to, self.steps);
        if path.length / f64::from(self.steps) > TAU * limits::TURNS_PER_ROW {
            let limit = limits::TURNS_PER_ROW;
            return Err(Failure::call(
                format!(
                    "the rows are further apart than the limit of {limit} turns, or as much travel"
                ),
                "give more `--steps` or a shorter range; a bare number is in SI",
            ));
        }
        Ok(path)
    }
}

fn default_range(machine: &mut Machine<'_>, names: &[&str]) -> Result<(usize, [f64; 2]), Failure> {
    let solution = machine.solution();
    let claims = solution.drivers.iter().map(|&id| solution.model.coordinates[id].over);
    let claims: Vec<_> = claims.enumerate().filter_map(|(at, over)| Some((at, over?))).collect();
    if let [(index, Range { low, high, .. })] = claims[..] {
        return Ok((index, [low, high]));
    }
    let Some(range) = machine.input_range() else {
        return Err(no_range(names));
    };
    let is_angle = solution.model.coordinates[solution.drivers[0]].reading.measure.is_angle();
    match (range.cycle(), range.min.or(range.max)) {
        (Some(cycle), _) => Ok((0, [cycle.start(), cycle.end()])),
        (None, None) if is_angle => Ok((0, [0.0, TAU * solution.natural_step(0)])),
        (None, _) => Err(no_range(names)),
    }
}

fn no_range(names: &[&str]) -> Failure {
    let message = match names {
        [only] => format!("`{only}` has no range of its own to sweep"),
        _ => "there are several inputs that could be swept".to_owned(),
    };
    Failure::call(message, format!("give one, as `--over {}=FROM..TO`", names[0]))
}
