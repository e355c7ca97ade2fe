//! Times generated code against other ways to solve the same mechanisms.

mod builds;
mod cases;
mod chart;
mod plane;
mod report;
mod rivals;
mod suite;

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use report::Report;
use suite::Suite;

const USAGE: &str = "usage: cargo run --release --example bench -- [OPTIONS]
  --seconds N     how long to measure (10)
  --python PATH   add the rivals of bench/rivals.py, run by this interpreter
  --json PATH     where to write the results (target/performance.json)
  --builds        time the macro and a user's builds as well, which takes minutes
  --docs          rewrite the tables and the chart of docs/performance.md";

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Outcome<()> {
    let mut json = workspace().join("target/performance.json");
    let (mut seconds, mut python, mut writes_docs) = (10, None, false);
    let mut times_builds = false;
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{flag} needs a value"));
        match flag.as_str() {
            "--seconds" => {
                seconds = value()?
                    .parse()
                    .ok()
                    .filter(|&it| it > 0)
                    .ok_or("--seconds needs a whole number above 0")?
            }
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
    if cfg!(debug_assertions) {
        return Err("times mean nothing in a debug build; add --release".into());
    }

    let mut suite = entered();
    let versions =
        python.map_or(Ok(Vec::new()), |python| rivals::python::enter(&mut suite, &python))?;
    suite.time(Duration::from_secs(seconds));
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

fn workspace() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().unwrap_or(package)
}

/// Replaces what stands between a section's two marks on the performance page.
fn fill_page(section: &str, text: &str) -> Outcome<()> {
    let path = workspace().join("docs/performance.md");
    let page = std::fs::read_to_string(&path)?;
    let (start, end) = (format!("<!-- {section} -->\n"), format!("<!-- end of {section} -->"));
    let parts =
        page.split_once(&start).and_then(|(before, rest)| Some((before, rest.split_once(&end)?.1)));
    let (before, after) =
        parts.ok_or(format!("{} lacks the marks of `{section}`", path.display()))?;
    write(&path, &[before, &start, text, &end, after].concat())
}

fn write(path: &Path, text: &str) -> Outcome<()> {
    path.parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(path, text))
        .map_err(|cause| format!("cannot write {}: {cause}", path.display()).into())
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

    #[test]
    fn a_wrong_or_missing_result_is_a_difference() {
        let right = [[4.0, 0.0], [1.0, 2.0]];
        assert_eq!(suite::difference(&right, &[[4.0, 0.0], [1.0, 3.0]]), 0.25);
        assert_eq!(suite::difference(&right, &[[4.0, f64::NAN], [1.0, 2.0]]), f64::INFINITY);
        assert_eq!(suite::difference(&right, &right[..1]), f64::INFINITY);
    }
}
