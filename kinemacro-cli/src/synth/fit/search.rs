//! Descents from many starts. The result depends on the seed, and not on the number of threads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;

use fastrand::Rng;
use indicatif::{ProgressBar, ProgressStyle};

use super::problem::{Problem, Trial, Unknown};
use super::target::Timing;

/// An rms error, in radians or sizes of the mechanism, that no other start is asked to beat.
const EXACT: f64 = 1e-9;
/// A later start wins only with an error below this part of an earlier one's, so that a result
/// stays near the user's dimensions where it can.
const CLEARLY_BETTER: f64 = 0.99;
/// How far the restarts go from the defaults, in turn, as a part of each.
const SPREADS: [f64; 4] = [0.1, 0.2, 0.4, 0.8];
/// How often a start is drawn again if the links cannot be made so.
const DRAWS: usize = 50;

/// The flags of the search.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "The search")]
pub struct Search {
    /// Random starts to try after the definition's own dimensions
    #[arg(long, value_name = "N", default_value_t = 32)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    restarts: u32,
    /// Picks the random starts
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to use, which does not change the result (default: one for each core)
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Search {
    /// The random numbers of one start.
    pub fn random(&self, start: u32) -> Rng {
        Rng::with_seed(
            Rng::with_seed(self.seed).u64(..)
                ^ u64::from(start).wrapping_mul(0x9e37_79b9_7f4a_7c15),
        )
    }

    /// The results of the starts from `first`, in their order, up to one that is exact. With them,
    /// the next start if any is left.
    pub fn run(&self, problem: &Problem<'_>, first: u32) -> (Vec<Trial>, Option<u32>) {
        // It is drawn only on a terminal.
        let bar = ProgressBar::new(u64::from(self.restarts - first) + 1);
        let style =
            ProgressStyle::with_template("fitting [{bar:30}] {pos}/{len} starts, {eta} left");
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "));
        let (next, last) = (AtomicU32::new(first), AtomicU32::new(self.restarts));
        let work = || {
            let (mut problem, mut found) = (problem.clone(), Vec::new());
            loop {
                let start = next.fetch_add(1, Relaxed);
                if start > last.load(Relaxed) {
                    return found;
                }
                if let Some(trial) = self.descend(&mut problem, start) {
                    if trial.is_sound() && trial.rms() < EXACT {
                        last.fetch_min(start, Relaxed);
                    }
                    found.push((start, trial));
                }
                bar.inc(1);
            }
        };
        let threads =
            self.threads.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let mut found = thread::scope(|scope| {
            // If the system has no thread to give, the others do its share.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> =
                (1..threads.min(self.restarts as usize + 1).min(256)).filter_map(spawn).collect();
            let mut found = work();
            for other in others {
                found.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            found
        });
        bar.finish_and_clear();
        let last = last.into_inner();
        found.retain(|it| it.0 <= last);
        found.sort_by_key(|it| it.0);
        (found.into_iter().map(|it| it.1).collect(), (last < self.restarts).then_some(last + 1))
    }

    fn descend(&self, problem: &mut Problem<'_>, start: u32) -> Option<Trial> {
        let Some(restart) = start.checked_sub(1) else {
            let own = problem.own_values();
            let ways = [true, false]
                .into_iter()
                .take(1 + usize::from(matches!(problem.target.timing, Timing::Ordered)));
            return take_best(
                &mut ways.filter_map(|keeps_order| problem.descend(&own, keeps_order)).collect(),
            );
        };
        let (mut random, spread) =
            (self.random(start), SPREADS[restart as usize / 2 % SPREADS.len()]);
        (0..DRAWS).find_map(|_| {
            let values: Vec<f64> =
                problem.unknowns.iter().map(|it| draw(it, spread, &mut random)).collect();
            problem.descend(&values, restart % 2 == 0)
        })
    }
}

/// A value near the default. The widest spread takes any value between finite bounds.
pub fn draw(unknown: &Unknown, spread: f64, random: &mut Rng) -> f64 {
    let ([low, high], middle) =
        (unknown.bounds, unknown.default.clamp(unknown.bounds[0], unknown.bounds[1]));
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
