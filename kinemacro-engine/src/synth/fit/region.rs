//! Finds where in a region of its inputs a mechanism comes closest to locking, or to breaking a
//! requirement: each limit is sampled on a grid, and its local minima are refined.

use super::formulas::Formulas;

/// For each limit and region, the optimiser raises this many of the lowest minima at once.
const MINIMA: usize = 4;
/// A minimum of the grid that clears its limit by this hides no violation between the samples.
const NEAR: f64 = 0.05;
const SAMPLES_PER_RADIAN: f64 = 8.0;
const MOST_SAMPLES: f64 = 1024.0;

/// Values of the inputs at which the limits must hold.
#[derive(Clone, Debug)]
pub struct Region {
    samples: Vec<Vec<f64>>,
    /// If the samples are a grid, its sides. The first input changes fastest.
    sides: Vec<Side>,
    has_requirements: bool,
}

#[derive(Clone, Copy, Debug)]
struct Side {
    ends: [f64; 2],
    count: usize,
}

impl Side {
    fn step(self) -> f64 {
        (self.ends[1] - self.ends[0]) / (self.count - 1).max(1) as f64
    }
}

/// A pose at which a limit is negative.
#[derive(Clone, Debug)]
pub struct Violation {
    /// Its place among the [`Region::capacity`] that there can be.
    pub rank: usize,
    pub limit: usize,
    pub inputs: Vec<f64>,
    pub value: f64,
}

impl Region {
    /// A box, given by input as its ends and its natural unit.
    pub fn between(ranges: &[([f64; 2], f64)], has_requirements: bool) -> Self {
        let open = ranges.iter().filter(|(ends, _)| ends[0] < ends[1]).count();
        let most = MOST_SAMPLES.powf(1.0 / open.max(1) as f64).floor();
        let side = |&(ends, unit): &([f64; 2], f64)| {
            let count = ((ends[1] - ends[0]) / unit * SAMPLES_PER_RADIAN).max(9.0).min(most);
            Side { ends, count: if ends[0] < ends[1] { count as usize } else { 1 } }
        };
        let sides: Vec<Side> = ranges.iter().map(side).collect();
        let sample = |mut number: usize| {
            let place = |side: &Side| {
                let at = number % side.count;
                number /= side.count;
                side.ends[0] + side.step() * at as f64
            };
            sides.iter().map(place).collect()
        };
        let samples = (0..sides.iter().map(|side| side.count).product()).map(sample).collect();
        Self { samples, sides, has_requirements }
    }

    /// Single poses.
    pub fn at(samples: Vec<Vec<f64>>) -> Self {
        Self { samples, sides: Vec::new(), has_requirements: false }
    }

    /// The most violations that a region can have.
    pub fn capacity(formulas: &Formulas) -> usize {
        MINIMA * formulas.limits.len()
    }

    /// Where a requirement is broken, or a lock is nearer than `clearance`. `None` if a pose does not
    /// exist, and no limit says by how much.
    pub fn violations(&self, formulas: &mut Formulas, clearance: f64) -> Option<Vec<Violation>> {
        let mut values = vec![Vec::with_capacity(self.samples.len()); formulas.limits.len()];
        for sample in &self.samples {
            let mut is_explained = formulas.pose(sample);
            for (values, limit) in values.iter_mut().zip(&formulas.limits) {
                let value = formulas.get(limit.value.slot);
                is_explained |= value < 0.0 && !limit.is_requirement;
                values.push(value);
            }
            if !is_explained {
                return None;
            }
        }
        let mut violations = Vec::new();
        for (limit, values) in values.iter().enumerate() {
            let least = match formulas.limits[limit].is_requirement {
                true if self.has_requirements => 0.0,
                true => continue,
                false => clearance,
            };
            let mut minima: Vec<usize> = (0..values.len())
                .filter(|&at| values[at] < least + NEAR && self.is_minimum(values, at))
                .collect();
            minima.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            for (rank, at) in (MINIMA * limit..).zip(minima).take(MINIMA) {
                let mut minimum =
                    Violation { rank, limit, inputs: self.samples[at].clone(), value: values[at] };
                self.refine(formulas, &mut minimum);
                minimum.value -= least;
                violations.extend((minimum.value < 0.0).then_some(minimum));
            }
        }
        Some(violations)
    }

    fn is_minimum(&self, values: &[f64], at: usize) -> bool {
        let mut stride = 1;
        self.sides.iter().all(|side| {
            let place = at / stride % side.count;
            let is_lowest = (place == 0 || values[at] < values[at - stride])
                && (place + 1 == side.count || values[at] <= values[at + stride]);
            stride *= side.count;
            is_lowest
        })
    }

    /// Moves from a sample to the true minimum, by ever narrower parabolas along each input.
    fn refine(&self, formulas: &mut Formulas, minimum: &mut Violation) {
        for width in [0.5, 0.1, 0.01, 0.001] {
            for (axis, side) in self.sides.iter().enumerate().filter(|it| it.1.count > 1) {
                let ([low, high], step) = (side.ends, width * side.step());
                let middle = minimum.inputs[axis].min(high - step).max(low + step);
                let mut inputs = minimum.inputs.clone();
                let mut probe = |input: f64| {
                    inputs[axis] = input;
                    formulas.pose(&inputs);
                    let value = formulas.get(formulas.limits[minimum.limit].value.slot);
                    if value < minimum.value {
                        (minimum.value, minimum.inputs[axis]) = (value, input);
                    }
                    value
                };
                let [before, here, after] = [middle - step, middle, middle + step].map(&mut probe);
                let bend = before - 2.0 * here + after;
                if bend > 0.0 {
                    probe((middle + 0.5 * step * (before - after) / bend).clamp(low, high));
                }
            }
        }
    }
}
