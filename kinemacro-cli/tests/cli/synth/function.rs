use fastrand::Rng;
use kinemacro_reference::wrap;

use super::recovery::default;
use super::{CRANK_ROCKER, DOUBLE_ROCKER, FourBar, TRIPLE_ROCKER, outputs, whole_turn};
use crate::run::{Run, Scratch, assert_near, assert_says, kinemacro};

fn through(pairs: &[(FourBar, f64)]) -> Run {
    let flags = pairs.iter().map(|&(it, degrees)| {
        format!(" --pair {degrees}deg,{}rad", it.rocker(degrees.to_radians()))
    });
    kinemacro(&format!("synth function{}", flags.collect::<String>()))
}

#[test]
fn samples_of_a_random_four_bar_give_its_motion_back() {
    let mut random = Rng::with_seed(1);
    for round in 0..24 {
        let (linkage, start) = (FourBar::grashof(&mut random), 360.0 * random.f64() - 180.0);
        // Every third is measured from the far side of both links, which makes their lengths negative.
        let (count, turned) = ([3, 8][round % 2], [0.0, 0.0, 180.0][round % 3]);
        let wanted =
            |theta: f64| linkage.rocker(theta + f64::to_radians(turned)) + f64::to_radians(turned);
        let inputs =
            (0..count).map(|at| (start + f64::from(at) * 240.0 / f64::from(count)).to_radians());
        let flags: String =
            inputs.map(|theta| format!(" --pair {theta}rad,{}rad", wanted(theta))).collect();
        let design = kinemacro(&format!("synth function{flags}")).success();
        assert_says(&design, &[" over ", "structural error at most", "turns fully"]);
        for (theta, found) in whole_turn().zip(outputs(&design, whole_turn())) {
            assert_near(wrap(found[0] - wanted(theta)), 0.0, 1e-8);
        }
    }
}

#[test]
fn samples_of_a_slider_crank_give_its_dimensions_back() {
    let travel = |theta: f64| 2.0 * theta.cos() - (49.0 - (2.0 * theta.sin() + 1.5).powi(2)).sqrt();
    let rows: String = whole_turn().map(|theta| format!("{theta},{}\n", travel(theta))).collect();
    let scratch = Scratch::with("s.csv", format!("theta (rad),s (in)\n{rows}"));
    let design = scratch.kinemacro("synth function --target s.csv").success();
    assert_says(&design, &["crank_length = 2 in;", "rod_length = 7 in;", "offset = -1.5 in;"]);
    assert_near(outputs(&design, [1.0])[0][0], 0.0254 * travel(1.0), 1e-10);
}

#[test]
fn chebyshev_points_are_exact_and_the_error_between_them_is_reported() {
    let xs = || (0..=100).map(|at| 1.0 + 0.01 * f64::from(at));
    let rows: String = xs().map(|x| format!("{x},{}\n", x.log10())).collect();
    let call = "synth function --target t.csv --chebyshev 3 --input-range 30deg..90deg --output-range 80deg..140deg --ground 2in";
    let scratch = Scratch::with("t.csv", rows);
    let design = scratch.kinemacro(call).success();
    let error = |x: f64| {
        let phi = outputs(&design, [(60.0 * x - 30.0).to_radians()])[0][0];
        (phi.to_degrees() - 80.0 - 60.0 * x.log2()).abs()
    };
    for x in [-1.0, 0.0, 1.0].map(|side| 1.5 + side * 0.75f64.sqrt() / 2.0) {
        assert_near(error(x), 0.0, 1e-6);
    }
    let worst = xs().step_by(25).map(error).fold(0.0, f64::max);
    let claimed =
        design.split("at most ").nth(1).and_then(|it| it.split(' ').next()?.parse::<f64>().ok());
    assert!((worst..1.01 * worst).contains(&claimed.expect("an error")), "{worst}\n{design}");
    assert_says(&design, &["ground_length = 2 in;"]);
    assert!(default(&design, "crank_length") > 0.0);
    let strict = scratch.kinemacro(&format!("{call} --max-error 0.001deg"));
    strict.fails(1, &["nothing fits", "best error found is", "--max-error"]);
}

#[test]
fn defects_are_rejected_by_name() {
    let (open, triple, double) = (CRANK_ROCKER, TRIPLE_ROCKER, DOUBLE_ROCKER);
    through(&[(open, 30.0), (open, 90.0), (open.mirrored(), 150.0)])
        .fails(1, &["reassembled to reach pair 3", "circuit"]);
    through(&[(triple.mirrored(), 20.0), (triple, 50.0), (triple, 90.0)])
        .fails(1, &["pair 1", "branch defect"]);
    through(&[(double, 50.0), (double, 70.0), (double, -60.0)]).fails(1, &["pair 3", "circuit"]);
    through(&[(triple, -20.0), (triple, 50.0), (triple, 90.0)]).success();
    kinemacro("synth function --pair 10deg,10deg --pair 40deg,40deg --pair 80deg,80deg")
        .fails(1, &["determine no linkage"]);

    let rows: String =
        (0..=9).map(|at| format!("{},{}\n", 1 + at, f64::from(1 + at).log10())).collect();
    let call = "synth function --target t.csv --chebyshev 3 --input-range 45deg..105deg --output-range 135deg..225deg";
    Scratch::with("t.csv", rows).kinemacro(call).fails(1, &["it locks at theta =", "before row 1"]);
}

#[test]
fn faulty_calls_say_what_to_mend() {
    let call = |flags: &str| kinemacro(&format!("synth function --pair 30deg,70deg {flags}"));
    call("--pair 60deg,80deg").fails(2, &["three pairs"]);
    call("--pair 60,80 --pair 90,100").fails(2, &["unlikely to be in radians"]);
    call("--pair 60deg,80mm --pair 90deg,100mm").fails(2, &["`70deg` is not a length"]);
    call("--pair 60deg,85deg --pair 90deg,105deg --max-error 0.5").fails(2, &["`0.5deg`"]);
    let slider = "synth function --pair 30deg,190mm --pair 60deg,170mm --pair 120deg,120mm";
    kinemacro(&format!("{slider} --max-error 0.5")).fails(2, &["`0.5mm`"]);
    kinemacro(&format!("{slider} --max-error 0.0005")).success();
    call("--pair 60deg").fails(2, &["give 2 values"]);
    call("--pair 20deg,60deg --pair 90deg,100deg --chebyshev 3")
        .fails(2, &["turns back at pair 2"]);
    let scratch = Scratch::with("t.csv", "0.5,1.2\n1,1.4\n1.5,1.8\n");
    scratch.kinemacro("synth function --target t.csv -o t.csv").fails(2, &["holds the target"]);
}

#[test]
fn pairs_are_met_in_their_order() {
    let at = |inputs: [f64; 3]| through(&inputs.map(|degrees| (TRIPLE_ROCKER, degrees)));
    let lock = TRIPLE_ROCKER.lock();
    // Each last pair could be reached by turning back, past the others.
    at([50.0, 90.0, 270.0]).fails(1, &[&format!("locks at theta = {lock:.2} deg, before pair 3")]);
    at([310.0, 270.0, 90.0]).fails(1, &[&format!("locks at theta = {:.2} deg", 360.0 - lock)]);
    at([100.0, -110.0, -80.0]).fails(1, &["it locks at"]);
    let slider = "synth function --pair=33deg,5mm --pair=63deg,1mm --pair=135deg,37mm";
    kinemacro(slider).fails(1, &["it locks at", "before pair 3"]);

    for linkage in [TRIPLE_ROCKER, CRANK_ROCKER] {
        let design = through(&[350.0, 10.0, 40.0].map(|degrees| (linkage, degrees))).success();
        assert_says(&design, &["over -10 deg..40 deg"]);
    }
    let unsorted = at([30.0, 90.0, 60.0]).success();
    assert_says(&unsorted, &["over 30 deg..90 deg", "turns back at pair 2"]);
}

#[test]
fn headings_say_which_column_is_the_input() {
    let inputs = [30.0, 90.0, 150.0];
    let pairs = inputs.map(|at: f64| [at, CRANK_ROCKER.rocker(at.to_radians()).to_degrees()]);
    let read = |header: &str, row: fn([f64; 2]) -> String| {
        Scratch::with("t.csv", format!("{header}\n{}", pairs.map(row).concat()))
            .kinemacro("synth function --target t.csv --unit deg")
    };
    let reversed = ["rocker [deg],crank [deg]", "Output angle,a", "b,crankAngle", "φ,θ", "psi,phi"];
    let reversed = reversed.map(|header| read(header, |[a, b]| format!("{b},{a}\n")));
    let plain = ["crank,rocker", "phi,psi", "phi,beta", "theta,x"];
    let plain = plain.map(|header| read(header, |[a, b]| format!("{a},{b}\n")));
    for run in reversed.into_iter().chain(plain) {
        assert_near(default(&run.success(), "crank_length"), 40.0, 1e-8);
    }
    read("crank,rocker,other", |[a, b]| format!("{a},,{b}\n")).fails(2, &["row 2, column 2"]);
}

/// Ground and crank are as long as coupler and rocker, so the links fall in line at 180°.
#[test]
fn a_change_point_is_kept_exact_and_named() {
    let (crank, coupler) = (0.1 / 3.0, 0.6 / 7.0);
    let open = FourBar { lengths: [0.1, crank, coupler, 0.1 + crank - coupler], side: 1.0 };
    let design = through(&[(open, 60.0), (open, 120.0), (open.mirrored(), 230.0)]).success();
    assert_says(&design, &["a change point at theta = 180 deg,"]);
    let checked = Scratch::with("it.mech", design).kinemacro("check it.mech").success();
    assert_says(&checked, &["change-point crank-rocker"]);
}
