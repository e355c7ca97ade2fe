//! From a model to its solutions.

use crate::assembly::{Assembly, Hints, assemble, explain, explain_inverse, reassemble};
use crate::buildable::param_rules;
use crate::diagnostic::Diagnostic;
use crate::graph::ExprId;
use crate::kinematics::is_solved;
use crate::model::{CoordinateId, LinkId, Measure, Model, ParamRule, PointId};
use crate::numeric::wrap_angle;
use crate::plan::Skeleton;
use crate::proof::{Proof, prove};
use crate::solution::Solution;

/// A mechanism that assembles and moves, with all its claims proved.
#[derive(Debug)]
pub struct Compiled<'m> {
    /// The definition.
    pub model: &'m Model,
    /// Driven by the inputs.
    pub forward: Solution<'m>,
    /// By inverse of the model.
    pub inverses: Vec<Solution<'m>>,
    /// What other values of the parameters must satisfy.
    pub param_rules: Vec<ParamRule>,
    /// What was proved: the inputs' ranges if any are given, then each requirement.
    pub proofs: Vec<Proof>,
}

impl Compiled<'_> {
    /// The names of the parameters that a node depends on, with commas between them.
    pub fn params_in(&self, node: ExprId) -> String {
        let nodes = self.model.graph.schedule([node], |_| false);
        let used =
            self.model.params.iter().filter(|param| nodes.binary_search(&param.value).is_ok());
        used.map(|param| param.name.text.as_str()).collect::<Vec<_>>().join(", ")
    }
}

/// Plans, assembles and solves `model`.
pub fn compile(model: &Model) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    compile_with(model, prove)
}

/// The same without the proofs, for a search that starts from dimensions which break a claim.
pub fn compile_unproved(model: &Model) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    compile_with(model, |_| Ok(Vec::new()))
}

fn compile_with(
    model: &Model,
    prove: fn(&Solution<'_>) -> Result<Vec<Proof>, Vec<Diagnostic>>,
) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    let (skeleton, hints) = (Skeleton::new(model, &model.inputs()), Hints::given(model));
    if skeleton.drivers.is_empty() {
        return Err(vec![explain(&skeleton, &hints, None)]);
    }
    let assembly = assemble(&skeleton, &hints)
        .map_err(|failure| vec![explain(&skeleton, &hints, Some(failure))])?;
    let measure = |id| assembled_measure(&skeleton, &assembly, &hints, id);
    let measures: Vec<f64> = CoordinateId::all(model.coordinates.len()).map(measure).collect();
    let forward = Solution::new(&skeleton, &assembly, &measures, model.outputs());

    let (mut inverses, mut errors) = (Vec::new(), Vec::new());
    for inverse in &model.inverses {
        let skeleton = Skeleton::new(model, &inverse.drivers);
        let value = |&driver: &CoordinateId| {
            let reading = model.coordinates[driver].reading;
            model.graph.expr(reading.scale).nominal() * measures[driver]
                + model.graph.expr(reading.offset).nominal()
        };
        match reassemble(
            &skeleton,
            &assembly.pose,
            inverse.drivers.iter().map(value).collect(),
            assembly.parallelograms.clone(),
        ) {
            Ok(assembly) => {
                inverses.push(Solution::new(&skeleton, &assembly, &measures, model.inputs()))
            }
            Err(failure) => errors.push(explain_inverse(&skeleton, inverse, failure)),
        }
    }
    let proofs = prove(&forward).unwrap_or_else(|failures| {
        errors.extend(failures);
        Vec::new()
    });
    if errors.is_empty() {
        Ok(Compiled { model, param_rules: param_rules(&forward), forward, inverses, proofs })
    } else {
        Err(errors)
    }
}

/// The value of a coordinate's measure in the assembled pose. A solved angle is taken within half
/// a turn of its hint, or else of zero.
fn assembled_measure(
    skeleton: &Skeleton<'_>,
    assembly: &Assembly<'_>,
    hints: &Hints,
    id: CoordinateId,
) -> f64 {
    let (model, pose) = (skeleton.model, &assembly.pose);
    let reading = model.coordinates[id].reading;
    if let Some(at) = skeleton.drivers.iter().position(|&driver| driver == id) {
        return reading.measure_at(&model.graph, pose.inputs[at]);
    }
    let between =
        |from: PointId, to: PointId| [0, 1].map(|at| pose.points[to][at] - pose.points[from][at]);
    match reading.measure {
        Measure::X(point) => pose.points[point][0],
        Measure::Y(point) => pose.points[point][1],
        Measure::Travel(slide) => pose.travels[slide],
        Measure::Distance(from, to) => f64::hypot(between(from, to)[0], between(from, to)[1]),
        Measure::Direction(from, to) => f64::atan2(between(from, to)[1], between(from, to)[0]),
        Measure::Angle(link, base) => {
            let angle = pose.angles[link] - pose.angles[base];
            if !is_solved(skeleton, &assembly.plan, &assembly.plan.angle_between(link, base)) {
                return angle;
            }
            let hint = hints.angles[link].filter(|_| base == LinkId::GROUND).unwrap_or(0.0);
            hint + wrap_angle(angle - hint)
        }
    }
}
