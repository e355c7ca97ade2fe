//! Judges a stride by its determinants, and chooses the next by their trends.

use super::pass::Pass;
use super::state::{Trend, Variables, is_set};
use crate::course::watch::{Change, Gauge, GaugeKind, RESULTS, Watch};
use crate::graph::{Cond, Expr};

/// A stride covers at most this part of the way to a determinant's zero.
const APPROACH: f64 = 0.6;
/// By this part of its size a determinant may miss its prediction; twice as much in a leap.
const DOUBT: f64 = 0.25;

/// A gauge in the pose that a pass tries.
pub(super) struct Trial<'g> {
    pub kind: GaugeKind,
    pub last: Trend<'g>,
    pub is_watched: Cond<'g>,
    pub refolds: Cond<'g>,
    pub size: Expr<'g>,
    /// Whether the links are flat, but for the rounding of their dimensions.
    is_flat: Cond<'g>,
    /// Whether rounding has taken all its digits.
    pub is_lost: Cond<'g>,
}

/// What the watches say of the pose that a pass tries.
pub(super) struct Verdict<'g> {
    /// By watch.
    pub passes: Vec<Cond<'g>>,
    /// By gauge.
    pub trials: Vec<Trial<'g>>,
    /// Whether every group closes.
    pub has_settled: Cond<'g>,
    pub has_rates: Cond<'g>,
}

impl<'g> Pass<'_, 'g> {
    /// A group passes only if Newton's method `contracts`.
    pub fn judge(&mut self, watches: &[Watch<'g>], contracts: Cond<'g>) -> Verdict<'g> {
        let (graph, state, always) = (self.graph, self.state, self.graph.truth(true));
        let mut verdict = Verdict {
            passes: Vec::new(),
            trials: Vec::new(),
            has_settled: always,
            has_rates: always,
        };
        let is_tiny = (self.step * state.length).below(32.0 * self.resolution);
        for watch in watches {
            let is_watched = state.depth.at_least(watch.depth as f64);
            let mut holds = self.there.apply_to(watch.holds);
            let is_smooth = match &watch.change {
                Change::Any => always,
                Change::Turning { is_slight, may_jump } => {
                    self.there.apply_to(*is_slight) | (graph.truth(*may_jump) & is_tiny)
                }
                Change::Gauge(gauge) => {
                    let (last, refolds) = self.gauges[verdict.trials.len()];
                    let trial = self.trial(gauge, last, refolds & is_watched, is_watched);
                    if gauge.kind == GaugeKind::Group {
                        verdict.has_settled = verdict.has_settled & holds;
                        holds = holds & contracts;
                    }
                    // Without a trend, only the two poses can show that a stride is safe.
                    let has_trend = state.kept_stride.above(0.0) | is_set(state.is_lost) | is_tiny;
                    let is_expected = has_trend.choose(
                        self.is_as_predicted(&trial),
                        self.there.apply(gauge.spare).above(0.0),
                    );
                    verdict.trials.push(trial);
                    is_expected & self.there.apply_to(gauge.is_continuous)
                }
            };
            // The start may lie beyond a limit by rounding, and the way lead back inside.
            let is_excused = self.is_first & graph.truth(watch.depth == RESULTS);
            verdict.passes.push(!is_watched | is_excused | (holds & (self.is_first | is_smooth)));
            verdict.has_rates = verdict.has_rates & self.there.apply_to(watch.has_rates);
        }
        verdict
    }

    fn trial(
        &mut self,
        gauge: &Gauge<'g>,
        last: Trend<'g>,
        refolds: Cond<'g>,
        is_watched: Cond<'g>,
    ) -> Trial<'g> {
        let (size, slack) = (self.there.apply(gauge.size), self.there.apply(gauge.slack));
        let can_vanish = self.graph.truth(gauge.kind != GaugeKind::Limit);
        let is_below = |least: Expr<'g>, roundings: f64| {
            can_vanish & (slack.below(least) | size.below(roundings * self.resolution))
        };
        Trial {
            is_flat: is_below(self.graph.by_precision(1e-11, 1e-5), 16.0),
            is_lost: is_below(self.graph.by_precision(2e-15, 5e-7), 2.0),
            kind: gauge.kind,
            last,
            is_watched,
            refolds,
            size,
        }
    }

    /// How large a determinant can be, and yet be lost in rounding.
    fn noise(&self) -> Expr<'g> {
        self.graph.by_precision(1e-6, 5e-3)
    }

    fn is_as_predicted(&self, trial: &Trial<'g>) -> Cond<'g> {
        let Trial { last, size, refolds, is_lost, .. } = *trial;
        let miss = (refolds.select(-size, size) - (last.value + last.slope * self.step)).abs();
        let relative = refolds.select(2.0 * DOUBT * last.value, DOUBT * size.min(last.value));
        let noise =
            (is_lost | is_set(self.state.is_lost)).select(self.noise(), 2.0 * self.resolution);
        miss.below(relative + noise)
    }

    /// After a stride that `is_kept`: the next, and whether it is a leap. Also moves the trends on.
    pub fn next_stride(
        &self,
        trials: &[Trial<'g>],
        longest: Expr<'g>,
        is_kept: Cond<'g>,
        variables: &mut Variables<'g>,
    ) -> (Expr<'g>, Cond<'g>) {
        let (graph, step) = (self.graph, self.step);
        let mut stride = self.is_first.select(longest, (2.0 * step).min(longest));
        let (mut leap, mut is_leap) = (stride, graph.truth(false));
        for trial in trials {
            let Trial { last, size, refolds, is_watched, is_flat, is_lost, .. } = *trial;
            let slope =
                self.is_first.select(0.0, (size - refolds.select(-last.value, last.value)) / step);
            variables.set(is_kept, last.value, size);
            variables.set(is_kept, last.slope, slope);
            let (falls, to_zero) = (is_watched & slope.below(0.0), -size / slope);
            stride = (falls & !is_lost).select((APPROACH * to_zero).min(stride), stride);
            // The last stride must have shown the fall, or a level determinant would match a leap too.
            let leads = falls & is_flat & !is_lost & to_zero.below(2.0 * step);
            (leap, is_leap) = ((leads & !is_leap).select(2.0 * to_zero, leap), is_leap | leads);
        }
        (is_leap.select(leap, stride), is_leap)
    }
}
