//! Calls machine code that was written at run time, which only `unsafe` can do.

use memmap2::{Mmap, MmapMut};

use super::assembler::Assembled;
use crate::query::block::{LANES, Register};

/// Some instructions of a block, ready to run.
#[derive(Debug)]
pub(in crate::query) struct Kernel {
    /// It is never writable and executable at once.
    code: Mmap,
    constants: Vec<[f64; 4]>,
    reach: usize,
}

impl Kernel {
    /// `None` without AVX, beyond the reach of a 32-bit offset, or if the system refuses.
    pub(super) fn new(Assembled { code, constants, reach }: Assembled) -> Option<Self> {
        i32::try_from(reach * size_of::<Register>())
            .ok()
            .filter(|_| is_x86_feature_detected!("avx"))?;
        let mut memory = MmapMut::map_anon(code.len()).ok()?;
        memory.copy_from_slice(&code);
        Some(Self { code: memory.make_exec().ok()?, constants, reach })
    }

    /// Runs it on at least the first `count` lanes.
    #[allow(unsafe_code, reason = "see the module")]
    pub fn run(&self, registers: &mut [Register], count: usize) {
        let first = registers[..self.reach].as_mut_ptr().cast::<f64>();
        // SAFETY: the assembler writes a whole function of this type, whose instructions the processor
        // has. It writes only within `reach` registers, and reads only those and the constants.
        unsafe {
            let kernel: extern "sysv64" fn(*mut f64, *const [f64; 4], *mut f64) =
                std::mem::transmute(self.code.as_ptr());
            kernel(first, self.constants.as_ptr(), first.wrapping_add(count.min(LANES)));
        }
    }
}
