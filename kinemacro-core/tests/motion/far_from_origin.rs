//! Distance from the origin changes nothing, however it is written.

use std::f64::consts::TAU;

use kinemacro_core::expr::Order;
use kinemacro_core::solution::Evaluator;

use crate::{assert_locks, assert_repeats, with_compiled};

/// Ways to write ground points A and D that are 100 mm apart.
const GROUNDS: [&str; 10] = [
    "ground { A: (20000 m, 0), D: (20000 m + 100 mm, 0) }",
    "ground { A: (20000 m, 0), D: (20000.1 m, 0) }",
    "ground { A: (-5400000.73 m, 431000.2 m), D: (-5400000.67 m, 431000.28 m) }",
    "ground { A: (3000000 ft, 0), D: (3000000 ft + 100 mm, 0) }",
    "ground { A: (900 km, 70 km), D: (900 km + 100 mm * cos(30 deg), 70 km + 100 mm * sin(30 deg)) }",
    "const X = 900 km * sqrt(2); ground { A: (X - 30 mm, X), D: (X + 70 mm, X) }",
    "const X = 900 km + 100 mm * sqrt(2); ground { A: (X / 3, 0), D: ((X + 300 mm) / 3, 0) }",
    "param X = 900 km; ground { A: (X + 13 mm, 0), D: (X + 113 mm, 0) }",
    "param X = 900 km; ground { A: (X, 0), D: (900000.1 m, 0) }",
    "param X = 900000.03 m; param Y = 900000.13 m; ground { A: (X, 0), D: (Y, 0) }",
];

fn four_bar(ground: &str, rocker: &str) -> String {
    format!(
        "{ground}
        link crank {{ A, B: 40 mm }} link coupler {{ B, C: 100 mm }} link rocker {{ D, C: 40 mm }}
        input theta = angle(crank);
        assemble {{ theta: 120 deg, rocker: {rocker} }}"
    )
}

#[test]
fn an_antiparallelogram_keeps_its_change_points() {
    for ground in GROUNDS {
        assert_repeats(&four_bar(ground, "-100 deg"), TAU, 2);
    }
}

#[test]
fn a_parallelogram_is_recognised() {
    // In the last two, the sides are equal only at the defaults.
    for ground in &GROUNDS[..8] {
        let order = with_compiled(&four_bar(ground, "120 deg"), |it| it.forward.order.join("\n"));
        assert!(order.contains("form a parallelogram"), "{ground}\n{order}");
    }
}

#[test]
fn a_coordinate_as_input_keeps_its_limits() {
    for x in [0.0, 2e4, -5e6] {
        let text = format!(
            "ground {{ O: ({x} m, 0) }} link arm {{ O, P: 100 mm }}
            input q = x(P);
            assemble {{ q: {x} m + 20 mm, arm: 80 deg }}"
        );
        assert_locks(&text, [x - 0.1, x + 0.1], 1e-12 + 8.0 * f64::EPSILON * f64::abs(x));
    }
}

#[test]
fn an_inverse_keeps_its_singular_threshold() {
    for x in [0.0, 2e4, -5e6] {
        let text = format!(
            "ground {{ O: ({x} m, 0) }} link boom {{ O }} link ram {{ P }}
            slide s: ram on boom along O at 0 deg;
            input a = angle(boom); input r = travel(s);
            output px = x(P); output py = y(P);
            inverse ik(px, py);
            assemble {{ a: 0 deg, r: 1 m }}"
        );
        with_compiled(&text, |compiled| {
            // At 1/1024 m from the pivot, the boom turns at 1024 rad/s for 1 m/s across it.
            let (at, speed) = ([x + 1.0 / 1024.0, 0.0], [0.0, 1.0]);
            let mut inverse =
                compiled.inverses[0].with_instance(0, |it| Evaluator::new(it, [&[]; 3]));
            let motion = inverse.solve(Order::Velocity, &at, &speed, &[]);
            assert!((motion.unwrap().links[1].omega - 1024.0).abs() < 1e-9);
        });
    }
}
