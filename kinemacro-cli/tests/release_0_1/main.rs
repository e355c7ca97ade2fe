//! What worked in release 0.1 must keep working. Nothing in this folder may change.
//!
//! Numbers come from the manual or from a closed form. Wording and tables are not pinned.

// Neither a deprecation nor a new lint is a reason to edit these files.
#![allow(deprecated, clippy::all)]

mod api;
mod c;
mod commands;
mod names;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// Makes a test of each block of Rust in the manual.
macro_rules! programs {
    ($($name:ident)*) => {$(
        mod $name {
            include!(concat!("programs/", stringify!($name), ".rs"));

            #[test]
            fn runs() {
                main().unwrap();
            }
        }
    )*};
}

mod programs {
    programs!(readme tutorial api performance analysis_pose analysis_cycle);
    programs!(control_jacobian control_parameters control_forces);
}

/// A fresh folder that holds copies of the input files.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Self {
        let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release_0_1");
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("release_0_1").join(name);
        fs::remove_dir_all(&root).ok();
        for folder in ["c", "files", "names", "programs"] {
            fs::create_dir_all(root.join(folder)).unwrap();
            for file in fs::read_dir(release.join(folder)).unwrap().map(Result::unwrap) {
                fs::copy(file.path(), root.join(folder).join(file.file_name())).unwrap();
            }
        }
        Self(root)
    }

    fn kinemacro(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kinemacro"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).output().unwrap()
    }
}

/// The standard output of a process that must have succeeded.
#[track_caller]
fn success(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() < 1e-9, "{actual} is not {expected}");
}
