//! How errors in the dimensions and inputs show in the outputs, to first order.
//!
//! With the exact sensitivities sᵢ of an output and the tolerances tᵢ, its worst-case band is
//! ± Σ |sᵢ tᵢ|, and its root-sum-square band is ± √Σ (sᵢ tᵢ)².
//!
//! ```
//! use kinemacro_engine::tolerance::{Study, widest};
//!
//! let crank = "param r = 40 mm; ground { A: (0, 0) } link crank { A, B: r }
//!     input theta = angle(crank); output height = y(B); assemble { theta: 0 deg }";
//! let mut study = Study::new(&crank.parse()?, &[])?;
//! study.set_tolerance("r", 1e-4)?;
//! let cycle = study.cycle(&[0.0], &[], None)?;
//! let (at, spread) = widest(&cycle, 0, |it| it.worst_case).unwrap();
//! assert_eq!((at[0].to_degrees(), spread.worst_case), (90.0, 1e-4));
//! # Ok::<(), kinemacro_engine::Error>(())
//! ```

use kinemacro_core::expr::{ExprId, Order, Rewriter};
use kinemacro_core::model::Dimension;
use kinemacro_core::solution::{Evaluator, Instance};

use crate::error::{require, require_finite};
use crate::mechanism::check_lengths;
use crate::{Error, ErrorKind, Fault, Mechanism, Result, find};

/// The most poses in a [cycle](Study::cycle).
pub const MOST_POSES: u32 = 200_000;

/// Beyond this part of a radian, or of the mechanism's size, a tolerance is no small error.
const WIDEST: f64 = 0.05;

/// A value whose error is wanted: an output, or a coordinate of a point such as `P.x`.
#[derive(Clone, Debug)]
pub struct Output {
    /// As in the definition.
    pub name: String,
    /// For [`Units::of`](crate::units::Units::of).
    pub dimension: Dimension,
    value: ExprId,
    /// By cause.
    slopes: Vec<ExprId>,
}

/// A value that may be in error: a parameter or an input.
#[derive(Clone, Debug)]
pub struct Cause {
    /// As in the definition.
    pub name: String,
    /// For [`Units::of`](crate::units::Units::of).
    pub dimension: Dimension,
    /// How far it may be off either way, if that is given.
    pub tolerance: Option<f64>,
    /// What a small error is small against, if it is an angle or a length with a unit.
    size: Option<f64>,
}

impl Cause {
    /// Whether the tolerance is too wide for a study to first order. It may have lost its unit.
    pub fn is_too_wide(&self) -> bool {
        self.tolerance.zip(self.size).is_some_and(|(width, size)| width > WIDEST * size)
    }
}

/// One output in one pose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spread {
    /// If nothing is in error.
    pub value: f64,
    /// By cause, the derivative of the value.
    pub sensitivities: Vec<f64>,
    /// Half the width of the band if every cause is at the worse end of its tolerance.
    pub worst_case: f64,
    /// The root of the sum of the squares of the same terms.
    pub rss: f64,
}

/// The outputs in one pose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// By driver, its value.
    pub q: Vec<f64>,
    /// By output. At a dead centre the sensitivities have no bound, and there is a fault instead.
    pub spreads: Result<Vec<Spread>, Fault>,
}

/// The sensitivities of a mechanism's outputs, and the tolerances that they are multiplied by.
#[derive(Clone, Debug)]
pub struct Study {
    mechanism: Mechanism,
    evaluator: Evaluator,
    outputs: Vec<Output>,
    causes: Vec<Cause>,
}

impl Study {
    /// Of the outputs, and of the x and y of `points`. Without either, of every point that moves.
    /// There are no tolerances yet.
    pub fn new(mechanism: &Mechanism, points: &[&str]) -> Result<Self> {
        let (graph, drivers) = (mechanism.program().graph.thaw(), mechanism.drivers().len());
        let (mut outputs, rates): (Vec<_>, Vec<_>) =
            outputs(mechanism, points)?.into_iter().unzip();
        let values: Vec<_> = outputs.iter().map(|it| graph.expr(it.value)).collect();
        for param in &mechanism.definition().params {
            let slopes = graph.derivatives(&values, graph.expr(param.value));
            outputs.iter_mut().zip(slopes).for_each(|(it, slope)| it.slopes.push(slope.id()));
        }
        for driver in 0..drivers {
            let mut unit_speed = Rewriter::at_unit_speed(&graph, driver, drivers);
            let slopes = rates.iter().map(|&rate| unit_speed.rewrite(rate));
            outputs.iter_mut().zip(slopes).for_each(|(it, slope)| it.slopes.push(slope));
        }
        let slopes: Vec<_> = outputs.iter().flat_map(|it| it.slopes.clone()).collect();
        let instance = Instance { graph: &graph.frozen(), ..mechanism.instance() };
        let evaluator = Evaluator::new(instance, [&[], &[], &slopes]);
        Ok(Self { mechanism: mechanism.clone(), evaluator, outputs, causes: causes(mechanism) })
    }

    /// What is studied.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// The parameters, and then the drivers.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    /// Lets the cause of this name be off by `width` either way.
    pub fn set_tolerance(&mut self, name: &str, width: f64) -> Result<()> {
        let at = find("parameter or input", name, self.causes.iter().map(|it| it.name.as_str()))?;
        if width < 0.0 {
            let help = "leave out the sign: it applies either way";
            return Err(Error::request("a tolerance cannot be negative", help));
        }
        require_finite("width", &[width])?;
        self.causes[at].tolerance = Some(width);
        Ok(())
    }

    /// The outputs at these values of the drivers.
    pub fn sample(&mut self, q: &[f64]) -> Sample {
        Sample { q: q.to_vec(), spreads: self.spreads(q) }
    }

    /// The samples of a grid, in which drivers that have no range in `over` stay as in `q`.
    ///
    /// If no ranges are given, they are those that the definition claims, or else the whole
    /// motion of the only driver, or else there are no samples. Each range has so many `steps`, at
    /// least one: by default 360 for one, 60 for two, and fewer for more.
    pub fn cycle(
        &mut self,
        q: &[f64],
        over: &[(&str, [f64; 2])],
        steps: Option<u32>,
    ) -> Result<Vec<Sample>> {
        let (mechanism, mut sides) = (&self.mechanism, Vec::new());
        check_lengths([q, &[], &[]], mechanism.drivers().len())?;
        for &(name, ends) in over {
            let at = find("input", name, mechanism.drivers())?;
            require_finite("over", &ends)?;
            require(
                "over",
                sides.iter().all(|&(other, _)| other != at),
                "one range for each input",
            )?;
            sides.push((at, ends));
        }
        if sides.is_empty() {
            sides = mechanism.default_ranges();
        }
        let usual = [360, 360, 60, 15, 7, 4, 3, 2].get(sides.len()).copied();
        let steps = steps.or(usual).unwrap_or(1);
        require("steps", steps > 0, "one or more")?;
        if (f64::from(steps) + 1.0).powi(sides.len() as i32) > f64::from(MOST_POSES) {
            let cause = format!("the grid has more than the limit of {MOST_POSES} poses");
            let help = "give fewer `<steps>`, or fewer ranges with `<over>`";
            return Err(Error::request(cause, help));
        }
        let mut poses = vec![q.to_vec(); usize::from(!sides.is_empty())];
        for (index, [from, to]) in sides {
            let along = |mut pose: Vec<f64>| {
                (0..=steps).map(move |step| {
                    let part = f64::from(step) / f64::from(steps);
                    pose[index] = from * (1.0 - part) + to * part;
                    pose.clone()
                })
            };
            poses = poses.into_iter().flat_map(along).collect();
        }
        Ok(poses.iter().map(|pose| self.sample(pose)).collect())
    }

    fn spreads(&mut self, q: &[f64]) -> Result<Vec<Spread>, Fault> {
        check_lengths([q, &[], &[]], self.mechanism.formulas().drivers.len())?;
        self.evaluator.run(Order::Acceleration, [q, &[], &[]])?;
        let spread = |output: &Output| {
            let sensitivities: Vec<_> =
                output.slopes.iter().map(|&it| self.evaluator.get(it)).collect();
            let (mut worst_case, mut rss) = (0.0, 0.0);
            for (slope, cause) in sensitivities.iter().zip(&self.causes) {
                let Some(width) = cause.tolerance else { continue };
                // Such as by the sides of a flat triangle.
                if !slope.is_finite() {
                    return Err(Fault::new(ErrorKind::Singular, &cause.name));
                }
                worst_case += (slope * width).abs();
                rss = f64::hypot(rss, slope * width);
            }
            Ok(Spread { value: self.evaluator.get(output.value), sensitivities, worst_case, rss })
        };
        self.outputs.iter().map(spread).collect()
    }
}

/// Those of [`Study::new`], without their slopes but each with its velocity.
fn outputs(mechanism: &Mechanism, names: &[&str]) -> Result<Vec<(Output, ExprId)>> {
    let (model, formulas, mut points) = (mechanism.definition(), mechanism.formulas(), Vec::new());
    for name in names {
        let point = find("point", name, model.points.iter().map(|it| it.name.text.as_str()))?;
        points.extend((!points.contains(&point)).then_some(point));
    }
    if formulas.rows.is_empty() && points.is_empty() {
        points.extend((0..model.points.len()).filter(|&at| !model.points[at].is_fixed()));
    }
    let output = |name, dimension, [value, velocity, _]: [ExprId; 3]| {
        (Output { name, dimension, value, slopes: Vec::new() }, velocity)
    };
    let declared = formulas.rows.iter().map(|&id| {
        let it = &model.coordinates[id];
        output(it.name.text.clone(), it.reading.dimension, formulas.motion.coordinates[id])
    });
    let axes = points.into_iter().flat_map(|at| {
        [(0, "x"), (1, "y")].map(|(axis, letter)| {
            let name = format!("{}.{letter}", model.points[at].name);
            output(name, Dimension::LENGTH, formulas.motion.points[at].map(|order| order[axis]))
        })
    });
    Ok(declared.chain(axes).collect())
}

fn causes(mechanism: &Mechanism) -> Vec<Cause> {
    let (model, formulas) = (mechanism.definition(), mechanism.formulas());
    let params = model.params.iter().map(|param| {
        let size = if param.dimension == Dimension::ANGLE { 1.0 } else { formulas.size };
        (&param.name, param.dimension, size)
    });
    let drivers = formulas.drivers.iter().map(|&id| {
        (&model.coordinates[id].name, model.coordinates[id].reading.dimension, formulas.units[id])
    });
    let causes = params.chain(drivers).map(|(name, dimension, size)| {
        let has_unit = dimension == Dimension::ANGLE
            || dimension == Dimension::LENGTH && model.has_length_units;
        let (name, size) = (name.text.clone(), has_unit.then_some(size));
        Cause { name, dimension, tolerance: None, size }
    });
    causes.collect()
}

/// The pose in which a `band` of an output, by its position, is widest; of equal ones, the first.
pub fn widest(
    samples: &[Sample],
    output: usize,
    band: impl Fn(&Spread) -> f64,
) -> Option<(&[f64], &Spread)> {
    let solved =
        samples.iter().filter_map(|it| Some((&it.q[..], it.spreads.as_ref().ok()?.get(output)?)));
    let is_wider = |next, best| band(next) > band(best) * (1.0 + 1e-12);
    solved.reduce(|best, next| if is_wider(next.1, best.1) { next } else { best })
}
