//! Vectors and angles in the plane.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

/// The angle in [−π, π] that points the same way.
pub fn wrap(angle: f64) -> f64 {
    angle - TAU * (angle / TAU).round()
}

/// A vector: x, then y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Xy(pub f64, pub f64);

impl Xy {
    /// The unit vector at `angle`.
    pub fn unit(angle: f64) -> Xy {
        let (sin, cos) = angle.sin_cos();
        Xy(cos, sin)
    }

    /// Turned by the angle of the unit vector `by`.
    pub fn turned(self, by: Xy) -> Xy {
        self * by.0 + self.perp() * by.1
    }

    /// Turned a quarter turn counter-clockwise.
    pub fn perp(self) -> Xy {
        Xy(-self.1, self.0)
    }

    /// The scalar product.
    pub fn dot(self, other: Xy) -> f64 {
        self.0 * other.0 + self.1 * other.1
    }

    /// Positive if `other` points to the left of `self`.
    pub fn cross(self, other: Xy) -> f64 {
        self.perp().dot(other)
    }

    /// The length.
    pub fn length(self) -> f64 {
        self.0.hypot(self.1)
    }

    /// The angle from the x-axis.
    pub fn angle(self) -> f64 {
        self.1.atan2(self.0)
    }
}

impl Add for Xy {
    type Output = Xy;
    fn add(self, other: Xy) -> Xy {
        Xy(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Xy {
    type Output = Xy;
    fn sub(self, other: Xy) -> Xy {
        Xy(self.0 - other.0, self.1 - other.1)
    }
}

impl Mul<f64> for Xy {
    type Output = Xy;
    fn mul(self, factor: f64) -> Xy {
        Xy(self.0 * factor, self.1 * factor)
    }
}
