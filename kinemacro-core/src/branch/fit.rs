//! Piecewise polynomials in the only input, from which iterations start and turns are counted.

use super::phase::Phase;
use super::trace::Trace;
use crate::branch::assembly::PoseSolver;
use crate::expr::numeric::{chebyshev_nodes, interpolate, polynomial};
use crate::expr::{Cond, Expr, Table, TableId};
use crate::plan::UnknownId;

/// The coefficients of one piece.
const TERMS: usize = 6;
/// The numbers of pieces that are tried.
const PIECES: [usize; 7] = [8, 16, 32, 64, 128, 256, 1024];
/// A range of more than this many units of the input is the travel of a slider, not of a crank.
const FAR: f64 = 1e4;
/// The largest errors of a start that one, two and three Newton steps remove.
pub(super) const NEWTON_REACH: [f64; 3] = [1e-8, 1e-5, 1e-3];

/// From this many pieces on, a table grows only if it does not describe the motion at all.
const MANY_PIECES: usize = 128;
/// Where in a piece, from −½ to ½, a fit is tested. Its error peaks at the ends and the middle.
const TEST_POINTS: [f64; 3] = [-0.495, 0.0, 0.495];

/// How the input's range is mapped to the table's variable, which runs from 0 to 1.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    /// Between two dead centres, near which the pose moves as the root of the distance from them.
    Root,
    /// Far along a guide, as x / √(x² + width²) for x = input − origin. Most of the motion lies
    /// within `width` of `origin`, and `ends` are the images of the range's ends.
    Compressed {
        origin: f64,
        width: f64,
        ends: [f64; 2],
    },
}

/// Values near those of some unknowns, as polynomials of the input on each piece of its range.
pub(super) struct StartTable {
    unknowns: Vec<UnknownId>,
    /// A row for each piece, with the coefficients of each unknown in turn.
    table: Table,
    /// By piece, the greatest error found, in radians or in lengths of the mechanism.
    errors: Vec<f64>,
    scale: Scale,
}

impl StartTable {
    /// Fits `unknowns` with as few pieces as meet `tolerance`, or else as well as it can.
    pub fn new(
        solver: &PoseSolver<'_, '_>,
        trace: &Trace,
        phase: &Phase<'_>,
        unknowns: Vec<UnknownId>,
        tolerance: f64,
    ) -> Self {
        let nodes: Vec<f64> = chebyshev_nodes(TERMS).iter().map(|node| 0.5 * node).collect();
        let scale = Scale::new(trace, phase, &unknowns);
        let mut starts =
            Self { unknowns, table: Table { rows: Vec::new() }, errors: Vec::new(), scale };
        for pieces in PIECES {
            (starts.table.rows, starts.errors) = (Vec::new(), vec![0.0; pieces]);
            for piece in 0..pieces {
                let values_at = |local: f64| {
                    let at = scale.input_at(phase, (piece as f64 + 0.5 + local) / pieces as f64);
                    let pose = trace.pose(solver, at);
                    pose.map_or_else(|| vec![f64::NAN; solver.unknowns.len()], |pose| pose.0)
                };
                let samples: Vec<_> = nodes.iter().map(|&node| values_at(node)).collect();
                let tests = TEST_POINTS.map(|local| (local, values_at(local)));
                let mut row = Vec::new();
                for &unknown in &starts.unknowns {
                    let coefficients =
                        interpolate(&nodes, samples.iter().map(|sample| sample[unknown]).collect());
                    for (local, values) in &tests {
                        let error = (polynomial(&coefficients, *local) - values[unknown]).abs();
                        let error = if error.is_nan() { f64::INFINITY } else { error };
                        starts.errors[piece] =
                            starts.errors[piece].max(error / solver.unit(unknown));
                    }
                    row.extend(
                        coefficients.iter().map(|&it| if it.is_finite() { it } else { 0.0 }),
                    );
                }
                starts.table.rows.push(row);
            }
            // More pieces do no good at an end where a slide runs off to infinity.
            let is_large = pieces >= MANY_PIECES;
            let ends = if is_large && scale != Scale::Linear { pieces / 16 } else { 0 };
            let tolerance = if is_large { tolerance.max(NEWTON_REACH[1]) } else { tolerance };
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

    /// The condition that `phase` is in a piece with an error below `reach`, and is neither in nor
    /// beside one of the `missed` pieces.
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
        let position = (self.scale.fraction(phase) * pieces - 0.5).max(-0.5).min(pieces - 0.5);
        let piece = position.round().max(0.0).min(pieces - 1.0);
        (piece, position - piece)
    }

    /// Each unknown's start.
    pub fn evaluate<'g>(&self, trace: &Trace, phase: &Phase<'g>) -> Vec<(UnknownId, Expr<'g>)> {
        let (row, local) = self.place(phase);
        let table = row.graph().add_table(self.table.clone());
        let start = |(at, unknown)| {
            let value = series(table, row, at * TERMS, TERMS, local);
            (unknown, value + phase.periods * trace.advance(unknown))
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

impl Scale {
    fn new(trace: &Trace, phase: &Phase<'_>, unknowns: &[UnknownId]) -> Self {
        let ([low, high], origin, width) = (phase.window, trace.origin(), 2.0 * trace.unit);
        let reaches_far = phase.period.is_none() && high - low > FAR * trace.unit;
        if reaches_far && !unknowns.iter().all(|&at| trace.is_uniform(at)) {
            let ends = [low - origin, high - origin].map(|x| x / x.hypot(width));
            return Self::Compressed { origin, width, ends };
        }
        if phase.is_bounded { Self::Root } else { Self::Linear }
    }

    /// The table's variable at `phase`.
    fn fraction<'g>(self, phase: &Phase<'g>) -> Expr<'g> {
        if let Self::Compressed { origin, width, ends: [low, high] } = self {
            let x = phase.value - origin;
            return (x / (x.squared() + width * width).sqrt() - low) / (high - low);
        }
        let linear = (phase.value - phase.window[0]) / (phase.window[1] - phase.window[0]);
        match self {
            Self::Root => 0.5 + 0.5 * (linear.max(0.0).sqrt() - (1.0 - linear).max(0.0).sqrt()),
            _ => linear,
        }
    }

    /// The inverse of [`Self::fraction`].
    fn input_at(self, phase: &Phase<'_>, fraction: f64) -> f64 {
        let centred = 2.0 * fraction - 1.0;
        let linear = match self {
            Self::Linear => fraction,
            Self::Root => 0.25 * (centred + (2.0 - centred * centred).sqrt()).powi(2),
            Self::Compressed { origin, width, ends: [low, high] } => {
                return origin + width * (low + fraction * (high - low)).asin().tan();
            }
        };
        phase.window[0] + linear * (phase.window[1] - phase.window[0])
    }
}
