//! Two links between two known points, in closed form.

use kinemacro::__private::Mode;

use super::hand::Fused;
use crate::plane::{Number, Point, Vector, n};

/// A link of a solved dyad: the vector from its known end to the middle pin, and its rates.
#[derive(Clone, Copy)]
pub struct Arm<T> {
    pub r: Vector<T>,
    pub omega: T,
    pub alpha: T,
}

impl<T: Number> Arm<T> {
    /// The middle pin, given the known end.
    #[inline(always)]
    pub fn tip<M: Mode>(self, root: Point<T>) -> Point<T> {
        M::arm(root, self.r, self.omega, self.alpha)
    }
}

/// A way to find the links of these lengths that meet left of the line between `ends` if `side` is 1,
/// and right of it if that is −1. It also says whether they meet.
pub trait Method {
    fn dyad<T: Number, M: Mode>(
        ends: [Point<T>; 2],
        lengths: [f64; 2],
        side: f64,
    ) -> ([Arm<T>; 2], bool);
}

/// Vectors: no trigonometry, and a square root that need not wait for the division.
pub struct Vectors;

impl Method for Vectors {
    #[inline(always)]
    fn dyad<T: Number, M: Mode>(
        [p, q]: [Point<T>; 2],
        [a, b]: [f64; 2],
        side: f64,
    ) -> ([Arm<T>; 2], bool) {
        let d = q.p - p.p;
        let dd = M::dot(d, d);
        let area_squared = (n::<T>((a + b) * (a + b)) - dd) * (dd - n((a - b) * (a - b)));
        let area = area_squared.sqrt() * n(side);
        let half = n::<T>(0.5) / dd;
        let along = if a == b { n(0.5) } else { M::mul_add(n(a * a - b * b), half, n(0.5)) };
        let r1 = M::moved(d * along, d.perp() * half, area);
        let r2 = r1 - d;

        let per_det = n::<T>(2.0) / area;
        let dv = q.v - p.v;
        let (w1, w2) = (M::dot(dv, r2) * per_det, M::dot(dv, r1) * per_det);
        let da = M::moved(M::moved(q.a - p.a, r1, w1 * w1), -r2, w2 * w2);
        let arms = [
            Arm { r: r1, omega: w1, alpha: M::dot(da, r2) * per_det },
            Arm { r: r2, omega: w2, alpha: M::dot(da, r1) * per_det },
        ];
        (arms, area_squared > T::zero())
    }
}

/// The textbook: angles from the law of cosines, and rates from the loop resolved along each link.
pub struct Angles;

impl Method for Angles {
    #[inline(always)]
    fn dyad<T: Number, M: Mode>(
        [p, q]: [Point<T>; 2],
        [a, b]: [f64; 2],
        side: f64,
    ) -> ([Arm<T>; 2], bool) {
        let d = q.p - p.p;
        let dd = d.dot(d);
        let cosine = (dd + n(a * a - b * b)) / (dd.sqrt() * n(2.0 * a));
        let t1 = d.y.atan2(d.x) + cosine.acos() * n(side);
        let u1 = t1.direction();
        let t2 = (u1.y * n(a) - d.y).atan2(u1.x * n(a) - d.x);
        let u2 = t2.direction();

        let (between, dv) = ((t2 - t1).direction(), q.v - p.v);
        let (a, b) = (n::<T>(a), n::<T>(b));
        let (w1, w2) = (dv.dot(u2) / (a * between.y), dv.dot(u1) / (b * between.y));
        let (da, inward1, inward2) = (q.a - p.a, a * w1 * w1, b * w2 * w2);
        let arms = [
            Arm {
                r: u1 * a,
                omega: w1,
                alpha: (da.dot(u2) + inward1 * between.x - inward2) / (a * between.y),
            },
            Arm {
                r: u2 * b,
                omega: w2,
                alpha: (da.dot(u1) + inward1 - inward2 * between.x) / (b * between.y),
            },
        ];
        (arms, cosine.abs() < T::one())
    }
}
