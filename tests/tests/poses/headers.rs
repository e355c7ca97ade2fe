//! What the header of each file in `tests/poses` asks of the command, asked of the macro.

use crate::floats::{assert_refused, assert_within, deg, mm};
use crate::mechanisms::{
    belted_leg, belted_scara, geared_lever, plotter, tilting_group, two_ranges, uneven_cranks,
};
use kinemacro::{Error, mechanism};
use std::fs;

/// To the last digit of the headers.
#[track_caller]
fn assert_degrees(angle: f64, expected: f64) {
    assert_within(angle.to_degrees(), expected, 1e-3);
}

#[test]
fn every_file_has_a_test_of_its_name() {
    let paths = fs::read_dir("poses").unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = paths.filter(|path| path.extension().unwrap() == "mech").collect();
    assert!(files.len() >= 20);
    for file in files {
        let test = format!("fn {}()", file.file_stem().unwrap().display());
        assert!(include_str!("headers.rs").contains(&test), "there is no `{test}`");
    }
}

#[test]
fn build_refuses_good_machine() {
    mechanism!(mod m = "poses/build_refuses_good_machine.mech");
    let model = m::Params::<f64> { base: 0.19, arm: 0.2, fore: 0.24 }.build().unwrap();
    assert_within(model.position([100.0, 80.0].map(deg)).unwrap().ty.value(), 0.39888, 1e-5);
}

#[test]
fn counting_encoder() {
    mechanism!(mod m = "poses/counting_encoder.mech");
    // The crank's angle is some 16 000 rad, whose last place in `f32` is 0.002 rad.
    let height = 0.05 * (316_228.0_f64 / 19.2).sin();
    assert_within(m::position(316_228.0_f32).unwrap().height.value(), height, 0.05 * 0.004);
}

#[test]
fn far_from_origin() {
    mechanism!(mod m = "poses/far_from_origin.mech");
    assert_degrees(m::position::<f64>(deg(-30.0)).unwrap().rocker.angle(), 64.028);
}

#[test]
fn float_loses_limit() {
    mechanism!(mod m = "poses/float_loses_limit.mech");
    assert_within(m::position(0.1_f32).unwrap().P.position().x, 0.1, 1e-7);
    assert_refused!(m::position(-0.1_f32), Error::Unreachable { .. });
}

#[test]
fn gear_turns_param() {
    let model = geared_lever::Params { d: 0.09_f64 }.build().unwrap();
    assert_degrees(model.position(deg(730.0)).unwrap().wheel.angle(), 81.818);
}

#[test]
fn gear_turns_two_inputs() {
    let state = belted_leg::position::<f64>([35.0, 155.0].map(deg)).unwrap();
    assert_degrees(state.wheel.angle(), 88.986);
}

#[test]
fn group_drops_turn() {
    let state = tilting_group::position::<f64>([0.0, -190.0].map(deg)).unwrap();
    assert_degrees(state.table.angle(), -3.419);
}

#[test]
fn group_fails_at_home() {
    mechanism!(mod m = "poses/group_fails_at_home.mech");
    assert_degrees(m::position(-0.013_f64).unwrap().rod.angle(), -146.696);
    assert_degrees(m::position(-0.06_f64).unwrap().rod.angle(), 149.917);
}

#[test]
fn inverse_extra_turn() {
    assert_degrees(belted_scara::ik::position([0.13_f64, -0.22]).unwrap().elbow.value(), 21.275);
}

#[test]
fn inverse_other_assembly() {
    assert_within(plotter::ik::position([0.0_f64, 0.3]).unwrap().T.position().y, 0.3, 1e-6);
    assert_refused!(plotter::ik::position([0.0_f64, 0.06]), Error::OtherAssembly { .. });
}

#[test]
fn inverse_over_centre() {
    mechanism!(mod m = "poses/inverse_over_centre.mech");
    assert_within(m::ik::position::<f64>(deg(60.0)).unwrap().ram.value(), 0.48366, 1e-5);
    assert_refused!(m::ik::position::<f64>(deg(120.0)), Error::OtherAssembly { .. });
}

#[test]
fn modes_and_limits() {
    mechanism!(mod m = "poses/modes_and_limits.mech");
    assert_degrees(m::ik::position([0.15_f64, 0.15]).unwrap().psi.value(), 90.0);
    let left_handed = m::Model::<f64>::in_mode(m::Mode::left_handed);
    assert_degrees(left_handed.ik().position([0.15, 0.15]).unwrap().psi.value(), -90.0);
    assert_refused!(m::ik::position([0.04_f64, 0.0]), Error::BeyondLimit { joint: "psi", .. });
}

#[test]
fn param_change_point() {
    let model = uneven_cranks::Params { r: 0.04_f64 }.build().unwrap();
    assert_degrees(model.position(deg(-30.0)).unwrap().rocker.angle(), -30.0);
}

#[test]
fn param_second_range() {
    let model = two_ranges::Params { b: 0.04_f64 }.build().unwrap();
    assert_refused!(model.position(deg(-70.0)), Error::Unreachable { .. });
}

#[test]
fn shallow_dead_centre() {
    mechanism!(mod m = "poses/shallow_dead_centre.mech");
    assert_within(m::input_range::<f64>().min.unwrap().to_degrees(), -163.44, 0.01);
    assert_refused!(m::position::<f64>(deg(-172.0)), Error::Unreachable { .. });
}

#[test]
fn sweep_geared_motor() {
    mechanism!(mod m = "poses/sweep_geared_motor.mech");
    let mut state = m::ik::position::<f64>([-150.0, -100.0].map(mm)).unwrap();
    for y in [-125.0, -150.0] {
        state = m::ik::position_near([-150.0, y].map(mm), &state).unwrap();
    }
    assert_degrees(state.motor.value(), 726.593);
}

#[test]
fn sweep_hangs() {
    mechanism!(mod m = "poses/sweep_hangs.mech");
    let mut last = None;
    for degrees in (0..=360).map(f64::from) {
        let near = last.and_then(|last| m::position_near(deg(degrees), &last).ok());
        last = near.or_else(|| m::position::<f64>(deg(degrees)).ok());
        if degrees < 36.87 {
            assert_degrees(last.unwrap().lever.angle(), degrees);
        } else if degrees < 270.0 {
            assert!(last.is_none(), "{degrees} deg is out of reach");
        }
    }
}

#[test]
fn thighs_cross() {
    mechanism!(mod m = "poses/thighs_cross.mech");
    let mut state = m::position::<f64>([-95.0, -85.0].map(deg)).unwrap();
    for q in [[-93.0, -87.0], [-91.0, -89.0], [-89.0, -91.0]] {
        state = m::position_near(q.map(deg), &state).unwrap();
    }
    assert_within(state.C.position().y, -0.299_977, 1e-6);
    let plain = m::position::<f64>([225.0, -45.0].map(deg)).unwrap();
    assert_within(plain.C.position().y, -0.257_794, 1e-6);
}

#[test]
fn wheel_wrong_assembly() {
    mechanism!(mod m = "poses/wheel_wrong_assembly.mech");
    assert_degrees(m::position(0.0_f64).unwrap().wheel.angle(), 143.798);
}

#[test]
fn wrap_with_gear() {
    mechanism!(mod m = "poses/wrap_with_gear.mech");
    match m::position::<f64>(deg(350.0)) {
        Ok(state) => assert_degrees(state.pinion.angle(), 15.0),
        Err(error) => assert!(matches!(error, Error::Unreachable { .. }), "{error}"),
    }
}
