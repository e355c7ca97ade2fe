//! `kinemacro tolerance`.

use std::fs;

use fastrand::Rng;
use serde_json::Value;

use crate::run::{LEG, SHORT_ROD, Scratch, assert_near, assert_says, kinemacro, repository};
use crate::synth::recovery::{CRANK_ROCKER, Case, JANSEN};

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

fn scratch(case: &Case) -> Scratch {
    Scratch::with("it.mech", case.definition(&case.truth()))
}

#[test]
fn sensitivities_match_central_differences_of_the_geometry() {
    for (case, outputs, metre) in
        [(CRANK_ROCKER, ["P.x", "P.y"], 1e3), (JANSEN, ["toe_x", "toe_y"], 1.0)]
    {
        for theta in [0.3, 2.0, 4.4] {
            let found = scratch(&case)
                .kinemacro(&format!("tolerance it.mech --at {theta} --steps 1 --json"))
                .json();
            for (axis, output) in outputs.into_iter().enumerate() {
                let slopes = &found["outputs"][output]["sensitivities"];
                let difference = |at: usize, turn: f64| {
                    let [above, below] = [1e-5, -1e-5].map(|step| {
                        let mut values = case.truth();
                        values[at] += step * (1.0 - turn);
                        (case.trace)(&values, theta + step * turn)[axis]
                    });
                    (above - below) / 2e-5
                };
                for (at, &(name, _, unit)) in case.params.iter().enumerate() {
                    let to_si = if unit == " deg" { 1f64.to_degrees() / metre } else { 1.0 };
                    assert_near(number(&slopes[name]), difference(at, 0.0) * to_si, 1e-7);
                }
                assert_near(number(&slopes["theta"]), difference(0, 1.0) / metre, 1e-7);
            }
        }
    }
}

#[test]
fn sensitivities_match_central_differences_through_an_inverse_and_an_iteration() {
    let platform = fs::read_to_string(repository().join("tests/cases/hard/stephenson_triad.mech"))
        .expect("a case");
    let (before, rest) = platform.split_once("link crank").expect("a crank");
    let scratch = Scratch::with(
        "six.mech",
        format!("param scale = 1;\n{before}link crank{}", rest.replacen(": ", ": scale * ", 1)),
    );
    scratch.write("leg.mech", fs::read(repository().join(LEG)).expect("a case"));
    for (call, param, nominal) in
        [("six.mech --steps 1", "scale", 1.0), ("leg.mech --inverse ik", "shin", 0.27)]
    {
        let [here, above, below] = [0.0, 1e-6, -1e-6].map(|step| {
            let call = format!("tolerance {call} --set {param}={} --json", nominal + step);
            scratch.kinemacro(&call).json()["outputs"].take()
        });
        for (name, output) in here.as_object().expect("outputs") {
            let difference = (number(&above[name]["value"]) - number(&below[name]["value"])) / 2e-6;
            assert_near(number(&output["sensitivities"][param]), difference, 1e-7);
        }
    }
}

#[test]
fn the_worst_case_band_holds_a_monte_carlo_run_and_the_rss_gives_its_spread() {
    const RUNS: u32 = 2000;
    let (case, widths, mut random) =
        (CRANK_ROCKER, [0.02, 0.01, 0.03, 0.02, 0.01, 0.05], Rng::with_seed(3));
    let flags = case
        .params
        .iter()
        .zip(widths)
        .map(|(it, width)| format!(" --tol '{}={width}{}'", it.0, it.2));
    let call = format!("tolerance it.mech --point P --steps 24{}", flags.collect::<String>());
    let table = scratch(&case).kinemacro(&format!("{call} --csv")).success();
    let mut lines = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let (headings, mut widest) = (lines.next().expect("a header"), 0.0f64);
    for cells in lines {
        let column = |name: &str| {
            headings
                .iter()
                .position(|&it| it == name)
                .map(|at| cells[at].parse::<f64>().expect("a number"))
        };
        let theta = column("theta [rad]").expect("the input");
        let [value, worst, rss] = ["", ".worst_case", ".rss"]
            .map(|it| 1e3 * column(&format!("P.y{it} [m]")).expect("a column"));
        let miss = |parts: [f64; 6]| {
            let values = case.truth().into_iter().zip(widths).zip(parts);
            let values: Vec<f64> =
                values.map(|((value, width), part)| value + width * part).collect();
            ((case.trace)(&values, theta)[1] - value).abs()
        };
        let misses: Vec<f64> =
            (0..RUNS).map(|_| miss([(); 6].map(|()| 2.0 * random.f64() - 1.0))).collect();
        assert!(misses.iter().all(|&miss| miss <= worst));
        // An even spread has a variance of a third of its half-width squared.
        let variance = misses.iter().map(|miss| miss * miss).sum::<f64>() / f64::from(RUNS);
        assert_near((3.0 * variance).sqrt() / rss, 1.0, 0.06);
        let corners = (0..64)
            .map(|bits| miss([0, 1, 2, 3, 4, 5].map(|at| f64::from((bits >> at & 1) * 2 - 1))));
        assert_near(corners.fold(0.0, f64::max) / worst, 1.0, 0.005);
        widest = widest.max(worst);
    }
    let json = scratch(&case).kinemacro(&format!("{call} --json")).json();
    assert_near(
        1e3 * number(&json["cycle"]["outputs"]["P.y"]["worst_case"]["band"]),
        widest,
        1e-12,
    );
    assert_eq!(number(&json["cycle"]["poses"]), 25.0);
}

#[test]
fn dead_centres_are_left_out_with_a_warning() {
    let scratch = Scratch::with(
        "it.mech",
        SHORT_ROD.replace("B: 50 mm", "B: reach") + "param reach = 50 mm;",
    );
    let run = scratch.kinemacro("tolerance it.mech --tol reach=0.2% --point B --steps 4");
    assert_says(&run.stderr, &["2 of 5 poses are left out", "no bound"]);
    assert_says(&run.success(), &["B.x reach 1 mm/mm 0.1 mm 0.1 mm"]);
    scratch.kinemacro("tolerance it.mech --at 30deg").fails(1, &["at theta = 30 deg"]);
    let table = scratch.kinemacro("tolerance it.mech --csv --degrees --steps 4").success();
    assert_says(&table, &["-30,singular,,", "-15,ok,"]);
}

#[test]
fn a_parallelogram_stays_one_only_if_its_sides_share_a_parameter() {
    let text = "param arm = 60 mm; param other = 60 mm;
        ground { A: (0, 0), D: (200 mm, 0) } link crank { A, B: arm } link coupler { B, C: 200 mm } link follower { D, C: other }
        input theta = angle(crank); output tilt = angle(coupler); assemble { theta: 60 deg, C: (230 mm, 52 mm) }";
    let call = "tolerance it.mech --tol arm=0.1mm --json";
    let shared =
        Scratch::with("it.mech", text.replace("C: other", "C: arm")).kinemacro(call).json();
    assert_eq!(number(&shared["cycle"]["outputs"]["tilt"]["worst_case"]["band"]), 0.0);
    let separate = Scratch::with("it.mech", text).kinemacro(call);
    assert_says(&separate.stderr, &["no bound"]);
    let tilt = number(&separate.json()["outputs"]["tilt"]["sensitivities"]["arm"]);
    assert_near(tilt, -1.0 / (0.2 * 60f64.to_radians().sin()), 1e-9);
}

#[test]
fn several_inputs_make_a_grid_and_faulty_calls_are_refused() {
    let call = |flags: &str| kinemacro(&format!("tolerance {LEG} {flags}"));
    assert!(call("--tol thigh=0.1mm --json").json()["cycle"].is_null());
    let grid = call(
        "--tol rear=0.1deg --over rear=-170deg..-140deg --over front=-40deg..-10deg --steps 3",
    );
    assert_says(&grid.success(), &["Widest bands in 16 poses"]);
    call("--tol hips=1mm").fails(2, &["no parameter or input `hips`"]);
    call("--tol thigh=-1mm").fails(2, &["cannot be negative"]);
    call("--tol thigh=1deg").fails(2, &["not the unit of a length"]);
    call("--tol rear=1%").fails(2, &["no fixed value"]);
}

#[test]
fn a_tolerance_that_seems_to_lack_its_unit_draws_a_warning() {
    let call = |flags: &str| kinemacro(&format!("tolerance {LEG} {flags}"));
    assert_says(&call("--tol thigh=0.1").stderr, &["`thigh` is 100 mm", "`--tol thigh=0.1mm`"]);
    assert_says(&call("--tol rear=0.5").stderr, &["is 28.6479 deg", "`--tol rear=0.5deg`"]);
    let plausible = call("--tol thigh=0.0001 --tol rear=0.001");
    assert_eq!(plausible.stderr, "");
    assert_eq!(plausible.success(), call("--tol thigh=0.1mm --tol rear=0.001rad").success());
}
