//! Nodes of the graph as a flat list of instructions on `f64` registers.

use std::ops::Range;

use crate::graph::{Binary, ExprId, FastMap, Graph, Needs, Node, Table, Unary};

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
    loops: Vec<Repeat>,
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

#[derive(Clone, Debug)]
struct Repeat {
    body: Vec<(usize, Instruction)>,
    state: Vec<usize>,
    start: Vec<usize>,
    next: Vec<usize>,
    done: usize,
    limit: u32,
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
            match graph.node(id) {
                Node::Looped { .. } => operands = loop_inputs(graph, id),
                _ => graph.operands(id, &mut operands),
            }
            operands.retain(|operand| !self.slots.contains_key(operand));
            if operands.is_empty() {
                self.add_node(graph, id);
            }
            pending.extend(&operands);
        }
        self.slots[&root]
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
                    self.repeat(&self.loops[number], values);
                    continue;
                }
            };
        }
    }

    fn repeat(&self, repeat: &Repeat, values: &mut [f64]) {
        let assign = |sources: &[usize], values: &mut [f64]| {
            let new: Vec<f64> = sources.iter().map(|&source| values[source]).collect();
            repeat.state.iter().zip(new).for_each(|(&target, value)| values[target] = value);
        };
        assign(&repeat.start, values);
        for _ in 0..repeat.limit {
            self.execute(&repeat.body, values);
            let is_done = values[repeat.done] != 0.0;
            assign(&repeat.next, values);
            if is_done {
                break;
            }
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
            Node::Looped { id: loop_id, slot } => {
                let body = graph.loop_body(loop_id);
                if !self.slots.contains_key(&body.done) {
                    self.add_loop(graph, &body);
                }
                self.slots.insert(id, self.slots[&body.state[slot as usize]]);
                return;
            }
        };
        let (target, value) = (self.initial.len(), graph.expr(id));
        self.initial.push(if value.is_fixed() { value.nominal() } else { 0.0 });
        self.slots.insert(id, Slot(target));
        self.code.extend(instruction.map(|instruction| (target, instruction)));
    }

    fn add_loop(&mut self, graph: &Graph, body: &crate::graph::Loop) {
        let outside = self.code.len();
        let mut slots =
            |ids: &[ExprId]| ids.iter().map(|&id| self.add(graph, id).0).collect::<Vec<_>>();
        let (state, start, next, done) =
            (slots(&body.state), slots(&body.start), slots(&body.next), slots(&[body.done])[0]);
        let inside = self.code.split_off(outside);
        self.loops.push(Repeat { body: inside, state, start, next, done, limit: body.limit });
        self.code.push((done, Instruction::Repeat(self.loops.len() - 1)));
    }
}

/// What the loop behind `result` reads from outside itself.
fn loop_inputs(graph: &Graph, result: ExprId) -> Vec<ExprId> {
    let mut outside = Vec::new();
    graph.schedule([result], |id| {
        let is_outside = id != result && !graph.needs(id).any(Needs::SCRATCH);
        outside.extend(is_outside.then_some(id));
        is_outside
    });
    outside
}
