//! A four-bar. The result is the pin C.

use std::hint::black_box;

use kinemacro::__private::Mode;
use kinemacro_engine::Mechanism;
use kinemacro_harness::agreement::difference;
use kinemacro_harness::timing::timed;

use crate::plane::{Number, Point, Vector, motion, n, position, xy};
use crate::rivals::crank;
use crate::rivals::dyads::{Method, Vectors};
use crate::rivals::hand::{Formulas, Fused};
use crate::rivals::newton::{Loops, canceller, close, columns, stack};
use crate::suite::{Orders, POSES, Samples, Solver, Suite, Work};

kinemacro::mechanism! {
    mod crank_rocker = "../tests/cases/dyads/crank_rocker.mech";

    mod adjustable {
        param base = 100 mm;
        param throw = 40 mm;
        param reach = 120 mm;
        param swing = 80 mm;
        ground { A: (0, 0), D: (base, 0) }
        link crank   { A, B: throw }
        link coupler { B, C: reach }
        link rocker  { D, C: swing }
        input theta = angle(crank);
        assemble { theta: 40 deg, C: (140 mm, 70 mm) }
    }
}

const CRANK: f64 = 0.04;
const COUPLER: f64 = 0.12;
const ROCKER: f64 = 0.08;
const BASE: f64 = 0.1;

pub fn enter<T: Number>(suite: &mut Suite) {
    enter! {
        suite, crank_rocker, Samples::<T>::turn(),
        read: |state| position(&state.C), motion(&state.C);
        model: adjustable::Model::<T>::default();
        newton: newton from [0.6, 1.1];
        hand: Hand;
        textbook: textbook;
    }
}

/// Enters the other ways to call the generated code, and the engine.
pub fn enter_variants(suite: &mut Suite) {
    let Samples { q, qd, qdd } = Samples::<f64>::turn();
    let wanted: Vec<_> = (0..POSES).map(|at| expected(q[at], qd[at], qdd[at])).collect();

    let pairs: Vec<_> = q.iter().map(|q| (q.cos(), q.sin())).collect();
    let mut task = suite.task("crank_rocker", Orders::All, Samples::<f64>::turn());
    task.expect(wanted.clone());
    task.all(Solver::CosSin, move |_, qd, qdd, out| {
        for (((&pair, &qd), &qdd), out) in pairs.iter().zip(qd).zip(qdd).zip(out) {
            let Ok(state) = crank_rocker::acceleration_from_cos_sin(pair, qd, qdd) else {
                return false;
            };
            *out = motion(&state.C);
        }
        true
    });

    let text = include_str!("../../../tests/cases/dyads/crank_rocker.mech");
    let query = text
        .parse::<Mechanism>()
        .and_then(|it| it.query(&["C.x", "C.y", "C.vx", "C.vy", "C.ax", "C.ay"]));
    let [mut one, mut many] = [(); 2].map(|()| query.clone().expect("the case compiles"));
    task.all(Solver::Engine, move |q, qd, qdd, out| {
        let mut samples = q.iter().zip(qd).zip(qdd).zip(out);
        samples.all(|(((&q, &qd), &qdd), out)| one.solve(&[q], &[qd], &[qdd], out).is_ok())
    });
    task.all(Solver::EngineBatch, move |q, qd, qdd, out| {
        many.solve_many(q, qd, qdd, out.as_flattened_mut()).is_ok()
    });

    const TURNS: usize = 64;
    // A single call is over in about the time that a sleeping processor takes to wake.
    const CALLS: usize = 16;
    for (solver, threads) in [(Solver::OneThread, 1), (Solver::TwoThreads, 2)] {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
        let ([q, qd, qdd], wanted) =
            ([&q, &qd, &qdd].map(|turn| turn.repeat(TURNS)), wanted.repeat(TURNS));
        let run = move |out: &mut [[f64; 6]]| {
            pool.install(|| {
                timed(CALLS * out.len(), || {
                    for _ in 0..CALLS {
                        let outcome = crank_rocker::batch::par_acceleration(
                            black_box(&q),
                            &qd,
                            &qdd,
                            out,
                            |state| motion(&state.C),
                        );
                        assert!(outcome.is_ok(), "{solver:?} fails");
                        black_box(&mut *out);
                    }
                })
            })
        };
        let mut out = vec![[0.0; 6]; wanted.len()];
        run(&mut out);
        assert!(difference(&wanted, &out) <= f64::AGREEMENT, "{solver:?} differs");
        suite.add(Work::on("crank_rocker"), solver, move || run(&mut out));
    }
}

/// What the generated code gives, to check rivals that run elsewhere.
pub fn expected(q: f64, qd: f64, qdd: f64) -> [f64; 6] {
    crank_rocker::acceleration(q, qd, qdd).map_or([f64::NAN; 6], |state| motion(&state.C))
}

struct Hand;

impl<T: Number> Formulas<T, 1> for Hand {
    type Inputs = T;
    type Result = Point<T>;

    #[inline(always)]
    fn solve<M: Mode>([u]: [Vector<T>; 1], qd: T, qdd: T) -> (Point<T>, bool) {
        let (b, d) = (M::crank(xy(-0.0, -0.0), CRANK, u, qd, qdd), Point::fixed(xy(BASE, -0.0)));
        let ([_, rocker], meets) = Vectors::dyad::<T, M>([b, d], [COUPLER, ROCKER], 1.0);
        (rocker.tip::<M>(d), meets)
    }
}

/// Freudenstein's equation for each angle, solved for the tangent of its half.
#[inline(always)]
fn textbook<T: Number>([t2, w2, alpha2]: [T; 3]) -> Option<Point<T>> {
    let [a, b, c, d] = [CRANK, COUPLER, ROCKER, BASE].map(n::<T>);
    let (u2, two) = (t2.direction(), n::<T>(2.0));
    let angle = |square: T, constant: T| {
        let discriminant = u2.y * u2.y - square * constant;
        (discriminant > T::zero()).then(|| two * ((u2.y - discriminant.sqrt()) / square).atan())
    };
    let (k1, k2, k3) = (d / a, d / c, (a * a - b * b + c * c + d * d) / (two * a * c));
    let (k4, k5) = (d / b, (c * c - d * d - a * a - b * b) / (two * a * b));
    let t4 = angle(u2.x - k1 - k2 * u2.x + k3, k1 - (k2 + T::one()) * u2.x + k3)?;
    let t3 = angle(u2.x - k1 + k4 * u2.x + k5, k1 + (k4 - T::one()) * u2.x + k5)?;

    let [u23, u43] = [t2 - t3, t4 - t3].map(T::direction);
    let w3 = a * w2 * (t2 - t4).sin() / (b * u43.y);
    let w4 = a * w2 * u23.y / (c * u43.y);
    let alpha4 =
        (a * (alpha2 * u23.y + w2 * w2 * u23.x) + b * w3 * w3 - c * w4 * w4 * u43.x) / (c * u43.y);
    Some(Point::fixed(xy(BASE, -0.0)).arm(t4.direction() * c, w4, alpha4))
}

/// The unknowns are the angles of the coupler and the rocker.
#[inline(always)]
fn newton<T: Number, const RATES: bool>(unknowns: &mut [T; 2], input: [T; 3]) -> Option<Point<T>> {
    let (b, d) = (crank(xy(0.0, 0.0), CRANK, input), Point::fixed(xy(BASE, -0.0)));
    let Loops { jacobian, legs: [r3, r4], .. } = close(unknowns, COUPLER, |[t3, t4]| {
        let (r3, r4) = (t3.direction() * n(COUPLER), t4.direction() * n(ROCKER));
        Loops {
            gap: stack(&[b.p + r3 - r4 - d.p]),
            jacobian: columns([[r3.perp()], [-r4.perp()]]),
            legs: [r3, r4],
        }
    })?;
    if !RATES {
        return Some(Point::fixed(d.p + r4));
    }
    let cancel = canceller(jacobian)?;
    let [w3, w4] = cancel(stack(&[b.v]));
    let [_, alpha4] = cancel(stack(&[b.a - r3 * (w3 * w3) + r4 * (w4 * w4)]));
    Some(d.arm(r4, w4, alpha4))
}
