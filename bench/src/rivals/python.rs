//! The rivals in `rivals.py`, which take their turns among the others.

use std::cell::RefCell;
use std::process::Command;
use std::rc::Rc;

use kinemacro_harness::Outcome;
use kinemacro_harness::agreement::difference;
use kinemacro_harness::process::Process;
use serde_json::{from_value, json};

use crate::cases::crank_rocker::expected;
use crate::plane::Number;
use crate::suite::{POSES, Samples, Solver, Suite, Work};

/// Checks and enters the script's rivals, and returns their names with their versions.
pub fn enter(suite: &mut Suite, python: &str) -> Outcome<Vec<String>> {
    let mut command = Command::new(python);
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/rivals.py"));
    let silence = "bench/rivals.py has stopped; its first lines say what it needs";
    let script = Rc::new(RefCell::new(Process::start(&mut command, silence)?));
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
