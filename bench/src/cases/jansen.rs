//! Jansen's leg: three dyads. The result is the toe T.

use crate::plane::{Number, Point, apex, motion, n, position, xy};
use crate::rivals::crank;
use crate::rivals::dyads::{Angles, Method, Vectors};
use crate::rivals::newton::{Loops, canceller, close, columns, stack};
use crate::suite::{Samples, Suite};

kinemacro::mechanism!(mod jansen = "../tests/cases/dyads/jansen.mech");

const CRANK: f64 = 15.0;
const MU: f64 = 50.0;
const ZU: f64 = 41.5;
const ML: f64 = 61.9;
const ZL: f64 = 39.3;
const WK: f64 = 39.4;
const LK: f64 = 36.7;

pub fn enter<T: Number>(suite: &mut Suite) {
    enter! {
        suite, jansen, Samples::<T>::turn(),
        read: |state| position(&state.T), motion(&state.T);
        newton: newton from [2.47, 1.23, -2.32, -1.28, -1.16, 2.65];
        Hand: by_dyads::<T, Vectors>;
        Textbook: by_dyads::<T, Angles>;
    }
}

/// The crank's pin M and the fixed pin Z.
#[inline(always)]
fn ends<T: Number>(input: [T; 3]) -> [Point<T>; 2] {
    [crank(xy(-0.0, -0.0), CRANK, input), Point::fixed(xy(-38.0, -7.8))]
}

#[inline(always)]
fn by_dyads<T: Number, M: Method>(input: [T; 3]) -> Option<Point<T>> {
    let [m, z] = ends(input);
    let [_, hip] = M::dyad([m, z], [MU, ZU], -1.0)?;
    let [_, lower] = M::dyad([m, z], [ML, ZL], 1.0)?;
    let w = z.arm(hip.r.turn(apex(ZU, 40.1, 55.8)), hip.omega, hip.alpha);
    let l = lower.tip(z);
    let [_, foot] = M::dyad([w, l], [WK, LK], -1.0)?;
    Some(l.arm(foot.r.turn(apex(LK, 49.0, 65.7)), foot.omega, foot.alpha))
}

/// The unknowns are the angles of MU, ZU, ML, ZL, WK and LK.
#[inline(always)]
fn newton<T: Number, const RATES: bool>(unknowns: &mut [T; 6], input: [T; 3]) -> Option<Point<T>> {
    let ([m, z], none) = (ends(input), xy(0.0, 0.0));
    let (to_w, to_t) = (apex(ZU, 40.1, 55.8), apex(LK, 49.0, 65.7));
    let Loops { jacobian, legs, .. } = close(unknowns, ML, |angles| {
        let legs =
            std::array::from_fn(|at| angles[at].direction() * n([MU, ZU, ML, ZL, WK, LK][at]));
        let [mu, zu, ml, zl, wk, lk] = legs;
        let (zm, zw) = (m.p - z.p, zu.turn(to_w));
        Loops {
            gap: stack(&[zm + mu - zu, zm + ml - zl, zw + wk - zl - lk]),
            jacobian: columns([
                [mu.perp(), none, none],
                [-zu.perp(), none, zw.perp()],
                [none, ml.perp(), none],
                [none, -zl.perp(), -zl.perp()],
                [none, none, wk.perp()],
                [none, none, -lk.perp()],
            ]),
            legs,
        }
    })?;
    let toe = legs[5].turn(to_t);
    if !RATES {
        return Some(Point::fixed(z.p + legs[3] + toe));
    }
    let cancel = canceller(jacobian)?;
    let omega = cancel(stack(&[m.v, m.v, none]));
    let [mu, zu, ml, zl, wk, lk] = std::array::from_fn(|at| -legs[at] * (omega[at] * omega[at]));
    let alpha = cancel(stack(&[m.a + mu - zu, m.a + ml - zl, zu.turn(to_w) + wk - zl - lk]));
    Some(z.arm(legs[3], omega[3], alpha[3]).arm(toe, omega[5], alpha[5]))
}
