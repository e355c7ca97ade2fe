//! The machine code of a kernel: a loop over the lanes of a block, four at a time.
//!
//! It is a System V function. `rdi` points at the present lanes of the block's first register, `rsi`
//! at the constants, and `rdx` just past that register's last lane of interest. The encodings are those of Intel's manual, volume 2, section 2.3.

use crate::query::block::Register;

/// The bytes of four lanes.
const VECTOR: usize = 32;
const RSI: u8 = 6;
const RDI: u8 = 7;

/// One of the processor's 16 vector registers.
#[derive(Clone, Copy, Debug)]
pub struct Ymm(pub u8);

impl Ymm {
    /// The first operand of an operation that has only a second.
    pub const UNUSED: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Register(Ymm),
    /// A register of the block.
    Block(usize),
    Constant(f64),
}

/// Each is false for NaN.
#[derive(Clone, Copy, Debug)]
pub enum Comparison {
    Equal = 0,
    Less = 1,
    AtMost = 2,
}

#[derive(Clone, Copy, Debug)]
pub enum Opcode {
    Load,
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Sqrt,
    /// To the nearest whole number, and of two to the even one.
    Round,
    And,
    /// All bits of a lane are set where it holds.
    Compare(Comparison),
    /// The second operand where this mask is set, and elsewhere the first.
    Blend(Ymm),
}

/// A kernel that is being written.
#[derive(Default)]
pub struct Assembler {
    code: Vec<u8>,
    /// Each four times.
    constants: Vec<[f64; 4]>,
    /// How many of the block's registers it may touch.
    reach: usize,
}

/// Code that touches only its `constants` and the first `reach` registers of a block.
pub struct Assembled {
    pub(super) code: Vec<u8>,
    pub(super) constants: Vec<[f64; 4]>,
    pub(super) reach: usize,
}

impl Assembler {
    pub fn operate(&mut self, opcode: Opcode, result: Ymm, first: Ymm, second: Operand) {
        let (map, byte, immediate) = match opcode {
            Opcode::Load => (1, 0x10, None),
            Opcode::Sqrt => (1, 0x51, None),
            Opcode::And => (1, 0x54, None),
            Opcode::Add => (1, 0x58, None),
            Opcode::Mul => (1, 0x59, None),
            Opcode::Sub => (1, 0x5C, None),
            Opcode::Min => (1, 0x5D, None),
            Opcode::Div => (1, 0x5E, None),
            Opcode::Max => (1, 0x5F, None),
            Opcode::Compare(comparison) => (1, 0xC2, Some(comparison as u8)),
            Opcode::Round => (3, 0x09, Some(8)),
            Opcode::Blend(mask) => (3, 0x4B, Some(mask.0 << 4)),
        };
        self.encode([map, byte], result, first, second);
        self.code.extend(immediate);
    }

    /// Writes `value` to a register of the block.
    pub fn store(&mut self, value: Ymm, place: usize) {
        self.encode([1, 0x11], value, Ymm::UNUSED, Operand::Block(place));
    }

    /// An instruction on four doubles, with a VEX prefix of three bytes.
    fn encode(&mut self, [map, byte]: [u8; 2], Ymm(result): Ymm, Ymm(first): Ymm, second: Operand) {
        let (base, offset) = match second {
            Operand::Register(Ymm(number)) => (number, None),
            Operand::Block(place) => {
                self.reach = self.reach.max(place + 1);
                (RDI, Some(place * size_of::<Register>()))
            }
            Operand::Constant(value) => {
                let known = self.constants.iter().position(|it| it[0].to_bits() == value.to_bits());
                self.constants.extend(known.is_none().then_some([value; 4]));
                (RSI, Some(VECTOR * known.unwrap_or(self.constants.len() - 1)))
            }
        };
        let high_bits = !(result >> 3 << 7 | base >> 3 << 5) & 0xE0;
        let mode = if offset.is_some() { 0b10 } else { 0b11 };
        self.code.extend([
            0xC4,
            high_bits | map,
            (!first & 15) << 3 | 0b101,
            byte,
            mode << 6 | (result & 7) << 3 | base & 7,
        ]);
        self.code.extend(offset.into_iter().flat_map(|offset| (offset as i32).to_le_bytes()));
    }

    pub fn finish(self) -> Assembled {
        let Self { mut code, constants, reach } = self;
        // add rdi, 32; cmp rdi, rdx; jb the start of the loop
        code.extend([0x48, 0x83, 0xC7, VECTOR as u8, 0x48, 0x39, 0xD7, 0x0F, 0x82]);
        code.extend((-(code.len() as i32 + 4)).to_le_bytes());
        // vzeroupper; ret
        code.extend([0xC5, 0xF8, 0x77, 0xC3]);
        Assembled { code, constants, reach }
    }
}
