//! The free bodies of a mechanism, and their equations of equilibrium.
//!
//! Each moving link has three equations. A pin is a body of its own, without mass, and has two:
//! so any number of links can meet there, and a load, a slot or a cylinder can act on it.

use super::linear::Equation;
use super::{Action, Forces, Gauge};
use crate::expr::{Expr, Graph, Order, Vec2};
use crate::model::{Anchor, Contact, LinkId, Measure, Model, Name, PointId};
use crate::solution::Solution;

/// A force or a torque that is to be found, by its number; or `None` for what is given.
pub(super) type Source = Option<usize>;

pub(super) struct Statics<'a, 'm> {
    solution: &'a Forces<'a, 'm>,
    graph: &'m Graph,
    pub equations: Vec<Equation<'m>>,
    /// By unknown, the joint or driver that it belongs to.
    pub owners: Vec<&'m Name>,
    /// By unknown.
    pub is_torque: Vec<bool>,
    /// By link: its first equation, and the place in its frame about which moments are taken.
    links: Vec<Option<(usize, Vec2<'m>)>>,
    /// By point, the first equation of a pin.
    pins: Vec<Option<usize>>,
}

impl<'a, 'm> Statics<'a, 'm> {
    /// The bodies under their weights, inertia and loads, and the drivers' unknown efforts.
    pub fn new(solution: &'a Forces<'a, 'm>) -> Self {
        let (model, graph) = (solution.model, &solution.model.graph);
        let mut statics = Self {
            solution,
            graph,
            equations: Vec::new(),
            owners: Vec::new(),
            is_torque: Vec::new(),
            links: vec![None],
            pins: Vec::new(),
        };
        for link in LinkId::all(model.links.len()).skip(1) {
            let (centre, lever) = pivot_and_lever(solution, link);
            statics.links.push(Some((statics.equations.len(), centre)));
            let balances = [None, None, Some(lever)].map(|lever| Equation::new(graph, lever));
            statics.equations.extend(balances);
        }
        for point in &model.points {
            let first = (point.is_pin()).then_some(statics.equations.len());
            statics.pins.push(first);
            let balances = first.map(|_| [None; 2].map(|lever| Equation::new(graph, lever)));
            statics.equations.extend(balances.into_iter().flatten());
        }
        for mass in solution.moving_masses() {
            for action in solution.weight_and_inertia(mass) {
                statics.apply(action, Some(mass.link));
            }
        }
        for action in solution.applied(true) {
            statics.apply(action, None);
        }
        for &driver in &solution.drivers {
            let coordinate = &model.coordinates[driver];
            statics.drive(&coordinate.name, coordinate.reading.measure);
        }
        for link in model.particles() {
            statics.couple(&model.links[link].name, link, LinkId::GROUND);
        }
        statics
    }

    /// Applies what is given. A force acts on the `holder` of its point, if that is known.
    fn apply(&mut self, action: Action<'m>, holder: Option<LinkId>) {
        match action {
            Action::Force(point, force) => {
                match holder.or(sole_block(self.solution.model, point)) {
                    Some(link) => self.push_link(None, link, point, force),
                    None => self.push_point(None, point, force),
                }
            }
            Action::Torque(link, torque) => self.twist(None, link, torque),
            Action::Effort(
                Gauge { measure: measure @ Measure::Direction(from, to), scale, .. },
                torque,
            ) => {
                let [start, end] = [from, to].map(|it| self.solution.point(it, Order::Position));
                self.exert(None, measure, torque * scale * (end - start).norm().recip());
            }
            Action::Effort(gauge, effort) => self.exert(None, gauge.measure, effort * gauge.scale),
        }
    }

    /// A new unknown force.
    pub fn force(&mut self, owner: &'m Name) -> Source {
        self.unknown(owner, false)
    }

    /// A new unknown torque, on `link` and in the opposite sense on `base`.
    pub fn couple(&mut self, owner: &'m Name, link: LinkId, base: LinkId) -> Source {
        let source = self.unknown(owner, true);
        self.exert(source, Measure::Angle(link, base), self.graph.constant(1.0));
        source
    }

    /// Applies a force to a point: to the pin if it is one, or else to its link.
    pub fn push_point(&mut self, source: Source, point: PointId, force: Vec2<'m>) {
        if let Some(first) = self.pins[point] {
            self.add(source, first, force.x);
            self.add(source, first + 1, force.y);
        } else {
            let link = self.solution.model.points[point].links[0];
            self.push_link(source, link, point, force);
        }
    }

    /// Applies a force to a link at one of its points.
    pub fn push_link(&mut self, source: Source, link: LinkId, point: PointId, force: Vec2<'m>) {
        let place = self.solution.model.place(link, point);
        self.push_place(source, link, place.unwrap_or(force * 0.0), force);
    }

    /// Applies a force of the guide to the rider of the slide at `index`, and its opposite to the
    /// guide. Both act at the line.
    pub fn push_rider(&mut self, source: Source, index: usize, force: Vec2<'m>) {
        let (model, axis) = (self.solution.model, self.axis(index));
        let slide = &model.slides[index];
        match (slide.contact.anchor, slide.contact.link) {
            (Anchor::Point(point), None) => self.push_point(source, point, force),
            (Anchor::Point(point), Some(link)) => self.push_link(source, link, point, force),
            (Anchor::Origin(link), _) => {
                self.push_place(source, link, Vec2::zero(&model.graph), force)
            }
        }
        if let Contact { link: Some(link), radius: Some(radius), .. } = slide.contact {
            self.twist(source, link, model.graph.expr(radius) * axis.dot(force));
        }
        let moment = match slide.radius {
            Some(radius) => model.graph.expr(radius) * axis.dot(force),
            None => self.solution.motion.slides[index].travel[0] * axis.cross(force),
        };
        self.push_link(source, slide.guide, slide.start, -force);
        self.twist(source, slide.guide, -moment);
    }

    pub fn twist(&mut self, source: Source, link: LinkId, torque: Expr<'m>) {
        if let Some((first, _)) = self.links[link] {
            self.add(source, first + 2, torque);
        }
    }

    /// The world direction of the slide at `index`.
    pub fn axis(&self, index: usize) -> Vec2<'m> {
        let [x, y] = self.solution.motion.slides[index].axis;
        Vec2::new(x, y)
    }

    /// A vector of a link's frame, in the world's.
    pub fn in_world(&self, link: LinkId, local: Vec2<'m>) -> Vec2<'m> {
        let [cos, sin] = self.solution.motion.links[link].direction;
        Vec2::new(cos, sin).turn(local)
    }

    /// A driver acts as a joint would that held its measure still.
    fn drive(&mut self, name: &'m Name, measure: Measure) {
        let is_torque = measure.is_angle() && !matches!(measure, Measure::Direction(..));
        let source = self.unknown(name, is_torque);
        self.exert(source, measure, self.graph.constant(1.0));
    }

    /// Applies an effort of `size` that makes `measure` grow. For a direction it is a force.
    fn exert(&mut self, source: Source, measure: Measure, size: Expr<'m>) {
        let (model, along_x) = (self.solution.model, Vec2::unit_x(self.graph) * size);
        match measure {
            Measure::Angle(link, base) => {
                self.twist(source, link, size);
                self.twist(source, base, -size);
            }
            Measure::X(point) => self.push_point(source, point, along_x),
            Measure::Y(point) => self.push_point(source, point, along_x.perp()),
            Measure::Travel(id) => {
                let (slide, axis) = (&model.slides[id], self.axis(id.index()));
                self.push_rider(source, id.index(), axis * size);
                // Where it touches, a force could not move a wheel, so this one acts at its centre.
                if let Contact { link: Some(link), radius: Some(radius), .. } = slide.contact {
                    self.exert(
                        source,
                        Measure::Angle(slide.guide, link),
                        self.graph.expr(radius) * size,
                    );
                }
            }
            Measure::Distance(from, to) | Measure::Direction(from, to) => {
                let [start, end] = [from, to].map(|it| self.solution.point(it, Order::Position));
                let along = (end - start) * ((end - start).norm().recip() * size);
                let force = if measure.is_angle() { along.perp() } else { along };
                self.push_point(source, to, force);
                self.push_point(source, from, -force);
            }
            Measure::Sum { .. } | Measure::Formula { .. } => {
                for term in model.terms(measure) {
                    self.exert(source, term.measure, self.graph.expr(term.factor) * size);
                }
            }
        }
    }

    fn unknown(&mut self, owner: &'m Name, is_torque: bool) -> Source {
        self.owners.push(owner);
        self.is_torque.push(is_torque);
        Some(self.owners.len() - 1)
    }

    fn push_place(&mut self, source: Source, link: LinkId, place: Vec2<'m>, force: Vec2<'m>) {
        if let Some((first, centre)) = self.links[link] {
            self.add(source, first, force.x);
            self.add(source, first + 1, force.y);
            let arm = self.in_world(link, place - centre);
            self.add(source, first + 2, arm.cross(force));
        }
    }

    fn add(&mut self, source: Source, equation: usize, value: Expr<'m>) {
        let equation = &mut self.equations[equation];
        match source {
            Some(unknown) => equation.add(unknown, value),
            None => equation.known = equation.known + value,
        }
    }
}

/// The one link at `point` that slides, if there is just one. A load at a piston's pin is meant for
/// the piston, which often has no other point.
fn sole_block(model: &Model, point: PointId) -> Option<LinkId> {
    let mut blocks = model.points[point].links.iter().copied().filter(|&link| model.is_block(link));
    blocks.next().filter(|_| blocks.next().is_none())
}

/// Where a link's moments are best taken, and a length typical of the levers about that place.
fn pivot_and_lever<'m>(solution: &Solution<'m>, link: LinkId) -> (Vec2<'m>, Expr<'m>) {
    let (model, graph) = (solution.model, &solution.model.graph);
    let mut pins: Vec<_> = (model.links[link].places.iter())
        .filter(|place| model.points[place.point].is_pin())
        .collect();
    // The force at a fixed pivot then drops out of the moments.
    pins.sort_by_key(|place| place.point);
    let pivot = (pins.first()).map_or(Vec2::zero(graph), |place| graph.vector(place.at));
    let levers = pins.iter().map(|place| (graph.vector(place.at) - pivot).norm());
    let lever = levers.max_by(|a, b| a.nominal().total_cmp(&b.nominal()));
    let lever = lever.filter(|lever| lever.nominal() > 0.0);
    (pivot, lever.unwrap_or(graph.constant(solution.size)))
}
