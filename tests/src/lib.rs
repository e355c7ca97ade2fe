//! The cases in `cases/`, read and ready to compare with. `cases/README.md` describes the files.
//!
//! ```
//! use kinemacro_tests::{Case, Order, Precision, motion_from_json};
//!
//! let case = Case::named("shaper");
//! let sample = &case.samples[0];
//! // Any solver's results will do here, such as the JSON that the command line prints.
//! let actual = motion_from_json(&sample.json["expect"]);
//! case.check(sample, &actual, Order::Acceleration, Precision::F64)?;
//! # Ok::<(), String>(())
//! ```

mod case;
mod dynamics;
mod json;
mod track;

pub use case::{Case, Precision, Sample};
pub use dynamics::{Question, Questions};
pub use json::{close, motion_from_json, numbers};
pub use kinemacro_reference::{Definition, Drive, Motion, Order, Quantity};
pub use track::{Expected, Track, random_drive};

#[cfg(doctest)]
#[doc = include_str!("../../docs/analysis.md")]
mod analysis_page {}
