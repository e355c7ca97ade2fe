//! From a model to its solutions.

use super::Settings;
use crate::branch::assembly::{Hints, Modes, assemble_turning_blocks, explain, far_hints};
use crate::branch::{AssemblyMode, Drive};
use crate::expr::numeric::wrap_angle;
use crate::expr::{ExprId, Order};
use crate::kinematics::{Assembled, FaultKind, is_solved};
use crate::model::{Assembly, CoordinateId, LinkId, Measure, Model, ParamRule, PointId};
use crate::plan::{Plan, Skeleton};
use crate::proof::{Proof, Terms, prove};
use crate::solution::{Evaluator, Solution, in_mode, solve_inverse};
use crate::syntax::diagnostic::Diagnostic;

/// A mechanism that assembles and moves, with all its claims proved.
#[derive(Debug)]
pub struct Compiled<'m> {
    /// The definition.
    pub model: &'m Model,
    /// Driven by the inputs.
    pub forward: Solution<'m>,
    /// By inverse of the model.
    pub inverses: Vec<Solution<'m>>,
    /// What other values of the parameters must satisfy, each with the names of those that it reads.
    pub param_rules: Vec<(ParamRule, String)>,
    /// By requirement, what it bounds, and the natural unit of that.
    pub(super) subjects: Vec<(ExprId, f64)>,
    /// What was proved: the inputs' ranges if any are given, then each requirement.
    pub proofs: Vec<Proof>,
    /// What is doubtful in the definition, though it compiles.
    pub warnings: Vec<Diagnostic>,
}

/// Plans, assembles and solves `model`, and proves its claims, for generated code.
pub fn compile(model: &Model) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    compile_with(model, Settings::default(), false)
}

/// States count the whole turns of every link only if that is asked for, since it costs `_near` calls time.
pub(super) fn compile_with(
    model: &Model,
    settings: Settings,
    counts_links: bool,
) -> Result<Compiled<'_>, Vec<Diagnostic>> {
    let skeleton = Skeleton::new(model);
    if skeleton.drivers.is_empty() {
        return Err(vec![explain(&skeleton, &model.assembly, None)]);
    }
    let mut assemblies: Vec<&Assembly> = model.assemblies().collect();
    let hints: Vec<_> = assemblies.iter().map(|assembly| Hints::given(model, assembly)).collect();
    let (skeleton, modes) = assemble_turning_blocks(skeleton, &hints);
    let Modes { plan, poses, parallelograms } =
        modes.map_err(|(at, failure)| vec![explain(&skeleton, assemblies[at], Some(failure))])?;
    let measured = |(pose, hints): (Assembled, &Hints)| {
        let measure = |id| assembled_measure(&skeleton, &plan, &pose, hints, id);
        let measures = CoordinateId::all(model.coordinates.len()).map(measure).collect();
        AssemblyMode { measures, pose }
    };
    let mut assembled: Vec<AssemblyMode> = poses.into_iter().zip(&hints).map(measured).collect();
    assembled.swap(0, settings.mode);
    assemblies.swap(0, settings.mode);
    let drive = Drive {
        skeleton: &skeleton,
        plan: &plan,
        modes: &assembled,
        forward: None,
        needs_round_trip: false,
        counts_links,
    };
    let (forward, (terms, inverses)) =
        Solution::new(&drive, &parallelograms, model.outputs(), |forward, solution| {
            let solve =
                |inverse| solve_inverse(inverse, (forward, solution), &assemblies, &parallelograms);
            (Terms::new(forward, solution), model.inverses.iter().map(solve).collect::<Vec<_>>())
        });
    let mut errors: Vec<_> = inverses.iter().filter_map(|it| it.as_ref().err().cloned()).collect();
    let has_claims = !settings.skips_proofs && model.coordinates.iter().any(|it| it.over.is_some());
    let mut proofs = Vec::new();
    // A claim is about every mode, since any can be chosen at run time.
    for mode in (0..assembled.len()).filter(|_| has_claims) {
        let other = (mode > 0).then(|| {
            let drive = Drive { modes: &assembled[mode..=mode], ..drive };
            Solution::new(&drive, &parallelograms, model.outputs(), Terms::new)
        });
        let (solution, terms) = other.as_ref().map_or((&forward, &terms), |it| (&it.0, &it.1));
        match prove(solution, terms) {
            Ok(found) => proofs = if mode == 0 { found } else { proofs },
            Err(failures) => {
                errors.extend(failures.into_iter().map(|it| in_mode(model, assemblies[mode], it)));
                break;
            }
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let inverses = inverses.into_iter().flatten().collect();
    let each = assemblies.iter().zip(&assembled);
    let far = each.flat_map(|(assembly, it)| far_hints(&skeleton, assembly, &it.pose));
    let warnings = far.chain(beyond_limits(&forward, &assemblies, &assembled)).collect();
    let (subjects, param_rules) = (terms.subjects, param_rules(model));
    Ok(Compiled { model, forward, inverses, param_rules, subjects, proofs, warnings })
}

/// The model's own rules, and bounds on the size of each parameter. All hold at the defaults.
fn param_rules(model: &Model) -> Vec<(ParamRule, String)> {
    let graph = &model.graph;
    // Within these sizes no power of a parameter that the formulas take can overflow.
    let bounds = model.params.iter().map(|param| ParamRule {
        holds: graph.expr(param.value).abs().at_most(graph.by_precision(1e30, 1e12)).id(),
        demand: format!("`{}` must not be this large", param.name),
    });
    let named = |rule: ParamRule| {
        let nodes = graph.schedule([rule.holds], |_| false);
        let used = model.params.iter().filter(|param| nodes.binary_search(&param.value).is_ok());
        (rule, used.map(|param| param.name.text.as_str()).collect::<Vec<_>>().join(", "))
    };
    let rules = model.param_rules.iter().cloned().chain(bounds);
    rules.filter(|rule| graph.cond(rule.holds).nominal()).map(named).collect()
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
    assembled: &[AssemblyMode],
) -> Vec<Diagnostic> {
    if forward.model.coordinates.iter().all(|coordinate| coordinate.limit.is_none()) {
        return Vec::new();
    }
    let warning = |(mode, (assembly, it)): (usize, (&&Assembly, &AssemblyMode))| {
        let mut evaluator = forward.with_instance(mode, |it| Evaluator::new(it, [&[]; 3]));
        let fault = evaluator.solve(Order::Position, &it.pose.inputs, &[], &[]).err()?;
        let message = format!("this pose is beyond the limit of `{}`", fault.joint);
        let help = "assemble within the limit, or widen it";
        (fault.kind == FaultKind::BeyondLimit)
            .then(|| Diagnostic::new(assembly.span, message, help))
    };
    assemblies.iter().zip(assembled).enumerate().filter_map(warning).collect()
}
