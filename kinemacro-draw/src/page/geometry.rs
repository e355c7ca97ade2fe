//! Small constructions in the plane.

use kurbo::{Point, Rect, Vec2};

/// A point that breaks a curve in two.
pub const GAP: Point = Point::new(f64::NAN, f64::NAN);

/// The direction of a vector, or `None` if it has none.
pub fn unit(vector: Vec2) -> Option<Vec2> {
    let length = vector.x.hypot(vector.y);
    length.is_normal().then(|| vector / length)
}

/// The least rectangle around the points, or the origin if there are none.
pub fn bounds_of(points: impl IntoIterator<Item = Point>) -> Rect {
    let dots = points.into_iter().map(|at| Rect::from_points(at, at));
    dots.reduce(|all, dot| all.union(dot)).unwrap_or_default()
}

/// The part of a segment that is inside a rectangle.
pub fn clip([from, to]: [Point; 2], to_within: Rect) -> Option<[Point; 2]> {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (start, run, low, high) in [
        (from.x, to.x - from.x, to_within.x0, to_within.x1),
        (from.y, to.y - from.y, to_within.y0, to_within.y1),
    ] {
        if run != 0.0 {
            let (one, other) = ((low - start) / run, (high - start) / run);
            enters = enters.max(one.min(other));
            leaves = leaves.min(one.max(other));
        } else if start < low || start > high {
            return None;
        }
    }
    let end = if leaves < 1.0 { from.lerp(to, leaves) } else { to };
    (enters <= leaves && from.is_finite() && to.is_finite()).then(|| [from.lerp(to, enters), end])
}

/// The convex hull. Of points in line it is the two ends.
pub fn hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut corners = Vec::new();
    for _ in 0..2 {
        let mut side: Vec<Point> = Vec::new();
        for &next in &points {
            while matches!(side[..], [.., a, b] if (b - a).cross(next - a) <= 1e-6) {
                side.pop();
            }
            side.push(next);
        }
        side.pop();
        corners.extend(side);
        points.reverse();
    }
    if corners.is_empty() { points } else { corners }
}

/// The square of the distance from a segment to a point.
pub fn distance_squared([from, to]: [Point; 2], point: Point) -> f64 {
    let (run, offset) = (to - from, point - from);
    let share = (offset.dot(run) / run.hypot2().max(1e-12)).clamp(0.0, 1.0);
    (offset - run * share).hypot2()
}

/// The corners of an upright rectangle.
pub fn corners(Rect { x0, y0, x1, y1 }: Rect) -> [Point; 4] {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from)
}

/// The corners of a rectangle whose length lies along the unit vector `along`.
pub fn rectangle(centre: Point, along: Vec2, length: f64, width: f64) -> [Point; 4] {
    let (x, y) = (along * length / 2.0, along.turn_90() * width / 2.0);
    [x + y, x - y, -x - y, y - x].map(|corner| centre + corner)
}

/// Points on an arc that starts at the angle `from` and turns through `sweep`.
pub fn arc(centre: Point, radius: f64, from: f64, sweep: f64) -> Vec<Point> {
    let steps = (sweep.abs() * radius.sqrt()).ceil().clamp(2.0, 200.0);
    (0..=steps as u32)
        .map(|step| centre + Vec2::from_angle(from + sweep * f64::from(step) / steps) * radius)
        .collect()
}

/// The curve without the points that move it by less than a fifth of a pixel (Douglas–Peucker).
pub fn simplified(curve: &[Point]) -> Vec<Point> {
    if curve.len() < 3 {
        return curve.to_vec();
    }
    let (mut kept, mut spans) = (vec![curve[0]], vec![(0, curve.len() - 1)]);
    while let Some((first, last)) = spans.pop() {
        let (chord, mut worst) = ([curve[first], curve[last]], (0.04, None));
        for (at, &point) in curve.iter().enumerate().take(last).skip(first + 1) {
            let square = distance_squared(chord, point);
            if square > worst.0 {
                worst = (square, Some(at));
            }
        }
        match worst.1 {
            Some(at) => spans.extend([(at, last), (first, at)]),
            None => kept.push(curve[last]),
        }
    }
    kept
}
