//! Small numerical tools for compile time. A linear algebra crate would be built for the host in
//! every user's build, for these few lines.

use std::f64::consts::{PI, TAU};

/// The same direction, within half a turn of zero.
pub(crate) fn wrap_angle(angle: f64) -> f64 {
    angle - TAU * (angle / TAU).round_ties_even()
}

/// The distance between two points.
pub(crate) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A vector turned counter-clockwise by `angle`.
pub(crate) fn turned([x, y]: [f64; 2], angle: f64) -> [f64; 2] {
    let (sin, cos) = angle.sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

/// A number in [0, 1) that looks unrelated to those of other seeds.
pub(crate) fn scatter(seed: usize) -> f64 {
    let mut bits = (seed as u64).wrapping_add(1);
    for _ in 0..3 {
        bits = bits.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        bits ^= bits >> 31;
    }
    (bits >> 11) as f64 / (1u64 << 53) as f64
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The space spanned by some rows whose entries are of order 1, as an orthonormal basis.
#[derive(Debug, Default)]
pub(crate) struct RowSpace(Vec<Vec<f64>>);

impl RowSpace {
    const NEGLIGIBLE: f64 = 1e-9;

    /// Adds a row, and says whether that raised the rank.
    pub fn insert(&mut self, row: Vec<f64>) -> bool {
        let (rest, length) = self.remainder(row);
        if length > Self::NEGLIGIBLE {
            self.0.push(rest.iter().map(|entry| entry / length).collect());
        }
        length > Self::NEGLIGIBLE
    }

    /// Whether `row`, of any size, lies in the space.
    pub fn spans(&self, row: Vec<f64>) -> bool {
        let length = dot(&row, &row).sqrt();
        self.remainder(row).1 <= 100.0 * Self::NEGLIGIBLE * length
    }

    fn remainder(&self, mut row: Vec<f64>) -> (Vec<f64>, f64) {
        for unit in &self.0 {
            let along = dot(unit, &row);
            row.iter_mut().zip(unit).for_each(|(entry, unit)| *entry -= along * unit);
        }
        let length = dot(&row, &row).sqrt();
        (row, length)
    }
}

/// The x that minimises |rows · x − targets|² + damping · |x|².
pub(crate) fn damped_least_squares(rows: &[Vec<f64>], targets: &[f64], damping: f64) -> Vec<f64> {
    let count = rows.first().map_or(0, Vec::len);
    let mut system = vec![vec![0.0; count + 1]; count];
    for (row, &target) in rows.iter().zip(targets) {
        for (equation, &weight) in system.iter_mut().zip(row).filter(|pair| *pair.1 != 0.0) {
            let entries = row.iter().chain([&target]);
            equation.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += weight * entry);
        }
    }
    (0..count).for_each(|at| system[at][at] += damping);
    // The matrix is positive definite, so elimination needs no pivoting.
    for at in 0..count {
        let pivot = std::mem::take(&mut system[at]);
        for equation in system.iter_mut().filter(|it| it.get(at).is_some_and(|&it| it != 0.0)) {
            let factor = equation[at] / pivot[at];
            equation.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        system[at] = pivot;
    }
    (0..count).map(|at| system[at][count] / system[at][at]).collect()
}

/// The points of (−1, 1) at which interpolation by a polynomial is best behaved.
pub fn chebyshev_nodes(count: usize) -> Vec<f64> {
    (0..count).map(|at| -(PI * (at as f64 + 0.5) / count as f64).cos()).collect()
}

/// The coefficients, constant first, of the polynomial that takes `values` at `nodes`.
pub(crate) fn interpolate(nodes: &[f64], mut values: Vec<f64>) -> Vec<f64> {
    let count = nodes.len();
    for span in 1..count {
        for at in (span..count).rev() {
            values[at] = (values[at] - values[at - 1]) / (nodes[at] - nodes[at - span]);
        }
    }
    for node in (0..count - 1).rev() {
        for at in node..count - 1 {
            values[at] -= nodes[node] * values[at + 1];
        }
    }
    values
}

/// The polynomial with these coefficients, constant first, at `x`.
pub(crate) fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// Where a function with one valley between `a` and `b` is least, and its value there.
pub(crate) fn golden_minimum(mut a: f64, mut b: f64, function: impl Fn(f64) -> f64) -> (f64, f64) {
    const RATIO: f64 = 0.381_966_011_250_105;
    let mut best = (a + RATIO * (b - a), function(a + RATIO * (b - a)));
    for _ in 0..64 {
        if (b - best.0).abs() < (a - best.0).abs() {
            std::mem::swap(&mut a, &mut b);
        }
        let at = best.0 + RATIO * (b - best.0);
        let value = function(at);
        if value < best.1 {
            a = best.0;
            best = (at, value);
        } else {
            b = at;
        }
    }
    best
}
