//! Dry friction, which depends on the reactions as they depend on it.

use super::slipping::{self, Affine, Rubbing};
use super::{Action, Checked, Forces, Gauge};
use crate::expr::{Cond, Expr, Order, Rewriter};
use crate::kinematics::{Check, Fault, FaultKind};
use crate::model::{Friction, LinkId, Measure, RubbingJoint};
use crate::solution::Solution;

/// A joint's rate counts as zero below this part of the drivers' rates.
const STILL: [f64; 2] = [1e-10, 2e-6];

impl<'s, 'm> Forces<'s, 'm> {
    /// The forces in a given motion. A joint that is at rest has the friction of the way that it starts to move.
    pub(crate) fn new(solution: &'s Solution<'m>) -> Self {
        let open = Self::with_open_friction(solution);
        let sense = |gauge: Gauge<'m>| {
            let moving = open.sense(gauge, Order::Velocity);
            moving.abs().above(0.5).select(moving, open.sense(gauge, Order::Acceleration))
        };
        let senses = Vec::from_iter(open.slips().map(sense));
        Self { solution, friction: open.solve_friction(&senses, None) }
    }

    /// The forces with a variable for the friction of each joint.
    pub(super) fn with_open_friction(solution: &'s Solution<'m>) -> Self {
        let value =
            solution.model.frictions.iter().map(|_| solution.model.graph.scratch()).collect();
        Self { solution, friction: Checked { value, checks: Vec::new() } }
    }

    /// The joint that leaves the reactions open, if there is friction that needs them.
    pub(crate) fn redundancy(solution: &'s Solution<'m>) -> Option<String> {
        solution.model.frictions.first()?;
        let checks = Self::with_open_friction(solution).ideal_reactions().checks.into_iter();
        checks.map(|it| it.fault).find(|it| it.kind == FaultKind::Indeterminate).map(|it| it.joint)
    }

    /// By joint that rubs, its relative motion.
    pub(super) fn slips(&self) -> impl Iterator<Item = Gauge<'m>> {
        let (model, scale) = (self.model, self.model.graph.constant(1.0));
        model.frictions.iter().map(move |friction| match friction.joint {
            RubbingJoint::Pin(pin, _) => {
                let [base, link] = [0, 1].map(|at| model.points[pin].links[at]);
                let [from, to] = [base, link].map(|it| self.motion.links[it]);
                let (velocity, acceleration) = (to.omega - from.omega, to.alpha - from.alpha);
                Gauge { measure: Measure::Angle(link, base), scale, velocity, acceleration }
            }
            RubbingJoint::Slide(slide) => {
                let [_, velocity, acceleration] = self.motion.slides[slide].travel;
                Gauge { measure: Measure::Travel(slide), scale, velocity, acceleration }
            }
        })
    }

    pub(super) fn rubbing(&self) -> impl Iterator<Item = Action<'m>> {
        self.slips().zip(&self.friction.value).map(|(gauge, &effort)| Action::Effort(gauge, effort))
    }

    /// The sign of a rate of `gauge`, or 0 if that is lost in rounding.
    pub(super) fn sense(&self, gauge: Gauge<'m>, order: Order) -> Expr<'m> {
        let (graph, drivers) = (&self.model.graph, 0..self.drivers.len());
        let total = |order| {
            self.sum(drivers.clone().map(|at| graph.input(order, at).abs() / self.natural_step(at)))
        };
        let (rate, usual) = match order {
            Order::Acceleration => {
                (gauge.acceleration, total(order) + total(Order::Velocity).squared())
            }
            _ => (gauge.velocity, total(order)),
        };
        let least = usual * (graph.tolerance(STILL) * gauge.measure.unit(self.size));
        rate.above(least).select(1.0, rate.below(-least).select(-1.0, 0.0))
    }

    /// Whether some driver changes `gauge` in this pose, by more than rounding.
    fn is_moved(&self, gauge: Gauge<'m>) -> Cond<'m> {
        let graph = &self.model.graph;
        let least = graph.tolerance(STILL) * gauge.measure.unit(self.size);
        graph.any((0..self.drivers.len()).map(|at| {
            let speed = [graph.input(Order::Velocity, at), graph.constant(1.0)];
            (graph.derivatives_along(&[gauge.velocity], &[speed])[0].abs() * self.natural_step(at))
                .above(least)
        }))
    }

    /// The values of the open friction. If the drivers' accelerations follow from it, `driven` gives them, and
    /// the part of its velocity that a joint which sticks is to lose each second.
    pub(super) fn solve_friction(
        &self,
        senses: &[Expr<'m>],
        driven: Option<(Rewriter<'m>, Expr<'m>)>,
    ) -> Checked<'m, Vec<Expr<'m>>> {
        let (model, graph, open) = (self.model, &self.model.graph, &self.friction.value);
        if open.is_empty() {
            return Checked { value: Vec::new(), checks: Vec::new() };
        }
        let (Checked { value: reactions, mut checks }, zero) =
            (self.ideal_reactions(), graph.constant(0.0));
        let (mut driven, braking) = driven.unzip();
        let mut without = Rewriter::new(graph, open.iter().map(|&it| (it, zero)));
        let mut affine = |value: Expr<'m>| -> Affine<'m> {
            let value = driven.as_mut().map_or(value, |driven| driven.apply(value));
            let factors = open.iter().map(|&friction| graph.derivatives(&[value], friction)[0]);
            [without.apply(value)].into_iter().chain(factors).collect()
        };
        let joint = |((friction, slip), &sense): ((&Friction, Gauge<'m>), &Expr<'m>)| {
            let (forces, lever) = match friction.joint {
                RubbingJoint::Slide(id) => (vec![[reactions.slides[id].normal, zero]], zero + 1.0),
                RubbingJoint::Pin(id, radius) => {
                    // The two forces differ if something else acts at the pin. The ground bears that itself.
                    let [first, second] = [0, 1].map(|at| reactions.pins[id][at]);
                    let is_one = model.points[id].links[0] == LinkId::GROUND
                        || first == second.map(|it| -it);
                    (if is_one { vec![second] } else { vec![first, second] }, graph.expr(radius))
                }
            };
            let factor = graph.expr(friction.coefficient) * lever;
            let loads =
                forces.into_iter().map(|force| force.map(|it| affine(it * factor))).collect();
            let acceleration = braking.map(|braking| {
                // What a joint that the drivers do not move seems to gain from friction is only rounding.
                let mut idle = vec![zero; open.len() + 1];
                idle[0] = self.solution.steady().apply(self.sense(slip, Order::Acceleration));
                self.is_moved(slip)
                    .select_each(&affine(slip.acceleration + braking * slip.velocity), &idle)
            });
            Rubbing { loads, sense, acceleration, weight: lever.recip() }
        };
        let joints =
            Vec::from_iter(model.frictions.iter().zip(self.slips()).zip(senses).map(joint));
        let last = slipping::solve(graph, &joints);
        // The error names the joint with the most friction.
        for (at, friction) in model.frictions.iter().enumerate() {
            let is_less =
                graph.any(last.sizes[at + 1..].iter().map(|later| later.above(last.sizes[at])));
            let fault = Fault::of(FaultKind::Locked, &friction.name);
            checks.push(Check::new(last.is_sound | is_less, Order::Acceleration, fault));
        }
        Checked { value: last.friction, checks }
    }
}
