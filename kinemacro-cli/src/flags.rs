//! The flags that several commands share.

use kinemacro_core::diagnostic::listed;
use kinemacro_core::model::{Dimension, Model, Setting, Target};
use kinemacro_core::{Compiled, Fault, Purpose, Solution};

use crate::failure::Failure;
use crate::machine::Machine;
use crate::source::Definition;
use crate::values::{Assignment, assignments, find};

/// The flags that change the mechanism: its parameters, its mode, and what drives it.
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
}

impl Variant {
    /// Compiles the definition. With `--inverse`, that solution changes places with the forward one.
    pub fn compile<'m>(&self, definition: &'m Definition) -> Result<Compiled<'m>, Failure> {
        self.compile_for(definition, Purpose::default())
    }

    /// The same for any purpose.
    pub fn compile_for<'m>(
        &self,
        definition: &'m Definition,
        mut purpose: Purpose,
    ) -> Result<Compiled<'m>, Failure> {
        if let Some(mode) = &self.mode {
            let names: Vec<_> =
                definition.model.assemblies().map(|it| it.name.text.as_str()).collect();
            purpose.mode = find("mode", mode, &names)?;
        }
        let inverses = definition.model.inverses.iter();
        let names: Vec<_> = inverses.map(|it| it.name.text.as_str()).collect();
        let chosen = self.inverse.as_ref().map(|name| find("inverse", name, &names));
        let chosen = chosen.transpose()?;
        let mut compiled = definition.compile_for(purpose)?;
        if let Some(index) = chosen {
            std::mem::swap(&mut compiled.forward, &mut compiled.inverses[index]);
        }
        Ok(compiled)
    }

    /// A machine with the parameters of `--set`.
    pub fn machine<'m>(&self, compiled: &'m Compiled<'m>) -> Result<Machine<'m>, Failure> {
        self.apply(Machine::new(compiled))
    }

    /// Gives `machine` the parameters of `--set`.
    pub fn apply<'m>(&self, mut machine: Machine<'m>) -> Result<Machine<'m>, Failure> {
        let model = machine.model();
        let names: Vec<_> = model.params.iter().map(|it| it.name.text.as_str()).collect();
        let mut changes = Vec::new();
        for given in assignments("--set", &self.set, "parameter", &names)? {
            let dimension = model.params[given.index].dimension;
            changes.push((given.index, given.quantity(model, dimension, 0)?));
        }
        let help = "give `--set` values with which the mechanism can be built";
        let changed = machine.set_params(&changes);
        changed.map_err(|error| Failure::call(error.to_string(), help))?;
        Ok(machine)
    }
}

/// The flags that say how the mechanism is driven and loaded. Each repeats for several names.
#[derive(clap::Args, Debug)]
pub struct DriveFlags {
    /// The value of an input, as in theta=30deg (default: as assembled)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// The speed of an input, as in theta=-120rpm (default: 0)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    pub speed: Vec<String>,
    /// The acceleration of an input, as in theta=5rad/s2 (default: 0)
    #[arg(long, value_name = "INPUT=VALUE", allow_hyphen_values = true)]
    pub accel: Vec<String>,
    /// A force as x,y in N, or a torque in N·m, as in work=50,25 (default: 0)
    #[arg(long, value_name = "LOAD=VALUE", allow_hyphen_values = true)]
    pub load: Vec<String>,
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
    /// By load of the model: x and y of a force, or one torque.
    pub loads: Vec<Vec<f64>>,
}

impl DriveFlags {
    /// The values for the drivers of `solution`.
    pub fn resolve(&self, solution: &Solution<'_>) -> Result<Drive, Failure> {
        let (model, names) = (solution.model, driver_names(solution));
        let read = |flag, uses, order, mut values: Vec<f64>| {
            for given in driver_assignments(flag, uses, solution)? {
                let reading = model.coordinates[solution.drivers[given.index]].reading;
                values[given.index] = given.quantity(model, reading.dimension, order)?;
            }
            Ok::<_, Failure>(values)
        };
        Ok(Drive {
            at: read("--at", &self.at, 0, solution.assembled.inputs.clone())?,
            speed: read("--speed", &self.speed, 1, vec![0.0; names.len()])?,
            accel: read("--accel", &self.accel, 2, vec![0.0; names.len()])?,
            loads: self.loads(model)?,
        })
    }

    fn loads(&self, model: &Model) -> Result<Vec<Vec<f64>>, Failure> {
        let names: Vec<_> = model.loads.iter().map(|it| it.name.text.as_str()).collect();
        let zero = |target| vec![0.0; 1 + usize::from(matches!(target, Target::Force(_)))];
        let mut loads: Vec<_> = model.loads.iter().map(|load| zero(load.target)).collect();
        for given in assignments("--load", &self.load, "load", &names)? {
            loads[given.index] = load(&given, model.loads[given.index].target)?;
        }
        Ok(loads)
    }
}

fn load(given: &Assignment<'_>, target: Target) -> Result<Vec<f64>, Failure> {
    let (count, units, cause, help): (_, &[&str], _, _) = match target {
        Target::Force(_) => (2, &["N"], "this is not a force", "give x and y in N, as in `50,25`"),
        Target::Torque(_) => (
            1,
            &["Nm", "N·m", "N*m", "N.m", "N m"],
            "this is not a torque",
            "give one number in N·m, with a point for decimals, as in `2.5`",
        ),
    };
    let component = |text: &str| {
        let text = text.trim();
        let bare = units.iter().find_map(|unit| text.strip_suffix(unit));
        let kilo = bare.and_then(|bare| bare.strip_suffix('k'));
        let setting = Setting::parse(kilo.or(bare).unwrap_or(text)).ok()?;
        Some(setting.as_quantity(Dimension::NONE, 0)? * kilo.map_or(1.0, |_| 1e3))
    };
    let text = given.value.trim();
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let values: Option<Vec<f64>> = inner.unwrap_or(text).split(',').map(component).collect();
    let values = values.filter(|values| values.len() == count);
    values.ok_or_else(|| given.refusal(cause, help))
}

impl Drive {
    /// The pose in words, as "theta = 30 deg".
    pub fn pose(&self, solution: &Solution<'_>) -> String {
        let model = solution.model;
        let each = solution.drivers.iter().zip(&self.at).map(|(&id, &value)| {
            let input = &model.coordinates[id];
            let value = input.reading.dimension.written(value, model.has_length_units);
            format!("{} = {value}", input.name)
        });
        each.collect::<Vec<_>>().join(", ")
    }

    /// The failure of a command that needs this pose and meets `fault`.
    pub fn failure(&self, solution: &Solution<'_>, fault: &Fault) -> Failure {
        Failure::pose(&self.pose(solution), fault)
    }
}

/// The names that `--at` and its like take, in the order of the drivers.
pub fn driver_names<'m>(solution: &Solution<'m>) -> Vec<&'m str> {
    let drivers = solution.drivers.iter();
    drivers.map(|&id| solution.model.coordinates[id].name.text.as_str()).collect()
}

/// The uses of a flag that names drivers.
pub fn driver_assignments<'a>(
    flag: &'a str,
    uses: &'a [String],
    solution: &Solution<'_>,
) -> Result<Vec<Assignment<'a>>, Failure> {
    let (model, names) = (solution.model, driver_names(solution));
    let is_inverse = solution.drivers != model.inputs();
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
