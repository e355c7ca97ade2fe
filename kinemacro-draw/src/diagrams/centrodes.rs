//! The path of an instant centre on each of its two links. The one rolls on the other.

use kinemacro_core::model::LinkId;
use kurbo::{Point, Rect};

use super::centres::{centre_symbol, edge, exit, mark, point_beyond, with_near};
use super::sketch::Sketch;
use super::{Drafter, name_points};
use crate::page::{Font, GAP, Label, Scene, Text, View, ink, unit};
use crate::study::{Frame, Pose, Poses, Sample, Study, point};

/// The fixed centrode and the moving one, as they lie in `pose`. Each has a gap where it passes
/// through infinity.
fn curves(
    study: &Study<'_>,
    poses: &Poses<'_>,
    links: [LinkId; 2],
    pose: &Pose,
) -> [Vec<Point>; 2] {
    let (middle, size) = (pose.points[0], study.mechanism.formulas().size);
    [0, 1].map(|side| {
        let on_link = |sample: &Sample<'_>| sample.centres.first()?.on_links()[side].position();
        let mut curve = Vec::new();
        for sample in poses.sweeps.iter().flat_map(|sweep| &sweep.samples) {
            let next = on_link(sample).map_or(GAP, |at| pose.frames[links[side]] * point(at));
            let leaps = |last: &Point| {
                last.distance(next) > size && (*last - middle).dot(next - middle) < 0.0
            };
            if curve.last().is_some_and(leaps) {
                curve.push(GAP);
            }
            curve.push(next);
        }
        curve
    })
}

/// Shows `links`, and the parts of the centrodes that are near them in the home pose.
pub(super) fn view(study: &Study<'_>, poses: &Poses<'_>, links: Rect) -> View {
    let curves = study.centrodes.map(|pair| curves(study, poses, pair, &study.home));
    View::fit(with_near(links, curves.into_iter().flatten().flatten(), 0.6), 36.0, [360.0, 560.0])
}

impl Drafter<'_> {
    pub(super) fn centrodes(&self, view: &View, frame: &Frame<'_>) -> Scene {
        let (study, definition) = (self.study, self.study.definition);
        let mut scene = Scene::to_scale(view, &study.units.length(0));
        let (Some(links), Ok(pose)) = (study.centrodes, &frame.sample.pose) else {
            return scene;
        };
        Sketch::new(self, &mut scene, view, pose).outline(Some(links[1]));
        let inks = [ink::FIXED_CENTRODE, ink::MOVING_CENTRODE];
        for (ink, curve) in inks.into_iter().zip(curves(study, self.poses, links, pose)) {
            scene.line(ink, &curve.into_iter().map(|at| view.point(at)).collect::<Vec<_>>());
        }
        let [fixed, moving] = links.map(|link| Text::name(&definition.links[link].name.text));
        let fixed = format!("fixed centrode, on {fixed}");
        let moving = format!("moving centrode, on {moving}");
        scene.legend(&[(inks[0], &fixed), (inks[1], &moving)], Scene::stroke);

        let mut names = Vec::new();
        for id in definition.links[links[1]].points() {
            let at = view.point(pose.points[id]);
            scene.circle(ink::PIN, at, 3.2);
            names.push((at, Text::name(&definition.points[id].name.text)));
        }
        let mut samples = self.poses.sweeps[frame.sweeps[0]].samples.iter();
        let here = samples.find(|sample| sample.at == frame.sample.at);
        if let Some(centre) = here.and_then(|sample| sample.centres.first()?.position()) {
            let centre = view.point(point(centre));
            let text = Text::new(Font::ACCENT, "I").below(centre_symbol(links));
            let (edge, middle) = (edge(view), view.frame().center());
            let way = unit(centre - middle);
            if edge.contains(centre) {
                mark(&mut scene, ink::NEITHER, centre);
                scene.label(Label::at(text, centre, 5.0));
            } else if let Some((way, tip)) = way.zip(way.and_then(|way| exit(middle, way, edge))) {
                let at = point_beyond(&mut scene, tip, way);
                scene.label(Label::at(text, at, 5.0));
            }
        }
        name_points(&mut scene, names, 4.0);
        scene
    }
}
