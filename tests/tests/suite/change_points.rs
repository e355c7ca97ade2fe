//! Flat poses, where the right answer is known exactly.

use crate::generated::{self, Subject};
use crate::{assert_close, check_each};
use kinemacro::Error;
use kinemacro_tests::{Drive, Order, Precision, Quantity};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Keeps the comparison with the Newton solver honest: it must have samples on a change point.
#[test]
fn the_reference_samples_the_change_points() {
    let subjects = Subject::in_folders(&["change_points"])
        .filter(|subject| subject.definition.inputs.len() == 1);
    check_each(subjects, |subject| {
        let track = subject.track(TAU, 1.0);
        let is_sampled = |point: &f64| {
            track.samples.iter().any(|sample| (sample.drive.at[0] - point).abs() < 1e-6)
        };
        match !track.change_points.is_empty() && track.change_points.iter().all(is_sampled) {
            true => Ok(()),
            false => Err(format!("{} has {:?}", subject.name, track.change_points)),
        }
    });
}

/// Checks that, at each value of the inputs, `copy` turns exactly as `original` does and `level` not at all.
fn check_parallel(name: &str, poses: &[&[f64]], [original, copy, level]: [&str; 3]) {
    let subject = Subject::named(name);
    for at in poses {
        let drive = Drive { at: at.to_vec(), speed: vec![3.0, -0.5], accel: vec![-2.0, 7.0] };
        for (precision, ulp) in Precision::ALL.into_iter().zip([f64::EPSILON, f32::EPSILON.into()])
        {
            let motion = subject.solve(precision, Order::Acceleration, &drive).unwrap();
            subject.definition.check_closure(&motion, 8.0 * ulp).unwrap();
            for rate in [Order::Velocity, Order::Acceleration].map(Quantity::Angle) {
                assert_eq!(motion.get(copy, rate), motion.get(original, rate), "{name} at {at:?}");
                if !level.is_empty() {
                    assert_eq!(motion.get(level, rate), [0.0; 2], "{name} at {at:?}");
                }
            }
        }
    }
}

#[test]
fn parallelograms_are_exact_where_they_lie_flat() {
    let flat: [&[f64]; 6] = [&[0.0], &[PI], &[-PI], &[TAU], &[1e-9], &[PI + 1e-12]];
    check_parallel("parallelogram", &flat, ["crank", "follower", "coupler"]);
    check_parallel("coupling_rod", &flat, ["front", "rear", "rod"]);
    check_parallel("three_crank_plate", &flat, ["first", "third", "plate"]);
    check_parallel("lazy_tongs", &[&[0.0], &[FRAC_PI_2], &[PI]], ["up1", "up3", ""]);
    let skew = 4_f64.atan2(3.0) - 25_f64.to_radians();
    check_parallel(
        "skew_parallelogram",
        &[&[skew], &[skew + PI]],
        ["crank", "follower", "coupler"],
    );
}

#[test]
fn parallelograms_are_exact_with_several_inputs() {
    check_parallel("palletiser", &[&[1.0, 1.0], &[0.0, PI], &[PI, 0.0]], ["lever", "forearm", ""]);
    let both_flat: [&[f64]; 2] = [&[0.0, FRAC_PI_2], &[PI, -FRAC_PI_2]];
    check_parallel("desk_lamp", &both_flat, ["upper_front", "upper_back", "head"]);
    check_parallel("floating_parallelogram", &[&[0.0, 2.0], &[PI, -1.0]], ["near", "far", ""]);
}

#[test]
fn an_isosceles_slider_crank_is_simple_harmonic() {
    for quarter_turns in -8..=8 {
        let theta = f64::from(quarter_turns) * FRAC_PI_2;
        let stroke = generated::isosceles_slider::acceleration(theta, 1.0, 0.0).unwrap().stroke;
        let (sin, cos) = theta.sin_cos();
        let actual = [stroke.travel(), stroke.velocity(), stroke.acceleration()];
        assert_close(&actual, &[0.16 * cos, -0.16 * sin, -0.16 * cos], 1e-10);
    }
}

#[test]
fn a_lever_whose_pivot_is_on_the_crank_circle_turns_at_half_speed() {
    for quarter_turns in -8..=8 {
        let theta = f64::from(quarter_turns) * FRAC_PI_2;
        let lever = generated::through_the_pivot::acceleration(theta, 2.0, 1.0).unwrap().lever;
        let (sin, cos) = ((theta + FRAC_PI_2) / 2.0).sin_cos();
        let axis = lever.pose().rotation;
        let actual = [axis.re, axis.im, lever.angular_velocity(), lever.angular_acceleration()];
        assert_close(&actual, &[cos, sin, 1.0, 0.5], 1e-10);
    }
}

#[test]
fn a_linkage_a_tenth_of_a_millimetre_short_does_not_reach_its_flat_pose() {
    let flat = [
        ("short_rocker", PI),
        ("short_parallelogram", 0.0),
        ("short_parallelogram", PI),
        ("short_rod", FRAC_PI_2),
    ];
    for (name, at) in flat {
        for precision in Precision::ALL {
            let error = Subject::named(name)
                .solve(precision, Order::Position, &Drive::single(at, 0.0, 0.0))
                .err();
            assert!(matches!(error, Some(Error::Unreachable { .. })), "{name}: {error:?}");
        }
    }
}

#[test]
fn a_linkage_a_tenth_of_a_millimetre_long_takes_the_tight_bend() {
    check_each(
        ["long_rocker", "long_parallelogram", "long_rod", "long_crank", "short_crank"],
        |name| {
            let subject = Subject::named(name);
            let track = subject.track(PI, 0.013);
            crate::motions::check_track(&subject, &track).map_err(|what| format!("{name}: {what}"))
        },
    );
}

#[test]
fn a_group_passes_where_two_of_its_loops_come_flat_at_once() {
    kinemacro::mechanism! {
        /// Hart's A-frame, whose apex moves on an exactly straight line.
        mod frame {
            ground { A: (0, 0), B: (400 mm, 0) }
            link left_leg  { A, E: 300 mm, C: 400 mm }
            link right_leg { B, F: 300 mm, D: 400 mm }
            link tie       { E, F: 200 mm }
            link left_arm  { C, P: 200 mm }
            link right_arm { D, P: 200 mm }
            input height = y(P);
            assemble { height: 400 mm, left_leg: 40 deg, F: (400 mm, 300 mm), P: (200 mm, 400 mm) }
        }
    }
    for height in (-500..=500).map(|step| 1e-3 * f64::from(step)) {
        let apex = frame::acceleration(height, 1.0, 2.0).unwrap().P;
        let found = [apex.position().coords, apex.velocity(), apex.acceleration()];
        let found: Vec<f64> = found.iter().flatten().copied().collect();
        crate::assert_close(&found, &[0.2, height, 0.0, 1.0, 0.0, 2.0], 1e-10);
    }
}
