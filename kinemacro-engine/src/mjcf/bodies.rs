//! MuJoCo's bodies and joints, and their elements.

use kinemacro::nalgebra::{Isometry2, Point2, Vector2};
use kinemacro_core::model::LinkId;

use super::inertia::Inertia;
use super::linear::Linear;
use super::shapes;
use super::tree::Tree;
use super::xml::{Element, coordinate, number, vector};

/// A link, or a rider. Its geometry is in world coordinates, in the reference pose.
pub struct Body {
    pub name: String,
    /// A rider has none.
    pub link: Option<LinkId>,
    /// An earlier body. The ground has none.
    pub parent: Option<usize>,
    pub frame: Isometry2<f64>,
    /// The joints that lead to it from its parent, in that order.
    pub joints: std::ops::Range<usize>,
    /// Its angle in the world.
    pub angle: Linear,
    pub inertia: Inertia,
    pub sites: Vec<(String, Point2<f64>)>,
}

/// One freedom of a body.
pub struct Joint {
    pub name: String,
    pub freedom: Freedom,
    /// 1, or −1 if it is the parent that moves forwards as the joint's value grows.
    pub sense: f64,
    /// In the reference pose.
    pub value: f64,
}

/// How a [`Joint`] moves.
#[derive(Clone, Copy)]
pub enum Freedom {
    /// Counter-clockwise about a point.
    Hinge(Point2<f64>),
    /// Along a unit vector.
    Slide(Vector2<f64>),
}

impl Joint {
    pub fn hinge(name: impl ToString, centre: Point2<f64>, value: f64) -> Self {
        Self { name: name.to_string(), freedom: Freedom::Hinge(centre), sense: 1.0, value }
    }

    pub fn slide(name: impl ToString, axis: Vector2<f64>, value: f64) -> Self {
        Self { name: name.to_string(), freedom: Freedom::Slide(axis), sense: 1.0, value }
    }

    /// Slides along the world's axes, whose values are the coordinates of the point `at`.
    pub fn along_axes(name: &str, at: Point2<f64>) -> Vec<Self> {
        vec![
            Self::slide(format!("x({name})"), Vector2::x(), at.x),
            Self::slide(format!("y({name})"), Vector2::y(), at.y),
        ]
    }

    pub fn centre(&self) -> Option<Point2<f64>> {
        if let Freedom::Hinge(centre) = self.freedom { Some(centre) } else { None }
    }

    fn element(&self, frame: &Isometry2<f64>) -> Element {
        let joint = Element::named("joint", &self.name);
        let joint = match self.freedom {
            Freedom::Hinge(centre) => joint
                .with("type", "hinge")
                .with("pos", vector(frame.inverse_transform_point(&centre)))
                .with("axis", format!("0 0 {}", self.sense)),
            Freedom::Slide(axis) => joint
                .with("type", "slide")
                .with("axis", vector(frame.inverse_transform_vector(&axis) * self.sense)),
        };
        joint.with("ref", coordinate(self.value))
    }
}

impl Tree<'_> {
    /// The body of the ground, with all the others inside it.
    pub fn ground(&self) -> Option<Element> {
        let mut children = vec![Vec::new(); self.bodies.len()];
        for (at, body) in self.bodies.iter().enumerate().rev() {
            let element = self.element(body).holding(children[at].drain(..).rev());
            match body.parent {
                Some(parent) => children[parent].push(element),
                None => return Some(element),
            }
        }
        None
    }

    fn element(&self, body: &Body) -> Element {
        let local = |point| vector(body.frame.inverse_transform_point(point));
        let mut element = Element::named("body", &body.name);
        if let Some(parent) = body.parent {
            let offset = self.bodies[parent].frame.inv_mul(&body.frame);
            element = element
                .with("pos", vector(offset.translation.vector))
                .with("euler", format!("0 0 {}", coordinate(offset.rotation.angle())));
        }
        let Inertia { mass, centre, moment } = &body.inertia;
        // Only the last moment acts in the plane, but MuJoCo wants three that a solid could have.
        let inertial = Element::new("inertial")
            .with("pos", local(centre))
            .with("mass", number(*mass))
            .with("diaginertia", [*moment; 3].map(number).join(" "));
        element
            .holding((*mass > 0.0).then_some(inertial))
            .holding(self.joints[body.joints.clone()].iter().map(|it| it.element(&body.frame)))
            .holding(
                body.sites
                    .iter()
                    .map(|(name, at)| Element::named("site", name).with("pos", local(at))),
            )
            .holding(body.link.into_iter().flat_map(|link| shapes::of(self.pose, link)))
    }
}
