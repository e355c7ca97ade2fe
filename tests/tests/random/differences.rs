//! Rates against differences of positions, which needs no second solver.

use crate::evaluated::Evaluated;
use crate::seeds::{Tally, for_seeds};
use kinemacro_reference::Reading;
use kinemacro_reference::random::Family;
use kinemacro_tests::{Definition, Drive, Motion, Order, Quantity, random_drive};

/// Compares rates with central differences of the compiler's own positions.
fn check_differences(
    evaluated: &mut Evaluated,
    definition: &Definition,
    drive: &Drive,
) -> Result<(), String> {
    let Drive { at, speed, accel } = drive;
    let exact = evaluated.solve(Order::Acceleration, drive)?;
    let links = definition.links[1..].iter();
    let fastest =
        links.map(|link| exact.get(&link.name, Quantity::Angle(Order::Velocity))[0].abs());
    let tick = 3e-4 / fastest.fold(3.0, f64::max);
    let mut positions = Vec::new();
    for time in [-2.0, -1.0, 0.0, 1.0, 2.0].map(|ticks| ticks * tick) {
        let moved = (0..at.len())
            .map(|input| at[input] + time * (speed[input] + time * accel[input] / 2.0));
        let drive = Drive { at: moved.collect(), ..drive.clone() };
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
fn rates_are_the_derivatives_of_positions() {
    use Family::{AnyInput, Dyads, SeveralInputs, Triads, Wheels};
    for_seeds(&[Dyads, SeveralInputs, Triads, AnyInput, Wheels], 15, |draft, random| {
        let definition = draft.home.definition();
        let drive = random_drive(definition.assembled.clone(), &definition.input_units(), random);
        let verdict = Evaluated::with(draft.text, definition, |evaluated| {
            check_differences(evaluated, definition, &drive)
        });
        Some(verdict.map(|()| Tally::default()).map_err(|what| format!("{what}\n{}", draft.text)))
    });
}
