//! The flags that several commands share.

use std::path::PathBuf;

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::diagnostic::listed;
use kinemacro_engine::Mechanism;

use crate::failure::{Failure, Result};
use crate::output::{Output, would_destroy};
use crate::source::{Document, read_table};
use crate::values::{Assignment, assignments};

/// The flags that change the mechanism: its parameters, its mode, what drives it, and its units.
#[derive(clap::Args, Debug)]
pub struct Variant {
    /// Replace a parameter, as in thigh=140mm
    #[arg(long, value_name = "PARAM=VALUE", allow_hyphen_values = true)]
    pub set: Vec<String>,
    /// Drive the mechanism by the coordinates of this `inverse`, in place of its inputs
    #[arg(long, value_name = "NAME")]
    pub inverse: Option<String>,
    /// Assemble the mechanism as the `assemble` of this name does
    #[arg(long, value_name = "NAME")]
    pub mode: Option<String>,
    /// Show tables and drawings in these units: mm, in or m, and rpm, as in in,rpm. JSON and CSV stay in SI
    #[arg(long, value_name = "UNIT,…")]
    pub units: Vec<String>,
}

impl Variant {
    /// The mechanism of `document`, as these flags change it.
    pub fn compile(&self, document: &Document) -> Result<Mechanism> {
        let mut mechanism = document.compile(self.mode.as_deref())?;
        if let Some(name) = &self.inverse {
            mechanism = mechanism.inverse(name)?;
        }
        if !self.units.is_empty() {
            mechanism = mechanism.with_units(self.units.join(",").parse()?)?;
        }
        let (definition, mut changes) = (mechanism.definition(), Vec::new());
        let names: Vec<_> = mechanism.params().map(|param| param.0).collect();
        for given in assignments("--set", &self.set, "parameter", &names)? {
            let (dimension, default) =
                (definition.params[given.index].dimension, mechanism.params().nth(given.index));
            let usual = default.map_or(0.0, |it| it.1.abs());
            let usual = if dimension == Dimension::LENGTH {
                usual + mechanism.formulas().size
            } else {
                usual
            };
            changes.push((names[given.index], given.like(definition, dimension, usual)?));
        }
        let help = "give `--set` values with which the mechanism can be built";
        mechanism.with_params(&changes).map_err(|error| Failure::call(error.cause(), help))
    }
}

/// The flags that say how the mechanism is driven and loaded. Each repeats for several names.
#[derive(clap::Args, Debug, Default)]
pub struct DriveFlags {
    /// The value of an input, as in theta=30deg (default: as assembled)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// The speed of an input, as in theta=-120rpm or theta=120rpm cw (default: 0)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    pub speed: Vec<String>,
    /// The acceleration of an input, as in theta=5rad/s2 (default: 0)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    pub accel: Vec<String>,
    /// A force or a torque, as in work=50,25 or work='polar(80lbf, 330deg)'; bare numbers are in N
    /// and N·m (default: 0)
    #[arg(long, value_name = "LOAD=VALUE", allow_hyphen_values = true)]
    pub load: Vec<String>,
    #[command(flatten)]
    pub table: TableFlags,
}

/// The flags for a table of efforts and loads.
#[derive(clap::Args, Debug, Default)]
pub struct TableFlags {
    /// Add the loads of this CSV file, which are given against time or an input
    #[arg(long, value_name = "PATH")]
    pub table: Option<PathBuf>,
    /// Name the columns of that file, as in theta[deg],_,gas[kN]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', requires = "table")]
    columns: Vec<String>,
}

impl TableFlags {
    /// Refuses to write a result over the table.
    pub fn spare(&self, output: &Output) -> Result<()> {
        let [table, result] =
            [self.table.as_deref(), output.file()].map(|path| path?.canonicalize().ok());
        result
            .filter(|it| Some(it) == table.as_ref() && it.is_file())
            .map_or(Ok(()), |it| Err(would_destroy(&it, "table")))
    }
}

/// The flag that gives the drivers' efforts.
#[derive(clap::Args, Debug)]
pub struct EffortFlags {
    /// The force or torque that an input supplies, as in theta=2Nm (default: 0)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    pub effort: Vec<String>,
}

impl EffortFlags {
    /// By driver, in SI.
    pub fn resolve(&self, mechanism: &Mechanism) -> Result<Vec<f64>> {
        let mut efforts = vec![0.0; mechanism.drivers().len()];
        for given in driver_assignments("--effort", &self.effort, mechanism)? {
            efforts[given.index] =
                given.effort_along(mechanism.driver(given.index).reading.dimension)?;
        }
        Ok(efforts)
    }
}

/// A number above zero, which may end in one of `units`. Each comes with its size.
pub fn positive(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let scaled =
        units.iter().find_map(|&(unit, size)| Some((text.trim().strip_suffix(unit)?, size)));
    let (number, size) = scaled.unwrap_or((text, 1.0));
    number.trim().parse::<f64>().ok().map(|it| it * size).filter(|it| *it > 0.0 && it.is_finite())
}

/// What those flags say, in SI.
#[derive(Clone, Debug, PartialEq)]
pub struct Drive {
    /// The value of each driver.
    pub at: Vec<f64>,
    /// The speed of each.
    pub speed: Vec<f64>,
    /// The acceleration of each.
    pub accel: Vec<f64>,
}

impl DriveFlags {
    /// The values for the drivers of `mechanism`, which is given its loads.
    pub fn resolve(&self, mechanism: &mut Mechanism) -> Result<Drive> {
        let read = |flag, uses, order, mut values: Vec<f64>| {
            for given in driver_assignments(flag, uses, mechanism)? {
                let dimension = mechanism.driver(given.index).reading.dimension;
                values[given.index] = match order {
                    0 => given.driver(mechanism)?,
                    _ => given.quantity(mechanism.definition(), dimension, order)?,
                };
            }
            Ok::<_, Failure>(values)
        };
        let (at, loads) = (mechanism.assembled().to_vec(), mechanism.definition().loads.clone());
        let drive = Drive {
            at: read("--at", &self.at, 0, at.clone())?,
            speed: read("--speed", &self.speed, 1, vec![0.0; at.len()])?,
            accel: read("--accel", &self.accel, 2, vec![0.0; at.len()])?,
        };
        let names: Vec<_> = loads.iter().map(|it| it.name.text.as_str()).collect();
        for given in assignments("--load", &self.load, "load", &names)? {
            let components = given.load(mechanism.definition(), loads[given.index].target)?;
            *mechanism = mechanism.with_load(names[given.index], &components)?;
        }
        if let Some(path) = &self.table.table {
            *mechanism = mechanism.with_table(&read_table(path, &self.table.columns)?)?;
        }
        Ok(drive)
    }
}

/// The uses of a flag that names drivers.
pub fn driver_assignments<'a>(
    flag: &'a str,
    uses: &'a [String],
    mechanism: &Mechanism,
) -> Result<Vec<Assignment<'a>>> {
    let (model, names) = (mechanism.definition(), mechanism.drivers());
    let is_inverse = mechanism.formulas().drivers != model.inputs();
    let is_result = |name: &&str| {
        !names.contains(name) && model.coordinates.iter().any(|it| it.name.text == *name)
    };
    if let Some(name) =
        uses.iter().filter_map(|it| Some(it.split_once('=')?.0.trim())).find(is_result)
    {
        let other = if is_inverse {
            "leave out or change `--inverse`"
        } else {
            "drive it with `--inverse`"
        };
        return Err(Failure::call(
            format!("`{flag}` cannot set `{name}`, which is solved for"),
            format!("give {}, or {other}", listed(&names)),
        ));
    }
    assignments(flag, uses, if is_inverse { "driver" } else { "input" }, &names)
}
