//! The way from an earlier state to new drivers, for a step too long or too close to a singular
//! pose to be taken at once.

use std::f64::consts::TAU;

use super::continuation::{Continuation, Way};
use super::drive::Drive;
use super::monitor::RESULTS;
use super::range::Range;
use super::rules::NearRules;
use super::seed::{Key, SeedLayout};
use crate::expr::{ExprId, Order, Rewriter, ids};
use crate::kinematics::{Check, CheckOf, Fault, FaultKind};

/// How far short of a block a way stops, relative to the size of the inputs.
const CLEARANCE: [f64; 2] = [1e-12, 2e-6];
/// A way that a dead centre shortens by no more than this many radians counts as whole.
const NEGLIGIBLE_CUT: [f64; 2] = [1e-8, 1e-4];

/// The outcome of following that way, as expressions in the drivers and the earlier state's seed.
#[derive(Clone, Debug)]
pub struct NearWay {
    /// Checks that nothing blocks the way.
    pub checks: Vec<CheckOf<ExprId>>,
    /// A seed from which the new pose is a small step.
    pub arrival: Vec<ExprId>,
    /// What the new state remembers. That is the last pose on the way that has rates, since at a
    /// change point nothing in the pose tells which way the motion was going.
    pub remembered: Vec<ExprId>,
    /// By driver, its value just short of what blocks the way.
    pub stop: Vec<ExprId>,
    /// The fraction of the way up to there.
    pub fraction: ExprId,
}

impl NearWay {
    /// `arguments` are the checks on the drivers alone: their bounds, and then their `limit`s.
    pub(super) fn new<'g>(
        drive: &Drive<'_, 'g>,
        rules: &NearRules<'g>,
        (layout, continuation): (&SeedLayout<'g>, &Continuation<'g>),
        range: Option<&Range<'g>>,
        arguments: [Vec<Check<'g>>; 2],
    ) -> Self {
        let (graph, inputs, previous) = (drive.graph(), drive.inputs(), layout.all_previous());
        let earlier = |key| layout.read(&previous, key).unwrap_or(graph.constant(0.0));
        let wraps = |at: usize| {
            let (input, before) = (inputs[at], earlier(Key::Input(at)));
            let short = ((input - before) / TAU).round() * TAU;
            // Within a range of less than a turn there is one way only, though it be the long one.
            let way = range.map_or(short, |range| {
                let ([low, high], phase) = (range.ends, range.phase(input));
                let play = graph.by_precision(1e-9, 1e-5);
                let is_inside = (high - low).below(TAU)
                    & phase.at_least(low - play)
                    & phase.at_most(high + play);
                is_inside
                    .select((range.periods(input) - range.periods(before)) * range.period, short)
            });
            way * f64::from(rules.wraps[at])
        };
        let from: Vec<_> =
            (0..inputs.len()).map(|at| earlier(Key::Input(at)) + wraps(at)).collect();
        let shifted = (0..inputs.len()).flat_map(|at| {
            [(Key::Input(at), from[at]), (Key::Wraps(at), earlier(Key::Wraps(at)) - wraps(at))]
        });
        let mut way = Way::new(layout.with(&previous, shifted), inputs.clone(), RESULTS);
        // With traced folds no determinant is monitored, so the way is cut at the input limits.
        let mut share = graph.constant(1.0);
        if let Some(range) = range.filter(|_| !rules.carries_folds) {
            let [low, high] = range.ends.map(|end| end + range.periods(from[0]) * range.period);
            way.to[0] = inputs[0].max(low.min(from[0])).min(high.max(from[0]));
            let is_cut = way.to[0].below(inputs[0]) | way.to[0].above(inputs[0]);
            share = is_cut.select((way.to[0] - from[0]) / (inputs[0] - from[0]), 1.0);
        }
        let is_whole = ((1.0 - share) * (inputs[0] - from[0]).abs() * rules.leverages[0])
            .at_most(graph.tolerance(NEGLIGIBLE_CUT));
        way.is_cut = !is_whole;
        let [mut checks, driver_limits] = arguments;
        checks.retain(|check| check.order == Order::Position);
        let is_sound = graph.all(checks.iter().map(|check| check.holds));
        let followed = continuation.follow(is_sound, &way);
        checks.extend(driver_limits);
        checks.extend(rules.input_limits.iter().cloned());
        let lock =
            continuation.faults.iter().map(|it| &it.1).find(|it| it.kind == FaultKind::Unreachable);
        checks.extend(lock.map(|lock| Check::position(is_whole, lock.clone())));
        checks.extend(continuation.blockages(followed.is_blocked, followed.culprit, RESULTS));
        let first = drive.skeleton.driver_name(0);
        let joint = lock.cloned().unwrap_or(Fault::of(FaultKind::TooFar, first));
        checks.push(Continuation::within_passes(&followed, graph.truth(true), &joint));

        // Stopping a little short keeps the pose clear of the edge, however its formulas are rounded.
        let sizes = (0..inputs.len()).map(|at| from[at].abs() * rules.leverages[at]);
        let clearance = graph.tolerance(CLEARANCE) * (4.0 + graph.total(sizes));
        let covered = (followed.regular.0 - clearance / followed.length).max(0.0);
        let stop = (0..inputs.len())
            .map(|at| is_sound.select(from[at] + covered * (way.to[at] - from[at]), inputs[at]));
        let mut near = Rewriter::new(graph, []).assuming(graph.is_near(), true);
        Check::rewrite_all(&mut checks, &mut near);
        Self {
            checks: Check::frozen(&checks),
            stop: ids(&near.apply_each(&stop.collect::<Vec<_>>())),
            arrival: ids(&near.apply_each(&followed.reached.1)),
            remembered: ids(&near.apply_each(&followed.regular.1)),
            fraction: near.apply(covered * share).id(),
        }
    }

    /// Its numbers, and then its conditions.
    pub fn roots(&self) -> Vec<ExprId> {
        let numbers = [&self.arrival[..], &self.remembered, &self.stop, &[self.fraction]].concat();
        numbers.into_iter().chain(self.checks.iter().map(|check| check.holds)).collect()
    }
}
