//! Samples that are reached by moving: each from the one before it, or from an earlier batch.
//!
//! Only positions are followed, one at a time. Each leaves a seed from which it is a small step, so
//! its fields can then be computed in blocks like any others.

use kinemacro_core::expr::Order;
use kinemacro_core::solution::{Evaluator, Seed};

use super::array::{Array, Layout, room};
use super::pass::Selection;
use super::{Batch, Host, proceed};
use crate::{Error, Result};

/// How the samples of a batch are reached.
#[derive(Clone, Copy, Debug)]
pub struct Route<'a> {
    /// The states that the ways start from, and which of them each sample takes. Without any, a
    /// way starts with a plain call.
    pub last: Option<(&'a Batch, &'a Layout)>,
    /// The length of the grid's first axis if the ways run along it, and else 1.
    pub length: usize,
    /// Whether a way that is blocked ends just before the block, and not in a fault.
    pub stops_short: bool,
}

/// What following leaves behind.
#[derive(Clone, Debug)]
pub(super) struct Trail {
    /// By sample: 1 and a seed from which it is a small step, or 0 if its call was plain.
    pub arrivals: Array,
    /// By sample, what it passes on.
    seeds: Array,
}

impl Batch {
    /// Reaches the samples along `route`. After one that fails, a way goes on from the last that did not.
    /// Returns the fraction of its way that each sample covers, if the route stops short.
    pub fn follow(&mut self, route: Route<'_>, host: &dyn Host) -> Result<Vec<f64>> {
        let (mechanism, count) = (&self.batcher.mechanism.clone(), self.call.count);
        if route.last.is_some_and(|it| !mechanism.has_formulas_of(&it.0.batcher.mechanism)) {
            let help = "pass a state of this mechanism, in the same mode and with the same drivers";
            return Err(Error::request("`last` is a state of another mechanism", help));
        }
        let earlier = route.last.map(|(batch, _)| batch.seeds(host)).transpose()?;
        let (formulas, ways) = (mechanism.formulas(), count / route.length.max(1));
        let (width, drivers) = (formulas.near.remembered.len(), formulas.drivers.len());
        let (mut arrivals, mut seeds) = (room(count, 1 + width, 0.0)?, room(count, width, 0.0)?);
        let stopping = if route.stops_short { count } else { 0 };
        let (mut stops, mut fractions) =
            (room(stopping, drivers, 0.0)?, room(stopping, 1, f64::NAN)?);
        let mut prepared: Option<(Option<usize>, Result<Evaluator>)> = None;
        for way in 0..ways {
            let origin = route.last.map(|(batch, layout)| (batch, layout.row(way)));
            let lost = origin.and_then(|(batch, at)| batch.faults.of(at));
            let mut last =
                earlier.as_ref().zip(origin).map(|(it, (_, at))| Seed(it.row(at).to_vec()));
            for sample in (way..count).step_by(ways) {
                proceed(host)?;
                if let Some(fault) = lost {
                    self.faults.note(sample, count, fault)?;
                    continue;
                }
                let design = self.designs.as_ref().map(|it| it.of(sample));
                prepared.take_if(|it| it.0 != design);
                // A formula without a value does not block the way.
                let prepare =
                    || (design, self.mechanism_of(sample).map(|it| it.with_gaps().evaluator()));
                // The checks of the state name the rule that such parameters break.
                let Ok(evaluator) = &mut prepared.get_or_insert_with(prepare).1 else { continue };
                evaluator.start_from(last.clone());
                let q = self.call.q.row(sample);
                let outcome = match route.stops_short {
                    false => evaluator.run(Order::Position, [q, &[], &[]]),
                    true => evaluator.toward(q).map(|(motion, fraction)| {
                        let values = formulas.drivers.iter().map(|&id| motion.coordinates[id][0]);
                        stops[sample * drivers..]
                            .iter_mut()
                            .zip(values)
                            .for_each(|(to, it)| *to = it);
                        fractions[sample] = fraction;
                    }),
                };
                if let Err(fault) = outcome {
                    self.faults.note(sample, count, &fault.into())?;
                    continue;
                }
                if let Some(Seed(arrival)) = evaluator.arrival() {
                    let row = &mut arrivals[sample * (1 + width)..][..=width];
                    row[0] = 1.0;
                    row[1..].copy_from_slice(&arrival);
                }
                seeds[sample * width..][..width].copy_from_slice(&last.insert(evaluator.seed()).0);
            }
        }
        if route.stops_short {
            self.call.q = Array::full(stops, drivers, count);
        }
        let (arrivals, seeds) =
            (Array::full(arrivals, 1 + width, count), Array::full(seeds, width, count));
        self.trail = Some(Trail { arrivals, seeds });
        Ok(fractions)
    }

    fn seeds(&self, host: &dyn Host) -> Result<Array> {
        if let Some(trail) = &self.trail {
            return Ok(trail.seeds.clone());
        }
        let (count, width) =
            (self.call.count, self.batcher.mechanism.formulas().near.remembered.len());
        let mut seeds = room(count, width, 0.0)?;
        self.fill(Selection::Seed, &mut seeds, host)?;
        Ok(Array::full(seeds, width, count))
    }
}
