//! Arguments that are spread over a grid of samples, as NumPy broadcasts them.

use std::sync::Arc;

use crate::{Error, Result};

/// Which row of an argument each sample of a grid takes. Samples and rows are counted in C order.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// From the last axis of the grid to the first: its length, and the rows from one sample to the
    /// next along it. Axes that go on from each other are merged.
    axes: Vec<(usize, usize)>,
}

impl Layout {
    /// For rows of this `shape`, whose last axes are those of the `grid` or have length 1.
    pub fn new(shape: &[usize], grid: &[usize]) -> Result<Self> {
        let fits =
            shape.iter().rev().zip(grid.iter().rev()).all(|(own, all)| own == all || *own == 1);
        if !fits || shape.len() > grid.len() {
            let cause = format!("the shape {shape:?} does not broadcast to {grid:?}");
            return Err(Error::request(cause, "give axes of equal length, or of length 1"));
        }
        let (mut axes, mut rows) = (Vec::<(usize, usize)>::new(), 1);
        let lengths = shape.iter().rev().chain(std::iter::repeat(&1));
        for (&length, &own) in grid.iter().rev().zip(lengths).filter(|it| *it.0 > 1) {
            let stride = if own == 1 { 0 } else { rows };
            match axes.last_mut() {
                Some(inner) if inner.0 * inner.1 == stride => inner.0 *= length,
                _ => axes.push((length, stride)),
            }
            rows *= own;
        }
        Ok(Self { axes })
    }

    /// Each of so many samples has a row of its own.
    pub(super) fn full(count: usize) -> Self {
        Self { axes: Vec::from_iter((count > 1).then_some((count, 1))) }
    }

    /// The row of a sample.
    pub(super) fn row(&self, mut sample: usize) -> usize {
        self.axes.iter().fold(0, |row, &(length, stride)| {
            let along = sample % length;
            sample /= length;
            row + along * stride
        })
    }

    /// Gives each of `lanes`, which stand for the samples from `first` on, a number of its row.
    /// `copy` fills some lanes from consecutive rows, of which it is given the first.
    #[inline]
    pub(super) fn gather(
        &self,
        mut first: usize,
        mut lanes: &mut [f64],
        copy: impl Fn(usize, &mut [f64]),
    ) {
        let Some(&(length, stride)) = self.axes.first() else { return copy(0, lanes) };
        while !lanes.is_empty() {
            let (run, rest) = lanes.split_at_mut((length - first % length).min(lanes.len()));
            if stride == 0 {
                copy(self.row(first), &mut run[..1]);
                run.fill(run[0]);
            } else {
                copy(self.row(first), run);
            }
            (first, lanes) = (first + run.len(), rest);
        }
    }
}

/// Rows of numbers, one of which belongs to each sample. Clones share them.
#[derive(Clone, Debug)]
pub struct Array {
    pub(super) values: Arc<[f64]>,
    pub(super) width: usize,
    pub(super) layout: Layout,
}

impl Array {
    /// A copy of `values`, which are rows of this `width` in an array of this `shape`.
    pub fn new(values: &[f64], width: usize, shape: &[usize], grid: &[usize]) -> Result<Self> {
        if Some(values.len()) != shape.iter().try_fold(width, |all, &it| all.checked_mul(it)) {
            let cause = format!("{} numbers do not make {shape:?} rows of {width}", values.len());
            return Err(Error::request(cause, "give a whole row for each"));
        }
        Ok(Self { values: values.into(), width, layout: Layout::new(shape, grid)? })
    }

    /// A row for each of `count` samples.
    pub(super) fn full(values: Vec<f64>, width: usize, count: usize) -> Self {
        Self { values: values.into(), width, layout: Layout::full(count) }
    }

    pub(super) fn row(&self, sample: usize) -> &[f64] {
        &self.values[self.layout.row(sample) * self.width..][..self.width]
    }

    /// Fills `lanes` with one column of the samples from `first` on.
    pub(super) fn gather(&self, column: usize, first: usize, lanes: &mut [f64]) {
        self.layout.gather(first, lanes, |row, lanes| match self.width {
            1 => lanes.copy_from_slice(&self.values[row..][..lanes.len()]),
            width => {
                let rows = self.values[row * width..].chunks_exact(width);
                lanes.iter_mut().zip(rows).for_each(|(lane, row)| *lane = row[column]);
            }
        });
    }
}

/// Room for so many `rows` of this `width`. Where there is none, that is an error and no abort.
pub fn room<T: Clone>(rows: usize, width: usize, value: T) -> Result<Vec<T>> {
    let (mut all, length) = (Vec::new(), rows.saturating_mul(width));
    if all.try_reserve_exact(length).is_err() {
        let cause = format!("there is no memory for {rows} samples");
        return Err(Error::request(cause, "solve fewer at a time"));
    }
    all.resize(length, value);
    Ok(all)
}
