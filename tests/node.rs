//! The `cardpass` command, for the tests that run it as a process.

fn main() -> std::process::ExitCode {
    cardpass::doors::cli::main()
}
