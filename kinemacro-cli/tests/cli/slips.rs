//! Common slips in a definition. Each is named, and the mend that is offered removes it.

use std::fs;

use crate::run::{Scratch, assert_says, repository};

/// `text` gets a message with `words` that offers `new`. With that for `old`, it gets none.
#[track_caller]
fn assert_mended(text: &str, words: &str, [old, new]: [&str; 2]) {
    let check = |text: &str| Scratch::with("it.mech", text).kinemacro("check it.mech");
    assert_says(&check(text).stderr, &[words, new]);
    let mended = check(&text.replace(old, new));
    assert_eq!((mended.status, mended.stderr.as_str()), (Some(0), ""));
}

fn file(name: &str) -> String {
    fs::read_to_string(repository().join(name)).expect("a definition")
}

#[test]
fn a_loop_within_rounding_of_a_change_point() {
    let four_bar = "ground { A: (0, 0), D: (100 mm, 0) }
        link crank { A, B: 40 mm } link coupler { B, C: 100 mm } link rocker { D, C: 40.002 mm }
        input theta = angle(crank);
        assemble { theta: 90 deg, C: (100 mm, 40 mm) }";
    assert_mended(four_bar, "parallelogram", ["C: 40.002 mm", "C: 40 mm"]);
    let slider = "ground { O: (0, 0), G: (0, 10 mm) }
        link crank { O, A: 50 mm } link rod { A, P: 60.004 mm } link ram { P }
        slide s: ram on ground along G at 0 deg;
        input theta = angle(crank);
        assemble { theta: 40 deg, P: (90 mm, 10 mm) }";
    assert_mended(slider, "0.004 mm from having a change point", ["P: 60.004 mm", "P: 60 mm"]);
}

#[test]
fn a_redundant_joint_that_misses_by_rounding() {
    let rods = "ground { A: (0, 0), D: (1.8 m, 0), F: (3.6 m, 0) }
        link front { A, B: 0.3 m } link middle { D, C: 0.3 m } link rear { F, E: 0.30001 m }
        link rod { B, C: 1.8 m, E: 3.6 m }
        input theta = angle(front);
        assemble { theta: 50 deg, C: (2 m, 0.23 m) }";
    assert_mended(rods, "misses by a rounding error", ["E: 0.30001 m", "E: 0.3 m"]);
    let rack = file("tests/language/rack_reactions.mech").replace("-20 mm", "-20.003 mm");
    assert_mended(&rack, "is redundant", ["G: (0, -20.003 mm)", "G: (0, -20 mm)"]);
}

#[test]
fn a_wheel_on_the_wrong_side_of_its_line() {
    let cart = "ground { O: (0, 0), G: (0, 50 mm) }
        link crank { O, A: 20 mm } link rod { A, C: 60 mm } link wheel { C, P: 50 mm }
        roll r: wheel(C, 50 mm) on ground along G at 0 deg;
        input theta = angle(crank);
        assemble { theta: 0 deg, C: (80 mm, 0) }";
    assert_mended(cart, "wrong side", ["along G at 0 deg", "along G at 180 deg"]);
    // A longer rod reaches the wheel all the same.
    let long = cart.replace("60 mm", "120 mm").replace("80 mm", "140 mm");
    assert_mended(&long, "wrong side", ["along G at 0 deg", "along G at 180 deg"]);
    let rack = file("tests/language/rack_reactions.mech").replace("-20 mm", "20 mm");
    assert_mended(&rack, "wrong side", ["along R at 0 deg", "along R at 180 deg"]);
}

#[test]
fn two_parallel_slides() {
    let oldham = "ground { A: (0, 0), B: (10 mm, 0) }
        link a { A } link b { B } link disc { M }
        slide s1: disc on a along A at 0 deg;
        slide s2: b on disc along M at 0.0 deg;
        input theta = angle(a);
        assemble { theta: 20 deg }";
    assert_mended(oldham, "`s1` and `s2` are parallel", ["at 0.0 deg", "at 90 deg"]);
    let mend = ["disc on b along B at 90 deg", "b on disc along M at 90 deg"];
    assert_mended(&oldham.replace("b on disc along M at 0.0 deg", mend[0]), "parallel", mend);
}

#[test]
fn a_gear_with_two_pitch_radii() {
    let train = file("tests/language/ring_gear_slip.mech");
    let check = |text: &str| Scratch::with("it.mech", text).kinemacro("check it.mech").stderr;
    // 52 mm between centres, shared as 20 to 32 and as 20 to 72.
    assert_says(&check(&train), &["20 mm in `g1`, but of 11.3 mm in `g2`", "write `inside`"]);
    assert_eq!(check(&train.replace("with ground", "inside ground")), "");
}

#[test]
fn a_table_whose_headings_name_nothing() {
    let scratch = Scratch::with("it.mech", file("examples/gallery/slider_crank.mech"));
    scratch.write("target.csv", "crank angle,piston position\n0,0.25\n1,0.22\n2,0.17\n");
    let run = scratch.kinemacro("synth fit it.mech --target target.csv");
    run.fails(2, &["`theta`", "`stroke`"]);
}
