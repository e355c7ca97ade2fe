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
mod winding;

pub(crate) use bounds::{Leverage, argument_checks, is_solved, is_wound, turns_are_exact};
pub use check::{Check, Fault, FaultKind};
pub(crate) use matrix::adjugate;
pub use motion::{LinkMotion, Motion, SlideMotion};
pub(crate) use pose::Pose;
pub(crate) use rates::Rates;

use crate::graph::{Cond, Expr, Graph};
use crate::plan::{Plan, UnknownId};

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
    /// Present if starts alone cannot count the turns of some angles.
    pub winding: Option<Winding<'g>>,
}

/// Angles whose whole turns are counted from the geometry of their dyads.
#[derive(Clone, Debug)]
pub(crate) struct Winding<'g> {
    pub counted: Vec<UnknownId>,
    /// The assembled values, by driver.
    pub inputs: Vec<f64>,
    /// The same by unknown.
    pub unknowns: Vec<f64>,
    /// The same by step.
    pub signs: Vec<f64>,
    /// By unknown, the whole turns that the geometry has lost at change points on the way.
    pub gains: Vec<Expr<'g>>,
}

impl<'g> Guide<'g> {
    /// A guide whose signs and starts are scratch variables, for one Newton step from anywhere.
    pub fn open(graph: &'g Graph, plan: &Plan<'g>) -> Self {
        Self {
            signs: plan.steps.iter().map(|_| graph.scratch()).collect(),
            starts: plan.unknowns.iter().map(|_| graph.scratch()).collect(),
            newton: Newton::Coarse,
            passages: vec![Passage::None; plan.steps.len()],
            winding: None,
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
