//! The number of degrees of freedom, from the rank of the loop equations at a closed pose.

use super::contour::{Contour, Trial};
use super::form::Symbol;
use super::planner::Planner;
use super::search::{Chain, Walk};
use super::{Axis, PartId, Skeleton};
use crate::expr::numeric::{RowSpace, damped_least_squares, scatter};

/// Above this many free axes, only the count is used.
const MAX_AXES: usize = 40;

/// What is known of a mechanism's freedom before any input is applied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mobility {
    /// By Gruebler's count, which redundant joints make too low.
    pub counted: isize,
    /// By rank, if a closed pose was found.
    pub found: Option<usize>,
}

/// Closes the loops from several starts, the first of them `guess`, and takes the rank there.
pub(crate) fn mobility(skeleton: &Skeleton<'_>, guess: impl Fn(Axis) -> Option<f64>) -> Mobility {
    let mut planner = Planner::new(skeleton);
    let agree = planner.impose_joints(&[]).is_ok();
    let mut walk = Walk::new(&planner);
    planner.unplaced_parts().into_iter().for_each(|root| walk.explore(root, |_| true));
    let close = |mut chain: Chain| {
        chain.parts.push(PartId::GROUND);
        chain.vertices.push(chain.vertices[0]);
        let mut contour = planner.elimination.contour(skeleton, &chain, Axis::GROUND);
        contour.legs.retain(|leg| leg.from != leg.to);
        contour
    };
    let contours: Vec<Contour<'_>> = walk.chains.into_iter().map(close).collect();
    let axes = planner.elimination.free_axes();
    let counted = axes.len() as isize - 2 * contours.len() as isize;
    if !agree || axes.len() > MAX_AXES || contours.len() > MAX_AXES {
        return Mobility { counted, found: None };
    }
    let freedoms = (0..12).filter_map(|attempt| {
        let start = axes.iter().map(|&axis| {
            let noise = 2.0 * scatter(attempt * MAX_AXES + axis.index()) - 1.0;
            let spread = if skeleton.is_angle[axis] { 3.0 } else { 2.0 * skeleton.size };
            guess(axis)
                .filter(|_| attempt < 4)
                .map_or(spread * noise, |value| value + 0.02 * spread * noise)
        });
        freedom_near(&planner, &contours, &axes, start.collect())
    });
    // Poses with links folded onto each other have more freedom, and isolated ones have none.
    Mobility { counted, found: freedoms.min_by_key(|&freedom| (freedom == 0, freedom)) }
}

fn freedom_near(
    planner: &Planner<'_, '_>,
    contours: &[Contour<'_>],
    axes: &[Axis],
    mut values: Vec<f64>,
) -> Option<usize> {
    let size = planner.skeleton.size;
    let symbols: Vec<Symbol> = axes.iter().map(|&axis| Symbol::Free(axis)).collect();
    for _ in 0..60 {
        let trial = Trial {
            symbol: |symbol| symbols.binary_search(&symbol).map_or(0.0, |at| values[at]),
            fixed: |value| value.nominal(),
        };
        let sums = contours.iter().flat_map(|contour| trial.sum(&contour.legs));
        let misses: Vec<f64> = sums.map(|miss| miss / size).collect();
        let slopes = contours.iter().flat_map(|contour| trial.slopes(&contour.legs, &symbols));
        let rows: Vec<Vec<f64>> = slopes.map(|row| planner.without_units(row, &symbols)).collect();
        let miss = misses.iter().map(|miss| miss * miss).sum::<f64>().sqrt();
        if miss < 1e-13 {
            let mut space = RowSpace::default();
            let rank: usize = rows.into_iter().map(|row| usize::from(space.insert(row))).sum();
            return Some(axes.len() - rank);
        }
        let change = damped_least_squares(&rows, &misses, (0.1 * miss).max(1e-14));
        for ((value, change), &axis) in values.iter_mut().zip(change).zip(axes) {
            *value -= change * if planner.skeleton.is_angle[axis] { 1.0 } else { size };
        }
    }
    None
}
