//! The constraints for what the tree leaves open: pins, slides, wheels and gears.

use kinemacro::nalgebra::{Isometry2, Point2};
use kinemacro_core::model::{GearKind, LinkId, Measure, PointId, SlideId};

use super::bodies::Joint;
use super::linear::Linear;
use super::tree::{Edge, Tree};
use super::xml::Element;

/// Fixed tendons, each with the equality constraint that keeps its length.
#[derive(Default)]
pub struct Couplings {
    pub tendons: Vec<Element>,
    pub equalities: Vec<Element>,
}

impl Tree<'_> {
    /// Gives each point a site, and closes the loops of pins and slides. What then remains is
    /// linear in the joints: the angles of blocks, wheels and gears.
    pub fn close_loops(&mut self) -> Couplings {
        let (definition, mut relations) = (self.pose.definition, Vec::new());
        PointId::all(definition.points.len()).for_each(|point| self.close_pin(point));
        for id in SlideId::all(definition.slides.len()) {
            self.close_slide(id);
            relations.push((&definition.slides[id].name, self.slip(id)));
        }
        for gear in &definition.gears {
            // b = ratio · a + phase, with both angles taken from the carrier.
            let [a, b] = gear.wheels.map(|it| self.measure(Measure::Angle(it.link, gear.carrier)));
            let [first, second] = gear.wheels.map(|it| self.pose.value(it.size));
            let sense = if gear.kind == GearKind::External { -1.0 } else { 1.0 };
            relations.push((&gear.name, b - a * (sense * first / second)));
        }
        let mut couplings = Couplings::default();
        for (name, relation) in relations.iter().filter(|it| !it.1.is_zero()) {
            couplings.tendons.push(self.tendon(&name.text, relation));
            couplings.equalities.push(Element::named("tendon", name).with("tendon1", name));
        }
        couplings
    }

    /// Joins the links that hold `point`, but for those that hang by it.
    fn close_pin(&mut self, id: PointId) {
        let (point, at) = (&self.pose.definition.points[id], self.pose.point(id));
        let loose = point.links.iter().copied().filter(|&link| !self.hangs_by(link, Edge::Pin(id)));
        for (count, link) in Vec::from_iter(loose).into_iter().enumerate() {
            let mut site = point.name.to_string();
            if count > 0 {
                site = format!("{site}.{}", self.pose.definition.links[link].name);
                self.connect(&self.pin_name(id, link), [&point.name.text, &site]);
            }
            let body = self.body_of(link);
            self.bodies[body].sites.push((site, at));
        }
    }

    fn close_slide(&mut self, id: SlideId) {
        if self.has_slide(id) {
            return;
        }
        let (slide, (joint, scale)) = (&self.pose.definition.slides[id], self.travel_joint(id));
        let at = self.pose.state.coincident_points(id).0.position();
        let first =
            self.add_rider(&slide.name.text, slide.guide, vec![joint], at, &self.followers(id));
        self.measures.insert(Measure::Travel(id), Linear::joint(first) * scale);
    }

    /// What a block or a wheel keeps constant: link − guide + travel / its radius − travel / the line's.
    fn slip(&mut self, id: SlideId) -> Linear {
        let (pose, slide) = (self.pose, &self.pose.definition.slides[id]);
        let Some(link) = slide.contact.link else { return Linear::default() };
        let [wheel, line] = [slide.contact.radius, slide.radius]
            .map(|radius| radius.map_or(0.0, |it| 1.0 / pose.value(it)));
        self.measure(Measure::Angle(link, slide.guide))
            + self.measure(Measure::Travel(id)) * (wheel - line)
    }

    /// Adds a rider: a point mass that hangs from `base` by `joints`, and is pinned `at` a point
    /// that each of `holders` has. Returns the position of its first joint.
    pub fn add_rider(
        &mut self,
        name: &str,
        base: LinkId,
        joints: Vec<Joint>,
        at: Point2<f64>,
        holders: &[LinkId],
    ) -> usize {
        let (first, frame) = (self.joints.len(), Isometry2::translation(at.x, at.y));
        let rider = self.add_body(format!("{name}.rider"), Some(self.body_of(base)), frame, joints);
        let holder = self.lend_mass(rider, at, holders);
        let sites = ["rider", "holder"].map(|end| format!("{name}.{end}.site"));
        self.connect(&format!("{name}.rider.pin"), [&sites[0], &sites[1]]);
        for (body, site) in [rider, holder].into_iter().zip(sites) {
            self.bodies[body].sites.push((site, at));
        }
        first
    }

    fn connect(&mut self, name: &str, [first, second]: [&str; 2]) {
        self.connects
            .push(Element::named("connect", name).with("site1", first).with("site2", second));
    }
}
