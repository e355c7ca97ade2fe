//! Jansen's leg: three dyads. The result is the toe T.

use kinemacro::__private::{Mode, Scalar};

use crate::plane::{Number, Point, Vector, apex, motion, n, position, xy};
use crate::rivals::dyads::{Angles, Method, Vectors};
use crate::rivals::hand::{Formulas, Fused};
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
        hand: ByDyads<Vectors>;
        textbook: plain::<T, 1, ByDyads<Angles>>;
    }
}

/// The crank's pin M and the fixed pin Z.
#[inline(always)]
fn ends<T: Number, M: Mode>(u: Vector<T>, qd: T, qdd: T) -> [Point<T>; 2] {
    [M::crank(xy(-0.0, -0.0), CRANK, u, qd, qdd), Point::fixed(xy(-38.0, -7.8))]
}

struct ByDyads<D>(D);

impl<T: Number, D: Method> Formulas<T, 1> for ByDyads<D> {
    type Inputs = T;
    type Result = Point<T>;

    #[inline(always)]
    fn solve<M: Mode>([u]: [Vector<T>; 1], qd: T, qdd: T) -> (Point<T>, bool) {
        let [m, z] = ends::<T, M>(u, qd, qdd);
        let ([_, hip], first) = D::dyad::<T, M>([m, z], [MU, ZU], -1.0);
        let ([_, lower], second) = D::dyad::<T, M>([m, z], [ML, ZL], 1.0);
        let w = M::arm(z, M::turn(hip.r, apex(ZU, 40.1, 55.8)), hip.omega, hip.alpha);
        let l = lower.tip::<M>(z);
        let ([_, foot], third) = D::dyad::<T, M>([w, l], [WK, LK], -1.0);
        let toe = M::arm(l, M::turn(foot.r, apex(LK, 49.0, 65.7)), foot.omega, foot.alpha);
        (toe, first & second & third)
    }
}

/// The unknowns are the angles of MU, ZU, ML, ZL, WK and LK.
#[inline(always)]
fn newton<T: Number, const RATES: bool>(
    unknowns: &mut [T; 6],
    [q, qd, qdd]: [T; 3],
) -> Option<Point<T>> {
    let ([m, z], none) = (ends::<T, Scalar>(q.direction(), qd, qdd), xy(0.0, 0.0));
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
