//! Each case with one input, in steps of 0.1°.

use crate::check_each;
use crate::generated::Subject;
use kinemacro_reference::Xy;
use kinemacro_reference::random::Random;
use kinemacro_tests::{Drive, Motion, Order, Precision, Quantity};
use std::f64::consts::{PI, TAU};

const STEP: f64 = PI / 1800.0;

fn sweep_all(folders: &[&str]) {
    let subjects =
        Subject::in_folders(folders).filter(|subject| subject.definition.inputs.len() == 1);
    check_each(subjects, |subject| {
        sweep(&subject).map_err(|what| format!("{}: {what}", subject.name))
    });
}

fn sweep(subject: &Subject) -> Result<(), String> {
    let definition = &subject.definition;
    let track = subject.track(TAU, 1.0);
    let needs_two_turns = definition.has_wheels() || !track.change_points.is_empty();
    let reach = if needs_two_turns { TAU } else { PI };
    let [low, high] = [(0, -1.0), (1, 1.0)].map(|(end, side)| match track.limits[end] {
        Some(limit) => (limit / STEP - side * 2.0).round() as i32,
        None => ((definition.assembled[0] + side * reach) / STEP).round() as i32,
    });
    let solve = |step: i32| {
        let drive = Drive::single(f64::from(step) * STEP, 1.0, 0.0);
        let motion = subject.solve(Precision::F64, Order::Velocity, &drive);
        motion.map_err(|error| format!("at step {step}: {error}"))
    };

    let ordered = (low..=high).map(solve).collect::<Result<Vec<_>, _>>()?;
    for (step, pair) in (low..).zip(ordered.windows(2)) {
        definition
            .check_closure(&pair[0], 1e-12)
            .and_then(|()| check_no_jump(&pair[0], &pair[1]))
            .map_err(|what| format!("at step {step}: {what}"))?;
    }
    let mut shuffled: Vec<_> = (low..).zip(&ordered).collect();
    Random::new(7).shuffle(&mut shuffled);
    for (step, first_time) in shuffled {
        if solve(step)? != *first_time {
            return Err(format!("step {step} depends on the calls before it"));
        }
    }
    Ok(())
}

/// Each point must move as its velocities say, and those must not change abruptly: a wrong turn at
/// a change point leaves the positions continuous.
fn check_no_jump(before: &Motion, after: &Motion) -> Result<(), String> {
    let of_points = |order| {
        let pairs = before.readings.iter().zip(&after.readings);
        pairs
            .filter(move |(reading, _)| reading.quantity == Quantity::Point(order))
            .map(|(a, b)| (&a.name, Xy(a.value[0], a.value[1]), Xy(b.value[0], b.value[1])))
    };
    let speed = of_points(Order::Velocity)
        .fold(0.0, |most, (_, v0, v1)| v0.length().max(v1.length()).max(most));
    for ((name, p0, p1), (_, v0, v1)) in of_points(Order::Position).zip(of_points(Order::Velocity))
    {
        // Two steps from a guide turning parallel, speeds more than double in a step.
        let miss = (p1 - p0) * STEP.recip() - (v0 + v1) * 0.5;
        if miss.length() > 0.1 * speed || (v1 - v0).length() > 0.7 * speed {
            return Err(format!("{name} jumps from {p0:?} at {v0:?} to {p1:?} at {v1:?}"));
        }
    }
    Ok(())
}

#[test]
fn textbook_cases() {
    sweep_all(&["textbook"]);
}

#[test]
fn other_cases() {
    sweep_all(&["dyads", "hard", "control"]);
}
