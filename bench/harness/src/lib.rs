//! What the benchmarks share.

pub mod agreement;
pub mod page;
pub mod process;
pub mod timing;

use std::process::ExitCode;

/// A result whose error is only ever printed.
pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// Prints the error, if there is one.
pub fn exit_code(outcome: Outcome<()>) -> ExitCode {
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
