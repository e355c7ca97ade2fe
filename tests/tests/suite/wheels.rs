//! Gears and wheels, far from the assembled pose.

use crate::generated::{Subject, cycloid, planetary, rocking_sector, three_planets};
use crate::motions::check_track;
use crate::{assert_close, check_each};
use std::f64::consts::{PI, TAU};

const MANY_TURNS: [f64; 4] = [-1000.3 * TAU, -17.6 * TAU, 40.1 * TAU, 999.9 * TAU];

#[test]
fn turns_are_counted_through_gears_and_dyads() {
    check_each(
        ["gear_train", "dragged_gear", "geared_crank", "sun_and_planet", "geared_five_bar"],
        |name| {
            let subject = Subject::named(name);
            let track = subject.track(15.0 * TAU, 2.9);
            check_track(&subject, &track).map_err(|what| format!("{name}: {what}"))
        },
    );
}

#[test]
fn planets_keep_the_ratio_of_their_teeth() {
    for theta in MANY_TURNS {
        let state = three_planets::velocity(theta, 78.0).unwrap();
        let (sin, cos) = (theta * 18.0 / 78.0).sin_cos();
        assert_close(state.C1.position().coords.as_slice(), &[0.039 * cos, 0.039 * sin], 1e-10);
        assert_close(&[state.carrier.angular_velocity()], &[18.0], 1e-14);

        let point = planetary::position(theta).unwrap().P.position();
        assert_close(point.coords.as_slice(), &[0.06 * theta.cos(), 0.0], 1e-10);
    }
}

#[test]
fn a_wheel_travels_its_circumference_each_turn() {
    for theta in MANY_TURNS {
        let travel = cycloid::position(theta).unwrap().contact.travel();
        assert_close(&[travel], &[-0.05 * (theta - 15_f64.to_radians())], 1e-14);
    }
}

#[test]
fn an_output_angle_does_not_jump_at_half_a_turn() {
    let swings: Vec<_> = (0..70)
        .map(|step| rocking_sector::position(0.1 * f64::from(step)).unwrap().swing.value())
        .collect();
    assert!(swings.iter().any(|&swing| swing > PI) && swings.iter().any(|&swing| swing < PI));
    assert!(swings.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.2), "{swings:?}");
}
