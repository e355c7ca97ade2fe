//! A gear on a link that a loop turns must follow that link's whole turns.

#[path = "../random/belts.rs"]
mod belts;

use belts::follow;
use std::f64::consts::PI;

/// A slotted lever whose pivots are `base` apart.
fn slotted(crank_in_mm: u32) -> String {
    format!(
        "param base = 100 mm;
        ground {{ O: (0, 0), Q: (0, -base) }}
        link crank {{ O, P: {crank_in_mm} mm }}
        link lever {{ Q, R: 300 mm }}
        slide slot: P on lever along Q -> R;
        input theta = angle(crank);
        assemble {{ theta: 90 deg, lever: 90 deg }}"
    )
}

#[test]
fn parameters_may_turn_a_rocker_into_a_crank() {
    let four_bar = "param base = 100 mm;
        ground { A: (0, 0), D: (base, 0) }
        link crank { A, B: 40 mm }
        link coupler { B, C: 110 mm }
        link follower { D, C: 100 mm }
        input theta = angle(crank);
        assemble { theta: 120 deg, C: (70 mm, 90 mm) }";
    for text in [four_bar, &slotted(40)] {
        for (base, sense) in [(0.01, 1.0), (0.02, -1.0), (0.07, 1.0), (0.15, -1.0)] {
            assert_eq!(follow(text, &[base], &[sense]), Ok(700), "{base}");
        }
    }
}

#[test]
fn parameters_may_undo_a_change_point_or_change_its_kind() {
    let four_bar = "param base = 100 mm; param crank_length = 40 mm;
        param rod = 100 mm; param follower_length = 40 mm;
        ground { A: (0, 0), D: (base, 0) }
        link crank { A, B: crank_length }
        link coupler { B, C: rod }
        link follower { D, C: follower_length }
        input theta = angle(crank);
        assemble { theta: 90 deg, C: (70 mm, -30 mm) }";
    let slotted = &slotted(100);
    let trials: [(&str, &[f64]); 7] = [
        (four_bar, &[0.1, 0.04, 0.1, 0.04]),
        (four_bar, &[0.1, 0.13, 0.1, 0.13]),
        (four_bar, &[0.1, 0.03, 0.1, 0.06]),
        (four_bar, &[0.04, 0.1, 0.1, 0.1]),
        (slotted, &[0.1]),
        (slotted, &[0.15]),
        (slotted, &[0.05]),
    ];
    for (text, params) in trials {
        for sense in [1.0, -1.0] {
            assert_eq!(follow(text, params, &[sense]), Ok(700), "{params:?}");
        }
    }
}

#[test]
fn the_inverse_of_a_belted_arm_is_right_all_round() {
    kinemacro::mechanism! {
        mod arm {
            ground { O: (0, 0) }
            link upper  { O, E: 250 mm }
            link fore   { E, W: 200 mm }
            link pulley { O }
            belt tendon: pulley(O, 20) with fore(E, 30);
            input shoulder = angle(upper);
            input motor = angle(pulley);
            output across = x(W);
            output up = y(W);
            inverse ik(across, up);
            assemble { shoulder: 20 deg, motor: 110 deg }
        }
    }
    let home = arm::position([20_f64, 110.0].map(f64::to_radians)).unwrap().W.position();
    for reach in [0.06_f64, 0.12, 0.3, 0.44] {
        for step in -15..=15 {
            let bearing = home.y.atan2(home.x) + f64::from(step) * PI / 16.0;
            let elbow = ((reach * reach - 0.25 * 0.25 - 0.2 * 0.2) / (2.0 * 0.25 * 0.2)).acos();
            let shoulder = bearing - f64::atan2(0.2 * elbow.sin(), 0.25 + 0.2 * elbow.cos());
            let s = arm::ik::position([reach * bearing.cos(), reach * bearing.sin()]).unwrap();
            let found = [s.shoulder.value(), s.motor.value()];
            crate::assert_close(&found, &[shoulder, shoulder + 1.5 * elbow], 1e-12);
        }
    }
}

#[test]
fn the_thighs_of_a_coaxial_leg_may_go_round_together() {
    let leg = "ground { O: (0, 0), G: (1, 0) }
        link left_thigh { O, B: 1 }
        link right_thigh { O, D: 1 }
        link left_shin { B, C: 2 }
        link right_shin { D, C: 2 }
        input a = angle(left_thigh);
        input b = angle(right_thigh);
        assemble { a: -150 deg, b: -30 deg, C: (0, -2) }";
    assert_eq!(follow(leg, &[], &[1.0, 0.95]), Ok(700));
}
