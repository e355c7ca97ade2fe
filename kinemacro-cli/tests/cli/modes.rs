//! `--mode`, and what `check` says of modes, limits and inverses.

use crate::json::numbers;
use crate::run::{Scratch, assert_near, assert_says, kinemacro};

const SCARA: &str = "tests/tests/poses/mechanisms/scara.mech";
const TWIN_CRANKS: &str = "tests/tests/poses/mechanisms/twin_cranks.mech";

const CRANK_ROCKER: &str = "\
ground { A: (0, 0), D: (100 mm, 0) }
link crank { A, B: 40 mm }
link coupler { B, C: 120 mm }
link rocker { D, C: 80 mm }
input theta = angle(crank) over 0 deg..360 deg;
assemble { theta: 40 deg, C: (140 mm, 70 mm) }
assemble below { theta: 40 deg, C: (80 mm, -70 mm) }
";

#[test]
fn a_mode_goes_with_parameters_and_through_change_points() {
    // In an antiparallelogram, tan(rocker / 2) = -tan(crank / 2) (base + radius) / (base - radius).
    for crank in [1.0_f64, -0.5, 4.0 - std::f64::consts::TAU] {
        for (mode, rocker) in
            [("parallel", crank), ("crossed", -2.0 * (4.0 * (crank / 2.0).tan()).atan())]
        {
            let flags = format!("--mode {mode} --set radius=60mm");
            let json =
                kinemacro(&format!("solve {TWIN_CRANKS} {flags} --at {crank} --json")).json();
            assert_near(numbers(&json["links"]["rocker"]["angle"])[0], rocker, 1e-9);
            let over = format!("--over 2..{crank} --steps 3 --only rocker");
            let rows = kinemacro(&format!("sweep {TWIN_CRANKS} {flags} {over}")).success();
            let last = rows.lines().last().and_then(|row| row.split(',').nth(2)).expect("a cell");
            assert_near(last.parse().expect("a number"), rocker, 1e-9);
        }
    }
}

#[test]
fn a_mode_brings_its_own_inputs_and_an_unknown_one_is_a_faulty_call() {
    let json = kinemacro(&format!("solve {SCARA} --mode left_handed --json")).json();
    assert_near(numbers(&json["inputs"]["psi"]["value"])[0], -60_f64.to_radians(), 1e-12);
    let page = kinemacro(&format!("check {SCARA} --mode left_handed")).success();
    assert_says(
        &page,
        &["`psi` is assembled at -60 deg", "`left_handed`, which this page is about"],
    );
    for verb in ["check", "solve", "sweep"] {
        let words = ["there is no mode `left`", "`assembled` and `left_handed`"];
        kinemacro(&format!("{verb} {SCARA} --mode left")).fails(2, &words);
    }
}

#[test]
fn check_gives_the_limits_at_the_parameters_that_are_set() {
    let page = kinemacro(&format!("check {SCARA} --set stop=100deg")).success();
    assert_says(&page, &["Limits `psi` is kept from -100 deg to 100 deg."]);
    let page = kinemacro("check tests/tests/poses/mechanisms/press.mech").success();
    assert_says(&page, &["Limits `reach` is kept from 160 mm to 249 mm."]);
    assert!(!page.contains("Modes"), "{page}");
}

#[test]
fn check_tells_the_two_kinds_of_inverse_apart() {
    let page = kinemacro("check tests/tests/poses/mechanisms/flap.mech").success();
    let checked = "`ik` is driven by `tilt`. It answers only with inputs that give the pose back";
    assert_says(&page, &[checked, "`by_tilt` is driven by `tilt`. They are what really drives it"]);
}

#[test]
fn a_proof_covers_each_mode() {
    let check = |more: &str| {
        Scratch::with("a.mech", format!("{CRANK_ROCKER}{more}")).kinemacro("check a.mech")
    };
    // The rocker stands upright in the course of its swing, on either side of the frame.
    check("require y(C) within 0..1 m;").fails(1, &["in the mode `below`", "falls to -80 mm"]);
    check("require y(C) within -1 m..0;").fails(1, &["in the mode `assembled`", "80 mm"]);
    assert_says(&check("require y(C) within -81 mm..81 mm;").success(), &["Proved"]);
}

#[test]
fn near_must_be_a_pose_that_the_mechanism_can_take() {
    let more = "limit theta within 0..1 rad; inverse ik(theta) near { theta: 2 rad };";
    let run = Scratch::with("a.mech", format!("{CRANK_ROCKER}{more}")).kinemacro("check a.mech");
    run.fails(1, &["cannot take the inputs of `near`, because of `theta`", "within its limits"]);
}

/// `check` must give the phrase for each of two modes, whose hints show it to be true.
#[track_caller]
fn assert_folds(links: &str, input: &str, modes: [(&str, &str); 2]) {
    let [(first, first_fold), (second, second_fold)] = modes;
    let text = format!(
        "{links} assemble {{ q: {input}, {first} }} assemble other {{ q: {input}, {second} }}"
    );
    let run = Scratch::with("a.mech", text).kinemacro("check a.mech");
    assert_eq!(run.stderr, "", "the hints fit");
    let folds = format!("Driven by `q`: {first_fold}. `other`: Driven by `q`: {second_fold}.");
    assert_says(&run.success(), &[&folds]);
}

#[test]
fn the_fold_of_two_links_that_turn_is_told_by_left_and_right() {
    let page = Scratch::with("a.mech", CRANK_ROCKER).kinemacro("check a.mech").success();
    assert_says(&page, &["`C` is to the left of `B` -> `D`. `below`:", "`C` is to the right of"]);
    // A positive elbow puts `E` clockwise of the line from the shoulder to the tip.
    let page = kinemacro(&format!("check {SCARA}")).success();
    assert_says(&page, &["`E` is to the right of `O` -> `T`. `left_handed`:"]);
    assert_folds(
        "ground { O, F: (0, -300 mm) } link flap { O, R: 200 mm } input q = distance(F, R);",
        "360 mm",
        [
            ("R: (200 mm, 0)", "`R` is to the left of `O` -> `F`"),
            ("R: (-200 mm, 0)", "`R` is to the right of `O` -> `F`"),
        ],
    );
    assert_folds(
        "ground { A, D: (100 mm, 0) } link one { A, B: 80 mm } link middle { B, C: 30 mm }
        link two { D, C: 80 mm } input q = angle(middle);",
        "0 deg",
        [
            ("B: (35 mm, 72 mm)", "`C` -> `D` points to the right of `A` -> `B`"),
            ("B: (35 mm, -72 mm)", "`C` -> `D` points to the left of `A` -> `B`"),
        ],
    );
}

#[test]
fn the_fold_of_a_slide_is_told_by_ahead_and_behind() {
    let crank = "ground { O, D: (0, -100 mm) } link crank { O, A: 50 mm } input q = angle(crank);";
    let (ahead, behind) = ("`B` is ahead of `A` along `s`", "`B` is behind `A` along `s`");
    for (slide, [east, west]) in [
        ("slide s: block on ground along O at 0 deg;", [ahead, behind]),
        ("slide s: block on ground along O at 180 deg;", [behind, ahead]),
        ("slide s: ground on block along B at 0 deg;", [ahead, behind]),
        ("roll s: block(B, 2 mm) on ground along O at 0 deg;", [ahead, behind]),
    ] {
        let links = format!("{crank} link rod {{ A, B: 200 mm }} link block {{ B }} {slide}");
        assert_folds(&links, "90 deg", [("B: (194 mm, 0)", east), ("B: (-194 mm, 0)", west)]);
    }
    // `A` is straight above `D`, and the guide points up in the first mode.
    assert_folds(
        &format!("{crank} link lever {{ D, G: (0, 20 mm) }} slide s: A on lever along G at 0 deg;"),
        "90 deg",
        [
            ("lever: 82 deg", "`A` is ahead of `D` along `s`"),
            ("lever: -82 deg", "`A` is behind `D` along `s`"),
        ],
    );
    assert_folds(
        &format!(
            "{crank} link rod {{ A, G: (0, 20 mm) }} link swivel {{ D }}
            slide s: swivel on rod along G at 0 deg;"
        ),
        "90 deg",
        [
            ("rod: 98 deg", "`D` is behind `A` along `s`"),
            ("rod: -98 deg", "`D` is ahead of `A` along `s`"),
        ],
    );
}

#[test]
fn the_fold_under_one_coordinate_of_a_point_is_told_along_the_other() {
    for (input, axis, [first, second]) in [
        ("x", "y", ["R: (120 mm, 160 mm)", "R: (120 mm, -160 mm)"]),
        ("y", "x", ["R: (160 mm, 120 mm)", "R: (-160 mm, 120 mm)"]),
    ] {
        assert_folds(
            &format!("ground {{ O }} link arm {{ O, R: 200 mm }} input q = {input}(R);"),
            "120 mm",
            [
                (first, &format!("`R` is ahead of `O` along the {axis}-axis")),
                (second, &format!("`R` is behind `O` along the {axis}-axis")),
            ],
        );
    }
}

#[test]
fn an_inverse_has_its_whole_range_in_each_mode() {
    // The rocker turns back where the crank and the coupler are in line, 160 mm and 80 mm from `A`.
    let reversal = |reach: f64| ((reach * reach - 1e4 - 6400.0) / 16e3).acos();
    let [least, greatest] = [160.0, 80.0].map(reversal);
    let text = format!("{CRANK_ROCKER} output psi = angle(rocker); inverse ik(psi);");
    for (mode, ends) in [("assembled", [least, greatest]), ("below", [-greatest, -least])] {
        let command = format!("sweep a.mech --mode {mode} --inverse ik --steps 1 --only theta");
        let rows = Scratch::with("a.mech", &text).kinemacro(&command).success();
        let cells = rows.lines().skip(1).filter_map(|row| row.split(',').next()?.parse().ok());
        let found: Vec<f64> = cells.collect();
        assert_eq!(found.len(), 2, "{rows}");
        found.into_iter().zip(ends).for_each(|(found, end)| assert_near(found, end, 1e-8));
    }
}

#[test]
fn an_assembly_beyond_a_limit_draws_a_warning() {
    let text = format!("{CRANK_ROCKER} output height = y(C); limit height within 0..1 m;");
    let run = Scratch::with("a.mech", text.replace(" over 0 deg..360 deg", ""));
    let warnings = run.kinemacro("check a.mech").stderr;
    assert_says(&warnings, &["beyond the limit of `height`", "assemble below"]);
    assert_eq!(warnings.matches("warning").count(), 1, "{warnings}");
}

#[test]
fn a_flag_cannot_set_what_is_solved_for() {
    let words = ["`--at` cannot set `psi`, which is solved for", "leave out or change `--inverse`"];
    kinemacro(&format!("solve {SCARA} --inverse ik --at psi=1")).fails(2, &words);
}
