//! One file for each diagram, and the [`Drafter`] that keeps what is the same from pose to pose.

mod centres;
mod centrodes;
mod circle;
mod curves;
mod elements;
mod graph;
mod kennedy;
mod layout;
mod mechanism;
mod moment;
mod mounts;
mod plots;
mod polygons;
mod sketch;
mod slides;
mod symbols;
mod wheels;

use std::collections::HashMap;
use std::str::FromStr;

pub use centres::centre_symbol;
pub use kennedy::Construction;
use kurbo::Point;
use layout::Layout;
pub use plots::{WIDENING, cursor_offsets};

use crate::Error;
use crate::page::{Font, Label, Placements, Scene, Text, View, bounds_of};
use crate::study::{Frame, Poses, Study};

/// What can be drawn. Each parses from its name in lower case, such as "velocity".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Diagram {
    /// The links and joints, with the paths of points.
    Mechanism,
    /// The velocity polygon.
    Velocity,
    /// The acceleration polygon.
    Acceleration,
    /// The instant centres, with their Kennedy lines.
    Centres,
    /// The circle diagram of the instant centres.
    Circle,
    /// The fixed and moving centrodes of a link.
    Centrodes,
    /// Positions, rates and forces over the cycle, or against time.
    Plots,
    /// What the mechanism gives its crank over the cycle, about the mean. Its name is "moment".
    TurningMoment,
}

impl Diagram {
    /// Its heading.
    pub fn title(self) -> &'static str {
        match self {
            Self::Mechanism => "Mechanism",
            Self::Velocity => "Velocity polygon",
            Self::Acceleration => "Acceleration polygon",
            Self::Centres => "Instant centres",
            Self::Circle => "Circle diagram",
            Self::Centrodes => "Centrodes",
            Self::Plots => "Plots",
            Self::TurningMoment => "Turning-moment diagram",
        }
    }
}

impl FromStr for Diagram {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all = [
            ("mechanism", Self::Mechanism),
            ("velocity", Self::Velocity),
            ("acceleration", Self::Acceleration),
            ("centres", Self::Centres),
            ("circle", Self::Circle),
            ("centrodes", Self::Centrodes),
            ("plots", Self::Plots),
            ("moment", Self::TurningMoment),
        ];
        let name = if name == "centers" { "centres" } else { name };
        Ok(all[kinemacro_engine::find("diagram", name, all.map(|it| it.0))?].1)
    }
}

/// Draws the frames of a study, in views that have room for all of them.
pub struct Drafter<'a> {
    pub study: &'a Study<'a>,
    pub poses: &'a Poses<'a>,
    /// By pair of the study, how its centre is found.
    pub constructions: Vec<Construction<'a>>,
    layout: Layout,
    /// Of the mechanism, the centres and the centrodes.
    views: [View; 3],
    placements: HashMap<Diagram, Placements>,
}

impl<'a> Drafter<'a> {
    pub fn new(study: &'a Study<'a>, poses: &'a Poses<'a>) -> Self {
        let [shown, swept] = poses.in_sight(study);
        let layout = Layout::new(study, &[&shown[..], &swept].concat());
        // The paths of a simulation lead to its pose, so the view has room for all that it has passed.
        let passed = swept.iter().filter(|_| study.simulated.is_some());
        let links = bounds_of(shown.iter().chain(passed).flat_map(|pose| layout.extremities(pose)));
        let paths = swept.iter().flat_map(|pose| layout.traced.iter().map(|it| pose.points[it.0]));
        let views = [
            View::fit(paths.fold(links, |all, at| all.union_pt(at)), 50.0, [200.0, 560.0]),
            centres::view(study, poses, links),
            centrodes::view(study, poses, links),
        ];
        let constructions = kennedy::constructions(study);
        Self { study, poses, constructions, layout, views, placements: HashMap::new() }
    }

    /// One diagram of a frame. What the pose lacks is left out, and a notice says why.
    pub fn draw(&mut self, diagram: Diagram, frame: &Frame<'_>) -> Scene {
        let [mechanism, centres, centrodes] = &self.views;
        let mut scene = match diagram {
            Diagram::Mechanism => self.mechanism(mechanism, frame),
            Diagram::Velocity => self.polygon(1, frame),
            Diagram::Acceleration => self.polygon(2, frame),
            Diagram::Centres => self.centres(centres, frame),
            Diagram::Centrodes => self.centrodes(centrodes, frame),
            Diagram::Circle => return self.circle(),
            Diagram::Plots => return self.plots(frame, self.study.against, None),
            Diagram::TurningMoment => return self.turning_moment(),
        };
        let sample = &frame.sample;
        let is_lacking = diagram != Diagram::Mechanism || sample.pose.is_err();
        if let Some(notice) = sample.notice().filter(|_| is_lacking) {
            scene.notice(&notice);
        }
        let is_last = sample.at[0] == self.study.axes[0].ends()[1];
        if let Some(stop) = self.study.stop().filter(|_| is_last && diagram == Diagram::Mechanism) {
            scene.notice(&stop);
        }
        let pose = self.study.describe(frame);
        scene.caption(&match diagram {
            Diagram::Velocity => [pose, self.study.rates(1)],
            Diagram::Acceleration => [pose, self.study.rates(2)],
            Diagram::Centres if self.study.axes.len() > 1 => [pose, self.study.rates(1)],
            _ => [pose, String::new()],
        });
        scene.place_labels(self.placements.entry(diagram).or_default());
        scene
    }
}

/// Gathers things that are at one place on the page, in the order of their first.
fn coinciding<T>(things: impl IntoIterator<Item = (Point, T)>) -> Vec<(Point, Vec<T>)> {
    let mut groups: Vec<(Point, Vec<T>)> = Vec::new();
    for (at, thing) in things {
        match groups.iter_mut().find(|it| it.0.distance_squared(at) < 0.5) {
            Some(group) => group.1.push(thing),
            None => groups.push((at, vec![thing])),
        }
    }
    groups
}

/// Labels points, with one label for those that coincide.
fn name_points(scene: &mut Scene, names: impl IntoIterator<Item = (Point, String)>, gap: f64) {
    for (at, names) in coinciding(names) {
        let text = Text::new(Font::POINT, names.join(", ")).within(200.0);
        scene.label(Label::at(text, at, gap));
    }
}
