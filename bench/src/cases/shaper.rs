//! A crank and slotted lever that drives a ram. The result is the ram's pin S.

use kinemacro::__private::{Mode, Scalar};

use crate::plane::{Number, Point, Vector, motion, n, position, xy};
use crate::rivals::crank;
use crate::rivals::hand::{Formulas, Fused};
use crate::rivals::newton::{Loops, canceller, close, columns, stack};
use crate::suite::{Samples, Suite};

kinemacro::mechanism!(mod shaper = "../tests/cases/textbook/shaper.mech");

const PIVOT: f64 = 0.3;
const CRANK: f64 = 0.15;
const LEVER: f64 = 0.6;
const ROD: f64 = 0.2;
const GUIDE: f64 = 0.6;

pub fn enter<T: Number>(suite: &mut Suite) {
    enter! {
        suite, shaper, Samples::<T>::turn(),
        read: |state| position(&state.S), motion(&state.S);
        newton: newton from [1.1, 0.33, 0.3, 0.45];
        hand: Hand;
        textbook: textbook;
    }
}

#[inline(always)]
fn block<T: Number>(input: [T; 3]) -> Point<T> {
    crank(xy(-0.0, PIVOT), CRANK, input)
}

#[inline(always)]
fn lever_tip<T: Number, M: Mode>(direction: Vector<T>, omega: T, alpha: T) -> Point<T> {
    M::crank(xy(-0.0, -0.0), LEVER, direction, omega, alpha)
}

#[inline(always)]
fn ram<T: Number>(x: T, speed: T, acceleration: T) -> Point<T> {
    let at = |x, y| Vector { x, y: n(y) };
    Point { p: at(x, GUIDE), v: at(speed, 0.0), a: at(acceleration, 0.0) }
}

struct Hand;

impl<T: Number> Formulas<T, 1> for Hand {
    type Inputs = T;
    type Result = Point<T>;

    #[inline(always)]
    fn solve<M: Mode>([u]: [Vector<T>; 1], qd: T, qdd: T) -> (Point<T>, bool) {
        let p = M::crank(xy(-0.0, PIVOT), CRANK, u, qd, qdd);
        let squared = M::dot(p.p, p.p);
        let per_squared = squared.recip();
        let omega = M::cross(p.p, p.v) * per_squared;
        let alpha = M::mul_add(n::<T>(-2.0) * M::dot(p.p, p.v), omega, M::cross(p.p, p.a));
        let r = lever_tip::<T, M>(p.p * per_squared * squared.sqrt(), omega, alpha * per_squared);

        let rise = n::<T>(GUIDE) - r.p.y;
        let run_squared = M::mul_add(-rise, rise, n(ROD * ROD));
        let run = run_squared.sqrt();
        let per_run = run.recip();
        let growth = rise * r.v.y * per_run;
        let known = M::mul_add(rise, r.a.y, -r.v.y * r.v.y);
        let acceleration = M::mul_add(M::mul_add(-growth, growth, known), per_run, r.a.x);
        let is_good = (squared > T::zero()) & (run_squared > T::zero());
        (ram(r.p.x + run, r.v.x + growth, acceleration), is_good)
    }
}

/// The lever's angle from an arctangent and the rod's from an arcsine.
#[inline(always)]
fn textbook<T: Number>(input: [T; 3]) -> Option<Point<T>> {
    let p = block(input);
    let travel = p.p.dot(p.p).sqrt();
    let u = (travel > T::zero()).then(|| p.p.y.atan2(p.p.x))?.direction();
    let omega = u.cross(p.v) / travel;
    let r = lever_tip::<T, Scalar>(
        u,
        omega,
        (u.cross(p.a) - n::<T>(2.0) * omega * u.dot(p.v)) / travel,
    );

    let sine = (n::<T>(GUIDE) - r.p.y) / n(ROD);
    let rod = (sine.abs() < T::one()).then(|| sine.asin())?.direction() * n(ROD);
    let omega = -r.v.y / rod.x;
    let s = r.arm(rod, omega, (omega * omega * rod.y - r.a.y) / rod.x);
    Some(ram(s.p.x, s.v.x, s.a.x))
}

/// The unknowns are the lever's angle, the block's travel, the rod's angle and the ram's x.
#[inline(always)]
fn newton<T: Number, const RATES: bool>(unknowns: &mut [T; 4], input: [T; 3]) -> Option<Point<T>> {
    let (p, none) = (block(input), xy(0.0, 0.0));
    let Loops { jacobian, legs: [u, rod], .. } =
        close(unknowns, LEVER, |[lever, travel, rod, x]| {
            let (u, rod) = (lever.direction(), rod.direction() * n(ROD));
            Loops {
                gap: stack(&[u * travel - p.p, u * n(LEVER) + rod - Vector { x, y: n(GUIDE) }]),
                jacobian: columns([
                    [u.perp() * travel, u.perp() * n(LEVER)],
                    [u, none],
                    [none, rod.perp()],
                    [none, xy(-1.0, 0.0)],
                ]),
                legs: [u, rod],
            }
        })?;
    let [_, travel, _, x] = *unknowns;
    if !RATES {
        return Some(ram(x, T::zero(), T::zero()));
    }
    let cancel = canceller(jacobian)?;
    let [omega, sliding, rod_omega, speed] = cancel(stack(&[-p.v, none]));
    let (inward, coriolis) = (-u * (omega * omega), u.perp() * (n::<T>(2.0) * omega * sliding));
    let [.., acceleration] = cancel(stack(&[
        inward * travel + coriolis - p.a,
        inward * n(LEVER) - rod * (rod_omega * rod_omega),
    ]));
    Some(ram(x, speed, acceleration))
}
