use std::f64::consts::PI;

use super::outputs;
use super::recovery::default;
use crate::run::{assert_near, assert_says, kinemacro};

/// The angle between the sides `a` and `b` of a triangle.
fn corner(a: f64, b: f64, opposite: f64) -> f64 {
    ((a * a + b * b - opposite * opposite) / (2.0 * a * b)).acos()
}

/// The time ratio, the swing and the worst transmission angle of a crank-rocker.
fn figures([d, a, b, c]: [f64; 4]) -> [f64; 3] {
    let imbalance = (corner(b + a, d, c) - corner(b - a, d, c)).abs();
    [
        (PI + imbalance) / (PI - imbalance),
        corner(c, d, b + a) - corner(c, d, b - a),
        corner(b, c, d - a).min(PI - corner(b, c, d + a)),
    ]
}

#[test]
fn a_crank_rocker_has_the_ratio_and_swing_and_no_other_has_a_better_transmission_angle() {
    for (ratio, swing) in [(1.0, 60.0), (1.1, 20.0), (1.25, 45.0), (1.4, 100.0), (2.5, 70.0)] {
        let design =
            kinemacro(&format!("synth quick-return --ratio {ratio} --swing {swing}deg")).success();
        assert_says(&design, &["over 0 deg..360 deg", "require transmission(C)"]);
        outputs(&design, []);
        let found = figures(
            ["ground", "crank", "coupler", "rocker"]
                .map(|it| default(&design, &format!("{it}_length"))),
        );
        let swing = f64::to_radians(swing);
        assert_near(found[0], ratio, 1e-8);
        assert_near(found[1], swing, 1e-8);

        // All others: the crank's pivot anywhere on the two circles through the ends of the swing.
        let (imbalance, (half_chord, height)) =
            (PI * (ratio - 1.0) / (ratio + 1.0), (0.5 * swing).sin_cos());
        let radius = half_chord / imbalance.sin();
        for (side, at) in
            [1.0, -1.0].into_iter().flat_map(|side| (0..3600).map(move |at| (side, at)))
        {
            let (sin, cos) = (f64::from(at) * PI / 1800.0).sin_cos();
            let (x, y) = (radius * cos, side * radius * imbalance.cos() + radius * sin);
            let [near, far] = [-1.0, 1.0].map(|end| (x + end * half_chord).hypot(y));
            let rival =
                figures([x.hypot(y + height), 0.5 * (far - near).abs(), 0.5 * (far + near), 1.0]);
            let is_equal =
                (rival[0] - ratio).abs() + (rival[1] - swing).abs() < 1e-6 && far + near <= 6.0;
            assert!(!(is_equal && rival[2] > found[2] + 1e-6), "{rival:?} beats {found:?}");
        }
    }
}

#[test]
fn a_slotted_lever_has_the_ratio_and_stroke() {
    for ratio in [1.2, 2.0, 5.0] {
        let design =
            kinemacro(&format!("synth quick-return --ratio {ratio} --stroke 12in")).success();
        // The strokes end where the crank is square to the lever.
        let half_return = (default(&design, "crank_length") / default(&design, "centres")).acos();
        assert_near((PI - half_return) / half_return, ratio, 1e-8);
        let ends = outputs(&design, [half_return, -half_return].map(|it| it - 0.5 * PI));
        assert_near(ends[0][0] - ends[1][0], 0.3048, 1e-10);
    }
}

#[test]
fn what_cannot_be_had_is_refused() {
    let call = |flags: &str| kinemacro(&format!("synth quick-return {flags}"));
    call("--ratio 4 --swing 30deg").fails(1, &["no crank-rocker"]);
    call("--ratio 2 --swing 60deg --min-transmission 45deg")
        .fails(1, &["best transmission angle found is"]);
    call("--ratio 1 --stroke 1m").fails(1, &["ratio of 1"]);
    call("--ratio 0.5 --swing 30deg").fails(2, &["at least 1"]);
    call("--ratio 2 --swing 30deg --linkage slotted-lever").fails(2, &["--stroke"]);
    assert_says(
        &call("--ratio 5/4 --swing 60deg --stroke 80mm").success(),
        &["rocker_length = 80 mm;"],
    );
}
