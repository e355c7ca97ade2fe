use std::f64::consts::PI;
use std::fs;

use super::recovery::{CRANK_ROCKER, Case, JANSEN, default, meet, step};
use super::{outputs, whole_turn};
use crate::run::{LEG, Run, Scratch, assert_near, assert_says, repository};

fn fit(definition: &str, target: &str, flags: &str) -> Run {
    let scratch = Scratch::with("start.mech", definition);
    scratch.write("target.csv", target);
    scratch.kinemacro(&format!("synth fit start.mech --target target.csv {flags}"))
}

fn recovers(case: &Case, seeds: u64) {
    for (seed, flags) in (0..seeds).flat_map(|seed| [(seed, ""), (seed, "--untimed")]) {
        let fitted = fit(&case.spoilt(seed), &case.target(), flags).success();
        assert!(case.misfit(&fitted) < 1e-6, "{} {seed} {flags}\n{fitted}", case.name);
        assert_says(&fitted, &["angle(crank) over 0 deg..360 deg;"]);
        outputs(&fitted, []);
    }
}

#[test]
fn a_coupler_curve_is_recovered_from_dimensions_a_fifth_off() {
    recovers(&CRANK_ROCKER, 6);
}

#[test]
fn jansens_path_is_recovered_from_dimensions_a_twentieth_off() {
    recovers(&JANSEN, 3);
}

#[test]
fn only_the_defaults_change_in_the_users_text() {
    let text = |a: &str, c: &str, beta: &str| {
        format!(
            "//! Mine.\nparam a = {a}; // the crank\n/* é */ param c = {c};\nparam beta = {beta};\nparam weight = 2 * 100 g;\n\
             const d = 100 mm; const b = 120 mm; const r = 50 mm;\nmass crank: weight at B;\n{}",
            CRANK_ROCKER.statements.replace("(crank);", "(crank) over 0 deg..2 * pi rad;")
        )
    };
    let fitted = fit(&text("(1 + 2.5) cm", "3 in", "25°"), &CRANK_ROCKER.target(), "").success();
    let again = fit(&fitted, &CRANK_ROCKER.target(), "").success();
    for result in [fitted, again] {
        let (comment, rest) = result.split_at(result.find("//! Mine").expect("the first line"));
        assert_eq!(comment.lines().count(), 2);
        let inches = default(rest, "c");
        assert_near(inches, 80.0 / 25.4, 1e-9);
        assert_eq!(rest, text("4 cm", &format!("{inches} in"), "30°"));
    }
}

#[test]
fn bounds_and_fixed_parameters_hold_and_the_stated_error_is_the_files_own() {
    let start = CRANK_ROCKER.definition(&[102.0, 35.0, 110.0, 85.0, 45.0, 35.0]);
    let flags = "--fix d --bound a=..39mm --bound beta=31deg..40deg --restarts 2";
    let fitted = fit(&start, &CRANK_ROCKER.target(), flags).success();
    assert_says(&fitted, &["d = 102 mm;", "a = 39 mm;", "at a bound: a"]);
    assert!((31.0..=40.0).contains(&default(&fitted, "beta")));
    let values: Vec<f64> = CRANK_ROCKER.params.iter().map(|it| default(&fitted, it.0)).collect();
    let miss = |degrees: i32| {
        let [a, b] = [&values, &CRANK_ROCKER.truth()]
            .map(|it| (CRANK_ROCKER.trace)(it, f64::from(degrees).to_radians()));
        super::recovery::distance(a, b)
    };
    let worst = (0..360).step_by(10).map(miss).fold(0.0, f64::max);
    let stated = fitted.split("at most ").nth(1).and_then(|it| it.split(' ').next()?.parse().ok());
    assert!((worst..1.011 * worst).contains(&stated.expect("an error")), "{worst}\n{fitted}");
}

/// The true dimensions fall to 26.4°, so the best fit touches the bound.
#[test]
fn a_requirement_is_kept_even_from_a_start_that_breaks_it() {
    let start = CRANK_ROCKER
        .definition(&CRANK_ROCKER.truth())
        .replace("(crank);", "(crank) over 0 deg..360 deg;")
        + "require transmission(C) within 35 deg..145 deg;\n";
    let fitted = fit(&start, &CRANK_ROCKER.target(), "--restarts 1").success();
    let [d, a, b, c] = ["d", "a", "b", "c"].map(|name| default(&fitted, name));
    let least = ((b * b + c * c - (d - a).powi(2)) / (2.0 * b * c)).acos().to_degrees();
    assert!((35.0..35.01).contains(&least), "{least}");
    outputs(&fitted, []);
    fit(&start, &CRANK_ROCKER.target(), "--restarts 1 --vary r,beta")
        .fails(1, &["is rejected", "`transmission(C)` falls to"]);
}

/// The rows come from a linkage that locks, and the claim asks for a crank.
#[test]
fn over_is_kept_beyond_the_rows() {
    let truth = [100.0, 50.0, 85.0, 60.0, 50.0, 30.0];
    let rows = (2..10).map(|at| f64::from(at) * 0.2).map(|theta| {
        let [x, y] = (CRANK_ROCKER.trace)(&truth, theta);
        format!("{theta},{x},{y}\n")
    });
    let (start, rows) = (CRANK_ROCKER.definition(&CRANK_ROCKER.truth()), rows.collect::<String>());
    let free = fit(&start, &rows, "--unit mm").success();
    assert_near(default(&free, "c"), 60.0, 1e-6);
    assert_says(&free, &["over 22.91 deg..103.14 deg"]);
    let crank = fit(
        &start.replace("(crank);", "(crank) over 0 deg..360 deg;"),
        &rows,
        "--unit mm --restarts 1",
    )
    .success();
    let [d, a, b, c] = ["d", "a", "b", "c"].map(|name| default(&crank, name));
    assert!(d + a < b + c && (d - a).abs() > (b - c).abs(), "{crank}");
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let line: String = (0..8).map(|at| format!("{},70\n", 10 * at)).collect();
    let start = CRANK_ROCKER.definition(&CRANK_ROCKER.truth());
    let [one, several] = [1, 3].map(|count| {
        fit(
            &start,
            &line,
            &format!("--unit mm --max-error 1m --restarts 3 --seed 5 --threads {count}"),
        )
        .success()
    });
    assert_eq!(one, several);
}

#[test]
fn a_leg_with_two_inputs_is_calibrated_from_measurements() {
    let definition = fs::read_to_string(repository().join(LEG)).expect("a case");
    let definition = definition.replace("angle(rear_thigh)", "angle(rear_thigh) + zero")
        + "param zero = 0 deg;\n";
    let rows = (0..16).map(|at| {
        let [rear, front] = [-170 + 10 * (at % 4), -40 + 10 * (at / 4)].map(f64::from);
        let b = step([-75.0, 0.0], 151.2, (rear - 0.75).to_radians());
        let [x, y] = meet(b, 268.9, step([75.0, 0.0], 151.2, front.to_radians()), 268.9, -1.0);
        // Angles as instruments give them, from 0° to 360°.
        let rear = rear + 360.0;
        format!("{front},{rear},{},{}\n", x.hypot(y), y.atan2(x).to_degrees() + 360.0)
    });
    let target = "front,rear,leg_length,leg_angle\n".to_owned() + &rows.collect::<String>();
    let fitted = fit(&definition, &target, "--unit mm,deg").success();
    assert_says(
        &fitted,
        &[
            "thigh = 151.2 mm;",
            "shin = 268.9 mm;",
            "zero = 0.75 deg;",
            "zero over -170 deg..-140 deg;",
        ],
    );
    fit(&definition, &target.replace("front,", "back,"), "--unit mm,deg")
        .fails(2, &["column for the input `front`"]);
}

#[test]
fn a_group_that_iterates_is_fitted_to_its_own_sweep() {
    let case = fs::read_to_string(repository().join("tests/cases/hard/stephenson_triad.mech"))
        .expect("a case");
    let (before, rest) = case.split_once("link crank").expect("a crank");
    let ((pin, length), after) = rest
        .split_once(" }")
        .and_then(|(link, after)| Some((link.split_once(": ")?, after)))
        .expect("a length");
    let with = |factor: f64| {
        format!("param scale = {factor};\n{before}link crank{pin}: scale * {length} }}{after}")
    };
    let swept = Scratch::with("true.mech", with(1.0)).kinemacro("sweep true.mech --steps 12");
    let rows: String = swept
        .success()
        .lines()
        .enumerate()
        .filter(|it| ![1, 13].contains(&it.0))
        .flat_map(|it| [it.1, "\n"])
        .collect();
    assert_near(default(&fit(&with(0.9), &rows, "").success(), "scale"), 1.0, 1e-9);
}

#[test]
fn rows_out_of_order_are_refused_unless_order_is_waived() {
    let (start, target) = (CRANK_ROCKER.spoilt(0), CRANK_ROCKER.target());
    let mut lines: Vec<&str> = target.lines().step_by(3).collect();
    lines.swap(2, 8);
    let shuffled = lines.join("\n");
    fit(&start, &shuffled, "--untimed --restarts 1")
        .fails(1, &["nothing fits", "an error of", "out of order", "--unordered"]);
    assert!(CRANK_ROCKER.misfit(&fit(&start, &shuffled, "--unordered").success()) < 1e-6);
    // Backwards, and from another row, is an order too.
    let mut lines: Vec<&str> = target.lines().collect();
    lines[1..].reverse();
    lines[1..].rotate_left(13);
    assert!(CRANK_ROCKER.misfit(&fit(&start, &lines.join("\n"), "--untimed").success()) < 1e-6);
}

#[test]
fn hints_follow_the_dimensions_where_they_must() {
    let start = "param drop = 0 mm;\nparam rod_length = 200 mm;\nparam reach = 0 mm;
        ground { O: (reach, drop) } link crank { O, A: 50 mm } link rod { A, B: rod_length } link piston { B }
        slide stroke: piston on ground along O at 0 deg;
        input theta = angle(crank); output s = x(B);
        assemble { theta: 90 deg, B: (190 mm, 0) }";
    let travel =
        |theta: f64| 0.5 + 0.05 * theta.cos() + (0.0225 - (0.05 * theta.sin()).powi(2)).sqrt();
    let rows: String = whole_turn().map(|theta| format!("{theta},{}\n", travel(theta))).collect();
    let fitted = fit(start, &rows, "").success();
    assert_says(&fitted, &["reach = 500 mm;", "drop = 0 mm;", "B: (641.4 mm, 0 mm)"]);
    assert_near(outputs(&fitted, [PI])[0][0], 0.6, 1e-9);
}

#[test]
fn faulty_calls_say_what_to_mend() {
    let (start, target) = (CRANK_ROCKER.spoilt(0), CRANK_ROCKER.target());
    for (flags, words) in [
        ("--fix bta", "did you mean `beta`"),
        ("--bound a=50mm..20mm", "the range is empty"),
        ("--bound a=1deg..2deg", "not the unit of a length"),
        ("--fix a --bound a=20mm..", "does not vary"),
        ("--vary r --follow B", "no parameter that may vary has an effect on `B`"),
        ("--max-error 1deg", "not the unit of a length"),
        ("--max-error 0.5", "write `0.5mm` or `0.5m`"),
        ("--max-error P=0.05", "unlikely to be in metres"),
        ("--bound a=20..50", "write `20mm` or `20m`"),
        ("--bound a=20mm..50", "write `50mm` or `50m`"),
        ("--bound a=..50", "unlikely to be in metres"),
        ("--bound beta=20..", "write `20deg` or `20rad`"),
        ("--columns x,y", "2 names for the 3 columns"),
        ("-o start.mech", "holds the definition"),
    ] {
        fit(&start, &target, flags).fails(2, &[words]);
    }
    fit(&start, &target.replace("theta", "time"), "").fails(2, &["column 1", "may be the input"]);
    fit(&start.replace("B: a }", "B: a, Q: 9 mm }"), &target, "")
        .fails(2, &["which point", "--follow"]);
    fit(&start, &target, "--vary r --restarts 1").fails(1, &["nothing fits"]);
}

/// The rows come from a linkage that locks at ±151°.
#[test]
fn timed_rows_are_met_in_their_order() {
    let truth = [100.0, 50.0, 85.0, 60.5, 50.0, 30.0];
    let through = |inputs: [f64; 6]| {
        let rows = inputs.map(|degrees| {
            let [x, y] = (CRANK_ROCKER.trace)(&truth, degrees.to_radians());
            format!("{degrees},{x},{y}\n")
        });
        let flags = "--unit mm,deg --restarts 0 --max-error 0.001mm";
        fit(&CRANK_ROCKER.definition(&truth), &rows.concat(), flags)
    };
    through([20.0, 50.0, 80.0, 300.0, 320.0, 340.0]).fails(1, &["nothing fits"]);
    let wrapping = through([300.0, 320.0, 340.0, 20.0, 50.0, 80.0]).success();
    assert_says(&wrapping, &["c = 60.5 mm;", "over -60 deg..80 deg"]);
    let shifted = through([300.0, 310.0, 320.0, 330.0, 340.0, 350.0]).success();
    assert_says(&shifted, &["c = 60.5 mm;", "over -60 deg..-10 deg"]);
}

#[test]
fn a_column_that_is_asked_for_is_never_dropped() {
    let start = CRANK_ROCKER.definition(&CRANK_ROCKER.truth()) + "output phi = angle(rocker);";
    let with = |header: &str, row: &str, flags: &str| {
        let rows = (0..360).step_by(30).map(|degrees| {
            let [x, y] =
                (CRANK_ROCKER.trace)(&CRANK_ROCKER.truth(), f64::from(degrees).to_radians());
            let cells = [("{t}", f64::from(degrees)), ("{x}", x), ("{y}", y)];
            cells.iter().fold(format!("{row}\n"), |row, it| row.replace(it.0, &it.1.to_string()))
        });
        let target = format!("{header}\n{}", rows.collect::<String>());
        fit(&start, &target, &format!("--unit mm,deg --restarts 0 {flags}"))
    };
    for (header, row, words) in [
        ("theta,P.x,P.y", "{t},{x},{y} mm.", "row 2, column 3"),
        ("theta,P.x,P.y", "{t},{x},", "row 2, column 3: the empty cell"),
        ("theta,P.x,P.y", "{t},{x},#REF!", "row 2, column 3: `#REF!`"),
        ("theta,P.x,P.y", "{t}°30',{x},{y}", "row 2, column 1: `0°30'`"),
        ("theta,P.x,P.y", ",{x},{y}", "row 2, column 1: the empty cell"),
        ("theta,P.x,P.y,phi", "{t},{x},{y},unknown", "row 2, column 4"),
        ("", "{t},{x},NaN", "row 2, column 3: `NaN`"),
        ("crank,P.x,P.y", "{t}°30',{x},{y}", "may be the input"),
        ("theta,P.x,P.z", "{t},{x},{y}", "column 3 (`P.z`): this names nothing"),
    ] {
        with(header, row, if header.is_empty() { "--follow P" } else { "" }).fails(2, &[words]);
    }
    with("theta,P.x,P.y,phy", "{t},{x},{y},1", "").fails(2, &["may be `phi`"]);
    for (header, row, flags, words) in [
        ("theta,P.x,time [s]", "{t},{x},1", "--max-error P=1mm", "error of P.x at most"),
        ("theta,P.x,P.y", "{t},{x},", "--columns theta,P.x,_", "error of P.x at most"),
        ("theta,P.x,P.y,phi,note", "{t},{x},{y},,", "--follow P", "error of P at most"),
        ("theta,P.x,P.y,when", "?,{x},{y},2024-05-01", "--untimed", "error of P at most"),
    ] {
        assert_says(&with(header, row, flags).success(), &[words]);
    }
}

#[test]
fn plausible_numbers_without_a_unit_are_in_si() {
    let (start, target) = (CRANK_ROCKER.definition(&CRANK_ROCKER.truth()), CRANK_ROCKER.target());
    let flags = "--restarts 0 --bound a=0.02..0.039 --bound beta=0..1 --max-error";
    assert_says(&fit(&start, &target, &format!("{flags} 0.005")).success(), &["a = 39 mm;"]);
    fit(&start, &target, &format!("{flags} 0.00002")).fails(1, &["mm is allowed"]);
}
