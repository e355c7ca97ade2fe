//! Products of two vectors that a construction knows without multiplying them out, such as the
//! square of a link's length.

use crate::expr::{Expr, Vec2};

/// a·b and a × b.
#[derive(Clone, Copy)]
pub(super) struct Product<'g> {
    /// a and b.
    pub factors: [Vec2<'g>; 2],
    pub dot: Expr<'g>,
    pub cross: Expr<'g>,
}

impl<'g> Product<'g> {
    /// Of a vector with itself.
    pub fn square(vector: Vec2<'g>, dot: Expr<'g>) -> Self {
        Self { factors: [vector; 2], dot, cross: dot * 0.0 }
    }

    /// The same for b and a.
    pub fn swapped(self) -> Self {
        Self { factors: [self.factors[1], self.factors[0]], cross: -self.cross, ..self }
    }

    /// `normal · vector`, if those are a and b but for quarter turns.
    pub fn of(&self, normal: Vec2<'g>, vector: Vec2<'g>) -> Option<Expr<'g>> {
        let quarters = |from: Vec2<'g>, to| {
            std::iter::successors(Some(from), |it| Some(it.perp())).take(4).position(|it| it == to)
        };
        let turns = 4 - quarters(self.factors[0], normal)? + quarters(self.factors[1], vector)?;
        Some([self.dot, -self.cross, -self.dot, self.cross][turns % 4])
    }
}
