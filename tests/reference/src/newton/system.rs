//! The constraint equations, and Newton's method on them.

use super::bodies::{Bodies, State};
use crate::definition::{Definition, GROUND, Measure, SlideKind};
use crate::{Xy, wrap};
use nalgebra::{DMatrix, DVector};
use std::f64::consts::FRAC_PI_2;

/// A weighted sum of measures that equals a constant, plus a weighted input if it has one.
#[derive(Clone)]
pub struct Equation {
    terms: Vec<(f64, Measure)>,
    constant: f64,
    input: Option<(usize, f64)>,
    modulo_a_turn: bool,
}

impl Equation {
    /// `measure = value`, made free of dimension.
    pub fn fixing(measure: Measure, value: f64, size: f64) -> Equation {
        let (weight, modulo_a_turn) = match measure {
            Measure::Arc(.., radius) => (radius.recip(), true),
            Measure::Sum(_) if measure.is_angle() => (1.0, false),
            _ if measure.is_angle() => (1.0, true),
            _ => (size.recip(), false),
        };
        Equation {
            terms: vec![(weight, measure)],
            constant: weight * value,
            input: None,
            modulo_a_turn,
        }
    }

    /// An equation of toothed or rolling contact, in which whole turns count.
    fn meshing(terms: [(f64, Measure); 2], constant: f64) -> Equation {
        Equation { terms: terms.into(), constant, input: None, modulo_a_turn: false }
    }
}

/// Equations on the coordinates of the moving links; more than needed, if some are redundant.
#[derive(Clone)]
pub struct System {
    pub equations: Vec<Equation>,
    pub size: f64,
    pub centre: Xy,
    pub unknowns: usize,
}

impl System {
    pub fn new(definition: &Definition) -> System {
        let size = definition.size();
        let mut equations = Vec::new();
        for point in definition.points() {
            let first = definition.spot(&point);
            for other in definition.spots(&point).skip(1) {
                for axis in [Xy(1.0, 0.0), Xy(0.0, 1.0)] {
                    equations.push(Equation::fixing(Measure::Along(first, other, axis), 0.0, size));
                }
            }
        }
        for slide in &definition.slides {
            let turn = Measure::Angle(slide.rider.link, slide.start.link);
            if let Some(radius) = slide.radius {
                equations.push(Equation::fixing(
                    Measure::Distance(slide.start, slide.rider),
                    radius,
                    size,
                ));
                let follows =
                    Equation::meshing([(1.0, turn), (-radius.recip(), slide.travel())], FRAC_PI_2);
                equations.extend(
                    (slide.kind == SlideKind::Block)
                        .then_some(Equation { modulo_a_turn: true, ..follows }),
                );
                continue;
            }
            let mut height = 0.0;
            match slide.kind {
                SlideKind::Pin => {}
                SlideKind::Block => equations.push(Equation::fixing(turn, slide.angle, size)),
                SlideKind::Wheel(radius) => {
                    height = radius;
                    let terms = [(radius / size, turn), (size.recip(), slide.travel())];
                    equations.push(Equation::meshing(terms, slide.angle * radius / size));
                }
            }
            let across = Measure::Along(slide.start, slide.rider, Xy::unit(slide.angle).perp());
            equations.push(Equation::fixing(across, height, size));
        }
        for gear in &definition.gears {
            let [a, b] = gear.wheels.map(|wheel| Measure::Angle(wheel, gear.carrier));
            equations.push(Equation::meshing([(-gear.ratio, a), (1.0, b)], gear.phase));
        }
        equations.extend(
            definition
                .particles()
                .map(|link| Equation::fixing(Measure::Angle(link, GROUND), 0.0, size)),
        );
        let turns_count = definition.has_wheels();
        for (index, input) in definition.inputs.iter().enumerate() {
            let mut equation =
                Equation::fixing(input.measure.clone(), -input.offset / input.scale, size);
            equation.input = Some((index, equation.terms[0].0 / input.scale));
            equation.modulo_a_turn &= !(turns_count && matches!(input.measure, Measure::Angle(..)));
            equations.push(equation);
        }
        System {
            equations,
            size,
            centre: definition.links[GROUND].points[0].1,
            unknowns: 3 * (definition.links.len() - 1),
        }
    }

    pub fn bodies(&self, state: &State) -> Bodies {
        Bodies::new(state, self.size, self.centre)
    }

    pub fn at_rest(&self, pose: DVector<f64>) -> State {
        [pose, DVector::zeros(self.unknowns), DVector::zeros(self.unknowns)]
    }

    /// The `order`th derivative of each equation's error; `inputs` is that derivative of the inputs.
    pub fn residual(&self, bodies: &Bodies, order: usize, inputs: &[f64]) -> DVector<f64> {
        let errors = self.equations.iter().map(|equation| {
            let terms = equation.terms.iter();
            let sum: f64 =
                terms.map(|(weight, measure)| weight * bodies.measure(measure)[order]).sum();
            let error = sum - equation.input.map_or(0.0, |(index, weight)| weight * inputs[index]);
            match order {
                0 if equation.modulo_a_turn => wrap(error - equation.constant),
                0 => error - equation.constant,
                _ => error,
            }
        });
        DVector::from_iterator(self.equations.len(), errors)
    }

    pub fn jacobian(&self, bodies: &Bodies) -> DMatrix<f64> {
        let mut jacobian = DMatrix::zeros(self.equations.len(), self.unknowns);
        for (row, equation) in self.equations.iter().enumerate() {
            for (weight, measure) in &equation.terms {
                bodies.gradient(measure, &mut |column, slope| {
                    jacobian[(row, column)] += weight * slope
                });
            }
        }
        jacobian
    }

    /// The pose that Newton's method finds from `guess`, correct to rounding.
    pub fn solve(&self, guess: DVector<f64>, at: &[f64]) -> Option<DVector<f64>> {
        let mut state = self.at_rest(guess);
        for _ in 0..12 {
            let bodies = self.bodies(&state);
            let residual = self.residual(&bodies, 0, at);
            let step = solver(self.jacobian(&bodies))(&residual)?;
            state[0] -= &step;
            // The error after a step is about the square of that step.
            if step.amax() < 1e-10 && residual.amax() < 1e-9 {
                let [pose, ..] = state;
                return Some(pose);
            }
        }
        None
    }

    /// Adds to a pose the rates that keep the derivatives of all equations at zero.
    pub fn rates(&self, pose: DVector<f64>, speed: &[f64], accel: &[f64]) -> Option<State> {
        let mut state = self.at_rest(pose);
        let solve = solver(self.jacobian(&self.bodies(&state)));
        for (order, inputs) in [(1, speed), (2, accel)] {
            // With this order's unknowns still zero, the residual is what they must cancel.
            state[order] = -solve(&self.residual(&self.bodies(&state), order, inputs))?;
        }
        Some(state)
    }
}

type Solver = Box<dyn Fn(&DVector<f64>) -> Option<DVector<f64>>>;

/// Factorises a matrix: by LU if it is square, and for least squares if it is tall.
fn solver(matrix: DMatrix<f64>) -> Solver {
    if matrix.is_square() {
        let lu = matrix.lu();
        Box::new(move |right| lu.solve(right))
    } else {
        let (q, r) = matrix.qr().unpack();
        Box::new(move |right| r.solve_upper_triangular(&q.tr_mul(right)))
    }
}
