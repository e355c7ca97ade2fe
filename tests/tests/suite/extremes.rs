//! Arguments at the edges of what a float holds. The answer is right or an error, and a batch
//! gives the same verdict as a single call.

use crate::check_each;
use crate::generated::Subject;
use kinemacro::BatchError;
use kinemacro_tests::{Drive, Motion, Order, Precision, Quantity};

const EXTREMES: [f64; 16] = [
    f64::NAN,
    f64::INFINITY,
    f64::MAX,
    1e300,
    1e154,
    1e100,
    f32::MAX as f64,
    1e30,
    1.8e19,
    1e15,
    1e9,
    1e-20,
    1e-42,
    1e-310,
    5e-324,
    0.0,
];

fn extremes() -> impl Iterator<Item = f64> + Clone {
    EXTREMES.into_iter().flat_map(|value| [value, -value])
}

/// Solves singly and in a batch. Checks that both refuse the same drives and that every answer is
/// finite and closes its loops, then gives the answers to `judge`.
fn solve_both_ways(
    subject: &Subject,
    precision: Precision,
    order: Order,
    drives: &[Drive],
    mut judge: impl FnMut(&Drive, Option<&Motion>) -> Result<(), String>,
) -> Result<(), String> {
    let (batch, outcome) = subject.batch(precision, order, drives);
    let mut failures = Vec::new();
    for (index, (drive, from_batch)) in drives.iter().zip(&batch).enumerate() {
        let verdict = match subject.solve(precision, order, drive) {
            Ok(motion) => [&motion, from_batch].into_iter().try_for_each(|motion| {
                subject.definition.check_closure(motion, precision.tolerance())?;
                judge(drive, Some(motion))
            }),
            Err(error) if from_batch.readings.iter().all(|reading| reading.value[0].is_nan()) => {
                failures.push((index, error));
                judge(drive, None)
            }
            Err(error) => Err(format!("a batch answers where a single call says: {error}")),
        };
        verdict.map_err(|what| {
            format!("{}, {drive:?}, {order:?}, {precision:?}: {what}", subject.name)
        })?;
    }
    match (outcome, failures.first()) {
        (Ok(()), None) => Ok(()),
        (Err(BatchError::Failed { count, first, error, .. }), Some(&expected))
            if count == failures.len() && (first, error) == expected =>
        {
            Ok(())
        }
        _ => Err(format!("{}: a batch says {outcome:?} of {failures:?}", subject.name)),
    }
}

fn all_subjects() -> impl Iterator<Item = Subject> {
    Subject::in_folders(&[
        "dyads",
        "hard",
        "control",
        "change_points",
        "groups",
        "wheels",
        "scalable",
    ])
}

fn rounded(drive: &Drive, precision: Precision) -> Drive {
    match precision {
        Precision::F64 => drive.clone(),
        Precision::F32 => drive.rounded_to_f32(),
    }
}

#[test]
fn no_value_of_an_input_gives_a_broken_pose() {
    check_each(all_subjects(), |subject| {
        let assembled = &subject.definition.assembled;
        let rates = vec![1.5; assembled.len()];
        let mut drives = Vec::new();
        for input in 0..assembled.len() {
            for value in extremes() {
                let mut at = assembled.clone();
                at[input] = value;
                drives.push(Drive { at, speed: rates.clone(), accel: rates.clone() });
            }
        }
        for precision in Precision::ALL {
            for order in Order::ALL {
                solve_both_ways(&subject, precision, order, &drives, |_, _| Ok(()))?;
            }
        }
        Ok(())
    });
}

#[test]
fn extreme_rates_are_right_or_refused() {
    check_each(all_subjects(), |subject| {
        let definition = &subject.definition;
        let units = definition.input_units();
        let drive = |speed: f64, accel: f64| {
            let [speed, accel] =
                [speed, accel].map(|rate| units.iter().map(|unit| rate * unit).collect());
            Drive { at: definition.assembled.clone(), speed, accel }
        };
        let drives = extremes().flat_map(|rate| [drive(rate, 1.0), drive(1.0, rate)]);
        let mut newton = subject.newton();
        for precision in Precision::ALL {
            let drives: Vec<_> = drives.clone().map(|drive| rounded(&drive, precision)).collect();
            solve_both_ways(&subject, precision, Order::Acceleration, &drives, |drive, motion| {
                let largest = drive.speed[0].abs().max(drive.accel[0].abs()) / units[0];
                let Some(motion) = motion else {
                    let is_ordinary = largest < 10.0 && !(drive.speed[0] + drive.accel[0]).is_nan();
                    return if is_ordinary { Err("it is refused".into()) } else { Ok(()) };
                };
                let expected = newton.motion(drive).expect("the assembled pose");
                // Products of a tiny speed underflow, and then have no relative accuracy.
                let is_tiny = drive.speed[0].abs() < 1e-10 * units[0];
                let expected = expected
                    .only(|reading| !(is_tiny && reading.quantity.order() == Order::Velocity));
                definition.compare(motion, &expected, Order::Acceleration, precision.tolerance())
            })?;
        }
        Ok(())
    });
}

#[test]
fn a_huge_angle_is_reduced_exactly() {
    let periods = [
        ("crank_rocker", 1.0),
        ("shaper", 1.0),
        ("four_bar_offsets", 1.0),
        ("stephenson_triad", 1.0),
        ("limited_stephenson", 1.0),
        ("planetary", 1.0),
        ("geared_five_bar", 2.0),
        ("four_bar_swing", 2.0),
        ("second_loop_four_bar", 2.0),
    ];
    check_each(periods, |(name, turns)| {
        let subject = Subject::named(name);
        let angles =
            [1e3, -99_999.5, 1.1e5, 3e6, -1e9, 1e9, 1.000_000_1e9, 4e12, 1e15, 1e22, -1e30, 1e300];
        for precision in Precision::ALL {
            let drives = angles.map(|at| rounded(&Drive::single(at, 2.0, -1.0), precision));
            solve_both_ways(&subject, precision, Order::Acceleration, &drives, |drive, motion| {
                let Some(motion) = motion else {
                    return Ok(());
                };
                // The standard library reduces any angle exactly.
                let (sin, cos) = (drive.at[0] / turns).sin_cos();
                let period = turns * std::f64::consts::TAU;
                let reach = |shift: f64| {
                    subject
                        .newton()
                        .motion(&Drive::single(turns * sin.atan2(cos) + shift, 2.0, -1.0))
                        .ok()
                };
                let expected = reach(0.0).or_else(|| reach(period)).ok_or("it is out of reach")?;
                let expected = expected.only(|reading| &*reading.name != "theta");
                subject.definition.compare(
                    motion,
                    &expected,
                    Order::Acceleration,
                    precision.tolerance(),
                )
            })?;
        }
        Ok(())
    });
}

#[test]
fn poses_within_an_ulp_of_a_dead_centre_are_right_or_refused() {
    // All of these lock where coupler and rocker, 122 long, span from a crank of 50 to a pivot 100 away.
    let limit = ((50.0_f64 * 50.0 + 100.0 * 100.0 - 122.0 * 122.0) / (2.0 * 50.0 * 100.0)).acos();
    check_each(["four_bar_offsets", "tiny_six_bar", "huge_six_bar", "distant_six_bar"], |name| {
        let subject = Subject::named(name);
        for (precision, ulp) in Precision::ALL.into_iter().zip([f64::EPSILON, f32::EPSILON.into()])
        {
            let ulps = (-4..=4)
                .map(f64::from)
                .chain((3..20).flat_map(|power| [-1.0, 1.0].map(|side| side * 2_f64.powi(power))));
            let drives: Vec<_> = ulps
                .map(|ulps| rounded(&Drive::single(limit + ulps * ulp, 1.0, 0.0), precision))
                .collect();
            for order in Order::ALL {
                solve_both_ways(&subject, precision, order, &drives, |drive, motion| {
                    let short = limit - drive.at[0];
                    match motion {
                        None if order == Order::Position && short >= 0.0 => {
                            Err("a dead centre has a position".into())
                        }
                        Some(_) if short < -1e3 * ulp => Err("it is beyond the limit".into()),
                        Some(motion) if order > Order::Position => {
                            check_rocker_speed(motion, limit, drive.at[0])
                        }
                        _ => Ok(()),
                    }
                })?;
            }
        }
        Ok(())
    });
}

/// Next to the limit, rounding the dimensions already changes the speed, so only a wild one fails.
fn check_rocker_speed(motion: &Motion, limit: f64, theta: f64) -> Result<(), String> {
    // The diagonal BD has the square 122² − slack; the product form of the slack does not cancel.
    let slack = 4.0 * 5000.0 * ((limit + theta) / 2.0).sin() * ((limit - theta) / 2.0).sin();
    let bend = 2.0 * (slack / (4.0 * 66.0 * 56.0)).sqrt().asin();
    let expected = 5000.0 * theta.sin() / (66.0 * 56.0 * bend.sin());
    let omega = |link| motion.get(link, Quantity::Angle(Order::Velocity))[0];
    kinemacro_tests::close(&[omega("rocker") - omega("coupler")], &[expected], 0.1)
}

#[test]
fn the_limits_of_iterated_groups_are_approached_safely() {
    check_each(["limited_stephenson", "double_butterfly", "stephenson_two"], |name| {
        let subject = Subject::named(name);
        let track = subject.track(7.0, 0.5);
        let mut drives = Vec::new();
        for (limit, inwards) in track.limits.into_iter().zip([1.0, -1.0]) {
            let limit = limit.expect("a limited range");
            let gaps =
                (1..=15).flat_map(|power| [1.0, -1.0].map(|side| side * 0.1_f64.powi(power)));
            drives.extend(gaps.map(|gap| (Drive::single(limit + inwards * gap, 1.0, 0.0), gap)));
        }
        let (drives, gaps): (Vec<_>, Vec<_>) = drives.into_iter().unzip();
        for (precision, margin) in Precision::ALL.into_iter().zip([5e-7, 5e-4]) {
            solve_both_ways(&subject, precision, Order::Position, &drives, |drive, motion| {
                let gap = gaps[drives.iter().position(|each| each == drive).expect("one of them")];
                match motion {
                    None if gap > margin => Err(format!("it is {gap:e} within the limit")),
                    Some(_) if gap < -margin => Err(format!("it is {gap:e} beyond the limit")),
                    Some(motion) if gap > margin => {
                        let expected =
                            subject.newton().motion(drive).expect("a pose within the limit");
                        subject.definition.compare(
                            motion,
                            &expected,
                            Order::Position,
                            precision.tolerance() / gap.sqrt(),
                        )
                    }
                    _ => Ok(()),
                }
            })?;
        }
        Ok(())
    });
}
