//! The instant centres, with the lines on which they are found.

use std::f64::consts::FRAC_1_SQRT_2;

use kinemacro::analysis::{CentreKind, Location};
use kinemacro_core::model::LinkId;
use kurbo::{Point, Rect, Vec2};

use super::kennedy::{Construction, pair};
use super::sketch::Sketch;
use super::{Drafter, coinciding};
use crate::page::ink::{self, Ink};
use crate::page::{Font, Label, Scene, Text, View, clip, rectangle, unit};
use crate::study::{Frame, Pose, Poses, Study, point, vector};

/// With more links, only the lines of the centres with the ground show unasked.
const MOST_LINKS_FOR_ALL_LINES: usize = 6;
/// Of centres that coincide.
const MOST_IN_A_LABEL: usize = 6;
/// Farther than any page is wide.
const FAR: f64 = 4000.0;
const KINDS: [(Ink, &str); 4] = [
    (ink::FIXED, "fixed"),
    (ink::PERMANENT, "permanent"),
    (ink::NEITHER, "neither"),
    (ink::KENNEDY, "Kennedy line"),
];

/// The subscript of the centre of two links, which are numbered from 1.
pub fn centre_symbol([one, other]: [LinkId; 2]) -> String {
    match pair(one, other).map(|link| link.index() + 1) {
        [one @ ..10, other @ ..10] => format!("{one}{other}"),
        [one, other] => format!("{one},{other}"),
    }
}

/// Grows `bounds` to hold those of `points` that are within `reach` times its size of it.
pub(super) fn with_near(bounds: Rect, points: impl Iterator<Item = Point>, reach: f64) -> Rect {
    let reach = reach * bounds.size().max_side();
    let near = points.filter(|&point| bounds.inflate(reach, reach).contains(point));
    near.fold(bounds, |all, point| all.union_pt(point))
}

/// Shows `links`, and the centres of the home pose that are near them.
pub(super) fn view(study: &Study<'_>, poses: &Poses<'_>, links: Rect) -> View {
    let centres = poses.home().sample.centres.iter().filter_map(|it| it.position().map(point));
    let is_still_and_simple = poses.frames.len() == 1 && study.pairs.len() <= 15;
    let reach = if is_still_and_simple { 0.8 } else { 0.3 };
    View::fit(with_near(links, centres, reach), 56.0, [400.0, 600.0])
}

/// Where a centre is on the page.
#[derive(Clone, Copy)]
enum Place {
    Point(Point),
    Infinity(Vec2),
    Nowhere,
}

/// Three centres in line, from one end to the other.
fn kennedy_line(places: [Place; 3]) -> Option<[Point; 2]> {
    let (mut points, mut ways) = (Vec::new(), Vec::new());
    for place in places {
        match place {
            Place::Point(point) => points.push(point),
            Place::Infinity(way) => ways.push(way),
            Place::Nowhere => {}
        }
    }
    let start = *points.first()?;
    points.extend(ways.into_iter().map(|way| start + way * FAR));
    let farthest = |from: Point| {
        let points = points.iter().copied();
        points.max_by(|one, other| one.distance(from).total_cmp(&other.distance(from)))
    };
    let end = farthest(start)?;
    Some([farthest(end)?, end])
}

/// The classes differ in shape as well as colour.
pub(super) fn mark(scene: &mut Scene, ink: Ink, at: Point) {
    match ink {
        ink::NEITHER => scene.polygon(ink, &rectangle(at, Vec2::splat(FRAC_1_SQRT_2), 6.6, 6.6)),
        _ => scene.circle(ink, at, 3.6),
    }
}

/// Centres and their lines are drawn within this.
pub(super) fn edge(view: &View) -> Rect {
    view.frame().inset(-7.0)
}

/// Points from the edge to what is beyond it, and gives the place for its label.
pub(super) fn point_beyond(scene: &mut Scene, tip: Point, way: Vec2) -> Point {
    scene.line(ink::BEYOND, &[tip - way * 22.0, tip]);
    scene.head(ink::BEYOND, tip, way);
    tip - way * 12.0
}

/// Where a ray leaves `frame`.
pub(super) fn exit(from: Point, way: Vec2, frame: Rect) -> Option<Point> {
    clip([from, from + way * FAR], frame).map(|ends| ends[1])
}

impl Drafter<'_> {
    pub(super) fn centres(&self, view: &View, frame: &Frame<'_>) -> Scene {
        let mut scene = Scene::to_scale(view, &self.study.units.length(0));
        let has_lines = (0..self.constructions.len()).any(|at| !self.thirds(at).is_empty());
        scene.legend(&KINDS[..3 + usize::from(has_lines)], |scene, ink, [from, to]| match ink {
            ink::KENNEDY => scene.stroke(ink, [from, to]),
            _ => mark(scene, ink, from.lerp(to, 0.8)),
        });
        if let Ok(pose) = &frame.sample.pose {
            let mut sketch = Sketch::new(self, &mut scene, view, pose);
            sketch.outline(None);
            self.mark_centres(sketch.scene, view, pose, frame);
            sketch.name_links(false);
        }
        scene
    }

    /// Marks and names each centre, or points to it from the edge.
    fn mark_centres(&self, scene: &mut Scene, view: &View, pose: &Pose, frame: &Frame<'_>) {
        let centres = &frame.sample.centres;
        let places: Vec<_> = (centres.iter())
            .map(|centre| match centre.location {
                Location::Point(at) => Place::Point(view.point(point(at))),
                // Either way would do, so it is upwards, or else to the right.
                Location::Infinity(way) => {
                    Place::Infinity(View::direction(vector(way)) * (way.y + 1e-6 * way.x).signum())
                }
                Location::Undetermined => Place::Nowhere,
            })
            .collect();
        let approaches = self.kennedy_lines(scene, view, &places);

        let edge = edge(view);
        let (mut inside, mut beyond) = (Vec::new(), Vec::new());
        for (at, (&place, centre)) in places.iter().zip(centres).enumerate() {
            let from = self.block_of(at, pose).map(|block| view.point(block));
            let from = from.or(approaches[at]).filter(|&it| edge.contains(it));
            let from = from.unwrap_or(edge.center());
            let way = match place {
                Place::Point(point) if edge.contains(point) => {
                    let ink = match centre.kind {
                        CentreKind::Fixed => ink::FIXED,
                        CentreKind::Permanent => ink::PERMANENT,
                        CentreKind::Neither => ink::NEITHER,
                    };
                    scene.named(&self.symbol(at), |scene| mark(scene, ink, point));
                    inside.push((point, at));
                    continue;
                }
                Place::Point(point) => unit(point - from),
                Place::Infinity(way) => Some(way),
                Place::Nowhere => None,
            };
            if let Some((way, tip)) = way.and_then(|way| Some((way, exit(from, way, edge)?))) {
                let is_infinite = matches!(place, Place::Infinity(_));
                scene.named(&self.symbol(at), |scene| {
                    if self.block_of(at, pose).is_some() {
                        scene.line(ink::CHAIN, &[from, tip]);
                    }
                    beyond.push((point_beyond(scene, tip, way), (at, is_infinite)));
                });
            }
        }
        for (point, group) in coinciding(inside) {
            let text = self.symbols(Font::VECTOR, group.into_iter().map(|at| (at, false)));
            scene.label(Label::at(text, point, 4.0));
        }
        for (point, group) in coinciding(beyond) {
            let text = self.symbols(Font::ACCENT, group.into_iter());
            scene.label(Label::at(text, point, 5.0));
        }
    }

    fn symbol(&self, centre: usize) -> String {
        centre_symbol(self.study.pairs[centre])
    }

    /// The names of centres, each with whether it is at infinity.
    fn symbols(&self, font: Font, centres: impl Iterator<Item = (usize, bool)>) -> Text {
        let mut text = Text::new(font, "");
        for (count, (centre, is_infinite)) in centres.enumerate() {
            if count == MOST_IN_A_LABEL {
                return text.then(", …");
            }
            text = text.then(if count == 0 { "I" } else { ", I" });
            text = text.below(self.symbol(centre));
            text = if is_infinite { text.then(" ∞") } else { text };
        }
        text
    }

    /// Where the block is, for the centre of a sliding pair.
    fn block_of(&self, centre: usize, pose: &Pose) -> Option<Point> {
        self.study.definition.slides.iter().find_map(|slide| {
            let block = slide.contact.as_block()?;
            let is_own = pair(block, slide.guide) == self.study.pairs[centre];
            is_own.then(|| pose.frames[block] * Point::ZERO)
        })
    }

    /// The entry for two links in a list by pair of the study.
    fn of_pair<T: Copy>(&self, links: [LinkId; 2], list: &[T]) -> Option<T> {
        list.get(self.study.pairs.iter().position(|&it| it == links)?).copied()
    }

    /// The third link of each line through a centre. One that cannot be constructed may still be
    /// in line with two joints.
    fn thirds(&self, centre: usize) -> Vec<LinkId> {
        let pairs = &self.study.pairs;
        let is_joint = |links| {
            matches!(self.of_pair(links, &self.constructions), Some(Construction::Joint { .. }))
        };
        match self.constructions[centre] {
            Construction::Kennedy { thirds, .. } => thirds.into(),
            Construction::Velocities if self.study.has_all_centres() => {
                let links = LinkId::all(self.study.definition.links.len());
                let joins = |&third: &_| pairs[centre].iter().all(|&it| is_joint(pair(it, third)));
                links.filter(joins).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Draws the lines, and gives for each centre a point in view on a line that leads to it.
    fn kennedy_lines(
        &self,
        scene: &mut Scene,
        view: &View,
        places: &[Place],
    ) -> Vec<Option<Point>> {
        let (pairs, links) = (&self.study.pairs, self.study.definition.links.len());
        let place = |links| self.of_pair(links, places).unwrap_or(Place::Nowhere);
        let mut approaches = vec![None; places.len()];
        for (at, approach) in approaches.iter_mut().enumerate() {
            let [one, other] = pairs[at];
            let is_shown = links <= MOST_LINKS_FOR_ALL_LINES || one == LinkId::GROUND;
            for third in self.thirds(at) {
                let three = [pairs[at], pair(one, third), pair(other, third)];
                let line = kennedy_line(three.map(place)).and_then(|it| clip(it, edge(view)));
                let Some([from, to]) = line else { continue };
                let ink = if is_shown { ink::KENNEDY } else { ink::SPARE };
                scene.named(&self.symbol(at), |scene| scene.line(ink, &[from, to]));
                approach.get_or_insert(from.midpoint(to));
            }
        }
        approaches
    }
}
