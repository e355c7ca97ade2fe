//! Takes a mechanism through its change points along the smooth branch.
//!
//! A step's root changes sign there. Close by, its equations lose their digits although the motion
//! is smooth, so polynomials fitted a little way off stand in for them.

use super::fit::series;
use super::phase::Phase;
use super::survey::Survey;
use crate::assembly::Probe;
use crate::graph::Table;
use crate::kinematics::{Guide, Passage};
use crate::numeric::{chebyshev_nodes, interpolate, polynomial};
use crate::plan::{StepId, UnknownId};

/// The coefficients of a series. An even number puts no node on the change point itself.
const TERMS: usize = 14;
/// The half-widths that are tried, in units of the input.
const WIDTHS: [f64; 9] = [0.4, 0.28, 0.2, 0.12, 0.06, 0.03, 0.012, 0.004, 0.001];

/// Makes the signs of `guide` functions of the phase, and gives it passages. The `adjustable` steps
/// depend on parameters, so no series can be fitted for them.
pub(super) fn pass_change_points<'g>(
    guide: &mut Guide<'g>,
    probe: &Probe<'_, 'g>,
    survey: &Survey,
    phase: &Phase<'g>,
    adjustable: &[StepId],
) {
    if survey.crossings.is_empty() {
        return;
    }
    let (graph, origin) = (phase.value.graph(), phase.equivalent(survey.origin()));
    let sloped = Probe::new(probe.skeleton, probe.plan, true);
    for step in probe.steps() {
        let mut crossings: Vec<(f64, bool)> = (survey.crossings.iter())
            .filter_map(|crossing| {
                let flips = crossing.steps.iter().find(|flat| flat.0 == step)?.1;
                Some((phase.equivalent(crossing.at), flips))
            })
            .collect();
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(at, _) in crossings.iter().filter(|crossing| crossing.1) {
            let is_across = if origin < at { phase.value.above(at) } else { phase.value.below(at) };
            guide.signs[step] = is_across.select(-guide.signs[step], guide.signs[step]);
        }
        let centres: Vec<f64> = crossings.iter().map(|crossing| crossing.0).collect();
        guide.passages[step] = match centres[..] {
            [] => Passage::None,
            _ if adjustable.contains(&step) => Passage::Band(graph.truth(true)),
            _ => bridge(&sloped, survey, phase, step, &centres),
        };
    }
}

/// Series for the unknowns of `step` around each of its change points, which are in ascending order.
fn bridge<'g>(
    probe: &Probe<'_, 'g>,
    survey: &Survey,
    phase: &Phase<'g>,
    step: StepId,
    centres: &[f64],
) -> Passage<'g> {
    let graph = phase.value.graph();
    let unknowns: Vec<UnknownId> = probe.plan.unknowns_of(step).collect();
    let rows = centres.iter().map(|&centre| {
        let others = survey
            .crossings
            .iter()
            .map(|other| phase.equivalent(other.at))
            .filter(|&other| other != centre);
        let room = others
            .chain(phase.window)
            .map(|other| 0.45 * (other - centre).abs())
            .fold(f64::INFINITY, f64::min);
        let mut best = (f64::INFINITY, vec![0.0; 2 + 3 * TERMS * unknowns.len()]);
        best.1[..2].copy_from_slice(&[centre, 1e30]);
        for width in WIDTHS.map(|width| room.min(width * survey.unit)) {
            if let Some(fitted) = fit_around(probe, survey, &unknowns, centre, width)
                .filter(|fitted| fitted.0 < best.0)
            {
                best = fitted;
            }
            if best.0 < 2e-11 {
                break;
            }
        }
        best.1
    });
    let table = graph.add_table(Table { rows: rows.collect() });
    let passed = centres
        .windows(2)
        .map(|pair| phase.value.above(0.5 * (pair[0] + pair[1])).select(1.0, 0.0));
    let row = passed.fold(graph.constant(0.0), |sum, passed| sum + passed);
    let local = (phase.value - row.look_up(table, 0)) * row.look_up(table, 1);
    let three = |(at, unknown): (usize, UnknownId)| {
        let [value, slope, bend] =
            [0, 1, 2].map(|order| series(table, row, 2 + (3 * at + order) * TERMS, TERMS, local));
        // Of a dyad's angle, only the direction is taken from the series.
        let advances = probe.iterated(step).contains(&unknown) || !probe.is_angle(unknown);
        (
            unknown,
            [
                value + phase.periods * if advances { survey.advance(unknown) } else { 0.0 },
                slope,
                bend,
            ],
        )
    };
    Passage::Series {
        is_near: local.abs().below(1.0),
        unknowns: unknowns.iter().copied().enumerate().map(three).collect(),
    }
}

/// The relative error, and a row: the centre, one over the half-width, and each series.
fn fit_around(
    probe: &Probe<'_, '_>,
    survey: &Survey,
    unknowns: &[UnknownId],
    centre: f64,
    width: f64,
) -> Option<(f64, Vec<f64>)> {
    let measure = |local: f64| {
        let (values, registers) = survey.pose(probe, centre + local * width)?;
        let three = |&unknown: &UnknownId| {
            [
                values[unknown],
                registers.get(probe.slopes[unknown][0]),
                registers.get(probe.slopes[unknown][1]),
            ]
        };
        Some(unknowns.iter().flat_map(three).collect::<Vec<f64>>())
            .filter(|all| all.iter().all(|value| value.is_finite()))
    };
    let nodes = chebyshev_nodes(TERMS);
    let samples = nodes.iter().map(|&node| measure(node)).collect::<Option<Vec<_>>>()?;
    let tests = [-1.0, -0.62, 0.62, 1.0]
        .iter()
        .map(|&local| Some((local, measure(local)?)))
        .collect::<Option<Vec<_>>>()?;
    let (mut error, mut row) = (0.0f64, vec![centre, width.recip()]);
    for at in 0..3 * unknowns.len() {
        let coefficients = interpolate(&nodes, samples.iter().map(|sample| sample[at]).collect());
        let unit = (probe.unit(unknowns[at / 3]) / survey.unit.powi((at % 3) as i32))
            .max(coefficients[0].abs());
        error = tests
            .iter()
            .map(|(local, values)| (polynomial(&coefficients, *local) - values[at]).abs() / unit)
            .fold(error, f64::max);
        row.extend(coefficients);
    }
    // Without a series the step answers `Singular` near its change point, which is better than a poor one.
    (error < 1e-6).then_some((error, row))
}
