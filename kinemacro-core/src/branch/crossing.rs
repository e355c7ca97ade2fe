//! Change-point crossing: takes a mechanism through its change points along the smooth branch.
//!
//! A step's root changes sign there. Close by, its equations lose their digits although the motion
//! is smooth, so polynomials fitted a little way off stand in for them.

use super::fit::series;
use super::phase::Phase;
use super::trace::Trace;
use crate::branch::assembly::PoseSolver;
use crate::expr::Table;
use crate::expr::numeric::{chebyshev_nodes, interpolate, polynomial};
use crate::kinematics::{Crossing, PoseChoice};
use crate::plan::{StepId, UnknownId};

/// The coefficients of a series. An even number puts no node on the change point itself.
const TERMS: usize = 14;
/// The half-widths that are tried, in units of the input.
const WIDTHS: [f64; 9] = [0.4, 0.28, 0.2, 0.12, 0.06, 0.03, 0.012, 0.004, 0.001];
/// A series covers at most this part of the gap to the next change point, so that none overlap.
const SHARE: f64 = 0.45;
/// A fit with this relative error is as good as rounding allows, so no narrower one is tried.
const GOOD_FIT: f64 = 2e-11;
/// Without a series a step answers `Singular` near its change point, which beats a fit this poor.
const POOR_FIT: f64 = 1e-6;
/// One over the half-width where no series fits. No input but the centre itself is that close.
const NO_WIDTH: f64 = 1e30;
/// Where a series is tested, in half-widths: at its ends, and between two of its nodes.
const TEST_POINTS: [f64; 4] = [-1.0, -0.62, 0.62, 1.0];

/// Makes the signs of `choice` functions of the phase, and adds its crossings. No series can be
/// fitted for the `adjustable` steps, since they depend on parameters.
pub(super) fn pass_change_points<'g>(
    choice: &mut PoseChoice<'g>,
    solver: &PoseSolver<'_, 'g>,
    trace: &Trace,
    phase: &Phase<'g>,
    adjustable: &[StepId],
) {
    if trace.change_points.is_empty() {
        return;
    }
    let (graph, origin) = (phase.value.graph(), phase.equivalent(trace.origin()));
    let sloped = PoseSolver::new(solver.skeleton, solver.plan, true);
    for step in solver.steps() {
        let mut change_points: Vec<(f64, bool)> = (trace.change_points.iter())
            .filter_map(|point| {
                let flips = point.steps.iter().find(|flat| flat.0 == step)?.1;
                Some((phase.equivalent(point.at), flips))
            })
            .collect();
        change_points.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(at, _) in change_points.iter().filter(|point| point.1) {
            let is_across = if origin < at { phase.value.above(at) } else { phase.value.below(at) };
            choice.signs[step] = is_across.select(-choice.signs[step], choice.signs[step]);
        }
        let centres: Vec<f64> = change_points.iter().map(|point| point.0).collect();
        choice.crossings[step] = match centres[..] {
            [] => Crossing::None,
            _ if adjustable.contains(&step) => Crossing::Band(graph.truth(true)),
            _ => fit_series(&sloped, trace, phase, step, &centres),
        };
    }
}

/// Series for the unknowns of `step` around its change points `centres`, in ascending order.
fn fit_series<'g>(
    solver: &PoseSolver<'_, 'g>,
    trace: &Trace,
    phase: &Phase<'g>,
    step: StepId,
    centres: &[f64],
) -> Crossing<'g> {
    let graph = phase.value.graph();
    let unknowns: Vec<UnknownId> = solver.plan.unknowns_of(step).collect();
    let rows = centres.iter().map(|&centre| {
        let others = trace.change_points.iter().map(|other| phase.equivalent(other.at));
        let others = others.filter(|&other| other != centre).chain(phase.window);
        let room = others.map(|it| SHARE * (it - centre).abs()).fold(f64::INFINITY, f64::min);
        let mut best = (f64::INFINITY, vec![0.0; 2 + 3 * TERMS * unknowns.len()]);
        best.1[..2].copy_from_slice(&[centre, NO_WIDTH]);
        for width in WIDTHS.map(|width| room.min(width * trace.unit)) {
            let fitted = fit_around(solver, trace, &unknowns, centre, width);
            best = fitted.filter(|fitted| fitted.0 < best.0).unwrap_or(best);
            if best.0 < GOOD_FIT {
                break;
            }
        }
        best.1
    });
    let table = graph.add_table(Table { rows: rows.collect() });
    let midpoints = centres.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    let row = graph.total(midpoints.map(|at| phase.value.above(at).select(1.0, 0.0)));
    let local = (phase.value - row.look_up(table, 0)) * row.look_up(table, 1);
    let three = |(at, unknown): (usize, UnknownId)| {
        let [value, slope, bend] =
            [0, 1, 2].map(|order| series(table, row, 2 + (3 * at + order) * TERMS, TERMS, local));
        // Of a dyad's angle, only the direction is taken from the series.
        let advances = solver.iterated(step).contains(&unknown) || !solver.is_angle(unknown);
        let advance = if advances { trace.advance(unknown) } else { 0.0 };
        (unknown, [value + phase.periods * advance, slope, bend])
    };
    Crossing::Series {
        is_close: local.abs().below(1.0),
        unknowns: unknowns.iter().copied().enumerate().map(three).collect(),
    }
}

/// Fits the series of one change point. Returns their relative error, and a row of the table:
/// the centre, one over the half-width, and each series.
fn fit_around(
    solver: &PoseSolver<'_, '_>,
    trace: &Trace,
    unknowns: &[UnknownId],
    centre: f64,
    width: f64,
) -> Option<(f64, Vec<f64>)> {
    let measure = |local: f64| {
        let (values, registers) = trace.pose(solver, centre + local * width)?;
        let three = |&unknown: &UnknownId| {
            let [slope, bend] = solver.slopes[unknown].map(|slot| registers.get(slot));
            [values[unknown], slope, bend]
        };
        Some(unknowns.iter().flat_map(three).collect::<Vec<f64>>())
            .filter(|all| all.iter().all(|value| value.is_finite()))
    };
    let nodes = chebyshev_nodes(TERMS);
    let samples = nodes.iter().map(|&node| measure(node)).collect::<Option<Vec<_>>>()?;
    let tests = TEST_POINTS.map(|local| Some((local, measure(local)?)));
    let tests = tests.into_iter().collect::<Option<Vec<_>>>()?;
    let (mut error, mut row) = (0.0f64, vec![centre, width.recip()]);
    for at in 0..3 * unknowns.len() {
        let coefficients = interpolate(&nodes, samples.iter().map(|sample| sample[at]).collect());
        let unit = (solver.unit(unknowns[at / 3]) / trace.unit.powi((at % 3) as i32))
            .max(coefficients[0].abs());
        for (local, values) in &tests {
            error = error.max((polynomial(&coefficients, *local) - values[at]).abs() / unit);
        }
        row.extend(coefficients);
    }
    (error < POOR_FIT).then_some((error, row))
}
