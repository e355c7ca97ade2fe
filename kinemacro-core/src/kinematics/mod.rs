//! Carries a plan out in the expression graph: positions, then velocities, then accelerations.

mod bounds;
mod check;
mod dyad;
mod group;
mod matrix;
mod motion;
mod pose;
mod rates;
mod rotation;
mod turn_limit;
mod winding;

pub(crate) use bounds::{Leverage, argument_checks, is_solved, is_wound, turns_are_exact};
pub use check::{Check, Fault, FaultKind};
pub(crate) use matrix::adjugate;
pub(crate) use motion::Measured;
pub use motion::{LinkMotion, Motion, SlideMotion};
pub(crate) use pose::{Pose, Sensitivity, near, nearest_turn};
pub(crate) use rates::Rates;

use crate::assembly::Assembled;
use crate::graph::{Cond, Expr, Graph};
use crate::plan::{Form, Plan, UnknownId};

/// The choices that make one pose out of the many that close the loops.
#[derive(Clone, Debug)]
pub(crate) struct Guide<'g> {
    /// By step, ±1: which root of a dyad, or which sign of a group's determinant.
    pub signs: Vec<Expr<'g>>,
    /// By unknown, a value near the answer. It starts an iteration, or counts an angle's turns.
    pub starts: Vec<Expr<'g>>,
    pub newton: Newton,
    /// By step.
    pub passages: Vec<Passage<'g>>,
    /// Whether the parameters have brought change points that `passages` do not know of.
    pub has_other_change_points: Cond<'g>,
    /// Present if the geometry can count the turns of some angles.
    pub winding: Option<Winding<'g>>,
    pub turn_limits: Vec<TurnLimit<'g>>,
}

/// Angles whose whole turns are counted from the geometry of their dyads, folded as assembled.
#[derive(Clone, Debug)]
pub(crate) struct Winding<'g> {
    pub counted: Vec<UnknownId>,
    /// Where this fails, the guide's starts serve instead.
    pub is_used: Cond<'g>,
    /// By driver, its assembled value at the present parameters.
    pub inputs: Vec<Expr<'g>>,
    /// By mode, the assembled pose.
    pub poses: Vec<Assembled>,
}

/// Bounds that an angle or a travel is brought within, by whole turns of one unknown in it.
#[derive(Clone, Debug)]
pub(crate) struct TurnLimit<'g> {
    pub unknown: UnknownId,
    pub form: Form<'g>,
    pub bounds: [Expr<'g>; 2],
}

impl<'g> Guide<'g> {
    /// A guide whose signs and starts are scratch variables, for one Newton step from anywhere.
    pub fn open(graph: &'g Graph, plan: &Plan<'g>) -> Self {
        let signs = plan.steps.iter().map(|_| graph.scratch()).collect();
        let starts = plan.unknowns.iter().map(|_| graph.scratch()).collect();
        Self { newton: Newton::Coarse, ..Self::new(graph, signs, starts) }
    }

    /// A guide with nothing but signs and starts that are close to the answer.
    pub fn new(graph: &'g Graph, signs: Vec<Expr<'g>>, starts: Vec<Expr<'g>>) -> Self {
        Self {
            passages: vec![Passage::None; signs.len()],
            signs,
            starts,
            newton: Newton::Fine(1),
            has_other_change_points: graph.truth(false),
            winding: None,
            turn_limits: Vec::new(),
        }
    }
}

/// How groups iterate.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Newton {
    /// One step, of any size.
    Coarse,
    /// This many steps, the last of them so small that it needs no trigonometry.
    Fine(usize),
}

/// How a step gets through its change points, where its equations say nothing about the rates.
#[derive(Clone, Debug)]
pub(crate) enum Passage<'g> {
    /// It has none.
    None,
    /// Near them, polynomials in the input stand in for the equations.
    Series {
        is_near: Cond<'g>,
        /// Each unknown's value, and its first and second derivatives by the input.
        unknowns: Vec<(UnknownId, [Expr<'g>; 3])>,
    },
    /// It has some if this holds of the parameters, and then refuses rates in a band around them.
    Band(Cond<'g>),
}
