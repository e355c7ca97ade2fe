//! What can go wrong between an earlier state and a new pose.

use super::memory::Key;
use crate::graph::{Cond, Expr, Graph};
use crate::kinematics::Fault;
use crate::plan::StepId;

/// The longest step, in radians of a link or lengths of the mechanism, that is taken at once.
pub(super) const LONGEST_STRIDE: f64 = 0.25;
/// A step of length h strays from its chord by less than this many h² lengths of the mechanism.
const CURVATURE: f64 = 2.0;

/// How far down the solving order something is: after this many steps.
pub(super) type Depth = usize;
/// The depth of what only results depend on, such as their limits.
pub(super) const RESULTS: Depth = 1 << 20;

pub(super) fn depth_of(step: StepId) -> Depth {
    step.index() + 1
}

/// One joint, angle or limit that may block the way.
#[derive(Clone)]
pub(super) struct Watch<'g> {
    pub depth: Depth,
    pub fault: Fault,
    /// That the new pose exists, as far as this goes.
    pub holds: Cond<'g>,
    /// That it has rates too.
    pub has_rates: Cond<'g>,
    pub change: Change<'g>,
}

/// How the new pose may differ from the earlier one.
#[derive(Clone)]
pub(super) enum Change<'g> {
    Any,
    /// An angle must change by less than a quarter turn, so that its whole turns can be told.
    Turning {
        is_slight: Cond<'g>,
        /// Whether it may jump all the same, as a direction does when its points meet.
        may_jump: bool,
    },
    Gauge(Gauge<'g>),
}

/// A number that must not pass through zero unnoticed: a determinant, or the room up to a limit.
#[derive(Clone)]
pub(super) struct Gauge<'g> {
    pub kind: GaugeKind,
    pub size: Expr<'g>,
    /// The fraction of their length by which the links would have to change to bring it to zero.
    pub slack: Expr<'g>,
    /// The fold that changes where it passes through zero smoothly, if there is one.
    pub sign: Option<Key>,
    /// Above `least_spare`, this shows from the two poses alone that it stayed clear of zero and
    /// that the new one has rates. Above 0 it shows the first.
    pub spare: Expr<'g>,
    pub least_spare: Expr<'g>,
    /// That no length has jumped.
    pub is_continuous: Cond<'g>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GaugeKind {
    Dyad,
    Group,
    Limit,
}

impl<'g> Watch<'g> {
    /// A condition on the new pose alone.
    pub fn of(depth: Depth, fault: Fault, holds: Cond<'g>) -> Self {
        Self { depth, fault, holds, has_rates: holds, change: Change::Any }
    }
}

/// Bounds how far lengths have strayed on the way between two poses, one step of the plan after another.
pub(super) struct Excursion<'g> {
    /// How far the drivers and all earlier steps have moved, in radians or sizes of the mechanism.
    moved: Expr<'g>,
    size: f64,
}

impl<'g> Excursion<'g> {
    pub fn new(stride: Expr<'g>, size: f64) -> Self {
        Self { moved: stride, size }
    }

    /// The bound for lengths that have changed by `chord` in all.
    pub fn of(&mut self, chord: Expr<'g>) -> Expr<'g> {
        let bound = chord + self.moved.squared() * (CURVATURE * self.size);
        self.moved = self.moved + chord / self.size;
        bound
    }
}

/// Whether the two poses alone show that nothing happened on a way of length `stride` between them.
pub(super) fn is_small_step<'g>(
    graph: &'g Graph,
    watches: &[Watch<'g>],
    stride: Expr<'g>,
    wraps: bool,
) -> Cond<'g> {
    let tests = watches.iter().filter_map(|watch| match &watch.change {
        Change::Any => None,
        Change::Turning { is_slight, .. } => Some(*is_slight),
        // One Newton step is not enough.
        Change::Gauge(Gauge { kind: GaugeKind::Group, .. }) => Some(graph.truth(false)),
        Change::Gauge(gauge) => Some(gauge.spare.above(gauge.least_spare)),
    });
    let tests: Vec<_> = tests.collect();
    let is_short = graph.truth(tests.is_empty() && !wraps) | stride.below(LONGEST_STRIDE);
    is_short & graph.all(tests)
}
