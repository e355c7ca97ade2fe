//! The choice among the copies of a batch's loops.

use kinemacro::__private::{self as rt, Kernel, Mode};
use kinemacro::Error;

/// Yields q · qd + qdd, which shows by its rounding which copy ran.
struct Product;

impl Kernel<f64, 0> for Product {
    type Inputs = f64;
    type State = f64;

    fn cos_sin<M: Mode>(_: f64) -> [[f64; 2]; 0] {
        []
    }

    fn lanes<M: Mode>(&self, []: [[f64; 2]; 0], q: f64, qd: f64, qdd: f64) -> (f64, bool) {
        (M::mul_add(q, qd, qdd), true)
    }

    fn checked(&self, _: f64, _: f64, _: f64) -> Result<f64, Error> {
        unreachable!("every sample is good")
    }
}

#[test]
fn each_copy_runs_in_turn_and_the_best_by_default() {
    // (1 + ε)(1 − ε) − 1 is −ε², or 0 if the product is rounded.
    let fuses = || {
        let (mut out, e) = ([f64::NAN], f64::EPSILON);
        rt::batch(Product, &[1.0 + e], &[1.0 - e], &[-1.0], &mut out, |x| *x).unwrap();
        out == [-e * e]
    };
    let baseline = ("baseline", cfg!(any(target_feature = "fma", target_arch = "aarch64")));
    let expected = [&[baseline], wider_copies()].concat();
    let (before, mut found) = (fuses(), Vec::new());
    rt::on_each_copy(&mut |copy| found.push((copy, fuses())));
    assert_eq!(found, expected);
    assert_eq!([before, fuses()], [expected.last().unwrap().1; 2]);
}

/// The copies beyond the baseline that this processor can run, each of which fuses.
fn wider_copies() -> &'static [(&'static str, bool)] {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        let is_a_copy = cfg!(all(target_arch = "x86_64", not(target_feature = "avx512vl")));
        if is_a_copy && is_x86_feature_detected!("avx512vl") {
            return &[("AVX2", true), ("AVX-512", true)];
        }
        return &[("AVX2", true)];
    }
    &[]
}
