//! How solvers are timed.

use std::time::{Duration, Instant};

use crate::Outcome;

/// Runs once, and returns the nanoseconds for a pose.
pub type Pass = Box<dyn FnMut() -> f64>;

/// The nanoseconds that `pass` takes for each of its `poses`.
pub fn timed(poses: usize, pass: impl FnOnce()) -> f64 {
    let start = Instant::now();
    pass();
    start.elapsed().as_secs_f64() * 1e9 / poses as f64
}

/// Gives every pass a turn, again and again, and keeps the best of each: whatever else the
/// machine does can only add time, and falls on all alike.
pub fn best_times<'p>(budget: Duration, passes: impl Iterator<Item = &'p mut Pass>) -> Vec<f64> {
    let mut passes = Vec::from_iter(passes);
    let (start, mut times) = (Instant::now(), vec![f64::INFINITY; passes.len()]);
    while start.elapsed() < budget {
        for (pass, best) in passes.iter_mut().zip(&mut times) {
            // The first pass warms the caches and the branch predictor.
            for _ in 0..3 {
                *best = best.min(pass());
            }
        }
    }
    times
}

/// The value of the option `--seconds`.
pub fn seconds(text: &str) -> Outcome<Duration> {
    let count = text.parse().ok().filter(|&it| it > 0);
    Ok(Duration::from_secs(count.ok_or("--seconds needs a whole number above 0")?))
}

/// Fails unless the program is optimised.
pub fn refuse_debug_build() -> Outcome<()> {
    if cfg!(debug_assertions) {
        return Err("times mean nothing in a debug build; add --release".into());
    }
    Ok(())
}
