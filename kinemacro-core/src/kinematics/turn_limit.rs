//! Picks the whole turns of a solved angle that keep a geared input within its `limit`.

use std::f64::consts::TAU;

use super::pose::Pose;
use crate::plan::{StepId, Symbol};

impl Pose<'_, '_> {
    /// Shifts the unknowns of `step` by the fewest turns that do so. A call that goes on from an
    /// earlier state keeps the turns that it has.
    pub(super) fn meet_turn_limits(&mut self, step: StepId) {
        let limits = self.choice.turn_limits.iter();
        for limit in limits.filter(|limit| self.plan.unknowns[limit.unknown].step == step) {
            let Some(factor) = limit.form.factor(Symbol::Solved(limit.unknown)) else { continue };
            let (value, [low, high]) = (self.value(&limit.form), limit.bounds);
            let per_turn = factor.abs() * TAU;
            let [up, down] = [low - value, value - high]
                .map(|excess| excess.above(0.0).select((excess / per_turn + 0.5).round(), 0.0));
            let picked = self.unknown(limit.unknown) + (up - down) * (per_turn / factor);
            self.starts[limit.unknown] =
                self.graph.is_near().select(self.starts[limit.unknown], picked);
        }
    }
}
