//! Monitors of the way from an earlier state to a new pose. Each tests one thing that can block
//! it: a loop that fails to close, a determinant that passes through zero, or a `limit`.

use super::seed::Key;
use crate::expr::{Cond, Expr, Graph};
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
pub(super) struct Monitor<'g> {
    pub depth: Depth,
    pub fault: Fault,
    /// The condition that this joint or limit allows the new pose.
    pub holds: Cond<'g>,
    /// The condition that it allows velocities there too.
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
    TestFunction(TestFunction<'g>),
}

/// A number whose zeros must be noticed: a determinant, or the distance from a `limit`.
#[derive(Clone)]
pub(super) struct TestFunction<'g> {
    pub kind: TestKind,
    pub size: Expr<'g>,
    /// The fraction of their length by which the links would have to change to bring it to zero.
    pub slack: Expr<'g>,
    /// The fold that changes where it passes through zero smoothly, if there is one.
    pub sign: Option<Key>,
    /// A lower bound on the function along the way, from the two poses alone. If it is positive,
    /// no zero was passed. If it is above `least_spare`, the new pose also has rates.
    pub spare: Expr<'g>,
    pub least_spare: Expr<'g>,
    /// The condition that no length has jumped.
    pub is_continuous: Cond<'g>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TestKind {
    Dyad,
    Group,
    Limit,
}

impl<'g> Monitor<'g> {
    /// A condition on the new pose alone.
    pub fn of(depth: Depth, fault: Fault, holds: Cond<'g>) -> Self {
        Self { depth, fault, holds, has_rates: holds, change: Change::Any }
    }
}

/// Bounds how far lengths can have strayed between two poses, for each step of the plan in turn.
pub(super) struct Excursion<'g> {
    /// How far the drivers and all earlier steps have moved, in radians or sizes of the mechanism.
    moved: Expr<'g>,
    size: f64,
}

impl<'g> Excursion<'g> {
    pub fn new(stride: Expr<'g>, size: f64) -> Self {
        Self { moved: stride, size }
    }

    /// chord + [`CURVATURE`] · size · moved², for lengths that have changed by `chord` in all.
    pub fn of(&mut self, chord: Expr<'g>) -> Expr<'g> {
        let bound = chord + self.moved.squared() * (CURVATURE * self.size);
        self.moved = self.moved + chord / self.size;
        bound
    }
}

/// Whether the two poses alone show that nothing happened on a way of length `stride` between them.
pub(super) fn is_small_step<'g>(
    graph: &'g Graph,
    monitors: &[Monitor<'g>],
    stride: Expr<'g>,
    wraps: bool,
) -> Cond<'g> {
    let tests = monitors.iter().filter_map(|monitor| match &monitor.change {
        Change::Any => None,
        Change::Turning { is_slight, .. } => Some(*is_slight),
        // One Newton step is not enough.
        Change::TestFunction(TestFunction { kind: TestKind::Group, .. }) => {
            Some(graph.truth(false))
        }
        Change::TestFunction(test) => Some(test.spare.above(test.least_spare)),
    });
    let tests: Vec<_> = tests.collect();
    let is_short = graph.truth(tests.is_empty() && !wraps) | stride.below(LONGEST_STRIDE);
    is_short & graph.all(tests)
}
