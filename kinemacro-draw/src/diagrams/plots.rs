//! Quantities against one input or time: a row for each, with its velocity and its acceleration.

use kurbo::{Point, Rect, Size, Vec2};

use super::Drafter;
use super::graph::{Graph, MARGINS, share};
use crate::page::{Align, Font, Scene, Text, ink};
use crate::study::{Axis, Frame, Sample};
use crate::units::{axis_title, brief};

const COLUMNS: usize = 3;
const CELL: Size = Size::new(360.0, 176.0);
const WIDTH: f64 = CELL.width * COLUMNS as f64;
/// The plotted area, within its cell.
const AREA: Rect = Rect::new(MARGINS[0], 28.0, CELL.width - MARGINS[1], 146.0);
/// The height of the last row if it is the turning-moment diagram, and the area within that row.
const WIDE_ROW: f64 = 310.0;
const WIDE_AREA: Rect = Rect::new(AREA.x0, AREA.y0, WIDTH - MARGINS[1], WIDE_ROW - 48.0);
/// How many times as far the cursor of that row moves.
pub const WIDENING: f64 = (WIDE_AREA.x1 - WIDE_AREA.x0) / (AREA.x1 - AREA.x0);

/// By value of the axis, how far to the right the cursors are.
pub fn cursor_offsets(axis: &Axis) -> Vec<f64> {
    axis.values.iter().map(|&value| AREA.width() * share(axis, value)).collect()
}

impl Drafter<'_> {
    /// The plots against `input`, while the other inputs stay as they are in `frame`. Each may have
    /// a `cursor`, at the value of the axis that has this index.
    pub fn plots(&self, frame: &Frame<'_>, input: usize, cursor: Option<usize>) -> Scene {
        let (study, axis) = (self.study, &self.study.axes[input]);
        let samples = &self.poses.sweeps[frame.sweeps[input]].samples[..];
        let all = study.series(samples);
        let cursor_in = |area: Rect| {
            let x = area.x0 + area.width() * share(axis, axis.values[cursor?]);
            Some(vec![Point::new(x, area.y0), Point::new(x, area.y1)])
        };

        let rows = CELL.height * all.len().div_ceil(COLUMNS) as f64;
        let height = rows + if study.has_turning_moment() { WIDE_ROW } else { 0.0 };
        let size = Size::new(WIDTH, height + 18.0);
        let (mut scene, mut cursors) = (Scene::new(size, size.to_rect()), Vec::new());
        for (at, series) in all.iter().enumerate() {
            let [column, row] = [at % COLUMNS, at / COLUMNS].map(|count| count as f64);
            let area = AREA + Vec2::new(column * CELL.width, row * CELL.height);
            let graph = Graph::new(area, axis, samples, series);
            graph.grid(&mut scene);
            graph.curve(&mut scene);
            cursors.extend(cursor_in(area));
        }
        scene.strokes(ink::CURSOR, cursors);
        if study.has_turning_moment() {
            let area = WIDE_AREA + Vec2::new(0.0, rows);
            self.plot_turning_moment(&mut scene, area);
            scene.strokes(ink::WIDE_CURSOR, Vec::from_iter(cursor_in(area)));
        }
        self.write_conditions(&mut scene, axis, samples, Point::new(WIDTH / 2.0, height + 4.0));
        scene
    }

    /// A line whose middle is `at`: what plots of `samples` are against, and what is held in them.
    pub(super) fn write_conditions(
        &self,
        scene: &mut Scene,
        axis: &Axis,
        samples: &[Sample<'_>],
        at: Point,
    ) {
        let study = self.study;
        let mut note = format!("against {}", axis_title(&Text::name(&axis.name), &axis.unit));
        let others = study.axes.iter().zip(&samples[0].at);
        for (other, &value) in others.filter(|it| it.0.input != axis.input) {
            note += &format!(", {} = {}", Text::name(&other.name), brief(&other.unit, value));
        }
        if study.simulated.is_none() {
            note += &format!("; {}", study.rates(2));
        }
        if samples.iter().any(|sample| sample.is_locked) {
            note += "; friction locks it where the forces are grey";
        }
        if let Some(stop) = study.stop() {
            note += &format!(". {stop}");
        }
        scene.write(Text::new(Font::VECTOR, note).within(2.0 * at.x - 20.0), at, Align::Middle);
    }
}
