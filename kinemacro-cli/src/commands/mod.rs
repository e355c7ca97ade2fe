//! The command line: a file for each command.

mod check;
mod draw;
mod expand;
mod export;
mod figures;
mod flywheel;
mod new;
mod report;
mod rest;
mod simulate;
mod solve;
mod sweep;
mod synth;
mod tolerance;

use std::ffi::OsString;

use clap::{Parser, Subcommand};

pub(crate) use self::flywheel::Engine;
pub use self::new::GALLERY;
use crate::failure::{Failure, Result};

/// Checks, solves and draws planar mechanisms.
#[derive(Parser)]
#[command(name = "kinemacro", version)]
#[command(after_help = "Exit status: 0 done, 1 a faulty definition or pose, 2 a faulty call.")]
struct Call {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    New(new::New),
    Check(check::Check),
    Solve(solve::Solve),
    Sweep(sweep::Sweep),
    Simulate(simulate::Simulate),
    Rest(rest::Rest),
    Report(report::Report),
    Draw(draw::Draw),
    Expand(expand::Expand),
    Export(export::Export),
    Synth(Box<synth::Synth>),
    Tolerance(tolerance::Tolerance),
}

impl Command {
    fn run(self, arguments: &[OsString]) -> Result<()> {
        match self {
            Self::New(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Solve(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Rest(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Draw(command) => command.run(),
            Self::Expand(command) => command.run(arguments),
            Self::Export(command) => command.run(),
            Self::Synth(command) => command.run(),
            Self::Tolerance(command) => command.run(),
        }
    }
}

/// Does what `arguments` ask, the first of which is the name of the program. Returns the exit status.
pub fn run(arguments: &[OsString]) -> u8 {
    let command = Call::parse_from(with_senses_joined(arguments.iter().cloned())).command;
    command.run(arguments).map_or_else(Failure::report, |()| 0)
}

/// `arguments`, in which a `cw` or `ccw` is part of the value before it, as in `--speed 180rpm cw`.
fn with_senses_joined(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    const FLAGS: [&str; 5] = ["--at", "--speed", "--accel", "--load", "--effort"];
    let mut joined: Vec<OsString> = Vec::new();
    for argument in arguments {
        let flag = |back: usize| joined.iter().rev().nth(back).and_then(|it| it.to_str());
        let attached = flag(0).and_then(|it| it.split_once('=')).map(|it| it.0);
        let follows_a_value = [flag(1), attached].iter().flatten().any(|it| FLAGS.contains(it));
        match joined
            .last_mut()
            .filter(|_| follows_a_value && (argument == "cw" || argument == "ccw"))
        {
            Some(value) => [" ".into(), argument].iter().for_each(|part| value.push(part)),
            None => joined.push(argument),
        }
    }
    joined
}
