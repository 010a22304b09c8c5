//! The command line.

/// Runs the `nearopt` command with the process's arguments.
pub fn run() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
