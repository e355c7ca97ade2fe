//! One file for each diagram, and the artist that keeps what stays the same from pose to pose.

mod anatomy;
mod centres;
mod centrodes;
mod circle;
mod kennedy;
mod mechanism;
mod outline;
mod plots;
mod polygons;
mod quantities;
mod symbols;
mod wheels;

use std::collections::HashMap;

use anatomy::Anatomy;
pub use centres::centre_symbol;
pub use kennedy::Origin;
use kurbo::Point;
pub use plots::Plots;
pub use quantities::Plotted;

use super::page::{Font, Label, Placements, Scene, Text, View};
use super::study::{Frame, Study};

/// What can be drawn.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Diagram {
    /// The links and joints, with the paths of points
    Mechanism,
    /// The velocity polygon
    Velocity,
    /// The acceleration polygon
    Acceleration,
    /// The instant centres, with their Kennedy lines
    #[value(alias = "centers")]
    Centres,
    /// The circle diagram of the instant centres
    Circle,
    /// The fixed and moving centrodes of a link
    Centrodes,
    /// Positions, rates and efforts over the cycle
    Plots,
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
        }
    }

    /// Whether there is nothing to it in a pose without rates.
    pub fn needs_motion(self) -> bool {
        matches!(self, Self::Velocity | Self::Acceleration | Self::Centres)
    }
}

/// Draws the poses of a study.
pub struct Artist<'s, 'm> {
    /// The poses.
    pub study: &'s Study<'m>,
    /// By pair of the study, how its centre is found.
    pub origins: Vec<Origin>,
    anatomy: Anatomy,
    views: HashMap<Diagram, View>,
    placements: HashMap<Diagram, Placements>,
}

impl<'s, 'm> Artist<'s, 'm> {
    /// An artist whose drawings have room for every frame of `study`.
    pub fn new(study: &'s Study<'m>) -> Self {
        let anatomy = Anatomy::new(study);
        let views = [
            (Diagram::Mechanism, mechanism::view(study, &anatomy)),
            (Diagram::Centres, centres::view(study, &anatomy)),
            (Diagram::Centrodes, centrodes::view(study, &anatomy)),
        ];
        Self {
            study,
            origins: kennedy::origins(study),
            anatomy,
            views: views.into(),
            placements: HashMap::new(),
        }
    }

    /// One diagram of a frame. What the pose lacks is left out, and a notice says why.
    pub fn draw(&mut self, diagram: Diagram, frame: &Frame<'m>) -> Scene {
        let view = || &self.views[&diagram];
        let mut scene = match diagram {
            Diagram::Mechanism => self.mechanism(view(), frame),
            Diagram::Velocity => self.polygon(1, frame),
            Diagram::Acceleration => self.polygon(2, frame),
            Diagram::Centres => self.centres(view(), frame),
            Diagram::Centrodes => self.centrodes(view(), frame),
            Diagram::Circle => return self.circle(),
            Diagram::Plots => return self.plots(frame, 0).with_cursor_at(frame.stops[0]),
        };
        let sample = &frame.sample;
        let is_lacking = diagram != Diagram::Mechanism || sample.pose.is_err();
        if let Some(trouble) = sample.trouble().filter(|_| is_lacking) {
            scene.notice(&trouble);
        }
        let pose = self.study.described(frame);
        scene.caption(&match diagram {
            Diagram::Velocity => [pose, self.study.rates(1)],
            Diagram::Acceleration => [pose, self.study.rates(2)],
            Diagram::Centres if self.study.axes.len() > 1 => [pose, self.study.rates(1)],
            _ => [pose, String::new()],
        });
        scene.settle(self.placements.entry(diagram).or_default());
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
