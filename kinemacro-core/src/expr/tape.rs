//! Nodes of the graph as a flat list of instructions on `f64` registers.
//!
//! What is known when the tape is made is worked out then, and a selection by a known condition
//! is no instruction at all.

use std::ops::Range;
use std::sync::Arc;

use super::{
    Binary, ExprId, FastMap, FrozenGraph, Graph, LoopId, Node, RunId, Table, Unary, Var,
    typed_index,
};

typed_index! {
    /// A register of a [`Tape`].
    pub Slot
}

const ONE: Slot = Slot(0);
const MINUS_ONE: Slot = Slot(1);
const MINUS_ZERO: Slot = Slot(2);
/// How many those are.
const UNITS: usize = 3;

/// The values of a tape's registers.
#[derive(Clone, Debug, Default)]
pub struct Registers(Vec<f64>);

impl Registers {
    /// The value of a register.
    pub fn get(&self, slot: Slot) -> f64 {
        self.0.as_slice()[slot.0 as usize]
    }

    /// Whether the condition in a register holds.
    pub fn holds(&self, slot: Slot) -> bool {
        self.get(slot) != 0.0
    }

    /// Sets a variable.
    pub fn set(&mut self, slot: Slot, value: f64) {
        self.0.as_mut_slice()[slot.0 as usize] = value;
    }
}

/// Some consecutive instructions of a [`Tape`].
pub type Stretch = Range<usize>;

/// Instructions that evaluate nodes. It holds no reference to the graph, so threads can share it.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    /// Each instruction, with the register that it sets.
    pub code: Vec<(Slot, Instruction)>,
    slots: FastMap<ExprId, Slot>,
    /// By register: its value before a run, and whether that is final.
    pub initial: Vec<f64>,
    is_known: Vec<bool>,
    given: FastMap<Var, f64>,
    /// Those that it reads and that are not given, with their registers.
    pub variables: Vec<(Var, Slot)>,
    /// Those that [`Instruction::Entry`] reads.
    pub tables: Vec<Arc<Table>>,
    bodies: FastMap<LoopId, Arc<Body>>,
    /// The runs of [`Instruction::Repeat`].
    pub repeats: Vec<Repeat>,
}

/// What sets a register.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "they are those of `Node`")]
pub enum Instruction {
    /// a · b + c, rounded twice. With ±1 or −0 for one operand it is any sum, difference, product or
    /// negation, exactly. Most instructions are then of one kind, and need no jump to choose theirs.
    MulAdd(Slot, Slot, Slot),
    Unary(Unary, Slot),
    Binary(Binary, Slot, Slot),
    Select(Slot, Slot, Slot),
    Entry {
        table: u32,
        column: u32,
        row: Slot,
    },
    /// A run of a loop, whose state goes to consecutive registers.
    Repeat(u32),
}

/// One pass of a loop, on registers of its own: first its state, then its terms.
#[derive(Debug)]
struct Body {
    tape: Tape,
    next: Vec<Slot>,
    done: Slot,
    limit: u32,
}

/// A run of a loop.
#[derive(Clone, Debug)]
pub struct Repeat {
    body: Arc<Body>,
    /// Unless this holds, the state stays at its start.
    pub when: Slot,
    /// Its start, then its terms.
    pub given: Vec<Slot>,
}

impl Tape {
    /// An empty tape on which these variables are constants.
    pub fn given(values: impl IntoIterator<Item = (Var, f64)>) -> Self {
        Self { given: values.into_iter().collect(), ..Self::default() }
    }

    /// The register of a node, with instructions for it added if there are none yet. A parameter
    /// starts at its default, and any other variable at zero.
    pub fn add(&mut self, graph: &Graph, root: ExprId) -> Slot {
        self.add_frozen(&graph.frozen(), root)
    }

    /// The same from a frozen graph.
    pub fn add_frozen(&mut self, graph: &FrozenGraph, root: ExprId) -> Slot {
        self.add_units();
        let (mut pending, mut operands) = (vec![root], Vec::new());
        while let Some(&id) = pending.last() {
            if self.slots.contains_key(&id) {
                pending.pop();
                continue;
            }
            graph.operands(id, &mut operands);
            operands.retain(|operand| !self.slots.contains_key(operand));
            if operands.is_empty() {
                let slot = self.add_node(graph, id);
                self.slots.insert(id, slot);
            }
            pending.append(&mut operands);
        }
        self.slots[&root]
    }

    /// A register for a node whose value is set from outside, and not computed.
    pub fn add_input(&mut self, id: ExprId) -> Slot {
        self.add_units();
        let slot = self.add_register(0.0, false);
        self.slots.insert(id, slot);
        slot
    }

    /// A register for the condition that all of `conditions` hold.
    pub fn add_all(&mut self, conditions: &[Slot]) -> Slot {
        self.add_units();
        let both = |all, next| {
            let slot = self.add_register(0.0, false);
            self.code.push((slot, Instruction::MulAdd(all, next, MINUS_ZERO)));
            slot
        };
        conditions.iter().copied().reduce(both).unwrap_or(ONE)
    }

    /// The register of a node that has been added.
    pub fn slot(&self, id: ExprId) -> Slot {
        self.slots[&id]
    }

    /// The value of a register, if no run changes it.
    pub fn constant(&self, slot: Slot) -> Option<f64> {
        self.is_known[slot].then(|| self.initial[slot])
    }

    /// The registers that an instruction reads, and those that it sets from `target` on.
    pub fn uses(&self, (target, instruction): (Slot, Instruction)) -> [Vec<Slot>; 2] {
        use Instruction::{Binary, Entry, MulAdd, Select, Unary};
        let (reads, count) = match instruction {
            Unary(_, a) | Entry { row: a, .. } => (vec![a], 1),
            Binary(_, a, b) => (vec![a, b], 1),
            MulAdd(a, b, c) | Select(a, b, c) => (vec![a, b, c], 1),
            Instruction::Repeat(number) => {
                let Repeat { body, when, given } = &self.repeats[number as usize];
                ([&given[..], &[*when]].concat(), body.next.len())
            }
        };
        [reads, (target.index()..).take(count).map(Slot::new).collect()]
    }

    /// Folds each product into the sums that read it, and drops the instructions that `wanted` do
    /// not need. The tape must then be run whole.
    pub fn prune(&mut self, wanted: &[Slot]) {
        let mut products = FastMap::default();
        for (target, instruction) in &mut self.code {
            match *instruction {
                Instruction::MulAdd(a, b, MINUS_ZERO) => _ = products.insert(*target, (a, b)),
                Instruction::MulAdd(a, ONE, b) => {
                    let folded = |(term, other)| products.get(&term).map(|it| (*it, other));
                    if let Some(((x, y), other)) = [(a, b), (b, a)].into_iter().find_map(folded) {
                        *instruction = Instruction::MulAdd(x, y, other);
                    }
                }
                _ => {}
            }
        }
        let mut is_needed = vec![false; self.initial.len()];
        wanted.iter().for_each(|&slot| is_needed[slot] = true);
        for entry in std::mem::take(&mut self.code).into_iter().rev() {
            let [reads, sets] = self.uses(entry);
            if sets.into_iter().any(|slot| is_needed[slot]) {
                reads.into_iter().for_each(|slot| is_needed[slot] = true);
                self.code.push(entry);
            }
        }
        self.code.reverse();
    }

    /// The number of instructions so far, to mark off a [`Stretch`].
    pub fn end(&self) -> usize {
        self.code.len()
    }

    /// Fresh registers for the tape as it now stands.
    pub fn registers(&self) -> Registers {
        Registers(self.initial.clone())
    }

    /// Carries out every instruction.
    pub fn run(&self, registers: &mut Registers) {
        self.execute(&self.code, &mut registers.0);
    }

    /// Carries out some instructions. Those before them must have been carried out.
    pub fn run_stretch(&self, stretch: &Stretch, registers: &mut Registers) {
        self.execute(&self.code[stretch.clone()], &mut registers.0);
    }

    fn execute(&self, code: &[(Slot, Instruction)], values: &mut [f64]) {
        // Unoptimised, as in the macro, an index and a slice are much faster than iterators or calls.
        let (mut next, end) = (0, code.len());
        while next < end {
            let (target, instruction) = code[next];
            next += 1;
            if let Instruction::MulAdd(a, b, c) = instruction {
                values[target.0 as usize] =
                    values[a.0 as usize] * values[b.0 as usize] + values[c.0 as usize];
            } else {
                self.execute_rare(target, instruction, values);
            }
        }
    }

    /// Inlined, its jump table would swallow the test for the common case.
    #[inline(never)]
    fn execute_rare(&self, target: Slot, instruction: Instruction, values: &mut [f64]) {
        values[target.0 as usize] = match instruction {
            Instruction::MulAdd(..) => return self.execute(&[(target, instruction)], values),
            Instruction::Unary(op, a) => op.apply(values[a.0 as usize]),
            Instruction::Binary(op, a, b) => op.apply(values[a.0 as usize], values[b.0 as usize]),
            Instruction::Select(test, a, b) => {
                values[if values[test.0 as usize] == 0.0 { b } else { a }.0 as usize]
            }
            Instruction::Entry { table, column, row } => {
                self.tables[table as usize].entry(values[row.0 as usize], column)
            }
            Instruction::Repeat(number) => {
                let state = self.repeats[number as usize].run(&|slot| values[slot.0 as usize]);
                return values[target.index()..][..state.len()].copy_from_slice(&state);
            }
        };
    }

    /// The register of a node whose operands have registers.
    fn add_node(&mut self, graph: &FrozenGraph, id: ExprId) -> Slot {
        let slot = |id| self.slots[&id];
        let known = |id| self.constant(slot(id));
        let instruction = match graph.node(id) {
            Node::Const(_) | Node::ByPrecision { .. } | Node::Truth(_) => {
                return self.add_register(graph.nominal(id), true);
            }
            Node::Var(var) => {
                if let Some(&value) = self.given.get(&var) {
                    return self.add_register(value, true);
                }
                let value =
                    if graph.entries[id].needs.is_fixed() { graph.nominal(id) } else { 0.0 };
                let slot = self.add_register(value, false);
                self.variables.push((var, slot));
                return slot;
            }
            Node::Binary(op @ (Binary::And | Binary::Or), a, b)
                if known(a).or(known(b)).is_some() =>
            {
                let [sure, other] = if known(a).is_some() { [a, b] } else { [b, a] };
                let decides = known(sure) == Some(f64::from(op == Binary::Or));
                return slot(if decides { sure } else { other });
            }
            Node::Select(test, a, b) if known(test).is_some() => {
                return slot(if known(test) == Some(0.0) { b } else { a });
            }
            Node::Looped(run, at) => {
                let Node::Run(body) = graph.node(run) else { return slot(run) };
                let body = &graph.runs[body];
                return match known(body.when) {
                    Some(0.0) => slot(body.start[at as usize]),
                    _ => Slot(slot(run).0 + at),
                };
            }
            Node::Run(run) if known(graph.runs[run].when) == Some(0.0) => {
                return slot(graph.runs[run].when);
            }
            Node::Run(run) => self.add_repeat(graph, run),
            Node::Unary(Unary::Neg, a) => Instruction::MulAdd(slot(a), MINUS_ONE, MINUS_ZERO),
            Node::Unary(op, a) => Instruction::Unary(op, slot(a)),
            Node::Binary(Binary::Add, a, b) => Instruction::MulAdd(slot(a), ONE, slot(b)),
            Node::Binary(Binary::Sub, a, b) => Instruction::MulAdd(slot(b), MINUS_ONE, slot(a)),
            Node::Binary(Binary::Mul, a, b) => Instruction::MulAdd(slot(a), slot(b), MINUS_ZERO),
            Node::Binary(op, a, b) => Instruction::Binary(op, slot(a), slot(b)),
            Node::Select(test, a, b) => Instruction::Select(slot(test), slot(a), slot(b)),
            Node::Entry { table, column, row } => {
                let row = slot(row);
                self.tables.push(Arc::clone(&graph.tables[table]));
                Instruction::Entry { table: self.tables.len() as u32 - 1, column, row }
            }
        };
        let entry = (Slot::new(self.initial.len()), instruction);
        let [reads, sets] = self.uses(entry);
        let is_known = reads.into_iter().all(|slot| self.is_known[slot]);
        sets.iter().for_each(|_| _ = self.add_register(0.0, is_known));
        if is_known {
            let mut values = std::mem::take(&mut self.initial);
            self.execute(&[entry], &mut values);
            self.initial = values;
        } else {
            self.code.push(entry);
        }
        entry.0
    }

    /// The constants of [`Instruction::MulAdd`], which are the first registers.
    fn add_units(&mut self) {
        if self.initial.is_empty() {
            [1.0, -1.0, -0.0].into_iter().for_each(|value| _ = self.add_register(value, true));
        }
    }

    fn add_register(&mut self, value: f64, is_known: bool) -> Slot {
        self.initial.push(value);
        self.is_known.push(is_known);
        Slot::new(self.initial.len() - 1)
    }

    fn add_repeat(&mut self, graph: &FrozenGraph, id: RunId) -> Instruction {
        let run = &graph.runs[id];
        let body =
            self.bodies.entry(run.body).or_insert_with(|| Arc::new(Body::new(graph, run.body)));
        let given = run.start.iter().chain(&graph.loops[run.body].terms);
        self.repeats.push(Repeat {
            body: Arc::clone(body),
            when: self.slots[&run.when],
            given: given.map(|id| self.slots[id]).collect(),
        });
        Instruction::Repeat(self.repeats.len() as u32 - 1)
    }
}

impl Body {
    fn new(graph: &FrozenGraph, id: LoopId) -> Self {
        let (body, mut tape) = (&graph.loops[id], Tape::default());
        tape.add_units();
        body.state.iter().chain(&body.terms).for_each(|&given| _ = tape.add_input(given));
        let next = body.next.iter().map(|&id| tape.add_frozen(graph, id)).collect();
        Self { done: tape.add_frozen(graph, body.done), tape, next, limit: body.limit }
    }
}

impl Repeat {
    /// The registers of its first state.
    pub fn start(&self) -> &[Slot] {
        &self.given[..self.body.next.len()]
    }

    /// The final state, where `read` gives the values of [`Self::when`] and [`Self::given`].
    pub fn run(&self, read: &dyn Fn(Slot) -> f64) -> Vec<f64> {
        let Body { tape, next, done, limit } = &*self.body;
        let mut state: Vec<f64> = self.given.iter().map(|&slot| read(slot)).collect();
        if read(self.when) != 0.0 {
            let mut own = tape.initial.clone();
            for _ in 0..*limit {
                own[UNITS..][..state.len()].copy_from_slice(&state);
                tape.execute(&tape.code, &mut own);
                state.iter_mut().zip(next).for_each(|(value, &slot)| *value = own[slot]);
                if own[*done] != 0.0 {
                    break;
                }
            }
        }
        state.truncate(next.len());
        state
    }
}
