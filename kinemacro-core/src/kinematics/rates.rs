//! Velocities and accelerations, from the loop equations differentiated by time.
//!
//! Each differentiated equation is linear in the highest rates of its unknowns, with the matrix
//! that the position step inverted. So those rates are first taken as zero, and then set to cancel
//! what the loop then misses by.

use super::Crossing;
use super::pose::Pose;
use super::products::Product;
use crate::expr::{Expr, Vec2};
use crate::plan::{Contour, DyadKind, Form, Leg, Step, StepId, Symbol, Vertex};

/// The first or the second derivative by time.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Velocity,
    Acceleration,
}

/// Pairs here hold a velocity and an acceleration.
pub(crate) struct Rates<'p, 'a, 'g> {
    pub(super) pose: &'p Pose<'a, 'g>,
    pub(super) inputs: Vec<[Expr<'g>; 2]>,
    pub unknowns: Vec<[Expr<'g>; 2]>,
    vertices: Vec<[Vec2<'g>; 2]>,
    /// At the present level.
    guided: Vec<Guided<'a, 'g>>,
}

/// A rod whose end slides along a fixed axis. Across that axis its rate is the rest of its loop's,
/// and that of any leg along the rod is a part of it.
struct Guided<'a, 'g> {
    rod: &'a Leg<'g>,
    across: Vec2<'g>,
    rate: Expr<'g>,
}

impl<'p, 'a, 'g> Rates<'p, 'a, 'g> {
    /// The rates in `pose`, given those of the inputs.
    pub fn new(pose: &'p Pose<'a, 'g>, inputs: Vec<[Expr<'g>; 2]>) -> Self {
        let zero = Vec2::zero(pose.graph);
        let unknowns = vec![[zero.x; 2]; pose.plan.unknowns.len()];
        let vertices = vec![[zero; 2]; pose.skeleton.meeting.len()];
        let mut rates = Self { pose, inputs, unknowns, vertices, guided: Vec::new() };
        for level in [Level::Velocity, Level::Acceleration] {
            rates.guided.clear();
            StepId::all(pose.plan.steps.len()).for_each(|step| rates.take(step, level));
        }
        rates
    }

    pub fn of_vertex(&self, vertex: Vertex) -> [Vec2<'g>; 2] {
        self.vertices[vertex]
    }

    /// Numbers of the pose, each with its velocity. With them, no root or iteration need be differentiated.
    pub fn tangents(&self) -> Vec<[Expr<'g>; 2]> {
        let (pose, mut vectors, mut tangents) = (self.pose, Vec::new(), Vec::new());
        for (at, &[rate, _]) in self.unknowns.iter().enumerate() {
            tangents.extend(pose.values[at].map(|value| [value, rate]));
            vectors.extend(pose.rotations[at].map(|it| [it.unit, it.unit.perp() * rate]));
        }
        for step in &pose.plan.steps {
            let Step::Place(leg) = step else { continue };
            let growth = total(Vec2::zero(pose.graph), self.across(leg, Level::Velocity));
            vectors.extend([
                [pose.position(leg.to), self.vertices[leg.to][0]],
                [pose.span(leg), growth],
            ]);
        }
        tangents
            .extend(vectors.into_iter().flat_map(|[at, rate]| [[at.x, rate.x], [at.y, rate.y]]));
        tangents
    }

    pub fn of_form(&self, form: &Form<'g>) -> [Expr<'g>; 2] {
        [self.rate(form, Level::Velocity), self.rate(form, Level::Acceleration)]
    }

    fn take(&mut self, step: StepId, level: Level) {
        let (pose, at) = (self.pose, level as usize);
        if let Step::Place(leg) = &pose.plan.steps[step] {
            let start = self.vertices[leg.from][at];
            let rate = total(start, self.across(leg, level));
            let rate =
                self.guided.iter().find_map(|it| it.refine(leg, start, rate)).unwrap_or(rate);
            self.vertices[leg.to][at] =
                rate.named(|| pose.skeleton.vertex_name(leg.to) + ["_v", "_a"][at]);
        }
        for system in &pose.outcomes[step].systems {
            // The rows of one loop share its opening.
            let (mut misses, products) = (Vec::new(), &pose.outcomes[step].products);
            for rows in system.rows.chunk_by(|a, b| std::ptr::eq(a.0, b.0)) {
                let opening = self.opening(rows[0].0, level, products);
                misses.extend(rows.iter().map(|&(_, normal)| project(&opening, normal, products)));
            }
            for (&unknown, rate) in system.unknowns.iter().zip(system.cancel(&misses)) {
                self.unknowns[unknown][at] = rate;
            }
        }
        self.guided.extend(self.guided_rod(step, level));
        if let Crossing::Series { is_close, unknowns } = &pose.choice.crossings[step] {
            let [speed, acceleration] = self.inputs[0];
            for &(unknown, [_, slope, bend]) in unknowns {
                let series = match level {
                    Level::Velocity => slope * speed,
                    Level::Acceleration => slope * acceleration + bend * speed.squared(),
                };
                self.unknowns[unknown][at] = is_close.select(series, self.unknowns[unknown][at]);
            }
        }
    }

    /// The rod of a step, if that is a slider on a fixed axis and has no change point.
    fn guided_rod(&self, step: StepId, level: Level) -> Option<Guided<'a, 'g>> {
        let Step::Dyad(dyad) = &self.pose.plan.steps[step] else { return None };
        let (DyadKind::TurnAndSlide(turn, _), Crossing::None) =
            (dyad.kind, &self.pose.choice.crossings[step])
        else {
            return None;
        };
        let (_, across) = *self.pose.outcomes[step].systems.first()?.rows.last()?;
        let mut rods = dyad.contour.legs.iter().filter(|leg| leg.angle.holds(turn));
        let rod = rods.next().filter(|rod| rod.slide.is_none() && rods.next().is_none())?;
        let rest = Contour {
            ends: dyad.contour.ends,
            legs: dyad.contour.legs_without(&[turn]).cloned().collect(),
        };
        let rate = || -project(&self.opening(&rest, level, &[]), across, &[]);
        across.as_constant()?.contains(&0.0).then(|| Guided { rod, across, rate: rate() })
    }

    /// The rate at which the legs of a loop overshoot its end. A crank's pin is taken apart if
    /// `products` know its arm.
    fn opening(
        &self,
        contour: &Contour<'g>,
        level: Level,
        products: &[Product<'g>],
    ) -> Vec<Term<'g>> {
        let (pose, mut terms) = (self.pose, Vec::new());
        let is_known = |&crank: &&Leg<'g>| {
            let arm = pose.span(crank);
            products.iter().any(|it| [arm, -arm].contains(&it.factors[1]))
        };
        for (end, sign) in contour.ends.into_iter().flatten().zip([1.0, -1.0]) {
            let rate = match pose.positions[end].crank.filter(is_known) {
                Some(crank) => self.across(crank, level),
                None => vec![(self.vertices[end][level as usize], pose.graph.constant(1.0))],
            };
            terms.extend(rate.into_iter().map(|(vector, factor)| (vector, factor * sign)));
        }
        terms.extend(contour.legs.iter().flat_map(|leg| self.across(leg, level)));
        terms
    }

    /// What a leg adds to the rate at its start. For r = R(a + su), that is ṙ = ω × r + ṡRu,  or
    /// r̈ = −ω²r + 2ω × ṡRu + α × r + s̈Ru,  in the order in which the terms are ready.
    fn across(&self, leg: &Leg<'g>, level: Level) -> Vec<Term<'g>> {
        let (span, omega) = (self.pose.span(leg), self.rate(&leg.angle, Level::Velocity));
        let slide = (leg.slide.as_ref())
            .map(|(travel, direction)| (travel, self.pose.rotate(&leg.angle, *direction)));
        let mut terms = Vec::new();
        if level == Level::Acceleration {
            terms.push((span, -omega.squared_before_root()));
            terms.extend(
                slide.map(|(travel, axis)| {
                    coriolis(omega, self.rate(travel, Level::Velocity), axis)
                }),
            );
        }
        terms.push((span.perp(), self.rate(&leg.angle, level)));
        terms.extend(slide.map(|(travel, axis)| (axis, self.rate(travel, level))));
        terms.retain(|term| !term.1.is_zero());
        terms
    }

    fn rate(&self, form: &Form<'g>, level: Level) -> Expr<'g> {
        form.sum(|symbol| match symbol {
            Symbol::Input(index) => self.inputs[index][level as usize],
            Symbol::Solved(unknown) => self.unknowns[unknown][level as usize],
            Symbol::Free(_) => self.pose.graph.constant(0.0),
        })
    }
}

impl<'g> Guided<'_, 'g> {
    /// The `rate` at the end of `leg` in a shorter form, if the leg lies along the rod.
    fn refine(&self, leg: &Leg<'g>, start: Vec2<'g>, rate: Vec2<'g>) -> Option<Vec2<'g>> {
        let Self { rod, across, .. } = *self;
        (leg.angle == rod.angle && leg.slide.is_none() && leg.fixed.cross(rod.fixed).is_zero())
            .then(|| {
                let (part, along) =
                    (leg.fixed.dot(rod.fixed) / rod.fixed.norm_squared(), across.perp());
                along * along.dot(rate) + across * (across.dot(start) + part * self.rate)
            })
    }
}

/// A vector and the number that it is multiplied by.
type Term<'g> = (Vec2<'g>, Expr<'g>);

/// 2ω × v, for sliding at `speed` along `axis` on a guide that turns at `omega`.
pub(super) fn coriolis<'g>(omega: Expr<'g>, speed: Expr<'g>, axis: Vec2<'g>) -> Term<'g> {
    (axis.perp(), 2.0 * (omega * speed))
}

fn total<'g>(start: Vec2<'g>, terms: impl IntoIterator<Item = Term<'g>>) -> Vec2<'g> {
    terms.into_iter().fold(start, |sum, (vector, factor)| sum + vector * factor)
}

/// The component of a sum along `normal`. Only the terms that `products` lack are multiplied out.
fn project<'g>(terms: &[Term<'g>], normal: Vec2<'g>, products: &[Product<'g>]) -> Expr<'g> {
    let (mut known, mut others) = (Vec::new(), Vec::new());
    for &(vector, factor) in terms {
        match products.iter().find_map(|product| product.of(normal, vector)) {
            Some(product) => known.push(product * factor),
            None => others.push((vector, factor)),
        }
    }
    let rest = normal.dot(total(Vec2::zero(normal.x.graph()), others));
    known.into_iter().fold(rest, |sum, term| sum + term)
}
