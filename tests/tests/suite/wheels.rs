//! Gears and wheels, far from the assembled pose.

use crate::generated::{
    Subject, carted_slider, cycloid, planetary, plank_on_roller, pulled_wheel, racked_drag_link,
    rocking_sector, three_planets,
};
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
fn what_rolls_along_a_fixed_guide_goes_on_for_ever() {
    for way in [-3000.7_f64, -61.0, 3.3, 171.5, 5000.1] {
        // With the wheel at φ, its centre is at −rφ.
        let (phi, s) = (-way / 0.1, carted_slider::position(way).unwrap());
        assert_close(&[s.S.position().x], &[way + 0.12 * phi.cos()], 1e-13);

        let rod = (0.4 * 0.4 - (0.03 * phi.sin() - 0.05).powi(2)).sqrt();
        let s = pulled_wheel::position(way + 0.03 * phi.cos() + rod).unwrap();
        assert_close(&[s.A.position().x], &[way], 1e-13);

        assert_close(
            &[plank_on_roller::position(way).unwrap().A.position().x],
            &[(way - PI * 0.05) / 2.0],
            1e-13,
        );

        // Forty turns of the pinion are seventeen of the pulley.
        let marks = [way, way + 40.0 * TAU * 0.02]
            .map(|feed| racked_drag_link::position(feed).unwrap().M.position());
        assert_close(marks[0].coords.as_slice(), marks[1].coords.as_slice(), 1e-9);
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
