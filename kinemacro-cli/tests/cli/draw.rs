//! `draw`: what is measured off a diagram must be what the cases expect.

use std::f64::consts::PI;
use std::fs;

use kinemacro_draw::{Diagram, Error, Figures, Request};
use kinemacro_engine::Mechanism;
use kurbo::{Point, Vec2};
use serde_json::Value;

use crate::cases::samples;
use crate::json::numbers;
use crate::run::{LEG, SHAPER, SHORT_ROD, Scratch, assert_near, entries, kinemacro};
use crate::svg::Drawing;

mod forces;

/// In pixels. The scale bar is some 50 long and good to 0.05, and a vector up to 12 times that.
const TOLERANCE: f64 = 1.0;
const CENTRES: [&str; 3] = ["fixed", "permanent", "neither"];
const DIAGRAMS: [&str; 7] =
    ["mechanism", "velocity", "acceleration", "centres", "circle", "centrodes", "plots"];

/// A vector of a case, as it would lie on the page.
fn on_page(value: &Value, scale: f64) -> Vec2 {
    let parts = numbers(value);
    Vec2::new(parts[0], -parts[1]) * scale
}

/// The points that are drawn must be where `key` puts them, measured from the pole or the first.
fn compare_points(drawing: &Drawing<'_>, expect: &Value, key: &str) -> usize {
    let mut origin = drawing.marks("pole", None).pop().map(|pole| pole[0]);
    // The polygon of a mechanism at rest has no scale, and every vector in it must be zero.
    let scale = if drawing.marks("scale", None).is_empty() { 1e9 } else { drawing.scale() };
    let mut count = 0;
    for (name, point) in expect["points"].as_object().expect("points") {
        let wanted = on_page(&point[key], scale);
        let Some(found) = drawing.find(&["pin", "dot"], name) else {
            assert_eq!(numbers(&point["velocity"]), [0.0; 2], "{name} is not drawn");
            continue;
        };
        let miss = (found - *origin.get_or_insert(found - wanted) - wanted).hypot();
        assert!(miss < TOLERANCE, "the {key} of {name} is {miss} px out");
        count += 1;
    }
    count
}

/// Each centre is at its place, or has an arrow that points there.
fn compare_centres(drawing: &Drawing<'_>, mechanism: &Mechanism, expect: &Value) {
    let links = &mechanism.definition().links;
    let number = |name: &Value| links.iter().position(|it| name == &it.name.text[..]);
    let (mut origin, mut beyond) = (None, Vec::new());
    for centre in expect["centres"].as_array().into_iter().flatten() {
        let [one, other] = [0, 1].map(|at| number(&centre["links"][at]).expect("a link") + 1);
        let symbol = format!("{one}{other}");
        match drawing.find(&CENTRES, &symbol) {
            Some(found) => {
                let wanted = on_page(&centre["position"], drawing.scale());
                let miss = (found - *origin.get_or_insert(found - wanted) - wanted).hypot();
                assert!(miss < TOLERANCE, "centre {symbol} is {miss} px out");
            }
            None => beyond.push((drawing.marks("beyond", Some(&symbol)).remove(0), centre)),
        }
    }
    for (arrow, centre) in beyond {
        let way = (arrow[1] - arrow[0]).normalize();
        let agreement = match (centre.get("position"), origin) {
            (Some(at), Some(origin)) => {
                way.dot((origin + on_page(at, drawing.scale()) - arrow[0]).normalize())
            }
            (Some(_), None) => continue,
            (None, _) => way.dot(on_page(&centre["direction"], 1.0)).abs(),
        };
        assert!(agreement > 0.999, "the arrow misses {centre}");
    }
}

fn request(mechanism: &Mechanism, sample: &Value) -> Request {
    let given = |key: &str| -> Vec<f64> {
        mechanism.drivers().iter().map(|name| numbers(&sample[key][name])[0]).collect()
    };
    let mut request = Request::default();
    request.at = given("at").into_iter().map(Some).collect();
    (request.speeds, request.accelerations) = (given("speed"), given("accel"));
    request
}

#[test]
fn every_diagram_of_every_case_is_legible_and_to_scale() {
    let folders = entries("tests/cases").into_iter().filter(|it| it.is_dir());
    let mut paths: Vec<_> = folders.flat_map(entries).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "mech"));
    let (mut measured, mut faults) = (0, Vec::new());
    for path in &paths {
        let mechanism = fs::read_to_string(path).expect("a case").parse().expect("a mechanism");
        for sample in &samples(path)[..2] {
            println!("{path:?} at {}", sample["at"]);
            let (request, expect) = (request(&mechanism, sample), &sample["expect"]);
            let figures = Figures::new("", &mechanism, &request).expect("a pose");
            for diagram in DIAGRAMS.map(|name| name.parse().expect("a diagram")) {
                let text = match figures.svg(diagram) {
                    Err(Error::NoCentrodes { .. }) if diagram == Diagram::Centrodes => continue,
                    text => text.expect("a drawing"),
                };
                let drawing = Drawing::read(&text);
                let found = drawing.faults().into_iter();
                faults.extend(found.map(|fault| format!("{path:?}, {diagram:?}: {fault}")));
                match diagram {
                    Diagram::Mechanism => measured += compare_points(&drawing, expect, "position"),
                    Diagram::Velocity => measured += compare_points(&drawing, expect, "velocity"),
                    Diagram::Acceleration => {
                        measured += compare_points(&drawing, expect, "acceleration");
                    }
                    Diagram::Centres => compare_centres(&drawing, &mechanism, expect),
                    _ => {}
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(paths.len() >= 34 && measured > 12 * paths.len());
}

#[test]
fn components_join_the_images_and_have_their_textbook_values() {
    let text = kinemacro(&format!("draw {SHAPER} acceleration --speed theta=-120rpm")).success();
    let (drawing, expect) = (Drawing::read(&text), &samples(SHAPER.as_ref())[0]["expect"]);
    let scale = drawing.scale();
    let arrow = |class, name| drawing.marks(class, Some(name)).remove(0);
    let length = |arrow: &[Point]| arrow[0].distance(arrow[1]);
    let read = |path| expect.pointer(path).and_then(Value::as_f64).expect("a value");

    let (coriolis, sliding) = (arrow("coriolis", "P P′"), arrow("sliding", "P P′"));
    let wanted = on_page(&expect["slides"]["slot"]["coriolis"], scale);
    assert!((coriolis[1] - coriolis[0] - wanted).hypot() < TOLERANCE);
    let slip = read("/slides/slot/acceleration").abs();
    assert_near(length(&sliding), slip * scale, TOLERANCE);
    let (radial, tangential) = (arrow("radial", "S R"), arrow("tangential", "S R"));
    let omega = read("/links/rod/angular_velocity");
    assert_near(length(&radial), 0.2 * omega * omega * scale, TOLERANCE);
    let alpha = read("/links/rod/angular_acceleration");
    assert_near(length(&tangential), 0.2 * alpha * scale, TOLERANCE);
    let crank = 0.15 * (4.0 * PI).powi(2);
    assert_near(length(&arrow("radial", "P O")), crank * scale, TOLERANCE);

    let image = |name| drawing.find(&["dot"], name).expect("an image");
    for (end, start) in [
        (image("P′"), coriolis[0]),
        (coriolis[1], sliding[0]),
        (sliding[1], image("P")),
        (image("R"), radial[0]),
        (radial[1], tangential[0]),
        (tangential[1], image("S")),
    ] {
        assert!(end.distance(start) < 0.2, "{end} is not {start}");
    }
}

#[test]
fn each_constructed_centre_is_on_two_kennedy_lines() {
    let case = "tests/cases/textbook/six_link_centres.mech --at theta=60deg";
    let text = kinemacro(&format!("draw {case} circle")).success();
    let circle = Drawing::read(&text);
    let chords = |class| circle.marks(class, None).into_iter().skip(1).count();
    // Seven joints, and the rest of the fifteen. The legend has one of each.
    assert_eq!((chords("seen"), chords("constructed")), (7, 8));

    let text = kinemacro(&format!("draw {case} centres")).success();
    let (drawing, mut seen) = (Drawing::read(&text), 0);
    for symbol in ["13", "15", "24", "25", "26", "35", "36", "46"] {
        let lines = drawing.marks("kennedy", Some(symbol));
        let Some(centre) = drawing.find(&["neither"], symbol) else {
            continue;
        };
        assert_eq!(lines.len(), 2);
        for line in lines {
            let off = (line[1] - line[0]).normalize().cross(centre - line[0]);
            assert_near(off, 0.0, 0.2);
            seen += 1;
        }
    }
    assert!(seen >= 8);
}

#[test]
fn the_centrodes_of_a_trammel_are_cardans_circles() {
    let text = kinemacro("draw tests/cases/dyads/trammel.mech centrodes --centrodes bar").success();
    let drawing = Drawing::read(&text);
    for (class, radius) in [("fixed-centrode", 0.1), ("moving-centrode", 0.05)] {
        let curve = drawing.marks(class, None).remove(0);
        let dots = curve.iter().map(|&at| kurbo::Rect::from_points(at, at));
        let middle = dots.reduce(|all, dot| all.union(dot)).expect("points").center();
        assert!(curve.len() > 20);
        for point in curve {
            assert_near(point.distance(middle), radius * drawing.scale(), TOLERANCE);
        }
    }
}

#[test]
fn plots_show_the_quick_return_and_the_efforts() {
    let text = kinemacro(&format!("draw {SHAPER} plots --plot cut")).success();
    let drawing = Drawing::read(&text);
    let curve = drawing.marks("curve", Some("cut")).remove(0);
    let angle = |at: &Point| 360.0 * (at.x - curve[0].x) / (curve[curve.len() - 1].x - curve[0].x);
    let lowest = curve.iter().max_by(|a, b| a.y.total_cmp(&b.y));
    // The lever turns back where it touches the crank's circle.
    assert_near(angle(lowest.expect("points")), 210.0, 4.0);

    let text = kinemacro(&format!("draw {LEG} plots --against front")).success();
    let texts = Drawing::read(&text).texts().join("|");
    for words in ["rear effort (N·m)", "against front (°), rear = −150°"] {
        assert!(texts.contains(words), "{texts}");
    }
}

#[test]
fn a_pose_that_lacks_a_diagram_is_refused() {
    let scratch = Scratch::with("short.mech", SHORT_ROD);
    let draw = |rest| scratch.kinemacro(&format!("draw short.mech {rest}"));
    draw("--at 40deg").fails(1, &["theta = 40 deg"]);
    draw("--over 40deg..50deg").fails(1, &["theta = 40 deg"]);
    draw("--at 20deg --over 0..10deg").fails(2, &["leaves out the pose"]);
    draw("--trace Z").fails(2, &["no point `Z`"]);
    draw("centrodes --centrodes rod,rod").fails(2, &["on itself"]);
    draw("-o short.png").fails(2, &[".svg"]);
    kinemacro(&format!("draw {LEG} centrodes")).fails(2, &["one input"]);

    let text = draw("plots --over -90deg..90deg --plot rod").success();
    // Each of the three plots is out of reach on either side.
    assert_eq!(Drawing::read(&text).marks("gap", None).len(), 6);
    let text = draw("velocity --speed 0").success();
    assert!(text.contains("Every velocity is zero."));
}

#[cfg(unix)]
#[test]
fn a_control_character_in_a_file_name_leaves_the_xml_well_formed() {
    let scratch = Scratch::with("a\u{1}.mech", SHORT_ROD);
    let text = scratch.kinemacro("draw a\u{1}.mech").success();
    assert_eq!(Drawing::read(&text).title(), "a\u{fffd}: Mechanism");
}

#[test]
fn long_and_foreign_names_stay_on_the_page() {
    let long = "W".repeat(100);
    let names = SHORT_ROD.replace("crank", &long).replace("theta", "θ曲柄");
    let scratch = Scratch::with("a&b's.mech", names.replace('A', &format!("A{}", &long[1..])));
    for diagram in ["mechanism", "acceleration", "circle", "centrodes", "plots"] {
        let text = scratch.kinemacro(&format!("draw \"a&b's.mech\" {diagram}")).success();
        let drawing = Drawing::read(&text);
        assert!(drawing.title().starts_with("a&b's: "));
        assert_eq!(drawing.faults(), [""; 0], "{diagram}");
    }
}
