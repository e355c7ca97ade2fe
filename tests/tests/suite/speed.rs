//! Speed without a clock: the operations that the compiler spends, and the code that it writes.

use kinemacro_core::emit::Counts;
use kinemacro_core::expr::Order;
use kinemacro_core::model::Model;

fn path(case: &str) -> String {
    format!("{}/cases/{case}.mech", env!("CARGO_MANIFEST_DIR"))
}

/// The macro's output, spaced roughly as rustfmt would, with a statement on each line.
fn expansion(case: &str) -> String {
    let call = format!("kinemacro; mod linkage = {:?}", path(case));
    let text = kinemacro_core::expand(call.parse().unwrap()).to_string();
    let spacing = [(" :: ", "::"), (" ,", ","), (" ; ", ";\n"), (" . ", ".")];
    let text = (spacing.iter()).fold(text, |text, (old, new)| text.replace(old, new));
    let mut tidy = String::new();
    for word in text.split(' ') {
        let applies = word.starts_with(['(', '['])
            && tidy.ends_with(|last: char| last.is_alphanumeric() || last == ']');
        let is_negated = ["(-", ", -", "= -"].iter().any(|end| tidy.ends_with(end));
        tidy += if applies || is_negated { "" } else { " " };
        tidy += word;
    }
    tidy
}

/// A change in these is a change in speed. If it is meant, the benchmark should show a gain.
#[test]
fn operation_counts() {
    // Additions, multiplications, divisions, square roots and `sin_cos`: for a pose, and for all orders.
    let pinned = [
        ("dyads/crank_rocker", [[15, 19, 1, 1, 1], [37, 64, 2, 1, 1]]),
        ("textbook/engine_midpoint", [[3, 8, 0, 1, 1], [12, 32, 1, 1, 1]]),
        ("textbook/shaper", [[5, 15, 1, 2, 1], [18, 60, 2, 2, 1]]),
        ("dyads/jansen", [[45, 54, 2, 3, 1], [103, 161, 5, 3, 1]]),
        ("control/five_bar_leg", [[21, 27, 1, 2, 2], [66, 107, 3, 2, 2]]),
        ("hard/stephenson_triad", [[70, 76, 0, 0, 1], [118, 151, 1, 0, 1]]),
    ];
    let found = pinned.map(|(case, _)| {
        let model = Model::from_text(&std::fs::read_to_string(path(case)).unwrap()).unwrap();
        let solution = kinemacro_core::compile(&model).unwrap().forward;
        let counts = [Order::Position, Order::Acceleration].map(|order| {
            let it = Counts::of_state(&solution, order);
            [it.additions, it.multiplications, it.divisions, it.square_roots, it.sin_cos]
        });
        (case, counts)
    });
    assert_eq!(found, pinned);
}

#[test]
fn a_loop_that_always_closes_has_no_check() {
    let names_its_pin = |text: &str| {
        let model = Model::from_text(text).unwrap();
        let checks = kinemacro_core::compile(&model).unwrap().forward.checks.clone();
        checks.iter().any(|check| check.fault.joint == "C")
    };
    // With a crank of 60 mm it has a change point, and a longer one cannot turn fully.
    let text = std::fs::read_to_string(path("dyads/crank_rocker")).unwrap();
    let found = ["40 mm", "59.99 mm", "70 mm"]
        .map(|it| names_its_pin(&text.replace("40 mm }", &format!("{it} }}"))));
    assert_eq!(found, [false, true, true]);
}

#[test]
fn the_four_bar_expands_to_its_snapshot() {
    let text = expansion("dyads/crank_rocker");
    let kernel = &text[text.find("fn solve_acceleration").unwrap()..];
    let found = &kernel[kernel.find("let ").unwrap()..kernel.find("(Acceleration {").unwrap()];
    let snapshot = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/crank_rocker.snapshot");
    if std::env::var_os("SNAPSHOT").is_some_and(|value| value == "overwrite") {
        std::fs::write(snapshot, found).unwrap();
    }
    let expected = std::fs::read_to_string(snapshot).unwrap();
    assert!(
        found.lines().eq(expected.lines()),
        "the generated code has changed; run with SNAPSHOT=overwrite and read the diff:\n{found}"
    );
}

#[test]
fn a_cosine_and_a_sine_are_not_taken_where_whole_turns_count() {
    for (case, is_offered) in [
        ("dyads/jansen", true),
        ("textbook/four_bar_swing", false),
        ("../mechanisms/wheels/cycloid", false),
        ("../mechanisms/wheels/gear_train", false),
        ("../mechanisms/groups/floating_cylinder", false),
    ] {
        assert_eq!(expansion(case).contains("pub fn position_from_cos_sin"), is_offered, "{case}");
    }
}
