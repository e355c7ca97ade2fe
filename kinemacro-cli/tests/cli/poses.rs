//! Runs the calls at the top of each file in `tests/poses` and `tests/language`.

use std::fs;
use std::path::Path;

use crate::run::{Run, entries, kinemacro};

/// The value in SI that `row 3 motor` or `links.rod.angle` names.
fn value(run: &Run, key: &str) -> Option<f64> {
    if let ["row", row, column] = key.split(' ').collect::<Vec<_>>()[..] {
        let mut lines = run.stdout.lines().map(|line| line.split(','));
        let at = lines.next()?.position(|heading| heading.split(' ').next() == Some(column))?;
        return lines.nth(row.parse::<usize>().ok()? - 1)?.nth(at)?.parse().ok();
    }
    let json: serde_json::Value = serde_json::from_str(&run.stdout).ok()?;
    json.pointer(&format!("/{}", key.replace('.', "/")))?.as_f64()
}

/// Whether a value in SI is `21.275 deg`, or the like, to its last digit.
fn agrees(value: f64, quantity: &str) -> bool {
    let (number, value) = match quantity.split_once(' ') {
        Some((number, "deg")) => (number, value.to_degrees()),
        Some((number, "mm")) => (number, value * 1e3),
        None => (quantity, value),
        _ => panic!("`{quantity}` is not in deg, mm or SI"),
    };
    let decimals = number.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    (value - number.parse::<f64>().expect("a number")).abs() <= 0.1_f64.powi(decimals as i32)
}

fn holds(run: &Run, claim: &str) -> bool {
    if let Some(first) = claim.strip_suffix(", or refused") {
        holds(run, first) || holds(run, "refused")
    } else if let Some(words) = claim.strip_prefix("says ") {
        run.stdout.contains(words) || run.stderr.contains(words)
    } else if let Some(words) = claim.strip_prefix("does not say ") {
        !holds(run, &format!("says {words}"))
    } else if let Some((key, quantity)) = claim.split_once(" = ") {
        holds(run, "accepted") && value(run, key).is_some_and(|value| agrees(value, quantity))
    } else {
        match claim {
            "accepted" => run.status == Some(0),
            // The error of a pose begins with the values of its drivers.
            "refused" => run.status == Some(1) && run.stderr.starts_with("error: at "),
            _ => panic!("`{claim}` is not a claim"),
        }
    }
}

/// The command's own floats are double. It is given the argument of a call in C all the same.
fn run(file: &Path, call: &str) -> Run {
    let (file, (verb, flags)) = (file.display(), call.split_once(' ').unwrap_or((call, "")));
    kinemacro(&match verb {
        "c" => {
            let at = flags.strip_prefix("--float position(").and_then(|it| it.strip_suffix("f)"));
            format!("solve '{file}' --at {}", at.expect("a call of `position`"))
        }
        "solve" => format!("solve '{file}' {flags} --json"),
        _ => format!("{verb} '{file}' {flags}"),
    })
}

#[test]
fn every_claim_of_every_file_holds() {
    let mut files = ["tests/poses", "tests/language"].map(entries).concat();
    files.retain(|path| path.extension().is_some_and(|it| it == "mech"));
    assert!(files.len() >= 31);
    let mut faults = Vec::new();
    for file in files {
        let text = fs::read_to_string(&file).expect("a file of text");
        let calls: Vec<_> = text.split("// $ ").skip(1).collect();
        assert!(!calls.is_empty(), "{} has no call", file.display());
        for lines in calls {
            let call = lines.lines().next().expect("a call");
            let claims: Vec<_> = lines.lines().filter_map(|it| it.strip_prefix("// > ")).collect();
            assert!(!claims.is_empty(), "nothing is claimed of `{call}`");
            let run = run(&file, call);
            let wrong = claims.into_iter().filter(|claim| !holds(&run, claim));
            faults.extend(
                wrong.map(|it| format!("{}: {call}: {it}\n{}", file.display(), run.stderr)),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
