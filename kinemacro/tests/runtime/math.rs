//! Our elementary functions against the standard library's.

use std::f64::consts::{FRAC_PI_2, PI};

use kinemacro::__private::{self as rt, Lanes, Mode, Scalar};

/// `count` numbers spread evenly but in no order over −1..1, by a Weyl sequence.
fn spread(count: u64) -> impl Iterator<Item = f64> {
    (1..=count).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) as i64 as f64 / 2_f64.powi(63))
}

macro_rules! suite {
    ($module:ident, $float:ident, $moderate:expr) => {
        mod $module {
            use super::*;

            /// The error in units of the last place of `expected`.
            fn ulps(found: $float, expected: f64) -> f64 {
                let size = (expected as $float).abs();
                (f64::from(found) - expected).abs() / f64::from(size.next_up() - size)
            }

            #[track_caller]
            fn check_sin_cos<M: Mode>(x: $float) {
                let (sin, cos) = M::sin_cos(x);
                let expected = f64::from(x).sin_cos();
                for (found, expected) in [(sin, expected.0), (cos, expected.1)] {
                    let argument = f64::from(x.abs() * $float::EPSILON.powi(2));
                    let beside_zero =
                        x.abs() <= $moderate && (f64::from(found) - expected).abs() <= argument;
                    assert!(
                        ulps(found, expected) <= 2.0 || beside_zero,
                        "{x:e}: {found:e} for {expected:e}"
                    );
                }
            }

            fn check_every_mode(x: $float) {
                check_sin_cos::<Scalar>(x);
                check_sin_cos::<Lanes<false>>(x);
                check_sin_cos::<Lanes<true>>(x);
            }

            #[test]
            fn sin_cos_of_moderate_angles() {
                for range in [1e-30, 1e-4, 0.06, 1.0, 7.0, 400.0, $moderate / 125.0, $moderate] {
                    spread(20_000).for_each(|x| check_every_mode((x * range) as $float));
                }
                // Multiples of π/512 hold the zeros, the table's entries and the points between them.
                for step in (-1100..=1100).chain((-8000..=8000).map(|eighth| 128 * eighth)) {
                    let x = (f64::from(step) * PI / 512.0) as $float;
                    [x.next_down(), x, x.next_up()].into_iter().for_each(check_every_mode);
                }
            }

            #[test]
            fn sin_cos_is_exact_at_zero() {
                let zero: $float = 0.0;
                assert_eq!(Scalar::sin_cos(zero), (0.0, 1.0));
                assert_eq!(Lanes::<false>::sin_cos(zero), (0.0, 1.0));
                assert_eq!(Lanes::<true>::sin_cos(zero), (0.0, 1.0));
            }

            #[test]
            fn scalar_sin_cos_of_huge_angles() {
                for exponent in 10..$float::MAX_EXP {
                    let range = 2_f64.powi(exponent);
                    spread(100).for_each(|x| check_sin_cos::<Scalar>((x * range) as $float));
                    check_sin_cos::<Scalar>((FRAC_PI_2 * range) as $float);
                }
                check_sin_cos::<Scalar>($float::MAX);
                check_sin_cos::<Scalar>($float::MIN);
            }

            #[test]
            fn angles_that_are_not_finite_give_nan() {
                for x in [$float::NAN, $float::INFINITY, $float::NEG_INFINITY] {
                    let (sin, cos) = Scalar::sin_cos(x);
                    assert!(sin.is_nan() && cos.is_nan());
                    assert!(!Lanes::<true>::covers(x));
                }
            }

            #[test]
            fn lanes_cover_the_moderate_angles_alone() {
                let limit: $float = $moderate;
                assert!(Lanes::<false>::covers(limit) && Lanes::<false>::covers(-limit));
                assert!(!Lanes::<false>::covers(limit.next_up()));
            }

            #[test]
            fn every_mode_bounds_an_argument_alike() {
                let (bound, nan): ($float, _) = (1e9, $float::NAN);
                let beyond = [bound.next_up(), $float::INFINITY, nan];
                for (x, is_within) in [0.0, 1.0, bound]
                    .map(|x| (x, true))
                    .into_iter()
                    .chain(beyond.map(|x| (x, false)))
                {
                    for x in [x, -x] {
                        assert_eq!(Scalar::is_within(x, bound), is_within, "{x}");
                        assert_eq!(Lanes::<true>::is_within(x, bound), is_within, "{x}");
                    }
                }
            }

            #[test]
            fn atan2_at_every_scale() {
                for scale in [1.0, 3.0, $float::MAX, $float::MIN_POSITIVE] {
                    for (angle, squash) in spread(40_000).zip([1.0, 1.0, 1e-3].iter().cycle()) {
                        let (sin, cos) = (angle * PI).sin_cos();
                        let (y, x) = ((sin * squash) as $float * scale, cos as $float * scale);
                        let (found, expected) = (rt::atan2(y, x), f64::from(y).atan2(x.into()));
                        let wrapped = found == PI as $float && ulps(-found, expected) <= 2.0;
                        assert!(ulps(found, expected) <= 2.0 || wrapped, "{y:e}, {x:e}: {found:e}");
                    }
                }
            }

            #[test]
            fn atan2_on_the_axes() {
                let pi = PI as $float;
                for y in [0.0, -0.0, 1e-17, -1e-17] {
                    assert_eq!(rt::atan2(y, -1.0), pi);
                    assert_eq!(rt::atan2(y, 1.0), y);
                }
                assert_eq!(rt::atan2(1.0, 0.0), pi / 2.0);
                assert_eq!(rt::atan2(-1.0, -0.0), -pi / 2.0);
                assert_eq!(rt::atan2($float::MAX, $float::MAX), pi / 4.0);
                assert_eq!(rt::atan2::<$float>(0.0, 0.0), 0.0);
                assert_eq!(rt::atan2::<$float>(-0.0, -0.0), 0.0);
                for other in [0.0, 1.0, -1.0, $float::NAN] {
                    assert!(rt::atan2($float::NAN, other).is_nan());
                    assert!(rt::atan2(other, $float::NAN).is_nan());
                }
            }

            #[test]
            fn round_at_every_size() {
                let scaled = (-3..70).flat_map(|e| spread(200).map(move |x| x * 2_f64.powi(e)));
                let edges =
                    [0.5, 1.5, -2.5, (0.5 as $float).next_down(), $float::MAX, $float::INFINITY];
                for x in scaled.map(|x| x as $float).chain(edges) {
                    assert_eq!(rt::round(x), x.round_ties_even(), "{x:e}");
                }
                assert!(rt::round($float::NAN).is_nan());
            }

            #[test]
            fn min_and_max_yield_the_second_number_on_nan() {
                let (one, nan): ($float, _) = (1.0, $float::NAN);
                assert_eq!((rt::min(one, 2.0), rt::max(one, 2.0)), (1.0, 2.0));
                assert_eq!((rt::min(nan, one), rt::max(nan, one)), (1.0, 1.0));
                assert!(rt::min(one, nan).is_nan() && rt::max(one, nan).is_nan());
            }

            #[test]
            fn table_rows_are_rounded_and_clamped() {
                const ROWS: [[f64; 2]; 3] = [[0.1, 0.2], [1.1, 1.2], [2.1, 2.2]];
                static TABLE: rt::Table<3, 2> =
                    rt::Table::new(&ROWS, &const { rt::narrowed(ROWS) });
                let rows = [-1e30, $float::NAN, 0.49, 1.0, 2.5, 3.0, $float::INFINITY];
                let found = rows.map(|row| TABLE.entry(row, 1));
                assert_eq!(found, [0.2, 0.2, 0.2, 1.2, 2.2, 2.2, 2.2]);
                assert!(TABLE.entry::<$float>(0.0, 2).is_nan());
            }
        }
    };
}

suite!(double, f64, 1e8);
suite!(single, f32, 6400.0);

/// No `f64` is nearer to a multiple of π/2. The cosine is from 2000-bit arithmetic.
#[test]
fn the_hardest_angle_to_reduce() {
    let x = 6_381_956_970_095_103.0 * 2_f64.powi(797);
    let (sin, cos) = Scalar::sin_cos(x);
    assert_eq!(sin, 1.0);
    assert!((cos / -4.687_165_924_254_628e-19 - 1.0).abs() <= 2.0 * f64::EPSILON);
}
