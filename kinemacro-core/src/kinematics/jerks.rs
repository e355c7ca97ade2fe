//! Third derivatives at a steady speed of the only driver, which the acceleration of a `ratio` needs.
//!
//! They come from the loop equations, as the rates do.

use super::{Crossing, Rates};
use crate::expr::{Expr, Order, Vec2};
use crate::model::Measure;
use crate::plan::{Contour, Form, Leg, Step, StepId, Symbol, Vertex};

pub(super) struct Jerks<'r, 'p, 'a, 'g> {
    /// At unit speed.
    rates: &'r Rates<'p, 'a, 'g>,
    unknowns: Vec<Expr<'g>>,
    vertices: Vec<Vec2<'g>>,
}

impl<'r, 'p, 'a, 'g> Jerks<'r, 'p, 'a, 'g> {
    pub fn new(rates: &'r Rates<'p, 'a, 'g>) -> Self {
        let (pose, zero) = (rates.pose, Vec2::zero(rates.pose.graph));
        let (unknowns, vertices) = (pose.plan.unknowns.len(), pose.skeleton.meeting.len());
        let mut jerks =
            Self { rates, unknowns: vec![zero.x; unknowns], vertices: vec![zero; vertices] };
        StepId::all(pose.plan.steps.len()).for_each(|step| jerks.take(step));
        jerks
    }

    /// That of a measure that is no formula.
    pub fn of_measure(&self, measure: Measure) -> Expr<'g> {
        let (rates, pose) = (self.rates, self.rates.pose);
        match measure {
            Measure::X(point) => self.vertices[Vertex::of(point)].x,
            Measure::Y(point) => self.vertices[Vertex::of(point)].y,
            Measure::Travel(slide) => self.of_form(&pose.plan.forms[pose.skeleton.travel(slide)]),
            Measure::Angle(link, base) => self.of_form(&pose.plan.angle_between(link, base)),
            Measure::Sum { .. } | Measure::Formula { .. } => {
                let terms = pose.skeleton.model.terms(measure).iter();
                pose.graph
                    .total(terms.map(|it| pose.graph.expr(it.factor) * self.of_measure(it.measure)))
            }
            // From r r′ = d·v and |d|² φ′ = d × v, differentiated twice more.
            Measure::Distance(from, to) | Measure::Direction(from, to) => {
                let (from, to) = (Vertex::of(from), Vertex::of(to));
                let [v, a] = [0, 1].map(|at| rates.of_vertex(to)[at] - rates.of_vertex(from)[at]);
                let (d, j) = (pose.between(from, to), self.vertices[to] - self.vertices[from]);
                let [first, second] = rates.of_measure(measure);
                if measure.is_angle() {
                    let growth = 4.0 * d.dot(v) * second + 2.0 * (v.dot(v) + d.dot(a)) * first;
                    (d.cross(j) + v.cross(a) - growth) / d.norm_squared()
                } else {
                    (d.dot(j) + 3.0 * (v.dot(a) - first * second)) / d.norm()
                }
            }
        }
    }

    fn take(&mut self, step: StepId) {
        let pose = self.rates.pose;
        if let Step::Place(leg) = &pose.plan.steps[step] {
            self.vertices[leg.to] = self.vertices[leg.from] + self.across(leg);
        }
        for system in &pose.outcomes[step].systems {
            let misses: Vec<_> = system
                .rows
                .iter()
                .map(|&(contour, normal)| normal.dot(self.opening(contour)))
                .collect();
            for (&unknown, jerk) in system.unknowns.iter().zip(system.cancel(&misses)) {
                self.unknowns[unknown] = jerk;
            }
        }
        if let Crossing::Series { is_close, unknowns } = &pose.choice.crossings[step] {
            for &(unknown, [.., bend]) in unknowns {
                let series =
                    pose.graph.derivatives(&[bend], pose.graph.input(Order::Position, 0))[0];
                self.unknowns[unknown] = is_close.select(series, self.unknowns[unknown]);
            }
        }
    }

    fn opening(&self, contour: &Contour<'g>) -> Vec2<'g> {
        let ends = contour.ends.map(|[start, end]| self.vertices[start] - self.vertices[end]);
        let gap = ends.unwrap_or(Vec2::zero(self.rates.pose.graph));
        contour.legs.iter().fold(gap, |sum, leg| sum + self.across(leg))
    }

    /// For r = R(a + su) at the angle θ, with w = Ru:
    /// r‴ = (θ‴ − θ′³) r⊥ − 3θ′θ″ r + (s‴ − 3s′θ′²) w + 3 (s″θ′ + s′θ″) w⊥.
    fn across(&self, leg: &Leg<'g>) -> Vec2<'g> {
        let (pose, [omega, alpha]) = (self.rates.pose, self.rates.of_form(&leg.angle));
        let span = pose.span(leg);
        let turning = span.perp() * (self.of_form(&leg.angle) - omega * omega.squared())
            - span * (3.0 * omega * alpha);
        let Some((travel, direction)) = &leg.slide else { return turning };
        let (axis, [speed, acceleration]) =
            (pose.rotate(&leg.angle, *direction), self.rates.of_form(travel));
        turning
            + axis * (self.of_form(travel) - 3.0 * speed * omega.squared())
            + axis.perp() * (3.0 * (acceleration * omega + speed * alpha))
    }

    fn of_form(&self, form: &Form<'g>) -> Expr<'g> {
        form.sum(|symbol| match symbol {
            Symbol::Solved(unknown) => self.unknowns[unknown],
            Symbol::Input(_) | Symbol::Free(_) => self.rates.pose.graph.constant(0.0),
        })
    }
}
