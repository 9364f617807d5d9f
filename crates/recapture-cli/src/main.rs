//! The `recapture` command.

fn main() -> std::process::ExitCode {
    recapture_cli::main(std::env::args_os()).into()
}
