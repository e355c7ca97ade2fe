//! Each family of mechanisms, as it is drawn.

use crate::seeds::{Draft, Verdict, for_drawings, for_seeds};
use crate::trial::Trial;
use kinemacro_reference::random::{Family, Random};

fn as_drawn(draft: &Draft, random: &mut Random) -> Verdict {
    Some(Trial::of(draft).run(random))
}

#[test]
fn chains_of_dyads() {
    for_seeds(&[Family::Dyads], 24, as_drawn).assert_thorough();
}

#[test]
fn several_inputs() {
    for_seeds(&[Family::SeveralInputs], 12, as_drawn).assert_thorough();
}

#[test]
fn triads() {
    for_seeds(&[Family::Triads], 10, as_drawn).assert_thorough();
}

#[test]
fn any_measure_as_the_input() {
    for_seeds(&[Family::AnyInput], 12, as_drawn).assert_thorough();
}

#[test]
fn gears_and_wheels() {
    for_seeds(&[Family::Wheels], 12, as_drawn).assert_thorough();
}

#[test]
fn gears_on_loops() {
    for_seeds(&[Family::GearedLoops], 12, as_drawn).assert_thorough();
}

#[test]
fn gears_on_loops_with_several_inputs() {
    for_seeds(&[Family::GearedInputs], 10, as_drawn).assert_thorough();
}

#[test]
fn curved_slots() {
    for_seeds(&[Family::CurvedSlots], 14, as_drawn).assert_thorough();
}

#[test]
fn sums_formulas_and_particles() {
    for_seeds(&[Family::Compound], 10, as_drawn).assert_thorough();
}

#[test]
fn sketches() {
    for_seeds(&[Family::Sketched], 10, as_drawn).assert_thorough();
}

#[test]
fn change_points() {
    for_seeds(&[Family::ChangePoints], 10, as_drawn).assert_thorough();
}

#[test]
fn links_that_swing_or_change_their_speed_very_fast_at_a_change_point() {
    let drawings = [98, 228, 302].map(|seed| (Family::ChangePoints, seed, false));
    for_drawings(drawings.into_iter(), as_drawn);
}
