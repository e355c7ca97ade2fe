//! A bar on the terminal that says how far a long job has come.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// A job that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_secs(1);

/// It shows only if standard error is a terminal, and is wiped when it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    /// For `total` of some `things`, such as "rows".
    pub fn new(total: u64, things: &str) -> Self {
        let template = format!("{{bar:30}} {{pos}} of {{len}} {things}, {{eta}} left {{msg}}");
        let style = ProgressStyle::with_template(&template).unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden());
        Self(bar.with_style(style).with_finish(ProgressFinish::AndClear))
    }

    /// One more is done, on any thread.
    pub fn advance(&self) {
        self.0.inc(1);
        self.reveal();
    }

    /// So many are done.
    pub fn reach(&self, done: u64) {
        self.0.set_position(done);
        self.reveal();
    }

    fn reveal(&self) {
        if self.0.elapsed() > PATIENCE && self.0.is_hidden() {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
    }
}
