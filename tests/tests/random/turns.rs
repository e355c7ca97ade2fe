//! No wheel jumps, whichever link it is belted to.

use crate::belts::follow;
use crate::seeds::{Tally, for_seeds};
use kinemacro_reference::random::Family;

#[test]
fn belted_chains_with_a_parameter_or_several_inputs() {
    use Family::{AnyInput, ChangePoints, Dyads, SeveralInputs};
    let tally = for_seeds(&[Dyads, AnyInput, ChangePoints, SeveralInputs], 16, |draft, random| {
        let text = draft.text.replace("drive0 = ", "drive0 = zero + ");
        let text = format!("param zero = 0;\n{text}");
        let heading =
            [random.pick(&[-1.0, 1.0]), random.between(-1.0, 1.0), random.between(-1.0, 1.0)];
        let steps = follow(&text, &[], &heading).map_err(|what| format!("{what}\n{text}"));
        Some(steps.map(|poses| Tally { poses, ..Tally::default() }))
    });
    assert!(tally.poses > 35 * tally.seeds || tally.seeds < 10, "they hardly moved: {tally:?}");
}
