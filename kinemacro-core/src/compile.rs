//! From a model to its solutions.

use crate::assembly::{Assembled, Hints, Modes, assemble_turning_blocks, explain, far_hints};
use crate::buildable::param_rules;
use crate::course::{Drive, Home};
use crate::diagnostic::Diagnostic;
use crate::eval::Evaluator;
use crate::graph::{ExprId, Order};
use crate::inverse::solve_inverse;
use crate::kinematics::{FaultKind, is_solved};
use crate::model::{Assembly, CoordinateId, LinkId, Measure, Model, ParamRule, PointId};
use crate::numeric::wrap_angle;
use crate::plan::{Plan, Skeleton};
use crate::proof::{Proof, prove};
use crate::solution::Solution;

/// A mechanism that assembles and moves, with all its claims proved.
#[derive(Debug)]
pub struct Compiled<'m> {
    /// The definition.
    pub model: &'m Model,
    /// Its assemblies, by their numbers in the solutions. The first is the default of those.
    pub assemblies: Vec<&'m Assembly>,
    /// Driven by the inputs.
    pub forward: Solution<'m>,
    /// By inverse of the model.
    pub inverses: Vec<Solution<'m>>,
    /// What other values of the parameters must satisfy.
    pub param_rules: Vec<ParamRule>,
    /// What was proved: the inputs' ranges if any are given, then each requirement.
    pub proofs: Vec<Proof>,
    /// What is doubtful in the definition, though it compiles.
    pub warnings: Vec<Diagnostic>,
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

/// What a compilation is for, if not for generated code.
#[derive(Clone, Copy, Debug, Default)]
pub struct Purpose {
    /// The assembly, by its position among the model's, that changes places with the default.
    pub mode: usize,
    /// Whether to leave out the proofs, for a search that starts from dimensions which break a claim.
    pub skips_proofs: bool,
    /// Whether states count the whole turns of every link.
    pub counts_links: bool,
}

/// Plans, assembles and solves `model`.
pub fn compile(model: &Model) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    compile_for(model, Purpose::default())
}

/// The same without the proofs.
pub fn compile_unproved(model: &Model) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    compile_for(model, Purpose { skips_proofs: true, ..Purpose::default() })
}

/// The same for any purpose.
pub fn compile_for(model: &Model, purpose: Purpose) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    let skeleton = Skeleton::new(model);
    if skeleton.drivers.is_empty() {
        return Err(vec![explain(&skeleton, &model.assembly, None)]);
    }
    let mut assemblies: Vec<&Assembly> = model.assemblies().collect();
    let hints: Vec<_> = assemblies.iter().map(|assembly| Hints::given(model, assembly)).collect();
    let (skeleton, modes) = assemble_turning_blocks(skeleton, &hints);
    let Modes { plan, poses, parallelograms } =
        modes.map_err(|(at, failure)| vec![explain(&skeleton, assemblies[at], Some(failure))])?;
    let home = |(pose, hints): (Assembled, &Hints)| {
        let measure = |id| assembled_measure(&skeleton, &plan, &pose, hints, id);
        Home { measures: CoordinateId::all(model.coordinates.len()).map(measure).collect(), pose }
    };
    let mut homes: Vec<Home> = poses.into_iter().zip(&hints).map(home).collect();
    homes.swap(0, purpose.mode);
    assemblies.swap(0, purpose.mode);
    let drive = Drive {
        skeleton: &skeleton,
        plan: &plan,
        homes: &homes,
        forward: None,
        needs_round_trip: false,
        counts_links: purpose.counts_links,
    };
    let (forward, inverses) =
        Solution::and_then(&drive, &parallelograms, model.outputs(), |forward, solution| {
            let solve =
                |inverse| solve_inverse(inverse, (forward, solution), &assemblies, &parallelograms);
            model.inverses.iter().map(solve).collect::<Vec<_>>()
        });
    let mut errors: Vec<_> = inverses.iter().filter_map(|it| it.as_ref().err().cloned()).collect();
    let has_claims = !purpose.skips_proofs && model.coordinates.iter().any(|it| it.over.is_some());
    let mut proofs = Vec::new();
    // A claim is about every mode, since any can be chosen at run time.
    for mode in (0..homes.len()).filter(|_| has_claims) {
        let other = (mode > 0).then(|| {
            Solution::new(
                &Drive { homes: &homes[mode..=mode], ..drive },
                &parallelograms,
                model.outputs(),
            )
        });
        match prove(other.as_ref().unwrap_or(&forward)) {
            Ok(found) => proofs = if mode == 0 { found } else { proofs },
            Err(failures) => {
                errors.extend(
                    failures.into_iter().map(|failure| in_mode(model, assemblies[mode], failure)),
                );
                break;
            }
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let inverses = inverses.into_iter().flatten().collect();
    let far = assemblies
        .iter()
        .zip(&homes)
        .flat_map(|(assembly, home)| far_hints(&skeleton, assembly, &home.pose));
    let warnings = far.chain(beyond_limits(&forward, &assemblies, &homes)).collect();
    Ok(Compiled {
        model,
        assemblies,
        param_rules: param_rules(model),
        forward,
        inverses,
        proofs,
        warnings,
    })
}

/// `error`, which says the mode that it is about if there are several.
pub(crate) fn in_mode(model: &Model, assembly: &Assembly, mut error: Diagnostic) -> Diagnostic {
    if !model.modes.is_empty() {
        error.message = format!("in the mode `{}`, {}", assembly.name, error.message);
    }
    error
}

/// The value of a coordinate's measure in the assembled pose. A solved angle is taken within half
/// a turn of its hint, or else of zero.
fn assembled_measure<'m>(
    skeleton: &Skeleton<'m>,
    plan: &Plan<'m>,
    pose: &Assembled,
    hints: &Hints,
    id: CoordinateId,
) -> f64 {
    let model = skeleton.model;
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
            if !is_solved(skeleton, plan, &plan.angle_between(link, base)) {
                return angle;
            }
            let hint = hints.angles[link].filter(|_| base == LinkId::GROUND).unwrap_or(0.0);
            hint + wrap_angle(angle - hint)
        }
    }
}

/// A warning for each assembly whose own pose a `limit` refuses.
fn beyond_limits(
    forward: &Solution<'_>,
    assemblies: &[&Assembly],
    homes: &[Home],
) -> Vec<Diagnostic> {
    if forward.model.coordinates.iter().all(|coordinate| coordinate.limit.is_none()) {
        return Vec::new();
    }
    let mut evaluator = Evaluator::new(forward);
    let warning = |(mode, (assembly, home)): (usize, (&&Assembly, &Home))| {
        evaluator.set_mode(mode);
        let fault = evaluator.solve(Order::Position, &home.pose.inputs, &[], &[]).err()?;
        (fault.kind == FaultKind::BeyondLimit).then(|| {
            Diagnostic::new(
                assembly.span,
                format!("this pose is beyond the limit of `{}`", fault.joint),
                "assemble within the limit, or widen it",
            )
        })
    };
    assemblies.iter().zip(homes).enumerate().filter_map(warning).collect()
}
