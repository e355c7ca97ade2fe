//! One quantity against an input or time, on its grid.

use kinemacro_core::syntax::diagnostic::trimmed;
use kinemacro_engine::units::Unit;
use kurbo::{Point, Rect, Vec2};

use crate::page::{Align, Font, Scene, Text, corners, ink};
use crate::study::{Axis, Sample, Series};
use crate::units::{axis_title, figures, round_step};

/// The room for the numbers at the left of a graph, and the room at its right.
pub const MARGINS: [f64; 2] = [62.0, 20.0];

/// The multiples of a round step between two values, as they are shown, with their text.
fn ticks([low, high]: [f64; 2], unit: &Unit, most: f64) -> Vec<(f64, String)> {
    let step = round_step((high - low) / most, unit);
    let first = (low / step - 1e-6).ceil();
    let values = (0..=most as u32).map(|at| (first + f64::from(at)) * step);
    let values = values.filter(|&value| value <= high + 1e-6 * step);
    let ticks = values.map(|value| (value, trimmed(&figures(value))));
    ticks.collect()
}

/// The values that the plot has room for, as they are shown. Rates grow without bound towards a
/// dead centre, and forces towards a lock, so in a sweep that has one the few greatest may
/// leave the plot.
fn span(series: &Series, has_gaps: bool) -> [f64; 2] {
    let finite = series.values.iter().copied().filter(|it| it.is_finite());
    let mut sorted: Vec<_> = finite.collect();
    sorted.sort_by(f64::total_cmp);
    let ends = |skipped: usize| Some([*sorted.get(skipped)?, *sorted.iter().nth_back(skipped)?]);
    let [mut low, mut high] = ends(0).unwrap_or_default();
    if let Some([least, most]) = ends(sorted.len() / 14).filter(|it| has_gaps && it[0] < it[1]) {
        low = low.max(least - (most - least));
        high = high.min(most + (most - least));
    }
    let lack = (series.least_span - (high - low)).max(0.0);
    (low, high) = (low - 0.5 * lack, high + 0.5 * lack);
    let is_level = series.unit.denoised(high - low) == 0.0 || high - low < 1e-4 * high.abs();
    let [low, high] = [low, high].map(|end| end * series.unit.factor);
    let margin = if is_level { (0.1 * high.abs()).max(1.0) } else { 0.07 * (high - low) };
    [low - margin, high + margin]
}

/// How far along its axis a value is, from 0 to 1.
pub fn share(axis: &Axis, value: f64) -> f64 {
    let [low, high] = axis.ends();
    (value - low) / (high - low).max(f64::MIN_POSITIVE)
}

/// A series of samples, with its place and its scales on the page.
pub struct Graph<'a> {
    pub area: Rect,
    axis: &'a Axis,
    samples: &'a [Sample<'a>],
    series: &'a Series,
    /// The values at the bottom and the top, as they are shown.
    span: [f64; 2],
}

impl<'a> Graph<'a> {
    pub fn new(area: Rect, axis: &'a Axis, samples: &'a [Sample<'a>], series: &'a Series) -> Self {
        let has_gaps =
            samples.iter().any(|it| it.motion.is_err() || series.is_force && it.is_locked);
        Self { area, axis, samples, series, span: span(series, has_gaps) }
    }

    fn x(&self, value: f64) -> f64 {
        self.area.x0 + self.area.width() * share(self.axis, value)
    }

    /// The height on the page of a value in SI.
    pub fn y(&self, value: f64) -> f64 {
        let [low, high] = self.span;
        self.area.y1 - self.area.height() * (value * self.series.unit.factor - low) / (high - low)
    }

    /// The ends of a level line at a value in SI.
    pub fn level(&self, value: f64) -> [Point; 2] {
        [self.area.x0, self.area.x1].map(|x| Point::new(x, self.y(value)))
    }

    /// By sample, its point, which may be off the graph or NaN.
    pub fn points(&self) -> Vec<Point> {
        let each = self.samples.iter().zip(&self.series.values);
        each.map(|(sample, &value)| Point::new(self.x(sample.at[self.axis.input]), self.y(value)))
            .collect()
    }

    /// All that lies under the curve: grey stretches, the grid, its numbers and the title.
    pub fn grid(&self, scene: &mut Scene) {
        let Self { area, axis, samples, series, span } = *self;
        let is_grey = |it: &Sample<'_>| it.pose.is_err() || series.is_force && it.is_locked;
        for run in samples.chunk_by(|one, other| is_grey(one) == is_grey(other)) {
            if is_grey(&run[0]) {
                let [x0, x1] = [0, run.len() - 1].map(|at| self.x(run[at].at[axis.input]));
                scene.polygon(ink::GAP, &corners(Rect { x0, x1, ..area }));
            }
        }
        let mut grid = Vec::new();
        for (value, text) in ticks(span, &series.unit, (area.height() / 28.0).max(6.0).floor()) {
            let [left, right] = self.level(value / series.unit.factor);
            grid.push(vec![left, right]);
            let text = Text::new(Font::TICK, text).within(MARGINS[0] - 6.0);
            scene.write(text, left - Vec2::new(5.0, 0.0), Align::End);
        }
        let ends = axis.ends().map(|end| end * axis.unit.factor);
        for (value, mut text) in ticks(ends, &axis.unit, (area.width() / 75.0).max(5.0).floor()) {
            let x = self.x(value / axis.unit.factor);
            grid.push(vec![Point::new(x, area.y0), Point::new(x, area.y1)]);
            text.extend((axis.unit.symbol == "°").then_some('°'));
            let at = Point::new(x, area.y1 + 12.0);
            scene.write(Text::new(Font::TICK, text).within(40.0), at, Align::Middle);
        }
        scene.strokes(ink::GRID, grid);
        scene.polygon(ink::AXIS, &corners(area));
        scene.line_within(area, ink::AXIS, &self.level(0.0));
        let title = Text::new(Font::VECTOR, axis_title(&series.title, &series.unit));
        let at = Point::new(area.x0, area.y0 - 12.0);
        scene.write(title.within(area.width() + MARGINS[1]), at, Align::Start);
    }

    pub fn curve(&self, scene: &mut Scene) {
        scene.named(&self.series.title, |scene| {
            scene.line_within(self.area.inflate(0.01, 0.0), ink::CURVE, &self.points());
        });
    }
}
