//! Piecewise polynomials in the only input, from which iterations start and turns are counted.

use super::phase::Phase;
use super::survey::Survey;
use crate::assembly::Probe;
use crate::graph::{Expr, Table, TableId};
use crate::numeric::{chebyshev_nodes, interpolate, polynomial};
use crate::plan::UnknownId;

/// The coefficients of one piece.
const TERMS: usize = 6;
/// The numbers of pieces that are tried.
const PIECES: [usize; 7] = [8, 16, 32, 64, 128, 256, 1024];

pub(super) struct Starts {
    unknowns: Vec<UnknownId>,
    /// A row for each piece, with the coefficients of each unknown in turn.
    table: Table,
    /// The greatest error found, in radians or in lengths of the mechanism.
    error: f64,
}

impl Starts {
    /// Fits `unknowns` with as few pieces as meet `tolerance`, or else as well as it can.
    pub fn new(
        probe: &Probe<'_, '_>,
        survey: &Survey,
        phase: &Phase<'_>,
        unknowns: Vec<UnknownId>,
        tolerance: f64,
    ) -> Self {
        let nodes: Vec<f64> = chebyshev_nodes(TERMS).iter().map(|node| 0.5 * node).collect();
        let mut starts = Self { unknowns, table: Table { rows: Vec::new() }, error: f64::INFINITY };
        for pieces in PIECES {
            // The largest tables are only for motions that smaller ones do not describe at all.
            if starts.error < if pieces > 128 { tolerance.max(1e-5) } else { tolerance } {
                break;
            }
            (starts.table.rows, starts.error) = (Vec::new(), 0.0);
            for piece in 0..pieces {
                let values_at = |local: f64| {
                    let at = value_at(phase, (piece as f64 + 0.5 + local) / pieces as f64);
                    survey
                        .pose(probe, at)
                        .map_or_else(|| vec![f64::NAN; probe.unknowns.len()], |pose| pose.0)
                };
                let samples: Vec<_> = nodes.iter().map(|&node| values_at(node)).collect();
                let tests = [-0.495, 0.0, 0.495].map(|local| (local, values_at(local)));
                let mut row = Vec::new();
                for &unknown in &starts.unknowns {
                    let coefficients =
                        interpolate(&nodes, samples.iter().map(|sample| sample[unknown]).collect());
                    let errors = tests.iter().map(|(local, values)| {
                        (polynomial(&coefficients, *local) - values[unknown]).abs()
                    });
                    let worst = errors
                        .map(|error| if error.is_nan() { f64::INFINITY } else { error })
                        .fold(0.0, f64::max);
                    starts.error = starts.error.max(worst / probe.unit(unknown));
                    row.extend(coefficients.into_iter().map(|coefficient| {
                        if coefficient.is_finite() { coefficient } else { 0.0 }
                    }));
                }
                starts.table.rows.push(row);
            }
        }
        starts
    }

    /// How many Newton steps take the table to full precision, if a few do.
    pub fn newton_steps(&self) -> Option<usize> {
        [1e-8, 1e-5, 1e-3].iter().position(|&reach| self.error < reach).map(|at| at + 1)
    }

    /// Each unknown's start.
    pub fn evaluate<'g>(&self, survey: &Survey, phase: &Phase<'g>) -> Vec<(UnknownId, Expr<'g>)> {
        let pieces = self.table.rows.len() as f64;
        let position = (fraction_of(phase) * pieces - 0.5).max(-0.5).min(pieces - 0.5);
        let row = position.round().max(0.0).min(pieces - 1.0);
        let table = row.graph().add_table(self.table.clone());
        let start = |(at, unknown)| {
            (
                unknown,
                series(table, row, at * TERMS, TERMS, position - row)
                    + phase.periods * survey.advance(unknown),
            )
        };
        self.unknowns.iter().copied().enumerate().map(start).collect()
    }
}

/// The polynomial in `x` whose `count` coefficients start at `column`. Even and odd powers are
/// summed apart, which halves the chain of dependent operations.
pub(super) fn series<'g>(
    table: TableId,
    row: Expr<'g>,
    column: usize,
    count: usize,
    x: Expr<'g>,
) -> Expr<'g> {
    let half = |first: usize| {
        let coefficients =
            (first..count).step_by(2).rev().map(|power| row.look_up(table, column + power));
        coefficients.fold(x * 0.0, |sum, coefficient| sum * x.squared() + coefficient)
    };
    half(0) + half(1) * x
}

/// The table's variable, from 0 to 1 across the window. Near a dead centre the pose moves as the
/// square root of the input's distance from it, and so does this.
fn fraction_of<'g>(phase: &Phase<'g>) -> Expr<'g> {
    let fraction = (phase.value - phase.window[0]) / (phase.window[1] - phase.window[0]);
    if !phase.is_bounded {
        return fraction;
    }
    0.5 + 0.5 * (fraction.max(0.0).sqrt() - (1.0 - fraction).max(0.0).sqrt())
}

/// The inverse of [`fraction_of`].
fn value_at(phase: &Phase<'_>, fraction: f64) -> f64 {
    let difference = 2.0 * fraction - 1.0;
    let linear = if phase.is_bounded {
        0.25 * (difference + (2.0 - difference * difference).sqrt()).powi(2)
    } else {
        fraction
    };
    phase.window[0] + linear * (phase.window[1] - phase.window[0])
}
