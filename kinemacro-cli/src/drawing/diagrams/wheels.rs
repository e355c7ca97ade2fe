//! Gears and pulleys.

use std::f64::consts::{PI, TAU};

use kinemacro_core::model::{Gear, GearKind, LinkId, PointId};
use kurbo::{Point, Vec2};

use super::symbols::Stencil;
use crate::drawing::page::{View, arc, hull, ink};
use crate::drawing::study::Pose;
use crate::machine::Machine;

/// Two wheels as they are drawn.
pub(super) struct Mesh {
    kind: GearKind,
    wheels: [Disc; 2],
}

struct Disc {
    link: LinkId,
    centre: PointId,
    /// Of the pitch circle.
    radius: f64,
    /// Zero if no whole numbers fit the ratio.
    teeth: u32,
    /// The direction of one tooth, in the link's frame.
    first_tooth: f64,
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
    pub fn new(machine: &Machine<'_>, gear: &Gear, pose: &Pose) -> Self {
        let sizes @ [a, b] = gear.wheels.map(|wheel| machine.value(wheel.size));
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
        let teeth = match gear.kind {
            GearKind::Belt => [0; 2],
            _ => teeth(sizes),
        };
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
            }
        });
        let kind = gear.kind;
        Self { kind, wheels }
    }

    fn is_ring(&self, at: usize) -> bool {
        self.kind == GearKind::Internal && at == 1
    }

    /// That of the pitch circle, if the second wheel is a ring.
    pub fn ring_radius(&self) -> Option<f64> {
        self.is_ring(1).then_some(self.wheels[1].radius)
    }

    /// The pitch circles.
    pub fn circles(&self) -> [(LinkId, PointId, f64); 2] {
        (self.wheels.each_ref()).map(|disc| (disc.link, disc.centre, disc.radius))
    }

    /// Circles around all that is drawn.
    pub fn outer_circles(&self) -> [(PointId, f64); 2] {
        [0, 1].map(|at| (self.wheels[at].centre, self.outer_radius(at)))
    }

    fn outer_radius(&self, at: usize) -> f64 {
        let disc = &self.wheels[at];
        let rim = f64::from(self.is_ring(at)) * 0.07 * disc.radius;
        disc.radius + disc.tooth_height() + rim
    }

    pub fn draw(&self, stencil: &mut Stencil<'_>, view: &View, pose: &Pose) {
        let mut belt = Vec::new();
        for (at, disc) in self.wheels.iter().enumerate() {
            let centre = view.point(pose.points[disc.centre]);
            let (radius, is_fixed) = (disc.radius * view.scale, disc.link == LinkId::GROUND);
            let height = disc.tooth_height() * view.scale;
            let has_teeth = height > 1.2;
            let mut outlines = vec![match has_teeth {
                true => disc.toothed(view, pose),
                false => arc(centre, radius, 0.0, TAU),
            }];
            let outer = self.outer_radius(at) * view.scale;
            outlines.extend(self.is_ring(at).then(|| arc(centre, outer, 0.0, TAU)));
            stencil.scene.outlines(ink::WHEEL, outlines);
            if has_teeth {
                stencil.scene.circle(ink::CHAIN, centre, radius);
            }
            match (is_fixed, self.is_ring(at)) {
                (true, true) => stencil.round_ground(centre, outer, 1.0),
                (true, false) if radius > 20.0 => {
                    stencil.round_ground(centre, radius - 1.2 * height - 4.0, -1.0);
                }
                (false, false) => stencil.spoke(view, pose, (disc.link, disc.centre, disc.radius)),
                _ => {}
            }
            belt.extend(arc(centre, radius + 1.5, 0.0, TAU));
        }
        if self.kind == GearKind::Belt {
            stencil.scene.polygon(ink::BELT, &hull(belt));
        }
    }
}

impl Disc {
    /// Above the pitch circle: one module.
    fn tooth_height(&self) -> f64 {
        match self.teeth {
            0 => 0.0,
            teeth => 2.0 * self.radius / f64::from(teeth),
        }
    }

    /// Straight flanks at 20°. For a ring, these teeth are its gaps.
    fn toothed(&self, view: &View, pose: &Pose) -> Vec<Point> {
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

impl Stencil<'_> {
    /// A radius along a wheel's x-axis, by which it is seen to turn.
    pub fn spoke(&mut self, view: &View, pose: &Pose, wheel: (LinkId, PointId, f64)) {
        let (link, centre, radius) = wheel;
        let way = Vec2::from_angle(pose.angles[link]);
        let ends = [0.0, radius].map(|reach| view.point(pose.points[centre] + way * reach));
        self.scene.line(ink::CHAIN, &ends);
    }
}
