//! A line on the terminal that says how far a long sweep has come.

use std::io::{self, Write};
use std::time::{Duration, Instant};

/// It appears after a second, and is wiped when it is dropped.
pub struct Progress {
    rows: u32,
    start: Instant,
    /// When the line is next drawn, if ever.
    due: Option<Duration>,
    width: usize,
}

impl Progress {
    pub fn new(rows: u32, is_wanted: bool) -> Self {
        Self {
            rows,
            start: Instant::now(),
            due: is_wanted.then_some(Duration::from_secs(1)),
            width: 0,
        }
    }

    pub fn show(&mut self, row: u32) {
        if self.due.is_none_or(|due| self.start.elapsed() < due) {
            return;
        }
        let (spent, done) = (self.start.elapsed(), f64::from(row + 1) / f64::from(self.rows));
        let left = spent.as_secs_f64() * (1.0 - done) / done;
        let line = format!("{:.0}% of {} rows, {left:.0} s left", 100.0 * done, self.rows);
        self.width = self.width.max(line.len());
        self.due = Some(spent + Duration::from_millis(200));
        self.draw(&line);
    }

    fn draw(&self, line: &str) {
        // A terminal that has gone away is no reason to stop.
        let _ = write!(io::stderr(), "{line:0$}\r", self.width);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.width > 0 {
            self.draw("");
        }
    }
}
