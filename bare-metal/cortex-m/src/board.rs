//! The emulated board: its console, and measures of instructions and stack.

use core::fmt;

core::arch::global_asm!(include_str!("board.s"), options(raw));

use crate::calls::Call;
use crate::samples::{Results, Sample};

// SAFETY: board.s defines these with these signatures. Of their own accord they write only
// to the unused stack.
unsafe extern "C" {
    safe fn exit(success: bool) -> !;
    safe fn put_byte(byte: &u8);
    safe fn ticks_of(sample: &Sample, results: &mut Results, call: Call) -> u32;
    /// Makes a call, and returns how many bytes of stack it reached.
    pub safe fn stack_of(sample: &Sample, results: &mut Results, call: Call) -> u32;
    safe fn one_instruction(_: &Sample, _: &mut Results);
    safe fn thousand_and_one_instructions(_: &Sample, _: &mut Results);
}

/// The emulator's output.
pub struct Console;

impl fmt::Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.as_bytes().iter().for_each(|byte| put_byte(byte));
        Ok(())
    }
}

/// Makes a call, and returns how many instructions it ran, its return included.
///
/// Under `-icount` each instruction takes the same time, which two calls of known length measure.
pub fn count(call: Call, sample: &Sample, results: &mut Results) -> u32 {
    let base = ticks_of(sample, results, one_instruction);
    let thousand = ticks_of(sample, results, thousand_and_one_instructions) - base;
    let ticks = ticks_of(sample, results, call) - base;
    1 + (ticks * 1000 + thousand / 2) / thousand
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(false)
}
