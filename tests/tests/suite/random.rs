//! Random mechanisms, through the evaluator.
//!
//! `KINEMACRO_SEEDS=0..5000 cargo test -p kinemacro-tests --test suite random::` tries more.

use crate::check_each;
use crate::evaluated::Evaluated;
use kinemacro_reference::random::{self, Family};
use kinemacro_reference::{Newton, Reading};
use kinemacro_tests::{Definition, Drive, Expected, Motion, Order, Precision, Quantity, Track};
use std::ops::Range;

/// A drawing with a worse condition number is so near a dead centre that its hints are ambiguous.
const WORST_CONDITION: f64 = 150.0;

fn seeds(usual: u64) -> Range<u64> {
    let Ok(range) = std::env::var("KINEMACRO_SEEDS") else {
        return 0..usual;
    };
    let (start, end) = range.split_once("..").expect("a range such as 0..100");
    start.parse().expect("a first seed")..end.parse().expect("a last seed")
}

fn check_family(family: Family, usual: u64, also: &[u64]) {
    let mut tried = 0;
    check_each(seeds(usual).chain(also.iter().copied()), |seed| {
        let text = random::mechanism(family, seed);
        let definition = Definition::read(&text);
        let Some(newton) =
            Newton::assemble(&definition).filter(|newton| newton.condition() < WORST_CONDITION)
        else {
            return Ok(());
        };
        tried += 1;
        let newton = match family {
            Family::ChangePoints => newton.passing_change_points(),
            _ => newton,
        };
        let track = Track::explore(&newton, 7.5, 0.13);
        Evaluated::with(&text, &definition, |evaluated| {
            check_mechanism(evaluated, &definition, &track)
        })
        .map_err(|what| format!("{family:?} {seed}: {what}\n{text}"))
    });
    println!("{tried} mechanisms of the family {family:?}");
    assert!(3 * tried >= seeds(usual).count(), "most drawings were singular");
}

fn check_mechanism(
    evaluated: &mut Evaluated,
    definition: &Definition,
    track: &Track,
) -> Result<(), String> {
    for (index, sample) in track.samples.iter().enumerate() {
        let order = Order::ALL[[2, 0, 2, 1, 2][index % 5]];
        let motion = evaluated.solve(order, &sample.drive)?;
        sample.check(definition, &motion, order, Precision::F64)?;
    }
    check_differences(evaluated, definition, &track.samples[0])?;
    for at in track.out_of_reach(definition) {
        if evaluated.solve(Order::Position, &Drive::single(at, 0.0, 0.0)).is_ok() {
            return Err(format!("{at} is solved, though beyond {:?}", track.limits));
        }
    }
    Ok(())
}

/// Compares rates with central differences of the compiler's own positions.
fn check_differences(
    evaluated: &mut Evaluated,
    definition: &Definition,
    sample: &Expected,
) -> Result<(), String> {
    let Drive { at, speed, accel } = &sample.drive;
    let exact = evaluated.solve(Order::Acceleration, &sample.drive)?;
    let links = definition.links[1..].iter();
    let fastest =
        links.map(|link| exact.get(&link.name, Quantity::Angle(Order::Velocity))[0].abs());
    let tick = 3e-4 / fastest.fold(3.0, f64::max);
    let mut positions = Vec::new();
    for time in [-2.0, -1.0, 0.0, 1.0, 2.0].map(|ticks| ticks * tick) {
        let moved = (0..at.len())
            .map(|input| at[input] + time * (speed[input] + time * accel[input] / 2.0));
        let drive = Drive { at: moved.collect(), ..sample.drive.clone() };
        positions.push(evaluated.solve(Order::Position, &drive)?);
    }
    let stencils = [
        (Order::Velocity, [1.0, -8.0, 0.0, 8.0, -1.0], 12.0 * tick),
        (Order::Acceleration, [-1.0, 16.0, -30.0, 16.0, -1.0], 12.0 * tick * tick),
    ];
    let mut readings = Vec::new();
    for name in definition.points() {
        for (order, weights, divisor) in stencils {
            let value = [0, 1].map(|axis| {
                let along = positions
                    .iter()
                    .map(|motion| motion.get(&name, Quantity::Point(Order::Position))[axis]);
                along.zip(weights).map(|(value, weight)| value * weight).sum::<f64>() / divisor
            });
            readings.push(Reading { name: name.clone(), quantity: Quantity::Point(order), value });
        }
    }
    let verdict = definition.compare(&exact, &Motion { readings }, Order::Acceleration, 1e-4);
    verdict.map_err(|what| format!("against differences of positions, {what}"))
}

#[test]
fn chains_of_dyads() {
    check_family(Family::Dyads, 120, &[]);
}

#[test]
fn several_inputs() {
    check_family(Family::SeveralInputs, 60, &[]);
}

#[test]
fn triads() {
    check_family(Family::Triads, 40, &[]);
}

#[test]
fn any_measure_as_the_input() {
    check_family(Family::AnyInput, 60, &[]);
}

#[test]
fn gears_and_wheels() {
    check_family(Family::Wheels, 50, &[]);
}

#[test]
fn change_points() {
    // In the last three, links swing or change their speed very fast at the change point.
    check_family(Family::ChangePoints, 40, &[98, 228, 302]);
}
