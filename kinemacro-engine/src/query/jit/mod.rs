//! Compiles the arithmetic of a block to AVX instructions, with the feature `jit`.
//!
//! The interpreter loads each operand and stores each result, which takes most of its time. A kernel
//! keeps them in the processor's registers. It does the same operations, so no digit differs.

mod assembler;
mod executable;

use kinemacro_core::expr::{Binary, FastMap, Instruction, Slot, Tape, Unary};

use self::assembler::{Assembler, Comparison, Opcode, Operand, Ymm};
pub(super) use self::executable::Kernel;
use super::block::Step;

/// The most instructions of a kernel. The processor overlaps the passes of a short loop, which hides
/// the wait for a root or a quotient.
const LONGEST_KERNEL: usize = 48;
/// The processor's registers that hold results. The other two are for work in hand.
const KEPT: usize = 14;
const SCRATCH: [Ymm; 2] = [Ymm(14), Ymm(15)];

/// `code` with kernels in place of its arithmetic. `None` without AVX, or if the system refuses to run new code.
pub(super) fn compile(
    tape: &Tape,
    code: &[Step],
    places: &[usize],
    wanted: &[Slot],
) -> Option<Vec<Step>> {
    let code: Vec<_> = code
        .iter()
        .filter_map(|step| match *step {
            Step::Interpret(target, instruction) => Some((target, instruction)),
            Step::Call(_) => None,
        })
        .collect();
    let mut readers = FastMap::<Slot, Vec<usize>>::default();
    for (at, reads) in
        code.iter().map(|&it| tape.uses(it)[0].clone()).chain([wanted.to_vec()]).enumerate()
    {
        reads.into_iter().for_each(|slot| readers.entry(slot).or_default().push(at));
    }
    let (mut steps, mut start) = (Vec::new(), 0);
    let runs = code.chunk_by(|a, b| is_arithmetic(a.1) && is_arithmetic(b.1));
    for run in runs.flat_map(|run| run.chunks(LONGEST_KERNEL)) {
        steps.push(match run[0] {
            (target, instruction) if !is_arithmetic(instruction) => {
                Step::Interpret(target, instruction)
            }
            _ => {
                let (assembler, end) = (Assembler::default(), start + run.len());
                let mut it = Compiler {
                    tape,
                    places,
                    readers: &readers,
                    assembler,
                    kept: [None; KEPT],
                    now: start,
                    end,
                };
                run.iter().for_each(|&(target, instruction)| it.add(target, instruction));
                Step::Call(Kernel::new(it.assembler.finish())?)
            }
        });
        start += run.len();
    }
    Some(steps)
}

fn is_arithmetic(instruction: Instruction) -> bool {
    use Instruction::{Entry, Repeat};
    !matches!(
        instruction,
        Instruction::Unary(Unary::Sin | Unary::Cos, _)
            | Instruction::Binary(Binary::Atan2, ..)
            | Entry { .. }
            | Repeat(_)
    )
}

/// Writes one kernel.
struct Compiler<'a> {
    tape: &'a Tape,
    /// By slot, its register in the block.
    places: &'a [usize],
    /// By slot, the positions of the instructions that read it. What is wanted is read after the last.
    readers: &'a FastMap<Slot, Vec<usize>>,
    assembler: Assembler,
    /// By register of the processor: its slot, and whether the block has that value too.
    kept: [Option<(Slot, bool)>; KEPT],
    /// The position of the present instruction, and that of the first after the kernel.
    now: usize,
    end: usize,
}

impl Compiler<'_> {
    fn add(&mut self, target: Slot, instruction: Instruction) {
        let [work, spare] = SCRATCH;
        let is =
            |slot, value: f64| self.tape.constant(slot).map(f64::to_bits) == Some(value.to_bits());
        // The last operation of the instruction, whose result goes to the register of `target`.
        let (opcode, first, second) = match instruction {
            Instruction::MulAdd(a, b, c) if is(c, -0.0) => self.plain(Opcode::Mul, a, b),
            Instruction::MulAdd(a, b, c) if is(b, 1.0) => self.plain(Opcode::Add, a, c),
            Instruction::MulAdd(a, b, c) if is(b, -1.0) => self.plain(Opcode::Sub, c, a),
            Instruction::MulAdd(a, b, c) => {
                let (opcode, first, second) = self.plain(Opcode::Mul, a, b);
                self.assembler.operate(opcode, work, first, second);
                (Opcode::Add, work, self.operand(c))
            }
            Instruction::Binary(op, a, b) => match op {
                Binary::Add => self.plain(Opcode::Add, a, b),
                Binary::Sub => self.plain(Opcode::Sub, a, b),
                Binary::Mul | Binary::And => self.plain(Opcode::Mul, a, b),
                Binary::Div => self.plain(Opcode::Div, a, b),
                Binary::Min => self.plain(Opcode::Min, a, b),
                Binary::Max | Binary::Or => self.plain(Opcode::Max, a, b),
                Binary::Less => self.truth(Comparison::Less, a, self.operand(b)),
                Binary::AtMost => self.truth(Comparison::AtMost, a, self.operand(b)),
                Binary::Atan2 => unreachable!("it is no arithmetic"),
            },
            Instruction::Unary(op, a) => match op {
                Unary::Neg => (Opcode::Mul, self.register(a, work), Operand::Constant(-1.0)),
                Unary::Abs => (
                    Opcode::And,
                    self.register(a, work),
                    Operand::Constant(f64::from_bits(u64::MAX >> 1)),
                ),
                Unary::Sqrt => (Opcode::Sqrt, Ymm::UNUSED, self.operand(a)),
                Unary::Round => (Opcode::Round, Ymm::UNUSED, self.operand(a)),
                Unary::Not => self.truth(Comparison::Equal, a, Operand::Constant(0.0)),
                Unary::Sin | Unary::Cos => unreachable!("they are no arithmetic"),
            },
            Instruction::Select(test, yes, no) => {
                self.truth(Comparison::Equal, test, Operand::Constant(0.0));
                (Opcode::Blend(work), self.register(yes, spare), self.operand(no))
            }
            Instruction::Entry { .. } | Instruction::Repeat(_) => {
                unreachable!("they are no arithmetic")
            }
        };
        let (result, outlives) =
            (self.vacate(), self.readers.get(&target).and_then(|it| it.last()) >= Some(&self.end));
        self.assembler.operate(opcode, result, first, second);
        if outlives {
            self.assembler.store(result, self.places[target.index()]);
        }
        (self.kept[usize::from(result.0)], self.now) = (Some((target, outlives)), self.now + 1);
    }

    fn plain(&mut self, opcode: Opcode, a: Slot, b: Slot) -> (Opcode, Ymm, Operand) {
        let commutes = matches!(opcode, Opcode::Add | Opcode::Mul);
        let (a, b) = if commutes && matches!(self.operand(b), Operand::Register(_)) {
            (b, a)
        } else {
            (a, b)
        };
        (opcode, self.register(a, SCRATCH[0]), self.operand(b))
    }

    /// Leaves the mask of a comparison in the first scratch register. Returns what makes 1 or 0 of it.
    fn truth(&mut self, comparison: Comparison, a: Slot, b: Operand) -> (Opcode, Ymm, Operand) {
        let first = self.register(a, SCRATCH[0]);
        self.assembler.operate(Opcode::Compare(comparison), SCRATCH[0], first, b);
        (Opcode::And, SCRATCH[0], Operand::Constant(1.0))
    }

    fn operand(&self, slot: Slot) -> Operand {
        match (
            self.kept.iter().position(|it| it.is_some_and(|it| it.0 == slot)),
            self.tape.constant(slot),
        ) {
            (Some(at), _) => Operand::Register(Ymm(at as u8)),
            (_, Some(value)) => Operand::Constant(value),
            _ => Operand::Block(self.places[slot.index()]),
        }
    }

    /// The register that has `slot`, which is loaded into `scratch` if none has.
    fn register(&mut self, slot: Slot, scratch: Ymm) -> Ymm {
        match self.operand(slot) {
            Operand::Register(register) => register,
            elsewhere => {
                self.assembler.operate(Opcode::Load, scratch, Ymm::UNUSED, elsewhere);
                scratch
            }
        }
    }

    /// Frees the register whose value is read latest after the present instruction, or never.
    fn vacate(&mut self) -> Ymm {
        let next_read = |at: usize| {
            let readers = self.readers.get(&self.kept[at]?.0)?;
            readers.get(readers.partition_point(|&it| it <= self.now)).copied()
        };
        let at = (0..KEPT).max_by_key(|&at| next_read(at).unwrap_or(usize::MAX)).unwrap_or(0);
        if let Some((slot, false)) = self.kept[at].filter(|_| next_read(at).is_some()) {
            self.assembler.store(Ymm(at as u8), self.places[slot.index()]);
        }
        Ymm(at as u8)
    }
}

#[cfg(test)]
mod tests {
    use kinemacro_core::expr::{Expr, Graph, Order, Tape};

    use crate::query::block::{self, Block};

    /// Random formulas of every operation, with many values alive at once, on ordinary and extreme numbers.
    #[test]
    fn kernels_give_the_digits_of_the_interpreter() {
        const EXTREME: [f64; 8] = [0.0, -0.0, 0.5, 2.5, 1e-310, 1e300, f64::INFINITY, f64::NAN];
        for seed in 0..200 {
            let (graph, mut random) = (Graph::default(), fastrand::Rng::with_seed(seed));
            let mut values: Vec<Expr<'_>> =
                (0..6).map(|at| graph.input(Order::Position, at)).collect();
            for _ in 0..random.usize(1..300) {
                let [a, b, c, d] = [(); 4].map(|()| values[random.usize(..values.len())]);
                let constant = random.f64() - 0.5;
                values.push(match random.u8(..16) {
                    0 => a + b,
                    1 => a - b,
                    2 => a * b + c,
                    3 => a * constant - b * c,
                    4 => a / b,
                    5 => constant - a,
                    6 => a.abs().sqrt(),
                    7 => a.min(b),
                    8 => a.max(constant),
                    9 => a.round(),
                    10 => a.below(b).select(c, d),
                    11 => (a.at_most(b) & !c.below(d)).select(constant, a),
                    12 => (a.at_most(constant) | c.below(d)).select(b, 1.0),
                    13 if seed % 2 == 0 => a.sin() * b.cos(),
                    14 if seed % 2 == 0 => a.atan2(b),
                    _ => -(a * b),
                });
            }
            let mut tape = Tape::default();
            let wanted: Vec<_> =
                values.iter().rev().step_by(5).map(|it| tape.add(&graph, it.id())).collect();
            tape.prune(&wanted);
            let mut blocks = [Block::interpreted(&tape, &wanted), Block::new(&tape, &wanted)];
            assert_eq!(
                format!("{:?}", blocks[1]).contains("Call"),
                is_x86_feature_detected!("avx")
                    && tape.code.iter().any(|it| super::is_arithmetic(it.1))
            );
            for &(_, slot) in &tape.variables {
                let lanes = [(); block::LANES].map(|()| match random.u8(..40) {
                    0 => EXTREME[random.usize(..EXTREME.len())],
                    _ => 4.0 * random.f64() - 2.0,
                });
                blocks
                    .iter_mut()
                    .filter_map(|it| it.variable(slot))
                    .for_each(|it| it.copy_from_slice(&lanes));
            }
            blocks.iter_mut().for_each(|it| block::run(it, &tape, block::LANES));
            for (a, b) in
                wanted.iter().flat_map(|&slot| blocks[0].get(slot).iter().zip(blocks[1].get(slot)))
            {
                assert!(
                    a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan(),
                    "seed {seed}: {a} and {b}"
                );
            }
        }
    }
}
