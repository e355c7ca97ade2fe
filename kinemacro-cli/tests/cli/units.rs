//! Customary units, in flags and in what is printed.

use crate::run::{SHAPER, assert_near, assert_says, kinemacro};

const BAR: &str = "tests/language/customary_units.mech";

#[test]
fn tables_follow_the_units_and_files_do_not() {
    // 2 lb at 6 in and 5 lbf at 12 in. At 60 rpm the tip goes 24π in/s.
    let call = format!("solve {BAR} --load 'tip=polar(5lbf, 270deg)' --speed '60rpm cw'");
    let tables = kinemacro(&format!("{call} --units in,rpm")).success();
    assert_says(&tables, &["72 lbf·in", "[in/s]", "75.3982", "[rpm]", "-60 cw"]);
    for call in [format!("{call} --json"), format!("sweep {BAR} --steps 2")] {
        assert_eq!(
            kinemacro(&format!("{call} --units in,rpm")).success(),
            kinemacro(&call).success()
        );
    }
    assert_says(&kinemacro(&format!("check {SHAPER} --units m")).success(), &["0.6 m"]);
    kinemacro(&format!("solve {BAR} --units mm,in")).fails(2, &["measure the same thing"]);
    kinemacro(&format!("solve {BAR} --units yd")).fails(2, &["`yd`", "in,rpm"]);
}

#[test]
fn a_sense_is_a_sign() {
    for (speed, sign) in [("180rpm cw", -1.0), ("180rpm ccw", 1.0), ("180rpmcw", -1.0)] {
        let pose = kinemacro(&format!("solve {SHAPER} --speed '{speed}' --json")).json();
        let found = pose["inputs"]["theta"]["velocity"].as_f64().expect("a speed");
        assert_near(found, sign * 6.0 * std::f64::consts::PI, 1e-12);
    }
    kinemacro(&format!("solve {SHAPER} --speed '-180rpm cw'"))
        .fails(2, &["both a sign and a sense"]);
    kinemacro(&format!("solve {BAR} --load 'polar(5lbf, 30)'")).fails(2, &["not an angle"]);
}

#[test]
fn a_bare_number_stays_in_si_and_may_be_doubted() {
    let run = kinemacro(&format!("solve {SHAPER} --at 45 --json"));
    assert_says(&run.stderr, &["2578.31 deg", "write `45deg`"]);
    assert_eq!(run.json()["inputs"]["theta"]["value"], 45.0);
    for angle in ["1.5", "45deg", "45rad"] {
        assert_eq!(kinemacro(&format!("solve {SHAPER} --at {angle}")).stderr, "");
    }
}
