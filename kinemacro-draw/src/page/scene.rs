//! A diagram as a list of marks.

use kinemacro_engine::units::Unit;
use kurbo::{Point, Rect, Size, Vec2};

use super::geometry::{bounds_of, clip, corners, simplified, unit};
use super::ink::{self, Ink};
use super::labels::Label;
use super::{Align, Font, Text, View};
use crate::units::{brief, round_down};

pub(super) enum Shape {
    Lines(Vec<Vec<Point>>),
    Outlines(Vec<Vec<Point>>),
    Circle(Point, f64),
    ArrowHead([Point; 3]),
}

pub(super) struct Mark {
    pub ink: Ink,
    pub shape: Shape,
    /// What it stands for, for scripts and style sheets.
    pub name: Option<String>,
}

/// Text that has its place.
pub(super) struct Writing {
    pub text: Text,
    pub bounds: Rect,
    pub align: Align,
}

/// A diagram. Later marks cover earlier ones, and text covers them all.
#[derive(Default)]
pub struct Scene {
    pub(super) size: Size,
    /// Where curves are cut off, and where labels may go.
    pub(super) frame: Rect,
    pub(super) marks: Vec<Mark>,
    pub(super) writings: Vec<Writing>,
    /// The labels that have no place yet.
    pub(super) labels: Vec<Label>,
    /// That of the marks that are being added.
    name: Option<String>,
}

impl Scene {
    pub fn new(size: Size, frame: Rect) -> Self {
        Self { size, frame, ..Self::default() }
    }

    pub fn of(view: &View) -> Self {
        Self::new(view.size, view.frame())
    }

    /// The page of a view, with a scale bar in `unit`.
    pub fn to_scale(view: &View, unit: &Unit) -> Self {
        let mut scene = Self::of(view);
        scene.scale_bar(view, unit);
        scene
    }

    /// Names the marks that `draw` adds.
    pub fn named(&mut self, name: &str, draw: impl FnOnce(&mut Self)) {
        self.name = Some(name.to_owned());
        draw(self);
        self.name = None;
    }

    fn add(&mut self, ink: Ink, shape: Shape) {
        self.marks.push(Mark { ink, shape, name: self.name.clone() });
    }

    /// Separate strokes, which the caller keeps on the page.
    pub fn strokes(&mut self, ink: Ink, strokes: Vec<Vec<Point>>) {
        if !strokes.is_empty() {
            self.add(ink, Shape::Lines(strokes));
        }
    }

    /// One straight stroke, likewise.
    pub fn stroke(&mut self, ink: Ink, ends: [Point; 2]) {
        self.strokes(ink, vec![ends.into()]);
    }

    /// The part of a line or curve that is in the frame.
    pub fn line(&mut self, ink: Ink, points: &[Point]) {
        self.line_within(self.frame.inset(-2.0), ink, points);
    }

    pub fn line_within(&mut self, frame: Rect, ink: Ink, points: &[Point]) {
        let mut runs: Vec<Vec<Point>> = Vec::new();
        for pair in points.windows(2) {
            let Some([from, to]) = clip([pair[0], pair[1]], frame) else { continue };
            match runs.last_mut() {
                Some(run) if run.last() == Some(&from) => run.push(to),
                _ => runs.push(vec![from, to]),
            }
        }
        self.strokes(ink, runs.iter().map(|run| simplified(run)).collect());
    }

    pub fn polygon(&mut self, ink: Ink, corners: &[Point]) {
        self.outlines(ink, vec![corners.to_vec()]);
    }

    /// A shape, and any holes in it.
    pub fn outlines(&mut self, ink: Ink, outlines: Vec<Vec<Point>>) {
        if bounds_of(outlines.iter().flatten().copied()).overlaps(self.size.to_rect()) {
            self.add(ink, Shape::Outlines(outlines));
        }
    }

    pub fn circle(&mut self, ink: Ink, centre: Point, radius: f64) {
        if self.size.to_rect().inflate(radius, radius).contains(centre) {
            self.add(ink, Shape::Circle(centre, radius));
        }
    }

    /// A straight arrow whose tip stops `short` of its end, to leave room for a dot.
    pub fn arrow(&mut self, ink: Ink, [from, to]: [Point; 2], short: f64) {
        let length = from.distance(to);
        let Some(along) = unit(to - from).filter(|_| length > 0.5) else { return };
        self.stroke(ink, [from, to]);
        if length > short + 7.0 {
            self.head(ink, to - along * short, along);
        }
    }

    pub fn head(&mut self, ink: Ink, tip: Point, along: Vec2) {
        let (back, side) = (tip - along * 9.5, along.turn_90() * (1.8 + ink.reach));
        self.add(ink, Shape::ArrowHead([tip, back + side, back - side]));
    }

    /// Text whose middle is at the height of `at`.
    pub fn write(&mut self, text: Text, at: Point, align: Align) {
        let size = text.size();
        let shift = match align {
            Align::Start => size.width / 2.0,
            Align::Middle => 0.0,
            Align::End => -size.width / 2.0,
        };
        let bounds = Rect::from_center_size(at + Vec2::new(shift, 0.0), size);
        self.writings.push(Writing { text, bounds, align });
    }

    /// Text that will be put where there is room. Earlier labels have first choice.
    pub fn label(&mut self, label: Label) {
        self.labels.push(label);
    }

    /// A line around the frame, for a diagram whose curves run off it.
    pub fn border(&mut self) {
        self.polygon(ink::GRID, &corners(self.frame.inset(-2.0)));
    }

    /// A sentence along the top.
    pub fn notice(&mut self, sentence: &str) {
        let text = Text::new(Font::ACCENT, sentence).within(self.size.width - 20.0);
        self.write(text, Point::new(self.size.width / 2.0, 16.0), Align::Middle);
    }

    /// The first row of the footer. `sample` draws each entry's mark between two points.
    pub fn legend(&mut self, entries: &[(Ink, &str)], sample: fn(&mut Self, Ink, [Point; 2])) {
        let mut at = Point::new(12.0, self.frame.y1 + 11.0);
        let room = (self.size.width - 24.0) / entries.len() as f64;
        for &(ink, meaning) in entries {
            let text = Text::new(Font::NOTE, meaning).within(room.max(140.0) - 44.0);
            let width = text.size().width;
            sample(self, ink, [at, at + Vec2::new(28.0, 0.0)]);
            self.write(text, at + Vec2::new(33.0, 0.0), Align::Start);
            at.x += width + 43.0;
        }
    }

    /// A bar of a round length, in the second row of the footer.
    pub fn scale_bar(&mut self, view: &View, unit: &Unit) {
        let amount = round_down(110.0 / view.scale * unit.factor) / unit.factor;
        let length = amount * view.scale;
        let (x, y) = (12.0, self.size.height - 12.0);
        let corners = [(0.0, -4.0), (0.0, 1.0), (length, 1.0), (length, -4.0)];
        let bar = corners.map(|(right, down)| Point::new(x + right, y + down));
        self.strokes(ink::SCALE, vec![bar.to_vec()]);
        let text = Text::new(Font::NOTE, brief(unit, amount));
        self.write(text, Point::new(x + length + 7.0, y - 1.0), Align::Start);
    }

    /// Two lines at the right of the scale bar, of which the second may be empty.
    pub fn caption(&mut self, lines: &[String; 2]) {
        let lines = lines.iter().rev().filter(|line| !line.is_empty());
        for (row, line) in (0..).zip(lines) {
            let text = Text::new(Font::NOTE, line).within(self.size.width - 225.0);
            let up = 13.0 + 14.5 * f64::from(row);
            let at = Point::new(self.size.width - 12.0, self.size.height - up);
            self.write(text, at, Align::End);
        }
    }
}
