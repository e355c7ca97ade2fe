//! The symbols of springs, dampers and friction. Their sizes are in pixels.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kinemacro_core::model::{Anchor, Element, Law, LinkId, PointId, RubbingJoint};
use kurbo::{Point, Vec2};

use super::mounts::{Mount, MountKind, Seat, position};
use super::sketch::Sketch;
use super::slides::BLOCK;
use super::symbols::PIN;
use crate::page::{Align, Font, Label, Text, View, arc, ink, unit};

/// The width that a spring or a dashpot takes beside another, and the most that they take together.
const LANE: f64 = 23.0;
const WIDEST: f64 = 80.0;
/// How far a spiral and a rotary damper reach beyond what is inside them, and the most in all.
const SPIRAL: f64 = 17.0;
const DRUM: f64 = 9.0;
const FURTHEST: f64 = 40.0;

fn name(element: &Element) -> Text {
    Text::new(Font::ELEMENT, Text::name(&element.name.text))
}

fn is_spring(element: &Element) -> bool {
    matches!(element.law, Law::Spring { .. })
}

/// The straight stretch that one spring or dashpot has to itself.
struct Lane {
    ends: [Point; 2],
    along: Vec2,
    /// From its centre line to the side of its symbol.
    aside: Vec2,
    /// Its least length in the motion, and its greatest.
    lengths: [f64; 2],
}

impl Lane {
    /// A zigzag, whose number of coils stays the same as it stretches.
    fn spring(&self) -> Vec<Vec<Point>> {
        let ([from, to], [least, most]) = (self.ends, self.lengths);
        let lead = self.along * (0.12 * least).min(16.0);
        let corners = 2 * (least.midpoint(most) / 22.0).clamp(4.0, 10.0) as u32;
        let corner = |at: u32| {
            let share = (f64::from(at) + 0.5) / f64::from(corners);
            (from + lead).lerp(to - lead, share) + self.aside * [1.0, -1.0][at as usize % 2]
        };
        let line = [from, from + lead].into_iter().chain((0..corners).map(corner));
        vec![line.chain([to - lead, to]).collect()]
    }

    /// A cup and its piston, which stays inside however long the stroke is.
    fn dashpot(&self) -> Vec<Vec<Point>> {
        let ([from, to], [least, most], aside) = (self.ends, self.lengths, self.aside);
        let depth = (0.6 * least).min((most - least + 16.0).clamp(30.0, 70.0));
        let bottom = from + self.along * 0.5 * (least - depth);
        let mouth = bottom + self.along * depth;
        let drawn_out =
            (from.distance(to) - least.midpoint(most)) / (most - least).max(0.7 * depth).max(1.0);
        let piston = bottom.lerp(mouth, 0.5 + 0.7 * drawn_out.clamp(-0.5, 0.5));
        vec![
            vec![from, bottom],
            vec![mouth + aside, bottom + aside, bottom - aside, mouth - aside],
            vec![piston + aside * 0.62, piston - aside * 0.62],
            vec![piston, to],
        ]
    }
}

impl Sketch<'_> {
    /// The springs and dampers that are straight.
    pub fn struts(&mut self) {
        for mount in &self.layout.mounts {
            match &mount.kind {
                &MountKind::Strut { ends, lengths } => {
                    let mut cylinders = self.layout.cylinders.iter();
                    let has_cylinder =
                        cylinders.any(|it| ends.iter().all(|end| it.ends.contains(end)));
                    let lengths = lengths.map(|it| it * self.view.scale);
                    self.side_by_side(mount, ends.map(|end| self.at(end)), lengths, has_cylinder);
                }
                MountKind::Seat(seat) => self.seated(mount, seat),
                MountKind::Pivot { .. } => {}
            }
        }
    }

    /// The seat, and what stands between it and the rider.
    fn seated(&mut self, mount: &Mount, seat: &Seat) {
        let normal = View::direction(seat.normal)
            .rotate_scale(Vec2::from_angle(-self.pose.angles[seat.guide]));
        let face = seat.face.map(|end| self.on_link(seat.guide, end));
        let rider = self.view.point(position(seat.rider, self.pose));
        let foot = rider - normal * (rider - face[0]).dot(normal);
        let width = (LANE * self.size * mount.elements.len() as f64).min(WIDEST);
        let overhang = normal.turn_90() * (0.5 * width + 4.0);
        let face = [face[0] + overhang, face[1] - overhang];
        let (lengths, block) = (seat.lengths.map(|it| it * self.view.scale), BLOCK[0] * self.size);
        if seat.guide == LinkId::GROUND {
            self.wall(face, -normal);
        } else {
            // The guide goes on from the end of its slot to the seat.
            self.bar(vec![foot, foot + normal * (lengths[0] - 0.7 * block).max(0.0)]);
            self.bar(face.into());
        }
        let side = if matches!(seat.rider, Anchor::Origin(_)) { 0.5 * block } else { 0.0 };
        let rod = seat.rod * self.view.scale;
        let ends = [side, if rod > 0.0 { rod + 0.5 * block } else { side }];
        let [side, inset] = ends.map(|it| it.min(rod.midpoint(lengths[0])));
        if rod > 0.0 {
            self.scene.line(ink::YOKE, &[side, inset].map(|it| rider - normal * it));
        }
        self.side_by_side(
            mount,
            [foot, rider - normal * inset],
            lengths.map(|it| it - inset),
            false,
        );
    }

    /// Several stand between two yokes. They leave the middle free if it `has_cylinder`.
    fn side_by_side(
        &mut self,
        mount: &Mount,
        [from, to]: [Point; 2],
        lengths: [f64; 2],
        has_cylinder: bool,
    ) {
        let Some(along) = unit(to - from) else { return };
        let count = mount.elements.len();
        let lanes = if has_cylinder { 1 + 2 * count.div_ceil(2) } else { count };
        let width = (LANE * self.size).min(WIDEST / lanes as f64);
        let free = (0..lanes).filter(|&lane| !has_cylinder || lane != lanes / 2).take(count);
        let offset = |lane| along.turn_90() * width * (lane as f64 - 0.5 * (lanes - 1) as f64);
        let offsets: Vec<_> = free.map(offset).collect();
        let stem = if lanes > 1 { (0.15 * lengths[0]).min(26.0) } else { 0.0 };
        let yokes = [from + along * stem, to - along * stem];
        let arms =
            [from, to].into_iter().zip(yokes).filter(|_| lanes > 1).flat_map(|(end, yoke)| {
                offsets.iter().map(move |&offset| vec![end, yoke, yoke + offset])
            });
        self.scene.strokes(ink::YOKE, arms.collect());
        for (element, &offset) in mount.elements.iter().zip(&offsets) {
            let lane = Lane {
                ends: yokes.map(|yoke| yoke + offset),
                along,
                aside: along.turn_90() * 0.33 * width,
                lengths: lengths.map(|it| it - 2.0 * stem),
            };
            let (ink, strokes) = match is_spring(element) {
                true => (ink::SPRING, lane.spring()),
                false => (ink::DAMPER, lane.dashpot()),
            };
            self.scene.named(&element.name.text, |scene| {
                strokes.iter().for_each(|stroke| scene.line(ink, stroke));
            });
            self.scene.label(Label::along(name(element), lane.ends, 0.33 * width + 1.0));
        }
    }

    /// The rotary dampers, and the spirals around them.
    pub fn spirals(&mut self) {
        for Mount { kind, elements } in &self.layout.mounts {
            let &MountKind::Pivot { centre, link, base } = kind else { continue };
            let reach = |element| if is_spring(element) { SPIRAL } else { DRUM };
            let size = self.size.min(FURTHEST / elements.iter().map(reach).sum::<f64>());
            let (springs, dampers): (Vec<_>, Vec<_>) =
                elements.iter().partition(|it| is_spring(it));
            let (at, mut inner) = (self.at(centre), PIN * self.size);
            let (arm, twist) = self.arm(centre, [link, base]);
            for element in dampers.into_iter().chain(springs) {
                let radii = [inner, inner + reach(element) * size];
                self.named(&element.name.text, |sketch| match is_spring(element) {
                    true => sketch.spiral(at, radii, arm, twist),
                    false => sketch.drum(at, radii, arm),
                });
                let around = [1.0, 3.0, 2.0, 1.5, 2.5]
                    .map(|quarters| at + Vec2::from_angle(arm + quarters * FRAC_PI_2) * radii[1]);
                self.scene.label(Label::among(name(element), around.into(), 1.0));
                inner = radii[1];
            }
        }
    }

    /// The direction on the page of the longest arm that one of two `links` has at `centre`, and how
    /// far that link has turned on the other, on the page, since the home pose.
    fn arm(&self, centre: PointId, links: [LinkId; 2]) -> (f64, f64) {
        let longest = |link: LinkId| {
            let arms = self.corners(link).into_iter().map(|corner| corner - self.at(centre));
            let arms = arms.filter(|arm| link != LinkId::GROUND && arm.hypot() > 1.0);
            // Arms of equal length must not take turns by their rounding.
            arms.reduce(|best, arm| if arm.hypot() > best.hypot() + 0.01 { arm } else { best })
        };
        let is_swapped = longest(links[0]).is_none() && longest(links[1]).is_some();
        let [link, base] = if is_swapped { [links[1], links[0]] } else { links };
        let [now, home] = [self.pose, &self.study.home].map(|it| it.angles[base] - it.angles[link]);
        let twist = (now - home + PI).rem_euclid(TAU) - PI;
        (longest(link).map_or(-self.pose.angles[link], Vec2::atan2), twist)
    }

    /// Its outer end is hooked on the `arm`, and its inner end stays behind by the `twist`.
    fn spiral(&mut self, centre: Point, [inner, outer]: [f64; 2], arm: f64, twist: f64) {
        let point = |step: u32| {
            let share = f64::from(step) / 90.0;
            let angle = arm - (1.0 - share) * (2.75 * TAU + twist);
            centre + Vec2::from_angle(angle) * (inner + (outer - inner) * share)
        };
        self.scene.line(ink::SPRING, &Vec::from_iter((0..=90).map(point)));
        self.scene.circle(ink::HOOK, point(90), 2.2 * self.size);
    }

    /// A housing, with vanes that turn with the `arm`.
    fn drum(&mut self, centre: Point, [inner, outer]: [f64; 2], arm: f64) {
        let rim = |radius| arc(centre, radius, 0.0, TAU);
        self.scene.outlines(ink::DRUM, vec![rim(outer), rim(inner)]);
        let vane = |at: u32| {
            let way = Vec2::from_angle(arm + (f64::from(at) + 0.5) * FRAC_PI_2);
            vec![centre + way * inner, centre + way * (inner + 0.62 * (outer - inner))]
        };
        self.scene.strokes(ink::DAMPER, (0..4).map(vane).collect());
    }

    /// A dotted ring around each pin that has friction, and dotted faces on each such block.
    pub fn friction(&mut self) {
        let (definition, size) = (self.study.definition, self.size);
        for friction in &definition.frictions {
            let (rider, along) = match friction.joint {
                RubbingJoint::Pin(pin, _) => (Anchor::Point(pin), Vec2::ZERO),
                RubbingJoint::Slide(id) => {
                    (definition.slides[id].contact.anchor, View::direction(self.pose.axes[id]))
                }
            };
            let at = self.view.point(position(rider, self.pose));
            self.scene.named(&friction.name.text, |scene| match rider {
                Anchor::Point(_) => scene.circle(ink::FRICTION, at, (PIN + 2.8) * size),
                Anchor::Origin(_) => {
                    let (half, aside) =
                        (along * 0.5 * BLOCK[0] * size, along.turn_90() * 0.5 * BLOCK[1] * size);
                    for face in [at + aside, at - aside] {
                        scene.line(ink::FRICTION, &[face - half, face + half]);
                    }
                }
            });
        }
    }

    /// In the footer: what the mark of friction means, and which springs and dampers have no symbol.
    pub fn explain_elements(&mut self) {
        let (definition, frame) = (self.study.definition, self.view.frame());
        if !definition.frictions.is_empty() {
            self.scene
                .legend(&[(ink::FRICTION, "friction")], |scene, ink, ends| scene.stroke(ink, ends));
        }
        let drawn = || self.layout.mounts.iter().flat_map(|mount| &mount.elements);
        let missing =
            definition.elements.iter().filter(|it| drawn().all(|other| other.gauge != it.gauge));
        let names: Vec<_> = missing.map(|it| Text::name(&it.name.text)).collect();
        if !names.is_empty() {
            let text = Text::new(Font::NOTE, format!("not drawn: {}", names.join(", ")));
            let at = Point::new(frame.x1 - 12.0, frame.y1 + 11.0);
            self.scene.write(text.within(0.7 * frame.width()), at, Align::End);
        }
    }
}
