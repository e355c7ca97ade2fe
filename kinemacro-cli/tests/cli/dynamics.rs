//! `simulate`, `rest`, and the flags of `solve` and `sweep` for dynamics.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::fs;

use serde_json::Value;

use crate::cases::{samples, with_values};
use crate::json::{close, numbers};
use crate::run::{Run, Scratch, assert_near, assert_says, command, entries, repository};

/// It has 0.5 kg·m² about its pivot, and its weight has 10 N·m when it is level.
const PENDULUM: &str =
    "ground { O } link arm { O, G: 0.5 m } mass arm: 2 kg at G; gravity (0, -10);
    input theta = angle(arm); assemble { theta: 0 deg }";

/// Its weight presses with 20 N.
const SLED: &str = "ground { O } link sled { B } slide s: sled on ground along O at 0 deg;
    mass sled: 2 kg at B; gravity (0, -10); load push = force(B);
    input x = travel(s); assemble { x: 0 m }";

/// The piston is at 0.1 cos θ.
const YOKE: &str = "ground { O } link crank { O, A: 0.1 m } link yoke { Y }
    slide bore: yoke on ground along O at 0 deg; slide slot: A on yoke along Y at 90 deg;
    load gas = effort(travel(bore)); input theta = angle(crank); assemble { theta: 0 deg }";

fn machine(text: &str, more: &str) -> Scratch {
    Scratch::with("m.mech", format!("{text}\n{more}"))
}

fn column(csv: &str, name: &str) -> Vec<f64> {
    let mut rows = csv.lines().map(|line| line.split(','));
    let at = rows.next().expect("headings").position(|it| it.split(' ').next() == Some(name));
    rows.map(|mut row| row.nth(at.expect(name)).and_then(|it| it.parse().ok()).expect("a number"))
        .collect()
}

fn last(csv: &str, name: &str) -> f64 {
    column(csv, name).pop().expect("a row")
}

#[track_caller]
fn assert_has(json: &Value, expected: &[(&str, f64)], tolerance: f64) {
    for &(path, value) in expected {
        assert_near(json.pointer(path).and_then(Value::as_f64).expect(path), value, tolerance);
    }
}

#[test]
fn the_cases_have_their_accelerations_linear_models_and_motions() {
    let mut paths = entries("tests/cases/dynamics");
    paths.retain(|path| path.extension().is_some_and(|it| it == "mech"));
    let mut instants = 0;
    for path in paths {
        for mut sample in samples(&path) {
            sample["effort"] = sample["expect"]["efforts"].clone();
            let mut call = command(repository(), "solve --json --linearize");
            let found = Run::of(with_values(&mut call, &sample, "effort").arg(&path)).json();
            for (name, expected) in sample["accel"].as_object().expect("inputs") {
                assert_near(
                    numbers(&found["inputs"][name]["acceleration"])[0],
                    numbers(expected)[0],
                    1e-9,
                );
            }
            for key in ["A", "B"].into_iter().filter(|key| sample["expect"][key].is_array()) {
                close(&numbers(&found[key]), &numbers(&sample["expect"][key]), 1e-10).expect(key);
            }
        }
        let Ok(text) = fs::read_to_string(path.with_extension("motion.json")) else { continue };
        let motion: Value = serde_json::from_str(&text).expect("a motion");
        for end in motion["expect"].as_array().expect("instants") {
            let mut call =
                command(repository(), &format!("simulate --steps 1 --time {}", end["time"]));
            let csv = Run::of(with_values(&mut call, &motion, "effort").arg(&path)).success();
            for (name, at) in end["at"].as_object().expect("inputs") {
                assert_near(last(&csv, name), numbers(at)[0], 1e-7);
                assert_near(
                    last(&csv, &format!("{name}.velocity")),
                    numbers(&end["speed"][name])[0],
                    1e-6,
                );
            }
            instants += 1;
        }
    }
    assert!(instants >= 16);
}

#[test]
fn friction_stops_a_sled_and_holds_it() {
    // It slows by 2.5 m/s², so it stops after 1.2 s and 1.8 m.
    let sled = machine(SLED, "friction s: 0.25;");
    let run = sled.kinemacro("simulate m.mech --time 3 --steps 3 --speed 3");
    assert_says(&run.stderr, &["Energy balance", "9 0 9 0"]);
    let csv = run.success();
    close(&column(&csv, "x"), &[0.0, 1.75, 1.8, 1.8], 1e-9).expect("the way");
    assert_eq!(column(&csv, "x.velocity")[2..], [0.0; 2]);

    let held = sled.kinemacro("solve m.mech --effort 4N --json").json();
    assert_has(&held, &[("/inputs/x/acceleration", 0.0), ("/friction/s/effort", -4.0)], 1e-12);
}

#[test]
fn friction_takes_equal_amounts_from_each_swing() {
    // Each half swing takes 2 F / k = 0.2 m, and the spring cannot move it from 0.05 m.
    let sled = machine(SLED, "friction s: 0.25; spring coil: travel(s), stiffness 50 N/m, free 0;");
    let csv = sled.kinemacro(&format!("simulate m.mech --at 0.65 --steps 5 --time {PI}")).success();
    close(&column(&csv, "x"), &[0.65, -0.45, 0.25, -0.05, -0.05, -0.05], 1e-7).expect("the swings");
}

#[test]
fn power_is_lost_in_each_joint() {
    let sled = machine(SLED, "friction s: 0.25; damper drag: travel(s), damping 1 Ns/m;");
    let state = sled.kinemacro("solve m.mech --speed 3 --load push=-24,0 --json").json();
    let expected = [
        ("/efforts/x", 32.0),
        ("/friction/s/power_lost", 15.0),
        ("/dampers/drag/power_lost", 9.0),
        ("/efficiency", 0.75),
    ];
    assert_has(&state, &expected, 1e-12);
}

#[test]
fn a_limit_ends_the_motion_at_its_instant() {
    let run =
        machine(SLED, "limit x within -1 m..4 m;").kinemacro("simulate m.mech --time 5 --effort 4");
    assert_says(&run.stderr, &["warning", "`x` reaches its `limit`", "2 s"]);
    let csv = run.success();
    close(&[last(&csv, "time"), last(&csv, "x")], &[2.0, 4.0], 1e-9).expect("the end");
}

#[test]
fn a_motion_that_cannot_go_on_keeps_its_rows() {
    let stiff = machine(SLED, "damper drag: travel(s), damping 1e10 Ns/m;");
    let runaway = machine(PENDULUM, "");
    for (scratch, flags, words) in
        [(stiff, "--speed 1", "is stiff"), (runaway, "--effort 1e12", "runs away")]
    {
        let run = scratch.kinemacro(&format!("simulate m.mech --time 10 {flags} -o rows.csv"));
        assert_eq!(run.status, Some(1));
        assert_says(&run.stderr, &[words]);
        assert_eq!(column(&scratch.read("rows.csv"), "time")[0], 0.0);
    }
    machine(YOKE, "").kinemacro("simulate m.mech --time 1").fails(1, &["`theta`", "mass"]);
}

#[test]
fn a_table_gives_efforts_against_time() {
    let sled = machine(SLED, "");
    // A ramp of 12 t newtons on 2 kg makes x = t³, and then it coasts.
    sled.write(
        "t.csv",
        "time [ms],x.effort [N],push.x [kN]\n0,0,0\n1000,2,0.01\n1000,0,0\n2000,0,0\n",
    );
    let csv = sled.kinemacro("simulate m.mech --time 2 --steps 4 --table t.csv").success();
    close(&column(&csv, "x"), &[0.0, 0.125, 1.0, 2.5, 4.0], 1e-9).expect("the way");
    assert_eq!(sled.kinemacro("simulate m.mech --time 3 --table t.csv").status, Some(1));

    for (table, words) in [
        ("time,shove\n0,1\n1,1\n", "names no effort and no load"),
        ("time,push.x\n0,1\n2,1\n1,1\n", "turns back in row 4"),
        ("when,push.x\n0,1\n1,1\n", "no column of times"),
    ] {
        sled.write("t.csv", table);
        let run = sled.kinemacro("simulate m.mech --time 1 --table t.csv");
        assert_ne!(run.status, Some(0));
        assert_says(&run.stderr, &[words]);
    }
}

#[test]
fn an_engine_has_its_mean_torque_and_flywheel() {
    // The turning moment is 100 |sin θ|, whose mean is 200 / π.
    let engine = machine(YOKE, "");
    engine.write("gas.csv", "theta [deg],gas\n0,-1000\n180,-1000\n180,1000\n360,1000\n");
    let (mean, slowest) = (200.0 / PI, (2.0 / PI).asin());
    let energy = 200.0 * slowest.cos() - mean * (PI - 2.0 * slowest);
    let found =
        engine.kinemacro("solve m.mech --speed 10 --table gas.csv --fluctuation 2% --json").json();
    let expected = [
        ("/mean_torque", mean),
        ("/energy_fluctuation", energy),
        ("/flywheel_inertia", energy / 2.0),
    ];
    assert_has(&found["cycle"], &expected, 1e-4);

    let csv =
        engine.kinemacro("sweep m.mech --over 450deg..630deg --steps 1 --table gas.csv").success();
    close(&column(&csv, "theta.effort"), &[-100.0; 2], 1e-12).expect("a table that repeats");
}

#[test]
fn a_sweep_has_the_shaking_force_on_request() {
    let engine = machine(YOKE, "mass yoke: 3 kg at Y;");
    let csv = engine.kinemacro("sweep m.mech --steps 4 --speed 10 --also shaking,energy").success();
    close(&column(&csv, "shaking.fx"), &[30.0, 0.0, -30.0, 0.0, 30.0], 1e-12)
        .expect("m r ω² cos θ");
    close(&column(&csv, "energy.kinetic"), &[0.0, 1.5, 0.0, 1.5, 0.0], 1e-12).expect("the energy");
}

#[test]
fn a_pendulum_rests_below_and_balances_above() {
    let (pendulum, rate) = (machine(PENDULUM, ""), 20.0_f64.sqrt());
    let rest = |flags: &str| pendulum.kinemacro(&format!("rest m.mech --json {flags}")).json();
    let [below, above] = ["", "--at 90deg"].map(rest);
    assert_eq!([&below["stability"], &above["stability"]], ["stable", "unstable"]);
    assert_has(
        &below,
        &[("/inputs/theta/value", -FRAC_PI_2), ("/modes/0/frequency", rate / TAU)],
        1e-10,
    );
    assert_has(
        &above,
        &[("/inputs/theta/value", FRAC_PI_2), ("/modes/0/growth_rate", rate)],
        1e-10,
    );
    assert_has(&rest("--effort 5Nm"), &[("/inputs/theta/value", -PI / 3.0)], 1e-10);
    assert_eq!(pendulum.kinemacro("rest m.mech --effort 11Nm").status, Some(1));
    assert_eq!(machine(SLED, "").kinemacro("rest m.mech --json").json()["stability"], "neutral");
}

#[test]
fn mistakes_in_the_statements_are_named() {
    for (statement, words) in [
        ("friction O: 0.1;", "radius"),
        ("friction bore: -0.1;", "negative"),
        ("friction crank: 0.1;", "`crank`"),
        ("spring coil: travel(bore), stiffness 5 Nm/rad, free 0;", "stiffness"),
        ("damper drag: angle(crank), damping -1;", "negative"),
    ] {
        machine(YOKE, statement).kinemacro("check m.mech").fails(1, &[words]);
    }
}
