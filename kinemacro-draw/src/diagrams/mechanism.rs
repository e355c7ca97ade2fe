//! The mechanism itself, in its conventional symbols.

use kinemacro_core::model::{LinkId, Measure, PointId};
use kurbo::Vec2;

use super::sketch::Sketch;
use super::symbols::PIN;
use super::{Drafter, name_points};
use crate::page::{Font, GAP, Label, Scene, Text, View, bounds_of, hull, ink, unit};
use crate::study::{Frame, Study};

impl Drafter<'_> {
    pub(super) fn mechanism(&self, view: &View, frame: &Frame<'_>) -> Scene {
        let mut scene = Scene::to_scale(view, &self.study.units.length(0));
        let Ok(pose) = &frame.sample.pose else {
            self.paths(&mut scene, view, frame, true);
            return scene;
        };
        let mut sketch = Sketch::new(self, &mut scene, view, pose);
        sketch.wheels();
        self.paths(sketch.scene, view, frame, false);
        sketch.ground();

        // From back to front, so that little is hidden: guides, blocks, plates, main paths, bars.
        let is_guide =
            |&link: &LinkId| self.study.definition.slides.iter().any(|it| it.guide == link);
        let (guides, others): (Vec<_>, Vec<_>) =
            self.study.definition.moving_links().partition(is_guide);
        let is_plate = |&link: &LinkId| hull(sketch.corners(link)).len() > 2;
        let (plates, bars): (Vec<_>, Vec<_>) = others.into_iter().partition(is_plate);
        guides.into_iter().for_each(|link| sketch.link(link));
        for (_, corners) in sketch.blocks(0.0) {
            sketch.scene.polygon(ink::BLOCK, &corners);
        }
        plates.into_iter().for_each(|link| sketch.link(link));
        self.paths(sketch.scene, view, frame, true);
        bars.into_iter().for_each(|link| sketch.link(link));

        sketch.struts();
        for cylinder in &self.layout.cylinders {
            let ends = cylinder.ends.map(|end| sketch.at(end));
            sketch.cylinder(ends, 0.85 * cylinder.shortest * view.scale);
        }
        sketch.spirals();
        sketch.friction();
        sketch.points();
        sketch.name_links(true);
        sketch.inputs(&self.study.speeds_in(&frame.sample));
        sketch.explain_elements();
        scene
    }

    fn paths(&self, scene: &mut Scene, view: &View, frame: &Frame<'_>, is_main: bool) {
        for &(point, _) in self.layout.traced.iter().filter(|it| it.1 == is_main) {
            for &sweep in &frame.sweeps {
                let poses =
                    self.poses.path(self.study, frame, sweep).iter().map(|it| it.pose.as_ref());
                let path = poses.map(|pose| pose.map_or(GAP, |it| view.point(it.points[point])));
                scene.line(if is_main { ink::TRACE } else { ink::PATH }, &Vec::from_iter(path));
            }
        }
    }
}

impl Sketch<'_> {
    /// A moving link, with the rails and slots that it carries.
    fn link(&mut self, link: LinkId) {
        let corners = self.corners(link);
        self.rails(link);
        self.curve_arms(link);
        if bounds_of(corners.iter().copied()).size().max_side() > 1.0 {
            self.named(&self.study.definition.links[link].name.text, |it| it.bar(corners));
        }
        self.slots(link);
        self.curved_slots(link);
    }

    fn points(&mut self) {
        let (definition, size, mut names) = (self.study.definition, self.size, Vec::new());
        for id in PointId::all(definition.points.len()) {
            let (name, at) = (&definition.points[id].name.text, self.at(id));
            self.named(name, |sketch| {
                if sketch.layout.is_pin[id] {
                    sketch.scene.circle(ink::PIN, at, PIN * size);
                } else if definition.masses.iter().any(|mass| mass.centre == id) {
                    sketch.centre_of_mass(at);
                } else if definition.points[id].is_fixed() {
                    sketch.cross(at);
                } else {
                    sketch.scene.circle(ink::DOT, at, 2.4 * size.max(0.6));
                }
            });
            names.push((at, Text::name(name)));
        }
        name_points(self.scene, names, (PIN + 1.5) * size);
    }

    /// Names the cylinders, and marks each input that turns a link about a pin.
    fn inputs(&mut self, speeds: &[f64]) {
        let Study { mechanism, definition, .. } = self.study;
        let name = |input| Text::new(Font::ACCENT, Text::name(&mechanism.driver(input).name.text));
        for cylinder in &self.layout.cylinders {
            let Some(input) = cylinder.input else { continue };
            let ends = cylinder.ends.map(|end| self.at(end));
            self.scene.label(Label::along(name(input), ends, 6.5 * self.size));
        }
        let has_room = self.size > 0.5;
        for input in (0..speeds.len()).filter(|_| has_room) {
            let reading = mechanism.driver(input).reading;
            let Measure::Angle(link, base) = reading.measure else { continue };
            let mut pins = definition.links[link].points();
            let pin = pins.find(|&pin| definition.points[pin].links.contains(&base));
            let Some(centre) = pin.map(|pin| self.at(pin)) else { continue };
            let arms = self.corners(link).into_iter().map(|corner| corner - centre);
            let arm = arms.max_by(|one, other| one.hypot().total_cmp(&other.hypot()));
            let arm = arm.filter(|&arm| unit(arm).is_some());
            let arm = arm.unwrap_or(Vec2::from_angle(-self.pose.angles[link]) * 50.0);
            let sense = -(speeds[input] * mechanism.value(reading.scale)).signum();
            let radius = (0.5 * arm.hypot()).clamp(17.0, 34.0);
            let ends = self.turning(centre, radius, arm.atan2(), sense);
            self.scene.label(Label::among(name(input), ends.into(), 3.0).optional());
        }
    }
}
