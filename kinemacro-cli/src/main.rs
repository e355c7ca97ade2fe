//! The `kinemacro` command.

fn main() -> std::process::ExitCode {
    kinemacro_cli::commands::run()
}
