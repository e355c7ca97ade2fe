//! Nodes of the graph as a flat list of instructions on `f64` registers.

use std::ops::Range;
use std::sync::Arc;

use crate::graph::{Binary, ExprId, FastMap, Graph, LoopId, Node, RunId, Table, Unary};

/// A register of a [`Tape`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot(usize);

/// The values of a tape's registers.
#[derive(Clone, Debug, Default)]
pub struct Registers(Vec<f64>);

impl Registers {
    /// The value of a register.
    pub fn get(&self, slot: Slot) -> f64 {
        self.0.as_slice()[slot.0]
    }

    /// Whether the condition in a register holds.
    pub fn holds(&self, slot: Slot) -> bool {
        self.get(slot) != 0.0
    }

    /// Sets a variable.
    pub fn set(&mut self, slot: Slot, value: f64) {
        self.0.as_mut_slice()[slot.0] = value;
    }
}

/// Some consecutive instructions of a [`Tape`].
pub type Stretch = Range<usize>;

/// A program that evaluates nodes. It holds no reference to the graph, so threads can share it.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    code: Vec<(usize, Instruction)>,
    slots: FastMap<ExprId, Slot>,
    initial: Vec<f64>,
    tables: Vec<Table>,
    table_numbers: FastMap<crate::graph::TableId, usize>,
    bodies: FastMap<LoopId, Arc<Body>>,
    repeats: Vec<Repeat>,
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Add(usize, usize),
    Sub(usize, usize),
    Mul(usize, usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Select(usize, usize, usize),
    Entry { table: usize, column: u32, row: usize },
    Repeat(usize),
}

/// One pass of a loop, on registers of its own: first its state, then its terms.
#[derive(Debug)]
struct Body {
    tape: Tape,
    next: Vec<usize>,
    done: usize,
    limit: u32,
}

/// A run of a loop.
#[derive(Clone, Debug)]
struct Repeat {
    body: Arc<Body>,
    when: usize,
    /// Its start, then its terms.
    given: Vec<usize>,
}

impl Tape {
    /// The register of a node, with instructions for it added if there are none yet. A parameter
    /// starts at its default, and any other variable at zero.
    pub fn add(&mut self, graph: &Graph, root: ExprId) -> Slot {
        if let Some(&slot) = self.slots.get(&root) {
            return slot;
        }
        let mut pending = vec![root];
        let mut operands = Vec::new();
        while let Some(&id) = pending.last() {
            if self.slots.contains_key(&id) {
                pending.pop();
                continue;
            }
            operands.clear();
            graph.operands(id, &mut operands);
            operands.retain(|operand| !self.slots.contains_key(operand));
            if operands.is_empty() {
                self.add_node(graph, id);
            }
            pending.extend(&operands);
        }
        self.slots[&root]
    }

    /// The register of a node that has been added.
    pub fn slot(&self, id: ExprId) -> Slot {
        self.slots[&id]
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

    fn execute(&self, code: &[(usize, Instruction)], values: &mut [f64]) {
        // Unoptimised, as in the macro, an index and a slice are much faster than iterators.
        let (mut at, end) = (0, code.len());
        while at < end {
            let (target, instruction) = code[at];
            at += 1;
            values[target] = match instruction {
                Instruction::Add(a, b) => values[a] + values[b],
                Instruction::Sub(a, b) => values[a] - values[b],
                Instruction::Mul(a, b) => values[a] * values[b],
                Instruction::Unary(op, a) => op.apply(values[a]),
                Instruction::Binary(op, a, b) => op.apply(values[a], values[b]),
                Instruction::Select(test, a, b) => values[if values[test] == 0.0 { b } else { a }],
                Instruction::Entry { table, column, row } => {
                    self.tables[table].entry(values[row], column)
                }
                Instruction::Repeat(number) => {
                    self.repeats[number].run(target, values);
                    continue;
                }
            };
        }
    }

    /// Adds a node whose operands have registers.
    fn add_node(&mut self, graph: &Graph, id: ExprId) {
        let slot = |id| self.slots[&id].0;
        let instruction = match graph.node(id) {
            Node::Const(_) | Node::ByPrecision { .. } | Node::Truth(_) | Node::Var(_) => None,
            Node::Unary(op, a) => Some(Instruction::Unary(op, slot(a))),
            Node::Binary(Binary::Add, a, b) => Some(Instruction::Add(slot(a), slot(b))),
            Node::Binary(Binary::Sub, a, b) => Some(Instruction::Sub(slot(a), slot(b))),
            Node::Binary(Binary::Mul, a, b) => Some(Instruction::Mul(slot(a), slot(b))),
            Node::Binary(op, a, b) => Some(Instruction::Binary(op, slot(a), slot(b))),
            Node::Select(test, a, b) => Some(Instruction::Select(slot(test), slot(a), slot(b))),
            Node::Entry { table, column, row } => {
                let (row, fresh) = (slot(row), self.tables.len());
                let number = *self.table_numbers.entry(table).or_insert(fresh);
                if number == fresh {
                    self.tables.push(Table::clone(&graph.table(table)));
                }
                Some(Instruction::Entry { table: number, column, row })
            }
            Node::Run(run) => return self.add_run(graph, id, run),
            Node::Looped(run, at) => {
                self.slots.insert(id, Slot(slot(run) + at as usize));
                return;
            }
        };
        let (target, value) = (self.initial.len(), graph.expr(id));
        self.initial.push(if value.is_fixed() { value.nominal() } else { 0.0 });
        self.slots.insert(id, Slot(target));
        self.code.extend(instruction.map(|instruction| (target, instruction)));
    }

    /// Adds a run whose operands have registers. Its own is the first of those of its state.
    fn add_run(&mut self, graph: &Graph, node: ExprId, id: RunId) {
        let (run, first) = (graph.run(id), self.initial.len());
        let body =
            self.bodies.entry(run.body).or_insert_with(|| Arc::new(Body::new(graph, run.body)));
        let given = run
            .start
            .iter()
            .chain(&graph.loop_body(run.body).terms)
            .map(|id| self.slots[id].0)
            .collect();
        self.repeats.push(Repeat { body: Arc::clone(body), when: self.slots[&run.when].0, given });
        self.code.push((first, Instruction::Repeat(self.repeats.len() - 1)));
        self.initial.resize(first + run.start.len(), 0.0);
        self.slots.insert(node, Slot(first));
    }
}

impl Body {
    fn new(graph: &Graph, id: LoopId) -> Self {
        let (body, mut tape) = (graph.loop_body(id), Tape::default());
        for &given in body.state.iter().chain(&body.terms) {
            tape.slots.insert(given, Slot(tape.initial.len()));
            tape.initial.push(0.0);
        }
        let next = body.next.iter().map(|&id| tape.add(graph, id).0).collect();
        Self { done: tape.add(graph, body.done).0, tape, next, limit: body.limit }
    }
}

impl Repeat {
    /// Leaves the final state in `values`, from `first` on.
    fn run(&self, first: usize, values: &mut [f64]) {
        let Body { tape, next, done, limit } = &*self.body;
        let state = first..first + next.len();
        state
            .clone()
            .zip(&self.given)
            .for_each(|(target, &source)| values[target] = values[source]);
        if values[self.when] == 0.0 {
            return;
        }
        let mut own = tape.initial.clone();
        own.iter_mut().zip(&self.given).for_each(|(target, &source)| *target = values[source]);
        for _ in 0..*limit {
            tape.execute(&tape.code, &mut own);
            state.clone().zip(next).for_each(|(target, &source)| values[target] = own[source]);
            if own[*done] != 0.0 {
                break;
            }
            own[..next.len()].copy_from_slice(&values[state.clone()]);
        }
    }
}
