//! Starts the command, and looks at what it did.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const SHAPER: &str = "tests/cases/textbook/shaper.mech";
pub const LEG: &str = "tests/cases/control/five_bar_leg.mech";

/// A slider-crank whose rod is half the crank, so that it locks at ±30°.
pub const SHORT_ROD: &str = "\
ground { O: (0, 0) }
link crank { O, A: 100 mm }
link rod { A, B: 50 mm }
link piston { B }
slide stroke: piston on ground along O at 0 deg;
input theta = angle(crank);
assemble { theta: 0 deg, B: (150 mm, 0) }
";

pub fn repository() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().expect("a workspace")
}

/// The command with these arguments, split as a shell would, to be run in `folder`.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kinemacro"));
    command.args(shlex::split(arguments).expect("closed quotes"));
    command.current_dir(folder).env_remove("CLICOLOR_FORCE");
    command
}

/// Runs the command in the root of the repository.
pub fn kinemacro(arguments: &str) -> Run {
    Run::of(&mut command(repository(), arguments))
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().expect("a command that starts");
        Self {
            status: status.code(),
            stdout: String::from_utf8(stdout).expect("UTF-8"),
            stderr: String::from_utf8(stderr).expect("UTF-8"),
        }
    }

    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.success()).expect("JSON")
    }

    /// It must have ended with this status and no result, and said each of `words`.
    #[track_caller]
    pub fn fails(self, status: i32, words: &[&str]) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{}", self.stderr);
        assert_says(&self.stderr, words);
    }
}

/// Each of `phrases` must be in `text`, however many spaces stand between their words.
#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in phrases {
        assert!(squeezed(text).contains(&squeezed(phrase)), "no `{phrase}` in:\n{text}");
    }
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

/// A folder that is removed afterwards.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write(name, contents);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder")).expect("a new folder");
        fs::write(path, contents).expect("a new file");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("a file of text")
    }

    pub fn kinemacro(&self, arguments: &str) -> Run {
        Run::of(&mut command(self.0.path(), arguments))
    }
}

/// The paths in a folder of the repository, in order.
pub fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(repository().join(folder)).expect("a folder");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("an entry").path()).collect();
    paths.sort();
    paths
}
