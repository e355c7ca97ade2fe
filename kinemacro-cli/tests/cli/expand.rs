//! The code that `expand` prints.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::cases::samples;
use crate::json::{close, numbers};
use crate::run::{LEG, Run, SHAPER, SHORT_ROD, Scratch, assert_says, entries, kinemacro};

/// The builds of `kinemacro` beside this test, the newest first. Older ones may be out of date.
fn libraries(folder: &Path) -> Vec<PathBuf> {
    let mut paths = entries(folder);
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("libkinemacro-") && name.ends_with(".rlib")
    });
    paths.sort_by_key(|path| Reverse(path.metadata().and_then(|it| it.modified()).ok()));
    paths
}

#[test]
fn the_rust_compiles_and_gives_the_sample() {
    let sample = &samples(Path::new(LEG))[1];
    let [q, qd, qdd] = ["at", "speed", "accel"]
        .map(|key| format!("[{}, {}]", sample[key]["rear"], sample[key]["front"]));
    let main = format!(
        "fn main() {{ let a = leg::acceleration::<f64>({q}, {qd}, {qdd}).unwrap().C.acceleration();
        println!(\"[{{:?}}, {{:?}}]\", a.x, a.y); }}"
    );
    let module = kinemacro(&format!("expand {LEG} --lang rust --name leg")).success();
    let scratch = Scratch::with("main.rs", module + &main);
    let test = std::env::current_exe().expect("a path");
    let folder = test.parent().expect("a folder");
    let build = |library: &PathBuf| {
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc
            .args(["main.rs", "--edition=2021", "-Dwarnings", "-Cstrip=symbols", "-L"])
            .arg(folder);
        rustc.arg(format!("--extern=kinemacro={}", library.display()));
        let run = Run::of(rustc.current_dir(scratch.path("")));
        eprintln!("{}", run.stderr);
        run.status == Some(0)
    };
    assert!(libraries(folder).iter().any(build));
    let found = numbers(&Run::of(&mut Command::new(scratch.path("main"))).json());
    close(&found, &numbers(&sample["expect"]["points"]["C"]["acceleration"]), 1e-10).unwrap();
}

#[test]
fn the_rust_is_formatted_throughout() {
    for file in [LEG, SHAPER] {
        let code = kinemacro(&format!("expand {file} --lang rust")).success();
        for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
            let has_suffix = (0..10).any(|digit| line.contains(&format!("{digit}usize")));
            let is_raw = [" :: ", " ,", "# ["].iter().any(|spacing| line.contains(spacing));
            assert!(!has_suffix && !is_raw, "{line}");
        }
    }
}

#[test]
fn any_file_name_makes_a_module_name() {
    for (file, module) in
        [("4-bar", "mechanism_4_bar"), ("loop", "loop_"), ("Kurbel ä", "Kurbel_ä")]
    {
        let scratch = Scratch::with(&format!("{file}.mech"), SHORT_ROD);
        let code = scratch.kinemacro(&format!("expand '{file}.mech'")).success();
        assert_says(&code, &[&format!("pub mod {module} {{")]);
    }
}

#[test]
fn c_takes_its_name_and_precision_from_the_flags() {
    let double = kinemacro(&format!("expand {SHAPER} --lang c")).success();
    assert_says(&double, &["shaper_position(", "double"]);
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    scratch.kinemacro("expand a.mech --float --name pump -o pump.h").success();
    assert_says(&scratch.read("pump.h"), &["#ifndef", "pump_position(", "sqrtf"]);
}

#[test]
fn c_records_its_definition_version_and_command() {
    let scratch = Scratch::with("a b.mech", SHORT_ROD);
    let version = format!("kinemacro {}", env!("CARGO_PKG_VERSION"));
    for call in ["expand 'a b.mech' --lang c", "expand 'a b.mech' --lang c --functions position"] {
        let header = scratch.kinemacro(call).success();
        assert_says(&header, &[&version, &format!("$ kinemacro {call}")]);
        // The recorded definition makes the same code again.
        let (code, record) = header.split_once("/* The definition:").expect("a record");
        let definition = record.replace("\n * ", "\n").replace("\n *\n", "\n").replace("*/", "");
        let again = Scratch::with("a b.mech", definition).kinemacro(call).success();
        assert!(again.starts_with(code), "{again}");
    }
    scratch.write("a.rs", format!("fn other() {{}} mechanism! {{ mod rod {{ {SHORT_ROD} }} }}"));
    let header = scratch.kinemacro("expand a.rs --lang c").success();
    assert!(header.contains("assemble") && !header.contains("fn other"));
}

#[test]
fn a_selection_gets_what_it_needs_and_no_more() {
    let call = format!("expand {LEG} --lang c --name leg --results C,leg_length --functions");
    let header = kinemacro(&format!("{call} jacobian,ik_position")).success();
    assert_says(&header, &["leg_position(", "leg_jacobian(", "leg_ik_position(", "leg_length;"]);
    for absent in ["leg_velocity(", "leg_build(", "_near(", "leg_point B;"] {
        assert!(!header.contains(absent), "{absent}");
    }
    let header = kinemacro(&format!("{call} model_position")).success();
    assert_says(&header, &["leg_build(", "leg_default_params("]);
}

#[test]
fn a_faulty_selection_says_what_to_do() {
    for (flags, words) in [
        ("--lang c --functions jacobain", ["no function `jacobain`", "`jacobian`"]),
        ("--lang c --functions all", ["no function `all`", "choose from `position`"]),
        ("--lang c --results leg_lenght", ["no result `leg_lenght`", "`leg_length`"]),
        ("--functions position", ["`--functions` is for C", "--lang c"]),
        ("--results C", ["`--results` is for C", "--lang c"]),
        ("--lang rust --library", ["`--library` is for C", "--lang c"]),
        ("--library", ["two files", "-o NAME.h"]),
    ] {
        kinemacro(&format!("expand {LEG} {flags}")).fails(2, &words);
    }
}

#[test]
fn a_library_is_two_files_or_none() {
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    for named in ["rod.h", "rod.c"] {
        scratch.kinemacro(&format!("expand a.mech --library -o {named}")).success();
        assert_says(&scratch.read("rod.h"), &["extern \"C\"", "a_state_size(void);", named]);
        assert_says(&scratch.read("rod.c"), &["#include \"rod.h\"", "A_API a_status a_position("]);
    }

    scratch.write("main.c", "int main(void) { return 0; }");
    scratch.kinemacro("expand a.mech --library -o main.h").fails(2, &["would replace `main.c`"]);
    scratch.write("full.c/file", "");
    scratch.kinemacro("expand a.mech --library -o full.h").fails(2, &["cannot write `full.c`"]);
    scratch.kinemacro("expand a.mech --library -o new.h --results Z").fails(2, &["no result"]);
    assert_eq!(scratch.read("main.c"), "int main(void) { return 0; }");
    assert_eq!(entries(scratch.path("")).len(), 5);
}
