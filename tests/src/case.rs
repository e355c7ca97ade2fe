//! A definition with samples of its motion.

use crate::{Definition, Drive, Motion, Order, Quantity, close, motion_from_json};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

/// The type of float that a result was computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the types")]
pub enum Precision {
    F64,
    F32,
}

impl Precision {
    /// Both, the finer first.
    pub const ALL: [Precision; 2] = [Precision::F64, Precision::F32];

    /// The error allowed, relative to the largest value of the same kind.
    pub fn tolerance(self) -> f64 {
        match self {
            Precision::F64 => 1e-10,
            Precision::F32 => 1e-4,
        }
    }
}

/// A `.mech` file and its `.json`.
#[derive(Debug)]
pub struct Case {
    /// The stem of both files.
    pub name: String,
    /// The `.mech` file.
    pub path: PathBuf,
    /// Its text.
    pub text: String,
    /// The names and dimensions in it.
    pub definition: Definition,
    /// Never empty.
    pub samples: Vec<Sample>,
}

/// A drive, and what it must give.
#[derive(Debug)]
pub struct Sample {
    /// The inputs and their rates.
    pub drive: Drive,
    /// The points, links, slides and outputs.
    pub motion: Motion,
    /// The whole sample, for `load` and for the `jacobian`, `efforts`, `centres` and `rubbing`
    /// under `expect`.
    pub json: Value,
}

impl Case {
    /// Every case, in order of path.
    pub fn all() -> Vec<Case> {
        paths().into_iter().map(Case::read).collect()
    }

    /// The case with this name, from whichever folder.
    pub fn named(name: &str) -> Case {
        let path = paths().into_iter().find(|path| path.ends_with(format!("{name}.mech")));
        Case::read(path.unwrap_or_else(|| panic!("there is no case {name}")))
    }

    fn read(path: PathBuf) -> Case {
        let text = fs::read_to_string(&path).expect("a definition");
        let json = fs::read_to_string(path.with_extension("json")).expect("its samples");
        let definition = Definition::read(&text);
        let samples: Vec<Value> = serde_json::from_str(&json).expect("a list of samples");
        assert!(!samples.is_empty(), "{path:?} has no samples");
        Case {
            name: path.file_stem().expect("a name").to_string_lossy().into(),
            samples: samples.into_iter().map(|json| Sample::new(&definition, json)).collect(),
            path,
            text,
            definition,
        }
    }

    /// Checks that `actual` holds all that the sample expects, up to `order`.
    ///
    /// # Errors
    /// Says which value is missing or wrong.
    pub fn check(
        &self,
        sample: &Sample,
        actual: &Motion,
        order: Order,
        precision: Precision,
    ) -> Result<(), String> {
        let tolerance = precision.tolerance();
        let context =
            |what| format!("{} at {:?} in {precision:?}: {what}", self.name, sample.drive.at);
        self.definition.compare(actual, &sample.motion, order, tolerance).map_err(context)?;
        // Unlike a link's angle, an output must be on the right turn.
        for output in self.definition.outputs.iter().filter(|output| output.measure.is_angle()) {
            let value = |motion: &Motion| {
                motion.get(&output.name, Quantity::Coordinate(Order::Position))[0]
            };
            close(&[value(actual), 1.0], &[value(&sample.motion), 1.0], tolerance)
                .map_err(context)?;
        }
        Ok(())
    }
}

impl Sample {
    fn new(definition: &Definition, json: Value) -> Sample {
        let values = |key: &str| {
            let inputs = definition.inputs.iter();
            inputs
                .map(|input| json[key][&*input.name].as_f64().expect("a value for each input"))
                .collect()
        };
        Sample {
            drive: Drive { at: values("at"), speed: values("speed"), accel: values("accel") },
            motion: motion_from_json(&json["expect"]),
            json,
        }
    }
}

fn paths() -> Vec<PathBuf> {
    let entries = |folder: PathBuf| {
        let entries = fs::read_dir(folder).expect("a folder");
        entries.map(|entry| entry.expect("an entry").path())
    };
    let mut paths: Vec<_> = entries(Path::new(env!("CARGO_MANIFEST_DIR")).join("cases"))
        .filter(|path| path.is_dir())
        .flat_map(entries)
        .filter(|path| path.extension().is_some_and(|extension| extension == "mech"))
        .collect();
    paths.sort();
    paths
}
