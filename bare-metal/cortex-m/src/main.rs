//! Runs each call on each sample of its case, and prints a line for each call: its name, the most
//! instructions and stack that it took, and its largest relative error in parts per billion.

#![no_std]
#![no_main]

mod board;
mod calls;
mod samples;

use calls::Trial;
use core::fmt::Write;

const TOLERANCE: f32 = 1e-4;

/// Called by the start code. Returns whether all results are right.
// SAFETY: nothing else in the program has this name.
#[unsafe(no_mangle)]
extern "C" fn run() -> bool {
    let mut passed = true;
    for Trial { name, call, count, samples } in calls::ALL.iter().copied().chain(calls::in_c()) {
        let (mut instructions, mut stack, mut worst) = (0, 0, 0.0_f32);
        for sample in samples {
            let (mut now, mut results) = (*sample, samples::UNSET);
            // In a motion, each call goes on from the last.
            for _ in 0..sample.steps.max(1) {
                results = samples::UNSET;
                instructions = instructions.max(board::count(call, &now, &mut results));
                stack = stack.max(board::stack_of(&now, &mut results, call));
                [now.q[0], now.q[1]] = results.end;
            }
            worst = worst.max(sample.error(&results, count, &samples[0]));
        }
        let error = (worst * 1e9) as u32;
        let printed = writeln!(board::Console, "{name} {instructions} {stack} {error}");
        passed &= printed.is_ok() && worst <= TOLERANCE;
    }
    passed
}
