//! Two links between two known points, in closed form.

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
    pub fn tip(self, root: Point<T>) -> Point<T> {
        root.arm(self.r, self.omega, self.alpha)
    }
}

/// A way to find the links of these lengths that meet left of the line between `ends` if `side` is 1,
/// and right of it if that is −1.
pub trait Method {
    fn dyad<T: Number>(ends: [Point<T>; 2], lengths: [f64; 2], side: f64) -> Option<[Arm<T>; 2]>;
}

/// Vectors: no trigonometry, and a square root that need not wait for the division.
pub struct Vectors;

impl Method for Vectors {
    #[inline(always)]
    fn dyad<T: Number>([p, q]: [Point<T>; 2], [a, b]: [f64; 2], side: f64) -> Option<[Arm<T>; 2]> {
        let d = q.p - p.p;
        let dd = d.dot(d);
        let area_squared = (n::<T>((a + b) * (a + b)) - dd) * (dd - n((a - b) * (a - b)));
        let area = (area_squared > T::zero()).then(|| area_squared.sqrt())? * n(side);
        let half = n::<T>(0.5) / dd;
        let r1 = d * ((dd + n(a * a - b * b)) * half) + d.perp() * (area * half);
        let r2 = r1 - d;

        let per_det = n::<T>(2.0) / area;
        let dv = q.v - p.v;
        let (w1, w2) = (dv.dot(r2) * per_det, dv.dot(r1) * per_det);
        let da = (q.a - p.a) + (r1 * (w1 * w1) - r2 * (w2 * w2));
        Some([
            Arm { r: r1, omega: w1, alpha: da.dot(r2) * per_det },
            Arm { r: r2, omega: w2, alpha: da.dot(r1) * per_det },
        ])
    }
}

/// The textbook: angles from the law of cosines, and rates from the loop resolved along each link.
pub struct Angles;

impl Method for Angles {
    #[inline(always)]
    fn dyad<T: Number>([p, q]: [Point<T>; 2], [a, b]: [f64; 2], side: f64) -> Option<[Arm<T>; 2]> {
        let d = q.p - p.p;
        let dd = d.dot(d);
        let cosine = (dd + n(a * a - b * b)) / (dd.sqrt() * n(2.0 * a));
        let opening = (cosine.abs() < T::one()).then(|| cosine.acos())?;
        let t1 = d.y.atan2(d.x) + opening * n(side);
        let u1 = t1.direction();
        let t2 = (u1.y * n(a) - d.y).atan2(u1.x * n(a) - d.x);
        let u2 = t2.direction();

        let (between, dv) = ((t2 - t1).direction(), q.v - p.v);
        let (a, b) = (n::<T>(a), n::<T>(b));
        let (w1, w2) = (dv.dot(u2) / (a * between.y), dv.dot(u1) / (b * between.y));
        let (da, inward1, inward2) = (q.a - p.a, a * w1 * w1, b * w2 * w2);
        Some([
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
        ])
    }
}
