//! Without prescribed timing: the input at which the mechanism comes nearest to each row.

use super::formulas::Formulas;
use super::target::Target;

/// A closed path is matched from this many of the places where it passes near the first row.
const BEGINNINGS: usize = 3;

/// Where the only input may go.
#[derive(Clone, Copy, Debug)]
pub struct Travel {
    /// A value at which the mechanism is in the right assembly.
    pub start: f64,
    pub ends: [f64; 2],
    /// The change after which the motion repeats, if the ends allow it.
    pub period: Option<f64>,
    /// The distance between the corners of the polygon that stands for the path.
    pub step: f64,
}

/// The input for one row.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub input: f64,
    /// Whether the path is at right angles to the miss there, and not held by an end or a neighbour.
    pub is_foot: bool,
}

/// The path as a polygon.
struct Polygon {
    inputs: Vec<f64>,
    /// By corner and channel.
    corners: Vec<f64>,
    /// If it is closed.
    period: Option<f64>,
}

impl Travel {
    /// By row. `None` if the mechanism cannot move.
    pub fn matches(
        &self,
        formulas: &mut Formulas,
        target: &Target,
        is_ordered: bool,
    ) -> Option<Vec<Match>> {
        let polygon = self.polygon(formulas)?;
        let distances: Vec<Vec<f64>> =
            target.rows.iter().map(|row| polygon.distances(target, row)).collect();
        let (sides, direction) = if is_ordered {
            polygon.sides_in_order(&distances)?
        } else {
            (distances.iter().map(|row| least(row) as isize).collect(), 0.0)
        };
        let mut matches: Vec<Match> = Vec::with_capacity(sides.len());
        for (side, row) in sides.into_iter().zip(&target.rows) {
            let [low, from, to, high] = [-1, 0, 1, 2].map(|offset| polygon.input(side + offset));
            let found = foot(formulas, target, row, 0.5 * (from + to), [low, high])?;
            matches.push(match matches.last() {
                Some(last) if (found.input - last.input) * direction < 0.0 => {
                    Match { is_foot: false, ..*last }
                }
                _ => found,
            });
        }
        Some(matches)
    }

    /// From `start`, as far both ways as the mechanism goes.
    fn polygon(&self, formulas: &mut Formulas) -> Option<Polygon> {
        let mut trace = |end: f64| {
            let (mut found, way) = (Vec::new(), end - self.start);
            let steps = (way.abs() / self.step).ceil().max(1.0);
            for at in 0..=if way == 0.0 { 0 } else { steps as u32 } {
                let input = self.start + way * f64::from(at) / steps;
                if !formulas.pose(&[input]) {
                    return (found, false);
                }
                let corner: Vec<f64> =
                    formulas.channels.iter().map(|it| formulas.get(it.slot)).collect();
                found.push((input, corner));
            }
            (found, true)
        };
        let ends =
            self.period.map_or(self.ends, |period| [self.start - period, self.start + period]);
        let (mut found, is_whole) = trace(ends[1]);
        let period = self.period.filter(|_| is_whole);
        if period.is_none() {
            found.splice(..0, trace(ends[0]).0.into_iter().skip(1).rev());
        }
        let (inputs, corners): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        (inputs.len() > 1).then(|| Polygon { inputs, corners: corners.concat(), period })
    }
}

impl Polygon {
    /// The input at a corner, which may be counted on beyond either end.
    fn input(&self, corner: isize) -> f64 {
        let sides = self.inputs.len() as isize - 1;
        match self.period {
            Some(period) => {
                self.inputs[corner.rem_euclid(sides) as usize]
                    + period * corner.div_euclid(sides) as f64
            }
            None => self.inputs[corner.clamp(0, sides) as usize],
        }
    }

    /// By side, the square of its distance from `row`.
    fn distances(&self, target: &Target, row: &[f64]) -> Vec<f64> {
        let (width, corners, channels) = (row.len(), &self.corners[..], &target.channels[..]);
        let distance = |side: usize| {
            let (mut square, mut along, mut length) = (0.0, 0.0, f64::MIN_POSITIVE);
            for at in 0..width {
                let from = corners[side * width + at];
                let miss = channels[at].miss(row[at], from);
                let edge = channels[at].miss(corners[(side + 1) * width + at], from);
                (square, along, length) =
                    (square + miss * miss, along + miss * edge, length + edge * edge);
            }
            let part = (along / length).clamp(0.0, 1.0);
            square - part * (2.0 * along - part * length)
        };
        (0..self.inputs.len() - 1).map(distance).collect()
    }

    /// The side for each row that gives the least sum of squares without ever turning back, and the
    /// direction in which they are passed.
    fn sides_in_order(&self, distances: &[Vec<f64>]) -> Option<(Vec<isize>, f64)> {
        let (first, count) = (&distances[0], self.inputs.len() - 1);
        let mut routes = vec![(0, 1, count), (count as isize - 1, -1, count)];
        if self.period.is_some() {
            let is_minimum = |&at: &usize| {
                first[at] <= first[(at + 1) % count].min(first[(at + count - 1) % count])
            };
            let mut minima: Vec<usize> = (0..count).filter(is_minimum).collect();
            minima.sort_by(|&a, &b| first[a].total_cmp(&first[b]));
            let both_ways = |&at: &usize| [1, -1].map(|way| (at as isize, way, count + 1));
            routes = minima.iter().take(BEGINNINGS).flat_map(both_ways).collect();
        }
        let walks = routes.into_iter().map(|(start, way, length)| {
            let side = |step: usize| start + way * step as isize;
            let route: Vec<usize> =
                (0..length).map(|step| side(step).rem_euclid(count as isize) as usize).collect();
            let (cost, steps) = cheapest_walk(distances, &route);
            (cost, steps.into_iter().map(side).collect(), way as f64)
        });
        walks.min_by(|a, b| a.0.total_cmp(&b.0)).map(|walk| (walk.1, walk.2))
    }
}

/// By dynamic programming, a step of `route` for each row, never before that of the row above.
fn cheapest_walk(distances: &[Vec<f64>], route: &[usize]) -> (f64, Vec<usize>) {
    let length = route.len();
    // By row and step: the least cost so far, if this row takes that step.
    let mut costs = vec![0.0; (distances.len() + 1) * length];
    for (row, distances) in distances.iter().enumerate() {
        let (above, here) = costs[row * length..].split_at_mut(length);
        let (mut best, distances) = (f64::INFINITY, &distances[..]);
        for step in 0..length {
            best = if above[step] < best { above[step] } else { best };
            here[step] = best + distances[route[step]];
        }
    }
    let (mut steps, mut latest) = (vec![0; distances.len()], length - 1);
    for (row, costs) in costs[length..].chunks(length).enumerate().rev() {
        latest = least(&costs[..=latest]);
        steps[row] = latest;
    }
    (costs[distances.len() * length + steps[distances.len() - 1]], steps)
}

fn least(values: &[f64]) -> usize {
    (1..values.len()).fold(0, |best, at| if values[at] < values[best] { at } else { best })
}

/// The nearest point to `row` between `ends`, by secant steps on the slope of the squared distance.
fn foot(
    formulas: &mut Formulas,
    target: &Target,
    row: &[f64],
    mut input: f64,
    ends: [f64; 2],
) -> Option<Match> {
    let (mut bracket, mut last, mut best) = (ends, None, None);
    for _ in 0..24 {
        if !formulas.moving_pose(&[input]) {
            break;
        }
        let (mut square, mut slope, mut speed) = (0.0, 0.0, 0.0);
        for (at, channel) in target.channels.iter().enumerate() {
            let miss = channel.miss(formulas.channel(at), row[at]);
            let tangent = formulas.get(formulas.tangents[at]);
            (square, slope, speed) =
                (square + miss * miss, slope + miss * tangent, speed + tangent * tangent);
        }
        if best.is_none_or(|(least, _)| square <= least) {
            best = Some((square, input));
        }
        bracket[usize::from(slope > 0.0)] = input;
        let secant = last.map(|(before, earlier): (f64, f64)| (slope - earlier) / (input - before));
        let step = -slope / secant.filter(|&bend| bend > 0.0).unwrap_or(speed);
        let is_settled = step * step * speed < 1e-10 * square + 1e-30;
        if is_settled || !step.is_finite() || bracket[0] >= bracket[1] {
            break;
        }
        last = Some((input, slope));
        let next = (input + step).clamp(ends[0], ends[1]);
        let is_inside = (bracket[0]..=bracket[1]).contains(&next);
        input = if is_inside { next } else { 0.5 * (bracket[0] + bracket[1]) };
    }
    best.map(|(_, input)| Match { input, is_foot: !ends.contains(&input) })
}
