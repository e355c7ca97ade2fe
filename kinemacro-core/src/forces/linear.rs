//! Equations of equilibrium, solved without a branch.
//!
//! The system is split into blocks. In each, the pivots that are safe in every pose go first, and
//! they leave about one equation for each link of a group: two for a dyad.

use super::blocks::blocks;
use crate::expr::{Cond, Expr, Graph, distinct};
use crate::kinematics::adjugate;

/// Up to this size cofactors are cheapest. Beyond it their number grows too fast.
const MAX_COFACTORS: usize = 3;

/// Two entries whose squares sum to less than this need no rotation, and could not be divided by.
const NEGLIGIBLE_SQUARE: f64 = 1e-30;
/// A block is singular if its scaled determinant or pivot is below this.
const LEAST_PIVOT: [f64; 2] = [1e-7, 3e-4];

/// Σ coefficient · unknown + known = 0.
#[derive(Clone, Debug)]
pub(super) struct Equation<'g> {
    /// No unknown is here twice, and no coefficient is zero.
    pub terms: Vec<(usize, Expr<'g>)>,
    pub known: Expr<'g>,
    /// Of a balance of moments, the length that its levers are measured against.
    pub lever: Option<Expr<'g>>,
}

impl<'g> Equation<'g> {
    pub fn new(graph: &'g Graph, lever: Option<Expr<'g>>) -> Self {
        Self { terms: Vec::new(), known: graph.constant(0.0), lever }
    }

    pub fn add(&mut self, unknown: usize, coefficient: Expr<'g>) {
        let sum = (self.take(unknown)).map_or(coefficient, |before| before + coefficient);
        if !sum.is_zero() {
            self.terms.push((unknown, sum));
        }
    }

    fn take(&mut self, unknown: usize) -> Option<Expr<'g>> {
        let at = self.terms.iter().position(|term| term.0 == unknown)?;
        Some(self.terms.remove(at).1)
    }

    /// Moves the unknowns that have values to the known side.
    fn substitute(&mut self, values: &[Option<Expr<'g>>]) {
        self.terms.retain(|&(unknown, coefficient)| {
            let Some(value) = values[unknown] else { return true };
            self.known = self.known + coefficient * value;
            false
        });
    }

    fn scale(&self) -> Expr<'g> {
        self.lever.unwrap_or(self.known.graph().constant(1.0))
    }
}

/// An equation that was used to take `unknown` out of the others, and its coefficient there.
struct Pivot<'g> {
    unknown: usize,
    coefficient: Expr<'g>,
    rest: Equation<'g>,
}

/// Solves a square system.
pub(super) struct Solver<'a, 'g> {
    graph: &'g Graph,
    /// By unknown. One that is not a torque is a force.
    is_torque: &'a [bool],
    /// By unknown.
    pub values: Vec<Option<Expr<'g>>>,
    /// What must hold for the values to be right, each with an unknown that it decides.
    pub conditions: Vec<(Cond<'g>, usize)>,
}

impl<'a, 'g> Solver<'a, 'g> {
    pub fn new(graph: &'g Graph, is_torque: &'a [bool]) -> Self {
        Self { graph, is_torque, values: vec![None; is_torque.len()], conditions: Vec::new() }
    }

    pub fn solve(&mut self, equations: &[Equation<'g>]) {
        let unknowns = unknowns_in(equations);
        let places = |equation: &Equation<'g>| {
            let place = |term: &(usize, _)| unknowns.partition_point(|&other| other < term.0);
            equation.terms.iter().map(place).collect()
        };
        let pattern: Vec<_> = equations.iter().map(places).collect();
        let Some(blocks) = blocks(&pattern, unknowns.len()) else {
            let culprit = unknowns.first().copied().unwrap_or(0);
            return self.conditions.push((self.graph.truth(false), culprit));
        };
        for mut members in blocks {
            members.sort_unstable();
            let mut block: Vec<_> = members.iter().map(|&at| equations[at].clone()).collect();
            (block.iter_mut()).for_each(|equation| equation.substitute(&self.values));
            self.solve_block(block);
        }
    }

    fn solve_block(&mut self, mut block: Vec<Equation<'g>>) {
        let pivots: Vec<_> = std::iter::from_fn(|| self.eliminate(&mut block)).collect();
        if pivots.is_empty() {
            self.solve_dense(&block);
        } else if !block.is_empty() {
            self.solve(&block);
        }
        for mut pivot in pivots.into_iter().rev() {
            pivot.rest.substitute(&self.values);
            self.values[pivot.unknown] = Some(-pivot.rest.known / pivot.coefficient);
        }
    }

    /// Takes one unknown out of `block`, if some coefficient is a pure number of order 1.
    ///
    /// Torques go first. Their coefficients then stay ±1, so that only forces are left over.
    fn eliminate(&self, block: &mut Vec<Equation<'g>>) -> Option<Pivot<'g>> {
        let candidates = block.iter().enumerate().filter_map(|(at, equation)| {
            let is_safe = |&&(unknown, coefficient): &&(usize, Expr<'g>)| {
                self.is_torque[unknown] == equation.lever.is_some()
                    && coefficient.as_constant().is_some_and(|it| it.abs() >= 0.5)
            };
            Some((at, *equation.terms.iter().find(is_safe)?))
        });
        let (at, (unknown, coefficient)) = candidates
            .min_by_key(|&(at, (unknown, _))| (!self.is_torque[unknown], block[at].terms.len()))?;
        let mut rest = block.remove(at);
        rest.take(unknown);
        for equation in block {
            let Some(found) = equation.take(unknown) else { continue };
            let factor = -found / coefficient;
            (rest.terms.iter()).for_each(|&(other, entry)| equation.add(other, factor * entry));
            equation.known = equation.known + factor * rest.known;
            if let Some(lever) = rest.lever {
                equation.lever = Some(equation.scale().max(lever));
            }
        }
        Some(Pivot { unknown, coefficient, rest })
    }

    fn solve_dense(&mut self, block: &[Equation<'g>]) {
        let (unknowns, zero) = (unknowns_in(block), self.graph.constant(0.0));
        if unknowns.len() != block.len() {
            // Only after a block that has no solution in any pose, which has been reported.
            return;
        }
        let row = |equation: &Equation<'g>| {
            let mut row = vec![zero; unknowns.len()];
            for &(unknown, coefficient) in &equation.terms {
                row[unknowns.partition_point(|&other| other < unknown)] = coefficient;
            }
            row
        };
        let matrix: Vec<_> = block.iter().map(row).collect();
        let (values, margins) = if block.len() <= MAX_COFACTORS {
            by_cofactors(&matrix, block)
        } else {
            by_rotations(matrix, block)
        };
        // Wider than the dead centres that the rates refuse: this is met at change points.
        let least = self.graph.tolerance(LEAST_PIVOT);
        for (&unknown, margin) in unknowns.iter().zip(margins) {
            self.conditions.push((margin.abs().above(least), unknown));
        }
        for (&unknown, value) in unknowns.iter().zip(values) {
            self.values[unknown] = Some(value);
        }
    }
}

/// The unknowns of `equations`, in ascending order.
fn unknowns_in(equations: &[Equation<'_>]) -> Vec<usize> {
    let terms = equations.iter().flat_map(|equation| &equation.terms);
    distinct(terms.map(|term| term.0))
}

/// The unknowns, and numbers of order 1 of which one is zero if the matrix is singular.
type Solved<'g> = (Vec<Expr<'g>>, Vec<Expr<'g>>);

fn by_cofactors<'g>(matrix: &[Vec<Expr<'g>>], block: &[Equation<'g>]) -> Solved<'g> {
    let (determinant, adjugate) = adjugate(matrix);
    let value = |row: &Vec<Expr<'g>>| {
        let terms = row.iter().zip(block).map(|(&entry, it)| entry * it.known);
        -terms.fold(determinant * 0.0, |sum, term| sum + term) * determinant.recip()
    };
    let margin = (block.iter()).fold(determinant, |scaled, equation| scaled / equation.scale());
    (adjugate.iter().map(value).collect(), vec![margin])
}

/// Givens rotations make the matrix triangular, and are stable without a choice of pivots.
fn by_rotations<'g>(mut rows: Vec<Vec<Expr<'g>>>, block: &[Equation<'g>]) -> Solved<'g> {
    let count = rows.len();
    for (row, equation) in rows.iter_mut().zip(block) {
        row.push(equation.known);
        let entries = row.iter_mut().filter(|entry| !entry.is_zero());
        entries.for_each(|entry| *entry = *entry / equation.scale());
    }
    for at in 0..count {
        let (above, below) = rows.split_at_mut(at + 1);
        let top = &mut above[at];
        for row in below.iter_mut().filter(|row| !row[at].is_zero()) {
            if top[at].is_zero() {
                std::mem::swap(top, row);
                continue;
            }
            let square = top[at].squared() + row[at].squared();
            let (turns, length) = (square.above(NEGLIGIBLE_SQUARE), square.sqrt());
            let cos = turns.select(top[at] * length.recip(), 1.0);
            let sin = turns.select(row[at] * length.recip(), 0.0);
            top[at] = length;
            for (a, b) in top.iter_mut().zip(row).skip(at + 1) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
            }
        }
    }
    let diagonal: Vec<_> = (0..count).map(|at| rows[at][at]).collect();
    let mut values = diagonal.clone();
    for (at, row) in rows.iter().enumerate().rev() {
        let rest = (at + 1..count).fold(row[count], |sum, next| sum + row[next] * values[next]);
        values[at] = -rest / diagonal[at];
    }
    (values, diagonal)
}
