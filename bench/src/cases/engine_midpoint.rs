//! A slider-crank. The result is the mid-point D of its rod.

use kinemacro::__private::{Mode, Scalar};

use crate::plane::{Number, Point, Vector, motion, n, position, xy};
use crate::rivals::hand::{Formulas, Fused};
use crate::rivals::newton::{Loops, canceller, close, columns, stack};
use crate::suite::{Samples, Suite};

kinemacro::mechanism!(mod engine_midpoint = "../tests/cases/textbook/engine_midpoint.mech");

const CRANK: f64 = 0.15;
const ROD: f64 = 0.6;

pub fn enter<T: Number>(suite: &mut Suite) {
    enter! {
        suite, engine_midpoint, Samples::<T>::turn(),
        read: |state| position(&state.D), motion(&state.D);
        newton: newton from [3.1, -0.75];
        hand: Hand;
        textbook: textbook;
    }
}

/// The crank turns clockwise from the negative x-axis.
#[inline(always)]
fn crank_pin<T: Number, M: Mode>(Vector { x, y }: Vector<T>, qd: T, qdd: T) -> Point<T> {
    M::crank(xy(-0.0, -0.0), CRANK, Vector { x: -x, y }, -qd, -qdd)
}

struct Hand;

impl<T: Number> Formulas<T, 1> for Hand {
    type Inputs = T;
    type Result = Point<T>;

    #[inline(always)]
    fn solve<M: Mode>([u]: [Vector<T>; 1], qd: T, qdd: T) -> (Point<T>, bool) {
        let (b, half) = (crank_pin::<T, M>(u, qd, qdd), n::<T>(0.5));
        let run_squared = M::mul_add(-b.p.y, b.p.y, n(ROD * ROD));
        let run = run_squared.sqrt();
        // The rates of the rod's run along the guide follow from run² + y² = rod².
        let per_run = run.recip();
        let shrink = b.p.y * b.v.y * per_run;
        let known = M::mul_add(b.p.y, b.a.y, b.v.y * b.v.y);
        let shrink_rate = M::mul_add(shrink, shrink, known) * per_run;
        let middle =
            |of: Vector<T>, along| Vector { x: M::mul_add(half, along, of.x), y: half * of.y };
        let (p, v, a) = (middle(b.p, -run), middle(b.v, shrink), middle(b.a, shrink_rate));
        (Point { p, v, a }, run_squared > T::zero())
    }
}

/// The rod's obliquity from an arcsine.
#[inline(always)]
fn textbook<T: Number>([q, qd, qdd]: [T; 3]) -> Option<Point<T>> {
    let (b, rod) = (crank_pin::<T, Scalar>(q.direction(), qd, qdd), n::<T>(ROD));
    let sine = b.p.y / rod;
    let u = (sine.abs() < T::one()).then(|| sine.asin())?.direction();
    let omega = b.v.y / (rod * u.x);
    let alpha = (b.a.y + rod * omega * omega * u.y) / (rod * u.x);
    Some(b.arm(u * n(-ROD / 2.0), omega, alpha))
}

/// The unknowns are the rod's angle and the piston's x.
#[inline(always)]
fn newton<T: Number, const RATES: bool>(
    unknowns: &mut [T; 2],
    [q, qd, qdd]: [T; 3],
) -> Option<Point<T>> {
    let b = crank_pin::<T, Scalar>(q.direction(), qd, qdd);
    let Loops { jacobian, legs: rod, .. } = close(unknowns, ROD, |[angle, x]| {
        let rod = angle.direction() * n(ROD);
        Loops {
            gap: stack(&[b.p + rod - Vector { x, y: T::zero() }]),
            jacobian: columns([[rod.perp()], [xy(-1.0, 0.0)]]),
            legs: rod,
        }
    })?;
    if !RATES {
        return Some(Point::fixed(b.p + rod * n(0.5)));
    }
    let cancel = canceller(jacobian)?;
    let [omega, _] = cancel(stack(&[b.v]));
    let [alpha, _] = cancel(stack(&[b.a - rod * (omega * omega)]));
    Some(b.arm(rod * n(0.5), omega, alpha))
}
