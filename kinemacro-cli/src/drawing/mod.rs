//! The diagrams of a mechanism.
//!
//! A [`Study`] evaluates the poses, an [`Artist`] turns one of them into a [`Scene`], and a scene
//! writes itself as SVG, for a file of its own or for a report.

mod diagrams;
mod page;
mod study;
mod units;

pub use diagrams::{Artist, Diagram, Origin, Plots, Plotted, centre_symbol};
pub use page::{Escaped, STYLE, Scene};
pub use study::{
    Axis, Coverage, Frame, MOST_INPUTS_FOR_A_GRID, MOST_LINKS_FOR_ALL_CENTRES, Pose, Refusal,
    Request, Sample, Study, Sweep,
};
pub use units::{Unit, Units, figures};
