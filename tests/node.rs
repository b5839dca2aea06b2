//! The `cardpass` command, for the tests that run it as a process.

use cardpass::cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
