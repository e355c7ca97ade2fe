//! Formulas written by hand, and the three ways in which they are run: plainly, with our
//! trigonometry, and on our vector instructions.

use kinemacro::__private::{Lanes, Mode, Scalar};

use crate::plane::{Number, Point, Vector, n};
use crate::suite::Inputs;

/// The samples that share a pass of trigonometry, as in our batches.
const CHUNK: usize = 256;

/// The closed form of one mechanism, whose `K` inputs are angles.
pub trait Formulas<T: Number, const K: usize> {
    type Inputs: Inputs<T>;
    type Result;

    /// The result for inputs in these directions, and whether it is good. It has no branch.
    fn solve<M: Mode>(
        directions: [Vector<T>; K],
        qd: Self::Inputs,
        qdd: Self::Inputs,
    ) -> (Self::Result, bool);
}

/// One pose, with the trigonometry of `std`.
#[inline(always)]
pub fn plain<T: Number, const K: usize, F: Formulas<T, K>>(
    [q, qd, qdd]: [F::Inputs; 3],
) -> Option<F::Result> {
    let (result, ok) = F::solve::<Scalar>(each(q, T::direction), qd, qdd);
    ok.then_some(result)
}

/// One pose, with the trigonometry of our single calls.
#[inline(always)]
pub fn expert<T: Number, const K: usize, F: Formulas<T, K>>(
    [q, qd, qdd]: [F::Inputs; 3],
) -> Option<F::Result> {
    let (result, ok) = F::solve::<Scalar>(each(q, direction::<T, Scalar>), qd, qdd);
    ok.then_some(result)
}

/// `results`, behind the barrier with which our single calls keep LLVM from pairing x and y.
#[inline(always)]
pub fn unpaired<T: Number, const N: usize>(results: [T; N]) -> [T; N] {
    Scalar::guard(true, results)
}

/// All poses, with all that our batches have: their instructions, fused multiply-add, their
/// trigonometry, and a pass of its own for that. Returns whether all were good.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512dq+avx512bw+avx2+fma",
    "x86_64+avx2+fma"
))]
pub fn vectorised<
    T: Number,
    const K: usize,
    F: Formulas<T, K>,
    const N: usize,
    R: Fn(F::Result, &mut [T; N]),
>(
    given: [&[F::Inputs]; 3],
    out: &mut [[T; N]],
    read: R,
) -> bool {
    const FUSES: bool =
        cfg!(target_arch = "aarch64") | multiversion::target::target_cfg_f!(target_feature = "fma");
    in_lanes::<T, K, F, N, Lanes<FUSES>>(given, out, read)
}

#[inline(always)]
fn in_lanes<T: Number, const K: usize, F: Formulas<T, K>, const N: usize, M: Mode>(
    [q, qd, qdd]: [&[F::Inputs]; 3],
    out: &mut [[T; N]],
    read: impl Fn(F::Result, &mut [T; N]),
) -> bool {
    #[repr(align(64))]
    struct Aligned<X>(X);
    // A count, since LLVM does not vectorise every chain of `&`.
    let (mut stored, mut failures) = (Aligned([[[T::zero(); CHUNK]; 2]; K]), 0_u32);
    let given = q.chunks(CHUNK).zip(qd.chunks(CHUNK)).zip(qdd.chunks(CHUNK));
    for (((q, qd), qdd), out) in given.zip(out.chunks_mut(CHUNK)) {
        for (q, at) in q.iter().zip(0..CHUNK) {
            for (input, [cos, sin]) in stored.0.iter_mut().enumerate() {
                Vector { x: cos[at], y: sin[at] } = direction::<T, M>(q.number(input));
                failures += u32::from(!M::covers(q.number(input)));
            }
        }
        let len = out.len().min(CHUNK);
        let (qd, qdd) = (&qd[..len], &qdd[..len]);
        for at in 0..len {
            let mut directions = [Vector { x: T::zero(), y: T::zero() }; K];
            for (direction, [cos, sin]) in directions.iter_mut().zip(&stored.0) {
                *direction = Vector { x: cos[at], y: sin[at] };
            }
            let (result, is_good) = F::solve::<M>(directions, qd[at].load(), qdd[at].load());
            read(result, &mut out[at]);
            failures += u32::from(!is_good);
        }
    }
    failures == 0
}

#[inline(always)]
fn each<T: Number, const K: usize>(
    q: impl Inputs<T>,
    direction: impl Fn(T) -> Vector<T>,
) -> [Vector<T>; K] {
    let mut directions = [Vector { x: T::zero(), y: T::zero() }; K];
    for (input, found) in directions.iter_mut().enumerate() {
        *found = direction(q.number(input));
    }
    directions
}

#[inline(always)]
fn direction<T: Number, M: Mode>(angle: T) -> Vector<T> {
    let [x, y] = M::cos_sin(angle);
    Vector { x, y }
}

/// Vector algebra that fuses its products and sums where the mode does.
pub trait Fused: Mode {
    #[inline(always)]
    fn dot<T: Number>(a: Vector<T>, b: Vector<T>) -> T {
        Self::mul_add(a.x, b.x, a.y * b.y)
    }

    #[inline(always)]
    fn cross<T: Number>(a: Vector<T>, b: Vector<T>) -> T {
        Self::dot(a.perp(), b)
    }

    /// `start + step * factor`
    #[inline(always)]
    fn moved<T: Number>(start: Vector<T>, step: Vector<T>, factor: T) -> Vector<T> {
        Vector {
            x: Self::mul_add(step.x, factor, start.x),
            y: Self::mul_add(step.y, factor, start.y),
        }
    }

    /// [`Vector::turn`]
    #[inline(always)]
    fn turn<T: Number>(vector: Vector<T>, by: Vector<T>) -> Vector<T> {
        Self::moved(vector * by.x, vector.perp(), by.y)
    }

    /// [`Point::arm`]
    #[inline(always)]
    fn arm<T: Number>(root: Point<T>, r: Vector<T>, omega: T, alpha: T) -> Point<T> {
        Point {
            p: root.p + r,
            v: Self::moved(root.v, r.perp(), omega),
            a: Self::moved(Self::moved(root.a, -r, omega * omega), r.perp(), alpha),
        }
    }

    /// The pin of a crank.
    #[inline(always)]
    fn crank<T: Number>(pivot: Vector<T>, length: f64, u: Vector<T>, qd: T, qdd: T) -> Point<T> {
        Self::arm(Point::fixed(pivot), u * n(length), qd, qdd)
    }
}

impl<M: Mode> Fused for M {}
