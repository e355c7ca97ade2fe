//! Planar mechanisms that are loaded at run time.
//!
//! A [`Mechanism`] is compiled from the text of a definition, and gives what the module of
//! `kinemacro::mechanism!` would. It borrows nothing, and threads can share it.
//!
//! ```
//! use kinemacro_engine::Mechanism;
//!
//! let four_bar: Mechanism = "
//!     ground { A: (0, 0), D: (100 mm, 0) }
//!     link crank   { A, B: 40 mm }
//!     link coupler { B, C: 120 mm }
//!     link rocker  { D, C: 80 mm }
//!     input theta = angle(crank);
//!     assemble { theta: 40 deg, C: (140 mm, 70 mm) }"
//!     .parse()?;
//!
//! // One pose, with all its parts.
//! let state = four_bar.velocity(&[0.0], &[10.0])?;
//! assert_eq!(state.point("B")?.velocity().y, 0.4);
//!
//! // Many poses, and only what is asked for.
//! let (angles, mut heights) = ([0.0, 0.5, 1.0], [0.0; 3]);
//! four_bar.query(&["C.y"])?.solve_many(&angles, &[], &[], &mut heights)?;
//! # Ok::<(), kinemacro_engine::Error>(())
//! ```
//!
//! Values are in SI and radians. Nothing here touches a file, a clock, a thread or a terminal.
//!
//! Items of `kinemacro_core` appear in a few signatures, for the sake of kinemacro's own front
//! ends. Those are not a stable interface.

pub mod analysis;
#[doc(hidden)]
pub mod batch;
pub mod dynamics;
mod error;
mod forces;
mod mechanism;
mod mjcf;
mod quantity;
mod query;
mod source;
mod state;
pub mod sweep;
pub mod synth;
pub mod table;
pub mod tolerance;
pub mod units;

pub use error::{Advice, Error, Fault, Result, find};
pub use forces::{Forces, Work};
pub use kinemacro::{self, ErrorKind};
pub use kinemacro_core::emit::c::{Options as COptions, Precision};
pub use kinemacro_core::syntax::diagnostic::{Diagnostic, Span};
pub use mechanism::Mechanism;
pub use mjcf::Mjcf;
pub use quantity::Quantity;
pub use query::Query;
pub use source::{CLibrary, Code, Source};
pub use state::{Parts, State};
