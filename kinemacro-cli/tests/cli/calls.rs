//! Exit statuses, flags at fault, pipes and output files.

use std::io::Read;
use std::process::Stdio;

use crate::run::{LEG, SHAPER, SHORT_ROD, Scratch, command, kinemacro, repository};

#[test]
fn a_faulty_call_has_status_2_and_names_its_mend() {
    let watt = "tests/cases/control/watt_loaded.mech";
    for (verb, file, flags, words) in [
        ("check", "nowhere.mech", "", "there is no file `nowhere.mech`"),
        ("check", "tests", "", "cannot read `tests`"),
        ("check", SHAPER, "--fast", "--fast"),
        ("check", SHAPER, "--module a", "only a .rs file"),
        ("solve", SHAPER, "--at thta=1", "did you mean `theta`?"),
        ("solve", SHAPER, "--at theta=3mm", "not the unit of an angle"),
        ("solve", SHAPER, "--at theta=3rpm", "`30deg`"),
        ("solve", SHAPER, "--accel theta=3rpm", "the acceleration of an angle"),
        ("solve", SHAPER, "--at theta=1,5", "comma"),
        ("solve", SHAPER, "--at theta=NaN", "--at theta=NaN"),
        ("solve", SHAPER, "--at theta=1e999", "--at theta=1e999"),
        ("solve", SHAPER, "--at theta=1 --at theta=2", "twice"),
        ("solve", LEG, "--at 1", "`--at rear=VALUE`"),
        ("solve", LEG, "--set tigh=1", "did you mean `thigh`?"),
        ("solve", LEG, "--set thigh=0mm", "`thigh`"),
        ("solve", LEG, "--inverse fk", "`ik`"),
        ("solve", watt, "--load work=50", "x and y"),
        ("sweep", SHAPER, "--steps 0", "--steps"),
        ("sweep", SHAPER, "--steps 1000000001", "--steps"),
        ("sweep", SHAPER, "--over theta=30deg", "FROM..TO"),
        ("sweep", SHAPER, "--over theta=0...5", "three dots"),
        ("sweep", SHAPER, "--over theta=0..1e12", "1000 turns"),
        ("sweep", SHAPER, "--at theta=1", "is swept"),
        ("sweep", SHAPER, "--only levre", "did you mean `lever`?"),
        ("sweep", SHAPER, "-o nowhere/a.csv", "cannot write `nowhere/a.csv`"),
        ("sweep", LEG, "", "--over rear=FROM..TO"),
        ("expand", SHAPER, "--float", "--lang c"),
    ] {
        kinemacro(&format!("{verb} {file} {flags}")).fails(2, &[words]);
    }
}

#[test]
fn a_faulty_definition_has_status_1_and_is_drawn_without_colour() {
    let scratch = Scratch::with("a.mech", SHORT_ROD.replace("angle(crank)", "angle(crnak)"));
    for verb in ["check", "solve", "sweep", "expand"] {
        let run = scratch.kinemacro(&format!("{verb} a.mech"));
        assert!(!run.stderr.contains('\u{1b}'));
        run.fails(1, &["a.mech:6:21", "6 | input theta = angle(crnak); | ^^^^^", "`crank`"]);
    }
}

#[test]
fn a_pose_out_of_reach_has_status_1() {
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    let run = scratch.kinemacro("solve a.mech --json --at theta=40deg");
    run.fails(1, &["theta = 40 deg", "`B`", "out of reach"]);
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    for call in ["check", "solve", "solve --json", "expand", "sweep --steps 1000000000"] {
        let (reader, writer) = std::io::pipe().expect("a pipe");
        drop(reader);
        let mut command = command(repository(), &format!("{call} {SHAPER}"));
        let mut child = command.stdout(writer).stderr(Stdio::piped()).spawn().expect("a start");
        let mut said = String::new();
        let stderr = child.stderr.as_mut().expect("a pipe");
        stderr.read_to_string(&mut said).expect("text");
        let status = child.wait().expect("an end").code();
        assert_eq!((status, said.as_str()), (Some(0), ""), "{call}");
    }
}

#[test]
fn a_command_that_fails_leaves_the_old_file() {
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    scratch.write("bad.mech", "link");
    scratch.write("old", "precious");
    // The first fails only after it has written all its rows.
    for call in ["sweep a.mech --over 1..2", "solve a.mech --at 1", "expand bad.mech"] {
        scratch.kinemacro(&format!("{call} -o old")).fails(1, &["error"]);
        assert_eq!(scratch.read("old"), "precious");
    }
    scratch.kinemacro("sweep a.mech -o ./a.mech").fails(2, &["holds the definition"]);
    assert_eq!(scratch.read("a.mech"), SHORT_ROD);

    assert_eq!(scratch.kinemacro("sweep a.mech -o old").success(), "");
    assert_eq!(scratch.read("old"), scratch.kinemacro("sweep a.mech").success());
    assert_eq!(scratch.path("").read_dir().expect("a folder").count(), 3);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_replaced_keeps_its_permissions_and_links() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    scratch.write("old", "");
    fs::set_permissions(scratch.path("old"), fs::Permissions::from_mode(0o640)).expect("a mode");
    symlink("old", scratch.path("link")).expect("a link");
    scratch.kinemacro("solve a.mech -o link").success();
    assert!(scratch.path("link").is_symlink() && scratch.read("old").starts_with("a at theta"));
    let mode = scratch.path("old").metadata().expect("a file").permissions().mode();
    assert_eq!(mode & 0o777, 0o640);
}
