//! A second assembly, chosen at run time.

use crate::script::stray;
use crate::seeds::{Draft, for_seeds, is_clear};
use crate::trial::Trial;
use kinemacro_reference::Newton;
use kinemacro_reference::definition::GROUND;
use kinemacro_reference::random::Family;
use kinemacro_tests::{Definition, Motion, Order, Quantity};

const MODE: &str = "other";

/// The statement whose hints are this pose.
fn assembly(draft: &Draft, motion: &Motion) -> String {
    let definition = draft.home.definition();
    let hints = motion.readings.iter().filter_map(|reading| {
        let (name, [x, y]) = (&reading.name, reading.value);
        match reading.quantity {
            Quantity::Point(Order::Position) if definition.links[GROUND].place(name).is_none() => {
                Some(format!(
                    "{name}: ({}, {})",
                    draft.quantity(x, false),
                    draft.quantity(y, false)
                ))
            }
            Quantity::Angle(Order::Position) => Some(format!("{name}: {x} rad")),
            Quantity::Coordinate(Order::Position) => {
                let input = definition.inputs.iter().find(|input| input.name == *name)?;
                Some(format!("{name}: {}", draft.quantity(x, input.measure.is_angle())))
            }
            _ => None,
        }
    });
    format!("assemble {MODE} {{ {} }}\n", hints.collect::<Vec<_>>().join(", "))
}

#[test]
fn each_mode_moves_from_its_own_assembly() {
    use Family::{AnyInput, Dyads, SeveralInputs, Triads};
    let tally = for_seeds(&[Dyads, Triads, SeveralInputs, AnyInput], 10, |draft, random| {
        let mut other = draft.home.reassembled(random)?;
        let motion = other.motion(&stray(&draft.home, random)).ok().filter(|_| is_clear(&other))?;
        let text = &(draft.text.to_owned() + &assembly(draft, &motion));
        let definition = Definition::read_in_mode(text, MODE);
        let home = &Newton::assemble_as_hinted(&definition)?;
        let trial = match random.chance(0.75) {
            true => Trial { text, home, mode: Some(MODE), ..Trial::of(draft) },
            false => Trial { text, ..Trial::of(draft) },
        };
        Some(trial.run(random))
    });
    tally.assert_thorough();
}
