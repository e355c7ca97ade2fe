//! Quantities against one input: a row for each, with its velocity and its acceleration.

use kurbo::{Point, Rect, Size, Vec2};

use super::Artist;
use super::quantities::{Series, efforts, plotted};
use crate::drawing::page::{Align, Font, Scene, Text, ink};
use crate::drawing::study::{Axis, Frame, Sample};
use crate::drawing::units::{Unit, figures, round_step, trimmed};

const COLUMNS: usize = 3;
const CELL: Size = Size::new(360.0, 176.0);
/// The plotted area, within its cell.
const AREA: Rect = Rect::new(62.0, 28.0, 340.0, 146.0);

/// The plots of one sweep.
pub struct Plots {
    /// Without cursors.
    pub scene: Scene,
    areas: Vec<Rect>,
    /// By stop of the input, how far to the right the cursors are.
    pub cursor_offsets: Vec<f64>,
}

impl Plots {
    /// The plots, with a cursor in each at a stop of the input.
    pub fn with_cursor_at(mut self, stop: usize) -> Scene {
        let cursor = |area: &Rect| {
            let x = area.x0 + self.cursor_offsets[stop];
            vec![Point::new(x, area.y0), Point::new(x, area.y1)]
        };
        let cursors = self.areas.iter().map(cursor).collect();
        self.scene.strokes(ink::CURSOR, cursors);
        self.scene
    }
}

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
    let is_level = series.unit.is_noise(high - low) || high - low < 1e-4 * high.abs();
    let [low, high] = [low, high].map(|end| series.unit.shown(end));
    let margin = match is_level {
        true => (0.1 * high.abs()).max(1.0),
        false => 0.07 * (high - low),
    };
    [low - margin, high + margin]
}

/// Where a value of the input is, from the left of a plot.
fn offset(axis: &Axis, value: f64) -> f64 {
    let [low, high] = axis.ends();
    AREA.width() * (value - low) / (high - low).max(f64::MIN_POSITIVE)
}

/// One input, and the mechanism at each of its values.
struct Abscissa<'a, 'm> {
    axis: &'a Axis,
    input: usize,
    samples: &'a [Sample<'m>],
}

impl Abscissa<'_, '_> {
    fn plot(&self, scene: &mut Scene, area: Rect, series: &Series) {
        let (axis, samples) = (self.axis, self.samples);
        let x = |sample: &Sample<'_>| area.x0 + offset(axis, sample.inputs[self.input]);
        let [low, high] = span(series, samples.iter().any(|it| it.motion.is_err()));
        let y = |shown: f64| area.y1 - area.height() * (shown - low) / (high - low);
        let outline =
            |x0, x1| [(x0, area.y0), (x1, area.y0), (x1, area.y1), (x0, area.y1)].map(Point::from);
        for run in samples.chunk_by(|one, other| one.pose.is_err() == other.pose.is_err()) {
            if run[0].pose.is_err() {
                scene.polygon(ink::GAP, &outline(x(&run[0]), x(&run[run.len() - 1])));
            }
        }
        let mut grid = Vec::new();
        for (value, text) in ticks([low, high], &series.unit, 6.0) {
            let [left, right] = [area.x0, area.x1].map(|x| Point::new(x, y(value)));
            grid.push(vec![left, right]);
            let text = Text::new(Font::TICK, text).within(AREA.x0 - 6.0);
            scene.write(text, left - Vec2::new(5.0, 0.0), Align::End);
        }
        let ends = axis.ends().map(|end| axis.unit.shown(end));
        for (value, mut text) in ticks(ends, &axis.unit, 5.0) {
            let x = area.x0 + offset(axis, value / axis.unit.shown(1.0));
            grid.push(vec![Point::new(x, area.y0), Point::new(x, area.y1)]);
            text.extend((axis.unit.symbol == "°").then_some('°'));
            let at = Point::new(x, area.y1 + 12.0);
            scene.write(Text::new(Font::TICK, text).within(40.0), at, Align::Middle);
        }
        scene.strokes(ink::GRID, grid);
        scene.polygon(ink::AXIS, &outline(area.x0, area.x1));
        let zero = [area.x0, area.x1].map(|x| Point::new(x, y(0.0)));
        scene.line_within(area, ink::AXIS, &zero);

        let points = samples.iter().zip(&series.values);
        let points =
            points.map(|(sample, &value)| Point::new(x(sample), y(series.unit.shown(value))));
        let points: Vec<_> = points.collect();
        scene.named(&series.title, |scene| {
            scene.line_within(area.inflate(0.01, 0.0), ink::CURVE, &points);
        });
        let title = Text::new(Font::VECTOR, series.unit.heading(&series.title));
        let at = Point::new(area.x0, area.y0 - 12.0);
        scene.write(title.within(CELL.width - AREA.x0), at, Align::Start);
    }
}

impl<'m> Artist<'_, 'm> {
    /// The plots against `input`, while the other inputs stay as they are in `frame`.
    pub fn plots(&self, frame: &Frame<'m>, input: usize) -> Plots {
        let (study, axis) = (self.study, &self.study.axes[input]);
        let samples = &study.sweeps[frame.sweeps[input]].samples[..];
        let rows = plotted(study).into_iter();
        let rows = rows.flat_map(|it| [0, 1, 2].map(|order| it.series(study, samples, order)));
        let all: Vec<_> = rows.chain(efforts(study, samples)).collect();

        let height = CELL.height * all.len().div_ceil(COLUMNS) as f64;
        let size = Size::new(CELL.width * COLUMNS as f64, height + 18.0);
        let (mut scene, mut areas) = (Scene::new(size, size.to_rect()), Vec::new());
        let abscissa = Abscissa { axis, input, samples };
        for (at, series) in all.iter().enumerate() {
            let [column, row] = [at % COLUMNS, at / COLUMNS].map(|count| count as f64);
            areas.push(AREA + Vec2::new(column * CELL.width, row * CELL.height));
            abscissa.plot(&mut scene, areas[at], series);
        }
        let mut note = format!("against {}", axis.unit.heading(&Text::name(&axis.name)));
        let others = study.axes.iter().zip(&samples[0].inputs).enumerate();
        for (_, (other, &value)) in others.filter(|&(at, _)| at != input) {
            let name = Text::name(&other.name);
            note += &format!(", {name} = {}", other.unit.brief(value));
        }
        note += &format!("; {}", study.rates(2));
        let note = Text::new(Font::VECTOR, note).within(size.width - 20.0);
        scene.write(note, Point::new(size.width / 2.0, height + 4.0), Align::Middle);
        let offsets = axis.values.iter().map(|&value| offset(axis, value));
        Plots { scene, areas, cursor_offsets: offsets.collect() }
    }
}
