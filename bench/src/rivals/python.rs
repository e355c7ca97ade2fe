//! The rivals in `rivals.py`, which take their turns among the others.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::rc::Rc;

use serde_json::{Value, from_value, json};

use crate::Outcome;
use crate::cases::crank_rocker::expected;
use crate::plane::Number;
use crate::suite::{POSES, Samples, Solver, Suite, Work, difference};

struct Script {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Script {
    fn ask(&mut self, question: &Value) -> Outcome<Value> {
        let input = self.process.stdin.as_mut().ok_or("the script has no input")?;
        input.write_all(format!("{question}\n").as_bytes())?;
        let mut answer = String::new();
        if self.answers.read_line(&mut answer)? == 0 {
            return Err("bench/rivals.py has stopped; its first lines say what it needs".into());
        }
        Ok(serde_json::from_str(&answer)?)
    }
}

impl Drop for Script {
    fn drop(&mut self) {
        // Waiting closes the script's input, which ends it.
        let _ = self.process.wait();
    }
}

/// Checks and enters the script's rivals, and returns their names with their versions.
pub fn enter(suite: &mut Suite, python: &str) -> Outcome<Vec<String>> {
    let mut process = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/rivals.py"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|cause| format!("cannot start `{python}`: {cause}"))?;
    let answers = BufReader::new(process.stdout.take().ok_or("the script has no output")?);
    let script = Rc::new(RefCell::new(Script { process, answers }));
    let Samples { q, qd, qdd } = Samples::<f64>::turn();
    let mut rivals = script.borrow_mut().ask(&json!([q, qd, qdd]))?;

    use Solver::{Casadi, CasadiExpert, Pylinkage, Wrenfold, WrenfoldExpert};
    for solver in [Wrenfold, WrenfoldExpert, Casadi, CasadiExpert, Pylinkage] {
        let (name, script) = (solver.name(), Rc::clone(&script));
        let [q, qd, qdd]: [Vec<f64>; 3] = from_value(rivals[name]["samples"].take())?;
        let results: Vec<[f64; 6]> = from_value(rivals[name]["results"].take())?;
        let wanted: Vec<_> = (0..POSES).map(|at| expected(q[at], qd[at], qdd[at])).collect();
        let miss = difference(&wanted, &results);
        if miss > f64::AGREEMENT {
            return Err(format!("{name} is off by {miss:e}").into());
        }
        suite.add(Work::on("crank_rocker"), solver, move || {
            let answer = script.borrow_mut().ask(&json!(name));
            answer.ok().and_then(|time| time.as_f64()).expect("bench/rivals.py gives a time")
        });
    }
    Ok(from_value(rivals["versions"].take())?)
}
