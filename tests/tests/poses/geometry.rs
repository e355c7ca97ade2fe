//! Closed forms to compare with, in metres and radians.

use kinemacro::nalgebra::{Point2, Vector2};
use std::f64::consts::TAU;

pub fn polar(radius: f64, angle: f64) -> Vector2<f64> {
    radius * Vector2::new(angle.cos(), angle.sin())
}

/// What an encoder that counts no turns reads.
pub fn wrapped(angle: f64) -> f64 {
    angle - TAU * (angle / TAU).round()
}

/// The angle of a triangle between the sides `a` and `b`.
pub fn corner(a: f64, b: f64, opposite: f64) -> f64 {
    ((a * a + b * b - opposite * opposite) / (2.0 * a * b)).acos()
}

/// The point at these distances from two others, to the left of the line from the first to the second.
pub fn apex(from: Point2<f64>, to: Point2<f64>, [first, second]: [f64; 2]) -> Point2<f64> {
    let base = to - from;
    from + polar(first, base.y.atan2(base.x) + corner(first, base.norm(), second))
}

/// How far a slider is from the pivot of its crank, whose angle is taken from the guide.
pub fn slider(crank: f64, rod: f64, angle: f64) -> f64 {
    crank * angle.cos() + (rod * rod - (crank * angle.sin()).powi(2)).sqrt()
}

/// The foot of `coaxial_leg`, which is on the bisector of the thighs. Their turns must be counted.
pub fn foot([rear, front]: [f64; 2]) -> Point2<f64> {
    polar(slider(0.218, 0.26, (front - rear) / 2.0), (front + rear) / 2.0).into()
}

/// The tip of an arm of two links, whose elbow's angle is relative.
pub fn tip([upper, fore]: [f64; 2], [shoulder, elbow]: [f64; 2]) -> [f64; 2] {
    (polar(upper, shoulder) + polar(fore, shoulder + elbow)).into()
}

/// `C` of a parallelogram on a base of 100 mm.
pub fn parallel(radius: f64, theta: f64) -> Point2<f64> {
    Point2::new(0.1, 0.0) + polar(radius, theta)
}

/// `C` of the antiparallelogram: the mirror image of [`parallel`] in the diagonal through `B` and `D`.
pub fn crossed(radius: f64, theta: f64) -> Point2<f64> {
    let (pivot, crank) = (Point2::new(0.1, 0.0), polar(radius, theta));
    let diagonal = (crank - pivot.coords).normalize();
    pivot + 2.0 * crank.dot(&diagonal) * diagonal - crank
}

/// The length of the ram of `flap`.
pub fn ram(tilt: f64) -> f64 {
    (polar(0.2, tilt) + Vector2::new(0.0, 0.3)).norm()
}
