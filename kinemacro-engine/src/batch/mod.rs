//! For front ends that work on arrays: states of many samples, whose fields are computed when they
//! are read. This module is not a stable interface.
//!
//! A [`Batcher`] makes a [`Batch`] of a [`Call`]. The batch keeps only its arguments and its faults.
//! Each read is a pass over the samples, with the instructions for just those [`Field`]s.

mod analysis;
mod array;
mod closed_form;
mod designs;
mod faults;
mod fields;
mod follow;
mod pass;
mod run;
mod single;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub use kinemacro_core::expr::Order;
use kinemacro_core::expr::{FastMap, Tape, Var};

pub use self::array::{Array, Layout, room};
pub use self::closed_form::{ClosedForm, Operation};
use self::designs::Designs;
pub use self::faults::Faults;
pub use self::fields::{Catalogue, Field};
pub use self::follow::Route;
use self::follow::Trail;
use self::pass::{Pass, Purpose, Selection};
pub use self::single::Single;
use crate::error::require;
use crate::{Error, Mechanism, Result};

/// The most passes whose instructions are kept.
const MOST_PASSES: usize = 512;

/// The front end, which can stop the work on a batch and lend it threads. `()` does neither.
pub trait Host: Sync {
    /// It is asked often, from any of its threads. After `false`, the work ends in [`Error::Cancelled`].
    fn goes_on(&self) -> bool {
        true
    }

    /// Calls `work` on at least one thread, and on at most so many.
    fn share(&self, _most_threads: usize, work: &(dyn Fn() + Sync)) {
        work();
    }
}

impl Host for () {}

/// An error unless `host` goes on.
fn proceed(host: &dyn Host) -> Result<()> {
    if host.goes_on() { Ok(()) } else { Err(Error::Cancelled) }
}

/// A mechanism, with the instructions that its batches have needed so far.
#[derive(Debug)]
pub struct Batcher {
    mechanism: Mechanism,
    /// For a motion that is prescribed, and for one that efforts cause.
    catalogues: Arc<[OnceLock<Catalogue>; 2]>,
    passes: Mutex<FastMap<Purpose, Arc<Pass>>>,
    /// By order, what finds a [`Single`].
    single: [OnceLock<single::Solver>; 3],
}

/// The arguments of a batch. What is left out is zero, but parameters are those of the mechanism.
#[derive(Clone, Debug)]
pub struct Call {
    /// Of its states.
    pub order: Order,
    /// The samples of the grid that the arrays were made for.
    pub count: usize,
    /// A number for each driver.
    pub q: Array,
    /// Their speeds and accelerations.
    pub rates: [Option<Array>; 2],
    /// What they supply.
    pub efforts: Option<Array>,
    /// The length of a step in time.
    pub time_step: f64,
    /// The positions of some loads, each with its components.
    pub loads: Vec<(usize, Array)>,
    /// The positions of some parameters, and a column for each.
    pub params: Option<(Vec<usize>, Array)>,
}

/// The states of many samples. Clones share their arguments.
#[derive(Clone, Debug)]
pub struct Batch {
    batcher: Arc<Batcher>,
    call: Call,
    designs: Option<Arc<Designs>>,
    trail: Option<Trail>,
    /// Whether its accelerations follow from its efforts.
    is_driven: bool,
    faults: Faults,
}

impl Batcher {
    /// For a mechanism that was [compiled in full](crate::Source::compile_in_full).
    pub fn new(mechanism: Mechanism) -> Self {
        Self {
            mechanism,
            catalogues: Arc::default(),
            passes: Mutex::default(),
            single: Default::default(),
        }
    }

    /// For a variant of its mechanism, which shares what it can.
    pub fn variant(&self, mechanism: Mechanism) -> Self {
        let catalogues =
            mechanism.has_formulas_of(&self.mechanism).then(|| self.catalogues.clone());
        Self { catalogues: catalogues.unwrap_or_default(), ..Self::new(mechanism) }
    }

    /// Its mechanism.
    pub fn mechanism(&self) -> &Mechanism {
        &self.mechanism
    }

    /// What its states have.
    pub fn catalogue(&self) -> &Catalogue {
        self.catalogue_for(false)
    }

    /// Why it has no forward dynamics, if it has none.
    pub fn check_dynamics(&self) -> Result<()> {
        self.mechanism.dynamics().map(drop)
    }

    /// The fields of both have the same names and positions.
    fn catalogue_for(&self, is_driven: bool) -> &Catalogue {
        self.catalogues[usize::from(is_driven)]
            .get_or_init(|| Catalogue::new(&self.mechanism, is_driven))
    }

    /// An empty tape, on which the parameters are constants unless they are `varying`.
    fn tape(&self, varying: &[usize], known: Option<(Var, f64)>) -> Tape {
        let fixed = self.mechanism.params().enumerate().filter(|it| !varying.contains(&it.0));
        let params = fixed.map(|(at, (_, value))| (Var::Param(at as u32), value));
        Tape::given(params.chain([(Var::Mode, 0.0)]).chain(known))
    }

    fn pass(&self, purpose: Purpose) -> Arc<Pass> {
        let lock = || self.passes.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pass) = lock().get(&purpose) {
            return pass.clone();
        }
        let (pass, mut passes) = (Arc::new(Pass::new(self, &purpose)), lock());
        if passes.len() == MOST_PASSES {
            passes.clear();
        }
        passes.insert(purpose, pass.clone());
        pass
    }
}

impl Batch {
    /// Samples that are yet to be [followed](Self::follow), if they are, and [checked](Self::check).
    pub fn new(batcher: &Arc<Batcher>, mut call: Call, host: &dyn Host) -> Result<Self> {
        let (definition, drivers) =
            (batcher.mechanism.definition(), batcher.mechanism.formulas().drivers.len());
        let like_q = call.rates.iter().chain([&call.efforts]).flatten().chain([&call.q]);
        require("q", like_q.into_iter().all(|it| it.width == drivers), "a number for each driver")?;
        let fits = |(at, given): &(usize, Array)| {
            definition.loads.get(*at).is_some_and(|load| load.target.components() == given.width)
        };
        require("loads", call.loads.iter().all(fits), "the x and y of a force, or one number")?;
        let mut designs = None;
        if let Some((varying, given)) = call.params.take() {
            let exist = varying.iter().all(|&at| at < definition.params.len());
            require("params", exist && given.width == varying.len().max(1), "a column for each")?;
            designs = Some(Arc::new(Designs::new(batcher, varying, &given, host)?));
        }
        Ok(Self {
            batcher: batcher.clone(),
            call,
            designs,
            trail: None,
            is_driven: false,
            faults: Faults::default(),
        })
    }

    /// What it was made by.
    pub fn batcher(&self) -> &Batcher {
        &self.batcher
    }

    /// How many samples it has.
    pub fn count(&self) -> usize {
        self.call.count
    }

    /// The values of the drivers in one sample.
    pub fn q(&self, sample: usize) -> Option<&[f64]> {
        (sample < self.call.count).then(|| self.call.q.row(sample))
    }

    /// The values of the parameters that vary, in one sample.
    pub fn params(&self, sample: usize) -> &[f64] {
        self.designs
            .as_ref()
            .filter(|_| sample < self.call.count)
            .map_or(&[], |it| it.values(it.of(sample)))
    }

    /// That of its states.
    pub fn order(&self) -> Order {
        self.call.order
    }

    /// The samples that have no state.
    pub fn faults(&self) -> &Faults {
        &self.faults
    }

    /// Finds the samples that have no state, and in the same pass [reads](Self::read) some `fields`
    /// that [cannot fail](Field::can_fail).
    pub fn check(&mut self, fields: &[usize], out: &mut [f64], host: &dyn Host) -> Result<()> {
        self.require_fields(fields)?;
        self.faults = self.fill(Selection::State(fields.to_vec()), out, host)?;
        Ok(())
    }

    /// Gives a batch of velocities that has been checked the accelerations that its efforts cause.
    pub fn accelerate(&mut self, host: &dyn Host) -> Result<()> {
        self.batcher.check_dynamics()?;
        let (count, width) = (self.call.count, self.call.q.width);
        let (mut qdd, field) =
            (room(count, width, 0.0)?, self.batcher.catalogue().position(".input_accelerations"));
        self.faults = self.read(field.as_slice(), &mut qdd, host)?;
        (self.call.order, self.call.rates[1]) =
            (Order::Acceleration, Some(Array::full(qdd, width, count)));
        self.is_driven = true;
        Ok(())
    }

    /// Fills `out` with `fields`, one after another, and each with a row for each sample. Returns the
    /// faults of the states and of those fields. A sample that has one is NaN in all of them.
    pub fn read(&self, fields: &[usize], out: &mut [f64], host: &dyn Host) -> Result<Faults> {
        self.require_fields(fields)?;
        self.fill(Selection::Fields(fields.to_vec()), out, host)
    }

    fn require_fields(&self, fields: &[usize]) -> Result<()> {
        let all = &self.batcher.catalogue().fields;
        let has = |&at: &usize| all.get(at).is_some_and(|it| it.order <= self.call.order);
        require("fields", fields.iter().all(has), "those of the state's order")
    }
}
