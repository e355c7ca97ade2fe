//! What a mechanism with one input does over its whole motion.

use std::collections::HashMap;
use std::f64::consts::TAU;

use kinemacro::Coordinate;
use kinemacro::analysis::{Cycle, Extremes, InputRange, LimitPosition, Quantity, linkage};
use kinemacro::order::Velocity;
use kinemacro_core::model::{CoordinateId, Name, SlideId};

use crate::{ErrorKind, Fault, Mechanism, State};

/// What one quantity does in a cycle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Excursion {
    /// Its swing or stroke, or its advance if it turns fully, and its time ratio.
    pub extremes: Extremes<f64>,
    /// Everywhere that it turns back. Empty if it is constant.
    pub limit_positions: Vec<LimitPosition<f64>>,
}

type ByName = Vec<(String, Result<Excursion, Fault>)>;

/// The figures of a whole cycle, each with the name of its link, slide, output or pin. A
/// quantity has a fault instead if it runs off to infinity, or cannot be solved on the way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The values of the input.
    pub range: InputRange<f64>,
    /// The cycle that they make.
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
    /// The figures of a whole cycle. `None` unless there is one driver, whose motion ends both ways or repeats.
    pub fn summary(&self) -> Option<Summary> {
        let (model, formulas, range) = (self.definition(), self.formulas(), self.input_range()?);
        let (mut runner, cycle) = (Runner::new(self), range.cycle()?);
        let turns = (cycle.end() - cycle.start()) / (TAU * formulas.natural_step(0));
        let cycle = cycle.with_steps(360 * turns.round().clamp(2.0, 128.0) as u32);
        let named = |name: &Name, excursion| (name.text.clone(), excursion);
        Some(Summary {
            range,
            cycle,
            links: (model.moving_links().filter(|&id| model.is_pivoted(id)))
                .map(|id| named(&model.links[id].name, runner.sweep(&cycle, |it| it.links[id])))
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
        Self { mechanism, refusals: HashMap::new() }
    }

    /// What the quantity that `pick` reads does as the only input runs through `cycle`.
    pub fn sweep<Q: Quantity<f64>>(
        &mut self,
        cycle: &Cycle<f64>,
        pick: impl Fn(&State<Velocity>) -> Q,
    ) -> Result<Excursion, Fault> {
        // The quantity may be an angle or a length, so its rounding is judged by the smaller unit.
        let unit = self.mechanism.formulas().size.min(1.0);
        // The errors of the run-time crate cannot hold names read from a file, so the last is kept.
        let mut last = Fault::new(ErrorKind::Singular, "");
        let mut quantity = |input| {
            self.state(input).map(|state| pick(&state)).map_err(|fault| {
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
            Ok(Excursion { extremes, limit_positions })
        });
        swept.map_err(|_| last)
    }

    /// A scaled angle jumps by a scaled turn, so it is unwrapped without its scale.
    fn sweep_output(&mut self, cycle: &Cycle<f64>, id: CoordinateId) -> Result<Excursion, Fault> {
        let scale =
            self.mechanism.value(self.mechanism.definition().coordinates[id].reading.scale).abs();
        let mut swept = self.sweep(cycle, |state| {
            let output = state.coordinates[id];
            Coordinate::<_, Velocity>::new([output.value() / scale, output.velocity() / scale, 0.0])
        })?;
        let Extremes { min, max, advance, .. } = &mut swept.extremes;
        let limits = swept.limit_positions.iter_mut().chain([min, max]);
        for value in limits.map(|limit| &mut limit.value).chain(advance) {
            *value *= scale;
        }
        Ok(swept)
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
