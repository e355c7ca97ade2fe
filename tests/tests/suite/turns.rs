//! A gear on a link that a loop turns must follow that link's whole turns.

use crate::check_each;
use kinemacro_core::FaultKind;
use kinemacro_core::eval::Evaluator;
use kinemacro_core::graph::Order;
use kinemacro_core::model::Model;
use kinemacro_reference::random::{self, Family};
use kinemacro_tests::Definition;
use std::f64::consts::{PI, TAU};

/// The definition with a wheel belted to each pinned link, and an output for its angle.
fn with_belts(text: &str) -> String {
    let (links, mut text) = (Definition::read(text).links, text.to_owned());
    for (index, link) in links.iter().enumerate().skip(1) {
        let holds = |point: &str| link.points.iter().any(|own| &*own.0 == point);
        let carrier = links.iter().filter(|other| other.name != link.name).find_map(|other| {
            let find = |is_shared| other.points.iter().find(|point| holds(&point.0) == is_shared);
            Some((&other.name, &find(true)?.0, &find(false)?.0))
        });
        if let Some((carrier, pin, centre)) = carrier {
            let name = &link.name;
            text += &format!(
                "link wheel{index} {{ {centre} }}
                belt belt{index}: {name}({pin}, 17) with wheel{index}({centre}, 40);
                output turned{index} = angle(wheel{index}, {carrier});\n"
            );
        }
    }
    text
}

/// Moves in a straight line while the mechanism has rates, and compares each step of each wheel with
/// the integral of its speed. A lost turn of a link would be a step of 2.67 rad.
fn follow(text: &str, params: &[f64], heading: &[f64]) -> Result<usize, String> {
    let model = Model::from_text(&with_belts(text)).map_err(|errors| format!("{errors:?}"))?;
    let Ok(compiled) = kinemacro_core::compile(&model) else { return Ok(0) };
    let solution = &compiled.forward;
    let mut evaluator = Evaluator::new(solution);
    params.iter().enumerate().for_each(|(index, &value)| evaluator.set_param(index, value));
    let units: Vec<_> = (0..solution.drivers.len()).map(|at| solution.natural_step(at)).collect();
    let at = |step: usize| -> Vec<f64> {
        let (start, along) = (&solution.assembled.inputs, 0.02 * step as f64);
        (0..start.len()).map(|at| start[at] + along * heading[at] * units[at]).collect()
    };
    let mut last: Option<Vec<[f64; 3]>> = None;
    for step in 0..700 {
        let speeds: Vec<_> =
            at(step + 1).iter().zip(at(step)).map(|(to, from)| to - from).collect();
        let [low, high] = solution.limits();
        if low.is_some_and(|low| at(step)[0] < low) || high.is_some_and(|high| at(step)[0] > high) {
            return Ok(step);
        }
        let motion = match evaluator.solve(Order::Velocity, &at(step), &speeds, &[]) {
            Ok(motion) => motion,
            Err(fault) if fault.kind == FaultKind::Singular => continue,
            Err(_) => return Ok(step),
        };
        if motion.links.iter().any(|link| link.omega.abs() > 0.25) {
            return Ok(step);
        }
        let pairs = last.iter().flatten().zip(&motion.coordinates).zip(&model.coordinates);
        for ((before, now), item) in pairs.filter(|it| it.1.name.text.starts_with("turned")) {
            if (now[0] - before[0] - 0.5 * (before[1] + now[1])).abs() > 1.0 {
                return Err(format!("`{}` jumps at {:?} in\n{text}", item.name, at(step)));
            }
        }
        last = Some(motion.coordinates);
    }
    Ok(700)
}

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

#[test]
fn random_chains_with_a_parameter_or_several_inputs() {
    let mut steps = 0;
    for (family, seeds) in [(Family::Dyads, 40), (Family::AnyInput, 20), (Family::ChangePoints, 40)]
    {
        check_each(0..seeds, |seed| {
            let text = random::mechanism(family, seed).replace("drive0 = ", "drive0 = zero + ");
            let text = format!("param zero = 0;\n{text}");
            steps += follow(&text, &[], &[if seed % 2 == 0 { 1.0 } else { -1.0 }; 4])?;
            Ok(())
        });
    }
    check_each(0..40, |seed| {
        let heading = [1.0, 2.0, 3.0, 4.0].map(|at| (at * 0.37 * TAU * seed as f64).cos());
        steps += follow(&random::mechanism(Family::SeveralInputs, seed), &[], &heading)?;
        Ok(())
    });
    assert!(steps > 5000, "the mechanisms hardly moved: {steps}");
}
