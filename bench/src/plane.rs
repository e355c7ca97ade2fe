//! The numbers and vectors that the rivals are written in. Nothing here costs more than its arithmetic.

use std::ops::{Add, Mul, Neg, Sub};

use kinemacro::order::{Acceleration, Order};

/// `f32` or `f64`, with the trigonometry of `std`.
pub trait Number: kinemacro::Real + Into<f64> {
    const NAME: &str;
    /// How far a loop may stay open, as a fraction of the mechanism's size.
    const CLOSURE: f64;
    /// How far two solvers may differ, as a fraction of the largest value of the kind.
    const AGREEMENT: f64;

    fn nearest(value: f64) -> Self;
    fn direction(self) -> Vector<Self>;
}

macro_rules! number {
    ($float:ident, $closure:expr, $agreement:expr) => {
        impl Number for $float {
            const NAME: &str = stringify!($float);
            const CLOSURE: f64 = $closure;
            const AGREEMENT: f64 = $agreement;

            #[inline(always)]
            fn nearest(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn direction(self) -> Vector<Self> {
                let (y, x) = <$float>::sin_cos(self);
                Vector { x, y }
            }
        }
    };
}

number!(f64, 1e-12, 1e-9);
number!(f32, 2e-6, 1e-3);

/// A constant.
#[inline(always)]
pub fn n<T: Number>(value: f64) -> T {
    T::nearest(value)
}

#[derive(Clone, Copy)]
pub struct Vector<T> {
    pub x: T,
    pub y: T,
}

/// A constant vector.
#[inline(always)]
pub fn xy<T: Number>(x: f64, y: f64) -> Vector<T> {
    Vector { x: n(x), y: n(y) }
}

impl<T: Number> Vector<T> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> T {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> T {
        self.x * other.y - self.y * other.x
    }

    #[inline(always)]
    pub fn perp(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    /// The complex product.
    #[inline(always)]
    pub fn turn(self, by: Self) -> Self {
        self * by.x + self.perp() * by.y
    }
}

impl<T: Number> Add for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<T: Number> Sub for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<T: Number> Neg for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.perp().perp()
    }
}

impl<T: Number> Mul<T> for Vector<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: T) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// A position, a velocity and an acceleration.
#[derive(Clone, Copy)]
pub struct Point<T> {
    pub p: Vector<T>,
    pub v: Vector<T>,
    pub a: Vector<T>,
}

impl<T: Number> Point<T> {
    /// A point at rest. Its rates are −0, the one zero whose addition the optimiser may drop.
    #[inline(always)]
    pub fn fixed(p: Vector<T>) -> Self {
        Self { p, v: xy(-0.0, -0.0), a: xy(-0.0, -0.0) }
    }

    /// The point at `r` from this one, on a link that turns at `omega` and `alpha`.
    #[inline(always)]
    pub fn arm(self, r: Vector<T>, omega: T, alpha: T) -> Self {
        Self {
            p: self.p + r,
            v: self.v + r.perp() * omega,
            a: self.a + (r.perp() * alpha - r * (omega * omega)),
        }
    }

    #[inline(always)]
    pub fn position(self) -> [T; 2] {
        [self.p.x, self.p.y]
    }

    #[inline(always)]
    pub fn motion(self) -> [T; 6] {
        [self.p.x, self.p.y, self.v.x, self.v.y, self.a.x, self.a.y]
    }
}

/// The apex of a triangle on the unit x-axis, whose sides are in the ratio of these lengths.
#[inline(always)]
pub fn apex<T: Number>(base: f64, from_start: f64, from_end: f64) -> Vector<T> {
    let (a, b) = (from_start / base, from_end / base);
    let x = (1.0 + a * a - b * b) / 2.0;
    xy(x, (a * a - x * x).sqrt())
}

/// [`Point::position`] of a generated point.
#[inline(always)]
pub fn position<T: Number>(point: &kinemacro::Point<T, impl Order>) -> [T; 2] {
    point.position().into()
}

/// [`Point::motion`] of a generated point.
#[inline(always)]
pub fn motion<T: Number>(point: &kinemacro::Point<T, Acceleration>) -> [T; 6] {
    let (p, v, a) = (point.position(), point.velocity(), point.acceleration());
    [p.x, p.y, v.x, v.y, a.x, a.y]
}
