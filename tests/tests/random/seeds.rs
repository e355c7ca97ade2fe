//! Draws a mechanism for each seed, and counts what was checked on them.

use kinemacro_reference::Newton;
use kinemacro_reference::random::{self, Family, Random};
use kinemacro_tests::Definition;
use std::f64::consts::TAU;
use std::ops::AddAssign;

/// A drawing with a worse condition number is so near a dead centre that its hints are ambiguous.
pub const WORST_CONDITION: f64 = 150.0;

/// A seed fails if none of this many drawings suits. No seed is skipped.
const ATTEMPTS: u64 = 2000;

/// One seed in this many also goes through C. It shares no factor with a count of families.
const SEEDS_PER_FLOAT: u64 = 7;

/// A random mechanism that is assembled well clear of any dead centre.
pub struct Draft<'a> {
    pub text: &'a str,
    pub home: Newton<'a>,
    pub is_tried_in_float: bool,
}

impl Draft<'_> {
    /// A length or an angle as this draft writes it: some give their lengths no unit.
    pub fn quantity(&self, value: f64, is_angle: bool) -> String {
        let has_units = ["m)", " in)", " ft)"].iter().any(|end| self.text.contains(end));
        match is_angle {
            true => format!("{value} rad"),
            false if has_units => format!("{value} m"),
            false => value.to_string(),
        }
    }
}

/// How many answers of each kind were found right.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub seeds: usize,
    pub poses: usize,
    /// Poses more than two turns of an input from the assembled one.
    pub far_poses: usize,
    pub refusals: usize,
    pub stops: usize,
    pub round_trips: usize,
    pub in_float: usize,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.seeds += other.seeds;
        self.poses += other.poses;
        self.far_poses += other.far_poses;
        self.refusals += other.refusals;
        self.stops += other.stops;
        self.round_trips += other.round_trips;
        self.in_float += other.in_float;
    }
}

impl Tally {
    /// Fails if the scripts came out so short that they show little. A few seeds may by chance.
    #[track_caller]
    pub fn assert_thorough(&self) {
        let is_thorough = self.poses >= 20 * self.seeds
            && self.far_poses > 0
            && self.refusals >= self.seeds
            && 3 * self.stops >= self.seeds;
        assert!(is_thorough || self.seeds < 10, "too little was checked: {self:?}");
    }
}

/// The result of checking a draft, or `None` if the solver finds that it does not suit the test.
pub type Verdict = Option<Result<Tally, String>>;

/// Checks a mechanism for each of the `usual` seeds, or for those of `KINEMACRO_SEEDS`.
#[track_caller]
pub fn for_seeds(
    families: &[Family],
    usual: u64,
    check: impl Fn(&Draft, &mut Random) -> Verdict,
) -> Tally {
    let seeds = std::env::var("KINEMACRO_SEEDS").map_or(0..usual, |range| {
        let (start, end) = range.split_once("..").expect("a range such as 0..100");
        start.parse().expect("a first seed")..end.parse().expect("a last seed")
    });
    // Most drawings soon lock, so every other round of the families asks for a crank.
    let count = families.len() as u64;
    let drawings =
        seeds.map(|seed| (families[(seed % count) as usize], seed, seed / count % 2 == 1));
    for_drawings(drawings, check)
}

/// Checks a mechanism for each family and seed, which says too whether an input must go right
/// round. Then fails with all that was wrong, so that one fault hides no other.
#[track_caller]
pub fn for_drawings(
    drawings: impl Iterator<Item = (Family, u64, bool)>,
    check: impl Fn(&Draft, &mut Random) -> Verdict,
) -> Tally {
    let (mut tally, mut faults) = (Tally::default(), Vec::new());
    for (family, seed, needs_crank) in drawings {
        let mut random = Random::new(seed);
        let verdict = (0..ATTEMPTS).find_map(|attempt| {
            let text = &random::redrawn(family, seed, attempt);
            let definition = Definition::read(text);
            let mut home = Newton::assemble_as_hinted(&definition).filter(is_clear)?;
            if family == Family::ChangePoints {
                home = home.passing_change_points();
            }
            if needs_crank {
                crank(&home)?;
            }
            let is_tried_in_float = seed % SEEDS_PER_FLOAT == 1;
            check(&Draft { text, home, is_tried_in_float }, &mut random)
        });
        match verdict.unwrap_or_else(|| Err("no drawing suits".into())) {
            Ok(found) => tally += Tally { seeds: 1, ..found },
            Err(what) => faults.push(format!("{family:?} {seed}: {what}")),
        }
    }
    println!("{tally:?}");
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(tally.seeds > 0, "there was nothing to check");
    tally
}

/// Whether a pose is far enough from a dead centre to assemble in.
pub fn is_clear(newton: &Newton) -> bool {
    newton.condition() < WORST_CONDITION
}

/// The first input that can make a whole turn while the others stay.
pub fn crank(home: &Newton) -> Option<usize> {
    home.definition().inputs.iter().enumerate().position(|(index, input)| {
        let mut turned = home.inputs().to_vec();
        turned[index] += TAU * input.scale;
        input.measure.is_angle() && home.clone().move_to(&turned).is_ok()
    })
}
