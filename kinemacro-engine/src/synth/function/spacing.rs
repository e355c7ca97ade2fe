//! Precision points between the rows of a table.

use kinemacro_core::expr::numeric::chebyshev_nodes;

/// `count` pairs at the zeros of a Chebyshev polynomial over the table, whose inputs rise or fall
/// throughout.
pub fn chebyshev(table: &[[f64; 2]], count: u16) -> Vec<[f64; 2]> {
    let (first, last) = (table[0][0], table[table.len() - 1][0]);
    let pair = |node: f64| {
        let input = first + (last - first) * 0.5 * (1.0 + node);
        [input, interpolated(table, input)]
    };
    chebyshev_nodes(count.into()).into_iter().map(pair).collect()
}

/// By the cubic through the four nearest rows.
fn interpolated(table: &[[f64; 2]], input: f64) -> f64 {
    let direction = table[1][0] - table[0][0];
    let after = table.partition_point(|row| (row[0] - input) * direction < 0.0);
    let start = after.saturating_sub(2).min(table.len().saturating_sub(4));
    let rows = &table[start..table.len().min(start + 4)];
    let term = |&[x, y]: &[f64; 2]| {
        let others = rows.iter().filter(|other| other[0] != x);
        others.fold(y, |term, other| term * (input - other[0]) / (x - other[0]))
    };
    rows.iter().map(term).sum()
}
