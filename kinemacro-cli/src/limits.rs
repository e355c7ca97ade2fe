//! How much a command takes on. The limits on a definition are the compiler's.

/// Links, the ground included, for which instant centres and the figures of a cycle are given.
/// The work of both grows faster than the square of their number.
pub const ANALYSED_LINKS: usize = 100;
/// Steps in a sweep.
pub const SWEEP_STEPS: u32 = 1_000_000_000;
/// Turns of an input from one row of a sweep to the next, all of which are followed.
pub const TURNS_PER_ROW: f64 = 1000.0;
