//! The command line: a file for each command.

mod check;
mod draw;
mod expand;
mod figures;
mod report;
mod solve;
mod sweep;
mod synth;
mod tolerance;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::failure::Result;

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
    Check(check::Check),
    Solve(solve::Solve),
    Sweep(sweep::Sweep),
    Report(report::Report),
    Draw(draw::Draw),
    Expand(expand::Expand),
    Synth(Box<synth::Synth>),
    Tolerance(tolerance::Tolerance),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Check(command) => command.run(),
            Self::Solve(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Draw(command) => command.run(),
            Self::Expand(command) => command.run(),
            Self::Synth(command) => command.run(),
            Self::Tolerance(command) => command.run(),
        }
    }
}

/// Does what the arguments of the process ask.
pub fn run() -> ExitCode {
    match Call::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
