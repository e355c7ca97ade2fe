//! Numbers worked out at compile time and looked up at run time.

use crate::math::{Float, max, min};

/// Rows of constants in both precisions, so that `f32` code never converts an `f64`. They lie
/// apart, so that a program links only those that it reads.
#[derive(Debug)]
pub struct Table<const ROWS: usize, const COLUMNS: usize> {
    double: &'static [[f64; COLUMNS]; ROWS],
    single: &'static [[f32; COLUMNS]; ROWS],
}

/// The same rows in `f32`.
pub const fn narrowed<const ROWS: usize, const COLUMNS: usize>(
    double: [[f64; COLUMNS]; ROWS],
) -> [[f32; COLUMNS]; ROWS] {
    let mut single = [[0.0; COLUMNS]; ROWS];
    let mut cell = 0;
    while cell < ROWS * COLUMNS {
        let (row, column) = (cell / COLUMNS, cell % COLUMNS);
        single[row][column] = double[row][column] as f32;
        cell += 1;
    }
    single
}

impl<const ROWS: usize, const COLUMNS: usize> Table<ROWS, COLUMNS> {
    pub const fn new(
        double: &'static [[f64; COLUMNS]; ROWS],
        single: &'static [[f32; COLUMNS]; ROWS],
    ) -> Self {
        Self { double, single }
    }

    /// The entry in the nearest row that there is; NaN stands for row 0. A column that
    /// the table lacks reads as NaN.
    #[inline(always)]
    pub fn entry<T: Float>(&self, row: T, column: usize) -> T {
        if ROWS == 0 || column >= COLUMNS {
            return T::of(f64::NAN);
        }
        let last = T::of(const { ROWS.saturating_sub(1) as f64 });
        // The second bound only shows the compiler that there is no panic.
        let row = (T::to_index(min(max(row, T::of(0.0)), last)) as usize).min(ROWS - 1);
        T::load_either(&self.double[row][column], &self.single[row][column])
    }
}
