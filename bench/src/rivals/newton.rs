//! Newton-Raphson on loop equations, in nalgebra's fixed-size matrices.

use kinemacro::nalgebra::{Const, DimMin, SMatrix, SVector};

use crate::plane::{Number, Vector, n};

const MAX_STEPS: usize = 20;

/// Loop equations at some values of the unknowns.
pub struct Loops<T, const N: usize, Legs> {
    pub gap: SVector<T, N>,
    pub jacobian: SMatrix<T, N, N>,
    /// What the rates need of this pose.
    pub legs: Legs,
}

/// Moves `unknowns` from the last pose until the loops, about `size` long, close.
#[inline(always)]
pub fn close<T: Number, const N: usize, Legs>(
    unknowns: &mut [T; N],
    size: f64,
    loops: impl Fn([T; N]) -> Loops<T, N, Legs>,
) -> Option<Loops<T, N, Legs>>
where
    Const<N>: DimMin<Const<N>, Output = Const<N>>,
{
    for _ in 0..MAX_STEPS {
        let found = loops(*unknowns);
        if found.gap.norm_squared() < n((T::CLOSURE * size).powi(2)) {
            return Some(found);
        }
        let step = canceller(found.jacobian)?(found.gap);
        *unknowns = std::array::from_fn(|at| unknowns[at] + step[at]);
    }
    None
}

/// The function from a gap to the change that cancels it. It is the faster of nalgebra's two ways:
/// the inverse by cofactors up to four unknowns, and LU beyond.
#[inline(always)]
pub fn canceller<T: Number, const N: usize>(
    jacobian: SMatrix<T, N, N>,
) -> Option<impl Fn(SVector<T, N>) -> [T; N]>
where
    Const<N>: DimMin<Const<N>, Output = Const<N>>,
{
    let factors = if N <= 4 {
        Ok(jacobian.try_inverse()?)
    } else {
        Err(Some(jacobian.lu()).filter(|lu| lu.is_invertible())?)
    };
    Some(move |gap: SVector<T, N>| match &factors {
        Ok(inverse) => (inverse * -gap).into(),
        Err(lu) => lu.solve::<Const<N>, Const<1>, _>(&-gap).unwrap_or(gap).into(),
    })
}

/// One vector for each loop, as a column.
#[inline(always)]
pub fn stack<T: Number, const N: usize>(loops: &[Vector<T>]) -> SVector<T, N> {
    SVector::from(std::array::from_fn(|row| [loops[row / 2].x, loops[row / 2].y][row % 2]))
}

/// A Jacobian from its columns.
#[inline(always)]
pub fn columns<T: Number, const N: usize, const LOOPS: usize>(
    columns: [[Vector<T>; LOOPS]; N],
) -> SMatrix<T, N, N> {
    SMatrix::from(columns.map(|column| <[T; N]>::from(stack(&column))))
}
