//! Limits on an input, on an output, or on both.

use crate::seeds::{Draft, for_seeds};
use crate::trial::Trial;
use kinemacro_reference::definition::{Coordinate, Measure};
use kinemacro_reference::random::{Family, Random};
use kinemacro_tests::Definition;

/// A limit round `value`, with up to `most` to spare on each side.
fn limit(
    draft: &Draft,
    coordinate: &Coordinate,
    value: f64,
    most: f64,
    random: &mut Random,
) -> String {
    let [low, high] = [-most, most].map(|most| value + most * random.between(0.05, 1.0));
    let [low, high] = [low, high].map(|bound| draft.quantity(bound, coordinate.measure.is_angle()));
    format!("limit {} within {low}..{high};\n", coordinate.name)
}

#[test]
fn limits_refuse_plain_calls_and_block_the_way() {
    use Family::{Dyads, GearedLoops, SeveralInputs, Triads};
    let tally = for_seeds(&[Dyads, SeveralInputs, GearedLoops, Triads], 16, |draft, random| {
        let (definition, mut text) = (draft.home.definition(), draft.text.to_owned());
        let (on_input, on_output) = random.pick(&[(true, false), (false, true), (true, true)]);
        if on_input {
            let index = random.below(definition.inputs.len());
            let input = &definition.inputs[index];
            let most = definition.unit(input) * random.pick(&[1.0, 12.0]);
            text += &limit(draft, input, definition.assembled[index], most, random);
        }
        if on_output {
            // The solver does not know on which turn the angle of a link is said to be assembled.
            let mut outputs = definition.outputs.iter().zip(draft.home.outputs());
            let (output, value) = outputs.find(|it| !matches!(it.0.measure, Measure::Angle(..)))?;
            let most = definition.unit(output) * if output.measure.is_angle() { 2.5 } else { 0.4 };
            text += &limit(draft, output, value, most, random);
        }
        let limited = Definition::read(&text);
        let home = &draft.home.resized(&limited)?;
        Some(Trial { text: &text, home, ..Trial::of(draft) }.run(random))
    });
    tally.assert_thorough();
}
