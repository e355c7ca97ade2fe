//! A pass over the samples of a batch.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use kinemacro_core::expr::{Order, Slot, Var};

use super::pass::{Code, Pass, Purpose, Selection, Source};
use super::{Array, Batch, Faults, Host, proceed};
use crate::error::require;
use crate::query::LANES;
use crate::query::block::Block;
use crate::{Fault, Result};

/// The samples that a thread takes at a time.
const PIECE: usize = 1024;
/// Fewer samples are solved before a thread has started.
const SAMPLES_PER_THREAD: usize = 8192;

/// A pass with registers of its own.
pub(super) struct Worker<'a> {
    batch: &'a Batch,
    pass: &'a Pass,
    lanes: Block,
    diagnosis: Option<Block>,
}

impl<'a> Worker<'a> {
    pub fn new(batch: &'a Batch, pass: &'a Pass) -> Self {
        Self { batch, pass, lanes: pass.code.block(), diagnosis: None }
    }

    /// Hands each block of `samples` to `take`. Returns those that fail the checks of the pass.
    pub fn run(
        &mut self,
        samples: Range<usize>,
        host: &dyn Host,
        mut take: impl FnMut(Range<usize>, &Block),
    ) -> Result<Vec<(usize, &'a Fault)>> {
        let (batch, pass, mut failed) = (self.batch, self.pass, Vec::new());
        for block in
            samples.clone().step_by(LANES).map(|first| first..samples.end.min(first + LANES))
        {
            if pass.has_loops || block.start.is_multiple_of(PIECE) {
                proceed(host)?;
            }
            batch.compute(pass, &pass.code, &mut self.lanes, &block);
            take(block.clone(), &self.lanes);
            let is_sound = &self.lanes.get(pass.is_sound)[..block.len()];
            // A condition is 1 or 0, and integers vectorise better than comparisons do.
            if is_sound.iter().fold(u64::MAX, |all, it| all & it.to_bits()) != 0 {
                continue;
            }
            let diagnosis = self.diagnosis.get_or_insert_with(|| pass.diagnosis.block());
            batch.compute(pass, &pass.diagnosis, diagnosis, &block);
            for (lane, sample) in block.enumerate().filter(|it| is_sound[it.0] == 0.0) {
                let first = pass.checks.iter().find(|it| diagnosis.get(it.0)[lane] == 0.0);
                failed.extend(first.map(|it| (sample, &it.1)));
            }
        }
        Ok(failed)
    }
}

impl Batch {
    pub(super) fn pass(&self, selection: Selection) -> Arc<Pass> {
        self.batcher.pass(Purpose {
            selection,
            order: self.call.order,
            is_near: self.trail.is_some(),
            is_driven: self.is_driven,
            varying: self.designs.as_ref().map(|it| it.varying.clone()).unwrap_or_default(),
        })
    }

    /// Fills `out` with the results of a pass, one after another. Returns the faults so far, and its own.
    pub(super) fn fill(
        &self,
        selection: Selection,
        out: &mut [f64],
        host: &dyn Host,
    ) -> Result<Faults> {
        let (count, pass) = (self.call.count, self.pass(selection));
        let outputs: Vec<_> = pass.outputs.iter().filter(|slots| !slots.is_empty()).collect();
        let width = outputs.iter().map(|slots| slots.len()).sum();
        require("out", count.checked_mul(width) == Some(out.len()), "room for each sample")?;
        let mut rest = out;
        let mut split = |slots: &&Vec<Slot>| {
            rest.split_off_mut(..count * slots.len())
                .unwrap_or_default()
                .chunks_mut(PIECE * slots.len())
        };
        let mut columns: Vec<_> = outputs.iter().map(&mut split).collect();
        let pieces = (0..count).step_by(PIECE).map(|first| {
            (
                first..count.min(first + PIECE),
                Vec::from_iter(columns.iter_mut().flat_map(Iterator::next)),
            )
        });
        let shared = Mutex::new((pieces, Ok(self.faults.clone())));
        let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let work = || -> Result<()> {
            let mut worker = Worker::new(self, &pass);
            loop {
                let Some((samples, mut rows)) = lock().0.next() else { return Ok(()) };
                let place = |block: Range<usize>, slots: &[Slot]| {
                    (block.start - samples.start) * slots.len()
                        ..(block.end - samples.start) * slots.len()
                };
                let failed = worker.run(samples.clone(), host, |block, lanes| {
                    let each = outputs.iter().zip(&mut rows);
                    each.for_each(|(slots, rows)| {
                        lanes.scatter(slots, &mut rows[place(block.clone(), slots)])
                    });
                })?;
                for sample in failed.iter().map(|it| it.0).chain(self.faults.among(samples.clone()))
                {
                    let each = outputs.iter().zip(&mut rows);
                    each.for_each(|(slots, rows)| {
                        rows[place(sample..sample + 1, slots)].fill(f64::NAN)
                    });
                }
                if let Ok(faults) = &mut lock().1 {
                    failed
                        .into_iter()
                        .try_for_each(|(sample, fault)| faults.note(sample, count, fault))?;
                }
            }
        };
        host.share(count / SAMPLES_PER_THREAD, &|| {
            work().unwrap_or_else(|error| lock().1 = Err(error))
        });
        shared.into_inner().unwrap_or_else(PoisonError::into_inner).1
    }

    fn compute(&self, pass: &Pass, code: &Code, lanes: &mut Block, samples: &Range<usize>) {
        for &(source, slot) in &pass.sources {
            let Some(lanes) = lanes.variable(slot) else { continue };
            let lanes = &mut lanes[..samples.len()];
            match source {
                Source::Design(column) => {
                    self.designs.iter().for_each(|it| it.gather(column, samples.start, lanes))
                }
                Source::Variable(var) => match self.argument(var) {
                    Some((array, column)) => array.gather(column as usize, samples.start, lanes),
                    None => {
                        lanes.fill(if var == Var::TimeStep { self.call.time_step } else { 0.0 })
                    }
                },
            }
        }
        code.run(lanes, samples.len());
    }

    /// The array and the column of a variable, if it is given.
    fn argument(&self, var: Var) -> Option<(&Array, u32)> {
        let (call, arrivals) = (&self.call, || Some(&self.trail.as_ref()?.arrivals));
        Some(match var {
            Var::Input(Order::Position, at) => (&call.q, at),
            Var::Input(order, at) => (call.rates[order as usize - 1].as_ref()?, at),
            Var::Effort(at) => (call.efforts.as_ref()?, at),
            Var::Load(load, at) => (&call.loads.iter().find(|it| it.0 == load as usize)?.1, at),
            Var::IsNear => (arrivals()?, 0),
            Var::Previous(at) => (arrivals()?, 1 + at),
            _ => return None,
        })
    }
}
