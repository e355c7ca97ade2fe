//! The same rules in the generated C, in `double` and in `float`.

use kinemacro_core::emit::c::{Precision, header};
use kinemacro_core::{compile, model::Model};
use std::io::{ErrorKind, Write, stderr};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

const STRICT: &str = "-Wall -Wextra -pedantic -Wdouble-promotion -Wshadow -Wconversion -Werror";

/// The prefix of each header that `calls.c` includes, and its definition.
const HEADERS: [(&str, &str); 12] = [
    ("leg", "cases/control/coaxial_leg.mech"),
    ("belted", "poses/gear_turns_two_inputs.mech"),
    ("encoder", "poses/counting_encoder.mech"),
    ("lever", "poses/float_loses_limit.mech"),
    ("group", "poses/group_drops_turn.mech"),
    ("flap", "tests/poses/mechanisms/flap.mech"),
    ("gauges", "tests/poses/mechanisms/gauges.mech"),
    ("press", "tests/poses/mechanisms/press.mech"),
    ("scara", "tests/poses/mechanisms/scara.mech"),
    ("rod", "tests/poses/mechanisms/short_rod.mech"),
    ("arm", "tests/poses/mechanisms/straight_arm.mech"),
    ("twin", "tests/poses/mechanisms/twin_cranks.mech"),
];

/// Builds `calls.c`, which asserts for itself, with each compiler and its flags, and runs it.
fn assert_calls_pass(precision: Precision, compilers: &[(&str, &str)]) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("poses/{precision:?}"));
    fs::create_dir_all(&folder).unwrap();
    for (name, path) in HEADERS {
        let model = Model::from_text(&fs::read_to_string(path).unwrap()).unwrap();
        let text = header(&compile(&model).unwrap(), name, precision);
        fs::write(folder.join(name).with_extension("h"), text).unwrap();
    }
    let program = folder.join("calls");
    for (compiler, flags) in compilers {
        let mut build = Command::new(compiler);
        build.args(flags.split(' ')).args(STRICT.split(' ')).arg("-I").arg(&folder);
        build.args(["tests/poses/c/calls.c", "-lm", "-o"]).arg(&program);
        let built = build.output();
        let is_missing = built.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound);
        if is_missing && env::var_os("CI").is_none() {
            writeln!(stderr(), "skipped: `{compiler}` is not installed").ok();
            continue;
        }
        let built = built.unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        let ran = Command::new(&program).output().unwrap();
        assert!(ran.status.success(), "{compiler}: {}", String::from_utf8_lossy(&ran.stderr));
    }
}

#[test]
fn in_double_as_c_and_as_cpp() {
    assert_calls_pass(Precision::Double, &[("cc", "-std=c99"), ("c++", "-x c++ -std=gnu++11")]);
}

#[test]
fn in_float() {
    assert_calls_pass(Precision::Float, &[("cc", "-std=c99")]);
}
