//! Takes a mechanism through its change points along the smooth branch.
//!
//! A step's root changes sign there. Close by, its equations lose their digits although the motion
//! is smooth, so polynomials fitted a little way off stand in for them.

use std::f64::consts::TAU;

use super::Course;
use super::fit::series;
use super::march::FLAT;
use super::phase::Phase;
use super::survey::{Crossing, Extent, Survey};
use crate::assembly::Probe;
use crate::graph::{Cond, Expr, Order, Rewriter, Table, Var};
use crate::kinematics::{Guide, Passage, Pose};
use crate::numeric::{chebyshev_nodes, interpolate, polynomial};
use crate::plan::{StepId, UnknownId};

/// The coefficients of a series. An even number puts no node on the change point itself.
const TERMS: usize = 14;
/// The half-widths that are tried, in units of the input.
const WIDTHS: [f64; 9] = [0.4, 0.28, 0.2, 0.12, 0.06, 0.03, 0.012, 0.004, 0.001];
/// How far from a change point, in units of the input, an angle is clear of it.
const BESIDE: f64 = 3e-3;

/// A change point at which a step goes over to its other root.
pub(super) struct Flip<'g> {
    step: StepId,
    /// Its phase.
    at: Expr<'g>,
    /// Whether the parameters keep it a change point.
    is_on: Cond<'g>,
    /// ±1 if the phase has passed it, upwards or downwards from the assembled pose; else 0.
    passes: Expr<'g>,
}

impl<'g> Course<'g> {
    /// `pose` follows the guide `open`. The `adjustable` steps depend on parameters.
    pub(super) fn pass_change_points(
        &mut self,
        probe: &Probe<'_, 'g>,
        survey: &Survey,
        phase: &Phase<'g>,
        pose: &Pose<'_, 'g>,
        open: &Guide<'g>,
        adjustable: &[StepId],
    ) -> Vec<Flip<'g>> {
        let mut located = Vec::new();
        if survey.crossings.is_empty() {
            return located;
        }
        let (graph, origin) = (phase.value.graph(), phase.equivalent(survey.origin()));
        let sloped = Probe::new(probe.skeleton, probe.plan, true);
        for step in probe.steps() {
            let mut crossings: Vec<(&Crossing, bool)> = (survey.crossings.iter())
                .filter_map(|crossing| {
                    Some((crossing, crossing.steps.iter().find(|flat| flat.0 == step)?.1))
                })
                .collect();
            crossings.sort_by(|a, b| phase.equivalent(a.0.at).total_cmp(&phase.equivalent(b.0.at)));
            let mut is_any_on = graph.truth(false);
            for &(crossing, flips) in &crossings {
                let nominal = phase.equivalent(crossing.at);
                let (at, is_on) = if adjustable.contains(&step) {
                    locate(probe, survey, phase, (pose, open), step, crossing)
                } else {
                    (graph.constant(nominal), graph.truth(true))
                };
                let is_across =
                    if origin < nominal { phase.value.above(at) } else { phase.value.below(at) };
                if flips {
                    let sense = if origin < nominal { 1.0 } else { -1.0 };
                    located.push(Flip { step, at, is_on, passes: is_across.select(sense, 0.0) });
                    self.guide.signs[step] = is_across.select(
                        self.guide.signs[step] * is_on.select(-1.0, 1.0),
                        self.guide.signs[step],
                    );
                }
                is_any_on = is_any_on | is_on;
            }
            if !crossings.is_empty() {
                let centres: Vec<f64> =
                    crossings.iter().map(|crossing| phase.equivalent(crossing.0.at)).collect();
                self.guide.passages[step] = if adjustable.contains(&step) {
                    Passage::Band(is_any_on)
                } else {
                    bridge(&sloped, survey, phase, step, &centres)
                };
            }
        }
        located
    }

    /// Turns that are counted from the geometry can slip by one where a root changes its sign. The
    /// slip depends on the parameters alone, and is found from the angle on either side.
    pub(super) fn restore_turns(
        &mut self,
        probe: &Probe<'_, 'g>,
        survey: &Survey,
        phase: &Phase<'g>,
        flips: &[Flip<'g>],
    ) {
        let (graph, origin) = (phase.value.graph(), survey.origin());
        let input = graph.var(Var::Input(Order::Position, 0));
        let periods = match survey.extent {
            Extent::Periodic(period) => {
                phase.periods - ((origin - phase.equivalent(origin)) / period).round()
            }
            Extent::Between(..) => graph.constant(0.0),
        };
        let counted = self.guide.winding.as_ref().map_or_else(Vec::new, |it| it.counted.clone());
        for turn in counted {
            let step = probe.plan.unknowns[turn].step;
            let mut own = flips.iter().filter(|flip| flip.step == step).peekable();
            if own.peek().is_none() {
                continue;
            }
            let angle = Pose::new(probe.skeleton, probe.plan, &self.guide).unknown(turn);
            let mut gain = graph.constant(0.0);
            for flip in own {
                let [before, after] = [-BESIDE, BESIDE].map(|side| {
                    let beside = phase.input_at(flip.at + side * survey.unit);
                    Rewriter::new(graph, [(input, beside)]).apply(angle)
                });
                let slip = flip.is_on.select(((before - after) / TAU).round() * TAU, 0.0);
                gain = gain + slip * (flip.passes + periods);
            }
            self.guide.winding.iter_mut().for_each(|winding| winding.gains[turn] = gain);
        }
    }
}

/// Where parameters have moved a change point to, and whether they have kept it one.
fn locate<'g>(
    probe: &Probe<'_, 'g>,
    survey: &Survey,
    phase: &Phase<'g>,
    (pose, open): (&Pose<'_, 'g>, &Guide<'g>),
    step: StepId,
    crossing: &Crossing,
) -> (Expr<'g>, Cond<'g>) {
    let graph = phase.value.graph();
    let (input, nominal) =
        (graph.var(Var::Input(Order::Position, 0)), graph.constant(phase.equivalent(crossing.at)));
    let before = crossing.at - 1e-3 * survey.unit;
    let (Some(health), Some((starts, _))) =
        (pose.outcomes[step].health, survey.pose(probe, before))
    else {
        return (nominal, graph.truth(true));
    };
    let choices = open.signs.iter().zip(survey.signs(before)).chain(open.starts.iter().zip(starts));
    let mut chosen =
        Rewriter::new(graph, choices.map(|(&variable, value)| (variable, graph.constant(value))));
    let (margin, slack) = (chosen.apply(health.margin), chosen.apply(health.slack));
    let slope = graph.derivatives(&[margin], input)[0];
    let newton = input - slope / graph.derivatives(&[slope], input)[0];
    let at = |value: Expr<'g>, place| Rewriter::new(graph, [(input, place)]).apply(value);

    let found = phase.of_input((0..4).fold(phase.input_at(nominal), |place, _| at(newton, place)));
    let is_sound = ((found - nominal).nominal() / survey.unit).abs() < 1e-4;
    let found = if is_sound {
        (found - nominal).abs().below(0.5 * survey.unit).select(found, nominal)
    } else {
        nominal
    };
    let slack = at(slack, phase.input_at(found)).abs();
    let always = slack.generic() < FLAT || slack.nominal() >= FLAT || slack.nominal().is_nan();
    (found, if always { graph.truth(true) } else { slack.below(graph.by_precision(FLAT, 1e-6)) })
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
