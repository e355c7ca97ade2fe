//! Plane vectors of expressions.

use std::ops::{Add, Mul, Neg, Sub};

use super::handle::Operand;
use super::{Expr, ExprId, Graph};

/// A vector in the plane. As a complex number it is also a rotation and a scaling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vec2<'g> {
    /// To the right.
    pub x: Expr<'g>,
    /// Upwards.
    pub y: Expr<'g>,
}

impl<'g> Vec2<'g> {
    /// The vector (x, y).
    pub fn new(x: Expr<'g>, y: Expr<'g>) -> Self {
        Self { x, y }
    }

    /// The vector (0, 0).
    pub fn zero(graph: &'g Graph) -> Self {
        let zero = graph.constant(0.0);
        Self::new(zero, zero)
    }

    /// The vector (1, 0).
    pub(crate) fn unit_x(graph: &'g Graph) -> Self {
        Self::unit(graph.constant(0.0))
    }

    /// The unit vector at `angle`.
    pub fn unit(angle: Expr<'g>) -> Self {
        Self::new(angle.cos(), angle.sin())
    }

    /// The two nodes.
    pub fn ids(self) -> [ExprId; 2] {
        [self.x.id(), self.y.id()]
    }

    /// Whether the vector is the same in every pose.
    pub fn is_fixed(self) -> bool {
        self.x.is_fixed() && self.y.is_fixed()
    }

    /// The components, if both are plain numbers.
    pub(crate) fn as_constant(self) -> Option<[f64; 2]> {
        Some([self.x.as_constant()?, self.y.as_constant()?])
    }

    /// Of a fixed vector, the value at the default parameters.
    pub fn nominal(self) -> [f64; 2] {
        [self.x.nominal(), self.y.nominal()]
    }

    /// The scalar product.
    pub fn dot(self, other: Self) -> Expr<'g> {
        self.x * other.x + self.y * other.y
    }

    /// The z component of the vector product.
    pub fn cross(self, other: Self) -> Expr<'g> {
        self.x * other.y - self.y * other.x
    }

    /// Turned a quarter turn counter-clockwise.
    pub fn perp(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// Mirrored in the x-axis: the opposite rotation.
    pub fn conjugate(self) -> Self {
        Self::new(self.x, -self.y)
    }

    /// The complex product: `other` turned and scaled by `self`.
    pub fn turn(self, other: Self) -> Self {
        self * other.x + self.perp() * other.y
    }

    /// The square of the length.
    pub fn norm_squared(self) -> Expr<'g> {
        self.dot(self)
    }

    /// The length.
    pub fn norm(self) -> Expr<'g> {
        self.norm_squared().sqrt()
    }

    /// The angle from the x-axis, in (−π, π].
    pub fn angle(self) -> Expr<'g> {
        self.y.atan2(self.x)
    }

    /// Suggests the variable names `{stem}x` and `{stem}y`.
    pub fn named(self, stem: impl Fn() -> String) -> Self {
        Self::new(self.x.named(|| stem() + "x"), self.y.named(|| stem() + "y"))
    }
}

impl Add for Vec2<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Vec2<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Neg for Vec2<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl<'g, Factor: Operand<'g>> Mul<Factor> for Vec2<'g> {
    type Output = Self;

    fn mul(self, factor: Factor) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}
