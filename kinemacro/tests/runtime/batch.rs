//! The batch driver, on a kernel small enough to check by eye.

use kinemacro::__private::{self as rt, Kernel, Mode, Scalar};
use kinemacro::{BatchError, Error};

/// Yields [sin q, √qd, qdd], and cannot reach a negative `qd`.
#[derive(Clone, Copy)]
struct Probe;

impl Kernel<f64, 1> for Probe {
    type Inputs = f64;
    type State = [f64; 3];

    #[inline(always)]
    fn cos_sin<M: Mode>(q: f64) -> [[f64; 2]; 1] {
        [M::cos_sin(q)]
    }

    #[inline(always)]
    fn lanes<M: Mode>(
        &self,
        [[_, sin]]: [[f64; 2]; 1],
        q: f64,
        qd: f64,
        qdd: f64,
    ) -> ([f64; 3], bool) {
        let ok = M::covers(q) & (qd >= 0.0);
        (M::guard(ok, [sin, rt::sqrt(qd), qdd]), ok)
    }

    fn checked(&self, q: f64, qd: f64, qdd: f64) -> Result<[f64; 3], Error> {
        const ERRORS: [Error; 2] = [rt::not_finite("q"), rt::unreachable("C", "")];
        match [q.is_finite(), qd >= 0.0] {
            [true, true] => Ok(self.lanes::<Scalar>(Self::cos_sin::<Scalar>(q), q, qd, qdd).0),
            passed => Err(rt::first_fault(passed, &ERRORS)),
        }
    }
}

fn ramp(len: usize) -> Vec<f64> {
    (0..len).map(|i| i as f64).collect()
}

/// Runs a batch on each copy of its loops, all of which must have the same outcome.
fn run(q: &[f64], qd: &[f64]) -> Result<(), BatchError> {
    let mut outcomes = Vec::new();
    rt::on_each_copy(&mut |copy| outcomes.push(run_copy(copy, q, qd)));
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:?}");
    outcomes[0]
}

/// Checks every sample: right if it can be solved, NaN if not.
fn run_copy(copy: &str, q: &[f64], qd: &[f64]) -> Result<(), BatchError> {
    let mut out = vec![[-7.0; 3]; q.len()];
    let outcome = rt::batch(Probe, q, qd, &ramp(q.len()), &mut out, |state| *state);
    for (i, found) in out.iter().enumerate() {
        if q[i].is_finite() && qd[i] >= 0.0 {
            assert!((found[0] - q[i].sin()).abs() <= f64::EPSILON, "{copy}, sample {i}");
            assert_eq!(found[1..], [qd[i].sqrt(), i as f64], "{copy}");
        } else {
            assert!(found.iter().all(|x| x.is_nan()), "{copy}, sample {i}");
        }
    }
    outcome
}

#[test]
fn any_length_works() {
    for len in (0..40).chain(120..140).chain(250..270).chain([511, 512, 513, 1000]) {
        assert_eq!(run(&ramp(len), &ramp(len)), Ok(()));
    }
}

#[test]
fn a_failure_is_found_wherever_it_is() {
    for bad in 0..300 {
        let mut qd = ramp(300);
        qd[bad] = -1.0;
        let outcome = run(&ramp(300), &qd);
        assert!(matches!(outcome, Err(BatchError::Failed { count: 1, first, .. }) if first == bad));
    }
}

#[test]
fn huge_angles_are_solved_and_not_counted() {
    let mut q = ramp(600);
    (q[0], q[300], q[599]) = (1e9, -1e300, f64::MAX);
    assert_eq!(run(&q, &ramp(600)), Ok(()));
}

#[test]
fn failures_are_counted_and_the_first_is_explained() {
    let (mut q, mut qd) = (ramp(900), ramp(900));
    (q[5], q[300], qd[301], qd[899]) = (1e20, f64::NAN, -1.0, -1.0);
    let failure = run(&q, &qd).unwrap_err();
    let cause = rt::not_finite("q");
    assert!(
        matches!(failure, BatchError::Failed { count: 3, first: 300, error, .. } if error == cause)
    );
    assert_eq!(failure.to_string(), format!("3 samples failed, the first at index 300: {cause}"));

    let failure = run(&[0.0, f64::INFINITY], &[0.0; 2]).unwrap_err();
    assert_eq!(failure.to_string(), format!("1 sample failed, at index 1: {cause}"));
}

#[test]
fn unequal_lengths_touch_nothing() {
    for (slice, len, [qd, qdd, out]) in
        [("qd", 2, [2, 3, 3]), ("qdd", 4, [3, 4, 3]), ("out", 1, [3, 3, 1])]
    {
        let mut out = vec![-7.0; out];
        let outcome = rt::batch(Probe, &ramp(3), &ramp(qd), &ramp(qdd), &mut out, |s| s[0]);
        assert_eq!(
            outcome.unwrap_err().to_string(),
            format!("`{slice}` has length {len} but `q` has length 3; pass slices of equal length")
        );
        assert!(out.iter().all(|&x| x == -7.0));
    }
}
