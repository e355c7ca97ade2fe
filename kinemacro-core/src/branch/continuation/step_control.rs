//! Step control: accepts a stride by its determinants, and chooses the next by their trends.

use super::pass::Pass;
use super::state::{Trend, Variables, is_set};
use crate::branch::monitor::{Change, Monitor, RESULTS, TestFunction, TestKind};
use crate::expr::{Cond, Expr};

/// A stride covers at most this part of the way to a determinant's zero.
const APPROACH: f64 = 0.6;
/// By this part of its size a determinant may miss its prediction; twice as much in a leap.
const DOUBT: f64 = 0.25;
/// Links that come flat to within this fraction of their length come exactly flat.
const FLAT: [f64; 2] = [1e-11, 1e-5];
/// A slack below this is a few roundings, and leaves a determinant no digits.
const LOST: [f64; 2] = [2e-15, 5e-7];

/// A test function in the pose that a pass tries.
pub(super) struct Trial<'g> {
    pub kind: TestKind,
    pub last: Trend<'g>,
    pub is_monitored: Cond<'g>,
    pub refolds: Cond<'g>,
    pub size: Expr<'g>,
    /// Whether the links are flat, but for the rounding of their dimensions.
    is_flat: Cond<'g>,
    /// Whether rounding has taken all the digits of `size`.
    pub is_lost: Cond<'g>,
}

/// What the monitors say of the pose that a pass tries.
pub(super) struct Assessment<'g> {
    /// By monitor.
    pub passes: Vec<Cond<'g>>,
    /// By test function.
    pub trials: Vec<Trial<'g>>,
    /// Whether every group closes.
    pub has_settled: Cond<'g>,
    pub has_rates: Cond<'g>,
}

impl<'g> Pass<'_, 'g> {
    /// Tests the pose that is tried. An Assur group passes only if Newton's method `contracts`.
    pub fn assess(&mut self, monitors: &[Monitor<'g>], contracts: Cond<'g>) -> Assessment<'g> {
        let (graph, state, always) = (self.graph, self.state, self.graph.truth(true));
        let (mut passes, mut trials) = (Vec::new(), Vec::new());
        let (mut has_settled, mut has_rates) = (always, always);
        let is_tiny = (self.step * state.length).below(32.0 * self.resolution);
        for monitor in monitors {
            let is_monitored = state.depth.at_least(monitor.depth as f64);
            let mut holds = self.there.apply_to(monitor.holds);
            let is_smooth = match &monitor.change {
                Change::Any => always,
                Change::Turning { is_slight, may_jump } => {
                    self.there.apply_to(*is_slight) | (graph.truth(*may_jump) & is_tiny)
                }
                Change::TestFunction(test) => {
                    let (last, refolds) = self.tests[trials.len()];
                    let trial = self.trial(test, last, refolds & is_monitored, is_monitored);
                    if test.kind == TestKind::Group {
                        has_settled = has_settled & holds;
                        holds = holds & contracts;
                    }
                    // Without a trend, only the two poses can show that a stride is safe.
                    let has_trend = state.kept_stride.above(0.0) | is_set(state.is_lost) | is_tiny;
                    let is_expected = has_trend.choose(
                        self.is_as_predicted(&trial),
                        self.there.apply(test.spare).above(0.0),
                    );
                    trials.push(trial);
                    is_expected & self.there.apply_to(test.is_continuous)
                }
            };
            // The start may lie beyond a limit by rounding, and the way lead back inside.
            let is_excused = self.is_first & graph.truth(monitor.depth == RESULTS);
            passes.push(!is_monitored | is_excused | (holds & (self.is_first | is_smooth)));
            has_rates = has_rates & self.there.apply_to(monitor.has_rates);
        }
        Assessment { passes, trials, has_settled, has_rates }
    }

    fn trial(
        &mut self,
        test: &TestFunction<'g>,
        last: Trend<'g>,
        refolds: Cond<'g>,
        is_monitored: Cond<'g>,
    ) -> Trial<'g> {
        let (size, slack) = (self.there.apply(test.size), self.there.apply(test.slack));
        let can_vanish = self.graph.truth(test.kind != TestKind::Limit);
        let is_below = |least: Expr<'g>, roundings: f64| {
            can_vanish & (slack.below(least) | size.below(roundings * self.resolution))
        };
        Trial {
            is_flat: is_below(self.graph.tolerance(FLAT), 16.0),
            is_lost: is_below(self.graph.tolerance(LOST), 2.0),
            kind: test.kind,
            last,
            is_monitored,
            refolds,
            size,
        }
    }

    fn is_as_predicted(&self, trial: &Trial<'g>) -> Cond<'g> {
        let Trial { last, size, refolds, is_lost, .. } = *trial;
        let miss = (refolds.select(-size, size) - (last.value + last.slope * self.step)).abs();
        let relative = refolds.select(2.0 * DOUBT * last.value, DOUBT * size.min(last.value));
        let is_lost = is_lost | is_set(self.state.is_lost);
        // A determinant that is lost in rounding can be this large.
        let noise = is_lost.select(self.graph.by_precision(1e-6, 5e-3), 2.0 * self.resolution);
        miss.below(relative + noise)
    }

    /// The stride after one that `is_kept`, and whether it is a leap. Also updates the trends.
    pub fn next_stride(
        &self,
        trials: &[Trial<'g>],
        is_kept: Cond<'g>,
        variables: &mut Variables<'g>,
    ) -> (Expr<'g>, Cond<'g>) {
        let Self { graph, step, longest, .. } = *self;
        let mut stride = self.is_first.select(longest, (2.0 * step).min(longest));
        let (mut leap, mut is_leap) = (stride, graph.truth(false));
        for trial in trials {
            let Trial { last, size, refolds, is_monitored, is_flat, is_lost, .. } = *trial;
            let slope =
                self.is_first.select(0.0, (size - refolds.select(-last.value, last.value)) / step);
            variables.set(is_kept, last.value, size);
            variables.set(is_kept, last.slope, slope);
            let (falls, to_zero) = (is_monitored & slope.below(0.0), -size / slope);
            stride = (falls & !is_lost).select((APPROACH * to_zero).min(stride), stride);
            // The last stride must show the fall, or a level determinant would match a leap too.
            let leads = falls & is_flat & !is_lost & to_zero.below(2.0 * step);
            (leap, is_leap) = ((leads & !is_leap).select(2.0 * to_zero, leap), is_leap | leads);
        }
        (is_leap.select(leap, stride), is_leap)
    }
}
