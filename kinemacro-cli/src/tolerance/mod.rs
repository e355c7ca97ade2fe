//! How errors in the dimensions and inputs show in the outputs, to first order.

mod print;

pub use print::{csv, json, pose, tables};

use kinemacro_core::diagnostic::rounded;
use kinemacro_core::graph::{Expr, Order};
use kinemacro_core::model::{CoordinateId, Dimension, LinkId, PointId};
use kinemacro_core::{Fault, FaultKind, Solution};

use crate::machine::Machine;
use crate::units::Units;

/// Beyond this part of a radian, or of the mechanism's size, a tolerance is no small error.
const WIDEST: f64 = 0.05;

/// A value whose error is wanted, or one that causes it.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub name: String,
    pub dimension: Dimension,
}

/// A parameter or an input.
#[derive(Clone, Debug)]
pub struct Cause {
    pub quantity: Quantity,
    /// How far it may be off either way, if that is given.
    pub tolerance: Option<f64>,
}

/// What is studied.
pub struct Study<'m> {
    machine: Machine<'m>,
    pub outputs: Vec<Quantity>,
    /// The parameters, and then the inputs.
    pub causes: Vec<Cause>,
}

/// One output in one pose.
#[derive(Clone, Debug)]
pub struct Spread {
    pub value: f64,
    /// By cause, the derivative of the value.
    pub sensitivities: Vec<f64>,
    /// Half the width of the band if every cause is at the worse end of its tolerance.
    pub worst_case: f64,
    /// The root of the sum of the squares of the same terms.
    pub rss: f64,
}

/// The outputs at some values of the inputs.
#[derive(Clone, Debug)]
pub struct Sample {
    pub at: Vec<f64>,
    /// By output.
    pub spreads: Result<Vec<Spread>, Fault>,
}

/// The outputs and the coordinates of `points`. Without either, those of every point that moves.
pub fn watched<'m>(solution: &Solution<'m>, points: &[PointId]) -> Vec<(Quantity, [Expr<'m>; 3])> {
    let (model, motion) = (solution.model, &solution.motion);
    let output = |&id: &CoordinateId| {
        let output = &model.coordinates[id];
        let (name, dimension) = (output.name.text.clone(), output.reading.dimension);
        (Quantity { name, dimension }, motion.coordinates[id])
    };
    let is_bare = solution.rows.is_empty() && points.is_empty();
    let moving = PointId::all(model.points.len())
        .filter(|&id| is_bare && !model.points[id].links.contains(&LinkId::GROUND));
    let axes = points.iter().copied().chain(moving).flat_map(|id| {
        [(0, "x"), (1, "y")].map(|(axis, letter)| {
            let name = format!("{}.{letter}", model.points[id].name);
            (
                Quantity { name, dimension: Dimension::LENGTH },
                motion.points[id].map(|order| order[axis]),
            )
        })
    });
    solution.rows.iter().map(output).chain(axes).collect()
}

/// The parameters and the inputs, with no tolerances.
pub fn causes(solution: &Solution<'_>) -> Vec<Cause> {
    let model = solution.model;
    let inputs = solution.drivers.iter().map(|&id| &model.coordinates[id]);
    let inputs = inputs.map(|input| (&input.name, input.reading.dimension));
    let all = model.params.iter().map(|param| (&param.name, param.dimension)).chain(inputs);
    all.map(|(name, dimension)| Cause {
        quantity: Quantity { name: name.text.clone(), dimension },
        tolerance: None,
    })
    .collect()
}

/// The extras of a [`Study`]'s machine: the values of `watched`, then their slopes by each cause.
pub fn extras<'m>(solution: &Solution<'m>, watched: &[(Quantity, [Expr<'m>; 3])]) -> Vec<Expr<'m>> {
    let graph = &solution.model.graph;
    let values: Vec<_> = watched.iter().map(|it| it.1[Order::Position as usize]).collect();
    let mut extras = values.clone();
    for param in &solution.model.params {
        extras.extend(graph.derivatives(&values, graph.expr(param.value)));
    }
    for input in 0..solution.drivers.len() {
        let mut unit_speed = solution.at_unit_speed(input);
        extras.extend(watched.iter().map(|it| unit_speed.apply(it.1[Order::Velocity as usize])));
    }
    extras
}

impl<'m> Study<'m> {
    /// `machine` has the [`extras`] of `outputs`.
    pub fn new(machine: Machine<'m>, outputs: Vec<Quantity>, causes: Vec<Cause>) -> Self {
        Self { machine, outputs, causes }
    }

    /// A warning for each tolerance that is implausibly wide.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        (0..self.causes.len()).filter_map(|cause| self.doubt(cause))
    }

    /// A tolerance that is too wide for a study to first order has most likely lost its unit.
    fn doubt(&self, cause: usize) -> Option<String> {
        let (solution, Cause { quantity, tolerance }) = (self.solution(), &self.causes[cause]);
        let (size, si, usual) = match quantity.dimension {
            Dimension::LENGTH if solution.model.has_length_units => (solution.size, "metres", "mm"),
            Dimension::ANGLE => (1.0, "radians", "deg"),
            _ => return None,
        };
        let input = cause.checked_sub(solution.model.params.len());
        let size = input.map_or(size, |input| solution.natural_step(input));
        let (name, width) = (&quantity.name, tolerance.filter(|&width| width > WIDEST * size)?);
        let shown = Units::readable(solution).of(quantity.dimension, 0).quantity(width, 0.0);
        Some(format!(
            "the tolerance of `{name}` is {shown}, which is too wide for bands to first order\n\
             a number without a unit is in {si}; write `--tol {name}={}{usual}` if that is meant",
            rounded(width)
        ))
    }

    pub fn solution(&self) -> &'m Solution<'m> {
        self.machine.solution()
    }

    /// The causes that are shown: every parameter, and the inputs that have a tolerance.
    pub fn shown(&self) -> impl Iterator<Item = (usize, &Cause)> + Clone {
        let params = self.solution().model.params.len();
        self.causes
            .iter()
            .enumerate()
            .filter(move |(at, cause)| *at < params || cause.tolerance.is_some())
    }

    /// At a dead centre the sensitivities have no bound, and the sample has a fault.
    pub fn sample(&mut self, at: Vec<f64>) -> Sample {
        let spreads = self.machine.acceleration(&at, &[], &[]).and_then(|_| {
            let (extras, count) = (self.machine.extras(), self.outputs.len());
            let spread = |output: usize| {
                let sensitivities: Vec<f64> =
                    extras[count + output..].iter().step_by(count).copied().collect();
                // Such as by the sides of a flat triangle.
                if let Some(cause) = sensitivities
                    .iter()
                    .zip(&self.causes)
                    .find(|(slope, cause)| !slope.is_finite() && cause.tolerance.is_some())
                {
                    return Err(Fault::of(FaultKind::Singular, &cause.1.quantity.name));
                }
                let terms = sensitivities.iter().zip(&self.causes);
                let terms =
                    terms.filter_map(|(slope, cause)| Some((slope * cause.tolerance?).abs()));
                Ok(Spread {
                    value: extras[output],
                    worst_case: terms.clone().fold(0.0, |sum, term| sum + term),
                    rss: terms.fold(0.0, f64::hypot),
                    sensitivities,
                })
            };
            (0..count).map(spread).collect()
        });
        Sample { at, spreads }
    }
}

/// The sample in which `band` of an output is widest; of equal ones, the first.
pub fn widest(
    samples: &[Sample],
    output: usize,
    band: fn(&Spread) -> f64,
) -> Option<(&[f64], &Spread)> {
    let solved =
        samples.iter().filter_map(|it| Some((&it.at[..], &it.spreads.as_ref().ok()?[output])));
    solved.reduce(
        |best, next| {
            if band(next.1) > band(best.1) * (1.0 + 1e-12) { next } else { best }
        },
    )
}
