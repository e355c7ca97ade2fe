//! The rows and columns of `sweep`.

use std::f64::consts::TAU;
use std::path::Path;

use crate::cases::samples;
use crate::json::{close, numbers};
use crate::run::{LEG, Run, SHAPER, SHORT_ROD, Scratch, assert_near, assert_says, kinemacro};

struct Sheet(Vec<csv::StringRecord>);

impl Sheet {
    fn of(run: Run) -> Self {
        let text = run.success();
        let mut reader = csv::ReaderBuilder::new();
        let rows = reader.has_headers(false).from_reader(text.as_bytes()).into_records();
        Self(rows.collect::<Result<_, _>>().expect("rows of one length"))
    }

    fn texts(&self, heading: &str) -> Vec<&str> {
        let at = self.0[0].iter().position(|it| it == heading);
        let at = at.unwrap_or_else(|| panic!("no {heading} in {:?}", self.0[0]));
        self.0[1..].iter().map(|row| &row[at]).collect()
    }

    fn numbers(&self, heading: &str) -> Vec<f64> {
        let texts = self.texts(heading).into_iter();
        texts.map(|text| text.parse().expect("a number")).collect()
    }
}

#[test]
fn by_default_it_takes_one_cycle_in_360_steps() {
    let sheet = Sheet::of(kinemacro(&format!("sweep {SHAPER}")));
    let turn: Vec<_> = (0..=360).map(|degrees| f64::from(degrees).to_radians()).collect();
    close(&sheet.numbers("theta [rad]"), &turn, 1e-15).unwrap();
    close(&sheet.numbers("crank.angle [rad]"), &turn, 1e-15).unwrap();
    assert!(sheet.texts("status").iter().all(|&status| status == "ok"));
}

#[test]
fn a_motion_that_never_repeats_is_swept_for_one_turn() {
    let run = kinemacro("sweep tests/mechanisms/wheels/cycloid.mech --steps 1");
    assert_eq!(Sheet::of(run).numbers("theta [rad]"), [0.0, TAU]);
}

#[test]
fn a_row_holds_the_values_of_its_sample() {
    let file = "tests/cases/control/engine_loaded.mech";
    for sample in samples(Path::new(file)) {
        let [at, speed, accel] = ["at", "speed", "accel"].map(|key| numbers(&sample[key])[0]);
        let call =
            format!("sweep {file} --over -1..{at} --steps 2 --speed {speed} --accel {accel}");
        let sheet = Sheet::of(kinemacro(&call));
        for (pointer, headings) in [
            ("/points/G3/position", &["G3.x [m]", "G3.y [m]"][..]),
            ("/points/G3/velocity", &["G3.vx [m/s]", "G3.vy [m/s]"]),
            ("/points/G3/acceleration", &["G3.ax [m/s^2]", "G3.ay [m/s^2]"]),
            ("/outputs/height/value", &["height [m]"]),
            ("/slides/stroke/acceleration", &["stroke.acceleration [m/s^2]"]),
            ("/links/crank/angular_velocity", &["crank.angular_velocity [rad/s]"]),
            ("/efforts/theta", &["theta.effort [N*m]"]),
        ] {
            let found: Vec<_> = headings.iter().map(|it| sheet.numbers(it)[2]).collect();
            close(&found, &numbers(sample["expect"].pointer(pointer).unwrap()), 1e-10).unwrap();
        }
    }
}

#[test]
fn turns_are_counted_however_coarse_the_steps() {
    let gears = "ground { O: (0, 0), Q: (101, 0) } link wheel { O } link pinion { Q }
        gear mesh: wheel(O, 100) with pinion(Q, 1);
        input status = angle(wheel) / 1 rad; assemble { status: 0 }";
    let sheet =
        Sheet::of(Scratch::with("a.mech", gears).kinemacro("sweep a.mech --over 0..-20 --steps 2"));
    close(&sheet.numbers("pinion.angle [rad]"), &[0.0, 1000.0, 2000.0], 1e-12).unwrap();
    assert_eq!(sheet.numbers("status.value"), [0.0, -10.0, -20.0]);

    // Both cranks of a drag link turn once in a cycle, at uneven speeds.
    let geared = "ground { A: (0, 0), D: (4, 0) } link crank { A, B: 5 } link rod { B, C: 6 }
        link follower { D, C: 5.5 } input a = angle(crank); output motor = -5 * angle(follower);
        assemble { a: 90 deg, C: (6, 5) }";
    let run = Scratch::with("a.mech", geared).kinemacro("sweep a.mech --over 0..1080deg --steps 1");
    let sheet = Sheet::of(run);
    for (heading, turns) in [("follower.angle [rad]", 3.0), ("motor [rad]", -15.0)] {
        let ends = sheet.numbers(heading);
        assert_near(ends[1] - ends[0], turns * TAU, 1e-11);
    }
}

#[test]
fn rows_out_of_reach_are_empty_and_a_dead_centre_has_a_position() {
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    let run =
        scratch.kinemacro("sweep a.mech --over theta=-60deg..60deg --steps 4 --speed 1 --degrees");
    assert_says(&run.stderr, &["4 of 5 rows", "theta = -60 deg"]);
    let sheet = Sheet::of(run);
    assert_eq!(sheet.texts("theta [deg]"), ["-60.0", "-30.0", "0.0", "30.0", "60.0"]);
    assert_eq!(sheet.texts("status"), ["unreachable", "singular", "ok", "singular", "unreachable"]);
    assert!(sheet.0[1].iter().skip(2).all(str::is_empty));
    assert_near(sheet.texts("rod.angle [deg]")[3].parse().unwrap(), -90.0, 1e-5);
    assert_eq!(sheet.texts("rod.angular_velocity [rad/s]"), ["", "", "-2.0", "", ""]);

    let whole = Sheet::of(scratch.kinemacro("sweep a.mech --steps 2 --degrees"));
    close(&whole.numbers("rod.angle [deg]"), &[90.0, 0.0, -90.0], 1e-6).unwrap();
}

#[test]
fn several_inputs_move_together() {
    let over = "--over rear=-150deg..-120deg --over front=-30deg..-60deg";
    let sheet = Sheet::of(kinemacro(&format!("sweep {LEG} {over} --steps 3 --only leg_angle,C")));
    assert_eq!(sheet.0[0].len(), 3 + 3 + 6 + 4);
    // The thighs stay mirror images, so the foot stays under the hips.
    close(&sheet.numbers("leg_angle [rad]"), &[-TAU / 4.0; 4], 1e-14).unwrap();
}

#[test]
fn it_warns_once_if_a_plain_call_would_give_another_pose() {
    let sweep = |rear: i32| {
        let over = format!("--over rear=-95deg..{rear}deg --over front=-85deg..{}deg", -180 - rear);
        kinemacro(&format!("sweep tests/poses/thighs_cross.mech {over} --steps 5")).stderr
    };
    assert_eq!(sweep(-91), "");
    let warning = sweep(-85);
    assert_eq!(warning.matches("warning").count(), 1, "{warning}");
    assert_says(&warning, &["a plain call would give another pose", "first at rear = -89 deg"]);
}

#[test]
fn it_warns_once_if_the_way_between_two_rows_is_blocked() {
    // The ram is beyond its limit only within 10 deg of each whole turn, and 41 deg of each half.
    let press = "tests/tests/poses/mechanisms/press.mech";
    let run = kinemacro(&format!("sweep {press} --over 60deg..-300deg --steps 2"));
    assert_eq!(run.stderr.matches("warning").count(), 1, "{}", run.stderr);
    assert_says(&run.stderr, &["starts anew at theta = -120 deg", "is blocked: `reach`"]);
    assert_eq!(Sheet::of(run).texts("status"), ["ok"; 3]);
}

#[test]
fn a_row_beyond_a_limit_or_in_another_assembly_has_that_status() {
    let sweep =
        |call: &str| Sheet::of(kinemacro(&format!("sweep tests/tests/poses/mechanisms/{call}")));
    let press = sweep("press.mech --over 60deg..-60deg --steps 2");
    assert_eq!(press.texts("status"), ["ok", "beyond_limit", "ok"]);
    for (inverse, beyond) in [("ik", "other_assembly"), ("by_tilt", "ok")] {
        let flap = sweep(&format!("flap.mech --inverse {inverse} --over 60deg..120deg --steps 1"));
        assert_eq!(flap.texts("status"), ["ok", beyond]);
    }
}

#[test]
fn it_follows_a_way_that_is_too_long_for_one_call() {
    // While the rear thigh goes round 1500 times, its shin only rocks, and the wheel makes 500 turns.
    let leg = "tests/poses/gear_turns_two_inputs.mech";
    let far = format!("solve {leg} --at rear=539850deg");
    kinemacro(&far).fails(1, &["too long to follow joint `C`", "`kinemacro sweep`"]);
    let over = "--over rear=-150deg..539850deg";
    let sheet = Sheet::of(kinemacro(&format!("sweep {leg} {over} --steps 2 --only wheel")));
    let wheel = sheet.numbers("wheel.angle [rad]");
    assert_near(wheel[2] - wheel[0], 500.0 * TAU, 1e-8);
}

#[test]
fn a_range_of_over_a_turn_has_no_copy_further_on() {
    // The crank locks at ±1.913 rad, and the motor three times as far out. Three turns on from
    // -5 rad every link would be in the same place, but no motion leads there.
    let text = "ground { A: (0, 0), D: (100 mm, 0), M: (0, -40 mm) }
        link motor { M } link crank { A, B: 70 mm }
        link coupler { B, C: 60 mm } link follower { D, C: 80 mm }
        belt drive: motor(M, 10) with crank(A, 30);
        input q = angle(motor); assemble { q: 180 deg, C: (90 mm, 80 mm) }";
    let over = format!("--over -5..{} --steps 1", 3.0 * TAU - 5.0);
    let run = Scratch::with("a.mech", text).kinemacro(&format!("sweep a.mech {over}"));
    assert_eq!(Sheet::of(run).texts("status"), ["ok", "unreachable"]);
}
