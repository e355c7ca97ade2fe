//! The circle diagram: a point for each link, and a chord for each instant centre.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{Point, Rect, Size, Vec2};

use super::Drafter;
use super::centres::centre_symbol;
use super::kennedy::Construction;
use crate::page::{Align, Font, Scene, Text, ink};

const SIZE: Size = Size::new(480.0, 346.0);
const RADIUS: f64 = 122.0;

impl Drafter<'_> {
    pub(super) fn circle(&self) -> Scene {
        let frame = Rect::new(0.0, 0.0, SIZE.width, SIZE.height - 26.0);
        let (mut scene, links) = (Scene::new(SIZE, frame), &self.study.definition.links);
        let at = |link: usize| -> Point {
            let angle = TAU * link as f64 / links.len() as f64 - FRAC_PI_2;
            frame.center() + Vec2::from_angle(angle) * RADIUS
        };
        scene.circle(ink::AXIS, frame.center(), RADIUS);
        let mut kinds = Vec::new();
        for (&pair, construction) in self.study.pairs.iter().zip(&self.constructions) {
            let kind = match construction {
                Construction::Joint { .. } => (ink::SEEN, "by inspection"),
                Construction::Kennedy { .. } => (ink::CONSTRUCTED, "by Kennedy"),
                Construction::Velocities => (ink::COMPUTED, "from velocities"),
            };
            let chord = pair.map(|link| at(link.index()));
            scene.named(&centre_symbol(pair), |scene| scene.line(kind.0, &chord));
            kinds.extend((!kinds.contains(&kind)).then_some(kind));
        }
        for (index, link) in links.iter().enumerate() {
            scene.circle(ink::DOT, at(index), 3.4);
            let name = format!("{} {}", index + 1, Text::name(&link.name.text));
            let out = (at(index) - frame.center()) / RADIUS;
            let align = match out.x {
                ..-0.1 => Align::End,
                0.1.. => Align::Start,
                _ => Align::Middle,
            };
            let text = Text::new(Font::VECTOR, name).within(104.0);
            scene.write(text, at(index) + Vec2::new(9.0 * out.x, 15.0 * out.y), align);
        }
        scene.legend(&kinds, Scene::stroke);
        scene
    }
}
