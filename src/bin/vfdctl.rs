//! The command-line client.

fn main() -> std::process::ExitCode {
    vfdd::vfdctl()
}
