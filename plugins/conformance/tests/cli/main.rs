//! The command, with its worker processes.
#[path = "../plugins/mod.rs"]
mod plugins;
mod program;
fn main() -> std::process::ExitCode {
    program::main()
}
