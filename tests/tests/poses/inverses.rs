//! An inverse answers only with inputs that give its pose back, unless it is `as drivers`.

use crate::floats::{assert_refused, assert_value, assert_within, by_float, deg, narrow, wide};
use crate::geometry::{apex, ram, tip};
use crate::mechanisms::{flap, plotter, straight_arm};
use kinemacro::nalgebra::Point2;
use kinemacro::{BatchError, Error, Real, mechanism};

in_both_floats! {
    the_rams_of_an_excavator_give_the_pose_back,
    a_plotter_is_refused_just_where_its_pen_is_below_the_elbows,
    drivers_take_a_ram_over_its_dead_centre,
    every_kind_of_call_refuses_the_other_assembly,
    near_chooses_the_working_mode,
}

fn the_rams_of_an_excavator_give_the_pose_back<T: Real>() {
    mechanism!(mod arm = "cases/control/excavator.mech");
    let (mut given, mut refused) = (0, 0);
    // Among them is (8, 0) m at 10 deg, where the bucket's linkage is over its dead centre.
    for x in (3..=9).map(f64::from) {
        for y in (-3..=4).map(f64::from) {
            for pitch in (-170..=70).step_by(30).map(|it| f64::from(it).to_radians()) {
                let state = match arm::ik::position::<T>([x, y, pitch].map(narrow)) {
                    Ok(state) => state,
                    Err(error) => {
                        refused += u32::from(matches!(error, Error::OtherAssembly { .. }));
                        continue;
                    }
                };
                let rams = [state.boom_ram, state.stick_ram, state.bucket_ram].map(|it| it.value());
                let driven = arm::position(rams).unwrap();
                let miss = (driven.T.position().map(wide) - Point2::new(x, y)).norm();
                assert!(miss < by_float::<T>(1e-8, 1e-2), "({x}, {y}, {pitch}) is {miss} m off");
                given += 1;
            }
        }
    }
    assert!(given > 150 && refused > 0, "{given} were given and {refused} refused");
}

fn a_plotter_is_refused_just_where_its_pen_is_below_the_elbows<T: Real>() {
    let mut counts = [0; 2];
    for x in (-4..=4).map(|step| 0.01 * f64::from(step)) {
        for y in (3..=20).map(|step| 0.02 * f64::from(step)) {
            let pen = Point2::new(x, y);
            let left = apex(Point2::new(-0.095, 0.0), pen, [0.2, 0.25]);
            let right = apex(pen, Point2::new(0.095, 0.0), [0.25, 0.2]);
            let is_above = (right - left).perp(&(pen - left)) > 0.0;
            let outcome = plotter::ik::position::<T>([x, y].map(narrow));
            if is_above {
                assert_value(outcome.unwrap().A.position().y, left.y);
            } else {
                assert_refused!(outcome, Error::OtherAssembly { joint: "T", .. });
            }
            counts[usize::from(is_above)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

fn drivers_take_a_ram_over_its_dead_centre<T: Real>() {
    let mut state = flap::by_tilt::position(T::zero()).unwrap();
    for tilt in (1..=24).map(|step| f64::from(30 * step).to_radians()) {
        state = flap::by_tilt::position_near(narrow(tilt), &state).unwrap();
        assert_value(state.ram.value(), ram(tilt));
        let plain = flap::by_tilt::velocity(narrow(tilt), T::one()).unwrap();
        assert_value(plain.ram.velocity(), 0.06 * tilt.cos() / ram(tilt));
    }
}

fn every_kind_of_call_refuses_the_other_assembly<T: Real>() {
    let (beyond, start) = (deg::<T>(120.0), flap::ik::position(deg::<T>(60.0)).unwrap());
    for error in [
        flap::ik::position(beyond).unwrap_err(),
        flap::ik::acceleration(beyond, T::one(), T::one()).unwrap_err(),
        flap::ik::position_near(beyond, &start).unwrap_err(),
        flap::ik::velocity_near(beyond, T::one(), &start).unwrap_err(),
    ] {
        assert!(matches!(error, Error::OtherAssembly { .. }), "{error}");
        assert!(error.to_string().contains("`as drivers`"), "{error}");
    }
    let mut rams = [T::zero(); 2];
    let outcome = flap::ik::batch::position(&[T::one(), beyond], &mut rams, |it| it.ram.value());
    assert_refused!(
        outcome,
        BatchError::Failed { count: 1, first: 1, error: Error::OtherAssembly { .. }, .. }
    );
    assert_value(rams[0], ram(1.0));
    assert!(wide(rams[1]).is_nan());
}

fn near_chooses_the_working_mode<T: Real>() {
    for [theta, psi] in [[0.0, 0.5], [-1.0, 2.0], [1.2, 1.0]] {
        let target = tip([0.15; 2], [theta, psi]).map(narrow::<T>);
        let right = straight_arm::right_handed::position(target).unwrap();
        assert_value(right.theta.value(), theta);
        assert_value(right.psi.value(), psi);
        let left = straight_arm::left_handed::position(target).unwrap();
        assert_value(left.theta.value(), theta + psi);
        assert_value(left.psi.value(), -psi);
    }
    // The mechanism itself is still assembled straight.
    assert_within(straight_arm::position([T::zero(); 2]).unwrap().X.value(), 0.3, 1e-7);
}
