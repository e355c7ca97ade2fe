//! Plays a script on generated C in `float`. The program prints a line for each call.

use crate::script::{Answer, Call, Refusal, State};
use crate::trial::Trial;
use kinemacro_core::Compiled;
use kinemacro_core::emit::c;
use kinemacro_tests::{Motion, Order, Quantity};
use std::fmt::Write as _;
use std::io::{self, ErrorKind, Write as _};
use std::path::Path;
use std::process::{self, Command};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs};

/// The answers. Outside CI, a machine without a C compiler gives `None`.
pub fn play(
    trial: &Trial,
    compiled: &Compiled,
    calls: &[Call],
) -> Result<Option<Vec<Answer>>, String> {
    static PROGRAMS: AtomicUsize = AtomicUsize::new(0);
    let name = format!("{}_{}", process::id(), PROGRAMS.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("float").join(name);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("m.h"), c::header(compiled, "m", c::Precision::Float)).unwrap();
    fs::write(folder.join("script.h"), script_header(trial, calls)).unwrap();
    fs::write(folder.join("main.c"), include_str!("player.c")).unwrap();
    let arguments = ["-std=c99", "main.c", "-o", "main", "-lm"];
    let built = match Command::new("cc").args(arguments).current_dir(&folder).output() {
        Err(error) if error.kind() == ErrorKind::NotFound && env::var_os("CI").is_none() => {
            // Unlike `eprintln!`, this shows when the test passes.
            writeln!(io::stderr(), "skipped: `cc` is not installed").ok();
            return Ok(None);
        }
        built => built.expect("`cc` runs"),
    };
    let ran = match built.status.success() {
        true => Command::new(folder.join("main")).output().expect("the program runs"),
        false => built,
    };
    if !ran.status.success() {
        return Err(format!("in {folder:?}: {}", String::from_utf8_lossy(&ran.stderr)));
    }
    fs::remove_dir_all(&folder).unwrap();
    let printed = String::from_utf8(ran.stdout).unwrap();
    Ok(Some(printed.lines().zip(calls).map(|(line, call)| read(trial, call, line)).collect()))
}

/// The macros and the table that `player.c` asks for.
fn script_header(trial: &Trial, calls: &[Call]) -> String {
    let definition = trial.home.definition();
    let stem = if trial.is_inverse { "ik_" } else { "" };
    let mut code = format!("#define STATE m_{stem}state\n");
    let argument = if definition.inputs.len() == 1 { "row[0]" } else { "row" };
    writeln!(code, "#define ARGUMENT(row) {argument}").unwrap();

    let values: String = definition.params.iter().map(|it| format!("{:e}f, ", it.1)).collect();
    let build = match trial.mode {
        Some(mode) => Some(format!("m_build_in_mode(M_MODE_{mode}, &model, &fault)")),
        None if values.is_empty() => None,
        None => Some(format!("m_build(&(m_params){{{values}}}, &model, &fault)")),
    };
    code += &match build {
        Some(build) => format!(
            "static m_model model;\n#define BUILD {build}\n\
             #define CALL(name, ...) m_model_{stem}##name(&model, __VA_ARGS__)\n"
        ),
        None => {
            format!("#define BUILD M_OK\n#define CALL(name, ...) m_{stem}##name(__VA_ARGS__)\n")
        }
    };

    for (name, order) in [("POSITIONS", Order::Position), ("EVERYTHING", Order::Acceleration)] {
        write!(code, "#define SHOW_{name}").unwrap();
        Motion::collect(definition, order, &mut |name, quantity| {
            write!(code, " {}", show(name, quantity)).unwrap();
            [0.0; 2]
        });
        code.push('\n');
    }

    code += "static const struct call calls[] = {\n";
    for Call { function, order, drive, .. } in calls {
        let row = |values: &[f64]| values.iter().map(|it| format!("{it:e}f, ")).collect::<String>();
        let [q, qd, qdd] = [&drive.at, &drive.speed, &drive.accel].map(|values| row(values));
        let has_rates = u8::from(*order > Order::Position);
        writeln!(code, "{{{function:?}, {has_rates}, {{{q}}}, {{{qd}}}, {{{qdd}}}}},").unwrap();
    }
    code + "};\n"
}

/// The statement that prints a reading of `state` as two numbers.
fn show(name: &str, quantity: Quantity) -> String {
    let field = |value| [value, "velocity", "acceleration"][quantity.order() as usize];
    match quantity {
        Quantity::Point(_) => format!("VECTOR(state.{name}.{})", field("position")),
        Quantity::Angle(Order::Position) => format!("SCALAR(m_angle(&state.{name}))"),
        Quantity::Angle(_) => format!("SCALAR(state.{name}.angular_{})", field("")),
        Quantity::Origin => format!("VECTOR(state.{name}.origin.position)"),
        Quantity::Axis => format!("VECTOR(state.{name}.x_axis)"),
        Quantity::Travel(_) => format!("SCALAR(state.{name}.{})", field("travel")),
        Quantity::Coriolis => format!("VECTOR(state.{name}.coriolis)"),
        Quantity::Coordinate(_) => format!("SCALAR(state.{name}.{})", field("value")),
    }
}

fn read(trial: &Trial, call: &Call, line: &str) -> Answer {
    let (outcome, rest) = line.split_once(' ').expect("an outcome");
    if outcome != "ok" {
        let is_beyond_limit = outcome == "beyond_limit";
        return Err(Refusal { is_beyond_limit, joint: rest.into(), kind: outcome.into() });
    }
    let numbers: Vec<f64> = rest.split(' ').map(|word| word.parse().expect("a number")).collect();
    let order = if call.order == Order::Position { Order::Position } else { Order::Acceleration };
    let motion = Motion::from_values(trial.home.definition(), order, numbers[1..].as_chunks().0);
    Ok(State { motion, fraction: numbers[0] })
}
