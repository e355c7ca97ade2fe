//! The path of an instant centre on each of its two links. The one rolls on the other.

use kinemacro_core::model::LinkId;
use kurbo::Point;

use super::anatomy::Anatomy;
use super::centres::{centre_symbol, exit, mark, point_beyond, with_near};
use super::kennedy::pair;
use super::{Artist, name_points};
use crate::drawing::page::{Font, Label, Scene, Text, View, ink, unit};
use crate::drawing::study::{Frame, Pose, Sample, Study, point};

const NOWHERE: Point = Point::new(f64::NAN, f64::NAN);

/// The centrode on the first of the links or on the second, as it lies in `pose`. It has a gap
/// where it passes through infinity.
fn centrode(study: &Study<'_>, links: [LinkId; 2], side: usize, pose: &Pose) -> Vec<Point> {
    let on_link = |sample: &Sample<'_>| {
        let place = sample.centres.first()?.on_links()[side].position()?;
        Some(pose.frames[links[side]] * point(place))
    };
    let (mut curve, middle) = (Vec::<Point>::new(), pose.points[0]);
    for sample in study.sweeps.iter().flat_map(|sweep| &sweep.samples) {
        let next = on_link(sample).unwrap_or(NOWHERE);
        let leaps = |last: &Point| {
            last.distance(next) > study.units.size && (*last - middle).dot(next - middle) < 0.0
        };
        if curve.last().is_some_and(leaps) {
            curve.push(NOWHERE);
        }
        curve.push(next);
    }
    curve
}

pub(super) fn view(study: &Study<'_>, anatomy: &Anatomy) -> View {
    let mut bounds = anatomy.shown_bounds(study);
    if let (Some(links), Ok(pose)) = (study.centrodes, &study.frames[study.home].sample.pose) {
        let curves = [0, 1].map(|side| centrode(study, links, side, pose));
        bounds = with_near(bounds, curves.into_iter().flatten(), 0.6);
    }
    View::fit(bounds, 36.0, [360.0, 560.0])
}

impl<'m> Artist<'_, 'm> {
    pub(super) fn centrodes(&self, view: &View, frame: &Frame<'m>) -> Scene {
        let (study, model) = (self.study, self.study.model());
        let mut scene = Scene::of(view);
        scene.scale_bar(view, &study.units.length(0));
        let (Some(links), Ok(pose)) = (study.centrodes, &frame.sample.pose) else {
            return scene;
        };
        self.outline(&mut scene, view, pose, Some(links[1]));
        let inks = [ink::FIXED_CENTRODE, ink::MOVING_CENTRODE];
        for (side, ink) in inks.into_iter().enumerate() {
            let curve = centrode(study, links, side, pose).into_iter();
            scene.line(ink, &curve.map(|at| view.point(at)).collect::<Vec<_>>());
        }
        let [fixed, moving] = links.map(|link| Text::name(&model.links[link].name.text));
        let fixed = format!("fixed centrode, on {fixed}");
        let moving = format!("moving centrode, on {moving}");
        let entries = [(inks[0], fixed.as_str()), (inks[1], moving.as_str())];
        scene.legend(&entries, |scene, ink, ends| {
            scene.strokes(ink, vec![ends.into()]);
        });

        let mut names = Vec::new();
        for id in model.links[links[1]].places.iter().map(|place| place.point) {
            let at = view.point(pose.points[id]);
            scene.circle(ink::PIN, at, 3.2);
            names.push((at, Text::name(&model.points[id].name.text)));
        }
        let mut samples = study.sweeps[frame.sweeps[0]].samples.iter();
        let here = samples.find(|sample| sample.inputs == frame.sample.inputs);
        if let Some(centre) = here.and_then(|sample| sample.centres.first()?.position()) {
            let centre = view.point(point(centre));
            let symbol = centre_symbol(pair(links[0], links[1]));
            let text = Text::new(Font::ACCENT, "I").below(symbol);
            let (edge, middle) = (view.frame().inset(-7.0), view.frame().center());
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
