//! Runs a tape on a block of samples at once. Each instruction is a short loop that vectorises, so
//! the cost of interpreting it is shared by the whole block.

use std::array::from_fn;
use std::sync::Arc;

use kinemacro::trig;
use kinemacro_core::expr::{Binary, FastMap, Instruction, Slot, Tape, Unary};

/// The samples in a block. With more, the registers of a small mechanism outgrow the first cache.
pub(crate) const LANES: usize = 64;
/// The lanes that are loaded, worked on and stored together: the widest vector.
const WIDTH: usize = 8;

/// A number for each sample. No vector straddles a cache line.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Register(pub [[f64; WIDTH]; LANES / WIDTH]);

/// What a block does next.
#[derive(Debug)]
pub(super) enum Step {
    /// An instruction, with the register that it sets.
    Interpret(Slot, Instruction),
    #[cfg(all(target_arch = "x86_64", any(feature = "jit", test)))]
    Call(super::jit::Kernel),
}

/// The registers of a tape, widened. One is used again as soon as its value is no longer needed.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    code: Arc<[Step]>,
    /// By the slot of an angle, those of its sine and cosine, which are computed together.
    sin_cos: FastMap<Slot, [Option<Slot>; 2]>,
    /// By slot of the tape, its register. The first takes what nothing reads.
    places: Vec<usize>,
    registers: Vec<Register>,
}

impl Block {
    /// A block for `tape`, which keeps the slots that are `wanted`.
    pub fn new(tape: &Tape, wanted: &[Slot]) -> Self {
        let block = Self::interpreted(tape, wanted);
        #[cfg(all(target_arch = "x86_64", any(feature = "jit", test)))]
        if let Some(code) = super::jit::compile(tape, &block.code, &block.places, wanted) {
            return Self { code: code.into(), ..block };
        }
        block
    }

    pub(super) fn interpreted(tape: &Tape, wanted: &[Slot]) -> Self {
        let (mut code, mut sin_cos) = (tape.code.clone(), FastMap::<_, [_; 2]>::default());
        code.retain(|&(target, instruction)| {
            let Instruction::Unary(op @ (Unary::Sin | Unary::Cos), angle) = instruction else {
                return true;
            };
            let pair = sin_cos.entry(angle).or_default();
            pair[usize::from(op == Unary::Cos)] = Some(target);
            pair.contains(&None)
        });
        let uses = code.iter().map(|&entry| match entry.1 {
            Instruction::Unary(Unary::Sin | Unary::Cos, angle) => {
                [vec![angle], sin_cos[&angle].into_iter().flatten().collect()]
            }
            _ => tape.uses(entry),
        });
        let uses: Vec<[Vec<Slot>; 2]> = uses.collect();

        // Backwards, a value needs a register from its last reader up to the instruction that sets it.
        // Constants and variables are set by none, so each has a register to itself.
        let (mut places, mut free) = (vec![0; tape.initial.len()], Vec::new());
        let mut registers = vec![Register([[0.0; WIDTH]; LANES / WIDTH])];
        let mut is_set = vec![false; places.len()];
        uses.iter().flat_map(|it| &it[1]).for_each(|&slot| is_set[slot] = true);
        let last = [wanted.to_vec(), Vec::new()];
        for [reads, sets] in uses.iter().chain([&last]).rev() {
            for &slot in reads {
                if places[slot] == 0 {
                    places[slot] =
                        is_set[slot].then(|| free.pop()).flatten().unwrap_or_else(|| {
                            let value = tape.constant(slot).unwrap_or(0.0);
                            registers.push(Register([[value; WIDTH]; LANES / WIDTH]));
                            registers.len() - 1
                        });
                }
            }
            free.extend(sets.iter().map(|&slot| places[slot]).filter(|&place| place != 0));
        }
        let code = code.into_iter().map(|(target, it)| Step::Interpret(target, it)).collect();
        Self { code, sin_cos, places, registers }
    }

    /// The lanes of a variable, if anything reads it.
    pub fn variable(&mut self, slot: Slot) -> Option<&mut [f64]> {
        (self.places[slot] != 0).then(|| self.registers[self.places[slot]].0.as_flattened_mut())
    }

    /// The lanes of a slot that is wanted.
    pub fn get(&self, slot: Slot) -> &[f64] {
        self.registers[self.places[slot]].0.as_flattened()
    }

    /// Writes `slots` to `out`, which has a row of them for each sample.
    pub fn scatter(&self, slots: &[Slot], out: &mut [f64]) {
        match *slots {
            [only] => out.copy_from_slice(&self.get(only)[..out.len()]),
            [x, y] => {
                let pairs = self.get(x).iter().zip(self.get(y));
                out.as_chunks_mut()
                    .0
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(row, (&x, &y))| *row = [x, y]);
            }
            _ => {
                for (column, &slot) in slots.iter().enumerate() {
                    let rows = out.chunks_exact_mut(slots.len()).zip(self.get(slot));
                    rows.for_each(|(row, &value)| row[column] = value);
                }
            }
        }
    }

    /// Sets `targets` to a function of `operands`, lane by lane, at least in the first `count`.
    #[inline(always)]
    fn map<const N: usize, const M: usize>(
        registers: &mut [Register],
        count: usize,
        targets: [usize; M],
        operands: [usize; N],
        function: impl Fn([f64; N]) -> [f64; M],
    ) {
        for part in 0..LANES / WIDTH {
            // Copies cannot overlap the targets, which leaves the optimiser free to use vectors.
            let given: [[f64; WIDTH]; N] = from_fn(|at| registers[operands[at]].0[part]);
            let mut results = [[0.0; WIDTH]; M];
            for lane in 0..WIDTH {
                let values = function(from_fn(|at| given[at][lane]));
                (0..M).for_each(|at| results[at][lane] = values[at]);
            }
            (0..M).for_each(|at| registers[targets[at]].0[part] = results[at]);
            // One test leaves the loop a fixed length, and spares a single sample most of it.
            if count <= WIDTH {
                break;
            }
        }
    }
}

/// Carries out the instructions, at least for the first `count` lanes.
#[cfg_attr(
    any(target_arch = "x86", target_arch = "x86_64"),
    multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2", "x86_64+avx2"))
)]
pub fn run(Block { code, sin_cos, places, registers }: &mut Block, tape: &Tape, count: usize) {
    for step in code.iter() {
        let (target, instruction) = match *step {
            Step::Interpret(target, instruction) => (target, instruction),
            #[cfg(all(target_arch = "x86_64", any(feature = "jit", test)))]
            Step::Call(ref kernel) => {
                kernel.run(registers, count);
                continue;
            }
        };
        // A loop for each operation, since one that chose its operation for each lane would not vectorise.
        macro_rules! each {
            (|$($operand:ident),*| $value:expr) => {
                Block::map(registers, count, [places[target]], [$(places[$operand]),*], |[$($operand),*]| [$value])
            };
            ($op:ident($($operand:ident),*) in $kind:ident::{$($variant:ident),*}, $other:pat => $rest:expr) => {
                each!(@match $op, ($($operand),*), $kind, $($variant)*, $other, $rest)
            };
            (@match $op:ident, $operands:tt, $kind:ident, $($variant:ident)*, $other:pat, $rest:expr) => {
                match $op { $($kind::$variant => each!(@apply $kind::$variant, $operands),)* $other => $rest }
            };
            (@apply $op:expr, ($($operand:ident),*)) => { each!(|$($operand),*| $op.apply($($operand),*)) };
        }
        match instruction {
            Instruction::MulAdd(a, b, c) => each!(|a, b, c| a * b + c),
            Instruction::Binary(op, a, b) => each!(
                op(a, b) in Binary::{Add, Sub, Mul, Div, Min, Max, Less, AtMost, And, Or},
                Binary::Atan2 => each!(|a, b| trig::atan2(a, b))
            ),
            Instruction::Unary(op, a) => each!(
                op(a) in Unary::{Neg, Abs, Sqrt, Round, Not},
                Unary::Sin | Unary::Cos => {
                    let targets = sin_cos[&a].map(|slot| slot.map_or(0, |slot| places[slot]));
                    let angles = &registers[places[a]].0.as_flattened()[..count];
                    match angles.iter().fold(true, |all, &angle| all & trig::covers(angle)) {
                        true => Block::map(registers, count, targets, [places[a]], |[a]| trig::sin_cos(a).into()),
                        false => Block::map(registers, count, targets, [places[a]], |[a]| any_sin_cos(a)),
                    }
                }
            ),
            Instruction::Select(test, a, b) => each!(|test, a, b| if test == 0.0 { b } else { a }),
            Instruction::Entry { table, column, row } => {
                each!(|row| tape.tables[table as usize].entry(row, column))
            }
            Instruction::Repeat(number) => {
                let (repeat, results) = (&tape.repeats[number as usize], &places[target.index()..]);
                // In most lanes the loop is not run, and its result is its start.
                for (&start, &place) in repeat.start().iter().zip(results) {
                    registers[place].0 = registers[places[start]].0;
                }
                for lane in 0..count {
                    let read = |slot: Slot| registers[places[slot]].0.as_flattened()[lane];
                    if read(repeat.when) == 0.0 {
                        continue;
                    }
                    for (place, value) in results.iter().zip(repeat.run(&read)) {
                        registers[*place].0.as_flattened_mut()[lane] = value;
                    }
                }
            }
        }
    }
}

/// A sample's digits must not depend on its neighbours, so only a huge angle takes the slow way.
fn any_sin_cos(angle: f64) -> [f64; 2] {
    if trig::covers(angle) { trig::sin_cos(angle) } else { angle.sin_cos() }.into()
}
