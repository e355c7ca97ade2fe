//! What the cases ask of `forward_dynamics`, `linearize` and `step`.

use crate::{Case, Precision, close, numbers};
use serde_json::Value;
use std::fs;

/// A state with what acts on it, and the numbers that must come of it.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are the arguments of the functions")]
pub struct Question {
    pub q: Vec<f64>,
    pub qd: Vec<f64>,
    pub efforts: Vec<f64>,
    /// The components of the one load, if there is one.
    pub load: Vec<f64>,
    /// The groups of expected numbers, each of which is compared on its own scale.
    pub expected: Vec<Vec<f64>>,
    /// In seconds, for a motion.
    pub time: f64,
}

/// All that one case asks.
#[derive(Clone, Debug)]
pub struct Questions {
    /// Each expects the inputs' accelerations.
    pub forward: Vec<Question>,
    /// Each expects A and B, by rows.
    pub linear: Vec<Question>,
    /// Each expects the inputs and their speeds after its time.
    pub motions: Vec<Question>,
}

impl Question {
    /// Checks the numbers of all groups, one after another.
    ///
    /// # Errors
    /// Says which group is wrong.
    pub fn check(&self, mut actual: &[f64], tolerance: f64) -> Result<(), String> {
        self.expected.iter().try_for_each(|expected| {
            let found = actual.split_off(..expected.len()).ok_or("too few numbers")?;
            close(found, expected, tolerance).map_err(|why| format!("from {:?}: {why}", self.q))
        })
    }
}

impl Questions {
    /// The length of a step in seconds, and the error that a motion may then have.
    pub fn stepping(precision: Precision) -> (f64, f64) {
        match precision {
            Precision::F64 => (1e-4, 1e-7),
            Precision::F32 => (5e-4, 1e-3),
        }
    }

    /// Those of a case that has masses.
    pub fn of(case: &Case) -> Questions {
        let by_input = |map: &Value| {
            let inputs = case.definition.inputs.iter();
            Vec::from_iter(inputs.map(|input| map[&*input.name].as_f64().unwrap_or(0.0)))
        };
        let ask = |start: &Value, efforts: &Value, expected, time| Question {
            q: by_input(&start["at"]),
            qd: by_input(&start["speed"]),
            efforts: by_input(efforts),
            load: numbers(&start["load"]),
            expected,
            time,
        };
        let mut all = Questions { forward: Vec::new(), linear: Vec::new(), motions: Vec::new() };
        for sample in &case.samples {
            let (json, expect) = (&sample.json, &sample.json["expect"]);
            // Accelerations that are all zero give no scale.
            if sample.drive.accel.iter().any(|&it| it != 0.0) {
                all.forward.push(ask(
                    json,
                    &expect["efforts"],
                    vec![sample.drive.accel.clone()],
                    0.0,
                ));
            }
            if expect["A"].is_array() {
                let matrices = vec![numbers(&expect["A"]), numbers(&expect["B"])];
                all.linear.push(ask(json, &expect["efforts"], matrices, 0.0));
            }
        }
        if let Ok(text) = fs::read_to_string(case.path.with_extension("motion.json")) {
            let motion: Value = serde_json::from_str(&text).expect("a motion");
            all.motions.extend(motion["expect"].as_array().expect("instants").iter().map(|end| {
                let state = vec![by_input(&end["at"]), by_input(&end["speed"])];
                ask(&motion, &motion["effort"], state, end["time"].as_f64().expect("a time"))
            }));
        }
        all
    }
}
