//! Marks and text on a page, whose unit is the CSS pixel and whose y points down.

mod geometry;
pub mod ink;
mod labels;
mod scene;
mod svg;
mod text;
mod view;

pub use geometry::{
    GAP, arc, bounds_of, clip, corners, distance_squared, hull, rectangle, simplified, unit,
};
pub use labels::{Label, Placements};
pub use scene::Scene;
pub use svg::{Escaped, STYLE};
pub use text::{Align, Font, Text};
pub use view::View;
