//! Each generated mechanism against the Newton solver, over all that it can reach in two turns
//! either way.

use crate::check_each;
use crate::generated::{Subject, four_bar_offsets, lower_assembly, upper_assembly};
use kinemacro::Error;
use kinemacro_tests::{Drive, Order, Precision, Track};
use std::f64::consts::TAU;

fn follow(folders: &[&str]) {
    check_each(Subject::in_folders(folders), |subject| {
        let track = subject.track(2.1 * TAU, 0.11);
        check_track(&subject, &track)
            .and_then(|()| check_limits(&subject, &track))
            .map_err(|what| format!("{}: {what}", subject.name))
    });
}

/// Checks the samples of a track in all six functions, in both precisions.
pub fn check_track(subject: &Subject, track: &Track) -> Result<(), String> {
    assert!(!track.samples.is_empty(), "{} does not move", subject.name);
    for precision in Precision::ALL {
        // The lower orders repeat part of the highest, so fewer samples do for them.
        for (order, stride) in Order::ALL.into_iter().zip([5, 3, 1]) {
            let samples = track.samples.iter().step_by(stride);
            let drives: Vec<_> = samples.clone().map(|sample| sample.drive.clone()).collect();
            let (batch, _) = subject.batch(precision, order, &drives);
            for (sample, from_batch) in samples.zip(&batch) {
                let motion = match subject.solve(precision, order, &sample.drive) {
                    Ok(motion) => motion,
                    Err(_) if sample.may_be_refused(precision) => continue,
                    Err(error) => {
                        return Err(format!(
                            "{:?}, {order:?}, {precision:?}: {error}",
                            sample.drive
                        ));
                    }
                };
                sample.check(&subject.definition, &motion, order, precision)?;
                sample
                    .check(&subject.definition, from_batch, order, precision)
                    .map_err(|what| format!("in a batch, {what}"))?;
            }
        }
    }
    Ok(())
}

fn check_limits(subject: &Subject, track: &Track) -> Result<(), String> {
    for at in track.out_of_reach(&subject.definition) {
        for precision in Precision::ALL {
            for order in Order::ALL {
                match subject.solve(precision, order, &Drive::single(at, 1.0, 1.0)).err() {
                    Some(Error::Unreachable { .. }) => {}

                    other => {
                        return Err(format!(
                            "{at} is beyond {:?}, but {order:?} in {precision:?} gives {other:?}",
                            track.limits
                        ));
                    }
                }
            }
        }
    }
    Ok(())
}

#[test]
fn textbook_cases() {
    follow(&["textbook"]);
}

#[test]
fn other_cases() {
    follow(&["dyads", "hard", "control"]);
}

#[test]
fn plain_linkages() {
    follow(&["plain"]);
}

#[test]
fn change_points() {
    follow(&["change_points"]);
}

#[test]
fn near_misses_of_change_points() {
    follow(&["near_misses"]);
}

#[test]
fn redundant_mechanisms() {
    follow(&["redundant"]);
}

#[test]
fn larger_groups() {
    follow(&["groups"]);
}

#[test]
fn gears_belts_and_wheels() {
    follow(&["wheels"]);
}

#[test]
fn tiny_huge_and_distant_mechanisms() {
    follow(&["scalable"]);
}

#[test]
fn random_mechanisms() {
    follow(&["random"]);
}

#[test]
fn each_assembly_of_a_crank_rocker_is_kept_for_a_full_turn() {
    for step in 0..=3600 {
        let theta = (f64::from(step) / 10.0).to_radians();
        let upper = upper_assembly::position(theta).unwrap();
        let lower = lower_assembly::position(theta).unwrap();
        let (b, d) = (upper.B.position(), upper.D.position());
        assert!((d - b).perp(&(upper.C.position() - b)) > 0.0, "{theta}");
        assert!((d - b).perp(&(lower.C.position() - b)) < 0.0, "{theta}");
    }
}

#[test]
fn a_crank_that_cannot_go_round_stops_at_its_limit_and_remembers_nothing() {
    let solve = |degrees: f64| four_bar_offsets::acceleration(degrees.to_radians(), 10.5, 2.0);
    let before = solve(60.0).unwrap().C;
    for side in [-1.0, 1.0] {
        assert!(solve(side * 103.791).is_ok());
        for beyond in [103.793, 120.0, 180.0, 256.0] {
            let error = solve(side * beyond).unwrap_err();
            assert!(matches!(error, Error::Unreachable { joint: "C", .. }), "{error:?}");
            assert_eq!(solve(60.0).unwrap().C, before);
        }
    }
}
