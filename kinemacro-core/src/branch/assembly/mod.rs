//! Finds the assembled pose: the closed pose nearest to the hints, at the assembled inputs.

mod causes;
mod choose;
mod explain;
mod far;
mod folds;
mod hints;
mod solver;
mod starts;

pub(crate) use causes::doubts;
pub(crate) use explain::{explain, explain_inverse};
use far::far_hints;
pub(crate) use folds::describe_folds;
pub(crate) use hints::Hints;
pub(crate) use solver::PoseSolver;

use crate::kinematics::Assembled;
use crate::model::{self, Name};
use crate::plan::{Label, Obstacle, Parallelogram, Plan, Relation, Skeleton, parallelograms, plan};

/// A plan, and the assembly that it is to follow.
struct Assembly<'g> {
    plan: Plan<'g>,
    pose: Assembled,
    /// The loops that are parallelograms in this assembly.
    parallelograms: Vec<Parallelogram>,
}

/// Why there is no assembled pose.
#[derive(Debug)]
pub(crate) enum Failure<'g> {
    Unplanned(Obstacle<'g>),
    /// This input is a distance and is not positive, or a direction that its points oppose.
    Backwards(String),
    /// The step's links miss each other by this length.
    Miss(Label<'g>, f64),
    /// The step is at a dead centre or a change point.
    Flat(Label<'g>),
    /// The step closes, but not once the input moves.
    Rigid(Label<'g>, &'g Name),
    /// Several assemblies suit the hints; each line would pick one.
    Open(Vec<String>),
}

/// A failure, with the position of the mode that has it.
type ModeFailure<'g> = (usize, Failure<'g>);

/// One plan for all the modes of a mechanism, and the pose of each.
pub(crate) struct Modes<'g> {
    pub plan: Plan<'g>,
    pub poses: Vec<Assembled>,
    /// The loops that are parallelograms in every mode.
    pub parallelograms: Vec<Parallelogram>,
}

impl<'g> Modes<'g> {
    /// Assembles each mode from its hints.
    pub fn assemble(skeleton: &Skeleton<'g>, hints: &[Hints]) -> Result<Self, ModeFailure<'g>> {
        let mut each = Vec::new();
        for (at, hints) in hints.iter().enumerate() {
            each.push(assemble(skeleton, hints).map_err(|failure| (at, failure))?);
        }
        if each.len() == 1 {
            let Assembly { plan, pose, parallelograms } = each.remove(0);
            return Ok(Self { plan, poses: vec![pose], parallelograms });
        }
        let mut common = each[0].parallelograms.clone();
        common.retain(|candidate| each.iter().all(|mode| candidate.is_open(&mode.pose.points)));
        let poses: Vec<_> =
            each.iter().map(|mode| (&mode.pose, mode.pose.inputs.clone())).collect();
        Self::reassemble(skeleton, &poses, common)
    }

    /// Finds each pose again, where the drivers of `skeleton` have the values that come with it.
    pub fn reassemble(
        skeleton: &Skeleton<'g>,
        poses: &[(&Assembled, Vec<f64>)],
        parallelograms: Vec<Parallelogram>,
    ) -> Result<Self, ModeFailure<'g>> {
        let Assembly { plan, pose, parallelograms } =
            reassemble(skeleton, poses[0].0, poses[0].1.clone(), parallelograms)
                .map_err(|failure| (0, failure))?;
        let mut found = vec![pose];
        for (at, (pose, inputs)) in poses.iter().enumerate().skip(1) {
            let hints = Hints::exact(pose, inputs.clone());
            let pose = choose::choose(&PoseSolver::new(skeleton, &plan, false), &hints);
            found.push(pose.map_err(|failure| (at, failure))?);
        }
        Ok(Self { plan, poses: found, parallelograms })
    }
}

/// Assembles every mode. Under a gear, each whole turn of a sliding block gives another pose, so
/// while the nearest pose is far from the hints, the block that brings it closest is turned.
pub(crate) fn assemble_turning_blocks<'g>(
    skeleton: Skeleton<'g>,
    hints: &[Hints],
) -> (Skeleton<'g>, Result<Modes<'g>, ModeFailure<'g>>) {
    /// Each trial is a whole assembly, so their number is bounded.
    const MOST_TRIALS: usize = 32;
    let model = skeleton.model;
    let trial = |skeleton: Skeleton<'g>| {
        let modes = Modes::assemble(&skeleton, hints);
        let poses = modes.iter().flat_map(|modes| model.assemblies().zip(&modes.poses));
        let far = poses.map(|(stated, pose)| far_hints(&skeleton, stated, pose).len());
        (if modes.is_ok() { far.sum() } else { usize::MAX }, (skeleton, modes))
    };
    let (mut far, mut best) = trial(skeleton);
    // Shortening one arc can lengthen another that shares its block.
    for _ in model.slides.iter().filter(|slide| slide.radius.is_some()) {
        let Ok(modes) = &best.1 else { break };
        let travels = &modes.poses[0].travels;
        let Some(shorter) = best.0.with_short_arcs(travels).map(trial) else { break };
        let length = |travels: &[f64]| travels.iter().map(|it| it.abs()).sum::<f64>();
        // A travel that is an input stays as it is given.
        match &shorter.1.1 {
            Ok(it) if length(&it.poses[0].travels) < length(travels) - 1e-6 * best.0.size => {
                (far, best) = shorter;
            }
            _ => break,
        }
    }
    while model.has_ratios() && best.1.is_ok() && far > 0 {
        let turned = best.0.with_a_block_turned().take(MOST_TRIALS).map(trial);
        match turned.min_by_key(|trial| trial.0).filter(|trial| trial.0 < far) {
            Some(closer) => (far, best) = closer,
            None => break,
        }
    }
    best
}

/// The hints of `stated`. If it is reached from the sketch, they are of the pose that the straight
/// way from there leads to.
pub(crate) fn hints_of(skeleton: &Skeleton<'_>, stated: &model::Assembly) -> Hints {
    /// The way is taken in steps of this many radians or lengths of the mechanism.
    const STRIDE: f64 = 0.02;
    const MOST_STEPS: f64 = 2000.0;
    let (model, given) = (skeleton.model, Hints::given(skeleton.model, stated));
    let follow = |origin: &model::Assembly| {
        let Assembly { plan, pose, .. } = assemble(skeleton, &Hints::given(model, origin)).ok()?;
        let solver = PoseSolver::new(skeleton, &plan, false);
        let ends = || origin.inputs.iter().zip(&stated.inputs);
        let units = skeleton
            .drivers
            .iter()
            .map(|&id| model.coordinates[id].reading.unit(&model.graph, skeleton.size));
        let length: f64 =
            ends().zip(units).map(|((from, to), unit)| (to - from).abs() / unit).sum();
        let (steps, mut pose) = ((length / STRIDE).ceil().clamp(1.0, MOST_STEPS), pose);
        for step in 1..=steps as u32 {
            let inputs: Vec<_> =
                ends().map(|(from, to)| from + (to - from) * (f64::from(step) / steps)).collect();
            let (registers, None) = solver.solve(&inputs, &pose.signs, &pose.unknowns)? else {
                return None;
            };
            pose = solver.pose(&registers, inputs);
        }
        Some(Hints::exact(&pose, stated.inputs.clone()))
    };
    stated.origin.as_deref().and_then(follow).unwrap_or(given)
}

/// Assembles a mechanism from rough hints.
fn assemble<'g>(skeleton: &Skeleton<'g>, hints: &Hints) -> Result<Assembly<'g>, Failure<'g>> {
    let candidates = parallelograms(skeleton.model);
    let general = attempt(skeleton, &[], hints);
    let is_doubtful = match &general {
        Ok((plan, _)) => plan.iterates(),
        Err(failure) => !matches!(failure, Failure::Open(_)),
    };
    // Lazy tongs are too large a group until their parallelograms are known.
    let assumed = (is_doubtful && !candidates.is_empty()).then(|| {
        let relations: Vec<_> =
            candidates.iter().flat_map(|candidate| candidate.relations(skeleton, None)).collect();
        attempt(skeleton, &relations, hints)
    });
    let (plan, pose) = match (general, assumed) {
        (Ok(general), Some(Ok(assumed))) if assumed.1.cost < general.1.cost => assumed,
        (Err(_), Some(Ok(assumed))) => assumed,
        (Err(_), Some(Err(open @ Failure::Open(_)))) => return Err(open),
        (general, _) => general?,
    };
    let open: Vec<_> =
        candidates.into_iter().filter(|candidate| candidate.is_open(&pose.points)).collect();
    if open.is_empty() {
        return Ok(Assembly { plan, pose, parallelograms: open });
    }
    reassemble(skeleton, &pose, pose.inputs.clone(), open)
}

/// Finds `pose` again, where the drivers of `skeleton` have the values `inputs`.
fn reassemble<'g>(
    skeleton: &Skeleton<'g>,
    pose: &Assembled,
    inputs: Vec<f64>,
    parallelograms: Vec<Parallelogram>,
) -> Result<Assembly<'g>, Failure<'g>> {
    let relations = parallelograms.iter().flat_map(|it| it.relations(skeleton, Some(&pose.angles)));
    let relations: Vec<_> = relations.collect();
    let (plan, pose) = attempt(skeleton, &relations, &Hints::exact(pose, inputs))?;
    Ok(Assembly { plan, pose, parallelograms })
}

fn attempt<'g>(
    skeleton: &Skeleton<'g>,
    extra: &[Relation<'g>],
    hints: &Hints,
) -> Result<(Plan<'g>, Assembled), Failure<'g>> {
    let plan = plan(skeleton, extra).map_err(Failure::Unplanned)?;
    let pose = choose::choose(&PoseSolver::new(skeleton, &plan, false), hints)?;
    Ok((plan, pose))
}
