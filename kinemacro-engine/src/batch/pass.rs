//! The instructions for one pass over the samples, and the registers that they run on.

use std::sync::OnceLock;

use kinemacro_core::expr::{ExprId, Order, Slot, Tape, Var};

use super::Batcher;
use crate::query::block::{self, Block};
use crate::{ErrorKind, Fault};

/// What a pass computes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Selection {
    /// The checks of the state, and these fields.
    State(Vec<usize>),
    /// These fields, with their own checks.
    Fields(Vec<usize>),
    /// What the state passes on to a call that goes on from it.
    Seed,
    /// Every number of the motion.
    Motion,
    /// [`Catalogue::powers`](super::Catalogue::powers), with the checks of the efforts.
    Powers,
}

/// All that decides the instructions of a pass.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Purpose {
    pub selection: Selection,
    pub order: Order,
    pub is_near: bool,
    pub is_driven: bool,
    /// The parameters that differ from sample to sample.
    pub varying: Vec<usize>,
}

/// Where a register gets its value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Variable(Var),
    /// A column of the [designs](super::designs::Designs).
    Design(usize),
}

/// Instructions, and the registers that are read when they have run.
#[derive(Debug)]
pub(super) struct Code {
    tape: Tape,
    wanted: Vec<Slot>,
    block: OnceLock<Block>,
}

#[derive(Debug)]
pub(super) struct Pass {
    pub sources: Vec<(Source, Slot)>,
    /// For the outputs and the decisive checks; and for all checks, which name a failure.
    pub code: Code,
    pub diagnosis: Code,
    /// By result, its numbers.
    pub outputs: Vec<Vec<Slot>>,
    /// In the order in which failures are reported.
    pub checks: Vec<(Slot, Fault)>,
    /// That all of them hold.
    pub is_sound: Slot,
    /// Whether a sample may take long.
    pub has_loops: bool,
}

impl Pass {
    pub fn new(batcher: &Batcher, purpose: &Purpose) -> Self {
        let (catalogue, varying) = (batcher.catalogue_for(purpose.is_driven), &purpose.varying);
        let (results, checks) = purpose.contents(batcher);
        let mut tape = batcher.tape(varying, (!purpose.is_near).then_some((Var::IsNear, 0.0)));
        let terms = catalogue.terms.iter().zip(varying.len()..).filter(|_| !varying.is_empty());
        let mut sources: Vec<_> =
            terms.map(|(&id, column)| (Source::Design(column), tape.add_input(id))).collect();
        let mut add = |id| tape.add_frozen(&catalogue.graph, id);
        let outputs: Vec<Vec<_>> =
            results.iter().map(|it| it.iter().copied().map(&mut add).collect()).collect();
        let mut checks: Vec<_> = checks.into_iter().map(|it| (add(it.0), it.1, it.2)).collect();
        checks.retain(|it| tape.constant(it.0) != Some(1.0));
        let decisive: Vec<_> = checks.iter().filter(|it| it.2).map(|it| it.0).collect();
        let is_sound = tape.add_all(&decisive);
        sources.extend(tape.variables.iter().map(|&(var, slot)| {
            let column = varying.iter().position(|&at| var == Var::Param(at as u32));
            (column.map_or(Source::Variable(var), Source::Design), slot)
        }));
        Self {
            sources,
            code: Code::new(&tape, [outputs.concat(), vec![is_sound]].concat()),
            diagnosis: Code::new(&tape, checks.iter().map(|it| it.0).collect()),
            checks: checks.into_iter().map(|it| (it.0, it.1)).collect(),
            outputs,
            is_sound,
            has_loops: !tape.repeats.is_empty(),
        }
    }
}

/// A condition, its fault, and whether it is decisive.
type Condition = (ExprId, Fault, bool);

impl Purpose {
    /// By result its nodes, and the checks.
    fn contents(&self, batcher: &Batcher) -> (Vec<Vec<ExprId>>, Vec<Condition>) {
        let (mechanism, catalogue) = (&batcher.mechanism, batcher.catalogue_for(self.is_driven));
        let (formulas, mut checks) = (mechanism.formulas(), Vec::<Condition>::new());
        let mut guard = |field: usize| {
            for check in &catalogue.fields[field].checks {
                if checks.iter().all(|it| it.0 != check.holds) {
                    checks.push((check.holds, check.fault.clone().into(), true));
                }
            }
            catalogue.fields[field].nodes.clone()
        };
        let results = match &self.selection {
            Selection::State(fields) | Selection::Fields(fields) => {
                fields.iter().copied().map(guard).collect()
            }
            Selection::Seed => vec![formulas.near.remembered.clone()],
            Selection::Motion => vec![formulas.motion.numbers(self.order)],
            Selection::Powers => {
                catalogue.position(".efforts").map(&mut guard);
                vec![catalogue.powers.clone()]
            }
        };
        if let Selection::State(_) = self.selection {
            checks.extend(mechanism.program().param_rules.iter().map(|(rule, params)| {
                let (joint, group) = (params.clone(), rule.demand.clone());
                (rule.holds, Fault { kind: ErrorKind::InvalidParam, joint, group }, true)
            }));
            let own = formulas.checks.iter().filter(|it| it.order <= self.order);
            checks.extend(
                own.map(|it| (it.holds, it.fault.clone().into(), it.is_decisive(self.order))),
            );
        }
        (results, checks)
    }
}

impl Code {
    fn new(tape: &Tape, wanted: Vec<Slot>) -> Self {
        let mut tape = tape.clone();
        tape.prune(&wanted);
        Self { tape, wanted, block: OnceLock::new() }
    }

    /// Registers to run it on.
    pub fn block(&self) -> Block {
        self.block.get_or_init(|| Block::new(&self.tape, &self.wanted)).clone()
    }

    pub fn run(&self, block: &mut Block, count: usize) {
        block::run(block, &self.tape, count);
    }
}
