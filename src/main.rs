//! The `fsc` command.

fn main() -> std::process::ExitCode {
    fsc::command_line()
}
