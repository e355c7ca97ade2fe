//! Small linear systems without branches.

use crate::expr::{Expr, FastMap};

/// The determinant and the adjugate of a square matrix with 1 to 31 rows.
///
/// Cofactors need no pivot, so one formula serves every pose. Minors are shared and zeros skipped.
pub(crate) fn adjugate<'g>(matrix: &[Vec<Expr<'g>>]) -> (Expr<'g>, Vec<Vec<Expr<'g>>>) {
    let (count, mut minors) = (matrix.len(), FastMap::default());
    let all = (1u32 << count) - 1;
    let mut cofactor = |row: usize, column: usize| {
        let minor = minor(matrix, all ^ (1 << row), all ^ (1 << column), &mut minors);
        if (row + column).is_multiple_of(2) { minor } else { -minor }
    };
    let adjugate =
        (0..count).map(|column| (0..count).map(|row| cofactor(row, column)).collect()).collect();
    (minor(matrix, all, all, &mut minors), adjugate)
}

/// The determinant of the rows and columns whose bits are set.
fn minor<'g>(
    matrix: &[Vec<Expr<'g>>],
    rows: u32,
    columns: u32,
    known: &mut FastMap<(u32, u32), Expr<'g>>,
) -> Expr<'g> {
    let graph = matrix[0][0].graph();
    if rows == 0 {
        return graph.constant(1.0);
    }
    if let Some(&found) = known.get(&(rows, columns)) {
        return found;
    }
    let row = rows.trailing_zeros() as usize;
    let mut sum = graph.constant(0.0);
    let kept = (0..matrix.len()).filter(|column| columns & (1 << column) != 0);
    for (place, column) in kept.enumerate() {
        if !matrix[row][column].is_zero() {
            let term = matrix[row][column]
                * minor(matrix, rows ^ (1 << row), columns ^ (1 << column), known);
            sum = if place % 2 == 0 { sum + term } else { sum - term };
        }
    }
    known.insert((rows, columns), sum);
    sum
}

/// The sum of the products of pairs.
pub(super) fn inner<'g>(
    pairs: impl IntoIterator<Item = (Expr<'g>, Expr<'g>)>,
    zero: Expr<'g>,
) -> Expr<'g> {
    pairs.into_iter().fold(zero, |sum, (a, b)| sum + a * b)
}
