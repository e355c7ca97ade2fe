//! Times generated dynamics against MuJoCo and Pinocchio, and compares their motions.

mod cases;
mod contest;
mod motion;
mod ours;
mod report;
mod rival;
mod wheels;

use std::process::ExitCode;
use std::time::Duration;

use cases::{FourBar, Leg};
use contest::Contest;
use kinemacro_harness::page::{fill_page, setting};
use kinemacro_harness::timing::{best_times, refuse_debug_build, seconds};
use kinemacro_harness::{Outcome, exit_code};

const USAGE: &str = "usage: cargo run --release --example bench_dynamics -- [OPTIONS]
  --seconds N     how long to measure (10)
  --python PATH   add MuJoCo and Pinocchio, from the packages of this interpreter
  --docs          rewrite the tables of dynamics in docs/performance.md";

fn main() -> ExitCode {
    exit_code(run())
}

fn run() -> Outcome<()> {
    let (mut budget, mut python, mut writes_docs) = (Duration::from_secs(10), None, false);
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{flag} needs a value"));
        match flag.as_str() {
            "--seconds" => budget = seconds(&value()?)?,
            "--python" => python = Some(value()?),
            "--docs" => writes_docs = true,
            "--help" | "-h" => {
                println!("{USAGE}");
                return Ok(());
            }
            _ => return Err(format!("unknown option `{flag}`\n{USAGE}").into()),
        }
    }
    refuse_debug_build()?;
    if writes_docs && python.is_none() {
        return Err("the manual's tables need the rivals; add --python".into());
    }

    let rivals = python.map_or(Ok(Vec::new()), |python| wheels::build(&python))?;
    let mut contests =
        [Contest::new::<FourBar, _, _>(&rivals)?, Contest::new::<Leg, _, _>(&rivals)?];
    let mut timers = Vec::from_iter(contests.iter_mut().flat_map(Contest::timers));
    let times = best_times(budget, timers.iter_mut().map(|timer| &mut timer.pass));
    timers.into_iter().zip(times).for_each(|(timer, time)| timer.nanoseconds = time);

    let versions = contests[0].rivals.iter().map(|it| format!("{} {}", it.name, it.version));
    let tables = report::markdown(&setting(versions.collect()), &contests);
    print!("{tables}");
    if writes_docs {
        fill_page("dynamics", &tables)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A wrong formula for a gap or a loss in `cases` would otherwise pass for an error of `step`.
    #[test]
    fn our_loops_stay_closed_and_our_energy_balances() {
        let motions = [ours::motion::<FourBar, _, _>(1000, 1), ours::motion::<Leg, _, _>(1000, 1)];
        for motion in motions.map(Result::unwrap) {
            assert!(motion.widest_gap() < 1e-14, "{}", motion.widest_gap());
            assert!(motion.energy_error() < 1e-5, "{}", motion.energy_error());
        }
    }
}
