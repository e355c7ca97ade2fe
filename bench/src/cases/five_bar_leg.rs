//! A robot's leg with two motors. The result is the wheel's axle C, and the Jacobian of the leg's
//! length and angle.

use std::f64::consts::PI;

use kinemacro::__private::{Mode, Scalar};
use kinemacro::nalgebra::Matrix2;

use crate::plane::{Number, Point, Vector, motion, n, position, xy};
use crate::rivals::dyads::{Angles, Method, Vectors};
use crate::rivals::hand::{Formulas, Fused};
use crate::rivals::newton::{Loops, canceller, close, columns, stack};
use crate::suite::{Samples, Suite};

kinemacro::mechanism!(mod five_bar_leg = "../tests/cases/control/five_bar_leg.mech");

const HIPS: f64 = 0.15;
const THIGH: f64 = 0.15;
const SHIN: f64 = 0.27;

pub fn enter<T: Number>(suite: &mut Suite) {
    let stride = |[q, qd, qdd]: [f64; 3]| {
        let motors = [
            [-PI * 5.0 / 6.0 + 0.4 * q.sin(), -PI / 6.0 + 0.4 * q.cos()],
            [qd, -0.7 * qd],
            [qdd, 0.5 * qdd],
        ];
        motors.map(|pair| pair.map(n::<T>))
    };
    enter! {
        suite, five_bar_leg, Samples::along(stride),
        read: |state| joined::<T, 6>(&position(&state.C), entries(state.jacobian())),
            joined::<T, 10>(&motion(&state.C), entries(state.jacobian()));
        model: five_bar_leg::Model::<T>::default();
        newton: newton from [-0.6, -2.5];
        hand: ByDyad<Vectors>;
        textbook: plain::<T, 2, ByDyad<Angles>>;
    }
}

/// The columns of a generated Jacobian, or NaN.
#[inline(always)]
fn entries<T: Number>(jacobian: Result<Matrix2<T>, kinemacro::Error>) -> [T; 4] {
    jacobian.map_or([n(f64::NAN); 4], |j| [j.m11, j.m21, j.m12, j.m22])
}

#[inline(always)]
fn joined<T: Number, const N: usize>(point: &[T], jacobian: [T; 4]) -> [T; N] {
    std::array::from_fn(|at| if at < N - 4 { point[at] } else { jacobian[at + 4 - N] })
}

struct Leg<T> {
    axle: Point<T>,
    jacobian: [T; 4],
}

impl<T: Number> Leg<T> {
    /// With one motor at rest, the axle moves at right angles to that motor's shin.
    #[inline(always)]
    fn new<M: Mode>(
        axle: Point<T>,
        [b, d]: [Point<T>; 2],
        [rear, front]: [Vector<T>; 2],
    ) -> (Self, bool) {
        let (c, determinant) = (axle.p, M::cross(rear, front));
        let squared = M::dot(c, c);
        let (per_area, length) = ((squared * determinant).recip(), squared.sqrt());
        let by_rear = -M::cross(b.p - xy(-HIPS / 2.0, 0.0), rear) * per_area;
        let by_front = M::cross(d.p - xy(HIPS / 2.0, 0.0), front) * per_area;
        let jacobian = [
            M::cross(front, c) * by_rear * length,
            M::dot(front, c) * by_rear,
            M::cross(rear, c) * by_front * length,
            M::dot(rear, c) * by_front,
        ];
        (Self { axle, jacobian }, (squared * determinant).abs() > T::zero())
    }

    #[inline(always)]
    fn position(self) -> [T; 6] {
        joined(&self.axle.position(), self.jacobian)
    }

    #[inline(always)]
    fn motion(self) -> [T; 10] {
        joined(&self.axle.motion(), self.jacobian)
    }
}

#[inline(always)]
fn knees<T: Number, M: Mode>(u: [Vector<T>; 2], qd: [T; 2], qdd: [T; 2]) -> [Point<T>; 2] {
    [
        M::crank(xy(-HIPS / 2.0, -0.0), THIGH, u[0], qd[0], qdd[0]),
        M::crank(xy(HIPS / 2.0, -0.0), THIGH, u[1], qd[1], qdd[1]),
    ]
}

struct ByDyad<D>(D);

impl<T: Number, D: Method> Formulas<T, 2> for ByDyad<D> {
    type Inputs = [T; 2];
    type Result = Leg<T>;

    #[inline(always)]
    fn solve<M: Mode>(u: [Vector<T>; 2], qd: [T; 2], qdd: [T; 2]) -> (Leg<T>, bool) {
        let knees = knees::<T, M>(u, qd, qdd);
        let ([rear, front], meets) = D::dyad::<T, M>(knees, [SHIN, SHIN], -1.0);
        let (leg, is_regular) = Leg::new::<M>(rear.tip::<M>(knees[0]), knees, [rear.r, front.r]);
        (leg, meets & is_regular)
    }
}

/// The unknowns are the angles of the shins.
#[inline(always)]
fn newton<T: Number, const RATES: bool>(
    unknowns: &mut [T; 2],
    [q, qd, qdd]: [[T; 2]; 3],
) -> Option<Leg<T>> {
    let knees @ [b, d] = knees::<T, Scalar>([q[0].direction(), q[1].direction()], qd, qdd);
    let Loops { jacobian, legs: shins @ [rear, front], .. } = close(unknowns, SHIN, |angles| {
        let legs @ [rear, front] = angles.map(|angle| angle.direction() * n(SHIN));
        Loops {
            gap: stack(&[b.p + rear - front - d.p]),
            jacobian: columns([[rear.perp()], [-front.perp()]]),
            legs,
        }
    })?;
    let leg = |axle| {
        let (leg, is_regular) = Leg::new::<Scalar>(axle, knees, shins);
        is_regular.then_some(leg)
    };
    if !RATES {
        return leg(Point::fixed(b.p + rear));
    }
    let cancel = canceller(jacobian)?;
    let [omega, other] = cancel(stack(&[b.v - d.v]));
    let [alpha, _] = cancel(stack(&[b.a - d.a - rear * (omega * omega) + front * (other * other)]));
    leg(b.arm(rear, omega, alpha))
}
