//! Traces the only input again in `build()`, to find its limits at other parameters.

use std::f64::consts::TAU;

use super::continuation::{Followed, Way};
use super::plain::{PlainCall, Start};
use super::range::{Range, UNBOUNDED};
use super::seed::{Key, Quantity};
use super::traced::Traces;
use crate::expr::{Cond, Expr, Vec2};
use crate::kinematics::Check;

/// How far a model traces an input that does not repeat, in lengths of the mechanism or radians.
const REACH: f64 = 50.0;
/// The same for an input that only slides, whose strides can grow with the distance.
const SLIDING_REACH: f64 = 1e3;
/// Two seeds are of one pose if they agree to this, in radians or lengths of the mechanism.
const SAME_POSE: [f64; 2] = [1e-6, 1e-3];
/// An input may pass a limit by this many of its units, since the links' own checks are more exact.
const PLAY: [f64; 2] = [1e-9, 1e-4];

/// Where tracing in one direction has ended.
#[derive(Clone, Copy)]
struct Stop<'g> {
    at: Expr<'g>,
    /// Whether the mechanism locks there, and the position of the fault if it does.
    locks: Cond<'g>,
    culprit: Expr<'g>,
}

/// What a model with other parameters learns of its only input, once, when it is built.
pub(super) struct Retrace<'g> {
    pub range: Range<'g>,
    /// Below and above the assembled value.
    ends: [Stop<'g>; 2],
    /// Whether the pose came back, and whether a change point was crossed.
    pub is_periodic: Cond<'g>,
    pub has_refolded: Cond<'g>,
}

impl<'g> PlainCall<'_, '_, 'g> {
    /// Follows two turns of the loops each way, since a change point can double their period.
    pub fn retrace(&self, traces: &Traces<'_, 'g>, start: &Start<'g>) -> Retrace<'g> {
        let (drive, graph, origin) = (self.drive, self.drive.graph(), self.inputs[0]);
        let stretches = !drive.skeleton.model.has_ratios() && drive.only_slides(0);
        let reach = graph.constant(if stretches { SLIDING_REACH } else { REACH } * traces.unit());
        let reach = traces.loop_turn.map_or(reach, |turn| 2.0 * turn);
        let follow = |when, sense: f64| {
            let way = self.way(start, start.seed.clone(), drive.plan.steps.len(), true);
            self.continuation.follow(when, &Way { to: vec![origin + sense * reach], ..way })
        };
        let is_traced = self.adjustable.is_changed & start.is_assembled;
        let ahead = follow(is_traced, 1.0);
        let (advances, is_back) = self.compare(&start.seed, &ahead.reached.1);
        let is_periodic =
            is_traced & graph.truth(traces.loop_turn.is_some()) & ahead.has_arrived & is_back;
        let behind = follow(is_traced & !is_periodic, -1.0);
        let stop = |followed: &Followed<'g>, sense: f64| Stop {
            at: origin + sense * reach * followed.reached.0,
            locks: followed.is_blocked,
            culprit: followed.culprit,
        };
        let ends @ [low, high] = [stop(&behind, -1.0), stop(&ahead, 1.0)];
        let turn = traces.turn.unwrap_or(graph.constant(0.0));
        let is_narrow = low.locks & high.locks & (high.at - low.at).below(traces.short_range);
        let range = Range {
            ends: [low.locks.select(low.at, -UNBOUNDED), high.locks.select(high.at, UNBOUNDED)],
            period: is_periodic.select(reach, is_narrow.select(turn, 0.0)),
            middle: is_periodic.select(origin, 0.5 * (low.at + high.at)),
            advances: advances.into_iter().map(|it| is_periodic.select(it, 0.0)).collect(),
        };
        Retrace { range, ends, is_periodic, has_refolded: ahead.has_refolded | behind.has_refolded }
    }

    /// By unknown, the whole turns between two seeds; and whether they are of the same pose.
    fn compare(&self, first: &[Expr<'g>], second: &[Expr<'g>]) -> (Vec<Expr<'g>>, Cond<'g>) {
        let (drive, graph) = (self.drive, self.drive.graph());
        let (mut advances, mut is_same) =
            (vec![graph.constant(0.0); drive.plan.unknowns.len()], graph.truth(true));
        for (at, &key) in self.layout.keys.iter().enumerate() {
            let change = second[at] - first[at];
            let miss = match key {
                Key::Value(Quantity::Unknown(unknown)) if drive.is_angle(unknown) => {
                    advances[unknown] = (change / TAU).round() * TAU;
                    (change - advances[unknown]) * f64::from(!self.rules.carried.contains(&unknown))
                }
                Key::Length(step, _) if drive.plan.steps[step].is_group() => continue,
                Key::Value(Quantity::Unknown(_)) | Key::Length(..) => change / drive.skeleton.size,
                Key::Sign(_) => change,
                _ => continue,
            };
            is_same = is_same & miss.abs().below(graph.tolerance(SAME_POSE));
        }
        (advances, is_same)
    }

    /// Whether the input lies outside the range that was traced, and the checks on its limits.
    pub fn limit_checks(
        &self,
        found: &Retrace<'g>,
        traces: &Traces<'_, 'g>,
    ) -> (Cond<'g>, Vec<Check<'g>>) {
        let (graph, input) = (self.drive.graph(), self.drive.inputs()[0]);
        let Range { ends: [low, high], period, middle, .. } = found.range;
        let [behind, ahead] = found.ends;
        let depth = self.drive.plan.steps.len();
        let play = graph.tolerance(PLAY) * traces.unit();
        let Some(turn) = traces.turn else {
            let [first, last] = [(behind.at, -UNBOUNDED), (ahead.at, UNBOUNDED)]
                .map(|(end, far)| found.is_periodic.select(far, end));
            let is_behind = input.below(low - play);
            let culprit = is_behind.select(behind.culprit, ahead.culprit);
            let checks =
                self.continuation.blockages(is_behind | input.above(high + play), culprit, depth);
            let is_unseen = input.below(behind.locks.select(-UNBOUNDED, first))
                | input.above(ahead.locks.select(UNBOUNDED, last));
            return (is_unseen, checks);
        };
        // The range is an arc, so the input is inside if cos(input − middle) ≥ cos(half the arc).
        // That test needs only the cosine and sine that the loops take anyway.
        let rate = TAU / turn;
        let factors = self.drive.factors(0).map(|it| it.1);
        let is_alike =
            |factor: &Expr<'g>| (factor.generic().abs() / rate.generic() - 1.0).abs() < 1e-12;
        let rate = factors.into_iter().find(is_alike).unwrap_or(rate);
        let [angle, centre] = [input, middle].map(|value| Vec2::unit(value * rate));
        let is_arc = !found.is_periodic & period.above(0.0);
        let edge = ((0.5 * (high - low) + play) * rate).cos() - graph.by_precision(1e-14, 1e-6);
        // No cosine is below −2.
        let least = is_arc.select(edge, -2.0);
        let is_ahead = (centre.cross(angle) * rate).above(0.0);
        let is_outside = angle.dot(centre).below(least);
        let culprit = is_ahead.select(ahead.culprit, behind.culprit);
        let checks = self.continuation.blockages(is_outside, culprit, depth);
        ((!found.is_periodic & !is_arc).stored(), checks)
    }
}
