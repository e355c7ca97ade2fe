//! Finds where a mechanism comes closest to locking, or to breaking a requirement.

use super::formulas::Formulas;

/// For each limit and region, this many of its lowest dips are pushed on at once.
const DIPS: usize = 4;
/// A dip of the grid that clears its limit by this hides no breach between the stations.
const NEAR: f64 = 0.05;
const STATIONS_PER_RADIAN: f64 = 8.0;
const MOST_STATIONS: f64 = 1024.0;

/// Values of the inputs at which the limits must hold.
#[derive(Clone, Debug)]
pub struct Region {
    stations: Vec<Vec<f64>>,
    /// If the stations are a grid, its sides. The first input changes fastest.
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
pub struct Breach {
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
        let most = MOST_STATIONS.powf(1.0 / open.max(1) as f64).floor();
        let side = |&(ends, unit): &([f64; 2], f64)| {
            let count = ((ends[1] - ends[0]) / unit * STATIONS_PER_RADIAN).max(9.0).min(most);
            Side { ends, count: if ends[0] < ends[1] { count as usize } else { 1 } }
        };
        let sides: Vec<Side> = ranges.iter().map(side).collect();
        let station = |mut number: usize| {
            let place = |side: &Side| {
                let at = number % side.count;
                number /= side.count;
                side.ends[0] + side.step() * at as f64
            };
            sides.iter().map(place).collect()
        };
        let stations = (0..sides.iter().map(|side| side.count).product()).map(station).collect();
        Self { stations, sides, has_requirements }
    }

    /// Single poses.
    pub fn at(stations: Vec<Vec<f64>>) -> Self {
        Self { stations, sides: Vec::new(), has_requirements: false }
    }

    /// The most breaches that a region can have.
    pub fn capacity(formulas: &Formulas) -> usize {
        DIPS * formulas.limits.len()
    }

    /// Where a requirement is broken, or a lock is nearer than `berth`. `None` if a pose does not
    /// exist, and no limit says by how much.
    pub fn breaches(&self, formulas: &mut Formulas, berth: f64) -> Option<Vec<Breach>> {
        let mut values = vec![Vec::with_capacity(self.stations.len()); formulas.limits.len()];
        for station in &self.stations {
            let mut is_explained = formulas.pose(station);
            for (values, limit) in values.iter_mut().zip(&formulas.limits) {
                let value = formulas.get(limit.value.slot);
                is_explained |= value < 0.0 && !limit.is_requirement;
                values.push(value);
            }
            if !is_explained {
                return None;
            }
        }
        let mut breaches = Vec::new();
        for (limit, values) in values.iter().enumerate() {
            let least = match formulas.limits[limit].is_requirement {
                true if self.has_requirements => 0.0,
                true => continue,
                false => berth,
            };
            let mut dips: Vec<usize> = (0..values.len())
                .filter(|&at| values[at] < least + NEAR && self.is_dip(values, at))
                .collect();
            dips.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            for (rank, at) in (DIPS * limit..).zip(dips).take(DIPS) {
                let mut dip =
                    Breach { rank, limit, inputs: self.stations[at].clone(), value: values[at] };
                self.deepen(formulas, &mut dip);
                dip.value -= least;
                breaches.extend((dip.value < 0.0).then_some(dip));
            }
        }
        Some(breaches)
    }

    fn is_dip(&self, values: &[f64], at: usize) -> bool {
        let mut stride = 1;
        self.sides.iter().all(|side| {
            let place = at / stride % side.count;
            let is_lowest = (place == 0 || values[at] < values[at - stride])
                && (place + 1 == side.count || values[at] <= values[at + stride]);
            stride *= side.count;
            is_lowest
        })
    }

    /// Moves to the bottom of a dip, by ever narrower parabolas along each input.
    fn deepen(&self, formulas: &mut Formulas, dip: &mut Breach) {
        for width in [0.5, 0.1, 0.01, 0.001] {
            for (axis, side) in self.sides.iter().enumerate().filter(|it| it.1.count > 1) {
                let ([low, high], step) = (side.ends, width * side.step());
                let middle = dip.inputs[axis].min(high - step).max(low + step);
                let mut inputs = dip.inputs.clone();
                let mut probe = |input: f64| {
                    inputs[axis] = input;
                    formulas.pose(&inputs);
                    let value = formulas.get(formulas.limits[dip.limit].value.slot);
                    if value < dip.value {
                        (dip.value, dip.inputs[axis]) = (value, input);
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
