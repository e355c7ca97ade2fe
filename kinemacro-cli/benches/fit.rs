//! Times `kinemacro synth fit` as a user runs it: `cargo bench -p kinemacro-cli --bench fit`.

#[path = "../tests/cli/synth/recovery.rs"]
mod recovery;

use std::error::Error;
use std::fs;
use std::process::Command;
use std::time::Instant;

use recovery::{CRANK_ROCKER, JANSEN};

/// Each is a different choice of the dimensions that are too large.
const SEEDS: u64 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    println!("| Case | Off by | Timing | Recovered | Worst error / size | Median | Slowest |");
    println!("|---|---|---|---|---|---|---|");
    for case in [CRANK_ROCKER, JANSEN] {
        fs::write(folder.path().join("path.csv"), case.target())?;
        for (timing, flag) in [("prescribed", None), ("free", Some("--untimed"))] {
            let (mut seconds, mut errors) = (Vec::new(), Vec::new());
            for seed in 0..SEEDS {
                fs::write(folder.path().join("start.mech"), case.spoilt(seed))?;
                let mut command = Command::new(env!("CARGO_BIN_EXE_kinemacro"));
                command.args(["synth", "fit", "start.mech", "--target", "path.csv"]).args(flag);
                let start = Instant::now();
                let output = command.current_dir(&folder).output()?;
                seconds.push(start.elapsed().as_secs_f64());
                if output.status.success() {
                    errors.push(case.misfit(&String::from_utf8(output.stdout)?));
                }
            }
            seconds.sort_by(f64::total_cmp);
            println!(
                "| {} | {}% | {timing} | {} of {SEEDS} | {:.0e} | {:.3} s | {:.3} s |",
                case.name,
                100.0 * case.error,
                errors.iter().filter(|&&error| error < 1e-6).count(),
                errors.iter().copied().fold(0.0, f64::max),
                seconds[seconds.len() / 2],
                seconds[seconds.len() - 1],
            );
        }
    }
    Ok(())
}
