//! Generated code, checked against the cases and against an independent solver.

mod analysis;
mod balance;
mod c;
mod cases;
mod change_points;
mod cos_sin;
mod dynamics;
mod encoders;
mod engine;
mod errors;
mod evaluated;
mod expansion;
mod extremes;
mod forces;
mod generated;
mod groups;
mod inverses;
mod motions;
mod names;
mod params;
mod proofs;
mod published;
mod ratios;
mod reference;
mod speed;
mod sweeps;
mod turns;
mod usage;
mod wheels;

/// Runs `check` on every item, then fails with all that was wrong, so one fault hides no other.
#[track_caller]
fn check_each<T>(items: impl IntoIterator<Item = T>, check: impl FnMut(T) -> Result<(), String>) {
    let verdicts: Vec<_> = items.into_iter().map(check).collect();
    assert!(!verdicts.is_empty(), "there was nothing to check");
    let faults: Vec<_> = verdicts.into_iter().filter_map(Result::err).collect();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

/// Fails unless the lists agree within `tolerance` of the largest expected value.
#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    kinemacro_tests::close(actual, expected, tolerance).unwrap();
}
