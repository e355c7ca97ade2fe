//! Generated code must build without a warning in a `no_std` library of an old edition, which
//! knows the dependency by another name and denies every lint that it reasonably can.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms)]
#![deny(trivial_casts, unused_qualifications, unused_results)]
#![deny(clippy::pedantic, clippy::nursery, clippy::unwrap_used, clippy::panic)]

use linkages::{mechanism, Error};

// Between them these have every kind of generated item.
mechanism!(pub mod leg = "../cases/control/five_bar_leg.mech");
mechanism!(pub mod loaded = "../cases/control/watt_loaded.mech");
mechanism!(pub mod platform = "../cases/hard/three_rpr.mech");
mechanism!(pub mod triad = "../cases/hard/stephenson_triad.mech");
mechanism!(pub mod geared = "../cases/hard/geared_five_bar.mech");
mechanism!(pub mod swing = "../cases/textbook/four_bar_swing.mech");
mechanism!(mod shaper = "../cases/textbook/shaper.mech");

/// Uses one function of a private module, whose others must not be reported as dead.
///
/// # Errors
/// If `theta` is not finite.
pub fn stroke(theta: f32) -> Result<f32, Error> {
    Ok(shaper::position(theta)?.stroke.travel())
}
