//! What sound definitions resolve to.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kinemacro_core::expr::Rewriter;
use kinemacro_core::model::{Dimension, GearKind, LinkId, Measure, Model, Setting, Subject};

use crate::{FOUR_BAR, edited, model, place};

fn value(model: &Model, id: kinemacro_core::expr::ExprId) -> f64 {
    model.graph.expr(id).nominal()
}

#[test]
fn lengths_are_the_nearest_floats_to_their_decimals() {
    for (written, metres) in [
        ("4.1 mm", 0.0041),
        ("17.3 cm", 0.173),
        ("3 in", 0.0762),
        ("2.5 ft", 0.762),
        ("1.1 km", 1100.0),
        ("7 um", 0.000_007),
        ("(1 / 2) in", 0.0127),
        ("1 m - 2 m / 8 * 3", 0.25),
        ("sqrt(3 m * 3 m + 4 m * 4 m)", 5.0),
        ("2 m * cos(180 deg) * sin((pi / 2) rad)", -2.0),
    ] {
        assert_eq!(place(&model(&edited("40 mm", written)), "crank", "B"), [metres, 0.0]);
    }
    for (written, radians) in [("180 deg", PI), ("-90 deg", -FRAC_PI_2), ("pi rad", PI), ("0", 0.0)]
    {
        assert_eq!(model(&edited("40 deg", written)).assembly.inputs, [radians]);
    }
}

#[test]
fn keywords_and_units_serve_as_names_in_any_order() {
    let model = model(
        "assemble { input: 2 in, } input input = x(x) + m; mass gear: mass at at;
         link gear { left, x: left(left, at, m, in), at: 3 m, } const in = 5 m; const m = 4 m;
         ground { left } const mass = 2 g;",
    );
    assert_eq!(place(&model, "gear", "x"), [0.0, 4.0]);
    assert_eq!(model.assembly.inputs, [0.0508]);
    assert_eq!(value(&model, model.masses[0].mass), 0.002);
    assert_eq!(model.points[0].links, [LinkId::GROUND, LinkId::new(1)]);
}

#[test]
fn triangles_have_a_side_and_flat_ones_are_exactly_flat() {
    let corner = |base: &str, written: &str| {
        let text = format!("ground {{ P, Q: {base}, R: {written} }}");
        place(&model(&text), "ground", "R")
    };
    assert_eq!(corner("(0, 4)", "left(P, Q, 5, 3)"), [-3.0, 4.0]);
    assert_eq!(corner("(0, 4)", "right(P, Q, 5, 3)"), [3.0, 4.0]);
    assert_eq!(corner("0.3", "left(P, Q, 0.1, 0.2)"), [0.1, 0.0]);
    assert_eq!(corner("0.8", "left(P, Q, 0.1, 0.7)"), [0.1, 0.0]);
    assert_eq!(corner("0.1", "left(P, Q, 0.3, 0.2)"), [0.3, 0.0]);
    assert_eq!(corner("0.1", "right(P, Q, 0.2, 0.3)"), [-0.2, 0.0]);
    // An isosceles triangle whose legs are 1e-9 too long has the height √(2e-9).
    let [_, height] = corner("2", "left(P, Q, 1.000000001, 1.000000001)");
    assert!((height / 2e-9_f64.sqrt() - 1.0).abs() < 1e-6);
}

#[test]
fn readings_are_affine_in_one_measure() {
    for (written, scale, offset, dimension) in [
        ("90 deg - 5 * angle(rocker)", -5.0, FRAC_PI_2, Dimension::ANGLE),
        ("(angle(rocker) + 1 rad) / 4", 0.25, 0.25, Dimension::ANGLE),
        ("2 m * angle(rocker) + 1 m", 2.0, 1.0, Dimension::LENGTH),
        ("angle(rocker) / 2 rad * 1 m", 0.5, 0.0, Dimension::LENGTH),
        ("angle(rocker) / 2 rad", 0.5, 0.0, Dimension::NONE),
    ] {
        let model = model(&edited("", &format!("output o = {written};")));
        let reading = model.coordinates[1].reading;
        assert_eq!(reading.measure, Measure::Angle(LinkId::new(3), LinkId::GROUND));
        let found = [reading.scale, reading.offset].map(|id| value(&model, id));
        assert_eq!((found, reading.dimension), ([scale, offset], dimension), "{written}");
    }
}

#[test]
fn gears_find_their_carrier_and_inertia_may_carry_units() {
    let model = model(
        "ground { O } link arm { O, C: 3 cm } link planet { C }
         gear g: planet(C, 30) inside ground(O, 60) phase 180 deg;
         mass planet: 2 kg at C, inertia 2 kg * 3 m * 3 m / 2;",
    );
    let gear = &model.gears[0];
    assert_eq!((gear.kind, gear.carrier), (GearKind::Internal, LinkId::new(1)));
    assert_eq!(value(&model, gear.phase), PI);
    assert_eq!(value(&model, model.masses[0].inertia), 9.0);
}

#[test]
fn transmission_finds_its_ends() {
    for (written, expected) in
        [("transmission(C)", ["B", "D"]), ("transmission(C, D, B)", ["D", "B"])]
    {
        let claim = format!("(crank) over 0..1 rad; require {written} within 0..2 rad;");
        let model = model(&edited("(crank);", &claim));
        let requirement = &model.requirements[0];
        let Subject::Transmission { ends, .. } = requirement.subject else {
            panic!("{requirement:?}");
        };
        assert_eq!(ends.map(|end| model.points[end].name.text.as_str()), expected);
        assert_eq!(requirement.text, written);
    }
}

#[test]
fn coaxial_pivots_and_links_held_by_cylinders_are_sound() {
    assert_eq!(model(&FOUR_BAR.replace("100 mm", "0")).links.len(), 4);
    let held = model("ground { A } link deck { B } input l = distance(A, B); assemble { l: 2 }");
    assert!(!held.has_length_units);
    assert_eq!(held.assembly.inputs, [2.0]);
}

/// The demand of the first rule that fails when the parameter `name` is set to `value`.
fn broken_rule(model: &Model, name: &str, value: f64) -> Option<String> {
    let graph = &model.graph;
    let param = model.params.iter().find(|it| it.name.text == name).unwrap();
    let mut set = Rewriter::new(graph, [(graph.expr(param.value), graph.constant(value))]);
    let mut rules = model.param_rules.iter();
    let broken = rules.find(|rule| !graph.cond(set.rewrite(rule.holds)).nominal());
    broken.map(|rule| rule.demand.clone())
}

#[test]
fn rules_refuse_impossible_parameters_by_name() {
    let model = model(
        "param length = 4; param back = -1; param side = 3; param centre = 1; param rise = 1;
         param weight = 1 kg; param ratio = 2; param teeth = 10; param zero = 0; param hips = 1;
         ground { O, Q: (hips, 0), E: (2, 0) }
         link lever { Q, R: length, T: back, S: left(Q, R, side, 5), G: centre }
         link arm { O, P: (0, rise), Z: (-zero / 2, 1) } link block { P } link wheel { E }
         slide slot: block on lever along Q -> R;
         gear g: arm(O, teeth) inside wheel(E, 30);
         mass lever: weight at G; output o = ratio * angle(arm);",
    );
    for (name, value, expected) in [
        ("length", f64::INFINITY, Some("`length` must be finite")),
        ("length", -4.0, Some("`R` on `lever` must be positive")),
        ("length", 4.5, None),
        ("back", 1.0, Some("`T` on `lever` must be negative")),
        ("side", 0.5, Some("must close")),
        ("side", 9.5, Some("must close")),
        ("side", 1.0, None),
        ("centre", -1.0, None),
        ("rise", 0.0, Some("`O` and `P` must be apart on `arm`")),
        ("rise", -1.0, None),
        ("weight", -1.0, Some("must not be negative")),
        ("weight", 0.0, None),
        ("ratio", 0.0, Some("the scale of `o` must not be zero")),
        ("teeth", 0.0, Some("must be positive")),
        ("teeth", 30.0, Some("must be smaller")),
        ("zero", -3.0, None),
        ("hips", 0.0, None),
    ] {
        match (broken_rule(&model, name, value), expected) {
            (Some(found), Some(expected)) => assert!(found.contains(expected), "{found}"),
            (found, expected) => assert_eq!(found.as_deref(), expected, "{name} = {value}"),
        }
    }
    assert!(model.graph.expr(model.slides[0].angle).is_zero());
    assert_eq!(model.params[8].dimension, Dimension::LENGTH);
}

#[test]
fn a_triangle_that_is_flat_only_at_the_defaults_can_open() {
    let model = model("param a = 0.1; ground { P, Q: 0.3, R: left(P, Q, a, 0.2) }");
    let height = model.graph.expr(model.links[0].places[2].at[1]);
    assert_eq!(height.nominal(), 0.0);
    assert!(height.generic() > 1e-3);
}

#[test]
fn settings_take_units_and_rates() {
    let (none, angle, length) = (Dimension::NONE, Dimension::ANGLE, Dimension::LENGTH);
    for (text, value, dimension, per_second) in [
        ("0.5", 0.5, none, 0),
        ("90°", FRAC_PI_2, angle, 0),
        ("140mm", 0.14, length, 0),
        ("-60rpm", -TAU, angle, 1),
        ("60 rpm/s", TAU, angle, 2),
        ("180 deg/s", PI, angle, 1),
        ("2rad/s^2", 2.0, angle, 2),
        ("9.81 m/s2", 9.81, length, 2),
        ("3/s²", 3.0, none, 2),
    ] {
        let setting = Setting::parse(text).unwrap();
        assert_eq!(setting, Setting { value, dimension, per_second }, "{text}");
    }
    for text in ["", "rpm", "1,5", "2 m rpm", "1/0", "nan", "x(P)", "3 furlongs", "1 2"] {
        assert!(Setting::parse(text).is_err(), "{text}");
    }
    let speed = |text| Setting::parse(text).unwrap().as_quantity(angle, 1);
    assert_eq!(["2", "2 rad/s", "2 rad", "2 m/s"].map(speed), [Some(2.0), Some(2.0), None, None]);
}
