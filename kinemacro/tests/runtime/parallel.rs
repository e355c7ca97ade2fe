//! Batches on several threads.

use kinemacro::BatchError;

kinemacro::mechanism! {
    /// A ladder of length 5 between a floor and a wall.
    mod ladder {
        param length = 5;
        ground { O: (0, 0) }
        link rails { F, W: length }
        slide floor: F on ground along O at 0 deg;
        slide wall:  W on ground along O at 90 deg;
        input foot = travel(floor);
        assemble { foot: 3, W: (0, 4) }
    }
}

#[test]
fn every_sample_is_solved() {
    for count in [0, 1, 2047, 2048, 2049, 10_000] {
        let q: Vec<f64> = (0..count).map(|at| 4e-4 * at as f64).collect();
        let (qd, mut out) = (vec![1.0; count], vec![0.0; count]);
        let outcome = ladder::batch::par_velocity(&q, &qd, &mut out, |state| state.wall.velocity());
        assert_eq!(outcome, Ok(()));
        for (x, found) in q.iter().zip(out) {
            assert!((found + x / (25.0 - x * x).sqrt()).abs() < 1e-14, "{x}");
        }
    }
}

#[test]
fn failures_are_counted_over_all_threads() {
    let model = ladder::Params { length: 13.0_f32 }.build().unwrap();
    let (mut q, mut out) = (vec![5.0; 10_000], vec![0.0; 10_000]);
    (q[4100], q[4101], q[7000], q[9999]) = (14.0, f32::NAN, f32::NAN, -14.0);
    let outcome = model.batch().par_position(&q, &mut out, |state| state.wall.travel());
    let cause = model.position(14.0).unwrap_err();
    assert!(
        matches!(outcome, Err(BatchError::Failed { count: 4, first: 4100, error, .. }) if error == cause)
    );
    for (q, found) in q.into_iter().zip(out) {
        assert!(if q == 5.0 { (found - 12.0).abs() < 1e-5 } else { found.is_nan() });
    }
}

#[test]
fn unequal_lengths_touch_nothing() {
    let (q, mut out) = (vec![3.0; 5000], vec![-7.0; 5000]);
    let outcome =
        ladder::batch::par_acceleration(&q, &q, &q[1..], &mut out, |state| state.wall.travel());
    assert!(matches!(outcome, Err(BatchError::LengthMismatch { slice: "qdd", .. })));
    assert!(out.iter().all(|&value| value == -7.0));
}
