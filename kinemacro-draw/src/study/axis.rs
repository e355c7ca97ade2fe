//! The values that each input runs through.
//!
//! The engine knows where an input's motion ends. A drawing may show less than that, because a
//! point that runs off to infinity would shrink the mechanism to a dot.

use std::f64::consts::TAU;

use kinemacro_core::model::Measure;
use kinemacro_engine::units::Unit;

use super::poses::replaced;
use super::{MOST_INPUTS_FOR_A_GRID, Pose, Simulated, Study};
use crate::units::round_step;

/// A longer cycle is not shown whole unless it is asked for.
const MOST_TURNS: f64 = 6.0;
/// A drawing makes room for poses within this many times its size of the home pose.
pub const IN_SIGHT: f64 = 30.0;
/// The same for a motion that runs off to infinity, of which little is worth showing.
const CLOSE_BY: f64 = 0.8;
/// The steps into which a [`Stroke`] is divided.
const STEPS: u32 = 64;

/// The values of one input, or the times of a simulation, that have frames. They are the stops of
/// its slider in a report.
#[derive(Debug)]
pub struct Axis {
    /// The position of the input among the drivers, or 0 for time.
    pub input: usize,
    pub name: String,
    pub unit: Unit,
    /// In rising order.
    pub values: Vec<f64>,
    /// The index of the home pose's value.
    pub home: usize,
    /// Those of its ends at which the mechanism locks.
    pub dead_centres: Vec<f64>,
    /// Whether the pose at the last value is that at the first.
    pub is_periodic: bool,
    /// How long it takes to play from end to end.
    pub seconds: f64,
}

impl Axis {
    /// `q` is the inputs of the home pose.
    pub(super) fn new(study: &Study<'_>, q: &[f64], input: usize) -> Self {
        let (mechanism, driver) = (study.mechanism, study.mechanism.driver(input));
        let (range, natural) = (mechanism.input_range(), mechanism.formulas().natural_step(input));
        let unit = study.units.of(driver.reading.dimension, 0);
        let ([low, high], dead_centres) = match study.request.over[input] {
            Some([one, other]) => ([one.min(other), one.max(other)], Vec::new()),
            None => table_ends(study, q[input], input)
                .map_or_else(|| usual_ends(study, q, input), |ends| (ends, Vec::new())),
        };
        let periods = range.and_then(|it| it.period).map_or(0.0, |period| (high - low) / period);

        let mut values = vec![low];
        if let Some(steps) = study.request.steps {
            values.extend((1..steps).map(|at| low + (high - low) * at as f64 / steps as f64));
        } else {
            let is_long = range.is_some() && high - low > 1.5 * TAU * natural;
            let steps = usual_steps(q.len(), study.room / 4) * if is_long { 2 } else { 1 };
            let step = round_step((high - low) * unit.factor / steps as f64, &unit);
            let first = (low * unit.factor / step + 0.3).ceil();
            let round = (0..steps).map(|at| (first + at as f64) * step / unit.factor);
            values.extend(round.filter(|&value| (high - value) * unit.factor > 0.3 * step));
        }
        values.push(high);
        values.retain(|value| (value - q[input]).abs() > 1e-9 * (high - low));
        values.dedup();
        let home = values.partition_point(|&value| value < q[input]);
        values.insert(home, q[input]);
        Self {
            input,
            name: driver.name.text.clone(),
            unit,
            values,
            home,
            dead_centres,
            seconds: ((high - low) / natural).clamp(3.0, 30.0),
            is_periodic: periods > 0.5 && (periods - periods.round()).abs() < 1e-9,
        }
    }

    /// The only axis of a simulation.
    pub(super) fn of_time(simulated: &Simulated<'_>) -> Self {
        Self {
            input: 0,
            name: "time".to_owned(),
            unit: Unit::si("s"),
            values: simulated.frames.iter().map(|&at| simulated.samples[at].at[0]).collect(),
            home: 0,
            dead_centres: Vec::new(),
            is_periodic: false,
            seconds: simulated.duration() / simulated.playing_speed(),
        }
    }

    /// The first value and the last.
    pub fn ends(&self) -> [f64; 2] {
        [self.values[0], self.values[self.values.len() - 1]]
    }

    /// The values with about `count` in all, so that curves through them look smooth.
    pub fn refined(&self, count: usize) -> Vec<f64> {
        let parts = count.div_ceil(self.values.len()).max(1);
        let between = self.values.windows(2).flat_map(|pair| {
            (0..parts).map(|part| pair[0] + (pair[1] - pair[0]) * part as f64 / parts as f64)
        });
        between.chain([self.ends()[1]]).collect()
    }
}

/// The steps of each input that make about as many poses as `room`, or as are of use.
fn usual_steps(inputs: usize, room: usize) -> usize {
    let (of_use, stops) = match inputs {
        1 => (180, room),
        ..=MOST_INPUTS_FOR_A_GRID => (24, (room as f64).powf(1.0 / inputs as f64) as usize),
        _ => (24, room / inputs),
    };
    stops.saturating_sub(1).clamp(2, of_use)
}

/// The stretch around `home` that a table against the only input covers, if nothing ends the motion.
/// Of a table that repeats, it is the cycle after which the motion repeats too.
fn table_ends(study: &Study<'_>, home: f64, input: usize) -> Option<[f64; 2]> {
    let range = study.mechanism.input_range().filter(|it| it.min.or(it.max).is_none())?;
    let ([first, last], repeats) = study.mechanism.table_span(input)?;
    if !repeats {
        return (first..=last).contains(&home).then_some([first, last]);
    }
    let is_whole = |count: f64| (count - count.round()).abs() < 1e-9;
    let mut spans = (1..=MOST_TURNS as u32).map(|count| f64::from(count) * (last - first));
    let span = spans.find(|span| range.period.is_none_or(|period| is_whole(span / period)));
    let span = span.unwrap_or(last - first);
    let start = first + ((home - first) / span).floor() * span;
    Some([start, start + span])
}

/// The input's `over` claim, or else its cycle, or else a stretch to either side of the home pose.
/// With the ends come those of them that are dead centres.
fn usual_ends(study: &Study<'_>, q: &[f64], input: usize) -> ([f64; 2], Vec<f64>) {
    let (mechanism, driver, home) = (study.mechanism, study.mechanism.driver(input), q[input]);
    let (range, natural) = (mechanism.input_range(), mechanism.formulas().natural_step(input));
    let [min, max, period] = range.map_or([None; 3], |it| [it.min, it.max, it.period]);
    let stroke = |end| Stroke { study, q, input, end };
    if let Some(claim) = driver.over.filter(|claim| (claim.low..=claim.high).contains(&home)) {
        // The claim is proved only for the default parameters, so a limit may lie within it.
        let ends =
            [claim.low.max(min.unwrap_or(f64::MIN)), claim.high.min(max.unwrap_or(f64::MAX))];
        return (ends.map(stroke).map(|it| it.value(it.free_steps())), Vec::new());
    }
    let turn = TAU * natural;
    let reach = match driver.reading.measure {
        measure if range.is_some() && measure.is_angle() => turn,
        _ if range.is_some() => natural,
        measure if measure.is_angle() => turn / 6.0,
        Measure::Distance(one, other) => {
            let length = study.home.points[one].distance(study.home.points[other]);
            0.2 * natural * length / mechanism.formulas().size
        }
        _ => 0.4 * natural,
    };
    let cycle = period.filter(|&period| period < 1.001 * MOST_TURNS * turn);
    if let Some(span) = cycle.or((reach == turn && min.or(max).is_none()).then_some(turn)) {
        let start = (home / span).floor() * span;
        return ([start, start + span], Vec::new());
    }
    let ends = [min.unwrap_or(home - reach), max.unwrap_or(home + reach)];
    let ends = ends.map(|end| stroke(end).shown_end());
    let is_limit = |end: f64, limit: f64| (end - limit).abs() < 1e-7 * natural;
    let limits = ends.into_iter().zip([min, max]);
    (ends, limits.filter_map(|(end, limit)| is_limit(end, limit?).then_some(end)).collect())
}

/// The motion of one input from the home pose `q` to `end`, while any others are held.
struct Stroke<'a> {
    study: &'a Study<'a>,
    q: &'a [f64],
    input: usize,
    end: f64,
}

impl Stroke<'_> {
    /// The input after so many steps.
    fn value(&self, step: u32) -> f64 {
        let (start, left) = (self.q[self.input], f64::from(STEPS - step) / f64::from(STEPS));
        if step == 0 { start } else { self.end + (start - self.end) * left }
    }

    /// How many whole steps the engine takes before it is blocked. They are taken one by one,
    /// because in one long move an angle would go the short way round.
    fn free_steps(&self) -> u32 {
        let mechanism = self.study.mechanism;
        if mechanism.input_range().is_some() {
            // The stroke was chosen within that range.
            return STEPS;
        }
        let Ok(mut last) = mechanism.position(self.q) else { return 0 };
        for step in 0..STEPS {
            let q = replaced(self.q, self.input, self.value(step + 1));
            let Ok((next, 1.0)) = mechanism.position_toward(&q, &last) else { return step };
            last = next;
        }
        STEPS
    }

    /// How far it is worth showing. A motion that passes half of `IN_SIGHT` runs off to infinity.
    fn shown_end(&self) -> f64 {
        let steps = self.free_steps();
        let [far, near] = [IN_SIGHT, IN_SIGHT / 2.0].map(|sizes| self.trimmed(steps, sizes));
        if far == near { far } else { self.trimmed(steps, CLOSE_BY) }
    }

    /// How far its first `steps` show a pose within some `sizes` of the home pose.
    fn trimmed(&self, steps: u32, sizes: f64) -> f64 {
        let (mechanism, region) = (self.study.mechanism, self.study.surroundings(sizes));
        let is_seen = |value| {
            let pose = Pose::at(mechanism, &replaced(self.q, self.input, value));
            pose.is_ok_and(|pose| pose.is_within(region))
        };
        let Some(lost) = (1..=steps).find(|&step| !is_seen(self.value(step))) else {
            return self.value(steps);
        };
        let [mut inside, mut outside] = [lost - 1, lost].map(|step| self.value(step));
        // With several inputs the edge holds for this stroke alone, so it stays a step short.
        for _ in (0..48).filter(|_| mechanism.input_range().is_some()) {
            let middle = inside.midpoint(outside);
            *if is_seen(middle) { &mut inside } else { &mut outside } = middle;
        }
        inside
    }
}
