//! From the mechanism's plane, or that of its velocities, to the page.

use kurbo::{Point, Rect, Size, Vec2};

/// The width of a diagram.
const WIDTH: f64 = 640.0;
/// The height of the strip under a diagram, which holds its legend and its scale.
const FOOTER: f64 = 58.0;

/// A map that keeps shapes, and turns y over.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The page, with its footer.
    pub size: Size,
    /// Pixels to the unit.
    pub scale: f64,
    middle: Point,
}

impl View {
    /// Shows `bounds` as large as fits within `margin` of the edges. The height of the drawing is
    /// the least in `heights` that this takes.
    pub fn fit(bounds: Rect, margin: f64, heights: [f64; 2]) -> Self {
        let room = Size::new(WIDTH - 2.0 * margin, heights[1] - 2.0 * margin);
        let scale = (room.width / bounds.width()).min(room.height / bounds.height());
        let scale = if scale.is_normal() { scale } else { 1.0 };
        let height = (bounds.height() * scale + 2.0 * margin).max(heights[0]);
        Self { size: Size::new(WIDTH, height.round() + FOOTER), scale, middle: bounds.center() }
    }

    /// The page without its footer.
    pub fn frame(&self) -> Rect {
        Rect::new(0.0, 0.0, self.size.width, self.size.height - FOOTER)
    }

    pub fn point(&self, point: Point) -> Point {
        Point::new(
            self.size.width / 2.0 + (point.x - self.middle.x) * self.scale,
            (self.size.height - FOOTER) / 2.0 - (point.y - self.middle.y) * self.scale,
        )
    }

    /// The way that a vector points on the page, at its own length.
    pub fn direction(vector: Vec2) -> Vec2 {
        Vec2::new(vector.x, -vector.y)
    }
}
