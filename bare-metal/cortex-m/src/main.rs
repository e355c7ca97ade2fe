//! Runs each call on each sample of the leg's case, and prints a line for each call: its name, the
//! most instructions and stack that it took, and its largest relative error in parts per billion.

#![no_std]
#![no_main]

mod board;
mod calls;

use calls::{Results, Sample};
use core::fmt::Write;

#[allow(clippy::approx_constant, reason = "some samples are at right angles")]
static SAMPLES: &[Sample] = include!(concat!(env!("OUT_DIR"), "/samples.rs"));

const TOLERANCE: f32 = 1e-4;

const UNSET: Results = Results {
    q: [[f32::NAN; 2]; 3],
    outputs: [[f32::NAN; 2]; 3],
    jacobian: [f32::NAN; 4],
    efforts: [f32::NAN; 2],
};

/// The numbers of a sample, in groups that share a scale.
fn groups(sample: &Sample) -> impl Iterator<Item = &[f32]> {
    let pairs = sample.q.iter().chain(&sample.outputs);
    let rest = [&sample.jacobian[..], &sample.efforts[..]];
    pairs.map(|pair| &pair[..]).chain(rest)
}

/// The largest relative error, or infinity unless there are `count` results.
fn error(results: &Results, sample: &Sample, count: usize) -> f32 {
    let (mut worst, mut found) = (0.0_f32, 0);
    for (actual, expected) in groups(results).zip(groups(sample)) {
        let scale = expected.iter().map(|value| value.abs()).fold(0.0, f32::max);
        for (actual, expected) in actual.iter().zip(expected).filter(|pair| !pair.0.is_nan()) {
            worst = worst.max((actual - expected).abs() / scale);
            found += 1;
        }
    }
    if found == count { worst } else { f32::INFINITY }
}

/// Called by the start code. Returns whether all results are right.
// SAFETY: nothing else in the program has this name.
#[unsafe(no_mangle)]
extern "C" fn run() -> bool {
    let mut passed = true;
    for (name, call, count) in calls::ALL.iter().copied().chain(calls::in_c()) {
        let (mut instructions, mut stack, mut worst) = (0, 0, 0.0_f32);
        for sample in SAMPLES {
            let mut results = UNSET;
            instructions = instructions.max(board::count(call, sample, &mut results));
            stack = stack.max(board::stack_of(sample, &mut results, call));
            worst = worst.max(error(&results, sample, count));
        }
        let error = (worst * 1e9) as u32;
        let printed = writeln!(board::Console, "{name} {instructions} {stack} {error}");
        passed &= printed.is_ok() && worst <= TOLERANCE;
    }
    passed
}
