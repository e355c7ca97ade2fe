use fastrand::Rng;
use kinemacro_reference::wrap;

use super::recovery::{direction, step};
use super::{CRANK_ROCKER, FourBar, TRIPLE_ROCKER, outputs, whole_turn};
use crate::run::{Scratch, assert_near, assert_says, kinemacro};

/// The pose of a body whose origin is 30 mm to the left of the crank's pin, seen along the coupler.
fn pose(linkage: FourBar, theta: f64) -> [f64; 3] {
    let [b, c] = linkage.pins(theta);
    let [x, y] = step(b, 0.03, direction(b, c) + 90f64.to_radians());
    [x, y, direction(b, c)]
}

fn call(poses: &[(FourBar, f64)], pivots: &str) -> String {
    let poses = poses.iter().map(|&(it, degrees)| pose(it, degrees.to_radians()));
    let flags: String =
        poses.map(|[x, y, angle]| format!(" --pose {x}m,{y}m,{angle}rad")).collect();
    format!("synth motion{flags} {pivots}")
}

#[test]
fn poses_of_a_random_four_bar_give_its_motion_back() {
    let mut random = Rng::with_seed(2);
    for round in 0..18 {
        let (it, start) = (FourBar::grashof(&mut random), 360.0 * random.f64());
        let [ground, _, coupler, _] = it.lengths;
        let pivots = [
            format!("--fixed 0,0 --fixed {ground}m,0"),
            format!("--moving 0,-30mm --moving {coupler}m,-30mm"),
            format!("--fixed 0,0 --moving {coupler}m,-30mm"),
        ];
        let way = [70.0, -70.0][round % 2];
        let poses = [0.0, 1.0, 2.5].map(|steps| (it, start + way * steps));
        let design = kinemacro(&call(&poses, &pivots[round % 3])).success();
        for (theta, found) in whole_turn().zip(outputs(&design, whole_turn())) {
            let wanted = pose(it, theta);
            assert_near(found[0], wanted[0], 1e-8 * ground);
            assert_near(found[1], wanted[1], 1e-8 * ground);
            assert_near(wrap(found[2] - wanted[2]), 0.0, 1e-8);
        }
    }
}

#[test]
fn two_poses_are_met_with_either_kind_of_pivot() {
    let scratch = Scratch::with("poses.csv", "angle [deg];x [mm];y [mm]\n0;0;100\n-30;80;100\n");
    for pivots in ["--fixed 0,0 --fixed 120mm,0", "--moving 0,0 --moving 60mm,0"] {
        let design =
            scratch.kinemacro(&format!("synth motion --target poses.csv {pivots}")).success();
        let inputs =
            design.split("theta = ").nth(1).and_then(|it| it.lines().next()).expect("a comment");
        let inputs = inputs
            .split(", ")
            .map(|it| it.trim_end_matches(" deg").parse::<f64>().expect("a number").to_radians());
        let wanted = [0.0, 0.1, 0.0, 0.08, 0.1, -30f64.to_radians()];
        let found = outputs(&design, inputs).concat();
        assert_eq!(found.len(), wanted.len());
        for (found, wanted) in found.into_iter().zip(wanted) {
            assert_near(found, wanted, 1e-9);
        }
    }
}

#[test]
fn defects_are_rejected_by_name() {
    let (open, triple, pivots) = (CRANK_ROCKER, TRIPLE_ROCKER, "--fixed 0,0 --fixed 100mm,0");
    let split = [(open, 30.0), (open, 90.0), (open.mirrored(), 150.0)];
    kinemacro(&call(&split, pivots)).fails(1, &["nothing fits", "pose 3", "circuit defect"]);
    let in_order = kinemacro(&call(&[(triple, 40.0), (triple, 70.0), (triple, 100.0)], pivots));
    assert_says(&in_order.success(), &["over 40 deg..100 deg"]);
    let shuffled = [(triple, 40.0), (triple, 100.0), (triple, 70.0)];
    kinemacro(&call(&shuffled, pivots)).fails(1, &["order defect"]);
    let straight = "synth motion --pose 0,0,0 --pose 1,0,0 --pose 2,0,0 --moving 0,1";
    kinemacro(&format!("{straight} --moving 1,1")).fails(1, &["lie in line"]);
    kinemacro(straight).fails(2, &["one chosen pivot"]);
    kinemacro(&format!("{straight} --moving 1mm,1mm")).fails(2, &["has no unit, but others have"]);
}

#[test]
fn headings_say_which_column_is_which() {
    let pivots = "--moving 0,0 --moving 60mm,0";
    let poses = "--pose 0,100mm,0deg --pose 40mm,110mm,-10deg --pose 80mm,100mm,-30deg";
    let wanted = kinemacro(&format!("synth motion {poses} {pivots}")).success();
    let read = |header: &str, order: [usize; 3]| {
        let rows = [[0, 100, 0], [40, 110, -10], [80, 100, -30]];
        let rows = rows.map(|row| order.map(|at| row[at].to_string()).join(",")).join("\n");
        Scratch::with("t.csv", format!("{header}\n{rows}"))
            .kinemacro(&format!("synth motion --target t.csv --unit mm,deg {pivots}"))
    };
    for (header, order) in [
        ("P.y [mm],P.x [mm],angle [deg]", [1, 0, 2]),
        ("Py,Px,body", [1, 0, 2]),
        ("Y pos,X position,tilt", [1, 0, 2]),
        ("tilt [deg],y(P),x(P)", [2, 1, 0]),
        ("posY,rotation,across", [1, 2, 0]),
        ("body,index,c", [0, 1, 2]),
    ] {
        assert_eq!(read(header, order).success(), wanted, "{header}");
    }
    read("P.x,Q.x,angle", [0, 1, 2]).fails(2, &["column 2", "also holds the x"]);
}

/// A body that does not turn rides on a parallelogram, which is flat when a crank is parallel to it.
#[test]
fn a_parallelogram_is_written_exactly_and_its_change_points_are_named() {
    let designed = |flags: &str| {
        let scratch = Scratch::new();
        let findings = scratch.kinemacro(&format!("synth motion {flags} -o it.mech")).success();
        assert_says(&scratch.kinemacro("check it.mech").success(), &["change-point double-crank"]);
        findings
    };
    let poses = "--pose=16mm,23mm,-121deg --pose=39mm,61mm,-121deg --pose=48mm,27mm,-121deg";
    let flat = direction([25.0, 58.0], [-19.0, 39.0]).to_degrees() - 121.0;
    assert_says(
        &designed(&format!("{poses} --moving=25mm,58mm --moving=-19mm,39mm")),
        &[&format!("a change point at theta = {flat:.2} deg,")],
    );
    let mut random = Rng::with_seed(3);
    for round in 0..12 {
        let (tilt, radius) = (random.i32(-170..170), 20.0 + 30.0 * random.f64());
        let poses = [40.0, 80.0, 130.0].map(|degrees: f64| {
            let [x, y] = step([7.0, 3.0], radius, degrees.to_radians());
            format!("--pose={x}mm,{y}mm,{tilt}deg ")
        });
        // The line of the pivots is within 20° of the x-axis, so no pose is near a flat one.
        let (kind, turn) = [("fixed", 0), ("moving", tilt)][round % 2];
        let [x, y] = step([0.0; 2], 90.0, f64::from(random.i32(-20..20) - turn).to_radians());
        let findings =
            designed(&format!("{} --{kind}=0,0 --{kind}={x:.0}mm,{y:.0}mm", poses.concat()));
        assert!(!findings.contains("change point"), "{findings}");
    }
}
