//! The quick way to one state, which has none of a batch's bookkeeping.

use std::sync::Arc;

use kinemacro_core::expr::{Order, Registers, Var};

use super::pass::{Pass, Purpose, Selection, Source};
use super::{Array, Batch, Batcher, Call};
use crate::Result;

/// The state of a plain call with no loads, and its [basic](super::Catalogue::basic) fields.
#[derive(Debug)]
pub struct Single {
    batcher: Arc<Batcher>,
    order: Order,
    /// `q`, and then each of its rates.
    arguments: Vec<f64>,
    registers: Registers,
}

impl Batcher {
    fn single_pass(&self, order: Order) -> &Pass {
        self.single[order as usize].get_or_init(|| {
            let selection = Selection::State(self.catalogue().basic(order).collect());
            Pass::new(
                self,
                &Purpose {
                    selection,
                    order,
                    is_near: false,
                    is_driven: false,
                    varying: Vec::new(),
                },
            )
        })
    }
}

impl Single {
    /// `None` unless `arguments` are `q` and up to two of its rates, and the state exists. A batch says why not.
    pub fn new(batcher: &Arc<Batcher>, arguments: Vec<f64>) -> Option<Self> {
        let drivers = batcher.mechanism.formulas().drivers.len();
        let order =
            Order::ALL.into_iter().find(|&it| (1 + it as usize) * drivers == arguments.len())?;
        let pass = batcher.single_pass(order);
        let mut registers = pass.code.tape.registers();
        for &(source, slot) in &pass.sources {
            if let Source::Variable(Var::Input(order, at)) = source {
                registers.set(slot, *arguments.get(order as usize * drivers + at as usize)?);
            }
        }
        pass.code.tape.run(&mut registers);
        let exists = registers.holds(pass.is_sound);
        exists.then(|| Self { batcher: batcher.clone(), order, arguments, registers })
    }

    /// The numbers of the field that has this name, if it is a basic one.
    pub fn basic(&self, name: &str) -> Option<impl ExactSizeIterator<Item = f64>> {
        let field = self.batcher.catalogue().position(name)?;
        let slots = self.batcher.single_pass(self.order).outputs.get(field)?;
        Some(slots.iter().map(|&slot| self.registers.get(slot)))
    }

    /// The same state as a batch, which has all other fields.
    pub fn batch(&self) -> Result<Batch> {
        let drivers = self.batcher.mechanism.formulas().drivers.len();
        let mut rows =
            self.arguments.chunks(drivers).map(|row| Array::full(row.into(), drivers, 1));
        let call = Call {
            order: self.order,
            count: 1,
            q: rows.next().expect("the arguments hold `q`"),
            rates: [rows.next(), rows.next()],
            efforts: None,
            time_step: 0.0,
            loads: Vec::new(),
            params: None,
        };
        Batch::new(&self.batcher, call, &())
    }
}
