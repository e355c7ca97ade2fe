//! `kinemacro export`. The motions of its files are checked in MuJoCo, by scripts/check-mujoco.

use std::collections::HashSet;
use std::f64::consts::PI;

use roxmltree::{Document, Node};

use crate::run::{SHORT_ROD, Scratch, assert_near, assert_says, entries, kinemacro};

const PENDULUM: &str = "
    param length = 1 m;
    ground { O } link arm { O, T: length }
    mass arm: 2 kg at T, inertia 0.1;";

/// The file and the warnings for a definition.
fn export(definition: &str, flags: &str) -> (String, String) {
    let run = Scratch::with("a.mech", definition)
        .kinemacro(&format!("export a.mech --format mjcf {flags}"));
    let warnings = run.stderr.clone();
    (run.success(), warnings)
}

#[track_caller]
fn find<'a>(file: &'a Document<'a>, tag: &str, name: &str) -> Node<'a, 'a> {
    let found =
        file.descendants().find(|it| it.has_tag_name(tag) && it.attribute("name") == Some(name));
    found.unwrap_or_else(|| panic!("no {tag} `{name}` in:\n{}", file.input_text()))
}

#[track_caller]
fn assert_holds(node: Node<'_, '_>, attribute: &str, expected: &[f64]) {
    let numbers = node.attribute(attribute).expect("the attribute").split(' ');
    assert_eq!(numbers.clone().count(), expected.len());
    numbers
        .zip(expected)
        .for_each(|(it, &wanted)| assert_near(it.parse().expect("a number"), wanted, 1e-12));
}

/// The kind of thing that an element names. Each kind has names of its own.
fn kind<'a>(node: Node<'a, '_>) -> &'a str {
    match node.parent_element().map(|it| it.tag_name().name()) {
        Some("body" | "worldbody") | None => node.tag_name().name(),
        Some(section) => section,
    }
}

#[test]
fn names_are_unique_and_references_lead_somewhere() {
    let paths = ["tests/mjcf", "tests/cases/dynamics", "tests/mechanisms/wheels"]
        .into_iter()
        .flat_map(entries);
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "mech")) {
        let text = kinemacro(&format!("export {path:?} --format mjcf")).success();
        let (file, mut names) = (Document::parse(&text).expect("XML"), HashSet::new());
        for name in file.descendants().filter_map(|it| Some((kind(it), it.attribute("name")?))) {
            assert!(names.insert(name), "{path:?}: {name:?}");
        }
        for attribute in file.descendants().flat_map(|it| it.attributes()) {
            let kind = attribute.name().trim_start_matches("ref").trim_end_matches(['1', '2']);
            if ["site", "joint", "tendon", "actuator"].contains(&kind) {
                assert!(names.contains(&(kind, attribute.value())), "{path:?}: {attribute:?}");
            }
            assert!(
                !attribute.value().split(' ').any(|it| ["NaN", "inf", "-inf"].contains(&it)),
                "{path:?}"
            );
        }
    }
}

#[test]
fn an_input_keeps_its_scale_offset_limit_and_whole_turns() {
    let definition = format!(
        "{PENDULUM} input motor = 1 rad - 2 * angle(arm); limit motor within -30 rad..3 rad; assemble {{ motor: 0 rad }}"
    );
    let (text, warnings) = export(&definition, "--at motor=-19rad --set length=2m");
    let file = Document::parse(&text).expect("XML");
    assert_eq!(warnings, "");
    assert_holds(find(&file, "joint", "O"), "ref", &[10.0]);
    assert_holds(find(&file, "body", "arm"), "euler", &[0.0, 0.0, 10.0 - 4.0 * PI]);
    assert_holds(find(&file, "site", "T"), "pos", &[2.0, 0.0, 0.0]);
    let tendon = find(&file, "fixed", "motor");
    assert_holds(tendon.first_element_child().expect("a joint"), "coef", &[-2.0]);
    assert_holds(tendon, "range", &[-31.0, 2.0]);
    assert_holds(find(&file, "numeric", "motor"), "data", &[1.0]);
}

#[test]
fn a_mode_picks_the_pose() {
    let definition = format!("{SHORT_ROD} assemble folded {{ theta: 0 deg, B: (50 mm, 0) }}");
    for (flags, travel) in [("", 0.15), ("--mode folded", 0.05)] {
        let text = export(&definition, flags).0;
        assert_holds(
            find(&Document::parse(&text).expect("XML"), "joint", "stroke"),
            "ref",
            &[travel],
        );
    }
}

#[test]
fn masses_add_up_and_a_rider_takes_its_own_from_its_link() {
    let definition = format!(
        "{PENDULUM} mass arm: 2 kg at O; input theta = angle(arm); assemble {{ theta: 0 deg }}"
    );
    let inertial = |extra: &str, body: &str, expected: [f64; 3]| {
        let text = export(&format!("{definition} {extra}"), "").0;
        let file = Document::parse(&text).expect("XML");
        let inertial = find(&file, "body", body).first_element_child().expect("an inertial");
        assert_holds(inertial, "mass", &expected[..1]);
        assert_holds(inertial, "pos", &[expected[1], 0.0, 0.0]);
        assert_holds(inertial, "diaginertia", &[expected[2]; 3]);
    };
    inertial("", "arm", [4.0, 0.5, 1.1]);
    // Together they keep the mass, and its first and second moments about the pivot.
    let (damper, lent) = ("damper air: y(T), damping 1;", 2.2 / 2.1);
    let (mass, centre) = (4.0 - lent, (2.0 - lent) / (4.0 - lent));
    inertial(damper, "T.rider", [lent, 0.0, 0.0]);
    inertial(damper, "arm", [mass, centre, 2.1 - lent - mass * centre * centre]);
}

#[test]
fn what_mujoco_reads_in_its_own_way_is_avoided() {
    let definition =
        "ground { O } link world { O, θ: 1 m } mass world: 1 kg at θ; input a = angle(world);
        spring coil: angle(world), stiffness 1, free -1 rad; assemble { a: 0 deg }";
    let text = Scratch::with("a&b's.mech", definition)
        .kinemacro("export \"a&b's.mech\" --format mjcf")
        .success();
    let file = Document::parse(&text).expect("XML");
    assert_eq!(file.root_element().attribute("model"), Some("a&b's"));
    find(&file, "body", "world.link");
    assert_holds(find(&file, "fixed", "coil"), "springlength", &[-1.0]);
    assert_ne!(find(&file, "fixed", "coil").attribute("springlength"), Some("-1"));
}

#[test]
fn each_difference_is_a_warning_that_stays_in_the_file() {
    let definition = "
        ground { O } link arm { O, T: 1 } link disc { T, M: 1 }
        mass disc: 1 kg at T;
        pin O radius 0.1; friction O: 0.1;
        load idle = torque(ground);
        input a = angle(arm); input b = angle(disc); output sine = sin(a);
        limit sine within -1..1; limit b within 0 deg..0 deg;
        assemble { a: 0 deg, b: 0 deg }";
    let phrases = [
        "are written as metres",
        "the friction of `O` is left out",
        "the limit of `sine` is left out",
        "the limit of `b` is left out",
        "the load `idle` gets no actuator",
        "a stand-in of 0.00001 kg is added to `arm`;",
        "a rod of 0.00001 kg is added to `disc`;",
    ];
    let (text, warnings) = export(definition, "");
    Document::parse(&text).expect("XML");
    assert_says(&warnings, &phrases);
    assert_says(&text, &phrases);
}

#[test]
fn a_failure_leaves_the_old_file() {
    let scratch = Scratch::with("a.mech", SHORT_ROD);
    scratch.kinemacro("export a.mech --format mjcf -o a.xml").success();
    let old = scratch.read("a.xml");
    scratch
        .kinemacro("export a.mech --format mjcf --at 90deg -o a.xml")
        .fails(1, &["at theta = 90 deg"]);
    scratch.kinemacro("export a.mech --format urdf -o a.xml").fails(2, &["mjcf"]);
    scratch.kinemacro("export a.mech --format mjcf -o a.mech").fails(2, &["holds the definition"]);
    assert_eq!(scratch.read("a.xml"), old);
}
