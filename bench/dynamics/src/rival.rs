//! Our side of the talk with rivals/serve.hpp.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;

use kinemacro_harness::Outcome;
use kinemacro_harness::process::Process;
use kinemacro_harness::timing::Pass;
use serde_json::{from_value, json};

use crate::motion::{Motion, Reading, STEPS};

/// The folder of the rivals' sources and models.
pub const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/rivals");

/// A compiled rival.
pub struct Program {
    pub name: &'static str,
    pub path: PathBuf,
    /// How far its accelerations may be from ours, as a fraction of the largest.
    pub agreement: f64,
}

/// A running rival, with a model of `J` joints.
pub struct Rival<const J: usize>(Rc<RefCell<Process>>);

impl<const J: usize> Rival<J> {
    pub fn start(program: &Program, model: &str) -> Outcome<Self> {
        let mut command = Command::new(&program.path);
        command.arg(Path::new(SOURCES).join(model).with_extension("xml"));
        let silence = format!("{} has stopped on {model}", program.name);
        Ok(Self(Rc::new(RefCell::new(Process::start(&mut command, &silence)?))))
    }

    pub fn version(&self) -> Outcome<String> {
        Ok(from_value(self.0.borrow_mut().ask(&json!("version"))?)?)
    }

    /// The accelerations at these angles and speeds. All later questions are about the same samples.
    pub fn accelerations(
        &self,
        efforts: [f64; J],
        samples: &[[[f64; J]; 2]],
    ) -> Outcome<Vec<[f64; J]>> {
        let question = json!(["samples", efforts[..], samples.as_flattened().as_flattened()]);
        let numbers: Vec<f64> = from_value(self.0.borrow_mut().ask(&question)?)?;
        Ok(numbers.as_chunks().0.to_vec())
    }

    /// The motion from the first sample, in the terms of the inputs, which are these `joints`.
    pub fn motion(&self, efforts: &[f64], joints: &[usize]) -> Outcome<Motion> {
        let numbers: Vec<f64> = from_value(self.0.borrow_mut().ask(&json!(["motion", STEPS]))?)?;
        let rows = numbers.chunks(3 + J).map(|row| {
            let reading = Reading { energy: row[0], loss: row[1], gap: row[2] };
            (reading, joints.iter().map(|joint| row[3 + joint]).collect())
        });
        Ok(Motion { efforts: efforts.to_vec(), rows: rows.collect() })
    }

    /// The rival times itself, so that the pipe is no part of it.
    pub fn pass(&self, work: &'static str, samples: usize) -> Pass {
        let process = Rc::clone(&self.0);
        Box::new(move || {
            let answer = process.borrow_mut().ask(&json!(work));
            answer.ok().and_then(|time| time.as_f64()).expect("a rival gives a time")
                / samples as f64
        })
    }
}
