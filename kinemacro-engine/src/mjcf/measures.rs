//! Measures as linear functions of joints. One that the tree does not give gets a rider, whose joints do.

use kinemacro::nalgebra::Vector2;
use kinemacro_core::model::{LinkId, Measure, PointId};

use super::bodies::Joint;
use super::linear::Linear;
use super::tree::Tree;

impl Tree<'_> {
    /// `measure`, but for a constant. That of a formula is zero.
    pub fn measure(&mut self, measure: Measure) -> Linear {
        let (pose, is_known) = (self.pose, self.measures.contains_key(&measure));
        match measure {
            Measure::Angle(link, base) => return self.angle(link) - self.angle(base),
            Measure::Sum { id, .. } => {
                let terms = pose.definition.sums[id].iter();
                return terms.fold(Linear::default(), |sum, it| {
                    sum + self.measure(it.measure) * pose.value(it.factor)
                });
            }
            Measure::X(point) | Measure::Y(point) if !is_known => self.add_cartesian(point),
            Measure::Distance(from, to) | Measure::Direction(from, to) if !is_known => {
                self.add_polar(from, to)
            }
            _ => {}
        }
        self.measures.get(&measure).cloned().unwrap_or_default()
    }

    fn angle(&self, link: LinkId) -> Linear {
        match self.pose.definition.links[link].is_particle {
            true => Linear::default(),
            false => self.bodies[self.body_of(link)].angle.clone(),
        }
    }

    /// A rider on `point` that slides along the world's axes.
    fn add_cartesian(&mut self, id: PointId) {
        let (point, at) = (&self.pose.definition.points[id], self.pose.point(id));
        if point.is_fixed() {
            return;
        }
        let name = &point.name.text;
        let first =
            self.add_rider(name, LinkId::GROUND, Joint::along_axes(name, at), at, &point.links);
        self.measures.insert(Measure::X(id), Linear::joint(first));
        self.measures.insert(Measure::Y(id), Linear::joint(first + 1));
    }

    /// A rider on one of two points, that turns about the other and slides away from it.
    fn add_polar(&mut self, from: PointId, to: PointId) {
        let (pose, points) = (self.pose, &self.pose.definition.points);
        let name = format!("line({},{})", pose.point_name(from), pose.point_name(to));
        // A rider takes its mass from a moving link.
        let (pole, tip) = if points[to].is_fixed() { (to, from) } else { (from, to) };
        let base = points[pole].links.first().copied().unwrap_or(LinkId::GROUND);
        let base_angle = self.bodies[self.body_of(base)].angle.clone();
        let (line, arm) = (pose.point(to) - pose.point(from), pose.point(tip) - pose.point(pole));
        let turn = line.y.atan2(line.x) - self.value(&base_angle);
        let joints = vec![
            Joint::hinge(format!("{name}.turn"), pose.point(pole), turn),
            Joint::slide(
                format!("{name}.length"),
                arm.try_normalize(0.0).unwrap_or(Vector2::x()),
                arm.norm(),
            ),
        ];
        let first = self.add_rider(&name, base, joints, pose.point(tip), &points[tip].links);
        self.measures.insert(Measure::Direction(from, to), base_angle + Linear::joint(first));
        self.measures.insert(Measure::Distance(from, to), Linear::joint(first + 1));
    }
}
