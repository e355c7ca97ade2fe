//! Finds the assembled pose: the closed pose nearest to the hints, at the assembled inputs.

mod choose;
mod explain;
mod hints;
mod probe;

pub(crate) use explain::{explain, explain_inverse};
pub(crate) use hints::Hints;
pub(crate) use probe::Probe;

use crate::model::Name;
use crate::plan::{Label, Obstacle, Parallelogram, Plan, Relation, Skeleton, parallelograms, plan};

/// A closed pose, at the default parameters.
#[derive(Clone, Debug)]
pub struct Assembled {
    /// By driver.
    pub inputs: Vec<f64>,
    /// By point.
    pub points: Vec<[f64; 2]>,
    /// By link, with the whole turns that its gears need.
    pub angles: Vec<f64>,
    /// By slide.
    pub travels: Vec<f64>,
    /// By step.
    pub(crate) signs: Vec<f64>,
    /// By unknown.
    pub(crate) unknowns: Vec<f64>,
    /// How far it is from the hints.
    cost: f64,
}

/// A plan, and the assembly that it is to follow.
pub(crate) struct Assembly<'g> {
    pub plan: Plan<'g>,
    pub pose: Assembled,
    /// The loops that are parallelograms in this assembly.
    pub parallelograms: Vec<Parallelogram>,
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

/// Assembles a mechanism from rough hints.
pub(crate) fn assemble<'g>(
    skeleton: &Skeleton<'g>,
    hints: &Hints,
) -> Result<Assembly<'g>, Failure<'g>> {
    let candidates = parallelograms(skeleton.model);
    let general = attempt(skeleton, &[], hints);
    let is_doubtful = match &general {
        Ok((plan, _)) => !plan.iterated().is_empty(),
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
pub(crate) fn reassemble<'g>(
    skeleton: &Skeleton<'g>,
    pose: &Assembled,
    inputs: Vec<f64>,
    parallelograms: Vec<Parallelogram>,
) -> Result<Assembly<'g>, Failure<'g>> {
    let relations: Vec<_> = parallelograms
        .iter()
        .flat_map(|open| open.relations(skeleton, Some(&pose.angles)))
        .collect();
    let (plan, pose) = attempt(skeleton, &relations, &Hints::exact(pose, inputs))?;
    Ok(Assembly { plan, pose, parallelograms })
}

fn attempt<'g>(
    skeleton: &Skeleton<'g>,
    extra: &[Relation<'g>],
    hints: &Hints,
) -> Result<(Plan<'g>, Assembled), Failure<'g>> {
    let plan = plan(skeleton, extra).map_err(Failure::Unplanned)?;
    let pose = choose::choose(&Probe::new(skeleton, &plan, false), hints)?;
    Ok((plan, pose))
}
