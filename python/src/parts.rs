//! What the run-time crate derives from points and links, for arrays of them.
//!
//! A point is six numbers: its position, velocity and acceleration.

use kinemacro::order::Acceleration;
use kinemacro::{Link, Point};
use kinemacro_engine::batch::room;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::errors::Result;

fn point(numbers: &[f64]) -> Point<f64, Acceleration> {
    Point::new([0, 2, 4].map(|at| [numbers[at], numbers[at + 1]]))
}

/// `function` of each row.
fn each<'py, const N: usize, const M: usize>(
    rows: PyReadonlyArray1<'py, f64>,
    function: impl Fn(&[f64; N]) -> [[f64; 2]; M] + Sync,
) -> Result<Bound<'py, PyArray1<f64>>> {
    let (py, rows) = (rows.py(), rows.as_slice()?.as_chunks().0);
    let mut out = room(rows.len(), 1, [[0.0; 2]; M])?;
    py.detach(|| out.iter_mut().zip(rows).for_each(|(out, row)| *out = function(row)));
    Ok(PyArray1::from_vec(py, out.into_flattened().into_flattened()))
}

/// From a point and its base, the vectors of a `Relative` in their order. The distance is the second.
#[pyfunction]
pub fn relative_motion(rows: PyReadonlyArray1<'_, f64>) -> Result<Bound<'_, PyArray1<f64>>> {
    each(rows, |row: &[f64; 12]| {
        let it = point(row).relative_to(&point(&row[6..]));
        [
            it.position().into(),
            [it.distance(); 2],
            it.velocity().into(),
            it.radial_velocity().into(),
            it.tangential_velocity().into(),
            it.acceleration().into(),
            it.radial_acceleration().into(),
            it.tangential_acceleration().into(),
        ]
    })
}

/// From a link's origin, x-axis and two rates, its point at a place: in its own frame if that `is_local`.
#[pyfunction]
pub fn point_of_link(
    rows: PyReadonlyArray1<'_, f64>,
    is_local: bool,
) -> Result<Bound<'_, PyArray1<f64>>> {
    each(rows, |row @ &[.., cos, sin, omega, alpha, x, y]: &[f64; 12]| {
        let link = Link::new(point(row), [cos, sin], [omega, alpha]);
        let it = match is_local {
            true => link.point_at([x, y]),
            false => link.coincident_point(&Point::new([[x, y], [0.0; 2], [0.0; 2]])),
        };
        [it.position().into(), it.velocity().into(), it.acceleration().into()]
    })
}
