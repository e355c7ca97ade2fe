//! Geoms that show the links. They have no mass, and touch nothing.

use kinemacro::nalgebra::Point2;
use kinemacro_core::model::{Anchor, Gear, GearKind, LinkId};
use kinemacro_core::syntax::diagnostic::rounded;

use super::pose::Pose;
use super::xml::{Element, vector};

const GROUND: &str = "0.5 0.5 0.5";
const COLOURS: [&str; 5] =
    ["0.2 0.45 0.8", "0.9 0.55 0.15", "0.25 0.65 0.4", "0.8 0.3 0.3", "0.6 0.45 0.75"];

/// The pulleys of a belt together span this fraction of the distance between their centres.
const PULLEYS: f64 = 0.6;

/// The geoms of `link`, in its frame: a ball at each point, bars between them, and its block or wheels.
pub fn of(pose: &Pose<'_>, link: LinkId) -> Vec<Element> {
    let (definition, thickness) = (pose.definition, pose.thickness());
    let colour =
        if link == LinkId::GROUND { GROUND } else { COLOURS[(link.index() - 1) % COLOURS.len()] };
    let local = |point| pose.frame(link).inverse_transform_point(&pose.point(point));
    let geom = |kind: &str, size: &[f64], opacity: f64| {
        let size = Vec::from_iter(size.iter().map(|&it| rounded(it))).join(" ");
        Element::new("geom")
            .with("type", kind)
            .with("size", size)
            .with("rgba", format!("{colour} {opacity}"))
    };
    let disc = |centre, radius| {
        geom("cylinder", &[radius, thickness / 2.0], 0.5).with("pos", vector(local(centre)))
    };

    let points = Vec::from_iter(definition.links[link].points().map(local));
    let mut geoms = Vec::from_iter(
        points.iter().map(|&at| geom("sphere", &[1.5 * thickness], 1.0).with("pos", vector(at))),
    );
    if let Some((&first, others)) = points.split_first().filter(|_| link != LinkId::GROUND) {
        let bar = |end: &Point2<f64>| {
            geom("capsule", &[thickness], 1.0)
                .with("fromto", format!("{} {}", vector(first), vector(*end)))
        };
        geoms.extend(others.iter().filter(|&end| (end - first).norm() > thickness).map(bar));
    }
    for slide in definition.slides.iter().filter(|it| it.contact.link == Some(link)) {
        geoms.push(match (slide.contact.anchor, slide.contact.radius) {
            (Anchor::Point(centre), Some(radius)) => disc(centre, pose.value(radius)),
            _ => geom("box", &[4.0, 2.5, 1.0].map(|it| it * thickness), 1.0),
        });
    }
    for gear in &definition.gears {
        let wheels = gear.wheels.into_iter().zip(radii(pose, gear));
        let own = wheels.filter(|&(wheel, radius)| wheel.link == link && radius.is_normal());
        geoms.extend(own.map(|(wheel, radius)| disc(wheel.centre, radius)));
    }
    geoms
}

/// The pitch radii of two gears, or radii that suit two pulleys.
fn radii(pose: &Pose<'_>, gear: &Gear) -> [f64; 2] {
    let [a, b] = gear.wheels.map(|wheel| pose.value(wheel.size));
    let [first, second] = gear.wheels.map(|wheel| pose.point(wheel.centre));
    let span = match gear.kind {
        GearKind::External => a + b,
        GearKind::Internal => (b - a).abs(),
        GearKind::Belt => (a + b) / PULLEYS,
    };
    [a, b].map(|size| size / span * (second - first).norm())
}
