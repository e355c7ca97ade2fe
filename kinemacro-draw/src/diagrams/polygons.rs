//! The velocity polygon and the acceleration polygon.
//!
//! Each point has an image at the tip of its vector from the pole, and the images of a link's
//! points make a figure similar to the link.

use std::collections::{HashSet, VecDeque};

use kinemacro::order::Acceleration;
use kinemacro_core::expr::{self, FrozenGraph};
use kinemacro_core::model::{Anchor, Definition, Link, LinkId, PointId, SlideId};
use kinemacro_engine::{Mechanism, State};
use kurbo::{Point, Rect, Vec2};

use super::{Drafter, coinciding, name_points};
use crate::page::ink::{self, Ink};
use crate::page::{Font, Label, Scene, Text, View, bounds_of, distance_squared, hull};
use crate::study::{Frame, vector};

type MovingPoint = kinemacro::Point<f64, Acceleration>;

const HEIGHT: f64 = 440.0;
/// A shorter vector has no room for a label.
const SHORTEST_LABELLED: f64 = 30.0;
const KINDS: [(Ink, &str); 6] = [
    (ink::ABSOLUTE, "absolute"),
    (ink::RELATIVE, "relative"),
    (ink::RADIAL, "radial"),
    (ink::TANGENTIAL, "tangential"),
    (ink::SLIDING, "sliding"),
    (ink::CORIOLIS, "Coriolis"),
];

/// A point with an image. One of a guide, under its rider, has a prime.
struct Node {
    name: String,
    point: MovingPoint,
    is_fixed: bool,
}

/// The vector of one node relative to another, or a component of it.
struct Arrow {
    ink: Ink,
    ends: [Point; 2],
    /// The node, and the one that it is relative to unless that goes without saying.
    names: Vec<String>,
}

/// A polygon in its own units.
struct Polygon<'a> {
    definition: &'a Definition,
    state: &'a State<Acceleration>,
    /// 1 for velocities and 2 for accelerations.
    order: usize,
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
    /// The image of each link.
    figures: Vec<Vec<Point>>,
}

/// By point, how many links lie between it and the ground.
fn depths(definition: &Definition) -> Vec<usize> {
    let mut depths = vec![usize::MAX; definition.points.len()];
    let mut waiting = VecDeque::from([(LinkId::GROUND, 0)]);
    while let Some((link, depth)) = waiting.pop_front() {
        for place in &definition.links[link].places {
            if depths[place.point] == usize::MAX {
                depths[place.point] = depth;
                let links = definition.points[place.point].links.iter();
                waiting.extend(links.map(|&next| (next, depth + 1)));
            }
        }
    }
    depths
}

impl<'a> Polygon<'a> {
    fn new(mechanism: &'a Mechanism, state: &'a State<Acceleration>, order: usize) -> Self {
        let definition = mechanism.definition();
        let nodes = definition.points.iter().zip(&state.points);
        let nodes = nodes.map(|(item, &point)| Node {
            name: item.name.text.clone(),
            point,
            is_fixed: item.is_fixed(),
        });
        let (nodes, arrows, figures) = (nodes.collect(), Vec::new(), Vec::new());
        let mut polygon = Self { definition, state, order, nodes, arrows, figures };
        // By link, its nodes.
        let nodes_of = |link: &Link| link.points().map(PointId::index).collect();
        let mut members: Vec<Vec<usize>> = definition.links.iter().map(nodes_of).collect();
        for slide in SlideId::all(definition.slides.len()) {
            polygon.add_slide(&mechanism.program().graph, slide, &mut members);
        }
        let depths = depths(definition);
        for members in &members[1..] {
            polygon.add_link(members, &depths);
        }
        polygon
    }

    fn image(&self, node: usize) -> Point {
        let point = &self.nodes[node].point;
        vector([point.velocity(), point.acceleration()][self.order - 1]).to_point()
    }

    /// Components, tip to tail, from the image of `base` to that of `node`.
    fn chain(&mut self, [node, base]: [usize; 2], components: &[(Ink, Vec2)]) {
        let mut from = self.image(base);
        for &(ink, component) in components {
            let is_whole =
                self.nodes[base].is_fixed && [ink::RELATIVE, ink::SLIDING].contains(&ink);
            let named = &[node, base][..if is_whole { 1 } else { 2 }];
            self.arrows.push(Arrow {
                ink: if is_whole && ink == ink::RELATIVE { ink::ABSOLUTE } else { ink },
                ends: [from, from + component],
                names: named.iter().map(|&at| self.nodes[at].name.clone()).collect(),
            });
            from += component;
        }
    }

    /// The rider relative to the coincident point of its guide. Either gets a node if it has none.
    fn add_slide(&mut self, graph: &FrozenGraph, id: SlideId, members: &mut [Vec<usize>]) {
        let (definition, slide) = (self.definition, &self.definition.slides[id]);
        let (&riding, coincident) = self.state.coincident_points(id);
        let rider = match slide.contact.anchor {
            Anchor::Point(point) => point.index(),
            Anchor::Origin(link) => {
                let is_zero =
                    |&id: &_| matches!(graph.node(id), expr::Node::Const(it) if it.get() == 0.0);
                let mut places = definition.links[link].places.iter();
                let origin = places.find(|place| place.at.iter().all(is_zero));
                origin.map(|place| place.point.index()).unwrap_or_else(|| {
                    members[link.index()].push(self.nodes.len());
                    self.add_node(definition.links[link].name.text.clone(), riding)
                })
            }
        };
        let base = if slide.guide == LinkId::GROUND {
            slide.start.index()
        } else {
            members[slide.guide.index()].push(self.nodes.len());
            let mut name = format!("{}′", self.nodes[rider].name);
            while self.nodes.iter().any(|node| node.name == name) {
                name.push('′');
            }
            self.add_node(name, coincident)
        };
        let motion = &self.state.slides[id];
        let components: &[_] = match self.order {
            1 => &[(ink::SLIDING, vector(motion.sliding_velocity()))],
            _ if slide.radius.is_some() => &[
                (ink::CORIOLIS, vector(motion.coriolis())),
                (ink::RADIAL, vector(motion.centripetal_acceleration())),
                (ink::TANGENTIAL, vector(motion.sliding_acceleration())),
            ],
            _ => &[
                (ink::CORIOLIS, vector(motion.coriolis())),
                (ink::SLIDING, vector(motion.sliding_acceleration())),
            ],
        };
        self.chain([rider, base], components);
    }

    fn add_node(&mut self, name: String, point: MovingPoint) -> usize {
        self.nodes.push(Node { name, point, is_fixed: false });
        self.nodes.len() - 1
    }

    /// As by hand: one joint relative to the joint nearest the ground, and the rest by proportion.
    fn add_link(&mut self, members: &[usize], depths: &[usize]) {
        let is_joint =
            |&node: &usize| self.definition.points.get(node).is_none_or(|it| it.is_pin());
        let depth = |&node: &usize| depths.get(node).copied().unwrap_or(usize::MAX);
        let Some(base) = members.iter().copied().min_by_key(|it| (!is_joint(it), depth(it))) else {
            return;
        };
        let relative = |node: usize| self.nodes[node].point.relative_to(&self.nodes[base].point);
        let others = members.iter().copied();
        let others = others.filter(|&node| relative(node).distance() > 0.0);
        let is_named = |node| node < self.definition.points.len();
        let Some(node) = others.min_by_key(|it| (is_named(*it), !is_joint(it), depth(it))) else {
            return;
        };
        let relative = relative(node);
        let components: &[_] = match self.order {
            1 => &[(ink::RELATIVE, vector(relative.velocity()))],
            _ => &[
                (ink::RADIAL, vector(relative.radial_acceleration())),
                (ink::TANGENTIAL, vector(relative.tangential_acceleration())),
            ],
        };
        self.chain([node, base], components);
        let figure = members.iter().map(|&node| self.image(node));
        self.figures.push(figure.collect());
    }
}

impl Drafter<'_> {
    /// Of velocities for an `order` of 1, and of accelerations for 2.
    pub(super) fn polygon(&self, order: usize, frame: &Frame<'_>) -> Scene {
        let fit = |bounds| View::fit(bounds, 40.0, [HEIGHT; 2]);
        let Ok(state) = &frame.sample.motion else {
            return Scene::of(&fit(Rect::ZERO));
        };
        let polygon = Polygon::new(self.study.mechanism, state, order);
        let images = (0..polygon.nodes.len()).map(|node| polygon.image(node));
        let tips = polygon.arrows.iter().map(|arrow| arrow.ends[1]);
        let bounds = bounds_of(images.chain(tips).chain([Point::ZERO]));
        let unit = self.study.units.length(order);
        let is_still = unit.denoised(bounds.size().max_side()) == 0.0;
        let view = fit(if is_still { Rect::ZERO } else { bounds });
        let mut scene = Scene::of(&view);
        if is_still {
            let rates = ["velocity", "acceleration"][order - 1];
            scene.notice(&format!("Every {rates} is zero."));
        } else {
            scene.scale_bar(&view, &unit);
        }
        self.draw_vectors(&mut scene, &view, &polygon);
        scene
    }

    fn draw_vectors(&self, scene: &mut Scene, view: &View, polygon: &Polygon<'_>) {
        let pole = view.point(Point::ZERO);
        let arrows = polygon.arrows.iter().map(|it| (it, it.ends.map(|end| view.point(end))));
        let arrows: Vec<_> = arrows.filter(|(_, [from, to])| from.distance(*to) > 0.5).collect();
        // A plain line under a dashed one would fill its gaps.
        let is_drawn = |line: [Point; 2]| {
            arrows.iter().any(|it| line.iter().all(|&end| distance_squared(it.1, end) < 0.25))
        };
        for figure in &polygon.figures {
            let corners = hull(figure.iter().map(|&corner| view.point(corner)).collect());
            if !matches!(corners[..], [from, to] if is_drawn([from, to])) {
                scene.polygon(ink::IMAGE, &corners);
            }
        }
        let images: Vec<_> = (0..polygon.nodes.len())
            .map(|node| (view.point(polygon.image(node)), &polygon.nodes[node]))
            .collect();
        for (image, _) in coinciding(images.iter().copied()) {
            if !is_drawn([pole, image]) {
                scene.arrow(ink::ABSOLUTE, [pole, image], 3.0);
            }
        }
        for &(arrow, ends) in &arrows {
            let is_at_image = images.iter().any(|it| it.0.distance(ends[1]) < 0.5);
            scene.named(&arrow.names.join(" "), |scene| {
                scene.arrow(arrow.ink, ends, if is_at_image { 3.0 } else { 0.0 });
            });
        }
        for &(at, node) in images.iter().filter(|image| !image.1.is_fixed) {
            scene.named(&node.name, |scene| scene.circle(ink::DOT, at, 2.8));
        }
        scene.circle(ink::POLE, pole, 4.0);

        self.name_images(scene, pole, &images);
        for (arrow, ends) in arrows {
            if ends[0].distance(ends[1]) > SHORTEST_LABELLED {
                scene.label(Label::along(symbol(arrow, polygon.order), ends, 2.0).optional());
            }
        }
        let has_slides = !polygon.definition.slides.is_empty();
        let is_used = |ink: Ink| match ink {
            ink::RELATIVE => polygon.order == 1,
            ink::RADIAL | ink::TANGENTIAL => polygon.order == 2,
            ink::SLIDING => has_slides,
            ink::CORIOLIS => {
                polygon.order == 2 && polygon.nodes.len() > polygon.definition.points.len()
            }
            _ => true,
        };
        let kinds: Vec<_> = KINDS.into_iter().filter(|kind| is_used(kind.0)).collect();
        scene.legend(&kinds, |scene, ink, ends| scene.arrow(ink, ends, 0.0));
    }

    /// Images are in lower case, unless that would confuse two of them. Pivots are at the pole.
    fn name_images(&self, scene: &mut Scene, pole: Point, images: &[(Point, &Node)]) {
        let lowered: HashSet<_> = images.iter().map(|it| it.1.name.to_lowercase()).collect();
        let name = |node: &Node| match lowered.len() == images.len() {
            true => Text::name(&node.name.to_lowercase()),
            false => Text::name(&node.name),
        };
        let pivots = self.layout.supports.iter().map(|it| images[it.0.index()].1);
        let mut names: Vec<_> = pivots.map(|pivot| (pole, name(pivot))).collect();
        names.extend(names.is_empty().then(|| (pole, "pole".to_owned())));
        let moving = images.iter().filter(|image| !image.1.is_fixed);
        names.extend(moving.map(|&(at, node)| (at, name(node))));
        name_points(scene, names, 4.0);
    }
}

/// Such as v with the subscript BA: the velocity of B relative to A.
fn symbol(arrow: &Arrow, order: usize) -> Text {
    let names: Vec<_> = arrow.names.iter().map(|name| Text::name(name)).collect();
    let is_letter = |name: &String| name.trim_end_matches('′').chars().count() == 1;
    let names = names.join(if names.iter().all(is_letter) { "" } else { "/" });
    let text = Text::new(Font::VECTOR, ["v", "a"][order - 1]);
    match order {
        1 => text.below(names),
        _ => text.above(&arrow.ink.class[..1]).below(names),
    }
}
