//! The assembled pose and the range of the input, against closed forms.

mod dead_centres;
mod far_from_origin;
mod hints;

use kinemacro_core::model::Model;
use kinemacro_core::{Compiled, InputRange, compile};

#[track_caller]
fn with_compiled<R>(text: &str, study: impl FnOnce(&Compiled<'_>) -> R) -> R {
    let model = Model::from_text(text).unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"));
    study(&compile(&model).unwrap_or_else(|errors| panic!("{text}\n{errors:#?}")))
}

#[track_caller]
fn range(text: &str) -> InputRange {
    with_compiled(text, |compiled| compiled.forward.range.clone().expect("a loop"))
}

/// The input must lock at `expected`, and pass no change point on the way.
#[track_caller]
fn assert_locks(text: &str, expected: [f64; 2], tolerance: f64) {
    let range = range(text);
    let fits = |end: usize| {
        range.limits[end].as_ref().is_some_and(|it| (it.0 - expected[end]).abs() < tolerance)
    };
    assert!(
        fits(0) && fits(1) && range.change_points.is_empty(),
        "{text}\n{range:?}\nnot {expected:?}"
    );
}

/// The motion must repeat after `period`, with so many change points in it.
#[track_caller]
fn assert_repeats(text: &str, period: f64, change_points: usize) {
    let range = range(text);
    let fits = range.period.is_some_and(|found| (found / period - 1.0).abs() < 1e-9);
    assert!(fits && range.change_points.len() == change_points, "{text}\n{range:?}");
}
