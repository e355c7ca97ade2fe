//! The results that are no formulas of the graph, and need each sample's whole state.

use kinemacro::order::Acceleration;
use kinemacro_core::expr::Order;
use kinemacro_core::solution::Seed;

use super::array::{Array, room};
use super::pass::Selection;
use super::run::Worker;
use super::{Batch, Faults, Host};
use crate::forces::efficiency;
use crate::{Error, Mechanism, Result, State};

impl Mechanism {
    /// For front ends: a state of zeros, whose analysis has the names that any other's would.
    #[doc(hidden)]
    pub fn blank_state(&self) -> State<Acceleration> {
        State::seeded(self, &self.formulas().motion.map(|_, _| 0.0), Seed(Vec::new()), None)
    }
}

impl Batch {
    /// The mechanism with the parameters of one sample.
    pub fn mechanism_of(&self, sample: usize) -> Result<Mechanism> {
        let base = &self.batcher.mechanism;
        self.designs.as_ref().map_or(Ok(base.clone()), |it| it.mechanism(base, it.of(sample)))
    }

    /// Visits each sample that is `wanted` and has a state, with its mechanism. Rates beyond the
    /// order of the batch are zero, and no call can go on from these states.
    pub fn each_state(
        &self,
        wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, &Mechanism, State<Acceleration>),
        host: &dyn Host,
    ) -> Result<()> {
        let (order, pass, mut known) = (self.call.order, self.pass(Selection::Motion), None);
        let each = Worker::new(self, &pass).run(0..self.call.count, host, |samples, lanes| {
            let solved =
                samples.enumerate().filter(|it| wanted(it.1) && self.faults.of(it.1).is_none());
            for (lane, sample) in solved {
                let design = self.designs.as_ref().map(|it| it.of(sample));
                known.take_if(|it: &mut (_, _)| it.0 != design);
                let (_, Ok(mechanism)) =
                    known.get_or_insert_with(|| (design, self.mechanism_of(sample)))
                else {
                    continue;
                };
                let mut numbers = pass.outputs[0].iter().map(|&slot| lanes.get(slot)[lane]);
                let read =
                    |_, lowest| (lowest <= order).then(|| numbers.next()).flatten().unwrap_or(0.0);
                let motion = mechanism.formulas().motion.map(read);
                visit(sample, mechanism, State::seeded(mechanism, &motion, Seed(Vec::new()), None));
            }
        });
        each.map(drop)
    }

    /// The same poses, with the rates that their instant centres come from: its own if there are
    /// several drivers, and else those of a steady speed.
    pub fn for_centres(&self, host: &dyn Host) -> Result<Self> {
        let (mut moving, formulas) = (self.clone(), self.batcher.mechanism.formulas());
        if formulas.drivers.len() == 1 {
            let speed = Array::new(&[formulas.natural_step(0)], 1, &[], &[self.call.count])?;
            (moving.call.order, moving.call.rates) = (Order::Acceleration, [Some(speed), None]);
            moving.check(&[], &mut [], host)?;
        } else if self.call.order == Order::Position {
            let cause = "with several inputs, the instant centres depend on their speeds";
            return Err(Error::request(cause, "call `velocity` or `acceleration`"));
        }
        Ok(moving)
    }

    /// Fills `out` with the [efficiency](crate::Forces::efficiency) of each sample.
    pub fn efficiency(&self, out: &mut [f64], host: &dyn Host) -> Result<Faults> {
        let width = self.batcher.catalogue_for(self.is_driven).powers.len();
        let mut powers = room(self.call.count, width, 0.0)?;
        let faults = self.fill(Selection::Powers, &mut powers, host)?;
        let rows = powers.chunks_exact(width.max(1)).zip(out);
        rows.for_each(|(row, value)| *value = efficiency(row[0], &row[1..]));
        Ok(faults)
    }
}
