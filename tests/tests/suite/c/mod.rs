//! The C output, through the machine's C and C++ compilers.

mod cases;
mod compilers;
mod dynamics;
mod encoders;
mod selection;

use kinemacro_core::emit::c::{self, Options, Precision};
use kinemacro_core::{compile, model::Model};
use kinemacro_reference::random::{self, Family};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs, io};

const WARNINGS: &str = "-Wall -Wextra -pedantic -Wdouble-promotion -Wshadow -Wconversion -Werror";

/// A folder of headers and the program that includes them.
struct Project {
    folder: PathBuf,
}

impl Project {
    fn new(name: &str) -> Project {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c").join(name);
        fs::create_dir_all(&folder).unwrap();
        Project { folder }
    }

    /// Writes `NAME.h` for a definition.
    fn header(&self, name: &str, definition: &str, precision: Precision) {
        self.header_with(definition, &Options::new(name, precision));
    }

    /// The same with `options`. It returns the text too.
    fn header_with(&self, definition: &str, options: &Options) -> String {
        let model = Model::from_text(definition).unwrap();
        let header = c::header_with(&compile(&model).unwrap(), options).unwrap();
        fs::write(self.folder.join(format!("{}.h", options.name)), &header).unwrap();
        header
    }

    /// Compiles `source` to the file `main`. `command` is a compiler and flags.
    /// Outside CI, a machine without that compiler gives `None`.
    fn compile(&self, source: &str, command: &str) -> Option<Output> {
        fs::write(self.folder.join("main.c"), source).unwrap();
        let mut words = command.split(' ').chain(WARNINGS.split(' '));
        let compiler = words.next().unwrap();
        let built = Command::new(compiler)
            .args(words)
            .args(["main.c", "-o", "main"])
            .args((!command.ends_with(" -S")).then_some("-lm"))
            .current_dir(&self.folder)
            .output();
        match built {
            Err(error) if error.kind() == ErrorKind::NotFound && env::var_os("CI").is_none() => {
                // Unlike `eprintln!`, this shows when the test passes.
                writeln!(io::stderr(), "skipped: `{compiler}` is not installed").ok();
                None
            }
            built => Some(built.unwrap_or_else(|error| panic!("cannot run `{compiler}`: {error}"))),
        }
    }

    /// Compiles and runs `source`, and returns what it prints.
    fn run(&self, source: &str, command: &str) -> Option<String> {
        let built = self.compile(source, command)?;
        let messages = String::from_utf8_lossy(&built.stderr);
        assert!(built.status.success(), "{command}:\n{messages}");
        let ran = Command::new(self.folder.join("main")).output().unwrap();
        let messages = String::from_utf8_lossy(&ran.stderr);
        assert!(ran.status.success(), "{command}:\n{messages}");
        Some(String::from_utf8(ran.stdout).unwrap())
    }

    /// Runs a program that asserts for itself, as C and as C++.
    fn assert_passes(&self, source: &str) {
        for command in ["cc -std=c99 -O0", "cc -std=gnu17 -O2", "c++ -x c++ -std=gnu++11 -O0"] {
            self.run(source, command);
        }
    }
}

fn case(name: &str) -> String {
    kinemacro_tests::Case::named(name).text
}

/// Options for the `functions` and `results` in two lists of words.
fn choosing(name: &str, precision: Precision, functions: &str, results: &str) -> Options {
    let words = |list: &str| list.split_whitespace().map(str::to_owned).collect();
    let mut options = Options::new(name, precision);
    (options.functions, options.results) = (words(functions), words(results));
    options
}

#[test]
fn pairs_of_cosine_and_sine_stand_for_angles() {
    let project = Project::new("cos_sin");
    let engine = "param rod_length = 5; ground { A: (0, 0) } link piston { C }
        link crank { A, B: 3 } link rod { B, C: rod_length }
        slide stroke: piston on ground along A at 0 deg;
        input theta = angle(crank); assemble { theta: 0 deg, C: (8, 0) }";
    project.header("engine", engine, Precision::Double);
    let options = choosing("leg", Precision::Float, "velocity_from_cos_sin", "C front");
    project.header_with(&case("five_bar_leg"), &options);
    project.assert_passes(include_str!("cos_sin.c"));
}

#[test]
fn failures_models_and_warm_starts_behave_as_documented() {
    let project = Project::new("calls");
    project.header("leg", &case("five_bar_leg"), Precision::Double);
    project.header("legf", &case("five_bar_leg"), Precision::Float);
    project.header("platform", &case("three_rpr"), Precision::Double);
    project.header("toggle", include_str!("toggle.mech"), Precision::Double);
    project.assert_passes(include_str!("calls.c"));
}

#[test]
fn the_examples_of_the_manual_run() {
    let page = include_str!("../../../../docs/c.md").replace("\r\n", "\n");
    let blocks = page.split("```c\n").skip(1).filter_map(|rest| rest.split("```").next());
    let [function, statements] = blocks.collect::<Vec<_>>()[..] else {
        panic!("the page has other examples than this test knows");
    };
    let project = Project::new("manual");
    project.header("leg", &case("five_bar_leg"), Precision::Float);
    // In a symmetric pose, the motors push equally and in opposite senses.
    project.assert_passes(&format!(
        "#include <assert.h>\n#include <stdio.h>\n{function}
        int main(void) {{
            const leg_real q[2] = {{-2.6415927f, -0.5f}}, qd[2] = {{0, 0}};
            leg_real torque[2];
            {statements}
            assert(control(q, qd, 40, torque) == LEG_OK);
            assert(torque[0] > 1 && fabsf(torque[0] + torque[1]) < 1e-4f);
            return 0;
        }}\n"
    ));
}

#[test]
fn forces_agree_with_published_values_and_with_statics() {
    let project = Project::new("forces");
    let (watt, gravity) = (case("watt_loaded"), "gravity (0, -9.81);");
    project.header("watt", &watt.replace(gravity, ""), Precision::Double);
    project.header("hoist", include_str!("hoist.mech"), Precision::Double);
    project.header("engine", &case("engine_loaded"), Precision::Double);
    let coupled = case("coupling_rod") + "load drag = torque(front);";
    project.header("coupled", &coupled, Precision::Float);
    project.assert_passes(include_str!("forces.c"));
}

#[test]
fn no_name_comment_or_constant_harms_the_header() {
    let project = Project::new("names");
    project.header("odd", include_str!("names.mech"), Precision::Float);
    project.header("4-bar", include_str!("names.mech"), Precision::Double);
    project.assert_passes(include_str!("names.c"));
}

#[test]
fn random_mechanisms_give_no_warning() {
    use Family::{AnyInput, Dyads, SeveralInputs, Triads, Wheels};
    let (project, mut source) = (Project::new("random"), String::new());
    for family in [Dyads, SeveralInputs, Triads, AnyInput, Wheels] {
        for seed in 0..8 {
            // Some cannot be driven by their inputs, and are refused.
            let Ok(model) = Model::from_text(&random::mechanism(family, seed)) else {
                continue;
            };
            if let Ok(compiled) = compile(&model) {
                source += &c::header(&compiled, &format!("{family:?}{seed}"), Precision::Float);
            }
        }
    }
    assert!(source.contains("_table_") && source.contains("_near("));
    // Callers pass NULL, so the header must bring it.
    source += "int main(void) { const char *none = NULL; return none != NULL; }\n";
    project.run(&source, "cc -std=c99");
}
