//! A vector between a fixed point and the pin of a crank: d = g + B, where only B turns.
//!
//! Its products are linear in the crank's cosine and sine. That shortens a dyad's formulas, and
//! gives their exact range, which can prove that the dyad needs no check.

use super::pose::Pose;
use super::products::Product;
use crate::expr::{Expr, Vec2};
use crate::plan::{Contour, UnknownId};

/// The least |d|, as a part of the greatest, for which |d|² keeps its digits as |g|² + |B|² + 2 g·B.
const LEAST_CLEARANCE: f64 = 0.25;
/// A dyad whose margin stays above this many times its noise has rates in either float type.
pub(super) const SAFE_MARGIN: f64 = 0.01;

/// The path of d, whose dimensions are plain numbers.
#[derive(Clone, Copy)]
pub(super) struct Orbit<'g> {
    /// g.
    centre: Vec2<'g>,
    /// B, in the world and in the crank's frame.
    pub arm: Vec2<'g>,
    local: Vec2<'g>,
    /// The cosine and sine of the crank's angle.
    unit: Vec2<'g>,
}

impl<'g> Pose<'_, 'g> {
    /// The orbit of what the legs that turn with `turns` must span, if that is one.
    pub(super) fn orbit(&self, contour: &Contour<'g>, turns: &[UnknownId]) -> Option<Orbit<'g>> {
        let [start, end] = contour.ends?.map(|vertex| self.positions[vertex]);
        let (crank, sign) = match (start.crank, end.crank) {
            (Some(crank), None) if end.is_fixed() => (crank, -1.0),
            (None, Some(crank)) if start.is_fixed() => (crank, 1.0),
            _ => return None,
        };
        let known = contour.legs_without(turns).map(|leg| self.span(leg));
        let centre = known.fold(end.fixed - start.fixed, |rest, span| rest - span);
        let (rotation, local) = self.rotation(&crank.angle, crank.fixed * sign);
        let is_plain = [centre, local].iter().all(|it| it.as_constant().is_some());
        is_plain.then(|| Orbit { centre, arm: self.span(crank) * sign, local, unit: rotation.unit })
    }
}

impl<'g> Orbit<'g> {
    pub fn radius(&self) -> f64 {
        self.local.norm().nominal()
    }

    /// The least and the greatest |d|, unless d comes too near to zero for [`Self::spread`].
    pub fn reach(&self) -> Option<[f64; 2]> {
        let (centre, radius) = (self.centre.norm().nominal(), self.radius());
        let [least, most] = [(centre - radius).abs(), centre + radius];
        (least >= LEAST_CLEARANCE * most && least < most).then_some([least, most])
    }

    /// |d|² = (`mean` + `cosine`) · `area`, where `cosine` is that of the angle from g to B.
    pub fn spread(&self) -> Spread<'g> {
        let area = 2.0 * self.centre.norm() * self.local.norm();
        let mean = (self.centre.norm_squared() + self.local.norm_squared()) / area;
        Spread { mean, cosine: self.along(self.centre * (2.0 / area)), area }
    }

    /// n·d for a fixed n, and its greatest size.
    pub fn component(&self, n: Vec2<'g>) -> (Expr<'g>, f64) {
        let mean = n.dot(self.centre);
        (mean + self.along(n), mean.nominal().abs() + n.norm().nominal() * self.radius())
    }

    /// d·B and d × B.
    pub fn product(&self, d: Vec2<'g>) -> Product<'g> {
        let dot = self.local.norm_squared() + self.along(self.centre);
        Product { factors: [d, self.arm], dot, cross: self.along(self.centre.perp()) }
    }

    /// n·B for a fixed n.
    fn along(&self, n: Vec2<'g>) -> Expr<'g> {
        self.unit.dot(n.turn(self.local.conjugate()))
    }
}

/// See [`Orbit::spread`].
#[derive(Clone, Copy)]
pub(super) struct Spread<'g> {
    pub mean: Expr<'g>,
    pub cosine: Expr<'g>,
    pub area: Expr<'g>,
}
