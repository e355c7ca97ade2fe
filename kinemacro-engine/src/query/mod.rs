//! A few chosen quantities, for one sample or for many. Nothing else is computed.

pub(crate) mod block;
#[cfg(all(target_arch = "x86_64", any(feature = "jit", test)))]
mod jit;

pub(crate) use block::LANES;
use kinemacro_core::expr::{ExprId, Order, Registers, Slot, Var};
use kinemacro_core::solution::Routine;

use self::block::Block;
use crate::mechanism::{Arguments, check_lengths};
use crate::quantity::Level;
use crate::{Error, ErrorKind, Fault, Mechanism, Quantity, Result};

/// The instructions for some quantities, with room to work in. Clone it for each thread.
///
/// Its calls are plain ones. The last digits of [`Self::solve_many`] can differ from those of
/// [`Self::solve`], whose trigonometry is the standard library's.
#[derive(Clone, Debug)]
pub struct Query {
    /// For the outputs and the decisive checks; and for all checks, which name a failure.
    routine: Routine,
    diagnosis: Routine,
    registers: Registers,
    block: Block,
    drivers: usize,
    /// If its loads come from a table.
    scheduled: Option<Mechanism>,
    /// Each with the name of its owner.
    outputs: Vec<(Slot, Level, String)>,
    /// In the order in which failures are reported.
    checks: Vec<(Slot, Level, Fault)>,
    /// Those that tell whether any fails.
    decisive: Vec<Slot>,
}

impl Mechanism {
    /// Prepares the [quantities](Self::quantities) that have these names, such as `C.x` or `rocker.angle`.
    pub fn query(&self, names: &[&str]) -> Result<Query> {
        let quantities = self.named_quantities(names)?;
        Ok(Query::new(self, &quantities, Level::Position, Some((Var::IsNear, 0.0))))
    }
}

impl Query {
    /// It makes the checks that `quantities` need, and at `least` those of one level.
    pub(crate) fn new(
        mechanism: &Mechanism,
        quantities: &[Quantity],
        least: Level,
        known: Option<(Var, f64)>,
    ) -> Self {
        let level = quantities.iter().map(|it| it.level).fold(least, Level::max);
        let order = Order::ALL[(level as usize).min(2)];
        let motion =
            mechanism.formulas().checks.iter().map(|it| (it, Level::ORDERS[it.order as usize]));
        let forces = mechanism.solver().forces.iter();
        let forces = forces.flat_map(|it| it.checks.iter().zip([Level::Efforts, Level::Reactions]));
        let forces = forces.flat_map(|(checks, level)| checks.iter().map(move |it| (it, level)));
        let checks: Vec<_> = motion.chain(forces).filter(|it| it.1 <= level).collect();

        let roots: Vec<ExprId> =
            quantities.iter().map(|it| it.node).chain(checks.iter().map(|it| it.0.holds)).collect();
        let whole = Routine::new(mechanism.instance(), known, std::slice::from_ref(&roots), &[]);
        let slots: Vec<_> = roots.iter().map(|&id| whole.tape.slot(id)).collect();
        let (outputs, conditions) = slots.split_at(quantities.len());
        let checks = checks.iter().zip(conditions);
        let decisive = checks.clone().filter(|it| it.0.0.is_decisive(order));
        let decisive: Vec<_> =
            decisive.map(|it| *it.1).filter(|&it| whole.tape.constant(it) != Some(1.0)).collect();
        let wanted = [outputs, &decisive].concat();
        let routine = whole.only(&wanted);
        Self {
            diagnosis: whole.only(conditions),
            block: Block::new(&routine.tape, &wanted),
            registers: routine.tape.registers(),
            drivers: mechanism.formulas().drivers.len(),
            scheduled: mechanism.schedule.is_some().then(|| mechanism.clone()),
            outputs: outputs
                .iter()
                .zip(quantities)
                .map(|(&slot, it)| (slot, it.level, it.owner().to_owned()))
                .collect(),
            checks: checks.map(|(it, &slot)| (slot, it.1, it.0.fault.clone().into())).collect(),
            routine,
            decisive,
        }
    }

    /// Fills `out` with the quantities of one sample, in the order of their names. After a fault all are NaN.
    pub fn solve(
        &mut self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
        out: &mut [f64],
    ) -> Result<(), Fault> {
        let fits = self.check_lengths([q, qd, qdd], out, 1);
        let outcome =
            fits.and_then(|()| self.solve_one([q, qd, qdd], None, out).map_err(|it| it.1));
        outcome.inspect_err(|_| out.fill(f64::NAN))
    }

    /// The same for many samples, on vector instructions. In each slice they lie one after another.
    ///
    /// The results of samples that fail are NaN, and the others are right.
    pub fn solve_many(
        &mut self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        let (drivers, width, mut outcome) = (self.drivers, self.outputs.len(), Ok(()));
        let count = q.len() / drivers;
        self.check_lengths([q, qd, qdd], out, count)?;
        for start in (0..count).step_by(LANES) {
            let end = count.min(start + LANES);
            let given =
                [q, qd, qdd].map(|it| it.get(start * drivers..end * drivers).unwrap_or(&[]));
            for (lane, _, fault) in
                self.solve_block(given, &[], &mut out[start * width..end * width])
            {
                out[(start + lane) * width..][..width].fill(f64::NAN);
                match &mut outcome {
                    Err(Error::Samples { count, .. }) => *count += 1,
                    _ => outcome = Err(Error::Samples { count: 1, first: start + lane, fault }),
                }
            }
        }
        outcome
    }

    fn check_lengths(
        &self,
        arguments: Arguments,
        out: &[f64],
        samples: usize,
    ) -> Result<(), Fault> {
        check_lengths(arguments, samples * self.drivers)?;
        let fits = out.len() == samples * self.outputs.len();
        if fits { Ok(()) } else { Err(Fault::new(ErrorKind::LengthMismatch, "out")) }
    }

    /// Solves up to [`LANES`] samples, each from its seed if it has one. Returns those that fail, as
    /// [`Self::solve_one`] leaves them: it has the last word on what the block rejects.
    pub(crate) fn solve_block(
        &mut self,
        arguments: Arguments,
        seeds: &[Option<Vec<f64>>],
        out: &mut [f64],
    ) -> Vec<(usize, Level, Fault)> {
        let (drivers, width, tape) = (self.drivers, self.outputs.len(), &self.routine.tape);
        let count = arguments[0].len() / drivers;
        for &(var, slot) in &tape.variables {
            let Some(lanes) = self.block.variable(slot) else { continue };
            match var {
                Var::Input(order, at) if !arguments[order as usize].is_empty() => {
                    let samples = arguments[order as usize].chunks_exact(drivers);
                    lanes.iter_mut().zip(samples).for_each(|(lane, it)| *lane = it[at as usize]);
                }
                Var::IsNear => {
                    lanes.iter_mut().zip(seeds).for_each(|(lane, it)| *lane = it.is_some().into())
                }
                Var::Previous(at) => {
                    let values =
                        seeds.iter().map(|it| it.as_ref().map_or(0.0, |it| it[at as usize]));
                    lanes.iter_mut().zip(values).for_each(|(lane, value)| *lane = value);
                }
                _ => lanes.fill(0.0),
            }
        }
        for (lane, q) in
            arguments[0].chunks_exact(drivers).enumerate().filter(|_| self.scheduled.is_some())
        {
            for (var, value) in self.scheduled.iter().flat_map(|it| it.scheduled_loads(q)) {
                let slot = tape.variables.iter().find(|it| it.0 == var);
                if let Some(lanes) = slot.and_then(|it| self.block.variable(it.1)) {
                    lanes[lane] = value;
                }
            }
        }
        block::run(&mut self.block, tape, count);
        for (column, &(slot, ..)) in self.outputs.iter().enumerate() {
            let rows = out.chunks_exact_mut(width).zip(self.block.get(slot));
            rows.for_each(|(row, &value)| row[column] = value);
        }
        let fails = |slot: &Slot| {
            self.block.get(*slot)[..count].iter().fold(false, |any, &it| any | (it == 0.0))
        };
        if !self.decisive.iter().any(fails) {
            return Vec::new();
        }
        let retry = |lane: usize| {
            self.decisive.iter().find(|&&slot| self.block.get(slot)[lane] == 0.0)?;
            let given =
                arguments.map(|it| it.get(lane * drivers..(lane + 1) * drivers).unwrap_or(&[]));
            let (seed, row) =
                (seeds.get(lane).and_then(Option::as_deref), &mut out[lane * width..][..width]);
            self.solve_one(given, seed, row).err().map(|(level, fault)| (lane, level, fault))
        };
        (0..count).filter_map(retry).collect()
    }

    /// After a fault, which comes with its level, `out` has the position and NaN for all else. Only
    /// a fault of the forces leaves the rates, and one of the reactions the efforts too. A formula
    /// without a value loses only its own numbers.
    fn solve_one(
        &mut self,
        arguments: Arguments,
        seed: Option<&[f64]>,
        out: &mut [f64],
    ) -> Result<(), (Level, Fault)> {
        let (registers, outputs) = (&mut self.registers, &self.outputs);
        for (var, value) in self.scheduled.iter().flat_map(|it| it.scheduled_loads(arguments[0])) {
            self.routine.set(registers, var, value);
        }
        // The routines have no checks of their own.
        let _ = self.routine.run(registers, Order::Position, arguments, seed);
        out.iter_mut().zip(outputs).for_each(|(value, output)| *value = registers.get(output.0));
        if self.decisive.iter().all(|&slot| registers.holds(slot)) {
            return Ok(());
        }
        let _ = self.diagnosis.run(registers, Order::Position, arguments, seed);
        let (gaps, others): (Vec<_>, Vec<_>) =
            (self.checks.iter().filter(|it| !registers.holds(it.0)))
                .partition(|it| it.2.kind == ErrorKind::NoValue);
        let lost =
            others.first().map(|it| if it.1 >= Level::Efforts { it.1 } else { Level::Velocity });
        for (value, (_, level, owner)) in out.iter_mut().zip(outputs) {
            let has_gap = gaps.iter().any(|gap| gap.1 <= *level && gap.2.joint == *owner);
            if has_gap || lost.is_some_and(|lost| *level >= lost) {
                *value = f64::NAN;
            }
        }
        let first = others.first().filter(|it| it.1 < Level::Reactions || gaps.is_empty());
        let fault =
            first.map(|it| (it.1, &it.2)).or(gaps.first().map(|it| (Level::Efforts, &it.2)));
        fault.map_or(Ok(()), |(level, fault)| Err((level, fault.clone())))
    }
}
