//! One pose on a page: what the diagrams of the mechanism, its centres and its centrodes share.

use kinemacro_core::model::{LinkId, PointId};
use kurbo::{Point, Vec2};

use super::Drafter;
use super::layout::Layout;
use super::mounts::Mount;
use super::symbols::BAR;
use crate::page::{Font, Label, Scene, Text, View, hull, ink};
use crate::study::{Pose, Study};

/// Links have no labels in a mechanism with more than this.
const MOST_NAMED_LINKS: usize = 24;

/// Draws the parts of one pose into a scene.
pub struct Sketch<'a> {
    pub scene: &'a mut Scene,
    pub study: &'a Study<'a>,
    pub layout: &'a Layout,
    pub view: &'a View,
    pub pose: &'a Pose,
    /// The size of symbols: 1, or less where most links are short on the page.
    pub size: f64,
}

impl<'a> Sketch<'a> {
    pub fn new(drafter: &'a Drafter, scene: &'a mut Scene, view: &'a View, pose: &'a Pose) -> Self {
        let (study, layout) = (drafter.study, &drafter.layout);
        let size = layout.median_length.map_or(1.0, |it| (it * view.scale / 70.0).clamp(0.25, 1.0));
        Self { scene, study, layout, view, pose, size }
    }

    /// Where a point is on the page.
    pub fn at(&self, point: PointId) -> Point {
        self.view.point(self.pose.points[point])
    }

    /// The same for a place in the frame of a link.
    pub fn on_link(&self, link: LinkId, place: Point) -> Point {
        self.view.point(self.pose.frames[link] * place)
    }

    /// The points of a link on the page, with the origin if that is where its block is.
    pub fn corners(&self, link: LinkId) -> Vec<Point> {
        let origin = self.study.definition.is_block(link).then_some(Point::ZERO);
        let places = self.layout.places[link].iter().copied().chain(origin);
        places.map(|at| self.on_link(link, at)).collect()
    }

    /// Names the marks that `draw` adds.
    pub fn named(&mut self, name: &str, draw: impl FnOnce(&mut Sketch<'_>)) {
        let Self { study, layout, view, pose, size, .. } = *self;
        self.scene
            .named(name, |scene| draw(&mut Sketch { scene, study, layout, view, pose, size }));
    }

    /// Fixed guides and fixed pivots.
    pub fn ground(&mut self) {
        self.fixed_guides();
        self.fixed_curves();
        for &(pivot, towards) in &self.layout.supports {
            self.support(self.at(pivot), towards);
        }
    }

    /// The mechanism in pale lines, but for the `chosen` link. Symbols are small from here on.
    pub fn outline(&mut self, chosen: Option<LinkId>) {
        let ink = |link| if Some(link) == chosen { ink::CHOSEN } else { ink::GHOST };
        self.scene.border();
        self.size *= 0.7;
        self.pitch_circles();
        self.ground();
        for (guide, line) in self.guide_lines() {
            self.scene.line(ink(guide), &line);
        }
        for (link, corners) in self.blocks(2.0) {
            self.scene.polygon(ink(link), &corners);
        }
        for link in self.study.definition.moving_links() {
            self.scene.polygon(ink(link), &hull(self.corners(link)));
        }
        let struts = self.layout.mounts.iter().filter_map(Mount::ends);
        for ends in self.layout.cylinders.iter().map(|it| it.ends).chain(struts) {
            self.scene.line(ink::CHAIN, &ends.map(|end| self.at(end)));
        }
    }

    /// Labels the moving links with their numbers, and with their names if `in_full`.
    pub fn name_links(&mut self, in_full: bool) {
        let (links, blocks) = (&self.study.definition.links, self.blocks(0.0));
        for link in self.study.definition.moving_links().filter(|_| links.len() <= MOST_NAMED_LINKS)
        {
            let mut text = (link.index() + 1).to_string();
            if in_full {
                text = format!("{text} {}", Text::name(&links[link].name.text));
            }
            let text = Text::new(Font::LINK, text);
            let (outline, gap) = (hull(self.corners(link)), BAR * self.size + 1.0);
            let label = match (&outline[..], blocks.iter().find(|it| it.0 == link)) {
                (&[from, to], _) if from.distance(to) > 1.0 => Label::along(text, [from, to], gap),
                ([_, _, _, ..], _) => {
                    let sum: Vec2 = outline.iter().map(|at| at.to_vec2()).sum();
                    let middle = (sum / outline.len() as f64).to_point();
                    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
                    let sides = sides.map(|(from, &to)| from.midpoint(to));
                    Label::among(text, [middle].into_iter().chain(sides).collect(), 0.0)
                }
                (_, Some(&(_, corners))) => Label::among(text, corners.into(), 1.0),
                _ => Label::among(text, outline, 14.0),
            };
            self.scene.label(label);
        }
    }
}
