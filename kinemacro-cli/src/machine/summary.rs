//! What a mechanism with one input does over its whole motion.

use std::f64::consts::TAU;

use kinemacro::__private as rt;
use kinemacro::analysis::{Cycle, Extremes, InputRange, LimitPosition, Quantity};
use kinemacro::order::Velocity;
use kinemacro_core::model::{CoordinateId, LinkId, SlideId};
use kinemacro_core::{DyadPin, Fault, FaultKind};

use super::{Machine, Solved, State, defaults, transmission_angle};

/// What one quantity does in a cycle.
#[derive(Clone, Debug, PartialEq)]
pub struct Swept {
    /// Its swing or stroke, or its advance if it turns fully, and its time ratio.
    pub extremes: Extremes<f64>,
    /// Everywhere that it turns back. Empty if it is constant.
    pub limit_positions: Vec<LimitPosition<f64>>,
}

/// The figures of a whole cycle. A quantity has a fault instead if it runs off to infinity, or
/// cannot be solved on the way.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    /// The values of the input.
    pub range: InputRange<f64>,
    /// The cycle that they make.
    pub cycle: Cycle<f64>,
    /// The angle of each link that is pinned to the ground.
    pub links: Vec<(LinkId, Result<Swept, Fault>)>,
    /// The travel of each slide and roll.
    pub slides: Vec<(SlideId, Result<Swept, Fault>)>,
    /// The value of each output.
    pub outputs: Vec<(CoordinateId, Result<Swept, Fault>)>,
    /// The transmission angle of each dyad that has one.
    pub transmissions: Vec<(DyadPin, Result<Swept, Fault>)>,
}

impl Machine<'_> {
    /// The values that the input can take at the present parameters. `None` if there are several
    /// inputs, or the parameters have put the assembled value out of reach.
    pub fn input_range(&mut self) -> Option<InputRange<f64>> {
        let solution = self.solution();
        if let (&[assembled], true) =
            (&solution.assembled.inputs[..], self.params == defaults(self.model()))
        {
            return Some(rt::linkage::input_range(assembled, solution.limits(), solution.period()));
        }
        let (assembled, limits) = solution.limits_for(&mut self.evaluator)?;
        let reading = self.model().coordinates[solution.drivers[0]].reading;
        let turn = TAU * self.value(reading.scale).abs();
        let repeats = limits == [None; 2] && reading.measure.is_angle();
        let period = repeats.then(|| solution.repeats_after(turn, &mut self.evaluator)).flatten();
        Some(rt::linkage::input_range(assembled, limits, period))
    }

    /// `None` unless there is one input, whose motion ends both ways or repeats.
    pub fn summary(&mut self) -> Option<Summary> {
        let (model, solution, range) = (self.model(), self.solution(), self.input_range()?);
        let cycle = range.cycle()?;
        let turns = (cycle.end() - cycle.start()) / (TAU * solution.natural_step(0));
        let cycle = cycle.with_steps(360 * turns.round().clamp(2.0, 128.0) as u32);
        let is_pivoted = |&link: &LinkId| {
            let mut points =
                model.links[link].places.iter().map(|place| &model.points[place.point]);
            points.any(|point| point.links.contains(&LinkId::GROUND))
        };
        Some(Summary {
            range,
            cycle,
            links: (LinkId::all(model.links.len()).skip(1).filter(is_pivoted))
                .map(|id| (id, self.sweep(&cycle, |state| state.links[id])))
                .collect(),
            slides: SlideId::all(model.slides.len())
                .map(|id| (id, self.sweep(&cycle, |state| state.slides[id])))
                .collect(),
            outputs: (model.outputs().into_iter())
                .map(|id| (id, self.sweep_output(&cycle, id)))
                .collect(),
            transmissions: (solution.dyad_pins.iter())
                .map(|&pin| {
                    (pin, self.sweep(&cycle, |state| transmission_angle(model, state, pin)))
                })
                .collect(),
        })
    }

    /// What the quantity that `pick` reads does as the only input runs through `cycle`.
    pub fn sweep<Q: Quantity<f64>>(
        &mut self,
        cycle: &Cycle<f64>,
        pick: impl Fn(&State<Velocity>) -> Q,
    ) -> Result<Swept, Fault> {
        // The quantity may be an angle or a length, so its rounding is judged by the smaller unit.
        let unit = self.solution().size.min(1.0);
        self.along(|solve| {
            let mut quantity = |input| Ok(pick(&solve(input)?));
            let mut extremes = cycle.extremes(&mut quantity)?;
            let mut limit_positions = Vec::new();
            if extremes.swing() > 1e-11 * extremes.max.value.abs().max(unit) {
                limit_positions = cycle.limit_positions(quantity).collect::<Result<_, _>>()?;
            } else {
                extremes.max.value = extremes.min.value;
                (extremes.advance, extremes.time_ratio) = (None, None);
            }
            Ok(Swept { extremes, limit_positions })
        })
    }

    /// A scaled angle jumps by a scaled turn, so it is unwrapped without its scale.
    fn sweep_output(&mut self, cycle: &Cycle<f64>, id: CoordinateId) -> Result<Swept, Fault> {
        let scale = self.value(self.model().coordinates[id].reading.scale).abs();
        let mut swept = self.sweep(cycle, |state| {
            let output = state.coordinates[id];
            rt::coordinate1(output.value() / scale, output.velocity() / scale)
        })?;
        let Extremes { min, max, advance, .. } = &mut swept.extremes;
        let limits = swept.limit_positions.iter_mut().chain([min, max]);
        for value in limits.map(|limit| &mut limit.value).chain(advance) {
            *value *= scale;
        }
        Ok(swept)
    }

    /// Runs an analysis of the run-time crate on a function of the only input, at unit speed. That
    /// crate's errors cannot hold names read from a file, so the last fault is kept aside.
    pub fn along<O: Solved, R>(
        &mut self,
        analyse: impl FnOnce(
            &mut dyn FnMut(f64) -> Result<State<O>, kinemacro::Error>,
        ) -> Result<R, kinemacro::Error>,
    ) -> Result<R, Fault> {
        let mut last = Fault::of(FaultKind::Singular, "");
        let result = analyse(&mut |input| {
            let call = (O::ORDER, input.to_bits());
            let known = self.refusals.get(&call).cloned();
            known.map_or_else(|| self.solve(&[input], &[1.0], &[]), Err).map_err(|fault| {
                self.refusals.insert(call, fault.clone());
                last = fault;
                rt::singular("", "")
            })
        });
        result.map_err(|_| last)
    }
}
