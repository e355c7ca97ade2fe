//! The inputs at which a fit keeps a mechanism free to move.

use std::f64::consts::TAU;

use super::region::Region;
use super::target::{Target, Timing};
use super::timing::Travel;
use crate::Mechanism;
use crate::synth::hull;
use crate::synth::review::limits;

/// The sides of the polygon that stands for a path, for each turn of the input.
const SIDES_PER_TURN: f64 = 90.0;
/// However many turns it takes.
const MOST_SIDES: f64 = 2000.0;
/// In sizes of the mechanism, how far each way a length without `over` is tried.
const STROKE: f64 = 3.0;

/// Where the limits must hold, and where the only input may go if its timing is free.
pub fn scope(mechanism: &Mechanism, target: &Target) -> (Vec<Region>, Travel) {
    let (formulas, assembled) = (mechanism.formulas(), mechanism.assembled());
    let over = |at: usize| mechanism.driver(at).over.map(|it| [it.low, it.high]);
    let (inputs, period) = (0..assembled.len(), mechanism.input_range().and_then(|it| it.period));
    let side = |at: usize, [low, high]: [f64; 2]| {
        ([low, high.min(low + period.unwrap_or(f64::INFINITY))], formulas.natural_step(at))
    };
    let mut regions = Vec::new();
    if inputs.clone().any(|at| over(at).is_some()) {
        let sides = inputs.clone().map(|at| side(at, over(at).unwrap_or([assembled[at]; 2])));
        regions.push(Region::between(&sides.collect::<Vec<_>>(), true));
    }

    let (step, start) = (formulas.natural_step(0), assembled[0]);
    let is_angle = mechanism.driver(0).reading.measure.is_angle();
    let is_rocker = is_angle && limits(mechanism).iter().any(Option::is_some);
    // A rocker may become a crank.
    let period = period.or(is_rocker.then_some(TAU * step));
    let ends = over(0).unwrap_or([start - STROKE * step, start + STROKE * step]);
    let period =
        period.filter(|period| over(0).is_none() || ends[1] - ends[0] >= period * (1.0 - 1e-9));
    let span = period.unwrap_or(ends[1] - ends[0]);
    let travel = Travel {
        start: if period.is_some() { start } else { start.clamp(ends[0], ends[1]) },
        ends,
        period,
        step: (TAU * step / SIDES_PER_TURN).min(span / 30.0).max(span / MOST_SIDES),
    };

    // The way from the assembled pose to the rows must be free too.
    let reached = match &target.timing {
        Timing::Prescribed(rows) if assembled.len() > 1 => {
            regions.push(Region::at([&rows[..], &[assembled.to_vec()]].concat()));
            return (regions, travel);
        }
        Timing::Prescribed(rows) => hull(rows.iter().map(|row| row[0]).chain([start])),
        // Unless `over` asks for less, a crank stays a crank, and a closed path needs one.
        _ => match (over(0), period) {
            (None, Some(period)) if !is_rocker || target.is_closed() => [start, start + period],
            _ => hull([start, travel.start]),
        },
    };
    let is_covered = over(0)
        .is_some_and(|[low, high]| period.is_some() || low <= reached[0] && reached[1] <= high);
    if !is_covered {
        regions.push(Region::between(&[side(0, reached)], false));
    }
    (regions, travel)
}
