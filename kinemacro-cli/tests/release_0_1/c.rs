//! The C headers, through the machine's C compiler.

use std::io::{self, ErrorKind, Write};
use std::process::Command;

use crate::{Scratch, success};

const FLAGS: &str =
    "-std=c99 -Wall -Wextra -pedantic -Wdouble-promotion -Wshadow -Wconversion -Werror -I.";

/// Runs `kinemacro expand` with each of `headers`, and then `c/NAME.c`, which asserts for itself.
pub fn run(name: &str, headers: impl IntoIterator<Item = String>) {
    let scratch = Scratch::new(&format!("c_{name}"));
    for arguments in headers {
        success(scratch.kinemacro(&format!("expand {arguments}")));
    }
    let mut compiler = Command::new("cc");
    compiler.args(FLAGS.split(' ')).args([&format!("c/{name}.c"), "-o", "main", "-lm"]);
    match compiler.current_dir(&scratch.0).output() {
        Err(error) if error.kind() == ErrorKind::NotFound && std::env::var_os("CI").is_none() => {
            // Unlike `eprintln!`, this shows when the test passes.
            writeln!(io::stderr(), "skipped: `cc` is not installed").ok();
        }
        built => {
            success(built.unwrap());
            success(Command::new(scratch.0.join("main")).output().unwrap());
        }
    }
}

#[test]
fn the_manual_s_example_and_every_call_it_lists_work() {
    let leg = "files/five_bar_leg.mech --lang c --name leg --float -o leg.h".to_owned();
    let others = ["rig", "toggle", "coupled", "three_rpr", "spellings"];
    run("manual", others.map(|it| format!("files/{it}.mech -o {it}.h")).into_iter().chain([leg]));
}
