//! The survey that `build()` makes of the only input, when parameters have changed the loops.

use std::f64::consts::TAU;

use super::continuation::{Followed, Way};
use super::memory::{Key, Quantity};
use super::plain::{FromHome, Start};
use super::range::{Range, UNBOUNDED};
use super::surveyed::Surveys;
use crate::graph::{Cond, Expr, Vec2};
use crate::kinematics::Check;
use crate::plan::Step;

/// How far a model surveys an input that does not repeat, in lengths of the mechanism or radians:
/// where strides can grow with the distance, and where they cannot.
const REACHES: [f64; 2] = [1e3, 50.0];

/// What a model with other parameters learns of its only input, once, when it is built.
pub(super) struct Resurvey<'g> {
    pub range: Range<'g>,
    /// Each way: how far it got, whether it locks there, and the culprit if it does.
    ends: [(Expr<'g>, Cond<'g>, Expr<'g>); 2],
    pub is_periodic: Cond<'g>,
    pub has_refolded: Cond<'g>,
}

impl<'g> FromHome<'_, '_, 'g> {
    /// Follows two turns of the loops each way, since a change point can double their period.
    pub fn resurvey(&self, surveys: &Surveys<'_, 'g>, start: &Start<'g>) -> Resurvey<'g> {
        let (drive, graph, home) = (self.drive, self.drive.graph(), self.inputs[0]);
        let stretches = !drive.skeleton.model.has_ratios()
            && drive.factors(0).all(|it| !drive.skeleton.is_angle[it.0]);
        let reach = surveys
            .loop_turn
            .map_or(graph.constant(REACHES[usize::from(!stretches)] * surveys.unit()), |turn| {
                2.0 * turn
            });
        let follow = |when, sense: f64| {
            let way = self.way(start, start.memory.clone(), drive.plan.steps.len(), true);
            self.continuation.follow(when, &Way { to: vec![home + sense * reach], ..way })
        };
        let is_surveyed = self.adjustable.is_changed & start.is_assembled;
        let ahead = follow(is_surveyed, 1.0);
        let (advances, is_back) = self.compare(&start.memory, &ahead.reached.1);
        let is_periodic =
            is_surveyed & graph.truth(surveys.loop_turn.is_some()) & ahead.has_arrived & is_back;
        let behind = follow(is_surveyed & !is_periodic, -1.0);
        let end = |followed: &Followed<'g>, sense: f64| {
            (home + sense * reach * followed.reached.0, followed.is_blocked, followed.culprit)
        };
        let ends = [end(&behind, -1.0), end(&ahead, 1.0)];
        let turn = surveys.turn.unwrap_or(graph.constant(0.0));
        let is_narrow = ends[0].1 & ends[1].1 & (ends[1].0 - ends[0].0).below(surveys.short_range);
        Resurvey {
            range: Range {
                ends: [
                    ends[0].1.select(ends[0].0, -UNBOUNDED),
                    ends[1].1.select(ends[1].0, UNBOUNDED),
                ],
                period: is_periodic.select(reach, is_narrow.select(turn, 0.0)),
                middle: is_periodic.select(home, 0.5 * (ends[0].0 + ends[1].0)),
                advances: advances
                    .into_iter()
                    .map(|advance| is_periodic.select(advance, 0.0))
                    .collect(),
            },
            ends,
            is_periodic,
            has_refolded: ahead.has_refolded | behind.has_refolded,
        }
    }

    /// By unknown, the whole turns between two memories; and whether they are of the same pose.
    fn compare(&self, first: &[Expr<'g>], second: &[Expr<'g>]) -> (Vec<Expr<'g>>, Cond<'g>) {
        let (drive, graph) = (self.drive, self.drive.graph());
        let (mut advances, mut is_same) =
            (vec![graph.constant(0.0); drive.plan.unknowns.len()], graph.truth(true));
        for (at, &key) in self.memory.keys.iter().enumerate() {
            let change = second[at] - first[at];
            let miss = match key {
                Key::Value(Quantity::Unknown(unknown)) if drive.is_angle(unknown) => {
                    advances[unknown] = (change / TAU).round() * TAU;
                    (change - advances[unknown]) * f64::from(!self.rules.carried.contains(&unknown))
                }
                Key::Length(step, _) if matches!(drive.plan.steps[step], Step::Group(_)) => {
                    continue;
                }
                Key::Value(Quantity::Unknown(_)) | Key::Length(..) => change / drive.skeleton.size,
                Key::Sign(_) => change,
                _ => continue,
            };
            is_same = is_same & miss.abs().below(graph.by_precision(1e-6, 1e-3));
        }
        (advances, is_same)
    }

    /// Whether the input lies where a resurvey has not been, and the checks that it is before the locks.
    pub fn fence(
        &self,
        found: &Resurvey<'g>,
        surveys: &Surveys<'_, 'g>,
    ) -> (Cond<'g>, Vec<Check<'g>>) {
        let (graph, input, Range { ends: [low, high], period, middle, .. }) =
            (self.drive.graph(), self.drive.inputs()[0], found.range.clone());
        let (depth, play) =
            (self.drive.plan.steps.len(), graph.by_precision(1e-9, 1e-4) * surveys.unit());
        let [(first, locks_behind, culprit_behind), (last, locks_ahead, culprit_ahead)] =
            found.ends;
        let Some(turn) = surveys.turn else {
            let [first, last] = [(first, -UNBOUNDED), (last, UNBOUNDED)]
                .map(|(end, far)| found.is_periodic.select(far, end));
            let is_behind = input.below(low - play);
            let culprit = is_behind.select(culprit_behind, culprit_ahead);
            let checks =
                self.continuation.blockages(is_behind | input.above(high + play), culprit, depth);
            let is_unseen = input.below(locks_behind.select(-UNBOUNDED, first))
                | input.above(locks_ahead.select(UNBOUNDED, last));
            return (is_unseen, checks);
        };
        // The range is an arc. Its test needs only the cosine and sine that the loops take anyway.
        let rate = TAU / turn;
        let factors = self.drive.factors(0).map(|it| it.1);
        let is_alike =
            |factor: &Expr<'g>| (factor.generic().abs() / rate.generic() - 1.0).abs() < 1e-12;
        let rate = factors.into_iter().find(is_alike).unwrap_or(rate);
        let [angle, centre] = [input, middle].map(|value| Vec2::unit(value * rate));
        let is_arc = !found.is_periodic & period.above(0.0);
        let least = is_arc.select(
            ((0.5 * (high - low) + play) * rate).cos() - graph.by_precision(1e-14, 1e-6),
            -2.0,
        );
        let is_ahead = (centre.cross(angle) * rate).above(0.0);
        let checks = self.continuation.blockages(
            angle.dot(centre).below(least),
            is_ahead.select(culprit_ahead, culprit_behind),
            depth,
        );
        ((!found.is_periodic & !is_arc).stored(), checks)
    }
}
