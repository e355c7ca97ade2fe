//! Times generated code against other ways to solve the same mechanisms.

mod builds;
mod cases;
mod chart;
mod plane;
mod report;
mod rivals;
mod suite;

use std::process::ExitCode;
use std::time::Duration;

use kinemacro_harness::page::{fill_page, workspace, write};
use kinemacro_harness::timing::{refuse_debug_build, seconds};
use kinemacro_harness::{Outcome, exit_code};
use report::Report;
use suite::Suite;

const USAGE: &str = "usage: cargo run --release --example bench -- [OPTIONS]
  --seconds N     how long to measure (10)
  --python PATH   add the rivals of bench/rivals.py, run by this interpreter
  --json PATH     where to write the results (target/performance.json)
  --builds        time the macro and a user's builds as well, which takes minutes
  --docs          rewrite the tables and the chart of docs/performance.md";

fn main() -> ExitCode {
    exit_code(run())
}

fn run() -> Outcome<()> {
    let mut json = workspace().join("target/performance.json");
    let (mut budget, mut python, mut writes_docs) = (Duration::from_secs(10), None, false);
    let mut times_builds = false;
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{flag} needs a value"));
        match flag.as_str() {
            "--seconds" => budget = seconds(&value()?)?,
            "--python" => python = Some(value()?),
            "--json" => json = value()?.into(),
            "--builds" => times_builds = true,
            "--docs" => writes_docs = true,
            "--help" | "-h" => {
                println!("{USAGE}");
                return Ok(());
            }
            _ => return Err(format!("unknown option `{flag}`\n{USAGE}").into()),
        }
    }
    refuse_debug_build()?;

    let mut suite = entered();
    let versions =
        python.map_or(Ok(Vec::new()), |python| rivals::python::enter(&mut suite, &python))?;
    suite.time(budget);
    let report = Report::new(&suite, versions);
    print!("{}", report.markdown());
    write(&json, &report.json())?;
    if writes_docs {
        write(&workspace().join("docs/images/performance.svg"), &chart::svg(&suite))?;
        fill_page("run time", &report.markdown())?;
    }
    if times_builds {
        let tables = builds::markdown()?;
        print!("\n{tables}");
        if writes_docs {
            fill_page("compile time", &tables)?;
        }
    }
    Ok(())
}

/// Every entry, checked against the others.
fn entered() -> Suite {
    let mut suite = Suite::default();
    cases::enter::<f64>(&mut suite);
    cases::enter::<f32>(&mut suite);
    cases::crank_rocker::enter_variants(&mut suite);
    cases::stephenson_triad::enter_reference(&mut suite);
    suite
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rivals_agree_and_all_are_reported() {
        let suite = entered();
        let json: serde_json::Value =
            serde_json::from_str(&Report::new(&suite, Vec::new()).json()).unwrap();
        assert_eq!(json["times"].as_array().unwrap().len(), suite.entries.len());
    }
}
