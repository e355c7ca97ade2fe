//! What a mechanism with one input does over its whole motion.

use std::collections::HashMap;
use std::f64::consts::TAU;

use kinemacro::Coordinate;
use kinemacro::analysis::{Cycle, Extremes, InputRange, LimitPosition, Quantity, linkage};
use kinemacro::order::Velocity;
use kinemacro_core::model::{CoordinateId, Measure, Name, SlideId};

use crate::{ErrorKind, Fault, Mechanism, State};

/// What one quantity does in a cycle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Excursion {
    /// Its swing or stroke, or its advance if it turns fully, and its time ratio.
    pub extremes: Extremes<f64>,
    /// Everywhere that it turns back. Empty if it is constant.
    pub limit_positions: Vec<LimitPosition<f64>>,
    /// If it reverses more than twice, the start and the end of each stroke. It has no time ratio then.
    pub strokes: Vec<[LimitPosition<f64>; 2]>,
}

impl Excursion {
    fn new(
        cycle: &Cycle<f64>,
        mut extremes: Extremes<f64>,
        limit_positions: Vec<LimitPosition<f64>>,
    ) -> Self {
        let mut limits = limit_positions.clone();
        if let Some(mut again) = limits.first().copied().filter(|_| cycle.is_periodic()) {
            again.input += cycle.end() - cycle.start();
            again.value += extremes.advance.unwrap_or(0.0);
            limits.push(again);
        }
        // The ends of a cycle that does not repeat are no reversals.
        let reversals =
            limit_positions.len().saturating_sub(if cycle.is_periodic() { 0 } else { 2 });
        let strokes: Vec<_> =
            limits.windows(2).filter(|_| reversals > 2).map(|two| [two[0], two[1]]).collect();
        extremes.time_ratio = extremes.time_ratio.filter(|_| strokes.is_empty());
        Self { extremes, limit_positions, strokes }
    }

    /// Changes every value, but not the advance.
    fn change(&mut self, change: impl Fn(f64) -> f64) {
        let Extremes { min, max, .. } = &mut self.extremes;
        let limits = self.limit_positions.iter_mut().chain(self.strokes.iter_mut().flatten());
        limits.chain([min, max]).for_each(|limit| limit.value = change(limit.value));
    }

    /// Moves the swing of an angle by the fewest whole turns that bring it around `assembled`.
    fn around(mut self, assembled: f64) -> Self {
        let Extremes { min, max, advance, .. } = self.extremes;
        let outside = |turns: f64| {
            (min.value + turns * TAU - assembled).max(assembled - max.value - turns * TAU)
        };
        let nearest =
            ((assembled - assembled.clamp(min.value, max.value.max(min.value))) / TAU).trunc();
        let tries = [0.0, 1.0, -1.0].map(|more| nearest + more);
        let turns = tries
            .into_iter()
            .min_by(|&a, &b| outside(a).max(1e-6).total_cmp(&outside(b).max(1e-6)));
        let shift = TAU * turns.filter(|_| advance.is_none()).unwrap_or(0.0);
        self.change(|value| value + shift);
        self
    }
}

type ByName = Vec<(String, Result<Excursion, Fault>)>;

/// The figures of a whole cycle, each with the name of its link, slide, output or pin. A
/// quantity has a fault instead if it runs off to infinity, or cannot be solved on the way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The values of the input.
    pub range: InputRange<f64>,
    /// The cycle that they make, or the input's `over` if that is less.
    pub cycle: Cycle<f64>,
    /// The angle of each link that is pinned to the ground.
    pub links: ByName,
    /// The travel of each slide and roll.
    pub slides: ByName,
    /// The value of each output.
    pub outputs: ByName,
    /// The transmission angle of each dyad that has one.
    pub transmissions: ByName,
}

impl Mechanism {
    /// The figures of a whole cycle. `None` unless there is one driver, whose motion ends both ways,
    /// repeats, or has an `over`.
    pub fn summary(&self) -> Option<Summary> {
        let (model, formulas, range) = (self.definition(), self.formulas(), self.input_range()?);
        let claimed = self.driver(0).over.and_then(|over| {
            let (low, high) = (
                over.low.max(range.min.unwrap_or(f64::MIN)),
                over.high.min(range.max.unwrap_or(f64::MAX)),
            );
            let is_part = range.period.is_none_or(|period| high - low < period * (1.0 - 1e-9));
            (low < high && is_part).then(|| Cycle::between(low, high))
        });
        let (mut runner, cycle) = (Runner::new(self), claimed.or(range.cycle())?);
        let turns = (cycle.end() - cycle.start()) / (TAU * formulas.natural_step(0));
        let cycle = cycle.with_steps(360 * turns.round().clamp(2.0, 128.0) as u32);
        let named = |name: &Name, excursion| (name.text.clone(), excursion);
        Some(Summary {
            range,
            cycle,
            links: (model.moving_links().filter(|&id| model.is_pivoted(id)))
                .map(|id| {
                    let swing = runner.sweep(&cycle, |it| it.links[id]);
                    named(
                        &model.links[id].name,
                        swing.map(|it| it.around(formulas.assembled.angles[id])),
                    )
                })
                .collect(),
            slides: SlideId::all(model.slides.len())
                .map(|id| named(&model.slides[id].name, runner.sweep(&cycle, |it| it.slides[id])))
                .collect(),
            outputs: (model.outputs().into_iter())
                .map(|id| named(&model.coordinates[id].name, runner.sweep_output(&cycle, id)))
                .collect(),
            transmissions: (formulas.dyad_pins.iter())
                .map(|&dyad| {
                    let excursion = runner.sweep(&cycle, |it| it.transmission_angle(dyad));
                    named(&model.points[dyad.pin].name, excursion)
                })
                .collect(),
        })
    }
}

/// Takes a mechanism with one driver through its cycle.
pub(crate) struct Runner<'m> {
    mechanism: &'m Mechanism,
    /// The calls that were refused, by the bits of the input. Every quantity asks again, and
    /// next to a slide that runs off to infinity each has cost the longest following.
    refusals: HashMap<u64, Fault>,
}

impl<'m> Runner<'m> {
    pub fn new(mechanism: &'m Mechanism) -> Self {
        Self { mechanism: mechanism.with_gaps(), refusals: HashMap::new() }
    }

    /// What the quantity that `pick` reads does as the only input runs through `cycle`.
    pub fn sweep<Q: Quantity<f64>>(
        &mut self,
        cycle: &Cycle<f64>,
        pick: impl Fn(&State<Velocity>) -> Q,
    ) -> Result<Excursion, Fault> {
        self.try_sweep(cycle, |state| Ok(pick(state)))
    }

    fn try_sweep<Q: Quantity<f64>>(
        &mut self,
        cycle: &Cycle<f64>,
        pick: impl Fn(&State<Velocity>) -> Result<Q, Fault>,
    ) -> Result<Excursion, Fault> {
        // The quantity may be an angle or a length, so its rounding is judged by the smaller unit.
        let unit = self.mechanism.formulas().size.min(1.0);
        // The errors of the run-time crate cannot hold names read from a file, so the last is kept.
        let mut last = Fault::new(ErrorKind::Singular, "");
        let mut quantity = |input| {
            self.state(input).and_then(|state| pick(&state)).map_err(|fault| {
                last = fault;
                linkage::refusal(last.kind)
            })
        };
        let swept = cycle.extremes(&mut quantity).and_then(|mut extremes| {
            let mut limit_positions = Vec::new();
            if extremes.swing() > 1e-11 * extremes.max.value.abs().max(unit) {
                limit_positions = cycle.limit_positions(quantity).collect::<Result<_, _>>()?;
            } else {
                extremes.max.value = extremes.min.value;
                (extremes.advance, extremes.time_ratio) = (None, None);
            }
            Ok(Excursion::new(cycle, extremes, limit_positions))
        });
        swept.map_err(|_| last)
    }

    /// A scaled angle jumps by a scaled turn, so it is unwrapped without its scale.
    fn sweep_output(&mut self, cycle: &Cycle<f64>, id: CoordinateId) -> Result<Excursion, Fault> {
        let (mechanism, output) = (self.mechanism, &self.mechanism.definition().coordinates[id]);
        let scale = mechanism.value(output.reading.scale).abs();
        if matches!(output.reading.measure, Measure::Formula { .. }) && self.jumps(cycle, id) {
            return Err(Fault::new(ErrorKind::NoValue, &output.name.text));
        }
        let mut swept = self.try_sweep(cycle, |state| {
            let [value, velocity] =
                [state.coordinates[id].value(), state.coordinates[id].velocity()];
            match velocity.is_nan() {
                true => Err(Fault::new(ErrorKind::NoValue, &output.name.text)),
                false => Ok(Coordinate::<_, Velocity>::new([value / scale, velocity / scale, 0.0])),
            }
        })?;
        let start = mechanism.assembled()[0];
        let is_on_the_way = cycle.is_periodic() || (cycle.start()..=cycle.end()).contains(&start);
        if let Ok(state) = self.state(start)
            && is_on_the_way
            && output.reading.measure.is_angle()
        {
            swept = swept.around(state.coordinates[id].value() / scale);
        }
        swept.change(|value| value * scale);
        swept.extremes.advance = swept.extremes.advance.map(|advance| advance * scale);
        Ok(swept)
    }

    /// Whether a formula jumps in `cycle`, as at a pole. Its slopes then fail to account for its
    /// change over a step, however often that step is halved.
    fn jumps(&mut self, cycle: &Cycle<f64>, id: CoordinateId) -> bool {
        const HALVINGS: usize = 24;
        let least_jump = 1e-4 * self.mechanism.formulas().units[id];
        let mut sample = |input| {
            let output = self.state(input).ok()?.coordinates[id];
            Some([input, output.value(), output.velocity()])
        };
        let excess = |[x0, y0, slope0]: [f64; 3], [x1, y1, slope1]: [f64; 3]| {
            (y1 - y0 - 0.5 * (slope0 + slope1) * (x1 - x0)).abs()
        };
        let samples: Vec<_> = cycle.inputs().filter_map(&mut sample).collect();
        samples.windows(2).any(|step| {
            let (mut low, mut high) = (step[0], step[1]);
            for _ in 0..HALVINGS {
                let is_rough = excess(low, high) > least_jump;
                let middle = is_rough.then(|| sample(0.5 * (low[0] + high[0]))).flatten();
                match middle {
                    None => return false,
                    Some(middle) if middle[2].is_nan() => return true,
                    Some(middle) if excess(low, middle) > excess(middle, high) => high = middle,
                    Some(middle) => low = middle,
                }
            }
            true
        })
    }

    /// The state at unit speed.
    fn state(&mut self, input: f64) -> Result<State<Velocity>, Fault> {
        if let Some(fault) = self.refusals.get(&input.to_bits()) {
            return Err(fault.clone());
        }
        let outcome = self.mechanism.velocity(&[input], &[1.0]);
        outcome.inspect_err(|fault| _ = self.refusals.insert(input.to_bits(), fault.clone()))
    }
}
