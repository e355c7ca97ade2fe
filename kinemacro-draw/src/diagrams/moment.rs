//! The turning-moment diagram: what a mechanism gives its crank, about the mean of a cycle.
//!
//! An area above the mean is energy that a flywheel takes up, and one below it is energy given back.

use kinemacro_engine::dynamics::TurningMoment;
use kurbo::{Point, Rect, Size};

use super::Drafter;
use super::graph::{Graph, MARGINS};
use crate::page::{Align, Font, Label, Scene, Text, ink, simplified};
use crate::units::brief;

/// The page of the diagram by itself, and the plotted area on it.
const PAGE: Size = Size::new(720.0, 380.0);
const AREA: Rect = Rect::new(MARGINS[0], 28.0, PAGE.width - MARGINS[1], PAGE.height - 68.0);

/// The outlines between a curve without gaps and the level `mean` on the page: those above it, and
/// those below. They stay within `area`.
fn lobes(curve: &[Point], mean: f64, area: Rect) -> [Vec<Vec<Point>>; 2] {
    let (mut lobes, mut lobe) = ([Vec::new(), Vec::new()], Vec::new());
    let mut close = |lobe: Vec<Point>| {
        if let Some(peak) = lobe.iter().find(|at| (at.y - mean).abs() > 0.5) {
            lobes[usize::from(peak.y > mean)].push(simplified(&lobe));
        }
    };
    let within = |at: Point| Point::new(at.x, at.y.clamp(area.y0, area.y1));
    lobe.extend(curve.iter().take(1).flat_map(|&at| [Point::new(at.x, mean), within(at)]));
    for pair in curve.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        if (from.y > mean) != (to.y > mean) {
            let crossing = from.lerp(to, (mean - from.y) / (to.y - from.y));
            lobe.push(crossing);
            close(std::mem::replace(&mut lobe, vec![crossing]));
        }
        lobe.push(within(to));
    }
    lobe.extend(curve.last().map(|at| Point::new(at.x, mean)));
    close(lobe);
    lobes
}

impl Drafter<'_> {
    /// The diagram on a page of its own.
    pub(super) fn turning_moment(&self) -> Scene {
        let mut scene = Scene::new(PAGE, PAGE.to_rect());
        self.plot_turning_moment(&mut scene, AREA);
        let at = Point::new(PAGE.width / 2.0, PAGE.height - 14.0);
        self.write_conditions(&mut scene, &self.study.axes[0], &self.poses.sweeps[0].samples, at);
        scene
    }

    /// The diagram in `area`, with a line of figures under it.
    pub(super) fn plot_turning_moment(&self, scene: &mut Scene, area: Rect) {
        let (study, samples) = (self.study, &self.poses.sweeps[0].samples);
        let series = study.moments(samples);
        let graph = Graph::new(area, &study.axes[0], samples, &series);
        graph.grid(scene);
        let figures = match study.turning_moment() {
            Ok(moment) => {
                // A stretch that is shorter than the cycle may stay clear of the mean.
                let (level, points) = (graph.y(moment.mean), graph.points());
                let runs = points.split(|at| !at.is_finite()).filter(|_| level.is_finite());
                for run in runs {
                    let sides = lobes(run, level.clamp(area.y0, area.y1), area);
                    for (ink, lobes) in [ink::EXCESS, ink::DEFICIT].into_iter().zip(sides) {
                        lobes.iter().for_each(|lobe| scene.polygon(ink, lobe));
                    }
                }
                scene.line_within(area, ink::MEAN, &graph.level(moment.mean));
                self.figures(moment)
            }
            Err(_) if study.speeds[0] == 0.0 => "The mean needs a speed.".to_owned(),
            Err(error) => format!("There is no mean: {}.", error.cause().replace('`', "")),
        };
        graph.curve(scene);
        let figures = Text::new(Font::NOTE, figures).within(area.width());
        scene.write(figures, Point::new(area.center().x, area.y1 + 31.0), Align::Middle);
        if let Ok(moment) = study.turning_moment() {
            let [left, right] = graph.level(moment.mean);
            let anchors = (1..10).map(|at| right.lerp(left, f64::from(at) / 10.0));
            let text = Text::new(Font::ACCENT, format!("mean {}", self.mean(moment)));
            scene.label(Label::among(text, anchors.filter(|&at| area.contains(at)).collect(), 1.0));
            scene.place_labels_within(area);
        }
    }

    fn mean(&self, moment: &TurningMoment) -> String {
        brief(&self.study.moments(&[]).unit, denoised_mean(moment))
    }

    /// The figures of the cycle, in one line.
    fn figures(&self, moment: &TurningMoment) -> String {
        let units = &self.study.units;
        format!(
            "In a cycle of {}: mean {}, power {}, greatest fluctuation of energy {}.",
            brief(&self.study.axes[0].unit, moment.period),
            self.mean(moment),
            brief(&units.power(), denoised_mean(moment) * moment.speed),
            brief(&units.energy(), moment.fluctuation),
        )
    }
}

/// Weights and inertia do no work in a cycle, and leave only the rounding of their sum.
fn denoised_mean(&TurningMoment { mean, extremes: [least, most], .. }: &TurningMoment) -> f64 {
    if mean.abs() < 1e-9 * (most - least) { 0.0 } else { mean }
}
