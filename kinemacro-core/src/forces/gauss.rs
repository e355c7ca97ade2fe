//! Gaussian elimination in a fixed order, for matrices whose pivots are positive wherever they are sound.

use crate::expr::Expr;

/// A square matrix as L U. The ones of L are not stored.
pub(super) struct Factors<'g>(Vec<Vec<Expr<'g>>>);

impl<'g> Factors<'g> {
    pub fn new(mut rows: Vec<Vec<Expr<'g>>>) -> Self {
        for at in 0..rows.len() {
            let (above, below) = rows.split_at_mut(at + 1);
            let top = &above[at];
            for row in below.iter_mut().filter(|row| !row[at].is_zero()) {
                row[at] = row[at] * top[at].recip();
                (at + 1..top.len()).for_each(|next| row[next] = row[next] - row[at] * top[next]);
            }
        }
        Self(rows)
    }

    pub fn pivot(&self, at: usize) -> Expr<'g> {
        self.0[at][at]
    }

    /// The x for which the matrix times x is `right`.
    pub fn solve(&self, mut right: Vec<Expr<'g>>) -> Vec<Expr<'g>> {
        for (at, row) in self.0.iter().enumerate() {
            right[at] = (0..at).fold(right[at], |rest, known| rest - row[known] * right[known]);
        }
        for (at, row) in self.0.iter().enumerate().rev() {
            let rest =
                (at + 1..row.len()).fold(right[at], |rest, known| rest - row[known] * right[known]);
            right[at] = rest * row[at].recip();
        }
        right
    }
}
