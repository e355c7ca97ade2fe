//! From the arguments of a call to its samples.

use kinemacro_engine::batch::{Array, Batch, Call, Layout, Order, Route};
use numpy::{PyArray1, PyReadonlyArrayDyn, PyReadwriteArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::compiled::Compiled;
use crate::errors::{Raised, Result};
use crate::samples::Samples;
use crate::waiting::watched;

/// Its last axis holds the numbers of one row.
type Rows<'py> = PyReadonlyArrayDyn<'py, f64>;

/// A `_Call` of the package.
#[derive(FromPyObject)]
pub struct Arguments<'py> {
    order: usize,
    grid: Vec<usize>,
    q: Rows<'py>,
    qd: Option<Rows<'py>>,
    qdd: Option<Rows<'py>>,
    efforts: Option<Rows<'py>>,
    time_step: f64,
    loads: Vec<(usize, Rows<'py>)>,
    params: Option<(Vec<usize>, Rows<'py>)>,
    /// With the shape of its own grid.
    last: Option<(Bound<'py, Samples>, Vec<usize>)>,
    follows: bool,
    stops_short: bool,
    is_driven: bool,
}

impl Arguments<'_> {
    fn call(&self) -> Result<Call> {
        let copy = |rows: &Rows<'_>| -> Result<Array> {
            let (&width, shape) = rows.shape().split_last().unwrap_or((&1, &[]));
            Ok(Array::new(rows.as_slice()?, width, shape, &self.grid)?)
        };
        let optional = |rows: &Option<Rows<'_>>| rows.as_ref().map(copy).transpose();
        let count = self.grid.iter().try_fold(1_usize, |all, &it| all.checked_mul(it));
        Ok(Call {
            order: Order::ALL[self.order.min(2)],
            count: count.ok_or_else(|| {
                Raised::usage("there are too many samples; solve fewer at a time")
            })?,
            q: copy(&self.q)?,
            rates: [optional(&self.qd)?, optional(&self.qdd)?],
            efforts: optional(&self.efforts)?,
            time_step: self.time_step,
            loads: self
                .loads
                .iter()
                .map(|(at, rows)| Ok((*at, copy(rows)?)))
                .collect::<Result<_>>()?,
            params: self
                .params
                .as_ref()
                .map(|(at, rows)| copy(rows).map(|it| (at.clone(), it)))
                .transpose()?,
        })
    }
}

/// The samples, and if they stop short the fraction of the way that each covers. It fills `out` with `fields`.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    compiled: &Compiled,
    arguments: Arguments<'py>,
    fields: Vec<usize>,
    mut out: PyReadwriteArray1<'py, f64>,
) -> Result<(Samples, Bound<'py, PyArray1<f64>>)> {
    let (call, Arguments { grid, last, follows, stops_short, is_driven, .. }) =
        (arguments.call()?, &arguments);
    let layout = last.as_ref().map(|(_, shape)| Layout::new(shape, grid)).transpose()?;
    let last = last.as_ref().map(|it| &it.0.get().batch).zip(layout.as_ref());
    let length = grid.first().copied().filter(|_| *follows).unwrap_or(1);
    let route =
        (*follows || last.is_some()).then_some(Route { last, length, stops_short: *stops_short });
    let out = out.as_slice_mut()?;
    let (batch, fractions) = watched(py, |host| {
        let mut batch = Batch::new(&compiled.0, call, host)?;
        let fractions = route.map(|route| batch.follow(route, host)).transpose()?;
        batch.check(&fields, out, host)?;
        if *is_driven {
            batch.accelerate(host)?;
        }
        Ok((batch, fractions.unwrap_or_default()))
    })?;
    Ok((Samples { batch }, PyArray1::from_vec(py, fractions)))
}
