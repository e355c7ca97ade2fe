//! The number of degrees of freedom, from the rank of the loop equations at a closed pose.

use super::loops::{CLOSED, Loops};
use super::planner::Planner;
use super::{Axis, Skeleton};
use crate::expr::numeric::{RowSpace, damped_least_squares, scatter};
use crate::model::{LinkId, SlideId};

/// What is known of a mechanism's freedom before any input is applied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mobility {
    /// By Gruebler's count, which redundant joints make too low.
    pub counted: isize,
    /// By rank, if a closed pose was found.
    pub found: Option<usize>,
}

/// Closes the loops from several starts, the first of them `guess`, and takes the rank there.
pub(crate) fn mobility(skeleton: &Skeleton<'_>, guess: impl Fn(Axis) -> Option<f64>) -> Mobility {
    let mut planner = Planner::new(skeleton);
    let agree = planner.impose_joints(&[]).is_ok();
    let loops = Loops::new(&planner);
    let counted = loops.axes.len() as isize - 2 * loops.contours.len() as isize;
    if !agree || !loops.are_few() {
        return Mobility { counted, found: None };
    }
    let freedoms = (0..12).filter_map(|attempt| {
        let (mut values, mut space) = (loops.start(attempt, &guess), RowSpace::default());
        (loops.close(&mut values, &[]) < CLOSED).then(|| {
            let rows = loops.misses(&values, &[]).1.into_iter();
            loops.axes.len() - rows.map(|row| usize::from(space.insert(row))).sum::<usize>()
        })
    });
    // Poses with links folded onto each other have more freedom, and isolated ones have none.
    Mobility { counted, found: freedoms.min_by_key(|&freedom| (freedom == 0, freedom)) }
}

/// The links that can turn a little, to first order, in a closed pose with the inputs held.
pub(crate) fn shaky_links(
    skeleton: &Skeleton<'_>,
    inputs: &[f64],
    guess: impl Fn(Axis) -> Option<f64>,
) -> Option<Vec<LinkId>> {
    let planner = Planner::driven(skeleton)?;
    let loops = Some(Loops::new(&planner)).filter(Loops::are_few)?;
    (0..12).find_map(|attempt| {
        let mut values = loops.start(attempt, &guess);
        let rows =
            (loops.close(&mut values, inputs) < 1e-9).then(|| loops.misses(&values, inputs).1)?;
        // What is left of any motion when all that opens a loop is taken out of it.
        let mut motion: Vec<f64> = (0..values.len()).map(|at| scatter(at) - 0.5).collect();
        let openings: Vec<f64> =
            rows.iter().map(|row| row.iter().zip(&motion).map(|(a, b)| a * b).sum()).collect();
        motion
            .iter_mut()
            .zip(damped_least_squares(&rows, &openings, 1e-7))
            .for_each(|(part, opening)| *part -= opening);
        let mut moved = values.clone();
        loops.correct(&mut moved, &motion);
        let angle = |values, link| {
            loops.trial(values, inputs).value(&planner.elimination.forms[Axis::of(link)])
        };
        let turns = |&link: &LinkId| (angle(&moved, link) - angle(&values, link)).abs() > 1e-3;
        Some(Vec::from_iter(skeleton.model.moving_links().filter(turns)))
            .filter(|links| !links.is_empty())
    })
}

/// Two slides that the joints keep parallel, and between which a link can slip with nothing else moving.
pub(crate) fn parallel_slides(skeleton: &Skeleton<'_>) -> Option<([SlideId; 2], LinkId)> {
    let (model, mut planner) = (skeleton.model, Planner::new(skeleton));
    planner.impose_joints(&[]).ok()?;
    let trial = planner.trial();
    let line = |id: SlideId| {
        let (slide, forms) = (&model.slides[id], &planner.elimination.forms);
        trial.value(&forms[Axis::of(slide.guide)]) + model.graph.expr(slide.angle).generic()
    };
    model.moving_links().find_map(|link| {
        let holds = |&id: &SlideId| {
            let slide = &model.slides[id];
            slide.guide == link || slide.contact.link == Some(link)
        };
        let [first, second] =
            SlideId::all(model.slides.len()).filter(holds).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let is_pinned = model.links[link].points().any(|point| model.points[point].is_pin());
        let are_straight = [first, second].iter().all(|&it| model.slides[it].radius.is_none());
        (!is_pinned && are_straight && (line(first) - line(second)).sin().abs() < 1e-9)
            .then_some(([first, second], link))
    })
}
