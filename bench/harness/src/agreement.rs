//! Whether two solvers give the same results.

/// The largest difference, relative to the largest value in the same pair of columns. NaN counts as infinite.
pub fn difference<T: Copy + Into<f64>, const N: usize>(
    expected: &[[T; N]],
    found: &[[T; N]],
) -> f64 {
    let mut worst = if expected.len() == found.len() { 0.0 } else { f64::INFINITY };
    for column in 0..N {
        let pair = expected.iter().flat_map(|row| [row[column], row[(column ^ 1).min(N - 1)]]);
        let scale = pair.fold(0.0, |largest, value| f64::max(largest, value.into().abs()));
        for (expected, found) in expected.iter().zip(found) {
            let miss = (expected[column].into() - found[column].into()).abs();
            worst = if miss.is_nan() { f64::INFINITY } else { worst.max(miss / scale) };
        }
    }
    worst
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_or_missing_result_is_a_difference() {
        let right = [[4.0, 0.0], [1.0, 2.0]];
        assert_eq!(difference(&right, &[[4.0, 0.0], [1.0, 3.0]]), 0.25);
        assert_eq!(difference(&right, &[[4.0, f64::NAN], [1.0, 2.0]]), f64::INFINITY);
        assert_eq!(difference(&right, &right[..1]), f64::INFINITY);
    }
}
