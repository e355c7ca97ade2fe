//! The quick way to one state, which has none of a batch's bookkeeping.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use kinemacro_core::expr::{Order, Slot, Var};

use super::pass::{Pass, Purpose, Selection, Source};
use super::{Array, Batch, Batcher, Call};
use crate::Result;
use crate::query::block::Block;

/// The state of a plain call with no loads, and its [basic](super::Catalogue::basic) fields.
#[derive(Debug)]
pub struct Single {
    batcher: Arc<Batcher>,
    order: Order,
    /// `q`, each of its rates, and then the numbers of the basic fields.
    values: Vec<f64>,
}

/// What finds the single states of one order.
#[derive(Debug)]
pub(super) struct Solver {
    pass: Pass,
    /// Those of all outputs.
    slots: Vec<Slot>,
    /// By basic field, its place in [`Single::values`].
    places: Vec<Range<usize>>,
    /// To copy these for each state would take longer than to solve it.
    registers: Mutex<Block>,
}

impl Batcher {
    fn single_solver(&self, order: Order) -> &Solver {
        self.single[order as usize].get_or_init(|| {
            let (selection, varying) =
                (Selection::State(self.catalogue().basic(order).collect()), Vec::new());
            let pass = Pass::new(
                self,
                &Purpose { selection, order, is_near: false, is_driven: false, varying },
            );
            let mut end = (1 + order as usize) * self.mechanism.formulas().drivers.len();
            let places = pass.outputs.iter().map(|slots| {
                end += slots.len();
                end - slots.len()..end
            });
            Solver {
                places: places.collect(),
                slots: pass.outputs.concat(),
                registers: pass.code.block().into(),
                pass,
            }
        })
    }
}

impl Single {
    /// `None` unless `arguments` are `q` and up to two of its rates, and the state exists. A batch says why not.
    pub fn new(batcher: &Arc<Batcher>, arguments: &[f64]) -> Option<Self> {
        let drivers = batcher.mechanism.formulas().drivers.len();
        let order =
            Order::ALL.into_iter().find(|&it| (1 + it as usize) * drivers == arguments.len())?;
        let Solver { pass, slots, registers, .. } = batcher.single_solver(order);
        let mut block = registers.try_lock().ok()?;
        for &(source, slot) in &pass.sources {
            if let (Source::Variable(Var::Input(order, at)), Some(lanes)) =
                (source, block.variable(slot))
            {
                lanes[0] = *arguments.get(order as usize * drivers + at as usize)?;
            }
        }
        pass.code.run(&mut block, 1);
        let values = arguments.iter().copied().chain(slots.iter().map(|&slot| block.get(slot)[0]));
        (block.get(pass.is_sound)[0] != 0.0).then(|| Self {
            batcher: batcher.clone(),
            order,
            values: values.collect(),
        })
    }

    /// The numbers of the field that has this name, if it is a basic one.
    pub fn basic(&self, name: &str) -> Option<&[f64]> {
        let field = self.batcher.catalogue().position(name)?;
        self.values.get(self.batcher.single_solver(self.order).places.get(field)?.clone())
    }

    /// The same state as a batch, which has all other fields.
    pub fn batch(&self) -> Result<Batch> {
        let drivers = self.batcher.mechanism.formulas().drivers.len();
        let mut rows = self
            .values
            .chunks(drivers)
            .take(1 + self.order as usize)
            .map(|row| Array::full(row.into(), drivers, 1));
        let call = Call {
            order: self.order,
            count: 1,
            q: rows.next().expect("the values hold `q`"),
            rates: [rows.next(), rows.next()],
            efforts: None,
            time_step: 0.0,
            loads: Vec::new(),
            params: None,
        };
        Batch::new(&self.batcher, call, &())
    }
}
