//! The groups of a crank-driven mechanism as piecewise polynomials that are right to the last
//! digits, so that a call takes no Newton step and no sine but the crank's.
//!
//! A piece is centred on an input θₖ, and its variable is sin(θ − θₖ). That comes from the cosine and
//! sine which place the crank, so the two agree however many turns θ has made.

use std::f64::consts::TAU;

use super::assembly::PoseSolver;
use super::fit::series;
use super::trace::Trace;
use crate::expr::numeric::{chebyshev_nodes, interpolate, polynomial};
use crate::expr::{Expr, Graph, Order, Table, Vec2};
use crate::kinematics::{Answer, Leverage};
use crate::plan::UnknownId;

/// What a float type needs of a table.
struct Grade {
    /// The greatest error, in radians or lengths of the mechanism. It is far within a group's closure.
    tolerance: f64,
    /// The numbers of pieces and of coefficients that are tried.
    sizes: &'static [(usize, usize)],
}

const DOUBLE: Grade = Grade { tolerance: 2e-14, sizes: &[(64, 8), (64, 10)] };
const SINGLE: Grade = Grade { tolerance: 1e-7, sizes: &[(32, 4), (32, 6)] };

/// Where in a piece, from −1 to 1, a fit is tested. Its error peaks at the ends and the middle.
const TEST_POINTS: [f64; 3] = [-1.0, 0.0, 1.0];

/// The answers for `unknowns`, or none if the motion is not periodic and smooth enough.
pub(super) fn answers<'g>(
    solver: &PoseSolver<'_, 'g>,
    trace: &Trace,
    unknowns: &[UnknownId],
) -> Option<Vec<(UnknownId, Answer<'g>)>> {
    let (period, graph) = (trace.period()?, &solver.skeleton.model.graph);
    // A geared angle is a rounded product, which the input's own sine would not agree with.
    let leverage = Leverage::of(solver.skeleton, solver.plan, 0, solver.plan.axes());
    let suits = (period / TAU - (period / TAU).round()).abs() < 1e-12
        && leverage.gearing + leverage.sliding == 0.0
        && trace.change_points.is_empty()
        && unknowns.iter().all(|&at| solver.is_angle(at) || trace.advance(at) == 0.0);
    let fitter = Fitter { solver, trace, unknowns, period };
    let table = |grade: Grade| {
        let fit = |&(pieces, terms)| Some((fitter.fit(pieces, terms, grade.tolerance)?, terms));
        grade.sizes.iter().filter(|_| suits).find_map(fit)
    };
    let [double, single] = [table(DOUBLE)?, table(SINGLE)?].map(|it| fitter.evaluate(graph, it));
    let mut numbers =
        graph.by_precision(1.0, 0.0).above(0.5).select_each(&double, &single).into_iter();
    let answer = |&at: &UnknownId| {
        let first = numbers.next()?;
        let answer = match solver.is_angle(at) {
            true => Answer::Direction(Vec2::new(first, numbers.next()?)),
            false => Answer::Travel(first),
        };
        Some((at, answer))
    };
    unknowns.iter().map(answer).collect()
}

struct Fitter<'f, 'a, 'g> {
    solver: &'f PoseSolver<'a, 'g>,
    trace: &'f Trace,
    unknowns: &'f [UnknownId],
    period: f64,
}

impl Fitter<'_, '_, '_> {
    /// The cosine and sine of each angle, and each travel, with the natural unit of each.
    fn numbers(&self, input: f64) -> Option<Vec<(f64, f64)>> {
        let (values, _) = self.trace.pose(self.solver, input)?;
        let each = |&at: &UnknownId| match self.solver.is_angle(at) {
            true => vec![(values[at].cos(), 1.0), (values[at].sin(), 1.0)],
            false => vec![(values[at], self.solver.unit(at))],
        };
        Some(self.unknowns.iter().flat_map(each).collect())
    }

    /// A row has cos θₖ, sin θₖ, and then the coefficients of each number. The first and the last
    /// are half a period either side of zero.
    fn fit(&self, pieces: usize, terms: usize, tolerance: f64) -> Option<Table> {
        let step = self.period / pieces as f64;
        let width = (0.5 * step).sin();
        let nodes: Vec<f64> = chebyshev_nodes(terms).iter().map(|node| width * node).collect();
        let row = |piece: usize| {
            let centre = step * piece as f64 - 0.5 * self.period;
            let at = |sine: &f64| self.numbers(centre + sine.asin());
            let samples = nodes.iter().map(at).collect::<Option<Vec<_>>>()?;
            let column = |number: usize| samples.iter().map(|it| it[number].0).collect();
            let fits: Vec<_> =
                (0..samples[0].len()).map(|at| interpolate(&nodes, column(at))).collect();
            let is_right = |sine: f64| {
                let near = |(fit, (value, unit)): (&Vec<f64>, (f64, f64))| {
                    (polynomial(fit, sine) - value).abs() < tolerance * unit
                };
                at(&sine).is_some_and(|numbers| fits.iter().zip(numbers).all(near))
            };
            (step < 1.0 && TEST_POINTS.iter().all(|point| is_right(width * point)))
                .then(|| [vec![centre.cos(), centre.sin()], fits.concat()].concat())
        };
        Some(Table { rows: (0..=pieces).map(row).collect::<Option<_>>()? })
    }

    fn evaluate<'g>(&self, graph: &'g Graph, (table, terms): (Table, usize)) -> Vec<Expr<'g>> {
        let (pieces, columns) = ((table.rows.len() - 1) as f64, table.rows[0].len());
        let (table, input) = (graph.add_table(table), graph.input(Order::Position, 0));
        let periods = input / self.period;
        let row = ((periods - periods.round() + 0.5) * pieces).round();
        let sine = Vec2::new(row.look_up(table, 0), row.look_up(table, 1)).cross(Vec2::unit(input));
        (2..columns).step_by(terms).map(|column| series(table, row, column, terms, sine)).collect()
    }
}
