//! From a model to its solutions.

use super::Settings;
use crate::branch::assembly::{Hints, Modes, assemble_turning_blocks, doubts, explain, hints_of};
use crate::branch::{AssemblyMode, Drive};
use crate::expr::numeric::wrap_angle;
use crate::expr::{ExprId, Needs, Order, Vec2};
use crate::forces::Forces;
use crate::kinematics::{Assembled, FaultKind, is_solved};
use crate::model::{Assembly, CoordinateId, LinkId, Measure, Model, ParamRule, PointId};
use crate::plan::{DyadPartner, DyadPin, Plan, Skeleton, near_change_points};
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
    let hints: Vec<_> = assemblies.iter().map(|assembly| hints_of(&skeleton, assembly)).collect();
    let (skeleton, modes) = assemble_turning_blocks(skeleton, &hints);
    let Modes { plan, poses, parallelograms } =
        modes.map_err(|(at, failure)| vec![explain(&skeleton, assemblies[at], Some(failure))])?;
    let measured = |(pose, hints): (Assembled, &Hints)| {
        let measure = |id| assembled_measure(&skeleton, &plan, &pose, hints, id);
        let measures = model.all_coordinates().map(measure).collect();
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
    errors.extend(Forces::redundancy(&forward).map(|joint| {
        let message = format!(
            "friction needs the reactions, but the redundant joint `{joint}` leaves them open"
        );
        let help = "remove the redundant link or joint, or use a `damper` in place of the friction";
        Diagnostic::new(model.frictions[0].name.span, message, help)
    }));
    if !errors.is_empty() {
        return Err(errors);
    }
    let inverses = inverses.into_iter().flatten().collect();
    let each = assemblies.iter().zip(&assembled);
    let far = each.flat_map(|(assembly, it)| doubts(&skeleton, assembly, &it.pose));
    let warnings = [
        near_change_points(&skeleton),
        model.pitch_conflicts(skeleton.size),
        far.collect(),
        refused_poses(&forward, &assemblies, &assembled),
    ]
    .concat();
    let (subjects, param_rules) = (terms.subjects, param_rules(&forward));
    Ok(Compiled { model, forward, inverses, param_rules, subjects, proofs, warnings })
}

/// The model's own rules, and bounds on the size of each parameter. All hold at the defaults.
fn param_rules(forward: &Solution<'_>) -> Vec<(ParamRule, String)> {
    let (model, graph) = (forward.model, &forward.model.graph);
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
    let rules =
        rules.chain(forward.dyad_pins.iter().filter_map(|&dyad| sketched_fold(model, dyad)));
    rules.filter(|rule| graph.cond(rule.holds).nominal()).map(named).collect()
}

/// The rule that a dyad stays folded as the sketch has it at the defaults, if parameters can change that.
fn sketched_fold(model: &Model, DyadPin { pin, end, partner }: DyadPin) -> Option<ParamRule> {
    let graph = &model.graph;
    let place = |point: PointId| {
        model.sketch[point].map(|at| graph.vector(at)).or(model.place(LinkId::GROUND, point))
    };
    let (arm, name) = (place(pin)? - place(end)?, |point: PointId| &model.points[point].name);
    let (fold, line) = match partner {
        DyadPartner::End(other) => (
            arm.cross(place(other)? - place(end)?),
            format!("`{}` -> `{}`", name(end), name(other)),
        ),
        DyadPartner::Slide(id) => {
            let slide = Some(&model.slides[id]).filter(|it| it.guide == LinkId::GROUND)?;
            (
                arm.dot(Vec2::unit(graph.expr(slide.angle))),
                format!("`{}` along `{}`", name(end), slide.name),
            )
        }
    };
    let is_decisive = model.assembly.is_exact || model.assembly.origin.is_some();
    (is_decisive && fold.needs().any(Needs::PARAMS)).then(|| ParamRule {
        holds: (fold * fold.nominal().signum()).above(0.0).id(),
        demand: format!("`{}` must stay on its side of {line} in the sketch", name(pin)),
    })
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
    let reading = model.coordinate(id).reading;
    if let Some(at) = skeleton.drivers.iter().position(|&driver| driver == id) {
        return reading.measure_at(&model.graph, pose.inputs[at]);
    }
    let value = pose.measure(model, reading.measure);
    match reading.measure {
        Measure::Angle(link, base)
            if is_solved(skeleton, plan, &plan.angle_between(link, base)) =>
        {
            let hint = hints.angles[link].filter(|_| base == LinkId::GROUND).unwrap_or(0.0);
            hint + wrap_angle(value - hint)
        }
        _ => value,
    }
}

/// A warning for each assembly whose own pose a `limit` or a formula refuses.
fn refused_poses(
    forward: &Solution<'_>,
    assemblies: &[&Assembly],
    assembled: &[AssemblyMode],
) -> Vec<Diagnostic> {
    let model = forward.model;
    if model.formulas.is_empty() && model.coordinates.iter().all(|it| it.limit.is_none()) {
        return Vec::new();
    }
    let warning = |(mode, (assembly, it)): (usize, (&&Assembly, &AssemblyMode))| {
        let mut evaluator = forward.with_instance(mode, |it| Evaluator::new(it, [&[]; 3]));
        let fault = evaluator.solve(Order::Position, &it.pose.inputs, &[], &[]).err()?;
        let (message, help) = match fault.kind {
            FaultKind::BeyondLimit => (
                format!("this pose is beyond the limit of `{}`", fault.joint),
                "assemble within the limit, or widen it",
            ),
            FaultKind::NoValue => (
                format!("`{}` has no value in this pose", fault.joint),
                "assemble at another pose, or write the formula so that it has one here",
            ),
            _ => return None,
        };
        Some(Diagnostic::new(assembly.span, message, help))
    };
    assemblies.iter().zip(assembled).enumerate().filter_map(warning).collect()
}
