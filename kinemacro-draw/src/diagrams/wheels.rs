//! Gears, pulleys and rolling wheels. No other file asks how two wheels are coupled.

use std::f64::consts::{PI, TAU};

use kinemacro_core::model::{Gear, GearKind, LinkId, PointId};
use kinemacro_engine::Mechanism;
use kurbo::{Point, Vec2};

use super::sketch::Sketch;
use crate::page::{arc, hull, ink};
use crate::study::Pose;

/// Two wheels as they are drawn.
pub struct Mesh {
    has_belt: bool,
    pub wheels: [Disc; 2],
}

/// One wheel.
pub struct Disc {
    link: LinkId,
    pub centre: PointId,
    /// Of the pitch circle.
    radius: f64,
    /// Zero if no whole numbers fit the ratio.
    teeth: u32,
    /// The direction of one tooth, in the link's frame.
    first_tooth: f64,
    /// Whether its teeth are on the inside.
    is_ring: bool,
}

/// The sizes if they look like numbers of teeth, or else the fewest teeth in their ratio.
fn teeth([a, b]: [f64; 2]) -> [u32; 2] {
    let fewest = (14..=60).map(|count| f64::from(count) / a.min(b));
    let fits = |counts: &[f64; 2]| {
        let is_count = |it: &f64| (7.9..200.1).contains(it) && (it - it.round()).abs() < 1e-6;
        counts.iter().all(is_count)
    };
    let mut counts = [1.0].into_iter().chain(fewest).map(|by| [a * by, b * by]);
    let counts = counts.find(fits).unwrap_or_default();
    counts.map(|count| count.round() as u32)
}

impl Mesh {
    /// The teeth are set to mesh in `pose`, and so they do in every other.
    pub fn new(mechanism: &Mechanism, gear: &Gear, pose: &Pose) -> Self {
        let sizes @ [a, b] = gear.wheels.map(|wheel| mechanism.value(wheel.size));
        let line = pose.points[gear.wheels[1].centre] - pose.points[gear.wheels[0].centre];
        let distance = line.hypot();
        // The pitch point is in this direction from each centre.
        let (scale, towards) = match gear.kind {
            GearKind::External => (distance / (a + b), [0.0, PI]),
            GearKind::Internal => (distance / (b - a).abs().max(1e-3 * a), [PI, PI]),
            // The sizes of pulleys may be radii or teeth.
            GearKind::Belt if (0.1..0.95).contains(&((a + b) / distance)) => (1.0, [0.0; 2]),
            GearKind::Belt => (0.45 * distance / (a + b), [0.0; 2]),
        };
        let has_belt = gear.kind == GearKind::Belt;
        let teeth = if has_belt { [0; 2] } else { teeth(sizes) };
        let wheels = [0, 1].map(|at| {
            let wheel = gear.wheels[at];
            let is_gap = at == 1 && gear.kind == GearKind::External;
            let shift = f64::from(is_gap) * PI / f64::from(teeth[at].max(1));
            Disc {
                link: wheel.link,
                centre: wheel.centre,
                radius: sizes[at] * scale,
                teeth: teeth[at],
                first_tooth: line.atan2() + towards[at] + shift - pose.angles[wheel.link],
                is_ring: at == 1 && gear.kind == GearKind::Internal,
            }
        });
        Self { has_belt, wheels }
    }
}

impl Disc {
    /// A wheel without teeth.
    pub fn plain(link: LinkId, centre: PointId, radius: f64) -> Self {
        Self { link, centre, radius, teeth: 0, first_tooth: 0.0, is_ring: false }
    }

    /// Around all that is drawn.
    pub fn outer_radius(&self) -> f64 {
        self.radius + self.tooth_height() + f64::from(self.is_ring) * 0.07 * self.radius
    }

    /// Above the pitch circle: one module.
    fn tooth_height(&self) -> f64 {
        if self.teeth == 0 { 0.0 } else { 2.0 * self.radius / f64::from(self.teeth) }
    }

    /// Straight flanks at 20°. For a ring, these teeth are its gaps.
    fn toothed(&self, Sketch { view, pose, .. }: &Sketch<'_>) -> Vec<Point> {
        const FLANKS: [(f64, f64); 4] = [(-0.36, -0.9), (-0.14, 0.9), (0.14, 0.9), (0.36, -0.9)];
        let pitch = TAU / f64::from(self.teeth);
        let corner = |tooth: u32, (across, out): (f64, f64)| {
            let angle = pose.angles[self.link] + self.first_tooth;
            let way = Vec2::from_angle(angle + pitch * (f64::from(tooth) + across));
            view.point(pose.points[self.centre] + way * (self.radius + out * self.tooth_height()))
        };
        let teeth = (0..self.teeth).flat_map(|tooth| FLANKS.map(|flank| corner(tooth, flank)));
        teeth.collect()
    }
}

impl Sketch<'_> {
    /// Every wheel in full, and the belts.
    pub fn wheels(&mut self) {
        for Mesh { has_belt, wheels } in &self.layout.meshes {
            wheels.iter().for_each(|disc| self.gear(disc));
            if *has_belt {
                let rim = |it: &Disc| {
                    arc(self.at(it.centre), it.radius * self.view.scale + 1.5, 0.0, TAU)
                };
                self.scene.polygon(ink::BELT, &hull(wheels.iter().flat_map(rim).collect()));
            }
        }
        for disc in &self.layout.wheels {
            self.scene.circle(ink::WHEEL, self.at(disc.centre), disc.radius * self.view.scale);
            self.spoke(disc);
        }
    }

    /// Every wheel as its pitch circle alone.
    pub fn pitch_circles(&mut self) {
        for disc in self.layout.discs() {
            let (centre, radius) = (self.at(disc.centre), disc.radius * self.view.scale);
            match disc.link {
                LinkId::GROUND => {
                    self.round_wall(centre, radius, if disc.is_ring { 1.0 } else { -1.0 })
                }
                _ => self.scene.circle(ink::GHOST, centre, radius),
            }
        }
    }

    /// A gear or a pulley. Teeth that are too small to see are left out.
    fn gear(&mut self, disc: &Disc) {
        let (centre, scale) = (self.at(disc.centre), self.view.scale);
        let [radius, height, outer] =
            [disc.radius, disc.tooth_height(), disc.outer_radius()].map(|it| it * scale);
        let has_teeth = height > 1.2;
        let rim = if has_teeth { disc.toothed(self) } else { arc(centre, radius, 0.0, TAU) };
        let outside = disc.is_ring.then(|| arc(centre, outer, 0.0, TAU));
        self.scene.outlines(ink::WHEEL, [rim].into_iter().chain(outside).collect());
        if has_teeth {
            self.scene.circle(ink::CHAIN, centre, radius);
        }
        match (disc.link == LinkId::GROUND, disc.is_ring) {
            (true, true) => self.round_wall(centre, outer, 1.0),
            (true, false) if radius > 20.0 => {
                self.round_wall(centre, radius - 1.2 * height - 4.0, -1.0);
            }
            (false, false) => self.spoke(disc),
            _ => {}
        }
    }

    /// A radius along a wheel's x-axis, by which it is seen to turn.
    fn spoke(&mut self, disc: &Disc) {
        let way = Vec2::from_angle(self.pose.angles[disc.link]);
        let tip = self.view.point(self.pose.points[disc.centre] + way * disc.radius);
        self.scene.line(ink::CHAIN, &[self.at(disc.centre), tip]);
    }
}
