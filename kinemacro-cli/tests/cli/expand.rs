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
