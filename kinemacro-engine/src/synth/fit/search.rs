//! Descents from many starts. The result depends on the seed, and not on the number of threads.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fastrand::Rng;

use super::problem::{Problem, Trial};
use super::target::Timing;
use super::unknowns::Unknown;

/// An rms error, in radians or sizes of the mechanism, that no other start is asked to beat.
const EXACT: f64 = 1e-9;
/// A later start wins only with an error below this part of an earlier one's, so that a result
/// stays near the user's dimensions where it can.
const CLEARLY_BETTER: f64 = 0.99;
/// How far the restarts go from the defaults, in turn, as a part of each.
const SPREADS: [f64; 4] = [0.1, 0.2, 0.4, 0.8];
/// How often a start is drawn again if the links cannot be made so.
const DRAWS: usize = 50;

/// Lends a [`Fit`](super::Fit) threads, and learns of its progress. `()` is serial and silent.
pub trait Hooks {
    /// Calls `try_start` until it returns `false`, from any number of threads. Each call that
    /// returns `true` has tried one of at most so many `starts`. To end the search early with the
    /// best result so far, stop calling. A fit whose best result is rejected may search again.
    fn search(&self, starts: u32, try_start: &(dyn Fn() -> bool + Sync)) {
        (0..starts).all(|_| try_start());
    }
}

impl Hooks for () {}

/// The random numbers of one start.
pub fn random(seed: u64, start: u32) -> Rng {
    let offset = u64::from(start).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    Rng::with_seed(Rng::with_seed(seed).u64(..) ^ offset)
}

/// The results of `starts` in their order, up to one that is exact. Those after it are left in `starts`.
pub fn run(problem: &Problem, seed: u64, starts: &mut Range<u32>, hooks: &dyn Hooks) -> Vec<Trial> {
    // The starts that no thread has taken, and the results by start.
    let shared = Mutex::new((starts.clone(), Vec::new()));
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    hooks.search(starts.end - starts.start, &|| {
        let Some(start) = lock().0.next() else { return false };
        if let Some(trial) = descend(&mut problem.clone(), seed, start) {
            let (waiting, found) = &mut *lock();
            if trial.is_sound() && trial.rms() < EXACT {
                waiting.end = waiting.end.min(start + 1);
            }
            found.push((start, trial));
        }
        true
    });
    let (waiting, found) = &mut *lock();
    starts.start = waiting.end;
    found.sort_by_key(|it| it.0);
    found.drain(..).filter(|it| it.0 < waiting.end).map(|it| it.1).collect()
}

/// Start 0 is from the definition's own dimensions, and the others are from random ones.
fn descend(problem: &mut Problem, seed: u64, start: u32) -> Option<Trial> {
    let Some(restart) = start.checked_sub(1) else {
        let (own, is_ordered) =
            (problem.own_values(), matches!(problem.target.timing, Timing::Ordered));
        let ways: &[bool] = if is_ordered { &[true, false] } else { &[true] };
        let trials = ways.iter().filter_map(|&keeps_order| problem.descend(&own, keeps_order));
        return take_best(&mut trials.collect());
    };
    let (mut random, spread) = (random(seed, start), SPREADS[restart as usize / 2 % SPREADS.len()]);
    (0..DRAWS).find_map(|_| {
        let values = problem.unknowns.iter().map(|it| draw(it, spread, &mut random));
        problem.descend(&Vec::from_iter(values), restart % 2 == 0)
    })
}

/// A value near the default. The widest spread takes any value between finite bounds.
pub fn draw(unknown: &Unknown, spread: f64, random: &mut Rng) -> f64 {
    let ([low, high], middle) = (unknown.bounds, unknown.clamp(unknown.default));
    let reach =
        if spread > 0.5 && (high - low).is_finite() { high - low } else { spread * unknown.unit };
    let (low, high) = (low.max(middle - reach), high.min(middle + reach));
    (low + (high - low) * random.f64()).min(high)
}

/// Takes out the best of `trials`: a sound one if there is any.
pub fn take_best(trials: &mut Vec<Trial>) -> Option<Trial> {
    let is_sound = trials.iter().any(Trial::is_sound);
    let eligible = || trials.iter().enumerate().filter(|it| it.1.is_sound() == is_sound);
    let least = eligible().map(|it| it.1.rms()).min_by(f64::total_cmp)?;
    let (at, _) = eligible().find(|it| it.1.rms() * CLEARLY_BETTER <= least)?;
    Some(trials.remove(at))
}
