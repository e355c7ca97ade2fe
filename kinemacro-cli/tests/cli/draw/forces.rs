//! `draw`: springs, dampers and friction, and the plots of forces.

use std::f64::consts::PI;

use kurbo::{BezPath, Point, Shape};

use crate::run::{LEG, SHAPER, Scratch, assert_near, assert_says, kinemacro};
use crate::svg::Drawing;

/// A Scotch yoke, whose travel is exactly 0.1 m × cos(theta).
const YOKE: &str = "\
ground { O: (0, 0) }
link crank { O, A: 100 mm }
link yoke { Y }
slide bore: yoke on ground along O at 0 deg;
slide slot: A on yoke along Y at 90 deg;
mass yoke: 2 kg at Y;
load gas = effort(travel(bore));
input theta = angle(crank);
assemble { theta: 45 deg, Y: (70 mm, 0) }
";

/// 1 kN towards the crank in the first stroke of four.
const GAS: &str = "theta [deg],gas [N]\n0,-1000\n180,-1000\n180,0\n720,0\n";

#[test]
fn a_spring_and_a_dashpot_stand_side_by_side_between_their_points() {
    let text = kinemacro("draw tests/cases/dynamics/sprung_leg.mech").success();
    let drawing = Drawing::read(&text);
    let [hip, foot, motor] =
        ["O", "C", "A"].map(|name| drawing.find(&["pin"], name).expect("a pin"));
    let sides = [("spring", "strut"), ("damper", "shock")].map(|(class, name)| {
        let corners = drawing.marks(class, Some(name)).concat();
        assert!(corners.iter().all(|at| hip.y < at.y && at.y < foot.y));
        corners.iter().map(|at| (at.x - hip.x).signum()).sum::<f64>() / corners.len() as f64
    });
    assert_eq!(sides[0] * sides[1], -1.0);
    let yokes = drawing.marks("yoke", None).concat();
    assert!(yokes.contains(&hip) && yokes.contains(&foot));
    assert!(drawing.find(&["damper"], "drag").expect("vanes").distance(motor) < 0.2);
    assert_says(&drawing.texts().join(" "), &["strut", "shock", "drag"]);
}

#[test]
fn seats_and_spirals_stay_with_their_parts_and_on_the_page() {
    let elements = "spring back: travel(bore), stiffness 2 N/mm, free 0 mm;
        spring lift: y(A), stiffness 1 N/mm, free 0 mm;
        spring one: travel(slot), stiffness 1 N/mm, free 0 mm;
        damper two: travel(slot), damping 1 Ns/m;
        spring hinge: angle(crank), stiffness 1 Nm/rad, free 0 deg;
        damper both: x(A) + y(A), damping 1 Ns/m;
        friction bore: 0.1;";
    let scratch = Scratch::with("yoke.mech", [YOKE, elements].concat());
    for degrees in [0, 70, 180, 270] {
        let text =
            scratch.kinemacro(&format!("draw yoke.mech --at {degrees}deg --steps 12")).success();
        let drawing = Drawing::read(&text);
        assert_eq!(drawing.faults(), [""; 0]);
        let [shaft, pin] = ["O", "A"].map(|name| drawing.find(&["pin"], name).expect("a pin"));
        let ends = |name| {
            let line = drawing.marks("spring", Some(name)).concat();
            [line[0], line[line.len() - 1]]
        };
        assert!(ends("back").iter().all(|end| (end.y - shaft.y).abs() < 0.2));
        assert!(ends("lift")[1].distance(pin) < 0.2 && (ends("lift")[0].x - pin.x).abs() < 0.2);
        let hook = (ends("hinge")[1] - shaft).normalize();
        assert!(hook.dot((pin - shaft).normalize()) > 0.999);
        assert_eq!(drawing.marks("friction", Some("bore")).len(), 2);
        assert_says(&drawing.texts().join("|"), &["one|", "two|", "not drawn: both"]);
    }
}

#[test]
fn the_shaking_force_of_a_yoke_is_a_cosine() {
    let text =
        Scratch::with("yoke.mech", YOKE).kinemacro("draw yoke.mech plots --speed 10").success();
    let drawing = Drawing::read(&text);
    // m r ω² = 20 N.
    for at in drawing.plotted("shaking force x") {
        assert_near(at.y, 20.0 * at.x.to_radians().cos(), 0.2);
    }
    for name in ["shaking force y", "shaking moment"] {
        assert!(drawing.plotted(name).iter().all(|at| at.y.abs() < 0.01));
    }
}

#[test]
fn the_turning_moment_covers_the_tables_cycle_and_its_areas_balance() {
    let scratch = Scratch::with("yoke.mech", YOKE);
    scratch.write("gas.csv", GAS);
    for diagram in ["moment", "plots"] {
        let run =
            scratch.kinemacro(&format!("draw yoke.mech {diagram} --speed 10 --table gas.csv"));
        let text = run.success();
        let drawing = Drawing::read(&text);
        assert_eq!(drawing.faults(), [""; 0]);
        let curve = drawing.plotted("turning moment");
        assert_near(curve[curve.len() - 1].x, 720.0, 0.5);
        for at in curve {
            // F r sin θ in the first stroke, less m r² ω² sin θ cos θ.
            let (sin, cos) = at.x.to_radians().sin_cos();
            assert_near(at.y, if at.x < 180.0 { 100.0 * sin } else { 0.0 } - 2.0 * sin * cos, 0.5);
        }
        // The stroke does 200 J in two turns.
        assert_near(drawing.reading(drawing.marks("mean", None)[0][0]).y, 200.0 / (4.0 * PI), 0.1);
        assert_says(&drawing.texts().join("|"), &["mean 15.915 N·m", "159.15 W"]);
        let area = |outline: &Vec<Point>| {
            let mut path = BezPath::new();
            path.move_to(outline[0]);
            outline.iter().for_each(|&at| path.line_to(at));
            path.close_path();
            path.area().abs()
        };
        let [above, below] =
            ["excess", "deficit"].map(|it| drawing.marks(it, None).iter().map(area).sum::<f64>());
        assert_near(above / below, 1.0, 0.01);
    }
    scratch.kinemacro("draw yoke.mech --table gas.csv -o gas.csv").fails(2, &["holds the table"]);
    assert_eq!(scratch.read("gas.csv"), GAS);
}

#[test]
fn only_a_steady_crank_has_a_turning_moment() {
    for rest in [
        SHAPER,
        LEG,
        "tests/cases/dynamics/rocker_driven.mech",
        "tests/cases/dynamics/rubbing_engine.mech --accel 1",
    ] {
        kinemacro(&format!("draw {rest} moment")).fails(2, &["a single crank"]);
        assert!(!kinemacro(&format!("draw {rest} plots")).success().contains("turning moment"));
    }
}

#[test]
fn a_stretch_where_friction_locks_is_grey() {
    // The rod leans by up to 53°, and the piston jams beyond atan(1 / 1.5) = 34°.
    let jamming = "ground { O: (0, 0) } link crank { O, A: 80 mm } link rod { A, B: 100 mm }
        link piston { B } slide bore: piston on ground along O at 0 deg; friction bore: 1.5;
        load gas = effort(travel(bore)); input theta = angle(crank);
        assemble { theta: 10 deg, B: (180 mm, 0) }";
    let run = Scratch::with("jam.mech", jamming).kinemacro("draw jam.mech moment --load gas=-100");
    let text = run.success();
    let drawing = Drawing::read(&text);
    assert_eq!(drawing.faults(), [""; 0]);
    assert_says(&drawing.texts().join("|"), &["There is no mean", "friction locks"]);
    let gaps = drawing.marks("gap", None);
    assert!(!gaps.is_empty());
    for &corner in gaps.iter().flatten() {
        let lean = (0.8 * drawing.reading(corner).x.to_radians().sin()).asin();
        assert_near(lean.abs().tan(), 1.0 / 1.5, 0.02);
    }
}
