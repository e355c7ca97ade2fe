//! Rotations as (cos, sin) pairs.

use crate::expr::{Expr, Vec2};

/// A rotation, perhaps with a vector whose image under it is already at hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rotation<'g> {
    pub unit: Vec2<'g>,
    /// A vector and its image.
    example: Option<[Vec2<'g>; 2]>,
    /// `unit` as a vector times two numbers, of which the second is ready last.
    factors: Option<(Vec2<'g>, [Expr<'g>; 2])>,
}

impl<'g> Rotation<'g> {
    pub fn new(unit: Vec2<'g>) -> Self {
        Self { unit, example: None, factors: None }
    }

    pub fn by(angle: Expr<'g>) -> Self {
        Self::new(Vec2::unit(angle))
    }

    /// The rotation that takes `local` to `world`, which have the same length.
    pub fn taking(local: Vec2<'g>, world: Vec2<'g>) -> Self {
        Self::taking_with_norm(local, world, local.norm_squared())
    }

    /// [`Rotation::taking`], where the square of that length is already at hand.
    pub fn taking_with_norm(local: Vec2<'g>, world: Vec2<'g>, norm_squared: Expr<'g>) -> Self {
        Self {
            example: Some([local, world]),
            ..Self::new(world.turn(inverse(local, norm_squared)))
        }
    }

    /// The same rotation, whose cosine and sine are also `along * early * late`.
    pub fn with_factors(self, along: Vec2<'g>, [early, late]: [Expr<'g>; 2]) -> Self {
        Self { unit: along * (early * late), factors: Some((along, [early, late])), ..self }
    }

    /// The image of `vector`, if it takes no arithmetic.
    pub fn recall(&self, vector: Vec2<'g>) -> Option<Vec2<'g>> {
        let [local, world] = self.example?;
        (vector == local).then_some(world).or_else(|| (vector == -local).then(|| -world))
    }

    pub fn apply(&self, vector: Vec2<'g>) -> Vec2<'g> {
        self.recall(vector).unwrap_or_else(|| match self.example {
            Some([local, world]) if local.is_fixed() && vector.is_fixed() => {
                world.turn(vector.turn(inverse(local, local.norm_squared())))
            }
            _ => match self.factors.filter(|_| vector.is_fixed()) {
                Some((along, [early, late])) => along.turn(vector * early) * late,
                None => self.unit.turn(vector),
            },
        })
    }

    /// This rotation `times` over, which is not zero.
    pub fn repeated(self, times: i32) -> Self {
        match times {
            1 => self,
            ..=0 => Self::new(self.repeated(times.abs().max(1)).unit.conjugate()),
            _ => {
                let half = self.repeated(times / 2).unit;
                let even = half.turn(half);
                Self::new(if times % 2 == 0 { even } else { even.turn(self.unit) })
            }
        }
    }
}

/// The complex reciprocal.
fn inverse<'g>(vector: Vec2<'g>, norm_squared: Expr<'g>) -> Vec2<'g> {
    if vector.y.is_zero() {
        Vec2::new(vector.x.recip(), vector.y)
    } else {
        vector.conjugate() * norm_squared.recip()
    }
}
