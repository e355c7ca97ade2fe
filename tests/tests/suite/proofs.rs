//! `over` and `require`, against geometry that is worked out here in closed form.

use std::fs;

use kinemacro_core::model::Model;
use kinemacro_core::{Proof, compile};

/// The definition in `file`, with a range for each input in turn ("" for none), and `more` added.
fn claiming(file: &str, ranges: &[&str], more: &str) -> String {
    let text = fs::read_to_string(format!("{file}.mech")).unwrap();
    let mut ranges = ranges.iter();
    let line = |line: &str| match line.starts_with("input ").then(|| ranges.next()).flatten() {
        None | Some(&"") => format!("{line}\n"),
        Some(range) => line.replacen(';', &format!(" over {range};"), 1) + "\n",
    };
    text.lines().map(line).collect::<String>() + more
}

fn four_bar([ground, crank, coupler, rocker]: [f64; 4], range: &str, more: &str) -> String {
    format!(
        "ground {{ A: (0, 0), D: ({ground} mm, 0) }}
         link crank {{ A, B: {crank} mm }}
         link coupler {{ B, C: {coupler} mm }}
         link rocker {{ D, C: {rocker} mm }}
         input theta = angle(crank) over {range};
         assemble {{ theta: 60 deg, C: (100 mm, 100 mm) }} {more}"
    )
}

fn outcome(text: &str) -> Result<Vec<Proof>, String> {
    let model = Model::from_text(text).unwrap_or_else(|errors| panic!("{errors:#?}"));
    let compiled = compile(&model).map_err(|errors| errors[0].message.clone())?;
    Ok(compiled.proofs)
}

#[track_caller]
fn proved(text: &str) -> Vec<Proof> {
    let proofs = outcome(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(proofs.len(), 1 + text.matches("require ").count());
    proofs
}

#[track_caller]
fn refused(text: &str, parts: &[&str]) -> String {
    let message = outcome(text).expect_err(text);
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    message
}

/// Asserts that the number after `lead` is `expected`, to the three decimals that are shown.
#[track_caller]
fn shows(message: &str, lead: &str, expected: f64) {
    let shown = number(message, lead);
    assert!((shown - expected).abs() < 1e-3, "{expected}: {message}");
}

fn number(message: &str, lead: &str) -> f64 {
    let rest = message.split_once(lead).expect(message).1;
    rest.split(' ').next().unwrap().parse().unwrap()
}

/// The angle of a triangle between the sides `a` and `b`, in degrees.
fn corner(a: f64, b: f64, opposite: f64) -> f64 {
    f64::acos((a * a + b * b - opposite * opposite) / (2.0 * a * b)).to_degrees()
}

const TURN: &str = "0 deg..360 deg";
const CRANK_ROCKER: [f64; 4] = [100.0, 40.0, 120.0, 80.0];
const TRIPLE_ROCKER: [f64; 4] = [100.0, 50.0, 66.0, 56.0];

#[test]
fn what_was_proved_is_recorded() {
    let text =
        four_bar(CRANK_ROCKER, TURN, "require transmission(C) within 26.384 deg..86.417 deg;");
    let claims: Vec<_> = proved(&text).into_iter().map(|proof| proof.claim).collect();
    assert_eq!(
        claims,
        [
            "It assembles and never locks with `theta` over 0 deg..360 deg.",
            "`transmission(C)` stays within 26.384 deg..86.417 deg.",
        ]
    );
    assert_eq!(outcome(&claiming("cases/dyads/jansen", &[], "")), Ok(vec![]));
}

#[test]
fn a_broken_requirement_gives_its_worst_value() {
    for (bounds, verb, diagonal, theta) in [
        ("26.385 deg..140 deg", "falls to ", 60.0, 0.0),
        ("20 deg..86.416 deg", "rises to ", 140.0, 180.0),
    ] {
        for range in [TURN, "-36000 deg..36000 deg"] {
            let claim = format!("require transmission(C) within {bounds};");
            let message = refused(&four_bar(CRANK_ROCKER, range, &claim), &[]);
            shows(&message, verb, corner(120.0, 80.0, diagonal));
            shows(&message, "theta = ", theta);
        }
    }
}

#[test]
fn a_lock_is_located_where_it_begins() {
    let limit = corner(100.0, 50.0, 122.0);
    proved(&four_bar(TRIPLE_ROCKER, "-103.79 deg..103.79 deg", ""));
    for (range, at) in [
        (TURN, limit),
        ("-104 deg..90 deg", -limit),
        ("0 deg..1e9 deg", limit),
        (&format!("0 deg..{limit} deg"), limit),
    ] {
        let message = refused(&four_bar(TRIPLE_ROCKER, range, ""), &["locks", "`C`"]);
        shows(&message, "theta = ", at);
    }
}

#[test]
fn a_gap_a_thousandth_of_a_degree_wide_is_found() {
    for width in [0.1, 0.01, 0.001] {
        // The links stretch out at 180° less half the gap.
        let cosine = f64::to_radians(180.0 - 0.5 * width).cos();
        let stretched = (100.0 * 100.0 + 40.0 * 40.0 - 2.0 * 100.0 * 40.0 * cosine).sqrt();
        let lengths = [100.0, 40.0, stretched - 60.0, 60.0];
        let text = four_bar(lengths, "7 deg..311 deg", "");
        let adjustable = text.replace("C: 60 mm }", "C: arm } param arm = 60 mm;");
        for text in [text, adjustable] {
            let message = refused(&text, &["locks", "`C`"]);
            let error = number(&message, "theta = ") - (180.0 - 0.5 * width);
            assert!(error.abs() < 1.5e-3, "{message}");
        }
    }
    proved(&four_bar([100.0, 40.0, 80.000001, 60.0], TURN, ""));
}

#[test]
fn a_narrow_breach_is_found() {
    // The crank's x passes 40 mm − 1e-6 mm within 0.013° of a whole turn only.
    let text =
        four_bar(CRANK_ROCKER, "7 deg..411 deg", "require x(B) within -41 mm..39.999999 mm;");
    shows(&refused(&text, &["40 mm", "just above"]), "theta = ", 360.0);
}

#[test]
fn a_bound_may_be_touched() {
    let claims = "require x(B) within -40 mm..40 mm; require theta within 0 deg..360 deg;
                  require distance(B, C) within 120 mm..120 mm;";
    proved(&four_bar(CRANK_ROCKER, TURN, claims));
    // Touched along a whole diagonal of the box, a bound needs a little room.
    proved(
        "ground { O } link upper { O, E: 3 } link lower { E, T: 2 }
         input a = angle(upper) over 0 deg..90 deg; input b = angle(lower) over 0 deg..90 deg;
         assemble { a: 0 deg, b: 20 deg } require distance(O, T) within 3.6..5.0001;",
    );
}

#[test]
fn a_solved_angle_takes_the_turn_of_its_bounds() {
    // The rocker turns back where the crank and the coupler are in line.
    let [least, most] = [160.0, 80.0].map(|reach| 180.0 - corner(100.0, 80.0, reach));
    let bounded = |subject: &str, low: f64, high: f64| {
        let claim = format!("require {subject} within {low} deg..{high} deg;");
        four_bar(CRANK_ROCKER, TURN, &claim)
    };
    for (subject, shift) in [
        ("angle(rocker)", 0.0),
        ("angle(rocker)", -720.0),
        ("angle(rocker) + 90 deg", 90.0),
        ("direction(C, D)", 180.0),
    ] {
        let (least, most) = (least + shift, most + shift);
        proved(&bounded(subject, least - 1e-4, most + 1e-4));
        let message = refused(&bounded(subject, least - 1.0, most - 0.01), &[]);
        shows(&message, "rises to ", most);
    }
    // Through 180°, where `atan2` jumps.
    let crank = "require direction(A, B) within 100 deg..200 deg;";
    proved(&four_bar(CRANK_ROCKER, "100 deg..200 deg", crank));
    let whole = "require direction(A, B) within 0 deg..360 deg;";
    proved(&four_bar(CRANK_ROCKER, "-400 deg..400 deg", whole));
    // A driven angle counts its turns.
    let driven = "require angle(crank) within 0 deg..360 deg;";
    let message = refused(&four_bar(CRANK_ROCKER, "0 deg..400 deg", driven), &[]);
    shows(&message, "rises to ", 400.0);
}

#[test]
fn change_points_are_no_locks() {
    for name in [
        "antiparallelogram",
        "decimal_sums",
        "galloway_kite",
        "isosceles_slider",
        "lazy_tongs",
        "second_loop_four_bar",
        "through_the_pivot",
    ] {
        let file = format!("mechanisms/change_points/{name}");
        proved(&claiming(&file, &["-1000 deg..1000 deg"], ""));
    }
    let level = "require angle(coupler) within 0 deg..0 deg;";
    proved(&claiming("cases/hard/parallelogram", &[TURN], level));
    let text = four_bar(
        [100.0, 40.0, 80.0, 60.0],
        "0 deg..720 deg",
        "require transmission(C) within 48 deg..180 deg;",
    );
    proved(&text);
    proved(&text.replace("C: 60 mm }", "C: arm } param arm = 60 mm;"));
}

#[test]
fn redundant_loops_are_shown_to_close() {
    for name in ["cranked_trammel", "three_crank_plate"] {
        proved(&claiming(&format!("mechanisms/redundant/{name}"), &[TURN], ""));
    }
}

#[test]
fn the_range_must_be_reached_from_the_assembled_pose() {
    proved(&four_bar(TRIPLE_ROCKER, "-90 deg..0 deg", "require y(B) within -50 mm..0 mm;"));
    let text = four_bar(TRIPLE_ROCKER, "300 deg..400 deg", "");
    let message = refused(&text, &["cannot be reached from the assembled pose"]);
    shows(&message, "theta = ", corner(100.0, 50.0, 122.0));
}

#[test]
fn many_turns_cost_no_more_than_one() {
    let boxes = |range| proved(&claiming("cases/dyads/jansen", &[range], ""))[0].boxes;
    assert!(boxes("-1e12 deg..1e12 deg") <= 2 * boxes(TURN));
    let text = four_bar([100.0, 40.0, 80.0, 60.0], "0 deg..1e12 deg", "");
    refused(&text, &["`theta` is too large"]);
}

#[test]
fn a_lock_with_two_inputs_is_a_real_one() {
    let leg = "cases/control/five_bar_leg";
    let working = ["-200 deg..-120 deg", "-60 deg..20 deg"];
    proved(&claiming(leg, &working, "require leg_length within 50 mm..420 mm;"));
    // With shins of 210 mm, the knees can get too far apart.
    let short = claiming(leg, &working, "").replace("270 mm", "210 mm");
    let message = refused(&short, &["locks", "`C`"]);
    let [rear, front] = ["rear = ", "front = "].map(|lead| number(&message, lead).to_radians());
    let knees = 150.0 * f64::hypot(1.0 + front.cos() - rear.cos(), front.sin() - rear.sin());
    assert!((knees - 420.0).abs() < 0.01, "{message}");
}

#[test]
fn an_input_needs_a_range_where_it_matters() {
    let leg = claiming("cases/control/five_bar_leg", &["-170 deg..-130 deg"], "");
    refused(&leg, &["depends on `front` too"]);
    // The boom's cylinder lines up with its two pivots, whatever the others do.
    let boom = |range| claiming("cases/control/excavator", &[range], "");
    let text = boom("2 m..4 m");
    let first_loop = text.lines().filter(|line| {
        ["ground", "link boom", "input boom"].iter().any(|start| line.starts_with(start))
    });
    let text = first_loop.collect::<String>()
        + "link stick { J1, J2: 2.9 m } input elbow = angle(stick, boom);
           assemble { boom_ram: 2.6 m, elbow: 0 deg, boom: 30 deg }";
    proved(&text.replace("2 m..4 m", "2 m..3.2 m"));
    let longest = f64::hypot(0.6, 0.5) + f64::hypot(2.3, 0.9);
    shows(&refused(&text, &["locks"]), "boom_ram = ", longest);
}

#[test]
fn deep_chains_take_few_boxes() {
    let rams = ["2.3 m..2.9 m", "2.8 m..3.6 m", "1.95 m..2.45 m"];
    let reach = "require tip_x within 1 m..10 m; require pitch within -200 deg..0 deg;";
    for (text, most) in [
        (claiming("cases/control/excavator", &rams, reach), 1000),
        (claiming("cases/dyads/jansen", &[TURN], "require toe_y within -92..-69;"), 300),
        (claiming("cases/textbook/steam_engine", &[TURN], ""), 30),
    ] {
        let boxes: usize = proved(&text).iter().map(|proof| proof.boxes).sum();
        assert!(boxes <= most, "{boxes} boxes for {text}");
    }
}

#[test]
fn an_iterated_group_is_out_of_reach_unless_a_sample_fails() {
    let triad = |more| claiming("cases/hard/stephenson_triad", &[TURN], more);
    refused(&triad(""), &["cannot prove", "iteration"]);
    let message = refused(&triad("require theta within 0 deg..90 deg;"), &[]);
    shows(&message, "rises to ", 360.0);
    let limited = claiming("mechanisms/groups/limited_stephenson", &["-360 deg..360 deg"], "");
    refused(&limited, &["the mechanism locks at"]);
}
