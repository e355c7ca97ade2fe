//! The whole turns of a dyad's links, which a gear or a wheel on them needs.
//!
//! A link stays within a quarter turn of a fixed angle from the vector that its dyad spans. That
//! vector is a sum, and stays within a quarter turn of a term that is longer than all the others
//! together. So the turns follow from angles that are known already, whatever the dimensions are.
//! Where no term is that long, the geometry settles nothing and the motion must be followed.

use std::f64::consts::FRAC_PI_2;

use super::pose::{Pose, near, nearest_turn};
use crate::expr::numeric::wrap_angle;
use crate::expr::{Cond, Expr, Order, Rewriter, Var, Vec2};
use crate::kinematics::Assembled;
use crate::plan::{
    Contour, Dyad, DyadKind, Form, Leg, Single, Step, StepId, Symbol, Trial, UnknownId, Vertex,
};

/// A term that has this part of the total length of a sum is as long as all the others together.
const NEARLY_HALF: f64 = 0.499_999;

/// The legs of a sum that turn together.
struct Term<'g> {
    /// Their angle, without its constant.
    angle: Form<'g>,
    /// Their sum before that turn.
    local: Vec2<'g>,
    /// The same in the assembled pose.
    assembled: [f64; 2],
    /// Whether `local` is linear in the inputs, so that it cannot go round.
    is_straight: bool,
}

/// The direction of a vector.
struct Bearing<'g> {
    /// In the assembled pose.
    assembled: f64,
    /// The change since then, but for whole turns.
    change: Expr<'g>,
    /// That change to within a quarter turn, if it `is_known`.
    guess: Expr<'g>,
    is_known: Cond<'g>,
}

impl<'g> Pose<'_, 'g> {
    /// Replaces the start of `turn` by one from the geometry, if its turns are to be counted.
    pub(super) fn count_turns(&mut self, step: StepId, dyad: &Dyad<'g>, turn: UnknownId) {
        let Some(winding) = self.choice.winding.as_ref().filter(|it| it.counted.contains(&turn))
        else {
            return;
        };
        let found =
            winding.poses.iter().map(|assembled| self.counted_start(step, dyad, turn, assembled));
        if let Some(found) = found.collect::<Option<Vec<_>>>() {
            let start = self.graph.var(Var::Mode).pick(found.iter().map(|it| it.0));
            self.starts[turn] = winding.is_used.select(start, self.starts[turn]);
            self.is_counted[turn] = found[0].1;
        }
    }

    /// A value within half a turn of `turn`, and the condition on the parameters for that.
    fn counted_start(
        &self,
        step: StepId,
        dyad: &Dyad<'g>,
        turn: UnknownId,
        pose: &Assembled,
    ) -> Option<(Expr<'g>, Cond<'g>)> {
        let symbol = |symbol| match symbol {
            Symbol::Input(index) => pose.inputs[index],
            Symbol::Solved(unknown) => pose.unknowns[unknown],
            Symbol::Free(_) => 0.0,
        };
        let trial = Trial { symbol: &symbol, fixed: |value| value.nominal() };
        let contour = &dyad.contour;
        let arm = || contour.legs.iter().filter_map(|leg| in_frame_of(leg, turn)).collect();
        // The angle is that from `inner` to `outer`, and about `fixed + sided · sign` quarter turns.
        let (outer, inner, [fixed, sided]) = match dyad.kind {
            DyadKind::TwoTurns(first, second) => {
                let sided = if turn == first { 1.0 } else { -1.0 };
                (self.legs_of_remainder(contour, &[first, second]), arm(), [0.0, sided])
            }
            DyadKind::TurnAndSlide(_, slide) => {
                (vec![unit_along(contour, slide)?], arm(), [1.0, -1.0])
            }
            DyadKind::TurningSlide(_, slide) => {
                let slot = in_frame_of(&unit_along(contour, slide)?, turn)?;
                (self.legs_of_remainder(contour, &[turn]), vec![slot], [1.0, -1.0])
            }
            DyadKind::Single(Single::Turn(_)) => {
                (self.legs_of_remainder(contour, &[turn]), arm(), [0.0; 2])
            }
            DyadKind::TwoSlides(..) | DyadKind::Single(Single::Slide(_)) => return None,
        };
        let [outer, inner] = [outer, inner].map(|legs| self.bearing(&legs, &trial));
        let (assembled, sign) = (pose.unknowns[turn], pose.signs[step]);
        let middle = outer.assembled - inner.assembled + FRAC_PI_2 * (fixed + sided * sign);
        let start = nearest_turn(outer.change - inner.change, outer.guess - inner.guess)
            + (assembled + wrap_angle(middle - assembled));
        Some((start, outer.is_known & inner.is_known))
    }

    /// Legs that add up to [`Pose::remainder`].
    fn legs_of_remainder(&self, contour: &Contour<'g>, turns: &[UnknownId]) -> Vec<Leg<'g>> {
        let mut legs: Vec<_> = contour.legs_without(turns).map(reversed).collect();
        if let Some((ends, any)) = contour.ends.zip(contour.legs.first()) {
            let [(mut back, start), (mut forth, end)] = ends.map(|end| self.way_from_ground(end));
            while back.last().zip(forth.last()).is_some_and(|(a, b)| a.to == b.to) {
                back.pop();
                forth.pop();
            }
            let angle = Form::constant(self.graph.constant(0.0));
            legs.push(Leg { angle, fixed: self.between(start, end), slide: None, ..any.clone() });
            legs.extend(back.into_iter().map(reversed).chain(forth.into_iter().cloned()));
        }
        legs
    }

    /// The legs that have placed `vertex`, the latest first, and where they leave the ground.
    fn way_from_ground(&self, mut vertex: Vertex) -> (Vec<&Leg<'g>>, Vertex) {
        let mut legs = Vec::new();
        for step in self.plan.steps.iter().rev() {
            if let Step::Place(leg) = step
                && leg.to == vertex
            {
                legs.push(leg);
                vertex = leg.from;
            }
        }
        (legs, vertex)
    }

    fn bearing(&self, legs: &[Leg<'g>], trial: &Trial<impl Fn(Symbol) -> f64>) -> Bearing<'g> {
        let (terms, zero) = (self.terms(legs, trial), Vec2::zero(self.graph));
        let [x, y] = trial.sum(legs);
        let assembled = y.atan2(x);
        let guess = |term: &Term<'g>| {
            let (turned, local) =
                (trial.value(&term.angle), term.assembled[1].atan2(term.assembled[0]));
            let at_assembly =
                near(self.at_assembly(term.local).angle(), self.graph.constant(local));
            let direction = self.value(&term.angle) + near(term.local.angle(), at_assembly);
            direction + (wrap_angle(turned + local - assembled) - turned - local)
        };
        let is_counted =
            |term: &Term<'g>| self.graph.all(term.angle.unknowns().map(|it| self.is_counted[it.0]));
        let sum = terms.iter().fold(zero, |sum, term| sum + self.rotate(&term.angle, term.local));
        let mut bearing = Bearing {
            assembled,
            change: sum.angle() - assembled,
            guess: zero.x,
            is_known: self.graph.truth(false),
        };
        if let [term @ Term { is_straight: true, .. }] = &terms[..] {
            (bearing.change, bearing.guess) = (guess(term), guess(term));
            bearing.is_known = is_counted(term);
        } else if terms.iter().all(|term| term.local.is_fixed()) {
            let total = terms.iter().fold(zero.x, |total, term| total + term.local.norm());
            for term in &terms {
                // Of two equal terms either will do, so rounding must not rule out both.
                let leads = term.local.norm().at_least(NEARLY_HALF * total) & is_counted(term);
                bearing.guess = leads.select(guess(term), bearing.guess);
                bearing.is_known = bearing.is_known | leads;
            }
        }
        bearing
    }

    /// A vector that depends on the inputs and parameters alone, at the assembled inputs.
    fn at_assembly(&self, vector: Vec2<'g>) -> Vec2<'g> {
        let inputs = self.choice.winding.iter().flat_map(|it| it.inputs.iter().enumerate());
        let pairs = inputs.map(|(at, &value)| (self.graph.input(Order::Position, at), value));
        let mut at_assembly = Rewriter::new(self.graph, pairs);
        Vec2::new(at_assembly.apply(vector.x), at_assembly.apply(vector.y))
    }

    fn terms(&self, legs: &[Leg<'g>], trial: &Trial<impl Fn(Symbol) -> f64>) -> Vec<Term<'g>> {
        let (zero, mut terms) = (Vec2::zero(self.graph), Vec::<Term<'g>>::new());
        for leg in legs {
            let angle = Form { constant: zero.x, ..leg.angle.clone() };
            let unturned = Leg { angle: Form::constant(leg.angle.constant), ..leg.clone() };
            let at = terms.iter().position(|term| term.angle == angle).unwrap_or_else(|| {
                terms.push(Term { angle, local: zero, assembled: [0.0; 2], is_straight: true });
                terms.len() - 1
            });
            let (term, [x, y]) = (&mut terms[at], trial.sum([&unturned]));
            term.local = term.local + self.span(&unturned);
            term.assembled = [term.assembled[0] + x, term.assembled[1] + y];
            term.is_straight &= leg.slide.iter().all(|slide| slide.0.unknowns().next().is_none());
        }
        terms.retain(|term| term.local != zero);
        terms
    }
}

/// A leg that turns with `turn`, as seen from that frame.
fn in_frame_of<'g>(leg: &Leg<'g>, turn: UnknownId) -> Option<Leg<'g>> {
    let angle = leg.angle.without(Symbol::Solved(turn));
    leg.angle.holds(turn).then(|| Leg { angle, ..leg.clone() })
}

/// A leg of unit length in the direction of the travel `slide`.
fn unit_along<'g>(contour: &Contour<'g>, slide: UnknownId) -> Option<Leg<'g>> {
    let leg = contour.legs.iter().find(|leg| leg.slides_by(slide))?;
    Some(Leg { fixed: leg.slide.as_ref()?.1, slide: None, ..leg.clone() })
}

fn reversed<'g>(leg: &Leg<'g>) -> Leg<'g> {
    let slide = leg.slide.clone().map(|(travel, direction)| (travel, -direction));
    Leg { from: leg.to, to: leg.from, fixed: -leg.fixed, slide, ..leg.clone() }
}
