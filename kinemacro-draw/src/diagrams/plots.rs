//! Quantities against one input: a row for each, with its velocity and its acceleration.

use kinemacro_core::syntax::diagnostic::trimmed;
use kinemacro_engine::units::Unit;
use kurbo::{Point, Rect, Size, Vec2};

use super::Drafter;
use crate::page::{Align, Font, Scene, Text, corners, ink};
use crate::study::{Axis, Frame, Sample, Series};
use crate::units::{axis_title, brief, figures, round_step};

const COLUMNS: usize = 3;
const CELL: Size = Size::new(360.0, 176.0);
/// The plotted area, within its cell.
const AREA: Rect = Rect::new(62.0, 28.0, 340.0, 146.0);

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
/// dead centre, so in a sweep that has one the few greatest may leave the plot.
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
    let is_level = series.unit.denoised(high - low) == 0.0 || high - low < 1e-4 * high.abs();
    let [low, high] = [low, high].map(|end| end * series.unit.factor);
    let margin = if is_level { (0.1 * high.abs()).max(1.0) } else { 0.07 * (high - low) };
    [low - margin, high + margin]
}

/// Where a value of the input is, from the left of a plot.
fn offset(axis: &Axis, value: f64) -> f64 {
    let [low, high] = axis.ends();
    AREA.width() * (value - low) / (high - low).max(f64::MIN_POSITIVE)
}

/// By value of the axis, how far to the right the cursors are.
pub fn cursor_offsets(axis: &Axis) -> Vec<f64> {
    axis.values.iter().map(|&value| offset(axis, value)).collect()
}

/// Plots a series of `samples` against the input of `axis`.
fn plot(scene: &mut Scene, area: Rect, axis: &Axis, samples: &[Sample<'_>], series: &Series) {
    let x = |sample: &Sample<'_>| area.x0 + offset(axis, sample.inputs[axis.input]);
    let [low, high] = span(series, samples.iter().any(|it| it.motion.is_err()));
    let y = |shown: f64| area.y1 - area.height() * (shown - low) / (high - low);
    for run in samples.chunk_by(|one, other| one.pose.is_err() == other.pose.is_err()) {
        if run[0].pose.is_err() {
            let (x0, x1) = (x(&run[0]), x(&run[run.len() - 1]));
            scene.polygon(ink::GAP, &corners(Rect { x0, x1, ..area }));
        }
    }
    let mut grid = Vec::new();
    for (value, text) in ticks([low, high], &series.unit, 6.0) {
        let [left, right] = [area.x0, area.x1].map(|x| Point::new(x, y(value)));
        grid.push(vec![left, right]);
        let text = Text::new(Font::TICK, text).within(AREA.x0 - 6.0);
        scene.write(text, left - Vec2::new(5.0, 0.0), Align::End);
    }
    let ends = axis.ends().map(|end| end * axis.unit.factor);
    for (value, mut text) in ticks(ends, &axis.unit, 5.0) {
        let x = area.x0 + offset(axis, value / axis.unit.factor);
        grid.push(vec![Point::new(x, area.y0), Point::new(x, area.y1)]);
        text.extend((axis.unit.symbol == "°").then_some('°'));
        let at = Point::new(x, area.y1 + 12.0);
        scene.write(Text::new(Font::TICK, text).within(40.0), at, Align::Middle);
    }
    scene.strokes(ink::GRID, grid);
    scene.polygon(ink::AXIS, &corners(area));
    let zero = [area.x0, area.x1].map(|x| Point::new(x, y(0.0)));
    scene.line_within(area, ink::AXIS, &zero);

    let place = |(sample, value)| Point::new(x(sample), y(value * series.unit.factor));
    let points: Vec<_> = samples.iter().zip(&series.values).map(place).collect();
    scene.named(&series.title, |scene| {
        scene.line_within(area.inflate(0.01, 0.0), ink::CURVE, &points);
    });
    let title = Text::new(Font::VECTOR, axis_title(&series.title, &series.unit));
    let at = Point::new(area.x0, area.y0 - 12.0);
    scene.write(title.within(CELL.width - AREA.x0), at, Align::Start);
}

impl Drafter<'_> {
    /// The plots against `input`, while the other inputs stay as they are in `frame`. Each may have
    /// a `cursor`, at the value of the axis that has this index.
    pub fn plots(&self, frame: &Frame<'_>, input: usize, cursor: Option<usize>) -> Scene {
        let (study, axis) = (self.study, &self.study.axes[input]);
        let samples = &self.poses.sweeps[frame.sweeps[input]].samples[..];
        let all = study.series(samples);

        let height = CELL.height * all.len().div_ceil(COLUMNS) as f64;
        let size = Size::new(CELL.width * COLUMNS as f64, height + 18.0);
        let (mut scene, mut cursors) = (Scene::new(size, size.to_rect()), Vec::new());
        for (at, series) in all.iter().enumerate() {
            let [column, row] = [at % COLUMNS, at / COLUMNS].map(|count| count as f64);
            let area = AREA + Vec2::new(column * CELL.width, row * CELL.height);
            plot(&mut scene, area, axis, samples, series);
            let x = cursor.map(|stop| area.x0 + offset(axis, axis.values[stop]));
            cursors.extend(x.map(|x| vec![Point::new(x, area.y0), Point::new(x, area.y1)]));
        }
        scene.strokes(ink::CURSOR, cursors);
        let mut note = format!("against {}", axis_title(&Text::name(&axis.name), &axis.unit));
        let others = study.axes.iter().zip(&samples[0].inputs).enumerate();
        for (_, (other, &value)) in others.filter(|&(at, _)| at != input) {
            note += &format!(", {} = {}", Text::name(&other.name), brief(&other.unit, value));
        }
        note += &format!("; {}", study.rates(2));
        let note = Text::new(Font::VECTOR, note).within(size.width - 20.0);
        scene.write(note, Point::new(size.width / 2.0, height + 4.0), Align::Middle);
        scene
    }
}
