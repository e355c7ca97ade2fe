//! Work that any number of threads can share.

use std::thread;

const MOST_THREADS: usize = 256;

/// Calls `work` on so many threads, of which this is one.
pub fn on_threads(count: usize, work: &(dyn Fn() + Sync)) {
    thread::scope(|scope| {
        for _ in 1..count.min(MOST_THREADS) {
            // If the system has no thread to give, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}
