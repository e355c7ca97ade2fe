//! The mechanism itself, in its conventional symbols.

use kinemacro_core::model::{LinkId, Measure, PointId, Rider, SlideId};
use kurbo::{Point, Vec2};

use super::anatomy::Anatomy;
use super::symbols::{BAR, BLOCK, PIN, Stencil};
use super::{Artist, name_points};
use crate::drawing::page::{Font, Label, Scene, Text, View, bounds_of, hull, ink, rectangle, unit};
use crate::drawing::study::{Frame, Pose, Study};

/// Links have no labels in a mechanism with more than this.
const MOST_NAMED_LINKS: usize = 24;

pub(super) fn view(study: &Study<'_>, anatomy: &Anatomy) -> View {
    let traced = |pose: &'_ Pose| bounds_of(anatomy.traced.iter().map(|it| pose.points[it.0]));
    let paths = study.swept_poses().filter(|_| !anatomy.traced.is_empty());
    let links = anatomy.shown_bounds(study);
    let bounds = paths.fold(links, |all, pose| all.union(traced(pose)));
    View::fit(bounds, 50.0, [200.0, 560.0])
}

impl<'m> Artist<'_, 'm> {
    pub(super) fn mechanism(&self, view: &View, frame: &Frame<'m>) -> Scene {
        let (model, anatomy) = (self.study.model(), &self.anatomy);
        let mut scene = Scene::of(view);
        scene.scale_bar(view, &self.study.units.length(0));
        let Ok(pose) = &frame.sample.pose else {
            self.paths(&mut scene, view, frame, true);
            return scene;
        };
        let stencil = &mut self.stencil(&mut scene, view);
        for mesh in &anatomy.meshes {
            mesh.draw(stencil, view, pose);
        }
        for &wheel @ (_, centre, radius) in &anatomy.wheels {
            let centre = view.point(pose.points[centre]);
            (stencil.scene).circle(ink::WHEEL, centre, radius * view.scale);
            stencil.spoke(view, pose, wheel);
        }
        self.paths(stencil.scene, view, frame, false);
        self.ground(stencil, view, pose);

        // Each layer would hide the next: guides, blocks, plates, the chief paths, bars.
        let layer = |link| match model.slides.iter().any(|slide| slide.guide == link) {
            true => 0,
            false => 1 + usize::from(hull(self.corners(view, pose, link)).len() < 3),
        };
        let links = LinkId::all(model.links.len()).skip(1);
        let links: Vec<_> = links.map(|link| (link, layer(link))).collect();
        for layer in 0..3 {
            match layer {
                1 => self.blocks(stencil, view, pose),
                2 => self.paths(stencil.scene, view, frame, true),
                _ => {}
            }
            for &(link, _) in links.iter().filter(|it| it.1 == layer) {
                self.body(stencil, view, pose, link);
            }
        }
        for cylinder in &anatomy.cylinders {
            let ends = cylinder.ends.map(|end| view.point(pose.points[end]));
            stencil.cylinder(ends, 0.85 * cylinder.shortest * view.scale);
        }
        self.points(stencil, view, pose);
        self.name_links(stencil, view, pose, true);
        self.drives(stencil, view, pose);
        scene
    }

    /// Symbols shrink when most links are short on the page.
    pub(super) fn stencil<'a>(&self, scene: &'a mut Scene, view: &View) -> Stencil<'a> {
        let places = self.anatomy.places.iter().skip(1).filter(|it| it.len() > 1);
        let length = |it: &Vec<Point>| bounds_of(it.iter().copied()).size().to_vec2().hypot();
        let mut lengths: Vec<_> = places.map(length).collect();
        lengths.sort_by(f64::total_cmp);
        let usual = lengths.get(lengths.len() / 2);
        let size = usual.map_or(1.0, |usual| (usual * view.scale / 70.0).clamp(0.25, 1.0));
        Stencil { scene, size }
    }

    fn paths(&self, scene: &mut Scene, view: &View, frame: &Frame<'m>, is_chief: bool) {
        for &(point, _) in self.anatomy.traced.iter().filter(|it| it.1 == is_chief) {
            for &sweep in &frame.sweeps {
                let samples = self.study.sweeps[sweep].samples.iter();
                let path = samples.map(|sample| match &sample.pose {
                    Ok(pose) => view.point(pose.points[point]),
                    Err(_) => Point::new(f64::NAN, f64::NAN),
                });
                let ink = if is_chief { ink::TRACE } else { ink::PATH };
                scene.line(ink, &path.collect::<Vec<_>>());
            }
        }
    }

    /// The points of a link on the page, with the origin if that is where its block is.
    pub(super) fn corners(&self, view: &View, pose: &Pose, link: LinkId) -> Vec<Point> {
        let mut slides = self.study.model().slides.iter();
        let is_block = slides.any(|it| matches!(it.rider, Rider::Link(rider) if rider == link));
        let places = self.anatomy.places[link].iter().copied();
        let places = places.chain(is_block.then_some(Point::ZERO));
        places.map(|at| view.point(pose.frames[link] * at)).collect()
    }

    /// The ends of a slide's track on the page, and its direction there.
    pub(super) fn track(&self, view: &View, pose: &Pose, slide: SlideId) -> ([Point; 2], Vec2) {
        let frame = pose.frames[self.study.model().slides[slide].guide];
        let ends = self.anatomy.tracks[slide].ends();
        (ends.map(|end| view.point(frame * end)), View::direction(pose.axes[slide]))
    }

    /// Fixed pivots and fixed guides.
    pub(super) fn ground(&self, stencil: &mut Stencil<'_>, view: &View, pose: &Pose) {
        let (model, size) = (self.study.model(), stencil.size);
        let slides = SlideId::all(model.slides.len());
        for slide in slides.filter(|&id| model.slides[id].guide == LinkId::GROUND) {
            let ([from, to], along) = self.track(view, pose, slide);
            let overrun = along * 0.75 * BLOCK[0] * size;
            let ends = [from - overrun, to + overrun];
            // On the page this is the line's right.
            let right = along.turn_90();
            let lower = right * (right.y + 1e-6 * right.x).signum();
            let walls: &[(Vec2, f64)] = match model.slides[slide].rider {
                Rider::Wheel { .. } => &[(right, 0.0)],
                Rider::Point(_) => &[(right, PIN + 1.0), (-right, PIN + 1.0)],
                Rider::Link(_) if along.y.abs() < 0.3 => &[(lower, BLOCK[1] / 2.0)],
                Rider::Link(_) => &[(right, BLOCK[1] / 2.0), (-right, BLOCK[1] / 2.0)],
            };
            for &(side, offset) in walls {
                stencil.ground(ends.map(|end| end + side * offset * size), side);
            }
            let start = view.point(self.anatomy.tracks[slide].start);
            let centre_line = hull(vec![start, ends[0], ends[1]]);
            stencil.scene.line(ink::CHAIN, &centre_line);
        }
        for &(pivot, towards) in &self.anatomy.supports {
            stencil.support(view.point(pose.points[pivot]), towards);
        }
    }

    /// A moving link, with the slots and rails that it carries.
    fn body(&self, stencil: &mut Stencil<'_>, view: &View, pose: &Pose, link: LinkId) {
        let (model, corners) = (self.study.model(), self.corners(view, pose, link));
        let guided = SlideId::all(model.slides.len()).filter(|&id| model.slides[id].guide == link);
        for slide in guided.clone() {
            let start = view.point(pose.frames[link] * self.anatomy.tracks[slide].start);
            let ([from, to], along) = self.track(view, pose, slide);
            let (offset, overrun) = match model.slides[slide].rider {
                Rider::Wheel { .. } => (along.turn_90() * BAR * stencil.size, along * 14.0),
                _ => (Vec2::ZERO, Vec2::ZERO),
            };
            let rail = [start, from - overrun, to + overrun];
            stencil.bar(rail.map(|at| at + offset).into());
        }
        if bounds_of(corners.iter().copied()).size().max_side() > 1.0 {
            let name = &model.links[link].name.text;
            let size = stencil.size;
            (stencil.scene).named(name, |scene| Stencil { scene, size }.bar(corners));
        }
        for slide in guided {
            let (ends, along) = self.track(view, pose, slide);
            match model.slides[slide].rider {
                Rider::Link(_) => stencil.slot(ends, along, true),
                Rider::Point(_) => stencil.slot(ends, along, false),
                Rider::Wheel { .. } => {}
            }
        }
    }

    /// The centre and the direction of each block, on the page.
    pub(super) fn block_places(&self, view: &View, pose: &Pose) -> Vec<(LinkId, Point, Vec2)> {
        let slides = self.study.model().slides.iter().zip(&pose.axes);
        let blocks = slides.filter_map(|(slide, &along)| match slide.rider {
            Rider::Link(link) => {
                let centre = view.point(pose.frames[link] * Point::ZERO);
                Some((link, centre, View::direction(along)))
            }
            _ => None,
        });
        blocks.collect()
    }

    fn blocks(&self, stencil: &mut Stencil<'_>, view: &View, pose: &Pose) {
        for (_, centre, along) in self.block_places(view, pose) {
            stencil.block(centre, along);
        }
    }

    fn points(&self, stencil: &mut Stencil<'_>, view: &View, pose: &Pose) {
        let (model, size) = (self.study.model(), stencil.size);
        let mut names = Vec::new();
        for id in PointId::all(model.points.len()) {
            let (point, at) = (&model.points[id], view.point(pose.points[id]));
            let is_pin = self.anatomy.is_pin[id];
            stencil.scene.named(&point.name.text, |scene| {
                if is_pin {
                    scene.circle(ink::PIN, at, PIN * size);
                } else if model.masses.iter().any(|mass| mass.centre == id) {
                    Stencil { scene, size }.centre_of_mass(at);
                } else if point.links.contains(&LinkId::GROUND) {
                    Stencil { scene, size }.cross(at);
                } else {
                    scene.circle(ink::DOT, at, 2.4 * size.max(0.6));
                }
            });
            names.push((at, Text::name(&point.name.text)));
        }
        name_points(stencil.scene, names, (PIN + 1.5) * size);
    }

    /// Marks each input that turns a link about a pin, and names the cylinders.
    fn drives(&self, stencil: &mut Stencil<'_>, view: &View, pose: &Pose) {
        let (study, model) = (self.study, self.study.model());
        let name = |input: usize| Text::new(Font::ACCENT, Text::name(&study.axes[input].name));
        for cylinder in &self.anatomy.cylinders {
            let ends = cylinder.ends.map(|end| view.point(pose.points[end]));
            let label = Label::along(name(cylinder.input), ends, 6.5 * stencil.size);
            stencil.scene.label(label);
        }
        let has_room = stencil.size > 0.5;
        for input in (0..study.axes.len()).filter(|_| has_room) {
            let reading = study.input(input).reading;
            let Measure::Angle(link, base) = reading.measure else {
                continue;
            };
            let mut pins = model.links[link].places.iter().map(|place| place.point);
            let Some(pin) = pins.find(|&pin| model.points[pin].links.contains(&base)) else {
                continue;
            };
            let centre = view.point(pose.points[pin]);
            let arms = self.corners(view, pose, link).into_iter();
            let arms = arms.map(|corner| corner - centre);
            let arm = arms.max_by(|one, other| one.hypot().total_cmp(&other.hypot()));
            let arm = arm.filter(|&arm| unit(arm).is_some());
            let arm = arm.unwrap_or(Vec2::from_angle(-pose.angles[link]) * 50.0);
            let sense = -(study.speeds[input] * study.machine.value(reading.scale)).signum();
            let radius = (0.5 * arm.hypot()).clamp(17.0, 34.0);
            let ends = stencil.turning(centre, radius, arm.atan2(), sense);
            let label = Label::among(name(input), ends.into(), 3.0);
            stencil.scene.label(label.optional());
        }
    }

    /// Labels the moving links with their numbers, and with their names if `in_full`.
    pub(super) fn name_links(
        &self,
        stencil: &mut Stencil<'_>,
        view: &View,
        pose: &Pose,
        in_full: bool,
    ) {
        let (model, blocks) = (self.study.model(), self.block_places(view, pose));
        let links = LinkId::all(model.links.len()).skip(1);
        for link in links.filter(|_| model.links.len() <= MOST_NAMED_LINKS) {
            let mut text = (link.index() + 1).to_string();
            if in_full {
                text = format!("{text} {}", Text::name(&model.links[link].name.text));
            }
            let (text, corners) = (Text::new(Font::LINK, text), self.corners(view, pose, link));
            let (outline, gap) = (hull(corners), BAR * stencil.size + 1.0);
            let label = match (&outline[..], blocks.iter().find(|it| it.0 == link)) {
                (&[from, to], _) if from.distance(to) > 1.0 => Label::along(text, [from, to], gap),
                ([_, _, _, ..], _) => {
                    let sum: Vec2 = outline.iter().map(|at| at.to_vec2()).sum();
                    let middle = (sum / outline.len() as f64).to_point();
                    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
                    let sides = sides.map(|(from, &to)| from.midpoint(to));
                    Label::among(text, [middle].into_iter().chain(sides).collect(), 0.0)
                }
                (_, Some(&(_, centre, along))) => {
                    let [length, width] = BLOCK.map(|side| side * stencil.size);
                    Label::among(text, rectangle(centre, along, length, width).into(), 1.0)
                }
                _ => Label::among(text, outline, 14.0),
            };
            stencil.scene.label(label);
        }
    }
}
