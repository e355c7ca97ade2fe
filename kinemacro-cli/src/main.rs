//! The `kinemacro` command.

fn main() -> std::process::ExitCode {
    kinemacro_cli::commands::run(&Vec::from_iter(std::env::args_os())).into()
}
