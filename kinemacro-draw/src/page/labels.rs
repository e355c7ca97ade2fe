//! Puts each label in the cheapest of many places around what it names.
//!
//! A place costs its distance and the marks that it covers. One that leaves the frame or touches
//! other text is never taken, so in a crowd a label moves out on a leader, or is left out.

use std::collections::HashMap;
use std::f64::consts::TAU;

use kurbo::{Point, Rect, Vec2};

use super::geometry::{arc, clip};
use super::scene::{Mark, Scene, Shape, Writing};
use super::{Align, Text, ink};

/// A drawing with more labels than this is no clearer for them.
const MOST_LABELS: usize = 150;
/// With more than this, a label goes only where it needs no leader.
const CROWD: usize = 64;
const DIRECTIONS: usize = 16;
/// How far beyond its gap a label may stand, and what that costs.
const RINGS: [(f64, f64); 7] =
    [(0.0, 0.0), (4.0, 2.5), (9.0, 6.0), (18.0, 16.0), (29.0, 21.0), (44.0, 29.0), (64.0, 40.0)];
const FIRST_RING_WITH_LEADER: usize = 3;
/// What a label will pay to stay where it was, so that it does not flicker as the mechanism plays.
const HYSTERESIS: f64 = 3.0;

/// Text that belongs next to something.
#[derive(Clone, Debug)]
pub struct Label {
    text: Text,
    anchors: Vec<Point>,
    gap: f64,
    /// The cost above which it is left out.
    worth: f64,
}

impl Label {
    /// The name of a point, whose mark has the radius `gap`.
    pub fn at(text: Text, point: Point, gap: f64) -> Self {
        Self { text, anchors: vec![point], gap: gap + 2.5, worth: f64::INFINITY }
    }

    /// The name of a line, near its middle if there is room.
    pub fn along(text: Text, [from, to]: [Point; 2], gap: f64) -> Self {
        let shares = [0.5, 0.4, 0.6, 0.28, 0.72];
        Self::among(text, shares.map(|share| from.lerp(to, share)).to_vec(), gap)
    }

    /// Next to one of several points, the earlier the better.
    pub fn among(text: Text, anchors: Vec<Point>, gap: f64) -> Self {
        Self { anchors, ..Self::at(text, Point::ZERO, gap) }
    }

    /// One that is better left out than put over a line or far away.
    pub fn optional(self) -> Self {
        Self { worth: 26.0, ..self }
    }
}

/// Where the labels of a diagram went last, by their text.
#[derive(Debug, Default)]
pub struct Placements(HashMap<String, Spot>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Spot {
    anchor: usize,
    ring: usize,
    direction: usize,
}

/// A stretch of a mark.
#[derive(Clone, Copy)]
struct Obstacle {
    ends: [Point; 2],
    reach: f64,
    weight: f64,
    /// Around all that it covers.
    bounds: Rect,
    mark: usize,
}

fn obstacles_of(mark: &Mark, index: usize, found: &mut Vec<Obstacle>) {
    let mut add = |ends: [Point; 2], extra: f64| {
        let (reach, weight) = (mark.ink.reach + extra, mark.ink.weight);
        let bounds = Rect::from_points(ends[0], ends[1]).inflate(reach, reach);
        found.push(Obstacle { ends, reach, weight, bounds, mark: index });
    };
    let mut add_run = |run: &[Point], is_closed: bool| {
        let closing = run.last().zip(run.first()).filter(|_| is_closed);
        (run.iter().zip(run.iter().skip(1)).chain(closing)).for_each(|(&a, &b)| add([a, b], 0.0));
    };
    match &mark.shape {
        _ if mark.ink.weight == 0.0 => {}
        Shape::Lines(runs) => runs.iter().for_each(|run| add_run(run, false)),
        Shape::Outlines(runs) => runs.iter().for_each(|run| add_run(run, true)),
        Shape::ArrowHead(corners) => add_run(corners, true),
        &Shape::Circle(centre, radius) if radius < 9.0 => add([centre; 2], radius * 0.8),
        &Shape::Circle(centre, radius) => add_run(&arc(centre, radius, 0.0, TAU), false),
    }
}

/// What the marks under `bounds` cost, each counted once.
fn covered(bounds: Rect, obstacles: &[Obstacle]) -> f64 {
    let (mut cost, mut counted) = (0.0, None);
    for obstacle in obstacles {
        let (near, reach) = (&obstacle.bounds, obstacle.reach);
        // Unlike `Rect::overlaps`, this leaves out a mark that only touches.
        let is_near = near.x0 < bounds.x1
            && near.x1 > bounds.x0
            && near.y0 < bounds.y1
            && near.y1 > bounds.y0;
        if is_near
            && counted != Some(obstacle.mark)
            && clip(obstacle.ends, bounds.inflate(reach, reach)).is_some()
        {
            cost += obstacle.weight;
            counted = Some(obstacle.mark);
        }
    }
    cost
}

fn nearest(bounds: Rect, to: Point) -> Point {
    Point::new(to.x.max(bounds.x0).min(bounds.x1), to.y.max(bounds.y0).min(bounds.y1))
}

struct Choice {
    cost: f64,
    spot: Spot,
    bounds: Rect,
    leader: Option<[Point; 2]>,
}

/// What a label must keep clear of.
struct Surroundings<'a> {
    scene: &'a Scene,
    obstacles: Vec<Obstacle>,
    /// The points that have labels. One label next to another's point would mislead.
    named: &'a [Point],
}

impl Surroundings<'_> {
    fn best(&self, label: &Label, before: Option<Spot>) -> Option<Choice> {
        let (size, frame) = (label.text.size(), self.scene.frame.inset(-3.0));
        let mut best: Option<Choice> = None;
        let spots = (0..RINGS.len()).flat_map(|ring| {
            (0..label.anchors.len() * DIRECTIONS).map(move |at| Spot {
                anchor: at / DIRECTIONS,
                ring,
                direction: at % DIRECTIONS,
            })
        });
        for (at, spot) in before.into_iter().chain(spots).enumerate() {
            let Some(&anchor) = label.anchors.get(spot.anchor) else { continue };
            let (distance, mut cost) = RINGS[spot.ring];
            let limit = best.as_ref().map_or(label.worth, |best| best.cost);
            cost += 0.8 * spot.anchor as f64;
            cost -= if at == 0 && before.is_some() { HYSTERESIS } else { 0.0 };
            if cost >= limit {
                continue;
            }
            // The first direction, up and to the right, wins a tie.
            let way = Vec2::from_angle(-TAU * (spot.direction + 2) as f64 / DIRECTIONS as f64);
            let half = Vec2::new(
                size.width * (0.75 * way.x).clamp(-0.5, 0.5),
                size.height * (0.75 * way.y).clamp(-0.5, 0.5),
            );
            let bounds = Rect::from_center_size(anchor + way * (label.gap + distance) + half, size);
            let mut written = self.scene.writings.iter().map(|other| other.bounds);
            let spaced = bounds.inflate(3.0, 1.0);
            if !frame.contains_rect(bounds) || written.clone().any(|other| other.overlaps(spaced)) {
                continue;
            }
            let leader = (spot.ring >= FIRST_RING_WITH_LEADER)
                .then(|| [anchor + way * (label.gap - 2.0), nearest(bounds, anchor)]);
            let own = nearest(bounds, anchor).distance(anchor);
            let is_nearer = |&other: &Point| nearest(bounds, other).distance(other) < own - 0.5;
            let is_unclear = match leader {
                Some(leader) => written.any(|other| clip(leader, other).is_some()),
                None => self.named.iter().any(is_nearer),
            };
            cost += covered(bounds, &self.obstacles) + if is_unclear { 30.0 } else { 0.0 };
            if cost < limit {
                best = Some(Choice { cost, spot, bounds, leader });
            }
        }
        best
    }
}

impl Scene {
    /// Places the labels of one part of the page, which they may not leave.
    pub fn place_labels_within(&mut self, part: Rect) {
        let whole = std::mem::replace(&mut self.frame, part);
        self.place_labels(&mut Placements::default());
        self.frame = whole;
    }

    /// Places the labels, if possible as they were in the pose `before`.
    pub fn place_labels(&mut self, before: &mut Placements) {
        let mut labels = std::mem::take(&mut self.labels);
        labels.retain(|label| label.anchors.iter().any(|&at| self.frame.contains(at)));
        labels.truncate(MOST_LABELS);
        if labels.len() > CROWD {
            let worth = RINGS[FIRST_RING_WITH_LEADER].1 - HYSTERESIS;
            labels.iter_mut().for_each(|label| label.worth = worth);
        }
        let points = labels.iter().filter(|label| label.anchors.len() == 1);
        let named: Vec<_> = points.map(|label| label.anchors[0]).collect();
        let (mut obstacles, mut counted) = (Vec::new(), 0);
        for label in labels {
            for (index, mark) in self.marks.iter().enumerate().skip(counted) {
                obstacles_of(mark, index, &mut obstacles);
            }
            counted = self.marks.len();
            let (size, reach) = (label.text.size(), label.gap + RINGS[RINGS.len() - 1].0);
            let area = super::bounds_of(label.anchors.iter().copied())
                .inflate(reach + size.width, reach + size.height);
            let near = obstacles.iter().filter(|near| near.bounds.overlaps(area));
            let surroundings =
                Surroundings { scene: self, obstacles: near.copied().collect(), named: &named };
            let key = label.text.plain();
            let Some(choice) = surroundings.best(&label, before.0.get(&key).copied()) else {
                continue;
            };
            before.0.insert(key, choice.spot);
            // In a narrower font the text should still be next to what it names.
            let anchor = label.anchors[choice.spot.anchor];
            let align = match choice.bounds {
                Rect { x0, .. } if x0 >= anchor.x => Align::Start,
                Rect { x1, .. } if x1 <= anchor.x => Align::End,
                _ => Align::Middle,
            };
            self.writings.push(Writing { text: label.text, bounds: choice.bounds, align });
            if let Some(leader) = choice.leader {
                self.line(ink::LEADER, &leader);
            }
        }
    }
}
