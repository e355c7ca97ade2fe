//! Piecewise polynomials in the only input, from which iterations start and turns are counted.

use super::phase::Phase;
use super::survey::Survey;
use crate::assembly::Probe;
use crate::graph::{Cond, Expr, Table, TableId};
use crate::numeric::{chebyshev_nodes, interpolate, polynomial};
use crate::plan::UnknownId;

/// The coefficients of one piece.
const TERMS: usize = 6;
/// The numbers of pieces that are tried.
const PIECES: [usize; 7] = [8, 16, 32, 64, 128, 256, 1024];
/// No link is turned through a window of this many units.
const FAR: f64 = 1e4;
/// The errors that one, two and three Newton steps mend.
pub(super) const NEWTON_REACH: [f64; 3] = [1e-8, 1e-5, 1e-3];

pub(super) struct Starts {
    unknowns: Vec<UnknownId>,
    /// A row for each piece, with the coefficients of each unknown in turn.
    table: Table,
    /// By piece, the greatest error found, in radians or in lengths of the mechanism.
    errors: Vec<f64>,
    /// If the input reaches far along a guide: its assembled value, and the distance from there
    /// within which most of the motion lies.
    core: Option<(f64, f64)>,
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
        let reaches_far =
            phase.period.is_none() && phase.window[1] - phase.window[0] > FAR * survey.unit;
        let core = (reaches_far && !unknowns.iter().all(|&at| survey.is_uniform(at)))
            .then(|| (survey.origin(), 2.0 * survey.unit));
        let mut starts =
            Self { unknowns, table: Table { rows: Vec::new() }, errors: Vec::new(), core };
        for pieces in PIECES {
            (starts.table.rows, starts.errors) = (Vec::new(), vec![0.0; pieces]);
            for piece in 0..pieces {
                let values_at = |local: f64| {
                    let at = value_at(phase, core, (piece as f64 + 0.5 + local) / pieces as f64);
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
                    starts.errors[piece] = starts.errors[piece].max(worst / probe.unit(unknown));
                    row.extend(coefficients.into_iter().map(|coefficient| {
                        if coefficient.is_finite() { coefficient } else { 0.0 }
                    }));
                }
                starts.table.rows.push(row);
            }
            // The largest tables are only for motions that smaller ones do not describe at all.
            // They do no good at an end where a slide runs off to infinity.
            let (ends, tolerance) = match pieces {
                ..128 => (0, tolerance),
                _ => (
                    if phase.is_bounded || core.is_some() { pieces / 16 } else { 0 },
                    tolerance.max(1e-5),
                ),
            };
            if starts.errors[ends..pieces - ends].iter().all(|&error| error < tolerance) {
                break;
            }
        }
        starts
    }

    /// How many Newton steps take the table to full precision, if a few do.
    pub fn newton_steps(&self) -> Option<usize> {
        let is_enough = |&reach: &f64| self.errors.iter().all(|&error| error < reach);
        NEWTON_REACH.iter().position(is_enough).map(|at| at + 1)
    }

    /// That `phase` is in a piece with an error below `reach`, which is not at or beside one of `missed`.
    pub fn serves<'g>(&self, phase: &Phase<'g>, reach: f64, missed: &[usize]) -> Cond<'g> {
        let serves = |(piece, &error): (usize, &f64)| {
            error < reach && missed.iter().all(|it| it.abs_diff(piece) > 1)
        };
        let rows: Vec<bool> = self.errors.iter().enumerate().map(serves).collect();
        let (graph, (piece, _)) = (phase.value.graph(), self.place(phase));
        if rows.iter().all(|&serves| serves == rows[0]) {
            return graph.truth(rows[0]);
        }
        let rows = rows.into_iter().map(|serves| vec![serves.into()]).collect();
        piece.look_up(graph.add_table(Table { rows }), 0).above(0.5)
    }

    /// The piece that `phase` is in, and where in it, from −½ to ½.
    pub fn place<'g>(&self, phase: &Phase<'g>) -> (Expr<'g>, Expr<'g>) {
        let pieces = self.table.rows.len() as f64;
        let position = (fraction_of(phase, self.core) * pieces - 0.5).max(-0.5).min(pieces - 0.5);
        let piece = position.round().max(0.0).min(pieces - 1.0);
        (piece, position - piece)
    }

    /// Each unknown's start.
    pub fn evaluate<'g>(&self, survey: &Survey, phase: &Phase<'g>) -> Vec<(UnknownId, Expr<'g>)> {
        let (row, local) = self.place(phase);
        let table = row.graph().add_table(self.table.clone());
        let start = |(at, unknown)| {
            (
                unknown,
                series(table, row, at * TERMS, TERMS, local)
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
/// square root of the input's distance from it, and so does this. Far along a guide both settle.
fn fraction_of<'g>(phase: &Phase<'g>, core: Option<(f64, f64)>) -> Expr<'g> {
    if let Some((origin, width)) = core {
        let [low, high] = phase.window.map(|end| squeezed(end - origin, width));
        let offset = phase.value - origin;
        return (offset / (offset.squared() + width * width).sqrt() - low) / (high - low);
    }
    let fraction = (phase.value - phase.window[0]) / (phase.window[1] - phase.window[0]);
    if !phase.is_bounded {
        return fraction;
    }
    0.5 + 0.5 * (fraction.max(0.0).sqrt() - (1.0 - fraction).max(0.0).sqrt())
}

/// Brings any `offset` within ±1.
fn squeezed(offset: f64, width: f64) -> f64 {
    offset / offset.hypot(width)
}

/// The inverse of [`fraction_of`].
fn value_at(phase: &Phase<'_>, core: Option<(f64, f64)>, fraction: f64) -> f64 {
    if let Some((origin, width)) = core {
        let [low, high] = phase.window.map(|end| squeezed(end - origin, width));
        return origin + width * (low + fraction * (high - low)).asin().tan();
    }
    let difference = 2.0 * fraction - 1.0;
    let linear = if phase.is_bounded {
        0.25 * (difference + (2.0 - difference * difference).sqrt()).powi(2)
    } else {
        fraction
    };
    phase.window[0] + linear * (phase.window[1] - phase.window[0])
}
