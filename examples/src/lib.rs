//! Controllers and the simulated machines that they drive. The programs beside `src/` run them:
//! `cargo run --example five_bar_leg`, and likewise `excavator` and `balancer`.

pub mod balancer;
pub mod excavator;
pub mod leg;

#[cfg(doctest)]
#[doc = include_str!("../../docs/control.md")]
struct ControlPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/motion.md")]
struct MotionPage;

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/api.md")]
struct ApiPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
struct TutorialPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/packages.md")]
struct PackagesPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/dynamics.md")]
struct DynamicsPage;

#[cfg(doctest)]
#[doc = include_str!("../../docs/engine.md")]
struct EnginePage;

/// The size of an error over a run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracking {
    /// The largest error.
    pub worst: f64,
    squares: f64,
    samples: u32,
}

impl Tracking {
    /// The root of the mean square.
    pub fn rms(&self) -> f64 {
        (self.squares / f64::from(self.samples)).sqrt()
    }

    fn record(&mut self, error: f64) {
        self.worst = self.worst.max(error.abs());
        self.squares += error * error;
        self.samples += 1;
    }
}
