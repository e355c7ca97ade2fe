//! The spanning tree of the links.

use std::collections::{HashMap, VecDeque};

use kinemacro::nalgebra::Isometry2;
use kinemacro_core::model::{Anchor, LinkId, Measure, PointId, SlideId};

use super::bodies::{Body, Joint};
use super::inertia::Inertia;
use super::linear::Linear;
use super::pose::Pose;
use super::xml::{Element, number};

/// The bodies and joints of a model.
pub struct Tree<'p> {
    pub pose: &'p Pose<'p>,
    /// The ground comes first, and each body after its parent.
    pub bodies: Vec<Body>,
    pub joints: Vec<Joint>,
    /// By link, its body and what that hangs by, once it is in the tree.
    links: Vec<Option<(usize, Edge)>>,
    /// The measures other than angles of links that the joints give so far.
    pub measures: HashMap<Measure, Linear>,
    /// The `connect` constraints, which pin bodies together.
    pub connects: Vec<Element>,
}

/// What a link hangs by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Pin(PointId),
    Slide(SlideId),
    /// Nothing but inputs tie it to the ground.
    Free,
}

impl<'p> Tree<'p> {
    /// Hangs every link from the ground. Slides go first, since a pin closes a loop with no further body.
    pub fn spanning(pose: &'p Pose<'p>) -> Self {
        let count = pose.definition.links.len();
        let mut tree = Self {
            pose,
            bodies: Vec::new(),
            joints: Vec::new(),
            links: vec![None; count],
            measures: HashMap::new(),
            connects: Vec::new(),
        };
        for root in LinkId::all(count) {
            let mut waiting = VecDeque::from([(LinkId::GROUND, Edge::Free, root)]);
            while let Some((parent, edge, link)) = waiting.pop_front() {
                let is_used = matches!(edge, Edge::Slide(id) if tree.has_slide(id));
                if tree.links[link].is_none() && !is_used {
                    tree.hang(parent, edge, link);
                    tree.queue_neighbours(link, &mut waiting);
                }
            }
        }
        tree
    }

    fn queue_neighbours(&self, link: LinkId, waiting: &mut VecDeque<(LinkId, Edge, LinkId)>) {
        let definition = self.pose.definition;
        for id in SlideId::all(definition.slides.len()).rev() {
            let (guide, followers) = (definition.slides[id].guide, self.followers(id));
            if link == guide {
                followers
                    .iter()
                    .rev()
                    .for_each(|&it| waiting.push_front((link, Edge::Slide(id), it)));
            } else if followers.contains(&link) {
                waiting.push_front((link, Edge::Slide(id), guide));
            }
        }
        for point in definition.links[link].points() {
            waiting.extend(
                definition.points[point].links.iter().map(|&it| (link, Edge::Pin(point), it)),
            );
        }
    }

    /// The block or the wheel of a slide, or the links that hold its pin.
    pub fn followers(&self, id: SlideId) -> Vec<LinkId> {
        let contact = self.pose.definition.slides[id].contact;
        match (contact.link, contact.anchor) {
            (Some(link), _) | (None, Anchor::Origin(link)) => vec![link],
            (None, Anchor::Point(pin)) => self.pose.definition.points[pin].links.clone(),
        }
    }

    fn hang(&mut self, parent: LinkId, edge: Edge, link: LinkId) {
        let (pose, first) = (self.pose, self.joints.len());
        let (own, frame) = (&pose.definition.links[link], pose.frame(link));
        let name = own.name.text.as_str();
        let base = (link != LinkId::GROUND).then(|| self.body_of(parent));
        let base_angle = base.map_or(0.0, |it| self.value(&self.bodies[it].angle));
        // A particle has no freedom to turn. It may turn with its parent, since it has no inertia.
        let hinge = |name: String, centre| {
            (!own.is_particle).then(|| Joint::hinge(name, centre, pose.angles[link] - base_angle))
        };
        let joints = match edge {
            Edge::Free if base.is_none() => Vec::new(),
            Edge::Free => {
                let origin = frame.translation.vector.into();
                let mut joints = Joint::along_axes(name, origin);
                joints.extend(hinge(format!("angle({name})"), origin));
                if let Some(point) = own.points().find(|&it| pose.point(it) == origin) {
                    self.measures.insert(Measure::X(point), Linear::joint(first));
                    self.measures.insert(Measure::Y(point), Linear::joint(first + 1));
                }
                joints
            }
            Edge::Pin(pin) => Vec::from_iter(hinge(self.pin_name(pin, link), pose.point(pin))),
            Edge::Slide(id) => self.slide_joints(id, parent, link),
        };
        // MuJoCo has a body of this name already.
        let name = if name == "world" { "world.link" } else { name };
        let body = self.add_body(name.to_owned(), base, frame, joints);
        (self.bodies[body].link, self.bodies[body].inertia) = (Some(link), Inertia::of(pose, link));
        self.links[link] = Some((body, edge));
    }

    /// The joints from `parent` to `link`, one of which is the guide of the slide.
    fn slide_joints(&mut self, id: SlideId, parent: LinkId, link: LinkId) -> Vec<Joint> {
        let (pose, first) = (self.pose, self.joints.len());
        let slide = &pose.definition.slides[id];
        let is_reversed = link == slide.guide;
        let follower = if is_reversed { parent } else { link };
        let (travel, scale) = self.travel_joint(id);
        let arc = if travel.centre().is_some() { travel.value } else { 0.0 };
        let mut joints = vec![travel];
        if slide.contact.as_block().is_none() && !pose.definition.links[link].is_particle {
            let angle = |it| match it == parent {
                true => self.value(&self.bodies[self.body_of(it)].angle),
                false => pose.angles[it],
            };
            joints.push(Joint::hinge(
                format!("{}.turn", slide.name),
                pose.state.coincident_points(id).0.position(),
                angle(follower) - angle(slide.guide) - arc,
            ));
        }
        if is_reversed {
            joints.reverse();
            joints.iter_mut().for_each(|joint| joint.sense = -1.0);
        }
        let at = if is_reversed { first + joints.len() - 1 } else { first };
        self.measures.insert(Measure::Travel(id), Linear::joint(at) * scale);
        joints
    }

    /// The joint that follows the line of a slide, and the travel for a unit of it.
    pub fn travel_joint(&self, id: SlideId) -> (Joint, f64) {
        let (slide, state) = (&self.pose.definition.slides[id], &self.pose.state.slides[id]);
        match slide.radius.map(|it| self.pose.value(it)) {
            Some(radius) => {
                let centre = self.pose.point(slide.start);
                (Joint::hinge(&slide.name, centre, state.travel() / radius), radius)
            }
            None => (Joint::slide(&slide.name, state.axis(), state.travel()), 1.0),
        }
    }

    /// The name of a pin, with that of `link` if more than two links meet there.
    pub fn pin_name(&self, pin: PointId, link: LinkId) -> String {
        let (point, link) = (&self.pose.definition.points[pin], &self.pose.definition.links[link]);
        if point.links.len() > 2 {
            format!("{}.{}", point.name, link.name)
        } else {
            point.name.to_string()
        }
    }

    /// Adds a body that has no mass yet, and returns its position.
    pub fn add_body(
        &mut self,
        name: String,
        parent: Option<usize>,
        frame: Isometry2<f64>,
        joints: Vec<Joint>,
    ) -> usize {
        let first = self.joints.len();
        let inherited = parent.map(|it| self.bodies[it].angle.clone()).unwrap_or_default();
        let hinges = joints.iter().zip(first..).filter(|it| it.0.centre().is_some());
        let angle =
            hinges.fold(inherited, |sum, (joint, at)| sum + Linear::joint(at) * joint.sense);
        self.joints.extend(joints);
        let (joints, inertia) = (first..self.joints.len(), Inertia::default());
        self.bodies.push(Body {
            name,
            link: None,
            parent,
            frame,
            joints,
            angle,
            inertia,
            sites: Vec::new(),
        });
        self.bodies.len() - 1
    }

    /// The most bodies on a way from the ground.
    pub fn depth(&self) -> usize {
        let mut depths = Vec::new();
        for body in &self.bodies {
            depths.push(body.parent.map_or(0, |parent| depths[parent] + 1));
        }
        depths.into_iter().max().unwrap_or(0)
    }

    pub fn body_of(&self, link: LinkId) -> usize {
        self.links[link].map_or(0, |it| it.0)
    }

    pub fn hangs_by(&self, link: LinkId, edge: Edge) -> bool {
        self.links[link].is_some_and(|it| it.1 == edge)
    }

    /// Whether some joint follows this slide already.
    pub fn has_slide(&self, id: SlideId) -> bool {
        self.measures.contains_key(&Measure::Travel(id))
    }

    /// In the reference pose.
    pub fn value(&self, linear: &Linear) -> f64 {
        linear.terms().map(|(joint, coefficient)| coefficient * self.joints[joint].value).sum()
    }

    /// The fixed tendon whose length is `linear`.
    pub fn tendon(&self, name: &str, linear: &Linear) -> Element {
        let term = |(joint, coefficient): (usize, f64)| {
            Element::new("joint")
                .with("joint", &self.joints[joint].name)
                .with("coef", number(coefficient))
        };
        Element::named("fixed", name).holding(linear.terms().map(term))
    }
}
