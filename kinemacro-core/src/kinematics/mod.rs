//! Carries a plan out in the expression graph: positions, then velocities, then accelerations.

mod bounds;
mod check;
mod dyad;
mod formula;
mod group;
mod jerks;
mod matrix;
mod motion;
mod orbit;
mod pose;
mod products;
mod rates;
mod rotation;
mod turn_limit;
mod winding;

pub(crate) use bounds::{Leverage, argument_checks, is_geared, is_solved, turns_are_exact};
pub use check::{Check, CheckOf, Fault, FaultKind};
pub(crate) use matrix::adjugate;
pub(crate) use motion::Measured;
pub use motion::{LinkMotion, Motion, SlideMotion};
pub(crate) use pose::{Pose, Sensitivity, near, nearest_turn};
pub(crate) use rates::Rates;

use crate::expr::numeric::distance;
use crate::expr::{Cond, Expr, Graph, Vec2};
use crate::model::{Measure, Model};
use crate::plan::{Form, Plan, UnknownId};

/// A closed pose, at the default parameters.
#[derive(Clone, Debug)]
pub struct Assembled {
    /// By driver.
    pub inputs: Vec<f64>,
    /// By point.
    pub points: Vec<[f64; 2]>,
    /// By link, with the whole turns that its gears need.
    pub angles: Vec<f64>,
    /// By slide.
    pub travels: Vec<f64>,
    /// By step.
    pub(crate) signs: Vec<f64>,
    /// By unknown.
    pub(crate) unknowns: Vec<f64>,
    /// How far it is from the hints.
    pub(crate) cost: f64,
}

impl Assembled {
    /// The value of `measure`, with the turns that its links have. That of a formula is 0.
    pub(crate) fn measure(&self, model: &Model, measure: Measure) -> f64 {
        let points = &self.points;
        match measure {
            Measure::X(point) => points[point][0],
            Measure::Y(point) => points[point][1],
            Measure::Travel(slide) => self.travels[slide],
            Measure::Distance(from, to) => distance(points[from], points[to]),
            Measure::Direction(from, to) => {
                (points[to][1] - points[from][1]).atan2(points[to][0] - points[from][0])
            }
            Measure::Angle(link, base) => self.angles[link] - self.angles[base],
            Measure::Sum { .. } | Measure::Formula { .. } => (model.terms(measure).iter())
                .map(|term| {
                    model.graph.expr(term.factor).nominal() * self.measure(model, term.measure)
                })
                .sum(),
        }
    }
}

/// The choices that make one pose out of the many that close the loops.
#[derive(Clone, Debug)]
pub(crate) struct PoseChoice<'g> {
    /// By step, ±1: which root of a dyad, or which sign of a group's determinant.
    pub signs: Vec<Expr<'g>>,
    /// By unknown, a value near the answer. It starts an iteration, or counts an angle's turns.
    pub starts: Vec<Expr<'g>>,
    pub newton: Newton,
    /// By step.
    pub crossings: Vec<Crossing<'g>>,
    /// Whether the parameters have brought change points that `crossings` do not know of.
    pub has_other_change_points: Cond<'g>,
    /// Present if the geometry can count the turns of some angles.
    pub winding: Option<Winding<'g>>,
    pub turn_limits: Vec<TurnLimit<'g>>,
    /// The iterated unknowns whose answers are known to the last digits, so that no step is taken.
    pub answers: Vec<(UnknownId, Answer<'g>)>,
}

/// The value of an unknown.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Answer<'g> {
    /// Of an angle, its cosine and sine.
    Direction(Vec2<'g>),
    Travel(Expr<'g>),
}

/// Angles whose whole turns are counted from the geometry of their dyads, folded as assembled.
#[derive(Clone, Debug)]
pub(crate) struct Winding<'g> {
    pub counted: Vec<UnknownId>,
    /// Where this fails, the chosen starts serve instead.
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

impl<'g> PoseChoice<'g> {
    /// A choice whose signs and starts are scratch variables, for one Newton step from anywhere.
    pub fn open(graph: &'g Graph, plan: &Plan<'g>) -> Self {
        let signs = plan.steps.iter().map(|_| graph.scratch()).collect();
        let starts = plan.unknowns.iter().map(|_| graph.scratch()).collect();
        Self { newton: Newton::Coarse, ..Self::new(graph, signs, starts) }
    }

    /// A choice with nothing but signs and starts that are close to the answer.
    pub fn new(graph: &'g Graph, signs: Vec<Expr<'g>>, starts: Vec<Expr<'g>>) -> Self {
        Self {
            crossings: vec![Crossing::None; signs.len()],
            signs,
            starts,
            newton: Newton::Fine(1),
            has_other_change_points: graph.truth(false),
            winding: None,
            turn_limits: Vec::new(),
            answers: Vec::new(),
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
pub(crate) enum Crossing<'g> {
    /// The step has no change points.
    None,
    /// Near them, polynomials in the input stand in for the equations.
    Series {
        /// Whether the input is close enough to a change point for the polynomials to apply.
        is_close: Cond<'g>,
        /// Each unknown's value, and its first and second derivatives by the input.
        unknowns: Vec<(UnknownId, [Expr<'g>; 3])>,
    },
    /// The step refuses rates in a band around them, if this condition on the parameters holds.
    Band(Cond<'g>),
}
