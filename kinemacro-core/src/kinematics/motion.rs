//! The motion of everything that has a name.

use super::check::{Check, Fault, FaultKind};
use super::pose::{LEAST_SCALE, Pose, least_margin};
use super::rates::{Rates, coriolis};
use crate::expr::{Expr, Order, Vec2};
use crate::model::{LinkId, Measure, PointId, SlideId};
use crate::plan::{Axis, Vertex};

/// A state of a mechanism, in the order of the model's lists. Arrays of three go by [`Order`].
#[derive(Clone, Debug, PartialEq)]
pub struct Motion<X> {
    /// By point.
    pub points: Vec<[[X; 2]; 3]>,
    /// By link, the ground included.
    pub links: Vec<LinkMotion<X>>,
    /// By slide.
    pub slides: Vec<SlideMotion<X>>,
    /// By input or output.
    pub coordinates: Vec<[X; 3]>,
}

/// The motion of a link.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinkMotion<X> {
    /// The origin of its frame.
    pub origin: [[X; 2]; 3],
    /// The cosine and sine of its angle.
    pub direction: [X; 2],
    /// Its angular velocity.
    pub omega: X,
    /// Its angular acceleration.
    pub alpha: X,
}

/// The motion along a guide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SlideMotion<X> {
    /// The world direction of the line.
    pub axis: [X; 2],
    /// One over the radius of a line that is a circle, or else 0.
    pub curvature: X,
    /// The travel and its rates.
    pub travel: [X; 3],
    /// The Coriolis component of acceleration.
    pub coriolis: [X; 2],
}

impl<X: Copy> Motion<X> {
    /// Converts each number. `convert` is also told the lowest order of state that holds it.
    pub fn map<Y>(&self, mut convert: impl FnMut(X, Order) -> Y) -> Motion<Y> {
        let convert = &mut convert;
        let points = self.points.iter().map(|point| map_point(point, convert)).collect();
        let links = self.links.iter().map(|link| LinkMotion {
            origin: map_point(&link.origin, convert),
            direction: link.direction.map(|x| convert(x, Order::Position)),
            omega: convert(link.omega, Order::Velocity),
            alpha: convert(link.alpha, Order::Acceleration),
        });
        let links = links.collect();
        let slides = self.slides.iter().map(|slide| SlideMotion {
            axis: slide.axis.map(|x| convert(x, Order::Position)),
            curvature: convert(slide.curvature, Order::Position),
            travel: Order::ALL.map(|order| convert(slide.travel[order as usize], order)),
            coriolis: slide.coriolis.map(|x| convert(x, Order::Velocity)),
        });
        let slides = slides.collect();
        let rates = |value: &[X; 3]| Order::ALL.map(|order| convert(value[order as usize], order));
        Motion { points, links, slides, coordinates: self.coordinates.iter().map(rates).collect() }
    }

    /// The numbers that a state of `order` holds.
    pub fn numbers(&self, order: Order) -> Vec<X> {
        let mut numbers = Vec::new();
        self.map(|number, lowest| numbers.extend((lowest <= order).then_some(number)));
        numbers
    }
}

fn map_point<X: Copy, Y>(
    point: &[[X; 2]; 3],
    convert: &mut impl FnMut(X, Order) -> Y,
) -> [[Y; 2]; 3] {
    Order::ALL.map(|order| point[order as usize].map(|x| convert(x, order)))
}

/// What a pose says of a measure.
#[derive(Clone, Copy)]
pub(crate) enum Measured<'g> {
    Value(Expr<'g>),
    /// An angle is that of this vector, but for whole turns.
    Direction(Vec2<'g>),
}

impl<'g> Measured<'g> {
    /// The value; of a direction, the one within half a turn of `reference`.
    pub fn near(self, reference: Expr<'g>) -> Expr<'g> {
        match self {
            Measured::Value(value) => value,
            Measured::Direction(vector) => super::near(vector.angle(), reference),
        }
    }
}

impl<'g> Pose<'_, 'g> {
    /// The value of `measure`. A link's angle is only a direction, unless it `keeps_turns`.
    /// For a formula, see [`Self::formula`].
    pub fn measure(&self, measure: Measure, keeps_turns: bool) -> Measured<'g> {
        let between = |from, to| self.between(Vertex::of(from), Vertex::of(to));
        Measured::Value(match measure {
            Measure::Sum { .. } | Measure::Formula { .. } => {
                let terms = self.skeleton.model.terms(measure).iter().map(|term| {
                    self.graph.expr(term.factor)
                        * self.measure(term.measure, true).near(self.graph.constant(0.0))
                });
                self.graph.total(terms)
            }
            Measure::X(point) => self.position(Vertex::of(point)).x,
            Measure::Y(point) => self.position(Vertex::of(point)).y,
            Measure::Travel(slide) => self.value(&self.plan.forms[self.skeleton.travel(slide)]),
            Measure::Distance(from, to) => between(from, to).norm(),
            Measure::Direction(from, to) => return Measured::Direction(between(from, to)),
            Measure::Angle(link, base) if keeps_turns => {
                self.value(&self.plan.angle_between(link, base))
            }
            Measure::Angle(link, base) => {
                return Measured::Direction(self.direction(&self.plan.angle_between(link, base)));
            }
        })
    }

    /// The checks that the two points of each direction or distance in `measure` are apart, as a
    /// direction or a distance's rate needs.
    pub fn are_apart(&self, measure: Measure, name: &str) -> Vec<Check<'g>> {
        let parts = self.skeleton.model.parts(measure).into_iter();
        parts.filter_map(|part| self.is_apart(part, name)).collect()
    }

    fn is_apart(&self, measure: Measure, name: &str) -> Option<Check<'g>> {
        let (Measure::Distance(from, to) | Measure::Direction(from, to)) = measure else {
            return None;
        };
        let (from, to) = (Vertex::of(from), Vertex::of(to));
        let scale = self.scale_between(from, to).max(LEAST_SCALE * self.skeleton.size);
        let holds =
            self.between(from, to).norm_squared().above(least_margin(self.graph) * scale.squared());
        let order = if measure.is_angle() { Order::Position } else { Order::Velocity };
        Some(Check::new(holds, order, Fault::of(FaultKind::Singular, name)))
    }
}

impl<'g> Rates<'_, '_, 'g> {
    /// The motion of points, links and slides. It has no coordinates yet.
    pub fn motion(&self) -> Motion<Expr<'g>> {
        let model = self.pose.skeleton.model;
        let points = PointId::all(model.points.len()).map(Vertex::of);
        Motion {
            points: points.map(|point| self.vertex(point)).collect(),
            links: LinkId::all(model.links.len()).map(|link| self.link(link)).collect(),
            slides: SlideId::all(model.slides.len()).map(|slide| self.slide(slide)).collect(),
            coordinates: Vec::new(),
        }
    }

    /// The velocity and acceleration of a measure that is no formula.
    pub fn of_measure(&self, measure: Measure) -> [Expr<'g>; 2] {
        let pose = self.pose;
        match measure {
            Measure::Sum { .. } | Measure::Formula { .. } => [0, 1].map(|at| {
                let terms = pose.skeleton.model.terms(measure).iter();
                pose.graph.total(
                    terms.map(|it| pose.graph.expr(it.factor) * self.of_measure(it.measure)[at]),
                )
            }),
            Measure::X(point) => self.of_vertex(Vertex::of(point)).map(|rate| rate.x),
            Measure::Y(point) => self.of_vertex(Vertex::of(point)).map(|rate| rate.y),
            Measure::Travel(slide) => self.of_form(&pose.plan.forms[pose.skeleton.travel(slide)]),
            Measure::Angle(link, base) => self.of_form(&pose.plan.angle_between(link, base)),
            Measure::Distance(from, to) | Measure::Direction(from, to) => {
                let (from, to) = (Vertex::of(from), Vertex::of(to));
                let (d, [start, end]) =
                    (pose.between(from, to), [from, to].map(|vertex| self.of_vertex(vertex)));
                let (velocity, acceleration, per_length) =
                    (end[0] - start[0], end[1] - start[1], d.norm_squared().recip_sqrt());
                let per_square = d.norm_squared().recip();
                let (outward, around) = (d.dot(velocity), d.cross(velocity));
                let swing = around * per_square;
                if measure.is_angle() {
                    [swing, (d.cross(acceleration) - 2.0 * (outward * swing)) * per_square]
                } else {
                    [outward * per_length, (d.dot(acceleration) + around * swing) * per_length]
                }
            }
        }
    }

    fn vertex(&self, vertex: Vertex) -> [[Expr<'g>; 2]; 3] {
        let [velocity, acceleration] = self.of_vertex(vertex);
        [self.pose.position(vertex), velocity, acceleration].map(components)
    }

    fn link(&self, link: LinkId) -> LinkMotion<Expr<'g>> {
        let (skeleton, angle) = (self.pose.skeleton, &self.pose.plan.forms[Axis::of(link)]);
        let (name, direction, [omega, alpha]) =
            (&skeleton.model.links[link].name, self.pose.direction(angle), self.of_form(angle));
        LinkMotion {
            origin: self.vertex(skeleton.origins[link]),
            direction: [
                direction.x.named(|| format!("{name}_cos")),
                direction.y.named(|| format!("{name}_sin")),
            ],
            omega: omega.named(|| format!("{name}_omega")),
            alpha: alpha.named(|| format!("{name}_alpha")),
        }
    }

    fn slide(&self, id: SlideId) -> SlideMotion<Expr<'g>> {
        let (pose, slide) = (self.pose, &self.pose.skeleton.model.slides[id]);
        let (guide, name) = (&pose.plan.forms[Axis::of(slide.guide)], &slide.name);
        let frame = &pose.plan.forms[pose.skeleton.parts[pose.skeleton.slides[id]].frame];
        let axis = pose.rotate(frame, Vec2::unit(pose.graph.expr(slide.angle)));
        let curvature =
            slide.radius.map_or(pose.graph.constant(0.0), |it| pose.graph.expr(it).recip());
        let form = &pose.plan.forms[pose.skeleton.travel(id)];
        let [velocity, acceleration] = self.of_form(form);
        let travel = [pose.value(form), velocity, acceleration];
        for (value, suffix) in travel.iter().zip(["travel", "velocity", "acceleration"]) {
            value.named(|| format!("{name}_{suffix}"));
        }
        let (across, size) = coriolis(self.of_form(guide)[0], travel[1], axis);
        let coriolis = (across * size).named(|| format!("{name}_coriolis_"));
        SlideMotion { axis: components(axis), curvature, travel, coriolis: components(coriolis) }
    }
}

fn components(vector: Vec2<'_>) -> [Expr<'_>; 2] {
    [vector.x, vector.y]
}
