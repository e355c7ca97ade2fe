//! Files as people save them, and definitions inside Rust.

use crate::run::{SHORT_ROD, Scratch, assert_near};

/// In line with its crank, the rod puts the piston at the sum of their lengths.
#[track_caller]
fn assert_piston_at(scratch: &Scratch, arguments: &str, expected: f64) {
    let pose = scratch.kinemacro(&format!("solve --json {arguments}")).json();
    assert_near(pose["slides"]["stroke"]["travel"].as_f64().expect("a travel"), expected, 1e-14);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_pose() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let pasted = SHORT_ROD.replace("0 deg", "\u{2212}0°").replace("50 mm }", ".05\u{a0}m }");
    let inline = format!("mechanism! {{ mod a {{\r\n{SHORT_ROD}}} }}");
    for (name, contents) in [
        ("a.mech", format!("\u{feff}{SHORT_ROD}").into_bytes()),
        ("a.mech", SHORT_ROD.replace('\n', "\r\n").replace(' ', "\t").into_bytes()),
        ("a.mech", utf16(&pasted, u16::to_le_bytes)),
        ("a.mech", utf16(SHORT_ROD, u16::to_be_bytes)),
        ("a.mech", [b"// L\xe4nge \x96 30\xb0\n", SHORT_ROD.as_bytes()].concat()),
        ("a.mech.txt", pasted.clone().into_bytes()),
        ("A.RS", utf16(&inline, u16::to_le_bytes)),
    ] {
        assert_piston_at(&Scratch::with(name, contents), name, 0.15);
    }
}

#[test]
fn names_in_any_script_serve_in_flags_and_headings() {
    let scratch = Scratch::with("a.mech", SHORT_ROD.replace("theta", "θ2"));
    let table = scratch.kinemacro("sweep a.mech --over θ2=\u{2212}10°..10° --steps 1 --degrees");
    let table = table.success();
    assert!(table.starts_with("θ2 [deg],status,") && table.contains("\n-10.0,ok,"), "{table}");
}

#[test]
fn a_rust_file_gives_any_of_its_mechanisms() {
    let longer = |rod: &str| SHORT_ROD.replace("B: 50 mm", rod);
    let source = format!(
        "// mechanism!(mod commented = \"x\");\n\
         macro_rules! make {{ ($name:ident) => {{ mechanism!(mod $name = \"x\"); }} }}\n\
         mod outer {{ kinemacro::mechanism!(pub mod filed = \"parts/a.mech\"); }}\n\
         fn main() {{ mechanism! {{ /** Docs. */ mod inline {{ {} }} }} }}\n\
         fn other() {{ mechanism!(mod twin = \"parts/a.mech\"; mod\ntwin {{ {} }}); }}",
        longer("B: 60 mm").replace('\n', " "),
        longer("B: 70 mm"),
    );
    let scratch = Scratch::with("package/src/bin/main.rs", source);
    scratch.write("package/Cargo.toml", "");
    scratch.write("package/parts/a.mech", SHORT_ROD);
    let file = "package/src/bin/main.rs";
    let unchosen = scratch.kinemacro(&format!("check {file}"));
    unchosen.fails(2, &["`filed`, `inline`, `twin:5` and `twin:6`", "--module filed"]);
    for (module, travel) in [("filed", 0.15), ("inline", 0.16), ("twin:6", 0.17)] {
        assert_piston_at(&scratch, &format!("{file} --module {module}"), travel);
    }
}

#[test]
fn mistakes_are_shown_in_the_file_that_holds_them() {
    let faulty = SHORT_ROD.replace("angle(crank)", "angle(crnak)");
    let scratch = Scratch::with("a.mech", &faulty);
    let deep = "(".repeat(99_999) + &")".repeat(99_999);
    for (source, words) in [
        (format!("// größer\nmechanism! {{ mod a {{\n{faulty}}} }}"), "a.rs:8:21"),
        ("mechanism!(mod a = \"a.mech\");".to_owned(), "a.mech:6:21"),
        ("mechanism!(mod a = \"b.mech\");".to_owned(), "a.rs:1:20"),
        ("mechanism!(a);".to_owned(), "write `mod name { statements }`"),
        ("mechanism! { mod a {} }".to_owned(), "a.rs:1:18"),
        (format!("mechanism!{deep}"), "expected `mod`"),
        (format!("mechanism!(mod a {{ const c = {deep}; }});"), "nested deeper than"),
        ("fn main() {".to_owned(), "not valid Rust"),
        ("fn main() {}".to_owned(), "no call of `mechanism!`"),
    ] {
        scratch.write("a.rs", source);
        scratch.kinemacro("check a.rs").fails(1, &[words]);
    }
}
