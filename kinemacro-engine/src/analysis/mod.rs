//! What a course on the theory of machines asks of a mechanism: in one pose, and over a cycle.
//!
//! The work is done by methods of [`Mechanism`](crate::Mechanism). These are their results.

mod four_bars;
mod instant;
mod snapshot;
mod summary;

pub use four_bars::FourBar;
pub use snapshot::Snapshot;
pub(crate) use summary::Runner;
pub use summary::{Excursion, Summary};

/// The most links, the ground included, of which a [`Snapshot`] has the instant centres. The work
/// grows faster than the square of their number, and so does that of a [`Summary`].
pub const MOST_LINKS: usize = 100;
