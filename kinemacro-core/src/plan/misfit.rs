//! Finds the rounded place that keeps a redundant joint from closing.

use super::loops::{CLOSED, Loops, length};
use super::planner::Planner;
use super::{Axis, Skeleton, Vertex};
use crate::expr::numeric::{damped_least_squares, scatter, turned};
use crate::model::{LinkId, Model, PointId, Wording};

/// A miss or a shift of more lengths of the mechanism than this is no rounding.
const ROUNDING: f64 = 2e-3;
/// How far the inputs of each trial pose are from the assembled ones, in their natural units.
const OFFSETS: [f64; 5] = [0.0, 0.1, -0.1, 0.2, -0.2];
/// The search takes the cube of this in work, for each place.
const MAX_AXES: usize = 24;

/// A place as it is written: on one link, or else in the sketch.
struct Written {
    point: PointId,
    link: Option<LinkId>,
    at: [f64; 2],
    /// The links that it shapes, each with the angle of its frame where the place is given.
    frames: Vec<(LinkId, f64)>,
}

/// The values of the axes, and those of the inputs.
type TrialPose = (Vec<f64>, Vec<f64>);

/// The advice to move one place by so little that it is a rounding error, if all loops then close
/// in every pose around these `inputs`.
pub(crate) fn closing_place(
    skeleton: &Skeleton<'_>,
    inputs: &[f64],
    guess: impl Fn(Axis) -> Option<f64>,
) -> Option<String> {
    let (model, planner) = (skeleton.model, Planner::driven(skeleton)?);
    let loops = Loops::new(&planner);
    if !loops.are_few() || loops.axes.len() > MAX_AXES {
        return None;
    }
    let mut attempts =
        (0..12).map(|attempt| poses_around(&loops, loops.start(attempt, &guess), inputs));
    let poses = attempts.find(|poses| poses.len() + 1 >= OFFSETS.len())?;
    if poses.iter().all(|(values, inputs)| length(&loops.misses(values, inputs).0) < 1e-11) {
        return None;
    }
    let places = written_places(model);
    // One coordinate is more likely to be wrong than two.
    let mend = (0..4).find_map(|kind| {
        let moved = places.iter().filter_map(|place| {
            let (axes, outwards) =
                ([[1.0, 0.0], [0.0, 1.0]], [turned([1.0, 0.0], place.at[1].atan2(place.at[0]))]);
            let ways = [&axes[..1], &axes[1..], &outwards, &axes][kind];
            Some((place, shift(&loops, poses.clone(), place, ways)?))
        });
        moved.min_by_key(|(place, shift)| {
            (place.at == [0.0; 2], (length(shift) / skeleton.size * 1e9) as u64)
        })
    });
    let (Written { point, link, at, .. }, [x, y]) = mend?;
    Some(Wording::new(model, skeleton.size).exact_place(*link, *point, [at[0] + x, at[1] + y]))
}

/// The trial poses that close but for rounding.
fn poses_around(loops: &Loops<'_, '_, '_>, mut first: Vec<f64>, inputs: &[f64]) -> Vec<TrialPose> {
    let skeleton = loops.planner.skeleton;
    loops.close(&mut first, inputs);
    let pose = |(&offset, number): (&f64, usize)| {
        let input = |(at, &id)| {
            let unit =
                skeleton.model.coordinate(id).reading.unit(&skeleton.model.graph, skeleton.size);
            inputs[at] + offset * unit * (0.5 + scatter(number + at * OFFSETS.len()))
        };
        let (mut values, inputs): (_, Vec<_>) =
            (first.clone(), skeleton.drivers.iter().enumerate().map(input).collect());
        (loops.close(&mut values, &inputs) < ROUNDING).then_some((values, inputs))
    };
    OFFSETS.iter().zip(0..).filter_map(pose).collect()
}

/// The places whose change alters no angle of a line or a frame, the last first.
fn written_places(model: &Model) -> Vec<Written> {
    let in_sketch = |point: PointId| Some(model.graph.vector(model.sketch[point]?));
    let mut places = Vec::new();
    for point in PointId::all(model.points.len()).rev() {
        let mut frames = Vec::new();
        for &link in model.points[point].links.iter().rev() {
            let own = &model.links[link];
            let is_drawn =
                (own.is_sketched || link == LinkId::GROUND) && in_sketch(point).is_some();
            if !is_drawn {
                let at = model.place(link, point).map_or([0.0; 2], |at| at.nominal());
                places.push(Written { point, link: Some(link), at, frames: vec![(link, 0.0)] });
                continue;
            }
            let axis = || Some(in_sketch(own.places[1].point)? - in_sketch(own.places[0].point)?);
            frames.push((
                link,
                own.is_sketched.then(axis).flatten().map_or(0.0, |it| it.angle().nominal()),
            ));
        }
        let sketched = in_sketch(point).filter(|_| !frames.is_empty());
        places.extend(sketched.map(|at| Written { point, link: None, at: at.nominal(), frames }));
    }
    let turns_a_line = |Written { point, frames, .. }: &Written| {
        model.slides.iter().any(|slide| {
            frames.iter().any(|&(link, _)| {
                let own = &model.links[link];
                let sets_frame = own.is_sketched && own.points().take(2).any(|it| it == *point);
                let sets_line = slide.end.is_some_and(|end| [slide.start, end].contains(point));
                let is_guide = slide.guide == link;
                is_guide && sets_line
                    || sets_frame
                        && (is_guide && slide.end.is_none() || slide.contact.link == Some(link))
            })
        })
    };
    places.retain(|place| !turns_a_line(place));
    places
}

/// The shift of `place` along `ways` that closes the loops in all `poses`, by Gauss–Newton steps.
fn shift(
    loops: &Loops<'_, '_, '_>,
    mut poses: Vec<TrialPose>,
    place: &Written,
    ways: &[[f64; 2]],
) -> Option<[f64; 2]> {
    let (count, mut amounts) = (loops.axes.len(), vec![0.0; ways.len()]);
    let columns = ways.len() + count * poses.len();
    let mut last_miss = f64::INFINITY;
    loop {
        let (mut all_misses, mut all_rows) = (Vec::new(), Vec::new());
        for (number, pose) in poses.iter().enumerate() {
            let effects: Vec<_> = ways.iter().map(|&way| effect(loops, pose, place, way)).collect();
            let (misses, rows) = loops.misses(&pose.0, &pose.1);
            for (at, (miss, slopes)) in misses.into_iter().zip(rows).enumerate() {
                let mut row: Vec<_> = effects.iter().map(|effect| effect[at]).collect();
                all_misses.push(miss + row.iter().zip(&amounts).map(|(a, b)| a * b).sum::<f64>());
                row.resize(ways.len() + count * number, 0.0);
                row.extend(slopes);
                row.resize(columns, 0.0);
                all_rows.push(row);
            }
        }
        let miss = length(&all_misses);
        let has_improved = miss < 0.5 * last_miss;
        if !has_improved {
            let size = loops.planner.skeleton.size;
            let total = |axis: usize| {
                ways.iter().zip(&amounts).map(|(way, it)| way[axis] * it * size).sum()
            };
            return (miss < CLOSED && length(&amounts) < ROUNDING).then(|| [0, 1].map(total));
        }
        let changes = damped_least_squares(&all_rows, &all_misses, 1e-12);
        amounts.iter_mut().zip(&changes).for_each(|(amount, change)| *amount -= change);
        for (number, pose) in poses.iter_mut().enumerate() {
            loops.correct(&mut pose.0, &changes[ways.len() + count * number..]);
        }
        last_miss = miss;
    }
}

/// How the misses of the loops change as `place` moves along `way`.
fn effect(loops: &Loops<'_, '_, '_>, pose: &TrialPose, place: &Written, way: [f64; 2]) -> Vec<f64> {
    let (trial, vertex) = (loops.trial(&pose.0, &pose.1), Vertex::of(place.point));
    let each = loops.contours.iter().flat_map(|contour| {
        contour.legs.iter().fold([0.0; 2], |[x, y], leg| {
            let sense = f64::from(leg.to == vertex) - f64::from(leg.from == vertex);
            let frame = place.frames.iter().find(|frame| frame.0.index() == leg.part.index());
            let moved = frame.map_or([0.0; 2], |it| turned(way, trial.value(&leg.angle) - it.1));
            [x + sense * moved[0], y + sense * moved[1]]
        })
    });
    each.collect()
}
