//! What a user waits for: the macro, and whole builds of a crate with one mechanism.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

use kinemacro_harness::Outcome;
use kinemacro_harness::page::{workspace, write};

const REPEATS: usize = 5;

const PROGRAM: &str = r#"kinemacro::mechanism!(mod linkage = "linkage.mech");

fn main() {
    let q = std::hint::black_box(vec![0.5; 8]);
    let mut out = vec![0.0; q.len()];
    let outcome = linkage::batch::acceleration(&q, &q, &q, &mut out, |s| s.C.acceleration().x);
    let single = linkage::acceleration(q[0], q[1], q[2]).map(|s| s.C.acceleration().x);
    println!("{outcome:?} {out:?} {single:?}");
}
"#;

/// The cost of one use of the macro, as rustc reports it.
#[derive(Clone, Copy)]
struct Expansion {
    milliseconds: f64,
    megabytes: f64,
    lines: usize,
}

/// A crate that depends on kinemacro and stands outside the workspace.
struct User {
    folder: PathBuf,
}

/// Measures all of it, and returns the tables.
pub fn markdown() -> Outcome<String> {
    let user = User::new()?;
    let read = |path: &Path| std::fs::read_to_string(path);
    let cases = workspace().join("tests/cases");
    let four_bar = read(&cases.join("dyads/crank_rocker.mech"))?;
    let mut text =
        "| Build | Cold, s | After editing the mechanism, s |\n|---|--:|--:|\n".to_owned();
    for (name, profile) in [("debug", "dev"), ("release", "release")] {
        let cold = user.build(profile, &four_bar)?;
        let again = user.build(profile, &four_bar.replace("120 mm", "121 mm"))?;
        writeln!(text, "| {name} | {cold:.1} | {again:.2} |")?;
    }

    let mut slowest = (0.0, PathBuf::new());
    for group in cases.read_dir()?.flatten().filter(|entry| entry.path().is_dir()) {
        for file in group.path().read_dir()? {
            let path = file?.path();
            if path.extension().is_some_and(|extension| extension == "mech") {
                let time = user.expand(&read(&path)?, 1)?.milliseconds;
                if time > slowest.0 {
                    slowest = (time, path);
                }
            }
        }
    }
    let loading = user.expand_source("extern crate kinemacro;", REPEATS)?;
    let name = slowest.1.file_stem().unwrap_or_default().display();
    text += "\n| Expansion | Time, ms | Memory, MB | Lines |\n|---|--:|--:|--:|\n";
    for (name, definition) in [
        ("crank_rocker".to_owned(), four_bar),
        ("jansen".to_owned(), read(&cases.join("dyads/jansen.mech"))?),
        (format!("{name}, the slowest case"), read(&slowest.1)?),
        ("a chain of 10 dyads".to_owned(), chain(10)?),
        ("a chain of 100 dyads".to_owned(), chain(100)?),
    ] {
        let Expansion { milliseconds, megabytes, lines } = user.expand(&definition, REPEATS)?;
        let (milliseconds, megabytes) =
            (milliseconds - loading.milliseconds, megabytes - loading.megabytes);
        writeln!(text, "| {name} | {milliseconds:.0} | {megabytes:.0} | {lines} |")?;
    }
    Ok(text)
}

impl User {
    fn new() -> Outcome<Self> {
        let folder = workspace().join("target/user");
        if folder.exists() {
            std::fs::remove_dir_all(&folder)?;
        }
        let manifest = "[package]\nname = \"user\"\nedition = \"2024\"\n\n[workspace]\n\n\
                        [dependencies]\nkinemacro = { path = \"../../kinemacro\" }\n";
        write(&folder.join("Cargo.toml"), manifest)?;
        write(&folder.join("src/main.rs"), PROGRAM)?;

        std::fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        Ok(Self { folder })
    }

    /// The seconds that Cargo takes.
    fn build(&self, profile: &str, definition: &str) -> Outcome<f64> {
        write(&self.folder.join("linkage.mech"), definition)?;
        let start = Instant::now();
        self.run(Command::new("cargo").args([
            "build",
            "--offline",
            "--target-dir",
            "target",
            "--profile",
            profile,
        ]))?;
        Ok(start.elapsed().as_secs_f64())
    }

    fn expand(&self, definition: &str, repeats: usize) -> Outcome<Expansion> {
        write(&self.folder.join("linkage.mech"), definition)?;
        self.expand_source(PROGRAM.lines().next().unwrap_or_default(), repeats)
    }

    /// Runs rustc as far as expansion, with the macro of the debug build, and keeps the quickest run.
    fn expand_source(&self, source: &str, repeats: usize) -> Outcome<Expansion> {
        write(&self.folder.join("alone.rs"), source)?;
        let mut files = self.folder.join("target/debug/deps").read_dir()?.flatten();
        let library = files.find(|file| {
            let name = file.file_name().to_string_lossy().into_owned();
            name.starts_with("libkinemacro-") && name.ends_with(".rlib")
        });
        let library = library.ok_or("the debug build has left no library")?.path();
        let mut rustc = Command::new("rustc");
        rustc
            .args([
                "alone.rs",
                "--edition=2024",
                "--crate-type=lib",
                "-Ldependency=target/debug/deps",
            ])
            .args(["-Zunpretty=expanded", "-Ztime-passes", "-Ztime-passes-format=json"])
            .arg(format!("--extern=kinemacro={}", library.display()))
            .env("RUSTC_BOOTSTRAP", "1")
            .env("CARGO_MANIFEST_DIR", &self.folder);
        let mut runs = Vec::new();
        for _ in 0..repeats {
            let output = self.run(&mut rustc)?;
            let log = String::from_utf8_lossy(&output.stderr);
            let line = log.lines().find(|line| line.contains("\"macro_expand_crate\""));
            let pass: serde_json::Value = serde_json::from_str(
                line.ok_or("rustc timed no expansion")?.trim_start_matches("time: "),
            )?;
            let number = |key: &str| pass[key].as_f64().unwrap_or(f64::NAN);
            runs.push(Expansion {
                milliseconds: 1e3 * number("time"),
                megabytes: 1e-6 * (number("rss_end") - number("rss_start")),
                lines: String::from_utf8_lossy(&output.stdout).lines().count(),
            });
        }
        let quickest = runs.into_iter().min_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds));
        Ok(quickest.ok_or("nothing was run")?)
    }

    fn run(&self, command: &mut Command) -> Outcome<Output> {
        let output = command.current_dir(&self.folder).output()?;
        if output.status.success() {
            Ok(output)
        } else {
            Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into())
        }
    }
}

/// A crank that drives a row of rockers, each through a rod from the last.
fn chain(dyads: usize) -> Outcome<String> {
    let mut text = "link crank { G0, P0: 10 }\ninput theta = angle(crank);\n".to_owned();
    let (mut pivots, mut hints) = (String::new(), String::new());
    for at in 1..=dyads {
        let (last, x, height) = (at - 1, 100.5 * at as f64, 80 + 10 * (at % 2));
        writeln!(
            text,
            "link rod{at} {{ P{last}, P{at}: 101 }}\nlink rocker{at} {{ G{at}, P{at}: {height} }}"
        )?;
        write!(pivots, ", G{at}: ({x}, 0)")?;
        write!(hints, ", P{at}: ({x}, {height})")?;
    }
    Ok(text + &format!("ground {{ G0: (0, 80){pivots} }}\nassemble {{ theta: 90 deg{hints} }}\n"))
}
